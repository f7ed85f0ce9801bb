"""The p-center problem (Hakimi, 1964), weighted or not, and with or without a limit on trips.

    minimise over p sites  max_i min_site cost(i, site)

It is solved as a series of set covering problems, one for each trial radius (Minieka, 1970).
"""

from frontier.solver.p_center.descent import search
from frontier.solver.p_center.feasibility import cover
from frontier.solver.p_center.lower_bound import bound

__all__ = ["bound", "cover", "search"]
