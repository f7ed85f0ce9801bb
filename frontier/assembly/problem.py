"""Build a checked Problem from layers and options."""

from dataclasses import replace
from typing import Any

from frontier.assembly.agreement import with_agreement
from frontier.assembly.arguments import LayerLike
from frontier.assembly.barriers import with_barriers
from frontier.assembly.checking import checked_inputs
from frontier.assembly.inputs import Inputs
from frontier.assembly.keywords import taking
from frontier.assembly.onward import with_onward
from frontier.assembly.overlay import overlaid_problem
from frontier.assembly.rasters import with_cells
from frontier.assembly.site_costs import with_site_costs
from frontier.assembly.travel import with_travel
from frontier.land.slope_advice import slope_advice
from frontier.model.errors import InputError
from frontier.model.options import PROBLEM
from frontier.model.problem import Problem


@taking(PROBLEM)
def make_problem(communities: LayerLike, **options: Any) -> Problem:
    """Check and project the input. The options are those of the command line, and docs/python.md lists them.

    A repeatable option takes a layer or a list of layers. `away` and `near` take pairs of a layer and a
    distance, which for `away` may be "D", and `site_cost` takes pairs of a layer and a price or a column.
    """
    inputs = checked_inputs(communities, options)
    inputs, terrain = with_cells(inputs)
    problem = overlaid_problem(inputs, terrain)
    for add in (with_site_costs, with_travel, with_barriers, with_onward, with_agreement):
        problem = add(problem, inputs)
    if problem.has_capacities and not problem.objective.is_total:
        raise InputError(
            f"Capacities cannot be combined with the objective {problem.objective.name}: "
            "make total travel least, with a limit on the longest trip (--max-trip)."
        )
    return _with_what_layers_tell(problem, inputs)


def _with_what_layers_tell(problem: Problem, inputs: Inputs) -> Problem:
    notices = [text for layer in inputs.layers for text in layer.notices]
    warnings = [text for layer in inputs.layers for text in layer.warnings]
    credits = [layer.credit for layer in inputs.layers if layer.credit]
    advice = filter(None, [slope_advice(problem)])
    return replace(
        problem,
        notices=tuple(dict.fromkeys([*notices, *problem.notices])),
        warnings=tuple(dict.fromkeys([*warnings, *problem.warnings, *advice])),
        credits=tuple(dict.fromkeys([*credits, *problem.credits])),
    )
