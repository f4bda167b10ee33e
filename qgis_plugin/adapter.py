"""Between QGIS's features and the plain records that the pipeline takes."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import shapely
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsVectorLayer,
    QgsWkbTypes,
)

from vodotrasa._schema import Record


def crs_text(crs: QgsCoordinateReferenceSystem) -> str:
    return str(crs.authid() if crs.authid().startswith("EPSG") else crs.toWkt())


def records_of(layer: QgsVectorLayer) -> list[Record]:
    """As the layer stands, unsaved edits included."""
    names = [name.lower() for name in layer.fields().names()]
    return [
        Record(
            row.id(),
            shape_of(row.geometry()),
            dict(zip(names, map(_plain, row.attributes()), strict=True)),
        )
        for row in layer.getFeatures()
    ]


def _plain(value: object) -> object:
    """QGIS's NULL is no None."""
    return value if isinstance(value, str | int | float) else None


def shape_of(geometry: QgsGeometry) -> shapely.Geometry | None:
    if geometry.isNull():
        return None
    flat = geometry.constGet().segmentize()
    flat.dropZValue()
    flat.dropMValue()
    return shapely.from_wkb(bytes(flat.asWkb()), on_invalid="ignore")


def geometry_for(layer: QgsVectorLayer, shape: shapely.Geometry) -> QgsGeometry:
    geometry = QgsGeometry()
    geometry.fromWkb(shape.wkb)
    if QgsWkbTypes.isMultiType(layer.wkbType()):
        geometry.convertToMultiType()
    return geometry


def feature_for(
    layer: QgsVectorLayer, shape: shapely.Geometry | None, values: Mapping[str, object]
) -> QgsFeature:
    feature = QgsFeature(layer.fields())
    for name in set(values) & set(layer.fields().names()):
        value = values[name]
        feature[name] = value.item() if isinstance(value, np.generic) else value
    if shape is not None:
        feature.setGeometry(geometry_for(layer, shape))
    return feature
