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
from frontier.output.land import in_plain_words
from frontier.output.locations import site_locations
from frontier.output.measurements import (
    BLANK,
    PART,
    cost_figures,
    ground_figures,
    main_figures,
    neighbour_figures,
    rule_figures,
    trip_figures,
)
from frontier.output.neighbours import (
    residents_of,
    usual_distance,
    usual_distances,
)
from frontier.output.rows import site_columns, site_labels
from frontier.study.decision import Decision, kept_plan
from frontier.study.study import Study
from frontier.tradeoff.baseline import doing_nothing
from frontier.tradeoff.insights import trips

DOING_NOTHING = "Doing nothing"
AXES = {"lon": "Longitude", "lat": "Latitude"}
MOST_ROWS, MOST_PLACED = 200, 10
CHOSEN, NO_SETBACK = "(the plan on the map)", "(with no setback)"
NUMBER = re.compile(r"[-+−]?[\d,.]+(%| \S{1,3})?")  # perhaps with a unit
LONGEST_NUMBER = 13  # letters; a longer text among numbers may wrap
TABLE_STYLE = """
.figures { border-collapse: collapse; font-variant-numeric: tabular-nums }
.figures tr > * { padding: .3em .6em; text-align: left; border-bottom: 1px solid rgba(128, 128, 128, .3) }
.figures th { font-weight: 600; vertical-align: bottom } .figures td { vertical-align: top }
.figures .part td:first-child { padding-left: 1.6em }
.figures :is(.number, .right) { text-align: right } .figures td.number { white-space: nowrap }
@media (min-width: 640px) { .figures:has(th:first-child:empty) td:first-child { min-width: 15em } }
"""


def html_table(table: pd.DataFrame) -> str:
    """A table whose text stays text and wraps, and whose numbers align right. It needs TABLE_STYLE."""
    cells = [[BLANK if pd.isna(cell) else str(cell) for cell in row] for row in table.to_numpy(object)]
    numeric = [_is_numeric([row[k] for row in cells]) for k in range(len(table.columns))]
    classes = [' class="number"' if k and is_number else "" for k, is_number in enumerate(numeric)]

    def line(tag: str, texts: Sequence[str]) -> str:
        looks = [
            each if len(text) <= LONGEST_NUMBER or tag == "th" else each.replace("number", "right")
            for each, text in zip(classes, texts, strict=True)
        ]
        pairs = zip(looks, texts, strict=True)
        opening = '<tr class="part">' if texts[0].startswith(PART) else "<tr>"
        return opening + "".join(f"<{tag}{look}>{escape(text)}</{tag}>" for look, text in pairs) + "</tr>"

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
    sites, (unit, factor) = site_columns(problem, plan), quantities.setback_unit(problem)
    labels, unknown = sites["site"], [np.nan] * len(sites["site"])
    with np.errstate(invalid="ignore", divide="ignore"):  # a capacity may be 0
        used = np.divide(sites["load"], sites.get("capacity", unknown))
    columns: dict[str, Sequence[str | None]] = {
        "Site": [
            label if name == f"Site {label}" else f"{label} {name}"
            for label, name in zip(labels, sites["name"], strict=True)
        ],
        "Where": [*site_locations(problem, plan), *[None] * len(problem.existing)],
        "Candidate": sites.get("candidate", ()),
        f"Load ({quantities.weight_unit(problem)})": _alike(sites["load"], 4),
        "Capacity used": _written(used, "{:.0%}".format),
        f"Mean trip ({quantities.trip_unit(problem)})": _alike(sites["mean_distance"]),
        f"Access track ({unit})": _alike(np.multiply(sites.get("access", unknown), factor)),
        "Height": _written(sites.get("elevation", unknown), partial(quantities.height, problem)),
        "Steepest slope": _written(sites.get("slope", unknown), "{:.1f}%".format),
        f"Own cost ({quantities.cost_unit(problem, plan.prices)})": _written(
            sites.get("site_cost", unknown), wording.about
        ),
        f"Onward trip ({quantities.trip_unit(problem)})": _alike(sites.get("onward_trip", unknown)),
        f"Setback kept ({unit})": _written(sites["clearance"], partial(quantities.kept, problem)),
        "From": sites["nearest_protected"],
        "Held by": [text and in_plain_words(text) for text in sites["held_by"]],
    }
    for axis in coordinates_of(problem).axes:
        columns[AXES.get(axis, axis)] = _coordinates(sites[axis], axis in AXES)
    return pd.DataFrame(
        {title: [cell or BLANK for cell in cells] for title, cells in columns.items() if any(cells)}
    )


def options_table(study: Study, decisions: Sequence[Decision]) -> pd.DataFrame:
    """A column for each number of sites, with the best one marked, and one for doing nothing."""
    best, columns = best_option(decisions), {}
    reference = next((each.baseline for each in decisions if each.p == study.brief.p), None)
    for decision in decisions:
        mark = "★ least" if decision.ceiling is None else "★ farthest"
        if decision.plan is None:
            mark = _why_none(decision)
        elif decision is not best or len(decisions) == 1:
            mark = ""
        result = {"Result": "not final" if decision.pending else mark}
        columns[wording.counted(decision.p, "site")] = result | _option(study, decision, reference)
    if today := doing_nothing(study.problem, study.prices):
        result = {"Result": "breaks a limit" if today.faults else ""}
        columns[DOING_NOTHING] = (
            result | cost_figures(study.problem, today) | trip_figures(study.problem, today)
        )
    return _by_column(columns)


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


