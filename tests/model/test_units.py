import math

import pytest

from frontier import InputError
from frontier.model.units import area_in, distance_in, money_of, slope_of, tonnes_of


@pytest.mark.parametrize(
    ("typed", "metres"),
    [
        *[
            (typed, 1500)
            for typed in ("1,500 m", "1 500 m", "1'500m", "1,5 km", "1.5 Kilometres", "1,500", "1.5e3")
        ],
        ("0,500 km", 500),
        ("1.500 m", 1.5),
        ("1,234.5 metres", 1234.5),
        ("1.234,5 m", 1234.5),
        ("1,200,000 m", 1.2e6),
        (".5 miles", 804.672),
        ("1,000 feet", 304.8),
    ],
)
def test_distances_are_read_as_people_type_them(typed, metres):
    assert distance_in("m", typed, "It") == pytest.approx(metres)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("1,500 km", "write 1500 or 1.500"),
        ("1,500", "ambiguous"),
        ("1,5,0 m", "must be a number"),
        ("1,500,5 m", "must be a number"),
        ("1 5 m", "must be a number"),
        ("3 ha", "km, mi, m and ft"),
        ("-3 m", "zero or more"),
        ("1e999", "finite"),
    ],
)
def test_a_doubtful_distance_is_refused(typed, cause):
    with pytest.raises(InputError, match=cause):
        distance_in("km", typed, "It")


def test_areas_slopes_and_weights():
    assert area_in("m", "4 acres", "It") == pytest.approx(16_187.43)
    assert area_in("km", "20,000 sq m", "It") == area_in("km", "2 hectares", "It") == pytest.approx(0.02)
    assert [slope_of(typed, "It") for typed in ("15%", "15 per cent")] == [0.15, 0.15]
    assert slope_of("10°", "It") == slope_of("10deg", "It") == pytest.approx(math.tan(math.radians(10)))
    assert [tonnes_of(typed, "It") for typed in ("26t", "7,5 tonnes", "3,500 kg", 18)] == [26, 7.5, 3.5, 18]
    for bare in (15, "15"):
        with pytest.raises(InputError, match="15% or 15deg"):
            slope_of(bare, "It")


def test_money():
    typed = ("£26,500", "26.5k", "-$1.2 million", "1.234,50 €", "1e6")
    assert [money_of(each, "It") for each in typed] == [26_500, 26_500, -1.2e6, 1234.5, 1e6]
    for wrong in ("price", "12 apples", "1e999", ""):
        with pytest.raises(InputError):
            money_of(wrong, "It")
