"""The last check of a track: against the barriers as they were read, in each layer's own coordinates."""

from collections.abc import Sequence

import numpy as np
import shapely

from frontier.earth.systems import coordinate_system, from_degrees
from frontier.model.arrays import Floats, Geometries
from frontier.model.problem import Problem

PARTS = 32  # of each straight piece, which bends on its way to another system


def barriers_met(problem: Problem, tracks: Sequence[Floats]) -> dict[int, str]:
    """For each track on the map that touches a barrier, the name of one."""
    barriers = problem.barriers
    if barriers is None or len(tracks) == 0:
        return {}
    owners = np.repeat(np.arange(len(tracks)), [len(track) - 1 for track in tracks])
    starts, ends = np.vstack([track[:-1] for track in tracks]), np.vstack([track[1:] for track in tracks])
    lonlat = problem.unproject(np.linspace(starts, ends, PARTS + 1, axis=1).reshape(-1, 2))
    lines = {system: _lines_in(system, lonlat) for system in set(barriers.systems)}
    names: dict[int, str] = {}
    for layer, system, tree in zip(barriers.layers, barriers.systems, barriers.trees, strict=True):
        pieces, shapes = tree.query(lines[system], predicate="intersects")
        is_solid = shapely.get_dimensions(tree.geometries[shapes]) > 0
        for shape, piece in sorted(zip(shapes[is_solid].tolist(), pieces[is_solid].tolist(), strict=True)):
            names.setdefault(int(owners[piece % len(owners)]), str(layer.name(shape)))
    return names


def _lines_in(system: str | None, lonlat: Floats) -> Geometries:
    """A line for each straight piece. In degrees, all come again a turn to the west and to the east."""
    pieces = (lonlat if system is None else from_degrees(lonlat, system)).reshape(-1, PARTS + 1, 2)
    if system and coordinate_system(system).is_geographic:
        east, north = np.unwrap(pieces[..., 0], period=360), pieces[..., 1]
        pieces = np.vstack([np.dstack([east + turn, north]) for turn in (0, -360, 360)])
    return np.asarray(shapely.linestrings(pieces))
