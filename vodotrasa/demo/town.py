"""Verbivsk, an invented town of 40,000 on a slope above a river."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import product

import contourpy
import numpy as np
import shapely
from scipy.interpolate import CubicSpline
from shapely.geometry.base import BaseGeometry
from shapely.ops import split

from hydraulics.arrays import Floats
from hydraulics.inputs.features import XY
from vodotrasa.project.schema import Record

CRS = "EPSG:6384"
TITLE = "м. Вербівськ (вигадане місто, навчальний приклад)"
ORIGIN = 312_000.0, 5_468_000.0
EXTENT = shapely.box(-520, -620, 2720, 2330)

_STREET_M = 30
_LANE_M = 16
_WATER_SIDE = 7, 7
_SEWER_SIDE = -7, -7
_STORM_BASINS = (1, 2, 3), (4, 5), (6, 7), (8, 9, 10)
_BANK_M = 36
_COLUMNS_M = 0, 210, 445, 640, 880, 1110, 1300, 1540, 1750, 1985, 2190
_ROWS_M = 0, 215, 410, 640, 850, 1045, 1270, 1480, 1670
_TOP_ROW = 6, 7, 8, 8, 8, 8, 8, 8, 7, 6  # of each column of blocks
_PARKS = {(4, 3), (8, 5), (0, 0)}
_MERGED = {(1, 2), (3, 5), (6, 2), (8, 2), (5, 5), (2, 5)}  # each with the block north of it
_AVENUES = {
    1: "вул. Річкова",
    2: "вул. Млинова",
    4: "просп. Соборний",
    7: "вул. Садова",
    5: "вул. Шкільна",
}
_STREETS = {
    1: "вул. Заводська",
    3: "вул. Липова",
    4: "вул. Вокзальна",
    7: "вул. Нагірна",
    9: "вул. Польова",
}

Traced = tuple[BaseGeometry, Mapping[str, object]]


def ground_m(x: Floats, y: Floats) -> Floats:
    hill = 5.5 * np.exp(-(((x - 1750) / 620) ** 2 + ((y - 1900) / 520) ** 2))
    swell = 0.7 * np.sin(x / 330 + 0.6) * np.sin(y / 480 + 0.9) + 0.35 * np.sin((x + y) / 270)
    above_river = y - _river_y(x)
    slope = 0.0085 * np.hypot(above_river, 90)
    return np.asarray(116 - 0.0026 * x + slope + hill + swell * np.clip(above_river / 700, 0, 1))


def _river_y(x: Floats) -> Floats:
    return np.asarray(
        CubicSpline([-520, 200, 900, 1600, 2200, 2720], [-300, -330, -240, -290, -400, -330])(x)
    )


def _corner(column: int, row: int, side: XY = (0, 0)) -> XY:
    """A street crossing. The grid bends with the river and fans out up the hill."""
    x, y = _COLUMNS_M[column], _ROWS_M[row]
    bent_x = x + (x - 1100) * y * 4e-5 + 45 * np.sin(y / 560 + column * 0.35)
    wander_m = 0.0 if row % 3 == 1 else 14 * np.sin(column * 0.9 + row * 1.7)
    bent_y = y + 75 * np.sin(x / 720 + 0.15) - 0.02 * x + wander_m
    return round(float(bent_x) + side[0], 2), round(float(bent_y) + side[1], 2)


def _along(corners: Iterable[tuple[int, int]], side: XY = (0, 0)) -> shapely.LineString:
    return shapely.LineString([_corner(*corner, side) for corner in corners])


def _cells() -> list[tuple[tuple[int, int], shapely.Polygon]]:
    cells = []
    for column, row in product(range(len(_TOP_ROW)), range(max(_TOP_ROW))):
        if row < _TOP_ROW[column] and (column, row - 1) not in _MERGED:
            rows = range(row, row + (3 if (column, row) in _MERGED else 2))
            outline = [(column + 1, r) for r in rows] + [(column, r) for r in rows[::-1]]
            cells.append(((column, row), shapely.Polygon(_along(outline))))
    return cells


def parks() -> list[shapely.Polygon]:
    return [_inset(cell, _STREET_M) for key, cell in _cells() if key in _PARKS]


def _inset(area: shapely.Polygon, width_m: float) -> shapely.Polygon:
    return area.buffer(-width_m / 2, join_style="mitre")


def _blocks() -> list[Traced]:
    blocks = []
    for (column, row), cell in _cells():
        if (column, row) in _PARKS:
            continue
        pieces = [_inset(cell, _STREET_M - _LANE_M)]
        if (3 * column + 5 * row) % 7 == 0 or (row > 4 and (column + row) % 3 == 0):
            x, y = cell.centroid.coords[0]
            lean = 110 * np.sin(column * 2.1 + row)
            pieces = split(
                pieces[0], shapely.LineString([(x - 400, y - lean), (x + 400, y + lean + 30)])
            ).geoms
        blocks += [_inset(piece, _LANE_M) for piece in pieces]
    return [(block, {"name": str(number)}) for number, block in enumerate(blocks, 1)]


def _streets() -> list[Traced]:
    edges = shapely.union_all([cell.exterior for _, cell in _cells()])
    columns = [_along((c, r) for r in range(len(_ROWS_M))) for c in range(len(_COLUMNS_M))]
    rows = [_along((c, r) for c in range(len(_COLUMNS_M))) for r in range(len(_ROWS_M))]
    return [
        (shapely.line_merge(shapely.MultiLineString(kept)), {"name": names.get(number)})
        for lines, names in ((columns, _STREETS), (rows, _AVENUES))
        for number, line in enumerate(lines)
        if (kept := [p for p in shapely.get_parts(line.intersection(edges)) if p.length > 0])
    ]


def _districts() -> list[Traced]:
    south = shapely.union_all([cell for (_, row), cell in _cells() if row < 4])
    north = shapely.union_all([cell for (_, row), cell in _cells() if row >= 4])
    return [
        (
            south,
            {
                "name": "Район I",
                "population": 26_000,
                "storeys": 5,
                "norm_l_day": 230,
                "sealed_share": 0.45,
                "gravel_share": 0.1,
            },
        ),
        (
            north,
            {
                "name": "Район II",
                "population": 14_000,
                "storeys": 3,
                "norm_l_day": 180,
                "sealed_share": 0.3,
                "soil_share": 0.15,
            },
        ),
    ]


def _water() -> tuple[list[Traced], list[Traced]]:
    station, tower = (-290.0, 30.0), (1700.0, 1900.0)
    mains = [_along(((c, row) for c in range(1, 10)), _WATER_SIDE) for row in (1, 4, 7)]
    mains += [_along(((column, r) for r in range(1, 8)), _WATER_SIDE) for column in (1, 4, 7, 9)]
    mains.append(
        shapely.LineString(
            [station, (-110, 225), _corner(0, 1, _WATER_SIDE), _corner(1, 1, _WATER_SIDE)]
        )
    )
    mains.append(
        shapely.LineString([_corner(7, 7, _WATER_SIDE), _corner(7, 8, _WATER_SIDE), tower])
    )
    nodes = [
        (shapely.Point(station), {"kind": "station"}),
        (shapely.Point(tower), {"kind": "tower"}),
    ]
    return [(main, {"lines": 2 if main in mains[-2:] else None}) for main in mains], list(nodes)


def _sewers() -> tuple[list[Traced], list[Traced]]:
    outfall = 2470.0, -190.0
    last = len(_COLUMNS_M) - 1
    bottom = [_corner(column, 0, _SEWER_SIDE) for column in range(1, last + 1)]
    lines = [shapely.LineString([*bottom, outfall])]
    lines += [
        _along(((column, row) for row in range(_TOP_ROW[column - 1], -1, -1)), _SEWER_SIDE)
        for column in range(1, last + 1)
    ]
    return [(line, {}) for line in lines], [
        (shapely.Point(outfall), {"kind": "outfall", "delivery_m": 124.0, "main_length_m": 1200})
    ]


def _storm_sewers() -> tuple[list[Traced], list[Traced]]:
    """Down each street's middle, and by twos and threes to the river."""
    lines, outfalls = [], []
    for columns in _STORM_BASINS:
        lines += [
            _along((column, row) for row in range(_TOP_ROW[column - 1] - 1, -1, -1))
            for column in columns
        ]
        x, _ = _corner(columns[-1], 0)
        outfalls.append(shapely.Point(x, round(float(_river_y(np.array(x))) + _BANK_M)))
        lines.append(
            shapely.LineString([*(_corner(column, 0) for column in columns), *outfalls[-1].coords])
        )
    return [(line, {}) for line in lines], [(point, {"kind": "outfall"}) for point in outfalls]


