"""Tune offers and shares against each other, by a primal-dual method.

An offer rises while less than a whole site lies within it, and a share grows by a factor while its location
gains more than others. Growth by a factor is not slowed by locations that are nearly alike, and steps in
proportion to the offers are not slowed by uneven weights.
"""

import math
from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import inlined_kernel, vector_kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.p_median.ranking import Keys, unpacked
from frontier.solver.p_median.table import Table

LEAST_SHARE = 1e-7  # from which a location can still come back
LEAST_STEP = 0.2  # an offer moves as if it were larger by this share of the mean offer
TOLL_ROUNDS = 4
OLD_GAIN, GAIN, STIFFNESS = range(3)
HELD, GIVE = range(2)


class Course(NamedTuple):
    """At each step an offer moves by at most the share `paces` of itself.

    A location gains `pulls` x its `luck` x its share beside its true gain, which drives shares to 0 or 1.
    """

    paces: Floats
    pulls: Floats
    luck: Floats


def plain_course(table: Table, first_pace: float, last_pace: float, steps: int) -> Course:
    """A course with no pull."""
    return Course(np.geomspace(first_pace, last_pace, steps), np.zeros(steps), np.zeros(len(table)))


def tuned(
    table: Table, keys: Keys, offers: Floats, shares: Floats, p: int, course: Course
) -> tuple[Floats, Floats]:
    """The offers and the shares at the end of a course."""
    offers, shares = offers.copy(), shares.copy()
    locations, groups = np.zeros((len(table), 3)), np.zeros((table.groups.max() + 1, 2))
    most = 1.0 if table.is_shortlist else float(p)
    _tune(keys, table.groups, p, most, course, offers, shares, locations, groups)
    return offers, shares


@vector_kernel
def _tune(
    keys: Keys,
    group_of: Ints,
    p: int,
    most: float,
    course: Course,
    offers: Floats,
    shares: Floats,
    locations: Floats,
    groups: Floats,
) -> None:
    for step in range(len(course.paces)):
        pace, total = course.paces[step], 0.0
        for offer in offers:
            total += offer
        if total == 0:
            return
        least = LEAST_STEP * total / len(offers)
        for j in range(len(shares)):
            locations[j, OLD_GAIN], locations[j, GAIN], locations[j, STIFFNESS] = (
                locations[j, GAIN],
                0.0,
                pace * least,
            )
        for i in range(len(offers)):
            offers[i] = _move_offer(keys, i, offers[i], pace * (offers[i] + least), shares, locations)
        for j in range(len(shares)):
            last = locations[j, OLD_GAIN] if step else locations[j, GAIN]
            locations[j, OLD_GAIN] = last - course.pulls[step] * course.luck[j] * min(shares[j], 1.0)
        _move_shares(group_of, p, most, shares, locations, groups)


@inlined_kernel
def _move_offer(keys: Keys, i: int, offer: float, step: float, shares: Floats, locations: Floats) -> float:
    """Raise an offer by the step times the part of a site that the new offer lacks, and count it."""
    offer += step
    cost, count = 0.0, 0
    for k in range(keys.shape[1]):
        cost, j = unpacked(keys[i, k])
        if offer <= cost:
            break
        offer, count = max(offer - step * shares[j], cost), k + 1
    offer = min(offer, cost)
    for k in range(count):
        cost, j = unpacked(keys[i, k])
        locations[j, GAIN] += offer - cost
        locations[j, STIFFNESS] += step
    return offer


@inlined_kernel
def _move_shares(
    group_of: Ints, p: int, most: float, shares: Floats, locations: Floats, groups: Floats
) -> None:
    """Grow each share by its foreseen gain less a toll, which keeps the sum at p and a group's at `most`.

    At the toll t a group would have about HELD - t x GIVE.
    """
    for g in range(len(groups)):
        groups[g, HELD], groups[g, GIVE] = 0.0, 0.0
    for j in range(len(shares)):
        give = shares[j] / locations[j, STIFFNESS]
        groups[group_of[j], HELD] += shares[j] + give * (2 * locations[j, GAIN] - locations[j, OLD_GAIN])
        groups[group_of[j], GIVE] += give
    toll = 0.0
    for attempt in range(TOLL_ROUNDS):
        held = give = 0.0
        for g in range(len(groups)):
            is_full = attempt > 0 and groups[g, HELD] - toll * groups[g, GIVE] > most
            held += most if is_full else groups[g, HELD]
            give += 0.0 if is_full else groups[g, GIVE]
        if give > 0:
            toll = max((held - p) / give, 0.0)
    for j in range(len(shares)):
        own_toll = max(toll, (groups[group_of[j], HELD] - most) / groups[group_of[j], GIVE])
        growth = (2 * locations[j, GAIN] - locations[j, OLD_GAIN] - own_toll) / locations[j, STIFFNESS]
        shares[j] = max(shares[j] * math.exp(min(max(growth, -1.0), 1.0)), LEAST_SHARE)
