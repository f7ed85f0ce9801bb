import os
import subprocess
import sys

import pytest

from frontier.compiled.source import source_digest
from tests.support import ROOT

SCRIPT = """
{before}
import numpy as np
from frontier.land.boxtree import hilbert_order
print(hilbert_order(np.array([[1.0, 0.0], [0.0, 0.0], [1.0, 1.0], [0.0, 1.0]])).tolist())
"""


def start(home, before=""):
    command = [sys.executable, "-c", SCRIPT.format(before=before)]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(home)}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, cwd=ROOT, env=environment, text=True, **pipes)


def compiles(process):
    """Whether a run had to compile. Either way, it must give the right answer."""
    answer, told = process.communicate()
    assert answer.strip() == "[1, 3, 2, 0]", told
    return "Compiling" in told


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_an_emptied_file_heals(tmp_path, suffix):
    assert compiles(start(tmp_path))
    (file,) = tmp_path.rglob(f"*.{suffix}")  # only the one kernel that the run needs
    assert len(str(file.relative_to(tmp_path))) < 80
    file.write_bytes(b"")
    assert compiles(start(tmp_path))
    assert not compiles(start(tmp_path))


@pytest.mark.slow
def test_two_first_starts_at_once_leave_code_that_works_and_remove_unused_code(tmp_path):
    old, recent, foreign = (
        tmp_path / name for name in ("kernels-" + "0" * 16, "kernels-" + "1" * 16, "mine")
    )
    for folder in (old, recent, foreign):
        folder.mkdir()
    for folder in (old, foreign):
        os.utime(folder, (0, 0))
    assert any([compiles(process) for process in (start(tmp_path), start(tmp_path))])  # noqa: C419
    assert not compiles(start(tmp_path))
    assert [folder.exists() for folder in (old, recent, foreign)] == [False, True, True]


@pytest.mark.slow
def test_kernels_compile_without_numbas_private_option(tmp_path):
    remove = "import numba.core.cpu as cpu; cpu.CPUTargetOptions = object"
    assert compiles(start(tmp_path, remove))


def test_line_endings_do_not_change_a_digest(tmp_path):
    texts = {"unix": b"a\nb\n", "windows": b"a\r\nb\r\n", "other": b"a\nc\n"}
    for name, text in texts.items():
        (tmp_path / name).write_bytes(text)
    unix, windows, other = (source_digest([tmp_path / name]) for name in texts)
    assert unix == windows != other
