"""The columns that a reading uses."""

from dataclasses import dataclass

from frontier.model.wording import listed, named, quoted
from frontier.reading.choices import Choices, Role
from frontier.reading.columns import capacity_column, find_column, name_column
from frontier.reading.pairs import Pair, chooses_coordinates, coordinate_pairs
from frontier.reading.sheet import Column, Sheet
from frontier.reading.weights import Guess, weight_column


@dataclass(frozen=True)
class Layout:
    """`pair` is None where the shapes give the coordinates, or where none were found."""

    pair: Pair | None
    other_pairs: tuple[Pair, ...]
    weight: Guess
    name: Column | None
    protect: Column | None
    capacity: Column | None

    @property
    def used(self) -> tuple[Column | None, ...]:
        """The columns whose cells the points carry in fields of their own."""
        coordinates = (self.pair.x, self.pair.y) if self.pair else ()
        return *coordinates, self.weight.column, self.name, self.capacity


def find_layout(sheet: Sheet, choices: Choices, role: Role) -> Layout:
    pairs = coordinate_pairs(sheet, choices)
    from_columns = sheet.shapes is None or chooses_coordinates(choices)
    pair = pairs.pop(0) if pairs and from_columns else None
    weighted = role == "communities"
    marks = choices.protect_column if weighted else None
    protect = find_column(sheet, marks, "--protect-column") if marks else None
    capacity = capacity_column(sheet, choices, role)
    taken = (*((pair.x, pair.y) if pair else ()), *filter(None, (protect, capacity)), *sheet.spent)
    spare = tuple(column for other in pairs for column in (other.x, other.y))
    weight = weight_column(sheet, choices, taken + spare) if weighted else Guess()
    name = name_column(sheet, choices, taken + ((weight.column,) if weight.column else ()))
    return Layout(pair, tuple(pairs), weight, name, protect, capacity)


def layout_notices(sheet: Sheet, layout: Layout, *, guessed_weight: bool) -> list[str]:
    """Which columns were used, and which others could have been."""
    pair, weight = layout.pair, layout.weight
    axes = "longitude and latitude" if pair and pair.degrees else "x and y"
    uses = [f"{axes} from {pair}" if pair else "positions from its shapes"]
    roles = {
        "weights": weight.column,
        "names": layout.name,
        "protection": layout.protect,
        "capacities": layout.capacity,
    }
    for role, column in roles.items():
        if column:
            uses.append(f"{role} from {quoted(column.name)}")
    notices = [f"{sheet.label}: read {listed(uses)}."]
    if pair and not any(column.parts for column in sheet.columns):
        notices.append(
            f"{sheet.label} has no header, so its columns go by number, as in "
            f"{quoted(pair.x.name)} (--x, --y, --lon, --lat, --weight)."
        )
    if layout.other_pairs and (pair or not (sheet.crs or sheet.usually_degrees)):
        others = ", or ".join(f"{other} ({other.options})" for other in layout.other_pairs[:3])
        notices.append(
            f"{sheet.label}: the coordinates come from {pair or 'its shapes'}, but could be {others}."
        )
    others = named(column.name for column in weight.others)
    if weight.column and others:
        chosen = quoted(weight.column.name)
        notices.append(f"{sheet.label}: the weight is {chosen}, but it also has {others} (--weight).")
    elif guessed_weight and not weight.column:
        offer = f"; it has numbers in {others}" if others else ""
        notices.append(
            f"{sheet.label}: no weight column was found, so every point counts 1{offer} (--weight)."
        )
    return notices
