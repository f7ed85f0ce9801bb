"""Iterated local search: disturb a plan, descend by swaps and polish, and accept as annealing does."""

import math
from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.land.point_location import AllowedLand, nearest_allowed
from frontier.model.arrays import Floats
from frontier.solver.plane.blocks import PointBlocks
from frontier.solver.plane.nearest import Assignment, assign, new_assignment
from frontier.solver.plane.polish import PULL_COLUMNS, polish
from frontier.solver.plane.swaps import SwapTable, best_swap, new_swap_table, update

DICE = 6  # random numbers that one round uses
JUMP_SHARE = 0.4
SHAKE_STEP, SHAKE_RADIUS = 1.2, 3.0  # at most, in distances between neighbouring sites
HEAT, ROUGH = 0.04, 2e-3  # shares of one site's travel: the first temperature, and a rough polish's tolerance
FINE = 1e-10


class Workspace(NamedTuple):
    """What one search reads, and the scratch space that it writes."""

    demand: PointBlocks
    land: AllowedLand
    swaps: SwapTable
    assignment: Assignment
    pulls: Floats


def new_workspace(demand: PointBlocks, land: AllowedLand, locations: Floats, p: int) -> Workspace:
    """A workspace for p sites."""
    swaps = new_swap_table(demand, locations, p)
    return Workspace(demand, land, swaps, new_assignment(demand, p), np.zeros((p + 1, PULL_COLUMNS)))


def annealed(work: Workspace, sites: Floats, rounds: int, rng: np.random.Generator) -> tuple[float, Floats]:
    """The best travel and sites after so many rounds from allowed `sites`. No rounds is a plain descent."""
    best = np.array(sites, order="C")
    return _anneal(work, best, best.copy(), best.copy(), rng.random((rounds, DICE))), best


def polished(work: Workspace, sites: Floats) -> tuple[float, Floats]:
    """The travel and sites of the continuous local optimum below allowed `sites`."""
    sites = np.array(sites, order="C")
    return polish(work.demand, work.land, sites, work.assignment, work.pulls, FINE), sites


@kernel
def swap_descent(
    demand: PointBlocks,
    swaps: SwapTable,
    assignment: Assignment,
    sites: Floats,
    travel: float,
    tolerance: float,
) -> float:
    """Make the best swap until none saves the share `tolerance`. `assignment` and `travel` fit `sites`."""
    while True:
        update(swaps, assignment)
        s, j = best_swap(swaps, tolerance * travel)
        if s < 0:
            return travel
        x, y = sites[s, 0], sites[s, 1]
        sites[s, 0], sites[s, 1] = swaps.locations[j, 0], swaps.locations[j, 1]
        after = assign(demand, sites, assignment)
        if after >= travel * (1 - 1e-9):
            sites[s, 0], sites[s, 1] = x, y
            return assign(demand, sites, assignment)
        travel = after


@kernel
def _anneal(work: Workspace, best: Floats, current: Floats, trial: Floats, dice: Floats) -> float:
    demand, land, swaps, assignment, pulls = work
    rough = ROUGH / len(best)
    least = _descend(work, best, polish(demand, land, best, assignment, pulls, rough / 100), rough / 100)
    travel, slack = least, 0.01 * least / swaps.total_weight
    _copy(best, current)
    for k in range(len(dice)):
        _copy(current, trial)
        if dice[k, 0] < JUMP_SHARE:
            _jump(swaps.locations, trial, dice[k])
        else:
            _shake(work, trial, dice[k])
        tried = polish(demand, land, trial, assignment, pulls, 8 * rough)
        if abs(tried - travel) < rough * travel and _same(trial, current, slack):
            continue
        tried = swap_descent(demand, swaps, assignment, trial, tried, rough)
        tried = polish(demand, land, trial, assignment, pulls, rough)
        bar = travel * (1 - HEAT / len(best) * (1 - k / len(dice)) * math.log(1 - dice[k, 5]))
        if tried < bar and abs(tried - travel) > 3 * rough * travel:
            tried = _descend(work, trial, tried, rough)
        if tried < least * (1 + 3 * rough) and not _same(trial, best, slack):
            tried = polish(demand, land, trial, assignment, pulls, rough / 100)
        if tried < bar:
            travel = tried
            _copy(trial, current)
            if tried < least:
                least = tried
                _copy(trial, best)
    return least


@kernel
def _descend(work: Workspace, sites: Floats, travel: float, tolerance: float) -> float:
    """Swap and polish by turns, from polished sites, until neither helps."""
    while True:
        swapped = swap_descent(work.demand, work.swaps, work.assignment, sites, travel, tolerance)
        if swapped >= travel:
            return swapped
        travel = polish(work.demand, work.land, sites, work.assignment, work.pulls, tolerance)


@kernel
def _jump(locations: Floats, sites: Floats, dice: Floats) -> None:
    """Send one or two sites to random locations."""
    for k in range(2 if dice[0] < JUMP_SHARE / 2 else 1):
        s, j = int(dice[1 + 2 * k] * len(sites)), int(dice[2 + 2 * k] * len(locations))
        sites[s, 0], sites[s, 1] = locations[j, 0], locations[j, 1]


@kernel
def _shake(work: Workspace, sites: Floats, dice: Floats) -> None:
    """Push a site and its neighbours in random directions.

    A long push lets them change pockets together. A short one hands borderline points to another site.
    """
    chosen = int(dice[1] * len(sites))
    x0, y0, spacing = sites[chosen, 0], sites[chosen, 1], 1 / work.swaps.scale
    for s in range(len(sites)):
        if s != chosen:
            spacing = min(spacing, math.sqrt((sites[s, 0] - x0) ** 2 + (sites[s, 1] - y0) ** 2))
    step, radius = SHAKE_STEP * spacing * math.sqrt(dice[2]), SHAKE_RADIUS * spacing * math.sqrt(dice[3])
    for s in range(len(sites)):
        if (sites[s, 0] - x0) ** 2 + (sites[s, 1] - y0) ** 2 <= radius * radius:
            angle = 1000 * dice[4] * (s + 1) ** 2
            x, y = sites[s, 0] + step * math.cos(angle), sites[s, 1] + step * math.sin(angle)
            found, x, y = nearest_allowed(work.land, x, y, step)
            if found:
                sites[s, 0], sites[s, 1] = x, y


@kernel
def _copy(source: Floats, target: Floats) -> None:
    for s in range(len(source)):
        target[s, 0], target[s, 1] = source[s, 0], source[s, 1]


@kernel
def _same(sites: Floats, others: Floats, slack: float) -> bool:
    """Whether every site is within `slack` of where it was."""
    apart = 0.0
    for s in range(len(sites)):
        apart = max(apart, abs(sites[s, 0] - others[s, 0]), abs(sites[s, 1] - others[s, 1]))
    return apart <= slack
