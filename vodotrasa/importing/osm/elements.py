"""The tagged lines and areas of an OpenStreetMap file, in longitude and latitude."""

from __future__ import annotations

import bz2
import gzip
import re
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree

import shapely

from hydraulics.inputs.features import XY
from hydraulics.problems import Progress
from vodotrasa.project.store import Store
from vodotrasa.refusal import RefusalError

_MOST_XML_BYTES = 300_000_000
_MOST_PACKED_BYTES = 20_000_000  # which hold about as much
_HEAD_BYTES = 64
_PBF_MARK = b"OSMHeader"
_UNPACKERS: Mapping[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open}
_PACKED_TAG = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')
_COLUMNS_THAT_ARE_NO_TAGS = "osm_id", "osm_way_id", "z_order", "other_tags"


@dataclass(frozen=True)
class Element:
    tags: Mapping[str, str]
    shape: Any  # a line, closed or not, or an area; None where the file lacks its points


def read_elements(store: Store, path: Path, progress: Progress) -> list[Element]:
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
        unpack = _UNPACKERS.get(head[:2])
        most_bytes = _MOST_PACKED_BYTES if unpack or _PBF_MARK in head else _MOST_XML_BYTES
        if (size := path.stat().st_size) > most_bytes:
            raise RefusalError("file_too_large", path=path, megabytes=most_bytes // 10**6)
        if _PBF_MARK in head:
            return list(_pbf_elements(store, path, progress))
        file.seek(0)
        document = _Document()
        try:
            for _ in document.read(unpack(file) if unpack else file):
                progress(file.tell() / size)
        except (ElementTree.ParseError, OSError, EOFError, zlib.error, KeyError, ValueError):
            raise RefusalError("not_osm", path=path) from None
    return list(document.elements())


def _pbf_elements(store: Store, path: Path, progress: Progress) -> Iterator[Element]:
    """GDAL gives the commoner tags as columns, and packs the rest into one."""
    layers = "lines", "multipolygons"
    for done, layer in enumerate(layers):
        progress(done / len(layers))
        try:
            records = store.read_layer(path, layer)[1]
        except RefusalError:
            raise RefusalError("not_osm", path=path) from None
        for record in records:
            packed = _PACKED_TAG.findall(str(record.values.get("other_tags") or ""))
            tags = {key: re.sub(r"\\(.)", r"\1", value) for key, value in packed}
            for key, value in record.values.items():
                if value and key not in _COLUMNS_THAT_ARE_NO_TAGS:
                    tags[key] = str(value)
            yield Element(tags, record.geometry)


class _Document:
    """GDAL wants the nodes first and in order, which neither Overpass nor JOSM keeps to."""

    def __init__(self) -> None:
        self._nodes: dict[str, XY] = {}
        self._ways: dict[str, tuple[dict[str, str], list[str | XY]]] = {}
        self._relations: list[tuple[dict[str, str], list[list[str | XY] | str]]] = []

    def read(self, file: IO[bytes]) -> Iterator[None]:
        """Yields after each element."""
        events = ElementTree.iterparse(file, ("start", "end"))
        _, root = next(events)
        if root.tag != "osm":
            raise ValueError(root.tag)
        for event, item in events:
            if event == "end" and item.tag in ("node", "way", "relation"):
                if item.get("action") != "delete" and item.get("visible") != "false":
                    self._keep(item)
                root.clear()
                yield

    def elements(self) -> Iterator[Element]:
        for tags, points in self._ways.values():
            if tags:
                yield Element(tags, self._line(points))
        for tags, members in self._relations:
            ways = (self._ways.get(m, ({}, []))[1] if isinstance(m, str) else m for m in members)
            rims = [line for points in ways if (line := self._line(points))]
            area = shapely.build_area(shapely.union_all(rims))
            yield Element(tags, None if area.is_empty else area)

    def _keep(self, item: ElementTree.Element) -> None:
        if item.tag == "node":
            self._nodes[item.attrib["id"]] = _place(item)
            return
        tags = {tag.attrib["k"]: tag.attrib["v"] for tag in item.iter("tag")}
        if item.tag == "way":
            # Overpass may give a way again, bare, as the member of a relation.
            if tags or item.attrib["id"] not in self._ways:
                self._ways[item.attrib["id"]] = tags, _points(item)
        elif tags.get("type") == "multipolygon":
            ways = (one for one in item.iter("member") if one.get("type") == "way")
            self._relations.append((tags, [_points(one) or one.attrib["ref"] for one in ways]))

    def _line(self, points: list[str | XY]) -> Any:
        """An extract cuts a way at its border. Each stretch that is left is a line."""
        stretches: list[list[XY]] = [[]]
        for point in points:
            if place := self._nodes.get(point) if isinstance(point, str) else point:
                stretches[-1].append(place)
            else:
                stretches.append([])
        lines = [shapely.LineString(stretch) for stretch in stretches if len(stretch) > 1]
        if len(lines) > 1:
            return shapely.MultiLineString(lines)
        return lines[0] if lines else None


def _place(item: ElementTree.Element) -> XY:
    return float(item.attrib["lon"]), float(item.attrib["lat"])


def _points(way: ElementTree.Element) -> list[str | XY]:
    """The ids of its nodes, or their places where the way itself holds them."""
    return [_place(one) if "lat" in one.attrib else one.get("ref", "") for one in way.iter("nd")]
