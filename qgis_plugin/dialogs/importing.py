"""Asks what a file holds, shows a table's columns or a drawing's layers, and imports it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.gui import QgsProjectionSelectionWidget
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QFormLayout,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QProgressBar,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from hydraulics.problems import Progress
from qgis_plugin import store
from qgis_plugin.adapter import crs_text
from qgis_plugin.dialogs.column_table import ColumnTable
from qgis_plugin.dialogs.common import Dialog, paragraph
from qgis_plugin.session import Session
from qgis_plugin.tasks import JobRunner, explain
from vodotrasa.importing.cad.entities import read_entities
from vodotrasa.importing.cells import Rows
from vodotrasa.importing.osm.importing import MOST_PEOPLE
from vodotrasa.importing.readers import LAYER_ROLES, import_file, roles_for
from vodotrasa.importing.request import X_AXES, Hints
from vodotrasa.importing.tables import TEXT_SUFFIXES, text_rows
from vodotrasa.project.crs import UNITS_M
from vodotrasa.refusal import RefusalError

_ENCODINGS = "utf-8", "cp1251", "cp866", "koi8-u", "cp1250", "cp1252"
_SIZE_PX, _OUTCOME_PX = (820, 600), (720, 440)
_LEAST_WIDTH_PX = 560
_LIKELIEST_ROLES = "osm", "spot_heights"


@dataclass(frozen=True)
class _Contents:
    """What is shown of a file before it is imported."""

    tables: dict[str, Rows]  # by worksheet; a text table's name is empty
    layers: dict[str, int | None]  # with the count of a CAD layer's entities


def _contents(path: Path, encoding: str | None, progress: Progress) -> _Contents:
    suffix = path.suffix.lower()
    if suffix in TEXT_SUFFIXES:
        return _Contents({"": text_rows(path, encoding)}, {})
    if suffix == ".xlsx":
        return _Contents({n: store.read_cells(path, n) for n in store.list_layers(path)}, {})
    if suffix == ".dxf":
        entities = read_entities(path, encoding, False, progress).entities
        return _Contents({}, dict(sorted(Counter(one.layer for one in entities).items())))
    roles = roles_for(path)
    has_layers = set(roles) == set(LAYER_ROLES) and suffix != ".gpx"
    return _Contents({}, dict.fromkeys(store.list_layers(path) if has_layers else ()))


class ImportDialog(Dialog):
    """It stays open on a refusal, to be answered, and after the import, to tell what was done."""

    def __init__(self, parent: QWidget, session: Session, path: Path, role: str = "") -> None:
        say = session.say
        super().__init__(parent, say("ui.import_title", name=path.name))
        self._session, self._say, self._path = session, say, path
        self._jobs, self._contents, self._is_imported = JobRunner(), _Contents({}, {}), False
        self.role, self.source = self._role_box(role), QComboBox()
        self.crs = QgsProjectionSelectionWidget()
        self.crs.setOptionVisible(QgsProjectionSelectionWidget.CrsOption.CrsNotSet, True)
        self.crs.setNotSetText(say("ui.as_in_file"))
        if path.suffix.lower() in (*TEXT_SUFFIXES, ".xlsx", ".dxf"):  # which state none
            self.crs.setCrs(session.project.workspace.qgis_crs)
        self.encoding = self._option_box({name: name for name in _ENCODINGS})
        self.x_axis = self._option_box({axis: say(f"column.{axis}_way") for axis in X_AXES})
        self.units = self._option_box({unit: say(f"choice.{unit}") for unit in UNITS_M})
        self.population = QSpinBox(maximum=MOST_PEOPLE, specialValueText=say("ui.by_floor_area"))
        self.hint, self.table, self.cad_layers = paragraph(), ColumnTable(say), QListWidget()
        self.progress, self.outcome = QProgressBar(), QPlainTextEdit(readOnly=True)
        self._lay_out()
        self.role.currentIndexChanged.connect(self._show_contents)
        self.source.activated.connect(self._show_contents)
        self.encoding.currentIndexChanged.connect(self._look_into_file)
        self.table.changed.connect(self.complaint.clear)
        self._look_into_file()

    def accept(self) -> None:
        if self._is_imported:
            super().accept()
        elif self._session.save():
            project, role = self._session.project.workspace.path, self.role.currentData()
            path, hints, say = self._path, self._hints(), self._say
            self._start(
                lambda progress: import_file(store, project, path, role, hints, say, progress),
                self._imported,
            )

    def done(self, result: int) -> None:
        """An import that is cancelled too late is still shown on the map."""
        was_working = self._jobs.job is not None
        self._jobs.close()
        if was_working and self._session.current:
            self._session.project.workspace.reload()
        super().done(result)

    def _role_box(self, role: str) -> QComboBox:
        box, roles = QComboBox(), roles_for(self._path)
        for name in roles:
            box.addItem(self._say(f"layer.{name}"), name)
        likely = (role, self._path.stem.lower(), *_LIKELIEST_ROLES)
        box.setCurrentIndex(next((roles.index(name) for name in likely if name in roles), 0))
        return box

    def _option_box(self, captions: dict[str, str]) -> QComboBox:
        box = QComboBox()
        box.addItem(self._say("ui.find_out"), None)
        for value, caption in captions.items():
            box.addItem(caption, value)
        return box

    def _lay_out(self) -> None:
        say, suffix, roles = self._say, self._path.suffix.lower(), roles_for(self._path)
        is_table = suffix in (*TEXT_SUFFIXES, ".xlsx")
        self._options = QWidget()
        self._form = QFormLayout(self._options)
        self._form.setContentsMargins(0, 0, 0, 0)
        for key, field, is_wanted in (
            ("ui.import_as", self.role, True),
            ("algorithm.source_layer", self.source, True),
            ("ui.file_crs", self.crs, "osm" not in roles and suffix != ".gpx"),
            (
                "algorithm.encoding",
                self.encoding,
                suffix in (*TEXT_SUFFIXES, ".dxf", ".shp", ".inp"),
            ),
            ("algorithm.x_axis", self.x_axis, is_table),
            ("algorithm.units", self.units, suffix == ".dxf" or "terrain" in roles),
            ("algorithm.population", self.population, "osm" in roles),
        ):
            if is_wanted:
                self._form.addRow(say(key), field)
        column = QVBoxLayout(self)
        self._inputs = self._options, self.hint, self.table, self.cad_layers
        for part in (*self._inputs, self.outcome, self.complaint, self.progress, self.buttons):
            column.addWidget(part)
        self.outcome.hide()
        self.setMinimumWidth(_LEAST_WIDTH_PX)
        if is_table or suffix == ".dxf":
            self.resize_within_screen(*_SIZE_PX)

    def _look_into_file(self) -> None:
        path, encoding = self._path, self.encoding.currentData()
        self._show_contents()
        self._start(lambda progress: _contents(path, encoding, progress), self._take_contents)

    def _take_contents(self, contents: _Contents) -> None:
        self._contents = contents
        self.source.clear()
        self.source.addItems([*contents.tables, *(n for n, c in contents.layers.items() if not c)])
        self.cad_layers.clear()
        for name, count in contents.layers.items():
            if count:
                item = QListWidgetItem(f"{name} ({count})", self.cad_layers)
                item.setData(Qt.ItemDataRole.UserRole, name)
                item.setCheckState(Qt.CheckState.Unchecked)
        self._show_contents()

    def _show_contents(self) -> None:
        rows = self._contents.tables.get(self.source.currentText())
        for part in (self.source, self._form.labelForField(self.source)):
            part.setVisible(self.source.count() > 1)
        self.table.setVisible(rows is not None)
        self.cad_layers.setVisible(self.cad_layers.count() > 0)
        self.hint.setVisible(rows is not None or self.cad_layers.count() > 0)
        self.hint.setText(self._say("ui.tick_layers" if rows is None else "ui.assign_columns"))
        if rows is not None:
            self.table.show_rows(rows, self.role.currentData())

    def _hints(self) -> Hints:
        items = (self.cad_layers.item(row) for row in range(self.cad_layers.count()))
        ticked = [one for one in items if one.checkState() == Qt.CheckState.Checked]
        chosen = [self.source.currentText()] if self.source.count() > 1 else []
        return Hints(
            crs=crs_text(self.crs.crs()) or None,
            layers=[one.data(Qt.ItemDataRole.UserRole) for one in ticked] or chosen,
            encoding=self.encoding.currentData(),
            x_axis=self.x_axis.currentData(),
            units=self.units.currentData(),
            columns=self.table.assigned,
            population=self.population.value() or None,
        )

    def _start(self, work: Callable[[Progress], Any], then: Callable[[Any], None]) -> None:
        def ended(result: Any, fault: Exception | None) -> None:
            self._show_busy(False)
            if isinstance(fault, RefusalError) and fault.code in ("no_coordinates", "bad_columns"):
                self.complaint.setText(self._say("ui.assign_coordinates"))
            elif fault:
                self.complaint.setText(explain(fault, self._say))
            elif result is not None:
                then(result)

        self.complaint.clear()
        self._show_busy(True)
        self._jobs.start(self.windowTitle(), work, ended).progressChanged.connect(self._show_share)

    def _show_share(self, percent: float) -> None:
        self.progress.setValue(round(percent))

    def _show_busy(self, is_busy: bool) -> None:
        self.progress.setValue(0)
        self.progress.setVisible(is_busy)
        for part in (*self._inputs, self.ok):
            part.setEnabled(not is_busy)

    def _imported(self, told: Sequence[str]) -> None:
        self._is_imported = True
        self._session.project.workspace.reload()
        self._session.zoom_to_all()
        for part in (*self._inputs, self.buttons.button(self.buttons.StandardButton.Cancel)):
            part.hide()
        self.outcome.setPlainText("\n".join(told))
        self.outcome.show()
        self.resize_within_screen(*_OUTCOME_PX)
