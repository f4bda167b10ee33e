"""Settings of the QGIS project that a newcomer should not have to find."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDatumTransform,
    QgsProject,
    QgsSnappingConfig,
    QgsTolerance,
    QgsVectorLayer,
)

SNAP_PIXELS = 12

_BASE_MAP_CRSS = "EPSG:3857", "EPSG:4326"


def set_up_snapping(layers: Iterable[QgsVectorLayer]) -> None:
    """For QGIS's own editing tools; ours snap by themselves."""
    project = QgsProject.instance()
    snapping = project.snappingConfig()
    snapping.setEnabled(True)
    snapping.setMode(QgsSnappingConfig.SnappingMode.AdvancedConfiguration)
    for layer in layers:
        one = snapping.individualLayerSettings(layer)
        one.setEnabled(True)
        kinds = QgsSnappingConfig.SnappingTypes
        one.setTypeFlag(kinds.VertexFlag | kinds.SegmentFlag)
        one.setTolerance(SNAP_PIXELS)
        one.setUnits(QgsTolerance.UnitType.Pixels)
        snapping.setIndividualLayerSettings(layer, one)
    project.setSnappingConfig(snapping)


def choose_datum_shifts(crs: QgsCoordinateReferenceSystem) -> None:
    """UCS-2000 has two shifts to a web map's datum, and QGIS would ask which: take PROJ's first."""
    project = QgsProject.instance()
    context = project.transformContext()
    for other in map(QgsCoordinateReferenceSystem, _BASE_MAP_CRSS):
        usable = [one for one in QgsDatumTransform.operations(crs, other) if one.isAvailable]
        if len(usable) > 1 and not context.hasTransform(crs, other):
            context.addCoordinateOperation(crs, other, usable[0].proj)
    if context != project.transformContext():
        project.setTransformContext(context)
