"""The choices that a file of points can need: sheet, columns and coordinate system."""

from dataclasses import replace
from functools import partial

import streamlit as st

from frontier.files.reading import (
    Choices,
)
from frontier.ui.session import bound
from frontier.ui.uploads import Upload, reread, upload_of

NONE = "(none)"


def columns_form(role: str) -> None:
    upload = upload_of(role)
    if upload is None:
        return
    seen, guess = upload.preview, upload.preview.guess

    def pick(label: str, field: str, meaning: str, optional: bool = False) -> None:
        def store(column: str | None) -> None:
            pair = {"lon": "lat", "lat": "lon", "x": "y", "y": "x"}.get(field)
            changes = {field: "" if column == NONE else column} | (
                {pair: getattr(guess, pair)} if pair else {}
            )
            reread(role, replace(upload.choices, **changes))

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
            sheet = bound(f"{role}-sheet", guess.sheet, lambda sheet: reread(role, Choices(sheet=sheet)))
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
                lambda crs: reread(role, replace(upload.choices, crs=crs.strip() or None)),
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
    if kind != "shapes":
        guess = upload.preview.guess
        pair = upload.preview.pairs.get(kind) or (guess.x or guess.lon, guess.y or guess.lat)
        columns = pair if all(pair) else upload.preview.columns[:2]
        choices = replace(
            choices, **dict(zip(("lon", "lat") if kind == "lon" else ("x", "y"), columns, strict=False))
        )
    reread(role, choices)
