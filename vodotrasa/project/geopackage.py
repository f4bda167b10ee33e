"""The command line's `Store`."""

from __future__ import annotations

import sqlite3
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
import pyogrio
import pyogrio.raw
import shapely

from vodotrasa.project.crs import parse_crs
from vodotrasa.project.raster_file import open_raster as open_raster
from vodotrasa.project.schema import (
    INFO_TABLE,
    SETTINGS_TABLE,
    Record,
    TableShape,
    check_format,
    input_shape,
)
from vodotrasa.project.store import (
    BARE_CELLS,
    LOCK_WAIT_S,
    copy_database,
    drafting_project,
    open_options,
)
from vodotrasa.refusal import RefusalError, WrongCallError
from vodotrasa.results.layers import RESULT_SHAPES

_ARRAY_TYPES = {str: object, int: np.int32, float: np.float64}
_COLUMN_TYPES = {str: "TEXT", int: "MEDIUMINT", float: "REAL"}
# A crash loses the draft anyway, so GDAL need not wait for the disk.
_THROWAWAY_DRAFT = {"OGR_SQLITE_SYNCHRONOUS": "OFF", "OGR_SQLITE_JOURNAL": "MEMORY"}


def create_project(path: Path, crs: str) -> None:
    with drafting_project(path, crs) as (draft, tables):
        for name, (shape, records) in tables.items():
            wkt = parse_crs(crs).to_wkt() if shape.geometry_type else None
            _write(draft, name, shape, records, wkt)


def read_stored_settings(path: Path) -> dict[str, str]:
    if not path.is_file():
        raise WrongCallError("no_file", path=path)
    try:
        with closing(sqlite3.connect(path, timeout=LOCK_WAIT_S)) as database:
            check_format(_pairs(database, INFO_TABLE), path)
            return _pairs(database, SETTINGS_TABLE)
    except sqlite3.DatabaseError as fault:
        code = "busy" if "locked" in str(fault) else "not_a_project"
        raise RefusalError(code, path=path) from None


def list_layers(path: Path) -> list[str]:
    with _reading(path):
        return [name for name, _ in pyogrio.list_layers(path)]


def count_features(path: Path, layer: str) -> int:
    with _reading(path):
        return int(pyogrio.read_info(path, layer=layer)["features"])


def read_cells(path: Path, sheet: str) -> list[list[str]]:
    with _gdal_options(BARE_CELLS), _reading(path):
        columns = pyogrio.raw.read(path, layer=sheet)[3]
    return [[cell or "" for cell in row] for row in zip(*columns, strict=True)]


def read_layer(
    path: Path, layer: str, encoding: str | None = None
) -> tuple[str | None, list[Record]]:
    with _reading(path):
        meta, fids, wkb, columns = pyogrio.raw.read(
            path, layer=layer, encoding=encoding, return_fids=True, **open_options(path)
        )
    shapes = [None] * len(fids) if wkb is None else shapely.from_wkb(wkb, on_invalid="ignore")
    fields = {
        name.strip().lower(): column.tolist()
        for name, column in zip(meta["fields"], columns, strict=True)
    }
    records = [
        Record(int(fid), shapes[row], {name: column[row] for name, column in fields.items()})
        for row, fid in enumerate(fids)
    ]
    return meta["crs"], records


def append_features(path: Path, tables: Mapping[str, Sequence[Record]], crs: str) -> None:
    with _editing(path) as draft:
        for layer, records in tables.items():
            _write(draft, layer, _completed_shape(draft, layer), records, crs, append=True)


def _completed_shape(path: Path, layer: str) -> TableShape:
    """Adds the fields that a layer from an earlier release lacks, and gives all in its own order.

    pyogrio appends by position, whatever the names, so a user's own columns must be listed too.
    """
    shape = input_shape(layer)
    if layer not in list_layers(path):
        return shape
    with _reading(path):
        present = list(pyogrio.read_info(path, layer=layer)["fields"])
    lacking = [name for name in shape.fields if name not in map(str.lower, present)]
    with closing(sqlite3.connect(path)) as database, database:
        for name in lacking:
            column_type = _COLUMN_TYPES[shape.fields[name]]
            database.execute(f'ALTER TABLE {layer} ADD COLUMN "{name}" {column_type}')
    names = [name.lower() for name in (*present, *lacking)]
    return TableShape(shape.geometry_type, {name: shape.fields.get(name, str) for name in names})


