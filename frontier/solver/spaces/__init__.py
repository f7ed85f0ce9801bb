"""Where sites can go and what trips cost there: one module for each way of placing a site."""

from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.solver.spaces.axes import axes_of
from frontier.solver.spaces.chords import chords_of
from frontier.solver.spaces.metric import Metric
from frontier.solver.spaces.on_parcels import OnParcels
from frontier.solver.spaces.open_land import OpenLand
from frontier.solver.spaces.roads import road_space
from frontier.solver.spaces.shortlist import ListedPoints, Tabled
from frontier.solver.spaces.space import Space
from frontier.travel.by_table import ByTable
from frontier.travel.norms import Norm
from frontier.travel.roads import Roads


def space_of(problem: Problem, D: float) -> Space:
    """The space of a problem at a setback that some site keeps."""
    if isinstance(problem.travel, Roads):
        return road_space(problem, D)
    if isinstance(problem.travel, ByTable):
        return Tabled(problem, D, problem.travel)
    if problem.candidates is None:
        return OpenLand(problem, D, _metric_of(problem))
    if problem.candidates.parcels is None:
        return ListedPoints(problem, D, _metric_of(problem))
    return OnParcels(problem, D, _metric_of(problem))


def _metric_of(problem: Problem) -> Metric:
    def build() -> Metric:
        travel = problem.travel
        return axes_of(problem, travel.power) if isinstance(travel, Norm) else chords_of(problem)

    return memoize(("metric", problem.digest), build)
