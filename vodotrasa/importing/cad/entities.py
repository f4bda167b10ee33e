"""A DXF drawing as plain shapes and texts. Curves become lines, and blocks are opened."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from hydraulics.problems import Progress, no_progress
from vodotrasa.importing.cells import legacy_encoding
from vodotrasa.refusal import RefusalError, WrongCallError

POINT, LINE, AREA, FACES, TEXT, OTHER = "point", "line", "area", "faces", "text", "other"

_MOST_ENTITIES = 1_000_000
_MOST_BYTES = 300_000_000
_STATED_UNITS = {2: "ft", 4: "mm", 5: "cm", 6: "m"}  # by $INSUNITS
_FIRST_UNICODE_VERSION = "AC1021"  # R2007
_CURVES = "LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"
_SAG_SHARE = 1e-4  # of a curve's size: how far the line that stands for it may stray
_LEAST_SAG = 1e-6
_DEEPEST_BLOCK = 20
_LOADING_SHARE = 0.5  # of the time
_LETTER_WIDTH, _LINE_PITCH = 0.75, 1.67  # in text heights, roughly, whatever the font
_LEAST_RING_POINTS = 4


@dataclass(frozen=True)
class Lettering:
    text: str
    height: float
    width: float
    angle_deg: float
    middle: tuple[float, float]


@dataclass(frozen=True)
class Entity:
    number: int
    layer: str
    dxf_type: str
    kind: str
    shape: Any = None  # a text's is the point that it is placed by; faces' is their corners
    lettering: Lettering | None = None
    attributes: Mapping[str, str] = field(default_factory=dict)  # of a block, by tag


@dataclass(frozen=True)
class Drawing:
    entities: list[Entity]
    stated_units: str | None
    hidden_layers: frozenset[str]  # off or frozen, in lower case


def read_entities(
    path: Path, encoding: str | None, marks_are_points: bool, progress: Progress = no_progress
) -> Drawing:
    """A mark is a block that stands for the place where it is inserted."""
    import ezdxf  # slow to load

    if path.stat().st_size > _MOST_BYTES:
        raise RefusalError("file_too_large", path=path, megabytes=_MOST_BYTES // 10**6)
    entities: list[Entity] = []
    try:
        doc = _load(path, encoding)
        space = doc.modelspace()
        for done, whole in enumerate(space):
            progress(_LOADING_SHARE + (1 - _LOADING_SHARE) * done / len(space))
            for layer, part in _opened([whole], "0", marks_are_points, depth=0):
                entities.append(_entity(len(entities) + 1, _decoded(layer), part))
                if len(entities) > _MOST_ENTITIES:
                    raise RefusalError("too_many_features", path=path, limit=_MOST_ENTITIES)
    except (OSError, ezdxf.DXFError, ValueError, LookupError, StopIteration):
        raise RefusalError("unreadable", path=path) from None
    hidden = (one.dxf.name for one in doc.layers if one.is_off() or one.is_frozen())
    hidden_names = frozenset(_decoded(name).lower() for name in hidden)
    return Drawing(entities, _STATED_UNITS.get(doc.units), hidden_names)


def on_layers(entities: Sequence[Entity], asked: Sequence[str], path: Path) -> list[Entity]:
    """All, if none is asked for. Commas part the names, unless the whole is one layer's name."""
    present = {entity.layer.lower() for entity in entities}
    wanted = set()
    for text in asked:
        names = [text] if text.lower() in present else text.split(",")
        wanted |= {name.strip().lower() for name in names}
    if not wanted.issubset(present):
        layers = ", ".join(sorted({entity.layer for entity in entities}))
        raise WrongCallError("which_layer", path=path, layers=layers)
    return [entity for entity in entities if not wanted or entity.layer.lower() in wanted]


def tally(names: Iterable[str], most: int = 20) -> str:
    """Such as `TEXT (12), ARC (3)`."""
    counts = Counter(names)
    told = ", ".join(f"{name} ({count})" for name, count in counts.most_common(most))
    return told if len(counts) <= most else f"{told}, …"


def _load(path: Path, encoding: str | None) -> Any:
    import ezdxf

    doc = ezdxf.readfile(path, encoding=encoding)
    is_legacy = doc.dxfversion < _FIRST_UNICODE_VERSION and doc.encoding == "cp1252"
    if is_legacy and not encoding:
        raw = path.read_bytes()
        if not raw.isascii() and (guess := legacy_encoding(raw)):
            return ezdxf.readfile(path, encoding=guess)  # many programs state the wrong code page
    return doc


def _decoded(text: str) -> str:
    import ezdxf

    return str(ezdxf.decode_dxf_unicode(text)).encode(errors="replace").decode()


def _opened(
    entities: Iterable[Any], outer: str, marks_are_points: bool, depth: int
) -> Iterator[tuple[str, Any]]:
    """With their layers. In a block, layer 0 stands for the layer that it is inserted on."""
    for entity in entities:
        own = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
        layer = outer if own == "0" else own
        if entity.dxftype() != "INSERT":
            yield layer, entity
            continue
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            block = copy.block()
            if not block or depth >= _DEEPEST_BLOCK or (marks_are_points and _is_mark(copy)):
                yield layer, copy
            else:
                shown = (one for one in copy.attribs if not one.is_invisible)
                parts = [*copy.virtual_entities(), *shown]
                yield from _opened(parts, layer, marks_are_points, depth + 1)


