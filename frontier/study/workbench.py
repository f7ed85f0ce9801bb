"""One visitor's study, with its history. All of their tabs share it. No Streamlit call happens here."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from typing import Any

from frontier.land.setback import largest_setback
from frontier.model.errors import FrontierError, InputError
from frontier.model.memo import clear_memo
from frontier.model.results import Plan
from frontier.model.settings import NO_PRICES, Prices
from frontier.model.steps import step
from frontier.study.background import Background
from frontier.study.change_names import OPENING, change_name
from frontier.study.converting import with_converted_results
from frontier.study.decision import decide
from frontier.study.history import Change, Edit, History
from frontier.study.results import with_results_of, without_results
from frontier.study.revising import repriced, revised, with_fitting_limit
from frontier.study.scenario import Scenario
from frontier.study.storing import Store
from frontier.study.study import Study
from frontier.study.tasks import Task

LAST_STEP = "Changing the study"  # begun under the lock, so a stopped change is made whole or not at all
OVERTAKEN = "The study had changed meanwhile, so nothing was done. This page now shows it as it is."


class Workbench(Background):
    """Every edit is a function of the current study, so none can overwrite another.

    `edition` counts the changes. `era` counts those after which an entry on a page that was drawn earlier
    would mean something else: another study, or another unit. `erasures` counts deletions.
    """

    def __init__(self, study: Study, store: Store | None = None) -> None:
        super().__init__(study, store)
        self.history = History()
        self.edition = self.era = self.erasures = 0
        self._tasks: list[Task[Any]] = []

    def edit(self, edit: Edit, name: str | None = None) -> None:
        """Make a quick change that can be undone. It is named by what it changes, unless it has a `name`.

        `edit` may be called again for Redo. It need not drop the results that it outdates.
        """
        self._make(lambda now: without_results(edit(now)), name)

    def change(self, **changes: Any) -> None:
        """Change fields of the study."""
        self.edit(lambda now: replace(now, **changes))

    def ask(self, **changes: Any) -> None:
        """Change the brief. Which plan is on show is no matter for Undo."""
        self.edit(lambda now: replace(now, brief=replace(now.brief, **changes)))

    def reprice(self, **changes: Any) -> None:
        """Change some prices."""

        def edit(now: Study) -> Study:
            prices: Prices = replace(now.prices, **changes)
            return repriced(now, prices)

        self.edit(edit)

    def explore(self, p: int, D: float) -> None:
        """Show the plan at a point of the frontier. The question stays as it is."""
        study = self.snapshot()
        own = decide(study, study.brief.p).plan
        is_answer = own is not None and (own.p, own.D) == (p, D)
        self.ask(kept=None, explored=None if is_answer else (p, D))

    def keep(self, name: str, plan: Plan) -> str:
        """Keep a plan. Returns its name, which gets a number if it is taken."""
        with self._lock:
            source = self.study
            if plan.problem_digest not in (
                source.problem.digest,
                source.problem.with_rates(plan.rates).digest,
            ):
                raise InputError(OVERTAKEN)
            source = replace(without_results(source), kept={name: plan.priced(NO_PRICES)})

            def edit(now: Study) -> Study:
                carried = revised(source, now.scenario, now.problem).kept.values()
                return replace(now, kept={**now.kept, **{_free(name, now): each for each in carried}})

            given = _free(name, self.study)
            self.edit(edit)
            return given

    def forget(self, name: str) -> None:
        """Drop a kept plan."""
        self.edit(lambda now: replace(now, kept={key: now.kept[key] for key in now.kept if key != name}))

    def use(self, make: Scenario | Callable[[Scenario], Scenario], name: str | None = None) -> None:
        """Change the data, the land or the units to what `make` gives for the current ones."""
        while True:
            old = self.study.scenario
            scenario = with_fitting_limit(old, make(old) if callable(make) else make)
            problem = scenario.problem()
            step("Finding the largest setback")
            largest_setback(problem)  # the last that can fail
            with self._lock:
                step(LAST_STEP)
                if self.study.scenario is old:
                    self._make(_on_data(Study(scenario, problem)), name)
                    return

    def open(self, study: Study) -> None:
        """Replace everything, in a way that can be undone."""
        with self._lock:
            step(LAST_STEP)
            self._make(lambda _: study, f"{OPENING}{study.cover.title or study.scenario.title}")
            self.era += 1

    def undo(self, expected: Change | None = None) -> None:
        """Take back the last change, if it is the one `expected`. The results from before it return."""
        with self._lock:
            if change := _checked(self.history.to_undo, expected):
                self.history = self.history.after_undo()
                self._take(change.before)

    def redo(self, expected: Change | None = None) -> None:
        """Make the change that was last undone again, on the study as it now is."""
        with self._lock:
            if change := _checked(self.history.to_redo, expected):
                before = self.snapshot()
                try:
                    after = change.edit(before)
                except FrontierError:
                    self.history = self.history.without_redo()
                    raise
                self.history = self.history.after_redo(before)
                self._take(after)

    @property
    def buried_data_change(self) -> Change | None:
        """The last change to the data of this study, if other changes have come since."""
        done = self.history.done
        last = next((change for change in reversed(done) if change.changes_data), None)
        is_buried = last and last is not done[-1] and not last.name.startswith((OPENING, "undoing "))
        return last if is_buried else None

    def undo_data(self, expected: Change | None = None) -> None:
        """Take back the `buried_data_change` alone. That is a change like any other."""
        with self._lock:
            if change := _checked(self.buried_data_change, expected):
                self._make(_on_data(change.before), f"undoing {change.name}")

    def begin(self, work: Callable[[], Any]) -> Task[Any]:
        """Start slow work on the study, after any that is under way."""
        with self._lock:
            tasks = self.tasks()
            self._tasks = [*tasks, Task(work, after=tasks[-1] if tasks else None)]
            return self._tasks[-1]

    def tasks(self) -> list[Task[Any]]:
        """The slow work that is under way."""
        with self._lock:
            self._tasks = [task for task in self._tasks if not task.ends_within(0)]
            return self._tasks

    def stop_tasks(self) -> None:
        """Give up the slow work. A change that is in its last step is made first."""
        with self._lock:
            for task in self._tasks:
                task.stop()
            self._tasks = []

    def erase(self, fresh: Study) -> None:
        """Delete all that the visitor has brought, from memory and from the store."""
        with self._lock:
            self.stop_tasks()
            if self.store:
                self.store.delete()
            self.study = fresh
            self._forget_work()
            self.history, self._is_own = History(), False
            clear_memo()
            self.edition, self.era, self.erasures = self.edition + 1, self.era + 1, self.erasures + 1

    def _make(self, edit: Edit, name: str | None) -> None:
        with self._lock:
            before = self.snapshot()
            after = edit(before)
            if name := name or change_name(before, after):
                change = Change(name, edit, before, changes_data=after.scenario is not before.scenario)
                self.history = self.history.after(change)
                # The history ends with the server, so a study that another replaces is stored as well.
                if name.startswith(OPENING) and self.store and (self._is_own or self.store.has_study):
                    self.store.save_soon(before, replaced=True)
            self._take(after)

    def _take(self, study: Study) -> None:
        old = self.study
        self._become(with_results_of(study, old))
        self.edition += 1
        self.era += _meaning(old) != _meaning(study)
        self._is_own = True
        self._save()


def _on_data(source: Study) -> Edit:
    return lambda now: with_converted_results(
        without_results(revised(now, source.scenario, source.problem)), now
    )


def _checked(change: Change | None, expected: Change | None) -> Change | None:
    if expected and change is not expected:
        raise InputError(OVERTAKEN)
    return change


def _free(name: str, study: Study) -> str:
    names = (f"{name} ({k})" if k > 1 else name for k in count(1))
    return next(each for each in names if each not in study.kept)


def _meaning(study: Study) -> object:
    """What typed numbers and clicks on a map refer to."""
    return study.scenario.title, study.problem.units, study.problem.trip_unit
