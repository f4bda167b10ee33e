"""The method of limiting intensities, against a published example and a hand calculation."""

from itertools import pairwise

import pytest

from hydraulics.inputs.norms import built_in_norms
from hydraulics.storm.rain import Rain, beta_for, rain_parameter, runoff_ls
from tests.support.towns import area, codes, design, line, plane, point, problems, results

RAIN = {"storm__q20": 80, "storm__n": 0.71}
BY_HAND = RAIN | {"storm__formula": "manning", "storm__sealed_share": 0.5}


def five_sections():
    """Typed pipes on ground that falls at 0.005. Each district lies along one section."""

    def pipe(start, end, diameter_mm):
        return line(start, end, diameter_mm=diameter_mm, slope=0.005)

    places = {"1": (0, 0), "2": (200, 0), "3": (450, 0), "4": (750, 0), "6": (450, 150)}
    boxes = (0, -110, 200, -10), (225, -160, 425, -10), (460, 50, 560, 200), (500, -210, 700, -10)
    return {
        "spot_heights": plane(east=-0.005, north=0.005),
        "districts": [area(*box, population=100) for box in boxes],
        "storm_pipes": [
            pipe((0, 0), (200, 0), 400),
            pipe((200, 0), (450, 0), 600),
            pipe((450, 150), (450, 0), 400),
            pipe((450, 0), (750, 0), 800),
            pipe((750, 0), (1100, 0), 800),
        ],
        "storm_nodes": [
            *(point(*xy, name=name) for name, xy in places.items()),
            point(1100, 0, name="5", kind="outfall"),
        ],
    }


def test_vodgeos_example():
    a = rain_parameter(80, 0.71, 1, 150, 1.54)
    assert a == pytest.approx(671.15, abs=0.005)
    flow_ls = runoff_ls(Rain(80, 0.71, 1, a), 0.201, 3.9, 10, built_in_norms())
    assert flow_ls == pytest.approx(342.3, abs=0.1)


@pytest.mark.parametrize(("years", "n", "a"), [(2, 0.71, 819.36), (0.5, 0.59, 372.49)])
def test_other_return_periods(years, n, a):
    assert rain_parameter(80, n, years, 150, 1.54) == pytest.approx(a, abs=0.005)


@pytest.mark.parametrize(
    ("n", "slope", "beta"),
    [(0.3, 0, 0.8), (0.55, 0.009, 0.725), (0.75, 0.01, 0.715), (0.5, 0.03, 0.8625), (0.7, 0.04, 1)],
)
def test_beta(n, slope, beta):
    assert beta_for(Rain(80, n, 1, 600), slope, built_in_norms()) == pytest.approx(beta, abs=1e-3)


def test_five_sections_by_hand():
    """A = 671.15; z = (0.2829 + 0.038)/2; 8 minutes to an inlet; Manning's n = 0.014; β = 0.65."""
    by_hand = {  # F, v, t_r, q_r and the design flow
        "1-2": (2.0, 1.147, 10.97, 130.8, 85.0),
        "2-3": (5.0, 1.378, 14.05, 271.3, 176.3),
        "6-3": (1.5, 1.081, 10.36, 102.3, 66.5),
        "3-4": (10.5, 1.593, 17.25, 488.2, 317.3),
        "4-5": (10.5, 1.593, 20.99, 421.3, 317.3),  # never less than the one above
    }
    found = results(five_sections(), **BY_HAND)
    assert not codes(found)
    keys = "area_ha", "velocity_ms", "duration_min", "runoff_ls", "flow_ls"
    for name, figures in by_hand.items():
        pipe = found["storm"]["pipes"][name]
        assert [pipe[key] for key in keys] == pytest.approx(figures, rel=1e-3), name
        assert (pipe["z_mid"], pipe["beta"]) == pytest.approx((0.16044, 0.65), abs=1e-5)


def test_a_large_near_catchment_is_not_hidden_by_a_small_far_one():
    """The near 4 ha alone, in 8 minutes and the pipe's time, give more than all after an hour."""
    town = {
        "spot_heights": plane(east=-0.005),
        "districts": [area(0, 10, 40, 50, population=10), area(3010, 10, 3210, 210, population=10)],
        "storm_pipes": [line((0, 0), (3000, 0)), line((3000, 0), (3220, 0), name="last")],
        "storm_nodes": [point(3220, 0, kind="outfall")],
    }
    last = results(town, **BY_HAND)["storm"]["pipes"]["last"]
    minutes = 8 + 0.017 * 220 / last["velocity_ms"]
    near_ls = 0.65 * 0.16044 * 671.15**1.2 * 4 / minutes**0.752
    assert last["flow_ls"] == pytest.approx(near_ls, rel=1e-3)
    assert last["flow_ls"] > 2 * 0.65 * last["runoff_ls"]


def test_too_small_a_typed_pipe_is_reported():
    """At 0.005 a full 250 mm pipe carries 0.0491·0.0625^(2/3)·√0.005/0.014 = 39.0 L/s."""
    town = five_sections()
    town["storm_pipes"][0][1]["diameter_mm"] = 250
    (problem,) = problems(results(town, **BY_HAND), "over_capacity")
    assert problem["feature"] == "1-2"
    assert "39 L/s" in problem["message"]


