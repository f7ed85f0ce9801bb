"""Run jobs on an executor, through the cache, and report progress."""

import hashlib
import math
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, wait
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from typing import TypeVar

from threadpoolctl import ThreadpoolController

from frontier.judge.faults import plan_faults
from frontier.judge.limits import no_plan
from frontier.model.alternatives import Alternatives
from frontier.model.arrays import Floats
from frontier.model.errors import LimitsError
from frontier.model.problem import Problem
from frontier.model.results import Ending, Outcome, Plan
from frontier.model.settings import Settings
from frontier.solver.job import Job, start_of
from frontier.solver.solving import run_job
from frontier.tradeoff.baseline import plan_without_sites
from frontier.tradeoff.cache import Cache
from frontier.tradeoff.counting import ruled_out_by_counting
from frontier.tradeoff.workers import LocalWorkers


@dataclass(frozen=True)
class Progress:
    """`done` of about `total` solves in this `stage`, and the `plan` that the latest one found.

    While alternatives are sought, some reports have a `draft` of the result.
    """

    stage: str
    done: int
    total: int
    plan: Plan | None = None
    draft: Alternatives | None = None


BATCH_SECONDS = 0.2  # many plans pass the last check in little more time than one

T = TypeVar("T")
OnProgress = Callable[[Progress], None]

_blas = ThreadpoolController()  # its threads spin while they wait, on the cores that the workers need


def outcome_of(problem: Problem, settings: Settings, job: Job) -> Outcome:
    """A job's plan, which has yet to pass the last check, or why there is none."""
    if job.p == 0:
        return _doing_nothing(problem, job)
    if ending := ruled_out_by_counting(problem, job.p, job.D):
        return ending
    try:
        return run_job(problem, settings, job)
    except LimitsError as error:
        return Ending(job.p, job.D, str(error), error.proved)


def outcomes_of(problem: Problem, settings: Settings, jobs: Sequence[Job]) -> list[Outcome]:
    """The outcome of each job."""
    return [outcome_of(problem, settings, job) for job in jobs]


def checked(problem: Problem, outcomes: Sequence[Outcome]) -> list[Outcome]:
    """The outcomes, with an ending in place of each plan that fails the last check."""
    plans = [outcome for outcome in outcomes if isinstance(outcome, Plan)]
    failures: dict[Outcome, Outcome] = {}
    for plan, faults in zip(plans, plan_faults(problem, plans), strict=True):
        if faults:
            reason = f"{no_plan(problem, plan.p, plan.D, proved=False)} The best attempt failed. {faults[0]}"
            failures[plan] = Ending(plan.p, plan.D, reason, proved=False)
    return [failures.get(outcome, outcome) for outcome in outcomes]


