"""The plugin's `Store`, on the GDAL that QGIS brings. Safe to use from any thread."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from osgeo import gdal, ogr, osr

from hydraulics.arrays import Floats
from vodotrasa.project.rasters import Raster, is_in_colour
from vodotrasa.project.schema import (
    INFO_TABLE,
    KEY_VALUE_SHAPE,
    LAYERS,
    SETTINGS_TABLE,
    Record,
    TableShape,
    check_format,
    input_shape,
)
from vodotrasa.project.store import BARE_CELLS, Tables, drafting_project, open_options
from vodotrasa.refusal import RefusalError, WrongCallError
from vodotrasa.results.layers import RESULT_SHAPES

_FIELD_TYPES = {str: ogr.OFTString, int: ogr.OFTInteger, float: ogr.OFTReal}
_UNSAVED_KEY = "unsaved_edits"
_READERS_WAIT_MS = 50


def create_project(path: Path, crs: str) -> None:
    with drafting_project(path, crs) as (draft, tables), _failing_as("not_written", path):
        dataset = _sure(
            gdal.GetDriverByName("GPKG").Create(str(draft), 0, 0, 0, options=["VERSION=1.2"])
        )
        for name, (shape, records) in tables.items():
            _add(_layer(dataset, name, shape, crs), shape, records)
        del dataset  # closes the file


def list_layers(path: Path) -> list[str]:
    with _reading(path) as dataset:
        return [dataset.GetLayer(index).GetName() for index in range(dataset.GetLayerCount())]


def count_features(path: Path, layer: str) -> int:
    with _reading(path) as dataset:
        return int(_sure(dataset.GetLayerByName(layer)).GetFeatureCount(force=0))


def read_layer(
    path: Path, layer: str, encoding: str | None = None
) -> tuple[str | None, list[Record]]:
    options = open_options(path) | ({"ENCODING": encoding} if encoding else {})
    with _reading(path, [f"{name}={value}" for name, value in options.items()]) as dataset:
        table = _sure(dataset.GetLayerByName(layer))
        is_osm = dataset.GetDriver().ShortName == "OSM"
        if is_osm:  # or it gives up once the other layers fill
            dataset.ExecuteSQL(f"SET interest_layers = {layer}")
        reference = table.GetSpatialRef()
        gdal.ErrorReset()
        records = [
            Record(
                row.GetFID(),
                _shape(row.GetGeometryRef()),
                {k.strip().lower(): v for k, v in row.items().items()},
            )
            for row in table
        ]
        if is_osm and gdal.GetLastErrorType() >= gdal.CE_Failure:  # a file cut short just ends
            raise RuntimeError(gdal.GetLastErrorMsg())
        return reference and reference.ExportToWkt(["FORMAT=WKT2_2019"]), records


def read_cells(path: Path, sheet: str) -> list[list[str]]:
    try:
        for name, value in BARE_CELLS.items():
            gdal.SetThreadLocalConfigOption(name, value)
        return [
            [str(cell or "") for cell in row.values.values()] for row in read_layer(path, sheet)[1]
        ]
    finally:
        for name in BARE_CELLS:
            gdal.SetThreadLocalConfigOption(name, None)


def open_raster(path: Path) -> Raster:
    def opened() -> Any:
        try:
            return _sure(gdal.OpenEx(str(path), gdal.OF_RASTER))
        except RuntimeError as fault:
            raise OSError(str(fault)) from None

    def read(column: int, row: int, width: int, height: int) -> Floats:
        dataset = opened()
        band, window = dataset.GetRasterBand(1), (column, row, width, height)
        try:
            stored = np.frombuffer(_sure(band.ReadRaster(*window, buf_type=gdal.GDT_Float64)))
            is_known = np.frombuffer(_sure(band.GetMaskBand().ReadRaster(*window)), np.uint8) > 0
        except RuntimeError as fault:
            raise OSError(str(fault)) from None
        heights = stored * (band.GetScale() or 1) + (band.GetOffset() or 0)
        return np.where(is_known, heights, np.nan).reshape(height, width)

    dataset = opened()
    if not dataset.RasterCount:  # a container of other rasters
        raise OSError(path)
    c, a, b, f, d, e = dataset.GetGeoTransform()
    bands = [dataset.GetRasterBand(number + 1) for number in range(dataset.RasterCount)]
    colours = {gdal.GetColorInterpretationName(b.GetColorInterpretation()).lower() for b in bands}
    is_8_bit = bands[0].DataType == gdal.GDT_Byte
    return Raster(
        (dataset.RasterXSize, dataset.RasterYSize),
        (a, b, c, d, e, f),
        dataset.GetProjection(),
        read,
        unit=bands[0].GetUnitType() or bands[0].GetMetadataItem("units") or "",
        is_8_bit=is_8_bit,
        is_in_colour=is_in_colour(colours, len(bands), is_8_bit),
    )


def read_stored_settings(path: Path) -> dict[str, str]:
    if not path.is_file():
        raise WrongCallError("no_file", path=path)
    try:
        info, settings = _read_pairs(path, INFO_TABLE), _read_pairs(path, SETTINGS_TABLE)
    except (RefusalError, KeyError):
        raise RefusalError("not_a_project", path=path) from None
    check_format(info, path)
    return settings


def store_settings(path: Path, changes: Mapping[str, str]) -> None:
    _store_pairs(path, SETTINGS_TABLE, changes)


def read_unsaved_edits(path: Path) -> str:
    return _read_pairs(path, INFO_TABLE).get(_UNSAVED_KEY, "")


def store_unsaved_edits(path: Path, text: str) -> None:
    _store_pairs(path, INFO_TABLE, {_UNSAVED_KEY: text})


def gather_into_one_file(path: Path) -> bool:
    """Moves what SQLite holds in the -wal file into the .gpkg. False if a reader is in the way."""
    with suppress(RefusalError), _failing_as("not_written", path):  # read-only: nothing to move
        return _checkpoint(_sure(gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_UPDATE)))
    return True


def _checkpoint(dataset: Any) -> bool:
    def ask(pragma: str) -> list[Any]:
        answer = _sure(dataset.ExecuteSQL(f"PRAGMA {pragma}"))
        try:
            return list(answer.GetNextFeature().items().values())
        finally:
            dataset.ReleaseResultSet(answer)

    ask(f"busy_timeout = {_READERS_WAIT_MS}")
    is_busy, logged, moved = map(int, ask("wal_checkpoint(TRUNCATE)"))
    return not is_busy or 0 <= logged == moved


def _read_pairs(path: Path, name: str) -> dict[str, str]:
    return {
        str(row.values["key"]).strip(): str(row.values["value"] or "")
        for row in read_layer(path, name)[1]
        if row.values["key"] is not None
    }


def _store_pairs(path: Path, name: str, changes: Mapping[str, str]) -> None:
    with _editing(path) as dataset:
        table = dataset.GetLayerByName(name)
        for fid in [row.GetFID() for row in table if row["key"] in changes]:
            table.DeleteFeature(fid)
        rows = [
            Record(0, None, {"key": key, "value": text}) for key, text in changes.items() if text
        ]
        _add(table, KEY_VALUE_SHAPE, rows)


def append_features(path: Path, tables: Tables, crs: str) -> None:
    with _editing(path) as dataset:
        for name, records in tables.items():
            _add(_layer(dataset, name, input_shape(name), crs), input_shape(name), records)


def complete_tables(path: Path, crs: str) -> None:
    """Adds the layers and fields that a project from an earlier release lacks."""

    def is_whole(table: Any, shape: TableShape) -> bool:
        return table is not None and set(shape.fields) <= {field.name for field in table.schema}

    with _reading(path) as dataset:
        lacking = [n for n in LAYERS if not is_whole(dataset.GetLayerByName(n), input_shape(n))]
    del dataset
    if lacking:
        append_features(path, dict.fromkeys(lacking, ()), crs)


def store_results(path: Path, tables: Tables, crs: str) -> None:
    with _editing(path) as dataset:
        for name, records in tables.items():
            table = _layer(dataset, name, RESULT_SHAPES[name], crs)
            dataset.ExecuteSQL(f'DELETE FROM "{name}"')
            _add(table, RESULT_SHAPES[name], records)


def _sure(handle: Any) -> Any:
    """Whether GDAL raises or returns None is a switch that belongs to QGIS."""
    if handle is None:
        raise RuntimeError(gdal.GetLastErrorMsg())
    return handle


def _done(status: int) -> None:
    if status != ogr.OGRERR_NONE:
        raise RuntimeError(gdal.GetLastErrorMsg())


@contextmanager
def _failing_as(code: str, path: Path) -> Iterator[None]:
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        yield
    except RuntimeError as fault:
        raise RefusalError(code, path=path, reason=str(fault)) from None
    finally:
        gdal.PopErrorHandler()


@contextmanager
def _reading(path: Path, options: Sequence[str] = ()) -> Iterator[Any]:
    with _failing_as("unreadable", path):
        yield _sure(gdal.OpenEx(str(path), gdal.OF_VECTOR, open_options=list(options)))


@contextmanager
def _editing(path: Path) -> Iterator[Any]:
    with _failing_as("not_written", path):
        dataset = _sure(gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_UPDATE))
        _done(dataset.StartTransaction())
        try:
            yield dataset
        except BaseException:
            dataset.RollbackTransaction()
            raise
        _done(dataset.CommitTransaction())
        with suppress(RuntimeError):  # it is written; the next write gathers it
            _checkpoint(dataset)


def _layer(dataset: Any, name: str, shape: TableShape, crs: str) -> Any:
    """The table, with whatever it lacks of its shape added."""
    table = dataset.GetLayerByName(name)
    if table is None:
        reference = osr.SpatialReference()
        reference.SetFromUserInput(crs)
        reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        geometry_type = getattr(ogr, f"wkb{shape.geometry_type}")
        table = _sure(dataset.CreateLayer(name, shape.geometry_type and reference, geometry_type))
    for field, kind in shape.fields.items():
        if table.GetLayerDefn().GetFieldIndex(field) < 0:
            _done(table.CreateField(ogr.FieldDefn(field, _FIELD_TYPES[kind])))
    return table


def _add(table: Any, shape: TableShape, records: Sequence[Record]) -> None:
    for record in records:
        row = ogr.Feature(table.GetLayerDefn())
        for field, kind in shape.fields.items():
            if (value := record.values.get(field)) is not None:
                row.SetField(field, kind(value))
        if record.geometry is not None:
            geometry = ogr.CreateGeometryFromWkb(record.geometry.wkb)
            row.SetGeometry(ogr.ForceTo(geometry, table.GetGeomType()))
        _done(table.CreateFeature(row))


def _shape(geometry: Any) -> shapely.Geometry | None:
    if geometry is None:
        return None
    straight = geometry.GetLinearGeometry()
    straight.SetMeasured(False)
    return shapely.from_wkb(bytes(straight.ExportToIsoWkb()), on_invalid="ignore")
