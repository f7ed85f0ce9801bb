"""The choices that a file of points can need: sheet, columns and coordinate system."""

from dataclasses import replace
from functools import partial

import streamlit as st

from frontier.reading import (
    Choices,
)
from frontier.ui import messages
from frontier.ui.session import bench, bound, bound_list
from frontier.ui.uploads import Upload, reread, upload_of

NONE = "(none)"


def columns_form(role: str) -> None:
    upload = upload_of(role)
    if upload is None:
        return
    seen, guess = upload.preview, upload.preview.guess
    width = 145 if max(map(len, seen.columns), default=0) <= 12 else 460

    def pick(label: str, field: str, meaning: str, optional: bool = False) -> None:
        def store(column: str | None) -> None:
            pair = {"lon": "lat", "lat": "lon", "x": "y", "y": "x"}.get(field)
            changes = {field: "" if column == NONE else column} | (
                {pair: getattr(guess, pair)} if pair else {}
            )
            reread(role, replace(upload.choices, **changes))

        value = getattr(guess, field) or (NONE if optional else None)
        options = [*([NONE] if optional else []), *seen.columns]
        st.selectbox(label, help=meaning, width=width, **bound_list(f"{role}-{field}", options, value, store))

    with st.container(horizontal=True, gap="xsmall"):
        if len(seen.sheets) > 1:
            sheet = bound_list(
                f"{role}-sheet", seen.sheets, guess.sheet, lambda sheet: reread(role, Choices(sheet=sheet))
            )
            st.selectbox("Sheet or layer", width=145, **sheet)
        kind = (
            "lon"
            if guess.lon or guess.lat
            else "x"
            if guess.x or guess.y or not seen.has_geometry
            else "shapes"
        )
        kinds = {"lon": "Degrees", "x": "x and y"} | ({"shapes": "Its shapes"} if seen.has_geometry else {})
        switch = bound_list(f"{role}-kind", kinds, kind, partial(_switch_coordinates, role, upload))
        st.selectbox("Coordinates", format_func=kinds.__getitem__, width=145, **switch)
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
                lambda crs: reread(role, replace(upload.choices, crs=crs.strip() or None)),
            )
            st.text_input(
                "Coordinate system",
                placeholder="as the file says",
                help="What x and y are if the file does not say, such as EPSG:26916.",
                width=145,
                **system,
            )
        pick("Name", "name", "What to call each point.", optional=True)
        if upload.choices.decimal or any("(--decimal)" in notice for notice in bench().study.problem.notices):
            marks = {"": "As guessed", ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
            mark = bound_list(
                f"{role}-decimal",
                marks,
                upload.choices.decimal or "",
                lambda mark: reread(role, replace(upload.choices, decimal=mark or None)),
            )
            st.selectbox("Decimal mark", format_func=marks.__getitem__, width=145, **mark)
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

    st.caption(messages.literal(f"The first rows of {upload.source.name}"))
    st.dataframe(seen.head, hide_index=True, height=220)


def _switch_coordinates(role: str, upload: Upload, kind: str) -> None:
    """Use the file's other pair of columns if it has one, and else read the same pair the other way."""
    choices = replace(upload.choices, x=None, y=None, lon=None, lat=None, crs=None)
    if kind != "shapes":
        guess = upload.preview.guess
        pair = upload.preview.pairs.get(kind) or (guess.x or guess.lon, guess.y or guess.lat)
        columns = pair if all(pair) else upload.preview.columns[:2]
        choices = replace(
            choices, **dict(zip(("lon", "lat") if kind == "lon" else ("x", "y"), columns, strict=False))
        )
    reread(role, choices)
