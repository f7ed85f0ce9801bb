"""What if: some sites stay where the planner puts them, and the rest are solved for."""

import re
from dataclasses import replace

import numpy as np
import streamlit as st

from frontier.judge.faults import site_faults
from frontier.model.arrays import Floats, Ints
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output import answers, quantities, sentences, tables
from frontier.output.figures.editing import editable_map
from frontier.study.decision import Decision
from frontier.study.numbering import partners
from frontier.study.study import Study
from frontier.study.typed_sites import TypedSite
from frontier.tradeoff.questions import Question
from frontier.ui import messages, site_entry, widgets
from frontier.ui.chart import chart
from frontier.ui.map_view import Edit
from frontier.ui.session import pressed
from frontier.ui.shell import solve_for

PIN, UNPIN = "Pin", "Unpin"
OWN_NUMBER = re.compile(r"^Site (\d+)$")  # the name of a pin that was a site of the plan


def pin(study: Study, decision: Decision) -> None:
    """A map to pin sites on, and the best plan that contains them."""
    problem, free = study.problem, decision.plan
    if free is None:
        messages.answer(answers.headline(study, decision))
        solve_for(decision.pending)
        return
    pins, lonlat, refusal = site_entry.entered(study, "pins")
    places = _places(problem, free, pins, lonlat)
    sites = np.vstack([free.sites, lonlat[free.p :]])
    sites[places] = lonlat
    faults = _faults(problem, free, lonlat, sites)
    question = Question("plan", free.p, free.D, study.brief.prove, tuple(map(tuple, lonlat.tolist())))
    found = study.answers.get(question) if pins else None
    solved = (
        _numbered(problem, found.plan, sites, places).priced(study.prices) if found and found.plan else None
    )
    sites = solved.sites if solved else sites

    def edit(edit: Edit) -> None:
        if edit.site is None or edit.site in places:
            old = None if edit.site is None else pins[places.tolist().index(edit.site)]
            site_entry.revise("pins", lambda now: site_entry.edited(problem, now, old, edit))
        else:
            (copy,) = site_entry.exactly(problem, sites[[edit.site]], [f"Site {edit.site + 1}"])
            new = [copy] if edit.action else site_entry.edited(problem, [copy], copy, edit)
            site_entry.revise("pins", lambda now: [*now, *new])

    hint = "Click a site and then Pin, or click the map to pin one there."
    messages.answer(answers.pinned_sentence(problem, solved, free, len(pins)) if solved else hint)
    left, right = widgets.map_and_panel()
    with left:
        names = {k: OWN_NUMBER.sub("", pin.name) for k, pin in zip(places.tolist(), pins, strict=True)}
        figure = editable_map(
            problem,
            free.D,
            sites,
            solved if pins else free,
            names=[names.get(k, "") for k in range(len(sites))],
            actions=[UNPIN if k in names else PIN for k in range(len(sites))],
            pinned=names,
        )
        chart(figure, "pinned-map", "Map of the plan with its pinned sites", edit)
    with right:
        messages.warnings([*faults, *([found.reason] if found and found.reason else [])])
        if solved:
            messages.warnings(sentences.plan_warnings(problem, solved))
            messages.say([sentences.gap(problem, solved, "with these pins")])
            widgets.keep_form(replace(solved, travel_bound=None), "With pinned sites", "keep-pinned")
        st.caption(
            f"Pinned sites are square, and stay where they are. The rest of the {free.p} are placed anew, "
            f"with a setback of {quantities.setback(problem, free.D)}."
        )
        if pins:
            st.button(
                "Unpin all",
                **pressed(
                    "pins-none",
                    lambda: site_entry.revise("pins", lambda now: [pin for pin in now if pin not in pins]),
                ),
            )
        site_entry.sites_form(study, "pins", refusal)
        solve_for(decision.pending or ([question] if pins and not (found or faults) else []))
    if solved:
        rows = tables.sites_table(problem, solved)
        for k, name in names.items():
            rows.loc[k, "Site"] = f"{k + 1} {name} (pinned)".replace("  ", " ")
        widgets.table(rows, 420)


def _places(problem: Problem, plan: Plan, pins: list[TypedSite], lonlat: Floats) -> Ints:
    """The site that each pin stands in for: the one that its name gives, or else a near one."""
    places, vacant = np.arange(len(pins)), list(range(plan.p))
    unnamed = []
    for k, pin in enumerate(pins[: plan.p]):
        if (named := OWN_NUMBER.fullmatch(pin.name)) and int(named[1]) - 1 in vacant:
            places[k] = vacant.pop(vacant.index(int(named[1]) - 1))
        else:
            unnamed.append(k)
    places[unnamed] = np.take(vacant, partners(problem.project(lonlat[unnamed]), plan.projected[vacant]))
    return places


def _numbered(problem: Problem, solved: Plan, before: Floats, places: Ints) -> Plan:
    """A plan that begins with its pins, with those in their places and the rest numbered as `before`."""
    order, others = np.empty(solved.p, np.int64), np.setdiff1d(np.arange(solved.p), places)
    order[places] = np.arange(len(places))
    order[others] = len(places) + partners(problem.project(before[others]), solved.projected[len(places) :])
    return solved.reordered(order)


def _faults(problem: Problem, plan: Plan, pins: Floats, sites: Floats) -> list[str]:
    """Why these pins cannot be solved for, under the numbers that they have among all the sites."""
    if len(pins) > plan.p:
        return [f"{len(pins)} sites are pinned, but the plan has only {plan.p}."]
    if not site_faults(problem, pins, plan.D):
        return []
    return ["A pinned site must keep the rules.", *site_faults(problem, sites, plan.D)]
