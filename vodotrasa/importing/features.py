"""The steps from a file's features to a project's layer, which are the same for every format."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hydraulics.arrays import Floats
from hydraulics.inputs.declared import Declaration, declarations
from hydraulics.inputs.features import LevelFeature
from hydraulics.problems import ERROR, Report, part_of
from vodotrasa.importing.headers import fields_of, is_about_kind
from vodotrasa.importing.request import MOST_NAMES_TOLD, Reader, Request
from vodotrasa.importing.whereabouts import FAR_M, gap_m, units_of, x_axis_of
from vodotrasa.importing.words import is_valid, understood
from vodotrasa.project.catalogues import readable_norms
from vodotrasa.project.crs import UNITS_M, in_crs, short_name
from vodotrasa.project.limits import check_size
from vodotrasa.project.schema import DIMENSIONS, LAYERS, Record, layer_fields, read_features
from vodotrasa.refusal import RefusalError, WrongCallError

_LEAST_RING_POINTS = 4  # a triangle, with its first point repeated
_LEVEL_WITHIN_M = 0.01
_READING_SHARE, _CHECKED_SHARE = 0.5, 0.9  # of the time
_BATCH = 2000  # features between two reports of progress


@dataclass(frozen=True)
class FileFeatures:
    """As the file has them: in its coordinates, and with values by its own column names."""

    records: list[Record]
    crs: str | None = None
    has_bare_axes: bool = False  # X and Y, of which either may point north
    has_doubtful_units: bool = False  # as a CAD drawing has, whatever it states
    stated_units: str | None = None
    remarks: Sequence[str] = ()  # what the reader has to tell


def into_layer(read: Callable[[Request], FileFeatures]) -> Reader:
    """The reader of a format whose features go into the layer that the role names."""

    def run(request: Request) -> list[str]:
        found = read(replace(request, progress=part_of(request.progress, 0, _READING_SHARE)))
        checking = part_of(request.progress, _READING_SHARE, _CHECKED_SHARE)
        return import_features(replace(request, progress=checking), found)

    return run


def import_features(request: Request, found: FileFeatures) -> list[str]:
    layer, source = request.role, request.source
    file_crs = request.hints.crs or found.crs
    if not file_crs:
        raise WrongCallError("no_crs", path=request.path, crs=short_name(source.crs))
    check_size({layer: found.records}, request.path)

    headers = list(dict.fromkeys(header for record in found.records for header in record.values))
    norms = readable_norms(source.path, source.settings)
    fields = {field.name: field for field in layer_fields(layer, norms)}
    columns = fields_of(headers, layer)
    columns |= _columns_of_kinds(found.records, headers, fields, columns)
    records = _fitting(request, found.records, columns)
    skipped = len(found.records) - len({record.fid for record in records})
    choices_told: list[str] = []
    if found.has_bare_axes:
        records, choices_told = _with_x_east(request, records, file_crs)
    elif found.has_doubtful_units:
        records, _, choices_told = in_metres(request, records, found.stated_units, file_crs)
    if issubclass(LAYERS[layer], LevelFeature):
        records = [_with_level(record) for record in records]
    records, words_told = _in_our_words(request, records, fields)
    records = validated(request, layer, in_project_crs(request, records, file_crs))
    append_checked(request, {layer: records})

    unused = [header for header in headers if header not in columns.values()]
    return [
        request.say("cli.imported", count=len(records), layer=layer),
        *found.remarks,
        *_left_out_told(request, skipped, unused),
        *choices_told,
        *words_told,
        *distance_told(request, records),
    ]


def append_checked(request: Request, tables: Mapping[str, Sequence[Record]]) -> None:
    """Refuses what would take the project past its limits, with what it holds already."""
    held = request.source.tables
    check_size({name: [*held.get(name, ()), *new] for name, new in tables.items()}, request.path)
    filled = {name: new for name, new in tables.items() if new}
    request.store.append_features(request.project, filled, request.source.crs)


def refuse_errors(request: Request, report: Report) -> None:
    if report.has_errors:
        errors = [problem for problem in report.problems if problem.severity == ERROR]
        raise RefusalError("bad_features", errors, path=request.path)


def _columns_of_kinds(
    records: Sequence[Record],
    headers: Sequence[str],
    fields: Mapping[str, Declaration],
    columns: Mapping[str, str],
) -> dict[str, str]:
    """A column called "type" may hold anything, so it goes to the field that takes all of it."""
    found: dict[str, str] = {}
    free = [fields[name] for name in ("use", "kind", "material") if name in fields]
    for header in (one for one in headers if is_about_kind(one) and one not in columns.values()):
        texts = {str(record.values.get(header) or "") for record in records}
        for field in (one for one in free if one.name not in {**columns, **found}):
            if all(is_valid(field, understood(field, text)) for text in texts):
                found[field.name] = header
                break
    return found


def _in_our_words(
    request: Request, records: Sequence[Record], fields: Mapping[str, Declaration]
) -> tuple[list[Record], list[str]]:
    """Also what to tell: which word was taken for what."""
    taken_for, reworded = {}, []
    for record in records:
        values = {name: understood(fields[name], raw) for name, raw in record.values.items()}
        for name, raw in record.values.items():
            if fields[name].choices and isinstance(raw, str) and values[name] != raw:
                taken_for[raw] = f"{raw} → {request.say(f'choice.{values[name]}')}"
        reworded.append(Record(record.fid, record.geometry, values))
    names = "; ".join(list(taken_for.values())[:MOST_NAMES_TOLD])
    return reworded, [request.say("import.words", names=names)] if names else []


def _fitting(request: Request, records: Sequence[Record], columns: dict[str, str]) -> list[Record]:
    """Those of the layer's shape, with their values by field."""
    wanted = LAYERS[request.role].SHAPE
    fitting = [
        Record(record.fid, shape, {name: record.values.get(key) for name, key in columns.items()})
        for record in records
        for shape in _shapes(record.geometry, wanted)
    ]
    if not fitting:
        raise RefusalError("nothing_to_import", path=request.path, shape=wanted, layer=request.role)
    return fitting


