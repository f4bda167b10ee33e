"""Typing numbers by key events, with the locale's decimal mark and with the other one."""

from qgis.PyQt.QtCore import QLocale, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QDialogButtonBox, QLineEdit, QTableView

MARKS = ".", ","


def retype(box, text):
    box.setFocus()
    box.selectAll()
    QTest.keyClick(box, Qt.Key.Key_Delete)
    QTest.keyClicks(box, text)


def button(dialog, name):
    return dialog.findChild(QDialogButtonBox).button(getattr(QDialogButtonBox.StandardButton, name))


def open_district(user):
    user.dock.session.open_form("districts", user.records("districts")[0].fid)
    return user.dialog("QgsAttributeDialog")


def district(user, field):
    return user.records("districts")[0].values[field]


def type_in_a_form(user, own_mark):
    assert QLocale().decimalPoint() == own_mark
    for number, mark in enumerate(MARKS):
        form = open_district(user)
        retype(form.findChild(QLineEdit, "density_per_ha"), f"12{number}{mark}5")
        retype(form.findChild(QLineEdit, "day_factor"), f"1{mark}2{number}5")
        button(form, "Ok").click()
        user.wait()
        assert district(user, "density_per_ha") == 120.5 + number
        assert district(user, "day_factor") == (1.205, 1.215)[number]

    form = open_district(user)
    density, storeys = (form.findChild(QLineEdit, n) for n in ("density_per_ha", "storeys"))
    assert density.text() == f"121{own_mark}5"
    for box, text in ((density, "12o"), (density, "1.2.5"), (storeys, "2,5"), (storeys, "2.5")):
        retype(box, text)
        assert box.text() == text
        user.wait(lambda: not button(form, "Ok").isEnabled(), 5)
        retype(box, "")
        user.wait(button(form, "Ok").isEnabled, 5)
    retype(density, "1205")
    assert density.remark
    assert button(form, "Ok").isEnabled()
    retype(storeys, "2,5")
    user.shoot("questioned", form)
    retype(storeys, "")
    QApplication.clipboard().setText("99,5" if own_mark == "." else "99.5")
    retype(density, "")
    QTest.keyClick(density, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert not density.remark
    retype(form.findChild(QLineEdit, "day_factor"), "")
    button(form, "Ok").click()
    user.wait()
    assert (district(user, "density_per_ha"), district(user, "day_factor")) == (99.5, None)


def type_in_the_attribute_table(user):
    layer = user.project.workspace.layer("districts")
    layer.startEditing()
    window = user.iface.showAttributeTable(layer)
    table = window.findChild(QTableView, "mTableView")
    user.wait(table.model().rowCount)
    user.pause(0.3)

    def cell():
        return table.model().index(0, layer.fields().indexOf("norm_l_day"))

    def enter(text):
        table.setCurrentIndex(cell())
        table.edit(cell())
        box = table.indexWidget(cell())
        retype(box, text)
        QTest.keyClick(box, Qt.Key.Key_Return)
        user.pause(0.1)

    for number, mark in enumerate(MARKS):
        enter(f"18{number}{mark}5")
        assert district(user, "norm_l_day") == 180.5 + number
    enter("18o")
    assert district(user, "norm_l_day") == 181.5
    user.shoot("table", window)
    QTest.keyClick(table.indexWidget(cell()), Qt.Key.Key_Escape)
    user.pause(0.1)
    enter("")
    assert district(user, "norm_l_day") is None
    window.close()


def type_in_the_dock_and_the_dialogs(user):
    page = user.turn_to("terrain")
    for number, mark in enumerate(MARKS):
        retype(page.level, f"10{number}{mark}5")
        retype(page.interval, f"{number}{mark}25")
        assert (page.level.value(), page.interval.value()) == (100.5 + number, 0.25 + number)

        user.press("settings")
        dialog = user.dialog("SettingsDialog")
        retype(dialog.editors["town.frost_depth_m"], f"{number}{mark}75")
        dialog.ok.click()
        assert user.project.workspace.settings.design.town.frost_depth_m == 0.75 + number

    user.press_and_choose("place_scan", user.home / "scan.png")
    dialog = user.dialog("PlacingDialog")
    assert dialog.height() <= 768 - 40
    for number, mark in enumerate(MARKS):
        retype(dialog.distance, f"50{number}{mark}5")
        retype(dialog.dpi, f"30{number}{mark}5")
        assert (dialog.distance.value(), dialog.dpi.value()) == (500.5 + number, 300.5 + number)
    dialog.reject()
