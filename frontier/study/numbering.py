"""Which site of one plan stands in for which of another."""

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from frontier.model.arrays import Floats, Ints


def partners(sites: Floats, others: Floats) -> Ints:
    """A different one of the `others` for each site.

    With the root of distance, one site that leaps far is likelier than a row that each move up a place.
    """
    return np.asarray(linear_sum_assignment(np.sqrt(cdist(sites, others)))[1])
