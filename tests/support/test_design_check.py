"""Each fault is planted in a sound design, and must be the one thing found."""

import json

import pytest

from tests.support.design_check import RULES, check_design, main, review_design


def section(start, end, invert_m):
    """100 m long, under ground that falls 2 m."""
    return {
        "from": start,
        "to": end,
        "length_m": 100,
        "flow_ls": 20,
        "velocity_ms": 1.0,
        "slope": 0.005,
        "invert_start_m": invert_m,
        "invert_end_m": invert_m - 0.5,
        "ground_start_m": invert_m + 4,
        "ground_end_m": invert_m + 2,
    }


def station(kind):
    return {
        "kind": kind,
        "duties": {"max": {"flow_m3h": 300}},
        "pumps": {"duty": 2, "motor_kw": 30},
        "fire_pumps": {"duty": 1, "motor_kw": 55},
        "duty_points": {"max": {"flow_m3h": 310, "shaft_kw": 25}, "fire": {"shaft_kw": 50}},
        "steps": [{"shaft_kw": 27}],
        "building": {"length_m": 9},
    }


def sound_design():
    return {
        "stations": {"S": station("sewage")},
        "sewer": {
            "pipes": {"a": section("1", "2", 96), "b": section("2", "3", 95.5)},
            "stations": {},
        },
        "water": {
            "demand": {"hourly_m3h": [100, 320]},
            "schedule": {"supply_m3h": [120, 300]},
            "tower": {"node": "2"},
            "regimes": {"max": {"pipes": {"a": {"length_m": 6000}}}},
            "wells": {"1": {"fittings": ["hydrant", "washout"]}},
            "stations": {"W": station("water")},
        },
    }


def changed(key, value):
    design = holder = sound_design()
    *outer, last = key.split(".")
    for name in outer:
        holder = holder[name]
    holder[last] = value
    return design


PLANTED = [
    ("sewers", "needless_drop", "sewer.pipes.b.invert_start_m", 94.9),
    ("sewers", "slowing_flow", "sewer.pipes.b.velocity_ms", 0.9),
    ("sewers", "dry_pipes", "sewer.pipes.a.flow_ls", 0),
    ("sewers", "dry_pipes", "storm", {"pipes": {"a": section("1", "2", 9) | {"flow_ls": 0}}}),
    ("water", "supply_over_peak", "water.schedule.supply_m3h", [90, 330]),
    ("water", "no_washout", "water.wells.1.fittings", ["hydrant"]),
    (
        "stations",
        "nothing_to_pump",
        "sewer.stations.3",
        station("sewage") | {"duties": {"max": {"flow_m3h": 0}}, "building": {"length_m": 2}},
    ),
    ("stations", "no_pumps", "stations.S", {"kind": "sewage", "duties": {}, "pumps": None}),
    ("stations", "too_many_pumps", "stations.S.pumps.duty", 5),
    ("stations", "weak_motor", "stations.S.pumps.motor_kw", 28),
    ("stations", "weak_motor", "water.stations.W.fire_pumps", None),
    ("stations", "surplus_delivery", "water.stations.W.duty_points.max.flow_m3h", 331),
    ("stations", "wide_shaft", "stations.S.building.length_m", 10),
]


@pytest.mark.parametrize(("group", "kind", "key", "value"), PLANTED)
def test_a_planted_fault_is_found(group, kind, key, value):
    design = changed(key, value)
    found = review_design(design)
    assert [(name, one) for name, kinds in found.items() for one in kinds] == [(group, kind)]
    check_design(design, but={kind})
    with pytest.raises(AssertionError, match=kind):
        check_design(design)


def test_every_rule_has_a_planted_fault():
    kinds = {rule.__name__ for rules in RULES.values() for rule in rules}
    assert kinds == {kind for _, kind, _, _ in PLANTED}


def test_a_drop_that_holds_back_a_fast_flow_is_needed():
    design = changed("sewer.pipes.b.invert_start_m", 94.9)
    design["sewer"]["pipes"]["b"]["velocity_ms"] = 2.5
    assert review_design(design) == {"sewers": {}, "water": {}, "stations": {}}


def test_the_command_fails_on_a_finding_or_with_nothing_to_read(tmp_path):
    assert main([tmp_path]) == 2
    for design, status in ((sound_design(), 0), (changed("stations.S.pumps.duty", 5), 1)):
        (tmp_path / "results.json").write_text(json.dumps(design))
        assert main([tmp_path]) == status
