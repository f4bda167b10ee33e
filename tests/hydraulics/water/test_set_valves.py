"""Sustainers, breakers, limiters and loss valves on traced lines."""

import pytest

from tests.hydraulics.water.test_zones import LOSS_M, heads, two_steps
from tests.support.epanet import epanet_heads_m
from tests.support.towns import codes, design, results
from vodotrasa.exporting.epanet import epanet_text


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize(
    ("valve", "middle_m"),
    [
        ({"device": "breaker", "setting_m": 6}, 114 + LOSS_M + 6),
        ({"device": "loss_valve", "loss_curve": "0:1; 360:11"}, 114 + LOSS_M + 5.377),
        ({"device": "flow_limiter", "setting_ls": 50}, 114 + LOSS_M),
        ({"device": "sustainer", "setting_m": 45}, 145),
    ],
)
def test_the_source_gives_what_the_valve_needs(valve, middle_m, turned, tmp_path):
    town = two_steps(100, turned, **valve)
    found = heads(results(town, water__regimes="max"))
    assert found[:2] == pytest.approx([middle_m + LOSS_M, middle_m], abs=0.002)
    (tmp_path / "a.inp").write_text(epanet_text(design(town, water__regimes="max").water, "max"))
    theirs = epanet_heads_m(tmp_path / "a.inp", tmp_path)
    assert [theirs[name] for name in "SMF"] == pytest.approx(found, abs=0.01)


@pytest.mark.parametrize("kind", ["sustainer", "breaker", "flow_limiter", "loss_valve"])
def test_a_valve_needs_its_setting(kind):
    assert codes(results(two_steps(100, device=kind)), "error") == {f"{kind}_needs_setting"}
