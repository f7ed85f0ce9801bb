"""The epsilon-constraint method by continuation: each p and D is solved from the plans next to it.

Jobs run in waves. Each reads only the results of earlier waves, so the frontier does not depend on the
executor, the number of workers, or which of them finishes first.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from scipy.spatial.distance import cdist

from frontier.model import wording
from frontier.model.results import Ending, Outcome, Plan
from frontier.solver.job import Job, Kind
from frontier.tradeoff.bisection import SetbackBisection
from frontier.tradeoff.dominance import Board, neighbours, post
from frontier.tradeoff.full_search import best_outcome
from frontier.tradeoff.runner import Runner

MOST_EXCHANGES = 12
LEVEL = 0.0075  # of travel: two plans that differ by less cost nearly the same
GAIN, TIE_GAIN = 1e-7, 1e-3  # the least shares of travel, and in a tie of total travel, worth passing on
DRIFT = 3.0  # times the change of D: how far a site moves as it follows the edge of its pocket
END_PRECISION = 1e-3  # of the range

Point = tuple[int, float]


class Continuation:
    """The best plans at every p and at the setbacks tried so far. No curve is tried beyond its ending."""

    def __init__(self, runner: Runner, ps: Sequence[int]) -> None:
        self.runner, self.ps = runner, ps
        self.board: Board = {}
        self._Ds: set[float] = set()
        self._endings: list[Ending] = []
        self._tried: dict[Point, set[bytes]] = {}

    def ending(self, p: int) -> Ending | None:
        """The first failure beyond the last plan with p sites. Its reason tells of the first proved one."""
        last = max((D for count, D in self.board if count == p), default=-math.inf)
        beyond = [ending for ending in self._endings if ending.p == p and last < ending.D]
        beyond.sort(key=lambda ending: (ending.D, not ending.proved))
        first, sure = next(iter(beyond), None), next((ending for ending in beyond if ending.proved), None)
        if first is None or sure is None or first.proved:
            return first
        setback = wording.with_unit(wording.up(sure.D), self.runner.problem.units)
        return replace(first, reason=f"{first.reason} With a setback of {setback} or more, none exists.")

    def wave(self, kind: Kind, Ds: Sequence[float]) -> None:
        """Solve every p at these setbacks."""
        self._run(self._jobs(kind, self._open_points(Ds)))

    def fine_wave(self, Ds: Sequence[float]) -> None:
        """Between two plans of nearly the same cost a search has little to find, so a descent will do.

        Between two of the same cost it has nothing to find, and the later plan serves.
        """
        around, jobs = neighbours(self.board.values()), []
        for job in self._jobs("warm", self._open_points(Ds)):
            beside = [plan for plan in around(job.p, job.D) if plan.p == job.p]
            rise = _rise(*beside) if len(beside) == 2 else math.inf
            if rise <= GAIN and self.runner.settings.method == "search":
                serving = min(beside, key=lambda plan: (not plan.keeps(job.D), plan.rank))
                self._record([self.runner.adopt(serving, job.D)])
            else:
                jobs.append(replace(job, kind="descent") if rise <= LEVEL else job)
        self._run(jobs)

    def exchange(self) -> None:
        """Offer each plan to its neighbours as a start, until none has anything new to offer."""
        for _ in range(MOST_EXCHANGES if self.runner.settings.method == "search" else 0):
            jobs = [job for job in self._jobs("descent", self.board) if job.starts]
            if not jobs:
                return
            self.runner.begin("Comparing neighbours", len(jobs))
            post(self.board, self.runner.gains(jobs, lambda plan: _gains(plan, self.board[plan.p, plan.D])))

    def close_in(self, prove: bool, add_ends: bool) -> None:
        """Find where each curve that failed truly ends. With `add_ends`, every curve gets those setbacks."""
        lasts: list[Plan] = []
        for p in self.ps:
            if last := self._last_plan(p, prove, lasts):
                lasts.append(last)
        ends = sorted({last.D for last in lasts} - self._Ds) if add_ends else []
        self._Ds.update(ends)
        self._fill(lasts)
        self._run(self._jobs("warm", set(self._open_points(ends)) - set(self.board)))

    def prove(self) -> None:
        """Bound every plan."""
        self.runner.begin("Proving", len(self.board))
        self._run(self._own_jobs("proof", self.board))

    def _last_plan(self, p: int, prove: bool, others: Sequence[Plan]) -> Plan | None:
        """For a curve that failed, the plan at the largest setback found."""
        ending, first, top = self.ending(p), min(self._Ds), max(self._Ds)
        if ending is None:
            return None
        self.runner.begin("Finding where plans end", 8)
        if (p, first) not in self.board and not ending.proved:
            self._record([best_outcome(self.runner, p, first, prove, [*self.board.values(), *others])])
        if (p, first) not in self.board:
            return None
        bisection = SetbackBisection(self.runner, p, top, [*self.board.values(), *others, *self._endings])
        bisection.run(END_PRECISION * (top - first) / (top or 1.0), top)
        self._endings = [outcome for outcome in bisection.outcomes if isinstance(outcome, Ending)]
        return bisection.best()

    def _open_points(self, Ds: Sequence[float]) -> list[Point]:
        self._Ds.update(Ds)
        ends = {p: ending.D if (ending := self.ending(p)) else math.inf for p in self.ps}
        return [(p, D) for p in self.ps for D in Ds if ends[p] > D]

    def _run(self, jobs: Sequence[Job]) -> None:
        outcomes = self.runner.run(jobs)
        self._record(outcomes)
        if any(isinstance(outcome, Ending) for outcome in outcomes):
            self._fill(list(self.board.values()))

    def _record(self, outcomes: Sequence[Outcome]) -> None:
        post(self.board, [outcome for outcome in outcomes if isinstance(outcome, Plan)])
        self._endings += [outcome for outcome in outcomes if isinstance(outcome, Ending)]

    def _fill(self, plans: Sequence[Plan]) -> None:
        """Give the plans to the smaller setbacks that have none, and search from them there."""
        gaps = [
            replace(plan, D=D, travel_bound=None)
            for plan in plans
            for D in sorted(self._Ds)
            if D <= plan.D and (plan.p, D) not in self.board
        ]
        post(self.board, gaps)
        self._record(self.runner.run(self._own_jobs("warm", {(plan.p, plan.D) for plan in gaps})))

    def _own_jobs(self, kind: Kind, points: Iterable[Point]) -> list[Job]:
        return [Job(kind, p, D, self.runner.starts([self.board[p, D]])) for p, D in _by_setback(points)]

    def _jobs(self, kind: Kind, points: Iterable[Point]) -> list[Job]:
        """A job for each point, from the neighbours' plans that it has not yet seen.

        A descent skips plans with several sites more or fewer, which take many swaps and seldom win.
        """
        around, jobs = neighbours(self.board.values()), []
        for p, D in _by_setback(points):
            seen = self._tried.setdefault((p, D), set())
            plans = [plan for plan in around(p, D) if kind != "descent" or abs(plan.p - p) <= 1]
            if kind == "descent":
                plans = [plan for plan in plans if not _leads_back(plan, self.board[p, D])]
            starts = {plan.projected.tobytes(): plan for plan in plans}
            unseen = [plan for key, plan in starts.items() if key not in seen]
            jobs.append(Job(kind, p, D, self.runner.starts(unseen), in_sweep=True))
            seen.update(starts)
        return jobs


def _rise(plan: Plan, later: Plan) -> float:
    """How much two plans differ in cost, as a share of travel."""
    return abs(later.value - plan.value) / (plan.travel or 1.0)


def _leads_back(start: Plan, plan: Plan) -> bool:
    """Whether a descent from a neighbour would only return to `plan`.

    It would if it costs the same, or has the same sites but for what the other setback explains.
    """
    if start.p != plan.p:
        return False
    if abs(start.value - plan.value) <= GAIN * plan.travel:
        return True
    if plan.candidates is not None:
        return False
    moves = cdist(start.projected, plan.projected)
    return bool(max(moves.min(axis=0).max(), moves.min(axis=1).max()) <= DRIFT * abs(start.D - plan.D))


def _gains(plan: Plan, old: Plan) -> bool:
    if plan.value < old.value - GAIN * old.travel:
        return True
    return plan.value <= old.value and plan.total_travel < old.total_travel * (1 - TIE_GAIN)


def _by_setback(points: Iterable[Point]) -> list[Point]:
    """Jobs at one D share its geometry, so they run together, the longest first."""
    return sorted(points, key=lambda point: (point[1], -point[0]))
