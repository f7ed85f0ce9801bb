"""The Lagrangian dual over a finite set of columns (possible sites).

Give each point i a reach t(i), and let the gain of a site x be g(x) = sum of w(i) max(0, t(i) - d(x, i)).
Then p sites leave at least sum of w(i) t(i) - p max g of travel. Here the reaches are tuned by L-BFGS on a
smoothed form of that bound. Any reaches up to the caps give a true bound, so accuracy here only tightens it.
"""

import math

import numpy as np
from scipy.optimize import Bounds, minimize
from threadpoolctl import ThreadpoolController

from frontier.compiled.kernels import vector_kernel
from frontier.model.arrays import Floats
from frontier.solver.plane.demand import BLOCK, Demand
from frontier.solver.plane.nearest import assign, block_points, new_service

SOFTNESS = 0.1  # how much the maximum is smoothed, beside the hinge

_blas = ThreadpoolController()


def first_reaches(demand: Demand, sites: Floats) -> Floats:
    """Reaches that suit a good plan: a little beyond each point's nearest site."""
    service = new_service(demand, len(sites))
    mean = assign(demand, np.array(sites, order="C"), service) / demand.weight.sum()
    reach: Floats = service.first + np.minimum((service.second - service.first) / 2, mean)
    return reach.clip(max=demand.cap)


def block_reaches(demand: Demand, reach: Floats) -> Floats:
    """For each block, the distance from its centre beyond which no point in it gains."""
    longest: Floats = np.maximum.reduceat(reach, np.arange(0, len(reach), BLOCK))
    return longest + demand.blocks[:, 2]


def gains(demand: Demand, reach: Floats, columns: Floats, blur: float = 0.0) -> Floats:
    """The gain of each column, with the hinge rounded over `blur` to each side."""
    out = np.empty(len(columns))
    _gains(demand, reach, block_reaches(demand, reach) + blur, np.array(columns, order="C"), blur, out)
    return out


def tuned_reaches(
    demand: Demand, reach: Floats, columns: Floats, p: int, travel: float, looseness: float, steps: int
) -> tuple[Floats, Floats]:
    """Better reaches, and each column's share of a site at them.

    `looseness` is the smoothing, as a share of the mean distance in a plan with this `travel`.
    """
    total = float(demand.weight.sum())
    blur, softness = looseness * travel / total, SOFTNESS * looseness * travel / p
    scale = np.sqrt(demand.weight / total) / blur
    columns = np.array(columns, order="C")

    def shares(gain: Floats) -> tuple[float, Floats]:
        odds = np.exp((gain - gain.max()) / softness)
        return p * (gain.max() + softness * math.log(odds.sum())), p * odds / odds.sum()

    def objective(scaled: Floats) -> tuple[float, Floats]:
        t = scaled / scale
        taken, share = shares(gains(demand, t, columns, blur))
        cover = np.zeros(len(t))
        _cover(demand, t, block_reaches(demand, t) + blur, columns, share, blur, cover)
        value = (taken - (demand.weight * t).sum()) / (total * blur)
        return value, (cover - 1) * scale * blur

    with _blas.limit(limits=1, user_api="blas"):  # its threads only slow vectors of this size down
        options = {"maxiter": steps, "maxfun": 2 * steps, "ftol": 0.0, "gtol": 1e-7, "maxcor": 6}
        bounds = Bounds(0.0, demand.cap * scale)
        found = minimize(
            objective, reach * scale, jac=True, method="L-BFGS-B", bounds=bounds, options=options
        )
    reach = np.clip(np.nan_to_num(found.x / scale), 0.0, demand.cap)
    return reach, shares(gains(demand, reach, columns, blur))[1]


@vector_kernel
def in_reach(demand: Demand, reaches: Floats, block: int, x: float, y: float, slack: float) -> bool:
    """Whether any point of a block can gain from a site within `slack` of (x, y)."""
    distance2 = (demand.blocks[block, 0] - x) ** 2 + (demand.blocks[block, 1] - y) ** 2
    return bool(distance2 <= (reaches[block] + slack) ** 2 * 1.000001)


@vector_kernel
def _gains(demand: Demand, reach: Floats, reaches: Floats, columns: Floats, blur: float, out: Floats) -> None:
    curve = 0.25 / blur if blur > 0 else 0.0
    for j in range(len(columns)):
        x, y, gain = columns[j, 0], columns[j, 1], 0.0
        for block in range(len(reaches)):
            if in_reach(demand, reaches, block, x, y, 0.0):
                for i in block_points(demand, block):
                    spare = reach[i] - math.sqrt((demand.x[i] - x) ** 2 + (demand.y[i] - y) ** 2)
                    gain += demand.weight[i] * (max(spare, 0.0) + curve * max(blur - abs(spare), 0.0) ** 2)
        out[j] = gain


@vector_kernel
def _cover(
    demand: Demand, reach: Floats, reaches: Floats, columns: Floats, shares: Floats, blur: float, out: Floats
) -> None:
    """How much of a site lies within each point's reach: the slope of the smoothed gains."""
    for j in range(len(columns)):
        x, y, share = columns[j, 0], columns[j, 1], shares[j]
        if share < 1e-9:
            continue
        for block in range(len(reaches)):
            if in_reach(demand, reaches, block, x, y, 0.0):
                for i in block_points(demand, block):
                    spare = reach[i] - math.sqrt((demand.x[i] - x) ** 2 + (demand.y[i] - y) ** 2)
                    out[i] += share * min(max(0.5 + spare * (0.5 / blur), 0.0), 1.0)
