from itertools import product

import numpy as np
import pytest

from hydraulics.demand.schedule import best_schedule, regulating_volume_m3
from hydraulics.demand.storage import Reservoirs, fire_reserve_m3, size_tank
from hydraulics.inputs.norms import built_in_norms
from hydraulics.inputs.notation import read_schedule
from tests.support.towns import codes, course_town, line, point, results, village

NORMS = built_in_norms()
# The course text's table 6.7, in per cent of the day.
PUBLISHED_DAY = np.array([
    1.85, 1.10, 1.10, 1.10, 2.08, 2.82, 3.58, 4.05, 6.28, 6.23, 6.26, 6.22,
    5.33, 5.26, 5.67, 6.04, 6.75, 5.32, 4.97, 4.61, 4.27, 3.74, 3.00, 2.37,
])  # fmt: skip


def course_water(**more):
    layers, settings = course_town()
    return results(layers, **settings, **more)["water"]


def test_even_pumping_needs_the_published_volume():
    pattern = np.array(NORMS["hourly_patterns"].where(factor=1.5)[0]["percent"])
    assert regulating_volume_m3(100 / 24, pattern) == pytest.approx(19.16, abs=0.02)


def test_the_published_schedule_gives_the_published_volumes():
    water = course_water(storage__schedule="21-7:2.05; 7-21:5.68")
    reservoirs = water["stations"]["1"]["reservoirs"]
    assert 100 * water["tower"]["regulating_m3"] / 6252.51 == pytest.approx(3.63, abs=0.02)
    assert 100 * reservoirs["regulating_m3"] / 6252.51 == pytest.approx(21.15, abs=0.03)
    assert reservoirs["own_needs_m3"] == pytest.approx(62.53, abs=0.01)
    # The text takes hours 7–10; the heaviest three are 8–11.
    heaviest_m3 = 392.41 + 389.37 + 391.34
    assert reservoirs["fire_reserve_m3"] == pytest.approx(432 + heaviest_m3 - 781.56, abs=0.05)


def test_a_designed_two_step_schedule_does_no_worse_than_the_published_one():
    two, three = (course_water(storage__most_steps=steps) for steps in (2, 3))
    assert len(set(two["schedule"]["pumps"])) == 2
    # The text's steps are 2.05 and 5.68 %. Equal pumps come nearest to that as one and three.
    published = course_water(storage__schedule="21-7:1; 7-21:3")
    volumes_m3 = [water["tower"]["regulating_m3"] for water in (three, two, published)]
    assert volumes_m3 == sorted(volumes_m3)
    assert volumes_m3[0] <= 0.0363 * 6252.51


def test_the_schedule_matches_a_plain_search():
    volumes = []
    for start, outer, lead, inner in product(range(24), range(1, 24), range(23), range(1, 24)):
        if lead + inner <= outer:
            pumps = np.ones(48)
            pumps[start : start + outer] += 1
            pumps[start + lead : start + lead + inner] += 1
            day = pumps[:24] + pumps[24:] - 1
            supply = day / day.sum() * 100
            is_steady = all(day[hour - 1] in (day[hour - 2], day[hour]) for hour in range(24))
            if is_steady and supply[16] == supply.max() <= PUBLISHED_DAY[16]:
                volumes.append(np.ptp(np.cumsum(supply - PUBLISHED_DAY)))
    supply = best_schedule(PUBLISHED_DAY, 3, 3).supply_m3h
    assert supply.sum() == pytest.approx(100)
    assert regulating_volume_m3(supply, PUBLISHED_DAY) == pytest.approx(min(volumes), abs=1e-4)


def test_the_published_tank():
    tank = size_tank(200, 109, 40, NORMS["tower_tanks"])
    assert tank.fire_reserve_m3 == pytest.approx(89.4)
    assert (tank.volume_m3, tank.diameter_m, tank.fire_depth_m) == (300, 7.26, 2.16)


