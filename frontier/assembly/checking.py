"""Check each option by its kind, and the options against each other."""

from collections.abc import Callable, Mapping
from typing import Any

from frontier.assembly import arguments
from frontier.assembly.inputs import Inputs
from frontier.assembly.rasters import as_raster
from frontier.assembly.travel import travel_name
from frontier.model.checks import amount, flag, instance, one_of
from frontier.model.declaring import Option
from frontier.model.errors import InputError
from frontier.model.layers import Points
from frontier.model.objective import Objective
from frontier.model.options import LAYERS, VALUES
from frontier.model.units import area_in, distance_in, is_setback, slope_of, tonnes_of

USUAL_ACCESS = "1km"
NO_HEIGHTS = "A limit on slope needs heights: add an elevation file (--elevation)."

# What turns a Python value into each kind of layer, given the option's name and the communities' system.
CONVERTERS: dict[str, Callable[[Any, str, str | None], Any]] = {
    "points": arguments.as_points,
    "areas": arguments.as_areas,
    "shapes": arguments.as_shapes,
    "candidates": arguments.as_candidates,
    "raster": as_raster,
    "trips": lambda value, *_: arguments.as_trip_table(value),
}


def checked_inputs(communities: Any, given: Mapping[str, Any]) -> Inputs:
    """The inputs for the communities and a value of each option."""
    points = arguments.as_points(communities, "communities")
    unit = checked_value(VALUES["units"], given["units"], None) if points.crs else None
    travel = travel_name(given)
    layers = {name: _checked_layers(each, given[name], points.crs, unit) for name, each in LAYERS.items()}
    values = {name: checked_value(each, given[name], unit, travel) for name, each in VALUES.items()}
    if given["protect"] is None:
        layers["protect"] = None
    if values["max_access"] is None:
        values["max_access"] = distance_in(unit, USUAL_ACCESS, "") if unit else 1.0
    values["travel"] = travel
    values["objective"] = Objective(values["objective"], values.pop("max_trip"), values.pop("capacity"))
    inputs = Inputs(communities=_scaled(points, values["weight_scale"]), **layers, **values)
    _check_mix(inputs)
    return inputs


def _check_mix(inputs: Inputs) -> None:
    if inputs.max_slope is not None and not inputs.elevation:
        raise InputError(NO_HEIGHTS)
    if (inputs.site_cost or inputs.onward) and not inputs.objective.is_total:
        added = "Site costs (--site-cost) are" if inputs.site_cost else "Onward haul (--onward) is"
        raise InputError(
            f"{added} part of a sum of money, and the longest trip is no such sum: make total travel least, "
            "with a limit on the longest trip (--max-trip)."
        )


def checked_value(option: Option, value: Any, unit: str | None, travel: str = "") -> Any:
    """A value in the one form that its kind has. `unit` is that of distances on the earth."""
    what = f"The {option.label.lower()}"
    match option.kind:
        case "box":
            return arguments.as_box(value)
        case "speeds":
            return arguments.as_speeds(value)
        case "limit":
            return arguments.as_limit(value, what)
        case "trip":
            return _trip_limit(value, travel, unit)
        case "switch":
            return flag(value, option.name)
        case "word":
            return one_of(value, option.words, what)
        case "number":
            return amount(value, what)
        case _ if value is None:
            return None
        case "distance":
            return distance_in(unit, value, what)
        case "area":
            return area_in(unit, value, what)
        case "slope":
            return slope_of(value, what)
        case "mass":
            return tonnes_of(value, what) or None
    return instance(value, str, option.name).strip() or None


def _checked_layers(option: Option, value: Any, crs: str | None, unit: str | None) -> Any:
    def converted(layer: Any) -> Any:
        return CONVERTERS[option.kind](layer, option.name, crs)

    if option.second:
        entries = arguments.pairs(value, option.name)
        return tuple((converted(layer), _second(option, second, unit)) for layer, second in entries)
    if option.several:
        return arguments.each(value, converted)
    return None if value is None else converted(value)


def _second(option: Option, value: Any, unit: str | None) -> float | str | None:
    if option.second == "price":
        return arguments.as_price(value)
    if option.name == "away" and is_setback(value):
        return None
    return distance_in(unit, value, f"The distance in `{option.name}`")


def _trip_limit(value: Any, travel: str, unit: str | None) -> float:
    """The limit in the unit of trips."""
    what = "The trip limit"
    if isinstance(value, str) and travel in ("road-time", "table"):
        is_time = travel == "road-time"
        number = value.strip().removesuffix("s").removesuffix("ute").removesuffix("min") if is_time else value
        try:
            value = float(number)
        except ValueError:
            wanted = "a number of minutes" if is_time else "a bare number, like the table's costs"
            raise InputError(f"{what} must be {wanted}, not '{value}'.") from None
    return arguments.as_limit(distance_in(unit, value, what) if isinstance(value, str) else value, what)


def _scaled(communities: Points, scale: float) -> Points:
    if scale == 0:
        raise InputError("The weight for each unit (--weight-scale) must be above zero.")
    fields: dict[str, Any] = vars(communities) | {"weights": communities.weights * scale}
    return communities if scale == 1 else Points(**fields)
