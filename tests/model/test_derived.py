import weakref

import numpy as np
import pytest

from frontier.model import derived as memory
from frontier.model.derived import derived, forget_derived


def test_values_go_by_size_and_the_least_used_first(monkeypatch):
    monkeypatch.setattr(memory, "MOST_BYTES", 2_500_000)
    forget_derived()
    held = {}
    for name in "abac":
        held[name] = weakref.ref(derived(("test", name), lambda: np.zeros(125_000)))
    assert {name for name, value in held.items() if value() is not None} == {"a", "c"}

    large = derived(("test", "large"), lambda: (np.zeros(200_000), np.zeros(200_000)))
    assert all(value() is None for value in held.values())
    assert derived(("test", "large"), lambda: pytest.fail("computed twice")) is large


def test_a_failure_is_not_remembered():
    with pytest.raises(ZeroDivisionError):
        derived(("test", "failure"), lambda: 1 / 0)
    assert derived(("test", "failure"), lambda: 7) == 7
