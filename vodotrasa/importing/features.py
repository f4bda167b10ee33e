"""Adds features and rasters from other files to a project: all of a file, or none of it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hydraulics.arrays import Floats
from hydraulics.inputs.declared import declarations
from hydraulics.inputs.features import LevelFeature
from hydraulics.problems import ERROR, Report
from vodotrasa.importing.cells import legacy_encoding
from vodotrasa.importing.drawings import UNITS_M, read_drawing
from vodotrasa.importing.headers import fields_of
from vodotrasa.importing.tables import Listed, has_header, read_rows, read_text_table
from vodotrasa.importing.whereabouts import FAR_M, gap_m, units_of, x_axis_of
from vodotrasa.project.crs import in_crs, parse_crs, short_name
from vodotrasa.project.limits import check_size
from vodotrasa.project.rasters import link_to, open_placed
from vodotrasa.project.schema import DIMENSIONS, LAYERS, Record, read_features
from vodotrasa.project.store import Store, read_project
from vodotrasa.refusal import RefusalError, WrongCallError

RASTER_ROLES = ("terrain", "genplan")

_UNSTATED_CODE_PAGES = 0x00, 0x03, 0x57  # in a DBF header: none, or whatever Windows has


@dataclass(frozen=True)
class Hints:
    """What the user says of a file that does not say it itself."""

    crs: str | None = None
    layers: Sequence[str] = ()
    encoding: str | None = None
    x_axis: str | None = None
    units: str | None = None


@dataclass(frozen=True)
class Imported:
    added: int
    skipped: int  # of another shape than the layer holds
    distance_km: float | None  # from what the project held, where that is suspiciously far
    unused_columns: Sequence[str]
    readings: Sequence[str]  # how open questions were settled, as keys under `cli.`


def link_raster(store: Store, project: Path, path: Path, role: str, crs: str | None) -> None:
    project_crs = read_project(store, project).crs
    _require(path)
    if not (open_placed(store.open_raster, path).crs or crs):
        raise WrongCallError("no_crs", path=path, crs=short_name(project_crs))
    if crs:
        parse_crs(crs)
    store.store_settings(
        project, {f"files.{role}": link_to(path, project), f"files.{role}_crs": crs or ""}
    )


def import_features(store: Store, project: Path, path: Path, layer: str, hints: Hints) -> Imported:
    source, kind, readings = read_project(store, project), LAYERS[layer], []
    _require(path)
    own_crs, stated_units, listed = _read(store, path, layer, hints)
    if not (file_crs := hints.crs or own_crs):
        raise WrongCallError("no_crs", path=path, crs=short_name(source.crs))
    records = listed.records
    check_size({layer: records}, path)
    headers = list(records[0].values) if records else []
    columns = fields_of(headers, layer)
    fitting = [
        Record(record.fid, shape, {name: record.values[header] for name, header in columns.items()})
        for record in records
        for shape in _shapes(record.geometry, kind.SHAPE)
    ]
    if not fitting:
        raise RefusalError("nothing_to_import", path=path, shape=kind.SHAPE, layer=layer)
    if listed.has_bare_axes:
        x_axis, is_certain = (
            (hints.x_axis, True) if hints.x_axis else x_axis_of(source, fitting, file_crs, path)
        )
        if x_axis == "north":
            fitting = _moved(fitting, lambda xyz: xyz[:, [1, 0, 2]])
        readings += [f"x_{x_axis}"] * (not hints.x_axis and (x_axis == "north" or not is_certain))
    elif path.suffix.lower() == ".dxf":
        units = hints.units or units_of(source, fitting, stated_units, file_crs, path)
        fitting = _moved(fitting, lambda xyz: xyz * UNITS_M[units])
        readings += [f"units_{units}"] * (not hints.units and {units, stated_units} != {"m"})
    if issubclass(kind, LevelFeature):
        fitting = [_with_level(record) for record in fitting]
    placed = in_crs(fitting, file_crs, source.crs)
    if not np.isfinite(shapely.get_coordinates([record.geometry for record in placed])).all():
        raise WrongCallError("outside_crs", path=path, crs=short_name(file_crs))

    report = Report()
    features = read_features(layer, placed, report)
    for feature in features if not report.has_errors else ():
        if isinstance(feature, LevelFeature) and feature.elevation_m is None:
            report.error("no_elevation", layer, feature)
    if report.has_errors:
        errors = [problem for problem in report.problems if problem.severity == ERROR]
        raise RefusalError("bad_features", errors, path=path)
    names = [field.name for field in declarations(kind)]
    clean = [
        Record(f.fid, f.geometry, {name: getattr(f, name) for name in names}) for f in features
    ]
    store.append_features(project, {layer: clean}, source.crs)

    gap = gap_m(source, shapely.total_bounds([f.geometry for f in features]).reshape(2, 2)) or 0.0
    skipped = len(records) - len({record.fid for record in fitting})
    unused = [header for header in headers if header not in columns.values()]
    return Imported(len(clean), skipped, gap / 1000 if gap > FAR_M else None, unused, readings)


def _require(path: Path) -> None:
    if not path.is_file():
        raise WrongCallError("no_file", path=path)


def _moved(records: Sequence[Record], move: Callable[[Floats], Floats]) -> list[Record]:
    shapes = shapely.transform(
        shapely.force_3d([r.geometry for r in records]), move, include_z=True
    )
    return [Record(r.fid, shape, r.values) for r, shape in zip(records, shapes, strict=True)]


def _read(
    store: Store, path: Path, target: str, hints: Hints
) -> tuple[str | None, str | None, Listed]:
    """The CRS and the units that the file states, and its features."""
    suffix = path.suffix.lower()
    if suffix in (".csv", ".txt", ".tsv"):
        return None, None, read_text_table(path, target, hints.encoding)
    if suffix == ".dxf":
        units, records = read_drawing(
            path, LAYERS[target].SHAPE == "point", hints.layers, hints.encoding
        )
        return None, units, Listed(records, False)
    names = store.list_layers(path)
    if suffix == ".xlsx":
        sheets = {name: store.read_cells(path, name) for name in names}
        if not hints.layers:
            names = [name for name in names if has_header(sheets[name])] or names[:1]
    name = hints.layers[0] if hints.layers else names[0] if len(names) == 1 else target
    if name not in names or len(hints.layers) > 1:
        raise WrongCallError("which_layer", path=path, layers=", ".join(names))
    if suffix == ".xlsx":
        return None, None, read_rows(sheets[name], target, path)
    encoding = (hints.encoding or _shapefile_encoding(path)) if suffix == ".shp" else None
    crs, records = store.read_layer(path, name, encoding)
    return crs, None, Listed(records, False)


def _shapefile_encoding(path: Path) -> str | None:
    """None where the files state it."""
    beside = {
        other.suffix.lower(): other for other in path.parent.iterdir() if other.stem == path.stem
    }
    raw = beside[".dbf"].read_bytes() if ".dbf" in beside and ".cpg" not in beside else b""
    if len(raw) < 32 or raw[29] not in _UNSTATED_CODE_PAGES:
        return None
    start = int.from_bytes(raw[8:10], "little")
    names = (raw[place : place + 11].split(b"\0")[0] for place in range(32, start - 1, 32))
    encoding = legacy_encoding(b" ".join([*names, raw[start:]]))
    if encoding is None and not raw[29]:
        raise RefusalError("which_encoding", path=beside[".dbf"], line=1)
    return encoding and encoding.upper()


def _shapes(geometry: BaseGeometry | None, wanted: str) -> Iterator[BaseGeometry]:
    """The parts that the layer can hold. CAD draws an area as a closed line."""
    parts = [] if geometry is None else list(shapely.get_parts(shapely.get_parts(geometry)))
    if wanted == "polygon":
        parts = [
            shapely.Polygon(part.coords)
            if isinstance(part, shapely.LineString) and part.is_closed and len(part.coords) > 3
            else part
            for part in parts
        ]
    parts = [p for p in parts if not p.is_empty and shapely.get_dimensions(p) == DIMENSIONS[wanted]]
    if wanted == "point":
        yield from parts
    elif parts:
        yield shapely.MultiLineString(parts) if wanted == "line" else shapely.MultiPolygon(parts)


def _with_level(record: Record) -> Record:
    """The level from its column, or else from Z where the shape lies level."""
    typed = record.values.get("elevation_m")
    if typed not in (None, "") and not (isinstance(typed, float) and math.isnan(typed)):
        return record
    z = shapely.get_coordinates(record.geometry, include_z=True)[:, 2]
    # CAD puts whatever has no height at zero.
    from_z = round(float(z[0]), 6) if np.ptp(z) < 0.01 and z[0] != 0 else None
    return Record(record.fid, record.geometry, {**record.values, "elevation_m": from_z})
