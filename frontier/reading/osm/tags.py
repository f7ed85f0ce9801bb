"""Which OpenStreetMap tags put a feature into which layer."""

from typing import Protocol

LAYERS = ("outline", "homes", "places", "schools", "water", "reserves", "airfields", "roads")
RESIDENTIAL_AREA = "residential_area"


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


# The tags that become a layer's columns, after `name` and `kind`. A road's kind is its `highway`.
COLUMNS = {
    "outline": _words("admin_level"),
    "homes": _words("building:levels"),
    "places": _words("population"),
    "schools": (),
    "water": _words("tunnel intermittent"),
    "reserves": _words("protect_class protection_title"),
    "airfields": _words("icao"),
    "roads": _words(
        "ref service oneway junction access vehicle motor_vehicle motorcar hgv maxspeed maxweight bridge "
        "tunnel surface"
    ),
}
KEYS = _words("building highway landuse waterway natural place amenity leisure boundary aeroway military")
NODE_KEYS = _words("building place amenity aeroway military")  # not those of every tree and street lamp

PLACES = _words("city town village hamlet suburb quarter neighbourhood")
LONE_HOMES = _words("farm isolated_dwelling")
STREAMS = _words("river stream canal")
STRIPS = _words("runway taxiway")
_MAIN_ROADS = _words("motorway trunk primary secondary tertiary")
_ROADS = (
    *_MAIN_ROADS,
    *(f"{road}_link" for road in _MAIN_ROADS),
    *_words("unclassified residential living_street road service"),
)
_SCHOOLS = _words("school kindergarten college university")
_NOT_WATERS = _words("wastewater basin fountain reflecting_pool swimming_pool")
# Most buildings are only tagged "yes", so one counts as a home unless it is known to be something else.
_NOT_HOMES = frozenset(
    _words(
        "allotment_house bandstand barn boathouse bridge bunker carport cathedral chapel church civic "
        "collapsed commercial container cowshed demolished digester factory farm_auxiliary fire_station "
        "garage garages glasshouse government grandstand greenhouse greenhouse_horticulture hangar hut "
        "industrial kiosk manufacture mosque no office outbuilding parking pavilion public retail "
        "riding_hall roof ruins service shed shelter shrine signal_box silo slurry_tank sports_centre "
        "sports_hall stable stadium storage_tank sty substation supermarket synagogue temple toilets "
        "tower train_station transformer_tower transportation warehouse water_tower wayside_shrine"
    )
    + _SCHOOLS
)


def _into(layer: str, key: str, values: tuple[str, ...]) -> dict[tuple[str, str], tuple[str, str]]:
    return {(key, value): (layer, value) for value in values}


_KINDS = {
    ("boundary", "administrative"): ("outline", "administrative"),
    ("landuse", "residential"): ("homes", RESIDENTIAL_AREA),
    **_into("homes", "place", LONE_HOMES),
    **_into("places", "place", PLACES),
    **_into("schools", "amenity", _SCHOOLS),
    **_into("schools", "building", _SCHOOLS),
    **_into("water", "waterway", STREAMS),
    ("waterway", "riverbank"): ("water", "river"),
    ("landuse", "reservoir"): ("water", "reservoir"),
    ("leisure", "nature_reserve"): ("reserves", "nature_reserve"),
    **_into("reserves", "boundary", ("national_park", "protected_area")),
    **_into("airfields", "aeroway", ("aerodrome", "airstrip", "heliport", "apron", *STRIPS)),
    ("military", "airfield"): ("airfields", "aerodrome"),
    **_into("roads", "highway", _ROADS),
}


class Tags(Protocol):
    """A feature's tags, as pyosmium gives them."""

    def get(self, key: str) -> str | None:
        """The value of a tag."""


def kinds_of(tags: Tags) -> dict[str, str]:
    """The layers that a feature belongs to, and what it is in each."""
    kinds: dict[str, str] = {}
    for key in KEYS:
        value = tags.get(key)
        if value is None:
            continue
        if (key, value) in _KINDS:
            layer, kind = _KINDS[key, value]
            kinds[layer] = kind
        elif key == "building" and value not in _NOT_HOMES:
            kinds["homes"] = "building" if value == "yes" else value
        elif (key, value) == ("natural", "water") and tags.get("water") not in _NOT_WATERS:
            kinds["water"] = tags.get("water") or "lake"
    if "roads" in kinds and tags.get("area") == "yes":
        del kinds["roads"]
    return kinds


def is_linear(layer: str, tags: Tags) -> bool:
    """Whether a way is a line in this layer even if it ends where it began."""
    return layer == "roads" or (layer == "water" and tags.get("waterway") in STREAMS)
