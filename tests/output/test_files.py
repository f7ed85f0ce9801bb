"""Files are replaced whole or left alone."""

import errno
import os
import sqlite3
from contextlib import closing

import pyogrio
import pytest

from frontier import InputError, land_geopackage, make_problem, plan_geopackage
from frontier.cli import files
from frontier.cli.files import replace_file
from tests.output.studies import BOX, placed, towns


@pytest.fixture(scope="module")
def contents():
    problem = make_problem(towns(), box=BOX)
    return land_geopackage(problem, 0.5), plan_geopackage(problem, placed(problem, (5, 5)))


@pytest.fixture
def gis(tmp_path, contents):
    """A connection that holds a GeoPackage open as QGIS does, with changes that are still in its log."""
    (tmp_path / "plan.gpkg").write_bytes(contents[0])
    with closing(sqlite3.connect(tmp_path / "plan.gpkg", isolation_level=None)) as connection:
        connection.execute("PRAGMA journal_mode=WAL")
        connection.execute("CREATE TABLE notes (note TEXT)")
        connection.executemany("INSERT INTO notes VALUES (?)", [("x" * 900,)] * 50)
        yield connection


def layers_once_closed(gis, path):
    gis.close()
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    return set(pyogrio.list_layers(path)[:, 0])


def test_a_geopackage_that_a_gis_holds_open_is_replaced_whole(gis, tmp_path, contents):
    replace_file(str(tmp_path / "plan.gpkg"), contents[1])
    assert gis.execute("SELECT count(*) FROM communities").fetchone() == (30,)
    layers = layers_once_closed(gis, tmp_path / "plan.gpkg")
    assert "sites" in layers and "notes" not in layers
    assert [path.name for path in tmp_path.iterdir()] == ["plan.gpkg"]


def test_one_with_an_unsaved_edit_is_left_alone(gis, tmp_path, contents, monkeypatch):
    monkeypatch.setattr(files, "PATIENCE", 0.01)
    gis.execute("BEGIN IMMEDIATE")
    with pytest.raises(InputError, match=r"has it open.*Nothing was changed"):
        replace_file(str(tmp_path / "plan.gpkg"), contents[1])
    gis.execute("COMMIT")
    assert layers_once_closed(gis, tmp_path / "plan.gpkg") == {"allowed_land", "notes"}


def test_no_file_is_put_beside_the_journal_of_a_deleted_one(gis, tmp_path, contents):
    (tmp_path / "plan.gpkg").unlink()
    with pytest.raises(InputError, match="left a journal"):
        replace_file(str(tmp_path / "plan.gpkg"), contents[1])
    assert not (tmp_path / "plan.gpkg").exists()


@pytest.mark.parametrize(
    ("mishap", "seen"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), InputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_full_disk_or_an_interruption_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch, mishap, seen):
    def fail(_):
        raise mishap

    (tmp_path / "plan.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(seen):
        replace_file(str(tmp_path / "plan.csv"), b"new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("plan.csv", "old")]


def test_a_private_file_stays_private(tmp_path):
    (tmp_path / "plan.csv").touch(0o600)
    replace_file(str(tmp_path / "plan.csv"), b"new")
    assert (tmp_path / "plan.csv").stat().st_mode & 0o777 == 0o600
