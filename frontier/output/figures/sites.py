"""A plan's sites on a map: their markers, and what a close-up adds."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from frontier.land.binding import BindingConstraint, binding_constraints
from frontier.model.arrays import Floats, Geometries
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.service import Service
from frontier.output.figures.layers import Layer, layer, points, segments
from frontier.output.figures.style import BARRIER, SITE_COLOURS, VERMILION
from frontier.output.glossary import GLOSSARY
from frontier.output.site_facts import feature_kind, site_stories

LEAST_REACH = 1 / 60  # of the size of the region
BESIDE = 0.3  # of a track's length
SURROUNDINGS = 1.25  # a close-up's radius, against the farthest thing that it must show


@dataclass(frozen=True, kw_only=True)
class Marker:
    """A site `at` a point of the flat map, whose close-up shows all within `reach`.

    Its `story` and the buttons for `actions` fill its card. `marks` may hold "idle", "pinned" and "broken".
    """

    at: list[float]
    number: str
    title: str
    colour: str
    reach: float
    story: str = ""
    marks: tuple[str, ...] = ()
    actions: tuple[str, ...] = ()


def plain_marker(problem: Problem, k: int, at: Floats, farthest: float = 0.0) -> Marker:
    """The marker of site k, whose close-up shows what lies up to `farthest` away."""
    west, south, east, north = problem.region.bounds
    least = 3 * problem.site_radius or LEAST_REACH * math.hypot(east - west, north - south)
    reach = SURROUNDINGS * farthest if farthest > least / 20 else least
    return Marker(
        at=at.tolist(),
        number=str(k + 1),
        title=f"Site {k + 1}",
        colour=SITE_COLOURS[k % len(SITE_COLOURS)],
        reach=max(reach, 3 * problem.site_radius),
    )


def site_details(problem: Problem, plan: Plan, service: Service) -> tuple[list[Marker], list[Layer]]:
    """The markers, and each site's footprint, setback, gate and holds."""
    held = binding_constraints(problem, plan)
    tracks = [problem.project(track) for track in problem.travel.tracks(problem, plan.placed) or ()]
    ring = plan.D + problem.site_radius
    old = len(problem.existing)
    loads, markers = service.loads(problem.weights, old + plan.p)[old:], []
    for k, (at, story) in enumerate(zip(plan.projected, site_stories(problem, plan), strict=True)):
        things = np.vstack([tracks[k] if tracks else at, *(hold.projected for hold in held[k])])
        marker = plain_marker(problem, k, at, max(ring, np.hypot(*(things - at).T).max()))
        markers.append(replace(marker, story=story, marks=() if loads[k] else ("idle",)))
    layers = []
    if problem.site_radius:
        look = {"fill": "rgba(60,60,60,0.35)", "stroke": "ink", "width": 1.5}
        layers.append(layer("Footprint", _discs(problem, plan, problem.site_radius), look, close=True))
    if plan.D:
        look = {"stroke": VERMILION, "width": 1.5, "dash": [5, 5]}
        rings = shapely.boundary(_discs(problem, plan, ring))
        layers.append(layer("Setback", rings, look, close=True, help=GLOSSARY["Setback"]))
    if tracks:
        lines = [shapely.LineString(track) for track in tracks]
        gate = {"fill": "paper", "stroke": "ink", "width": 2, "symbol": "square", "radius": 4}
        layers += _barriers_beside(problem, lines)
        layers.append(layer("Access track", lines, {"stroke": "paper", "width": 4.5}))
        layers.append(layer("Access track", lines, {"stroke": "ink", "width": 2, "dash": [3, 4]}))
        layers.append(
            points("Gate", np.array([track[0] for track in tracks]), gate, close=True, help=GLOSSARY["Gate"])
        )
    return markers, layers + _hold_layers(plan, held)


def _barriers_beside(problem: Problem, tracks: list[shapely.LineString]) -> list[Layer]:
    """The barriers that show why a track runs as it does."""
    if problem.barriers is None:
        return []
    shapes = problem.barriers.projected
    tree = memoize(("barriers to draw", problem.barriers.digest), lambda: shapely.STRtree(shapes))
    beside = np.unique(tree.query(tracks, "dwithin", BESIDE * shapely.length(tracks))[1])
    return [layer("Barriers", shapes[beside], BARRIER, close=True, help=GLOSSARY["Barrier"])]


def _hold_layers(plan: Plan, held: list[list[BindingConstraint]]) -> list[Layer]:
    name, every = "Held by", [hold for found in held for hold in found]
    sites = np.repeat(plan.projected, [len(found) for found in held], axis=0)
    ends = np.reshape([hold.projected for hold in every], (-1, 2))
    dot = {"fill": VERMILION, "stroke": "paper", "radius": 4}
    return [
        points(name, ends, dot, close=True, labels=[feature_kind(hold.feature)[:40] for hold in every]),
        segments(name, sites, ends, {"stroke": "ink", "width": 1.2}, close=True, help=GLOSSARY[name]),
    ]


def _discs(problem: Problem, plan: Plan, radius: float) -> Geometries:
    """A disc of a radius on the ground round each site."""
    radii = radius**2 / problem.distances(plan.sites, problem.unproject(np.add(plan.projected, [radius, 0])))
    return np.asarray(
        shapely.buffer(shapely.points(plan.projected), radii, quad_segs=32 if plan.p <= 60 else 8)
    )
