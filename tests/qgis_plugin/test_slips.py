"""A careless user in the real QGIS, which is killed at the end and started again."""

import shutil

import pytest

from tests.support.projects import write_project
from tests.support.qgis import play, steps_of
from tests.support.scan import draw_dem, draw_scan

pytestmark = pytest.mark.xdist_group("slips")


@pytest.fixture(scope="module")
def outcomes(plugin_zip, tmp_path_factory):
    first, second = (tmp_path_factory.mktemp(name) for name in ("slips", "revival"))
    write_project(first / "town.gpkg", {})
    draw_scan(first / "scan.png")
    draw_dem(first / "dem.tif")
    slips = play("slips", first, plugin_zip, "uk")
    for pattern in ("town.gpkg*", "scan.png", "pipes.txt", "*.tif"):
        for path in first.glob(pattern):
            shutil.copy(path, second)
    return slips | play("revival", second, plugin_zip, "en")


@pytest.mark.parametrize("step", steps_of("slips") + steps_of("revival"))
def test_in_qgis(outcomes, step):
    assert outcomes[step] is None, outcomes[step]
