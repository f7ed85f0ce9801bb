"""Signs that a layer, though read rightly, holds rows that its role should not have."""

import numpy as np
import pandas as pd
import shapely

from frontier.model.arrays import Bools
from frontier.model.wording import counted, listed, named, quoted
from frontier.reading import vocabulary
from frontier.reading.choices import Choices, Role
from frontier.reading.filters import filter_text, parse_filter
from frontier.reading.layer_text import LAYER_MARK
from frontier.reading.layout import Layout
from frontier.reading.places import Places
from frontier.reading.sheet import Column, Sheet, matching

_YEAR = r"(?:19|20)\d\d(?:[-/ ]?[QMS]?\d{1,4})*(?:[ T][\d:]+Z?)?|\d\d?[./]\d\d?[./](?:19|20)\d\d"


def edge_doubts(label: str, sheet: Sheet) -> list[str]:
    """A setback from a line or a polygon is not one from a point on it."""
    dimensions = shapely.get_dimensions(sheet.shapes)
    counts = {noun: int((dimensions == size).sum()) for size, noun in ((2, "polygon"), (1, "line"))}
    found = [counted(count, noun) for noun, count in counts.items() if count]
    if not found:
        return []
    return [
        f"{label} has {listed(found)}, and only one point of each is protected, not the edges. To keep the "
        f"setback from all of each shape, make it a rule to stay away at D (--away {label} D)."
    ]


def row_doubts(label: str, sheet: Sheet, choices: Choices, role: Role, name: Column | None) -> list[str]:
    """Facilities that are closed, or a plan of Frontier's that is read whole. A filter settles either."""
    settled = {parse_filter(sheet, text).column for text in choices.filters if len(sheet.cells)}
    columns = [column for column in sheet.columns if column not in {*settled, *sheet.spent, name}]
    doubts = [text for column in columns for text in _mixed_plan(label, sheet, column, role)]
    if role == "existing":
        doubts += [text for column in columns for text in _closed(label, sheet, column)]
    return doubts


def repeated_doubts(label: str, sheet: Sheet, layout: Layout, places: Places) -> list[str]:
    """Places that come once for each year, or once for each group and again for its total."""
    rows = sheet.subset(places.rows(sheet))
    first_points = np.unique(places.owners, return_index=True)[1]
    positions = pd.DataFrame(places.xy[first_points], index=rows.cells.index)
    keys = [positions, *([rows.text(layout.name).to_frame()] if layout.name else [])]
    repeating = [key for key in keys if 4 * key.duplicated().sum() >= len(key)]
    for key in repeating:
        for column in (column for column in sheet.columns if column not in (*layout.used, *sheet.spent)):
            text = rows.text(column)
            distinct = pd.Series(text.unique(), dtype="str")
            tells_apart = key.assign(told=text).duplicated().sum() <= key.duplicated().sum() / 2
            if (
                len(distinct) < 2
                or not tells_apart
                or (key is not positions and 2 * len(distinct) > len(text))
            ):
                continue
            totals = distinct[matching(distinct, vocabulary.TOTAL_GROUP)].tolist()
            if matching(distinct, _YEAR).all() and _is_time(column, key is positions):
                return [_summed(label, column, sorted(distinct), max(distinct))]
            if totals and key is positions:
                return [_summed(label, column, distinct.tolist(), totals[0])]
    return []


def unused_choices(sheet: Sheet, choices: Choices, role: Role) -> list[str]:
    """Notices for the choices that mean nothing to this layer."""
    idle = {
        "--encoding": choices.encoding and not sheet.is_decoded,
        "--weight": choices.weight and role != "communities",
        "--protect-column": choices.protect_column and role != "communities",
        "--capacity-column": choices.capacity_column
        and role not in ("communities", "existing", "candidates"),
    }
    return [f"{sheet.label}: {option} has no effect on this layer." for option in idle if idle[option]]


def _is_time(column: Column, same_positions: bool) -> bool:
    """Namesakes may differ in a year of building, so they need a header that says no more than "year"."""
    return same_positions or vocabulary.other_words(column.name, vocabulary.TIME) == ()


def _summed(label: str, column: Column, values: list[str], best: str) -> str:
    return (
        f"{label} has the same places for several values of {quoted(column.name)} ({named(values)}), and "
        f"their weights are added up. Keep one, as in {label}{LAYER_MARK}{filter_text(column.name, [best])}."
    )


def _mixed_plan(label: str, sheet: Sheet, column: Column, role: Role) -> list[str]:
    kinds = set(sheet.text(column).unique()) if column.name == "kind" else set()
    if not {"site", "community"} <= kinds:
        return []
    wanted = ["community"] if role in ("communities", "protect") else sorted(kinds & {"site", "existing"})
    return [
        f"{label} is a plan with both sites and communities, and all of them are used. Keep one kind, as in "
        f"{label}{LAYER_MARK}{filter_text(column.name, wanted)}."
    ]


def _closed(label: str, sheet: Sheet, column: Column) -> list[str]:
    text = sheet.text(column)
    closed = _says_closed(column.name, text)
    if not closed.any():
        return []
    values = text[closed].unique().tolist()
    count = counted(int(closed.sum()), "facility", "facilities")
    return [
        f"{label} has {count} whose {quoted(column.name)} is {named(values)} ({sheet.rows(closed)}), and "
        f"every row is taken to serve. To leave such rows out, use "
        f"{label}{LAYER_MARK}{filter_text(column.name, values, keep=False)}."
    ]


def _says_closed(header: str, text: pd.Series) -> Bools:
    if matching(text, f"{vocabulary.YES}|{vocabulary.NO}").all():
        is_no: Bools = matching(text, vocabulary.NO) & np.array(text != "")
        if vocabulary.other_words(header, vocabulary.CLOSED) in ((), ("is",)):
            return matching(text, vocabulary.YES)
        return is_no & (vocabulary.other_words(header, vocabulary.OPEN) in ((), ("is",)))
    if vocabulary.mentions(header, vocabulary.STATUS):
        return matching(text, rf"(?:.*[ (/-])?(?:{vocabulary.CLOSED})(?:[ ,;:()/-].*)?")
    return matching(text, vocabulary.CLOSED)
