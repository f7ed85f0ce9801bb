"""Undo and Redo, over two tabs and restarts, against a plain model of what should be there."""

import random
from dataclasses import replace

import pytest

from frontier import InputError, assess
from frontier.model.steps import following_steps
from frontier.study import history, storing
from frontier.study.examples.catalogue import example
from frontier.study.storing import Store
from frontier.study.study import Brief, Cover, Study
from frontier.study.workbench import LAST_STEP, Workbench

START = {"percent": 5, "own": "", "site_cost": 0, "title": "", "area": None, "kept": {}}
THEIRS = START | {"own": "9, 9", "title": "Theirs", "percent": 30}


@pytest.fixture
def study():
    scenario = example("example:square-100")
    return Study(scenario, scenario.problem())


def facts(study):
    return {
        "percent": study.brief.percent,
        "own": study.brief.own,
        "site_cost": study.prices.facility_cost,
        "title": study.cover.title,
        "area": study.scenario.site_area,
        "kept": {name: plan.sites[0, 0] for name, plan in study.kept.items()},
    }


def plan_at(study, x):
    return assess(study.problem, [[x, 5]], 0)[0]


def random_edit(rng, number, workbench, seen, theirs):
    """Make an edit from a tab that has `seen` a study, and give what it does to the model."""
    kind = rng.choice(["percent", "own", "site_cost", "title", "area", "keep", "keep", "forget", "open"])
    name, value = f"plan {number}", 1 + number / 64
    if kind == "keep":
        workbench.keep(name, plan_at(seen, value))
        return lambda now: now | {"kept": now["kept"] | {name: value}}
    if kind == "forget":
        gone = rng.choice([*seen.kept, "none"])
        workbench.forget(gone)
        return lambda now: now | {"kept": {key: x for key, x in now["kept"].items() if key != gone}}
    if kind == "open":
        workbench.open(replace(theirs, scenario=replace(theirs.scenario)))
        return lambda _: dict(THEIRS)
    if kind == "own":
        workbench.edit(lambda now: replace(now, brief=replace(now.brief, own=f"{now.brief.own}\n{value}, 1")))
        return lambda now: now | {"own": f"{now['own']}\n{value}, 1"}
    if kind == "area":
        value /= 100
        workbench.use(lambda scenario: replace(scenario, site_area=value))
    elif kind == "title":
        workbench.change(cover=Cover(value := name))
    elif kind == "percent":
        workbench.ask(percent=value)
    else:
        workbench.reprice(facility_cost=value)
    return lambda now: now | {kind: value}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_random_work_from_two_tabs_matches_a_plain_model(study, seed, monkeypatch):
    monkeypatch.setattr(history, "MOST_DATA_CHANGES", 100)
    monkeypatch.setattr(storing, "DELAY_SECONDS", 3600)
    rng, workbench = random.Random(seed), Workbench(study, Store("mine"))
    theirs = replace(study, brief=Brief(own="9, 9", percent=30), cover=Cover("Theirs"))
    model, done, undone = START, [], []
    tabs = [(workbench.study, workbench.history)] * 2
    for number in range(80):
        tab, action = rng.randrange(2), rng.choices(["edit", "undo", "redo", "restart"], [10, 6, 4, 1])[0]
        (seen, seen_history), before, was_refused = tabs[tab], workbench.study, False
        is_current = seen_history is workbench.history
        try:
            if action == "edit":
                edit = random_edit(rng, number, workbench, seen, theirs)
                has_new_data = workbench.study.scenario is not before.scenario
                if has_new_data or edit(model) != model:
                    done, model = [*done, (edit, model)], edit(model)
                    undone = [] if has_new_data else undone
            elif action == "undo" and seen_history.to_undo:
                workbench.undo(seen_history.to_undo)
                edit, model = done.pop()
                undone.append(edit)
            elif action == "redo" and seen_history.to_redo:
                workbench.redo(seen_history.to_redo)
                done.append((undone[-1], model))
                model = undone.pop()(model)
            elif action == "restart":
                workbench.store.flush()
                workbench, done, undone = Workbench(Store("mine").load() or study, Store("mine")), [], []
        except InputError:
            was_refused = True
        assert not (was_refused and is_current)
        assert facts(workbench.study) == model
        assert (len(workbench.history.done), len(workbench.history.undone)) == (len(done), len(undone))
        assert all(
            plan.problem_digest == workbench.study.problem.digest for plan in workbench.study.kept.values()
        )
        tabs[tab] = workbench.study, workbench.history
    workbench.store.flush()


def test_undo_says_what_it_takes_back(study):
    workbench = Workbench(study)
    workbench.use(replace(study.scenario, site_area=0.01))
    workbench.ask(ps=(2, 4), p=4)
    workbench.ask(explored=(2, 0.1))
    workbench.reprice(unit_cost=2)
    assert [workbench.keep("A", plan_at(workbench.study, x)) for x in (1, 2)] == ["A", "A (2)"]
    workbench.forget("A")
    workbench.open(replace(study, cover=Cover("Theirs")))
    assert [change.name for change in workbench.history.done] == [
        "the area of a site",
        "the numbers of sites",
        "the cost of a unit of travel",
        'keeping "A"',
        'keeping "A (2)"',
        'forgetting "A"',
        "opening Theirs",
    ]


def test_a_change_of_data_can_be_taken_back_alone(study):
    workbench = Workbench(study)
    workbench.use(replace(study.scenario, site_area=0.01))
    workbench.ask(own="1, 1")
    workbench.reprice(facility_cost=7)
    workbench.keep("mine", plan_at(workbench.study, 1))
    workbench.undo_data()
    assert facts(workbench.study) == START | {"own": "1, 1", "site_cost": 7, "kept": {"mine": 1}}
    assert workbench.study.kept["mine"].problem_digest == study.problem.digest
    workbench.undo()
    assert facts(workbench.study)["area"] == 0.01


def test_a_slow_change_does_not_bring_back_what_was_undone_meanwhile(study):
    workbench = Workbench(study)
    workbench.use(replace(study.scenario, site_area=0.01))
    with following_steps(lambda name: name != LAST_STEP and workbench.undo()):
        workbench.use(lambda scenario: replace(scenario, max_trip=9.0))
    assert (workbench.study.scenario.site_area, workbench.study.scenario.max_trip) == (None, 9)


def test_only_so_many_problems_are_held(study):
    workbench = Workbench(study)
    for k in range(1, history.MOST_DATA_CHANGES + 3):
        workbench.use(replace(study.scenario, site_area=k / 1000))
        workbench.ask(percent=10 + k)
    while workbench.history.to_undo:
        workbench.undo()
    assert facts(workbench.study) == START | {"area": 0.002, "percent": 11}
