"""The largest setback at which p sites have an acceptable plan, by bisection on D with warm starts."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from frontier.land.land import land_of
from frontier.model.arrays import Floats
from frontier.model.problem import Problem
from frontier.model.results import Outcome, Plan
from frontier.solver.job import Job, Kind
from frontier.tradeoff.dominance import neighbours
from frontier.tradeoff.runner import Runner


def is_stepped(problem: Problem) -> bool:
    """Whether the setback changes nothing but which candidates are left."""
    return problem.candidates is not None and problem.candidates.parcels is None


class SetbackBisection:
    """Bisection for the largest D, up to `top`, at which p sites have a plan that is `accepted`.

    It keeps every outcome that it meets, and starts from the plans. One of those given must be accepted.
    """

    def __init__(
        self,
        runner: Runner,
        p: int,
        top: float,
        outcomes: Iterable[Outcome],
        accepted: Callable[[Plan], bool] = lambda _: True,
    ) -> None:
        self.runner, self.p, self.top, self.accepted = runner, p, top, accepted
        self.outcomes = list(outcomes)

    def best(self) -> Plan:
        """The accepted plan with the greatest clearance, which becomes its D."""
        accepted = [plan for plan in self._plans() if plan.p == self.p and self.accepted(plan)]
        plan = min(accepted, key=lambda plan: (-plan.clearance, plan.rank))
        return replace(plan, D=min(max(plan.clearance, plan.D), self.top), travel_bound=None)

    def run(self, precision: float, scale: float) -> None:
        """Close in on D, to a share of the larger of it and `scale`.

        A short search can fail wrongly, so a full one confirms.
        """
        problem = self.runner.problem
        breakpoints = _breakpoints(problem)
        failures = {each.D for each in self.outcomes if each.p == self.p and not self._succeeds(each)}
        low = 0.0
        while (low := max(low, self.best().D)) < self.top:
            high = min((D for D in failures if low < D), default=self.top)
            between = breakpoints[(breakpoints > low * (1 + 1e-9)) & (breakpoints < high)]
            close = len(between) == 0 if is_stepped(problem) else high - low <= precision * max(low, scale)
            D = high if high not in failures or close else _middle(problem, low, high, between)
            if self._succeeds(self.solve("cold" if close else "warm", D)):
                low = D
            elif close:
                return
            else:
                failures.add(D)

    def solve(self, kind: Kind, D: float) -> Outcome:
        """The outcome at D, from the best plan and those next to D."""
        starts = [self.best(), *neighbours(self._plans())(self.p, D)]
        unique = {plan.projected.tobytes(): plan for plan in starts}
        self.outcomes.append(self.runner.one(Job(kind, self.p, D, self.runner.starts(unique.values()))))
        return self.outcomes[-1]

    def _plans(self) -> list[Plan]:
        return [outcome for outcome in self.outcomes if isinstance(outcome, Plan)]

    def _succeeds(self, outcome: Outcome) -> bool:
        return isinstance(outcome, Plan) and self.accepted(outcome)


def _breakpoints(problem: Problem) -> Floats:
    """The setbacks at which a candidate drops out or, about, a pocket closes."""
    if problem.candidates:
        return problem.candidates.clearances
    return land_of(problem).clearances - problem.site_radius


def _middle(problem: Problem, low: float, high: float, breakpoints: Floats) -> float:
    """The next setback to try. Cost may jump at the `breakpoints`."""
    if is_stepped(problem):
        return float(sorted(breakpoints)[len(breakpoints) // 2])
    return float(breakpoints.max()) if 0 < len(breakpoints) <= 2 else (low + high) / 2
