"""An engineer who brings other people's files in through the dock, in Ukrainian."""

import math

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt

X, Y = 300_000, 5_600_000


def _choose_file(user, action, name):
    """On a quiet dock, or the answer would come before the question."""
    user.turn_to(user.action(action).parent().NAME)
    user.wait(user.action(action).isEnabled)
    user.canvas.waitWhileRendering()
    user.wait(lambda: not QgsApplication.taskManager().countActiveTasks())
    user.pause(0.2)
    user.press_and_choose(action, user.home / name)


def _dialog_for(user, action, name):
    _choose_file(user, action, name)
    dialog = user.dialog("ImportDialog")
    user.wait(dialog.ok.isEnabled)
    return dialog


def _choose(box, value):
    box.setCurrentIndex(box.findData(value))


def _finish(user, dialog, name):
    if name in ("table", "cad"):
        user.shoot(name, dialog)
    dialog.ok.click()
    user.wait(dialog.ok.isEnabled)
    assert not dialog.complaint.text(), dialog.complaint.text()
    told = dialog.outcome.toPlainText()
    dialog.ok.click()
    user.wait()
    return told


def openstreetmap_fills_three_layers(user):
    user.install()
    user.dock.session.open(user.home / "town.gpkg")
    dialog = _dialog_for(user, "import", "map.osm.pbf")
    dialog.population.setValue(1477)
    assert "barrier=fence (1)" in _finish(user, dialog, "osm")
    assert [len(user.records(name)) for name in ("streets", "utilities")] == [2, 2]
    assert sorted(round(r.values["population"]) for r in user.records("consumers")) == [7, 630, 840]


def a_broken_download_is_refused(user):
    (user.home / "cut.pbf").write_bytes((user.home / "map.osm.pbf").read_bytes()[:-40])
    dialog = _dialog_for(user, "import", "cut.pbf")
    dialog.ok.click()
    user.wait(dialog.complaint.text)
    assert "обірваний" in dialog.complaint.text()
    dialog.reject()


def unknown_columns_are_assigned_over_the_table(user):
    dialog = _dialog_for(user, "import", "survey.csv")
    assert dialog.table.item(2, 1).text() == "151,25"
    dialog.ok.click()
    user.wait(dialog.complaint.text)
    for box, name in zip(dialog.table.choices, ("name", "elevation_m", "x", "y"), strict=True):
        _choose(box, name)
    _finish(user, dialog, "table")
    (spot,) = user.records("spot_heights")
    assert (spot.geometry.x, spot.geometry.y, spot.values["elevation_m"]) == (X + 20, Y, 151.25)


def gpx_gives_its_heights(user):
    _finish(user, _dialog_for(user, "import", "walk.gpx"), "gpx")
    assert user.records("spot_heights")[-1].values["elevation_m"] == 151.2


def a_drawings_layers_are_ticked(user):
    dialog = _dialog_for(user, "import", "plan.dxf")
    _choose(dialog.role, "blocks")
    (item,) = dialog.cad_layers.findItems("MIXB (3)", Qt.MatchFlag.MatchExactly)
    item.setCheckState(Qt.CheckState.Checked)
    _finish(user, dialog, "cad")
    assert len(user.records("blocks")) == 3


def a_drawing_in_millimetres_lies_in_place_on_the_map(user):
    _finish(user, _dialog_for(user, "add_genplan", "mm.dxf"), "genplan")
    top = user.project.workspace.extent().yMaximum()
    assert math.isclose(top, Y + 900, abs_tol=0.01), top


def every_dem_tile_is_shown_and_a_picture_is_refused(user):
    for name in ("feet.tif", "north.tif", "colour.tif"):
        _choose_file(user, "add_dem", name)
    assert any("зображення" in text for text in user.messages())
    workspace = user.project.workspace
    north, feet = workspace.find_all("terrain")
    assert [one for one in user.canvas.layers() if one in (north, feet)] == [north, feet]
    assert north.source().endswith("north.tif")
    highest = (one.renderer().classificationMax() for one in (north, feet))
    assert math.isclose(next(highest), next(highest) * 0.3048)
    assert 150 < workspace.terrain().heights_m([(X - 50, Y + 50)])[0] < 151
    user.shoot("dems")
