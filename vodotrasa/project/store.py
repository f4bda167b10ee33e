"""Reading and writing files, which each door does with the GDAL bindings that it has."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Protocol

from vodotrasa.pipeline import Source
from vodotrasa.project.crs import check_metric, in_crs
from vodotrasa.project.rasters import Raster
from vodotrasa.project.schema import (
    FORMAT_VERSION,
    INFO_TABLE,
    KEY_VALUE_SHAPE,
    LAYERS,
    SETTINGS_TABLE,
    Record,
    TableShape,
    input_shape,
)
from vodotrasa.project.scratch import scratch_folder
from vodotrasa.refusal import RefusalError, WrongCallError

Tables = Mapping[str, Sequence[Record]]

# GDAL's settings for a workbook's cells as text. As open options they hold for one worksheet only.
BARE_CELLS = {"OGR_XLSX_HEADERS": "DISABLE", "OGR_XLSX_FIELD_TYPES": "STRING"}
LOCK_WAIT_S = 5  # for another program to finish with the project

_SQLITE_BUSY, _SQLITE_LOCKED = 5, 6


class Store(Protocol):
    """Each method raises `RefusalError` for a file that it cannot use."""

    def list_layers(self, path: Path) -> list[str]: ...

    def count_features(self, path: Path, layer: str) -> int:
        """Without reading them; negative where the format does not tell."""

    def read_layer(
        self, path: Path, layer: str, encoding: str | None = None
    ) -> tuple[str | None, list[Record]]:
        """The CRS, and the records with their field names in lower case."""

    def read_cells(self, path: Path, sheet: str) -> list[list[str]]: ...

    def open_raster(self, path: Path) -> Raster: ...

    def read_stored_settings(self, path: Path) -> dict[str, str]:
        """Also the check that the file is a project that this version can read."""

    def store_settings(self, path: Path, changes: Mapping[str, str]) -> None:
        """An empty value returns a setting to its default."""

    def append_features(self, path: Path, tables: Tables, crs: str) -> None: ...

    def store_results(self, path: Path, tables: Tables, crs: str) -> None: ...


def open_options(path: Path) -> dict[str, str]:
    """For GDAL, whose quick index of OpenStreetMap's nodes fails unless they come in order."""
    return {"USE_CUSTOM_INDEXING": "NO"} if path.suffix.lower() in (".pbf", ".osm") else {}


def read_project(store: Store, path: Path) -> Source:
    """A layer or field that the file lacks reads as empty."""
    settings = store.read_stored_settings(path)
    present = store.list_layers(path)
    layers = {name: store.read_layer(path, name) for name in LAYERS if name in present}
    crs = next((crs for crs, _ in layers.values() if crs), None)
    if crs is None:
        raise RefusalError("not_a_project", path=path)
    tables = {name: in_crs(records, own or crs, crs) for name, (own, records) in layers.items()}
    return Source(path, crs, tables, settings, store.open_raster)


def copy_database(source: sqlite3.Connection, target: sqlite3.Connection, project: Path) -> None:
    """In one transaction, with whatever lies in the source's -wal file."""

    def give_up_if_locked(status: int, _remaining: int, _total: int) -> None:
        if status in (_SQLITE_BUSY, _SQLITE_LOCKED):  # `backup` would wait for ever
            raise RefusalError("busy", path=project)

    source.backup(target, progress=give_up_if_locked)


def copy_saved(project: Path, copy: Path) -> None:
    """Through SQLite: closing the file after a plain read would drop the locks that QGIS holds."""
    with (
        closing(sqlite3.connect(project.absolute(), timeout=LOCK_WAIT_S)) as saved,
        closing(sqlite3.connect(copy.absolute())) as copied,
    ):
        copy_database(saved, copied, project)


@contextmanager
def drafting_project(
    path: Path, crs: str
) -> Iterator[tuple[Path, Mapping[str, tuple[TableShape, Sequence[Record]]]]]:
    """A place to write a new project's tables, and those tables. It appears whole or not at all."""
    check_metric(crs)
    if path.suffix.lower() != ".gpkg":
        raise WrongCallError("not_gpkg", path=path)
    if path.exists():
        raise WrongCallError("exists", path=path)
    version = Record(1, None, {"key": "format_version", "value": str(FORMAT_VERSION)})
    tables: dict[str, tuple[TableShape, Sequence[Record]]] = {
        **{layer: (input_shape(layer), []) for layer in LAYERS},
        SETTINGS_TABLE: (KEY_VALUE_SHAPE, []),
        INFO_TABLE: (KEY_VALUE_SHAPE, [version]),
    }
    with scratch_folder(path.parent) as folder:
        draft = folder / "project.gpkg"
        yield draft, tables
        draft.replace(path)
