"""The report's other options: other setbacks, other numbers of sites, and other places."""

from frontier.output import answers, tables
from frontier.output.figures.curves import frontier_figure
from frontier.output.figures.embedding import figure_html
from frontier.output.report.markup import paragraph, plans_table, section, table, warnings
from frontier.study.decision import Decision, decide, kept_plan, shown_frontier
from frontier.study.study import Study


def options(study: Study, decision: Decision) -> str:
    """All that was studied beside the recommended plan."""
    parts = (_curve, _numbers_of_sites, _shortlist, _kept_plans)
    return "".join(part(study, decision) for part in parts)


def _curve(study: Study, decision: Decision) -> str:
    problem, frontier = study.problem, shown_frontier(study)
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


def _shortlist(study: Study, decision: Decision) -> str:
    problem, plan = study.problem, decision.plan
    if plan is None or problem.candidates is None:
        return ""
    remarks = paragraph(
        answers.shortlist_remark(problem, problem.candidates, plan.D), answers.shortlist_cost(study, plan)
    )
    return section("The shortlist", remarks, table(tables.shortlist_table(problem, problem.candidates, plan)))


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
