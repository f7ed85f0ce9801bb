"""What the command line writes: results to standard output or files, all else to standard error."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm
from tqdm.contrib.logging import logging_redirect_tqdm

from frontier.cli.files import replace_file
from frontier.model import wording
from frontier.model.alternatives import Alternatives
from frontier.model.errors import InputError
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.steps import following_steps
from frontier.model.wording import printable
from frontier.output import choices, costs, quantities, sentences, tables
from frontier.output.coordinates import coordinates_of
from frontier.output.land import land_sentence, rules_table
from frontier.output.locations import site_locations
from frontier.output.neighbours import usual_distance
from frontier.output.rows import site_rows
from frontier.output.site_facts import site_facts
from frontier.tradeoff.runner import OnProgress, Progress

MOST_CANDIDATES = 30  # that are printed; --json has them all


def tell(notices: Iterable[str]) -> None:
    """Print notices."""
    for notice in notices:
        print(printable(notice), file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    """Print warnings."""
    tell(f"warning: {warning}" for warning in warnings)


@contextmanager
def warning_last(problem: Problem) -> Iterator[list[str]]:
    """A list of the problem's warnings to add to. They are printed at the end, also if the work fails."""
    warnings = list(problem.warnings)
    try:
        yield warnings
    finally:
        sys.stdout.flush()
        warn(warnings)


@contextmanager
def progress_bar() -> Iterator[OnProgress]:
    """A progress bar on a terminal, and silence elsewhere."""
    layout = "{desc} {percentage:3.0f}%|{bar}| {n_fmt}/{total_fmt} [{elapsed}]"
    with tqdm(total=1, disable=None, leave=False, bar_format=layout) as bar, logging_redirect_tqdm():

        def show(progress: Progress) -> None:
            if progress.done == 0:
                bar.set_description_str(progress.stage, refresh=False)
                bar.reset(max(progress.total, 1))
            bar.total = max(progress.total, 1)
            bar.update(progress.done - bar.n)

        yield show


@contextmanager
def steps_shown() -> Iterator[None]:
    """The name of each step on a terminal, and silence elsewhere."""
    with (
        tqdm(disable=None, leave=False, bar_format="{desc}") as line,
        logging_redirect_tqdm(),
        following_steps(lambda name: line.set_description_str(f"{printable(name)}...")),
    ):
        yield


def print_plan(problem: Problem, plan: Plan, lines: Sequence[str | None]) -> None:
    """A plan for people to read, under some lines about it."""
    whole_cost = [
        say(problem, plan) for say in (costs.parts_sentence, costs.today_sentence, costs.closed_sentence)
    ]
    told = list(filter(None, [*lines, *whole_cost]))
    told.append(f"Mean trip: {quantities.trip(problem, plan.total_travel / problem.total_weight)}.")
    told += [sentences.worst_trip_sentence(problem, plan), *sentences.split_sentences(problem, plan)]
    if plan.voronoi_cost is not None:
        told.append(
            f"Best choice of Voronoi points, before polishing: {wording.about(plan.voronoi_cost, 6)}."
        )
    print(*map(printable, told), sep="\n")
    formats: dict[str, Callable[[Any], str]] = {
        "name": printable,
        "candidate": printable,
        **dict.fromkeys(coordinates_of(problem).axes, "{:.6f}".format),
        "load": wording.about,
        "capacity": wording.about,
        "communities": str,
        "access": partial(quantities.length, problem),
        "elevation": partial(quantities.height, problem),
        "slope": "{:.1f}%".format,
        "site_cost": wording.about,
        "onward_trip": partial(wording.about, digits=3),
        "nearest_protected": printable,
        "clearance": partial(quantities.setback, problem),
    }
    rows = site_rows(problem, plan)
    table = rows[[title for title in formats if title in rows.columns]]
    print("", table.to_string(index=False, formatters=formats, na_rep=""), sentences.ROUNDED, sep="\n")
    for k, (where, facts) in enumerate(
        zip(site_locations(problem, plan), site_facts(problem, plan), strict=True), 1
    ):
        said = filter(None, [where and f"It is {where}.", facts.get("Held by")])
        if story := " ".join(said):
            print(printable(story.replace("It", f"Site {k}", 1)))
    print_credits(problem)


def print_land(problem: Problem, D: float) -> None:
    """The allowed land for people to read."""
    print(printable(land_sentence(problem, D)))
    _print_table(rules_table(problem, D, grouped=False))
    print_credits(problem)


def print_alternatives(problem: Problem, found: Alternatives, within: float | None = None) -> None:
    """The choice for people to read, with who lives `within` a distance of each plan's sites."""
    best = found.plans[0]
    told = [
        sentences.plan_sentence(problem, best),
        sentences.gap(problem, best),
        costs.today_sentence(problem, best),
    ]
    print(*map(printable, filter(None, [*told, *choices.firmness(problem, found)])), sep="\n")
    _print_table(choices.search_table(problem, found))
    _print_table(choices.candidates_table(problem, found, MOST_CANDIDATES))
    for name, plan in choices.named_plans(found, backups=False).items():
        print(f"\n{name}")
        for k, where in enumerate(site_locations(problem, plan)):
            place = "; ".join(filter(None, [where, tables.position(problem, plan, k)]))
            print(printable(f"  Site {k + 1}: {place}"))
    print("", *map(printable, choices.backup_sentences(problem, found)), sep="\n")
    table = choices.alternatives_table(problem, found, within or usual_distance(problem, best.D))
    _print_table(table[~table[""].str.fullmatch(r"Site \d+")])
    print("", choices.naming_sentence(problem, found), sentences.ROUNDED, sep="\n")
    print_credits(problem)


def _print_table(table: pd.DataFrame) -> None:
    if len(table):
        print("", table.map(printable).rename(columns=printable).to_string(index=False), sep="\n")


def print_credits(problem: Problem) -> None:
    """Whom the data must be credited to."""
    if problem.credits:
        print("", *map(printable, problem.credits), sep="\n")


def suffix_of(name: str) -> str:
    """What says which format an output has."""
    return Path(name).suffix.lower()


def check_output(name: str | None, suffixes: Sequence[str], inputs: Iterable[str | None]) -> None:
    """Refuse an output that cannot be written, or that would replace an input, before any solving."""
    if name is None:
        return
    path = Path(name)
    if suffix_of(name) not in suffixes:
        raise InputError(f"The output {name} must end in {' or '.join(suffixes)}.")
    try:
        if path.is_dir() or not path.parent.is_dir():
            raise InputError(f"Cannot write {name}: it is a folder, or its folder does not exist.")
        if path.exists() and any(Path(other).exists() and path.samefile(other) for other in inputs if other):
            raise InputError(f"The output {name} is also an input, and would be lost: choose another name.")
    except OSError as error:
        raise InputError(f"Cannot use {error.filename}: {error.strerror}.") from error


def write(name: str, content: bytes) -> None:
    """Write a file whole, or leave what was there."""
    replace_file(name, content)
    tell([f"Wrote {name}."])
