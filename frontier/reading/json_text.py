"""The one JSON reader. It counts what a text would become before it takes the memory."""

import gc
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from frontier.model import limits
from frontier.model.errors import InputError
from frontier.reading.guards import MAX_CELLS, check_unpacked_size

_CONTAINERS_A_FEATURE = 5  # the feature, its properties, its shape, the shape's rings and one ring
_EMPTY_CONTAINERS_A_FEATURE = 2
_MOST_BYTES_IN_MEMORY = 3 * 2**30
_BYTES_FOR = {b"[": 70, b"{": 190, b",": 35, b":": 25}
_SPACE = b" \t\r\n"
# An escaped surrogate without its partner is valid JSON but not valid text.
_HALF_A_LETTER = re.compile(r"(\\\\|\\ud[89ab]..\\ud[c-f]..)|\\ud[89a-f]..", re.IGNORECASE)


def load_json(data: bytes, label: str) -> Any:
    """The value of a JSON text in UTF-8. `label` names the file in an `InputError`."""
    _check_size(data, label)
    try:
        text = data.decode("utf-8-sig")
        if "\\ud" in text or "\\uD" in text:
            text = _HALF_A_LETTER.sub(lambda found: found[1] or "?", text)
        with collector_paused():
            return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{label} is not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}."
        ) from error
    except RecursionError:
        raise InputError(f"{label} is JSON that is nested too deeply to read.") from None
    except ValueError as error:
        raise InputError(f"{label} is not valid JSON: it has broken text or an endless number.") from error


@contextmanager
def collector_paused() -> Iterator[None]:
    """The garbage collector would walk a large tree again and again, though JSON has no cycles."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def _check_size(data: bytes, label: str) -> None:
    check_unpacked_size(label, len(data))
    counts = {sign: data.count(sign) for sign in _BYTES_FOR}
    containers = counts[b"["] + counts[b"{"]
    most = limits.MAX_VERTICES + _CONTAINERS_A_FEATURE * limits.MAX_POINTS
    if containers > most:
        raise InputError(f"{label} has more than the limit of {most:,} JSON lists and objects.")
    memory = sum(counts[sign] * size for sign, size in _BYTES_FOR.items())
    if counts[b","] > MAX_CELLS or memory > _MOST_BYTES_IN_MEMORY:
        raise InputError(f"{label} has more JSON values than fit the limit of 3 GB in memory.")
    most_empty = _EMPTY_CONTAINERS_A_FEATURE * limits.MAX_POINTS
    if containers > most_empty:
        tight = data.translate(None, _SPACE)
        if tight.count(b"[]") + tight.count(b"{}") > most_empty:
            raise InputError(
                f"{label} has more than the limit of {most_empty:,} empty JSON lists and objects."
            )
