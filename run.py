"""Set up a private environment beside this file, then start the dashboard or run the checks.

python run.py app [options of `frontier app`]
python run.py test [options of pytest]
python run.py quick [options of pytest]
python run.py check
python run.py setup
"""

import compileall
import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
CHECKS = (
    ("ruff", "check", "."),
    ("ruff", "format", "--check", "."),
    ("mypy",),
    ("lint-imports",),
    # The map's scripts are joined before they run, so each uses names that the others define.
    ("deno", "lint", "--rules-exclude=no-unused-vars,no-window,no-window-prefix", "frontier", "benchmarks"),
)
QUICK = ("-m", "not slow", "--ignore=tests/browser")
BROWSERS = ("chromium", "chromium-browser", "google-chrome")


def install(target: str) -> None:
    """Install the checkout with the dependencies that `target` names, unless that is done already."""
    lists = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    done = ENVIRONMENT / f"installed-{hashlib.sha256(lists + f'{ROOT}{target}'.encode()).hexdigest()[:16]}"
    if not done.exists():
        print("Installing into .venv. This takes a few minutes, and happens only once.", flush=True)
        if not any(ENVIRONMENT.glob("installed-*")):
            venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        subprocess.run(
            [PYTHON, "-m", "pip", "install", "--quiet", "--editable", target], cwd=ROOT, check=True
        )
        done.touch()


def check() -> int:
    """Run every linter and the type checker, also after one has failed."""
    scripts = Path(PYTHON).parent
    os.environ["DENO_NO_UPDATE_CHECK"] = "1"
    statuses = [subprocess.call([str(scripts / tool), *options], cwd=ROOT) for tool, *options in CHECKS]
    return int(any(statuses))


def main(command: str = "", *options: str) -> int:
    """Run a command and return its exit status."""
    if command == "app":
        install(".")
        return subprocess.call([PYTHON, "-m", "frontier", "app", *options])
    if command not in ("test", "quick", "check", "setup"):
        print(__doc__, file=sys.stderr)
        return 2
    install(".[dev]")
    if command == "check":
        return check()
    compileall.compile_dir(ROOT / "frontier", quiet=1)  # once, and not in each process that a test starts
    if command == "quick":
        return subprocess.call([PYTHON, "-m", "pytest", *QUICK, *options], cwd=ROOT)
    if not any(map(shutil.which, BROWSERS)):
        subprocess.call([PYTHON, "-m", "playwright", "install", "chromium"])
    return subprocess.call([PYTHON, "-m", "pytest", *options], cwd=ROOT) if command == "test" else 0


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Frontier needs Python 3.11 or newer.")
    try:
        sys.exit(main(*sys.argv[1:]))
    except subprocess.CalledProcessError:
        sys.exit("The installation failed: see the messages above.")
    except KeyboardInterrupt:
        sys.exit(130)
