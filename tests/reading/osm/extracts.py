"""Small OpenStreetMap files, drawn in metres from a point in the Sandhills of Nebraska."""

import re
from xml.sax.saxutils import quoteattr

import numpy as np
import osmium
import shapely
from pyproj import Proj

from frontier.reading.source import Source

MAP = Proj(proj="aeqd", lon_0=-101, lat_0=42, ellps="WGS84")


def metres(shapes):
    return shapely.transform(shapes, lambda xy: np.column_stack(MAP(*xy.T)))


def square(x, y, side):
    return [(x, y), (x + side, y), (x + side, y + side), (x, y + side), (x, y)]


class Extract:
    def __init__(self):
        self.nodes, self.ways, self.relations, self.bounds = {}, [], [], ""

    def node(self, xy, **tags):
        return self.nodes.setdefault(xy, (len(self.nodes) + 1, tags))[0]

    def way(self, line, **tags):
        refs = "".join(f'<nd ref="{self.node(xy)}"/>' for xy in line)
        self.ways.append(f'<way id="{len(self.ways) + 1}">{refs}{_tags(tags)}</way>')
        return len(self.ways)

    def relation(self, outer, inner=(), **tags):
        roles = [(ref, "outer") for ref in outer] + [(ref, "inner") for ref in inner]
        members = "".join(f'<member type="way" ref="{ref}" role="{role}"/>' for ref, role in roles)
        tags = _tags({"type": "multipolygon", **tags})
        self.relations.append(f'<relation id="{len(self.relations) + 1}">{members}{tags}</relation>')

    def border(self, ring, name, level):
        halves = [self.way(part, boundary="administrative") for part in (ring[:3], ring[2:])]
        self.relation(halves, type="boundary", boundary="administrative", name=name, admin_level=level)

    def village(self, x, y, name, rows):
        """`rows` x `rows` houses 40 m apart, from the corner (x, y)."""
        self.node((x + 20 * rows + 1, y + 20 * rows + 1), place="village", name=name)
        for i, j in np.ndindex(rows, rows):
            self.way(square(x + 40 * i, y + 40 * j, 10), building="yes")

    def state_bounds(self, low, high):
        (west, south), (east, north) = MAP(*low, inverse=True), MAP(*high, inverse=True)
        self.bounds = (
            f'<bounds minlon="{west:.7f}" minlat="{south:.7f}" maxlon="{east:.7f}" maxlat="{north:.7f}"/>'
        )

    def xml(self, without=(), nodes_last=False):
        nodes = [
            '<node id="{}" lon="{:.7f}" lat="{:.7f}">{}</node>'.format(
                ref, *MAP(*xy, inverse=True), _tags(tags)
            )
            for xy, (ref, tags) in self.nodes.items()
            if xy not in without
        ]
        things = [*nodes, *self.ways, *self.relations]
        body = "\n".join(reversed(things) if nodes_last else things)
        return Source(
            "shire.osm", f'<?xml version="1.0"?>\n<osm version="0.6">{self.bounds}{body}</osm>'.encode()
        )

    def pbf(self, folder):
        text = self.xml().data
        with osmium.SimpleWriter(folder / "shire.osm.pbf") as writer:
            osmium.apply(osmium.io.FileBuffer(text, "osm"), writer)
        return Source("shire.osm.pbf", (folder / "shire.osm.pbf").read_bytes())


def shire():
    """A county 10 km square with one of everything, a parish in it and a state around it."""
    extract = Extract()
    extract.border(square(0, 0, 10_000), "Testshire", "6")
    extract.border(square(500, 500, 3_000), "A parish", "10")
    extract.border(square(-20_000, -20_000, 50_000), "A state", "4")
    extract.village(1_000, 1_000, "Ash", 6)
    extract.village(8_000, 8_000, "Birch", 4)
    extract.way(
        [(-100, 900), (5_000, 900), (10_100, 900)], highway="primary", maxspeed="50 mph", name="High St"
    )
    extract.way([(5_000, 900), (5_000, 10_100)], highway="tertiary", oneway="yes")
    extract.way([(5_000, -100), (5_000, 900)], highway="service", access="private")
    extract.way(square(4_000, 900, 60), highway="secondary", junction="roundabout")
    extract.way([(0, 300), (900, 300)], highway="footway")
    extract.way([(100, 5_000), (9_000, 5_100)], waterway="river", name="Long River")
    extract.way([(100, 5_500), (900, 5_500)], waterway="ditch")
    shore, island = extract.way(square(6_000, 6_000, 1_000)), extract.way(square(6_400, 6_400, 200))
    extract.relation([shore], [island], natural="water", name="Round Lake")
    extract.way(square(2_000, 7_000, 500), leisure="nature_reserve", name="Old Wood")
    extract.way(square(7_000, 2_000, 900), aeroway="aerodrome", name="Test Field")
    extract.way(square(1_500, 1_500, 30), building="school", name="Ash School")
    extract.way(square(1_600, 1_600, 20), building="barn")
    return extract


def edited(extract, pattern, replacement):
    return Source("shire.osm", re.sub(pattern, replacement, extract.xml().data.decode()).encode())


def _tags(tags):
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in tags.items())
