"""The invented county's outline, waters, reserve and airfield, in metres from its middle."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.random import Generator
from shapely import LineString, Polygon, affinity

from frontier.model.arrays import Floats

HALF_WIDTH, HALF_HEIGHT = 12_500.0, 9_000.0
CORNERS = 11
RIVER_SOURCE, RIVER_MOUTH = (-17_000.0, 4_500.0), (17_000.0, -5_000.0)
MEANDER_LENGTH, MEANDER_WIDTH = 1_500.0, 230.0
# Where each stream joins the river, as a share of its length, and the way from there to its spring.
STREAMS = (
    (0.27, (-3_800, -4_600)),
    (0.36, (-600, 4_600)),
    (0.47, (-2_200, -6_200)),
    (0.58, (800, 7_000)),
    (0.68, (-1_900, -3_900)),
    (0.76, (700, 4_900)),
)
LAKE_STREAM = 3
AIRFIELD = ((-1_000, -170), (950, -170), (1_000, 190), (260, 230), (120, 520), (-420, 520), (-1_000, 150))
AIRFIELD_MIDDLE = (-6_300.0, -3_900.0)


@dataclass(frozen=True)
class Landscape:
    """All that is there before people settle."""

    outline: Polygon
    river: LineString
    streams: tuple[LineString, ...]
    lake: Polygon
    reserve: Polygon
    airfield: Polygon

    @property
    def waters(self) -> tuple[shapely.Geometry, ...]:
        """The river, the streams and the lake."""
        return (self.river, *self.streams, self.lake)

    @property
    def closed(self) -> shapely.Geometry:
        """Where nobody builds."""
        return shapely.union_all([self.lake, self.reserve, self.airfield])


def landscape(rng: Generator) -> Landscape:
    """A valley from west to east, with a lake on one of its streams."""
    outline = _outline(rng)
    river = _river(rng, outline)
    mouths = [river[int(share * len(river))] for share, _ in STREAMS]
    streams = [
        winding(rng, mouth + way, mouth, 0.16, 7) for mouth, (_, way) in zip(mouths, STREAMS, strict=True)
    ]
    middle = streams[LAKE_STREAM][len(streams[LAKE_STREAM]) // 2]
    lake = blob(rng, middle, (620, 1_150), roughness=0.25, waves=14)
    marsh = blob(rng, middle + np.array([1_250, 500]), (1_500, 1_250), roughness=0.16, waves=8)
    airfield = affinity.rotate(Polygon(np.add(AIRFIELD, AIRFIELD_MIDDLE)), rng.uniform(15, 40))
    return Landscape(
        outline=outline,
        river=LineString(river),
        streams=tuple(LineString(stream) for stream in streams),
        lake=lake,
        reserve=marsh.simplify(40),
        airfield=airfield,
    )


def winding(rng: Generator, start: Floats, end: Floats, bend: float, halvings: int) -> Floats:
    """A line between two points, whose every stretch is halved and pushed aside by about `bend` of itself."""
    line = np.array([start, end], dtype=np.float64)
    for _ in range(halvings):
        steps = np.diff(line, axis=0)
        middles = line[:-1] + steps / 2 + bend * rng.uniform(-1, 1, (len(steps), 1)) * leftwards(steps)
        line = np.insert(line, np.arange(1, len(line)), middles, axis=0)
    return line


def leftwards(ways: Floats) -> Floats:
    """Vectors turned by a right angle."""
    return np.asarray(ways[..., ::-1] * np.array([-1.0, 1.0]))


def _outline(rng: Generator) -> Polygon:
    """A border that wanders between corners about an ellipse."""
    angles = 2 * np.pi * (np.arange(CORNERS) + rng.uniform(0, 0.5, CORNERS)) / CORNERS
    ellipse = np.column_stack([HALF_WIDTH * np.cos(angles), HALF_HEIGHT * np.sin(angles)])
    corners = ellipse * rng.uniform(0.8, 1.15, (CORNERS, 1))
    sides = zip(corners, np.roll(corners, -1, axis=0), strict=True)
    return Polygon(np.vstack([winding(rng, start, end, 0.2, 5)[:-1] for start, end in sides]))


def blob(rng: Generator, middle: Floats, radii: tuple[float, float], roughness: float, waves: int) -> Polygon:
    """An ellipse whose radius ripples, the less the shorter the wave."""
    angles = np.linspace(0, 2 * np.pi, 6 * waves + 30, endpoint=False)
    orders = np.arange(2, waves + 2)
    ripples = np.sin(np.outer(angles, orders) + rng.uniform(0, 2 * np.pi, waves))
    reach = np.exp(ripples @ (2 * roughness * rng.uniform(0.4, 1, waves) / orders**1.25))
    return Polygon(middle + np.column_stack([np.cos(angles), np.sin(angles)]) * reach[:, None] * radii)


def _river(rng: Generator, outline: Polygon) -> Floats:
    """Meanders about a winding valley, from border to border."""
    valley = LineString(winding(rng, np.array(RIVER_SOURCE), np.array(RIVER_MOUTH), 0.11, 4))
    along = np.arange(0, valley.length, 60.0)
    course = shapely.get_coordinates(shapely.line_interpolate_point(valley, along))
    knots = np.arange(0, valley.length, MEANDER_LENGTH / 2)
    pace, width = (np.interp(along, knots, rng.uniform(0.25, 1.75, len(knots))) for _ in range(2))
    phase = 2 * np.pi * np.cumsum(pace) * along[1] / MEANDER_LENGTH
    loops = np.column_stack([-0.3 * np.sin(2 * phase), np.sin(phase)])
    river: Floats = course + MEANDER_WIDTH * width[:, None] * loops
    inside = np.flatnonzero(shapely.contains_xy(outline, river))
    return river[max(inside[0] - 1, 0) : inside[-1] + 2]
