"""Unsaved edits as text, to bring them back after QGIS has been killed."""

from __future__ import annotations

from typing import Any, TypedDict

import shapely
from qgis.core import QgsFeatureRequest, QgsVectorLayer

from qgis_plugin.adapter import features_for, records_of
from vodotrasa.project.schema import Record


class Row(TypedDict):
    fid: int  # negative if it was added
    wkb: str | None
    values: dict[str, Any]


class Edits(TypedDict):
    """Of one layer."""

    rows: list[Row]  # added or changed
    deleted: list[int]


def edits_of(layer: QgsVectorLayer) -> Edits:
    buffer = layer.editBuffer()
    touched = {
        *buffer.addedFeatures(),
        *buffer.changedGeometries(),
        *buffer.changedAttributeValues(),
    }
    records = records_of(layer, QgsFeatureRequest().setFilterFids(list(touched)))
    # New features count down from -1, and come back in the order of tracing.
    rows = [_row(record) for record in sorted(records, key=lambda record: abs(record.fid))]
    return {"rows": rows, "deleted": sorted(buffer.deletedFeatureIds())}


def apply_edits(layer: QgsVectorLayer, edits: Edits) -> None:
    """Skips an added feature that is there already: QGIS may have died just after saving it."""
    saved = {record.fid: _row(record) for record in records_of(layer)}
    deleted = set(edits["deleted"]) & set(saved)
    present = {_content(row) for fid, row in saved.items() if fid not in deleted}
    layer.deleteFeatures(list(deleted))
    for row in edits["rows"]:
        shape = shapely.from_wkb(row["wkb"]) if row["wkb"] else None
        (feature,) = features_for(layer, [Record(0, shape, row["values"])])
        if row["fid"] in saved:
            layer.changeGeometry(row["fid"], feature.geometry())
            for index, name in enumerate(layer.fields().names()):
                if name.lower() in row["values"]:
                    layer.changeAttributeValue(row["fid"], index, row["values"][name.lower()])
        elif _content(row) not in present:
            layer.addFeature(feature)


def _row(record: Record) -> Row:
    return {
        "fid": record.fid,
        "wkb": None if record.geometry is None else record.geometry.wkb_hex,
        "values": {name: value for name, value in record.values.items() if name != "fid"},
    }


def _content(row: Row) -> tuple[object, ...]:
    return row["wkb"], *sorted(row["values"].items())
