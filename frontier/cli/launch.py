"""Start Streamlit on the dashboard, from a checkout or an installed package."""

import runpy
import sys
from pathlib import Path

from frontier.model.checks import whole_number
from frontier.model.errors import InputError
from frontier.study.opening import begin_opening
from frontier.study.study import Study

PACKAGE = Path(__file__).parents[1]


def launch(study: Study | None, host: str, port: int | None, open_browser: bool) -> None:
    """Serve the dashboard, open on a study or else on the example, until it is stopped.

    Streamlit reads the settings in the `.streamlit` folder beside the script.
    """
    script = next(path for path in (PACKAGE / "dashboard/app.py", PACKAGE.parent / "app.py") if path.exists())
    options = [f"--server.address={host}", *([] if open_browser else ["--server.headless=true"])]
    if port is not None:
        options.append(f"--server.port={whole_number(port, 'The port', 1, 65535)}")
    begin_opening(study)
    if _run_streamlit(["run", str(script), *options]):
        raise InputError("The dashboard could not start or stopped early: see the message above.")


def _run_streamlit(arguments: list[str]) -> object:
    """Its exit status. It runs in this process, which is solving already."""
    sys.argv = ["streamlit", *arguments]
    try:
        runpy.run_module("streamlit", run_name="__main__")
    except SystemExit as ending:
        return ending.code
    return None
