"""Coordinate systems: the user's, the file's own, or none."""

import re

import numpy as np
import pyproj
from pyproj.exceptions import CRSError

from frontier.model.arrays import Bools, Floats
from frontier.model.errors import InputError
from frontier.model.layers import DEGREES
from frontier.model.wording import quoted

_NAMES_A_FILE = re.compile(
    r"""(?:init|grids?|file|model)\s*=\s*(?:"[^"]*|[^\s"]*)[/\\]"""
    r"""|PROJ4_GRIDS"\s*,\s*"[^"]*[/\\]"""
    r"""|PARAMETERFILE\s*[\[(]\s*"(?:[^"]|"")*"\s*,\s*"[^"]*[/\\]""",
    re.IGNORECASE,
)
_LONGEST_DEFINITION = 30_000
_ROUNDING = 1e-6


def parse_system(text: str, owner: str) -> pyproj.CRS:
    """`owner` begins the message if the text is no usable system."""
    refuse_links(text, owner)
    try:
        system = pyproj.CRS.from_user_input(text.strip())
    except CRSError as error:
        raise InputError(f"{owner} {quoted(text)} is not a known one, such as EPSG:26916.") from error
    refuse_links(system.to_wkt(), owner)  # in this form, a link cannot hide behind JSON or odd spelling
    if not (system.is_geographic or system.is_projected or system.is_engineering):
        raise InputError(f"{owner} {quoted(text)} does not describe positions on a map.")
    return system


def refuse_links(text: str, owner: str) -> None:
    if len(text) > _LONGEST_DEFINITION:
        raise InputError(f"{owner} is far too long to be one.")
    if _NAMES_A_FILE.search(text):
        raise InputError(f"{owner} refers to another file, which Frontier does not follow.")


def own_system(text: str | None, label: str) -> str | None:
    """The system that a file names, or None where it is missing or not tied to the earth."""
    if not text or not text.strip():
        return None
    system = parse_system(text, f"{label}: its coordinate system")
    if system.is_engineering or system.name.startswith("Undefined"):
        return None
    if system.equals(DEGREES, ignore_axis_order=True):
        return DEGREES
    code = system.to_authority(min_confidence=100)
    return ":".join(code) if code else text.strip()


def chosen_system(text: str | None) -> str | None:
    """The user's system, checked. A bare number is an EPSG code."""
    if not text:
        return None
    text = f"EPSG:{text.strip()}" if text.strip().isdigit() else text
    parse_system(text, "The coordinate system (--crs)")
    return own_system(text, "--crs")


def is_degrees(system: str | None) -> bool:
    return system is not None and bool(pyproj.CRS.from_user_input(system).is_geographic)


def could_be_degrees(xy: Floats) -> Bools:
    return np.asarray((np.abs(xy) <= (360 + _ROUNDING, 90 + _ROUNDING)).all(axis=1))
