"""The Data page's controls: uploads, choices of columns, and land."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from frontier.files.examples import EXAMPLES, example
from frontier.files.reading import (
    AREA_SUFFIXES,
    POINT_SUFFIXES,
    Choices,
    Preview,
    Source,
    group_uploads,
    preview,
    read_areas,
    read_points,
)
from frontier.files.scenario import Scenario
from frontier.files.study_file import SUFFIX, read_study
from frontier.model import wording
from frontier.model.errors import InputError
from frontier.model.frame import METRES
from frontier.model.layers import Points
from frontier.ui import text
from frontier.ui.session import bench, bound

NONE = "(none)"
ROLES = {"communities": "communities", "protect": "protected points", "existing": "existing facilities"}


@dataclass(frozen=True)
class Upload:
    """A file of points and the choices made for it. It is kept even if it cannot be read yet."""

    source: Source
    choices: Choices
    preview: Preview | None


def forget_uploads() -> None:
    """Drop the files and errors that belong to another study."""
    st.session_state.uploads, st.session_state.data_error = {}, None


def upload_of(role: str) -> Upload | None:
    """The file last given for a role."""
    uploads: dict[str, Upload] = st.session_state.setdefault("uploads", {})
    return uploads.get(role)


def communities_form() -> None:
    """Choose an example, or upload a file and choose its columns."""
    _uploader("Upload your communities", "communities", POINT_SUFFIXES, partial(_take_points, "communities"))
    if upload_of("communities"):
        _columns_form("communities")
    scenario = bench().study.scenario
    current = next((name for name, title in EXAMPLES.items() if title == scenario.title), None)
    with st.container(horizontal=True):
        st.selectbox(
            "Or use an example",
            list(EXAMPLES),
            index=None,
            format_func=EXAMPLES.__getitem__,
            **bound("example", current, _take_example),
        )
        if scenario.communities.crs:
            units = bound("units", scenario.units, lambda units: _attempt(partial(_change_units, units)))
            st.segmented_control(
                "Unit of distance", list(METRES), required=True, help="For setbacks and trips.", **units
            )


def land_form() -> None:
    """Where sites must be, and where they must not."""
    scenario = bench().study.scenario
    inside = "A boundary, such as a county. Without one, sites stay within the communities' outline."
    _uploader("Sites must be INSIDE", "boundary", AREA_SUFFIXES, _take_boundary, inside)
    if scenario.boundary or scenario.box:
        _layer_row(f"Inside {bench().study.problem.region_label}", "boundary", boundary=None, box=None)
    outside = "Lakes, parks or any other land where no site may lie. Add as many files as you like."
    _uploader("Sites must be OUTSIDE", "exclude", AREA_SUFFIXES, _take_exclusions, outside)
    for k, areas in enumerate(scenario.exclude):
        _layer_row(
            f"Outside {areas.label}",
            f"exclude-{k}",
            exclude=tuple(a for a in scenario.exclude if a is not areas),
        )


def protected_form() -> None:
    """Which points the setback applies to."""
    study = bench().study
    meaning = "Homes, schools, wells. They replace the communities as the points that the setback applies to."
    _uploader("Protected points", "protect", POINT_SUFFIXES, partial(_take_points, "protect"), meaning)
    if upload_of("protect"):
        _columns_form("protect")
    applies = f"The setback applies to {wording.count(len(study.problem.protected), 'point')}"
    if study.scenario.protect is None:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.text(
                f"{applies}: {'every community' if study.scenario.communities.protected is None else 'those marked yes'}."
            )
            st.button("Protect none", on_click=_attempt, args=(partial(_change, protect=Points([])),))
    else:
        _layer_row(applies, "protect", protect=None)


def existing_form() -> None:
    """Facilities that already serve."""
    study = bench().study
    meaning = "They keep serving the communities nearest to them. The number of sites counts new ones only."
    _uploader("Existing facilities", "existing", POINT_SUFFIXES, partial(_take_points, "existing"), meaning)
    if upload_of("existing"):
        _columns_form("existing")
    if study.scenario.existing is not None:
        standing, total = len(study.problem.existing), len(study.scenario.existing)
        _layer_row(f"{standing} of {total} are open", "existing", existing=None, close_within=0.0)
        st.number_input(
            f"Close those nearer than this to a protected point ({study.problem.units or 'map units'})",
            min_value=0.0,
            format="%.10g",
            **bound(
                "close", study.scenario.close_within, lambda D: _attempt(partial(_change, close_within=D))
            ),
        )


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
        text.error(refusal)


def _uploader(
    label: str,
    role: str,
    suffixes: tuple[str, ...],
    take: Callable[[list[Source]], None],
    meaning: str | None = None,
) -> None:
    """An uploader that hands its files over and empties itself, as it would forget them with the page."""
    key = f"upload-{role}-{st.session_state.get('uploaded', 0)}"

    def changed() -> None:
        if files := [(file.name, file.getvalue()) for file in st.session_state.get(key) or ()]:
            st.session_state.uploaded = st.session_state.get("uploaded", 0) + 1
            _attempt(lambda: take(group_uploads(files)))

    formats = "CSV, Excel, GeoJSON, GeoPackage or" if suffixes is POINT_SUFFIXES else "GeoJSON, GeoPackage or"
    meaning = f"{meaning or 'A row for each place, with coordinates and perhaps a population and a name.'} {formats} a shapefile: zipped, or all its parts at once."
    st.file_uploader(
        label, list(suffixes), accept_multiple_files=True, key=key, on_change=changed, help=meaning
    )


def _layer_row(label: str, role: str, **removal: Any) -> None:
    def remove() -> None:
        st.session_state.setdefault("uploads", {}).pop(role, None)
        _attempt(partial(_change, **removal))

    with st.container(horizontal=True, vertical_alignment="center"):
        st.text(label, width="stretch")
        st.button("Remove", key=f"remove-{role}", icon=":material/close:", type="tertiary", on_click=remove)


def _columns_form(role: str) -> None:
    upload = upload_of(role)
    if upload is None or upload.preview is None:
        return
    seen, guess = upload.preview, upload.preview.guess

    def pick(label: str, field: str, meaning: str, optional: bool = False) -> None:
        def store(column: str | None) -> None:
            pair = {"lon": "lat", "lat": "lon", "x": "y", "y": "x"}.get(field)
            changes = {field: "" if column == NONE else column} | (
                {pair: getattr(guess, pair)} if pair else {}
            )
            _reread(role, replace(upload.choices, **changes))

        value = getattr(guess, field) or (NONE if optional else None)
        options = [*([NONE] if optional else []), *seen.columns]
        st.selectbox(
            label,
            options,
            index=None,
            help=meaning,
            width=150,
            **bound(f"{role}-{field}", value if value in options else None, store),
        )

    with st.container(horizontal=True):
        if len(seen.sheets) > 1:
            sheet = bound(f"{role}-sheet", guess.sheet, lambda sheet: _reread(role, Choices(sheet=sheet)))
            st.selectbox("Sheet or layer", seen.sheets, index=None, width=150, **sheet)
        kind = (
            "lon"
            if guess.lon or guess.lat
            else "x"
            if guess.x or guess.y or not seen.has_geometry
            else "shapes"
        )
        kinds = {"lon": "Degrees", "x": "x and y"} | ({"shapes": "Its shapes"} if seen.has_geometry else {})
        switch = bound(f"{role}-kind", kind, partial(_switch_coordinates, role, upload))
        st.selectbox("Coordinates", list(kinds), format_func=kinds.__getitem__, width=150, **switch)
        if kind == "lon":
            pick("Longitude", "lon", "Degrees east.")
            pick("Latitude", "lat", "Degrees north.")
        if kind == "x":
            pick("x", "x", "Easting.")
            pick("y", "y", "Northing.")
        if kind != "lon":
            system = bound(
                f"{role}-crs",
                upload.choices.crs or "",
                lambda crs: _reread(role, replace(upload.choices, crs=crs.strip() or None)),
            )
            st.text_input(
                "Coordinate system",
                placeholder="EPSG:26916",
                help="What x and y are, if the file does not say.",
                width=150,
                **system,
            )
        pick("Name", "name", "What to call each point.", optional=True)
        if role == "communities":
            pick(
                "Weight",
                "weight",
                "Population, tonnes of waste or any other measure of demand.",
                optional=True,
            )
            pick(
                "Protected (yes/no)",
                "protect_column",
                "Limits the setback to the rows marked yes.",
                optional=True,
            )


def _switch_coordinates(role: str, upload: Upload, kind: str) -> None:
    """Use the file's other pair of columns if it has one, and else read the same pair the other way."""
    choices = replace(upload.choices, x=None, y=None, lon=None, lat=None, crs=None)
    if kind != "shapes" and upload.preview:
        guess = upload.preview.guess
        pair = upload.preview.pairs.get(kind) or (guess.x or guess.lon, guess.y or guess.lat)
        pair = pair if all(pair) else upload.preview.columns[:2]
        choices = replace(
            choices, **dict(zip(("lon", "lat") if kind == "lon" else ("x", "y"), pair, strict=False))
        )
    _reread(role, choices)


