"""Results on disk, shared by every process. Any trouble with the cache only means solving again."""

import hashlib
import json
import os
import sqlite3
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import platformdirs

from frontier.compiled.source import PACKAGE, source_digest
from frontier.model.problem import Problem
from frontier.model.results import Ending, Outcome, Plan
from frontier.tradeoff.records import Record, ending_of, plan_of, record_of

ENGINE = ("model", "earth", "land", "travel", "judge", "solver", "tradeoff")
MOST_BYTES = 256 * 2**20
DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
SCHEMA = """
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = NORMAL;
    CREATE TABLE IF NOT EXISTS results (key TEXT PRIMARY KEY, shelf TEXT, plans BLOB, checksum BLOB);
    CREATE INDEX IF NOT EXISTS results_by_shelf ON results (shelf);
"""


@cache
def engine_version() -> str:
    """Changes with any of the engine's source, so that no result outlives the code that made it."""
    paths = [path for package in ENGINE for path in (PACKAGE / package).rglob("*.py")]
    return source_digest(sorted(paths, key=Path.as_posix))


def cache_file() -> Path:
    """Where the cache is. FRONTIER_CACHE_DIR moves it."""
    folder = os.environ.get("FRONTIER_CACHE_DIR") or platformdirs.user_cache_path("frontier")
    return Path(folder).expanduser() / "results.sqlite"


class Cache:
    """One problem's results, for use by one thread. A `shelf` groups entries that are read together."""

    def __init__(self, problem: Problem, enabled: bool) -> None:
        self._problem = problem
        self._enabled = enabled
        self._may_rebuild = True
        self._connection: sqlite3.Connection | None = None

    def get(self, question: object) -> list[Outcome] | None:
        """The outcomes stored for a question, which is any value with a faithful repr."""
        rows = self._execute("SELECT key, plans, checksum FROM results WHERE key = ?", self._key(question))
        return self._outcomes(rows) or None

    def put(self, question: object, outcomes: Iterable[Outcome], shelf: object = None) -> None:
        """Store the outcomes that answer a question."""
        if self._enabled:
            key, payload = self._key(question), json.dumps([record_of(each) for each in outcomes]).encode()
            row = (key, self._key(shelf), payload, _checksum(key, payload))
            self._execute("INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?)", *row)

    def shelved(self, shelf: object, p: int) -> list[Plan]:
        """The plans with p sites on a shelf."""
        query = "SELECT key, plans, checksum FROM results WHERE shelf = ? ORDER BY key"
        outcomes = self._outcomes(self._execute(query, self._key(shelf)), p)
        return [outcome for outcome in outcomes if not isinstance(outcome, Ending)]

    def close(self) -> None:
        """Release the file."""
        if self._connection:
            with suppress(sqlite3.Error):
                self._connection.close()
        self._connection = None

    def _key(self, question: object) -> str:
        return hashlib.sha256(repr((engine_version(), self._problem.digest, question)).encode()).hexdigest()

    def _outcomes(self, rows: Sequence[Any], p: int | None = None) -> list[Outcome]:
        try:
            sound = [
                json.loads(payload) for key, payload, checksum in rows if checksum == _checksum(key, payload)
            ]
            records = [record for records in sound for record in records]
            return [self._outcome(record) for record in records if p in (None, len(record.get("sites", ())))]
        except (ValueError, TypeError, KeyError):
            return []

    def _outcome(self, record: Record) -> Outcome:
        return plan_of(self._problem, record) if "sites" in record else ending_of(record)

    def _execute(self, statement: str, *values: object) -> list[Any]:
        """The rows of a statement. A damaged file is replaced once; any other failure ends the caching."""
        while self._enabled:
            try:
                return (self._connection or self._connect()).execute(statement, values).fetchall()
            except (sqlite3.Error, OSError, UnicodeError) as error:
                self.close()
                damaged = getattr(error, "sqlite_errorcode", 0) & 0xFF in DAMAGE
                self._enabled, self._may_rebuild = damaged and self._may_rebuild, False
                for suffix in ("", "-wal", "-shm") if self._enabled else ():
                    with suppress(OSError):
                        Path(f"{cache_file()}{suffix}").unlink()
        return []

    def _connect(self) -> sqlite3.Connection:
        path = cache_file()
        path.parent.mkdir(parents=True, exist_ok=True)
        self._connection = connection = sqlite3.connect(path, timeout=2.0, isolation_level=None)
        try:
            connection.executescript(SCHEMA)
        except (
            sqlite3.OperationalError
        ):  # changing the journal does not wait for a process that does the same
            connection.executescript(SCHEMA.partition(";")[2])
        pages, free, size = (
            connection.execute(f"PRAGMA {name}").fetchone()[0]
            for name in ("page_count", "freelist_count", "page_size")
        )
        if (pages - free) * size > MOST_BYTES:
            connection.execute("DELETE FROM results WHERE rowid <= (SELECT avg(rowid) FROM results)")
        return connection


def _checksum(key: str, payload: bytes) -> bytes:
    return hashlib.sha256(str(key).encode() + payload).digest()
