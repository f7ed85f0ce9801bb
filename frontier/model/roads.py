"""A layer of roads: which of its columns say what, and the tags that close a road to a lorry."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from frontier.model.layers import Shapes

BLOCKED_AT = "blocked_at"  # a column that numbers, from 0, the vertices at which a bollard or the like stands
ACCESS_TAGS = ("access", "vehicle", "motor_vehicle", "motorcar", "hgv")  # each overrules those before it
_CLOSED = re.compile(
    "no|private|permit|restricted|residents|agricultural|forestry|military|emergency|police|psv|bus|minibus"
    "|taxi|share_taxi|foot|bicycle"
)
_UNDECIDED = ("", "unknown", "discouraged", "unsuitable")

# Titles in lower case and without punctuation, the likeliest first.
_PLAIN_TITLES = {
    "oneway_column": ("oneway", "dirtravel"),
    "class_column": ("highway", "fclass", "mtfcc"),
    "level_column": ("fzlev", "fzlevel", "fromzlev", "fromzlevel", "felev", "startgradeseparation"),
    "speed_column": ("maxspeed",),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class RoadLayer(Shapes):
    """Lines with the reading choices of the same names. A column of None is guessed, and "" is no column."""

    oneway_column: str | None = None
    class_column: str | None = None
    level_column: str | None = None
    speed_column: str | None = None
    speed_unit: str | None = None
    snap: str | None = None

    @staticmethod
    def of(layer: Shapes) -> "RoadLayer":
        """Any layer as roads."""
        return layer if isinstance(layer, RoadLayer) else RoadLayer(**vars(layer))


def plain_columns(titles: Iterable[str]) -> dict[str, str | None]:
    """For each field of `RoadLayer` that names a column, the title that leaves no doubt, if there is one."""
    by_key = {bare_title(title): title for title in titles}
    found = {
        field: next((by_key[key] for key in keys if key in by_key), None)
        for field, keys in _PLAIN_TITLES.items()
    }
    if found["level_column"] and end_column(found["level_column"], by_key.values()) is None:
        found["level_column"] = None
    return found


def end_column(title: str, titles: Iterable[str]) -> str | None:
    """The column for the ends of lines that goes with one for their starts, as T_ZLEV with F_ZLEV."""
    key = bare_title(title)
    starts = {"from": "to", "start": "end", "f": "t"}
    partners = [end + key.removeprefix(start) for start, end in starts.items() if key.startswith(start)]
    return next((other for other in titles if bare_title(other) in partners), None)


def bare_title(title: str) -> str:
    """In lower case and without punctuation."""
    return re.sub(r"[\W_]", "", title).lower()


def closes(access: str) -> bool | None:
    """Whether a value of an access tag keeps lorries out, or None if it does not say.

    Semicolons list who may pass, and bars the values of stretches that follow each other.
    """
    if access in _UNDECIDED:
        return None
    stretches = [stretch.split(";") for stretch in access.split("|")]
    return any(all(_CLOSED.fullmatch(user.strip()) for user in users) for users in stretches)
