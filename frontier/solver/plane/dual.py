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
from frontier.solver.plane.globe import Globe, apart, place
from frontier.solver.plane.nearest import assign, block_points, new_service

SOFTNESS = 0.1  # how much the maximum is smoothed, beside the hinge
HEAVY = 2  # a point is heavy if it has more than one in HEAVY x p of all weight

_blas = ThreadpoolController()


def first_reaches(demand: Demand, sites: Floats, columns: Floats) -> Floats:
    """Reaches that suit a good plan: each site gains what the best one more among the columns would."""
    service = new_service(demand, len(sites))
    assign(demand, np.array(sites, order="C"), service)
    detour = service.second - service.first
    savings = np.bincount(service.site, demand.weight * detour, len(sites) + 1)
    worth = gains(demand, service.first, columns).max()
    share = np.minimum(worth / np.maximum(savings, 1e-100), 1.0)
    reach: Floats = service.first + share[service.site] * detour
    return reach.clip(max=demand.cap)


def block_reaches(demand: Demand, reach: Floats) -> Floats:
    """For each block, the distance from its centre beyond which no point in it gains."""
    longest: Floats = np.maximum.reduceat(reach, np.arange(0, len(reach), BLOCK))
    return longest + demand.blocks[:, 2]


def gains(
    demand: Demand, reach: Floats, columns: Floats, globe: Globe | None = None, blur: Floats | None = None
) -> Floats:
    """The gain of each column, with each point's hinge rounded over its `blur` to each side."""
    blur = np.zeros(len(reach)) if blur is None else blur
    out, curve = np.empty(len(columns)), 0.25 / np.maximum(blur, 1e-100)
    reaches = block_reaches(demand, reach + blur)
    _gains(demand, globe, reach, reaches, np.array(columns, order="C"), blur, curve, out)
    return out


def tuned_reaches(
    demand: Demand,
    reach: Floats,
    columns: Floats,
    p: int,
    travel: float,
    looseness: float,
    steps: int,
    globe: Globe | None = None,
) -> tuple[Floats, Floats]:
    """Better reaches, and each column's share of a site at them.

    `looseness` is the smoothing, as a share of a plan's `travel`. Each point gets it in proportion to its
    reach, so a heavy point with a site of its own is hardly smoothed, and a light one far away much.
    """
    total = float(demand.weight.sum())
    unit, softness = looseness * travel, SOFTNESS * looseness * travel / p
    sizes = np.maximum(reach, travel / np.maximum(total, HEAVY * p * demand.weight))
    blur = unit * sizes / (demand.weight * sizes).sum()
    scale = np.sqrt(demand.weight / (blur * unit))
    curve, slope, rate = 0.25 / blur, 0.5 / blur, demand.weight / (scale * unit)
    columns, gain = np.array(columns, order="C"), np.empty(len(columns))

    def shares(t: Floats, reaches: Floats) -> tuple[float, Floats]:
        _gains(demand, globe, t, reaches, columns, blur, curve, gain)
        odds = np.exp((gain - gain.max()) / softness)
        return p * (gain.max() + softness * math.log(odds.sum())), p * odds / odds.sum()

    def objective(scaled: Floats) -> tuple[float, Floats]:
        t, cover = scaled / scale, np.zeros(len(scaled))
        reaches = block_reaches(demand, t + blur)
        taken, share = shares(t, reaches)
        _cover(demand, globe, t, reaches, columns, share, slope, cover)
        return (taken - (demand.weight * t).sum()) / unit, (cover - 1) * rate

    with _blas.limit(limits=1, user_api="blas"):  # its threads only slow vectors of this size down
        options = {"maxiter": steps, "maxfun": 2 * steps, "ftol": 0.0, "gtol": 1e-7, "maxcor": 6}
        bounds = Bounds(0.0, demand.cap * scale)
        found = minimize(
            objective, reach * scale, jac=True, method="L-BFGS-B", bounds=bounds, options=options
        )
    reach = np.clip(np.nan_to_num(found.x / scale), 0.0, demand.cap)
    return reach, shares(reach, block_reaches(demand, reach + blur))[1]


@vector_kernel
def in_reach(demand: Demand, reaches: Floats, block: int, x: float, y: float, slack: float) -> bool:
    """Whether any point of a block can gain from a site within `slack` of (x, y)."""
    distance2 = (demand.blocks[block, 0] - x) ** 2 + (demand.blocks[block, 1] - y) ** 2
    return bool(distance2 <= (reaches[block] + slack) ** 2 * 1.000001)


@vector_kernel
def _gains(
    demand: Demand,
    globe: Globe | None,
    reach: Floats,
    reaches: Floats,
    columns: Floats,
    blur: Floats,
    curve: Floats,
    out: Floats,
) -> None:
    for j in range(len(columns)):
        x, y, site, gain = columns[j, 0], columns[j, 1], place(globe, columns, j), 0.0
        for block in range(len(reaches)):
            if in_reach(demand, reaches, block, x, y, 0.0):
                for i in block_points(demand, block):
                    spare = reach[i] - apart(demand, globe, i, site)
                    rounding = curve[i] * max(blur[i] - abs(spare), 0.0) ** 2
                    gain += demand.weight[i] * (max(spare, 0.0) + rounding)
        out[j] = gain


@vector_kernel
def _cover(
    demand: Demand,
    globe: Globe | None,
    reach: Floats,
    reaches: Floats,
    columns: Floats,
    shares: Floats,
    slope: Floats,
    out: Floats,
) -> None:
    """How much of a site lies within each point's reach: the slope of the smoothed gains."""
    for j in range(len(columns)):
        x, y, site, share = columns[j, 0], columns[j, 1], place(globe, columns, j), shares[j]
        if share < 1e-9:
            continue
        for block in range(len(reaches)):
            if in_reach(demand, reaches, block, x, y, 0.0):
                for i in block_points(demand, block):
                    spare = reach[i] - apart(demand, globe, i, site)
                    out[i] += share * min(max(0.5 + spare * slope[i], 0.0), 1.0)
