"""A village that has outgrown its pipes: reconstruction, and variants of it."""

from qgis.core import QgsExpressionContext, QgsExpressionContextUtils, QgsSymbolLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest

LEFT = Qt.MouseButton.LeftButton


def _statuses(user, layer):
    return sorted(record.values.get("status") or "new" for record in user.records(layer))


def _mend(user, code):
    tab = user.choose_problem(code)
    user.wait(tab.mend.isEnabled, 20)
    user.shoot(code)
    QTest.mouseClick(tab.mend, LEFT)
    user.pause(0.1)


def _compared(user, *names):
    user.design()
    tab = user.tab("variants")

    def is_shown():
        shown = [one.name for one in tab.comparison.variants] if tab.comparison else []
        return tab.table.isEnabled() and shown == list(names)

    user.wait(is_shown, 40)
    return tab


def existing_pipes_are_thin_on_the_map(user):
    user.install()
    user.iface.messageBar().clearWidgets()
    user.press_and_choose("open", user.home / "town.gpkg")
    user.turn_to("calculate")
    assert {"main_needs_parallel", "sewer_needs_replacing"} <= user.codes("warning")
    for name in ("water_pipes", "result_water_pipes", "result_sewer_pipes"):
        layer = user.project.workspace.find(name)
        line = layer.renderer().rootRule().children()[-1].symbol().symbolLayer(0)
        width = line.dataDefinedProperties().property(QgsSymbolLayer.Property.PropertyStrokeWidth)
        context = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
        widths = {True: [], False: []}
        for feature in layer.getFeatures():
            context.setFeature(feature)
            widths[feature["status"] == "existing"].append(width.valueAsDouble(context)[0])
        assert 0 < 2 * max(widths[True]) < min(widths[False])


def the_design_is_saved_as_a_variant(user):
    tab = _compared(user, "town")
    QTest.mouseClick(tab.save, LEFT)
    assert len(user.messages()) == 1  # it has no name
    QTest.keyClicks(tab.name, "before")
    QTest.keyClick(tab.name, Qt.Key.Key_Return)
    own, saved = _compared(user, "town", "before").comparison.variants
    assert own.reduced_cost == saved.reduced_cost
    user.iface.messageBar().clearWidgets()


def one_click_cures_the_sewer_and_undo_takes_it_back(user):
    _mend(user, "sewer_needs_replacing")
    assert not {"sewer_needs_replacing", "too_full"} & user.codes("warning")
    user.press("undo")
    assert "too_full" in user.codes("warning")
    _mend(user, "sewer_needs_replacing")
    assert _statuses(user, "sewer_pipes") == ["new"] * 3


def one_click_lays_the_parallel_main(user):
    _mend(user, "main_needs_parallel")
    assert not {"main_needs_parallel", "water_too_fast"} & user.codes("warning")
    assert _statuses(user, "water_pipes") == ["existing"] * 4 + ["new"] * 2


def the_unsaved_works_are_compared(user):
    tab = _compared(user, "town", "before")
    own, saved = tab.comparison.variants
    assert [one.networks["sewer"].existing_length_m for one in (own, saved)] == [0, 220]
    assert [one.overloaded_pipes for one in (own, saved)] == [0, 2]
    assert "прикладами" in tab.remarks.toPlainText()
    assert tab.table.horizontalHeader().length() <= tab.table.viewport().width()
    assert user.window.width() <= 1366
    user.shoot("variants")


def switching_there_and_back_loses_nothing(user):
    QTest.mouseClick(user.tab("variants").switch, LEFT)
    tab = _compared(user, "before", "town")
    assert len(user.records("water_pipes")) == 5
    QTest.keyClick(tab.switch, Qt.Key.Key_Space)
    _compared(user, "town", "before")
    assert _statuses(user, "water_pipes") == ["existing"] * 4 + ["new"] * 2


def new_prices_are_given_to_all(user):
    user.project.workspace.change_settings({"prices.energy": "11"})
    tab = _compared(user, "town", "before")
    user.wait(tab.share.isEnabled, 20)
    QTest.mouseClick(tab.share, LEFT)
    user.wait(lambda: tab.comparison.has_same_prices, 20)
    assert tab.comparison.variants[1].prices.energy == 11


def a_variant_is_taken_off_the_list(user):
    QTest.mouseClick(user.tab("variants").forget, LEFT)
    _compared(user, "town")
    assert (user.home / "before.gpkg").exists()
