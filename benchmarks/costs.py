"""Site costs: facility location beside HiGHS, and what site costs and onward haul add to a plan by road."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

from benchmarks.measuring import FRESH, median_timed, table, timed
from benchmarks.programs import highs_optimum
from benchmarks.roads import rutland
from frontier import Points, Prices, make_problem, solve

SIZES = ((200, 100, 10), (400, 200, 10), (400, 400, 25))  # communities, candidates and p
PS, D = (2, 3, 5), 0.3
PLANT = (-0.70, 52.49)  # at Corby, beyond Rutland's roads
PRICES = Prices(onward_cost=0.25)
SURCHARGE, CREDIT = 3_000, -2_000  # for forest and for industrial land, in weight x km


def run(data: Path) -> None:
    """Print the tables."""
    header = ["Communities", "Candidates", "p", "Above the optimum", "Proved gap", "Time", "HiGHS", "Ratio"]
    table("Facility location with fixed costs", header, (_beside_highs(*size) for size in SIZES))
    if (data / "osm").exists():
        header = ["p", "Proved gap", "Time", "Times a plain plan's", "With proof", "Times a plain proof's"]
        table("Rutland by road, with site costs and onward haul", header, _rutland_rows(data))


def _beside_highs(communities: int, candidates: int, p: int) -> Sequence[object]:
    """Seeded points. A site's own cost is up to the travel that it serves."""
    rng = np.random.default_rng(0)
    towns = Points(rng.random((communities, 2)), rng.integers(1, 20, communities))
    places = rng.random((candidates, 2))
    fixed = rng.random(candidates) * towns.weights.sum() * 0.4 / p**1.5
    priced = Points(places, columns={"price": fixed.tolist()})
    problem = make_problem(towns, box=(0, 0, 1, 1), candidates=priced, site_cost=[(priced, "price")])
    proof = solve(problem, p, 0, settings=FRESH, prove=True)
    seconds, plan = median_timed(partial(solve, problem, p, 0, settings=FRESH), 3)
    theirs, optimum = timed(partial(highs_optimum, cdist(places, towns.xy), towns.weights, p, fixed=fixed))
    quality = f"{max(plan.cost / optimum - 1, 0):.3%}", f"{proof.gap:.3%}"
    times = f"{seconds:.2f} s", f"{theirs:.1f} s", f"{theirs / seconds:.0f}"
    return communities, candidates, p, *quality, *times


def _rutland_rows(data: Path) -> Iterator[Sequence[object]]:
    extract = data / "osm" / "rutland.osm.pbf"
    site_cost = [(f"{extract}::forest", SURCHARGE), (f"{extract}::industrial", CREDIT)]
    priced = rutland(data, roads=True, site_cost=site_cost, onward=Points([PLANT], crs="EPSG:4326"))
    plain = partial(solve, rutland(data, roads=True), D=D, settings=FRESH)
    whole = partial(solve, priced, D=D, settings=FRESH, prices=PRICES)
    for p in PS:
        cells = []
        for prove in (False, True):
            plain_seconds = median_timed(partial(plain, p, prove=prove), 3)[0]
            seconds, plan = median_timed(partial(whole, p, prove=prove), 3)
            cells += [f"{seconds:.2f} s", f"{seconds / plain_seconds:.1f}"]
        yield p, f"{plan.gap:.3%}", *cells
