import pytest


@pytest.fixture(autouse=True)
def cache_folder(tmp_path, monkeypatch):
    """Every test starts from an empty cache of its own."""
    folder = tmp_path / "cache"
    monkeypatch.setenv("FRONTIER_CACHE_DIR", str(folder))
    return folder
