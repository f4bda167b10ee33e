"""Sewage flows and start depths, by hand."""

from itertools import product

import pytest

from tests.support.towns import area, codes, design, line, plane, point, problems, results


def street(**layers):
    """400 m of sewer, on ground that falls 3 m along it."""
    return {
        "spot_heights": plane(east=-0.0075),
        "sewer_pipes": [line((0, 0), (400, 0), name="A")],
        "sewer_nodes": [point(400, 0, kind="outfall")],
    } | layers


def test_a_plants_sewer_takes_what_arrives_through_its_shift():
    # 4,500 m³ in 8 hours is 156.25 L/s; K × the day's mean would give only 88.3.
    town = street(consumers=[point(5, 5, kind="plant", shifts=1, daily_m3=4500)])
    pipe = results(town)["sewer"]["pipes"]["A"]
    assert pipe["flow_ls"] == pytest.approx(156.25)
    assert pipe["mean_flow_ls"] == pytest.approx(4500 / 86.4)


def test_the_residents_peak_comes_on_top_of_the_shift():
    town = street(
        consumers=[point(5, 5, kind="plant", shifts=1, daily_m3=4500)],
        districts=[area(0, 10, 400, 210, population=4320)],
    )
    found = results(town, demand__unaccounted_share=0)
    assert found["sewer"]["pipes"]["A"]["flow_ls"] == pytest.approx(156.25 + 10 * 2.1)


@pytest.mark.parametrize(("share", "mean_ls"), [(0.1, 11), (0, 10)])
def test_unaccounted_flow_reaches_the_sewer(share, mean_ls):
    town = street(districts=[area(0, 10, 400, 210, population=4320, norm_l_day=200)])
    pipe = results(town, demand__unaccounted_share=share)["sewer"]["pipes"]["A"]
    assert pipe["mean_flow_ls"] == pytest.approx(mean_ls)


@pytest.mark.parametrize("is_peaked", [True, False])
def test_the_days_sewage_is_the_same_however_it_is_peaked(is_peaked):
    town = street(
        consumers=[point(5, 5, kind="plant", shifts=1, daily_m3=432)],
        districts=[area(0, 10, 400, 210, population=4320)],
    )
    (flow,) = design(town, sewer__peak_consumers=is_peaked).sewers[0].flows
    assert flow.day_mean_ls * 86.4 == pytest.approx(864 * 1.1 + 432)


@pytest.mark.parametrize(
    ("flow_ls", "slope", "told"),
    [(20, 0.004, set()), (8, 0.004, {"sewage_too_slow"}), (3, 0.002, {"slope_too_flat"})],
)
def test_a_size_that_table_6_1_skips_is_judged_by_its_velocity(flow_ls, slope, told):
    pipes = [line((0, 0), (400, 0), flow_ls=flow_ls, diameter_mm=250, slope=slope)]
    assert codes(results(street(sewer_pipes=pipes, spot_heights=plane()))) == told


@pytest.mark.parametrize(
    ("rise", "depth_m"),
    # h = 0.9, i·l = 0.8, Δd = 0.05; the yard is 100 m long.
    [(0, 1.75), (0.005, 1.25), (0.03, 0.95), (-0.01, 2.75)],
)
def test_the_start_depth_takes_the_grounds_fall_along_the_yard(rise, depth_m):
    town = street(
        spot_heights=plane(east=-0.0075, north=rise),
        districts=[area(0, 10, 400, 210, population=500)],
    )
    pipe = results(town)["sewer"]["pipes"]["A"]
    assert pipe["ground_start_m"] - pipe["invert_start_m"] == pytest.approx(depth_m)


def test_a_block_far_below_its_street_is_told():
    town = street(
        spot_heights=plane(east=-0.0075, north=-0.04),
        districts=[area(0, 10, 400, 210, population=500)],
    )
    assert [one["feature"] for one in problems(results(town), "block_below_sewer")] == ["A"]


def census_town(spacing_m):
    """Four points of 1,000 people, over sixteen blocks that the sewer passes."""
    corners = list(product(range(0, 400, 100), repeat=2))
    middles = product((200 - spacing_m / 2, 200 + spacing_m / 2), repeat=2)
    return street(
        blocks=[area(x + 10, y + 10, x + 90, y + 90) for x, y in corners],
        consumers=[point(x, y, population=1000) for x, y in middles],
    )


def test_people_on_a_grid_live_in_the_blocks_around_them():
    sewer = results(census_town(200), demand__unaccounted_share=0)["sewer"]
    flows_ls = [plot["mean_flow_ls"] for plot in sewer["plots"]]
    assert flows_ls == pytest.approx([250 * 200 / 86_400] * 16, abs=1e-5)
    assert sewer["pipes"]["A"]["mean_flow_ls"] == pytest.approx(4000 * 200 / 86_400)


def test_houses_drain_where_they_stand():
    sewer = results(census_town(40), demand__unaccounted_share=0)["sewer"]
    assert sewer["plots"] == []
    assert sewer["pipes"]["A"]["mean_flow_ls"] == pytest.approx(4000 * 200 / 86_400)
