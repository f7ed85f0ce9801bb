"""Choose p columns of a table: the relaxation says which are worth trying, and annealing chooses among them."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from frontier.model.arrays import Ints
from frontier.solver.goals.total.relaxation import Relaxation, gains, table_bound
from frontier.solver.goals.total.swaps import annealed, descended
from frontier.solver.goals.total.table import Table

CORE, CORE_PER_SITE = 100, 5
SURE_SHARE = 0.01
HOT, COLD = 0.02, 0.001  # temperatures, as shares of one site's cost
SOLVED = 1e-5  # a plan so near to the table's bound is not annealed


@dataclass(frozen=True)
class Annealing:
    """So many `runs` of so many `sweeps` over the spots."""

    runs: int
    sweeps: int


def fitted(table: Table, columns: Ints, p: int) -> Ints:
    """Exactly p columns in different groups: these, without the least missed or with the most wanted."""
    chosen = _distinct(table, columns)
    while len(chosen) > p:
        costs = table.costs.take(chosen, axis=1)
        least = np.partition(costs, 1, axis=1)
        losses = np.bincount(costs.argmin(axis=1), least[:, 1] - least[:, 0], len(chosen))
        chosen = np.delete(chosen, np.argsort(losses, kind="stable")[: (len(chosen) - p + 3) // 4])
    if len(chosen) < p:
        paid = table.costs.take(chosen, axis=1).min(axis=1).astype(np.float64)
        wanted = np.argsort(-gains(table, paid), kind="stable")
        chosen = _distinct(table, np.concatenate([chosen, wanted]))[:p]
    return chosen


def best_choice(
    table: Table, relaxation: Relaxation, starts: list[Ints], p: int, annealing: Annealing, rng: Generator
) -> Ints:
    """The best plan found. It is no worse than the starts, and no swap improves it."""
    bound, rounded = table_bound(table, relaxation, p), _rounded(table, relaxation, p)
    columns = np.unique(np.concatenate([core_of(table, relaxation, p), *starts]))
    core = table.take(columns)
    best = min(
        (descended(core, np.searchsorted(columns, start)) for start in [rounded, *starts]), key=core.cost
    )
    for _ in range(annealing.runs):
        cost = core.cost(best)
        if cost <= bound * (1 + SOLVED):
            return columns[best]
        heat = np.geomspace(HOT, COLD, annealing.sweeps, dtype=np.float32) * np.float32(max(bound, 0.0) / p)
        allowances = rng.standard_exponential((annealing.sweeps, len(core)), np.float32) * heat[:, None]
        best = annealed(core, best, allowances)
    return descended(table, columns[best])


def core_of(table: Table, relaxation: Relaxation, p: int) -> Ints:
    """The columns that gain most or hold some part of a site, in at least p groups."""
    gainful = np.argsort(-relaxation.gains, kind="stable")[: CORE + CORE_PER_SITE * p]
    holding = np.flatnonzero(relaxation.shares > SURE_SHARE)
    return np.unique(np.concatenate([_rounded(table, relaxation, p), gainful, holding]))


def _rounded(table: Table, relaxation: Relaxation, p: int) -> Ints:
    return _distinct(table, np.argsort(-relaxation.shares, kind="stable"))[:p]


def _distinct(table: Table, columns: Ints) -> Ints:
    """The first of these columns in each group, in their order."""
    return columns[np.sort(np.unique(table.groups[columns], return_index=True)[1])]
