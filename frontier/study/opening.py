"""The study that a dashboard opens on, and each visitor's workbench on it."""

import gc
import hashlib
import threading
from dataclasses import fields, replace
from typing import Any
from weakref import WeakValueDictionary

from threadpoolctl import threadpool_limits

from frontier.land.setback import largest_setback
from frontier.model.errors import InputError
from frontier.model.limits import YOUNG_OBJECTS
from frontier.model.options import Options
from frontier.model.steps import step
from frontier.study.examples.catalogue import EXAMPLES, OPENING, example
from frontier.study.storing import Store
from frontier.study.study import Study
from frontier.study.tasks import Task
from frontier.study.workbench import Workbench

# What identified the opening example in release 1.0, whose visitors' studies are still to be found.
EARLIER_IDENTITIES = ("example:county", "c1d68e1775704e253071e5fdb5a2ef03612cb0781be80b1833c5569793421eb9")


class Opening:
    """The `study` is immutable, so visitors share it. Its frontier is begun before the first one comes."""

    def __init__(self, study: Study) -> None:
        threadpool_limits(1, "blas")  # its threads spin while they wait for a core that a visitor is using
        step("Finding the largest setback")
        largest_setback(study.problem)
        self.study, self._identity = study, _identity(study)
        self._lock = threading.Lock()
        self._open: WeakValueDictionary[str, Workbench] = WeakValueDictionary()  # a browser's tabs share one
        self._first: Workbench | None = Workbench(study)
        self._first.want([])

    def workbench(self, secret: str) -> tuple[Workbench, list[str]]:
        """The one that a visitor has open, or else a new one on their stored study, and why that was lost."""
        if workbench := self._open.get(secret):
            return workbench, []
        is_usual = self.study.scenario.is_example and self.study.scenario.title == EXAMPLES[OPENING]
        earlier = [f"{secret} {identity}" for identity in EARLIER_IDENTITIES] if is_usual else []
        store, stored, lost = Store(f"{secret} {self._identity}", earlier), None, []
        try:
            stored = store.load()
        except InputError as error:
            lost = [str(error)]
        with self._lock:
            first, self._first = self._first, None
            if first and stored:
                first.stop()
            workbench = Workbench(self.adopted(stored)) if stored else first or Workbench(self.study)
            workbench.store = store
            return self._open.setdefault(secret, workbench), lost

    def adopted(self, study: Study) -> Study:
        """Another study, with this server's choice of whether to use the cache."""
        return replace(study, settings=replace(study.settings, cache=self.study.settings.cache))


_lock = threading.Lock()
_begun: list[Task[Opening]] = []


def begin_opening(study: Study | None = None) -> Task[Opening]:
    """This process's opening, which the first call begins to prepare: on a study, or else on the example."""
    with _lock:
        if not _begun:
            gc.set_threshold(YOUNG_OBJECTS)
            _begun.append(Task(lambda: Opening(study or _example())))
        return _begun[0]


def _example() -> Study:
    step("Drawing the example")
    scenario = example(OPENING)
    return Study(scenario, scenario.problem())


def _identity(study: Study) -> str:
    """A dashboard that is started on other data or options opens on those. A new option changes nothing."""
    scenario, digest = study.scenario, hashlib.sha256()
    choices = [study.brief, study.prices, replace(study.settings, cache=True), study.cover]
    options = _chosen(Options(**{each.name: getattr(scenario, each.name) for each in fields(Options)}))
    if not scenario.on_land:
        options.pop("on_land", None)
    layers = [layer for layer in scenario.layers if not layer.built_in]
    rules = [(layer.role, layer.distance, layer.price, _chosen(layer.choices)) for layer in layers]
    facts = scenario.title, scenario.close_within, options, rules, [*map(_chosen, choices)], list(study.kept)
    digest.update(repr(facts).encode())
    for source in {id(layer.source): layer.source for layer in layers}.values():
        digest.update(source.data if source else b"")
    return digest.hexdigest()


def _chosen(values: Any) -> dict[str, Any]:
    """The fields of a dataclass that are not at their defaults."""
    usual = vars(type(values)())
    return {name: value for name, value in vars(values).items() if value != usual[name]}
