"""From a phone photo of the demo's genplan to the album, counting the clicks."""

import json

import user as user_module
from carried import shapely
from qgis.PyQt.QtTest import QTest
from user import LEFT

MOST_CLICKS = 150


class _Mouse:
    """Stands in for QTest, and counts. A field that is typed into costs a click too."""

    def __init__(self):
        self.clicks = 0

    def __getattr__(self, name):
        if name in ("mouseClick", "mousePress", "keyClicks"):
            self.clicks += 1
        return getattr(QTest, name)


mouse = _Mouse()


def _push(button):
    mouse.mouseClick(button, LEFT)


def _type(setter, value):
    mouse.clicks += 1
    setter(value)


def _turned_page():
    mouse.clicks += 1


def a_photo_is_placed_by_its_corners(user):
    user.install()
    user.iface.messageBar().clearWidgets()
    user.seen = json.loads((user.home / "photo.json").read_text())
    user.origin, user_module.QTest = user.seen["origin"], mouse
    user.dock.steps.currentChanged.connect(_turned_page)
    user.press("new")
    dialog = user.dialog("NewProjectDialog")
    _type(dialog.file.setFilePath, str(user.home / "town"))
    _push(dialog.ok)
    user.pause(0.1)
    # Few sheets, and no calculation until the networks are there, only to keep the test short.
    user.project.workspace.change_settings({"sheets.kinds": "plan"})
    user.dock.pages["calculate"].automatic.setChecked(False)
    user.press_and_choose("place_scan", user.home / "photo.jpg")
    mouse.clicks += 2  # in the file dialog
    dialog = user.dialog("PlacingDialog")
    _type(dialog.tabs.setCurrentIndex, 2)
    _type(dialog.method.setCurrentIndex, dialog.method.findData("perspective"))
    for row, (x, y, *place) in enumerate(user.seen["corners"]):
        user.click_picture(dialog.viewer, x, y)
        for column, number in enumerate(place):  # the cursor is put there, and Tab leads on
            dialog.table.item(row, column).setText(str(number))
    user.shoot("photo", dialog)
    _push(dialog.ok)
    user.see_step("terrain", "next")


def contours_follow_the_drawing_and_a_stroke_levels_them(user):
    user.press("follow_contour")
    *others, (first, *rest) = user.seen["contours"]
    for clicks in others:
        user.trace(*clicks)
    user.click(first)
    user.hover(rest[0])
    user.wait(lambda: user.canvas.mapTool()._band.numberOfVertices() > 3, 10)  # the preview
    user.shoot("following")
    user.trace(*rest)
    assert not user.messages()
    lowest_m = user.seen["lowest_m"]
    _type(user.dock.pages["terrain"].level.setValue, lowest_m)
    user.press("level_contours")
    user.click(*user.seen["stroke"])
    levels_m = sorted(record.values["elevation_m"] for record in user.records("contours"))
    assert levels_m == [lowest_m + step for step in range(len(user.seen["contours"]))]


def blocks_come_by_a_click_and_all_at_once(user):
    user.iface.messageBar().clearWidgets()
    user.press("district")
    user.trace((-40, -60), (2290, -110), (2290, 1300), (1800, 1780), (330, 1780), (-40, 1320))
    form = user.fill_form(population=30000)
    _type(lambda _: form.accept(), None)
    user.press("read_block")
    user.click((1000, 150))
    assert len(user.records("blocks")) == 1
    user.press("find_blocks")
    user.wait(lambda: len(user.records("blocks")) > 1)
    user.iface.messageBar().clearWidgets()
    user.press("find_streets")
    user.shoot("blocks")
    assert len(user.records("streets")) > 100


def pipes_go_along_the_streets_by_their_ends(user):
    user.iface.messageBar().clearWidgets()
    user.press("water_along")
    user.trace((240, 240), (1760, 215), (1740, 1270), (210, 1290), (240, 240))
    user.press("water_station")
    user.click(user.lines("water_pipes")[0][0])
    user.press("sewer_along")
    user.trace((440, 1310), (460, 35), (1990, -25))
    user.click((1300, 1320))
    user.hover((1330, 50))
    user.shoot("along")
    user.trace((1330, 50))
    user.press("sewer_outfall")
    user.click(max(point for line in user.lines("sewer_pipes") for point in line))
    user.dock.pages["calculate"].automatic.setChecked(True)
    user.press("calculate")
    assert user.codes("error") == set()
    assert "too_close_beside" not in user.codes("warning")
    assert len(user.design().water.rings) == 1


def the_album_takes_at_most_150_clicks(user):
    _type(user.dock.pages["export"].with_pdf.setChecked, False)
    user.export().close()
    assert list((user.home / "town-album" / "sheets").glob("??-plan*.dxf"))
    (user.home / "clicks.txt").write_text(str(mouse.clicks))
    assert mouse.clicks <= MOST_CLICKS
    user.press("save")


def a_river_is_followed_along_its_middle(user):
    user.press("follow_utility")
    user.trace(*user.seen["river"])
    user.dialog("QgsAttributeDialog").accept()
    (river,) = user.records("utilities")
    east, north = user.origin
    assert river.geometry.distance(shapely.Point(east + 900, north - 240)) < 15
    user.press("undo")


def what_cannot_be_read_is_traced_by_hand(user):
    user.iface.messageBar().clearWidgets()
    count = len(user.records("blocks"))
    user.press("read_block")
    user.click((2500, 900))
    assert len(user.records("blocks")) == count
    assert len(user.messages()) == 1
    user.trace((2400, 800), (2600, 800), (2600, 1000))
    assert len(user.records("blocks")) == count + 1
    user.press("undo")
    user.press("follow_contour")
    user.trace((-300, 300), (-300, 1100))  # across the contours
    assert len(user.messages()) == 2
    assert min(map(len, user.lines("contours"))) == 2
    user.press("undo")


def a_sewer_on_a_main_is_moved_apart(user):
    """It is put a metre from the ring's southern side."""
    ring = user.lines("water_pipes")[0]
    east, north = user.origin
    beside = [(east + x, north + y + 1) for x, y in ring if 600 < x < 1150 and y < 400]
    joint = min(user.lines("sewer_pipes")[0], key=lambda point: abs(point[0] - 1100) + point[1])
    line = shapely.LineString([*beside, (east + joint[0], north + joint[1])])
    user.project.editor.add("sewer_pipes", line, {})
    assert "too_close_beside" in user.codes("warning")
    before = user.lines("sewer_pipes")
    user.choose_problem("too_close_beside").mend.click()
    assert "too_close_beside" not in user.codes("warning")
    assert user.codes("error") == set()
    user.press("undo")
    assert user.lines("sewer_pipes") == before


def a_scan_is_turned_and_cropped(user):
    user.press_and_choose("place_scan", user.home / "scan.png")
    dialog = user.dialog("PlacingDialog")
    for x in (100, 600):  # the scale bar's 500 m
        user.click_picture(dialog.viewer, x, 1230)
    _push(dialog.quarter)
    _push(dialog.crop)
    user.click_picture(dialog.viewer, 200, 300)
    user.click_picture(dialog.viewer, 1100, 1500)
    _push(dialog.ok)
    user.pause(0.1)
    extent = user.project.workspace.find("genplan").extent()
    assert abs(extent.width() - 900) < 15
    assert abs(extent.height() - 1200) < 15
