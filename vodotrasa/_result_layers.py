"""The results as map layers. They hold the same values as `results.json`, by the same names."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import shapely
from shapely.geometry.base import BaseGeometry

from hydraulics.design import Design
from vodotrasa._results import Json
from vodotrasa._schema import Record, TableShape


def _shape(geometry_type: str, texts: str, numbers: str = "") -> TableShape:
    fields: dict[str, type] = dict.fromkeys(texts.split(), str)
    fields |= {name: int if name.endswith("_mm") else float for name in numbers.split()}
    return TableShape(geometry_type, fields)


RESULT_SHAPES = {
    "result_problems": _shape("Point", "severity code layer feature message"),
    "result_water_nodes": _shape(
        "Point",
        "name regime",
        "ground_m demand_ls supply_ls fire_ls head_m free_head_m required_head_m",
    ),
    "result_water_pipes": _shape(
        "LineString",
        "name regime from to material",
        "diameter_mm length_m flow_ls velocity_ms headloss_m",
    ),
    "result_manholes": _shape("Point", "name kind", "ground_m invert_m depth_m"),
    "result_sewer_pipes": _shape(
        "LineString",
        "name from to material",
        "diameter_mm length_m flow_ls slope filling velocity_ms invert_start_m invert_end_m",
    ),
}


def result_tables(design: Design, results: Json) -> Mapping[str, list[Record]]:
    rows: dict[str, list[tuple[BaseGeometry | None, Json]]] = {name: [] for name in RESULT_SHAPES}
    rows["result_problems"] = [(_point(problem), problem) for problem in results["problems"]]
    if design.water:
        for name, regime in results["water"]["regimes"].items():
            lines = (pipe.line for pipe in design.water.graph.pipes)
            rows["result_water_pipes"] += zip(
                lines, _named(regime["pipes"], regime=name), strict=True
            )
            rows["result_water_nodes"] += [
                (_point(n), n) for n in _named(regime["nodes"], regime=name)
            ]
    if design.sewer:
        lines = (pipe.line for pipe in design.sewer.graph.pipes)
        rows["result_sewer_pipes"] += zip(lines, _named(results["sewer"]["pipes"]), strict=True)
        rows["result_manholes"] = [(_point(m), m) for m in _named(results["sewer"]["manholes"])]
    return {
        name: [Record(fid, *row) for fid, row in enumerate(table, 1)]
        for name, table in rows.items()
    }


def _named(items: Mapping[str, Json], **common: str) -> Iterable[Json]:
    return ({"name": name, **common, **values} for name, values in items.items())


def _point(values: Json) -> shapely.Point | None:
    return None if values["x"] is None else shapely.Point(values["x"], values["y"])
