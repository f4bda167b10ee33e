"""Networks that come in from .inp files."""

from tests.support.projects import CRS, read_project, run
from vodotrasa.pipeline import calculate


def imported(path, folder, *options, role="epanet"):
    run("new", folder / "net.gpkg", "--crs", CRS)
    run("import", folder / "net.gpkg", path, "--as", role, *options)
    return folder / "net.gpkg"


def design_of(text, folder, role="epanet"):
    (folder / "net.inp").write_text(text, encoding="utf-8")
    return calculate(read_project(imported(folder / "net.inp", folder, role=role))).design
