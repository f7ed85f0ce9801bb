import os
import subprocess
import sys

import pyogrio
import pytest

import frontier
from tests.support import ROOT


@pytest.mark.slow
@pytest.mark.parametrize("closed", [["stdout"], ["stdout", "stderr"]])
def test_the_file_is_written_though_nobody_reads_the_output(files, tmp_path, closed):
    reading, writing = os.pipe()
    os.close(reading)
    words = ["land", files["towns"], "-D", "1", "-o", tmp_path / "land.gpkg"]
    done = subprocess.run(
        [sys.executable, "-u", "-m", "frontier", *words], cwd=ROOT, **dict.fromkeys(closed, writing)
    )
    os.close(writing)
    assert done.returncode == 0
    assert pyogrio.read_info(tmp_path / "land.gpkg")["features"] > 0


def test_the_version_is_the_packages(run):
    assert run("--version")[:2] == (0, f"{frontier.__version__}\n")
