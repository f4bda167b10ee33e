"""Works 5 to 7. Their scheme is the lecturer's to give, so this one is worked by hand."""

import math
from itertools import pairwise

import pytest

from tests.support.assignments import near, solve
from tests.support.projects import make_project, read_results, read_sheet, run, texts_of
from tests.support.towns import area, codes, line, plane, point

COLLECTOR = "1-2", "2-3", "3-4"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """Three blocks of 5 ha above a collector; a plant of 5 L/s on it, and one of 3 on a lateral."""
    places = {"1": (0, 0), "2": (220, 0), "3": (440, 0), "4": (660, 0), "5": (440, 300)}
    layers = {
        "spot_heights": plane(east=-0.002, north=0.005),
        "districts": [area(-10, 0, 670, 310, density_per_ha=300, norm_l_day=288)],
        "blocks": [area(10 + 220 * n, 10, 210 + 220 * n, 260) for n in range(3)],
        "consumers": [
            point(*places["2"], daily_m3=432, shifts=3),
            point(*places["5"], daily_m3=259.2, shifts=3),
        ],
        "sewer_nodes": [
            point(*place, name=name, kind="outfall" if name == "4" else "manhole")
            for name, place in places.items()
        ],
        "sewer_pipes": [
            line(places[name[0]], places[name[2]], name=name) for name in (*COLLECTOR, "5-3")
        ],
    }
    folder = tmp_path_factory.mktemp("sewers")
    project = make_project(folder, layers, "sewer.method=downstream", "sheets.kinds=sewer-profile")
    run("build", project, "-o", folder / "out", "--no-pdf", "--lang", "en")
    assert codes(read_results(folder / "out")) == set()
    return folder / "out"


@pytest.fixture(scope="module")
def pipes(out):
    found = read_results(out)["sewer"]["pipes"]
    return [found[name] for name in COLLECTOR]


def test_work_5_flows(pipes):
    """q₀ = 288·300/86400 = 1 L/(s·ha), and a tenth more; K is from table 5.1."""
    parts = "wayside_ls", "transit_ls", "lateral_ls", "concentrated_ls"
    by_hand = [(5.5, 0, 0, 0), (5.5, 5.5, 0, 5), (5.5, 16, 3, 0)]
    for pipe, flows_ls, factor in zip(pipes, by_hand, (2.46, 1.98, 1.87), strict=True):
        assert [pipe[part] for part in parts] == near(flows_ls, 0.001)
        assert pipe["flow_ls"] == near(factor * sum(flows_ls), 0.001)


def test_work_6_each_section_keeps_its_formulas_and_table_6_1(pipes):
    """Formulas 6.1 to 6.5, for ceramic pipes: Δ = 0.135 cm and a₂ = 90."""
    for pipe in pipes:
        diameter_m, speed_ms = pipe["diameter_mm"] / 1000, pipe["velocity_ms"]
        angle = 2 * math.acos(1 - 2 * pipe["filling"])
        area_m2 = diameter_m**2 / 8 * (angle - math.sin(angle))
        radius_m = area_m2 / (angle * diameter_m / 2)
        reynolds = 4 * radius_m * speed_ms / 1.31e-6
        friction = 0.25 / math.log10(0.00135 / (13.68 * radius_m) + 90 / reynolds) ** 2
        by_formula_ms = math.sqrt(8 * 9.81 * radius_m * pipe["slope"] / friction)
        assert speed_ms == pytest.approx(by_formula_ms, rel=0.003)
        assert 1000 * area_m2 * speed_ms == pytest.approx(pipe["flow_ls"], rel=0.003)
        most_filling, least_ms = (0.6, 0.7) if pipe["diameter_mm"] < 300 else (0.7, 0.8)
        assert pipe["filling"] <= most_filling
        assert speed_ms >= least_ms


def test_work_6_by_lukinykhs_tables(tmp_path):
    """A row of those tables, which follow Pavlovsky's law."""
    layers = {
        "spot_heights": plane(),
        "sewer_pipes": [
            line((0, 0), (100, 0), name="a", flow_ls=15.3, diameter_mm=250, slope=0.003)
        ],
        "sewer_nodes": [point(100, 0, kind="outfall")],
    }
    pipe = solve(tmp_path, layers, "sewer.formula=pavlovsky")["sewer"]["pipes"]["a"]
    assert (pipe["filling"], pipe["velocity_ms"]) == near((0.5, 0.62), 0.01)


def test_work_7_the_profile(out, pipes):
    """Formula 7.3: 1.2 − 0.3 m for frost, and a yard of 100 m at 0.008 that falls 0.5 m."""
    first = pipes[0]
    start_m = 0.9 + 0.008 * 100 - 0.5 + (first["diameter_mm"] - 150) / 1000
    assert first["ground_start_m"] - first["invert_start_m"] == near(start_m, 0.011)
    for upper, lower in pairwise(pipes):
        step_m = (lower["diameter_mm"] - upper["diameter_mm"]) / 1000
        assert lower["invert_start_m"] <= upper["invert_end_m"] - step_m + 1e-6
        assert lower["velocity_ms"] >= upper["velocity_ms"] - 0.005
    texts = texts_of(read_sheet(out, "sewer-profile"))
    for pipe in pipes:
        fall_m = pipe["invert_start_m"] - pipe["invert_end_m"]
        assert fall_m == near(pipe["slope"] * 220, 0.0051)
        assert any(f"{pipe['invert_end_m']:.2f}" in text for text in texts)
