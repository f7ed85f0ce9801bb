"""The decorators that compile a function, and the word to the user when that happens."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.cpu import CPUTargetOptions

from frontier.compiled.store import keep_code

F = TypeVar("F", bound=Callable[..., Any])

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


def is_compiling() -> bool:
    """Whether any thread is compiling now."""
    return _notice.depth > 0


def _compile(function: F, **options: bool) -> F:
    if hasattr(CPUTargetOptions, "_nrt"):  # a private option; without it kernels are only slower
        options["_nrt"] = False
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    keep_code(dispatcher)
    return cast(F, dispatcher)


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
