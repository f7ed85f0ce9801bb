"""The report's paragraphs, tables and sections. All text passes through here, and stays text."""

from collections.abc import Iterable
from html import escape

import numpy as np
import pandas as pd

from frontier.model.wording import without_options
from frontier.output.tables import html_table

MOST_ABREAST = 4  # plans with their places in words, which then fit across A4 and Letter
STYLE = """
body { font: 13.5px/1.42 system-ui, sans-serif; color: #1b1b1b; background: white; overflow-wrap: break-word }
body { max-width: 690px; margin: 2em auto; padding: 0 12px }
h1 { font-size: 1.9em; margin: 0; line-height: 1.2 }
h2 { font-size: 1.3em; margin: 1.3em 0 .4em; break-after: avoid }
h3 { font-size: 1.05em; margin: .9em 0 .2em; break-after: avoid }
p, ul { margin: .5em 0 } ul { padding-left: 1.3em } small, .byline { color: #555 }
.answer { font-size: 1.3em; font-weight: 600; border-left: 4px solid #0072B2; padding-left: .7em }
.warning { background: #FFF4DB; border-left: 4px solid #E69F00; padding: .4em .7em }
.table { overflow-x: auto; margin: .6em 0 } .figures { width: 100%; font-size: .92em }
.figures :is(th, td:not(.number)) { overflow-wrap: anywhere; min-width: 4.5em }
.plans tr > * { padding: .17em .45em } .plans .figures:has(th:nth-child(7)) td:first-child { min-width: 9em }
.first { display: flex; flex-direction: column } .first > * { margin-block: .25em }
.first:has(figure) { min-height: 945px } /* a page of Letter, whose spare room goes to the map */
.first figure { flex: 1 0 auto; padding-top: .3em } .first h3 { margin-top: .3em }
.first :is(ul, .warning) { font-size: .95em; line-height: 1.35 }
.first .site-map .muted .site { width: 24px; height: 24px; border-width: 2px; font-size: 12px }
.sheet { display: grid; grid-template-columns: repeat(auto-fit, minmax(300px, 1fr)); gap: 0 8px }
.sheet ul { margin: 0; font-size: .95em } .sheet figure { min-height: 100% }
.key figure { height: auto !important } .key .stage { display: none }
.site-map .site { white-space: nowrap }
tr, figure, .whole, .warning { break-inside: avoid }
@page { margin: 13mm 12mm; @bottom-right { content: counter(page); font: 11px system-ui, sans-serif } }
@media print {
  body { margin: 0 auto; padding: 0 } .table { overflow: visible }
  .first { break-after: page } .appendix { break-before: page }
}
"""


def text(words: str) -> str:
    """Words for a reader with no command line."""
    return escape(without_options(words))


def paragraph(*sentences: str | None) -> str:
    """Those of the sentences that there are, as one paragraph."""
    words = " ".join(filter(None, sentences))
    return f"<p>{text(words)}</p>" if words else ""


def bullets(items: Iterable[str | None]) -> str:
    """A list."""
    rows = "".join(f"<li>{text(item)}</li>" for item in items if item)
    return f"<ul>{rows}</ul>" if rows else ""


def warnings(items: Iterable[str]) -> str:
    """A box for each warning."""
    return "".join(f'<p class="warning"><b>Warning.</b> {text(item)}</p>' for item in items)


def table(rows: pd.DataFrame) -> str:
    """A table, or nothing if it has no rows."""
    return f'<div class="table">{html_table(rows)}</div>' if len(rows) else ""


def plans_table(rows: pd.DataFrame, abreast: int = MOST_ABREAST) -> str:
    """A table with a column for each plan, in as many parts as the page's width needs."""
    plans = np.arange(1, len(rows.columns))
    groups = np.array_split(plans, max(1, -(-len(plans) // abreast)))
    return "".join(f'<div class="whole plans">{table(rows.iloc[:, [0, *group]])}</div>' for group in groups)


def section(heading: str, *parts: str, level: int = 2) -> str:
    """Parts under a heading, or nothing if all are empty. The first stays on the heading's page."""
    first, *rest = [part for part in parts if part] or [""]
    title = f"<h{level}>{escape(heading)}</h{level}>"
    return f'<div class="whole">{title}{first}</div>{"".join(rest)}' if first else ""
