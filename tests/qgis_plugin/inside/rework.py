"""Changing the demo town. Places are in metres from its origin."""

import math
import sqlite3
from contextlib import closing

import processing
from carried import shapely
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsGeometry,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox, QDialogButtonBox, QLineEdit, QToolButton

TOWER, STATION = (1700, 1900), (-290, 30)
CLICK_M = 8


def _rows(user, table):
    with closing(sqlite3.connect(user.home / "town.gpkg")) as file:
        return file.execute(f"SELECT count(*) FROM {table}").fetchone()[0]


def _tower(user):
    (tower,) = (r for r in user.records("water_nodes") if r.values["kind"] == "tower")
    return tower.geometry.x - user.origin[0], tower.geometry.y - user.origin[1]


def _choose(menu, data):
    menu.setCurrentIndex(menu.findData(data))
    menu.activated.emit(menu.currentIndex())


def a_wrong_file_is_refused(user):
    user.install()
    user.iface.messageBar().clearWidgets()
    (user.home / "notes.gpkg").write_text("not a project")
    user.press_and_choose("open", user.home / "notes.gpkg")
    (message,) = user.messages()
    assert "notes.gpkg" in message
    assert user.dock.session.current is None
    user.iface.messageBar().clearWidgets()


def the_demo_opens_styled_and_calculated(user):
    user.press_and_choose("open", user.home / "town.gpkg")
    user.origin = 312_000, 5_468_000
    assert user.codes("error", "warning") == set()
    workspace, water = user.project.workspace, user.design().water
    assert workspace.find("genplan").isValid()
    assert {layer.renderer().type() for layer in workspace.open_layers} == {"RuleRenderer"}
    assert (
        workspace.find("result_water_pipes").featureCount() == len(water.graph.pipes) + 2
    )  # twins
    assert _rows(user, "result_water_pipes") == len(water.regimes) * (len(water.graph.pipes) + 2)
    user.see_step("export", "next")
    user.turn_to("calculate")
    user.shoot("demo")


def the_advised_zoning_is_one_click_and_one_undo(user):
    workspace, traced = user.project.workspace, len(user.records("water_pipes"))
    workspace.change_settings({"water.max_free_head_m": "47"})
    page = user.choose_problem("zoning_advised")
    user.shoot("zoning")
    page.mend.click()
    assert user.design().water.network.devices
    user.shoot("zoned")
    user.press("undo")
    assert not user.design().water.network.devices
    assert len(user.records("water_pipes")) == traced
    user.iface.messageBar().clearWidgets()
    workspace.change_settings({"water.max_free_head_m": ""})
    user.design()
    user.press("zoom_all")


def the_regime_and_the_theme_switch(user):
    page, find = user.turn_to("calculate"), user.project.workspace.find
    _choose(page.regime, "fire")
    nodes = list(find("result_water_nodes").getFeatures())
    assert {node["regime"] for node in nodes} == {"fire"}
    assert sum(node["fire_ls"] for node in nodes) >= 50  # two town fires of 25 L/s
    for theme, layer, field in (
        ("velocities", "result_water_pipes", "velocity_ms"),
        ("free_heads", "result_water_nodes", "free_head_m"),
        ("heads", "result_head_contours", "level_m"),
        ("repairs", "result_water_pipes", "spare_head_m"),
        ("storage", "result_storage", "volume_m3"),
        ("depths", "result_manholes", "depth_m"),
    ):
        _choose(page.theme, theme)
        assert field in find(layer).labeling().settings().fieldName
        user.shoot(theme)
    _choose(page.theme, "diameters")
    _choose(page.regime, "max")


def the_slider_shows_each_hour_of_the_day(user):
    page, water = user.turn_to("calculate"), user.design().water
    assert not page.hour.isVisible()
    _choose(page.regime, "day")
    for hour in (3, 17):
        page.hour.setValue(hour)
        nodes = user.project.workspace.find("result_water_nodes").getFeatures()
        heads_m = [node["head_m"] for node in nodes]
        assert math.dist(heads_m, water.day.regimes[hour].heads_m) < 1e-3
        assert page.hour_figures.text().startswith(f"{hour}–")
    user.shoot("day")
    _choose(page.regime, "max")
    assert not page.hour.isVisible()


def a_moved_node_drags_its_pipes_and_undo_takes_both_back(user):
    before = user.lines("water_pipes")
    user.press("move")
    user.drag(TOWER, (1900, 2000))
    assert math.dist(_tower(user), (1900, 2000)) < CLICK_M
    assert _tower(user) in [line[-1] for line in user.lines("water_pipes")]
    moved = user.lines("water_pipes")
    user.press("undo")
    assert (_tower(user), user.lines("water_pipes")) == (TOWER, before)
    user.press("redo")
    assert user.lines("water_pipes") == moved
    assert _tower(user) != TOWER
    # QGIS's own Undo knows one layer only.
    user.iface.setActiveLayer(user.project.workspace.layer("water_nodes"))
    user.iface.activeLayer().undoStack().undo()
    assert (_tower(user), user.lines("water_pipes")) == (TOWER, before)


