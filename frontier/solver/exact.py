"""Small lists of candidate points, solved by the mixed-integer program of ReVelle and Swain (1970).

    minimise  sum_ij w[i] c[i, j] x[i, j] + sum_j f[j] y[j]
    with      sum_j x[i, j] = 1,   x[i, j] <= y[j],   sum_j y[j] = p,   sum_i w[i] x[i, j] <= capacity[j] y[j]

Pairs over the trip limit have no variable, and locations that conflict share a clique inequality. Without
capacities, a heuristic plan and the Lagrangian bound first fix most variables at 0 by their reduced costs.
Whether a list is small depends only on counts, never on time.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from frontier.judge.limits import no_plan
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.memo import memoize
from frontier.solver.conflicts import conflicts_among
from frontier.solver.costs import AssignmentCosts, exact_costs
from frontier.solver.demand import whole_demand
from frontier.solver.lagrangian import dual_value, gross_gains, largest_gains
from frontier.solver.milp import Program, Solution, add_conflicts
from frontier.solver.p_median.heuristic import relaxed_choice
from frontier.solver.packing import packed_sites
from frontier.solver.spaces.space import Space, separation

GATES = 1000  # about how many locations are tried by road
SCALE, SLACK = 1e5, 1e-9  # the size that HiGHS sees an objective at, and the share of it that a bound allows
SOLVED = 1e-8  # a plan so near to the Lagrangian bound needs no program


class Size(NamedTuple):
    """The most `pairs` of a community and a candidate, and the most `variables` x left of them."""

    pairs: int
    variables: int


SHORT, FULL, LAST_RESORT = Size(2_000, 500), Size(30_000, 2_000), Size(200_000, 20_000)
UNCAPACITATED_FACTOR = 4  # without capacities, so many times the variables take as long


class Exact(NamedTuple):
    """The best `sites` found, which may be the optimum among the locations tried, and a bound on those."""

    sites: Floats
    bound: float
    is_optimal: bool


def solve_exactly(space: Space, p: int, size: Size) -> Exact | None:
    """The answer for a list of points up to this size, or None. A LimitsError proves that no plan exists.

    By road only some gates are tried, so the bound does not hold for the others.
    """
    problem, shortlist = space.problem, space.problem.candidates
    if shortlist is None or not space.has_fixed_points or not problem.objective.is_total:
        return None
    if len(shortlist.places) * len(whole_demand(problem)) > size.pairs:
        return None
    locations = space.sample(GATES)
    most = size.variables * (1 if problem.has_capacities else UNCAPACITATED_FACTOR)
    key = "exact", problem.digest, locations.tobytes(), p, most  # setbacks with the same candidates share it
    exact = memoize(key, lambda: _solve(exact_costs(space), locations, p, most))
    if exact is None or len(exact.sites):
        return exact
    if space.is_finite and exact.bound == math.inf:
        packed_sites(space, p)  # names the cause, if it is room
        raise no_plan(problem, p, space.D, proved=True)
    return None


def _solve(costs: AssignmentCosts, locations: Floats, p: int, most_variables: int) -> Exact | None:
    space, weights = costs.space, costs.demand.weights
    if space.is_finite:
        unit_costs = costs.bounds_in(locations)[:, 0]
    else:
        locations = locations[_useful_gates(costs, locations)]
        unit_costs = costs.at(locations)
    is_used, is_kept = np.isfinite(unit_costs), np.ones(len(locations), bool)
    incumbent = Exact(locations[:0], -math.inf, is_optimal=False)
    if not space.problem.has_capacities:
        incumbent, is_used, is_kept = _reduced(costs, locations, unit_costs, p)
    if incumbent.is_optimal or np.count_nonzero(is_used) > most_variables:
        return incumbent if len(incumbent.sites) else None
    kept = locations[is_kept]
    solution = _solve_program(costs, kept, np.where(is_used, unit_costs, np.inf)[is_kept], weights, p)
    if solution.values is None:
        return incumbent if len(incumbent.sites) else incumbent._replace(bound=solution.bound)
    return Exact(
        kept[solution.values[: len(kept)] > 0.5], max(solution.bound, incumbent.bound), solution.is_optimal
    )


def _useful_gates(costs: AssignmentCosts, locations: Floats) -> Ints:
    """Each candidate's gates that are best for some community, or for all together."""
    unit_costs, candidates, useful = costs.at(locations), np.asarray(costs.space.candidates(locations)), []
    unit_costs = np.column_stack([unit_costs, unit_costs @ costs.demand.weights])
    for candidate in np.unique(candidates):
        own = np.flatnonzero(candidates == candidate)
        useful.append(own[np.unique(unit_costs[own].argmin(axis=0))])
    return np.concatenate(useful)


