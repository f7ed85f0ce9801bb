"""KML. GDAL gets a document of nothing but the shapes, so no link or style in the file reaches it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from frontier.model.arrays import Geometries
from frontier.model.errors import InputError
from frontier.model.layers import DEGREES
from frontier.model.wording import counted, quoted
from frontier.reading.choices import Choices, codec
from frontier.reading.formats.encoding import decode
from frontier.reading.formats.gdal import private_files, read_numbered_shapes
from frontier.reading.formats.records import sheet_of_records
from frontier.reading.guards import check_points, check_vertices
from frontier.reading.sheet import LazySheet, Sheet
from frontier.reading.source import Source

_ROOT = re.compile(r"\s*(?:<[?!].*)?<(?:\w+:)?kml[\s>]", re.DOTALL)
_DECLARED = re.compile(rb"""encoding=["']([\w.-]+)""")
_SHAPES = ("Point", "LineString", "LinearRing", "Polygon", "MultiGeometry")
_PARTS = (*_SHAPES, "outerBoundaryIs", "innerBoundaryIs", "coordinates")
_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_POSITION = re.compile(rf"{_NUMBER}(?:,{_NUMBER}){{1,2}},?")
_MOST_TAGS = 10_000_000


@dataclass(frozen=True)
class _Placemark:
    folder: str
    element: Element


def is_kml(data: bytes) -> bool:
    return _ROOT.match(data[:4000].replace(b"\0", b"").decode("ascii", "ignore")) is not None


def folders(source: Source) -> list[LazySheet]:
    """The whole file under no name, then each of its folders if there are several."""
    root, _ = _parse(source, None)
    names = list(dict.fromkeys(mark.folder for mark in _placemarks(root) if mark.folder))
    return [LazySheet(name, partial(_read, source, name)) for name in ["", *(names if names[1:] else [])]]


def _read(source: Source, folder: str, choices: Choices) -> Sheet:
    root, notices = _parse(source, choices.encoding)
    label = f"{source.name}, folder {quoted(folder)}" if folder else source.name
    marks = [mark for mark in _placemarks(root) if folder in ("", mark.folder)]
    check_points(label, len(marks))
    links = sum(1 for _ in root.iter("NetworkLink"))
    linked = f"{source.name} has {counted(links, 'link')} to other files, which Frontier does not follow"
    if links and not marks:
        raise InputError(f"{linked}; save the places themselves as KML.")
    shapes = _shapes(label, [mark.element for mark in marks])
    with_folders = len({mark.folder for mark in marks}) > 1
    records = [_record(mark.element) | ({"folder": mark.folder} if with_folders else {}) for mark in marks]
    sheet = replace(sheet_of_records(label, records, shapes=shapes, crs=DEGREES), is_decoded=True).noted(
        *notices
    )
    return sheet.warned(f"{linked}, so places are missing.") if links else sheet


def _parse(source: Source, chosen: str | None) -> tuple[Element, list[str]]:
    """The tree, without namespaces, which many programs use but forget to declare."""
    name = source.name
    declared = _DECLARED.search(source.data[:200])
    text, notices = decode(name, source.data, chosen, codec(declared[1].decode()) if declared else None)
    if "<!ENTITY" in text:
        raise InputError(f"{name} defines XML entities, which can name other files, so it is not read.")
    if text.count("<") > _MOST_TAGS:
        raise InputError(f"{name} has more than the limit of {_MOST_TAGS:,} XML tags.")
    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = lambda tag, attributes: builder.start(tag.rpartition(":")[2], attributes)
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(f"{name} is not valid KML: {error}.") from error
    return builder.close(), notices


def _placemarks(element: Element, folder: str = "") -> Iterator[_Placemark]:
    for child in element:
        if child.tag == "Placemark":
            yield _Placemark(folder, child)
        elif child.tag in ("Document", "Folder"):
            name = child.findtext("name", "").strip() if element.tag != "kml" else ""
            yield from _placemarks(child, name or folder)


def _shapes(label: str, marks: list[Element]) -> Geometries:
    """A placemark with several shapes, which KML forbids, keeps them all."""
    texts = {}
    for number, mark in enumerate(marks):
        parts = [part for part in mark if part.tag in _SHAPES and "".join(part.itertext()).strip()]
        if parts:
            text = "".join(_shape_text(f"{label}, feature {number + 1}", part) for part in parts)
            texts[number] = f"<MultiGeometry>{text}</MultiGeometry>" if parts[1:] else text
    if not texts:
        raise InputError(f"{label} has no placemark with a point, a line or a polygon.")
    body = "".join(f"<Placemark><name>{number}</name>{text}</Placemark>" for number, text in texts.items())
    check_vertices(label, body.count(",") // 2)
    document = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'
    shapes = np.full(len(marks), None, dtype=object)
    with private_files({"layer.kml": document.encode()}) as folder:
        shapes[list(texts)] = read_numbered_shapes(label, str(folder / "layer.kml"), "KML", list(texts))
    return shapes


def _shape_text(place: str, element: Element) -> str:
    if element.tag == "coordinates":
        inside = re.sub(r" ?, ?", ",", " ".join((element.text or "").split()))
        if faulty := next((text for text in inside.split() if not _POSITION.fullmatch(text)), None):
            raise InputError(f"{place}: {quoted(faulty)} is not a longitude and a latitude.")
    else:
        inside = "".join(_shape_text(place, part) for part in element if part.tag in _PARTS)
    return f"<{element.tag}>{inside}</{element.tag}>"


def _record(mark: Element) -> dict[str, str | None]:
    own = {tag: mark.findtext(tag) for tag in ("name", "description") if mark.findtext(tag)}
    typed = {field.get("name", ""): field.text for field in mark.iter("SimpleData")}
    untyped = {field.get("name", ""): field.findtext("value") for field in mark.iter("Data")}
    return typed | untyped | own
