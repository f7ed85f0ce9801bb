"""Replace a file whole or not at all."""

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from frontier.model.errors import InputError

JOURNALS = ("-wal", "-shm", "-journal")  # what SQLite keeps beside a database that is in use
PATIENCE = 2.0  # seconds to wait for another program's transaction


def replace_file(name: str, content: bytes) -> None:
    """Give a file this content. If that fails, it keeps what it had, and the error names the cause."""
    path = Path(name).resolve()
    draft = path.with_name(f".frontier-{os.getpid()}")
    try:
        try:
            _write_draft(draft, content)
            if any(Path(f"{path}{ending}").exists() for ending in JOURNALS):
                _copy_database(draft, path)
            else:
                _move(draft, path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {name}: {error.strerror}.") from error
    except sqlite3.Error as error:
        raise InputError(
            f"Cannot write {name}: another program, such as a GIS, has it open or left a journal beside it "
            f"({error}). Nothing was changed: close it there, or choose another name."
        ) from error


def _write_draft(draft: Path, content: bytes) -> None:
    with draft.open("wb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())


def _move(draft: Path, path: Path) -> None:
    if path.exists():
        shutil.copymode(path, draft)
    draft.replace(path)


def _copy_database(draft: Path, path: Path) -> None:
    """Replace a database's pages in one transaction.

    A new file under the old name would be corrupted by the old one's journal, once its holder closes it.
    """

    def give_up_if_locked(status: int, *_: int) -> None:
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise sqlite3.OperationalError("an edit is not saved yet")

    with (
        closing(sqlite3.connect(draft)) as source,
        closing(sqlite3.connect(f"{path.as_uri()}?mode=rw", PATIENCE, uri=True)) as target,
    ):
        source.backup(target, progress=give_up_if_locked)
        target.execute("PRAGMA wal_checkpoint(TRUNCATE)")  # so that a copy of the file alone is new too
