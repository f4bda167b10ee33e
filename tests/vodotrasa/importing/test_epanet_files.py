"""Whatever EPANET reads comes in, with EPANET's heads."""

from pathlib import Path

import pytest

from tests.support.epanet import epanet_heads_m
from tests.support.imported import design_of, imported
from tests.support.projects import read_project, read_results, run
from tests.support.valved_networks import valved_network, valves_in_a_row
from vodotrasa.exporting.epanet import epanet_text

FILES = Path(__file__).parents[2] / "data" / "inp"
RING = """[JUNCTIONS]
A 10 5
B 12 8
C 8 20
[RESERVOIRS]
R 90
[PIPES]
1 R A 900 200 {rough}
2 A B 700 150 {rough}
3 R C 2500 150 {rough}
[OPTIONS]
UNITS LPS
"""


def heads_m(water):
    names = (node.name for node in water.graph.nodes)
    return dict(zip(names, water.regimes["max"].heads_m, strict=True))


def assert_agrees(text, folder):
    """And EPANET finds the same heads in our export."""
    water = design_of(text, folder).water
    ours = heads_m(water)
    assert ours == pytest.approx(epanet_heads_m(folder / "net.inp", folder), abs=0.005)
    (folder / "out.inp").write_text(epanet_text(water, "max"))
    exported = epanet_heads_m(folder / "out.inp", folder)
    assert ours == pytest.approx({name: exported[name] for name in ours}, abs=0.005)
    return water


@pytest.mark.parametrize("name", ["valve-bore", "night-crash", "comma", "rough", "si", "vertex"])
def test_odd_files_give_epanets_heads(name, tmp_path):
    assert_agrees((FILES / f"{name}.inp").read_text(), tmp_path)


@pytest.mark.parametrize("seed", [0, 3, 11])
def test_many_valves_of_every_kind_agree_with_epanet(seed, tmp_path):
    water = assert_agrees(valved_network(seed, valves=24), tmp_path)
    exported = epanet_text(water, "max")
    assert all(exported.count(f" {kind} ") == 4 for kind in ("PRV", "PSV", "FCV", "GPV", "TCV"))


@pytest.mark.parametrize("seed", [0, 1, 2, 12, 23, 50])
def test_each_valve_in_a_row_keeps_its_own_law(seed, tmp_path):
    """EPANET cannot balance several of these, so the laws are the oracle."""
    found = design_of(valves_in_a_row(seed), tmp_path)
    water, told = found.water, {problem.code for problem in found.problems}
    regime = water.regimes["max"]
    for index, device in water.network.devices.items():
        typed, flow_ls = water.graph.pipes[index].feature, regime.flows_ls[index]
        before_m, beyond_m = regime.heads_m[[device.inlet, device.outlet]]
        if device.kind == "flow_limiter":
            margin = typed.setting_ls - flow_ls
        elif device.kind == "reducer":
            margin = typed.setting_m - beyond_m
        else:
            margin = before_m - typed.setting_m
        is_open = abs(before_m - beyond_m) < 0.002 and margin > -0.002
        is_acting = abs(margin) < 0.002 and before_m > beyond_m and flow_ls > -0.002
        is_shut = abs(flow_ls) < 0.002 and (margin < 0 or before_m < beyond_m)
        # In row 1 a reducer keeps the head below the sustainer's, beyond which water is drawn.
        is_forced = (seed, typed.name) == (1, "V2") and "sustainer_short" in told
        assert is_open or is_acting or is_shut or is_forced, typed.name


@pytest.mark.parametrize(
    "more",
    [
        "[VALVES]\nV B C 50 PCV 40 3",
        "[VALVES]\nV B C 50 PCV 40 3 K\n[CURVES]\nK 20 5\nK 70 60",
        "[VALVES]\nV B C 50 GPV K 9\n[CURVES]\nK 0 4\nK 30 9",
        "[VALVES]\nV C B 50 GPV K\n[CURVES]\nK 0 4\nK 30 9",
        "[VALVES]\nV B C 50 FCV 1 2\n[STATUS]\nV OPEN",
        "[VALVES]\nV B C 50 FCV 1\n[CONTROLS]\nLINK V 3 AT TIME 0",
        "[VALVES]\nV B C 50 PSV 76\n[STATUS]\nV CLOSED",
        "[PIPES]\n4 B C 0.001 20 100",
        "[PIPES]\n4 B C 90 100 100\n5 A C 90 100 100\n[STATUS]\n4 5 CLOSED",
        "[PIPES]\n4 B C\n[DEMANDS]\nR 4\nA 2",
        "[PUMPS]\nP B C HEAD K PATTERN S\n[CURVES]\nK 9 9\n[PATTERNS]\nS 0.9\n[STATUS]\nP CLOSED",
    ],
)
def test_rarer_lines_mean_what_they_mean_to_epanet(more, tmp_path):
    assert_agrees(RING.format(rough=110) + more + "\n", tmp_path)


def test_mannings_formula(tmp_path):
    water = design_of(RING.format(rough=0.012) + "HEADLOSS C-M\n", tmp_path).water
    assert heads_m(water) == pytest.approx(epanet_heads_m(tmp_path / "net.inp", tmp_path), abs=0.02)


def test_a_valve_that_the_head_cannot_open_passes_nothing(tmp_path):
    more = "[VALVES]\nV B C 50 GPV K\n[CURVES]\nK 0 40\nK 30 50\n"
    water = design_of(RING.format(rough=110) + more, tmp_path).water
    [valve] = water.network.devices
    assert water.regimes["max"].flows_ls[valve] == pytest.approx(0, abs=0.001)


@pytest.mark.parametrize(("valve", "code"), [("FCV 4", "cut_off"), ("PSV 95", "sustainer_short")])
def test_a_valve_that_cannot_serve_its_dead_end_is_told(valve, code, tmp_path):
    more = f"[JUNCTIONS]\nD 0 5\n[VALVES]\nV B D 100 {valve}\n"
    found = design_of(RING.format(rough=110) + more, tmp_path)
    assert code in {problem.code for problem in found.problems}


@pytest.mark.parametrize("options", [("--encoding", "cp1252"), ()])
def test_western_names_are_read(options, tmp_path):
    project = read_project(imported(FILES / "inp-encoding.inp", tmp_path, *options))
    assert {node.values["name"] for node in project.tables["water_nodes"]} == {"Peñón", "R"}


def test_a_first_hour_with_no_demand_builds(tmp_path):
    text = (FILES / "night-crash.inp").read_text()
    alone = "\n".join(line for line in text.splitlines() if not line.startswith(("T 1", "2 A")))
    (tmp_path / "a.inp").write_text(alone)
    run("build", imported(tmp_path / "a.inp", tmp_path), "-o", tmp_path / "out", "--no-pdf")
    assert read_results(tmp_path / "out")["water"]["regimes"]["max"]["nodes"]["A"]["head_m"] == 150
