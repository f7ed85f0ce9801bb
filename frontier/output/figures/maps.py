"""Maps of the land, of a plan, of one site, and of who is nearer to a site under one plan than another."""

import json
import weakref
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace

from frontier.judge.measure import service_of
from frontier.model.arrays import Floats
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output.figures import places, serving
from frontier.output.figures.layers import Layer, drawn
from frontier.output.figures.sites import Marker, site_details
from frontier.output.figures.style import BLUE, GREY, ORANGE

FINE_DETAIL = ("Service areas", "Access track")


@dataclass(frozen=True, eq=False)
class Map:
    """`layers` and `sites` over the problem's base map, with the land that the setback D leaves.

    A `height` of None fills the window. The map opens on the close-up of the site `focus`, if one is named.
    Where it is `editable`, clicks place and move sites. While `choosing`, clicks on the land are reported,
    and an area can be drawn. A `note` stands in the corner. A `muted` base map is only background.
    """

    problem: Problem
    D: float
    layers: Sequence[Layer]
    _: KW_ONLY
    sites: Sequence[Marker] = ()
    height: int | None = None
    focus: int | None = None
    editable: bool = False
    choosing: bool = False
    note: str = ""
    muted: bool = False
    legend: bool = True

    def to_json(self) -> str:
        """The scene that the browser's script shows."""
        scene = {
            "setback": self.D + self.problem.site_radius,
            "layers": drawn(self.layers),
            "sites": [vars(site) for site in self.sites],
            "focus": self.focus,
            "editable": self.editable,
            "choosing": self.choosing,
            "note": self.note,
            "muted": self.muted,
            "legend": self.legend,
        }
        return json.dumps(scene, allow_nan=False)


def data_map(problem: Problem, D: float = 0.0, height: int | None = 430) -> Map:
    """The communities, the rules' layers and the land that is left, before any plan."""
    layers = [places.communities(problem, "Communities", BLUE), *places.facilities(problem, D)]
    return Map(problem, D, layers, height=height)


def plan_map(problem: Problem, plan: Plan, *, height: int | None = 475) -> Map:
    """The allowed land, the sites, who goes to which and by what way, and what holds each site in place."""

    def ways() -> list[Layer]:
        service = service_of(problem, plan)
        return [
            *serving.ways(problem, plan, service),
            *serving.onward_ways(problem, plan, service),
            *serving.longest_trips(problem, plan),
        ]

    small = small_map(problem, plan)
    layers = [*memoize(("ways", weakref.ref(problem), plan.placed.key, plan.rates), ways), *small.layers]
    return replace(small, layers=layers, height=height, legend=True)


def overview_map(problem: Problem, plan: Plan, height: int) -> Map:
    """The sites, whom they serve and by what way, on a base map that is only background."""
    whole = plan_map(problem, plan, height=height)
    layers = [each for each in whole.layers if each["name"] not in FINE_DETAIL]
    return replace(whole, layers=layers, muted=True)


def small_map(problem: Problem, plan: Plan, height: int = 290) -> Map:
    """The sites and whom they serve, to be taken in at a glance."""

    def drawn_sites() -> tuple[Sequence[Marker], list[Layer]]:
        service = service_of(problem, plan)
        markers, details = site_details(problem, plan, service)
        served = serving.served_communities(problem, plan, service)
        return markers, [*served, *places.facilities(problem, plan.D), *details]

    markers, layers = memoize(
        ("drawn sites", weakref.ref(problem), plan.key, plan.rates, plan.prices), drawn_sites
    )
    return Map(problem, plan.D, layers, sites=markers, height=height, legend=False)


def close_up(problem: Problem, plan: Plan, site: int, *, height: int = 340) -> Map:
    """One site with its footprint, its gate, the setback and what holds it. Sites count from 0."""
    return replace(plan_map(problem, plan, height=height), focus=site, legend=False)


def change_map(problem: Problem, plan: Plan, saved: Floats, height: int = 400) -> Map:
    """A plan beside another, against which it has `saved` each community so much of its trip."""
    markers, details = site_details(problem, plan, service_of(problem, plan))
    layers = [
        places.communities(problem, "Same trip", GREY, saved == 0),
        places.communities(problem, "Longer trip here", BLUE, saved < 0),
        places.communities(problem, "Shorter trip here", ORANGE, saved > 0),
        *places.facilities(problem, plan.D),
        *details,
    ]
    return Map(problem, plan.D, layers, sites=markers, height=height)
