"""The report's appendix: rules, assumptions, method, terms and sources."""

import re
from html import escape

import pandas as pd

from frontier.output import assumptions
from frontier.output.glossary import GLOSSARY
from frontier.output.land import land_sentence, rules_table
from frontier.output.report.markup import bullets, paragraph, section, table
from frontier.study.decision import Decision
from frontier.study.study import Study

SCRIPT = re.compile(r"<script>.*?</script>", re.DOTALL)
COPYRIGHT = "https://www.openstreetmap.org/copyright"


def appendix(study: Study, decision: Decision, body: str) -> str:
    """All that the results rest on. Only the terms that the `body` uses are explained."""
    problem, D = study.problem, decision.plan.D if decision.plan else 0.0
    rules = paragraph(land_sentence(problem, D)) + table(rules_table(problem, D, idle=False))
    assumed = pd.DataFrame(assumptions.assumed(study), columns=["Subject", "Assumption"])
    words = SCRIPT.sub("", body + rules).lower()
    terms = [(term, meaning) for term, meaning in GLOSSARY.items() if term.lower() in words]
    credits = "".join(f"<p>{_linked(credit)}</p>" for credit in problem.credits)
    notices = f"<small>{bullets(problem.notices)}</small>" if problem.notices else ""
    sections = {
        "The rules, and the land that they leave": [rules],
        "Assumptions": [table(assumed)],
        "The method": [paragraph(text) for text in assumptions.method(study)],
        "What this study does not cover": [bullets(assumptions.limits(problem))],
        "Terms": [table(pd.DataFrame(terms, columns=["Term", "Meaning"]))],
        "Sources, and how they were read": [credits, notices],
    }
    return "<h2>Appendix</h2>" + "".join(section(name, *parts, level=3) for name, parts in sections.items())


def _linked(credit: str) -> str:
    """Only OpenStreetMap's own address becomes a link, since a saved study may hold any text."""
    return escape(credit).replace(COPYRIGHT, f'<a href="{COPYRIGHT}">{COPYRIGHT}</a>')
