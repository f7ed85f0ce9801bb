"""Lists of records, as JSON and KML hold them."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from frontier.model.arrays import Geometries
from frontier.reading.guards import check_grid, check_points
from frontier.reading.sheet import Sheet, make_columns


def sheet_of_records(
    label: str,
    records: Sequence[Mapping[Any, Any]],
    *,
    shapes: Geometries | None = None,
    crs: str | None = None,
) -> Sheet:
    """A column for each key. A key may be a tuple, the path to a nested value."""
    check_points(label, len(records))
    keys: dict[Any, Any] = {}
    for record in records:
        keys.update(record)
    check_grid(label, len(records), len(keys))
    index = range(1, len(records) + 1)
    cells = {
        position: _column([record.get(key) for record in records], index) for position, key in enumerate(keys)
    }
    headers = [key if isinstance(key, tuple) else (str(key).strip(),) for key in keys]
    return Sheet(label, make_columns(headers), pd.DataFrame(cells, index=index), shapes=shapes, crs=crs)


def _column(values: list[Any], index: range) -> pd.Series:
    is_text = set(map(type, values)) <= {str, type(None)}
    return pd.Series(values, index=index, dtype="str" if is_text else object)
