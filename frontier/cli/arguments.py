"""The commands, and the options that each has of its own."""

import argparse
import re
from collections.abc import Sequence
from typing import Any, NoReturn

from frontier import __version__
from frontier.cli.options import data_options, solver_options

POINTS = "a file of communities, an OpenStreetMap extract, or example:valley, :county, :iowa or :square-100"
PLAN_FILES = ".gpkg, .geojson or .csv"
NEGATIVE = re.compile(r"-(\.?\d|inf)")


class Once(argparse.Action):
    """Stores a value. A second, different one replaces it with a warning."""

    def __call__(
        self, parser: argparse.ArgumentParser, args: argparse.Namespace, value: Any, option: str | None = None
    ) -> None:
        before = getattr(args, self.dest)
        if self.dest in args.given and before != value:
            warning = (
                f"{option} is given more than once and takes one value, so "
                f"{value} is used and {before} is not."
            )
            args.warnings = (*args.warnings, warning)
        args.given = {*args.given, self.dest}
        setattr(args, self.dest, value)


class Parser(argparse.ArgumentParser):
    """Reports bad usage in one line, and notes the options that were `given` and any `warnings` on them."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.register("action", None, Once)
        self.set_defaults(given=frozenset(), warnings=())

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help).\n")


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """The arguments. A value may begin with a minus sign, as a box in the western hemisphere does."""
    words: list[str] = []
    for word in argv:
        if words and NEGATIVE.match(word) and re.fullmatch(r"--?[a-zA-Z][a-z-]*", words[-1]):
            words[-1] += f"={word}"
        else:
            words.append(word)
    parser = _parser()
    args = parser.parse_args(words)
    if args.command == "solve" and args.D is None and args.p != 0:
        parser.exit(
            2, "frontier solve: the following arguments are required: -D (see frontier solve --help).\n"
        )
    return args


def _parser() -> Parser:
    parser = Parser(prog="frontier", description="Site facilities that keep a setback at the least cost.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    app = command("app", "start the dashboard")
    app.add_argument("points", metavar="POINTS", nargs="?", help=f"{POINTS}, or a saved study")
    app.add_argument("--port", type=int, default=None, metavar="N", help="default 8501, or the next free one")
    app.add_argument("--host", default="127.0.0.1", help="address to listen on (default 127.0.0.1)")
    app.add_argument("--no-browser", action="store_true", help="do not open a browser")

    solve = command("solve", "find the cheapest plan that keeps a setback")
    budget = command("budget", "find the largest setback that a budget buys")
    choice = command("alternatives", "find plans that really differ, backups, and the land worth searching")
    for single, suffixes in ((solve, PLAN_FILES), (budget, PLAN_FILES), (choice, ".gpkg")):
        single.add_argument("points", metavar="POINTS", help=POINTS)
        single.add_argument("-p", type=int, required=True, help="number of new sites")
        single.add_argument("--json", action="store_true", help="print one JSON object")
        single.add_argument("-o", "--output", metavar="FILE", help=f"also write the result as {suffixes}")
        single.add_argument("--wgs84", action="store_true", help="write that file in longitude and latitude")
    solve.add_argument("-D", type=float, help="the setback; needed unless -p is 0, which is doing nothing")
    choice.add_argument("-D", type=float, required=True, help="the setback")
    choice.add_argument("--count", type=int, default=3, metavar="N", help="plans at most (default 3)")
    budget.add_argument("--max-cost", type=float, required=True, metavar="X", help="the budget")

    sweep = command("sweep", "trace cost against setback for several numbers of sites")
    sweep.add_argument("points", metavar="POINTS", help=POINTS)
    sweep.add_argument("-p", type=_counts, required=True, metavar="P,P,...", help="numbers of new sites")
    sweep.add_argument("--d-min", type=float, default=0.0, metavar="X", help="smallest setback (default 0)")
    sweep.add_argument(
        "--d-max", type=float, metavar="X", help="largest setback (default: where travel doubles)"
    )
    sweep.add_argument("--steps", type=int, metavar="N", help="exactly N evenly spaced setbacks")
    sweep.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    sweep.add_argument("-o", "--output", metavar="FILE", help="write the CSV here, not to standard output")

    report = command("report", "write a report as one HTML file")
    report.add_argument("points", metavar="POINTS", help=f"{POINTS}, or a saved study")
    report.add_argument(
        "-p", type=_counts, metavar="P,P,...", help="numbers of sites; the first is the plan's"
    )
    question = report.add_mutually_exclusive_group()
    question.add_argument("-D", type=float, help="show the cheapest plan at this setback")
    question.add_argument(
        "--max-cost", type=float, metavar="X", help="show the largest setback for this budget"
    )
    question.add_argument(
        "--percent", type=float, metavar="X", help="or for X%% above no setback (default 5)"
    )
    report.add_argument("-o", "--output", metavar="FILE", required=True, help="the HTML file")
    report.add_argument("--save", metavar="FILE", help="also save the study, as a .frontier file")
    for name, meaning in (
        ("title", "the report's title"),
        ("author", "its author"),
        ("date", "its date (default today)"),
    ):
        report.add_argument(f"--{name}", metavar="TEXT", help=meaning)

    for each in (choice, report):
        each.add_argument(
            "--apart", metavar="DISTANCE", help="between the sites of two alternatives (default 1km)"
        )
        each.add_argument(
            "--within",
            type=float,
            default=2.0,
            metavar="X",
            help="search areas cost up to X%% more (default 2)",
        )
    for each in (choice, report, sweep):
        each.add_argument("--homes-within", metavar="DISTANCE", help="count who lives this near to a site")

    land = command("land", "show the allowed land, and what each rule takes, without solving")
    land.add_argument("points", metavar="POINTS", help=f"{POINTS}, or a saved study")
    land.add_argument("-D", type=float, required=True, help="the setback")
    land.add_argument("--json", action="store_true", help="print one JSON object")
    land.add_argument("-o", "--output", metavar="FILE", help="also write the land as .gpkg or .geojson")
    land.add_argument("--wgs84", action="store_true", help="write that file in longitude and latitude")
    data_options(land)

    for each in (app, solve, budget, choice, sweep, report):
        data_options(each)
        solver_options(each)
    return parser


def _counts(text: str) -> list[int]:
    try:
        return [int(word) for word in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not a list of whole numbers, such as 2,3,5") from None