def _doing_nothing(problem: Problem, job: Job) -> Outcome:
    plan = plan_without_sites(problem, job.D)
    if plan.faults:
        return Ending(0, job.D, f"No plan exists with no new site. {plan.faults[0]}", proved=True)
    return replace(plan, travel_bound=plan.value if job.kind == "proof" else None)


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
        return tuple(start_of(self.problem, plan) for plan in plans if plan.p)

    def run(self, jobs: Sequence[Job]) -> list[Outcome]:
        """The outcome of each job, in the jobs' order."""
        outcomes = self._wanted(jobs, lambda _: True)
        return [outcomes[k] for k in range(len(jobs))]

    def gains(self, jobs: Sequence[Job], is_gain: Callable[[Plan], bool]) -> list[Plan]:
        """The jobs' plans that are gains. The others go no further, and so need no last check."""
        outcomes = self._wanted(jobs, lambda outcome: isinstance(outcome, Plan) and is_gain(outcome))
        return [outcome for _, outcome in sorted(outcomes.items()) if isinstance(outcome, Plan)]

    def one(self, job: Job) -> Outcome:
        """The outcome of one job."""
        return self.run([replace(job, alone=True)])[0]

    def adopt(self, plan: Plan, D: float) -> Plan:
        """A plan as the outcome at another setback that it keeps. It counts as progress."""
        plan = replace(plan, D=D, travel_bound=None)
        self._count(plan)
        return plan

    def call(self, function: Callable[..., T], cases: Iterable[Sequence[object]]) -> list[T]:
        """`function(problem, *case)` for each case. They run on the executor, and count as progress."""
        futures, results = [self._executor.submit(function, self.problem, *case) for case in cases], []
        try:
            for future in futures:
                results.append(future.result())
                self._count(None)
        finally:
            for future in futures:
                future.cancel()
        return results

    def show(self, draft: Alternatives) -> None:
        """Report a draft."""
        self._report(Progress(self._stage, self._done, self._total, draft=draft))

    def on(self, problem: Problem) -> AbstractContextManager["Runner"]:
        """A runner for another problem. Its jobs count as progress here, but its plans are not reported."""

        def report(progress: Progress) -> None:
            if progress.done:
                self._count(None)
            else:
                self.begin(progress.stage, progress.total)

        return running(problem, self.settings, report, self._executor)

    def aside(self, problem: Problem, job: Job) -> Outcome:
        """The outcome of one job for another problem."""
        with self.on(problem) as other:
            return other.one(job)

    def fork(self) -> None:
        """Many jobs are to come, so processes may be worth starting."""
        if isinstance(self._executor, LocalWorkers):
            self._executor.fork()

    def _wanted(self, jobs: Sequence[Job], is_wanted: Callable[[Outcome], bool]) -> dict[int, Outcome]:
        """The wanted outcomes by the numbers of their jobs, after the last check."""
        outcomes: dict[int, Outcome] = {}
        with closing(self._batches(jobs)) as batches:
            for batch in batches:
                wanted = {k: outcome for k, outcome in batch.items() if is_wanted(outcome)}
                outcomes.update(zip(wanted, checked(self.problem, list(wanted.values())), strict=True))
                for k in batch:
                    self._count(None if len(jobs[k].forbidden) else outcomes.get(k))
        return outcomes

    def _batches(self, jobs: Sequence[Job]) -> Generator[dict[int, Outcome], None, None]:
        """The jobs' outcomes: first those in the cache, and then the others as they finish."""
        questions = [self._question(job) for job in jobs]
        stored = {k: found[0] for k, found in enumerate(map(self.cache.get, questions)) if found}
        pending = {}
        try:
            for task in self._tasks(jobs, [k for k in range(len(jobs)) if k not in stored]):
                its_jobs = [jobs[k] for k in task]
                pending[self._executor.submit(outcomes_of, self.problem, self.settings, its_jobs)] = task
            yield stored
            while pending:
                batch: dict[int, Outcome] = {}
                finished = wait(pending, BATCH_SECONDS).done or wait(pending, None, FIRST_COMPLETED).done
                for future in finished:
                    batch.update(zip(pending.pop(future), future.result(), strict=True))
                for k, outcome in batch.items():
                    self.cache.put(questions[k], [outcome])
                yield batch
        finally:
            for future in pending:
                if not future.done():
                    future.cancel()

    def _tasks(self, jobs: Sequence[Job], numbers: Sequence[int]) -> list[list[int]]:
        """Searches at one setback share its geometry, so one worker gets them if all workers stay busy."""
        by_setback: dict[float, list[int]] = {}
        for k in numbers:
            by_setback.setdefault(jobs[k].D, []).append(k)
        workers = self._executor.count if isinstance(self._executor, LocalWorkers) else math.inf
        return list(by_setback.values()) if 2 < 2 * workers <= len(by_setback) else [[k] for k in numbers]

    def _count(self, outcome: Outcome | None) -> None:
        self._done += 1
        self._total = max(self._total, self._done)
        plan = outcome.numbered() if isinstance(outcome, Plan) else None
        self._report(Progress(self._stage, self._done, self._total, plan))

    def _question(self, job: Job) -> object:
        arrays = [hashlib.sha256(array.tobytes()).hexdigest() for array in (job.forbidden, *job.starts)]
        how = (self.settings.method, self.settings.effort, self.settings.seed)
        return how, job.kind, job.in_sweep, job.p, float(job.D), float(job.enough), arrays


@contextmanager
def running(
    problem: Problem, settings: Settings, progress: OnProgress | None, executor: Executor | None = None
) -> Iterator[Runner]:
    """A runner on `executor`, or else on this machine's cores."""
    with ExitStack() as stack:
        stack.enter_context(_blas.limit(limits=1, user_api="blas"))
        if executor is None:
            executor = LocalWorkers(problem)
            stack.callback(executor.shutdown, wait=False, cancel_futures=True)
        cache = stack.enter_context(closing(Cache(problem, settings.cache)))
        yield Runner(problem, settings, cache, executor, progress)
