"""The map of where else a site could go: search areas, and the sites of the alternatives."""

from dataclasses import replace

import numpy as np
import shapely

from frontier.model.alternatives import Alternatives, SearchArea
from frontier.model.arrays import Floats
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output import quantities
from frontier.output.choices import plan_letter
from frontier.output.figures.layers import Layer, layer, points
from frontier.output.figures.maps import Map, small_map
from frontier.output.figures.places import facilities
from frontier.output.figures.style import GREY, VERMILION, tint
from frontier.output.glossary import GLOSSARY

NOT_HERE = "Not here"
GOOD_COLOUR = "#F5B301"
GOOD = {"fill": GOOD_COLOUR, "stroke": "#7A4E00", "width": 1.2}
UNDECIDED = {"fill": "rgba(123,79,196,0.25)", "hatch": "#7B4FC4"}
IN_VIEW = 3  # times a close-up's reach, beyond which even a wide one shows nothing
RIVAL_SYMBOLS = ("square", "diamond", "circle")


def search_map(
    problem: Problem,
    plan: Plan,
    area: SearchArea | None = None,
    found: Alternatives | None = None,
    *,
    within: float = 0.0,
    height: int | None = None,
) -> Map:
    """The plan's sites among the good and undecided land, with the other plans that were `found`.

    Candidates are marked as good where choosing them adds at most `within` per cent.
    """
    layers = []
    if area:
        layers.append(layer(_good(area.within), area.good_projected, GOOD, help=GLOSSARY["Search area"]))
        layers.append(layer("Undecided", area.undecided_projected, UNDECIDED, help=GLOSSARY["Undecided"]))
    layers += facilities(problem, plan.D)
    if found:
        layers += [*_good_candidates(problem, found, within), *_rivals(problem, found)]
    small = small_map(problem, plan)
    details = [each for each in small.layers if each.get("close")]
    return replace(small, layers=[*layers, *details], height=height, legend=True, muted=True)


def with_good_land(figure: Map, area: SearchArea) -> Map:
    """A close-up with the good land round its site, which the marker may hide on the whole map."""
    assert figure.focus is not None
    site = figure.sites[figure.focus]
    (x, y), reach = site.at, IN_VIEW * site.reach
    near = shapely.clip_by_rect(area.good_projected, x - reach, y - reach, x + reach, y + reach)
    look = GOOD | {"fill": tint(GOOD_COLOUR, 0.45), "width": 0.5}
    return replace(figure, layers=[layer(_good(area.within), near, look), *figure.layers])


def choosing(figure: Map, asked_at: Floats | None = None, note: str = "") -> Map:
    """The map on which sites are struck out, areas are drawn, and a click asks what a place would cost.

    `asked_at` is the last such click, on the flat map, and `note` the answer.
    """
    sites = [replace(site, actions=(NOT_HERE,)) for site in figure.sites]
    look = {"fill": VERMILION, "stroke": "paper", "width": 2, "radius": 6}
    asked = [] if asked_at is None else [points(None, np.reshape(asked_at, (1, 2)), look, labels=["Here"])]
    return replace(figure, layers=[*figure.layers, *asked], sites=sites, choosing=True, note=note)


def _good(within: float) -> str:
    return f"Good: adds at most {within:g}%"


def _rivals(problem: Problem, found: Alternatives) -> list[Layer]:
    layers = []
    for k, plan in enumerate(found.plans[1:], 1):
        letter, change = plan_letter(k), quantities.change(problem, found.plans[0], plan)
        symbol = RIVAL_SYMBOLS[(k - 1) % len(RIVAL_SYMBOLS)]
        look = {
            "fill": "ink",
            "stroke": "paper",
            "width": 1.2,
            "symbol": symbol,
            "radius": 3.2 if symbol == "square" else 4.5,
        }
        labels = [f"{letter}{site + 1}" for site in range(plan.p)]
        tips = [f"Plan {letter}, site {site + 1}\n{change}" for site in range(plan.p)]
        layers.append(points(f"Plan {letter}", plan.projected, look, labels=labels, tips=tips))
    return layers


def _good_candidates(problem: Problem, found: Alternatives, within: float) -> list[Layer]:
    if not found.candidates or problem.candidates is None:
        return []
    best = found.plans[0]
    ceiling = best.cost + within / 100 * best.base_cost
    good = [each for each in found.candidates if each.cost is not None and each.cost <= ceiling]
    tips = [f"{each.candidate}\n+{quantities.excess(problem, best, each.cost or 0.0)}" for each in good]
    look = GOOD | {"stroke": GREY, "symbol": "diamond", "radius": 7}
    places = problem.candidates.places.projected[[each.number for each in good]]
    return [points(_good(within), places, look, tips=tips)]