def _attempt(action: Callable[[], None]) -> None:
    """Make a change. If it cannot be made, say why and leave the study as it was."""
    try:
        with st.spinner("Reading and checking…"):
            action()
        st.session_state.data_error = None
    except InputError as error:
        st.session_state.data_error = str(error)


def _change(**changes: Any) -> None:
    bench().use(replace(bench().study.scenario, **changes))


def _change_units(units: str) -> None:
    scenario = bench().study.scenario
    _change(units=units, close_within=scenario.close_within * METRES[scenario.units] / METRES[units])


def _take_example(name: str | None) -> None:
    if name:
        forget_uploads()
        bench().use(example(name))


def _take_points(role: str, sources: list[Source]) -> None:
    if len(sources) > 1:
        raise InputError(f"Give one file of {ROLES[role]}, not {len(sources)}.")
    _read(role, sources[0], Choices())


def _reread(role: str, choices: Choices) -> None:
    if upload := upload_of(role):
        _attempt(partial(_read, role, upload.source, choices))


def _read(role: str, source: Source, choices: Choices) -> None:
    uploads = st.session_state.setdefault("uploads", {})
    uploads[role] = Upload(source, choices, preview(source, choices))
    points = read_points(source, choices, weighted=role == "communities")
    scenario = bench().study.scenario
    if role != "communities":
        _change(**{role: points})
    elif scenario.title in EXAMPLES.values():  # an example's land is no part of the planner's own study
        bench().use(Scenario(source.name, points, units=scenario.units))
        uploads.pop("protect", None), uploads.pop("existing", None)
    else:
        try:
            _change(title=source.name, communities=points)
        except InputError as error:
            Scenario(source.name, points).problem()
            raise InputError(
                f"{error} If the land and facilities belong to the previous file, remove them first."
            ) from error


def _take_boundary(sources: list[Source]) -> None:
    if len(sources) > 1:
        raise InputError(f"Give one boundary file, not {len(sources)}.")
    _change(boundary=read_areas(sources[0]), box=None)


def _take_exclusions(sources: list[Source]) -> None:
    _change(exclude=(*bench().study.scenario.exclude, *map(read_areas, sources)))
