"""The three parts of the What if page."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from frontier.judge.faults import assess, broken_rules
from frontier.output import answers, quantities, sentences, tables
from frontier.output.figures.curves import frontier_figure, trips_figure
from frontier.output.figures.maps import change_map, plan_map
from frontier.study.decision import Decision, plan_at
from frontier.study.study import Study
from frontier.tradeoff.insights import trips
from frontier.tradeoff.questions import Question
from frontier.ui import messages
from frontier.ui.chart import chart
from frontier.ui.session import bench, bound_list, recalled, remember
from frontier.ui.shell import solve_for
from frontier.ui.site_entry import sites_box
from frontier.ui.widgets import keep_form

CHOSEN = "(the plan on the map)"


def compare(study: Study, decision: Decision) -> None:
    """Two plans side by side."""
    solve_for(decision.pending)
    problem = study.problem
    plans = {name: plan.priced(study.prices) for name, plan in study.kept.items()}
    plans |= {CHOSEN: decision.plan} if decision.plan else {}
    if len(plans) < 2:
        st.info("Keep this plan, then change the budget or the number of sites and come back to compare.")
        if decision.plan:
            keep_form(decision.plan, answers.plan_name(problem, decision.plan), "keep-first")
        return
    columns, names = st.columns(2), []
    for k, (column, side) in enumerate(zip(columns, "AB", strict=True)):
        name = recalled(f"plan-{side}", None)
        choice = bound_list(
            f"plan-{side}",
            plans,
            name if name in plans else list(plans)[k],
            partial(remember, f"plan-{side}"),
        )
        with column.container(horizontal=True, vertical_alignment="bottom"):
            names.append(st.selectbox(f"Plan {side}", **choice))
            st.button(
                "Forget",
                key=f"forget-{side}",
                disabled=names[k] == CHOSEN,
                on_click=_forget,
                args=(names[k],),
            )
    pair = [plans[name] for name in names]
    travel = {side: trips(problem, plan) for side, plan in zip("AB", pair, strict=True)}
    saved = travel["A"].distances - travel["B"].distances
    for column, side, plan, nearer in zip(columns, "AB", pair, (-saved, saved), strict=True):
        with column:
            messages.warnings(broken_rules(problem, plan.sites, plan.D))
            chart(change_map(problem, plan, nearer), f"map-{side}", f"Map of plan {side}")
    messages.say(
        [
            answers.who_is_nearer(problem, saved),
            "On each map, orange communities are nearer to a site under that plan.",
        ]
    )
    left, right = st.columns(2)
    left.dataframe(tables.figures_table(problem, dict(zip("AB", pair, strict=True))), hide_index=True)
    with right:
        chart(trips_figure(problem, travel), "trips-compared", "How far people travel under each plan")
    st.caption("The communities whose distance to a site changes most")
    st.dataframe(
        tables.nearer_table(problem, travel["A"].distances, travel["B"].distances),
        hide_index=True,
        height=250,
    )


def own_sites(study: Study, decision: Decision) -> None:
    """One's own sites: their cost, the rules that they break, and their place against the frontier."""
    problem, D = study.problem, decision.plan.D if decision.plan else study.brief.setback or 0.0
    left, right = st.columns([2, 3])
    with left:
        sites = sites_box(study, decision.plan)
    if len(sites) == 0:
        solve_for(decision.pending)
        return
    plan, faults = assess(problem, sites, D, prices=study.prices)
    plan = replace(plan, D=plan.clearance) if len(problem.protected) else plan
    best, pending = plan_at(study, plan.p, plan.D, study.brief.prove)
    with right:
        messages.answer(
            f"Your sites cost {quantities.cost(problem, study.prices, plan.cost)} "
            f"and keep a setback of {quantities.setback(problem, plan.clearance)}."
        )
        if best and not pending:
            messages.say([answers.against_best(plan, best)])
        messages.warnings(faults)
        if not faults:
            st.success(f"They keep every rule at the chosen setback of {quantities.setback(problem, D)}.")
        solve_for([*pending, *decision.pending])
    left, right = st.columns(2)
    with left:
        chart(
            change_map(problem, replace(plan, D=D), np.zeros(len(problem.demand))),
            "own-map",
            "Map of your sites",
        )
    with right:
        frontier = study.frontier.priced(study.prices)
        figure = frontier_figure(problem, frontier, decision, others={"Your sites": plan}, height=380)
        chart(figure, "own-frontier", "Your sites against the frontier")
    keep_form(plan, "My own sites", "keep-own")


def pin(study: Study, decision: Decision) -> None:
    """Fix some sites and solve for the rest."""
    problem, plan = study.problem, decision.plan
    if plan is None:
        messages.say([answers.headline(study, decision)])
        solve_for(decision.pending)
        return
    st.caption(
        f"The sites below stay where they are. The rest of the {plan.p} are placed anew, "
        f"with a setback of {quantities.setback(problem, plan.D)}."
    )
    left, right = st.columns([2, 3])
    with left:
        pins = sites_box(study, plan, "pins", "Pinned sites")
    question = Question("plan", plan.p, plan.D, study.brief.prove, tuple(map(tuple, pins.tolist())))
    found = study.answers.get(question) if len(pins) else None
    with right:
        solve_for(decision.pending or ([question] if len(pins) and not found else []))
        if found:
            pinned = found.plan.priced(study.prices)
            messages.answer(answers.pinned_sentence(problem, pinned, plan, len(pins)))
            messages.say([sentences.gap(pinned, "with these pins")])
            keep_form(replace(pinned, travel_bound=None), "With pinned sites", "keep-pinned")
    chart(
        plan_map(problem, found.plan, pinned=len(pins)) if found else plan_map(problem, plan),
        "pinned-map",
        "Map of the plan",
    )


def _forget(name: str) -> None:
    bench().change(kept={other: plan for other, plan in bench().study.kept.items() if other != name})
