"""Layers of points on the map: protected points, existing facilities and candidates."""

from collections.abc import Sequence

import numpy as np
import shapely

from frontier.assembly.arguments import as_points
from frontier.assembly.projector import Projector
from frontier.earth.discs import Disc, metres_from
from frontier.model import wording
from frontier.model.arrays import Bools, Floats, Ints, frozen
from frontier.model.errors import InputError
from frontier.model.layers import DEGREES, Points, Shapes
from frontier.model.limits import MAX_POINTS
from frontier.model.problem import Places
from frontier.model.rules import Rule

FAR = 300_000.0  # metres that are added to every distance beyond which points are left out
DETOUR = 3.0  # the most by which a trip is taken to exceed the straight line
OVERFLOW = 1_000_000.0  # metres more where capacities may send weight past nearer facilities


class Features(Points):
    """Protected points, and then a point for each shape of some rules, which gives it its name."""

    points: Points
    rules: tuple[Rule, ...]

    def __init__(self, lonlat: Floats, crs: str | None, points: Points, rules: Sequence[Rule]) -> None:
        super().__init__(lonlat, crs=crs)
        self.__dict__.update(points=points, rules=tuple(rules))

    def name(self, index: int) -> str:
        if index < len(self.points):
            return self.points.name(index)
        firsts = np.cumsum([len(self.points), *(len(rule.projected) for rule in self.rules)])
        rule = int(np.searchsorted(firsts, index, side="right")) - 1
        return self.rules[rule].name(index - int(firsts[rule]))


def split_candidates(layer: Points | Shapes | None) -> tuple[Points | None, Shapes | None]:
    """A shortlist as points, or else as parcels."""
    if isinstance(layer, Shapes):
        dimensions = set(shapely.get_dimensions(np.array(layer.shapes, dtype=object)).tolist())
        if dimensions == {2}:
            return None, layer
        if dimensions - {0}:
            raise InputError(
                f"Candidates must be all points or all polygons, and {layer.label} holds others."
            )
        layer = as_points(layer, "candidates")
    if layer is not None and len(layer) == 0:
        raise InputError("There are no candidates to choose from.")
    return layer, None


def points_that_matter(projector: Projector, disc: Disc, candidates: Points | None) -> dict[Points, Bools]:
    """For each layer, the points near enough to a disc that holds the communities and the study area."""
    inputs, radius = projector.inputs, disc[2]
    kept: dict[Points, Bools] = {}
    if candidates is not None and len(candidates):
        kept[candidates] = metres_from(disc, projector.lonlat(candidates)) <= 1.001 * radius + 1.0
    protect = {
        layer: metres_from(disc, projector.lonlat(layer)) for layer in inputs.protect or () if len(layer)
    }
    nearest = min((metres.min() for metres in protect.values()), default=0.0)
    kept |= {layer: metres <= nearest + 2 * radius + FAR for layer, metres in protect.items()}
    limited = [layer.capacities for layer in (*inputs.existing, inputs.candidates) if layer is not None]
    overflows = inputs.objective.capacity < np.inf or any(each is not None for each in limited)
    farthest = np.inf if inputs.trips else radius * (1 + 2 * DETOUR) + FAR + overflows * OVERFLOW
    for layer in filter(len, inputs.existing):
        kept[layer] = kept.get(layer, False) | (metres_from(disc, projector.lonlat(layer)) <= farthest)
    for layers, cause in ((inputs.protect or (), "limit any site"), (inputs.existing, "serve anyone")):
        for layer in filter(len, layers):
            if far := [layer.name(i) for i in np.flatnonzero(~kept[layer]).tolist()]:
                verb = "is" if len(far) == 1 else "are"
                projector.notices.append(
                    f"In {projector.systems[layer][1]}, {wording.named(far, 3)} {verb} too far away to "
                    f"{cause}, and {verb} left out."
                )
    kept.pop(inputs.communities, None)
    return kept


def protected_points(projector: Projector, demand: Places) -> Places:
    """The points that the setback applies to."""
    layers, marks = projector.inputs.protect, projector.inputs.communities.protected
    if layers is None:
        return demand if marks is None else demand.subset(marks)
    return _joined(projector, layers)


def existing_facilities(projector: Projector) -> Places:
    """Those of all layers."""
    return _joined(projector, projector.inputs.existing)


def candidate_points(projector: Projector, layer: Points) -> tuple[Places, Ints]:
    """The candidates that are on the map, and their rows in the layer."""
    return projector.places(layer), np.flatnonzero(
        (projector.kept or {}).get(layer, np.ones(len(layer), bool))
    )


def with_shapes(projector: Projector, points: Places, rules: Sequence[Rule]) -> Places:
    """Protected points, followed by a vertex of each shape that D is measured from."""
    rules = [rule for rule in rules if rule.distance is None and len(rule.projected)]
    if not rules:
        return points
    shapes = np.concatenate([rule.projected for rule in rules])
    if len(shapes) + len(points) > MAX_POINTS:
        raise InputError(
            f"D is measured from {len(shapes) + len(points):,} points and shapes, and the limit is "
            f"{MAX_POINTS:,}: study a smaller area, or merge buildings into built-up areas."
        )
    counts = shapely.get_num_coordinates(shapes)
    projected = shapely.get_coordinates(shapes)[np.cumsum(counts) - counts]
    lonlat = frozen(
        np.vstack(
            [points.lonlat, projector.projection.unproject(projected) if projector.projection else projected]
        )
    )
    given = Features(lonlat, DEGREES if projector.projection else None, points.given, rules)
    return Places(given, frozen(np.vstack([points.projected, projected])), lonlat)


def _joined(projector: Projector, layers: Sequence[Points]) -> Places:
    """The points of several layers as one, with their names, capacities and columns."""
    parts = [projector.places(layer) for layer in layers]
    if len(parts) == 1:
        return parts[0]
    givens, nowhere = [part.given for part in parts], np.empty((0, 2))
    lonlat = frozen(np.vstack([nowhere, *(part.lonlat for part in parts)]))
    titles = dict.fromkeys(title for given in givens for title in given.columns)
    is_limited = any(given.capacities is not None for given in givens)
    given = Points(
        lonlat,
        names=[name for k, given in enumerate(givens) for name in _names(given, k)],
        crs=DEGREES if projector.projection else None,
        capacities=np.concatenate([part.capacities for part in parts]) if is_limited else None,
        columns={
            title: [cell for given in givens for cell in given.columns.get(title, [None] * len(given))]
            for title in titles
        },
        label=wording.listed([given.label for given in givens if given.label]) or None,
    )
    return Places(given, frozen(np.vstack([nowhere, *(part.projected for part in parts)])), lonlat)


def _names(layer: Points, number: int) -> list[str]:
    """Points with no name are told apart by their layer."""
    label, names = layer.label or f"layer {number + 1}", layer.names or [""] * len(layer)
    return [name or f"Point {i + 1} of {label}" for i, name in enumerate(names)]
