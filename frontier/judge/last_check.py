"""The last check: sites against each layer's shapes as they were read, and none of the search's copies."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from frontier.judge.source_distances import Charts, charts_at, signed_distances, surroundings
from frontier.judge.source_layers import SourceLayer, System, protected_layer, source_layer
from frontier.land.region import proof_region
from frontier.land.tolerance import rounding
from frontier.model import wording
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.problem import Problem
from frontier.model.results import SETBACK_TOLERANCE
from frontier.model.rules import Rule, as_length

Fault = tuple[int, str]  # a site, and what completes the sentence "Site 1 ..."

SITES_AT_ONCE = 256
OFF_PARCELS = "is not on any candidate"


def land_faults(problem: Problem, lonlat: Floats, setbacks: Floats) -> list[Fault]:
    """Each rule that a site breaks by where it stands, at a setback of its own."""
    faults: list[Fault] = []
    for first in range(0, len(lonlat), SITES_AT_ONCE):
        block = slice(first, first + SITES_AT_ONCE)
        check = _Check(problem, lonlat[block], setbacks[block])
        faults += [(first + site, text) for site, text in check.faults()]
    return faults


class _Check:
    """Some sites, with their charts in each coordinate system that a layer uses."""

    def __init__(self, problem: Problem, lonlat: Floats, setbacks: Floats) -> None:
        self.problem, self.lonlat, self.setbacks = problem, lonlat, setbacks
        self.radius, self.slack = problem.site_radius, rounding(problem)
        self._charts: dict[System, Charts] = {}

    def faults(self) -> list[Fault]:
        """Those of the study area, the fixed rules, the setback and the parcels, in that order."""
        rules = [rule for rule in self.problem.rules if rule.distance is not None]
        on_edge = np.zeros(len(self.lonlat), bool)
        faults = list(self._study_area_faults(on_edge))
        for rule in rules:
            if rule.kind != "inside":
                faults += self._rule_faults(rule, on_edge)
        on_edge[[site for site, _ in faults]] = False
        faults += self._seam_faults(np.flatnonzero(on_edge))
        faults += self._setback_faults()
        for rule in rules:
            if rule.origin == "parcels":
                faults += self._parcel_faults(rule)
        return faults

    def _study_area_faults(self, on_edge: Bools) -> Iterator[Fault]:
        problem = self.problem
        groups = [[rule for rule in problem.rules if rule.origin == origin] for origin in ("box", "boundary")]
        if problem.is_trimmed or not any(groups):
            groups.append([problem.outline])
        worst = np.full(len(self.lonlat), -np.inf)
        for rules in filter(None, groups):
            layers = [source_layer(problem, rule) for rule in rules]
            distances = np.min([self._measure(layer, self.radius)[0] for layer in layers], axis=0)
            if self.radius:
                crossed = np.isfinite(distances) & (distances > self.slack - self.radius)
                distances[crossed] = [
                    self._across_seams(layers, site) for site in np.flatnonzero(crossed).tolist()
                ]
            worst = np.maximum(worst, distances)
        on_edge |= np.abs(worst) <= self.slack
        for site in np.flatnonzero(worst > self.slack - self.radius).tolist():
            yield site, f"{'is outside' if worst[site] > 0 else 'reaches beyond'} {problem.region_label}"

    def _across_seams(self, layers: Sequence[SourceLayer], site: int) -> float:
        """A site's signed distance from the union of neighbouring polygons, with rounding's gaps shut."""
        gap = 2 * self.problem.outline.margin
        radius = 1.1 * self.radius + 4 * gap
        pieces = [part for each in layers for part in surroundings(each, self._chart(each), site, radius)]
        area, centre = shapely.union_all(pieces), shapely.Point(0, 0)
        if gap:
            area = area.union(area.buffer(gap, join_style="mitre").buffer(-gap, join_style="mitre"))
        return -float(area.boundary.distance(centre)) if area.covers(centre) else np.inf

    def _rule_faults(self, rule: Rule, on_edge: Bools) -> Iterator[Fault]:
        assert rule.distance is not None
        limit = rule.distance + self.radius
        layer, limits = source_layer(self.problem, rule), np.full(len(self.lonlat), limit)
        if rule.kind == "near":  # most sites are far nearer than that, and need few edges measured
            limits[self._measure(layer, limit / 8)[0] <= limit / 8] = limit / 8
        distances, rows = self._measure(layer, limits)
        on_edge |= (np.abs(distances) <= self.slack) & (limit == 0)
        spare = limit - distances if rule.kind == "near" else distances - limit
        for site in np.flatnonzero(spare < -self.slack).tolist():
            yield site, self._breach(rule, int(rows[site]), float(distances[site]))

    def _breach(self, rule: Rule, row: int, distance: float) -> str:
        """How a site breaks a fixed rule, given its centre's signed distance from the shape in a row."""
        label = rule.layer.label
        if rule.origin == "coast":
            return "is at sea" if distance < 0 else "reaches into the sea"
        if rule.origin == "existing":
            return f"overlaps {rule.layer.name(row)}, an existing facility"
        if rule.origin == "struck":
            return "is on land that was struck out"
        if rule.kind == "outside":
            named = f": {label}" * (rule.layer.theme is not None)
            return f"is in an excluded area{named}" if distance < 0 else f"reaches into {label}"
        limit, apart = as_length(rule.distance or 0.0, rule.units), distance - self.radius
        if rule.kind == "near":
            return f"is not within {limit} of {label}"
        name = rule.layer.name(row)
        if apart <= 0:
            return f"overlaps {name}, and must stay {limit} from it"
        return f"is only {self._length(apart)} from {name}, and must stay {limit} from it"

    def _seam_faults(self, sites: Ints) -> Iterator[Fault]:
        """A site on an edge keeps each rule, but may have forbidden land on both sides."""
        problem = self.problem
        for site in sites.tolist():
            point, near = shapely.Point(problem.project(self.lonlat[[site]])[0]), self.slack + problem.margin
            if problem.region.distance(point) > near and proof_region(problem).distance(point) > near:
                yield site, "is in an excluded area"

    def _setback_faults(self) -> Iterator[Fault]:
        problem, setbacks = self.problem, self.setbacks
        rules = [rule for rule in problem.rules if rule.distance is None]
        layers = [protected_layer(problem), *(source_layer(problem, rule) for rule in rules)]
        names = [problem.protected_points.given.name, *(rule.layer.name for rule in rules)]
        measured = [self._measure(layer, setbacks + self.radius) for layer in layers]
        clearances = np.array([distances for distances, _ in measured]) - self.radius
        slack = np.where(setbacks > 0, 0.0 if problem.projection else self.slack, self.slack)
        least = setbacks - SETBACK_TOLERANCE * (setbacks + self.radius) - slack
        for site in np.flatnonzero(clearances.min(axis=0) < least).tolist():
            nearest = int(clearances[:, site].argmin())
            name, clearance = names[nearest](int(measured[nearest][1][site])), clearances[nearest, site]
            if clearance < 0:
                yield site, f"overlaps {name}, which the setback protects"
            else:
                yield site, f"is only {self._length(clearance)} from {name}, closer than the setback"

    def _parcel_faults(self, rule: Rule) -> Iterator[Fault]:
        distances, rows = self._measure(source_layer(self.problem, rule), self.radius)
        for site in np.flatnonzero(distances > self.slack - self.radius).tolist():
            if distances[site] > self.slack:
                yield site, OFF_PARCELS
            else:
                yield site, f"reaches beyond the parcel {rule.layer.name(int(rows[site]))}"

    def _measure(self, layer: SourceLayer, limits: float | Floats) -> tuple[Floats, Ints]:
        limits = np.full(len(self.lonlat), 2 * self.slack) + limits
        return signed_distances(layer, self._chart(layer), limits)

    def _chart(self, layer: SourceLayer) -> Charts:
        if layer.system not in self._charts:
            problem = self.problem
            farthest = max([self.setbacks.max(), *(rule.distance or 0.0 for rule in problem.rules)])
            radius = 1.1 * (farthest + self.radius)
            self._charts[layer.system] = charts_at(problem.projection, layer.system, self.lonlat, radius)
        return self._charts[layer.system]

    def _length(self, distance: float) -> str:
        return wording.with_unit(wording.down(distance), self.problem.units)
