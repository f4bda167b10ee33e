"""A newcomer who slips at every step, in Ukrainian, zoomed out to 1:12,500."""

import math
import sqlite3
import subprocess
import zipfile
from contextlib import closing
from pathlib import PurePath

import keyboard
from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction

CLICK_M = 4
CONTROL = Qt.KeyboardModifier.ControlModifier
TEE = 900, 350


def _zoom(user, centre, scale=12_500):
    user.canvas.setCenter(QgsPointXY(centre[0] + user.origin[0], centre[1] + user.origin[1]))
    user.canvas.zoomScale(scale)
    user.wait()


def _counts_in_a_copy(user):
    """Of the .gpkg alone, as a file manager would copy it."""
    copy = user.home / "copies" / f"{len(list(user.home.glob('copies/*.gpkg')))}.gpkg"
    copy.parent.mkdir(exist_ok=True)
    subprocess.run(["cp", user.project.workspace.path, copy], check=True)  # open() would drop locks
    with closing(sqlite3.connect(copy)) as file:
        return {
            name: file.execute(f"SELECT count(*) FROM {name}").fetchone()[0]
            for name in _counts_on_the_map(user)
        }


def _counts_on_the_map(user):
    names = "contours", "districts", "blocks", "water_pipes", "water_nodes", "spot_heights"
    return {name: len(user.records(name)) for name in names}


def _see_it_saved(user):
    user.see_step("project", "done")
    assert not user.dock.unsaved.isVisible()
    user.wait(lambda: _counts_in_a_copy(user) == _counts_on_the_map(user), 10)


def _nearest(points, to):
    return min(points, key=lambda xy: math.dist(xy, to))


def _drag_with_the_vertex_tool(user, start, end):
    user.iface.setActiveLayer(user.project.workspace.layer("water_pipes"))
    user.iface.actionVertexTool().trigger()
    for _ in range(3):  # its index is built in the background
        user.hover(start)
        user.pause(0.2)
    user.click(start)
    user.click(end)
    user.pause(0.1)


def an_empty_project_opens(user):
    user.install()
    user.iface.messageBar().clearWidgets()
    user.dock.session.open(user.home / "town.gpkg")
    user.origin = 312_000, 5_468_000
    _zoom(user, (900, 650))


def an_undone_contour_gives_its_level_back(user):
    page = user.turn_to("terrain")
    keyboard.retype(page.level, "102.5")
    keyboard.retype(page.interval, "0,5")
    user.press("contour")
    for y in (100, 600):
        user.trace((100, y), (1700, y))
    user.press("undo")
    assert page.level.value() == 103
    user.press("redo")
    assert page.level.value() == 103.5
    user.window.findChild(QAction, "mActionUndo").trigger()
    assert page.level.value() == 103
    user.trace((100, 1200), (1700, 1200))
    assert sorted(r.values["elevation_m"] for r in user.records("contours")) == [102.5, 103]


def cancel_on_a_form_takes_the_new_feature_away(user):
    user.press("district")
    user.trace((380, 330), (1420, 330), (1420, 970), (380, 970))
    keyboard.button(user.fill_form(population=9000), "Cancel").click()
    assert not user.records("districts")
    user.press("redo")
    keyboard.open_district(user)
    form = user.fill_form(population=77)
    user.project.workspace.layer("districts").isModified()  # as QGIS does at any time
    user.pause(0.1)
    keyboard.button(form, "Cancel").click()
    assert keyboard.district(user, "population") is None


def both_marks_work_in_a_form(user):
    keyboard.type_in_a_form(user, ",")


def both_marks_work_in_the_attribute_table(user):
    keyboard.type_in_the_attribute_table(user)


def both_marks_work_in_the_dock_and_the_dialogs(user):
    keyboard.type_in_the_dock_and_the_dialogs(user)


def blocks_do_not_snap_across_a_street(user):
    assert 12 * user.canvas.mapUnitsPerPixel() > 30
    user.press("block")
    for west, east in ((400, 630), (660, 890), (920, 950)):
        user.click((west, 350), (west, 650), (east, 650), (east, 350), (west, 350))
    areas_m2 = sorted(record.geometry.area for record in user.records("blocks"))
    for area_m2, width_m in zip(areas_m2, (30, 230, 230), strict=True):
        assert abs(area_m2 - 300 * width_m) < CLICK_M * (300 + width_m)


def blocks_that_touch_still_snap(user):
    corner = _nearest([xy for line in user.lines("blocks") for xy in line], (400, 650))
    user.trace((corner[0] + 2, corner[1]), (400, 900), (600, 900))
    assert sum(corner in line for line in user.lines("blocks")) == 2
    user.press("undo")


