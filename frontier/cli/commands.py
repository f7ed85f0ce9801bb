"""What each command does."""

import json
import sys
from argparse import Namespace
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from frontier.cli import terminal
from frontier.cli.launch import launch
from frontier.cli.opening import input_files, opened_study
from frontier.land.report import land_report
from frontier.model import wording
from frontier.model.errors import InputError, NoPlanError
from frontier.model.results import Plan
from frontier.model.units import distance_in
from frontier.output import answers, choices, exports, sentences
from frontier.study import saving
from frontier.study.completing import completed
from frontier.study.decision import chosen
from frontier.study.examples.catalogue import OPENING
from frontier.study.study import Brief, Study
from frontier.tradeoff.budget import budget
from frontier.tradeoff.cluster import cluster_executor
from frontier.tradeoff.questions import Question, answer, can_go_free
from frontier.tradeoff.rivals import alternatives
from frontier.tradeoff.single import solve
from frontier.tradeoff.sweep import sweep

LAND_EXPORTS = {
    ".gpkg": exports.land_geopackage,
    ".geojson": exports.land_geojson,
    ".json": exports.land_geojson,
}
PLAN_EXPORTS = {
    ".gpkg": exports.plan_geopackage,
    ".geojson": exports.plan_geojson,
    ".json": exports.plan_geojson,
    ".csv": exports.plan_csv,
}


def run_solve(args: Namespace) -> None:
    """`frontier solve`."""
    _check_export(args, list(PLAN_EXPORTS))
    study = opened_study(args)
    with terminal.warning_last(study.problem) as warnings:
        with terminal.progress_bar() as progress:
            plan = solve(study.problem, args.p, args.D or 0.0, progress=progress, **_how(study))
        _show_plan(args, study, plan, None, sentences.plan_sentence(study.problem, plan), warnings)


def run_budget(args: Namespace) -> None:
    """`frontier budget`."""
    _check_export(args, list(PLAN_EXPORTS))
    study = opened_study(args)
    problem = study.problem
    with terminal.warning_last(problem) as warnings:
        with terminal.progress_bar() as progress:
            bought = budget(problem, args.p, args.max_cost, progress=progress, **_how(study))
        sentence = sentences.bought_sentence(problem, bought.plan, args.max_cost)
        _show_plan(args, study, bought.plan, bought.D_limit, sentence, warnings)


def run_alternatives(args: Namespace) -> None:
    """`frontier alternatives`."""
    _check_export(args, [".gpkg"])
    study = opened_study(args)
    problem, counting = study.problem, _distance(study, args.homes_within, "--homes-within")
    asked = (args.p, args.D, args.count, args.apart, args.within)
    with terminal.warning_last(problem) as warnings:
        with terminal.progress_bar() as progress:
            found = alternatives(problem, *asked, progress=progress, **_how(study))
        warnings += sentences.all_warnings(problem, found.plans[0])
        terminal.tell(choices.candidates_sentences(problem, found, args.within))
        if args.json:
            print(json.dumps(exports.alternatives_summary(problem, found), indent=2))
        else:
            terminal.print_alternatives(problem, found, counting)
        if args.output:
            terminal.write(args.output, exports.alternatives_geopackage(problem, found, wgs84=args.wgs84))


def run_sweep(args: Namespace) -> None:
    """`frontier sweep`."""
    terminal.check_output(args.output, (".csv", ".txt"), input_files(args))
    study = opened_study(args)
    problem, span = study.problem, {"d_min": args.d_min, "d_max": args.d_max, "steps": args.steps}
    counting = _distance(study, args.homes_within, "--homes-within")
    cluster = cluster_executor(args.scheduler) if args.scheduler else nullcontext()
    with terminal.warning_last(problem) as warnings:
        with cluster as executor, terminal.progress_bar() as progress:
            frontier = sweep(problem, args.p, executor=executor, progress=progress, **span, **_how(study))
        terminal.tell(ending.reason for ending in frontier.endings)
        terminal.tell(sentences.dropping_out(problem, frontier.last_setback))
        warnings += sentences.frontier_warnings(problem, frontier)
        content = exports.frontier_csv(problem, frontier, within=counting)
        if args.output:
            terminal.write(args.output, content)
        else:
            sys.stdout.write(content.decode("utf-8-sig").replace("\r\n", "\n"))


