"""Maps of the land, of a plan, and of who is nearer to a site under one plan than another."""

import numpy as np
import plotly.graph_objects as go
import shapely
from shapely import Geometry

from frontier.judge.measure import all_facilities, service_of
from frontier.land import drawing
from frontier.land.clearance import too_close
from frontier.model import wording
from frontier.model.arrays import Floats, Ints
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output import quantities
from frontier.output.figures.canvas import MOST_IN_SVG, Canvas
from frontier.output.figures.style import BLUE, GREEN, GREY, ORANGE, PURPLE, VERMILION, Trace, literal, tint
from frontier.output.rows import site_rows

MOST_DRAWN = 20_000
SERVED = ("#1E88D2", ORANGE, PURPLE, "#7B61C9", "#8C6D31")
SITE = "#1B1B1B"
WHITE_RIM = {"width": 1.5, "color": "white"}


def data_map(problem: Problem, height: int = 430) -> go.Figure:
    """The communities and the land, before any plan."""
    canvas, shown = Canvas(problem), drawn_communities(problem)
    traces = [*_land(canvas, 0.0), _communities(canvas, shown, BLUE), *_other_points(canvas, 0.0)]
    return canvas.figure(traces, height, legend="top")


def plan_map(
    problem: Problem, plan: Plan, *, streets: bool = False, pinned: int = 0, height: int = 475
) -> go.Figure:
    """The allowed land, the sites, who is served by which, and what holds each site in place."""
    canvas, shown = Canvas(problem, streets and problem.frame is not None), drawn_communities(problem)
    facilities = np.vstack([problem.existing.flat, plan.flat])
    service = service_of(problem, plan.placed)
    site, distance = service.main_facility, service.mean_trip
    areas = (
        problem.travel.service_areas(
            problem, all_facilities(problem, plan.placed), drawing.whole_region(problem)
        )
        or []
    )
    traces = _land(canvas, plan.D)
    traces.append(canvas.area(areas, name="Service areas", line={"color": tint(GREY, 0.9), "width": 1.2}))
    if len(shown) <= MOST_IN_SVG:
        line = {"color": tint(GREY, 0.35), "width": 0.6}
        traces.append(canvas.spokes(facilities, site, problem.demand.flat, name="Trips", line=line))
    colours = _area_colours(areas)[site[shown]]
    for k, colour in enumerate(SERVED):
        if (colours == k).any():
            traces.append(
                _communities(canvas, shown[colours == k], colour, distance)
                | {"showlegend": k == int(colours.min())}
            )
    traces += [*_other_points(canvas, plan.D), *_holders(canvas, plan), *_sites(canvas, plan)]
    if pinned:
        ring = {"symbol": "square-open", "size": 24, "color": VERMILION, "line": {"width": 2.5}}
        traces.append(canvas.points(plan.flat[:pinned], name="Pinned", marker=ring))
    return canvas.figure(traces, height)


def change_map(problem: Problem, plan: Plan, nearer: Floats, height: int = 380) -> go.Figure:
    """A plan beside another. Orange communities are `nearer` to a site under this one."""
    canvas, shown = Canvas(problem), drawn_communities(problem)
    traces = _land(canvas, plan.D)
    for group, colour in ((shown[nearer[shown] <= 0], BLUE), (shown[nearer[shown] > 0], ORANGE)):
        traces.append(_communities(canvas, group, colour))
    traces += [*_other_points(canvas, plan.D), *_sites(canvas, plan)]
    return canvas.figure(traces, height, legend=None)


def drawn_communities(problem: Problem) -> Ints:
    """All communities or, of very many, a sample that favours the heavy ones."""
    if len(problem.demand) <= MOST_DRAWN:
        return np.arange(len(problem.demand))
    luck = np.random.default_rng(0).exponential(size=len(problem.demand))
    return np.sort(np.argpartition(-problem.weights / luck, MOST_DRAWN)[:MOST_DRAWN])


def _land(canvas: Canvas, D: float) -> list[Trace]:
    problem = canvas.problem
    view, edge = drawing.land_view(problem, D), {"color": GREY, "width": 1}
    traces = []
    if D > 0:
        forbidden = drawing.simplified(problem, problem.region).difference(view.allowed)
        traces.append(canvas.area(forbidden, tint(GREY, 0.52), name="Too close", line={"width": 0}))
    traces.append(canvas.area(view.allowed, tint(GREEN, 0.24), name="Allowed land", line={"width": 0}))
    if not problem.excluded.is_empty:
        excluded = drawing.simplified(problem, problem.excluded)
        traces.append(canvas.area(excluded, tint("#1E88D2", 0.5), name="Excluded", line={"width": 0}))
    traces.append(canvas.area(drawing.whole_region(problem), line=edge, showlegend=False))
    if len(view.specks):
        marker = {"symbol": "diamond", "size": 5, "color": GREEN}
        traces.append(canvas.points(view.specks, name="Tiny allowed pocket", marker=marker))
    return traces


