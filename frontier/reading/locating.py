"""The coordinate system of a layer of shapes: the file's own, the user's, or none."""

from dataclasses import replace

import numpy as np
import shapely

from frontier.earth.plausibility import looks_like_degrees
from frontier.earth.systems import coordinate_system
from frontier.model.arrays import Floats
from frontier.model.errors import InputError
from frontier.model.layers import DEGREES
from frontier.reading.axes import axis_order
from frontier.reading.choices import Choices
from frontier.reading.crs import chosen_system, could_be_degrees, is_degrees
from frontier.reading.geometry import check_finite
from frontier.reading.sheet import Sheet

_BEYOND_DEGREES = 1_000


def located(sheet: Sheet, choices: Choices) -> Sheet:
    """A sheet of shapes with its system settled and checked, and its eastings first."""
    check_finite(sheet)
    xy = shapely.get_coordinates(sheet.shapes)
    system, notices = _layer_system(sheet, xy, choices)
    sheet = replace(sheet, crs=system).noted(*notices)
    if system and looks_like_degrees(xy, system) and not choices.crs_overrules:
        raise InputError(
            f"{sheet.label} is said to be in {coordinate_system(system).name}, but its numbers look like "
            f"degrees, such as ({xy[0, 0]:.7g}, {xy[0, 1]:.7g}). If they are, add ::--crs=4326 to its name."
        )
    order = axis_order(sheet, xy, system, None, choices)
    if order.swap:
        sheet = replace(sheet, shapes=shapely.transform(sheet.shapes, lambda xy: xy[:, ::-1]))
    elif is_degrees(system) and (np.abs(xy) > _BEYOND_DEGREES).any():
        x, y = xy[np.argmax(np.abs(xy).max(axis=1))]
        raise InputError(
            f"{sheet.label} is said to be in degrees, but ({x:.10g}, {y:.10g}) is no longitude and latitude. "
            "Add its true system to its name, as in ::--crs=27700."
        )
    return sheet.noted(*order.notices)


def _layer_system(sheet: Sheet, xy: Floats, choices: Choices) -> tuple[str | None, list[str]]:
    crs, chosen = choices.crs, chosen_system(choices.crs)
    fits = could_be_degrees(xy)
    implied = sheet.usually_degrees and fits.all() and not is_degrees(chosen)
    own = sheet.crs or (DEGREES if implied else None)
    if own is not None:
        if chosen in (None, own):
            return own, []
        name = coordinate_system(own).name
        if choices.crs_overrules:
            return chosen, [f"{sheet.label} was read as {crs} (--crs), and not as {name}, which it says."]
        return own, [
            f"{sheet.label} is in its own coordinate system, {name}, so --crs {crs} was not applied."
        ]
    if chosen is not None:
        return chosen, [f"{sheet.label} names no coordinate system and was read as {crs}."]
    if sheet.unitless:
        return None, []
    if fits.all():
        advice = "they could be degrees, and if so, give the system EPSG:4326 (--crs)"
    else:
        x, y = xy[np.argmin(fits)]
        swapped = " unless latitude and longitude are swapped" if could_be_degrees(xy[:, ::-1]).all() else ""
        advice = (
            f"({x:.10g}, {y:.10g}) cannot be degrees{swapped}, so name the system if there is one (--crs)"
        )
    return None, [f"{sheet.label} names no coordinate system and was read as bare x and y; {advice}."]
