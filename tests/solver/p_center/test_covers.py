import itertools

import numpy as np
import pytest

from frontier.model.service import NO_CANDIDATE
from frontier.solver.conflicts import Conflicts
from frontier.solver.p_center.bitsets import BitSets, packed
from frontier.solver.p_center.row_weighting import covering_columns
from frontier.solver.p_center.set_cover import exact_cover


@pytest.mark.slow
@pytest.mark.parametrize("grouped", [False, True])
def test_swaps_and_highs_find_a_cover_exactly_when_there_is_one(grouped):
    outcomes = set()
    for seed in range(40):
        rng = np.random.default_rng(seed)
        covers, groups = rng.random((14, 16)) < 0.35, np.arange(16) // (4 if grouped else 1)

        def is_cover(columns, covers=covers, groups=groups):
            return covers[:, columns].any(axis=1).all() and len(set(groups[columns])) == len(columns) <= 3

        exists = any(is_cover(list(columns)) for columns in itertools.combinations(range(16), 3))
        swapped = covering_columns(
            covers, Conflicts(groups, np.zeros((16, 3)), 0.0), np.array([0, 4, 8]), 500, rng
        )
        exact = exact_cover(covers, groups if grouped else np.full(16, NO_CANDIDATE), 3, 100)
        assert (is_cover(swapped) and is_cover(exact)) if exists else (swapped, exact) == (None, "impossible")
        outcomes.add(exists)
    assert outcomes == {False, True}


def test_a_relaxation_that_fits_proves_nothing():
    """Two triangles of pairs take 3 columns in halves, and 4 whole ones."""
    covers = np.kron(np.eye(2), 1 - np.eye(3)).astype(bool)
    groups = np.full(6, NO_CANDIDATE)
    assert exact_cover(covers, groups, 3, nodes=0) == "undecided"
    assert exact_cover(covers, groups, 3, nodes=10) == "impossible"
    assert exact_cover(covers, groups, 2, nodes=0) == "impossible"


def test_only_sets_that_are_in_no_other_of_their_group_stay():
    members = np.zeros((6, 130), bool)
    for row, communities in enumerate([[1, 129], [1, 70, 129], [1, 70, 129], [], [1, 128], [70]]):
        members[row, communities] = True
    sets = BitSets(np.arange(6.0)[:, None], packed(members), np.array([0, 0, 0, 0, 0, 1]))
    assert sets.maximal().places.ravel().tolist() == [1, 4, 5]
    assert sets.beyond(sets.take([1])).places.ravel().tolist() == [4, 5]
    assert (sets.members(130) == members.T).all()
