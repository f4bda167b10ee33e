"""The file formats that can be imported, each declared once."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from styles.wording import Wording
from vodotrasa.importing.drawings import read_drawing
from vodotrasa.importing.epanet.importing import import_epanet
from vodotrasa.importing.features import into_layer
from vodotrasa.importing.gis import read_gis_layer
from vodotrasa.importing.rasters import link_raster
from vodotrasa.importing.request import Hints, Reader, Request
from vodotrasa.importing.shapefiles import read_shapefile
from vodotrasa.importing.tables import read_text_table
from vodotrasa.importing.workbooks import read_workbook
from vodotrasa.project.schema import LAYERS
from vodotrasa.project.store import Store, read_project
from vodotrasa.refusal import WrongCallError

_WRITTEN_BY_THE_PROGRAM = "picks", "kept_numbers"
LAYER_ROLES = tuple(name for name in LAYERS if name not in _WRITTEN_BY_THE_PROGRAM)


@dataclass(frozen=True)
class Format:
    suffixes: tuple[str, ...]  # in lower case
    roles: tuple[str, ...]  # what it can be imported as: a layer, or a word of its own
    read: Reader


# A role's first format also takes every suffix that none of the role's formats names. So a file's
# name never refuses it, and GDAL reads the many formats that are not listed here.
FORMATS = (
    Format((".gpkg", ".geojson"), LAYER_ROLES, into_layer(read_gis_layer)),
    Format((".shp",), LAYER_ROLES, into_layer(read_shapefile)),
    Format((".csv", ".txt", ".tsv"), LAYER_ROLES, into_layer(read_text_table)),
    Format((".xlsx",), LAYER_ROLES, into_layer(read_workbook)),
    Format((".dxf",), LAYER_ROLES, into_layer(read_drawing)),
    Format((".tif", ".tiff", ".asc", ".hgt"), ("terrain",), link_raster),
    Format((".tif", ".tiff", ".png", ".jpg", ".jpeg"), ("genplan",), link_raster),
    Format((".inp",), ("epanet",), import_epanet),
)

IMPORT_ROLES = tuple(dict.fromkeys(role for one in FORMATS for role in one.roles))


def format_of(path: Path, role: str) -> Format:
    formats = _formats_for(role)
    return next((one for one in formats if path.suffix.lower() in one.suffixes), formats[0])


def file_patterns(role: str) -> str:
    """For a file dialog, such as `*.tif *.asc`."""
    return " ".join(f"*{suffix}" for one in _formats_for(role) for suffix in one.suffixes)


def import_file(
    store: Store, project: Path, path: Path, role: str, hints: Hints, say: Wording
) -> list[str]:
    """Returns what to tell the user."""
    source = read_project(store, project)
    if not path.is_file():
        raise WrongCallError("no_file", path=path)
    request = Request(
        store=store, project=project, source=source, path=path, role=role, hints=hints, say=say
    )
    return format_of(path, role).read(request)


def _formats_for(role: str) -> list[Format]:
    return [one for one in FORMATS if role in one.roles]