def _is_mark(insert: Any) -> bool:
    """Any other block holds a part of the drawing."""
    block = insert.block()
    places = len(block.query("POINT INSERT 3DFACE"))
    if insert.attribs:
        return places <= 1
    return not places and len(block.query("TEXT MTEXT")) <= 1


def _entity(number: int, layer: str, source: Any) -> Entity:
    dxf_type = source.dxftype()
    if dxf_type in ("TEXT", "ATTRIB", "MTEXT"):
        place, lettering = _paragraph(source) if dxf_type == "MTEXT" else _text_line(source)
        return Entity(number, layer, dxf_type, TEXT, place, lettering)
    if dxf_type == "INSERT":
        block = source.block()
        if block is None or block.block_record.is_xref:
            return Entity(number, layer, "XREF", OTHER)
        place = shapely.Point(source.ocs().to_wcs(source.dxf.insert).xyz)
        values = {_decoded(one.dxf.tag): _decoded(one.plain_text()) for one in source.attribs}
        return Entity(number, layer, dxf_type, POINT, place, attributes=values)
    kind, shape = _shape(source)
    is_drawn = shape is not None and not shape.is_empty
    return Entity(number, layer, dxf_type, kind if is_drawn else OTHER, shape)


def _shape(source: Any) -> tuple[str, Any]:
    from ezdxf.path import from_hatch, make_path

    dxf_type = source.dxftype()
    if dxf_type == "POINT":
        return POINT, shapely.Point(source.dxf.location.xyz)
    if corners := _face_corners(source):
        return FACES, shapely.MultiPoint([tuple(corner) for corner in corners])
    if dxf_type in ("HATCH", "MPOLYGON"):
        return AREA, _filled(_line(ring) for ring in from_hatch(source))
    if dxf_type in ("SOLID", "TRACE"):
        return AREA, _filled([_line(make_path(source))])
    if dxf_type == "LINE":
        return LINE, shapely.LineString([source.dxf.start.xyz, source.dxf.end.xyz])
    is_curve = dxf_type in _CURVES and (dxf_type != "POLYLINE" or len(source))
    return LINE, _line(make_path(source)) if is_curve else None


def _face_corners(source: Any) -> list[Any]:
    dxf_type = source.dxftype()
    if dxf_type == "3DFACE":
        return list(source.wcs_vertices())
    if dxf_type == "MESH":
        return list(source.vertices)
    if dxf_type == "POLYLINE" and (source.is_poly_face_mesh or source.is_polygon_mesh):
        return [one.dxf.location for one in source.vertices if not one.is_face_record]
    return []


def _line(curve: Any) -> shapely.LineString | None:
    if not len(curve):
        return None
    points = np.array([point.xyz for point in curve.control_vertices()])
    if curve.has_curves:
        sag = max(np.ptp(points, axis=0).max() * _SAG_SHARE, _LEAST_SAG)
        points = np.array([point.xyz for point in curve.flattening(sag)])
    if curve.is_closed and len(points) > 2:
        points[-1] = points[0]
    return shapely.LineString(points) if len(points) > 1 else None


def _filled(rings: Iterable[shapely.LineString | None]) -> Any:
    """A ring inside another is a hole in it."""
    area = shapely.Polygon()
    for ring in rings:
        if ring is not None and len(ring.coords) >= _LEAST_RING_POINTS - 1:
            inside = shapely.make_valid(shapely.Polygon(shapely.get_coordinates(ring)))
            area = area.symmetric_difference(inside.buffer(0))
    return area


def _text_line(source: Any) -> tuple[shapely.Point, Lettering]:
    align, start, end = source.get_placement()
    to_world, height = source.ocs().to_wcs, source.dxf.height
    text = _decoded(source.plain_text()).strip()
    size = _LETTER_WIDTH * height * len(text) * source.dxf.width, height
    is_stretched = align.name in ("ALIGNED", "FIT") and end is not None
    place = to_world(start.lerp(end) if is_stretched else start)
    across = {0: 0.0, 2: 1.0}.get(source.dxf.halign, 0.5)
    up = 0.5 if align.name == "MIDDLE" else {2: 0.5, 3: 1.0}.get(source.dxf.valign, 0.0)
    lettering = _lettering(text, height, size, source.dxf.rotation, place, (across, up))
    return shapely.Point(place.xyz), lettering


def _paragraph(source: Any) -> tuple[shapely.Point, Lettering]:
    text, height = _decoded(source.plain_text()).strip(), source.dxf.char_height
    lines = text.split("\n")
    width = _LETTER_WIDTH * height * max(map(len, lines))
    size = width, height * (1 + _LINE_PITCH * (len(lines) - 1))
    row, column = divmod(source.dxf.attachment_point - 1, 3)  # from the top left
    place, anchor = source.dxf.insert, (column / 2, 1 - row / 2)
    lettering = _lettering(text, height, size, source.get_rotation(), place, anchor)
    return shapely.Point(place.xyz), lettering


def _lettering(
    text: str,
    height: float,
    size: tuple[float, float],
    angle_deg: float,
    place: Any,
    anchor: tuple[float, float],
) -> Lettering:
    """`anchor` is where `place` lies in the text's box, in shares from its bottom left."""
    to_middle = complex((0.5 - anchor[0]) * size[0], (0.5 - anchor[1]) * size[1])
    middle = complex(place.x, place.y) + to_middle * np.exp(1j * np.radians(angle_deg))
    return Lettering(text, height, size[0], angle_deg, (float(middle.real), float(middle.imag)))
