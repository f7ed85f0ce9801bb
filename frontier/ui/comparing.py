"""What if: two plans side by side."""

from functools import partial

import numpy as np
import streamlit as st

from frontier.output import answers, sentences, tables
from frontier.output.figures.curves import trips_figure
from frontier.output.figures.maps import change_map
from frontier.study.decision import Decision
from frontier.study.study import Study
from frontier.tradeoff.insights import trips
from frontier.ui import messages, widgets
from frontier.ui.chart import chart
from frontier.ui.session import bench, bound_list, pressed, recalled, remember
from frontier.ui.shell import solve_for

SIDES = "AB"


def compare(study: Study, decision: Decision) -> None:
    """Any two of the kept plans, the plan on the map and the plan with no setback."""
    solve_for(decision.pending)
    problem, plans = study.problem, tables.comparable(study, decision)
    if decision.plan and tables.CHOSEN in plans:
        with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
            widgets.keep_form(decision.plan, answers.plan_name(problem, decision.plan), "keep-first")
            st.caption(
                "Keep the plan on the map, then change the budget or the sites and come back to compare."
            )
    if len(plans) < 2:
        messages.say([answers.headline(study, decision), "There is no other plan to compare yet."])
        return
    columns, names = st.columns(2), list[str]()
    for column, side in zip(columns, SIDES, strict=True):
        with column.container(horizontal=True, vertical_alignment="bottom"):
            names.append(_picked(side, [name for name in plans if name not in names], study))
    pair = {side: plans[name] for side, name in zip(SIDES, names, strict=True)}
    travel = {side: trips(problem, plan) for side, plan in pair.items()}
    first, second = (travel[side].distances for side in SIDES)
    saved = np.subtract(first, second, out=np.zeros(len(first)), where=first != second)
    for column, (side, plan), sign in zip(columns, pair.items(), (-1, 1), strict=True):
        with column:
            chart(change_map(problem, plan, sign * saved), f"map-{side}", f"Map of plan {side}")
            messages.warnings(sentences.all_warnings(problem, plan))
    messages.say([answers.who_is_nearer(problem, saved)])
    left, right = st.columns(2)
    with left:
        widgets.table(tables.side_by_side_table(problem, pair, answers.counting_distance(study, decision)))
    with right:
        chart(trips_figure(problem, travel), "trips-compared", "How far people travel under each plan")
        st.caption("The communities whose trip changes most")
        widgets.table(tables.nearer_table(problem, first, second), 260)


def _picked(side: str, names: list[str], study: Study) -> str:
    key = f"plan-{side}"
    name = recalled(key, None) if recalled(key, None) in names else names[0]
    st.selectbox(f"Plan {side}", **bound_list(key, names, name, partial(remember, key)))
    if name in study.kept:
        st.button("Forget", **pressed(f"forget-{side}-{name}", partial(bench().forget, name)))
    return str(name)