def _reduced(
    costs: AssignmentCosts, locations: Floats, unit_costs: Floats, p: int
) -> tuple[Exact, Bools, Bools]:
    """A heuristic plan, and the pairs and the locations that a plan as good can use."""
    weights, is_allowed = costs.demand.weights, np.isfinite(unit_costs)
    sites, multipliers = relaxed_choice(costs, locations, p)
    upper = costs.total(sites) if len(sites) == p else math.inf
    if math.isinf(upper):
        return Exact(sites[:0], -math.inf, is_optimal=False), is_allowed, np.ones(len(locations), bool)
    existing = costs.existing[0].min(axis=0, initial=np.inf)
    multipliers = np.minimum(multipliers, existing)
    gains = gross_gains(unit_costs, costs.capacities(locations), multipliers, weights) - costs.fixed_at(
        locations
    )
    largest = largest_gains(gains, costs.space.candidates(locations), p)
    lower = dual_value(costs, multipliers, largest)
    room = upper - lower - np.maximum(largest[0] - gains, 0.0)
    is_used = (weights * np.maximum(unit_costs - multipliers, 0.0) <= room[:, None]) & (unit_costs < existing)
    return Exact(sites, lower, is_optimal=upper - lower <= SOLVED * abs(upper)), is_used, room >= 0


def _solve_program(
    costs: AssignmentCosts, locations: Floats, unit_costs: Floats, weights: Floats, p: int
) -> Solution:
    """The variables are y for the locations, then x for the finite costs, with existing facilities last."""
    (existing, existing_capacities), count = costs.existing, len(locations)
    unit_costs, fixed = np.vstack([unit_costs, existing]), costs.fixed_at(locations)
    facility, community = np.nonzero(np.isfinite(unit_costs))
    if len(np.unique(community)) < len(weights):
        return Solution(None, math.inf, is_optimal=False)
    pair_costs, x = weights[community] * unit_costs[facility, community], count + np.arange(len(facility))
    size = float(np.median(pair_costs) * len(weights) + np.median(np.abs(fixed)) * p) or 1.0
    program = Program(np.append(fixed, pair_costs) * (SCALE / size), integers=count)

    def rows(values: Floats, row: Ints, column: Ints, height: int) -> sparse.csr_array:
        return sparse.csr_array((values, (row, column)), shape=(height, count + len(x)))

    program.add_rows(rows(np.ones(len(x)), community, x, len(weights)), 1.0, 1.0)
    program.add_rows(np.ones((1, count)), p, p)
    new = np.flatnonzero(facility < count)
    ones, each = np.ones(len(new)), np.arange(len(new))
    program.add_rows(
        rows(ones, each, x[new], len(new)) - rows(ones, each, facility[new], len(new)), -math.inf, 0.0
    )
    if costs.space.problem.has_capacities:
        capacities, y = np.append(costs.capacities(locations), existing_capacities), np.arange(count)
        unit = weights.mean()
        loads = rows(weights[community], facility, x, len(capacities)) - rows(
            capacities[y], y, y, len(capacities)
        )
        program.add_rows(loads / unit, -math.inf, np.append(np.zeros(count), existing_capacities) / unit)
    if separation(costs.space.problem) or not costs.space.is_finite:
        add_conflicts(program, conflicts_among(costs.space, locations))
    solution = program.solve()
    return solution._replace(bound=(solution.bound / SCALE - SLACK) * size)
