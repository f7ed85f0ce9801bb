import threading
from dataclasses import replace

import pytest

from frontier.model.steps import following_steps, step
from frontier.study.examples.catalogue import example
from frontier.study.saving import read_study, study_bytes
from frontier.study.study import Study
from frontier.study.tasks import Stopped, Task
from frontier.study.workbench import Workbench


def test_a_stopped_task_ends_at_its_next_step_and_one_behind_it_never_starts():
    reached, gate, done = threading.Event(), threading.Event(), []

    def work():
        step("First")
        reached.set()
        gate.wait()
        step("Second")
        done.append("work")

    first = Task(work)
    second = Task(lambda: done.append("second"), after=first)
    third = Task(lambda: [*done, "third"], after=second)
    reached.wait()
    assert first.step == "First"
    assert not third.ends_within(0.05)
    first.stop()
    second.stop()
    gate.set()
    assert third.result() == ["third"]
    for task in (first, second):
        with pytest.raises(Stopped):
            task.result()


@pytest.mark.slow
@pytest.mark.parametrize("how", ["use", "open"])
def test_a_change_that_is_stopped_at_any_step_leaves_the_study_as_it_was(how):
    square, county = example("example:square-100"), replace(example("example:county"), travel="road-time")
    before, saved = Study(square, square.problem()), study_bytes(Study(county, county.problem()))

    def change(workbench, follower):
        with following_steps(follower):
            workbench.use(county) if how == "use" else workbench.open(read_study(saved))

    steps, workbench = [], Workbench(before)
    change(workbench, steps.append)
    assert workbench.study.scenario.title == county.title
    assert {"Working out the allowed land", "Joining the roads", "Changing the study"} <= set(steps)
    for last in set(steps):

        def stop(name, last=last):
            if name == last:
                raise Stopped

        workbench = Workbench(before)
        with pytest.raises(Stopped):
            change(workbench, stop)
        assert workbench.study is before
        assert workbench.history.to_undo is None