def _consumers() -> list[Traced]:
    cannery = {
        "daily_m3": 900,
        "shifts": 2,
        "workers": 1400,
        "hot_share": 0.3,
        "building_m3": 42_000,
    }
    works: dict[str, object] = {"daily_m3": 620, "shifts": 3, "workers": 2100, "hot_share": 0.2}
    works |= {"building_m3": 110_000, "fire_hazard": "low"}
    return [
        (shapely.Point(20, 1470), {"name": "Механічний завод", "kind": "plant", **works}),
        (shapely.Point(2330, 200), {"name": "Консервний завод", "kind": "plant", **cannery}),
        (
            shapely.Point(1010, 780),
            {"name": "Лікарня", "use": "hospital", "kind": "public", "daily_m3": 90},
        ),
        (
            shapely.Point(1660, 330),
            {"name": "Лазня", "use": "bath", "kind": "public", "units": 610},
        ),
    ]


def _utilities() -> list[Traced]:
    x = np.linspace(EXTENT.bounds[0], EXTENT.bounds[2], 80)
    river = shapely.LineString(np.column_stack([x, _river_y(x)]))
    rail_y = CubicSpline([-520, 300, 1300, 2720], [1480, 1900, 2130, 2190])(x)
    return [
        (river, {"name": "р. Вербівка", "kind": "river", "width_m": 60}),
        (shapely.LineString(np.column_stack([x, rail_y])), {"name": "Залізниця", "kind": "rail"}),
    ]


