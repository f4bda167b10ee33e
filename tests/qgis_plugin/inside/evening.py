"""From a scan to the album. Places are in metres from the scan's lower left corner."""

import importlib.util
import json
import math
import sys
import types
from importlib.util import find_spec

from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction, QDockWidget
from qgis.utils import unloadPlugin
from user import PLUGIN

OURS = "vodotrasa", "hydraulics", "dxf_export", "qgis_plugin"
CLICK_M = 4  # how near a click can come, at this zoom


def _results(user):
    return json.loads((user.home / "селище-album" / "results.json").read_text(encoding="utf-8"))


def _sheet_texts(user, kind):
    from carried import ezdxf

    path = min((user.home / "селище-album" / "sheets").glob(f"??-{kind}*.dxf"))
    return {
        text.dxf.text for layout in ezdxf.readfile(path).layouts for text in layout.query("TEXT")
    }


def the_zip_installs_beside_a_decoy(user):
    assert not any(importlib.util.find_spec(name) for name in ("ezdxf", *OURS))
    user.decoy = sys.modules["styles"] = types.ModuleType("styles")
    user.path_before = [folder for folder in sys.path if "plugins" not in folder]
    user.install()
    user.iface.messageBar().clearWidgets()
    assert "ezdxf" not in sys.modules
    assert user.dock.isVisible()
    assert user.dock.states["project"] == "next"
    assert not user.dock.steps.isItemEnabled(1)


def a_new_project_is_in_ucs_2000(user):
    assert user.dock.session.say.language == QgsApplication.instance().translation()[:2]
    user.press("new")
    dialog = user.dialog("NewProjectDialog")
    dialog.file.setFilePath(str(user.home / "селище"))
    user.shoot("new-project", dialog)
    dialog.ok.click()
    user.pause(0.1)
    assert user.project.workspace.path == user.home / "селище.gpkg"
    assert QgsProject.instance().crs().authid() == "EPSG:6384"
    user.see_step("project", "done")
    user.see_step("genplan", "next")


def the_scan_is_placed_by_its_scale_bar(user):
    user.press_and_choose("place_scan", user.home / "scan.png")
    dialog = user.dialog("PlacingDialog")
    assert not dialog.ok.isEnabled()
    user.click_picture(dialog.viewer, 100, 1230)
    user.click_picture(dialog.viewer, 600, 1230)
    dialog.distance.setValue(500)
    user.shoot("placing", dialog)
    dialog.ok.click()
    user.pause(0.1)
    extent = user.project.workspace.find("genplan").extent()
    assert math.isclose(extent.width(), 1800, rel_tol=0.01)
    user.origin = extent.xMinimum(), extent.yMinimum()
    user.see_step("terrain", "next")


def contours_step_on_by_the_interval(user):
    user.press("contour")
    for y in range(170, 1171, 200):
        user.trace((60, y), (900, y + 30), (1740, y))
    assert sorted(r.values["elevation_m"] for r in user.records("contours")) == [*range(100, 106)]


def a_district_asks_for_its_population(user):
    user.press("district")
    user.trace((390, 340), (1410, 340), (1410, 960), (390, 960))
    form = user.fill_form(population=9000, storeys=3)
    user.shoot("form", form)
    form.accept()
    assert user.records("districts")[0].values["population"] == 9000


def mains_snap_and_make_tees(user):
    user.press("water_pipe")
    user.trace((400, 350), (1400, 350), (1400, 950), (400, 950), (408, 344))
    user.click((900, 358))
    user.hover((900, 750))
    hint = user.canvas.mapTool().hint.text().replace(",", ".")
    assert any(f"{slope:.1f} ‰" in hint for slope in (4.9, 5.0, 5.1)), hint
    user.shoot("tracing")
    user.trace((900, 942))
    user.trace((180, 260), (394, 355))
    user.trace((1405, 944), (1560, 1120))
    ring, *others = sorted(user.lines("water_pipes"), key=len, reverse=True)
    assert ring[0] == ring[-1]
    assert len(ring) == 7
    assert sum(end in ring for line in others for end in line) == 4
    user.press("water_station")
    user.click((184, 263))
    user.press("water_tower")
    user.click((1560, 1120))
    assert len(user.design().water.rings) == 2


def a_missing_outfall_is_mended_in_one_click(user):
    user.press("sewer_pipe")
    user.trace((650, 930), (650, 320), (1150, 300), (1560, 230))
    user.trace((1150, 930), (1150, 300))
    assert user.codes("error") == {"no_outfall"}
    assert user.design().water
    user.turn_to("calculate")
    page = user.tab("problems")
    user.shoot("problem")
    page.mend.click()
    assert math.dist(user.canvas.center(), (user.origin[0] + 1560, user.origin[1] + 230)) < 20
    assert user.codes("error") == set()
    user.press("zoom_all")
    user.shoot("results")


