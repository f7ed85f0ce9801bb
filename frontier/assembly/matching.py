"""Match the names along one side of a trip table to the things that they stand for."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from frontier.model.arrays import Ints
from frontier.model.errors import InputError
from frontier.model.layers import Cell, Points, Shapes
from frontier.model.wording import counted, named, quoted

ABSENT = -1
MOST_NAMED = 10


@dataclass(frozen=True, eq=False)
class Listing:
    """Things with their `names`. `keys` has other ways to tell them, by what a notice calls each way."""

    names: list[str]
    keys: dict[str, list[str]]
    noun: str
    plural: str

    def __len__(self) -> int:
        return len(self.names)

    @staticmethod
    def of(layers: Sequence[Points | Shapes], noun: str, plural: str) -> "Listing":
        """The things of several layers in turn. A layer without a column gives its names in that place."""
        names = [[layer.name(k) for k in range(_count(layer))] for layer in layers]
        keys = {
            f"their column {quoted(title)}": [
                _text(cell)
                for layer, own in zip(layers, names, strict=True)
                for cell in layer.columns.get(title, own)
            ]
            for title in layers[0].columns
        }
        others = [name for own in names[1:] for name in own]
        if layers[0].names is None:
            keys["their numbers, from 1"] = [*map(str, range(1, len(names[0]) + 1)), *others]
        return Listing([*names[0], *others], keys, noun, plural)


def matched(
    given: Sequence[str] | None, count: int, listing: Listing, needed: Ints, label: str, side: str
) -> tuple[Ints, list[str]]:
    """For each thing, which of a table's `count` rows or columns is its own, and any notice on how.

    Only things that are not `needed` may be ABSENT. Without `given` names they are matched in order.
    """
    if count != len(listing if given is None else given):
        wanted = (
            counted(len(listing), listing.noun, listing.plural)
            if given is None
            else counted(len(given), "name")
        )
        raise InputError(f"There are {counted(count, side)} in {label} for {wanted}: it needs one for each.")
    if given is None:
        return np.arange(count), []
    ways = {"": listing.names, **listing.keys}
    tries = [
        _Try.of(given, keys, spelling, needed, way)
        for way, keys in ways.items()
        for spelling in (str, _plain)
    ]
    sound = [each for each in tries if not (each.unknown or each.missing or each.repeated)]
    if not sound:
        raise InputError(min(tries, key=lambda each: len(each.unknown)).complaint(listing, label))
    best = sound[0]
    if not best.way:
        return best.places, []
    for other in sound:
        if not np.array_equal(other.places, best.places):
            raise InputError(
                f"The names in {label} fit the {listing.plural} both by {best.way} and by {other.way}: "
                "choose the column of names (--name)."
            )
    return best.places, [f"The {listing.plural} were matched to {label} by {best.way}."]


@dataclass(frozen=True, eq=False)
class _Try:
    """One `way` of matching: where it puts each thing, and the names that stand against it."""

    way: str
    places: Ints
    unknown: list[str]
    missing: list[str]
    repeated: list[str]

    @staticmethod
    def of(
        given: Sequence[str], keys: list[str], spelling: Callable[[str], str], needed: Ints, way: str
    ) -> "_Try":
        theirs, ours = list(map(spelling, given)), list(map(spelling, keys))
        their_counts, our_counts = Counter(theirs), Counter(ours)
        place = {name: k for k, name in enumerate(theirs)}
        places = np.array([place.get(name, ABSENT) for name in ours], dtype=np.int64)
        twice = [given[k] for name, k in place.items() if max(their_counts[name], our_counts[name]) > 1]
        return _Try(
            way=way,
            places=places,
            unknown=[given[k] for name, k in place.items() if name not in our_counts],
            missing=[keys[k] for k in needed[places[needed] == ABSENT]],
            repeated=twice,
        )

    def complaint(self, listing: Listing, label: str) -> str:
        faults = {
            "Only in the table": self.unknown,
            "Not in the table": self.missing,
            "Used more than once, and so ambiguous": self.repeated,
        }
        lists = [f"{fault}: {named(names, MOST_NAMED)}." for fault, names in faults.items() if names]
        return " ".join([f"The names in {label} do not match those of the {listing.plural}.", *lists])


def _count(layer: Points | Shapes) -> int:
    return len(layer) if isinstance(layer, Points) else len(layer.shapes)


def _text(cell: Cell) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell)


def _plain(name: str) -> str:
    """Without differences of case, of spacing, or in how an accent is stored."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