def _shapes(geometry: BaseGeometry | None, wanted: str) -> Iterator[BaseGeometry]:
    """The parts that the layer can hold. Each point is a feature of its own."""
    if geometry is None:
        return
    if wanted == "point" and isinstance(geometry, shapely.Point) and not geometry.is_empty:
        yield geometry  # at once, since a survey has very many
        return
    parts = list(shapely.get_parts(shapely.get_parts(geometry)))  # a collection may hold multiples
    if wanted == "polygon":
        parts = [_as_area(part) for part in parts]
    parts = [p for p in parts if not p.is_empty and shapely.get_dimensions(p) == DIMENSIONS[wanted]]
    if wanted == "point":
        yield from parts
    elif parts:
        yield shapely.MultiLineString(parts) if wanted == "line" else shapely.MultiPolygon(parts)


def _as_area(part: BaseGeometry) -> BaseGeometry:
    """CAD draws an area as a closed line."""
    is_closed_line = isinstance(part, shapely.LineString) and part.is_closed
    if is_closed_line and len(part.coords) >= _LEAST_RING_POINTS:
        return shapely.Polygon(part.coords)
    return part


def _with_x_east(
    request: Request, records: list[Record], crs: str
) -> tuple[list[Record], list[str]]:
    """Also what to tell of the choice: nothing if it was the user's, or plainly the usual one."""
    x_axis, told = request.hints.x_axis, []
    if not x_axis:
        x_axis, is_certain = x_axis_of(request.source, records, crs, request.path)
        if x_axis == "north" or not is_certain:
            told.append(request.say(f"cli.x_{x_axis}"))
    if x_axis == "north":
        records = _moved(records, lambda xyz: xyz[:, [1, 0, 2]])
    return records, told


