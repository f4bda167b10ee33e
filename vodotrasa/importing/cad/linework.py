"""A linked drawing as the plan sheet takes it: lines and inscriptions, in the project's CRS."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from dxf_export.options import Inscription, Linework
from vodotrasa.importing.cad.entities import (
    AREA,
    LINE,
    TEXT,
    Drawing,
    Entity,
    on_layers,
    read_entities,
)
from vodotrasa.project.crs import UNITS_M, reprojected
from vodotrasa.project.settings import FileSettings, listed

_NEVER_PLOTTED = "defpoints"


def shown_entities(drawing: Drawing, layers: Sequence[str], path: Path) -> list[Entity]:
    """Those of the named layers; with none named, of the layers that CAD shows."""
    hidden = set() if layers else {*drawing.hidden_layers, _NEVER_PLOTTED}
    chosen = on_layers(drawing.entities, layers, path)
    return [
        one for one in chosen if one.kind in (LINE, AREA, TEXT) and one.layer.lower() not in hidden
    ]


def read_linework(path: Path, files: FileSettings, crs: str) -> Linework:
    layers = listed(files.drawing_layers)
    entities = shown_entities(read_entities(path, None, marks_are_points=False), layers, path)
    unit_m = UNITS_M[files.drawing_units]

    def placed(shapes: Sequence[Any]) -> list[Any]:
        if not len(shapes):
            return []
        in_metres = shapely.transform(shapes, lambda xy: xy * unit_m)
        return reprojected(in_metres, files.drawing_crs or crs, crs)

    outlines = [one.shape for one in entities if one.kind == LINE]
    outlines += [one.shape.boundary for one in entities if one.kind == AREA]
    lines = placed(shapely.get_parts(outlines) if outlines else [])
    texts = [one.lettering for one in entities if one.lettering and one.lettering.text]
    middles = placed([shapely.Point(text.middle) for text in texts])
    return Linework(
        tuple(line for line in lines if np.isfinite(line.length)),
        tuple(
            Inscription(text.text, (middle.x, middle.y), text.height * unit_m, text.angle_deg)
            for text, middle in zip(texts, middles, strict=True)
        ),
    )
