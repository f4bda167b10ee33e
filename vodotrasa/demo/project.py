"""Writes the demo town as a project."""

from __future__ import annotations

from pathlib import Path

from vodotrasa.demo.genplan import draw_genplan
from vodotrasa.demo.town import CRS, TITLE, placed, town_rows
from vodotrasa.project import geopackage

_GENPLAN = "town-genplan.png"
_SETTINGS = {
    "files.genplan": _GENPLAN,
    "storm.q20": "80",
    "storm.n": "0.71",
    "storm.rains_per_year": "150",
    "storm.gamma": "1.54",
    "storm.rain_source": "навчальний приклад, а не клімат справжнього міста",
    "sheets.wind_rose": "12; 9; 11; 13; 10; 12; 18; 15",
    "sheets.intake": "river",
    "sheets.site": TITLE,
    "sheets.code": "ДЕМО-ЗВК",
    "sheets.stage": "П",
    "sheets.organisation": "Vodotrasa",
}


def write_demo(path: Path) -> None:
    image = path.with_name(_GENPLAN)
    geopackage.create_project(path, CRS)
    rows = town_rows()
    draw_genplan(rows, image)
    geopackage.append_features(path, {layer: placed(table) for layer, table in rows.items()}, CRS)
    geopackage.store_settings(path, _SETTINGS)