def comparable(study: Study, decision: Decision) -> dict[str, Plan]:
    """Every kept plan by name, then the plan on show and that with no setback, unless they are among them."""
    plans = {name: kept_plan(study, name) for name in study.kept}
    for name, plan in {CHOSEN: decision.plan, NO_SETBACK: decision.baseline}.items():
        if plan and not any(plan.has_sites_of(other) for other in plans.values()):
            plans[name] = plan
    return plans


def plan_table(
    problem: Problem, plan: Plan, baseline: Plan | None, within: float | None = None
) -> pd.DataFrame:
    """A plan's main figures, and who lives `within` a distance of its sites, for a narrow panel."""
    figures = cost_figures(problem, plan)
    if baseline:
        figures["Against no setback"] = quantities.change(problem, baseline, plan)
    if today := doing_nothing(problem, plan.prices):
        figures["Against doing nothing"] = quantities.change(problem, today, plan) or BLANK
    figures |= trip_figures(problem, plan)
    figures |= neighbour_figures(problem, plan, [within or usual_distance(problem, plan.D)])
    return pd.DataFrame(figures.items(), columns=["This plan", ""])


def figures_table(problem: Problem, plans: Mapping[str, Plan]) -> pd.DataFrame:
    """The main figures of some plans, a column for each, and one for doing nothing."""
    columns, prices = {}, next(iter(plans.values())).prices
    today = doing_nothing(problem, prices)
    for name, plan in {**plans, **({DOING_NOTHING: today} if today else {})}.items():
        most = wording.up(trips(problem, plan).most_within, 3) if plan is not today else BLANK
        columns[name] = main_figures(problem, plan) | trip_figures(problem, plan)
        columns[name][f"Nine in ten travel at most ({quantities.trip_unit(problem)})"] = most
    return _by_column(columns)


def side_by_side_table(
    problem: Problem, plans: Mapping[str, Plan], within: float, *, placed: bool = True
) -> pd.DataFrame:
    """Plain measurements of some plans, a column for each. Costs are set against the first.

    Where they are `placed`, the first rows say where each site is.
    """
    first, columns = next(iter(plans.values())), {}
    for name, plan in plans.items():
        places = site_locations(problem, plan) if placed and plan.p <= MOST_PLACED else []
        columns[name] = {
            **{f"Site {k}": where for k, where in enumerate(places, 1) if where},
            **main_figures(problem, plan),
            "Against the first": "" if plan is first else quantities.change(problem, first, plan),
            **trip_figures(problem, plan),
            **neighbour_figures(problem, plan, [within]),
            **ground_figures(problem, plan),
            **rule_figures(problem, plan),
        }
    return _by_column(columns)


def position(problem: Problem, plan: Plan, site: int) -> str:
    """A site's coordinates, rounded."""
    coordinates, columns = coordinates_of(problem), site_columns(problem, plan)
    texts = [_coordinates(columns[axis], coordinates.is_degrees)[site] for axis in coordinates.axes]
    return ", ".join(
        f"{AXES.get(axis, axis)} {text}" for axis, text in zip(coordinates.axes, texts, strict=True)
    )


def neighbours_table(
    problem: Problem, plans: Mapping[str, Plan], within: float | None = None
) -> pd.DataFrame:
    """How many live within a few distances of a new site, with a column for each plan."""
    distances = usual_distances(problem, max(plan.D for plan in plans.values()), within)
    columns = {name: neighbour_figures(problem, plan, distances) for name, plan in plans.items()}
    heading = f"Near a new site ({residents_of(problem).basis})"
    return pd.DataFrame(columns).rename_axis(heading).reset_index(allow_duplicates=True)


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
    service, labels = service_of(problem, plan), np.array(site_labels(problem, plan))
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
    headings = ["Candidate", f"Drops out beyond ({quantities.setback_unit(problem).name})", "In this plan"]
    return pd.DataFrame(rows, columns=headings)


def _option(study: Study, decision: Decision, reference: Plan | None) -> dict[str, str]:
    """The percentage's heading names what it is relative to."""
    problem, plan, unit = study.problem, decision.plan, quantities.setback_unit(study.problem).name
    if plan is None:
        return {}
    row = {f"Setback ({unit})": quantities.kept(problem, plan.D)}
    if decision.D_limit is not None:
        row[f"Proved limit ({unit})"] = quantities.exceeded(problem, decision.D_limit)
    row |= cost_figures(problem, plan)
    if reference and decision.ceiling is not None:
        heading = f"Against {wording.counted(reference.p, 'site')} with no setback"
        row[heading] = quantities.change(problem, reference, plan)
    if plan.gap is not None and decision.D_limit is None:
        row["Proved gap"] = quantities.gap(plan.gap)
    return row | trip_figures(problem, plan)


def _by_column(columns: Mapping[str, Mapping[str, str]]) -> pd.DataFrame:
    """Named figures side by side. A figure that only a later column has keeps its place among the others."""
    names: list[str] = []
    for figures in columns.values():
        place = 0
        for name in figures:
            if name not in names:
                names.insert(place, name)
            place = names.index(name) + 1
    cells = {title: [figures.get(name, BLANK) for name in names] for title, figures in columns.items()}
    return pd.DataFrame(cells, index=names).rename_axis("").reset_index(allow_duplicates=True)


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
