"""The prices that change which plan is best, in units of travel."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Rates:
    """Solvers minimise travel + `onward` x onward travel + `site` x the sites' own costs.

    `site` is what one unit of money is worth, and `onward` one unit of weight x onward trip.
    """

    site: float = 1.0
    onward: float = 0.0


PLAIN_RATES = Rates()
