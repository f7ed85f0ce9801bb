import json
import os
import shutil
import subprocess
import sys
import sysconfig

from benchmarks.browser import server, settle
from frontier import load_problem, solve
from frontier.compiled.store import PREFIX, _folder
from tests.browser.steps import answer, marks
from tests.support import ROOT


def all_but_one_compiled(folder):
    """Compiling the whole solver again would take half a minute."""
    solve(load_problem("example:iowa"), 2, 5)
    lacking = _folder("frontier.land.voronoi")
    folder.mkdir()
    for kernels in set(lacking.parent.glob(f"{PREFIX}*")) - {lacking}:
        shutil.copytree(kernels, folder / kernels.name)


def test_the_wheel_works_outside_the_checkout(page, tmp_path):
    target = tmp_path / "installed"
    uv = [sys.executable, "-m", "uv", "--quiet"]
    subprocess.run([*uv, "build", "--wheel", "--python", sys.executable, "-o", tmp_path, ROOT], check=True)
    install = ["pip", "install", "--no-deps", "--python", sys.executable, "--target", target]
    subprocess.run([*uv, *install, *tmp_path.glob("*.whl")], check=True)
    # -S skips the .pth file that would lead back to the checkout.
    libraries = os.pathsep.join([str(target), sysconfig.get_path("purelib"), sysconfig.get_path("platlib")])
    command = [sys.executable, "-S", "-m", "frontier"]
    solving = [*command, "solve", "example:iowa", "-p", "2", "-D", "5", "--json"]
    all_but_one_compiled(tmp_path / "compiled")
    fresh = {"PYTHONPATH": libraries, "NUMBA_CACHE_DIR": str(tmp_path / "compiled")}
    runs = [
        subprocess.run(
            solving,
            cwd=tmp_path,
            env=os.environ | fresh,
            capture_output=True,
            text=True,
            check=True,
        )
        for _ in range(2)
    ]
    assert json.loads(runs[0].stdout)["clearance"] >= 5
    assert ["Compiling" in run.stderr for run in runs] == [True, False]

    log = tmp_path / "server.log"
    with server(
        [*command, "app", "example:square-100", "--port"], tmp_path, log, PYTHONPATH=libraries
    ) as address:
        page.goto(address + "Map")
        settle(page)
        assert "map units from every community" in answer(page)
        assert marks(page) >= 105
    assert f"URL: {address[:-1]}" in log.read_text()
    assert "usage statistics" not in log.read_text()
    assert "Traceback" not in log.read_text()
