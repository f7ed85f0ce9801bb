"""What a user can decide about a file."""

from dataclasses import dataclass

from frontier.model.errors import InputError


@dataclass(frozen=True)
class Choices:
    """Columns, sheet and coordinate system. None leaves the choice to the reader.

    `weight=""` gives every point weight 1, and `name=""` leaves the points unnamed. `sheet` is also the
    layer of a GeoPackage or a zip. `crs` says what x and y are, or what a GIS file with no system is.
    `decimal` is the mark that settles cells such as 1,234.
    """

    x: str | None = None
    y: str | None = None
    lon: str | None = None
    lat: str | None = None
    weight: str | None = None
    name: str | None = None
    sheet: str | None = None
    crs: str | None = None
    protect_column: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark must be '.' or ',', not '{self.decimal}'.")


GUESS = Choices()
