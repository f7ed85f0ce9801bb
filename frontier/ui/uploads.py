"""Take a visitor's files into the study. A file that cannot be used leaves the study as it was."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from frontier.model import wording
from frontier.model.errors import InputError
from frontier.model.layers import Areas
from frontier.model.units import METRES
from frontier.reading import (
    LAYER_MARK,
    POINT_SUFFIXES,
    Choices,
    Preview,
    Source,
    area_layers,
    group_uploads,
    preview,
    read_areas,
    read_points,
)
from frontier.study.examples.catalogue import example, without_example_region
from frontier.study.saving import SUFFIX, read_study
from frontier.study.scenario import Scenario
from frontier.ui import messages
from frontier.ui.session import bench

ROLES = {"communities": "communities", "protect": "protected points", "existing": "existing facilities"}


@dataclass(frozen=True)
class Upload:
    """A file of points and the choices made for it. It is kept even if it cannot be read yet."""

    source: Source
    choices: Choices
    preview: Preview


def forget_uploads() -> None:
    """Drop the files and errors that belong to another study."""
    st.session_state.uploads, st.session_state.data_error = {}, None


def upload_of(role: str) -> Upload | None:
    """The file last given for a role."""
    uploads: dict[str, Upload] = st.session_state.setdefault("uploads", {})
    return uploads.get(role)


def study_form() -> None:
    """Open a saved study. One that cannot be read leaves the open one as it was."""
    key = f"study-{st.session_state.get('uploaded', 0)}"

    def changed() -> None:
        if file := st.session_state.get(key):
            st.session_state.uploaded = st.session_state.get("uploaded", 0) + 1
            try:
                study = read_study(file.getvalue())
            except InputError as error:
                st.session_state.study_error = f"{error} The open study is unchanged."
                return
            forget_uploads()
            bench().open(replace(study, settings=replace(study.settings, cache=bench().study.settings.cache)))
            st.session_state.study_error, st.session_state.toast = None, f"Opened {file.name}."

    st.file_uploader("It replaces the study that is open now.", [SUFFIX], key=key, on_change=changed)
    if refusal := st.session_state.get("study_error"):
        messages.error(refusal)


def uploader(
    label: str,
    role: str,
    suffixes: tuple[str, ...],
    take: Callable[[list[Source]], None],
    meaning: str,
) -> None:
    """An uploader that hands its files over and empties itself, as it would forget them with the page."""
    key = f"upload-{role}-{st.session_state.get('uploaded', 0)}"

    def changed() -> None:
        if files := [(file.name, file.getvalue()) for file in st.session_state.get(key) or ()]:
            st.session_state.uploaded = st.session_state.get("uploaded", 0) + 1
            attempt(lambda: take(group_uploads(files)))

    formats = "CSV, Excel, GeoJSON, GeoPackage or" if suffixes is POINT_SUFFIXES else "GeoJSON, GeoPackage or"
    meaning = f"{meaning} {formats} a shapefile: zipped, or all its parts at once."
    st.file_uploader(
        label, list(suffixes), accept_multiple_files=True, key=key, on_change=changed, help=meaning
    )


def attempt(action: Callable[[], None]) -> None:
    """Make a change. If it cannot be made, say why and leave the study as it was."""
    st.session_state.alone = None
    try:
        with st.spinner("Reading and checking…"):
            action()
        st.session_state.data_error = None
    except InputError as error:
        st.session_state.data_error = str(error)


def refusal() -> None:
    """Why the last change was not made and, if only the old land stood in its way, an offer to drop that."""
    if cause := st.session_state.get("data_error"):
        messages.error(f"{cause} The map below still shows the study as it was.")
        if alone := st.session_state.get("alone"):
            label = "Remove the old land and facilities, and use this file"
            st.button(label, on_click=attempt, args=(partial(_use_alone, alone),))


def change(**changes: Any) -> None:
    """Change fields of the scenario."""
    _use(replace(bench().study.scenario, **changes))


def change_units(units: str) -> None:
    """Change the unit of distance."""
    scenario = bench().study.scenario
    change(units=units, close_within=scenario.close_within * METRES[scenario.units] / METRES[units])


def take_example(name: str | None) -> None:
    """Replace the data and the land with an example."""
    if name:
        forget_uploads()
        _use(example(name))


def take_points(role: str, sources: list[Source]) -> None:
    """Read a new file of points."""
    if len(sources) > 1:
        raise InputError(f"Give one file of {ROLES[role]}, not {len(sources)}.")
    _read(role, sources[0], Choices())


def reread(role: str, choices: Choices) -> None:
    """Read a role's file again with other choices."""
    if upload := upload_of(role):
        attempt(partial(_read, role, upload.source, choices))


def _read(role: str, source: Source, choices: Choices) -> None:
    uploads = st.session_state.setdefault("uploads", {})
    uploads[role] = Upload(source, choices, preview(source, choices))
    points = read_points(source, choices, weighted=role == "communities")
    if role != "communities":
        change(**{role: points})
        return
    scenario = bench().study.scenario
    try:
        _use(replace(without_example_region(scenario), title=source.name, communities=points))
    except InputError:
        alone = Scenario(source.name, points, units=scenario.units)
        alone.problem()  # if the file itself is at fault, this says so
        st.session_state.alone = alone
        raise


def _use(scenario: Scenario) -> None:
    before = set(bench().study.kept)
    bench().use(scenario)
    if gone := sorted(before - set(bench().study.kept)):
        st.session_state.toast = (
            f"These kept plans lie elsewhere, so they were dropped: {wording.listed(gone)}."
        )


def _use_alone(scenario: Scenario) -> None:
    st.session_state.uploads = {"communities": upload_of("communities")}
    _use(scenario)


def take_boundary(sources: list[Source]) -> None:
    """Replace the region."""
    if len(sources) > 1:
        raise InputError(f"Give one boundary file, not {len(sources)}.")
    change(boundary=_read_areas(sources[0]), box=None)


def take_exclusions(sources: list[Source]) -> None:
    """Add layers of excluded land."""
    change(exclude=(*bench().study.scenario.exclude, *map(_read_areas, sources)))


def other_layers(areas: Areas) -> tuple[str, ...]:
    """The layers of the uploaded file that these polygons came from, if it has several."""
    names: tuple[str, ...] = st.session_state.get("layered", {}).get(
        areas.label.partition(LAYER_MARK)[0], (None, ())
    )[1]
    return names


def take_layer(old: Areas, layer: str) -> None:
    """Replace a boundary or an exclusion with another layer of its file."""
    new = read_areas(st.session_state.layered[old.label.partition(LAYER_MARK)[0]][0], sheet=layer)
    scenario = bench().study.scenario
    exclude = tuple(new if areas is old else areas for areas in scenario.exclude)
    change(boundary=new if scenario.boundary is old else scenario.boundary, exclude=exclude)


def _read_areas(source: Source) -> Areas:
    areas = read_areas(source)
    if LAYER_MARK in areas.label:
        st.session_state.setdefault("layered", {})[source.name] = source, area_layers(source)
    return areas
