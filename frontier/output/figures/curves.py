"""The frontier, and how far people travel."""

import weakref
from collections.abc import Mapping, Sequence

import numpy as np

from frontier.model import wording
from frontier.model.memo import memoize
from frontier.model.problem import Candidates, Problem
from frontier.model.results import Frontier, Plan
from frontier.model.settings import NO_PRICES
from frontier.output import quantities
from frontier.output.figures.style import (
    GREY,
    SERIES,
    SYMBOLS,
    VERMILION,
    Chart,
    Trace,
    figure,
    literal,
    tint,
)
from frontier.output.neighbours import residents_near, within_heading
from frontier.study.decision import Decision
from frontier.tradeoff.insights import Trips, jumps

MOST_TICKS = 500
PANEL = 0.3  # of the chart's height
BUDGET_ROOM = 0.5  # of the curves' height, which the budget's line may add above or below them


def frontier_figure(
    problem: Problem,
    frontier: Frontier,
    decision: Decision,
    *,
    relative: bool = False,
    others: Mapping[str, Plan] | None = None,
    within: float | None = None,
    height: int = 420,
) -> Chart:
    """Cost against setback for each p, with the decision's ceiling and plan, and any `others` by name.

    With `relative`, each curve is in per cent above its own start. Points carry (p, D) for clicks. With
    `within`, a panel beneath counts who lives within that distance of a site.
    """
    starts = {p: frontier.curve(p)[0].cost for p in frontier.ps}

    def height_of(p: int, cost: float) -> float:
        if not relative:
            return cost
        return 100 * (cost / starts[p] - 1) if starts.get(p, 0) > 0 else np.nan

    traces: list[Trace] = []
    for k, p in enumerate(frontier.ps):
        curve = frontier.curve(p)
        heights = {plan.D: height_of(p, plan.cost) for plan in curve}
        traces += _band(curve, heights, [height_of(p, plan.lower_bound or np.nan) for plan in curve], k)
        traces += _curve(problem, curve, heights, k, bold=p == decision.p)
    if ends := [frontier.curve(ending.p)[-1] for ending in frontier.endings if ending.p in starts]:
        traces.append(_ends([plan.D for plan in ends], [height_of(plan.p, plan.cost) for plan in ends]))
    if problem.candidates and frontier.plans:
        traces.append(_drop_outs(problem, problem.candidates, max(plan.D for plan in frontier.plans)))
    if decision.ceiling is not None and frontier.plans:
        heights_drawn = [height_of(plan.p, plan.cost) for plan in frontier.plans]
        traces += _budget_line(frontier.last_setback, height_of(decision.p, decision.ceiling), heights_drawn)
    marks = [(name, plan, "circle-open") for name, plan in (others or {}).items()]
    for name, mark, symbol in [*marks, ("Chosen plan", decision.plan, "star")]:
        if mark is not None and np.isfinite([mark.D, mark.cost]).all():
            traces.append(_mark(problem, name, mark, height_of(mark.p, mark.cost), symbol))
    setback_unit, panels = quantities.setback_unit(problem), {}
    xaxis = {"title": {"text": f"Setback ({setback_unit.name})"}, "automargin": True}
    if within:
        traces += [
            _nearby(problem, frontier.curve(p), within, k, p == decision.p) for k, p in enumerate(frontier.ps)
        ]
        title = {"text": literal(within_heading(problem, within)).replace(" within ", " within<br>")}
        panels = {"yaxis3": {"title": title, "domain": [0, PANEL], "automargin": True, "rangemode": "tozero"}}
        xaxis |= {"anchor": "y3"}
    traces = [_in_unit(trace, setback_unit.factor) for trace in traces]
    prices = frontier.plans[0].prices if frontier.plans else NO_PRICES
    noun = quantities.cost_noun(problem, prices).capitalize()
    unit = "% above as many sites with no setback" if relative else quantities.cost_unit(problem, prices)
    return figure(
        traces,
        height,
        xaxis=xaxis,
        yaxis={
            "title": {"text": literal(f"{noun} ({unit})"), "standoff": 8},
            "automargin": True,
            "domain": [PANEL + 0.05 if within else 0, 1],
        },
        **panels,
        yaxis2={"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True},
        showlegend=True,
        hoverdistance=60,
        uirevision=f"{problem.digest}{relative}{prices}",
    )


def trips_figure(problem: Problem, plans: Mapping[str, Trips], height: int = 260) -> Chart:
    """The share of the weight with each length of trip, for one plan or several."""
    unit = quantities.trip_unit(problem)
    longest = max((trips.worst for trips in plans.values() if np.isfinite(trips.worst)), default=0.0)
    edges = np.linspace(0, longest * (1 + 1e-9) or 1.0, 21)
    bars: list[Trace] = [
        {
            "type": "bar",
            "name": literal(name),
            "x": (edges[1:] + edges[:-1]) / 2,
            "y": 100
            * np.histogram(trips.distances, edges, weights=problem.weights)[0]
            / problem.total_weight,
            "marker": {"color": SERIES[k]},
            "hovertemplate": f"%{{y:.1f}}% travel about %{{x:,.3~r}} {unit}<extra></extra>",
        }
        for k, (name, trips) in enumerate(plans.items())
    ]
    xaxis = {"title": {"text": f"Trip ({unit})"}, "automargin": False}
    yaxis = {"title": {"text": f"Share of {quantities.weight_unit(problem)} (%)"}, "automargin": False}
    margin = {"l": 58, "r": 10, "t": 30, "b": 55, "autoexpand": False}
    return figure(
        bars, height, xaxis=xaxis, yaxis=yaxis, margin=margin, bargap=0.08, showlegend=len(bars) > 1
    )


def _curve(
    problem: Problem, curve: Sequence[Plan], heights: dict[float, float], k: int, bold: bool
) -> list[Trace]:
    """The line breaks at each jump, and a dotted riser spans it: no plan lies in between."""
    leaps = jumps(curve)
    before = {plan.D for plan, _ in leaps}
    stops = [stop for plan in curve for stop in ([plan, None] if plan.D in before else [plan])]
    colour, name = SERIES[k % len(SERIES)], wording.counted(curve[0].p, "site")
    line = {
        "name": name,
        "legendgroup": name,
        "x": [plan and plan.D for plan in stops],
        "y": [plan and heights[plan.D] for plan in stops],
        "customdata": [[plan.p, plan.D] if plan else [0, 0] for plan in stops],
        "hovertext": [_hover(problem, plan) if plan else "" for plan in stops],
        "hoverinfo": "text",
        "mode": "lines+markers",
        "line": {"color": colour, "width": 3 if bold else 1.5},
        "marker": {"size": 6 if bold else 5, "symbol": SYMBOLS[k % len(SYMBOLS)]},
    }
    risers = {
        "x": [D for a, b in leaps for D in (a.D, b.D, None)],
        "y": [y for a, b in leaps for y in (heights[a.D], heights[b.D], None)],
        "line": {"color": colour, "width": 1.5, "dash": "dot"},
    }
    return [line, risers | {"mode": "lines", "legendgroup": name, "showlegend": False, "hoverinfo": "skip"}]


def _nearby(problem: Problem, curve: Sequence[Plan], within: float, k: int, bold: bool) -> Trace:
    """What each setback buys."""
    return {
        "x": [plan.D for plan in curve],
        "y": [residents_near(problem, plan.placed, [within])[0] for plan in curve],
        "customdata": [[plan.p, plan.D] for plan in curve],
        "yaxis": "y3",
        "mode": "lines",
        "line": {"color": SERIES[k % len(SERIES)], "width": 3 if bold else 1.5},
        "legendgroup": wording.counted(curve[0].p, "site"),
        "showlegend": False,
        "hovertemplate": f"{literal(within_heading(problem, within))}: %{{y:,.0f}}<extra></extra>",
    }


def _band(curve: Sequence[Plan], heights: dict[float, float], floors: list[float], k: int) -> list[Trace]:
    """The band in which the best possible cost lies."""
    proved = [(plan.D, floor) for plan, floor in zip(curve, floors, strict=True) if not np.isnan(floor)]
    if not proved:
        return []
    x, y = zip(*proved, *((D, heights[D]) for D, _ in reversed(proved)), strict=True)
    style = {
        "fill": "toself",
        "fillcolor": tint(SERIES[k % len(SERIES)], 0.3),
        "line": {"width": 0.5, "color": GREY},
    }
    return [
        style
        | {
            "x": x,
            "y": y,
            "mode": "lines",
            "hoverinfo": "skip",
            "name": "Proved range",
            "showlegend": k == 0,
            "legendrank": 2000,
        }
    ]


def _in_unit(trace: Trace, factor: float) -> Trace:
    return trace | {"x": [None if D is None else D * factor for D in trace["x"]]}


def _budget_line(end: float, level: float, heights: list[float]) -> list[Trace]:
    """A budget far from the curves is left out, since it would flatten them."""
    drawn = [height for height in heights if np.isfinite(height)] or [level]
    room = BUDGET_ROOM * (max(drawn) - min(drawn))
    if not min(drawn) - room <= level <= max(drawn) + room:
        return []
    line = {"color": GREY, "dash": "dash", "width": 1.5}
    return [
        {
            "x": [0, end],
            "y": [level] * 2,
            "mode": "lines",
            "line": line,
            "name": "Budget",
            "hoverinfo": "skip",
        }
    ]


def _mark(problem: Problem, name: str, plan: Plan, height: float, symbol: str) -> Trace:
    """One plan. Only the star takes clicks, which would otherwise go to the point beside it."""
    marker = {"symbol": symbol, "size": 15, "color": VERMILION, "line": {"width": 3 * ("open" in symbol)}}
    point = {"name": literal(name), "x": [plan.D], "y": [height], "mode": "markers", "marker": marker}
    if symbol != "star":
        return point | {"hoverinfo": "skip"}
    return point | {
        "customdata": [[plan.p, plan.D]],
        "hovertext": [_hover(problem, plan)],
        "hoverinfo": "text",
    }


def _ends(Ds: list[float], heights: list[float]) -> Trace:
    marker = {"symbol": "line-ns-open", "size": 16, "color": VERMILION, "line": {"width": 3}}
    return {
        "name": "Plans end",
        "x": Ds,
        "y": heights,
        "mode": "markers",
        "marker": marker,
        "hoverinfo": "skip",
    }


def _drop_outs(problem: Problem, shortlist: Candidates, end: float) -> Trace:
    """A tick along the foot of the chart where each candidate drops out."""
    dropped = np.flatnonzero(shortlist.clearances <= end)[:MOST_TICKS].tolist()
    names = [literal(shortlist.places.given.name(k)) for k in dropped]
    setbacks = [quantities.setback(problem, shortlist.clearances[k]) for k in dropped]
    return {
        "name": "A candidate drops out",
        "x": shortlist.clearances[dropped].tolist(),
        "y": [0.015] * len(dropped),
        "yaxis": "y2",
        "mode": "markers",
        "marker": {"symbol": "triangle-up", "size": 7, "color": GREY},
        "hovertext": [
            f"{name} drops out beyond {setback}" for name, setback in zip(names, setbacks, strict=True)
        ],
        "hoverinfo": "text",
    }


def _hover(problem: Problem, plan: Plan) -> str:
    return memoize(("hover", weakref.ref(problem), weakref.ref(plan)), lambda: _figures(problem, plan))


def _figures(problem: Problem, plan: Plan) -> str:
    noun = quantities.cost_noun(problem, plan.prices).capitalize()
    lines = [
        f"<b>{wording.counted(plan.p, 'site')}, setback {quantities.setback(problem, plan.D)}</b>",
        literal(f"{noun} {quantities.cost(problem, plan.prices, plan.cost)}"),
        f"Mean trip {quantities.trip(problem, plan.total_travel / problem.total_weight)}",
        None if plan.gap is None else f"Proved gap {quantities.gap(plan.gap)}",
    ]
    return "<br>".join(filter(None, lines))
