"""Trips from many communities to many gates, for searches. Finished plans are measured by `paths` instead."""

from frontier.travel.roads.oracle.distance_oracle import DistanceOracle, costs_from, oracle_of

__all__ = ["DistanceOracle", "costs_from", "oracle_of"]
