"""The Map page's second view: search areas, alternatives and backups, and striking out land."""

import math
from functools import partial

import numpy as np
import streamlit as st

from frontier.assembly.striking_out import disc_layer
from frontier.judge.faults import site_faults
from frontier.model.alternatives import LEVELS, Alternatives
from frontier.model.arrays import Floats
from frontier.model.errors import InputError
from frontier.model.layers import Areas
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output import answers, choices, costs, quantities, tables
from frontier.output.exports import alternatives_geopackage
from frontier.output.figures.choices import choosing, search_map
from frontier.output.locations import site_locations
from frontier.study.choosing import (
    STRUCK_OUT,
    alternatives_of,
    alternatives_question,
    as_asked,
    drawn_layer,
    plan_before_striking,
)
from frontier.study.decision import Decision, plan_at
from frontier.study.layers import Layer
from frontier.study.study import Study
from frontier.study.workbench import OVERTAKEN
from frontier.tradeoff.questions import Question
from frontier.tradeoff.rivals import distance_apart
from frontier.ui import messages, widgets
from frontier.ui.amounts import setback_field
from frontier.ui.chart import chart
from frontier.ui.data.changes import attempt
from frontier.ui.downloads import download
from frontier.ui.map_view import Edit
from frontier.ui.session import bench, bound, bound_list, recalled, remember, remembered
from frontier.ui.shell import solve_for
from frontier.ui.site_entry import SNAP_PIXELS

HINT = (
    "Click allowed land to see what a site there would cost. To strike land out, click a site and then "
    '"Not here", or draw round it with the pencil. That adds a rule, which Undo takes back.'
)
ONLY_THE_BEST = (
    "Alternatives are worked out for the best plan that the search finds, not for a kept one or the paper's."
)
PLANS, BACKUPS, LAND = "Alternatives", "Backups", "Search areas"


def found_so_far(study: Study, decision: Decision) -> Alternatives | None:
    """The alternatives, or as much of them as a run has found."""
    draft = bench().draft_for(alternatives_question(study, decision))
    return alternatives_of(study) or (draft and as_asked(study, draft))


def choice_map(study: Study, plan: Plan, found: Alternatives | None) -> None:
    """The search areas and the other plans' sites, on a map that prices places and strikes them out."""
    problem, question = study.problem, _place_question(study, plan)
    figure = search_map(
        problem, plan, found.search_area if found else None, found, within=study.brief.tolerance
    )
    place = problem.project(np.array(question.pinned)) if question else None
    figure = choosing(figure, place, _place_note(study, plan, question) if question else "")
    chart(figure, "choice-map", "Map of the search areas", partial(_act, study, plan))


def choice_panel(study: Study, decision: Decision, plan: Plan, found: Alternatives | None) -> None:
    """How firm the choice is, and the progress of finding that out."""
    problem, question = study.problem, alternatives_question(study, decision)
    st.segmented_control(
        "Show where a site adds at most",
        LEVELS,
        format_func="{:g}%".format,
        required=True,
        help="To the cost of the best plan, with the other sites free to move.",
        **bound("tolerance", study.brief.tolerance, lambda level: bench().ask(tolerance=level), "default"),
    )
    with st.container():
        pending = _cost_of_striking(study)
    place = _place_question(study, plan)
    priced = [place] if place and not _faults(problem, place) else []
    solve_for(
        each
        for each in (*decision.pending, *pending, *priced, question)
        if each and each not in study.answers
    )
    with st.container():
        if found and question in study.answers:
            for sentence in choices.firmness(problem, found):
                messages.say([sentence])
        elif found and found.search_area:
            messages.say(["So far:", choices.search_sentence(problem, found.search_area, found.plans[0])])
        elif question is None and not decision.pending:
            messages.say([ONLY_THE_BEST])
    st.caption(messages.literal(" ".join(filter(None, [HINT, costs.today_sentence(problem, plan)]))))


