import json
from dataclasses import replace

import plotly.graph_objects as go

from frontier import Ending, Points, Prices, make_problem
from frontier.model import wording
from frontier.output.figures.curves import frontier_figure, trips_figure
from frontier.study.decision import chosen, shown_frontier
from frontier.tradeoff.insights import trips
from tests.output.studies import BOX, solved, towns


def test_charts_are_as_plotly_would_write_them():
    problem = make_problem(towns(), box=BOX, candidates=Points(towns(60).xy[30:]))
    study = solved(problem, prove=True)
    decision = chosen(study)
    frontier = replace(shown_frontier(study), endings=(Ending(2, 9.0, "None was found.", False),))
    curves = frontier_figure(problem, frontier, decision, others={"Other": decision.baseline})
    names = {trace.get("name") for trace in curves.traces}
    assert {"Proved range", "Plans end", "A candidate drops out", "Budget", "Other"} <= names
    for chart in (curves, trips_figure(problem, {"Trips": trips(problem, decision.plan)})):
        written = json.loads(chart.to_json())
        checked = json.loads(go.Figure(written).to_json())
        del checked["layout"]["template"]
        assert checked["layout"] == written["layout"]
        assert checked["data"] == [{"type": "scatter"} | trace for trace in written["data"]]


def test_a_curve_follows_the_prices_although_its_plans_stay():
    study = solved()
    for price in (1.0, 3.0):
        study = replace(study, prices=Prices(price, currency="EUR"))
        line = frontier_figure(study.problem, shown_frontier(study), chosen(study)).traces[0]
        travel = study.frontier.plans[0].travel
        assert line["y"][0] == price * travel
        assert f"Cost {wording.about(price * travel)} EUR" in line["hovertext"][0]
