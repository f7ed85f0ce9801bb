"""Plans and frontiers as CSV."""

import re

import pandas as pd

from frontier.model.checks import amount, instance
from frontier.model.problem import Problem, checked_problem
from frontier.model.results import Frontier, Plan
from frontier.output import rows
from frontier.output.coordinates import coordinates_of
from frontier.output.exports.features import checked_plan, site_table

FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
NUMBER = re.compile(r"-\d+(\.\d+)?")


def frontier_csv(
    problem: Problem, frontier: Frontier, *, chosen: Plan | None = None, within: float | None = None
) -> bytes:
    """A row for each p and D, and for a `chosen` plan, with how many live `within` a distance of a site."""
    problem, frontier = checked_problem(problem), instance(frontier, Frontier, "frontier")
    chosen = None if chosen is None else checked_plan(problem, chosen)
    within = None if within is None else amount(within, "The distance within which homes are counted")
    return _csv(rows.frontier_rows(problem, frontier, chosen, within))


def plan_csv(problem: Problem, plan: Plan, *, wgs84: bool = False) -> bytes:
    """A row for each site, existing facility and community, told apart by the column `kind`."""
    coordinates, plan = coordinates_of(problem, wgs84), checked_plan(problem, plan)
    sites = site_table(problem, plan, coordinates).astype({"communities": "Int64"})
    towns = rows.community_rows(problem, plan, coordinates)
    table = pd.concat(
        [rows.with_site_columns(problem, plan, sites), rows.with_community_columns(problem, plan, towns)]
    )
    own = [title for title in (*rows.FIRST_TITLES, *sites.columns, *towns.columns) if title in table.columns]
    titles = dict.fromkeys([*own, *table.columns])
    return _csv(table[sorted(titles, key=rows.LAST_TITLES.__contains__)])


def _inert(cell: object) -> object:
    """A cell that no spreadsheet runs as a formula."""
    is_formula = isinstance(cell, str) and FORMULA.match(cell) and not NUMBER.fullmatch(cell)
    return f"'{cell}" if is_formula else cell


def _csv(table: pd.DataFrame) -> bytes:
    """Excel needs a byte-order mark to read accents, and some scripts trip on one, so only accents get it."""
    for title in table.select_dtypes(exclude="number").columns:
        table[title] = pd.Series([_inert(cell) for cell in table[title]], table.index, dtype=object)
    text: str = table.rename(columns=_inert).to_csv(index=False, lineterminator="\r\n")
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")
