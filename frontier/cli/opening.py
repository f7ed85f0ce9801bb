"""From a command's arguments to the study that it works on."""

from argparse import Namespace
from dataclasses import fields, replace

from frontier.cli import terminal
from frontier.model import wording
from frontier.model.errors import InputError
from frontier.model.settings import Prices, Settings
from frontier.reading import Choices, open_source, parse_layer
from frontier.study import saving
from frontier.study.layers import ROLES
from frontier.study.loading import load_scenario
from frontier.study.scenario import Scenario
from frontier.study.study import Brief, Study

GIVEN_ROLES = [role for role in ROLES if role != "communities"]
OPTIONS = (
    "units",
    "box",
    "site_area",
    "on_land",
    "travel",
    "max_access",
    "objective",
    "max_trip",
    "capacity",
    "osm",
)
LAYER_OPTIONS = ("capacity_column",)  # in Choices, but not for the communities
SWITCHES = ("prove", "on_land", "speed")
FOR_ANY_STUDY = {
    "points",
    "p",
    "D",
    "max_cost",
    "percent",
    "d_min",
    "d_max",
    "steps",
    "scheduler",
    "output",
    "save",
}
FOR_ANY_STUDY |= {"port", "host", "title", "author", "date"}
DEFAULTS = {"units": "km", "close_within": 0.0}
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
    for role in GIVEN_ROLES:
        given = getattr(args, role) if ROLES[role].several else [getattr(args, role)]
        layers += [each[0] if ROLES[role].has_distance else each for each in given]
    return [str(parse_layer(layer)[0]) for layer in layers if layer]


def _saved_study(args: Namespace) -> Study:
    """Options that repeat the study's own values are idle. One at its default is overruled, with a
    warning."""
    with terminal.steps_shown():
        study = saving.read_study(open_source(args.points).data)
    own = (
        vars(study.settings) | vars(study.prices) | {name: getattr(study.scenario, name) for name in DEFAULTS}
    )
    defaults = vars(Settings()) | vars(Prices()) | DEFAULTS
    used = [name for name in (*GIVEN_ROLES, *SWITCHES) if getattr(args, name, None)]
    extra = sorted({*args.given, *used} - FOR_ANY_STUDY)
    differing = [name for name in extra if name not in own or getattr(args, name) != own[name]]
    if refused := [
        name for name in differing if name not in defaults or getattr(args, name) != defaults[name]
    ]:
        options = wording.listed([_option(name) for name in refused])
        raise InputError(f"A saved study holds its own data, land, prices and settings: leave out {options}.")
    for name in differing:
        overruled = (
            f"The saved study has {_option(name)} {own[name]}, and that is used, not {getattr(args, name)}."
        )
        args.warnings = (*args.warnings, overruled)
    return study


def _option(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _new_study(args: Namespace) -> Study:
    solves = args.command != "land"
    settings = Settings(args.method, args.effort, args.seed) if solves else Settings()
    prices = Prices(args.unit_cost, args.facility_cost, args.currency, args.period) if solves else Prices()
    if prices.period and not prices.is_money:
        raise InputError("--period labels money, so it needs a price or a currency too.")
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
    reading = [
        each.name for each in fields(Choices) if each.name not in LAYER_OPTIONS and hasattr(args, each.name)
    ]
    choices = Choices(**{name: getattr(args, name) for name in reading})
    layers = {role: getattr(args, role) or None for role in GIVEN_ROLES}
    options = {name: getattr(args, name) for name in (*OPTIONS, *LAYER_OPTIONS)}
    speeds = dict(args.speed)
    if len(speeds) < len(set(args.speed)):
        args.warnings = (*args.warnings, "--speed gives one road class two speeds, and the last is used.")
    scenario = load_scenario(args.points, choices, layers, speeds=speeds, **options)
    on_land = None if args.command == "app" and not scenario.on_land else scenario.on_land
    return replace(scenario, close_within=args.close_within, on_land=on_land)
