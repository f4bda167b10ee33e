"""The file formats that can be imported, each declared once."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

from hydraulics.problems import Progress, no_progress
from styles.wording import Wording
from vodotrasa.importing.cad.features import read_drawing
from vodotrasa.importing.cad.genplan import link_drawing
from vodotrasa.importing.epanet.importing import import_epanet
from vodotrasa.importing.features import into_layer
from vodotrasa.importing.gis import read_gis_layer
from vodotrasa.importing.gpx import read_gpx
from vodotrasa.importing.osm.importing import OSM_LAYERS, import_osm
from vodotrasa.importing.rasters import link_dem, link_genplan
from vodotrasa.importing.request import Hints, Reader, Request
from vodotrasa.importing.shapefiles import read_shapefile
from vodotrasa.importing.swmm.importing import import_swmm
from vodotrasa.importing.tables import TEXT_SUFFIXES, read_text_table
from vodotrasa.importing.workbooks import read_workbook
from vodotrasa.project.schema import LAYERS
from vodotrasa.project.store import Store, read_project
from vodotrasa.refusal import RefusalError, WrongCallError

_DWG_MARK = re.compile(rb"AC10\d\d")  # with which such a file starts
_HEAD_BYTES = 16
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
    Format(
        (".gpkg", ".geojson", ".kml", ".kmz", ".tab", ".mif"),
        LAYER_ROLES,
        into_layer(read_gis_layer),
    ),
    Format((".shp",), LAYER_ROLES, into_layer(read_shapefile)),
    Format(TEXT_SUFFIXES, LAYER_ROLES, into_layer(read_text_table)),
    Format((".xlsx",), LAYER_ROLES, into_layer(read_workbook)),
    Format((".gpx",), LAYER_ROLES, into_layer(read_gpx)),
    Format((".dxf",), LAYER_ROLES, into_layer(read_drawing)),
    Format((".tif", ".tiff", ".asc", ".hgt"), ("terrain",), link_dem),
    Format((".tif", ".tiff", ".png", ".jpg", ".jpeg"), ("genplan",), link_genplan),
    Format((".dxf",), ("genplan",), link_drawing),
    Format((".inp",), ("epanet",), import_epanet),
    Format((".osm", ".pbf"), (*OSM_LAYERS, "osm"), import_osm),
    Format((".inp",), ("swmm",), import_swmm),
)

IMPORT_ROLES = tuple(dict.fromkeys(role for one in FORMATS for role in one.roles))


def format_of(path: Path, role: str) -> Format:
    formats = _formats_for(role)
    return next((one for one in formats if path.suffix.lower() in one.suffixes), formats[0])


def roles_for(path: Path) -> list[str]:
    """To offer the user; all of them for a suffix that no format names."""
    own = [role for one in FORMATS if path.suffix.lower() in one.suffixes for role in one.roles]
    return list(dict.fromkeys(own)) or [role for role in IMPORT_ROLES if role != "osm"]


def file_patterns(*roles: str) -> str:
    """For a file dialog, such as `*.tif *.asc`."""
    suffixes = (suffix for role in roles for one in _formats_for(role) for suffix in one.suffixes)
    return " ".join(f"*{suffix}" for suffix in dict.fromkeys(suffixes))


def import_file(
    store: Store,
    project: Path,
    path: Path,
    role: str,
    hints: Hints,
    say: Wording,
    progress: Progress = no_progress,
) -> list[str]:
    """Returns what to tell the user."""
    source = read_project(store, project)
    if not path.is_file():
        raise WrongCallError("no_file", path=path)
    refuse_dwg(path)
    request = Request(
        store=store,
        project=project,
        source=source,
        path=path,
        role=role,
        hints=hints,
        say=say,
        progress=progress,
    )
    return format_of(path, role).read(request)


def refuse_dwg(path: Path) -> None:
    """Also one that was merely renamed."""
    if path.suffix.lower() == ".dxf":
        with path.open("rb") as file:
            is_dwg = bool(_DWG_MARK.match(file.readline(_HEAD_BYTES)))
    else:
        is_dwg = path.suffix.lower() == ".dwg"
    if is_dwg:
        raise RefusalError("dwg", path=path)


def _formats_for(role: str) -> list[Format]:
    return [one for one in FORMATS if role in one.roles]
