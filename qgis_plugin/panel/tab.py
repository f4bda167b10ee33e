"""One tab of the panel."""

from __future__ import annotations

from html import escape
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox, QLabel, QSizePolicy, QVBoxLayout, QWidget

from hydraulics.design import Design
from qgis_plugin.session import Session


class Tab(QWidget):
    """Its title is the phrase `tab.<NAME>`. It works only while it is in sight."""

    NAME = ""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.say = session, session.say
        self.design: Design | None = None
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(3, 3, 3, 3)
        self.column.setSpacing(3)
        self.build()

    def build(self) -> None:
        raise NotImplementedError

    def show_design(self) -> None:
        """After `design` has become another, or None."""

    def refresh(self) -> None:
        """After any change to the project or its results."""

    def shut(self) -> None:
        """Before the plugin is unloaded."""

    @property
    def is_fresh(self) -> bool:
        """Whether `design` is that of the layers as they stand, so that edits may rely on it."""
        project = self.session.current
        if project is None or project.results.is_stale or project.results.calculation is None:
            return False
        return project.results.calculation.design is self.design

    def may_edit(self) -> bool:
        """If not, it says why."""
        if not self.is_fresh:
            self.session.complain(self.say("ui.wait_for_results"))
        return self.is_fresh

    def follow(self) -> None:
        if not self.isVisible():
            return
        calculation = self.session.current.results.calculation if self.session.current else None
        design = calculation.design if calculation else None
        if design is not self.design:
            self.design = design
            self.show_design()
        self.refresh()

    def showEvent(self, event: Any) -> None:
        self.follow()


class Remark(QLabel):
    """One line, cut to the room that it has. The whole text is its tip."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.whole = ""

    def tell(self, text: str, colour: str = "") -> None:
        self.whole = text
        self.setStyleSheet(f"QLabel {{ color: {colour} }}" if colour else "")
        self.setToolTip(text and f"<p style='white-space: pre-wrap'>{escape(text)}</p>")
        self._cut()

    def resizeEvent(self, event: Any) -> None:
        self._cut()

    def _cut(self) -> None:
        line = self.whole.replace("\n", "  ")
        self.setText(self.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, self.width()))


def narrow_menu(letters: int) -> QComboBox:
    """Its longest entry does not widen the panel."""
    menu = QComboBox(minimumContentsLength=letters)
    menu.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    return menu
