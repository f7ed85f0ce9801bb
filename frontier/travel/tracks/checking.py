"""The last check of a track: against the barriers as they were read, in each layer's own coordinates."""

import numpy as np
import shapely

from frontier.earth.systems import coordinate_system, from_degrees
from frontier.model.arrays import Floats
from frontier.model.problem import Problem

PARTS = 32  # of each straight piece, which bends on its way to another system


def barrier_met(problem: Problem, track: Floats) -> str | None:
    """The name of a barrier that a track on the map touches, if there is one."""
    barriers = problem.barriers
    if barriers is None:
        return None
    lonlat = problem.unproject(np.linspace(track[:-1], track[1:], PARTS + 1, axis=1).reshape(-1, 2))
    for layer, system, tree in zip(barriers.layers, barriers.systems, barriers.trees, strict=True):
        copies = [lonlat if system is None else from_degrees(lonlat, system)]
        if system and coordinate_system(system).is_geographic:
            east, north = np.unwrap(copies[0][:, 0], period=360), copies[0][:, 1]
            copies = [np.column_stack([east + turn, north]) for turn in (0, -360, 360)]
        met = tree.query(shapely.linestrings(copies), predicate="intersects")[1]
        met = met[shapely.get_dimensions(tree.geometries[met]) > 0]
        if len(met):
            return str(layer.name(int(met.min())))
    return None
