"""Between QGIS's features and the plain records that the pipeline takes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsVectorLayer,
    QgsWkbTypes,
)

from vodotrasa.project.schema import Record


def crs_text(crs: QgsCoordinateReferenceSystem) -> str:
    return str(crs.authid() if crs.authid().startswith("EPSG") else crs.toWkt())


def has_edits(layer: QgsVectorLayer) -> bool:
    """The layer's own `isModified` makes an open form store what is half typed, past Cancel."""
    return bool(layer.isEditable() and layer.editBuffer().isModified())


def records_of(layer: QgsVectorLayer, request: QgsFeatureRequest | None = None) -> list[Record]:
    """As the layer stands, unsaved edits included."""
    names = [name.lower() for name in layer.fields().names()]
    return [
        Record(
            row.id(),
            shape_of(row.geometry()),
            dict(zip(names, map(_plain, row.attributes()), strict=True)),
        )
        for row in layer.getFeatures(request or QgsFeatureRequest())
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


def features_for(layer: QgsVectorLayer, records: Sequence[Record]) -> list[QgsFeature]:
    fields, is_multiple = layer.fields(), QgsWkbTypes.isMultiType(layer.wkbType())
    names, features = fields.names(), []
    for record, wkb in zip(records, shapely.to_wkb([r.geometry for r in records]), strict=True):
        feature = QgsFeature(fields)
        values = map(record.values.get, names)
        feature.setAttributes([v.item() if isinstance(v, np.generic) else v for v in values])
        if wkb is not None:
            geometry = QgsGeometry()
            geometry.fromWkb(wkb)
            if is_multiple:
                geometry.convertToMultiType()
            feature.setGeometry(geometry)
        features.append(feature)
    return features
