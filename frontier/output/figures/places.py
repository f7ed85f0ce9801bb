"""Communities, existing facilities and candidates on a map."""

from collections.abc import Callable

import numpy as np

from frontier.land.clearance import too_close
from frontier.model.arrays import Bools, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Candidates, Problem
from frontier.model.results import SETBACK_TOLERANCE
from frontier.output import quantities
from frontier.output.costs import closed_facilities
from frontier.output.figures.layers import Layer, layer, points
from frontier.output.figures.style import EXISTING, GREY, VERMILION

MOST_DRAWN = 20_000
TOO_CLOSE = {"stroke": "#E0201B", "width": 3}  # an edge, since a fill would read as a site's colour
LARGEST_RADIUS = 4.4  # times the least


def communities(
    problem: Problem,
    name: str,
    colour: str,
    among: Bools | None = None,
    more: Callable[[int], str] = lambda _: "",
) -> Layer:
    """Communities sized by weight, the large beneath the small. `more` adds to the tip of one."""
    shown = _drawn_communities(problem)
    shown = shown if among is None else shown[among[shown]]
    weights, count = problem.weights[shown], len(problem.demand)
    least = 2.5 if count <= 300 else 1.8 if count <= 3_000 else 1.2
    heavy = max(problem.weights.max(), 8 * problem.weights.mean())
    radii = least * np.maximum(1, LARGEST_RADIUS * np.sqrt(weights / heavy))
    unit, given = quantities.weight_unit(problem), problem.demand.given
    tips = [
        given.name(i) + ("" if unit == "communities" else f"\n{weight:,.10g} {unit}") + more(i)
        for i, weight in zip(shown.tolist(), weights.tolist(), strict=True)
    ]
    look = {"fill": colour, "opacity": 0.9} | ({"stroke": "paper", "width": 0.7} if count <= 300 else {})
    sample = f" This is a sample of {MOST_DRAWN:,}; all figures use every one." if count > MOST_DRAWN else ""
    return points(
        "Communities (a sample)" if sample and name == "Communities" else name,
        problem.demand.projected[shown],
        look,
        radii=radii.round(1).tolist(),
        tips=tips,
        help=f"Sized by weight.{sample}",
    )


def facilities(problem: Problem, D: float) -> list[Layer]:
    """Existing facilities and candidates, and which of them break the setback D."""
    layers = _candidates(problem, problem.candidates, D) if problem.candidates else []
    close = too_close(problem, D)
    for group, name, edge in ((~close, "Existing", {}), (close, "Existing, too close", TOO_CLOSE)):
        which = np.flatnonzero(group).tolist()
        look = {"fill": EXISTING, "stroke": "paper", "width": 1.5, "symbol": "square", "radius": 6} | edge
        tips = [f"E{k + 1}: {problem.existing.given.name(k)}" for k in which]
        labels = [f"E{k + 1}" for k in which]
        layers.append(points(name, problem.existing.projected[which], look, tips=tips, labels=labels))
    if closed := closed_facilities(problem):
        names = [closed.given.name(k) for k in range(len(closed))]
        look = {"fill": "paper", "stroke": VERMILION, "width": 2, "symbol": "square", "radius": 5}
        layers.append(points("Closed", closed.projected, look, tips=[f"{name}: closed" for name in names]))
    if problem.onward:
        names = [problem.onward.given.name(k) for k in range(len(problem.onward))]
        look = {"fill": "paper", "stroke": "ink", "width": 3, "symbol": "diamond", "radius": 7}
        layers.append(points("Onward places", problem.onward.projected, look, tips=names, labels=names))
    return layers


def _candidates(problem: Problem, shortlist: Candidates, D: float) -> list[Layer]:
    places, layers = shortlist.places, []
    left = shortlist.clearances >= D * (1 - SETBACK_TOLERANCE)
    radius = 5 if len(places) <= 300 else 2.5
    for group, name, look in (
        (~left, "Candidates too close", {"stroke": GREY}),
        (left, "Candidates", {"stroke": "ink", "fill": "paper", "width": 1.5}),
    ):
        which = np.flatnonzero(group)[:MOST_DRAWN].tolist()
        tips = [
            f"{places.given.name(k)}\ndrops out beyond {quantities.setback(problem, shortlist.clearances[k])}"
            for k in which
        ]
        if shortlist.parcels:
            layers.append(layer(name, [shortlist.parcels[k] for k in which], {"stroke": look["stroke"]}))
        layers.append(
            points(name, places.projected[which], look | {"symbol": "diamond", "radius": radius}, tips=tips)
        )
    return layers


def _drawn_communities(problem: Problem) -> Ints:
    """All communities or, of very many, a sample that favours the heavy ones. The heaviest come first."""

    def choose() -> Ints:
        luck = np.random.default_rng(0).exponential(size=len(problem.demand))
        sample = np.argsort(-problem.weights / luck)[:MOST_DRAWN]
        return sample[np.argsort(-problem.weights[sample], kind="stable")]

    return memoize(("drawn communities", problem.digest), choose)
