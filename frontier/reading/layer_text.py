"""A layer as it is typed: `file::layer::filter::--option=value`."""

import os
import re
from typing import Any

from frontier.model.errors import InputError
from frontier.model.wording import listed, quoted
from frontier.reading.choices import PARTS, Choices
from frontier.reading.filters import is_filter

LAYER_MARK = "::"
_SYSTEM_URN = re.compile(r"(?<=--crs=)urn:ogc:def:crs:(\w+)::", re.IGNORECASE)  # holds the mark itself


def parse_layer(text: str | os.PathLike[str]) -> tuple[str, Choices]:
    """The path, and the choices that its parts make. A layer's own `--crs` overrules the file."""
    whole = os.fspath(text)
    if LAYER_MARK not in whole or os.path.lexists(whole):
        return whole, Choices()
    path, *parts = _SYSTEM_URN.sub(r"\1:", whole).split(LAYER_MARK)
    chosen: dict[str, Any] = {}
    filters = []
    for part in filter(None, parts):
        if not part.startswith("--") and is_filter(part):
            filters.append(part)
            continue
        field, value = _option(path, part) if part.startswith("--") else ("sheet", part)
        if chosen.setdefault(field, value) != value:
            what = "layer" if field == "sheet" else part.partition("=")[0]
            raise InputError(
                f"{path} is given more than one {what}: {quoted(chosen[field])}, {quoted(value)}."
            )
    return path, Choices(**chosen, filters=tuple(filters), crs_overrules=bool(chosen.get("crs")))


def layer_label(file: str, layer: str | None, filters: tuple[str, ...]) -> str:
    """The text that names these rows of a file."""
    return LAYER_MARK.join([file, *([layer] if layer else []), *filters])


def _option(path: str, part: str) -> tuple[str, str]:
    option, equals, value = part.partition("=")
    if option not in PARTS or not equals:
        raise InputError(
            f"{quoted(part)} after {path} is no reading option. Write one as in ::--crs=27700; they are "
            f"{listed(list(PARTS), len(PARTS))}."
        )
    return PARTS[option], value
