"""Each fault is reported by name and position, and stops only the network that it touches."""

import pytest

from tests.support.projects import (
    KINDS,
    MAIN_SHEETS_ONLY,
    make_project,
    read_results,
    run,
    sheet_kinds,
)
from tests.support.towns import codes, line, point, problems, results, village

WATER_SHEETS, SEWER_SHEETS = KINDS - {"sewer-profile"}, {"plan", "sewer-profile"}


def add(layer, *rows):
    return lambda town: town[layer].extend(rows)


def clear(layer):
    return lambda town: town[layer].clear()


FAULTS = [
    (
        add("water_pipes", line((300, 408), (300, 600), name="Stray")),
        "loose_pipe",
        "Stray",
        (300, 408),
        SEWER_SHEETS,
    ),
    (
        add("sewer_pipes", line((0, 300), (190, 300), name="Stray")),
        "loose_pipe",
        "Stray",
        (190, 300),
        WATER_SHEETS,
    ),
    (clear("water_nodes"), "no_source", "1-2", (-100, 0), SEWER_SHEETS),
    (clear("sewer_nodes"), "no_outfall", "4", (200, -200), WATER_SHEETS),
    (
        add("sewer_pipes", line((200, 380), (450, 380), name="Link")),
        "sewer_loop",
        "Link",
        (325, 380),
        WATER_SHEETS,
    ),
    (
        lambda town: (
            town["water_pipes"].append(line((0, 400), (0, 6000))),
            town["water_nodes"].append(point(0, 6000, name="Far")),
        ),
        "no_ground",
        "Far",
        (0, 6000),
        SEWER_SHEETS,
    ),
    (
        add("water_nodes", point(300, 200, name="Lost")),
        "node_off_network",
        "Lost",
        (300, 200),
        SEWER_SHEETS,
    ),
    (
        add("sewer_nodes", point(450, 380, name="Two", kind="outfall")),
        "several_outfalls",
        "Two",
        (450, 380),
        WATER_SHEETS,
    ),
    (
        add("water_nodes", point(0, 400, name="Two", kind="vessel")),
        "needless_vessel",
        "Two",
        (0, 400),
        SEWER_SHEETS,
    ),
]


@pytest.mark.parametrize(
    ("spoil", "code", "feature", "position", "sheets"), FAULTS, ids=[f[1] for f in FAULTS]
)
def test_a_fault_is_named_and_placed(tmp_path, capsys, spoil, code, feature, position, sheets):
    town = village()
    spoil(town)
    run(
        "build",
        make_project(tmp_path, town, MAIN_SHEETS_ONLY),
        "-o",
        tmp_path / "out",
        "--no-pdf",
        status=1,
    )
    (problem,) = [p for p in read_results(tmp_path / "out")["problems"] if p["severity"] == "error"]
    assert problem["code"] == code
    assert (problem["feature"], problem["x"], problem["y"]) == (feature, *position)
    assert problem["feature"] in problem["message"]
    printed = next(text for text in capsys.readouterr().out.splitlines() if f"[{code}]" in text)
    assert f"(x {problem['x']:.1f}, y {problem['y']:.1f})" in printed
    assert f" {problem['feature']}: " in printed
    assert sheet_kinds(tmp_path / "out") & KINDS == sheets


def test_the_sound_village_has_no_problems():
    assert codes(results(village())) == set()


def test_one_run_tells_of_every_fault():
    town = village()
    for spoil, *_ in (FAULTS[0], FAULTS[2], FAULTS[3], FAULTS[4], FAULTS[5]):
        spoil(town)
    town["sewer_pipes"][0][1]["slope"] = 7
    expected = {
        "loose_pipe",
        "no_source",
        "no_outfall",
        "sewer_loop",
        "no_ground",
        "typed_per_mille",
    }
    assert codes(results(town), "error") == expected


def test_a_loop_lists_its_pipes():
    town = village()
    town["sewer_pipes"] = [
        line((200, 0), (200, -200), name="out"),
        *(
            line(a, b, name=n)
            for a, b, n in (
                ((200, 0), (0, 90), "a"),
                ((0, 90), (300, 90), "b"),
                ((300, 90), (200, 0), "c"),
            )
        ),
    ]
    message = problems(results(town), "sewer_loop")[0]["message"]
    assert set(message[message.index("(") + 1 : message.index(")")].split(", ")) == {"a", "b", "c"}


@pytest.mark.parametrize(
    ("values", "code"),
    [
        ({"diameter_mm": 0.2}, "typed_in_metres"),
        ({"diameter_mm": 9000}, "out_of_limits"),
        ({"diameter_mm": "200 mm"}, "not_a_number"),
        ({"diameter_mm": 200.5}, "not_whole"),
        ({"length_m": float("inf")}, "not_a_number"),
        ({"material": "wood"}, "not_a_choice"),
    ],
)
def test_a_bad_value_stops_its_own_network_only(values, code):
    town = village()
    town["water_pipes"][1][1].update(values)
    found = results(town)
    assert [(p["code"], p["feature"]) for p in found["problems"] if p["severity"] == "error"] == [
        (code, "#2")
    ]
    assert found["water"] is None
    assert found["sewer"]["pipes"]


def test_a_bad_shared_layer_or_setting_stops_what_depends_on_it():
    town = village()
    assert results(town, sewer__formula="guess")["water"]
    assert results(town, sewer__formula="guess")["sewer"] is None
    town["contours"] = [line((0, 0), (9, 9))]
    found = results(town)
    assert (codes(found), found["water"], found["sewer"]) == ({"no_elevation"}, None, None)


def test_an_empty_project_and_a_town_with_no_people():
    assert codes(results({})) == {"no_pipes"}
    assert codes(results({**village(), "districts": []})) == {"no_demand", "no_sewage"}
