"""Run jobs on an executor, through the cache, and report progress."""

import hashlib
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace

from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.settings import Settings
from frontier.solver.job import Job
from frontier.solver.solving import run_job
from frontier.tradeoff.cache import Cache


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

    def run(self, jobs: Sequence[Job]) -> list[Plan]:
        """The plan of each job, in the jobs' order."""
        plans, pending = {}, {}
        try:
            for k, job in enumerate(jobs):
                if stored := self.cache.get(self._question(job)):
                    plans[k] = self._counted(stored[0])
                else:
                    pending[self._executor.submit(run_job, self.problem, self.settings, job)] = k
            for future in as_completed(pending):
                k = pending[future]
                self.cache.put(self._question(jobs[k]), [future.result()])
                plans[k] = self._counted(future.result())
        finally:
            for future in pending:
                if not future.done():
                    future.cancel()
        return [plans[k] for k in range(len(jobs))]

    def one(self, job: Job) -> Plan:
        """The plan of one job."""
        return self.run([replace(job, alone=True)])[0]

    def _counted(self, plan: Plan) -> Plan:
        self._done += 1
        self._total = max(self._total, self._done)
        self._report(Progress(self._stage, self._done, self._total, plan))
        return plan

    def _question(self, job: Job) -> object:
        starts = [hashlib.sha256(start.tobytes()).hexdigest() for start in job.starts]
        how = (self.settings.method, self.settings.effort, self.settings.seed)
        return how, job.kind, job.p, float(job.D), float(job.enough), starts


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
