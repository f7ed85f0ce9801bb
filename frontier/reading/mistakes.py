"""Signs that the points are not what their author meant."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from frontier.model.arrays import Bools, Floats
from frontier.model.wording import counted
from frontier.reading.crs import could_be_degrees, is_degrees
from frontier.reading.pairs import Pair
from frontier.reading.places import Places
from frontier.reading.sheet import Sheet
from frontier.reading.values import weighs_as_all_others

_FAR_DEGREES = 3.0
_FAR_METRES = 300_000.0
_SETTLED_LATITUDES = (-56.0, 72.0)
_FEWEST_FOR_A_PATTERN, _FEWEST_FOR_A_SIGN = 5, 4


def check_degrees(sheet: Sheet, pair: Pair | None, places: Places) -> None:
    """Refuse longitudes and latitudes that are not on the earth."""
    xy = places.xy
    if could_be_degrees(xy).all():
        return
    if could_be_degrees(xy[:, ::-1]).all():
        advice = ", so latitude and longitude are probably swapped" + (" (--lon, --lat)" if pair else "")
    elif pair and (np.abs(xy) > 360).all(axis=1).mean() > 0.5:
        advice = "; if the columns are not degrees, choose them as x and y (--x, --y, --crs)"
    elif pair is None and (np.abs(xy) > 360).any():
        advice = f"; if the file names the wrong system, give the right one, as in {sheet.label}::--crs=CODE"
    else:
        advice = ""
    for axis, word, limit in ((1, "latitude", 90), (0, "longitude", 360)):
        beyond = np.abs(xy[:, axis]) > limit
        column = (pair.x, pair.y)[axis] if pair else None
        value = "" if pair else f"{xy[np.argmax(beyond), axis]:.10g} "
        sheet.refuse(
            places.rows(sheet, beyond), column, f"{value}is not a {word} from -{limit} to {limit}{advice}"
        )


def lone_origins(places: Places) -> Bools:
    """Points on the earth at exactly (0, 0), far from all the others: the usual stand-in for "unknown"."""
    at_origin = np.asarray(~places.xy.any(axis=1))
    if places.crs is None or at_origin.all() or not at_origin.any():
        return np.zeros_like(at_origin)
    nearest = np.hypot(*places.xy[~at_origin].T).min()
    return at_origin & bool(nearest > (_FAR_DEGREES if is_degrees(places.crs) else _FAR_METRES))


def repeats(sheet: Sheet, places: Places) -> list[str]:
    """A notice on points that share a position."""
    repeated = np.array(pd.DataFrame(places.xy).duplicated())
    return _told(sheet, places, [(repeated, "repeating the position of an earlier one")])


def stray_points(sheet: Sheet, places: Places, weights: Floats) -> list[str]:
    """Warnings about points that were kept but are probably wrong."""
    findings = [
        (lone_origins(places), "at (0, 0), far from all others, which often stands for an unknown position"),
    ]
    if len(weights) > _FEWEST_FOR_A_PATTERN and np.count_nonzero(weights) > 2:
        findings.append(
            (weighs_as_all_others(weights), "weighing as much as all others together, like a total")
        )
    if is_degrees(places.crs):
        findings.append(
            (_look_swapped(places.xy), "whose latitude and longitude look swapped (--lon, --lat)")
        )
        findings.append(
            (
                _lost_their_sign(places.xy),
                "far from all others, but fitting in with the sign of a coordinate changed",
            )
        )
    return _told(sheet, places, findings)


def _told(sheet: Sheet, places: Places, findings: list[tuple[Bools, str]]) -> list[str]:
    return [
        f"{sheet.label}: kept {counted(int(marked.sum()), 'point')} {reason}; "
        f"check {sheet.rows(places.rows(sheet, marked))}."
        for marked, reason in findings
        if marked.any()
    ]


def _lost_their_sign(xy: Floats) -> Bools:
    """A few strays, far from the rest, that a minus before the longitude or the latitude brings home."""
    lost = np.zeros(len(xy), dtype=bool)
    if len(xy) < _FEWEST_FOR_A_SIGN:
        return lost
    for axis in (0, 1):
        is_negative = xy[:, axis] < 0
        strays = is_negative if 2 * is_negative.sum() < len(xy) else ~is_negative
        if 0 < strays.sum() <= len(xy) / _FEWEST_FOR_A_SIGN:
            rest, mirrored = xy[~strays], xy[strays] * np.where(np.arange(2) == axis, -1, 1)
            others = KDTree(_on_a_sphere(rest))
            given, changed = (others.query(_on_a_sphere(each))[0] for each in (xy[strays], mirrored))
            spread = np.linalg.norm(np.ptp(others.data, axis=0))
            is_far = given > min(3 * spread, max(spread, np.radians(_FAR_DEGREES)))
            lost[strays] |= is_far & (changed < spread / 2)
    return lost


def _on_a_sphere(lonlat: Floats) -> Floats:
    lon, lat = np.radians(lonlat).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _look_swapped(xy: Floats) -> Bools:
    """All points if most are polar but would not be when swapped; else strays that a swap brings home."""
    south, north = _SETTLED_LATITUDES
    polar = (xy[:, 1] < south) | (xy[:, 1] > north)
    if polar.mean() > 0.5 and (np.abs(xy[:, 0]) <= north).all():
        return np.ones(len(xy), dtype=bool)
    if len(xy) < _FEWEST_FOR_A_PATTERN:
        return np.zeros(len(xy), dtype=bool)
    centre = np.median(xy, axis=0)
    given, swapped = np.hypot(*(xy - centre).T), np.hypot(*(xy[:, ::-1] - centre).T)
    usual = np.median(given)
    return np.array((given > max(10 * usual, _FAR_DEGREES)) & (swapped < given / 5))