def qgis_own_tool_does_not_snap_across_a_street_either(user):
    snapping = user.canvas.snappingUtils()
    user.iface.setActiveLayer(user.project.workspace.layer("blocks"))
    assert not snapping.snapToMap(user.pixel((980, 650))).isValid()
    assert snapping.snapToMap(user.pixel((950, 650))).isValid()


def undo_in_mid_line_takes_back_a_point(user):
    user.press("water_pipe")
    user.trace((400, 350), (1400, 350), (1400, 950), (400, 950), (400, 350))
    user.click(TEE, (900, 600), (1000, 700), (1100, 700), (1200, 700))
    user.press("undo")
    user.window.findChild(QAction, "mActionUndo").trigger()
    QTest.keyClick(user.canvas, Qt.Key.Key_Z, CONTROL)
    assert len(user.records("water_pipes")) == 1


def the_line_waits_while_the_map_is_panned(user):
    user.iface.actionPan().trigger()
    user.drag((900, 800), (800, 700))
    user.wait(lambda: "Магістраль" in user.dock.status.text(), 5)
    user.shoot("line-waits")
    user.press("water_pipe")
    user.trace((900, 950))
    jumper = min(user.lines("water_pipes"), key=len)
    for found, meant in zip(jumper, (TEE, (900, 600), (900, 950)), strict=True):
        assert math.dist(found, meant) < CLICK_M


def another_tool_finishes_the_line(user):
    user.click((400, 350), (200, 200))
    user.press("water_station")
    assert len(user.records("water_pipes")) == 3
    user.click((200, 200))
    assert user.codes("error") == set()


def snapping_can_be_switched_off(user):
    user.press("water_pipe")
    user.press("snap")
    assert not QgsProject.instance().snappingConfig().enabled()
    user.trace((1425, 950), (1600, 950))
    assert (
        math.dist(_nearest([ln[0] for ln in user.lines("water_pipes")], (1425, 950)), (1425, 950))
        < CLICK_M
    )
    user.press("undo")
    user.press("snap")
    user.wait(user.action("snap").isChecked, 5)


def the_vertex_tool_drags_a_junction_whole(user):
    before = user.lines("water_pipes")
    _drag_with_the_vertex_tool(user, TEE, (1000, 250))
    meeting = [_nearest(line, (1000, 250)) for line in user.lines("water_pipes")]
    meeting = [xy for xy in meeting if math.dist(xy, (1000, 250)) < CLICK_M]
    assert len(meeting) == 2
    assert meeting[0] == meeting[1]
    moved = user.lines("water_pipes")
    user.window.findChild(QAction, "mActionUndo").trigger()
    assert user.lines("water_pipes") == before
    user.press("redo")
    assert user.lines("water_pipes") == moved


def the_vertex_tool_keeps_a_ring_closed_and_a_station_on_its_pipe(user):
    _drag_with_the_vertex_tool(user, (400, 350), (330, 420))
    _drag_with_the_vertex_tool(user, (200, 200), (150, 300))
    ((station,),) = user.lines("water_nodes")
    assert math.dist(station, (150, 300)) < CLICK_M
    ring = max(user.lines("water_pipes"), key=len)
    assert ring[0] == ring[-1]
    assert math.dist(ring[0], (330, 420)) < CLICK_M
    assert [ring[0], station] in user.lines("water_pipes")
    assert len(user.design().water.rings) == 2


def a_branch_with_no_vertex_under_it_follows_its_main(user):
    ring = max(user.lines("water_pipes"), key=len)
    low, high = _nearest(ring, (1400, 350)), _nearest(ring, (1400, 950))
    middle = [(a + b) / 2 + origin for a, b, origin in zip(low, high, user.origin, strict=True)]
    layer = user.project.workspace.layer("water_pipes")
    branch = QgsFeature(layer.fields())
    ends = QgsPointXY(*middle), QgsPointXY(middle[0] + 200, middle[1])
    branch.setGeometry(QgsGeometry.fromMultiPolylineXY([ends]))
    layer.addFeature(branch)
    _drag_with_the_vertex_tool(user, high, (1300, 1000))
    assert "loose_pipe" not in user.codes("error")
    user.press("move")
    user.drag(low, (1300, 300))
    assert "loose_pipe" not in user.codes("error")


def a_level_that_lost_its_mark_is_questioned_at_once(user):
    user.iface.messageBar().clearWidgets()
    keyboard.retype(user.turn_to("terrain").level, "1025")
    user.press("contour")
    user.trace((100, 600), (1700, 600))
    user.wait(lambda: any("1025" in text for text in user.messages()), 20)
    user.shoot("doubt")
    user.press("undo")
    user.wait(lambda: not any("1025" in text for text in user.messages()), 20)


