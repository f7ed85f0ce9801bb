"""Sites that a planner clicks, types, pastes or uploads. The brief keeps them as text, under their role."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Literal

import numpy as np
import streamlit as st

from frontier.earth.systems import layer_system, to_degrees
from frontier.judge.faults import ground_sites
from frontier.model.arrays import Floats
from frontier.model.checks import site_count
from frontier.model.errors import InputError
from frontier.model.problem import Problem
from frontier.output.coordinates import coordinates_of
from frontier.reading import Source, read_points
from frontier.study.study import Study
from frontier.study.typed_sites import (
    TypedSite,
    has_headings,
    looks_swapped,
    parse_sites,
    sites_text,
    swapped,
    with_lines_added,
)
from frontier.study.workbench import OVERTAKEN
from frontier.ui import messages, uploads
from frontier.ui.map_view import Edit
from frontier.ui.session import bench, bound, pressed

Role = Literal["own", "pins"]
SNAP_PIXELS = 12


def entered(study: Study, role: Role) -> tuple[list[TypedSite], Floats, str]:
    """A role's sites, as typed and on the ground, or else why its text cannot be read."""
    problem = study.problem
    try:
        sites = _typed(study, role)
        if not sites:
            return [], np.empty((0, 2)), ""
        site_count(len(sites))
        return (
            sites,
            ground_sites(problem, coordinates_of(problem).unproject(np.array([site[1:] for site in sites]))),
            "",
        )
    except InputError as error:
        return [], np.empty((0, 2)), str(error)


def revise(role: Role, change: Callable[[list[TypedSite]], Sequence[TypedSite]]) -> None:
    """Change a role's sites as they are now, which another tab may have added to."""

    def edit(now: Study) -> Study:
        try:
            sites = _typed(now, role)
        except InputError as error:  # a click must not wipe out text that has a slip in it
            raise InputError(f"Mend the typed sites first. {error}") from error
        return _with_text(now, role, sites_text(change(sites)))

    bench().edit(edit)


def store(role: Role, sites: Sequence[TypedSite]) -> None:
    """Replace a role's sites."""
    bench().edit(lambda now: _with_text(now, role, sites_text(sites)))


def exactly(problem: Problem, lonlat: Floats, names: Sequence[str] = ()) -> list[TypedSite]:
    """Sites at these ground coordinates, with every digit."""
    names = names or [""] * len(lonlat)
    return [
        TypedSite(name, x, y)
        for name, (x, y) in zip(names, coordinates_of(problem).of(lonlat).tolist(), strict=True)
    ]


def clicked(problem: Problem, at: Floats, pixel: float, name: str = "") -> TypedSite:
    """The site at a click, or the candidate that the click was meant for."""
    if problem.candidates:
        places = problem.candidates.places
        apart = np.hypot(*(places.projected - at).T)
        if apart.min() <= SNAP_PIXELS * pixel:
            k = int(apart.argmin())
            return exactly(problem, places.lonlat[[k]], [places.given.name(k)])[0]
    here, beside = coordinates_of(problem).of(problem.unproject(np.array([at, at + pixel])))
    decimals = 1 - int(np.floor(np.log10(np.abs(beside - here).max() or 1e-9)))
    return TypedSite(name, *(round(value, decimals) for value in here.tolist()))


def edited(
    problem: Problem, sites: Sequence[TypedSite], old: TypedSite | None, edit: Edit
) -> list[TypedSite]:
    """The sites with the `old` one moved or removed, or with a new one if there is none."""
    if old is not None and old not in sites:
        raise InputError(OVERTAKEN)
    k = len(sites) if old is None else sites.index(old)
    moved = [] if edit.at is None else [clicked(problem, edit.at, edit.pixel, old.name if old else "")]
    return [*sites[:k], *moved, *sites[k + 1 :]]


def sites_form(study: Study, role: Role, refusal: str) -> None:
    """The text of the sites, and an uploader that replaces it."""
    coordinates, drawn = coordinates_of(study.problem), getattr(study.brief, role)
    order = "longitude, latitude" if coordinates.is_degrees else "x, y"

    def take(sources: list[Source]) -> None:
        store(role, _read(study.problem, sources[0]))

    def type_in(typed: str) -> None:
        bench().edit(
            lambda now: _with_text(now, role, with_lines_added(typed, drawn, getattr(now.brief, role)))
        )

    sites: list[TypedSite] = []
    with suppress(InputError):
        sites = _typed(study, role)
    if looks_swapped(sites, coordinates.of(study.problem.demand.lonlat)):
        messages.warnings(
            [f"These sites lie far away, and fit with their two numbers swapped: give {order}."]
        )
        st.button("Swap them", **pressed(f"swap-{role}", lambda: revise(role, swapped)))
    with st.expander("Type, paste or upload", key=f"typing-{role}", on_change="rerun"):
        st.text_area(
            f"One site to a line: name, {order}",
            help="Names may be left out. Columns from a spreadsheet work too, with or without headings.",
            **bound(f"sites-{role}", drawn, type_in),
        )
        uploads.uploader("A file of sites", f"sites-{role}", take, uploads.FORMATS)
    if refusal:
        messages.error(refusal)


def _typed(study: Study, role: Role) -> list[TypedSite]:
    text = getattr(study.brief, role)
    if has_headings(text):
        return _read(study.problem, Source("the pasted table.csv", text.encode()))
    return parse_sites(text)


def _with_text(study: Study, role: Role, text: str) -> Study:
    return replace(
        study, brief=replace(study.brief, own=text) if role == "own" else replace(study.brief, pins=text)
    )


def _read(problem: Problem, source: Source) -> list[TypedSite]:
    points = read_points(source, role="sites")
    site_count(len(points))
    if points.warnings:
        st.session_state.toast = " ".join(points.warnings)
    system = layer_system(points, source.name, problem.demand.given)[0]
    if system == problem.demand.given.crs:
        names = points.names or [""] * len(points)
        return [TypedSite(name, x, y) for name, (x, y) in zip(names, points.xy.tolist(), strict=True)]
    return exactly(problem, to_degrees(points, str(system), source.name), points.names or ())
