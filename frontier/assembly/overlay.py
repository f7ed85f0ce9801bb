"""Put layers in any coordinate systems on one flat map, and work out the land."""

import numpy as np
import shapely

from frontier.assembly import point_layers
from frontier.assembly.inputs import Inputs
from frontier.assembly.projector import Projector, layer_systems
from frontier.assembly.rules import layer_rules, with_land
from frontier.assembly.study_area import box_layer, fitted_projection, study_area
from frontier.model.errors import InputError
from frontier.model.layers import Points, Shapes
from frontier.model.limits import MAX_MAGNITUDE, MAX_VERTICES
from frontier.model.problem import Problem
from frontier.model.steps import step
from frontier.model.terrain import Terrain
from frontier.travel.straight import Straight


def overlaid_problem(inputs: Inputs, terrain: Terrain | None = None) -> Problem:
    """The problem with its layers on the flat map and its land worked out, and with straight-line travel."""
    communities, box = inputs.communities, box_layer(inputs)
    points, parcels = point_layers.split_candidates(inputs.candidates)
    areas = [layer for layer in (box, *inputs.boundary, *inputs.exclude, parcels) if layer is not None]
    ruled = [layer for layer, _ in (*inputs.away, *inputs.near)]
    step("Placing the layers on the map")
    _check(inputs, areas, ruled)
    notices: list[str] = []
    labelled: list[tuple[Points | Shapes, str]] = [
        (communities, "the communities"),
        *((layer, layer.label or "the protected points") for layer in inputs.protect or ()),
        *((layer, layer.label or "the existing facilities") for layer in inputs.existing),
        *([] if points is None else [(points, points.label or "the candidates")]),
        *((layer, layer.label) for layer in (*areas, *ruled)),
    ]
    projector = Projector(inputs, layer_systems(labelled, communities, notices), notices)
    projector, trim = fitted_projection(projector, box, points, parcels)
    demand = projector.places(communities)
    protected_points = point_layers.protected_points(projector, demand)
    existing = point_layers.existing_facilities(projector)
    shortlist = None if points is None else point_layers.candidate_points(projector, points)
    parcel_rules = [] if parcels is None else [projector.rule("inside", parcels, origin="parcels")]
    spots = [demand.projected, *(shapely.get_coordinates(rule.projected) for rule in parcel_rules)]
    spots += [shortlist[0].projected] if shortlist else []
    outline, inside_rules = study_area(projector, box, trim, np.vstack(spots))
    rules = (*inside_rules, *layer_rules(projector, outline, demand, existing), *parcel_rules)
    problem = Problem(
        demand,
        protected=point_layers.with_shapes(projector, protected_points, rules),
        protected_points=protected_points,
        existing=existing,
        outline=outline,
        region=outline.projected[0],
        projection=projector.projection,
        notices=tuple(notices),
        travel=Straight(),
        objective=inputs.objective,
        rules=rules,
        site_radius=inputs.site_radius,
        terrain=terrain,
        spacing=inputs.spacing or 0.0,
        weight_scale=inputs.weight_scale,
        weight_unit=inputs.weight_unit,
        is_trimmed=trim is not None,
        credits=tuple(rule.layer.credit for rule in rules if rule.layer.credit),
    )
    count = len(points) if points is not None else len(parcels.shapes) if parcels else 0
    return with_land(problem, shortlist, count, "break a rule")


def _check(inputs: Inputs, areas: list[Shapes], ruled: list[Shapes]) -> None:
    communities = inputs.communities
    if len(communities) == 0:
        raise InputError("There are no communities to serve.")
    if not communities.weights.any():
        raise InputError("Every weight is zero, so there is nobody to serve.")
    if inputs.on_land and communities.crs is None:
        raise InputError("--on-land needs places on the earth: name the system of the x and y (--crs).")
    harmless = [*inputs.exclude, *(layer for layer, _ in inputs.away)]  # if an extract has nothing of a theme
    for layer in (*areas, *ruled):
        shapes = np.array(layer.shapes, dtype=object)
        if shapely.is_empty(shapes).all() and (layer.theme is None or layer not in harmless):
            raise InputError(f"There are no shapes in {layer.label}.")
        if layer in areas and not (shapely.get_dimensions(shapes) == 2).all():
            raise InputError(f"Only polygons can describe land, and {layer.label} holds something else.")
        if shapely.get_num_coordinates(shapes).sum() > MAX_VERTICES:
            raise InputError(
                f"There are more than {MAX_VERTICES:,} vertices in {layer.label}: simplify it, or clip it to "
                "the study area."
            )
        if not (np.abs(shapely.get_coordinates(shapes)) <= MAX_MAGNITUDE).all():
            raise InputError(f"A coordinate in {layer.label} is missing or infinite.")