def a_pasted_district_does_not_double_the_demand(user):
    before = user.design().town.population
    layer = user.project.workspace.layer("districts")
    user.iface.setActiveLayer(layer)
    layer.selectAll()
    user.iface.actionCopyFeatures().trigger()
    user.iface.actionPasteFeatures().trigger()
    assert len(user.records("districts")) == 2
    assert user.design().town.population == before > 0
    user.wait(lambda: any("копія" in text for text in user.messages()), 20)
    user.press("undo")


def a_dem_shows_on_the_map_and_its_quarrel_is_told(user):
    user.press_and_choose("add_dem", user.home / "dem.tif")
    dem = user.project.workspace.find("terrain")
    assert dem in user.canvas.layers()
    assert (dem.renderer().classificationMin(), dem.renderer().classificationMax()) == (110, 111)
    user.wait(lambda: any("ЦМР" in text for text in user.messages()), 20)
    assert "dem_disagrees" in user.codes("warning")
    user.shoot("dem")
    _zoom(user, (900, 650))


def kept_numbers_outlast_a_new_branch_and_a_long_move(user):
    def name_near(xy):
        place = xy[0] + user.origin[0], xy[1] + user.origin[1]
        return min(user.design().water.graph.nodes, key=lambda n: math.dist(n.position, place)).name

    before = {node.position: node.name for node in user.design().water.graph.nodes}
    user.press("keep_numbers")
    user.shoot("numbers")
    user.press("water_pipe")
    user.trace((240, 360), (150, 550))
    after = {node.position: node.name for node in user.design().water.graph.nodes}
    assert before.items() < after.items()
    assert {int(after[new]) for new in after.keys() - before} == {len(before) + 1, len(before) + 2}
    top = name_near((900, 975))
    user.press("move")
    user.drag(
        _nearest([xy for line in user.lines("water_pipes") for xy in line], (900, 975)), (700, 1150)
    )
    assert name_near((700, 1150)) == top
    user.press("free_numbers")
    assert name_near((240, 360)) == "2"


def unsaved_work_is_plainly_shown(user):
    user.see_step("project", "unsaved")
    assert user.dock.unsaved.isVisible()
    assert user.dock.windowTitle().endswith("*")
    assert QgsProject.instance().isDirty()
    user.shoot("unsaved")


def the_docks_save_fills_the_one_file(user):
    user.press("save")
    _see_it_saved(user)


def qgis_save_project_saves_the_layers(user):
    user.press("block")
    user.trace((1000, 700), (1200, 700), (1200, 900))
    QgsProject.instance().setFileName(str(user.home / "town.qgz"))
    user.iface.actionSaveProject().trigger()
    _see_it_saved(user)


def saving_one_layer_saves_all(user):
    user.trace((500, 700), (700, 700), (700, 900))
    user.press("contour")
    user.trace((100, 1300), (1700, 1300))
    user.iface.actionSaveActiveLayerEdits().trigger()
    _see_it_saved(user)


def one_button_packs_the_project_with_its_files(user):
    user.press("spot_height")
    user.click((900, 700))
    user.press_and_choose("pack", user.home / "to send.zip")
    user.wait(lambda: any("to send.zip" in text for text in user.messages()))
    with zipfile.ZipFile(user.home / "to send.zip") as parcel:
        names = {PurePath(name).name: name for name in parcel.namelist()}
        assert set(names) == {"town.gpkg", "dem.tif"}
        copy = parcel.extract(names["town.gpkg"], user.home / "unpacked")
    with closing(sqlite3.connect(copy)) as file:
        assert file.execute("SELECT count(*) FROM spot_heights").fetchone() == (1,)


def work_is_left_unsaved_when_qgis_dies(user):
    """The next QGIS looks for these edits."""
    editor = user.project.editor
    editor.delete("blocks", user.records("blocks")[0].fid)
    editor.change("districts", user.records("districts")[0].fid, {"name": "Лівий 'берег'"})
    user.press("move")
    user.drag((150, 300), (120, 500))
    user.press("water_pipe")
    user.trace((400, 950), (250, 1100))

    def is_copied():
        with closing(sqlite3.connect(user.project.workspace.path)) as file:
            spare = file.execute("SELECT value FROM vodotrasa WHERE key = 'unsaved_edits'")
            return '"fid": -' in "".join(value for (value,) in spare)

    user.wait(is_copied, 60)
    (user.home / "pipes.txt").write_text(repr(sorted(user.lines("water_pipes"))))
