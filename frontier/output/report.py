"""A study as one HTML page that needs no network and prints well."""

from collections.abc import Iterable
from html import escape

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from frontier.judge.faults import broken_rules
from frontier.output import answers, sentences, tables
from frontier.output.figures.curves import frontier_figure, trips_figure
from frontier.output.figures.maps import plan_map
from frontier.output.figures.style import CONFIG
from frontier.output.glossary import GLOSSARY
from frontier.study.decision import chosen, decide
from frontier.study.study import Study
from frontier.tradeoff.insights import trips

WIDTH = 700  # pixels, which fit A4 and Letter
STYLE = f"""
body {{ font: 15px/1.45 system-ui, sans-serif; color: #1b1b1b; background: white }}
body {{ max-width: {WIDTH}px; margin: 2em auto }}
h1 {{ font-size: 1.6em }} h2 {{ font-size: 1.2em; margin-top: 1.6em; break-after: avoid }}
.answer {{ font-size: 1.25em; font-weight: 600; border-left: 4px solid #0072B2; padding-left: .7em }}
table {{ border-collapse: collapse; width: 100%; font-size: .8em; margin: 1em 0 }}
th, td {{ text-align: left; padding: .3em .5em; border-bottom: 1px solid #ccc; overflow-wrap: break-word }}
.wide {{ font-size: .68em }} .wide :is(th, td) {{ padding: .3em .35em }}
tr, table, .plotly-graph-div {{ break-inside: avoid }} small {{ color: #555 }}
@page {{ margin: 12mm }} @media print {{ body {{ margin: 0 auto }} .modebar {{ display: none }} }}
"""
METHOD = (
    "Frontier places sites anywhere on the allowed land so that weighted travel to the nearest one is least. "
    "The model is that of Kalczynski and Drezner, The Obnoxious Facilities Planar p-Median Problem (2021). "
    "Every cost and setback here was measured from the sites. Setbacks are rounded down."
)


def report_html(study: Study) -> bytes:
    """The question, the answer, the frontier, the chosen plan and the assumptions."""
    problem, decision = study.problem, chosen(study)
    plan, frontier = decision.plan, study.frontier.priced(study.prices)
    options = [decide(study, p) for p in study.brief.ps]
    title = escape(f"Siting report: {study.scenario.title}")
    body = [
        f"<h1>{title}</h1>",
        _paragraphs([answers.question(study)]),
        f'<p class="answer">{escape(answers.headline(study, decision))}</p>',
        _paragraphs(
            answers.proofs(problem, decision) or ["No proof of how close this is to the best was asked for."]
        ),
        "<h2>Cost against setback</h2>",
        _chart(frontier_figure(problem, frontier, decision, height=360)),
        _paragraphs([] if study.finished else ["The frontier was stopped before it was finished."]),
        _paragraphs(answers.curve_remarks(problem, frontier.curve(decision.p))),
        "" if decision.name else _table(tables.options_table(study, options)),
    ]
    if plan:
        body += [
            "<h2>The chosen plan</h2>",
            _chart(plan_map(problem, plan, height=520)),
            _paragraphs([*broken_rules(problem, plan.sites, plan.D), *sentences.remarks(problem, plan)]),
            _table(tables.sites_table(problem, plan)),
            "<h2>How far people travel</h2>",
            _table(tables.figures_table(problem, {"Chosen plan": plan})),
            _chart(trips_figure(problem, {"Chosen plan": trips(problem, plan)})),
        ]
    body += [
        "<h2>Assumptions</h2>",
        _table(pd.DataFrame(sentences.assumptions(study), columns=["Subject", "Assumption"])),
        "<h2>Terms</h2>",
        _table(pd.DataFrame(GLOSSARY.items(), columns=["Term", "Meaning"])),
        f"<small>{_paragraphs([*problem.notices, sentences.ROUNDED, METHOD])}</small>",
    ]
    head = (
        f'<meta charset="utf-8"><title>{title}</title><style>{STYLE}</style><script>{get_plotlyjs()}</script>'
    )
    page = f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>{"".join(body)}</body></html>'
    return page.encode(errors="replace")


def _paragraphs(texts: Iterable[str]) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts)


def _table(table: pd.DataFrame) -> str:
    with pd.option_context("display.max_colwidth", None):
        width = "wide" if len(table.columns) > 5 else None
        return str(table.to_html(index=False, border=0, escape=True, classes=width))


def _chart(figure: go.Figure) -> str:
    figure.update_layout(template="plotly_white", width=WIDTH)
    return str(figure.to_html(full_html=False, include_plotlyjs=False, config=CONFIG))
