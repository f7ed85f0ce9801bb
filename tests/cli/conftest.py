import pytest

from frontier.cli import main
from tests.samples import write_county


@pytest.fixture
def run(capsys):
    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def files(tmp_path):
    return write_county(tmp_path)
