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
        self.owner = self._path.stem
        self._lock, self._writing = threading.Lock(), threading.Lock()
        self._unsaved: Study | None = None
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

    def save_soon(self, study: Study) -> None:
        """Write this study in a moment, unless a newer one comes first."""
        with self._lock:
            is_planned, self._unsaved = self._unsaved is not None, study
            _waiting.add(self)
        if not is_planned:
            timer = threading.Timer(DELAY_SECONDS, self.flush)
            timer.daemon = True
            timer.start()

    def flush(self) -> None:
        """Write the study that waits, whole or not at all."""
        with self._writing:
            with self._lock:
                study, self._unsaved = self._unsaved, None
            if study is not None:
                self.trouble = self._write(study)
            with self._lock:
                if self._unsaved is None:
                    _waiting.discard(self)

    def delete(self) -> None:
        """Remove the file, any that was set aside, and the visitor's results from the cache."""
        forget(self.owner)
        with self._writing, self._lock:
            self._unsaved, self.trouble = None, None
            try:
                for path in self._path.parent.glob(f"{self._path.stem}*"):
                    path.unlink()
            except OSError as error:
                raise InputError(f"The study could not be deleted: {error.strerror}.") from error

    def _write(self, study: Study) -> str | None:
        try:
            content = study_bytes(study, hurried=True)
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(
                dir=self._path.parent, prefix=self._path.stem, delete=False
            ) as draft:
                draft.write(content)
            Path(draft.name).replace(self._path)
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
