"""The `import` command of the command line."""

from __future__ import annotations

import argparse
from pathlib import Path

from styles.wording import Wording
from vodotrasa.importing.readers import IMPORT_ROLES, import_file
from vodotrasa.importing.request import UNITS_M, X_AXES, Hints
from vodotrasa.project import geopackage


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
    add.add_argument("--units", choices=UNITS_M, help="of a DXF drawing")


def run_import(arguments: argparse.Namespace, say: Wording) -> int:
    project, path, role = arguments.project, arguments.file, arguments.role
    hints = Hints(
        arguments.crs, arguments.layer, arguments.encoding, arguments.x_axis, arguments.units
    )
    print(*import_file(geopackage, project, path, role, hints, say), sep="\n")
    return 0
