"""Print the tables of docs/benchmarks.md, all or by name."""

import argparse
import platform
from pathlib import Path

import frontier
from benchmarks import (
    alternatives,
    capacity,
    costs,
    dashboard,
    land,
    longest,
    objections,
    proofs,
    quality,
    rasters,
    release,
    roads,
    scale,
    speed,
    tables,
)
from benchmarks.measuring import FRESH, PAPERS
from frontier.tradeoff.workers import core_count

SECTIONS = {
    "speed": speed.run,
    "quality": quality.run,
    "proofs": proofs.run,
    "scale": scale.run,
    "land": land.run,
    "rasters": rasters.run,
    "objections": objections.run,
    "roads": roads.run,
    "tables": tables.run,
    "longest": longest.run,
    "capacity": capacity.run,
    "costs": costs.run,
    "alternatives": alternatives.run,
    "dashboard": dashboard.run,
    "release": release.run,
    "release-dashboard": release.run_dashboard,
}
ONLY_ON_FILES = ("tables", "capacity", "objections", "release")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)}")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="folder of public files")
    args = parser.parse_args()
    if unknown := set(args.sections) - set(SECTIONS):
        parser.error(f"there is no section {', '.join(unknown)}")
    for settings in (FRESH, PAPERS):  # compile first
        frontier.solve(frontier.load_problem("example:iowa"), 3, 20, settings=settings, prove=True)
    print(f"Python {platform.python_version()} on {core_count()} cores of {platform.machine()}.\n")
    for name in args.sections or SECTIONS:
        if name in ONLY_ON_FILES and not args.data.exists():
            print(f"The section {name} is left out, as there is no folder {args.data}.\n")
        else:
            SECTIONS[name](args.data)


if __name__ == "__main__":
    main()
