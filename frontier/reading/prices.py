"""A layer's column of prices, as numbers."""

from dataclasses import replace

import numpy as np
import shapely

from frontier.model.layers import Shapes
from frontier.model.limits import MAX_MAGNITUDE
from frontier.reading.choices import Choices
from frontier.reading.columns import find_column
from frontier.reading.numbers import likely_mark, read_numbers, unsure_notices
from frontier.reading.opening import open_layer, speaking_of
from frontier.reading.rasters import is_raster
from frontier.reading.readers import read_shapes
from frontier.reading.source import Source


def read_priced(source: Source, choices: Choices, price: float | str) -> Shapes:
    """Shapes for a site cost. If the price is a column, each shape must have a number in it."""
    shapes = read_shapes(source, choices, role="site_cost")
    if not isinstance(price, str) or is_raster(source):
        return shapes
    with speaking_of("site_cost"):
        sheet = open_layer(source, choices, "site_cost").sheet
        column = find_column(sheet, price, "for the prices")
    numbers = read_numbers(sheet, column, likely_mark(sheet, column))
    values = np.where(np.abs(numbers.values) <= MAX_MAGNITUDE, numbers.values, np.nan)
    by_text = dict(zip(sheet.text(column).tolist(), values.tolist(), strict=True))
    cells = shapes.columns.get(column.name) or shapes.names or ()
    prices = np.array([by_text.get(cell) if isinstance(cell, str) else cell for cell in cells], dtype=float)
    if not (np.abs(prices) <= MAX_MAGNITUDE).all():
        is_placed = True if sheet.shapes is None else shapely.get_num_coordinates(sheet.shapes) > 0
        sheet.refuse(np.isnan(values) & is_placed, column, "is no price; give a finite number, or 0 for none")
    columns = {**shapes.columns, column.name: prices.tolist()} if len(prices) else shapes.columns
    return replace(
        shapes, columns=columns, notices=(*shapes.notices, *unsure_notices(sheet, column, numbers))
    )
