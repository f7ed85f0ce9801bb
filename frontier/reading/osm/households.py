"""Where an extract's people live, as an estimated number of homes at each of many points."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from shapely import Geometry

from frontier.model.arrays import Floats, Geometries
from frontier.model.wording import counted
from frontier.reading.osm.tags import RESIDENTIAL_AREA
from frontier.reading.sheet import Sheet

HECTARE = 10_000.0
HOMES_A_HECTARE = 15  # of a residential area whose houses are unmapped
MAPPED_A_HECTARE = 4  # with fewer buildings than this, they are taken to be
SHED = 30.0  # square metres, below which a building of no stated kind is no home
FLATS = ("apartments", "flats", "dormitory")
FLAT_AREA, STOREYS, MOST_STOREYS = 100.0, 3, 100  # the second holds where no number is tagged
STEP = 100.0  # metres between the points that stand for a residential area
MOST_STEPS = 200


@dataclass(frozen=True, eq=False)
class Households:
    """`counts` of homes at `xy`, and in words how they were counted."""

    xy: Floats
    counts: Floats
    method: str


def households(homes: Sheet, outline: Geometry, scale: Floats) -> Households:
    """The homes inside the outline, in degrees times `scale`, which gives metres."""
    _, kinds, levels = (homes.text(column) for column in homes.columns)
    shapes = shapely.transform(homes.shapes, lambda xy: xy * scale)
    land = shapely.transform(outline, lambda xy: xy * scale)
    return households_in(shapes, kinds, levels, land)


def households_in(shapes: Geometries, kinds: pd.Series, levels: pd.Series, land: Geometry) -> Households:
    """The homes on some land, from shapes in metres with their kinds and numbers of storeys."""
    shapely.prepare(land)
    zoned = np.array(kinds == RESIDENTIAL_AREA)
    xy = shapely.get_coordinates(shapely.centroid(shapes[~zoned]))
    counts = _homes_in(shapes[~zoned], kinds[~zoned], levels[~zoned])
    lived_in = (counts > 0) & shapely.intersects_xy(land, xy)
    xy, counts = xy[lived_in], counts[lived_in]
    zones = shapely.get_parts(shapely.disjoint_subset_union_all(shapely.make_valid(shapes[zoned])))
    astride = ~shapely.contains_properly(land, zones)
    zones[astride] = shapely.intersection(zones[astride], land)
    zones = shapely.get_parts(zones)
    zones = zones[shapely.area(zones) > 0]
    missing = _unmapped(zones, xy, counts)
    spreads = [_spread(zone) for zone in zones[missing > 0]]
    shares = [
        np.full(len(at), count / len(at)) for at, count in zip(spreads, missing[missing > 0], strict=True)
    ]
    method = f"one for each of {counted(len(xy), 'mapped dwelling')}, with blocks of flats by floor area"
    if spreads:
        method += (
            f", made up to {HOMES_A_HECTARE} a hectare in {counted(len(spreads), 'residential area')} where "
            "houses are mostly unmapped"
        )
    return Households(np.vstack([xy, *spreads]), np.concatenate([counts, *shares]), method)


def _homes_in(buildings: Geometries, kinds: pd.Series, levels: pd.Series) -> Floats:
    footprints = shapely.area(buildings)
    storeys = np.array(
        pd.to_numeric(levels, errors="coerce").fillna(STOREYS).clip(1, MOST_STOREYS), dtype=float
    )
    counts = np.where(kinds.isin(FLATS), np.maximum(1.0, footprints * storeys / FLAT_AREA), 1.0)
    sheds = np.array(kinds == "building") & (footprints > 0) & (footprints < SHED)
    return np.where(sheds, 0.0, counts)


def _unmapped(zones: Geometries, xy: Floats, counts: Floats) -> Floats:
    """The homes that each residential area lacks. If they lack most in sum, none is taken as complete."""
    zone, building = shapely.STRtree(shapely.points(xy)).query(zones, "intersects")
    mapped = np.bincount(zone, counts[building], len(zones))
    hectares = shapely.area(zones) / HECTARE
    sparse = (mapped < MAPPED_A_HECTARE * hectares) | (mapped.sum() < MAPPED_A_HECTARE * hectares.sum())
    return np.where(sparse, np.maximum(0.0, HOMES_A_HECTARE * hectares - mapped), 0.0)


def _spread(zone: Geometry) -> Floats:
    west, south, east, north = zone.bounds
    step = max(STEP, (east - west) / MOST_STEPS, (north - south) / MOST_STEPS)
    x, y = np.meshgrid(np.arange(west + step / 2, east, step), np.arange(south + step / 2, north, step))
    inside = shapely.contains_xy(zone, x, y)
    if not inside.any():
        return np.asarray(shapely.get_coordinates(zone.point_on_surface()))
    return np.column_stack([x[inside], y[inside]])
