import gc

import pytest

from frontier.model.limits import YOUNG_OBJECTS

gc.set_threshold(YOUNG_OBJECTS)


@pytest.fixture(autouse=True)
def cache_folder(tmp_path, monkeypatch):
    """Every test starts from an empty cache of its own, and with no stored studies."""
    folder = tmp_path / "cache"
    monkeypatch.setenv("FRONTIER_CACHE_DIR", str(folder))
    monkeypatch.setenv("FRONTIER_DATA_DIR", str(tmp_path / "data"))
    return folder
