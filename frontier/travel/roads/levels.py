"""Which of the lines that share a place meet there, and which pass over the others."""

import numpy as np

from frontier.model.arrays import Floats, Ints


def vertex_levels(places: Ints, line: Ints, levels: Floats) -> Floats:
    """A level for each vertex of each line, such that those at one place meet if theirs are equal.

    `places` numbers the distinct places, and `line` the line, of each vertex. `levels` are those of `Ways`,
    with a row for each line. All lines meet at a place where one has the level NaN.
    """
    is_first, is_last = np.diff(line, prepend=-1) != 0, np.diff(line, append=-1) != 0
    start, end = levels[line, 0], levels[line, -1]
    if levels.shape[1] == 1:
        found = _of_crossing_lines(places, start, np.where(is_first | is_last, 1, 2))
    else:
        found = np.where(is_first | (start == end), start, np.where(is_last, end, np.nan))
    all_meet = np.bincount(places, np.isnan(found) | np.isnan(start)) > 0
    return np.where(all_meet[places], 0.0, found)


def _of_crossing_lines(places: Ints, levels: Floats, arms: Ints) -> Floats:
    """A road changes level where one line ends and the next begins, so levels part only where each goes on.

    A line that ends alone at its level meets the lowest of those that go on.
    """
    group = np.unique(places + 1j * np.nan_to_num(levels), return_inverse=True)[1]
    goes_on = np.bincount(group, arms)[group] >= 2
    lowest = np.full(places.max() + 1, np.inf)
    np.fmin.at(lowest, places[goes_on], levels[goes_on])
    return np.where(goes_on, levels, np.where(np.isfinite(lowest), lowest, 0.0)[places])
