import json
import subprocess
import sys

import pytest

from tests.support.projects import read_results
from tests.support.towns import calculation, line, plane, point
from vodotrasa.exporting.export import export

# SWMM keeps global state, so each run has a process of its own.
RUN = """
import json, sys
from pyswmm import Links, Nodes, Simulation
with Simulation(sys.argv[1]) as run:
    run.step_advance(3600)
    for _ in run:
        links = {link.linkid: (link.flow, link.depth) for link in Links(run)}
    nodes = [node.statistics for node in Nodes(run)]
    full = [link.conduit_statistics["time_surcharged"] for link in Links(run) if link.is_conduit()]
print("\\n" + json.dumps([links, nodes, full]))
"""


def simulate(folder, tmp_path, name="sewer.inp"):
    model = tmp_path / "run.inp"
    model.write_bytes((folder / name).read_bytes())
    printed = subprocess.check_output([sys.executable, "-c", RUN, model], text=True)
    return json.loads(next(text for text in printed.splitlines() if text.startswith("[{")))


def test_swmm_carries_the_demos_design_flows_without_flooding_or_surcharge(demo, tmp_path):
    links, nodes, hours_full = simulate(demo / "out", tmp_path)
    assert {node["flooding_volume"] for node in nodes} == {0}
    assert {node["surcharge_duration"] for node in nodes} == set(hours_full) == {0}
    pipes = read_results(demo / "out")["sewer"]["pipes"]
    for pipe, (flow_ls, depth_m) in zip(pipes.values(), links.values(), strict=True):
        assert flow_ls == pytest.approx(pipe["flow_ls"], rel=0.01, abs=0.02)
        assert depth_m * 1000 / pipe["diameter_mm"] == pytest.approx(pipe["filling"], abs=0.12)


def test_stations_mains_siphons_and_odd_names_run_too(tmp_path):
    town = {
        "spot_heights": plane(),
        "sewer_pipes": [
            line((0, 0), (200, 0), name="[a]; b"),
            line((200, 0), (400, 0), kind="pressure"),
            line((400, 0), (700, 0)),
            line((700, 0), (800, 0)),
            line((800, 100), (800, 0)),
        ],
        "sewer_nodes": [
            point(0, 0, inflow_ls=80),
            point(700, 0, kind="station"),
            point(800, 0, kind="outfall"),
        ],
        "utilities": [line((550, -50), (550, 50), kind="river")],
    }
    export(calculation(town), tmp_path / "out", with_pdf=False)
    links, nodes, _ = simulate(tmp_path / "out", tmp_path)
    assert {node["flooding_volume"] for node in nodes} == {0}
    assert sorted(round(flow) for flow, _ in links.values()) == [0, *[80] * 7]


def test_swmms_own_runoff_comes_near_the_storms_design_flows_and_floods_nothing(demo, tmp_path):
    _, nodes, _ = simulate(demo / "out", tmp_path, "storm.inp")
    assert {node["flooding_volume"] for node in nodes} == {0}
    pipes = read_results(demo / "out")["storm"]["pipes"].values()
    peak_ls = max(node["peak_total_inflow"] for node in nodes)
    assert peak_ls == pytest.approx(max(pipe["flow_ls"] for pipe in pipes), rel=0.25)