def a_pick_shows_its_profile(user):
    user.press("pick_sewer_route")
    user.click((1150, 900))
    page = user.turn_to("picks")
    user.wait(lambda: page.viewer.has_content)
    user.shoot("pick")
    assert page.menu.count() == 1


def the_title_block_is_filled_in_the_settings(user):
    user.press("settings")
    dialog = user.dialog("SettingsDialog")
    dialog.editors["sheets.code"].setText("КП-17")
    dialog.editors["sheets.language"].setCurrentIndex(
        dialog.editors["sheets.language"].findData(user.dock.session.say.language)
    )
    user.shoot("settings", dialog)
    dialog.ok.click()
    assert user.project.workspace.settings.sheets.code == "КП-17"


def unsaved_tracing_is_exported(user):
    assert user.project.workspace.is_modified
    user.dock.pages["export"].with_pdf.setChecked(False)  # the shorter album below is printed
    album = user.export()
    album.list.setCurrentRow(1)
    user.wait(lambda: album.viewer.has_content)
    user.shoot("album", album)
    album.close()
    folder = user.home / "селище-album"
    assert user.opened == [str(folder)]
    assert not (folder / "album.pdf").exists()
    assert (folder / "tables.xlsx").exists()
    has_lxml = find_spec("lxml") is not None
    assert (folder / "note.docx").exists() == has_lxml
    assert any("lxml" in text for text in user.messages()) != has_lxml
    names = " ".join(path.name for path in (folder / "sheets").iterdir())
    for kind in ("plan", "sewer-profile", "piezometric", "ring-detailing", "pump-station"):
        assert kind in names
    user.see_step("export", "done")
    assert sys.modules["styles"] is user.decoy
    assert not set(OURS) & set(sys.modules)


def a_moved_vertex_shows_on_the_sheets(user):
    from carried import ezdxf

    def last_length_m():
        sewer = _results(user)["sewer"]
        return sewer["pipes"][sewer["main_collector"][-1]]["length_m"]

    before_m = last_length_m()
    user.dock.pages["export"].with_pdf.setChecked(True)
    user.project.workspace.change_settings({"sheets.kinds": "plan sewer-profile ring-detailing"})
    user.press("move")
    user.drag((1560, 230), (1450, 200))
    user.wait(lambda: user.dock.states["export"] != "done", 20)
    user.export().close()
    assert abs(last_length_m() - math.dist((1150, 300), (1450, 200))) < 2 * CLICK_M
    assert abs(last_length_m() - before_m) > 50
    assert (user.home / "селище-album" / "album.pdf").read_bytes().startswith(b"%PDF")
    lettered = {text.replace(",", ".") for text in _sheet_texts(user, "sewer-profile")}
    assert f"{last_length_m():.2f}" in lettered
    plan = ezdxf.readfile(min((user.home / "селище-album" / "sheets").glob("??-plan*.dxf")))
    lines = plan.modelspace().query("LINE[layer=='SEWER-PIPES']")
    drawn = [(line.dxf.end.x, line.dxf.end.y) for line in lines]
    moved = user.records("sewer_nodes")[0].geometry.coords[0]
    assert math.dist(moved, (user.origin[0] + 1450, user.origin[1] + 200)) < CLICK_M
    assert min(math.dist(moved, xy) for xy in drawn) < 0.01


def saving_keeps_it_all(user):
    user.press("water_pipe")
    user.click((100, 100), (200, 100))
    QTest.keyClick(user.canvas, Qt.Key.Key_Escape)
    user.press("save")
    assert not user.project.workspace.is_modified
    assert len(user.records("water_pipes")) == 4
    user.see_step("export", "done")
    assert user.codes("error") == set()


def unloading_leaves_nothing_behind(user):
    user.press("water_pipe")
    user.press("calculate")
    layers = len(QgsProject.instance().mapLayers())
    assert unloadPlugin(PLUGIN)
    user.pause(0.6)
    assert user.window.findChild(QDockWidget, "VodotrasaDock") is None
    assert not [a for a in user.window.findChildren(QAction) if a.text() == "Vodotrasa"]
    assert QgsApplication.processingRegistry().providerById("vodotrasa") is None
    assert type(user.canvas.mapTool()).__name__ != "TraceTool"
    assert not [name for name in sys.modules if name.startswith((PLUGIN, "ezdxf"))]
    assert [folder for folder in sys.path if "plugins" not in folder] == user.path_before
    assert not [folder for folder in sys.path if PLUGIN in folder]
    assert len(QgsProject.instance().mapLayers()) == layers
