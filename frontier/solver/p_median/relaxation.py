"""The relaxation in which locations hold shares of sites, and its Lagrangian dual.

Let each community i make an offer u(i), and let the gain of a location j be the sum of max(0, u(i) - cost(i,
j)). Then no p locations cost less than the sum of the offers less the p best gains, whatever the offers.
"""

from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import vector_kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.branch_and_bound import best_gains
from frontier.solver.p_median.ranking import costs_at, ranked
from frontier.solver.p_median.table import PENALTY, Singles, Table, Tariff
from frontier.solver.p_median.tuning import plain_course, tuned

FIRST_PACE, FINE_PACE = 0.3, 0.06
ROUGH_STEPS = 20
HOPEFUL, HOPEFUL_PER_SITE = 200, 10
SOME_SHARE = 0.01


class Relaxation(NamedTuple):
    """An offer for each community, and each location's share of a site and its gain."""

    offers: Floats
    shares: Floats
    gains: Floats


def relaxed(table: Table, tariff: Tariff, p: int, steps: int) -> Relaxation:
    """The relaxation after so many steps from equal shares, and from offers that just reach a whole site.

    Only the first steps are taken on all the locations.
    """
    keys, rough_steps = ranked(table), min(steps, max(ROUGH_STEPS, steps // 4))
    longest = tariff.weights * tariff.penalty / PENALTY
    offers = np.minimum(costs_at(keys, min(len(table) // p, len(table) - 1)), longest)
    course = plain_course(table, FIRST_PACE, FINE_PACE, rough_steps)
    offers, shares = tuned(table, keys, offers, np.full(len(table), p / len(table)), p, course)
    rough = Relaxation(offers, shares, gains(table, offers))
    if rough_steps == steps:
        return rough
    columns = best_columns(table, rough, p, HOPEFUL + HOPEFUL_PER_SITE * p)
    fine = retuned(table.take(columns), offers, shares[columns], p, steps - rough_steps)
    shares[columns] = fine.shares
    return Relaxation(fine.offers, shares, gains(table, fine.offers))


def retuned(table: Table, offers: Floats, shares: Floats, p: int, steps: int) -> Relaxation:
    """The relaxation after so many steps from offers and shares that are roughly right."""
    course = plain_course(table, FINE_PACE, min(FINE_PACE, 0.5 / steps), steps)
    offers, shares = tuned(table, ranked(table), offers, shares, p, course)
    return Relaxation(offers, shares, gains(table, offers))


def gains(table: Table, offers: Floats) -> Floats:
    """The gain of each location."""
    out = np.zeros(len(table))
    _add_gains(table.costs, offers, out)
    return out


def table_bound(table: Table, relaxation: Relaxation, p: int) -> float:
    """No p locations of the table cost less."""
    return float(relaxation.offers.sum() - best_gains(relaxation.gains, table.groups, p).sum())


def best_columns(table: Table, relaxation: Relaxation, p: int, count: int) -> Ints:
    """So many columns that gain most, and those with some part of a site, in p groups or more."""
    gainful = np.argsort(-relaxation.gains, kind="stable")[:count]
    holding = np.flatnonzero(relaxation.shares > SOME_SHARE)
    return np.unique(np.concatenate([rounded(table, relaxation.shares, p), gainful, holding]))


def rounded(table: Table, shares: Floats, p: int) -> Ints:
    """The p columns in different groups that have the largest shares."""
    return table.one_in_each_group(np.argsort(-shares, kind="stable"))[:p]


@vector_kernel
def _add_gains(costs: Singles, offers: Floats, out: Floats) -> None:
    for i in range(len(offers)):
        offer = offers[i]
        for j in range(len(out)):
            out[j] += max(offer - costs[i, j], 0.0)
