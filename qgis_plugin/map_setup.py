"""Settings of the QGIS project that a newcomer should not have to find."""

from __future__ import annotations

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDatumTransform,
    QgsProject,
)

_BASE_MAP_CRSS = "EPSG:3857", "EPSG:4326"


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
