import json
import subprocess
import sys

import pytest

from styles.wording import Wording
from tests.support.imported import design_of
from tests.support.projects import CRS, read_results, run
from tests.support.towns import design, line, plane, point
from vodotrasa.exporting.swmm import swmm_text
from vodotrasa.results.document import results_of

# SWMM keeps global state, so it runs in a process of its own.
RUN = """
import json, sys
from pyswmm import Links, Nodes, Simulation
found = []
for path in sys.argv[1:]:
    with Simulation(path) as run:
        run.step_advance(3600)
        for _ in run:
            levels = {node.nodeid: node.invert_elevation for node in Nodes(run)}
            links = {
                link.linkid: (
                    link.flow,
                    link.depth,
                    levels[link.inlet_node] + link.inlet_offset,
                    levels[link.outlet_node] + link.outlet_offset,
                )
                for link in Links(run)
            }
    found.append(links)
print("\\n" + json.dumps(found))
"""
UNITS_LS = {"CFS": 28.3168, "GPM": 0.0630902, "MGD": 43.8126, "CMS": 1000, "LPS": 1, "MLD": 11.574}
STATION = """[OPTIONS]
FLOW_UNITS LPS
[JUNCTIONS]
A 100 3
M1 99 2
M2 102 2
B 105 2
[STORAGE]
W 96 6 0 FUNCTIONAL 0 0 10
[OUTFALLS]
O 104 FREE
SPILL 99 FIXED 99.5
[CONDUITS]
in A W 100 0.013 0 3
main1 M1 M2 200 0.01 0 0
main2 M2 B 300 0.01 0 0
out B O 100 0.013 0 0
[PUMPS]
P1 W M1 K ON
P2 W M1 K ON
[WEIRS]
over A SPILL TRANSVERSE 2 1.8
[XSECTIONS]
in EGG 0.6
main1 FORCE_MAIN 0.15 120
main2 FORCE_MAIN 0.15 120
out CIRCULAR 0.3
over RECT_OPEN 1 1
[DWF]
A FLOW 10 "" "day"
[PATTERNS]
day HOURLY 0.5 1
day 1.8 1
[SUBCATCHMENTS]
roofs G A 1 50 100 1 0
"""


def branches(units, offsets):
    """Two sewers join and go on. B2 is drawn with names in another case."""
    unit_m = 0.3048 if units in ("CFS", "GPM", "MGD") else 1

    def sizes(*values_m):
        return " ".join(f"{value / unit_m:.6f}" for value in values_m)

    def ends(*pairs):
        return sizes(*(above + (node if offsets == "ELEVATION" else 0) for node, above in pairs))

    return f"""[OPTIONS]
FLOW_UNITS {units}
LINK_OFFSETS {offsets}
FLOW_ROUTING KINWAVE
START_DATE 01/01/2000
END_DATE 01/01/2000
END_TIME 03:00
ROUTING_STEP 30
[JUNCTIONS]
A {sizes(102, 3)}
B {sizes(101.5, 3)}
C {sizes(100, 3)}
[OUTFALLS]
O {sizes(99)} FREE
[CONDUITS]
A1 A C {sizes(200)} 0.013 {ends((102, 0), (100, 0.4))}
B2 b c {sizes(150)} 0.013 {ends((101.5, 0), (100, 0.15))}
C3 C O {sizes(250)} 0.013 {ends((100, 0), (99, 0.1))}
[XSECTIONS]
A1 CIRCULAR {sizes(0.25)} 0 0 0
B2 CIRCULAR {sizes(0.305)} 0 0 0
C3 CIRCULAR {sizes(0.4)} 0 0 0
[DWF]
A FLOW {20 / UNITS_LS[units]}
[INFLOWS]
B FLOW steady FLOW 1 2 {10 / UNITS_LS[units]}
[TIMESERIES]
steady 01/01/2000 0:00 {15 / UNITS_LS[units]} 9:00 {15 / UNITS_LS[units]}
"""


def sewer_pipes(found):
    results = results_of(found, CRS, Wording("en"))
    assert results["sewer"], results["problems"]
    return results["sewer"]["pipes"] | results["sewer"]["pressure_mains"]


