"""A study as one HTML page for a committee. It needs no network, and prints on A4 and Letter."""

from datetime import date
from html import escape

from frontier.output import sentences
from frontier.output.answers import counting_distance
from frontier.output.figures.embedding import scripts
from frontier.output.report.appendix import appendix
from frontier.output.report.markup import STYLE
from frontier.output.report.options import options
from frontier.output.report.recommendation import recommendation
from frontier.output.report.sheets import site_sheets
from frontier.output.tables import TABLE_STYLE
from frontier.study.decision import chosen
from frontier.study.study import Study


def report_html(study: Study) -> bytes:
    """The recommendation on the first page, then the other options, each site, and an appendix."""
    decision, title = chosen(study), study.cover.title or default_title(study)
    byline = " · ".join(filter(None, [study.cover.author, study.cover.date or default_date()]))
    cover = f'<h1>{escape(title)}</h1><p class="byline">{escape(byline)}</p>'
    body = f'<section class="first">{cover}{recommendation(study, decision)}</section>'
    body += options(study, decision)
    body += site_sheets(study, decision.plan, counting_distance(study, decision)) if decision.plan else ""
    body += f'<section class="appendix">{appendix(study, decision, body)}</section>'
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{TABLE_STYLE}{STYLE}</style>{scripts(study.problem)}"
    )
    page = f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>{body}</body></html>'
    return page.encode(errors="replace")


def default_title(study: Study) -> str:
    """The title of a report that the planner has not named."""
    plan = chosen(study).plan
    return f"Where to place {sentences.sites_counted(study.problem, plan.p if plan else study.brief.p)}"


def default_date() -> str:
    """Today, as a report is dated."""
    today = date.today()
    return f"{today.day} {today:%B %Y}"
