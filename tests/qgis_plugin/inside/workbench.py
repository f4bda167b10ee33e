"""Seeing and changing the demo's design in the panel."""

import math
import re

import keyboard
from carried import shapely
from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QHelpEvent, QWheelEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import (
    QAbstractScrollArea,
    QApplication,
    QComboBox,
    QLineEdit,
    QToolButton,
    QToolTip,
)
from user import LEFT, PLAIN

START, END = "invert_start_m", "invert_end_m"
SHIFT, CONTROL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier


def _is_raw(text):
    """In Ukrainian, any Latin word is a key."""
    is_english = QgsApplication.instance().translation().startswith("en")
    return bool(re.search(r"NULL|#-\d|[a-z]_[a-z]" + ("" if is_english else "|[a-z]{3}"), text))


def _say(user, key):
    return user.dock.session.say(key).replace("\n", " ")


def _shoot(user, name):
    """QGIS's count of selected features, in its status bar, widens its window."""
    user.iface.statusBarIface().clearMessage()
    user.iface.messageBar().clearWidgets()
    user.pause(0.05)
    user.window.resize(1366, 768)
    user.shoot(name)


def _scrolls_sideways(widget):
    areas = (area for area in widget.findChildren(QAbstractScrollArea) if area.isVisible())
    return [area for area in areas if area.horizontalScrollBar().maximum() > 0]


def _sewer(user):
    return user.design().sewers[0]


def _grades(user):
    sewer = _sewer(user)
    return {pipe.name: grade for pipe, grade in zip(sewer.graph.pipes, sewer.grades, strict=True)}


def _from_origin(user, xy):
    return xy[0] - user.origin[0], xy[1] - user.origin[1]


def _table(user, layer):
    tab = user.tab("tables")
    QTest.keyClick(tab.menu, Qt.Key.Key_Home)
    for _ in range(tab.menu.findData(layer)):
        QTest.keyClick(tab.menu, Qt.Key.Key_Down)
    user.wait()
    tab.view.scrollToTop()
    return tab


def _column(tab, key):
    return [column.key for column in tab.model.columns].index(key)


def _cells(tab, key):
    return [tab.model.index(row, _column(tab, key)).data() for row in range(tab.model.rowCount())]


def _click_cell(tab, row, key, modifier=PLAIN):
    place = tab.view.visualRect(tab.model.index(row, _column(tab, key))).center()
    QTest.mouseClick(tab.view.viewport(), LEFT, modifier, place)


def _enter(box, text):
    keyboard.retype(box, text)
    QTest.keyClick(box, Qt.Key.Key_Return)


def _profile_at(user, step):
    """The main collector, with that section chosen by a click."""
    user.design()
    tab = user.tab("profile")
    middle = (tab.view.handle(step, START) + tab.view.handle(step, END)) / 2
    QTest.mouseClick(tab.view, LEFT, PLAIN, QPoint(round(middle.x()), 12))
    assert tab.view.step == step
    return tab, tab.name.text()


def _undo(user, tab, to):
    QTest.mouseClick(tab.buttons["undo"], LEFT)
    assert _grades(user) == to


def the_panel_is_wide_and_nothing_scrolls_sideways(user):
    user.install()
    user.dock.session.open(user.home / "town.gpkg")
    user.origin = 312_000, 5_468_000
    user.design()
    user.iface.messageBar().clearWidgets()
    for step in user.dock.pages:
        page = user.turn_to(step)
        assert not _scrolls_sideways(user.dock), step
        for button in page.findChildren(QToolButton):
            if button.text() and button.isVisible():
                assert button.width() >= button.sizeHint().width(), button.text()
    user.turn_to("calculate")
    for name in user.dock.panel.pages:
        user.tab(name)
        assert not _scrolls_sideways(user.dock.panel), name
    assert (user.window.width(), user.window.height()) == (1366, 768)
    assert user.dock.panel.width() > 950
    assert user.canvas.height() > 250
    assert user.iface.layerTreeView().width() > 150
    user.press("zoom_all")


