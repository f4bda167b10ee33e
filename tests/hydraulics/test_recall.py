"""A recalculation that reuses earlier work must give just what a fresh one gives."""

import random
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
import shapely

from hydraulics.problems import Place, Report, no_progress
from hydraulics.recall import Recall, is_same
from styles.wording import Wording
from tests.support.projects import CRS, tables_of
from tests.support.towns import area, design, line, lone_station, point, random_town, village
from vodotrasa.pipeline import Source, calculate
from vodotrasa.project.raster_file import open_raster
from vodotrasa.results.document import results_of
from vodotrasa.results.layers import result_tables

TYPED = {
    "water_pipes": [("diameter_mm", 400), ("material", "steel"), ("lines", 2), ("lines", "x")],
    "water_nodes": [("name", "A"), ("fire_ls", 30), ("pumps", 3)],
    "sewer_pipes": [("diameter_mm", 400), ("slope", 0.006), ("kind", "pressure"), ("slope", 7)],
    "sewer_nodes": [("name", "B"), ("ground_m", 149)],
    "districts": [("population", 12_000), ("storeys", 9), ("norm_l_day", 300)],
    "spot_heights": [("elevation_m", 156)],
    "stations": [("flow_m3h", 500)],
}
SETTINGS = [
    ("water.mode", "check"),
    ("town.frost_depth_m", "1.6"),
    ("sewer.joints", "invert"),
    ("sewer.max_depth_m", "3"),
    ("station.category", "3"),
    ("town.terrain_smoothing_m", "x"),
]


def outcome(layers, stored, *recall):
    source = Source(Path("town.gpkg"), CRS, tables_of(layers), stored, open_raster)
    done = calculate(source, no_progress, *recall).design
    found = results_of(done, CRS, Wording("en"))
    return done, (found, result_tables(done, found))


def edited(layers, stored, dice):
    def spot():
        return dice.uniform(0, 300), dice.uniform(0, 300)

    name, kind = dice.choice(list(TYPED)), dice.choice(("type", "move", "add", "set"))
    rows = list(layers[name])
    shape, values = rows[place := dice.randrange(len(rows))]
    if kind == "set":
        return layers, stored | dict([dice.choice(SETTINGS)])
    if kind == "type":
        rows[place] = shape, values | dict([dice.choice(TYPED[name])])
        return layers | {name: rows}, stored
    if kind == "move":
        corner, shift = shapely.get_coordinates(shape)[-1], np.array(spot()) / 10

        def moved(xy):
            return xy + shift * (xy == corner).all(axis=1, keepdims=True)

        return {
            name: [(shapely.transform(shape, moved), values) for shape, values in rows]
            for name, rows in layers.items()
        }, stored
    name, row = dice.choice(
        [
            ("utilities", line((-90, spot()[1]), (900, 0), kind=dice.choice(("gas", "rail")))),
            ("streets", line((spot()[0], -90), (0, 900))),
            ("consumers", point(*spot(), daily_m3=400)),
            ("blocks", area(0, 0, *spot())),
            (
                "water_fittings",
                point(*layers["water_pipes"][0][0].centroid.coords[0], kind="valve"),
            ),
        ]
    )
    return layers | {name: [*layers.get(name, ()), row]}, stored


@pytest.mark.parametrize("seed", range(8))
def test_any_run_of_edits_and_undoing_gives_the_fresh_result(seed):
    dice, recall = random.Random(seed), Recall()
    states = [(random_town(dice, most=2) | lone_station("sewage", 200, 12), {})]
    outcome(*states[0], recall)
    for _ in range(6):
        if len(states) > 1 and dice.random() < 0.2:
            states.pop()
        else:
            states.append(edited(*states[-1], dice))
        recalled, fresh = outcome(*states[-1], recall)[1], outcome(*states[-1])[1]
        assert recalled == fresh


def test_an_edit_of_one_network_spares_the_other():
    layers, recall = village(), Recall()
    first, _ = outcome(layers, {}, recall)
    layers["sewer_pipes"][1] = line((460, 370), (450, 100), (200, 20))
    second, _ = outcome(layers, {}, recall)
    assert second.water is first.water
    assert second.stations[0] is first.stations[0]
    assert second.sewers[0].cost != first.sewers[0].cost
    layers["water_pipes"][0] = line((-200, 0), (0, 0), diameter_mm=400)
    third, _ = outcome(layers, {}, recall)
    assert third.water.sizes != second.water.sizes
    assert third.sewers[0].flows is second.sewers[0].flows
    assert third.sewers[0].grades[0] is second.sewers[0].grades[0]


def test_a_district_keeps_its_demand_while_an_error_in_the_sewers_comes_and_goes():
    layers, recall = village(), Recall()
    outcome(layers, {}, recall)
    layers["sewer_pipes"][0] = line((200, 380), (200, -200), slope="steep")
    found, _ = outcome(layers, {}, recall)[1]
    assert found["sewer"] is None
    (district,) = found["water"]["demand"]["districts"]
    assert district["peak_ls"] > 0
    assert found == outcome(layers, {})[1][0]


def test_a_cancelled_calculation_leaves_nothing_half_done():
    source = Source(Path("town.gpkg"), CRS, tables_of(village()), {}, open_raster)
    fresh = outcome(village(), {})[1]
    for limit in (0.3, 0.75, 0.85):

        def cancel(share, limit=limit):
            if share > limit:
                raise InterruptedError

        with pytest.raises(InterruptedError):
            calculate(source, cancel, recall := Recall())
        assert outcome(village(), {}, recall)[1] == fresh


def test_recalled_work_tells_its_problems_again_and_heeds_earlier_errors():
    def work(report):
        report.warn("own", "layer", Place("a"))
        return report.has_errors

    recall, reports = Recall(), [Report(), Report(), Report()]
    reports[2].error("earlier", "layer", Place("b"))
    assert [recall.reported((), report, work) for report in reports] == [False, False, True]
    codes = [[problem.code for problem in report.problems] for report in reports]
    assert codes == [["own"], ["own"], ["earlier", "own"]]


@dataclass(eq=False)
class Box:
    content: object


@pytest.mark.parametrize(
    "makers",
    [
        (lambda: 1, lambda: True),
        (lambda: [1.0, 2.0], lambda: [1.0]),
        (lambda: {"a": 1}, lambda: {"b": 1}),
        (lambda: np.array([np.nan, 1]), lambda: np.array([[np.nan, 1]])),
        (lambda: np.array([0.3]), lambda: np.array([0.1 + 0.2])),
        (lambda: line((0, 0), (1, 0))[0], lambda: line((1, 0), (0, 0))[0]),
    ],
)
def test_sameness_is_exact(makers):
    one, other = makers
    assert is_same(Box(one()), Box(one()))
    assert not is_same(Box(one()), Box(other()))


def test_work_cannot_read_a_layer_that_it_is_not_compared_by():
    town = design(village()).town.seen_in("water_pipes")
    assert len(town.layers.water_pipes) == 5
    for withheld in (town.layers.sewer_pipes, town.housing):
        for read in (bool, list, len):
            with pytest.raises(TypeError):
                read(withheld)
