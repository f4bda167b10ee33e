"""The ZIP in the real QGIS application. Each step of a scenario in `inside/` is a test."""

from functools import cache

import pytest

from tests.support.projects import write_project
from tests.support.qgis import play, steps_of
from tests.support.scan import draw_dxf, draw_scan
from tests.support.sheet_check import check_sheets
from tests.support.towns import outgrown_village
from vodotrasa.demo.project import write_demo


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
        language = "uk" if scenario in ("evening", "variants", "workbench") else "en"
        return home, play(scenario, home, plugin_zip, language)

    return once


@pytest.mark.parametrize(
    ("scenario", "step"),
    steps("evening") + steps("rework") + steps("workbench") + steps("variants") + steps("bare"),
)
def test_in_qgis(played, scenario, step):
    failure = played(scenario)[1][step]
    assert failure is None, failure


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
