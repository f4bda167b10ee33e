"""One tab of the panel."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtWidgets import QComboBox, QVBoxLayout, QWidget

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


def narrow_menu(letters: int) -> QComboBox:
    """Its longest entry does not widen the panel."""
    menu = QComboBox(minimumContentsLength=letters)
    menu.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    return menu
