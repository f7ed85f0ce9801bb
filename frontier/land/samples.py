"""Points along the edges that D is measured from, which the search protects in place of the edges.

They lie on the shapes, so a proof over them holds for the shapes. A site that is d from all of them is at
least sqrt(d^2 - spacing^2 / 4) from the edges.
"""

import math
from dataclasses import dataclass

import numpy as np

from frontier.earth.shapes import grid_thinned, polygons_in, segments_of, spans
from frontier.land.buffers import inradius_limits
from frontier.land.region import is_cut, study_bounds, usual_spacing
from frontier.model.arrays import Floats
from frontier.model.memo import memoize
from frontier.model.problem import Problem

MOST_ADDED, MOST_SAMPLES = 1_000_000, 400_000
FAR_ERROR = 0.004  # of the spacing


@dataclass(frozen=True, eq=False)
class Samples:
    """Points at most `spacing` apart, but for some left out, which add at most `error` to any distance.

    No place in the region is deeper than `depth` inside a polygon.
    """

    points: Floats
    spacing: float = 0.0
    error: float = 0.0
    depth: float = 0.0

    def sure(self, distance: float) -> float:
        """A distance from the samples that keeps a site outside the shapes, and this far from their edges."""
        return math.hypot(max(distance, 1.01 * self.depth), self.spacing / 2) + self.error


def samples_of(problem: Problem) -> Samples:
    """The samples of all the problem's rules at the setback."""
    rules = problem.setback_rules
    if not rules:
        return Samples(np.empty((0, 2)))

    key = ("samples", study_bounds(problem).tobytes(), *(rule.digest for rule in rules))
    return memoize(key, lambda: _sampled(problem))


def _sampled(problem: Problem) -> Samples:
    """An edge far from the study area needs fewer: a gap of h at a distance d hides only h^2 / 8d of it."""
    rules, bounds = problem.setback_rules, study_bounds(problem)
    segments = np.vstack([segments_of(rule.projected)[0] for rule in rules])
    starts, ends = segments[:, :2], segments[:, 2:]
    outside = np.maximum(np.minimum(starts, ends) - bounds[2:], bounds[:2] - np.maximum(starts, ends))
    lengths, apart = np.hypot(*(ends - starts).T), np.hypot(*outside.clip(min=0.0).T)
    spacing = max(usual_spacing(problem), lengths.sum() / MOST_ADDED)
    far_spacings = np.sqrt(8 * FAR_ERROR * spacing * apart)
    is_far = far_spacings > spacing
    counts = np.ceil(lengths / np.maximum(spacing, far_spacings)).clip(min=1)

    along, rows = spans(np.zeros(len(counts), np.int64), counts.astype(np.int64))
    points = starts[rows] + (along / counts[rows])[:, None] * (ends - starts)[rows]
    is_last = (ends != np.roll(starts, -1, axis=0)).any(axis=1)
    points, error = grid_thinned(np.vstack([points, ends[is_last]]), MOST_SAMPLES, usual_spacing(problem) / 8)
    uncut = np.concatenate([rule.projected[~is_cut(problem, rule)] for rule in rules])
    return Samples(
        points=points,
        spacing=float((lengths / counts)[~is_far].max(initial=0.0)),
        error=error + (FAR_ERROR * spacing if is_far.any() else 0.0),
        depth=float(inradius_limits(polygons_in(uncut)).max(initial=0.0)),
    )
