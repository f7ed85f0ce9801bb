"""Which OpenStreetMap tags put a feature into which layer."""

from functools import lru_cache
from typing import Any

from frontier.model.roads import ACCESS_TAGS, closes

Tags = Any  # pyosmium's list of tags, or a dict
Row = dict[str, str]  # a feature's cells by their column, but for those that are empty


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


# Each layer's columns, after `name` and `kind`. A road's kind is its `highway`.
COLUMNS = {
    "outline": _words("admin_level"),
    "homes": _words("building:levels"),
    "places": _words("population"),
    "schools": (),
    "water": _words("tunnel intermittent structure"),
    "reserves": _words("protect_class protection_title"),
    "airfields": _words("icao"),
    "roads": _words(
        "ref service oneway junction access vehicle motor_vehicle motorcar hgv maxspeed maxweight bridge "
        "tunnel surface structure public"
    ),
    "buildings": (),
    "railways": _words("structure"),
    "power_lines": _words("voltage"),
    **dict.fromkeys(_words("wetlands sea in_use forest industrial"), ()),
}
LAYERS = tuple(COLUMNS)
LINES = _words("roads railways power_lines sea")  # even if they end where they began; the sea is its coast
AREAS = _words("reserves buildings wetlands in_use forest industrial")
# Further columns of `roads`, each only if some road has it.
LORRY_TAGS = (
    *_words("smoothness oneway:motor_vehicle oneway:hgv maxspeed:hgv"),
    *(f"maxspeed{who}:{way}" for who in ("", ":hgv") for way in ("forward", "backward")),
    *_words("maxweight:hgv maxweightrating maxweightrating:hgv"),
    *(
        f"{limit}{who}:{exemption}"
        for limit in ("maxweight", "maxweightrating")
        for who in ("", ":hgv")
        for exemption in ("conditional", "delivery", "destination")
    ),
)
NODE_KEYS = _words("building place amenity aeroway military barrier")  # not those of every tree and lamp

RESIDENTIAL_AREA = "residential_area"
SETTLEMENTS = _words("city town village hamlet")
PLACES = (*SETTLEMENTS, *_words("suburb quarter neighbourhood"))
STRIPS = _words("runway taxiway")
_STREAMS = _words("river stream canal")
_MAIN_ROADS = _words("motorway trunk primary secondary tertiary")
_ROADS = (
    *_MAIN_ROADS,
    *(f"{road}_link" for road in _MAIN_ROADS),
    *_words("unclassified residential living_street road service"),
)
_SCHOOLS = _words("school kindergarten college university")
_NOT_WATERS = _words("wastewater basin fountain reflecting_pool swimming_pool")
_LIFTS = _words("cable_car gondola mixed_lift chair_lift drag_lift t-bar j-bar platter rope_tow goods")
# Most buildings are only tagged "yes", so one counts as a home unless it is known to be something else.
_NOT_HOMES = frozenset(
    _words(
        "allotment_house bandstand barn boathouse bridge bunker carport cathedral chapel church civic "
        "collapsed commercial container cowshed demolished digester factory farm_auxiliary fire_station "
        "garage garages glasshouse government grandstand greenhouse greenhouse_horticulture hangar "
        "industrial kiosk manufacture mosque office outbuilding parking pavilion public retail "
        "riding_hall roof ruins service shed shelter shrine signal_box silo slurry_tank sports_centre "
        "sports_hall stable stadium storage_tank sty substation supermarket synagogue temple toilets "
        "tower train_station transformer_tower transportation warehouse water_tower wayside_shrine"
    )
    + _SCHOOLS
)
_BLOCKS = _words(
    "bollard block jersey_barrier planter log debris chain rope bar wall fence guard_rail bus_trap "
    "sump_buster cycle_barrier motorcycle_barrier kissing_gate stile horse_stile turnstile"
)