def run_report(args: Namespace) -> None:
    """`frontier report`."""
    from frontier.output.report import report_html

    terminal.check_output(args.output, (".html", ".htm"), input_files(args))
    terminal.check_output(args.save, (saving.SUFFIX,), ())
    study = opened_study(args)
    brief = _asked(args, study)
    cover = {name: getattr(args, name) for name in ("title", "author", "date") if name in args.given}
    finished = study.finished and brief.ps == study.brief.ps
    study = replace(study, brief=brief, finished=finished, cover=replace(study.cover, **cover))
    with terminal.warning_last(study.problem) as warnings:
        with terminal.progress_bar() as progress:
            study = completed(study, progress, choices=True)
        decision = chosen(study)
        if decision.plan is None:
            raise NoPlanError(answers.headline(study, decision))
        warnings += answers.decision_warnings(study.problem, decision)
        terminal.write(args.output, report_html(study))
        if args.save:
            terminal.write(args.save, saving.study_bytes(study))


def run_land(args: Namespace) -> None:
    """`frontier land`."""
    _check_export(args, list(LAND_EXPORTS))
    problem = opened_study(args).problem
    with terminal.warning_last(problem):
        if args.json:
            print(json.dumps(exports.land_summary(problem, args.D), indent=2))
        if advice := land_report(problem, args.D).advice:
            raise NoPlanError(advice)
        if not args.json:
            terminal.print_land(problem, args.D)
        if args.output:
            export = LAND_EXPORTS[terminal.suffix_of(args.output)]
            terminal.write(args.output, export(problem, args.D, wgs84=args.wgs84))


def run_app(args: Namespace) -> None:
    """`frontier app`."""
    args.points = args.points or OPENING
    study = opened_study(args)
    terminal.warn(study.problem.warnings)
    launch(study, args.host, args.port, open_browser=not args.no_browser)


def _how(study: Study) -> dict[str, Any]:
    return {"settings": study.settings, "prices": study.prices, "prove": study.brief.prove}


def _asked(args: Namespace, study: Study) -> Brief:
    """The brief with the question that the report's options ask, which ends any exploring."""
    brief = replace(
        study.brief,
        within=_distance(study, args.homes_within, "--homes-within") or study.brief.within,
        apart=_distance(study, args.apart, "--apart") or study.brief.apart,
        tolerance=args.within if "within" in args.given else study.brief.tolerance,
    )
    changes: dict[str, Any] = {"ps": args.p, "p": args.p[0]} if args.p else {}
    for ask, value in {"setback": args.D, "amount": args.max_cost, "percent": args.percent}.items():
        if value is not None:
            changes |= {"ask": ask, ask: value}
    return replace(brief, **changes, kept=None, explored=None) if changes else brief


def _distance(study: Study, typed: str | None, flag: str) -> float | None:
    distance = None if typed is None else distance_in(study.problem.units, typed, flag)
    if distance == 0:
        raise InputError(f"{flag} must be above zero.")
    return distance


def _check_export(args: Namespace, suffixes: list[str]) -> None:
    terminal.check_output(args.output, suffixes, input_files(args))
    if args.wgs84 and not args.output:
        raise InputError("--wgs84 applies to the file that -o writes, so it needs -o.")


def _free_plan(study: Study, plan: Plan) -> Plan | None:
    """The plan without the shortlist, if there is one to do without."""
    if plan.p == 0 or not can_go_free(study.problem):
        return None
    with terminal.progress_bar() as progress:
        free = answer(
            study.problem, study.settings, Question("free", plan.p, plan.D), (), progress, study.prices
        ).plan
    return free and free.priced(study.prices)


def _show_plan(
    args: Namespace, study: Study, plan: Plan, D_limit: float | None, sentence: str, warnings: list[str]
) -> None:
    problem = study.problem
    terminal.tell([*sentences.idle_sites(plan), *sentences.remarks(problem, plan)])
    warnings += sentences.all_warnings(problem, plan)
    summary: dict[str, Any] = exports.plan_summary(problem, plan) | {"D_limit": D_limit}
    free = _free_plan(study, plan)
    if free:
        summary["free_cost"] = free.cost
    if any(facility["breaks_setback"] for facility in summary["existing"]):
        terminal.tell([f"To close them, add --close-within {wording.typed(wording.down(plan.D, 10))}."])
    if args.json:
        print(json.dumps(summary, indent=2))
    else:
        limit = None if D_limit is None else sentences.proved_limit(problem, plan, args.max_cost, D_limit)
        terminal.print_plan(
            problem,
            plan,
            [
                sentence,
                sentences.gap(problem, plan),
                limit,
                sentences.against_free(problem, plan, free) if free else None,
            ],
        )
    if args.output:
        export = PLAN_EXPORTS[terminal.suffix_of(args.output)]
        terminal.write(args.output, export(problem, plan, wgs84=args.wgs84))