def like_problems_share_a_row_and_the_remedy_is_in_sight(user):
    editor = user.project.editor
    editor.add("consumers", shapely.Point(312_500, 5_468_500), {})
    tab = user.choose_problem("idle_consumer")
    problems = user.design().problems
    assert tab.tree.topLevelItemCount() == len({(p.severity, p.code) for p in problems})
    assert tab.tree.topLevelItemCount() < len(problems) / 3
    assert not _is_raw(tab.text.toPlainText())
    assert _say(user, "field.population") in tab.text.toPlainText()
    assert tab.mend.isEnabled()
    assert not tab.mend.visibleRegion().isEmpty()
    user.iface.messageBar().clearWidgets()
    user.shoot("problems")


def no_layers_table_shows_a_key_or_null(user):
    formatters, cells = QgsApplication.fieldFormatterRegistry(), 0
    for layer in QgsProject.instance().mapLayers().values():
        if not (layer.customProperty("vodotrasa/role") and hasattr(layer, "fields")):
            continue
        rows = list(layer.getFeatures())[:60]
        for index in range(layer.fields().count()):
            setup = layer.editorWidgetSetup(index)
            if setup.type() == "Hidden":
                continue
            show = formatters.fieldFormatter(setup.type()).representValue
            texts = {show(layer, index, setup.config(), None, row[index]) for row in rows}
            raw = list(filter(_is_raw, {layer.attributeDisplayName(index), *texts}))
            assert not raw, (layer.name(), raw)
            cells += len(rows)
    assert cells > 3000
    user.press("undo")
    user.press("zoom_all")


def a_table_is_sorted_searched_and_copied(user):
    user.design()
    for layer in ("water_pipes", "water_nodes", "sewer_nodes", "sewer_pipes"):
        tab = _table(user, layer)
        assert not any(_is_raw(cell) for one in tab.model.columns for cell in _cells(tab, one.key))
    sewer, header = _sewer(user), tab.view.horizontalHeader()
    assert tab.model.rowCount() == len(sewer.graph.pipes)
    place = QPoint(header.sectionViewportPosition(_column(tab, "flow_ls")) + 30, 10)
    QTest.mouseClick(header.viewport(), LEFT, PLAIN, place)
    flows_ls = [float(cell.replace(",", ".")) for cell in _cells(tab, "flow_ls")]
    assert flows_ls == sorted(round(flow.design_ls, 2) for flow in sewer.flows)
    name = sewer.graph.pipes[20].name
    QTest.keyClicks(tab.search, name)
    assert _cells(tab, "section") == [name]
    tab.view.setFocus()
    QTest.keyClick(tab.view, Qt.Key.Key_C, CONTROL)
    headings, row = (line.split("\t") for line in QApplication.clipboard().text().splitlines())
    assert (headings[0], row[0]) == (_say(user, "column.section"), name)
    assert row[headings.index(_say(user, "column.diameter_mm"))] == str(
        sewer.grades[20].channel.diameter_mm
    )
    keyboard.retype(tab.search, "")


def a_row_shows_on_the_map_and_the_map_finds_its_row(user):
    tab, pipes = _table(user, "sewer_pipes"), _sewer(user).graph.pipes
    _click_cell(tab, 2, "section")
    assert (
        shapely.from_wkt(tab.link.band.asGeometry().asWkt()).distance(
            shapely.Point(pipes[2].position)
        )
        < 0.01
    )
    assert tab.link.band.isVisible()
    QTest.mouseClick(tab.pick, LEFT)
    user.click(_from_origin(user, pipes[40].position))
    assert [index.data() for index in tab.view.selectionModel().selectedRows()] == [pipes[40].name]
    QTest.mouseClick(tab.pick, LEFT)
    layer, mains = user.project.workspace.layer("water_pipes"), user.design().water.graph.pipes
    user.iface.setActiveLayer(layer)
    layer.selectByIds([mains[5].fid])
    chosen = {index.data() for index in tab.view.selectionModel().selectedRows()}
    assert chosen == {pipe.name for pipe in mains if pipe.fid == mains[5].fid}
    layer.removeSelection()


def typing_locks_many_rows_and_delete_frees_them(user):
    tab, before = _table(user, "sewer_pipes"), _grades(user)
    _click_cell(tab, 1, "diameter_mm")
    _click_cell(tab, 3, "diameter_mm", SHIFT)
    names = _cells(tab, "section")[1:4]
    QTest.keyClick(tab.view, Qt.Key.Key_3)
    box = tab.view.findChild(QLineEdit)
    QTest.keyClicks(box, "50")
    QTest.keyClick(box, Qt.Key.Key_Return)
    user.wait()
    assert [p.name for p in _sewer(user).graph.pipes if p.feature.diameter_mm] == names
    assert _cells(tab, "diameter_mm")[1:4] == ["350"] * 3
    _shoot(user, "table")
    QTest.keyClick(tab.view, Qt.Key.Key_Delete)
    assert not any(pipe.feature.diameter_mm for pipe in _sewer(user).graph.pipes)
    user.press("undo")
    user.press("undo")
    assert _grades(user) == before


