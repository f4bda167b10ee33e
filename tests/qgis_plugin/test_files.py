"""Other people's files, imported through the dock of the real QGIS."""

import shutil

import ezdxf
import pytest

from tests.support.osm import X, Y, write_pbf
from tests.support.projects import ROOT, write_project
from tests.support.qgis import play, steps_of

pytestmark = pytest.mark.xdist_group("files")


@pytest.fixture(scope="module")
def outcomes(plugin_zip, tmp_path_factory):
    home = tmp_path_factory.mktemp("files")
    shutil.copytree(ROOT / "tests/data/files", home, dirs_exist_ok=True)
    write_project(home / "town.gpkg", {})
    write_pbf(home / "map.osm.pbf")
    (home / "survey.csv").write_text(f"пік;р;пн;сх\n1;151,25;{Y};{X + 20}\n", "cp1251")
    doc = ezdxf.new(units=4)
    doc.modelspace().add_line((1000 * X, 1000 * Y), (1000 * (X + 300), 1000 * (Y + 900)))
    doc.saveas(home / "mm.dxf")
    return play("files", home, plugin_zip, "uk")


@pytest.mark.parametrize("step", steps_of("files"))
def test_in_qgis(outcomes, step):
    assert outcomes[step] is None, outcomes[step]
