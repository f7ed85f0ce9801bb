"""Results on disk, shared by every process. Any trouble with the cache only means solving again."""

import hashlib
import json
import os
import sqlite3
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import platformdirs

from frontier.compiled.source import PACKAGE, source_digest
from frontier.model.problem import Problem
from frontier.model.results import Outcome
from frontier.tradeoff.records import Record, outcome_of_record, record_of

T = TypeVar("T")

ENGINE = ("model", "compiled", "earth", "land", "travel", "judge", "assembly", "solver", "tradeoff")
MOST_BYTES = 256 * 2**20
DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
SCHEMA = """
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = NORMAL;
    PRAGMA secure_delete = ON;
    CREATE TABLE IF NOT EXISTS results (key TEXT PRIMARY KEY, owner TEXT, plans BLOB, checksum BLOB);
    CREATE INDEX IF NOT EXISTS results_by_owner ON results (owner);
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


_owner: ContextVar[str | None] = ContextVar("owner", default=None)
_times_forgotten: Counter[str | None] = Counter()


@contextmanager
def owned_by(owner: str) -> Iterator[None]:
    """Mark all that this thread's work stores, so that `forget` can remove it."""
    token = _owner.set(owner)
    try:
        yield
    finally:
        _owner.reset(token)


def forget(owner: str) -> None:
    """Erase an owner's results from the file and its journal. Work still running for it stores no more."""
    _times_forgotten[owner] += 1
    with closing(_Database(enabled=cache_file().is_file())) as database:
        database.execute("DELETE FROM results WHERE owner = ?", owner)
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")


class Cache:
    """One problem's results, for use by one thread. A question is any value with a faithful repr."""

    def __init__(self, problem: Problem, enabled: bool) -> None:
        self._problem, self._database = problem, _Database(enabled)
        self._owner = _owner.get()
        self._times_forgotten = _times_forgotten[self._owner]

    def get(self, question: object) -> list[Outcome] | None:
        """The outcomes stored for a question. Its plans have yet to pass the last check."""
        return self.read(
            question, lambda records: [outcome_of_record(self._problem, each) for each in records]
        )

    def put(self, question: object, outcomes: Iterable[Outcome]) -> None:
        """Store the outcomes that answer a question."""
        self.write(question, [record_of(each) for each in outcomes])

    def read(self, question: object, rebuild: Callable[[Any], T]) -> T | None:
        """What `rebuild` makes of the data stored for a question. None if there is none, or it is unsound."""
        key = self._key(question)
        for payload, checksum in self._database.execute(
            "SELECT plans, checksum FROM results WHERE key = ?", key
        ):
            with suppress(ValueError, TypeError, KeyError):
                if checksum == _checksum(key, payload):
                    return rebuild(json.loads(payload))
        return None

    def write(self, question: object, data: Record | list[Record]) -> None:
        """Store plain data for a question."""
        if self._database.enabled and self._times_forgotten == _times_forgotten[self._owner]:
            key, payload = self._key(question), json.dumps(data).encode()
            row = (key, self._owner, payload, _checksum(key, payload))
            self._database.execute("INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?)", *row)

    def close(self) -> None:
        """Release the file."""
        self._database.close()

    def _key(self, question: object) -> str:
        return hashlib.sha256(repr((engine_version(), self._problem.digest, question)).encode()).hexdigest()


class _Database:
    """The SQLite file, opened on first use."""

    def __init__(self, enabled: bool) -> None:
        self.enabled = enabled
        self._may_rebuild = True
        self._connection: sqlite3.Connection | None = None

    def close(self) -> None:
        """Release the file."""
        if self._connection:
            with suppress(sqlite3.Error):
                self._connection.close()
        self._connection = None

    def execute(self, statement: str, *values: object) -> list[Any]:
        """The rows of a statement. A damaged file is replaced once; any other failure ends the caching."""
        while self.enabled:
            try:
                return (self._connection or self._connect()).execute(statement, values).fetchall()
            except (sqlite3.Error, OSError, UnicodeError) as error:
                self.close()
                damaged = getattr(error, "sqlite_errorcode", 0) & 0xFF in DAMAGE
                self.enabled, self._may_rebuild = damaged and self._may_rebuild, False
                for suffix in ("", "-wal", "-shm") if self.enabled else ():
                    with suppress(OSError):
                        Path(f"{cache_file()}{suffix}").unlink()
        return []

    def _connect(self) -> sqlite3.Connection:
        path = cache_file()
        path.parent.mkdir(parents=True, exist_ok=True)
        self._connection = connection = sqlite3.connect(path, timeout=2.0, isolation_level=None)
        try:
            connection.executescript(SCHEMA)
        except sqlite3.OperationalError:  # changing the journal does not wait for another process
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
