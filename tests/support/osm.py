"""An invented OpenStreetMap extract, as XML and as PBF. Its shapes are given in metres."""

import struct
from xml.sax.saxutils import quoteattr

import pyproj

from tests.support.projects import CRS

X, Y = 300_000, 5_600_000


def box(west, south, width, height):
    east, north = west + width, south + height
    return [(west, south), (east, south), (east, north), (west, north), (west, south)]


WAYS = [
    ([(0, 0), (400, 0)], {"highway": "residential", "name": 'вул. "Садова"'}),
    (box(500, 0, 30, 30), {"highway": "tertiary", "junction": "roundabout"}),
    ([(0, 5), (400, 5)], {"highway": "footway"}),
    ([(-9000, -100), (9000, -100)], {"waterway": "river", "width": "12 m"}),
    ([(0, 300), (400, 300)], {"railway": "rail"}),
    ([(0, 310), (400, 310)], {"railway": "abandoned"}),
    ([(0, 50), (400, 50)], {"barrier": "fence"}),
    (box(0, 20, 70, 10), {"building": "apartments", "building:levels": "9"}),  # 6300 m² of floor
    (box(100, 20, 7, 10), {"building": "yes"}),  # 70 m²
    (box(120, 20, 4, 5), {"building": "yes"}),  # a shed
    (box(140, 20, 20, 20), {"building": "yes", "amenity": "school"}),
    (box(200, 100, 100, 100), {"landuse": "industrial"}),
    (box(220, 120, 10, 10), {"building": "yes"}),  # a workshop
    (box(0, 100, 40, 40), {}),
    (box(10, 110, 20, 20), {}),
]
# Round a yard, of the last two ways: 1200 m² on 7 storeys is 8400 m².
COURT = {"type": "multipolygon", "building": "residential", "height": "21"}
_MEMBERS = (len(WAYS) - 1, "outer"), (len(WAYS), "inner")


def _nodes():
    to_degrees = pyproj.Transformer.from_crs(CRS, "EPSG:4326", always_xy=True)
    places = dict.fromkeys(point for points, _ in WAYS for point in points)
    return {p: (n, *to_degrees.transform(X + p[0], Y + p[1])) for n, p in enumerate(places, 1)}


def write_xml(path, style="export"):
    """Overpass puts the nodes last, or inside the ways; JOSM numbers new things below zero."""
    nodes, sign = _nodes(), -1 if style == "josm" else 1

    def tags(pairs):
        return "".join(f'<tag k="{key}" v={quoteattr(value)}/>' for key, value in pairs.items())

    def nd(number, lon, lat):
        place = f' lon="{lon}" lat="{lat}"' if style == "inline" else ""
        return f'<nd ref="{sign * number}"{place}/>'

    points = [f'<node id="{sign * n}" lon="{lon}" lat="{lat}"/>' for n, lon, lat in nodes.values()]
    ways = [
        f'<way id="{sign * n}">{"".join(nd(*nodes[p]) for p in line)}{tags(pairs)}</way>'
        for n, (line, pairs) in enumerate(WAYS, 1)
    ]
    if style == "josm":
        ways.append(ways[0].replace('id="-1"', 'id="99" action="delete"'))
    members = "".join(f'<member type="way" ref="{sign * n}" role="{r}"/>' for n, r in _MEMBERS)
    ways.append(f'<relation id="1">{members}{tags(COURT)}</relation>')
    parts = {"overpass": ways + points, "inline": ways}.get(style, points + ways)
    path.write_text(f'<?xml version="1.0"?>\n<osm version="0.6">{"".join(parts)}</osm>', "utf-8")
    return path


def _varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _varint(number >> 7)


def _zigzag(number):
    return number << 1 ^ number >> 63


def _message(*fields):
    return b"".join(
        _varint(key << 3) + _varint(value)
        if isinstance(value, int)
        else _varint(key << 3 | 2) + _varint(len(value)) + value
        for key, value in fields
    )


def _deltas(numbers):
    return b"".join(_varint(_zigzag(b - a)) for a, b in zip([0, *numbers], numbers, strict=False))


def write_pbf(path):
    nodes, words = _nodes(), [""]

    def indices(texts):
        words.extend(text for text in texts if text not in words)
        return b"".join(_varint(words.index(text)) for text in texts)

    def tagged(number, pairs, *rest):
        keys = [(2, indices(pairs)), (3, indices(pairs.values()))] if pairs else []
        return _message((1, number), *keys, *rest)

    def blob(kind, content):
        body = _message((1, content))
        header = _message((1, kind), (3, len(body)))
        return struct.pack(">I", len(header)) + header + body

    numbers, *degrees = zip(*reversed(nodes.values()), strict=True)  # not every program sorts them
    lons, lats = (_deltas([round(one * 1e7) for one in axis]) for axis in degrees)
    dense = _message((1, _deltas(numbers)), (8, lats), (9, lons))
    ways = [
        (3, tagged(n, pairs, (8, _deltas([nodes[p][0] for p in line]))))
        for n, (line, pairs) in enumerate(WAYS, 1)
    ]
    members, roles = zip(*_MEMBERS, strict=True)
    court = tagged(1, COURT, (8, indices(roles)), (9, _deltas(members)), (10, b"\x01\x01"))
    groups = _message((2, dense)), _message(*ways), _message((4, court))
    strings = _message(*((1, word.encode()) for word in words))
    data = _message((1, strings), *((2, group) for group in groups))
    header = _message((4, b"OsmSchema-V0.6"), (4, b"DenseNodes"))
    path.write_bytes(blob(b"OSMHeader", header) + blob(b"OSMData", data))
    return path
