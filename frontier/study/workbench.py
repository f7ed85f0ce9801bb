"""One visitor's study, and the threads that solve for it. No Streamlit call happens here."""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from frontier.land.setback import largest_setback
from frontier.model.errors import FrontierError
from frontier.model.results import Frontier, Plan
from frontier.model.settings import Prices
from frontier.model.steps import step
from frontier.study.completing import swept
from frontier.study.decision import decide, known_plans
from frontier.study.revising import repriced, revised, with_fitting_limit, with_later_work
from frontier.study.scenario import Scenario
from frontier.study.storing import Store
from frontier.study.study import Study
from frontier.study.tasks import Stopped, logged_failure
from frontier.tradeoff.questions import Question, answer
from frontier.tradeoff.runner import OnProgress, Progress
from frontier.tradeoff.sampling import RANGE_STAGE
from frontier.tradeoff.sharing import Board, monotone, post

MOST_UNDONE = 5
LAST_STEP = "Changing the study"  # begun under the lock, so a stopped change is made whole or not at all


@dataclass(eq=False)
class Run:
    """A sweep or one question in the background."""

    question: Question | None
    progress: Progress = field(default_factory=lambda: Progress("Starting", 0, 1))
    board: Board = field(default_factory=dict)


class Workbench:
    """`study` is replaced whole on each change, so a page always reads one consistent state.

    A worker may add its result only while its run is the current one. Each change that would outdate a
    result ends the runs and drops the result under the same lock, so nothing stale is ever shown.
    """

    def __init__(self, study: Study, store: Store | None = None) -> None:
        self._lock = threading.RLock()
        self._earlier: deque[Study] = deque(maxlen=MOST_UNDONE)
        self._later: list[Study] = []
        self._is_own = False  # whether the visitor has changed anything
        self.store = store
        self.sweep: Run | None = None
        self.asking: Run | None = None
        self.failures: dict[Question | None, str] = {}
        self.revision = 0  # counts finished runs
        self._restart(study)

    @property
    def earlier(self) -> Study | None:
        """The study that `undo` would bring back."""
        return self._earlier[-1] if self._earlier else None

    @property
    def can_redo(self) -> bool:
        """Whether the data's last change was an `undo`."""
        return bool(self._later)

    def open(self, study: Study) -> None:
        """Replace everything, in a way that can be undone."""
        with self._lock:
            step(LAST_STEP)
            self._mark()
            self._restart(study)
            self._changed()

    def undo(self) -> None:
        """Go back to the study as it was before its data last changed, with its results."""
        with self._lock:
            if self._earlier:
                self._later.append(self.snapshot())
                self._restart(with_later_work(self._earlier.pop(), self.study))
                self._changed()

    def redo(self) -> None:
        """Take back the last `undo`."""
        with self._lock:
            if self._later:
                self._earlier.append(self.snapshot())
                self._restart(self._later.pop())
                self._changed()

    def erase(self, fresh: Study) -> None:
        """Delete all that the visitor has brought, from memory and from the store."""
        with self._lock:
            if self.store:
                self.store.delete()
            self._earlier.clear()
            self._later.clear()
            self._is_own = False
            self._restart(fresh)

    def reprice(self, prices: Prices) -> None:
        """Change the prices."""
        with self._lock:
            self._become(repriced(self.study, prices))

    def change(self, **changes: Any) -> None:
        """Change fields of the study."""
        with self._lock:
            self._become(replace(self.study, **changes))

    def ask(self, **changes: Any) -> None:
        """Change the brief."""
        with self._lock:
            self.change(brief=replace(self.study.brief, **changes))

    def explore(self, p: int, D: float) -> None:
        """Show the plan at a point of the frontier. The question stays as it is."""
        study = self.snapshot()
        own = decide(study, study.brief.p).plan
        is_answer = own is not None and (own.p, own.D) == (p, D)
        self.ask(kept=None, explored=None if is_answer else (p, D))

    def use(self, scenario: Scenario) -> None:
        """Change the data, the land or the units."""
        scenario = with_fitting_limit(self.study.scenario, scenario)
        problem = scenario.problem()
        step("Finding the largest setback")
        largest_setback(problem)  # the last that can fail
        with self._lock:
            step(LAST_STEP)
            new = revised(self.study, scenario, problem)
            self._mark()
            self._become(new)

    def keep(self, name: str, plan: Plan) -> None:
        """Keep a plan under a name."""
        with self._lock:
            self.change(kept={**self.study.kept, name: plan})

    def stop(self) -> None:
        """Stop all solving until `resume`."""
        with self._lock:
            self.study, self.sweep, self.asking, self.paused = self.snapshot(), None, None, True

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
            return replace(self.study, frontier=monotone(board, self.study.problem))

    def awaits_sweep(self, study: Study) -> bool:
        """Whether a snapshot's frontier is still to grow."""
        return not (study.finished or self.paused or None in self.failures)

    def want(self, questions: Sequence[Question]) -> None:
        """Work on the frontier and on the first of these questions, and drop work on any other."""
        with self._lock:
            study = self.study
            questions = [q for q in questions if q not in study.answers and q not in self.failures]
            if self.asking and self.asking.question not in questions:
                self.asking = None
            if self.paused:
                return
            if self.awaits_sweep(study) and self.sweep is None:
                self.sweep = self._start(Run(None), lambda report: self._finished(swept(study, report)))
            if questions and self.asking is None:
                question, known = questions[0], known_plans(self.snapshot())

                def work(report: OnProgress) -> Callable[[Study], Study]:
                    found = answer(study.problem, study.settings, question, known, report)
                    return lambda now: replace(now, answers={**now.answers, question: found})

                self.asking = self._start(Run(question), work)

    def _mark(self) -> None:
        """Make the present study the one that `undo` goes back to."""
        self._earlier.append(self.snapshot())
        self._later.clear()

    def _become(self, new: Study) -> None:
        """Take a changed study, without the results that rest on what changed."""
        old, unswept = self.study, replace(new, frontier=Frontier(()), finished=False)
        if (new.problem.digest, new.settings) != (old.problem.digest, old.settings):
            self._restart(replace(unswept, answers={}))
        elif _extent(new) != _extent(old):
            self.study, self.sweep, self.paused = unswept, None, False
            self.failures.pop(None, None)
        elif new.brief.reach != old.brief.reach:
            self.study, self.sweep = replace(new, finished=False), None
        else:
            self.study = new
        self._changed()

    def _restart(self, study: Study) -> None:
        self.study, self.sweep, self.asking, self.paused = study, None, None, False
        self.failures = {}

    def _changed(self) -> None:
        self._is_own = True
        self._store()

    def _store(self) -> None:
        """A study that nobody has touched is not worth keeping."""
        if self.store and self._is_own:
            self.store.save_soon(self.study)

    @staticmethod
    def _finished(frontier: Frontier) -> Callable[[Study], Study]:
        return lambda now: replace(now, frontier=frontier, finished=True)

    def _start(self, run: Run, work: Callable[[OnProgress], Callable[[Study], Study]]) -> Run:
        threading.Thread(target=self._work, args=(run, work), daemon=True).start()
        return run

    def _work(self, run: Run, work: Callable[[OnProgress], Callable[[Study], Study]]) -> None:
        def report(progress: Progress) -> None:
            with self._lock:
                if run not in (self.sweep, self.asking):
                    raise Stopped
                run.progress = progress
                if progress.plan and progress.stage != RANGE_STAGE:
                    post(run.board, [progress.plan])

        update, failure = None, ""
        try:
            update = work(report)
        except Stopped:
            return
        except FrontierError as error:
            failure = str(error)
        except Exception as error:
            failure = logged_failure("Solving", error)
        with self._lock:
            if run not in (self.sweep, self.asking):
                return
            if update:
                self.study = update(self.study)
                self._store()
            else:
                self.failures[run.question] = failure
            self.sweep, self.asking = (None if run is other else other for other in (self.sweep, self.asking))
            self.revision += 1


def _extent(study: Study) -> object:
    return study.brief.ps, study.brief.d_max, study.brief.prove
