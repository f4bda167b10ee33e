"""The results as map layers. They hold the same values as `results.json`, by the same names."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hydraulics.design import Design
from hydraulics.gravity.design import SewerDesign
from hydraulics.inputs.network import GravityNetwork
from hydraulics.networks import GRAVITY_NETWORKS
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.site.town import polygons_of
from hydraulics.water.day import DAY, Day
from hydraulics.water.design import WaterDesign
from hydraulics.water.review import WaterReview
from hydraulics.water.routes import ring_area
from vodotrasa.project.schema import Record, TableShape
from vodotrasa.results.document import Json
from vodotrasa.results.sewer import SECTION_KEYS
from vodotrasa.results.water import line_names, regime_results

Rows = list[tuple[BaseGeometry | None, Mapping[str, object]]]


def _shape(geometry_type: str, texts: str, numbers: str = "") -> TableShape:
    fields: dict[str, type] = dict.fromkeys(texts.split(), str)
    fields |= {
        name: int if name.endswith(("_mm", "lines", "connections")) else float
        for name in numbers.split()
    }
    return TableShape(geometry_type, fields)


def _gravity_shapes(network: GravityNetwork) -> dict[str, TableShape]:
    names = network.result_layers
    return {
        names.manholes: _shape("Point", "name kind", "ground_m invert_m depth_m"),
        names.pipes: _shape(
            "LineString",
            "name kind from to status material",
            "diameter_mm length_m flow_ls slope filling velocity_ms invert_start_m invert_end_m"
            + ("" if network.is_foul else " area_ha z_mid duration_min runoff_ls beta"),
        ),
        names.crossings: _shape("Point", "pipe kind other", "invert_m other_underside_m gap_m"),
        names.plots: _shape(
            "MultiPolygon",
            "name pipe",
            "area_ha mean_flow_ls" if network.is_foul else "area_ha z_mid",
        ),
    }


RESULT_SHAPES = {
    "result_problems": _shape("Point", "severity code layer feature message"),
    "result_water_nodes": _shape(
        "Point",
        "name regime kind",
        "ground_m demand_ls supply_ls fire_ls head_m free_head_m required_head_m",
    ),
    "result_water_pipes": _shape(
        "LineString",
        "name regime from to status material device sized_by",
        "diameter_mm lines length_m flow_ls velocity_ms headloss_m device_head_m spare_head_m "
        "surge_m cross_connections",
    ),
    "result_wells": _shape("Point", "name fittings", "length_mm width_mm depth_m"),
    "result_rings": _shape("Polygon", "name"),
    "result_head_contours": _shape("LineString", "kind", "level_m"),
    "result_demands": _shape("Point", "name", "peak_day_m3 peak_ls"),
    "result_storage": _shape("Point", "name kind", "volume_m3 regulating_m3 fire_reserve_m3"),
    **{name: shape for one in GRAVITY_NETWORKS for name, shape in _gravity_shapes(one).items()},
    "result_inlets": _shape("Point", "pipe manhole", "length_m"),
}


class _Joined(Mapping[str, object]):
    """A row read from its parts, the first that has a field. A city's copies would be bulky."""

    __slots__ = ("_parts",)

    def __init__(self, *parts: Json) -> None:
        self._parts = parts

    def __getitem__(self, field: str) -> object:
        if not any(field in part for part in self._parts):
            raise KeyError(field)
        return self.get(field)

    def get(self, field: str, default: Any = None) -> Any:
        """Mapping's own is slow, and this is asked of every cell."""
        for part in self._parts:
            if field in part:
                return part[field]
        return default

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys(field for part in self._parts for field in part))

    def __len__(self) -> int:
        return len(set().union(*self._parts))


def result_tables(design: Design, results: Json) -> Mapping[str, list[Record]]:
    rows: dict[str, Rows] = {name: [] for name in RESULT_SHAPES}
    rows["result_problems"] = _at_points(results["problems"])
    if design.water and design.review:
        rows |= _water_rows(design.water, design.review, results["water"])
    for sewer in design.sewers:
        rows |= _gravity_rows(sewer, results[sewer.network.key])
        if storm := design.storm_of(sewer):
            found = results[sewer.network.key]
            areas = (shapely.MultiPolygon(polygons_of([one.outline])) for one in storm.catchments)
            rows[sewer.network.result_layers.plots] = list(zip(areas, found["plots"], strict=True))
            rows["result_inlets"] = _at_points(found["inlets"])
    return _numbered(rows)


