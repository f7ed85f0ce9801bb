"""Run jobs on an executor, through the cache, and report progress."""

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace

from frontier.judge.limits import broken_limits, no_plan
from frontier.model.arrays import Floats
from frontier.model.errors import LimitsError
from frontier.model.problem import Problem
from frontier.model.results import Ending, Outcome, Plan
from frontier.model.settings import Settings
from frontier.solver.job import Job, start_of
from frontier.solver.solving import run_job
from frontier.tradeoff.cache import Cache
from frontier.tradeoff.shortfalls import shortfall


@dataclass(frozen=True)
class Progress:
    """`done` of about `total` solves in this `stage`, and the `plan` that the latest one found."""

    stage: str
    done: int
    total: int
    plan: Plan | None = None


OnProgress = Callable[[Progress], None]


def core_count() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def outcome_of(problem: Problem, settings: Settings, job: Job) -> Outcome:
    """A job's plan, once it has been checked against the limits, or why there is none."""
    if ending := shortfall(problem, job.p, job.D):
        return ending
    try:
        plan = run_job(problem, settings, job)
        if broken_limits(problem, plan):
            raise no_plan(problem, job.p, job.D, proved=False)
    except LimitsError as error:
        return Ending(job.p, job.D, str(error), error.proved)
    return plan


class Runner:
    """Runs one problem's jobs. An exception from the progress callback stops the work."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        cache: Cache,
        executor: Executor,
        report: OnProgress | None,
    ) -> None:
        self.problem, self.settings, self.cache = problem, settings, cache
        self._executor = executor
        self._report = report or (lambda _: None)
        self._stage, self._done, self._total = "", 0, 0

    def begin(self, stage: str, total: int) -> None:
        """Start a stage of about `total` jobs."""
        self._stage, self._done, self._total = stage, 0, total
        self._report(Progress(stage, 0, total))

    def starts(self, plans: Iterable[Plan]) -> tuple[Floats, ...]:
        """The plans as a job's starts."""
        return tuple(start_of(self.problem, plan) for plan in plans)

    def run(self, jobs: Sequence[Job]) -> list[Outcome]:
        """The outcome of each job, in the jobs' order."""
        outcomes, pending = {}, {}
        try:
            for k, job in enumerate(jobs):
                if stored := self.cache.get(self._question(job)):
                    outcomes[k] = stored[0]
                    self._count(stored[0])
                else:
                    pending[self._executor.submit(outcome_of, self.problem, self.settings, job)] = k
            for future in as_completed(pending):
                k = pending[future]
                outcomes[k] = future.result()
                self.cache.put(self._question(jobs[k]), [outcomes[k]])
                self._count(outcomes[k])
        finally:
            for future in pending:
                if not future.done():
                    future.cancel()
        return [outcomes[k] for k in range(len(jobs))]

    def one(self, job: Job) -> Outcome:
        """The outcome of one job."""
        return self.run([replace(job, alone=True)])[0]

    def aside(self, problem: Problem, job: Job) -> Outcome:
        """The outcome of a job for another problem. It counts as progress, but its plan is not reported."""
        with running(problem, self.settings, None, self._executor) as other:
            outcome = other.one(job)
        self._count(None)
        return outcome

    def _count(self, outcome: Outcome | None) -> None:
        self._done += 1
        self._total = max(self._total, self._done)
        plan = outcome if isinstance(outcome, Plan) else None
        self._report(Progress(self._stage, self._done, self._total, plan))

    def _question(self, job: Job) -> object:
        arrays = [hashlib.sha256(array.tobytes()).hexdigest() for array in (job.forbidden, *job.starts)]
        how = (self.settings.method, self.settings.effort, self.settings.seed)
        return how, job.kind, job.p, float(job.D), float(job.enough), arrays


@contextmanager
def running(
    problem: Problem, settings: Settings, progress: OnProgress | None, executor: Executor | None = None
) -> Iterator[Runner]:
    """A runner on `executor`, or else on a thread for each core."""
    with ExitStack() as stack:
        if executor is None:
            executor = ThreadPoolExecutor(core_count(), "frontier")
            stack.callback(executor.shutdown, wait=False, cancel_futures=True)
        cache = stack.enter_context(closing(Cache(problem, settings.cache)))
        yield Runner(problem, settings, cache, executor, progress)
