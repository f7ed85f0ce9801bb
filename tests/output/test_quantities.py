import pytest

from frontier import load_problem
from frontier.output import quantities


@pytest.mark.parametrize(
    ("D", "shown"), [(1.418e-11, "0 km"), (0.001, "0.001 km"), (2.99999, "2.999 km"), (12.0, "12 km")]
)
def test_a_setback_is_rounded_down_and_rounding_noise_reads_as_zero(D, shown):
    assert quantities.setback(load_problem("example:iowa"), D) == shown
