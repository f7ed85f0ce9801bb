"""Communities, protected places or facilities from any supported file."""

from dataclasses import replace

import numpy as np

from frontier.model.arrays import Bools, Floats
from frontier.model.errors import InputError
from frontier.model.layers import Points
from frontier.model.wording import counted
from frontier.reading.choices import GUESS, Choices
from frontier.reading.columns import describe_columns
from frontier.reading.crs import is_degrees
from frontier.reading.guards import check_points
from frontier.reading.layout import Layout, find_layout, layout_notices, sheet_of_points
from frontier.reading.mistakes import check_degrees, lone_origins, warnings
from frontier.reading.pairs import chooses_coordinates
from frontier.reading.places import Places, places_from_columns, places_from_shapes
from frontier.reading.sheet import Table
from frontier.reading.source import Source
from frontier.reading.values import checked_weights, read_marks, read_names, read_weights, total_rows


def read_points(source: Source, choices: Choices = GUESS, *, weighted: bool = True) -> Points:
    """Read points in the file's own coordinates, with notices on every guess and every row left out.

    With `weighted=False`, every weight is 1 and no weight column is looked at.
    """
    table = replace(sheet_of_points(source, choices).table, decimal=choices.decimal)
    if not len(table.cells):
        raise InputError(f"{table.label} has no {table.row_word}s of data.")
    layout = find_layout(table, choices, weighted=weighted)
    column = layout.weight.column
    numbers = read_weights(table, column)
    places, left_out = _usable_places(table, layout, choices, numbers.values)
    kept, owners = places.rows(table), places.owners
    weights, weight_notices = (
        checked_weights(table, column, numbers, kept) if column else (numbers.values, [])
    )
    shares = weights[owners] / (np.bincount(owners)[owners] if column else 1)
    return Points(
        places.xy,
        shares,
        names=read_names(table, layout.name, owners) if layout.name else None,
        crs=places.crs,
        protected=read_marks(table, layout.protect, kept)[owners] if layout.protect else None,
        weight_name=column.name if column else None,
        notices=[
            *layout_notices(table, layout, guessed_weight=weighted and choices.weight is None),
            *table.notices,
            *places.notices,
            *left_out,
            *weight_notices,
            *warnings(table, places, shares),
        ],
    )


def _usable_places(
    table: Table, layout: Layout, choices: Choices, weights: Floats
) -> tuple[Places, list[str]]:
    """The places to plan with, and notices on the rows that have none."""
    totals = np.zeros(len(weights), dtype=bool)
    if layout.pair:
        totals = total_rows(table, layout.name, weights)
        places = places_from_columns(table, layout.pair, choices.crs, totals)
    elif table.shapes is not None and not chooses_coordinates(choices):
        places = places_from_shapes(table, table.shapes, choices.crs)
    else:
        raise InputError(
            f"{table.label} has no recognisable pair of coordinate columns, so choose them (--lon and --lat, "
            f"or --x and --y); {describe_columns(table)}."
        )
    if not len(places.xy):
        raise InputError(f"{table.label} has no {table.row_word} with coordinates in {layout.pair or 'it'}.")
    check_points(table.label, len(places.xy))
    if is_degrees(places.crs):
        check_degrees(table, layout.pair, places)
    unknown = lone_origins(places) & (np.nan_to_num(weights[places.owners]) == 0)
    carried = weights if layout.weight.column else None
    notices = [
        *_left_out(table, ~places.rows(table) & ~totals, "with no coordinates", carried),
        *_left_out(table, totals, "of totals", carried),
        *_left_out(table, places.rows(table, unknown), "at (0, 0), far from all others", carried),
    ]
    return Places(places.xy[~unknown], places.owners[~unknown], places.crs, places.notices), notices


def _left_out(table: Table, rows: Bools, reason: str, weights: Floats | None) -> list[str]:
    if not rows.any():
        return []
    carried = "" if weights is None else f", carrying a weight of {np.nansum(weights[rows]):,.12g}"
    count = counted(int(rows.sum()), table.row_word)
    return [f"{table.label}: left out {count} {reason} ({table.rows(rows)}){carried}."]
