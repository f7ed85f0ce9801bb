"""Communities gathered from an extract's homes, and named after its places."""

from collections import Counter

import numpy as np
import shapely
from scipy.spatial import KDTree

from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.errors import InputError
from frontier.model.layers import DEGREES, Points
from frontier.model.wording import counted
from frontier.reading.osm.extract import CREDIT, layers_of
from frontier.reading.osm.households import Households, households
from frontier.reading.osm.metres import scale_at
from frontier.reading.sheet import Sheet
from frontier.reading.source import Source

WIDTH = 800.0  # metres across a community, unless that makes more than MOST
MOST = 2_000
LEAST_HOMES = 15  # fewer count with the nearest community, unless they are the heart of a named place
NAME_REACH = 4_000.0  # metres
COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")
NO_PLACE = "Homes"


def extract_communities(source: Source) -> Points:
    """A point for each village and each part of a town inside the outline, weighted by its homes."""
    layers = layers_of(source)
    outlines = layers["outline"].shapes
    lack = InputError(f"{source.name} has no homes to gather communities from; give a file of communities.")
    if outlines is None or len(outlines) == 0:
        raise lack
    outline = shapely.make_valid(outlines[0])
    scale = scale_at(outline)
    homes = households(layers["homes"], outline, scale)
    if len(homes.counts) == 0:
        raise lack
    titles, centres = _places(layers["places"], outline, scale)
    place = KDTree(centres).query(homes.xy)[1]
    width = WIDTH
    while len((gathered := _gathered(homes, place, centres, width))[0]) > MOST + len(centres):
        width *= 1.5
    xy, counts, owners = gathered
    notice = (
        f"{source.name}: gathered {counted(len(xy), 'community', 'communities')}, each about {width:,.0f} m "
        f"across, and counted lone homes with the nearest. Weights are estimated homes, not people: "
        f"{homes.method}."
    )
    return Points(
        xy / scale,
        np.round(counts),
        names=_names([titles[owner] for owner in owners], xy - centres[owners], width),
        crs=DEGREES,
        weight_name="homes",
        notices=[notice],
        warnings=layers["homes"].warnings,
        columns={"place": [None if titles[owner] == NO_PLACE else titles[owner] for owner in owners]},
        label=source.name,
        credit=CREDIT,
    )


def _places(places: Sheet, outline: shapely.Geometry, scale: Floats) -> tuple[list[str], Floats]:
    """The names and positions of the places inside the outline, or else its middle."""
    xy = shapely.get_coordinates(places.shapes)
    inside = shapely.intersects_xy(outline, xy)
    if not inside.any():
        return [NO_PLACE], shapely.get_coordinates(outline.centroid) * scale
    return places.text(places.columns[0])[inside].tolist(), xy[inside] * scale


def _gathered(homes: Households, place: Ints, centres: Floats, width: float) -> tuple[Floats, Floats, Ints]:
    """The middle, homes and place of each community, largest first. Each place centres a grid of its own."""
    squares = np.round((homes.xy - centres[place]) / width).astype(np.int64)
    keys, square = np.unique(np.column_stack([place, squares]), axis=0, return_inverse=True)
    counts = np.bincount(square, homes.counts).astype(np.float64)
    middles = np.column_stack([np.bincount(square, homes.counts * axis) / counts for axis in homes.xy.T])
    hearts = ~keys[:, 1:].any(axis=1) & (counts >= 1)
    is_kept = hearts | (counts >= min(LEAST_HOMES, counts.max()))
    kept = np.flatnonzero(is_kept | _split_hamlets(middles, counts, is_kept, width))
    totals = np.bincount(KDTree(middles[kept]).query(middles)[1], counts, len(kept)).astype(np.float64)
    order = np.argsort(-totals, kind="stable")
    return middles[kept[order]], totals[order], keys[kept[order], 0]


def _split_hamlets(middles: Floats, counts: Floats, is_kept: Bools, width: float) -> Bools:
    """The largest part of each group of homes that is too small only because the grid cuts it."""
    found = np.zeros(len(counts), bool)
    near = KDTree(middles).query_ball_point(middles[~is_kept], width / 2)
    for square, group in zip(np.flatnonzero(~is_kept).tolist(), near, strict=True):
        is_largest = square == min(group, key=lambda each: (-counts[each], each))
        found[square] = is_largest and counts[group].sum() >= LEAST_HOMES and not is_kept[group].any()
    return found


def _names(places: list[str], offsets: Floats, width: float) -> list[str]:
    """Such as "Oakham", "Oakham north-east" and "Oakham north-east 2". No two are the same."""
    names: list[str] = []
    used: Counter[str] = Counter()
    for place, (east, north) in zip(places, offsets, strict=True):
        point = COMPASS[round(np.arctan2(north, east) / (2 * np.pi) * len(COMPASS)) % len(COMPASS)]
        if max(abs(east), abs(north)) <= width / 2:
            name = place
        elif np.hypot(east, north) <= NAME_REACH or place == NO_PLACE:
            name = f"{place} {point}"
        else:
            name = f"{NO_PLACE} {point} of {place}"
        used[name] += 1
        names.append(name if used[name] == 1 else f"{name} {used[name]}")
    return names
