"""Layers for the files that a project links: the genplan, a drawing and the DEM."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from qgis.core import (
    QgsBilinearRasterResampler,
    QgsColorRampShader,
    QgsMapLayer,
    QgsRasterLayer,
    QgsRasterShader,
    QgsRectangle,
    QgsSingleBandPseudoColorRenderer,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from qgis_plugin import store
from qgis_plugin.styling import dress
from styles.wording import Wording
from vodotrasa.project.crs import UNITS_M, counted_in
from vodotrasa.project.dems import DemLink, height_unit_m, linked_dems
from vodotrasa.project.rasters import open_placed
from vodotrasa.project.settings import FileSettings, listed
from vodotrasa.refusal import RefusalError

_GENPLAN_OPACITY = 0.65
_DEM_OPACITY = 0.6
_LOW_TO_HIGH = "#5fa55a", "#b5d68b", "#f7f0b0", "#e0b070", "#a8683c"
_OUTLIER_SHARE = 0.02  # at each end: voids and spikes would take up all the colours
_SAMPLED_CELLS = 250_000


@dataclass(frozen=True)
class Backdrop:
    path: Path
    crs: str  # in place of the file's own
    unit_m: float = 1.0  # of a DEM's heights
    cad_layers: Sequence[str] = ()


def linked_backdrops(
    folder: Path, stored: Mapping[str, str], files: FileSettings, crs: str
) -> dict[str, list[Backdrop]]:
    """By role, those whose files are there."""
    drawing_crs = ""
    with suppress(RefusalError):  # a mistyped CRS is told when the sheet is drawn
        drawing_crs = counted_in(files.drawing_crs or crs, UNITS_M[files.drawing_units])
    drawing_path, layers = (folder / files.drawing).resolve(), listed(files.drawing_layers)
    linked = {
        "drawing": [Backdrop(drawing_path, drawing_crs, cad_layers=layers)],
        "genplan": [Backdrop((folder / files.genplan).resolve(), files.genplan_crs)],
        "terrain": [
            _dem_backdrop((folder / dem.link).resolve(), dem) for dem in linked_dems(stored)
        ],
    }
    return {role: [one for one in some if one.path.is_file()] for role, some in linked.items()}


def backdrop_layers(role: str, backdrops: Sequence[Backdrop], say: Wording) -> list[QgsMapLayer]:
    """One for each backdrop."""
    if role == "drawing":
        return [_drawing_layer(one.path, say) for one in backdrops]
    layers = [_raster_layer(role, one.path) for one in backdrops]
    if role == "terrain":
        tiles = zip(layers, backdrops, strict=True)
        _colour_alike([(layer, one.unit_m) for layer, one in tiles if layer.isValid()], say)
    return layers


def show_cad_layers(layer: QgsVectorLayer, names: Sequence[str]) -> None:
    quoted = ", ".join("'" + name.replace("'", "''") + "'" for name in names)
    subset = f'"Layer" IN ({quoted})' if names else ""
    if subset != layer.subsetString():
        layer.setSubsetString(subset)


def _dem_backdrop(path: Path, dem: DemLink) -> Backdrop:
    try:
        unit_m = height_unit_m(open_placed(store.open_raster, path), dem)
    except RefusalError:
        unit_m = None
    return Backdrop(path, dem.crs, unit_m or 1.0)


def _raster_layer(role: str, path: Path) -> QgsRasterLayer:
    options = QgsRasterLayer.LayerOptions()
    options.skipCrsValidation = True
    layer = QgsRasterLayer(str(path), "", "gdal", options)
    if not layer.isValid():
        return layer
    if role == "terrain":
        layer.resampleFilter().setZoomedInResampler(QgsBilinearRasterResampler())
    else:  # or a scan's thin lines drop out when zoomed out
        layer.resampleFilter().setZoomedOutResampler(QgsBilinearRasterResampler())
        layer.resampleFilter().setMaxOversampling(4)
        layer.setOpacity(_GENPLAN_OPACITY)
    return layer


def _colour_alike(tiles: Sequence[tuple[QgsRasterLayer, float]], say: Wording) -> None:
    """By one scale, so that a height has one colour on all the tiles. Each comes with its unit."""
    shares = _OUTLIER_SHARE, 1 - _OUTLIER_SHARE
    ends_m = [
        end * unit_m
        for layer, unit_m in tiles
        for end in layer.dataProvider().cumulativeCut(1, *shares, QgsRectangle(), _SAMPLED_CELLS)
        if math.isfinite(end)
    ]
    for layer, unit_m in tiles if ends_m else ():
        _colour_by_height(layer, unit_m, math.floor(min(ends_m)), math.floor(max(ends_m)) + 1, say)


def _colour_by_height(
    layer: QgsRasterLayer, unit_m: float, low_m: float, high_m: float, say: Wording
) -> None:
    step_m = (high_m - low_m) / (len(_LOW_TO_HIGH) - 1)
    levels_m = [low_m + step_m * number for number in range(len(_LOW_TO_HIGH))]
    low, high = low_m / unit_m, high_m / unit_m
    ramp = QgsColorRampShader(low, high)
    ramp.setColorRampItemList(
        [
            QgsColorRampShader.ColorRampItem(
                level_m / unit_m, QColor(colour), say.number(level_m, 1)
            )
            for level_m, colour in zip(levels_m, _LOW_TO_HIGH, strict=True)
        ]
    )
    ramp.setSourceColorRamp(ramp.createColorRamp())
    shader = QgsRasterShader(low, high)
    shader.setRasterShaderFunction(ramp)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, shader)
    renderer.setClassificationMin(low)
    renderer.setClassificationMax(high)
    layer.setRenderer(renderer)
    layer.setOpacity(_DEM_OPACITY)


def _drawing_layer(path: Path, say: Wording) -> QgsVectorLayer:
    options = QgsVectorLayer.LayerOptions()
    options.skipCrsValidation = True
    layer = QgsVectorLayer(f"{path}|layername=entities|geometrytype=LineString", "", "ogr", options)
    if layer.isValid():
        dress(layer, "streets", say)
    return layer
