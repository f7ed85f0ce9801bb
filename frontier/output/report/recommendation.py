"""The report's first page: the plan, its cost beside doing nothing, and how firm it is."""

from html import escape

from frontier.model.results import Plan
from frontier.output import answers, choices, costs, quantities, sentences, tables
from frontier.output.figures.embedding import figure_html
from frontier.output.figures.maps import overview_map
from frontier.output.locations import site_locations
from frontier.output.neighbours import counting_sentence
from frontier.output.report.markup import bullets, paragraph, section, warnings
from frontier.study.choosing import alternatives_of
from frontier.study.decision import Decision, decide
from frontier.study.study import Study

MOST_LISTED = 10  # sites; more are only on the map and on their sheets
LEAST_MAP = 250  # pixels


def recommendation(study: Study, decision: Decision) -> str:
    """The map takes the room that the text leaves on the page."""
    problem, plan = study.problem, decision.plan
    doubts = [*problem.warnings, *study.warnings, *answers.decision_warnings(problem, decision)]
    answer = f'<p class="answer">{escape(answers.headline(study, decision))}</p>'
    question = None if plan and decision.ceiling is None else answers.question(study)  # the answer repeats it
    opening = paragraph(question) + answer + warnings(doubts)
    if plan is None:
        return opening
    cost, firmness = _cost(study, decision, plan), _firmness(study, decision)
    return "".join(
        [
            opening,
            bullets(_places(study, plan)),
            figure_html(overview_map(problem, plan, LEAST_MAP), "Map of the plan"),
            section("What it costs, and what it buys", bullets(cost), level=3),
            section("How firm it is", bullets(firmness), level=3),
        ]
    )


def _places(study: Study, plan: Plan) -> list[str]:
    locations = site_locations(study.problem, plan) if plan.p <= MOST_LISTED else []
    return [f"Site {k} is {where}." for k, where in enumerate(locations, 1) if where]


def _cost(study: Study, decision: Decision, plan: Plan) -> list[str]:
    problem, noun = study.problem, quantities.cost_noun(study.problem, plan.prices)
    bought = answers.what_the_setback_buys(study, decision)
    said = [
        None
        if decision.ceiling is None
        else f"Its {noun} is {quantities.cost(problem, plan.prices, plan.cost)}.",
        costs.today_sentence(problem, plan),
        costs.parts_sentence(problem, plan),
        costs.closed_sentence(problem, plan),
        *sentences.remarks(problem, plan),
        sentences.trips_sentence(problem, plan),
        bought and f"{bought} {counting_sentence(problem)}",
        answers.better_option(
            study, decision, tables.best_option([decide(study, p) for p in study.brief.ps])
        ),
    ]
    return list(filter(None, said))


def _firmness(study: Study, decision: Decision) -> list[str]:
    said = answers.proofs(study.problem, decision)
    if decision.plan and decision.plan.gap is None:
        said.append("This plan has no proof of how close it is to the best possible.")
    if found := alternatives_of(study):
        alternative, *rest = choices.firmness(study.problem, found)
        backups = choices.backups_sentence(study.problem, found) if len(found.backups) > 1 else ""
        said += [alternative, backups, *rest]
    if study.problem.projection and study.problem.site_radius and study.problem.terrain is None:
        said.append("The study has no heights, so a site may be too steep to build on.")
    return said
