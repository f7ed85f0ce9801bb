"""A map on which a planner places, moves and pins sites."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from frontier.judge.faults import site_faults
from frontier.model.arrays import Floats
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output.figures.maps import Map, data_map, plan_map
from frontier.output.figures.sites import plain_marker


def editable_map(
    problem: Problem,
    D: float,
    sites: Floats,
    plan: Plan | None,
    *,
    names: Sequence[str],
    actions: Sequence[str],
    pinned: Collection[int] = (),
) -> Map:
    """Sites in ground coordinates, each with a name and an action. `plan` is theirs, once there is one.

    Those that break a rule at the setback D are marked.
    """
    if plan:
        figure = plan_map(problem, replace(plan, D=D), height=None)
    else:
        bare = [plain_marker(problem, k, at) for k, at in enumerate(problem.project(sites))]
        figure = replace(data_map(problem, D, height=None), sites=bare)
    any_broken = site_faults(problem, sites, D)
    markers = []
    for k, marker in enumerate(figure.sites):
        broken = ["broken"] if any_broken and site_faults(problem, sites[[k]], D) else []
        marks = (*marker.marks, *broken, *(["pinned"] if k in pinned else []))
        title = f"{marker.title}: {names[k]}" if names[k] else marker.title
        markers.append(replace(marker, title=title, marks=marks, actions=(actions[k],)))
    return replace(figure, sites=markers, editable=True)