def _communities(canvas: Canvas, which: Ints, colour: str, distance: Floats | None = None) -> Trace:
    problem = canvas.problem
    weights = problem.weights[which]
    least = 5 if len(problem.demand) <= 300 else 3.5 if len(problem.demand) <= MOST_IN_SVG else 2.5
    sizes = np.maximum(
        least, 22 * np.sqrt(weights / max(problem.weights.max(), 30 * problem.weights.mean())) * least / 5
    )
    unit = quantities.weight_unit(problem)
    labels = [
        literal(problem.demand.given.name(i))
        + ("" if unit == "communities" else f"<br>{problem.weights[i]:,.10g} {unit}")
        + (
            ""
            if distance is None
            else f"<br>{distance[i]:,.4g} {quantities.distance_unit(problem)} to its site"
        )
        for i in which.tolist()
    ]
    size = float(sizes[0]) if len(set(sizes)) == 1 else sizes.astype(np.float32)  # one size draws faster
    marker = {"size": size, "color": colour, "opacity": 0.85, "line": {"width": 0}}
    named = {"name": "Communities", "legendgroup": "communities"}
    return canvas.points(
        problem.demand.flat[which], marker=marker, hovertext=np.array(labels, dtype=object), **named
    )


def _other_points(canvas: Canvas, D: float) -> list[Trace]:
    """Protected points that are not simply the communities, and existing facilities."""
    problem, traces = canvas.problem, []
    if problem.protected is not problem.demand and len(problem.protected):
        every = range(0, len(problem.protected), len(problem.protected) // MOST_IN_SVG + 1)
        names = [literal(problem.protected.given.name(i)) for i in every]
        marker = {"symbol": "cross", "size": 9 if len(every) <= 200 else 5, "color": VERMILION}
        traces.append(
            canvas.points(problem.protected.flat[every], name="Protected", marker=marker, hovertext=names)
        )
    close = too_close(problem, D)
    for group, name, colour in ((~close, "Existing", "#666666"), (close, "Existing, too close", VERMILION)):
        if group.any():
            names = [
                f"E{k + 1}: {literal(problem.existing.given.name(k))}" for k in np.flatnonzero(group).tolist()
            ]
            square = {"symbol": "square", "size": 13, "color": colour, "line": WHITE_RIM}
            traces.append(
                canvas.points(problem.existing.flat[group], name=name, marker=square, hovertext=names)
            )
    return traces


def _holders(canvas: Canvas, plan: Plan) -> list[Trace]:
    pairs = [(s, i) for s, held in enumerate(drawing.holding_points(canvas.problem, plan)) for i in held]
    if not pairs:
        return []
    sites, points = np.array(pairs).T
    line = {"color": VERMILION, "width": 2}
    return [
        canvas.spokes(
            plan.flat, sites, canvas.problem.protected.flat[points], name="Holds a site back", line=line
        )
    ]


def _sites(canvas: Canvas, plan: Plan) -> list[Trace]:
    problem = canvas.problem
    rows = site_rows(problem, plan)[: plan.p]
    hover = [
        f"<b>Site {row.site}</b><br>serves {wording.about(row.load)} {quantities.weight_unit(problem)}"
        + (
            f"<br>{quantities.setback(problem, row.clearance)} from {literal(row.nearest_protected)}"
            if len(problem.protected)
            else ""
        )
        for row in rows.itertuples()
    ]
    marker = {"size": 16 if plan.p <= 40 else 8, "color": SITE, "line": WHITE_RIM}
    numbers = {"text": list(rows["site"]), "textfont": {"color": "white", "size": 10}} if plan.p <= 40 else {}
    sites = canvas.points(plan.flat, name="New sites", marker=marker, hovertext=hover, **numbers)
    halo = canvas.points(plan.flat, marker={"size": 20, "color": "white"}, showlegend=False)
    return [halo, sites] if canvas.streets else [sites]


def _area_colours(areas: list[Geometry]) -> Ints:
    """A colour for each service area that its neighbours do not have, as far as the palette allows."""
    touching = shapely.STRtree(areas).query(areas)
    colours = np.full(len(areas), -1)
    for k in range(len(areas)):
        taken = colours[touching[1][touching[0] == k]]
        colours[k] = np.bincount(taken[taken >= 0], minlength=len(SERVED)).argmin()
    return colours