def a_form_and_a_map_tip_say_what_was_designed_and_why(user):
    sewer = _sewer(user)
    sizes_mm = [grade.channel.diameter_mm for grade in sewer.grades]
    pipe = sewer.graph.pipes[sizes_mm.index(200)]
    place = _from_origin(user, pipe.position)
    user.dock.session.point_out(pipe.position)  # near enough to tell it from the storm drain
    pixel, viewport = user.pixel(place), user.canvas.viewport()
    QApplication.sendEvent(
        viewport, QHelpEvent(QEvent.Type.ToolTip, pixel, viewport.mapToGlobal(pixel))
    )
    assert f"200 – {_say(user, 'why.least_size')}" in QToolTip.text()
    QToolTip.hideText()
    user.press("zoom_all")
    for name in ("sewer_pipes", "water_pipes", "water_nodes", "districts", "consumers"):
        fid = pipe.fid if name == "sewer_pipes" else user.records(name)[0].fid
        form = user.dock.session.open_form(name, fid)
        user.shoot(f"form-{name}", form)
        assert not _scrolls_sideways(form), name
        boxes = {box.objectName(): box for box in form.findChildren(QLineEdit) if box.isVisible()}
        assert not any(_is_raw(box.text() + box.placeholderText()) for box in boxes.values())
        assert all(box.text() or box.placeholderText() for box in boxes.values()), name
        if name == "sewer_pipes":
            assert _say(user, "why.least_size") in boxes["diameter_mm"].placeholderText()
            assert (
                _say(user, "why.usual_for_size")
                in form.findChild(QComboBox, "material").currentText()
            )
        if name == "water_pipes":
            assert boxes["lines"].placeholderText().endswith(_say(user, "why.default"))
        form.reject()
        user.wait()


def a_dragged_invert_is_locked_and_the_rest_follows(user):
    before, (tab, name) = _grades(user), _profile_at(user, 2)
    view, below = tab.view, _sewer(user).graph.pipes[tab.view.track.route.pipes[3]].name
    start = view.handle(2, END).toPoint()
    metres_a_pixel = view.value_at(QPoint(0, 0))[1] - view.value_at(QPoint(0, 1))[1]
    user.drag_in(view, start, start + QPoint(0, 12))
    after = _grades(user)
    level_m = before[name].invert_end_m - 12 * metres_a_pixel
    assert math.isclose(after[name].invert_end_m, level_m, abs_tol=0.006)
    assert after[below].invert_start_m <= after[name].invert_end_m < before[below].invert_start_m
    assert [p.name for p in _sewer(user).graph.pipes if p.feature.invert_end_m] == [name]
    assert float(tab.boxes[END].text().replace(",", ".")) == after[name].invert_end_m
    assert not user.codes("error", "warning")
    _shoot(user, "profile")
    user.window.activateWindow()
    view.setFocus()
    user.pause(0.1)
    QTest.keyClick(view, Qt.Key.Key_Z, CONTROL)
    assert _grades(user) == before


def a_typed_slope_that_breaks_a_rule_is_marked_until_it_is_cleared(user):
    before, (tab, _) = _grades(user), _profile_at(user, 0)
    QTest.keyClick(tab.view, Qt.Key.Key_Right)
    name = tab.name.text()
    _enter(tab.boxes["slope"], "0,001")
    assert _grades(user)[name].slope == 0.001
    _enter(tab.boxes["diameter_mm"], "250")
    assert _grades(user)[name].channel.diameter_mm == 250
    assert 1 in tab.view.broken
    assert name in tab.remark.whole
    user.shoot("broken", user.dock.panel)
    _enter(tab.boxes["slope"], "")
    assert _grades(user)[name].slope > 0.001
    assert not tab.view.broken
    QTest.mouseClick(tab.buttons["free_section"], LEFT)
    assert _grades(user)[name].channel.diameter_mm == before[name].channel.diameter_mm
    for _ in range(3):
        user.press("undo")
    _undo(user, tab, to=before)


