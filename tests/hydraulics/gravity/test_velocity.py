"""The velocity does not fall from section to section (Practical works, work 7)."""

import random

import pytest

from tests.support.design_check import review_design
from tests.support.towns import codes, line, point, random_town, results


def foot_of_a_slope(steep, level_m, **typed):
    """30 L/s come down 200 m of slope and go on over level ground."""
    return {
        "sewer_pipes": [
            line((0, 0), (200, 0), name="A"),
            line((200, 0), (200 + level_m, 0), name="B", **typed),
        ],
        "sewer_nodes": [
            point(0, 0, inflow_ls=30, ground_m=100 + 200 * steep),
            point(200, 0, ground_m=100),
            point(200 + level_m, 0, kind="outfall", ground_m=100),
        ],
    }


def pipes_of(town, **settings):
    return results(town, **settings)["sewer"]["pipes"].values()


def test_a_short_pipe_is_steepened_to_keep_the_velocity():
    above, below = pipes_of(foot_of_a_slope(0.008, 40))
    assert below["velocity_ms"] >= above["velocity_ms"] - 0.005
    assert above["invert_end_m"] - below["invert_start_m"] <= 0.5


def test_before_a_long_level_pipe_a_drop_slows_the_flow():
    above, below = pipes_of(foot_of_a_slope(0.02, 400))
    assert below["velocity_ms"] < above["velocity_ms"] - 0.3
    assert above["invert_end_m"] - below["invert_start_m"] > 0.5


def test_the_rule_can_be_switched_off():
    town = foot_of_a_slope(0.02, 400)
    above, below = pipes_of(town, sewer__rising_velocity=False)
    assert below["velocity_ms"] < above["velocity_ms"] - 0.3
    assert above["invert_end_m"] - below["invert_start_m"] < 0.5
    assert codes(results(town, sewer__rising_velocity=False)) == set()


def test_locks_that_break_it_are_told():
    town = foot_of_a_slope(0.02, 400, diameter_mm=300, slope=0.004, invert_start_m=98.1)
    assert codes(results(town)) == {"velocity_falls"}


@pytest.mark.parametrize("seed", range(12))
def test_it_holds_in_random_towns_with_no_needless_drop(seed):
    found = results(random_town(random.Random(seed)))
    assert "velocity_falls" not in codes(found)
    assert set(review_design(found)["sewers"]) <= {"dry_pipes"}  # as they were traced
