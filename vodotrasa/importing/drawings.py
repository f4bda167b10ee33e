"""Features from a DXF drawing. Curves become lines, and blocks are opened."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from vodotrasa.importing.cells import legacy_encoding
from vodotrasa.importing.features import FileFeatures
from vodotrasa.importing.request import Request
from vodotrasa.project.schema import LAYERS, Record
from vodotrasa.refusal import RefusalError, WrongCallError

_STATED_UNITS = {4: "mm", 5: "cm", 6: "m"}  # by $INSUNITS
_FIRST_UNICODE_VERSION = "AC1021"  # R2007
_CURVES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_SAG_SHARE = 1e-4  # of a curve's size: how far the line that stands for it may stray
_LEAST_SAG = 1e-6
_MOST_ENTITIES = 1_000_000
_DEEPEST_BLOCK = 20


def read_drawing(request: Request) -> FileFeatures:
    """The features on the CAD layers that the user names, or on all."""
    import ezdxf  # slow to load

    path, wants_points = request.path, LAYERS[request.role].SHAPE == "point"
    try:
        doc = _load(path, request.hints.encoding)
        found = []
        for layer, entity in _opened(doc.modelspace(), "0", wants_points, depth=0):
            found.append((ezdxf.decode_dxf_unicode(layer), _shape(entity)))
            if len(found) > _MOST_ENTITIES:
                raise RefusalError("too_many_features", path=path, limit=_MOST_ENTITIES)
    except (OSError, ezdxf.DXFError, ValueError, LookupError, StopIteration):
        raise RefusalError("unreadable", path=path) from None
    present = [layer for layer, shape in found if shape is not None]
    wanted = _wanted_layers(request.hints.layers, present, path)
    records = [
        Record(number, shape, {})
        for number, (layer, shape) in enumerate(found, 1)
        if shape is not None and layer.lower() in wanted
    ]
    return FileFeatures(records, has_doubtful_units=True, stated_units=_STATED_UNITS.get(doc.units))


def _load(path: Path, encoding: str | None) -> Any:
    import ezdxf

    doc = ezdxf.readfile(path, encoding=encoding)
    is_legacy = doc.dxfversion < _FIRST_UNICODE_VERSION and doc.encoding == "cp1252"
    if is_legacy and not encoding and (guess := legacy_encoding(path.read_bytes())):
        return ezdxf.readfile(path, encoding=guess)  # many programs state the wrong code page
    return doc


def _wanted_layers(asked: Sequence[str], present: Sequence[str], path: Path) -> set[str]:
    """In lower case. Commas part the names, unless the whole text is one layer's name."""
    spellings = {layer.lower(): layer for layer in present}
    wanted = set()
    for text in asked:
        names = [text] if text.lower() in spellings else text.split(",")
        wanted |= {name.strip().lower() for name in names}
    if not wanted.issubset(spellings):
        raise WrongCallError("which_layer", path=path, layers=", ".join(sorted(spellings.values())))
    return wanted or set(spellings)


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
    is_mesh = kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline)
    if kind not in _CURVES or is_mesh:
        return None
    curve = make_path(entity)
    if not len(curve):
        return None
    size = np.ptp([point.xyz for point in curve.control_vertices()], axis=0).max()
    sag = max(size * _SAG_SHARE, _LEAST_SAG)
    points = np.array([point.xyz for point in curve.flattening(sag)])
    if curve.is_closed:
        points[-1] = points[0]
    return shapely.LineString(points)
