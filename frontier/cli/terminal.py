"""What the command line writes: results to standard output or files, all else to standard error."""

import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from tqdm import tqdm
from tqdm.contrib.logging import logging_redirect_tqdm

from frontier.model import wording
from frontier.model.errors import InputError
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output import quantities, sentences
from frontier.output.rows import axes, site_rows
from frontier.tradeoff.runner import OnProgress, Progress

CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def tell(notices: Iterable[str]) -> None:
    """Print notices."""
    for notice in notices:
        print(_printable(notice), file=sys.stderr)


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


def print_plan(problem: Problem, plan: Plan, lines: Sequence[str | None]) -> None:
    """A plan for people to read."""
    print(*filter(None, lines), sep="\n")
    print(f"Mean distance: {quantities.distance(problem, plan.total_travel / problem.total_weight)}.")
    if plan.voronoi_cost is not None:
        print(f"Best choice of Voronoi points, before polishing: {wording.about(plan.voronoi_cost, 6)}.")
    columns = ["name", *axes(problem), "load", "communities", "nearest_protected", "clearance"]
    table = site_rows(problem, plan)[columns]
    formats = {
        "name": _printable,
        **dict.fromkeys(axes(problem), "{:.6f}".format),
        "load": wording.about,
        "nearest_protected": _printable,
        "clearance": partial(quantities.kept, problem),
    }
    print("", table.to_string(index=False, formatters=formats, na_rep=""), sentences.ROUNDED, sep="\n")


def check_output(name: str | None, suffixes: Sequence[str], inputs: Iterable[str | None]) -> None:
    """Refuse an output that cannot be written, or that would replace an input, before any solving."""
    if name is None:
        return
    path = Path(name)
    if path.suffix.lower() not in suffixes:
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
    path = Path(name).resolve()
    draft = path.with_name(f".frontier-{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        if draft.exists():
            draft.unlink()
        raise InputError(f"Cannot write {name}: {error.strerror}.") from error
    tell([f"Wrote {name}."])


def _printable(text: str) -> str:
    return CONTROL.sub(" ", text)
