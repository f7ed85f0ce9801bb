import pytest

from frontier import Prices, load_problem
from frontier.output import quantities


@pytest.mark.parametrize(
    ("D", "shown"), [(1.418e-11, "0 km"), (0.001, "0.001 km"), (2.99999, "2.999 km"), (12.0, "12 km")]
)
def test_a_setback_is_rounded_down_and_rounding_noise_reads_as_zero(D, shown):
    assert quantities.setback(load_problem("example:iowa"), D) == shown


@pytest.mark.parametrize(("value", "shown"), [(16.2, "£16.20"), (-16.25, "−£16.25"), (1620, "£1,620")])
def test_money_has_two_decimals_or_none(value, shown):
    assert quantities.cost(load_problem("example:iowa"), Prices(2, 0, "£"), value) == shown
