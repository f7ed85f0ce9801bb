"""Communities, protected places or facilities from any supported file."""

from dataclasses import replace

import numpy as np

from frontier.earth.plausibility import unknown_unit
from frontier.model.arrays import Bools, Floats
from frontier.model.errors import InputError
from frontier.model.layers import Points
from frontier.model.wording import counted
from frontier.reading.cells import other_columns
from frontier.reading.choices import GUESS, Choices, Role
from frontier.reading.columns import describe_columns
from frontier.reading.crs import is_degrees
from frontier.reading.doubts import edge_doubts, repeated_doubts, row_doubts, unused_choices
from frontier.reading.guards import check_points, refusing_damage
from frontier.reading.layout import Layout, find_layout, layout_notices
from frontier.reading.mistakes import check_degrees, lone_origins, repeats, stray_points
from frontier.reading.opening import Opened, for_one_layer, open_layer, speaking_of
from frontier.reading.osm import extract_communities, is_extract
from frontier.reading.pairs import chooses_coordinates
from frontier.reading.places import Places, places_from_columns, places_from_shapes
from frontier.reading.sheet import Sheet
from frontier.reading.source import Source
from frontier.reading.values import (
    checked_weights,
    read_capacities,
    read_marks,
    read_names,
    read_weights,
    total_rows,
)

_TOLERABLE_LOSS = 0.1  # the share of the weight that rows with no coordinates may carry without a warning


def vector_points(source: Source, choices: Choices, role: Role) -> Points:
    """The points of a table, a GIS layer or an extract."""
    if is_gathered(source, choices, role):
        return _gathered(source, choices)
    with speaking_of(role):
        return points_in(open_layer(source, choices, role), choices, role)


def is_gathered(source: Source, choices: Choices, role: Role) -> bool:
    """Whether the points are those that an extract's homes are gathered into."""
    return role == "communities" and not choices.sheet and is_extract(source)


def _gathered(source: Source, choices: Choices) -> Points:
    if replace(choices, label=None) != GUESS:
        raise InputError(
            f"The communities of {source.name} are gathered from its homes, so they take no choice of "
            f"columns, rows or system. To choose, name a layer, as in {source.name}::places."
        )
    with refusing_damage(source.name):
        return extract_communities(source)


def points_in(opened: Opened, choices: Choices, role: Role) -> Points:
    """The points of an opened sheet."""
    sheet = opened.sheet
    if not len(sheet.cells):
        raise InputError(f"{sheet.label} has no {sheet.row_word}s of data.")
    layout = find_layout(sheet, choices, role)
    column = layout.weight.column
    numbers = read_weights(sheet, column)
    places = _usable_places(sheet, layout, choices, numbers.values)
    kept, owners = places.rows(sheet), places.owners
    weights, weight_notices = (
        checked_weights(opened.label, sheet, column, numbers, kept) if column else (numbers.values, [])
    )
    parts = np.bincount(owners)[owners]
    shares = weights[owners] / (parts if column else 1)
    capacities, capacity_notices = read_capacities(sheet, layout.capacity, kept)
    notices = [
        *layout_notices(sheet, layout, guessed_weight=role == "communities" and choices.weight is None),
        *sheet.notices,
        *places.notices,
        *weight_notices,
        *capacity_notices,
        *repeats(sheet, places),
        *unused_choices(sheet, choices, role),
    ]
    warnings = [
        *sheet.warnings,
        *layout.weight.warnings,
        *places.warnings,
        *stray_points(sheet, places, shares),
        *row_doubts(opened.label, sheet, choices, role, layout.name),
    ]
    if role == "protect" and layout.pair is None:
        warnings += edge_doubts(opened.label, sheet)
    if role == "communities":
        warnings += repeated_doubts(opened.label, sheet, layout, places)
        if places.crs is None and not sheet.unitless:
            warnings += unknown_unit(places.xy, sheet.label)
    else:
        notices, warnings = list(map(for_one_layer, notices)), list(map(for_one_layer, warnings))
    return Points(
        places.xy,
        shares,
        names=read_names(sheet, layout.name, owners) if layout.name else None,
        crs=places.crs,
        protected=read_marks(sheet, layout.protect, kept)[owners] if layout.protect else None,
        weight_name=column.name if column else None,
        notices=notices,
        warnings=warnings,
        capacities=None if capacities is None else capacities[owners] / parts,
        columns=other_columns(sheet, layout.used, owners),
        label=opened.title,
        credit=sheet.credit,
    )


def _usable_places(sheet: Sheet, layout: Layout, choices: Choices, weights: Floats) -> Places:
    """The places to plan with, and notices on the rows that have none."""
    totals = np.zeros(len(weights), dtype=bool)
    if layout.pair:
        totals = total_rows(sheet, layout.name, weights)
        places = places_from_columns(sheet, layout.pair, choices, totals)
    elif sheet.shapes is not None and not chooses_coordinates(choices):
        places = places_from_shapes(sheet, choices)
    else:
        raise InputError(
            f"{sheet.label} has no recognisable pair of coordinate columns, so choose them (--lon and --lat, "
            f"or --x and --y); {describe_columns(sheet)}."
        )
    if not len(places.xy):
        raise InputError(f"{sheet.label} has no {sheet.row_word} with coordinates in {layout.pair or 'it'}.")
    check_points(sheet.label, len(places.xy))
    if is_degrees(places.crs):
        check_degrees(sheet, layout.pair, places)
    unknown = lone_origins(places) & (np.nan_to_num(weights[places.owners]) == 0)
    carried = weights if layout.weight.column else None
    unplaced = ~places.rows(sheet) & ~totals
    lost = _left_out(sheet, unplaced, "with no coordinates", carried)
    is_grave = carried is not None and _is_grave_loss(weights, unplaced, places.rows(sheet))
    notices = [
        *([] if is_grave else lost),
        *_left_out(sheet, totals, "of totals", carried),
        *_left_out(sheet, places.rows(sheet, unknown), "at (0, 0), far from all others", carried),
    ]
    return replace(
        places,
        xy=places.xy[~unknown],
        owners=places.owners[~unknown],
        notices=(*places.notices, *notices),
        warnings=(*places.warnings, *(lost if is_grave else [])),
    )


def _is_grave_loss(weights: Floats, unplaced: Bools, placed: Bools) -> bool:
    """Whether much weight is missing. Rows of subtotals weigh as much as the rows that they sum."""
    usable = np.where(np.isfinite(weights), weights, 0)
    share = usable[unplaced].sum() / (usable[placed].sum() or 1)
    return bool(share > _TOLERABLE_LOSS and not np.isclose(share, np.round(share), rtol=0.01))


def _left_out(sheet: Sheet, rows: Bools, reason: str, weights: Floats | None) -> list[str]:
    if not rows.any():
        return []
    carried = "" if weights is None else f", carrying a weight of {np.nansum(weights[rows]):,.12g}"
    count = counted(int(rows.sum()), sheet.row_word)
    return [f"{sheet.label}: left out {count} {reason} ({sheet.rows(rows)}){carried}."]