def other_layers_stay_readable_while_one_is_edited(user):
    for layer in user.project.workspace.open_layers:
        saved = _rows(user, layer.source().split("=")[-1])
        assert len(list(layer.getFeatures())) == layer.featureCount() == saved, layer.name()


def a_moved_junction_drags_every_line_through_it(user):
    graph = user.design().water.graph
    ends = [node for pipe in graph.pipes for node in (pipe.start, pipe.end)]
    x, y = graph.nodes[max(ends, key=ends.count)].position
    x, y = x - user.origin[0], y - user.origin[1]
    user.drag((x, y), (x + 70, y + 70))
    near = [xy for line in user.lines("water_pipes") for xy in line if math.dist(xy, (x, y)) < 120]
    assert len(near) == 2
    assert math.dist(*near) == 0
    assert math.dist(near[0], (x + 70, y + 70)) < CLICK_M
    assert len(user.design().water.graph.pipes) == len(graph.pipes)
    user.press("undo")


def an_edit_redoes_only_its_own_part_and_the_button_redoes_all(user):
    def sewers_on_the_map():
        layer = user.project.workspace.find("result_sewer_pipes")
        assert layer.opacity() == 1
        return [(row.geometry().asWkt(), row.attributes()) for row in layer.getFeatures()]

    before, shown = user.design(), sewers_on_the_map()
    user.project.editor.change("sewer_pipes", user.records("sewer_pipes")[0].fid, {"slope": 0.012})
    assert user.design().water is before.water
    followed = sewers_on_the_map()
    assert followed != shown
    user.press("calculate")
    user.wait(lambda: user.design().water is not before.water)
    assert sewers_on_the_map() == followed
    user.press("undo")


def results_go_stale_when_recalculation_is_off(user):
    page, results = user.turn_to("calculate"), user.project.results
    before = user.design()
    page.automatic.click()
    user.drag(TOWER, (1900, 2000))
    user.pause(0.8)
    assert results.is_stale
    assert results.calculation.design is before
    assert user.project.workspace.find("result_water_pipes").opacity() < 1
    assert "stale" in user.project.workspace.group("results").name()
    assert "stale" in user.dock.status.text()


def a_calculation_can_be_cancelled(user):
    results = user.project.results
    before, shares = results.calculation, []
    user.action("calculate").trigger()
    user.wait(user.action("cancel").isEnabled)
    user.action("cancel").trigger()
    user.wait(lambda: not results.is_running)
    assert results.calculation is before
    assert results.is_stale
    results.progressed.connect(shares.append)
    user.press("calculate")
    assert user.design() is not before.design
    assert len(set(shares)) > 2
    user.dock.pages["calculate"].automatic.click()
    user.press("undo")


def a_form_keeps_to_the_limits(user):
    user.press("attributes")
    user.click((-200, 127))
    form = user.fill_form(diameter_mm=3)
    ok = form.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok)
    user.wait(lambda: not ok.isEnabled(), 5)
    materials = form.findChild(QComboBox, "material")
    assert "Steel" in [materials.itemText(row).capitalize() for row in range(materials.count())]
    user.shoot("pipe-form", form)
    form.findChild(QLineEdit, "diameter_mm").clear()
    user.fill_form(diameter_mm=200)
    ok.click()
    typed = [r.values for r in user.records("water_pipes") if r.values["diameter_mm"]]
    assert [(values["diameter_mm"], values["material"]) for values in typed] == [(200, None)]


def a_locked_size_that_breaks_a_rule_is_cleared_in_one_click(user):
    page = user.choose_problem("water_too_fast")
    x, y = user.canvas.center()
    assert math.dist((x - user.origin[0], y - user.origin[1]), STATION) < 400
    assert user.canvas.extent().height() < 700
    user.shoot("breach")
    page.mend.click()
    assert user.codes("error", "warning") == set()
    user.press("zoom_all")


def a_click_puts_a_reducer_on_a_main(user):
    user.press("water_reducer")
    user.click((-200, 127))
    assert [one.kind for one in user.design().water.network.devices.values()] == ["reducer"]
    user.press("undo")


def a_click_adds_an_air_valve(user):
    def count():
        wells = user.design().detailing.wells
        return sum(part.kind == "air_valve" for well in wells for part in well.assembly.parts)

    before, page = count(), user.turn_to("water")
    page.fitting.setCurrentIndex(page.fitting.findData("air_valve"))
    user.press("add_fitting")
    user.click((-200, 127))
    user.shoot("fittings")
    assert count() == before + 1
    user.press("undo")


