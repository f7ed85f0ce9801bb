"""Tables as the pages and the report show them: headed with units, and rounded."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from html import escape

import numpy as np
import pandas as pd

from frontier.judge.measure import service_of
from frontier.model import wording
from frontier.model.arrays import Floats
from frontier.model.problem import Candidates, Problem
from frontier.model.results import Plan, keeps
from frontier.output import quantities
from frontier.output.coordinates import coordinates_of
from frontier.output.neighbours import neighbours, usual_distances
from frontier.output.rows import site_columns, site_labels
from frontier.study.decision import Decision
from frontier.study.study import Study
from frontier.tradeoff.insights import rise, trips

BLANK, NO_BREAK = "–", "\u00a0"
MOST_ROWS = 200
NUMBER = re.compile(r"[-+−]?[\d,.]+(%| \S{1,3})?")  # perhaps with a unit
TABLE_STYLE = """
.figures { border-collapse: collapse; font-variant-numeric: tabular-nums }
.figures tr > * { padding: .3em .6em; text-align: left; border-bottom: 1px solid rgba(128, 128, 128, .3) }
.figures th { font-weight: 600; vertical-align: bottom } .figures td { vertical-align: top }
.figures .number { text-align: right } .figures td.number { white-space: nowrap }
"""


def html_table(table: pd.DataFrame) -> str:
    """A table whose text stays text and wraps, and whose numbers align right. It needs TABLE_STYLE."""
    cells = [[BLANK if pd.isna(cell) else str(cell) for cell in row] for row in table.to_numpy(object)]
    numeric = [_is_numeric([row[k] for row in cells]) for k in range(len(table.columns))]
    classes = [' class="number"' if k and is_number else "" for k, is_number in enumerate(numeric)]

    def line(tag: str, texts: Sequence[str]) -> str:
        pairs = zip(classes, texts, strict=True)
        return "<tr>" + "".join(f"<{tag}{look}>{escape(text)}</{tag}>" for look, text in pairs) + "</tr>"

    head, body = line("th", list(map(str, table.columns))), "".join(line("td", row) for row in cells)
    return f'<table class="figures"><thead>{head}</thead><tbody>{body}</tbody></table>'


def _is_numeric(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell not in (BLANK, "")]
    return 2 * sum(bool(NUMBER.fullmatch(cell)) for cell in filled) > len(filled)


def communities_table(problem: Problem, most: int = 50) -> pd.DataFrame:
    """The first communities, as they were read."""
    given = problem.demand.given
    columns = dict(zip(coordinates_of(problem).axes, given.xy[:most].T, strict=True))
    names = [given.name(i) for i in range(min(most, len(given)))]
    return pd.DataFrame({"name": names, **columns, "weight": given.weights[:most]})


def sites_table(problem: Problem, plan: Plan) -> pd.DataFrame:
    """A row for each new site and each existing facility. Columns that would be blank are left out."""
    sites, unit = site_columns(problem, plan), quantities.distance_unit(problem)
    labels, unknown = sites["site"], [np.nan] * len(sites["site"])
    with np.errstate(invalid="ignore", divide="ignore"):  # a capacity may be 0
        used = np.divide(sites["load"], sites.get("capacity", unknown))
    titles = {"lon": "Longitude", "lat": "Latitude"}
    columns: dict[str, Sequence[str | None]] = {
        "Site": [
            label if name == f"Site {label}" else f"{label} {name}"
            for label, name in zip(labels, sites["name"], strict=True)
        ],
        "Candidate": sites.get("candidate", ()),
        f"Load ({quantities.weight_unit(problem)})": _alike(sites["load"], 5),
        "Capacity used": _written(used, "{:.0%}".format),
        f"Mean trip ({quantities.trip_unit(problem)})": _alike(sites["mean_distance"]),
        f"Access track ({unit})": _alike(sites.get("access", unknown)),
        f"Setback kept ({unit})": _written(sites["clearance"], partial(quantities.kept, problem)),
        "From": sites["nearest_protected"],
        "Held by": sites["held_by"],
    }
    for axis in coordinates_of(problem).axes:
        columns[titles.get(axis, axis)] = _coordinates(sites[axis], axis in titles)
    return pd.DataFrame(
        {title: [cell or BLANK for cell in cells] for title, cells in columns.items() if any(cells)}
    )


def options_table(study: Study, decisions: Sequence[Decision]) -> pd.DataFrame:
    """A row for each number of sites, with the best one marked."""
    best, rows = best_option(decisions), []
    reference = next((each.baseline for each in decisions if each.p == study.brief.p), None)
    for decision in decisions:
        mark = "★ least" if decision.ceiling is None else "★ farthest"
        if decision.plan is None:
            mark = _why_none(decision)
        elif decision is not best or len(decisions) == 1:
            mark = ""
        row = {
            "Sites": str(decision.p),
            "Result": ("not final" if decision.pending else mark).replace(" ", NO_BREAK),
        }
        rows.append(row | _option(study, decision, reference))
    return pd.DataFrame(rows).fillna(BLANK)


def _why_none(decision: Decision) -> str:
    if decision.ceiling is not None:
        return "over budget"
    return "has plans, but no budget" if decision.lacks_budget else "no plan found"


def best_option(decisions: Sequence[Decision]) -> Decision | None:
    """Under a budget, the largest setback. At a given setback, the least cost."""
    ranks = {
        k: (-decision.plan.D if decision.ceiling is not None else 0.0, decision.plan.cost)
        for k, decision in enumerate(decisions)
        if decision.plan
    }
    return decisions[min(ranks, key=ranks.__getitem__)] if ranks else None


def figures_table(problem: Problem, plans: Mapping[str, Plan]) -> pd.DataFrame:
    """The main figures of some plans, a column for each."""
    unit, columns = quantities.trip_unit(problem), {}
    for name, plan in plans.items():
        travel = trips(problem, plan)
        columns[name] = {
            "New sites": str(plan.p),
            f"Setback kept ({quantities.distance_unit(problem)})": quantities.kept(problem, plan.clearance),
            cost_heading(problem, plan): wording.about(plan.cost),
            f"Mean trip ({unit})": wording.about(travel.mean, 3),
            f"Nine in ten travel at most ({unit})": wording.up(travel.most_within, 3),
            f"Longest trip ({unit})": wording.about(travel.worst, 3),
        }
    return pd.DataFrame(columns).rename_axis("Figure").reset_index(allow_duplicates=True)


def neighbours_table(problem: Problem, plans: Mapping[str, Plan]) -> pd.DataFrame:
    """How many live within a few distances of a new site, with a column for each plan."""
    distances, columns = usual_distances(problem), {}
    for name, plan in plans.items():
        columns[name] = {
            f"{noun} within {quantities.length(problem, distance)} ({basis})": wording.about(count)
            for noun, basis, counts in neighbours(problem, plan, distances)
            for distance, count in zip(distances, counts, strict=True)
        }
    return pd.DataFrame(columns).rename_axis("Near a new site").reset_index(allow_duplicates=True)


def nearer_table(problem: Problem, first: Floats, second: Floats) -> pd.DataFrame:
    """The communities whose trip differs most between plans A and B."""
    unit = quantities.trip_unit(problem)
    changed = np.flatnonzero(second != first)
    order = changed[np.argsort(-np.abs(second[changed] - first[changed]), kind="stable")[:MOST_ROWS]]
    return pd.DataFrame(
        {
            "Community": [problem.demand.given.name(i) for i in order.tolist()],
            f"Weight ({quantities.weight_unit(problem)})": _alike(problem.weights[order], 5),
            f"Trip under A ({unit})": _alike(first[order]),
            f"Trip under B ({unit})": _alike(second[order]),
            "Shorter under": np.where(second[order] < first[order], "B", "A"),
        }
    )


def splits_table(problem: Problem, plan: Plan) -> pd.DataFrame:
    """A row for each share of a community that goes to several facilities."""
    service, labels = service_of(problem, plan.placed), np.array(site_labels(problem, plan))
    split = np.flatnonzero(np.bincount(service.community)[service.community] > 1)
    return pd.DataFrame(
        {
            "Split community": [problem.demand.given.name(i) for i in service.community[split].tolist()],
            "To site": labels[service.facility[split]],
            "Share": [quantities.percent(share) for share in service.share[split].tolist()],
            f"Weight ({quantities.weight_unit(problem)})": _alike(service.flows(problem.weights)[split], 4),
            f"Trip ({quantities.trip_unit(problem)})": _alike(service.trip[split]),
        }
    )


def shortlist_table(problem: Problem, shortlist: Candidates, plan: Plan) -> pd.DataFrame:
    """The setback beyond which each candidate drops out. Of very many, the chosen and the next to go."""
    listed = [] if plan.candidates is None else plan.candidates.tolist()
    used = {candidate: f"site {k + 1}" for k, candidate in enumerate(listed)}
    clearances = shortlist.clearances.tolist()
    order = sorted(range(len(clearances)), key=lambda k: (k not in used, abs(clearances[k] - plan.D)))
    rows = [
        (
            shortlist.places.given.name(k),
            quantities.kept(problem, clearances[k]),
            used.get(k, "not chosen" if keeps(clearances[k], plan.D) else "dropped out"),
        )
        for k in sorted(order[:MOST_ROWS], key=lambda k: -clearances[k])
    ]
    headings = ["Candidate", f"Drops out beyond ({quantities.distance_unit(problem)})", "In this plan"]
    return pd.DataFrame(rows, columns=headings)


def cost_heading(problem: Problem, plan: Plan) -> str:
    """What a plan's cost is, with its unit."""
    noun = quantities.cost_noun(problem, plan.prices).capitalize()
    return f"{noun} ({quantities.cost_unit(problem, plan.prices)})"


