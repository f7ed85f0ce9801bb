"""What each command does."""

import json
import sys
from argparse import Namespace
from contextlib import nullcontext
from dataclasses import fields, replace
from typing import Any

from frontier.cli import terminal
from frontier.cli.launch import launch
from frontier.model import wording
from frontier.model.errors import InputError, NoPlanError
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.settings import Prices, Settings
from frontier.output import answers, exports, quantities, sentences
from frontier.reading import LAYER_MARK, Choices, open_source
from frontier.study import saving
from frontier.study.decision import chosen, completed
from frontier.study.loading import load_scenario
from frontier.study.study import Brief, Study
from frontier.tradeoff.budget import budget
from frontier.tradeoff.cluster import cluster_executor
from frontier.tradeoff.single import solve
from frontier.tradeoff.sweep import sweep

PLAN_FORMATS = (".geojson", ".json", ".csv")


def run_solve(args: Namespace) -> None:
    """`frontier solve`."""
    terminal.check_output(args.output, PLAN_FORMATS, _inputs(args))
    study = _study(args)
    with terminal.progress_bar() as progress:
        plan = solve(study.problem, args.p, args.D, progress=progress, **_how(study))
    _show_plan(args, study.problem, plan, None, sentences.plan_sentence(study.problem, plan))


def run_budget(args: Namespace) -> None:
    """`frontier budget`."""
    terminal.check_output(args.output, PLAN_FORMATS, _inputs(args))
    study = _study(args)
    problem = study.problem
    with terminal.progress_bar() as progress:
        answer = budget(problem, args.p, args.max_cost, progress=progress, **_how(study))
    ceiling, spent = (
        quantities.cost(problem, study.prices, cost) for cost in (args.max_cost, answer.plan.cost)
    )
    sentence = sentences.budget_sentence(problem, answer.plan, f"a budget of {ceiling}")
    _show_plan(args, problem, answer.plan, answer.D_limit, f"{sentence} That costs {spent}.")


def run_sweep(args: Namespace) -> None:
    """`frontier sweep`."""
    terminal.check_output(args.output, (".csv", ".txt"), _inputs(args))
    study = _study(args)
    span = {"d_min": args.d_min, "d_max": args.d_max, "steps": args.steps}
    cluster = cluster_executor(args.scheduler) if args.scheduler else nullcontext()
    with cluster as executor, terminal.progress_bar() as progress:
        frontier = sweep(study.problem, args.p, executor=executor, progress=progress, **span, **_how(study))
    content = exports.frontier_csv(study.problem, frontier)
    if args.output:
        terminal.write(args.output, content)
    else:
        sys.stdout.write(content.decode().replace("\r\n", "\n"))


def run_report(args: Namespace) -> None:
    """`frontier report`."""
    from frontier.output.report import report_html

    terminal.check_output(args.output, (".html", ".htm"), _inputs(args))
    terminal.check_output(args.save, (saving.SUFFIX,), ())
    study = _study(args)
    asked = {"setback": args.D, "amount": args.max_cost, "percent": args.percent}
    changes: dict[str, Any] = {"ps": args.p, "p": args.p[0], "kept": None} if args.p else {}
    for ask, value in asked.items():
        changes |= {} if value is None else {"ask": ask, ask: value, "kept": None}
    brief = replace(study.brief, **changes)
    with terminal.progress_bar() as progress:
        study = completed(
            replace(study, brief=brief, finished=study.finished and brief.ps == study.brief.ps), progress
        )
    if chosen(study).plan is None:
        raise NoPlanError(answers.headline(study, chosen(study)))
    terminal.write(args.output, report_html(study))
    if args.save:
        terminal.write(args.save, saving.study_bytes(study))


def run_app(args: Namespace) -> None:
    """`frontier app`."""
    args.points = args.points or "example:iowa"
    launch(_study(args), args.host, args.port, open_browser=not args.no_browser)


def _study(args: Namespace) -> Study:
    """The study that the options describe, with its notices told."""
    settings = Settings(args.method, args.effort, args.seed, cache=not args.no_cache)
    prices = Prices(args.unit_cost, args.facility_cost)
    choices = Choices(**{field.name: getattr(args, field.name) for field in fields(Choices)})
    land = {name: getattr(args, name) for name in ("box", "boundary", "exclude", "protect", "existing")}
    if args.points.lower().endswith(saving.SUFFIX):
        plain = (choices, replace(settings, cache=True), prices, args.units) == (
            Choices(),
            Settings(),
            Prices(),
            "km",
        )
        if not plain or any(land.values()) or args.close_within or args.prove:
            raise InputError(
                "A saved study holds its own data, land, prices and settings: leave those options out."
            )
        study = saving.read_study(open_source(args.points).data)
        return replace(study, settings=replace(study.settings, cache=settings.cache))
    scenario = load_scenario(args.points, choices, units=args.units, **land)
    scenario = replace(scenario, close_within=args.close_within)
    problem = scenario.problem()
    terminal.tell(problem.notices)
    if problem.frame and problem.frame.distortion <= 0.01:
        distortion = wording.up(100 * problem.frame.distortion, 2)
        terminal.tell(
            [f"Distances are in {problem.units}. The map used for solving distorts by up to {distortion}%."]
        )
    if closed := len(scenario.existing or ()) - len(problem.existing):
        terminal.tell([f"Closed {wording.counted(closed, 'existing facility', 'existing facilities')}."])
    return Study(scenario, problem, Brief(prove=args.prove), settings, prices)


def _how(study: Study) -> dict[str, Any]:
    return {"settings": study.settings, "prices": study.prices, "prove": study.brief.prove}


def _inputs(args: Namespace) -> list[str | None]:
    paths = (args.points, args.boundary, args.protect, args.existing, *args.exclude)
    return [path and path.partition(LAYER_MARK)[0] for path in paths]


def _show_plan(args: Namespace, problem: Problem, plan: Plan, D_limit: float | None, sentence: str) -> None:
    terminal.tell(sentences.remarks(problem, plan))
    summary: dict[str, Any] = exports.plan_summary(problem, plan) | {"D_limit": D_limit}
    if any(facility["breaks_setback"] for facility in summary["existing"]):
        terminal.tell([f"To close them, add --close-within {wording.typed(wording.down(plan.D, 10))}."])
    if args.json:
        print(json.dumps(summary, indent=2))
    else:
        limit = None if D_limit is None else sentences.limit(problem, D_limit)
        terminal.print_plan(problem, plan, [sentence, sentences.gap(plan), limit])
    if args.output:
        export = exports.plan_csv if args.output.lower().endswith(".csv") else exports.plan_geojson
        terminal.write(args.output, export(problem, plan))