def a_drop_and_a_station_are_added_and_undone(user):
    before, (tab, _) = _grades(user), _profile_at(user, 4)
    node = _sewer(user).graph.pipes[tab.section].start
    keyboard.retype(tab.drop_height, "1,5")
    QTest.mouseClick(tab.buttons["add_drop"], LEFT)
    sewer = _sewer(user)
    inlet = sewer.grades[sewer.tree.inlets[node][0]]
    assert math.isclose(inlet.invert_end_m - sewer.grades[tab.section].invert_start_m, 1.5)
    assert sewer.node_manholes[node].kind == "drop"
    dropped, (tab, name) = _grades(user), _profile_at(user, 5)
    QTest.mouseClick(tab.buttons["add_station"], LEFT)
    assert _grades(user)[name].is_lifted
    assert _grades(user)[name].invert_start_m > dropped[name].invert_start_m
    middle, none = QPointF(tab.view.handle(5, START)), Qt.MouseButton.NoButton
    turned = QPoint(), QPoint(0, 360), none, PLAIN, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(tab.view, QWheelEvent(middle, middle, *turned))
    assert tab.view.xs[1] - tab.view.xs[0] < tab.view.track.distances_m[-1] / 2
    user.shoot("station", user.dock.panel)
    _undo(user, tab, to=dropped)
    _undo(user, tab, to=before)


def the_cursor_is_mirrored_between_the_profiles_and_the_map(user):
    user.press("zoom_all")
    for name, graph in (("profile", _sewer(user).graph), ("heads", user.design().water.graph)):
        tab = user.tab(name)
        view, track = tab.view, tab.view.track
        view.look_at((0, track.distances_m[-1]))
        place = graph.nodes[track.route.nodes[3]].position
        user.move_in(view, view.at(track.distances_m[3], sum(view.ys) / 2).toPoint())
        assert tab.link.cursor.isVisible()
        assert math.dist(tab.link.cursor.center(), place) < 10
        user.hover(_from_origin(user, graph.pipes[track.route.pipes[1]].position))
        assert math.isclose(view.cursor_x, sum(track.distances_m[1:3]) / 2, abs_tol=15)
    _shoot(user, "heads")


def the_heads_and_the_pump_curves_follow_an_edit(user):
    def charts():
        user.design()
        return user.tab("heads").view.chart.series[0].points, user.tab("pumps").view.chart.marks

    heads, marks = charts()
    user.shoot("pumps", user.dock.panel)
    user.project.editor.change("districts", user.records("districts")[0].fid, {"storeys": 7})
    new_heads, new_marks = charts()
    assert new_heads[0][1] == user.design().water.regimes["max"].heads_m[0] > heads[0][1] + 4
    assert new_marks != marks


def a_storm_drain_is_chosen_on_the_map_and_changed_alike(user):
    storm, tab = user.design().sewers[1], user.tab("profile")
    pipe = storm.graph.pipes[storm.tree.collectors[0].pipes[1]]
    user.dock.session.point_out(pipe.position)
    QTest.mouseClick(tab.pick, LEFT)
    user.click(_from_origin(user, pipe.position))
    _enter(tab.boxes["diameter_mm"], "1000")
    typed = [one.name for one in user.design().sewers[1].graph.pipes if one.feature.diameter_mm]
    assert typed == [pipe.name]
    user.shoot("storm", user.dock.panel)


def the_remedy_for_a_missing_rain_opens_its_tab(user):
    user.project.workspace.change_settings({"storm.q20": ""})
    QTest.mouseClick(user.choose_problem("no_rain_q20").mend, LEFT)
    dialog = user.dialog("SettingsDialog")
    assert dialog.editors["storm.q20"].isVisible()
    dialog.editors["storm.q20"].setText("80")
    dialog.ok.click()
    assert user.design().storm


def the_rain_is_typed_from_the_storm_step(user):
    user.press("storm_rain")
    dialog = user.dialog("SettingsDialog")
    assert dialog.editors["storm.q20"].isVisible()
    assert dialog.height() <= 700
    assert not _scrolls_sideways(dialog)
    dialog.editors["storm.q20"].setText("100")
    user.shoot("rain", dialog)
    dialog.ok.click()
    assert abs(user.design().storm.rain.a - 100 * 20**0.71) < 0.01
