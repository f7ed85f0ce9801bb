"""The flags that commands share, made from the options' declarations."""

import argparse
from collections.abc import Mapping
from typing import Any

from frontier.model.declaring import Option
from frontier.model.options import CLOSING, LAYERS, LOADING, READING, VALUES
from frontier.model.settings import PRICES, SETTINGS

ABOUT_LAYERS = (
    "A LAYER is a file and any number of parts, as in land.gpkg::lakes, roads.shp::highway=primary or "
    "schools.csv::--crs=27700. A DISTANCE may end in m, km, ft or mi."
)


def data_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that describe the problem."""
    _add(parser.add_argument_group("reading the communities (guessed unless given)"), READING)
    _add(parser.add_argument_group("layers", ABOUT_LAYERS), LAYERS | LOADING)
    _add(parser.add_argument_group("land, travel and loads"), VALUES | CLOSING)


def solver_options(parser: argparse.ArgumentParser) -> None:
    """Add prices and settings."""
    group = parser.add_argument_group("cost and solving")
    _add(group, PRICES | SETTINGS)
    group.add_argument("--prove", action="store_true", help="also prove how close to the best the result is")
    group.add_argument("--no-cache", action="store_true", help="neither read nor write the cache")


def values_of(args: argparse.Namespace, options: Mapping[str, Option]) -> dict[str, Any]:
    """What the arguments give for these options, by name."""
    return {name: getattr(args, each.spelling or name) for name, each in options.items()}


def _add(group: argparse._ArgumentGroup, options: Mapping[str, Option]) -> None:
    for each in options.values():
        is_told = each.default and each.kind != "switch"
        meaning = f"{each.help} (default {each.default})" if is_told else each.help
        group.add_argument(each.flag, help=meaning.replace("%", "%%"), **_parsing(each))


def _parsing(option: Option) -> dict[str, Any]:
    if option.kind == "switch":
        return {"action": "store_true"}
    how: dict[str, Any] = {"default": option.default, "metavar": option.placeholder}
    if option.words:
        how |= {"choices": option.words, "metavar": "|".join(option.words)}
    if option.several or option.kind == "speeds":
        how |= {"action": "append", "default": []}
    if option.second:
        how |= {"nargs": 2, "metavar": (option.placeholder, option.second.upper())}
    parsers = {"number": float, "limit": float, "count": int, "box": _box, "speeds": _speed}
    return how | {"type": parsers.get(option.kind)}


def _box(text: str) -> tuple[float, float, float, float]:
    try:
        west, south, east, north = map(float, text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not four numbers X0,Y0,X1,Y1") from None
    return west, south, east, north


def _speed(text: str) -> tuple[str, float]:
    name, _, number = text.partition("=")
    try:
        return name.strip(), float(number)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"'{text}' is not a road class and km/h, such as primary=70"
        ) from None
