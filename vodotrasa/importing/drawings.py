"""Features from a DXF drawing. Curves become lines, and blocks are opened."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from vodotrasa.importing.cells import legacy_encoding
from vodotrasa.project.schema import Record
from vodotrasa.refusal import RefusalError, WrongCallError

UNITS_M = {"m": 1.0, "cm": 0.01, "mm": 0.001}

_STATED_UNITS = {4: "mm", 5: "cm", 6: "m"}
_CURVES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_SAG_SHARE = 1e-4  # of a curve's size
_MOST_ENTITIES = 1_000_000
_DEEPEST_BLOCK = 20


def read_drawing(
    path: Path, wants_points: bool, layers: Sequence[str], encoding: str | None
) -> tuple[str | None, list[Record]]:
    """The units that it states, and the features on these CAD layers, or on all."""
    import ezdxf  # slow to load

    try:
        doc = ezdxf.readfile(path, encoding=encoding)
        is_legacy = doc.dxfversion < "AC1021" and doc.encoding == "cp1252" and not encoding
        if is_legacy and (guess := legacy_encoding(path.read_bytes())):
            doc = ezdxf.readfile(path, encoding=guess)  # many programs state the wrong code page
        found = []
        for layer, entity in _opened(doc.modelspace(), "0", wants_points, 0):
            found.append((ezdxf.decode_dxf_unicode(layer), _shape(entity)))
            if len(found) > _MOST_ENTITIES:
                raise RefusalError("too_many_features", path=path, limit=_MOST_ENTITIES)
    except (OSError, ezdxf.DXFError, ValueError, LookupError, StopIteration):
        raise RefusalError("unreadable", path=path) from None
    present = {layer.lower(): layer for layer, shape in found if shape is not None}
    wanted = {
        name.strip().lower()
        for text in layers
        for name in ([text] if text.lower() in present else text.split(","))
    }
    if not wanted <= set(present):
        raise WrongCallError("which_layer", path=path, layers=", ".join(sorted(present.values())))
    return _STATED_UNITS.get(doc.units), [
        Record(number, shape, {})
        for number, (layer, shape) in enumerate(found, 1)
        if shape is not None and (not wanted or layer.lower() in wanted)
    ]


def _opened(
    entities: Iterable[Any], outer: str, wants_points: bool, depth: int
) -> Iterator[tuple[str, Any]]:
    """With their layers. In a block, layer 0 stands for the layer that it is inserted on."""
    for entity in entities:
        layer = outer if entity.dxf.get("layer", "0") == "0" else entity.dxf.layer
        if entity.dxftype() != "INSERT":
            yield layer, entity
        elif wants_points and not entity.block().query("POINT INSERT"):
            yield layer, entity  # a mark, which stands for its point
        elif depth < _DEEPEST_BLOCK:
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _opened(copy.virtual_entities(), layer, wants_points, depth + 1)


def _shape(entity: Any) -> shapely.Geometry | None:
    from ezdxf.path import make_path

    kind = entity.dxftype()
    if kind in ("POINT", "INSERT"):
        place = entity.dxf.location if kind == "POINT" else entity.ocs().to_wcs(entity.dxf.insert)
        return shapely.Point(place.xyz)
    if kind not in _CURVES or (
        kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline)
    ):
        return None
    curve = make_path(entity)
    if not len(curve):
        return None
    size = np.ptp([point.xyz for point in curve.control_vertices()], axis=0).max()
    points = np.array([point.xyz for point in curve.flattening(max(size * _SAG_SHARE, 1e-6))])
    if curve.is_closed:
        points[-1] = points[0]
    return shapely.LineString(points)
