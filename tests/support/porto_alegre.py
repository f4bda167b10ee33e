"""A real district of Porto Alegre, with mains and sewers along its streets."""

import shapely

from tests.support.projects import ROOT, run, write_geojson

MAP = ROOT.parent / "shared" / "maps" / "porto_alegre"
CRS = "EPSG:31982"
STATION = 477900, 6676300
OUTFALL = 477800, 6674700


def make_base(folder):
    project = folder / "porto.gpkg"
    run("new", project, "--crs", CRS)
    run("import", project, MAP / "streets.gpkg", "--as", "streets")
    run("import", project, MAP / "elevation.tif", "--as", "terrain")
    run("import", project, MAP / "population.csv", "--as", "consumers", "--crs", "EPSG:4326")
    return project


def make_project(folder):
    """From the three files and two points, by the command line alone."""
    project = make_base(folder)
    for layer, xy, kind in (
        ("water_nodes", STATION, "station"),
        ("sewer_nodes", OUTFALL, "outfall"),
    ):
        marked = write_geojson(
            folder / f"{layer}.geojson", [(shapely.Point(xy), {"kind": kind})], CRS
        )
        run("import", project, marked, "--as", layer)
    run(
        "set",
        project,
        "sheets.site=Porto Alegre",
        "demand.storeys=4",
        "town.terrain_smoothing_m=120",
        "storm.q20=100",
        "storm.n=0.65",
        "storm.rain_source=приклад",
    )
    run("route", project)
    return project
