"""What the pages say, where that needs no browser."""

import re
import sys
import threading
import time
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from frontier import Points, Settings
from frontier.output.exports import plan_csv
from frontier.study import background, opening
from frontier.study.decision import chosen
from frontier.study.layers import Layer
from frontier.study.scenario import Scenario
from frontier.study.study import Brief, Study
from frontier.tradeoff import runner
from tests.output.studies import BOX, towns
from tests.samples import write_county, write_extract
from tests.support import ROOT

POPULATION = '<tag k="population" v="500"/>'

pytestmark = pytest.mark.slow


@pytest.fixture
def visit(monkeypatch):
    """Opens a page on some towns, with any further layers."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # Streamlit puts its script there

    def opened(page, *layers):
        scenario = Scenario("Towns", (Layer("communities", towns(12), "D"), *layers), box=BOX)
        monkeypatch.setattr(opening, "_begun", [])
        opening.begin_opening(
            Study(scenario, scenario.problem(), Brief(ps=(1, 2), p=2), Settings(effort="quick"))
        )
        return settled(AppTest.from_file(ROOT / "app.py", default_timeout=60).switch_page(f"pages/{page}.py"))

    return opened


def settled(app):
    while app.run().get("progress") or app.session_state.bench.revision != app.session_state.drawn:
        while app.session_state.bench.runs:
            time.sleep(0.02)
    assert not app.exception
    return app


def control(app, kind, label):
    return next(each for each in app.get(kind) if each.label.startswith(label))


def enter(app, label, text):
    control(app, "text_input", label).set_value(text)
    settled(app)


def choose(app, label, option):
    control(app, "button_group", label).set_value(option)
    settled(app)


def press(app, label):
    control(app, "button", label).click()
    settled(app)


def upload(app, label, name, content):
    control(app, "file_uploader", label).set_value([(name, content, "")])
    settled(app)


def open_tab(app, name):
    app.session_state["data-tab"] = name
    settled(app)


def said(app):
    return " ".join(each.value for each in (*app.subheader, *app.markdown, *app.caption)).replace("\\", "")


def test_the_field_and_the_answer_agree_after_an_impossible_setback(visit):
    app = visit("Frontier")
    choose(app, "Limit", "setback")
    enter(app, "Setback", "500")
    assert "No site can keep that setback" in said(app)
    choose(app, "Limit", "amount")
    assert f"For a budget of {control(app, 'text_input', 'Budget').value} " in said(app)


def test_prices_solve_again_only_beside_other_costs(visit, monkeypatch):
    jobs, run_job = [], runner.run_job
    monkeypatch.setattr(runner, "run_job", lambda *job: jobs.append(job) or run_job(*job))
    app = visit("Frontier", Layer("onward", Points([(9.0, 9.0)])))
    choose(app, "Limit", "setback")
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


def test_a_plans_own_sites_cost_the_same_when_copied_uploaded_or_pinned(visit, tmp_path):
    app, files = visit("Data"), write_county(tmp_path)
    upload(app, "Upload your communities", "towns.csv", Path(files["towns"]).read_bytes())
    press(app, "Drop the old layers")
    open_tab(app, "Travel")
    upload(app, "Upload roads", "roads.geojson", Path(files["roads"]).read_bytes())
    settled(app.switch_page("pages/What_if.py"))
    study = app.session_state.bench.study
    plan = chosen(study).plan
    assert plan.gates is not None
    choose(app, "What if", 1)
    press(app, "Start from the plan")
    copied = app.subheader[0].value
    assert float(re.search(r"[\d,]{2,}", copied)[0].replace(",", "")) == pytest.approx(plan.cost)
    press(app, "Remove all")
    upload(app, "A file of sites", "plan.csv", plan_csv(study.problem, plan))
    assert app.subheader[0].value == copied

    choose(app, "What if", 2)
    app.text_area[0].set_value("Quarry, {}, {}".format(*plan.sites[0].tolist()))
    assert "the same as with none" in said(settled(app))
    assert any("1 Quarry (pinned)" in each.proto.body for each in app.get("html"))


def test_an_extracts_communities_are_listed_and_places_with_no_weight_are_told(visit, tmp_path):
    app, extract = visit("Data"), write_extract(tmp_path).read_text()
    places = "".join(
        f'<node id="{9000 + k}" version="1" lon="10.0{2 * k}" lat="50.0{k * k}"><tag k="place" v="village"/>'
        f'<tag k="name" v="Village {k}"/>{"" if k else POPULATION}</node>'
        for k in range(4)
    )
    extract = extract.replace("<way", f"{places}<way", 1)
    upload(app, "Upload your communities", "hamlets.osm", extract.encode())
    press(app, "Drop the old layers")
    open_tab(app, "Communities")
    assert app.dataframe[-1].value.weight.sum() == 160
    control(app, "selectbox", "Sheet or layer").set_value("places")
    assert "3 of the 4 communities have no weight" in settled(app).warning[0].value


def test_what_few_planners_need_is_behind_the_advanced_folds(visit):
    def offered():
        return " ".join(option for box in app.selectbox for option in box.options)

    app, rare = visit("Data"), ("lp norm", "East-west", "weight × trip", "The paper's method")
    open_tab(app, "Travel")
    assert [name for name in rare if name in offered()] == []
    control(app, "toggle", "Also offer").set_value(True)
    app.session_state["remembered-fold-Advanced"] = True
    settled(app)
    assert [name for name in rare if name not in offered()] == []


def test_alternatives_show_progress_and_keep_their_first_picture_when_stopped(visit, monkeypatch):
    app, drafted, released = visit("Map"), threading.Event(), threading.Event()

    def held(study, question, report, answered=background.answered):
        def hold(progress):
            report(progress)
            if progress.draft:
                drafted.set()
                released.wait(60)

        return answered(study, question, hold)

    monkeypatch.setattr(background, "answered", held)
    control(app, "button_group", "View").set_value("Where else").run()
    assert drafted.wait(60)
    assert app.run().get("progress")
    press(app, "Stop")
    released.set()
    assert "So far:" in said(app) and "Stopped." in said(app)
    press(app, "Resume")
    assert "So far:" not in said(app) and "adds at most 2%" in said(app)
