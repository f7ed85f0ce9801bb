"""Points, lines and polygons in any mix, from any supported file."""

from dataclasses import replace
from typing import TypeVar

import numpy as np
import shapely

from frontier.model.errors import InputError
from frontier.model.layers import Shapes
from frontier.model.wording import counted
from frontier.reading.cells import other_columns
from frontier.reading.choices import Choices, Role
from frontier.reading.columns import capacity_column, id_column, name_column
from frontier.reading.curves import on_the_safe_side
from frontier.reading.doubts import row_doubts, unused_choices
from frontier.reading.locating import located
from frontier.reading.opening import Opened, for_one_layer, open_layer, speaking_of
from frontier.reading.pairs import chooses_coordinates
from frontier.reading.points import points_in
from frontier.reading.roads import as_roads, road_columns
from frontier.reading.source import Source
from frontier.reading.values import read_capacities, read_names

Kind = TypeVar("Kind", bound=Shapes)


def vector_shapes(source: Source, choices: Choices, role: Role) -> Shapes:
    """The shapes of a GIS layer or an extract, or the points of a table."""
    with speaking_of(role):
        opened = open_layer(source, choices, role)
        if opened.sheet.shapes is not None and not chooses_coordinates(choices):
            shapes = shapes_in(opened, choices, role, Shapes)
            return as_roads(shapes, opened.sheet, choices)
        points = points_in(opened, choices, role)
    return Shapes(
        tuple(shapely.points(points.xy)),
        points.crs,
        opened.title,
        points.notices,
        warnings=points.warnings,
        names=points.names,
        capacities=points.capacities,
        columns=points.columns,
    )


def shapes_in(opened: Opened, choices: Choices, role: Role, kind: type[Kind]) -> Kind:
    """The shapes of a sheet that has some. Only a layer of an extract may be empty."""
    sheet = opened.sheet
    empty = shapely.is_missing(sheet.shapes) | shapely.is_empty(sheet.shapes)
    if empty.all() and sheet.theme is None:
        raise InputError(f"{sheet.label} has no {sheet.row_word} with a shape.")
    if empty.any():
        count = counted(int(empty.sum()), sheet.row_word)
        sheet = sheet.subset(~empty).noted(
            f"{sheet.label}: left out {count} with no shape ({sheet.rows(empty)})."
        )
    sheet = located(replace(sheet, shapes=on_the_safe_side(sheet, role)), choices)
    assert sheet.shapes is not None
    rows = np.arange(len(sheet.shapes))
    capacity = capacity_column(sheet, choices, role)
    name = name_column(
        sheet, choices, (*sheet.spent, *filter(None, [capacity]), *road_columns(sheet, choices).values())
    )
    is_unnamed = name is None and choices.name is None and role == "candidates" and sheet.theme is None
    called = id_column(sheet, sheet.spent) if is_unnamed else name
    capacities, remarks = read_capacities(sheet, capacity, np.ones(len(rows), dtype=bool))
    return kind(
        tuple(sheet.shapes),
        sheet.crs,
        opened.title,
        tuple(map(for_one_layer, [*sheet.notices, *remarks, *unused_choices(sheet, choices, role)])),
        warnings=tuple(
            map(for_one_layer, [*sheet.warnings, *row_doubts(opened.label, sheet, choices, role, name)])
        ),
        names=tuple(read_names(sheet, called, rows)) if called else None,
        capacities=capacities,
        columns=other_columns(sheet, [name, capacity], rows),
        theme=sheet.theme,
        credit=sheet.credit,
    )
