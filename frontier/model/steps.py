"""Reading data and building a problem can take long, so they name each step to whoever follows them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

OnStep = Callable[[str], None]

_follower: ContextVar[OnStep | None] = ContextVar("follower", default=None)


def step(name: str) -> None:
    """Say that a step begins."""
    if follower := _follower.get():
        follower(name)


@contextmanager
def following_steps(follower: OnStep) -> Iterator[None]:
    """Have `follower` hear this thread's steps. An exception from it stops the work."""
    token = _follower.set(follower)
    try:
        yield
    finally:
        _follower.reset(token)
