"""Who goes to which site, and by what way, in that site's colour."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import shapely

from frontier.judge.measure import all_facilities
from frontier.land import drawing
from frontier.model.arrays import Bools, Ints
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.service import Service, Sites
from frontier.model.travel import Routes
from frontier.output import quantities
from frontier.output.figures.layers import Layer, layer, points, segments
from frontier.output.figures.places import communities
from frontier.output.figures.style import EXISTING, SITE_COLOURS
from frontier.output.glossary import GLOSSARY
from frontier.output.rows import site_labels
from frontier.tradeoff.insights import worst_served

MOST_SPOKES = 3_000
ROUTE_WIDTHS = (1.2, 2.0, 3.0, 4.2, 5.5)  # pixels, by the square root of the load


def ways(problem: Problem, plan: Plan, service: Service) -> list[Layer]:
    """The service areas, and the routes or else a straight line for each trip."""
    facilities = all_facilities(problem, plan.placed)
    with ThreadPoolExecutor(1) as beside:
        outlining = beside.submit(_service_areas, problem, facilities)
        routes = problem.travel.routes(problem, facilities, service)
        layers = outlining.result()
    if routes:
        return layers + _routes(problem, routes)
    if len(service.community) <= MOST_SPOKES:
        for colour, rows in _by_colour(problem, service.facility):
            homes = problem.demand.projected[service.community[rows]]
            sites = facilities.projected[service.facility[rows]]
            look = {"stroke": colour, "width": 0.7, "opacity": 0.4}
            layers.append(segments("Trips", homes, sites, look, far=True))
    return layers


def onward_ways(problem: Problem, plan: Plan, service: Service) -> list[Layer]:
    """The way on from each facility that has a load."""
    if problem.onward is None:
        return []
    facilities = all_facilities(problem, plan.placed)
    lines = np.array(problem.travel.onward_lines(problem, facilities), dtype=object)
    used = lines[service.loads(problem.weights, len(facilities)) > 0]
    look = {"stroke": "ink", "width": 2, "dash": [8, 3, 2, 3], "opacity": 0.8}
    return [layer("Onward haul", used, look, help=GLOSSARY["Onward haul"])]


def served_communities(problem: Problem, plan: Plan, service: Service) -> list[Layer]:
    """Each community in the colour of the site that takes most of it."""
    labels, unit = site_labels(problem, plan), quantities.trip_unit(problem)
    first_rows = np.searchsorted(service.community, np.arange(len(problem.demand) + 1)).tolist()
    rows = [
        f"\n{'' if share == 1 else f'{share:.0%} go '}{trip:,.4g} {unit} to site {labels[facility]}"
        if np.isfinite(trip)
        else "\nreaches no site"
        for share, trip, facility in zip(
            service.share.tolist(), service.trip.tolist(), service.facility.tolist(), strict=True
        )
    ]

    def trips(i: int) -> str:
        return "".join(rows[first_rows[i] : first_rows[i + 1]])

    layers = [
        communities(problem, "Communities", colour, among, trips)
        for colour, among in _by_colour(problem, service.main_facility)
    ]
    split = problem.demand.projected[np.diff(first_rows) > 1]
    return [*layers, points("Split", split, {"stroke": "ink", "dash": [2, 3], "width": 1.5, "radius": 11})]


def longest_trips(problem: Problem, plan: Plan) -> list[Layer]:
    """A ring round the communities that set the longest trip, where the plan is judged or limited by it."""
    if problem.objective.is_total and np.isinf(problem.objective.max_trip):
        return []
    who = worst_served(problem, plan)
    labels = [problem.demand.given.name(i) for i in who.tolist()]
    look = {"stroke": "ink", "width": 2, "radius": 9}
    is_weighed = problem.objective.is_weighted and not problem.objective.is_total
    name = "Largest weighted trip" if is_weighed else "Longest trip"
    return [points(name, problem.demand.projected[who], look, labels=labels)]


def _service_areas(problem: Problem, facilities: Sites) -> list[Layer]:
    if problem.has_capacities or len(facilities) == 1:  # a full site turns its neighbours away
        return []
    areas = problem.travel.service_areas(problem, facilities, drawing.whole_region(problem)) or []
    look = {"stroke": "ink", "width": 3, "opacity": 0.13}
    return [layer("Service areas", shapely.boundary(areas), look, far=True, help=GLOSSARY["Service area"])]


def _routes(problem: Problem, routes: Routes) -> list[Layer]:
    lines = np.array(routes.lines, dtype=object)
    shares = np.sqrt(routes.loads / (routes.loads.max(initial=0.0) or 1.0))
    steps = np.minimum(shares * len(ROUTE_WIDTHS), len(ROUTE_WIDTHS) - 1).astype(np.int64)
    return [
        layer(
            "Routes, by load", lines[rows & (steps == step)], {"stroke": colour, "width": ROUTE_WIDTHS[step]}
        )
        for colour, rows in _by_colour(problem, routes.facilities)
        for step in np.unique(steps[rows]).tolist()
    ]


def _by_colour(problem: Problem, facilities: Ints) -> list[tuple[str, Bools]]:
    """Each colour that these facilities have, and which of them have it. The first site's comes last."""
    old = len(problem.existing)
    shades = np.where(facilities < old, len(SITE_COLOURS), (facilities - old) % len(SITE_COLOURS))
    return [((*SITE_COLOURS, EXISTING)[shade], shades == shade) for shade in np.unique(shades).tolist()[::-1]]
