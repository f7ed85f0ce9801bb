"""Choose p columns of a table, by annealing its relaxation until every share is a whole site or none."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from frontier.model.arrays import Floats, Ints
from frontier.solver.p_median.ranking import Keys, ranked
from frontier.solver.p_median.relaxation import (
    SOME_SHARE,
    Relaxation,
    best_columns,
    gains,
    rounded,
    table_bound,
)
from frontier.solver.p_median.swaps import descended
from frontier.solver.p_median.table import Table
from frontier.solver.p_median.tuning import Course, tuned

CORE, CORE_PER_SITE = 100, 5
PACE = 0.02
FIRST_PULL, LAST_PULL = 0.004, 0.1  # as shares of one site's cost
LUCK = 0.4  # the spread of its logarithm
SOLVED = 1e-5  # a plan so near to the table's bound ends the search


class Annealing(NamedTuple):
    """So many `runs`, each of so many `sweeps` over the communities."""

    runs: int
    sweeps: int


def fitted(table: Table, columns: Ints, p: int) -> Ints:
    """Exactly p columns in different groups: these, without the least missed or with the most wanted."""
    chosen = table.one_in_each_group(columns)
    while len(chosen) > p:
        costs = table.costs.take(chosen, axis=1)
        least = np.partition(costs, 1, axis=1)
        losses = np.bincount(costs.argmin(axis=1), least[:, 1] - least[:, 0], len(chosen))
        chosen = np.delete(chosen, np.argsort(losses, kind="stable")[: (len(chosen) - p + 3) // 4])
    if len(chosen) < p:
        paid = table.costs.take(chosen, axis=1).min(axis=1).astype(np.float64)
        wanted = np.argsort(-gains(table, paid), kind="stable")
        chosen = table.one_in_each_group(np.concatenate([chosen, wanted]))[:p]
    return chosen


def best_choice(
    table: Table, relaxation: Relaxation, starts: list[Ints], p: int, annealing: Annealing, rng: Generator
) -> Ints:
    """The best plan found. It is no worse than the starts, and no swap improves it."""
    bound = table_bound(table, relaxation, p)
    columns = np.unique(np.concatenate([core_of(table, relaxation, p), *starts]))
    core, shares = table.take(columns), relaxation.shares[columns]
    firsts = [rounded(core, shares, p), *(np.searchsorted(columns, start) for start in starts)]
    plans = [descended(core, first) for first in firsts]
    costs, keys = list(map(core.cost, plans)), None
    for _ in range(annealing.runs):
        if min(costs) <= bound * (1 + SOLVED):
            break
        keys = ranked(core) if keys is None else keys
        course = _course(max(bound, 0.0) / p, annealing.sweeps, rng.lognormal(0, LUCK, len(core)))
        plans.append(descended(core, _annealed(core, keys, relaxation.offers, shares, p, course)))
        costs.append(core.cost(plans[-1]))
    best = columns[plans[int(np.argmin(costs))]]
    return best if min(costs) <= bound * (1 + SOLVED) else descended(table, best)


def core_of(table: Table, relaxation: Relaxation, p: int) -> Ints:
    """The columns among which the best plan is likely to be."""
    return best_columns(table, relaxation, p, CORE + CORE_PER_SITE * p)


def _course(site_cost: float, steps: int, luck: Floats) -> Course:
    return Course(np.full(steps, PACE), site_cost * np.geomspace(FIRST_PULL, LAST_PULL, steps), luck)


def _annealed(table: Table, keys: Keys, offers: Floats, shares: Floats, p: int, course: Course) -> Ints:
    return rounded(table, tuned(table, keys, offers, np.maximum(shares, SOME_SHARE), p, course)[1], p)