def test_a_block_has_its_own_surfaces_and_half_of_each_street():
    """Two blocks of 1 ha and streets of 20 m: each catchment is 120 m square."""
    town = {
        "spot_heights": plane(east=-0.005),
        "districts": [area(-50, -50, 300, 200, population=100, sealed_share=0.2, soil_share=0.5)],
        "blocks": [area(0, 10, 100, 110, setts_share=1), area(120, 10, 220, 110)],
        "storm_pipes": [line((0, 0), (300, 0))],
        "storm_nodes": [point(300, 0, kind="outfall")],
    }
    plots = results(town, **RAIN, town__street_width_m=20)["storm"]["plots"]
    street = 0.44 * (0.75 * 0.2829 + 0.25 * 0.038)
    blocks = 0.224, 0.2 * 0.2829 + 0.5 * 0.064 + 0.3 * 0.038
    assert [plot["area_ha"] for plot in plots] == pytest.approx([1.44, 1.44], rel=0.005)
    expected = [(z + street) / 1.44 for z in blocks]
    assert [plot["z_mid"] for plot in plots] == pytest.approx(expected, rel=0.005)


def test_shares_beyond_the_whole_are_refused():
    town = five_sections()
    town["districts"][0][1].update(sealed_share=0.7, gravel_share=0.4)
    assert codes(results(town, **RAIN), "error") == {"surfaces_exceed_whole"}


@pytest.mark.parametrize(
    ("settings", "missing"),
    [({}, {"q20", "n"}), (RAIN | {"storm__period_years": 2}, {"rains_per_year", "gamma"})],
)
def test_no_rain_is_invented_and_the_other_networks_go_on(settings, missing):
    town = five_sections()
    town["sewer_pipes"] = [line((0, 5), (400, 5))]
    town["sewer_nodes"] = [point(400, 5, kind="outfall")]
    found = results(town, **settings)
    assert codes(found, "error") == {f"no_rain_{name}" for name in missing}
    assert found["storm"] is None
    assert found["sewer"]["pipes"]


@pytest.mark.parametrize(
    ("slope", "spacing_m"), [(0.003, 50), (0.005, 60), (0.008, 70), (0.02, 80)]
)
def test_inlets_follow_the_streets_slope(slope, spacing_m):
    town = {
        "spot_heights": plane(east=-slope),
        "districts": [area(0, 10, 1200, 110, population=100)],
        "storm_pipes": [line((0, 0), (1200, 0))],
        "storm_nodes": [point(1200, 0, kind="outfall")],
    }
    inlets = results(town, **RAIN)["storm"]["inlets"]
    gaps_m = [after["x"] - before["x"] for before, after in pairwise(inlets)]
    assert max(gaps_m) <= spacing_m + 0.01
    assert sum(gaps_m) / len(gaps_m) > 0.8 * spacing_m
    assert max(inlet["length_m"] for inlet in inlets[:-1]) <= 40


def test_a_hollow_has_its_inlets():
    heights = {-100: 101.0, 130: 99.5, 200: 99.9, 500: 98.0}
    town = {
        "spot_heights": [
            point(x, y, elevation_m=z) for x, z in heights.items() for y in (-200, 200)
        ],
        "districts": [area(0, 10, 380, 110, population=100)],
        "storm_pipes": [line((0, 0), (380, 0))],
        "storm_nodes": [point(380, 0, kind="outfall")],
    }
    (pair,) = (one for one in design(town, **RAIN).storm.inlets if one.is_in_hollow)
    assert pair.position[0] == pytest.approx(130, abs=10)


def test_a_foul_sewer_gives_way_and_each_knows_of_the_other():
    town = five_sections()
    town["sewer_pipes"] = [line((620, 150), (620, -150))]
    town["sewer_nodes"] = [point(620, -150, kind="outfall")]
    alone, found = results(five_sections(), **RAIN), results(town, **RAIN)
    assert codes(found) == {"blocks_far_from_sewer"}
    assert found["storm"]["pipes"] == alone["storm"]["pipes"]
    (storm,), (foul,) = found["storm"]["crossings"], found["sewer"]["crossings"]
    assert (storm["kind"], foul["kind"], foul["sewer_below"]) == ("sewer", "storm", True)
    assert foul["other_underside_m"] == storm["invert_m"]
    assert foul["invert_m"] + 0.2 + 0.2 <= storm["invert_m"] + 0.005


def test_a_storm_sewer_passes_under_a_foul_one_that_cannot_move():
    town = five_sections()
    levels = {"invert_start_m": 96.35, "invert_end_m": 94.25}  # 1.6 m deep where they cross
    town["sewer_pipes"] = [
        line((620, 150), (620, -150), status="existing", diameter_mm=200, **levels)
    ]
    town["sewer_nodes"] = [point(620, -150, kind="outfall")]
    found = results(town, **RAIN)
    (crossing,) = found["storm"]["crossings"]
    assert crossing["invert_m"] + 0.8 + 0.2 <= 95.3 + 0.005
    assert "crossing_too_close" not in codes(found)


def test_sewers_side_by_side_are_reported():
    town = five_sections()
    town["sewer_pipes"] = [line((500, 0.7), (700, 0.7))]
    town["sewer_nodes"] = [point(700, 0.7, kind="outfall")]
    assert "too_close_beside" in codes(results(town, **RAIN))
