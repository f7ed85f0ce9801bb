"""Keep each visitor's study on disk, so that it outlasts a reload, a lost connection and the server."""

import atexit
import hashlib
import logging
import os
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import platformdirs

from frontier.model.errors import InputError
from frontier.study.saving import SUFFIX, read_study, study_bytes
from frontier.study.study import Study
from frontier.study.tasks import logged_failure
from frontier.tradeoff.cache import forget

KEPT_DAYS = 30
MOST_BYTES_IN_ALL = 2 * 2**30
DELAY_SECONDS = 1.0  # changes often come in bursts, and the page should answer first

_waiting: set["Store"] = set()


def studies_folder() -> Path:
    """Where the studies are. FRONTIER_DATA_DIR moves it."""
    folder = os.environ.get("FRONTIER_DATA_DIR") or platformdirs.user_data_path("frontier")
    return Path(folder).expanduser() / "studies"


class Store:
    """One visitor's file. Its name does not give away the `secret` that leads to it.

    A file under an `earlier` secret is taken over. `owner` marks the visitor's results in the cache.
    `trouble` says why the latest study is not in the file, if it is not.
    """

    def __init__(self, secret: str, earlier: Sequence[str] = ()) -> None:
        self._path, self._earlier = _path_for(secret), [*map(_path_for, earlier)]
        self.owner, self._replaced = self._path.stem, self._path.with_stem(f"{self._path.stem}-replaced")
        self._lock, self._writing = threading.Lock(), threading.Lock()
        self._unsaved: dict[Path, Study] = {}
        self.trouble: str | None = None

    def load(self) -> Study | None:
        """The study that was kept, if any. One that no longer opens is set aside, and not overwritten."""
        _remove_old(self._path.parent)
        for path in self._earlier:
            with suppress(OSError):
                if not self._path.exists():
                    path.replace(self._path)
        try:
            study = read_study(self._path.read_bytes())
        except FileNotFoundError:
            return None
        except (InputError, OSError) as error:
            aside = self._path.with_stem(f"{self._path.stem}-unreadable")
            with suppress(OSError):
                self._path.replace(aside)
            raise InputError(
                f"Your study could not be brought back, and is kept as {aside.name}. {error}"
            ) from error
        with suppress(OSError):
            self._path.touch()
        return study

    @property
    def has_study(self) -> bool:
        """Whether the visitor's study has been written."""
        return self._path.exists()

    @property
    def has_replaced(self) -> bool:
        """Whether a study is kept that another has replaced."""
        return self._replaced in self._unsaved or self._replaced.exists()

    def load_replaced(self) -> Study:
        """The study that another last replaced."""
        self.flush()
        try:
            return read_study(self._replaced.read_bytes())
        except OSError as error:
            raise InputError("The study from before is no longer kept.") from error

    def save_soon(self, study: Study, *, replaced: bool = False) -> None:
        """Write this study in a moment, unless a newer one comes first. A `replaced` one has its own file."""
        with self._lock:
            is_planned = bool(self._unsaved)
            self._unsaved[self._replaced if replaced else self._path] = study
            _waiting.add(self)
        if not is_planned:
            timer = threading.Timer(DELAY_SECONDS, self.flush)
            timer.daemon = True
            timer.start()

    def flush(self) -> None:
        """Write the studies that wait, each whole or not at all."""
        with self._writing:
            with self._lock:
                unsaved, self._unsaved = self._unsaved, {}
            if self._replaced in unsaved:
                self._write(unsaved[self._replaced], self._replaced)
            if self._path in unsaved:
                self.trouble = self._write(unsaved[self._path], self._path)
            with self._lock:
                if not self._unsaved:
                    _waiting.discard(self)

    def delete(self) -> None:
        """Remove the file, any that was set aside, and the visitor's results from the cache."""
        forget(self.owner)
        with self._writing, self._lock:
            self._unsaved, self.trouble = {}, None
            try:
                for path in self._path.parent.glob(f"{self._path.stem}*"):
                    path.unlink()
            except OSError as error:
                raise InputError(f"The study could not be deleted: {error.strerror}.") from error

    def _write(self, study: Study, path: Path) -> str | None:
        try:
            content = study_bytes(study, hurried=True)
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(
                dir=self._path.parent, prefix=self._path.stem, delete=False
            ) as draft:
                draft.write(content)
            Path(draft.name).replace(path)
        except InputError as error:
            return str(error)
        except OSError as error:
            logging.getLogger("frontier").warning("A study could not be kept: %s", error)
            return f"The server could not write it ({error.strerror})."
        except Exception as error:  # on a timer's thread nobody else would hear of it
            return logged_failure("Saving", error)
        _remove_old(self._path.parent)
        return None


def _path_for(secret: str) -> Path:
    return studies_folder() / f"{hashlib.sha256(secret.encode()).hexdigest()[:32]}{SUFFIX}"


def _remove_old(folder: Path) -> None:
    """Remove the studies unused for KEPT_DAYS, and the oldest beyond the room for all."""
    oldest, total = time.time() - KEPT_DAYS * 24 * 3600, 0
    with suppress(OSError):
        files = [(path.stat(), path) for path in folder.iterdir()]
        for facts, path in sorted(files, key=lambda file: -file[0].st_mtime):
            total += facts.st_size
            if facts.st_mtime < oldest or total > MOST_BYTES_IN_ALL:
                path.unlink()


@atexit.register
def _flush_all() -> None:
    for store in list(_waiting):
        store.flush()