def test_the_published_reservoirs():
    reserve_m3 = fire_reserve_m3(40, 1035.18, 6252.51)
    assert reserve_m3 == pytest.approx(685.62, abs=0.01)
    first = Reservoirs(2, 0.4 * 1322.41, 0.4 * reserve_m3, 0.4 * 62.53, 131.5, 135.0, None)
    assert (first.diameter_m, first.fire_level_m) == pytest.approx((12.28, 132.66), abs=0.01)


def test_the_reservoirs_are_of_a_typical_plan():
    # 1322 + 824 + 63 = 2209 m³ in two, 3.5 m deep, need 316 m² each; 27 × 12 m is the next.
    water = course_water(storage__schedule="21-7:2.05; 7-21:5.68")
    taken = water["stations"]["1"]["reservoirs"]
    assert (taken["length_m"], taken["width_m"], taken["capacity_m3"]) == (27, 12, 2268)
    assert taken["fire_level_m"] - taken["floor_m"] == pytest.approx(823.56 / 648, abs=0.005)


def test_a_vessel_by_boyles_law():
    layers = village()
    layers["water_nodes"][1] = point(0, 0, kind="vessel")
    water = results(layers, storage__vessel_pressure_ratio=1.5)["water"]
    vessel, peak = water["vessel"], water["regimes"]["max"]
    assert water["scheme"] == "vessel"
    assert vessel["regulating_m3"] == pytest.approx(max(water["demand"]["hourly_m3h"]) / 24)
    assert vessel["fire_reserve_m3"] == pytest.approx(10 * 0.3)
    assert vessel["least_head_m"] == peak["nodes"][vessel["node"]]["free_head_m"]
    empty = (vessel["least_head_m"] + 10.33) * vessel["volume_m3"]
    assert (vessel["greatest_head_m"] + 10.33) * vessel["air_m3"] == pytest.approx(empty, 1e-5)
    full = water["regimes"]["min"]["nodes"][vessel["node"]]
    assert full["free_head_m"] == pytest.approx(vessel["greatest_head_m"])


def test_the_schemes():
    layers = village()
    station, tower = layers["water_nodes"]

    def water(*nodes, pipes=()):
        found = results(
            layers | {"water_nodes": nodes, "water_pipes": [*layers["water_pipes"], *pipes]}
        )
        assert not codes(found, "error")
        return found["water"]

    assert water(station, tower)["scheme"] == "counter_tower"
    assert water(station, point(-100, 0, kind="tower"))["scheme"] == "tower_at_start"
    alone = water(station)
    assert alone["scheme"] == "no_tower"
    assert alone["schedule"]["supply_m3h"] == alone["demand"]["hourly_m3h"]
    second = point(800, 0, kind="station", supply_share=0.4, name="B")
    both = water(station, tower, second, pipes=[line((800, 0), (600, 0))])["stations"]
    volumes = [both[name]["reservoirs"]["volume_m3"] for name in ("1", "B")]
    assert volumes[1] / sum(volumes) == pytest.approx(0.4)


def test_when_the_pumps_rest_the_tower_carries_that_hour_alone():
    found = results(village(), storage__schedule="5-23:1")
    alone, hourly = found["water"]["regimes"]["tower"], found["water"]["demand"]["hourly_m3h"]
    assert alone["hour"] == max((23, 0, 1, 2, 3, 4), key=hourly.__getitem__)
    tower = alone["nodes"][found["water"]["tower"]["node"]]
    assert tower["supply_ls"] == pytest.approx(hourly[alone["hour"]] / 3.6)
    assert alone["nodes"]["1"]["supply_ls"] == 0


@pytest.mark.parametrize("text", ["7-21", "1 2 3", "0-25:1", "0-24:0", "0-24:-1", "0-24:nan"])
def test_a_schedule_that_cannot_be_read_is_an_error(text):
    with pytest.raises(ValueError, match=r".*"):
        read_schedule(text)
    assert "bad_notation" in codes(results(village(), storage__schedule=text))