def qgis_own_editing_works_and_a_near_miss_is_joined(user):
    layer = user.project.workspace.layer("water_pipes")
    user.iface.setActiveLayer(layer)
    user.iface.actionAddFeature().trigger()
    count = len(user.records("water_pipes"))
    config = layer.editFormConfig()
    config.setSuppress(config.FeatureFormSuppress.SuppressOn)
    layer.setEditFormConfig(config)
    user.canvas.snappingUtils().snapToMap(user.pixel(TOWER))  # or its index is built too late
    user.trace((2000, 2000), (TOWER[0] + 12, TOWER[1] + 12))
    (added,) = (line for line in user.lines("water_pipes") if math.dist(line[0], (2000, 2000)) < 9)
    assert added[-1] == TOWER  # QGIS's snapping was set up
    fid = min(r.fid for r in user.records("water_pipes"))
    loose = shapely.MultiLineString([[(314_000, 5_470_000), (313_706, 5_469_900)]])
    layer.changeGeometry(fid, QgsGeometry.fromWkt(loose.wkt))
    user.choose_problem("loose_pipe").mend.click()
    assert "loose_pipe" not in user.codes("error", "warning")
    user.press("zoom_all")
    user.press("delete")
    user.click((1850, 1950))
    assert len(user.records("water_pipes")) == count


def a_map_in_web_mercator_still_measures_metres(user):
    project, own = QgsProject.instance(), QgsProject.instance().crs()
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    user.press("zoom_all")
    user.press("water_pipe")
    user.trace((TOWER[0] + 9, TOWER[1]), (2200, 1900))
    lengths_m = [pipe.length_m for pipe in user.design().water.graph.pipes]
    assert min(abs(length_m - 500) for length_m in lengths_m) < CLICK_M
    assert TOWER in [line[0] for line in user.lines("water_pipes")]
    user.press("undo")
    project.setCrs(own)
    user.press("zoom_all")


def picks_become_sheets(user):
    page = user.turn_to("picks")
    user.press("pick_ring")
    user.click((1200, 1100))
    user.wait(lambda: page.menu.count() == 1 and page.viewer.has_content)
    user.shoot("ring")
    user.press("pick_water_path")
    user.trace(STATION, (2000, 250))
    user.wait(lambda: page.menu.count() == 2 and page.viewer.has_content)
    assert page.menu.currentText().startswith("Water path")
    user.shoot("path")
    user.dock.pages["export"].with_pdf.setChecked(False)
    user.project.workspace.change_settings({"sheets.kinds": "piezometric"})
    user.export().close()
    user.project.workspace.change_settings({"sheets.kinds": ""})
    assert len(list((user.home / "town-album" / "sheets").glob("*piezometric*"))) == 2


def routes_are_proposed_as_one_step_of_undo(user):
    layer = user.project.workspace.layer("sewer_pipes")
    layer.startEditing()
    layer.deleteFeatures(layer.allFeatureIds())
    user.press("sewer_route")
    user.wait(lambda: user.records("sewer_pipes"))
    assert len(user.design().sewers[0].graph.pipes) > 20
    user.press("undo")
    assert not user.records("sewer_pipes")
    layer.rollBack()
    assert user.records("sewer_pipes")


def an_import_by_processing_shows_at_once(user):
    user.press("save")
    (user.home / "levels.csv").write_text("x,y,elevation_m\n312100,5468100,119.4\n")
    source = {"INPUT": str(user.home / "levels.csv"), "LAYER": "spot_heights", "CRS": "EPSG:6384"}
    processing.run("vodotrasa:import", {"PROJECT": str(user.home / "town.gpkg"), **source})
    assert [r.values["elevation_m"] for r in user.records("spot_heights")] == [119.4]
    assert user.codes("error") == set()


def a_saved_qgis_project_carries_on(user):
    path = str(user.home / "town.qgz")
    layers = len(QgsProject.instance().mapLayers())
    for layer in user.project.workspace.open_layers:
        layer.commitChanges()
    assert QgsProject.instance().write(path)
    user.iface.newProject()
    assert user.dock.session.current is None
    user.iface.addProject(path)
    assert len(user.design().picks) == 2
    assert len(QgsProject.instance().mapLayers()) == layers
    assert user.project.workspace.find("result_manholes").featureCount() > 100


def a_removed_layer_still_counts(user):
    QgsProject.instance().removeMapLayer(user.project.workspace.find("districts"))
    assert user.design().town.population == 40_000


