"""Adds features and rasters from other files to a project: all of a file, or none of it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hydraulics.declared import declarations
from hydraulics.features import LevelFeature
from hydraulics.problems import ERROR, Report
from vodotrasa._crs import in_crs, parse_crs, short_name
from vodotrasa._rasters import link_to, open_placed
from vodotrasa._refusal import RefusalError, WrongCallError
from vodotrasa._schema import DIMENSIONS, LAYERS, Record, read_features
from vodotrasa._store import Store, read_project
from vodotrasa._tabular import read_csv, read_rows

RASTER_ROLES = ("terrain", "genplan")

_LEVEL_COLUMNS = ("elevation_m", "elevation", "elev", "height", "level", "z", "h")
_FAR_M = 50_000


@dataclass(frozen=True)
class Imported:
    added: int
    skipped: int  # of another shape than the layer holds
    distance_km: float | None  # from what the project held, where that is suspiciously far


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


def import_features(
    store: Store, project: Path, path: Path, layer: str, crs: str | None, source_layer: str | None
) -> Imported:
    source = read_project(store, project)
    _require(path)
    own_crs, records = _read(store, path, source_layer, layer)
    if not (file_crs := crs or own_crs):
        raise WrongCallError("no_crs", path=path, crs=short_name(source.crs))
    kind = LAYERS[layer]
    fitting = [
        Record(
            record.fid,
            shape,
            _with_level(record, shape) if issubclass(kind, LevelFeature) else record.values,
        )
        for record in records
        for shape in _shapes(record.geometry, kind.SHAPE)
    ]
    if not fitting:
        raise RefusalError("nothing_to_import", path=path, shape=kind.SHAPE, layer=layer)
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

    held = [
        record.geometry for table in source.tables.values() for record in table if record.geometry
    ]
    gap_m = _extent(held).distance(_extent([f.geometry for f in features])) if held else 0.0
    skipped = len(records) - len({record.fid for record in fitting})
    return Imported(len(clean), skipped, gap_m / 1000 if gap_m > _FAR_M else None)


def _require(path: Path) -> None:
    if not path.is_file():
        raise WrongCallError("no_file", path=path)


def _extent(shapes: Sequence[BaseGeometry]) -> BaseGeometry:
    return shapely.GeometryCollection(list(shapes)).envelope


def _read(
    store: Store, path: Path, chosen: str | None, target: str
) -> tuple[str | None, list[Record]]:
    suffix = path.suffix.lower()
    if suffix in (".csv", ".txt", ".tsv"):
        return None, read_csv(path)
    names = store.list_layers(path)
    if suffix == ".dxf":
        return None, _on_cad_layer(store.read_layer(path, names[0])[1], chosen, path)
    name = chosen or (names[0] if len(names) == 1 else target)
    if name not in names:
        raise WrongCallError("which_layer", path=path, layers=", ".join(names))
    if suffix == ".xlsx":
        return None, read_rows(store.read_cells(path, name), path)
    return store.read_layer(path, name)


def _on_cad_layer(records: list[Record], chosen: str | None, path: Path) -> list[Record]:
    names = sorted({str(record.values["layer"]) for record in records})
    if chosen and chosen not in names:
        raise WrongCallError("which_layer", path=path, layers=", ".join(names))
    # GDAL gives lettering as points, which would pass for spot heights at level 0.
    return [r for r in records if chosen in (None, r.values["layer"]) and not r.values.get("text")]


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


def _with_level(record: Record, shape: BaseGeometry) -> dict[str, object]:
    """The level from a column of a usual name, or else from Z where the shape lies level."""
    values = (record.values.get(name) for name in _LEVEL_COLUMNS)
    typed = [
        v for v in values if v not in (None, "") and not (isinstance(v, float) and math.isnan(v))
    ]
    z = shapely.get_coordinates(shape, include_z=True)[:, 2]
    # CAD puts whatever has no height at zero.
    from_z = float(z[0]) if np.ptp(z) < 0.01 and z[0] != 0 else None
    return {**record.values, "elevation_m": typed[0] if typed else from_z}