def in_metres(
    request: Request, records: list[Record], stated: str | None, crs: str
) -> tuple[list[Record], str, list[str]]:
    """Also the units, and what to tell of them: nothing if the user's, or metres as stated."""
    units, told = request.hints.units, []
    if not units:
        units = units_of(request.source, records, stated, crs, request.path)
        if units != "m" or stated != "m":
            told.append(request.say(f"cli.units_{units}"))
    unit_m = UNITS_M[units]
    if units == "ft":  # on any metric drawing, levels are written in metres
        records = [_with_level_scaled(record, unit_m) for record in records]
    return _moved(records, lambda xyz: xyz * unit_m), units, told


def _with_level_scaled(record: Record, unit_m: float) -> Record:
    written = record.values.get("elevation_m")
    if not isinstance(written, float):
        return record
    return Record(record.fid, record.geometry, {**record.values, "elevation_m": written * unit_m})


def _moved(records: Sequence[Record], move: Callable[[Floats], Floats]) -> list[Record]:
    shapes = shapely.force_3d([record.geometry for record in records])
    shapes = shapely.transform(shapes, move, include_z=True)
    return [Record(r.fid, shape, r.values) for r, shape in zip(records, shapes, strict=True)]


def _with_level(record: Record) -> Record:
    """The level from its column, or else from Z where the shape lies level."""
    typed = record.values.get("elevation_m")
    is_empty = typed in (None, "") or (isinstance(typed, float) and math.isnan(typed))
    if not is_empty:
        return record
    z = shapely.get_coordinates(record.geometry, include_z=True)[:, 2]
    # CAD puts whatever has no height at zero.
    from_z = round(float(z[0]), 6) if np.ptp(z) < _LEVEL_WITHIN_M and z[0] != 0 else None
    return Record(record.fid, record.geometry, {**record.values, "elevation_m": from_z})


def in_project_crs(request: Request, records: Sequence[Record], file_crs: str) -> list[Record]:
    placed = in_crs(records, file_crs, request.source.crs)
    if not np.isfinite(shapely.get_coordinates([record.geometry for record in placed])).all():
        raise WrongCallError("outside_crs", path=request.path, crs=short_name(file_crs))
    return placed


def validated(request: Request, layer: str, records: Sequence[Record]) -> list[Record]:
    """With each value in its field's type. One bad value refuses the file."""
    report, features = Report(), list[Any]()
    norms = readable_norms(request.source.path, request.source.settings)
    for start in range(0, len(records), _BATCH):
        request.progress(start / len(records))
        features += read_features(layer, records[start : start + _BATCH], report, norms)
    refuse_errors(request, report)
    for feature in features:
        if isinstance(feature, LevelFeature) and feature.elevation_m is None:
            report.error("no_elevation", layer, feature)
    refuse_errors(request, report)
    names = [field.name for field in declarations(LAYERS[layer])]
    return [
        Record(feature.fid, feature.geometry, {name: getattr(feature, name) for name in names})
        for feature in features
    ]


def _left_out_told(request: Request, skipped: int, unused_columns: Sequence[str]) -> Iterator[str]:
    if skipped:
        yield request.say("cli.skipped", count=skipped, shape=LAYERS[request.role].SHAPE)
    if unused_columns:
        yield request.say("cli.unused_columns", names=", ".join(unused_columns[:MOST_NAMES_TOLD]))


def distance_told(request: Request, records: Sequence[Record]) -> Iterator[str]:
    """Features far from all that the project held are likely in another CRS than was said."""
    corners = shapely.total_bounds([record.geometry for record in records]).reshape(2, 2)
    distance_m = gap_m(request.source, corners)
    if distance_m is not None and distance_m > FAR_M:
        yield request.say("cli.far", distance=distance_m / 1000)