def choice_tables(study: Study, decision: Decision, found: Alternatives | None) -> None:
    """The other plans side by side, or the land or the candidates by what they cost."""
    problem, within = study.problem, answers.counting_distance(study, decision)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        subject = st.segmented_control(
            "Side by side",
            [PLANS, BACKUPS, LAND],
            format_func=lambda name: "Candidates" if name == LAND and found and found.candidates else name,
            required=True,
            label_visibility="collapsed",
            **remembered("choices", PLANS, "default"),
        )
        setback_field(
            problem,
            "Another place is at least",
            "apart",
            study.brief.apart,
            lambda apart: bench().ask(apart=apart or None),
            placeholder=f"{quantities.kept(problem, distance_apart(problem, None))} away",
            help='For alternatives, backups and "Not here". It is measured between centres.',
            width=220,
        )
        if found and alternatives_of(study):
            download(
                "Export (GeoPackage)", partial(alternatives_geopackage, problem, found), "alternatives.gpkg"
            )
    if found is None or not found.backups:
        return
    if subject == LAND:
        widgets.table(
            (choices.candidates_table if found.candidates else choices.search_table)(problem, found), 420
        )
        return
    rivals, everyone = choices.named_plans(found, backups=False), choices.named_plans(found)
    best = next(iter(rivals))
    plans = (
        rivals
        if subject == PLANS
        else {name: each for name, each in everyone.items() if name == best or name not in rivals}
    )
    widgets.table(tables.side_by_side_table(problem, plans, within, placed=subject == PLANS))
    messages.say(
        [choices.naming_sentence(problem, found)]
        if subject == PLANS
        else choices.backup_sentences(problem, found)
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        picked = recalled("rival", None) if recalled("rival", None) in plans else list(plans)[-1]
        meaning = "A kept plan can be shown on the map, exported and compared."
        st.selectbox(
            "Keep one",
            help=meaning,
            width=180,
            **bound_list("rival", plans, picked, partial(remember, "rival")),
        )
        widgets.keep_form(plans[picked], picked, "keep-rival")


def _act(study: Study, plan: Plan, edit: Edit) -> None:
    problem = study.problem
    if bench().study.problem is not problem:
        raise InputError(OVERTAKEN)
    if edit.area is not None:
        _exclude(drawn_layer(problem, edit.area, f"{STRUCK_OUT} on the map"))
    elif edit.site is not None and edit.action:
        label = f"{STRUCK_OUT} {site_locations(problem, plan)[edit.site] or f'round site {edit.site + 1}'}"
        _exclude(
            disc_layer(problem, plan.sites[[edit.site]], distance_apart(problem, study.brief.apart), label)
        )
    elif edit.at is not None:
        remember("place", (problem.digest, tuple(_place(problem, edit.at, edit.pixel).tolist())))


def _exclude(land: Areas) -> None:
    attempt(lambda scenario: scenario.with_layer(Layer("exclude", land)))


def _place(problem: Problem, at: Floats, pixel: float) -> Floats:
    """The place on the ground under a click, or the candidate point that it was meant for."""
    if problem.candidates and problem.candidates.parcels is None:
        places = problem.candidates.places
        apart = np.hypot(*(places.projected - at).T)
        if apart.min() <= SNAP_PIXELS * pixel:
            return np.asarray(places.lonlat[apart.argmin()])
    return np.asarray(problem.unproject(at[None])[0])


def _place_question(study: Study, plan: Plan) -> Question | None:
    digest, lonlat = recalled("place", (None, None))
    return Question("plan", plan.p, plan.D, pinned=(lonlat,)) if digest == study.problem.digest else None


def _faults(problem: Problem, place: Question) -> list[str]:
    return site_faults(problem, np.array(place.pinned), place.value)


def _place_note(study: Study, plan: Plan, place: Question) -> str:
    if faults := _faults(study.problem, place):
        return f"No site can go here. {faults[0].replace('Site 1', 'It', 1)}"
    answer = study.answers.get(place)
    if answer is None:
        return bench().failures.get(place, "Working out what a site here would cost…")
    return (
        choices.here_sentence(study.problem, answer.plan.priced(study.prices), plan)
        if answer.plan
        else answer.reason
    )


def _cost_of_striking(study: Study) -> tuple[Question, ...]:
    """Say what the land that was just struck out costs at the setback of before. Returns what that needs."""
    problem, before = study.problem, plan_before_striking(study, bench().history)
    if before is None:
        return ()
    after, pending = plan_at(study, before.p, before.D, prove=False)
    setback = quantities.setback(problem, before.D)
    if not pending and after and math.isfinite(before.cost):
        noun = quantities.cost_noun(problem, study.prices)
        cost = quantities.cost(problem, study.prices, after.cost)
        than = quantities.compared(problem, before, after)
        said = (
            f"Without that land, and with the same setback of {setback}, the {noun} is {cost}: {than} before."
        )
        st.info(messages.literal(said))
    elif not pending:
        st.info(
            messages.literal(f"Without that land, no plan was found that keeps the setback of {setback}.")
        )
    return pending
