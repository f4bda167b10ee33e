"""The ZIP in the real QGIS application. Each step of a scenario in `inside/` is a test."""

from functools import cache

import numpy as np
import pytest

from tests.support.demo_photo import write_demo_photo
from tests.support.projects import read_project, read_results, write_project
from tests.support.qgis import play, steps_of
from tests.support.scan import draw_dxf, draw_scan
from tests.support.sheet_check import check_sheets
from tests.support.towns import outgrown_village
from vodotrasa.demo.project import write_demo
from vodotrasa.demo.town import ORIGIN, ground_m, placed, town_rows


def steps(scenario):
    group = pytest.mark.xdist_group(scenario)
    return [pytest.param(scenario, step, marks=group, id=step) for step in steps_of(scenario)]


@pytest.fixture(scope="session")
def played(plugin_zip, tmp_path_factory):
    @cache
    def once(scenario):
        home = tmp_path_factory.mktemp(scenario)
        draw_scan(home / "scan.png")
        if scenario == "rework":
            write_demo(home / "town.gpkg")
            draw_scan(home / "scan.pdf")
            draw_dxf(home / "plan.dxf")
        if scenario == "workbench":
            write_demo(home / "town.gpkg")
        if scenario == "variants":
            write_project(home / "town.gpkg", outgrown_village())
        if scenario == "photo":
            write_demo_photo(home)
        language = "uk" if scenario in ("evening", "variants", "workbench") else "en"
        return home, play(scenario, home, plugin_zip, language)

    return once


@pytest.mark.parametrize(
    ("scenario", "step"),
    steps("evening")
    + steps("photo")
    + steps("rework")
    + steps("workbench")
    + steps("variants")
    + steps("bare"),
)
def test_in_qgis(played, scenario, step):
    failure = played(scenario)[1][step]
    assert failure is None, failure


@pytest.mark.xdist_group("photo")
def test_the_photos_blocks_are_within_3_percent(played):
    traced = read_project(played("photo")[0] / "town.gpkg").tables["blocks"]
    true = placed(town_rows()["blocks"])
    assert len(traced) == len(true)
    for block in (record.geometry for record in true):
        (read,) = (one.geometry for one in traced if one.geometry.contains(block.centroid))
        assert read.area == pytest.approx(block.area, rel=0.03)


@pytest.mark.xdist_group("photo")
def test_the_photos_ground_is_within_30_cm_at_the_nodes(played):
    found = read_results(played("photo")[0] / "town-album")
    regime = next(iter(found["water"]["regimes"].values()))
    nodes = [*regime["nodes"].values(), *found["sewer"]["manholes"].values()]
    x, y, read_m = np.array([(node["x"], node["y"], node["ground_m"]) for node in nodes]).T
    assert len(nodes) > 20
    assert np.abs(read_m - ground_m(x - ORIGIN[0], y - ORIGIN[1])).max() <= 0.3


@pytest.mark.xdist_group("evening")
def test_the_evenings_album_passes_the_drafters_check(played):
    check_sheets(played("evening")[0] / "селище-album")


@pytest.mark.xdist_group("evening")
def test_the_evening_leaves_no_cache_outside_the_profile(played):
    home = played("evening")[0]
    hidden = {path.name for folder in home.glob(".*") for path in (folder, *folder.glob("*"))}
    assert not hidden & {"ezdxf", "matplotlib", ".matplotlib", "lib"}
    cache = home / "profiles" / "default" / "vodotrasa" / "cache"
    assert {path.parent.name for path in cache.glob("*/font*.json")} == {"ezdxf", "matplotlib"}
