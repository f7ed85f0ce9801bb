"""A study and the threads that solve for it. No Streamlit call happens here."""

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import partial

from frontier.model.alternatives import Alternatives
from frontier.model.errors import FrontierError
from frontier.study.completing import answered, swept
from frontier.study.history import Edit
from frontier.study.results import has_same_answers, has_same_curves
from frontier.study.storing import Store
from frontier.study.study import Study
from frontier.study.tasks import Stopped, logged_failure
from frontier.study.turns import TakingTurns
from frontier.tradeoff.cache import owned_by
from frontier.tradeoff.dominance import Board, monotone, post
from frontier.tradeoff.questions import Question
from frontier.tradeoff.runner import OnProgress, Progress
from frontier.tradeoff.sampling import RANGE_STAGE

Work = Callable[[OnProgress], Edit]


@dataclass(eq=False)
class Run:
    """A sweep or one question in the background."""

    question: Question | None
    progress: Progress = field(default_factory=lambda: Progress("Starting", 0, 1))
    board: Board = field(default_factory=dict)
    started: float = field(default_factory=time.monotonic)


class Background:
    """`study` is replaced whole on each change, so a page always reads one consistent state.

    A worker may add its result only while its run is the current one. Each change that would outdate a
    result ends the run under the same lock, so nothing stale is ever shown.
    """

    def __init__(self, study: Study, store: Store | None) -> None:
        self._lock = threading.RLock()
        self.study, self.store = study, store
        self._is_own = False  # whether the visitor has changed anything
        self.sweep: Run | None = None
        self.asking: Run | None = None
        self.choosing: Run | None = None  # alternatives take long, so other questions do not wait for them
        self._draft: tuple[Question | None, Alternatives | None] = None, None
        self.paused = False
        self._wanted_before_stop: Sequence[Question] = ()
        self.failures: dict[Question | None, str] = {}
        self.revision = 0  # counts finished runs and drafts

    @property
    def runs(self) -> list[Run]:
        """The work that is under way."""
        return [run for run in (self.sweep, self.asking, self.choosing) if run]

    def draft_for(self, question: Question | None) -> Alternatives | None:
        """As much as has been found for a question of alternatives. It outlasts Stop."""
        asked, draft = self._draft
        return draft if asked == question else None

    def stop(self) -> None:
        """Stop all solving until `resume`."""
        with self._lock:
            self.study, self.paused = self.snapshot(), True
            self.sweep = self.asking = self.choosing = None

    def resume(self) -> None:
        """Go on solving. The cache gives back what was finished."""
        with self._lock:
            self.paused, self.failures = False, {}

    def snapshot(self) -> Study:
        """The study, with as much of the frontier as a running sweep has found."""
        with self._lock:
            if self.sweep is None:
                return self.study
            board = {(plan.p, plan.D): plan for plan in self.study.frontier.plans}
            post(board, self.sweep.board.values())
            return replace(self.study, frontier=monotone(board, self.study.priced_problem))

    def awaits_sweep(self, study: Study) -> bool:
        """Whether a snapshot's frontier is still to grow."""
        return not (study.finished or self.paused or None in self.failures)

    def awaits(self, questions: Sequence[Question]) -> bool:
        """Whether any of these open questions is still to be answered."""
        return not self.paused and any(question not in self.failures for question in questions)

    def want(self, questions: Sequence[Question]) -> None:
        """Work on the frontier and on these questions in turn, and drop work on any other.

        A budget and alternatives start from the frontier. They wait for it, so that timing has no say.
        """
        with self._lock:
            study = self.study
            questions = [q for q in questions if q not in study.answers and q not in self.failures]
            if self.paused:  # a site that is pinned after Stop is still priced
                questions = [q for q in questions if q.pinned and q not in self._wanted_before_stop]
            else:
                self._wanted_before_stop = questions
            if self.awaits_sweep(study):
                self.sweep = self.sweep or self._start(Run(None), lambda report: _sweep(study, report))
                questions = [q for q in questions if q.kind not in ("budget", "alternatives")]
            self.asking = self._run_for(self.asking, [q for q in questions if q.kind != "alternatives"])
            self.choosing = self._run_for(self.choosing, [q for q in questions if q.kind == "alternatives"])

    def _run_for(self, run: Run | None, questions: list[Question]) -> Run | None:
        if run and run.question in questions:
            return run
        return (
            self._start(Run(questions[0]), partial(_answer, self.study, questions[0])) if questions else None
        )

    def _forget_work(self) -> None:
        self.sweep = self.asking = self.choosing = None
        self.paused, self.failures, self._draft, self._wanted_before_stop = False, {}, (None, None), ()

    def _become(self, new: Study) -> None:
        """Take a study whose results hold for it, and end the runs that do not serve it."""
        old, self.study = self.study, new
        if not has_same_answers(old, new):
            self._forget_work()
        elif not has_same_curves(old, new):
            self.sweep, self.paused = None, False
            self.failures.pop(None, None)
        elif new.finished or new.brief.reach != old.brief.reach:
            self.sweep = None

    def _save(self) -> None:
        """A study that nobody has touched is not worth keeping."""
        if self.store and self._is_own:
            self.store.save_soon(self.study)

    def _start(self, run: Run, work: Work) -> Run:
        threading.Thread(target=self._work, args=(run, work), daemon=True).start()
        return run

    def _work(self, run: Run, work: Work) -> None:
        def report(progress: Progress) -> None:
            with self._lock:
                if run not in self.runs:
                    raise Stopped
                run.progress = progress
                if progress.draft:
                    self._draft = run.question, progress.draft
                    self.revision += 1
                if progress.plan and run is self.sweep and _is_on_chart(self.study, run.board, progress):
                    post(run.board, [progress.plan])

        update, failure = None, ""
        try:
            with owned_by(self.store.owner) if self.store else nullcontext():
                update = work(report)
        except Stopped:
            return
        except FrontierError as error:
            failure = str(error)
        except Exception as error:
            failure = logged_failure("Solving", error)
        with self._lock:
            if run not in self.runs:
                return
            if update:
                self.study = update(self.study)
                self._save()
            else:
                self.failures[run.question] = failure
            lanes = self.sweep, self.asking, self.choosing
            self.sweep, self.asking, self.choosing = (None if run is other else other for other in lanes)
            self.revision += 1


def _is_on_chart(study: Study, board: Board, progress: Progress) -> bool:
    """The search for the chart's range gives a first coarse curve, but also tries plans far beyond it."""
    plan = progress.plan
    if plan is None or plan.p not in study.brief.ps:
        return False
    least = min((other.travel for other in board.values() if other.p == plan.p), default=plan.travel)
    return progress.stage != RANGE_STAGE or plan.travel <= 2 * least


def _sweep(study: Study, report: OnProgress) -> Edit:
    executor = TakingTurns(study.problem)
    try:
        frontier = swept(study, report, executor)
    finally:
        executor.shutdown(wait=False, cancel_futures=True)
    return lambda now: replace(now, frontier=frontier, finished=True)


def _answer(study: Study, question: Question, report: OnProgress) -> Edit:
    found = answered(study, question, report)
    return lambda now: replace(now, answers={**now.answers, question: found})
