"""The `import` command of the command line."""

from __future__ import annotations

import argparse
from pathlib import Path

from styles.wording import Wording
from vodotrasa.importing.readers import IMPORT_ROLES, import_file
from vodotrasa.importing.request import X_AXES, Hints
from vodotrasa.meter import meter
from vodotrasa.project import geopackage
from vodotrasa.project.crs import UNITS_M


def add_import_arguments(add: argparse.ArgumentParser) -> None:
    add.add_argument("file", type=Path, metavar="FILE")
    add.add_argument(
        "--as",
        dest="role",
        required=True,
        choices=IMPORT_ROLES,
        metavar="LAYER",
        help=", ".join(IMPORT_ROLES),
    )
    add.add_argument(
        "--crs", metavar="EPSG:n", help="the file's CRS, where it has none or a wrong one"
    )
    add.add_argument(
        "--layer",
        action="append",
        default=[],
        metavar="NAME",
        help="the layer or worksheet to take; CAD layers may be several",
    )
    add.add_argument("--encoding", metavar="NAME", help="of the file's text, such as cp1252")
    add.add_argument("--x-axis", choices=X_AXES, help="where a table's X points")
    add.add_argument("--units", choices=UNITS_M, help="of a DXF drawing, or of a DEM's heights")
    add.add_argument(
        "--columns",
        metavar="A,B,…",
        help="what a table's columns hold, in order, such as name,x,y,elevation_m,-",
    )
    add.add_argument(
        "--population",
        type=float,
        metavar="N",
        help="residents to share out among OpenStreetMap's dwellings",
    )


def run_import(arguments: argparse.Namespace, say: Wording) -> int:
    project, path, role = arguments.project, arguments.file, arguments.role
    hints = Hints(
        crs=arguments.crs,
        layers=arguments.layer,
        encoding=arguments.encoding,
        x_axis=arguments.x_axis,
        units=arguments.units,
        columns=arguments.columns.split(",") if arguments.columns else (),
        population=arguments.population,
    )
    with meter(say("import.reading")) as progress:
        told = import_file(geopackage, project, path, role, hints, say, progress)
    print(*told, sep="\n")
    return 0
