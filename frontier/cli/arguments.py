"""The command line's options."""

import argparse
import re
from collections.abc import Sequence
from importlib.metadata import PackageNotFoundError, version
from typing import NoReturn

from frontier.model.settings import EFFORTS, METHODS

POINTS = "a table or GIS file of communities, or example:iowa, example:square-100, -500 or -1000"
NEGATIVE = re.compile(r"-(\.?\d|inf)")


class Parser(argparse.ArgumentParser):
    """Reports bad usage in one line."""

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
    return _parser().parse_args(words)


def _parser() -> Parser:
    parser = Parser(prog="frontier", description="Site facilities that keep a setback at the least cost.")
    parser.add_argument("--version", action="version", version=_version())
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
    for single in (solve, budget):
        single.add_argument("points", metavar="POINTS", help=POINTS)
        single.add_argument("-p", type=int, required=True, help="number of new sites")
        single.add_argument("--json", action="store_true", help="print one JSON object")
        single.add_argument("-o", "--output", metavar="FILE", help="also write the plan as .geojson or .csv")
    solve.add_argument("-D", type=float, required=True, help="the setback")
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

    for each in (app, solve, budget, sweep, report):
        _data_options(each)
        _solver_options(each)
    return parser


def _data_options(parser: argparse.ArgumentParser) -> None:
    columns = parser.add_argument_group("reading the communities (guessed unless given)")
    for name, meaning in (
        ("x", "planar x"),
        ("y", "planar y"),
        ("lon", "longitude"),
        ("lat", "latitude"),
        ("weight", "weight, such as population; '' counts every point once"),
        ("name", "name"),
        ("protect-column", "yes or no: does the setback apply to this point"),
    ):
        columns.add_argument(f"--{name}", metavar="COL", help=meaning)
    columns.add_argument("--sheet", metavar="NAME", help="sheet of a workbook, or layer of a GIS file")
    columns.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="how to read 1,234 and 1.234")
    columns.add_argument("--crs", metavar="CODE", help="what x and y are, such as EPSG:26916")
    columns.add_argument("--units", choices=("km", "mi", "m"), default="km", help="on the earth (default km)")
    land = parser.add_argument_group("land and facilities (FILE::LAYER picks a layer or a sheet)")
    land.add_argument("--box", type=_box, metavar="X0,Y0,X1,Y1", help="sites must be inside this box")
    land.add_argument("--boundary", metavar="FILE", help="sites must be inside (default: the points' hull)")
    land.add_argument("--exclude", metavar="FILE", action="append", default=[], help="sites must be outside")
    land.add_argument("--protect", metavar="FILE", help="points that D applies to, or 'none' (default: all)")
    land.add_argument("--existing", metavar="FILE", help="facilities that already serve")
    land.add_argument(
        "--close-within",
        type=float,
        default=0.0,
        metavar="X",
        help="close existing ones that break setback X",
    )


def _solver_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("cost and solving")
    group.add_argument(
        "--unit-cost", type=float, default=1.0, metavar="X", help="per unit of weighted distance"
    )
    group.add_argument("--facility-cost", type=float, default=0.0, metavar="X", help="per new site")
    group.add_argument("--prove", action="store_true", help="also prove how close to the best the result is")
    group.add_argument("--method", choices=METHODS, default="search", help="blp is the paper's method")
    group.add_argument("--effort", choices=EFFORTS, default="normal", help="default normal")
    group.add_argument("--seed", type=int, default=0, metavar="N", help="default 0")
    group.add_argument("--no-cache", action="store_true", help="neither read nor write the cache")


def _counts(text: str) -> list[int]:
    try:
        return [int(word) for word in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not a list of whole numbers, such as 2,3,5") from None


def _box(text: str) -> tuple[float, float, float, float]:
    try:
        west, south, east, north = map(float, text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not four numbers X0,Y0,X1,Y1") from None
    return west, south, east, north


def _version() -> str:
    try:
        return version("obnoxious-frontier")
    except PackageNotFoundError:
        return "not installed"
