"""Points along the edges that D is measured from, which the search protects in place of the edges.

They lie on the shapes, so a proof over them holds for the shapes. A site that is d from all of them is at
least sqrt(d^2 - spacing^2 / 4) from the edges.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from frontier.earth.shapes import segments_of, spans, sparser
from frontier.land.buffers import inradius_limits
from frontier.land.region import is_cut, study_bounds, usual_spacing
from frontier.model.arrays import Floats
from frontier.model.derived import derived
from frontier.model.problem import Problem

MOST_ADDED, MOST_SAMPLES = 1_000_000, 400_000


@dataclass(frozen=True, eq=False)
class Samples:
    """Points that were at most `spacing` apart, of which those dropped lie within `blur` of another.

    No place in the region is deeper than `depth` inside a polygon.
    """

    points: Floats
    spacing: float = 0.0
    blur: float = 0.0
    depth: float = 0.0

    def sure(self, distance: float) -> float:
        """A distance from the samples that keeps a site outside the shapes, and this far from their edges."""
        return math.hypot(max(distance, 1.01 * self.depth), self.spacing / 2) + self.blur


def samples_of(problem: Problem) -> Samples:
    """The samples of all the problem's rules at the setback."""
    rules = problem.setback_rules
    if not rules:
        return Samples(np.empty((0, 2)))

    def build() -> Samples:
        segments = np.vstack([segments_of(rule.flat)[0] for rule in rules])
        starts, steps = segments[:, :2], segments[:, 2:] - segments[:, :2]
        lengths = np.hypot(*steps.T)
        counts = np.ceil(lengths / max(usual_spacing(problem), lengths.sum() / MOST_ADDED)).clip(min=1)
        along, rows = spans(np.zeros(len(counts), np.int64), counts.astype(np.int64))
        points = starts[rows] + (along / counts[rows])[:, None] * steps[rows]
        is_last = (segments[:, 2:] != np.roll(starts, -1, axis=0)).any(axis=1)
        uncut = np.concatenate([rule.flat[~is_cut(problem, rule)] for rule in rules])
        points = np.vstack([points, segments[is_last, 2:]])
        points, blur = sparser(points, MOST_SAMPLES, usual_spacing(problem) / 8)
        return Samples(
            points=points,
            blur=blur,
            spacing=float((lengths / counts).max()),
            depth=float(inradius_limits(uncut[shapely.get_dimensions(uncut) == 2]).max(initial=0.0)),
        )

    return derived(("samples", study_bounds(problem).tobytes(), *(rule.digest for rule in rules)), build)