def _gravity_rows(sewer: SewerDesign, found: Json) -> dict[str, Rows]:
    names = sewer.network.result_layers
    areas = (shapely.MultiPolygon(polygons_of([plot.shape])) for plot in sewer.plots)
    return {
        names.pipes: [
            (
                pipe.line,
                {
                    "name": pipe.name,
                    "kind": grade.kind,
                    **found[SECTION_KEYS[grade.kind]][pipe.name],
                },
            )
            for pipe, grade in zip(sewer.graph.pipes, sewer.grades, strict=True)
        ],
        names.crossings: _at_points(found["crossings"]),
        names.plots: list(zip(areas, found["plots"], strict=True)),
        names.manholes: _at_points(_named(found["manholes"])),
    }


def _water_rows(water: WaterDesign, review: WaterReview, found: Json) -> dict[str, Rows]:
    graph, peak = water.graph, found["regimes"]["max"]
    pipes: Rows = []
    nodes: Rows = []
    lines = []
    for name, index in line_names(water):
        pipe = graph.pipes[index]
        about = found["mains"].get(pipe.name, {}) | found["shut_sections"].get(pipe.name, {})
        lines.append((name, pipe.line, {"name": name, **about, **found["sizes"][pipe.name]}))
    for regime, solved in found["regimes"].items():
        nodes += _at_points(_named(solved["nodes"], regime=regime))
        common = {"regime": regime}
        pipes += [
            (line, _Joined(solved["pipes"][name], about, common)) for name, line, about in lines
        ]
    tanks = [(name, "clear_water", one["reservoirs"]) for name, one in found["stations"].items()]
    tanks += [
        (found[kind]["node"], kind, found[kind]) for kind in ("tower", "vessel") if found[kind]
    ]
    owners = {use.owner.key: use.owner for use in water.demand.uses}.values()
    return {
        "result_water_pipes": pipes,
        "result_water_nodes": nodes,
        "result_wells": _at_points(
            well | {"fittings": " ".join(well["fittings"])} for well in _named(found["wells"])
        ),
        "result_rings": [
            (ring_area(graph, ring), {"name": name})
            for name, ring in zip(water.ring_names, water.rings, strict=True)
        ],
        "result_head_contours": [
            (one.line, {"kind": one.kind, "level_m": one.level_m}) for one in review.contours
        ],
        "result_demands": [
            (
                shapely.Point(owner.position),
                {
                    "name": owner.label,
                    "peak_day_m3": day.sum(),
                    "peak_ls": day[peak["hour"]] / M3H_PER_LS,
                },
            )
            for owner, day in ((owner, water.demand.day_m3h(owner)) for owner in owners)
        ],
        "result_storage": _at_points(
            peak["nodes"][name] | {"name": name, "kind": kind, **sizes}
            for name, kind, sizes in tanks
        ),
    }


def hour_tables(water: WaterDesign, day: Day, hour: int) -> Mapping[str, list[Record]]:
    """The water network's layers in one hour of the day. They are made when it is shown."""
    solved = regime_results(water, day.regimes[hour], balancing=None)
    pipes: Rows = [
        (water.graph.pipes[index].line, {"name": name, "regime": DAY, **solved["pipes"][name]})
        for name, index in line_names(water)
    ]
    nodes = _at_points(_named(solved["nodes"], regime=DAY))
    return _numbered({"result_water_nodes": nodes, "result_water_pipes": pipes})


def _numbered(rows: Mapping[str, Rows]) -> dict[str, list[Record]]:
    return {
        name: [Record(fid, *row) for fid, row in enumerate(table, 1)]
        for name, table in rows.items()
    }


def _named(items: Mapping[str, Json], **common: str) -> Iterable[Json]:
    return ({"name": name, **common, **values} for name, values in items.items())


def _at_points(items: Iterable[Json]) -> Rows:
    listed = list(items)
    places = np.array([(one["x"], one["y"]) for one in listed], dtype=float).reshape(-1, 2)
    points = np.where(np.isnan(places[:, 0]), np.array(None), shapely.points(places))
    return list(zip(points, listed, strict=True))
