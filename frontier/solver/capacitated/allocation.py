"""With the sites fixed, the allocation is a transportation problem. Its duals are the facilities' prices."""

from typing import NamedTuple

import numpy as np

from frontier.judge.transport import Flows, cheapest_flows
from frontier.model.arrays import Floats
from frontier.solver.costs import AssignmentCosts, CostMatrix

UNSERVED = 3.0  # times the penalty, for weight that finds no room
TRACE = 1e-11  # of all the weight: so small a flow is rounding


class Allocation(NamedTuple):
    """The flows to some `sites`, which are numbered before the existing facilities."""

    sites: CostMatrix
    flows: Flows
    is_penalised: bool

    @property
    def cost(self) -> float:
        """The objective, with any penalties."""
        return self.flows.cost + float(self.sites.fixed.sum())

    @property
    def rank(self) -> tuple[bool, float]:
        """The lower the better. A plan that keeps the limits beats any that does not."""
        return self.is_penalised, self.cost


def with_existing(costs: AssignmentCosts, sites: CostMatrix) -> tuple[Floats, Floats]:
    """The costs and capacities of these sites, followed by those of the existing facilities."""
    existing, capacities = costs.existing
    return np.vstack([sites.costs, existing]), np.append(sites.capacities, capacities)


def allocate(costs: AssignmentCosts, sites: CostMatrix, prices: Floats | None = None) -> Allocation:
    """The cheapest flows, found from the prices of a similar plan."""
    rows, capacities = with_existing(costs, sites)
    flows = cheapest_flows(rows, costs.demand.weights, capacities, UNSERVED * costs.penalty, prices)
    is_unserved = flows.facility == len(rows)
    is_too_far = rows[np.where(is_unserved, 0, flows.facility), flows.community] >= costs.penalty
    penalised = flows.amount[is_unserved | is_too_far].sum()
    return Allocation(sites, flows, bool(penalised > TRACE * costs.space.problem.total_weight))
