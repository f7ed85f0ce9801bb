"""How kernels are compiled and where the compiled code is kept."""

import hashlib
import logging
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

PACKAGE = Path(__file__).parents[1]
COMPILING = "Compiling the solver for this computer. This takes up to a minute, and happens only once."


def kernel(function: F) -> F:
    """Compile serial code that releases the GIL. It may not allocate, and in return counts no references."""
    return _compile(function)


def vector_kernel(function: F) -> F:
    """A kernel that may reorder arithmetic to use SIMD. It must meet no infinity or NaN."""
    return _compile(function, fastmath=True)


def inlined_kernel(function: F) -> F:
    """A kernel so short that passing its arguments would cost more than its work."""
    return _compile(function, forceinline=True)


def source_digest(*packages: str, containing: bytes = b"") -> str:
    """Identifies the source of some of Frontier's packages."""
    texts = (path.read_bytes() for name in packages for path in sorted((PACKAGE / name).rglob("*.py")))
    return hashlib.sha256(b"".join(text for text in texts if containing in text)).hexdigest()[:16]


def is_compiling() -> bool:
    """Whether any thread is compiling now."""
    return _notice.depth > 0


def _compile(function: F, **options: bool) -> F:
    folder, usual = _code_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        decorate = numba.njit(
            cache=folder is not None, nogil=True, _nrt=False, error_model="numpy", **options
        )
        return cast(F, decorate(function))
    finally:
        numba.config.CACHE_DIR = usual


@cache
def _code_folder() -> Path | None:
    """A writable folder named after all kernels, since numba misses a change in a callee's file."""
    name = "kernels-" + source_digest("land", "solver", containing=b"compiled.kernels import")
    chosen = [Path(numba.config.CACHE_DIR)] if numba.config.CACHE_DIR else []
    for home in (*chosen, PACKAGE / "__pycache__", platformdirs.user_cache_path("frontier")):
        try:
            (home / name).mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryFile(dir=home / name, buffering=0) as probe:
                probe.write(b"room")
        except OSError:
            continue
        return home / name
    return None


class _Notice(event.Listener):  # type: ignore[misc]
    """Tells the user when the first real compile starts. numba compiles under one lock."""

    depth = 0
    told = False

    def on_start(self, happening: Any) -> None:
        self.depth += 1
        if not self.told and happening.data["dispatcher"].py_func.__module__.startswith("frontier."):
            self.told = True
            logging.getLogger("frontier").warning(COMPILING)

    def on_end(self, happening: Any) -> None:
        self.depth -= 1


_notice = _Notice()
event.register("numba:compile", _notice)
