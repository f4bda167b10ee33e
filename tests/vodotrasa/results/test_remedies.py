import pytest

from styles.wording import phrases
from tests.support.towns import design, line, point, village
from vodotrasa.results.remedies import remedy_for


def remedy(code, **added):
    layers = village()
    done = design(layers | {name: [*layers[name], *rows] for name, rows in added.items()})
    found = remedy_for(next(p for p in done.problems if p.code == code), done.town.layers)
    assert found is None or f"remedy.{found.action}" in phrases()
    return found


def test_a_near_miss_is_joined_to_the_pipe():
    found = remedy("loose_pipe", water_pipes=[line((300, 200), (300, 6))])
    assert (found.action, found.fid) == ("join", 6)
    assert (*found.at, *found.to) == pytest.approx((300, 6, 300, 0))


def test_a_far_miss_is_left_to_the_user():
    assert remedy("loose_pipe", water_pipes=[line((300, 200), (300, 120))]) is None


def test_a_stray_node_is_moved_onto_the_pipe():
    found = remedy("node_off_network", water_nodes=[point(300, 30, demand_ls=2)])
    assert (found.action, found.layer, found.fid) == ("move", "water_nodes", 3)
    assert found.to == pytest.approx((300, 0))


def test_only_the_typed_values_that_cause_a_breach_are_cleared():
    spur = line((300, 300), (200, 300), slope=0.0005, diameter_mm=200)
    assert remedy("slope_too_flat", sewer_pipes=[spur]).values == {"slope": None}


@pytest.mark.parametrize(("code", "typed"), [("typed_in_metres", 0.2), ("out_of_limits", 9000)])
def test_a_bad_value_opens_its_form(code, typed):
    found = remedy(code, water_pipes=[line((0, 0), (0, -90), diameter_mm=typed)])
    assert (found.action, found.layer, found.fid) == ("open_form", "water_pipes", 6)
