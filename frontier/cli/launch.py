"""Start Streamlit on the dashboard, from a checkout or an installed package."""

import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from frontier.model.checks import whole_number
from frontier.model.errors import InputError
from frontier.study.saving import study_bytes
from frontier.study.study import Study

PACKAGE = Path(__file__).parents[1]


def launch(study: Study, host: str, port: int | None, open_browser: bool) -> None:
    """Serve the dashboard, open on a study, until it is stopped.

    Streamlit reads the settings in the `.streamlit` folder beside the script.
    """
    script = next(path for path in (PACKAGE / "dashboard/app.py", PACKAGE.parent / "app.py") if path.exists())
    command = [sys.executable, "-m", "streamlit", "run", str(script), f"--server.address={host}"]
    if port is not None:
        command.append(f"--server.port={whole_number(port, 'The port', 1, 65535)}")
    if not open_browser:
        command.append("--server.headless=true")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with tempfile.TemporaryDirectory(prefix="frontier-") as folder:
        opening = Path(folder) / "opening.frontier"
        opening.write_bytes(study_bytes(study))
        environment = os.environ | {
            "FRONTIER_STUDY": str(opening),
            "FRONTIER_NO_CACHE": "" if study.settings.cache else "1",
        }
        with subprocess.Popen(command, env=environment) as server:
            try:
                if server.wait():
                    raise InputError("The dashboard could not start or stopped early: see the message above.")
            except KeyboardInterrupt:
                server.terminate()
