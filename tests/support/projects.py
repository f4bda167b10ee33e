"""Projects on disk, made and run through the command line."""

import json
from pathlib import Path

import ezdxf
import shapely

from vodotrasa.cli import main
from vodotrasa.project import geopackage, store
from vodotrasa.project.schema import Record

ROOT = Path(__file__).resolve().parents[2]
CRS = "EPSG:6384"
KINDS = {"plan", "sewer-profile", "piezometric", "ring-detailing", "pump-station"}
MAIN_SHEETS_ONLY = f"sheets.kinds={' '.join(KINDS)}"  # for speed
FURTHER_KINDS = {
    "general-data",
    "sewage-station",
    "pump-curves",
    "course",
    "sewer-course",
    "water-profile",
    "storm-profile",
    "demand-chart",
    "scheme",
    "ring-balancing",
    "head-maps",
    "sewer-tables",
    "specification",
}


def run(*arguments, status=0):
    assert main([str(argument) for argument in arguments]) == status


def write_geojson(path, rows, crs=CRS):
    features = [
        {"type": "Feature", "geometry": shapely.geometry.mapping(shape), "properties": values}
        for shape, values in rows
    ]
    named = {"type": "name", "properties": {"name": crs}}
    collection = {"type": "FeatureCollection", "crs": named, "features": features}
    path.write_text(json.dumps(collection), encoding="utf-8")
    return path


def make_project(folder, layers, *settings):
    project = folder / "town.gpkg"
    run("new", project, "--crs", CRS)
    for layer, rows in layers.items():
        if rows:
            run("import", project, write_geojson(folder / f"{layer}.geojson", rows), "--as", layer)
    if settings:
        run("set", project, *settings)
    return project


def tables_of(layers):
    return {
        name: [Record(fid, shape, values) for fid, (shape, values) in enumerate(rows, 1)]
        for name, rows in layers.items()
    }


def write_project(path, layers):
    """Straight into the file, with none of the checks that an import makes."""
    geopackage.create_project(path, CRS)
    geopackage.append_features(path, tables_of(layers), CRS)
    return path


def read_project(path):
    return store.read_project(geopackage, path)


def read_results(folder):
    return json.loads((folder / "results.json").read_text(encoding="utf-8"))


def sheet_kinds(folder):
    names = (path.stem[3:] for path in (folder / "sheets").glob("*.dxf"))
    return {name.rstrip("0123456789").rstrip("-") for name in names}


def read_sheet(folder, kind):
    return ezdxf.readfile(min((folder / "sheets").glob(f"??-{kind}*.dxf")))


def texts_of(doc):
    return [text.plain_text() for layout in doc.layouts for text in layout.query("TEXT")]