def test_flows_levels_and_depths_are_swmms_in_every_unit(tmp_path):
    cases = list(zip(UNITS_LS, ["DEPTH", "ELEVATION"] * 3, strict=True))
    ours = []
    for units, offsets in cases:
        (tmp_path / units).mkdir()
        ours.append(sewer_pipes(design_of(branches(units, offsets), tmp_path / units, "swmm")))
    paths = [tmp_path / units / "net.inp" for units, _ in cases]
    printed = subprocess.check_output([sys.executable, "-c", RUN, *paths], text=True)
    theirs = json.loads(next(text for text in printed.splitlines() if text.startswith("[{")))
    for (units, _), pipes, links in zip(cases, ours, theirs, strict=True):
        unit_m = 0.3048 if units in ("CFS", "GPM", "MGD") else 1
        assert pipes.keys() == links.keys()
        for name, (flow, *lengths) in links.items():
            pipe = pipes[name]
            depth_m = pipe["filling"] * pipe["diameter_mm"] / 1000
            assert pipe["flow_ls"] == pytest.approx(flow * UNITS_LS[units], rel=0.002)
            assert [depth_m, pipe["invert_start_m"], pipe["invert_end_m"]] == pytest.approx(
                [length * unit_m for length in lengths], abs=0.002
            )


def assert_comes_back(text, before, tmp_path):
    after = sewer_pipes(design_of(text, tmp_path, "swmm"))
    after = {(pipe["from"], pipe["to"].split("~")[0]): pipe for pipe in after.values()}
    assert len(after) == len(before)
    keys = "length_m", "diameter_mm", "flow_ls", "invert_start_m", "invert_end_m", "ground_start_m"
    for pipe in before.values():
        back = after[pipe["from"], pipe["to"]]
        # Our export gives a pressure main as a pump alone, so it is designed anew.
        for key in keys if "filling" in pipe else ("length_m", "flow_ls"):
            assert back[key] == pytest.approx(pipe[key], abs=0.011), key


def test_the_demos_sewers_come_back(demo, tmp_path):
    before = read_results(demo / "out")["sewer"]["pipes"]
    assert_comes_back((demo / "out" / "sewer.inp").read_text(), before, tmp_path)


def test_our_stations_and_mains_come_back(tmp_path):
    town = {
        "spot_heights": plane(),
        "sewer_pipes": [
            line((0, 0), (200, 0)),
            line((200, 0), (400, 0), kind="pressure"),
            line((400, 0), (700, 0)),
            line((700, 0), (800, 0)),
        ],
        "sewer_nodes": [
            point(0, 0, inflow_ls=80),
            point(700, 0, kind="station"),
            point(800, 0, kind="outfall"),
        ],
    }
    found = design(town)
    assert_comes_back(swmm_text(found.sewers[0]), sewer_pipes(found), tmp_path)


def test_pumps_and_their_mains_are_one_line_and_the_rest_is_named(tmp_path, capsys):
    found = design_of(STATION, tmp_path, "swmm")
    pipes = sewer_pipes(found)
    assert {name: (pipe["from"], pipe["to"]) for name, pipe in pipes.items()} == {
        "in": ("A", "W"),
        "main1": ("W", "B"),
        "out": ("B", "O"),
    }
    assert (pipes["main1"]["length_m"], pipes["main1"]["diameter_mm"]) == (500, 150)
    assert pipes["in"]["flow_ls"] == pytest.approx(18)
    assert len(found.sewers[0].lifts) == 1
    said = capsys.readouterr().out
    for told in ("ring (1): over", "runoff (1): roofs", "anew (2): P1, P2", "height (1): in"):
        assert told in said


def test_a_node_drawn_on_another_line_does_not_join_it(tmp_path):
    places = "[COORDINATES]\nA 0 0\nB 100 0\nC 200 0\nO 200.1 0\n"
    pipes = sewer_pipes(design_of(branches("LPS", "DEPTH") + places, tmp_path, "swmm"))
    assert {name: pipe["to"] for name, pipe in pipes.items()} == {"A1": "C", "B2": "C", "C3": "O"}


@pytest.mark.parametrize(
    ("role", "old", "new", "told"),
    [("swmm", "in A W", "in A X", "line 14"), ("epanet", "", "", "--as swmm")],
)
def test_a_wrong_file_is_refused(role, old, new, told, tmp_path, capsys):
    (tmp_path / "a.inp").write_text(STATION.replace(old, new))
    run("new", tmp_path / "net.gpkg", "--crs", CRS)
    run("import", tmp_path / "net.gpkg", tmp_path / "a.inp", "--as", role, status=1)
    assert told in capsys.readouterr().err
