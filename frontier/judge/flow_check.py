"""Confirm that flows keep the capacities and are the cheapest, with no code of the solver that found them."""

import highspy
import numpy as np

from frontier.judge.transport import Flows
from frontier.model.arrays import Floats, Ints

LOAD_TOLERANCE = 1e-10  # of all the weight
COST_TOLERANCE = 1e-9  # of all the weight at the highest cost
HIGHS_TOLERANCE = 1e-6
CLOSE_CALLS, CLOSE_CALLS_A_FACILITY = 40, 4


def flow_faults(costs: Floats, weights: Floats, capacities: Floats, flows: Flows) -> list[str]:
    """What is wrong with the flows. The last row of `costs` is the fine, which has no capacity.

    The prices must prove them cheapest, and HiGHS must not improve them where the choice is closest.
    """
    total = weights.sum()
    limits = np.minimum(np.append(capacities, total), total)
    rooms = limits - np.bincount(flows.facility, flows.amount, len(costs))
    sent = np.bincount(flows.community, flows.amount, len(weights))
    if (flows.amount < 0).any() or np.abs(sent - weights).max() > LOAD_TOLERANCE * total:
        return ["the flows are not the communities' weights"]
    if rooms.min() < -LOAD_TOLERANCE * total:
        return ["a load is over its capacity"]
    prices, dearest = np.maximum(flows.prices, 0), costs.max()
    extras = costs + prices[:, None]
    extras -= extras.min(axis=0)
    waste = flows.amount @ extras[flows.facility, flows.community] + prices @ rooms
    faults = (
        ["the prices do not prove the flows cheapest"] if waste > COST_TOLERANCE * total * dearest else []
    )
    facility, community = _close_calls(extras, flows)
    held = np.where(np.isin(flows.community, community), flows.amount, 0.0)
    free = np.maximum(rooms, 0) + np.bincount(flows.facility, held, len(costs))
    open_weights = np.bincount(flows.community, held, len(weights))
    least = _least_cost(
        costs[facility, community] / dearest, facility, community, open_weights / total, free / total
    )
    if abs(held @ costs[flows.facility, flows.community] / (dearest * total) - least) > HIGHS_TOLERANCE:
        faults.append("HiGHS finds flows of another cost")
    return faults


def _close_calls(extras: Floats, flows: Flows) -> tuple[Ints, Ints]:
    """The unused pairs that cost least extra, and the used pairs of their communities and of split ones."""
    unused = extras.copy()
    unused[flows.facility, flows.community] = np.inf
    count = min(CLOSE_CALLS + CLOSE_CALLS_A_FACILITY * len(extras), unused.size - len(flows.amount))
    facility, community = np.unravel_index(np.argpartition(unused, count, axis=None)[:count], unused.shape)
    is_open = np.bincount(flows.community, minlength=extras.shape[1]) > 1
    is_open[community] = True
    used = is_open[flows.community]
    return np.append(facility, flows.facility[used]), np.append(community, flows.community[used])


def _least_cost(costs: Floats, facility: Ints, community: Ints, weights: Floats, capacities: Floats) -> float:
    """The optimum of the linear program with a flow for each of these pairs."""
    communities, row = np.unique(community, return_inverse=True)
    program = highspy.HighsLp()
    program.num_col_, program.num_row_ = len(costs), len(communities) + len(capacities)
    program.col_cost_ = costs
    program.col_lower_, program.col_upper_ = np.zeros(len(costs)), np.full(len(costs), np.inf)
    program.row_lower_ = np.append(weights[communities], np.zeros(len(capacities)))
    program.row_upper_ = np.append(weights[communities], capacities)
    program.a_matrix_.start_ = 2 * np.arange(len(costs) + 1)
    program.a_matrix_.index_ = np.column_stack([row, len(communities) + facility]).ravel()
    program.a_matrix_.value_ = np.ones(2 * len(costs))
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("presolve", "off")
    solver.setOptionValue("primal_feasibility_tolerance", COST_TOLERANCE)
    solver.passModel(program)
    solver.run()
    solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return float(solver.getObjectiveValue()) if solved else np.inf
