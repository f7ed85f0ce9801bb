"""Where compiled code is kept. Any trouble with it only means compiling again.

numba notices a change in a kernel's own file, but not in the file of one that it calls. So each module's code
has a folder named after its source and that of every kernel that it imports. The names are short, because a
path on Windows may have only 260 characters.
"""

import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.caching import FunctionCache
from numba.extending import is_jitted

from frontier.compiled.source import PACKAGE, source_digest

PREFIX = "kernels-"
UNUSED_DAYS = 30


def keep_code(dispatcher: Any) -> None:
    """Have a kernel's code stored and reused, if there is a folder to write in."""
    if _folder(dispatcher.py_func.__module__) is None:
        return
    usual = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{Locator.__name__}"
    try:
        dispatcher._cache = _HealingCache(dispatcher.py_func)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual


class Locator:
    """Tells numba where one kernel's code belongs."""

    def __init__(self, function: Callable[..., Any], source: str) -> None:
        self._folder = str(_folder(function.__module__))
        self._py_file = source  # numba names it in its warnings

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> "Locator":
        return cls(function, source)

    def ensure_cache_path(self) -> None:
        Path(self._folder).mkdir(parents=True, exist_ok=True)

    def get_cache_path(self) -> str:
        return self._folder

    def get_source_stamp(self) -> str:
        return Path(self._folder).name

    def get_disambiguator(self) -> str:
        return "0"


class _HealingCache(FunctionCache):  # type: ignore[misc]
    """Drops a kernel's entries when they are damaged, or were mixed up by two processes writing at once."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):  # a damaged pickle can raise anything
            code = super().load_overload(signature, context)
            if code is None or tuple(code.signature.args) == tuple(signature):
                return code
        with suppress(OSError):
            self.flush()
        return None

    def save_overload(self, signature: Any, code: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, code)


@cache
def _folder(module: str) -> Path | None:
    home = _home()
    if home is None:
        return None
    folder = home / f"{PREFIX}{_module_digest(module)}"
    with suppress(OSError):
        os.utime(folder)  # marks it as in use
    return folder


@cache
def _module_digest(module: str) -> str:
    """Identifies a module's source, and the kernels, constants and records that it imports."""
    facts = [numba.__version__]
    for name, value in sorted(vars(sys.modules[module]).items()):
        if is_jitted(value) and value.py_func.__module__ != module:
            facts.append(_module_digest(value.py_func.__module__))
        elif isinstance(value, int | float):
            facts.append(f"{name}={value!r}")
        elif isinstance(value, type) and issubclass(value, tuple):
            facts.append(f"{value.__module__}.{name}{getattr(value, '_fields', ())}")
    source = Path(str(sys.modules[module].__file__))
    return source_digest([source, PACKAGE / "compiled" / "kernels.py"], module, *facts)


@cache
def _home() -> Path | None:
    """The first folder that can be written in, cleared of code that no version has used for a while."""
    chosen = [Path(numba.config.CACHE_DIR)] if numba.config.CACHE_DIR else []
    homes = [*chosen, platformdirs.user_cache_path("frontier"), PACKAGE / "__pycache__"]
    for home in homes:
        _remove_unused(home)
    return next(filter(_is_writable, homes), None)


def _is_writable(home: Path) -> bool:
    try:
        home.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=home, buffering=0) as probe:
            probe.write(b"room")
    except OSError:
        return False
    return True


def _remove_unused(home: Path) -> None:
    oldest = time.time() - UNUSED_DAYS * 24 * 3600
    with suppress(OSError):
        for folder in home.glob(PREFIX + "[0-9a-f]" * 16):
            if folder.stat().st_mtime < oldest:
                shutil.rmtree(folder, ignore_errors=True)
