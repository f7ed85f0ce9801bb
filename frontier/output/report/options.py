"""The report's other options: other setbacks, other numbers of sites, and other places."""

from frontier.model.alternatives import Alternatives
from frontier.model.problem import Problem
from frontier.output import answers, choices, quantities, tables
from frontier.output.figures.choices import search_map
from frontier.output.figures.curves import frontier_figure
from frontier.output.figures.embedding import figure_html
from frontier.output.locations import site_locations
from frontier.output.report.markup import bullets, paragraph, plans_table, section, table, warnings
from frontier.study.choosing import alternatives_of
from frontier.study.decision import Decision, decide, kept_plan, shown_frontier, with_plan
from frontier.study.study import Study

MOST_BACKUPS = 4  # that get a column in the table; each site's sheet has its own
MOST_CANDIDATES = 25
MOST_NUMBERS = 7  # columns of bare numbers that fit across the page


def options(study: Study, decision: Decision) -> str:
    """All that was studied beside the recommended plan."""
    parts = (_curve, _numbers_of_sites, _search_areas, _shortlist, _alternatives, _kept_plans)
    return "".join(part(study, decision) for part in parts)


def _curve(study: Study, decision: Decision) -> str:
    problem = study.problem
    frontier = with_plan(shown_frontier(study), None if decision.name else decision.plan)
    if len({plan.D for plan in frontier.plans}) < 2:
        return ""
    within = answers.counting_distance(study, decision)
    chart = frontier_figure(problem, frontier, decision, within=within, height=400)
    remarks = paragraph(
        "Each point is the best plan found for one setback, and the star is the plan in this report.",
        answers.nearly_free_sentence(problem, frontier.curve(decision.p)),
        *answers.curve_endings(problem, frontier),
        None if study.finished else "The work was stopped before the curves were finished.",
    )
    return section(
        "What a setback costs, and what it buys", remarks + figure_html(chart, "Cost against setback")
    )


def _numbers_of_sites(study: Study, decision: Decision) -> str:
    decisions = [decide(study, p) for p in study.brief.ps]
    if len(decisions) == 1 and not (decision.explored or decision.name):
        return ""
    remarks = paragraph(answers.best_number(study, decision))
    question = paragraph(answers.own_question(study)) if decision.explored or decision.name else ""
    return section("How many sites", question + remarks + plans_table(tables.options_table(study, decisions)))


def _search_areas(study: Study, decision: Decision) -> str:
    problem, found = study.problem, alternatives_of(study)
    if found is None:
        return ""
    area, tolerance = found.search_area, study.brief.tolerance
    figure = search_map(problem, found.plans[0], area, found, within=tolerance, height=640)
    key = paragraph(
        f"Choosing a {'place' if area else 'candidate'} in yellow adds at most {tolerance:g}% to the "
        f"{quantities.cost_noun(problem, study.prices)} of the best plan.",
        "Purple hatching is undecided." if area and area.undecided else None,
        "The close-ups show small patches that a site's marker hides here." if area else None,
        "Letters mark the sites of the alternatives." if len(found.plans) > 1 else None,
        found.caveat,
    )
    picture = figure_html(figure, "Map of the search areas and the alternatives")
    return section(
        "Search areas: where else to look", key + picture, table(choices.search_table(problem, found))
    )


def _alternatives(study: Study, decision: Decision) -> str:
    problem, found = study.problem, alternatives_of(study)
    if found is None or decision.plan is None:
        return ""
    backups = len(found.backups) <= MOST_BACKUPS
    if len(choices.named_plans(found, backups=backups)) == 1:
        return section("The alternatives", paragraph(choices.alternatives_sentence(problem, found)))
    is_ours = found.plans[0].has_sites_of(decision.plan)
    remarks = paragraph(
        choices.naming_sentence(problem, found, backups=backups),
        f"This report {'recommends' if is_ours else 'is about another plan than'} Plan A.",
    )
    within = answers.counting_distance(study, decision)
    figures = tables.side_by_side_table(
        problem, choices.named_plans(found, backups=backups), within, placed=False
    )
    measured = plans_table(figures[figures[""] != "New sites"], MOST_NUMBERS)
    return section("The alternatives", remarks + bullets(_places(problem, found)), measured)


def _places(problem: Problem, found: Alternatives) -> list[str]:
    """Where the sites of each later plan are, under their labels on the map."""
    said = []
    for k, plan in enumerate(found.plans[1:], 1):
        letter = choices.plan_letter(k)
        locations = site_locations(problem, plan) if plan.p <= tables.MOST_PLACED else []
        if places := [f"{letter}{site} is {where}." for site, where in enumerate(locations, 1) if where]:
            said.append(" ".join([f"Plan {letter}:", *places]))
    return said


def _shortlist(study: Study, decision: Decision) -> str:
    problem, plan, found = study.problem, decision.plan, alternatives_of(study)
    if plan is None or problem.candidates is None:
        return ""
    remarks = paragraph(
        answers.shortlist_remark(problem, problem.candidates, plan.D), answers.shortlist_cost(study, plan)
    )
    if found and found.candidates:
        rows = choices.candidates_table(problem, found, MOST_CANDIDATES)
        remarks += paragraph(
            f"These {MOST_CANDIDATES} cost least to choose." * (len(found.candidates) > len(rows))
        )
    else:
        rows = tables.shortlist_table(problem, problem.candidates, plan)
    return section("The shortlist", remarks, table(rows))


def _kept_plans(study: Study, decision: Decision) -> str:
    problem = study.problem
    plans = {name: kept_plan(study, name) for name in study.kept}
    doubts = [
        f"{name}: {text}" for name, plan in plans.items() for text in answers.kept_warnings(problem, plan)
    ]
    if not plans:
        return ""
    if decision.plan and not any(decision.plan.has_sites_of(plan) for plan in plans.values()):
        plans = {"This report's plan": decision.plan} | plans
    figures = tables.side_by_side_table(problem, plans, answers.counting_distance(study, decision))
    return section("Other plans that were studied", plans_table(figures), warnings(doubts))
