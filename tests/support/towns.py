"""Small towns in memory. A layer is a list of (geometry, attributes)."""

from itertools import product
from pathlib import Path

import shapely

from hydraulics.inputs.features import WATER_MATERIALS
from styles.wording import LANGUAGES, Wording
from tests.support.projects import CRS, tables_of
from vodotrasa.pipeline import Source, calculate
from vodotrasa.project.raster_file import open_raster
from vodotrasa.results.document import results_of
from vodotrasa.results.messages import problem_line


def line(*points, **values):
    return shapely.LineString(points), values


def across(x, **values):
    return line((x, -80), (x, 80), **values)


def point(x, y, **values):
    return shapely.Point(x, y), values


def area(west, south, east, north, **values):
    return shapely.box(west, south, east, north), values


def plane(level=100.0, east=0.0, north=0.0, reach=5000):
    """Spot heights of ground that rises by `east` and `north` for each metre."""
    corners = product((-reach, reach), repeat=2)
    return [point(x, y, elevation_m=level + east * x + north * y) for x, y in corners]


def calculation(layers, **settings):
    """Settings are given as `group__name`."""
    stored = {key.replace("__", "."): str(value) for key, value in settings.items()}
    done = calculate(Source(Path("town.gpkg"), CRS, tables_of(layers), stored, open_raster))
    for problem, language in product(done.design.problems, LANGUAGES):
        assert problem_line(problem, Wording(language))
    return done


def design(layers, **settings):
    return calculation(layers, **settings).design


def results(layers, **settings):
    return results_of(design(layers, **settings), CRS, Wording("en"))


def problems(found, code):
    return [problem for problem in found["problems"] if problem["code"] == code]


def codes(found, *severities):
    wanted = severities or ("error", "warning")
    return {problem["code"] for problem in found["problems"] if problem["severity"] in wanted}


def village():
    """One ring with a station and a tower, and a forked sewer, on ground that falls south."""
    return {
        "spot_heights": plane(north=0.01),
        "districts": [area(-50, -50, 650, 450, population=6000, storeys=2)],
        "water_pipes": [
            line((-200, 0), (0, 0)),
            line((0, 0), (600, 0), (600, 400)),
            line((0, 0), (0, 400)),
            line((0, 400), (600, 400)),
            line((600, 400), (700, 550)),
        ],
        "water_nodes": [point(-200, 0, kind="station"), point(700, 550, kind="tower")],
        "sewer_pipes": [line((200, 380), (200, -200)), line((450, 380), (450, 100), (200, 20))],
        "sewer_nodes": [point(200, -200, kind="outfall")],
    }


def outgrown_village():
    """The village grown sixfold: one old main and its old trunk sewer are too small."""
    layers, old = village(), {"status": "existing"}
    layers["districts"] = [area(-100, -100, 700, 500, population=36_000, storeys=2)]
    for (_, values), size_mm in zip(layers["water_pipes"], (300, 350, 350, 300), strict=False):
        values.update(old, diameter_mm=size_mm)
    trunk = {"diameter_mm": 250, "invert_start_m": 96.7, "invert_end_m": 94.5}
    layers["sewer_pipes"] = [
        line((200, 380), (200, 20)),
        line((200, 20), (200, -200), **old, **trunk),
        layers["sewer_pipes"][1],
    ]
    return layers


def random_town(random, most=4):
    """A jittered grid of mains with gaps, and a random sewer tree, on bumpy ground."""
    columns, rows = random.randint(2, most), random.randint(2, most)
    step = random.choice((120, 300, 500))

    def at(column, row, shift=0):
        return grid[column, row][0] + shift, grid[column, row][1] + shift

    cells = list(product(range(columns), range(rows)))
    grid = {c: tuple(step * (i + random.uniform(-0.25, 0.25)) for i in c) for c in cells}
    tree = {}
    for column, row in cells[1:]:
        tree[column, row] = random.choice(
            [c for c in ((column - 1, row), (column, row - 1)) if c in grid]
        )
    extra = [
        (cell, other)
        for cell in cells
        for other in ((cell[0] - 1, cell[1]), (cell[0], cell[1] - 1))
        if other in grid and tree[cell] != other and random.random() < 0.8
    ]
    material = random.choice(WATER_MATERIALS)
    east, north = (random.choice((0, 0.004, -0.004, 0.02, 0.05)) for _ in range(2))
    heights = [
        point(x, y, elevation_m=150 + east * x + north * y + random.uniform(-1.5, 1.5))
        for x, y in product(range(-400, step * most + 400, 200), repeat=2)
    ]
    population = random.choice((800, 5000, 30_000, 90_000))
    tower = [point(*at(*cells[-1]), kind="tower")] if random.random() < 0.6 else []
    return {
        "spot_heights": heights,
        "districts": [
            area(-step / 2, -step / 2, step * columns, step * rows, population=population)
        ],
        "water_pipes": [
            line(*random.sample([at(*a), at(*b)], 2), material=material)
            for a, b in (*tree.items(), *extra)
        ],
        "water_nodes": [point(*at(0, 0), kind="station"), *tower],
        "sewer_pipes": [line(*random.sample([at(*a, 12), at(*b, 12)], 2)) for a, b in tree.items()],
        "sewer_nodes": [point(*at(0, 0, 12), kind="outfall")],
    }


def course_town():
    """The town of the water networks course text, section 6, and the settings that it uses."""
    plant = {"daily_m3": 1044, "first_shift_m3": 594, "shifts": 2, "hot_share": 0.49}
    layers = village() | {
        "districts": [area(-50, -50, 650, 450, population=19_000, storeys=4)],
        "consumers": [
            point(0, 0, workers=4335, first_shift_workers=2477, fire_ls=20, **plant),
            point(0, 400, use="bath", units=610),
            point(0, 400, use="laundry", units=1980),
            point(600, 400, use="canteen", units=1410),
        ],
    }
    settings = {"day_factor": 1.1, "alpha": 1.2, "watering_l_day": 4, "indoor_fire_ls": 5}
    settings |= {"watering_hours": "4-7; 21-23"}
    return layers, {f"demand__{name}": value for name, value in settings.items()}


def lone_station(kind, flow_m3h, lift_m, **typed):
    """On ground at 100 m, drawing from 97 m."""
    values = {"kind": kind, "flow_m3h": flow_m3h, "ground_m": 100, "water_level_m": 97} | typed
    return {
        "stations": [point(0, 0, **({"delivery_m": values["water_level_m"] + lift_m} | values))]
    }
