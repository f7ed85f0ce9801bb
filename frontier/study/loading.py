"""From file names and options to a scenario."""

from collections.abc import Sequence
from dataclasses import replace

from frontier.assembly.inputs import Box
from frontier.model.errors import InputError
from frontier.model.layers import Areas, Points
from frontier.model.problem import Problem
from frontier.reading import LAYER_MARK, Choices, Source, open_source, preview, read_areas, read_points
from frontier.reading.choices import GUESS
from frontier.study.examples.catalogue import PREFIX, example
from frontier.study.scenario import FilePath, Scenario

NOBODY = "none"


def load_problem(
    points: FilePath,
    choices: Choices = GUESS,
    *,
    units: str = "km",
    box: Box | None = None,
    boundary: FilePath | None = None,
    exclude: Sequence[FilePath] = (),
    protect: FilePath | None = None,
    existing: FilePath | None = None,
) -> Problem:
    """The problem in a file or a built-in example. The options are those of the command line."""
    layers = {"boundary": boundary, "protect": protect, "existing": existing}
    return load_scenario(points, choices, units=units, box=box, exclude=exclude, **layers).problem()


def load_scenario(
    points: FilePath,
    choices: Choices,
    *,
    units: str,
    box: Box | None,
    boundary: FilePath | None,
    exclude: Sequence[FilePath],
    protect: FilePath | None,
    existing: FilePath | None,
) -> Scenario:
    """The scenario behind `load_problem`. A box or a boundary replaces an example's own region."""
    if protect is not None and choices.protect_column:
        raise InputError("Give the protected points as a file or as a column, not both.")
    if str(points).startswith(PREFIX):
        if choices != GUESS:
            raise InputError(f"{points} is built in, so it takes no choice of columns, sheet or system.")
        scenario = example(str(points))
    else:
        source = open_source(points)
        scenario = Scenario(source.name, read_points(source, choices))
    if box is not None or boundary is not None:
        outline = None if boundary is None else _areas(boundary, choices)
        scenario = replace(scenario, box=box, boundary=outline)
    if protect is not None:
        protected = Points([]) if protect == NOBODY else _places(protect, choices)
        scenario = replace(scenario, protect=protected)
    return replace(
        scenario,
        exclude=tuple(_areas(path, choices) for path in exclude),
        existing=None if existing is None else _places(existing, choices),
        units=units,
    )


def _layer(path: FilePath) -> tuple[Source, str | None]:
    """A file, and the layer or sheet that follows its name as in `land.gpkg::lakes`."""
    name, _, layer = str(path).partition(LAYER_MARK)
    return open_source(name), layer or None


def _areas(path: FilePath, main: Choices) -> Areas:
    source, layer = _layer(path)
    return read_areas(source, crs=main.crs, sheet=layer)


def _places(path: FilePath, main: Choices) -> Points:
    """Protected points or facilities. They use the communities' coordinate columns if they have them."""
    source, layer = _layer(path)
    choices = Choices(sheet=layer, decimal=main.decimal)
    chosen = {role: getattr(main, role) for role in ("x", "y", "lon", "lat") if getattr(main, role)}
    columns = {column.strip().casefold() for column in preview(source, choices).columns} if chosen else set()
    if chosen and {column.strip().casefold() for column in chosen.values()} <= columns:
        choices = replace(choices, **chosen, crs=main.crs)
    return read_points(source, choices, weighted=False)
