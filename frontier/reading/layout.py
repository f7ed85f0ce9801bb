"""The sheet and the columns that a reading uses."""

from dataclasses import dataclass

from frontier.model.errors import InputError
from frontier.model.wording import listed, named, quoted
from frontier.reading.choices import Choices
from frontier.reading.columns import Guess, find_column, name_column, weight_column
from frontier.reading.formats import Chosen, choose_sheet
from frontier.reading.pairs import Pair, chooses_coordinates, coordinate_pairs
from frontier.reading.shapes import has_points
from frontier.reading.sheet import Column, Table
from frontier.reading.source import Source


@dataclass(frozen=True)
class Layout:
    """`pair` is None where the shapes give the coordinates, or where none were found."""

    pair: Pair | None
    other_pairs: tuple[Pair, ...]
    weight: Guess
    name: Column | None
    protect: Column | None


def sheet_of_points(source: Source, choices: Choices) -> Chosen:
    """The chosen sheet, or else the first with points."""

    def suits(table: Table) -> bool:
        if table.shapes is not None:
            return has_points(table.shapes)
        if not any(column.parts for column in table.columns) and not chooses_coordinates(choices):
            return False
        try:
            return bool(len(table.cells) and coordinate_pairs(table, choices))
        except InputError:
            return False

    return choose_sheet(source, choices, suits)


def find_layout(table: Table, choices: Choices, *, weighted: bool) -> Layout:
    pairs = coordinate_pairs(table, choices)
    from_columns = table.shapes is None or chooses_coordinates(choices)
    pair = pairs.pop(0) if pairs and from_columns else None
    protect = (
        find_column(table, choices.protect_column, "--protect-column") if choices.protect_column else None
    )
    taken = (*((pair.x, pair.y) if pair else ()), *((protect,) if protect else ()))
    spare = tuple(column for other in pairs for column in (other.x, other.y))
    weight = weight_column(table, choices, taken + spare) if weighted else Guess()
    name = name_column(table, choices, taken + ((weight.column,) if weight.column else ()))
    return Layout(pair, tuple(pairs), weight, name, protect)


def layout_notices(table: Table, layout: Layout, *, guessed_weight: bool) -> list[str]:
    """Which columns were used, and which others could have been."""
    pair, weight = layout.pair, layout.weight
    axes = "longitude and latitude" if pair and pair.degrees else "x and y"
    uses = [f"{axes} from {pair}" if pair else "positions from its shapes"]
    for role, column in (("weights", weight.column), ("names", layout.name), ("protection", layout.protect)):
        if column:
            uses.append(f"{role} from {quoted(column.name)}")
    notices = [f"{table.label}: read {listed(uses)}."]
    if pair and not any(column.parts for column in table.columns):
        notices.append(
            f"{table.label} has no header, so its columns go by number, as in "
            f"{quoted(pair.x.name)} (--x, --y, --lon, --lat, --weight)."
        )
    if layout.other_pairs and (pair or not (table.crs or table.usually_degrees)):
        others = ", or ".join(f"{other} ({other.options})" for other in layout.other_pairs[:3])
        notices.append(
            f"{table.label}: the coordinates come from {pair or 'its shapes'}, but could be {others}."
        )
    others = named(column.name for column in weight.others)
    if weight.column and others:
        chosen = quoted(weight.column.name)
        notices.append(f"{table.label}: the weight is {chosen}, but it also has {others} (--weight).")
    elif guessed_weight and not weight.column:
        offer = f"; it has numbers in {others}" if others else ""
        notices.append(
            f"{table.label}: no weight column was found, so every point counts 1{offer} (--weight)."
        )
    return notices
