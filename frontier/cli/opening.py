"""From a command's arguments to the study that it works on."""

from argparse import Namespace
from dataclasses import replace

from frontier.cli import terminal
from frontier.cli.options import values_of
from frontier.model import wording
from frontier.model.errors import InputError
from frontier.model.options import CLOSING, LAYERS, LOADING, PROBLEM, READING
from frontier.model.settings import PRICES, SETTINGS, Prices, Settings
from frontier.reading import Choices, open_source, parse_layer
from frontier.study import saving
from frontier.study.loading import load_scenario
from frontier.study.scenario import Scenario
from frontier.study.study import Brief, Study

STORED = READING | PROBLEM | LOADING | CLOSING | PRICES | SETTINGS  # what a saved study holds for itself
REPEATABLE_FOR_A_STUDY = ("units", *CLOSING, *PRICES, *SETTINGS)
WORTH_A_NOTICE = 0.01  # a larger distortion has a notice of its own


def opened_study(args: Namespace) -> Study:
    """The study that the arguments describe, with its notices told."""
    study = _saved_study(args) if args.points.lower().endswith(saving.SUFFIX) else _new_study(args)
    problem = replace(study.problem, warnings=(*args.warnings, *study.problem.warnings))
    settings = replace(study.settings, cache=not getattr(args, "no_cache", False))
    return replace(study, problem=problem, settings=settings)


def input_files(args: Namespace) -> list[str]:
    """Every file that the arguments name as input."""
    layers = [args.points, args.osm]
    for name, value in values_of(args, LAYERS).items():
        entries = value if LAYERS[name].several else [value]
        layers += [each[0] if LAYERS[name].second else each for each in entries]
    return [str(parse_layer(layer)[0]) for layer in layers if layer]


def _saved_study(args: Namespace) -> Study:
    """Options that repeat the study's values are idle. One at its default is overruled, with a warning."""
    with terminal.steps_shown():
        study = saving.read_study(open_source(args.points).data)
    terminal.warn(study.warnings)
    own = vars(study.scenario) | vars(study.settings) | vars(study.prices)
    refused = ["--prove"] if getattr(args, "prove", False) else []
    for name, option in STORED.items():
        value = getattr(args, option.spelling or name, option.default)
        is_default = not value if option.several or option.kind == "speeds" else value == option.default
        if name not in REPEATABLE_FOR_A_STUDY:
            refused += [option.flag] * (name in args.given or not is_default)
        elif name in args.given and value != own[name] and not is_default:
            refused.append(option.flag)
        elif name in args.given and value != own[name]:
            overruled = f"The saved study has {option.flag} {own[name]}, and that is used, not {value}."
            args.warnings = (*args.warnings, overruled)
    if refused:
        flags = wording.listed(sorted(refused))
        raise InputError(f"A saved study holds its own data, land, prices and settings: leave out {flags}.")
    return study


def _new_study(args: Namespace) -> Study:
    solves = args.command != "land"
    settings = Settings(**values_of(args, SETTINGS)) if solves else Settings()
    prices = Prices(**values_of(args, PRICES)) if solves else Prices()
    if prices.period and not prices.is_money:
        raise InputError("--period labels money, so it needs a price or a currency too.")
    if args.onward and args.command not in ("land", "app") and "onward_cost" not in args.given:
        raise InputError(
            "--onward counts only at a price: add --onward-cost, for each unit of weight x trip."
        )
    with terminal.steps_shown():
        scenario = _scenario(args)
        problem = scenario.problem()
    terminal.tell(problem.notices)
    if problem.projection and problem.projection.distortion <= WORTH_A_NOTICE:
        distortion = wording.up(100 * problem.projection.distortion, 2)
        terminal.tell(
            [f"Distances are in {problem.units}. The map used for solving distorts by up to {distortion}%."]
        )
    if scenario.close_within:
        closed = len(replace(scenario, close_within=0.0).problem().existing) - len(problem.existing)
        terminal.tell([f"Closed {wording.counted(closed, 'existing facility', 'existing facilities')}."])
    return Study(scenario, problem, Brief(prove=solves and args.prove), settings, prices)


def _scenario(args: Namespace) -> Scenario:
    given = values_of(args, PROBLEM | LOADING) | {"protect": args.protect or None}
    speeds = dict(args.speed)
    if len(speeds) < len(set(args.speed)):
        args.warnings = (*args.warnings, "--speed gives one road class two speeds, and the last is used.")
    scenario = load_scenario(args.points, Choices(**values_of(args, READING)), given | {"speeds": speeds})
    on_land = None if args.command == "app" and not scenario.on_land else scenario.on_land
    return replace(scenario, close_within=args.close_within, on_land=on_land)
