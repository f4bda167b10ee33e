import random

import pytest

from styles.wording import Wording
from tests.hydraulics.water.test_zones import hillside, two_steps
from tests.support.epanet import PUBLIC, TRIALS, epanet_heads_m
from tests.support.imported import imported
from tests.support.projects import CRS, read_project, read_results, run
from tests.support.sheet_check import check_sheets
from tests.support.towns import design, random_town
from vodotrasa.exporting.epanet import epanet_text
from vodotrasa.pipeline import calculate
from vodotrasa.results.document import results_of

SMALL = """[JUNCTIONS]
A 10 {demand} day
B 12 {demand}
C 5 0.001
D 0 0
[RESERVOIRS]
R 90
[PIPES]
1 R A 900 {diameter} 0.4 2.5
2 A B 700 {diameter} 0.1 0 CV
3 B R 2500 {diameter} 1.0
4 B C 500 {diameter} 0.2
5 A C 100 {diameter} 0.2 0 Closed
[VALVES]
6 A D {diameter} PRV 20 0
[PATTERNS]
day 1.4 0.6
[TIMES]
Pattern Start 1:00
[OPTIONS]
Units {units}
Headloss D-W
Demand Multiplier 1.2
"""


def assert_agrees(path, folder, but=()):
    found = results_of(calculate(read_project(imported(path, folder))).design, CRS, Wording("en"))
    assert found["water"], found["problems"][:3]
    ours = {
        name: node["head_m"] for name, node in found["water"]["regimes"]["max"]["nodes"].items()
    }
    theirs = epanet_heads_m(path, folder)
    worst = max(set(ours) - set(but), key=lambda name: abs(ours[name] - theirs[name]))
    assert ours[worst] == pytest.approx(theirs[worst], abs=0.05), worst
    assert len(ours) == len(theirs)


@pytest.mark.parametrize(
    "path",
    [PUBLIC / f"{name}.inp" for name in ("Net1", "Net2", "Net3", "Net6", "ky4")]
    + [
        TRIALS / f"{name}.inp"
        for name in (
            "Anytown_multipointcurves",
            "conditional_controls_1",
            "Todini_Fig2_solA_CMH",
            "Todini_Fig2_optCost_GPM",
            "cv_controls",
            "skeletonize",
        )
    ],
    ids=lambda path: path.stem,
)
def test_public_networks_agree_with_epanet(path, tmp_path):
    assert_agrees(path, tmp_path)


def test_ky10_agrees_once_the_pump_that_epanet_stalls_is_closed(tmp_path):
    """A constant-power pump has no shut-off head, yet EPANET stalls this one behind its reducer."""
    text = (PUBLIC / "ky10.inp").read_text().replace("[STATUS]", "[STATUS]\n~@Pump-11 Closed")
    (tmp_path / "ky10.inp").write_text(text)
    assert_agrees(tmp_path / "ky10.inp", tmp_path, but=("O-Pump-11", "I-RV-4"))


@pytest.mark.parametrize(
    ("units", "demand"),
    {
        "CFS": 0.9,
        "GPM": 400,
        "MGD": 0.6,
        "IMGD": 0.5,
        "AFD": 1.8,
        "LPS": 25,
        "LPM": 1500,
        "MLD": 2,
        "CMH": 90,
        "CMD": 2200,
    }.items(),
)
def test_darcy_weisbach_in_every_unit_with_no_coordinates(units, demand, tmp_path):
    path = tmp_path / "small.inp"
    diameter = 6 if units in ("CFS", "GPM", "MGD", "IMGD", "AFD") else 150
    path.write_text(SMALL.format(units=units, demand=demand, diameter=diameter))
    assert_agrees(path, tmp_path)


def test_what_cannot_be_carried_over_is_named(tmp_path, capsys):
    text = SMALL.format(units="LPS", demand=25, diameter=150).replace("PRV 20", "PRV -2")
    (tmp_path / "a.inp").write_text(text + "[EMITTERS]\nB 0.5\n[RULES]\nRULE night\n")
    imported(tmp_path / "a.inp", tmp_path)
    said = capsys.readouterr().out
    assert all(name in said for name in ("6 (-2 → 0)", "emitters (1): B", "rules (1): night"))


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [("1 R A 900", "1 R A 9OO", "line 9"), ("4 B C", "4 B X", "line 12"), ("D-W", "X-Y", "X-Y")],
)
def test_a_broken_file_is_refused_whole(old, new, told, tmp_path, capsys):
    (tmp_path / "a.inp").write_text(
        SMALL.format(units="LPS", demand=25, diameter=150).replace(old, new)
    )
    run("new", tmp_path / "net.gpkg", "--crs", CRS)
    run("import", tmp_path / "net.gpkg", tmp_path / "a.inp", "--as", "epanet", status=1)
    assert told in capsys.readouterr().err
    assert not any(read_project(tmp_path / "net.gpkg").tables.values())


def test_an_imported_network_builds_sound_sheets(tmp_path):
    run("build", imported(PUBLIC / "Net1.inp", tmp_path), "-o", tmp_path / "out", "--no-pdf")
    check_sheets(tmp_path / "out")


def test_epanet_reproduces_every_regime_of_the_demo(demo, tmp_path):
    regimes = read_results(demo / "out")["water"]["regimes"]
    assert list(regimes) == ["max", "fire", "transit", "min", "tower", "shut"]
    for name, regime in regimes.items():
        path = demo / "out" / ("water.inp" if name == "max" else f"water-{name}.inp")
        ours = {node: values["head_m"] for node, values in regime["nodes"].items()}
        assert epanet_heads_m(path, tmp_path) == pytest.approx(ours, abs=0.01)


def towns():
    yield hillside(device="booster")
    yield two_steps(30, device="reducer")
    odd = two_steps(30, turned=True, device="check_valve")
    odd["water_pipes"][0][1]["name"] = 'вул. "Садова";\n[END]'
    yield odd
    yield from (random_town(random.Random(seed)) for seed in range(8))


@pytest.mark.parametrize("town", list(towns()))
def test_epanet_reproduces_devices_and_odd_names(town, tmp_path):
    water = design(town).water
    for name, regime in water.regimes.items():
        (tmp_path / "a.inp").write_text(epanet_text(water, name), encoding="utf-8")
        theirs = epanet_heads_m(tmp_path / "a.inp", tmp_path)
        assert [theirs[node.name] for node in water.graph.nodes] == pytest.approx(
            regime.heads_m, abs=0.1
        )