def _contours() -> list[Traced]:
    west, south, east, north = EXTENT.bounds
    x, y = np.meshgrid(np.linspace(west, east, 130), np.linspace(south, north, 120))
    heights_m = ground_m(x, y)
    tracer = contourpy.contour_generator(x, y, heights_m, line_type="Separate")
    return [
        (shapely.LineString(points).simplify(0.3), {"elevation_m": float(level_m)})
        for level_m in range(int(heights_m.min()) + 1, int(heights_m.max()) + 1)
        for points in tracer.lines(level_m)
    ]


def town_rows() -> dict[str, list[Traced]]:
    """Every layer, in metres from `ORIGIN`."""
    (water_pipes, water_nodes), (sewer_pipes, sewer_nodes) = _water(), _sewers()
    storm_pipes, storm_nodes = _storm_sewers()
    return {
        "water_pipes": water_pipes,
        "water_nodes": water_nodes,
        "sewer_pipes": sewer_pipes,
        "sewer_nodes": sewer_nodes,
        "storm_pipes": storm_pipes,
        "storm_nodes": storm_nodes,
        "districts": _districts(),
        "blocks": _blocks(),
        "consumers": _consumers(),
        "contours": _contours(),
        "streets": _streets(),
        "utilities": _utilities(),
    }


def placed(rows: Iterable[Traced]) -> list[Record]:
    return [
        Record(fid, shapely.transform(shape, lambda xy: xy + ORIGIN), values)
        for fid, (shape, values) in enumerate(rows, 1)
    ]
