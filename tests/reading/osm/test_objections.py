"""The benchmark of objections finds some where there are some, and none in an extract's starting study."""

import numpy as np

from benchmarks.objections import features, objections
from frontier import load_problem, solve
from tests.reading.osm.extracts import MAP, shire, square
from tests.support import FRESH

RADIUS = 100.0


def test_the_starting_study_avoids_what_a_planner_would_object_to(tmp_path):
    extract = shire()
    extract.way([(0, 1_450), (4_900, 1_450)], railway="rail")
    extract.way(square(1_450, 950, 400), natural="wetland")
    extract.pbf(tmp_path)
    mapped = features(tmp_path / "shire.osm.pbf", MAP)

    def found(track):
        return objections({"lon": track[-1][0], "lat": track[-1][1], "track": track}, RADIUS, mapped, MAP)

    careless = [MAP(x, y, inverse=True) for x, y in ((1_700, 900), (1_700, 1_500))]
    assert set(found(careless)) >= {"site on railway", "track across railway", "track across wetland"}
    problem = load_problem(tmp_path / "shire.osm.pbf", site_area=f"{np.pi * RADIUS**2} m2")
    plan = solve(problem, 2, 0.3, settings=FRESH)
    assert [found(track) for track in problem.travel.tracks(problem, plan.placed)] == [[], []]
