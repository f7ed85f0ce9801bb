import numpy as np
import pytest
import shapely

from frontier import InputError, Points, assess, make_problem, solve
from frontier.land import coast
from frontier.land.coast import sea_warnings
from tests.land.cases import EARTH
from tests.support import FRESH

AROUND_BISCAY = Points([[-4.49, 48.39], [-0.58, 44.84], [-8.41, 43.2]], crs=EARTH)


def test_a_site_at_sea_gives_a_warning_unless_sites_must_be_on_land():
    free, ashore = make_problem(AROUND_BISCAY), make_problem(AROUND_BISCAY, on_land=True)
    at_sea, on_land = (solve(problem, 1, 10, settings=FRESH).sites for problem in (free, ashore))
    assert sea_warnings(free, at_sea) == [
        "Site 1 is at sea: keep sites on land (--on-land), or give a boundary."
    ]
    assert sea_warnings(free, on_land) == []
    assert assess(ashore, at_sea, 10)[1] == ["Site 1 is at sea."]
    assert "Natural Earth" in ashore.credits[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("town", "is_land"),
    [
        ((179.4, -16.6), True),  # Fiji
        ((-179.99, 67.5), True),  # Chukotka
        ((179.99, -84.9), True),
        ((10, -89), True),
        ((-87, 44), True),  # lakes count as land
        ((51, 42), False),  # the Caspian does not
        ((180, 0), False),
        ((0, 89.9), False),
    ],
)
def test_the_coastline_holds_at_the_poles_and_the_180th_meridian(town, is_land):
    problem = make_problem(Points([town], crs=EARTH), on_land=True)
    assert problem.region.area > 100 if is_land else problem.region.area < 30


@pytest.mark.slow
def test_an_island_that_the_coastline_lacks_keeps_its_land():
    towns = Points([*AROUND_BISCAY.xy, [-4.5, 45.5]], [1, 1, 1, 9], crs=EARTH)
    problem = make_problem(towns, on_land=True)
    plan = solve(problem, 1, 1, settings=FRESH)
    assert problem.distances(plan.sites, towns.xy[3:]) == pytest.approx(np.ones(1), abs=1e-3)
    assert any("no land under 1 community" in notice for notice in problem.notices)
    assert sea_warnings(make_problem(towns), plan.sites) == []


def test_a_bare_plane_has_no_coast():
    with pytest.raises(InputError, match="--crs"):
        make_problem(Points([[0, 0]]), on_land=True)


def test_very_many_communities_at_sea_all_keep_their_land(monkeypatch):
    monkeypatch.setattr(coast, "MOST_ISLANDS", 20)
    towns = Points(np.random.default_rng(0).uniform(-30.5, -30, (300, 2)), crs=EARTH)
    problem = make_problem(towns, box=(-32, -32, -29, -29), on_land=True)
    assert shapely.contains_xy(problem.region, problem.demand.projected).all()
    assert problem.region.area < 0.3 * problem.outline.projected[0].area
