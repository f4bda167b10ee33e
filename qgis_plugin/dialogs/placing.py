"""Places a scan on the map: by its printed scale, one known distance, or control points."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QImage, QPainter, QPen
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from hydraulics.arrays import Floats
from hydraulics.inputs.features import XY
from qgis_plugin.dialogs.common import Dialog, paragraph
from qgis_plugin.number_boxes import NumberSpinBox
from qgis_plugin.scans import read_scan
from qgis_plugin.tasks import explain
from qgis_plugin.viewer import Viewer
from qgis_plugin.workspace import Workspace
from vodotrasa.project.crs import home_of
from vodotrasa.project.schema import parse_number
from vodotrasa.refusal import RefusalError
from vodotrasa.tracing import scan as placing

BY_DISTANCE, BY_SCALE, BY_POINTS = range(3)
_EAST, _NORTH, _RESIDUAL = range(3)


class PlacingDialog(Dialog):
    def __init__(self, parent: QWidget, workspace: Workspace, path: Path) -> None:
        scan = read_scan(path)
        say = self._say = workspace.say
        super().__init__(parent, say("scan.title", name=path.name))
        self._workspace, self._path, self._scan = workspace, path, scan
        self._ends: list[XY] = []
        self._controls: list[XY] = []
        self._picture = QImage()
        self._whole = scan.image  # before it is turned and cropped
        self._from_whole: Floats = np.eye(3)
        self._crop_corners: list[XY] = []

        self.viewer = Viewer()
        self.viewer.setCursor(Qt.CursorShape.CrossCursor)
        self.viewer.clicked.connect(self._on_click)
        self.page = QSpinBox(minimum=1, maximum=scan.pages, prefix=say("scan.page"))
        self.page.setVisible(scan.pages > 1)
        self.page.valueChanged.connect(self._turn_page)
        self.angle = NumberSpinBox(minimum=-360, maximum=360, decimals=1, suffix="°")
        self.angle.setKeyboardTracking(False)
        self.angle.setToolTip(say("scan.angle"))
        self.angle.valueChanged.connect(self._turn)
        self.quarter = QPushButton(say("scan.quarter"), autoDefault=False)
        self.quarter.clicked.connect(lambda: self.angle.setValue((self.angle.value() + 90) % 360))
        self.crop = QPushButton(say("scan.crop"), autoDefault=False, checkable=True)
        self.crop.toggled.connect(self._start_crop)
        self.uncrop = QPushButton(say("scan.uncrop"), autoDefault=False, clicked=self._turn)
        self.distance = NumberSpinBox(
            minimum=0.1, maximum=100_000, value=500, suffix=f" {say('unit.m')}"
        )
        self.scale = QSpinBox(minimum=100, maximum=200_000, value=10_000, prefix="1 : ")
        self.dpi = NumberSpinBox(
            maximum=4800, decimals=1, value=scan.dpi or 0, specialValueText="?"
        )
        self.method = QComboBox()
        for method in placing.LEAST_POINTS:
            self.method.addItem(say(f"scan.{method}"), method)
        self.table = QTableWidget(0, 3)
        self.table.setHorizontalHeaderLabels(say("scan.columns").split("|"))
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.remove = QPushButton(
            say("scan.remove_point"), autoDefault=False, clicked=self._remove_point
        )
        self.tabs = QTabWidget()
        self._add_tab("distance", [("scan.distance", self.distance)])
        self._add_tab("scale", [("scan.scale", self.scale), ("scan.dpi", self.dpi)])
        self._add_tab("points", [("scan.method", self.method), ("", self.table), ("", self.remove)])
        self.outcome = paragraph()

        side = QWidget(minimumWidth=420, maximumWidth=460)
        column = QVBoxLayout(side)
        framing = QHBoxLayout()
        for widget in (self.quarter, self.angle, self.crop, self.uncrop):
            framing.addWidget(widget)
        column.addLayout(framing)
        for widget in (self.page, self.tabs, self.outcome, self.complaint, self.buttons):
            column.addWidget(widget)
        layout = QHBoxLayout(self)
        layout.addWidget(self.viewer, 1)
        layout.addWidget(side)
        signals = [box.valueChanged for box in (self.distance, self.scale, self.dpi)]
        for signal in (
            *signals,
            self.tabs.currentChanged,
            self.method.currentIndexChanged,
            self.table.itemChanged,
        ):
            signal.connect(self._refresh)
        self._show_scan()
        self.resize_within_screen(1180, 700)

    def accept(self) -> None:
        try:
            path = placing.save_placed(self._scan.image, self._placement(), self._workspace.path)
            self._workspace.change_settings({"files.genplan": path.name, "files.genplan_crs": ""})
        except (RefusalError, OSError) as fault:
            self.complaint.setText(explain(fault, self._say))
        else:
            super().accept()

    def _add_tab(self, name: str, rows: list[tuple[str, QWidget]]) -> None:
        page = QWidget()
        form = QFormLayout(page)
        form.addRow(paragraph(self._say(f"scan.{name}_help")))
        for key, widget in rows:
            form.addRow(*([self._say(key)] if key else []), widget)
        self.tabs.addTab(page, self._say(f"scan.by_{name}"))

    def _turn_page(self, page: int) -> None:
        try:
            self._scan = read_scan(self._path, page)
        except RefusalError as refusal:
            self.complaint.setText(refusal.message(self._say))
            return
        self._ends, self._controls = [], []
        self.table.setRowCount(0)
        self._whole = self._scan.image
        self._turn()

    def _turn(self) -> None:
        """Always from the whole scan, so that turning twice does not blur it twice."""
        self._reframe(*placing.turned(self._whole, self.angle.value()))

    def _start_crop(self) -> None:
        self._crop_corners = []
        self._refresh()

    def _crop_at(self, corner: XY) -> None:
        self._crop_corners.append(corner)
        if len(self._crop_corners) == 2:
            try:
                image, shift = placing.cropped(self._scan.image, *self._crop_corners)
            except RefusalError as refusal:
                self.complaint.setText(refusal.message(self._say))
            else:
                self._reframe(image, shift @ self._from_whole)
            self.crop.setChecked(False)

    def _reframe(self, image: Image.Image, from_whole: Floats) -> None:
        """The points already clicked stay on their places of the drawing."""
        change = from_whole @ np.linalg.inv(self._from_whole)
        for points in (self._ends, self._controls, self._crop_corners):
            if points:
                points[:] = [(x, y) for x, y in placing.apply(change, points).tolist()]
        self._scan, self._from_whole = replace(self._scan, image=image), from_whole
        self.complaint.clear()
        self._show_scan()

    def _show_scan(self) -> None:
        image = self._scan.image
        self._picture = QImage(
            image.tobytes(), *image.size, 3 * image.width, QImage.Format.Format_RGB888
        ).copy()
        self.viewer.show_content(QRectF(self._picture.rect()), self._paint)
        self._refresh()

    def _on_click(self, point: QPointF) -> None:
        if not self.viewer.bounds.contains(point):
            return
        if self.crop.isChecked():
            self._crop_at((point.x(), point.y()))
        elif self.tabs.currentIndex() == BY_DISTANCE:
            self._ends = [*self._ends[: len(self._ends) % 2], (point.x(), point.y())]
        elif self.tabs.currentIndex() == BY_POINTS:
            row = len(self._controls)
            self._controls.append((point.x(), point.y()))
            self.table.blockSignals(True)
            self.table.insertRow(row)
            for column in (_EAST, _NORTH, _RESIDUAL):
                self.table.setItem(row, column, QTableWidgetItem())
            self.table.item(row, _RESIDUAL).setFlags(Qt.ItemFlag.ItemIsEnabled)
            self.table.blockSignals(False)
            self.table.setCurrentCell(row, _EAST)
            self.table.setFocus()
        self._refresh()

    def _remove_point(self) -> None:
        if (row := self.table.currentRow()) >= 0:
            del self._controls[row]
            self.table.removeRow(row)
            self._refresh()

    def _places(self) -> dict[int, XY]:
        """By row, for the points whose two coordinates are typed."""
        typed = {
            row: [parse_number(self.table.item(row, column).text()) for column in (_EAST, _NORTH)]
            for row in range(len(self._controls))
        }
        return {row: (x, y) for row, (x, y) in typed.items() if x is not None and y is not None}

    def _placement(self) -> Floats:
        size, home = self._scan.image.size, home_of(self._workspace.crs)
        if self.tabs.currentIndex() == BY_POINTS:
            places = self._places()
            pixels = [self._controls[row] for row in places]
            return placing.by_control_points(
                pixels, list(places.values()), self.method.currentData()
            )
        if self.tabs.currentIndex() == BY_SCALE:
            if not self.dpi.value():
                raise RefusalError("no_resolution")
            return placing.by_printed_scale(size, self.scale.value(), self.dpi.value(), home)
        if len(self._ends) < 2:
            raise RefusalError("click_two_points")
        return placing.by_known_distance(
            size, self._ends[0], self._ends[1], self.distance.value(), home
        )

    def _refresh(self) -> None:
        say, size, residuals = self._say, self._scan.image.size, {}
        try:
            placement = self._placement()
        except RefusalError as refusal:
            self.outcome.setText(refusal.message(say))
            self.ok.setEnabled(False)
        else:
            pixel_m = placing.pixel_size_m(placement, size)
            lines = [
                say(
                    "scan.outcome", width=pixel_m * size[0], height=pixel_m * size[1], pixel=pixel_m
                )
            ]
            if self.tabs.currentIndex() == BY_POINTS:
                places = self._places()
                found = placing.residuals_m(
                    placement, [self._controls[r] for r in places], list(places.values())
                )
                residuals = dict(zip(places, found, strict=True))
                has_spare = len(places) > placing.LEAST_POINTS[self.method.currentData()]
                lines.append(
                    say("scan.worst", residual=float(found.max()))
                    if has_spare
                    else say("scan.unchecked")
                )
            self.outcome.setText("\n".join(lines))
            self.ok.setEnabled(True)
        if self.crop.isChecked():
            self.outcome.setText(say("scan.crop_help"))
        self.table.blockSignals(True)
        for row in range(self.table.rowCount()):
            self.table.item(row, _RESIDUAL).setText(
                say.number(residuals[row]) if row in residuals else ""
            )
        self.table.blockSignals(False)
        self.viewer.update()

    def _paint(self, painter: QPainter, seen: QRectF) -> None:
        painter.drawImage(0, 0, self._picture)
        shown = {BY_DISTANCE: self._ends, BY_POINTS: self._controls}.get(
            self.tabs.currentIndex(), []
        )
        if self.crop.isChecked():
            shown = self._crop_corners
        points = [painter.transform().map(QPointF(*pixel)) for pixel in shown]
        painter.resetTransform()
        painter.setPen(QPen(QColor("#e0218a"), 2))
        if shown is self._ends and len(points) == 2:
            painter.drawLine(*points)
        for number, point in enumerate(points, 1):
            painter.drawEllipse(point, 7, 7)
            painter.drawPoint(point)
            painter.drawText(point + QPointF(10, -8), str(number))
