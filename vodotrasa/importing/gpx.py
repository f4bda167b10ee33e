"""Features from a GPS receiver's GPX file."""

from __future__ import annotations

from hydraulics.inputs.features import SpotHeight
from vodotrasa.importing.features import FileFeatures
from vodotrasa.importing.gis import chosen_layer
from vodotrasa.importing.request import Request
from vodotrasa.project.crs import LON_LAT
from vodotrasa.project.schema import LAYERS, Record, parse_number
from vodotrasa.refusal import RefusalError

_POINT_LAYERS = "waypoints", "track_points", "route_points"
_LINE_LAYERS = "tracks", "routes"


def read_gpx(request: Request) -> FileFeatures:
    """Of the format's many fields, only the name and the height mean anything here."""
    store, path, say = request.store, request.path, request.say
    rows = [row for name in _layers(request) for row in store.read_layer(path, name)[1]]
    records = [
        Record(number, row.geometry, {"name": row.values.get("name")})
        for number, row in enumerate(rows, 1)
    ]
    if request.role != SpotHeight.LAYER or not rows:
        return FileFeatures(records, crs=LON_LAT)
    heights_m = [parse_number(str(row.values.get("ele"))) for row in rows]
    with_height = [
        Record(record.fid, record.geometry, {**record.values, "elevation_m": height_m})
        for record, height_m in zip(records, heights_m, strict=True)
        if height_m is not None
    ]
    if not with_height:
        raise RefusalError("gpx_without_heights", path=path)
    remarks = [say("import.gps_heights")]
    if len(with_height) < len(rows):
        remarks.append(say("import.without_level", count=len(rows) - len(with_height)))
    return FileFeatures(with_height, crs=LON_LAT, remarks=remarks)


def _layers(request: Request) -> tuple[str, ...]:
    if request.hints.layers:
        return (chosen_layer(request, request.store.list_layers(request.path)),)
    if request.role == SpotHeight.LAYER:
        return _POINT_LAYERS
    return _POINT_LAYERS[:1] if LAYERS[request.role].SHAPE == "point" else _LINE_LAYERS