def _option(study: Study, decision: Decision, reference: Plan | None) -> dict[str, str]:
    """Each percentage's heading names what it is relative to."""
    problem, plan, unit = study.problem, decision.plan, quantities.distance_unit(study.problem)
    if plan is None:
        return {}
    row = {f"Setback ({unit})": quantities.kept(problem, plan.D)}
    if decision.D_limit is not None:
        row[f"Proved limit ({unit})"] = wording.up(decision.D_limit)
    row[cost_heading(problem, plan)] = wording.about(plan.cost)
    if reference and reference.cost:
        row[f"Against {wording.counted(reference.p, 'site')} with no setback"] = _change(
            rise(reference, plan)
        )
    if decision.baseline and decision.baseline.cost and len(study.brief.ps) > 1:
        row["Against as many sites with no setback"] = _change(rise(decision.baseline, plan))
    if plan.gap is not None and decision.D_limit is None:
        row["Proved gap"] = f"{wording.up(100 * plan.gap, 2)}%" if np.isfinite(plan.gap) else "no bound"
    trip_unit = quantities.trip_unit(problem)
    row[f"Mean trip ({trip_unit})"] = wording.about(plan.total_travel / problem.total_weight, 3)
    return row | {f"Longest trip ({trip_unit})": wording.about(plan.longest_trip, 3)}


def _change(share: float) -> str:
    return ("+" if share >= 0 else "−") + quantities.percent(round(abs(share), 5))


def _alike(values: Floats | pd.Series | Sequence[float], digits: int = 3) -> list[str | None]:
    """Numbers with the same decimals, so that they line up. The largest gets so many digits."""
    numbers = np.asarray(values, dtype=np.float64)
    finite = numbers[np.isfinite(numbers)]
    decimals = max(0, digits - 1 - int(np.floor(np.log10(finite.max(initial=0.0) or 1.0))))
    decimals = 0 if (finite == finite.round()).all() else decimals
    return [f"{number:,.{decimals}f}" if np.isfinite(number) else None for number in numbers.tolist()]


def _written(values: Iterable[float], write: Callable[[float], str]) -> list[str | None]:
    return [None if np.isnan(value) else write(value) for value in values]


def _coordinates(values: Sequence[float], degrees: bool) -> list[str]:
    decimals = 6 if degrees or max(map(abs, values)) < 10_000 else 1
    return [f"{value:.{decimals}f}" for value in values]
