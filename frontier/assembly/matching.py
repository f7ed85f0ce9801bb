"""Match the names along one side of a trip table to the things that they stand for."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from frontier.model.arrays import Ints
from frontier.model.errors import InputError
from frontier.model.layers import Cell, Points, Shapes
from frontier.model.wording import counted, named, quoted

ABSENT = -1
MOST_NAMED = 10
_NUMBERS = "their numbers, from 1"
_IDENTIFIER = re.compile(
    r"(ids?|code|key|fips|no|nr|number|ref|name)[\W_\d]*$|^(id|code)[\W_]", re.IGNORECASE
)


class Key(NamedTuple):
    """A text for each thing, and what a notice calls this `way` to tell them, which is "" for their names.

    Only a key that `identifies` them is trusted where the table holds more or fewer things than the study.
    """

    way: str
    texts: list[str]
    identifies: bool


@dataclass(frozen=True, eq=False)
class Listing:
    """Things with their `names`, and the `keys` that tell them. `flag` chooses their column in a table."""

    names: list[str]
    keys: list[Key]
    noun: str
    plural: str
    flag: str

    def __len__(self) -> int:
        return len(self.names)

    @staticmethod
    def of(layers: Sequence[Points | Shapes], noun: str, plural: str, flag: str) -> "Listing":
        """The things of several layers in turn. A layer without a column gives its names in that place."""
        each = [[layer.name(k) for k in range(_count(layer))] for layer in layers]
        names = [name for own in each for name in own]
        keys = [Key("", names, True)]
        for title in layers[0].columns:
            cells = [
                cell
                for layer, own in zip(layers, each, strict=True)
                for cell in layer.columns.get(title, own)
            ]
            identifies = bool(_IDENTIFIER.search(title))
            keys.append(Key(f"their column {quoted(title)}", list(map(_text, cells)), identifies))
        if layers[0].names is None:
            keys.append(_numbers(len(each[0]), names))
        return Listing(names, keys, noun, plural, flag)


@dataclass(frozen=True, eq=False)
class Match:
    """For each thing, the row or column of a table that is its own, or ABSENT, and the `key` that says so.

    `extra` are names that only the table has, `missing` the needed things that it lacks, and `repeated` the
    names that fit several. `spelling` tells how far names had to differ.
    """

    key: Key
    places: Ints
    extra: Sequence[str] = ()
    missing: Sequence[str] = ()
    repeated: Sequence[str] = ()
    spelling: str = ""

    @property
    def is_exact(self) -> bool:
        """Whether both sides have the same things."""
        return not (self.extra or self.missing or self.repeated)

    def notices(self, listing: Listing, label: str) -> list[str]:
        """How the names were matched, and which were not used."""
        how = ", ".join(filter(None, [self.key.way and f"by {self.key.way}", self.spelling]))
        notices = [f"The {listing.plural} were matched to {label} {how}."] if how else []
        if self.extra:
            count = counted(len(self.extra), listing.noun, listing.plural)
            notices.append(f"{label} also has {count} that the study does not use: {named(self.extra)}.")
        return notices


def matched(
    given: Sequence[str] | None,
    count: int,
    listing: Listing,
    needed: Ints,
    optional: Ints,
    label: str,
    side: str,
) -> Match:
    """Match a table's `count` rows or columns by their `given` names, or else in order.

    The table may hold more names than are `needed`, or lack some of those that are `optional`. Both at once
    are the sign of a misspelt name.
    """
    if count != len(listing if given is None else given):
        wanted = (
            counted(len(listing), listing.noun, listing.plural)
            if given is None
            else counted(len(given), "name")
        )
        raise InputError(f"There are {counted(count, side)} in {label} for {wanted}: it needs one for each.")
    if given is None:
        return Match(listing.keys[0], np.arange(count))
    tries = [_tried(given, key, spelling, needed) for key in listing.keys for spelling in _SPELLINGS]
    required = np.setdiff1d(needed, optional)
    sound = [each for each in tries if each.is_exact] or [each for each in tries if _will_do(each, required)]
    if not sound:
        raise InputError(_complaint(min(tries, key=lambda each: len(each.extra)), given, listing, label))
    if any(each.key.identifies for each in sound):
        sound = [each for each in sound if each.key.identifies or each.key.way == _NUMBERS]
    best = sound[0]
    if best.key.way:
        numbered = [] if best.key.identifies else [_tried(given, _numbers(count, listing.names), "", needed)]
        for other in (*sound, *(each for each in numbered if each.is_exact)):
            if not np.array_equal(other.places, best.places):
                raise InputError(
                    f"The match is ambiguous: the names in {label} fit the {listing.plural} both by "
                    f"{best.key.way} and by {other.key.way}. Choose the column of names (--name), or write "
                    "their names in the table."
                )
    return best


def _numbers(count: int, names: list[str]) -> Key:
    """The first `count` things by their place in their file."""
    return Key(_NUMBERS, [*map(str, range(1, min(count, len(names)) + 1)), *names[count:]], False)


def _tried(given: Sequence[str], key: Key, spelling: str, needed: Ints) -> Match:
    theirs, ours = (list(map(_SPELLINGS[spelling], texts)) for texts in (given, key.texts))
    if spelling == "" and set(given) <= set(key.texts):  # names that differ only in case stay apart
        theirs, ours = list(given), key.texts
    their_counts, our_counts = Counter(theirs), Counter(ours)
    place = {name: k for k, name in enumerate(theirs)}
    places = np.array([place.get(name, ABSENT) for name in ours], dtype=np.int64)
    shared = [name for name in place if name in our_counts]
    return Match(
        key,
        places,
        extra=[given[k] for name, k in place.items() if name not in our_counts],
        missing=[key.texts[k] for k in needed[places[needed] == ABSENT]],
        repeated=[given[place[name]] for name in shared if max(their_counts[name], our_counts[name]) > 1],
        spelling=spelling,
    )


def _will_do(match: Match, required: Ints) -> bool:
    is_whole = (match.places[required] != ABSENT).all() and not (match.extra and match.missing)
    return bool(is_whole and match.key.identifies and not match.repeated)


def _complaint(match: Match, given: Sequence[str], listing: Listing, label: str) -> str:
    if (match.places == ABSENT).all():
        return (
            f"No name in {label} is that of a {listing.noun}: the table has {named(given, 3)}, and the "
            f"{listing.plural} are {named(listing.names, 3)}. Choose the table's column ({listing.flag}), or "
            "their column of names (--name)."
        )
    faults = {
        "Only in the table": match.extra,
        "Not in the table": match.missing,
        "Used more than once, and so ambiguous": match.repeated,
    }
    lists = [f"{fault}: {named(names, MOST_NAMED)}." for fault, names in faults.items() if names]
    by = f", by {match.key.way}" if match.key.way else ""
    return " ".join([f"The names in {label} do not match those of the {listing.plural}{by}.", *lists])


def _count(layer: Points | Shapes) -> int:
    return len(layer) if isinstance(layer, Points) else len(layer.shapes)


def _text(cell: Cell) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell)


def _plain(name: str) -> str:
    """Without differences of case, of spacing, in how an accent is stored, or in a whole number's ".0"."""
    text = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    return re.sub(r"^(\d+)\.0+$", r"\1", text)


def _unpadded(name: str) -> str:
    return re.sub(r"^0+(?=\d+$)", "", _plain(name))


def _bare(name: str) -> str:
    """R turns "Old mill" into "Old.mill", and other programs drop accents."""
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", _unpadded(name)) if not unicodedata.combining(c)
    )
    return " ".join(re.findall(r"[^\W_]+", letters))


_SPELLINGS: dict[str, Callable[[str], str]] = {
    "": _plain,
    "without leading zeros": _unpadded,
    "without accents and punctuation": _bare,
}