def replace_features(path: Path, layer: str, records: Sequence[Record], crs: str) -> None:
    with _editing(path) as draft:
        _write(draft, layer, input_shape(layer), records, crs)


def swap_features(
    path: Path, layer: str, fids: Sequence[int], records: Sequence[Record], crs: str
) -> None:
    """Only these rows give way. The new ones may fill columns that the user has added."""
    with _editing(path) as draft:
        _write(draft, layer, _completed_shape(draft, layer), records, crs, append=True)
        with closing(sqlite3.connect(draft)) as database, database:
            database.executemany(f'DELETE FROM "{layer}" WHERE rowid = ?', [(fid,) for fid in fids])


def store_results(path: Path, tables: Mapping[str, Sequence[Record]], crs: str) -> None:
    with _editing(path) as draft:
        for layer, records in tables.items():
            _write(draft, layer, RESULT_SHAPES[layer], records, crs)


def store_settings(path: Path, changes: Mapping[str, str]) -> None:
    with _writing(path) as database, database:
        for key, value in changes.items():
            database.execute(f"DELETE FROM {SETTINGS_TABLE} WHERE key = ?", (key,))
            if value:
                database.execute(
                    f"INSERT INTO {SETTINGS_TABLE} (key, value) VALUES (?, ?)", (key, value)
                )


def _pairs(database: sqlite3.Connection, table: str) -> dict[str, str]:
    rows = database.execute(f"SELECT key, value FROM {table} WHERE key IS NOT NULL")
    return {str(key).strip(): "" if value is None else str(value) for key, value in rows}


@contextmanager
def _gdal_options(options: Mapping[str, str]) -> Iterator[None]:
    pyogrio.set_gdal_config_options(options)
    try:
        yield
    finally:
        pyogrio.set_gdal_config_options(dict.fromkeys(options))


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's remarks on M values and the like
            yield
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, UnicodeDecodeError):
        raise RefusalError("unreadable", path=path) from None


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as fault:
        raise RefusalError("not_written", path=path, reason=str(fault)) from None


@contextmanager
def _writing(path: Path) -> Iterator[sqlite3.Connection]:
    with _refusing(path), closing(sqlite3.connect(path, timeout=LOCK_WAIT_S)) as database:
        yield database
        # While QGIS holds the project open, what was written would stay in its -wal file.
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")


@contextmanager
def _editing(path: Path) -> Iterator[Path]:
    """A copy to change, which then goes back into the project in one SQLite transaction.

    Renaming the copy over the project would corrupt it while QGIS holds it open.
    """
    with _writing(path) as project, tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / "project.gpkg"
        version = project.execute("PRAGMA data_version").fetchone()
        with closing(sqlite3.connect(draft)) as copy:
            copy_database(project, copy, path)
        with _gdal_options(_THROWAWAY_DRAFT):
            yield draft
        if project.execute("PRAGMA data_version").fetchone() != version:
            raise RefusalError("busy", path=path)
        with closing(sqlite3.connect(draft)) as copy:
            copy_database(copy, project, path)


def _write(
    path: Path,
    layer: str,
    shape: TableShape,
    records: Sequence[Record],
    crs: str | None,
    append: bool = False,
) -> None:
    columns, masks = [], []
    for name, kind in shape.fields.items():
        values = [record.values.get(name) for record in records]
        # None is null by itself in text, and as NaN in a float; only an integer needs a mask.
        masks.append(np.array([value is None for value in values], bool) if kind is int else None)
        filled = [value or 0 for value in values] if kind is int else values
        columns.append(np.array(filled, dtype=_ARRAY_TYPES[kind]))
    geometries = np.array([record.geometry for record in records], dtype=object)
    pyogrio.raw.write(
        path,
        shapely.to_wkb(geometries) if shape.geometry_type else None,
        columns,
        list(shape.fields),
        field_mask=masks,
        layer=layer,
        driver="GPKG",
        geometry_type=shape.geometry_type,
        crs=crs,
        promote_to_multi=(shape.geometry_type or "").startswith("Multi"),
        append=append,
        dataset_options={"VERSION": "1.2"},  # later ones make older QGIS complain
    )
