"""Positions that a table packs into one column: shapes as text, both coordinates, or a grid code."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from frontier.model.arrays import Geometries
from frontier.model.errors import InputError
from frontier.model.wording import quoted
from frontier.reading import vocabulary
from frontier.reading.choices import Choices
from frontier.reading.columns import holds_numbers
from frontier.reading.crs import own_system
from frontier.reading.grid_codes import with_cell_centres
from frontier.reading.guards import check_vertices
from frontier.reading.pairs import chooses_coordinates, coordinate_pairs
from frontier.reading.positions import BOTH_COORDINATES, GEOJSON, GRID_CODE, WKB, WKT
from frontier.reading.sheet import Column, Sheet, matching

_MISSING = re.compile(vocabulary.MISSING, re.IGNORECASE)
_SOME_CELLS = 60
_SYSTEM_PREFIX = r"(?i)^SRID=(\d+);"


def unpacked(sheet: Sheet, choices: Choices, *, prefer_shapes: bool) -> Sheet:
    """The sheet with shapes or coordinate columns from a packed column, if it needs them."""
    if sheet.shapes is not None or not len(sheet.cells):
        return sheet
    pairs = [
        pair for pair in coordinate_pairs(sheet, Choices(crs=choices.crs)) if holds_numbers(sheet, pair.x)
    ]
    pair = next((pair for pair in pairs if pair.x.parts), None)
    chosen = chooses_coordinates(choices)
    samples = {column: _filled(sheet, column) for column in sheet.columns}
    outlines = [column for column, cells in samples.items() if _mostly(cells, WKT, WKB, GEOJSON)]
    sheet = replace(sheet, spent=(*sheet.spent, *outlines))
    if outlines and not chosen and (prefer_shapes or pair is None):
        return _with_shapes(sheet, outlines[0], samples[outlines[0]])
    for column, cells in samples.items():
        if not chosen and _mostly(cells, GRID_CODE):
            return with_cell_centres(sheet, column, pair, choices)
    for column, cells in samples.items():
        if pair is None and _mostly(cells, BOTH_COORDINATES):
            return _with_coordinates(sheet, column, cells, told=not chosen)
    return sheet


def _filled(sheet: Sheet, column: Column) -> list[str]:
    return [cell for cell in sheet.sample(column) if not _MISSING.fullmatch(cell)]


def _mostly(cells: list[str], *patterns: re.Pattern[str]) -> bool:
    some = cells[:: len(cells) // _SOME_CELLS + 1]
    return any(2 * sum(bool(pattern.match(cell)) for cell in some) > len(some) for pattern in patterns)


def _with_shapes(sheet: Sheet, column: Column, sample: list[str]) -> Sheet:
    text = sheet.text(column)
    given = ~matching(text, vocabulary.NO_POSITION) & np.array(~text.isin(column.parts))
    sheet.refuse(
        matching(text, r"[^(]*(?:curve|circular|surface)[^(]*\(.*|geometrycollection.*(?:curve|circular).*"),
        column,
        "has curved edges, which only a GeoPackage or a File Geodatabase can bring",
    )
    shapes = np.full(len(text), None, dtype=object)
    shapes[given], codes = _parsed(sheet.label, text[given], sample)
    sheet.refuse(given & shapely.is_missing(shapes), column, "is not a valid shape, or was cut short")
    if len(codes) > 1:
        raise InputError(f"{sheet.label}: column {quoted(column.name)} mixes coordinate systems.")
    return replace(
        sheet,
        shapes=shapely.force_2d(shapes),
        crs=own_system(f"EPSG:{codes.pop()}", sheet.label) if codes else None,
        usually_degrees=True,
        notices=(*sheet.notices, f"{sheet.label}: its shapes are those in column {quoted(column.name)}."),
    )


def _parsed(label: str, text: pd.Series, sample: list[str]) -> tuple[Geometries, set[int]]:
    """The shapes, None where a cell is none, and the EPSG codes that they name."""
    if _mostly(sample, WKB):
        check_vertices(label, int(text.str.len().sum()) // 64)
        shapes = shapely.from_wkb(np.array(text.tolist(), dtype=object), on_invalid="fix")
        return shapes, set(shapely.get_srid(shapes).tolist()) - {0, -1}
    if text.str.contains(r"(?i)(?:collection.*){20}").any():
        raise InputError(f"{label} has a shape whose collections are nested too deeply to read.")
    if _mostly(sample, GEOJSON):
        check_vertices(label, int(text.str.count(r"\[").sum()) // 2)
        return shapely.from_geojson(np.array(text.tolist(), dtype=object), on_invalid="ignore"), set()
    check_vertices(label, int(text.str.count(",").sum()))
    prefixes = text[matching(text, r"SRID=.*")].str.extract(_SYSTEM_PREFIX)[0].dropna()
    bare = np.array(text.str.replace(_SYSTEM_PREFIX, "", regex=True).tolist(), dtype=object)
    return shapely.from_wkt(bare, on_invalid="fix"), set(map(int, prefixes.unique())) - {0}


def _with_coordinates(sheet: Sheet, column: Column, sample: list[str], *, told: bool) -> Sheet:
    """Split the column in two, which then go by name like any others."""
    text = sheet.text(column)
    found = [BOTH_COORDINATES.match(cell) for cell in text.tolist()]
    unread = np.array([match is None for match in found]) & np.array(text.str.contains(r"\d[.,]\d"))
    sheet.refuse(unread, column, "is not a pair of coordinates")
    halves = [[match[half] if match else "" for match in found] for half in ("first", "second")]
    axes = _axes(column.name, halves, in_brackets=all(cell.startswith("[") for cell in sample))
    width = len(sheet.columns)
    added = [Column(width + i, f"{column.name} {i + 1}", (axis,)) for i, axis in enumerate(axes)]
    cells = sheet.cells.copy(deep=False)
    for new, half in zip(added, halves, strict=True):
        cells[new.position] = pd.Series(half, index=cells.index, dtype="str")
    notice = (
        f"{sheet.label}: {quoted(column.name)} was read as {axes[0]}, then {axes[1]}. For the other order, "
        f"choose its halves {quoted(added[0].name)} and {quoted(added[1].name)} "
        f"({'--x, --y' if 'x' in axes else '--lon, --lat'})."
    )
    return replace(
        sheet,
        columns=(*sheet.columns, *added),
        cells=cells,
        spent=(*sheet.spent, column),
        notices=(*sheet.notices, notice) if told else sheet.notices,
    )


def _axes(header: str, halves: list[list[str]], *, in_brackets: bool) -> tuple[str, str]:
    """By hemisphere letters, by size, by the header, or else latitude first, as people and web maps write."""
    usual, other = ("latitude", "longitude"), ("longitude", "latitude")
    letters = {cell.upper()[end] for cell in halves[0] if cell for end in (0, -1)}
    if letters & set("NSEW"):
        return usual if letters & set("NS") else other
    first, second = (np.nanmax(np.abs([0, *pd.to_numeric(half, errors="coerce")])) for half in halves)
    if min(first, second) > 360:
        return "x", "y"
    words = " ".join(vocabulary.words(header))
    if re.search(r"(lon|lng|\bx).*(lat|y\b)", words):
        return other
    if re.search(r"lat.*(lon|lng)", words) or second > 90:
        return usual
    return other if first > 90 or in_brackets else usual
