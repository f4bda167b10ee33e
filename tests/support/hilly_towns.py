"""Seeded towns with crooked streets on hilly ground, for proposing routes."""

import math
from itertools import product
from pathlib import Path

import numpy as np
import shapely

from styles.wording import Wording
from tests.support.projects import CRS, tables_of
from tests.support.towns import area, line, point
from vodotrasa.pipeline import Source
from vodotrasa.project.raster_file import open_raster
from vodotrasa.routing import propose_routes

PEOPLE = "district", "census", "houses"


def hilly_town(dice, people="district", size=7):
    step, relief_m = dice.choice((140, 200, 260)), dice.choice((4, 12, 30))
    cells = list(product(range(size), repeat=2))
    grid = {
        cell: np.array([step * (i + dice.uniform(-0.28, 0.28)) for i in cell]) for cell in cells
    }
    streets = []
    for (column, row), (east, north) in product(cells, ((1, 0), (0, 1), (1, 1))):
        ends = grid[column, row], grid.get((column + east, row + north))
        is_spine = (east, north) == (1, 0) or ((east, north) == (0, 1) and column == 0)
        if ends[1] is not None and (is_spine or dice.random() < (0.12 if east else 0.7)):
            bend = sum(ends) / 2 + [dice.uniform(-0.08, 0.08) * step for _ in "xy"]
            streets.append(line(ends[0], bend, ends[1]))

    width_m = step * (size - 1)
    hills = [
        (dice.uniform(0, width_m), dice.uniform(0, width_m), dice.uniform(-1, 1)) for _ in range(7)
    ]

    def ground_m(x, y):
        shares = (
            rise * math.exp(-((math.dist((x, y), xy) / (0.25 * width_m)) ** 2))
            for *xy, rise in hills
        )
        return 150 + 0.003 * (x + y) + relief_m * sum(shares)

    marks = np.arange(-300, width_m + 300, 60)
    rim = [xy for cell, xy in grid.items() if {0, size - 1} & set(cell)]
    town = {
        "streets": streets,
        "spot_heights": [point(x, y, elevation_m=ground_m(x, y)) for x, y in product(marks, marks)],
        "sewer_nodes": [point(*min(rim, key=lambda xy: ground_m(*xy)), kind="outfall")],
    }
    if people == "district":
        population = dice.choice((40, 150)) * width_m**2 / 10_000
        town["districts"] = [
            area(-step, -step, width_m + step, width_m + step, population=population)
        ]
    elif people == "census":
        places = product(np.arange(100, width_m, 300), repeat=2)
        town["consumers"] = [point(x, y, population=dice.randint(100, 1200)) for x, y in places]
    else:
        places = (shape.interpolate(dice.random(), True) for shape, _ in streets for _ in range(8))
        town["consumers"] = [point(p.x + 12, p.y + 12, population=4) for p in places]
    return town


def routed(town, network="sewer"):
    """The town with what `route` adds to it."""
    source = Source(Path("town.gpkg"), CRS, tables_of(town), {}, open_raster)
    added = propose_routes(source, network, Wording("en")).tables
    return town | {
        layer: [*town.get(layer, ()), *((one.geometry, dict(one.values)) for one in records)]
        for layer, records in added.items()
    }


def sharpest_turn_deg(sewer):
    """Of the sewage, at any junction or bend of a gravity sewer."""
    pipes = [p for p, grade in zip(sewer.graph.pipes, sewer.grades, strict=True) if not grade.lay]
    leaving = {
        pipe.start: pipe
        for pipe, g in zip(sewer.graph.pipes, sewer.grades, strict=True)
        if not g.is_lifted
    }
    turns = [0.0]
    for pipe in pipes:
        below = leaving[pipe.end].line.coords[1:2] if pipe.end in leaving else []
        steps = np.diff(
            shapely.LineString([*pipe.line.coords, *below]).simplify(0.05).coords, axis=0
        )
        angles = np.degrees(np.arctan2(steps[:, 1], steps[:, 0]))
        turns += np.abs((np.diff(angles) + 180) % 360 - 180).tolist()
    return max(turns)
