"""Travel by road: lines become a network, on which the judge measures trips."""

from frontier.travel.roads.speeds import OFF_ROAD, SPEEDS, UNKNOWN
from frontier.travel.roads.travel import Roads

__all__ = ["OFF_ROAD", "SPEEDS", "UNKNOWN", "Roads"]
