"""How an option is declared. The Python functions, the command line, the pages and a saved study follow."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

# What an option takes. Each of the first five is a number in the study's unit, or a text with its own.
ValueKind = Literal[
    "distance",
    "area",
    "slope",
    "mass",
    "trip",
    "number",
    "limit",
    "count",
    "switch",
    "word",
    "text",
    "box",
    "speeds",
]
LayerKind = Literal["points", "areas", "shapes", "candidates", "raster", "trips"]


@dataclass(frozen=True)
class Option:
    """`name` is its keyword in Python and its key in a saved study. `label` is its name on a page.

    `placeholder` stands for its value in the command line's help, and `words` are all the values that it may
    have. A layer's option may be given `several` times, each with a `second` value.
    """

    kind: ValueKind | LayerKind
    label: str
    help: str
    default: Any = None
    placeholder: str = "X"
    words: tuple[str, ...] = ()
    several: bool = False
    second: Literal["distance", "price"] | None = None
    name: str = ""
    spelling: str = ""

    @property
    def flag(self) -> str:
        """Its name on the command line, and in messages."""
        return "--" + (self.spelling or self.name).replace("_", "-")


def option(kind: ValueKind, label: str, help: str, default: Any = None, **details: Any) -> Any:
    """A field of a dataclass that is an option."""
    metadata = {"option": Option(kind, label, help, default, **details)}
    return (
        field(default_factory=dict, metadata=metadata)
        if kind == "speeds"
        else field(default=default, metadata=metadata)
    )


def options_of(record: type) -> dict[str, Option]:
    """The options among a dataclass's fields, by name."""
    return named({each.name: each.metadata["option"] for each in fields(record) if "option" in each.metadata})


def named(options: dict[str, Option]) -> dict[str, Option]:
    """The options, each of which now knows its name."""
    return {name: replace(each, name=name) for name, each in options.items()}
