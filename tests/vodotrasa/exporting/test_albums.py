"""The two whole towns: the invented demo, and a real district."""

import subprocess

import pytest

from tests.support import porto_alegre
from tests.support.design_check import check_design
from tests.support.projects import (
    FURTHER_KINDS,
    KINDS,
    read_project,
    read_results,
    read_sheet,
    run,
    sheet_kinds,
    texts_of,
)
from tests.support.sheet_check import check_sheets
from tests.support.towns import codes
from vodotrasa.pipeline import calculate


def test_the_demo_is_the_town_it_promises_to_be(demo):
    design = calculate(read_project(demo / "town.gpkg")).design
    layers = design.town.layers
    assert design.town.population == 40_000
    assert (len(layers.districts), sum(c.kind == "plant" for c in layers.consumers)) == (2, 2)
    assert {utility.kind for utility in layers.utilities} == {"river", "rail"}
    assert len(design.water.rings) >= 5
    assert len(design.sewers[0].tree.collectors) > 5
    assert design.water.tower
    assert codes(read_results(demo / "out")) == set()


def test_the_demo_is_a_design_to_build(demo):
    check_design(read_results(demo / "out"))


def test_the_demo_gives_sound_sheets_labelled_as_invented(demo):
    assert sheet_kinds(demo / "out") == KINDS | FURTHER_KINDS
    for kind in KINDS | FURTHER_KINDS:
        layout = read_sheet(demo / "out", kind).paperspace("A2" if kind == "head-maps" else "A1")
        (block,) = layout.query("INSERT[name=='TITLE-BLOCK']")
        assert "вигадане" in block.get_attrib_text("SITE")
    reviews = check_sheets(demo / "out")
    sparse = [path.name for path, one in reviews.items() if one.filled_share < 0.7]
    assert len(sparse) <= 2, sparse


def test_the_album_has_a_true_size_vector_page_for_each_sheet(demo):
    def ask(tool, *options):
        return subprocess.check_output([tool, *options, demo / "out" / "album.pdf"], text=True)

    info = dict(map(str.strip, text.split(":", 1)) for text in ask("pdfinfo").splitlines())
    assert int(info["Pages"]) == len(list(demo.glob("out/sheets/*.dxf")))
    assert info["Page size"].startswith("2383.94 x 1683.78")  # 841 × 594 mm in points
    assert len(ask("pdfimages", "-list").splitlines()) == 2  # a header and no images
    assert (demo / "out" / "album.pdf").stat().st_size < 3_000_000


def test_sheets_print_the_numbers_of_the_results(demo):
    found = read_results(demo / "out")

    def printed(kind):
        return {text.replace(",", ".") for text in texts_of(read_sheet(demo / "out", kind))}

    profile, heads, plan = map(printed, ("sewer-profile", "piezometric", "plan"))
    for name in found["sewer"]["main_collector"]:
        pipe = found["sewer"]["pipes"][name]
        for key in ("invert_start_m", "invert_end_m", "ground_end_m", "length_m", "flow_ls"):
            assert f"{pipe[key]:.2f}" in profile
    for regime in found["water"]["regimes"].values():
        for name in (
            "1",
            found["water"]["regimes"]["max"]["dictating_node"],
            found["water"]["tower"]["node"],
        ):
            assert f"{regime['nodes'][name]['head_m']:.2f}" in heads
    for mark, pipes in (
        ("В1", found["water"]["regimes"]["max"]["pipes"]),
        ("К1", found["sewer"]["pipes"]),
    ):
        for pipe in pipes.values():
            lines = f"{pipe['lines']}×" if pipe.get("lines", 1) > 1 else ""
            assert f"{mark} {lines}Ø{pipe['diameter_mm']} L={pipe['length_m']:.0f}" in plan
    assert found["water"]["stations"]["1"]["pumps"]["name"] in printed("pump-station")


@pytest.mark.skipif(not porto_alegre.MAP.exists(), reason="../shared/maps/porto_alegre is absent")
def test_porto_alegre_gives_five_kinds_of_sound_sheet(tmp_path):
    project = porto_alegre.make_project(tmp_path)
    run("build", project, "-o", tmp_path / "out", "--no-pdf", "--lang", "en")
    assert len(list(tmp_path.glob("out/sheets/*-plan-*.dxf"))) > 3  # too crowded for one sheet
    assert sheet_kinds(tmp_path / "out") >= KINDS
    # 89,167 people at 200 L, 1.2 for the day and 10 % unaccounted, and 50 L of watering.
    assert read_results(tmp_path / "out")["water"]["daily_m3"] == pytest.approx(89_167 * 0.314)
    found = read_results(tmp_path / "out")
    assert len(found["water"]["rings"]) >= 10
    assert codes(found).isdisjoint({"too_deep", "too_shallow", "too_full", "crossing_too_close"})
    lettered = texts_of(read_sheet(tmp_path / "out", "head-maps"))
    for node in found["water"]["regimes"]["max"]["nodes"].values():
        assert {f"{node['head_m']:.2f}", f"{node['free_head_m']:.2f}"} <= set(lettered)
    check_sheets(tmp_path / "out")
    check_design(found)
    assert len(found["sewer"]["stations"]) <= 12