# For a layer, a key and its values. The value is the feature's kind.
_VALUES = (
    ("outline", "boundary", "administrative"),
    ("homes", "place", "farm isolated_dwelling"),
    ("places", "place", " ".join(PLACES)),
    *(("schools", key, " ".join(_SCHOOLS)) for key in ("building", "amenity")),
    ("water", "waterway", " ".join(_STREAMS)),
    ("water", "landuse", "reservoir"),
    ("reserves", "leisure", "nature_reserve"),
    ("reserves", "boundary", "national_park protected_area"),
    ("airfields", "aeroway", "aerodrome airstrip heliport apron runway taxiway"),
    ("roads", "highway", " ".join(_ROADS)),
    ("railways", "railway", "rail light_rail narrow_gauge preserved tram subway monorail funicular"),
    ("power_lines", "aerialway", " ".join(_LIFTS)),
    ("sea", "natural", "coastline"),
    ("in_use", "landuse", "cemetery recreation_ground village_green allotments retail education military"),
    ("in_use", "amenity", f"grave_yard hospital prison marketplace {' '.join(_SCHOOLS)}"),
    ("in_use", "leisure", "park garden playground pitch recreation_ground sports_centre stadium golf_course"),
    ("in_use", "leisure", "track swimming_pool water_park miniature_golf"),
    ("in_use", "tourism", "camp_site caravan_site zoo theme_park"),
    ("in_use", "shop", "mall"),
    ("forest", "landuse", "forest"),
    ("forest", "natural", "wood"),
    ("industrial", "landuse", "industrial quarry landfill brownfield"),
)
_KINDS: dict[tuple[str, str], dict[str, str]] = {
    ("landuse", "residential"): {"homes": RESIDENTIAL_AREA},
    ("waterway", "riverbank"): {"water": "river"},
    ("military", "airfield"): {"airfields": "aerodrome"},
    ("power", "line"): {"power_lines": "power_line"},
    ("power", "minor_line"): {"power_lines": "minor_power_line"},
    ("power", "plant"): {"in_use": "power_plant"},
    ("power", "substation"): {"in_use": "substation"},
}
for _layer, _key, _values in _VALUES:
    for _value in _values.split():
        _KINDS.setdefault((_key, _value), {})[_layer] = _value
KEYS = tuple(sorted({*(key for key, _ in _KINDS), "historic"}))
_DECIDING = (*KEYS, "water", "wetland", "area", "location")
_COPIED = {layer: ("name", *COLUMNS[layer], *(LORRY_TAGS if layer == "roads" else ())) for layer in LAYERS}


def rows_of(tags: Tags) -> dict[str, Row]:
    """The layers that a feature belongs to, and its row in each."""
    get, rows = tags.get, {}
    for layer, kind in _kinds(tuple(map(get, _DECIDING))).items():
        row = rows[layer] = {key: value for key in _COPIED[layer] if (value := get(key))}
        row["highway" if layer == "roads" else "kind"] = kind
        if layer in ("roads", "railways", "water"):
            row["structure"] = next(
                (key for key in ("tunnel", "bridge") if get(key) not in (None, "no")), "none"
            )
        if layer == "roads":
            row["public"] = "no" if _is_closed(tags, ("access", "motor_vehicle"), usually=False) else "yes"
    return rows


@lru_cache(maxsize=4096)
def _kinds(values: tuple[str | None, ...]) -> dict[str, str]:
    """What a feature with these deciding tags is in each of its layers."""
    tags = dict(zip(_DECIDING, values, strict=True))
    kinds: dict[str, str] = {}
    for key in KEYS:
        value = tags[key]
        if value is None or value == "no":
            continue
        if key == "building":
            kinds["buildings"] = "building" if value == "yes" else value
            if value not in _NOT_HOMES:
                kinds["homes"] = kinds["buildings"]
        elif key in ("military", "historic") and value != "district":
            kinds.setdefault("in_use", key)
        elif (key, value) == ("natural", "water"):
            kinds["in_use" if tags.get("water") in _NOT_WATERS else "water"] = tags.get("water") or "lake"
        elif (key, value) == ("natural", "wetland"):
            kinds["wetlands"] = tags.get("wetland") or "wetland"
        kinds.update(_KINDS.get((key, value), ()))
    if tags.get("area") == "yes":
        kinds.pop("roads", None)
    if tags.get("location") == "underground":
        kinds.pop("power_lines", None)
    return kinds


def is_linear(layer: str, tags: Tags) -> bool:
    """Whether a way is a line in this layer even if it ends where it began. A canal may, but no river."""
    if layer == "water":
        is_area = tags.get("area") == "yes" or tags.get("natural") == "water"
        return tags.get("waterway") in ("stream", "canal") and not is_area
    return layer in LINES


def stops_lorries(tags: Tags) -> bool:
    """Whether a node closes the road that it lies on. A gate does so only if its tags say so."""
    kind = tags.get("barrier")
    if kind in (None, "no"):
        return False
    return _is_closed(tags, ACCESS_TAGS, usually=kind in _BLOCKS or tags.get("locked") == "yes")


def _is_closed(tags: Tags, keys: tuple[str, ...], *, usually: bool) -> bool:
    verdicts = (closes(value) for value in map(tags.get, reversed(keys)) if value)
    return next((verdict for verdict in verdicts if verdict is not None), usually)