def a_drawing_and_a_placed_raster_are_taken_as_they_are(user):
    find = user.project.workspace.find
    user.press_and_choose("add_genplan", user.home / "plan.dxf")
    dialog = user.dialog("ImportDialog")
    user.wait(dialog.ok.isEnabled)
    dialog.ok.click()
    user.wait(dialog.outcome.isVisible)
    dialog.ok.click()
    assert find("drawing").extent().xMaximum() == 320_000
    assert find("drawing").crs().authid() == "EPSG:6384"
    user.project.workspace.change_settings({"files.genplan": "", "files.drawing": ""})
    assert find("genplan") is None
    user.press_and_choose("add_genplan", user.home / "town-genplan.png")
    assert abs(find("genplan").extent().xMinimum() - (312_000 - 520)) < 3


def a_pdf_page_is_placed_by_its_printed_scale(user):
    user.press_and_choose("place_scan", user.home / "scan.pdf")
    dialog = user.dialog("PlacingDialog")
    dialog.tabs.setCurrentIndex(1)
    dialog.scale.setValue(5000)
    user.shoot("by-scale", dialog)
    dialog.ok.click()
    # The page is 9 inches wide: 0.2286 m at 1:5000.
    assert math.isclose(user.project.workspace.find("genplan").extent().width(), 1143, abs_tol=1)


def control_points_show_their_residuals(user):
    user.press_and_choose("add_genplan", user.home / "scan.png")
    dialog = user.dialog("PlacingDialog")
    dialog.tabs.setCurrentIndex(2)
    for row, (x, y) in enumerate([(400, 350), (1400, 350), (1400, 950), (400, 950)]):
        user.click_picture(dialog.viewer, x, y)
        dialog.table.item(row, 0).setText(str(312_000 + 2 * x))
        dialog.table.item(row, 1).setText(str(5_470_000 - 2 * y + 80 * (row == 3)))
    residuals_m = [float(dialog.table.item(row, 2).text()) for row in range(4)]
    assert residuals_m[3] == max(residuals_m) > 15
    user.shoot("control-points", dialog)
    dialog.table.item(3, 1).setText("5468100")
    assert max(float(dialog.table.item(row, 2).text()) for row in range(4)) < 5
    dialog.ok.click()
    extent = user.project.workspace.find("genplan").extent()
    assert math.dist((extent.xMinimum(), extent.yMaximum()), (312_000, 5_470_000)) < 15


def the_sheets_are_chosen_by_ticks(user):
    user.press("settings")
    dialog = user.dialog("SettingsDialog")
    for row in (1, 2):
        dialog.editors["sheets.kinds"].setItemCheckState(row, Qt.CheckState.Checked)
    user.shoot("settings", dialog)
    dialog.ok.click()
    assert user.project.workspace.settings.sheets.kinds == "plan sewer-profile"


def the_catalogues_open_for_editing(user):
    user.press("catalogues")
    assert user.opened[-1] == str(user.home / "town-catalogues")
    assert (user.home / "town-catalogues" / "water_pumps.csv").exists()
    assert user.codes("error") == set()


def a_bad_setting_is_named_and_not_stored(user):
    user.press("settings")
    dialog = user.dialog("SettingsDialog")
    dialog.editors["sewer.max_depth_m"].setText("700")
    dialog.ok.click()
    assert "700" in dialog.complaint.text()
    user.shoot("bad-setting", dialog)
    dialog.reject()
    assert user.project.workspace.settings.design.sewer.max_depth_m is None


def a_base_map_in_degrees_gets_a_metric_suggestion(user):
    user.iface.newProject()
    QgsProject.instance().addMapLayer(QgsVectorLayer("Point?crs=EPSG:4326", "base", "memory"))
    user.pause(0.2)
    QgsProject.instance().setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    user.canvas.setExtent(QgsRectangle(23.9, 49.8, 24.1, 49.9))  # Lviv
    user.press("new")
    dialog = user.dialog("NewProjectDialog")
    assert dialog.crs.crs().authid() == "EPSG:6382"
    dialog.file.setFilePath(str(user.home / "lviv"))
    dialog.crs.setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    dialog.ok.click()
    assert "Mercator" in dialog.complaint.text()
    assert not (user.home / "lviv.gpkg").exists()
    dialog.crs.setCrs(QgsCoordinateReferenceSystem("EPSG:6382"))
    dialog.ok.click()
    user.see_step("genplan", "done")


def every_button_has_an_icon(user):
    actions = filter(None, (b.defaultAction() for b in user.dock.findChildren(QToolButton)))
    ours = [action for action in actions if action.objectName() and action.text()]
    assert len(ours) > 30
    bare = [action.objectName() for action in ours if action.icon().isNull()]
    assert not bare, bare
