"""Layers for the files that a project links: the genplan, a drawing and the DEM."""

from __future__ import annotations

import math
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

from qgis_plugin.styling import dress
from styles.wording import Wording

_GENPLAN_OPACITY = 0.65
_DEM_OPACITY = 0.6
_LOW_TO_HIGH = "#5fa55a", "#b5d68b", "#f7f0b0", "#e0b070", "#a8683c"
_OUTLIER_SHARE = 0.02  # at each end: voids and spikes would take up all the colours
_SAMPLED_CELLS = 250_000


def backdrop_layer(role: str, path: Path, say: Wording) -> QgsMapLayer:
    if role == "drawing":
        return _drawing_layer(path, say)
    options = QgsRasterLayer.LayerOptions()
    options.skipCrsValidation = True
    layer = QgsRasterLayer(str(path), "", "gdal", options)
    if not layer.isValid():
        return layer
    if role == "terrain":
        _colour_by_height(layer, say)
        layer.resampleFilter().setZoomedInResampler(QgsBilinearRasterResampler())
    else:  # or a scan's thin lines drop out when zoomed out
        layer.resampleFilter().setZoomedOutResampler(QgsBilinearRasterResampler())
        layer.resampleFilter().setMaxOversampling(4)
    layer.setOpacity(_DEM_OPACITY if role == "terrain" else _GENPLAN_OPACITY)
    return layer


def _colour_by_height(layer: QgsRasterLayer, say: Wording) -> None:
    provider = layer.dataProvider()
    low_m, high_m = provider.cumulativeCut(
        1, _OUTLIER_SHARE, 1 - _OUTLIER_SHARE, QgsRectangle(), _SAMPLED_CELLS
    )
    if not math.isfinite(high_m - low_m):  # nothing but voids
        return
    low_m, high_m = math.floor(low_m), math.floor(high_m) + 1
    step_m = (high_m - low_m) / (len(_LOW_TO_HIGH) - 1)
    levels_m = [low_m + step_m * number for number in range(len(_LOW_TO_HIGH))]
    ramp = QgsColorRampShader(levels_m[0], levels_m[-1])
    ramp.setColorRampItemList(
        [
            QgsColorRampShader.ColorRampItem(level_m, QColor(colour), say.number(level_m, 1))
            for level_m, colour in zip(levels_m, _LOW_TO_HIGH, strict=True)
        ]
    )
    ramp.setSourceColorRamp(ramp.createColorRamp())
    shader = QgsRasterShader(levels_m[0], levels_m[-1])
    shader.setRasterShaderFunction(ramp)
    renderer = QgsSingleBandPseudoColorRenderer(provider, 1, shader)
    renderer.setClassificationMin(levels_m[0])
    renderer.setClassificationMax(levels_m[-1])
    layer.setRenderer(renderer)


def _drawing_layer(path: Path, say: Wording) -> QgsVectorLayer:
    options = QgsVectorLayer.LayerOptions()
    options.skipCrsValidation = True
    layer = QgsVectorLayer(f"{path}|layername=entities|geometrytype=LineString", "", "ogr", options)
    if layer.isValid():
        dress(layer, "streets", say)
    return layer
