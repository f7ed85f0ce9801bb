import weakref

import numpy as np
import pytest

from frontier.model import memo as memory
from frontier.model.memo import clear_memo, memoize


def test_values_go_by_size_and_the_least_used_first(monkeypatch):
    monkeypatch.setattr(memory, "MOST_BYTES", 2_500_000)
    clear_memo()
    held = {}
    for name in "abac":
        held[name] = weakref.ref(memoize(("test", name), lambda: np.zeros(125_000)))
    assert {name for name, value in held.items() if value() is not None} == {"a", "c"}

    large = memoize(("test", "large"), lambda: (np.zeros(200_000), np.zeros(200_000)))
    assert all(value() is None for value in held.values())
    assert memoize(("test", "large"), lambda: pytest.fail("computed twice")) is large


def test_a_failure_is_not_remembered():
    with pytest.raises(ZeroDivisionError):
        memoize(("test", "failure"), lambda: 1 / 0)
    assert memoize(("test", "failure"), lambda: 7) == 7
