"""What the pages say, where that needs no browser."""

import time

import pytest
from streamlit.testing.v1 import AppTest

from frontier import Points, Settings
from frontier.study import opening
from frontier.study.layers import Layer
from frontier.study.scenario import Scenario
from frontier.study.study import Brief, Study
from frontier.tradeoff import runner
from tests.output.studies import BOX, towns
from tests.support import ROOT

pytestmark = pytest.mark.slow


@pytest.fixture
def visit(monkeypatch):
    """Opens a page on some towns, with any further layers."""

    def opened(page, *layers):
        scenario = Scenario("Towns", (Layer("communities", towns(12), "D"), *layers), box=BOX)
        monkeypatch.setattr(opening, "_begun", [])
        opening.begin_opening(
            Study(scenario, scenario.problem(), Brief(ps=(1, 2), p=2), Settings(effort="quick"))
        )
        return settled(
            AppTest.from_file(ROOT / "app.py", default_timeout=180).switch_page(f"pages/{page}.py")
        )

    return opened


def settled(app):
    while app.run().get("progress") or app.session_state.bench.revision != app.session_state.drawn:
        while app.session_state.bench.runs:
            time.sleep(0.02)
    assert not app.exception
    return app


def field(app, label):
    return next(each for each in app.text_input if each.label.startswith(label))


def enter(app, label, text):
    field(app, label).set_value(text)
    settled(app)


def limit(app, kind):
    next(each for each in app.get("button_group") if each.label == "Limit").set_value(kind)
    settled(app)


def said(app):
    return " ".join(each.value for each in (*app.subheader, *app.markdown, *app.caption)).replace("\\", "")


def test_the_field_and_the_answer_agree_after_an_impossible_setback(visit):
    app = visit("Frontier")
    limit(app, "setback")
    enter(app, "Setback", "500")
    assert "No site can keep that setback" in said(app)
    limit(app, "amount")
    assert f"For a budget of {field(app, 'Budget').value} " in said(app)


def test_prices_solve_again_only_beside_other_costs(visit, monkeypatch):
    jobs, run_job = [], runner.run_job
    monkeypatch.setattr(runner, "run_job", lambda *job: jobs.append(job) or run_job(*job))
    app = visit("Frontier", Layer("onward", Points([(9.0, 9.0)])))
    limit(app, "setback")
    enter(app, "Setback", "0.5")
    before, jobs[:] = app.session_state.bench.study.frontier, []
    enter(app, "Cost of each new site", "£1.2 million")
    assert (jobs, app.session_state.bench.study.frontier) == ([], before)
    assert "costs £2,400," in said(app)
    enter(app, "Cost of onward haul", "0,5")
    plan = app.session_state.bench.study.frontier.curve(2)[0]
    assert plan.rates.onward == 0.5 and plan.onward_travel < before.curve(2)[0].onward_travel


@pytest.mark.parametrize("page", ["Frontier", "Budget", "Map", "Share"])
def test_doing_nothing_stands_beside_the_plan(visit, page):
    assert "oing nothing" in said(visit(page, Layer("existing", Points([(0.1, 0.1)]))))
