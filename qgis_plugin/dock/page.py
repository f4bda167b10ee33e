"""One step of the dock: what to do, the buttons that do it, and whether it is done."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAction, QHBoxLayout, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from qgis_plugin.dialogs.common import paragraph
from qgis_plugin.session import OpenProject, Session
from qgis_plugin.tools.tracing import TraceTool
from vodotrasa.project.schema import LAYERS

_ROW_PX = 328  # the narrowest dock, less its margins and a scroll bar
_TRACE_ICONS = {"line": "mActionCaptureLine", "polygon": "mActionCapturePolygon"}


def make_action(
    session: Session,
    parent: QWidget,
    name: str,
    icon: str,
    run: Callable[[], Any],
    checkable: bool = False,
) -> QAction:
    def guarded() -> None:
        with session.reporting():
            run()

    action = QAction(
        QgsApplication.getThemeIcon(f"/{icon}.svg"), session.say(f"action.{name}"), parent
    )
    action.setObjectName(name)
    action.setCheckable(checkable)
    action.triggered.connect(lambda: guarded())
    return action


class Page(QWidget):
    NAME = ""
    IS_OPTIONAL = False

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.say = session, session.say
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(6, 2, 6, 6)
        self.column.addWidget(paragraph(self.say(f"step.{self.NAME}_help")))
        self._buttons = QVBoxLayout(spacing=3)
        self._row: QHBoxLayout | None = None
        self._row_width = 0
        self.column.addLayout(self._buttons)
        self.build()
        if not any(self.column.stretch(index) for index in range(self.column.count())):
            self.column.addStretch()

    def build(self) -> None:
        raise NotImplementedError

    def is_done(self, project: OpenProject) -> bool:
        raise NotImplementedError

    def refresh(self) -> None:
        """After any change to the project or its results."""

    def shut(self) -> None:
        """Before the plugin is unloaded."""

    def add_button(
        self, name: str, icon: str, run: Callable[[], Any], checkable: bool = False
    ) -> QAction:
        action = make_action(self.session, self, name, icon, run, checkable)
        button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        button.setDefaultAction(action)
        button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._place(button)
        return action

    def _place(self, button: QToolButton) -> None:
        """Two to a row while both fit, so that no language makes the page scroll sideways."""
        width = button.sizeHint().width()
        if self._row is None or self._row_width + width > _ROW_PX:
            self._row, self._row_width = QHBoxLayout(), width
            self._buttons.addLayout(self._row)
            self._row.addWidget(button, width)
        else:
            self._row.addWidget(button, width)
            self._row = None

    def add_tracer(
        self,
        name: str,
        layer: str,
        values: Callable[[], Mapping[str, object]] = dict,
        added: Callable[[int], None] = lambda fid: None,
        is_single_click: bool = False,
    ) -> None:
        def start() -> None:
            # QGIS's own Undo acts on the active layer.
            self.session.iface.setActiveLayer(self.session.project.workspace.layer(layer))
            self.session.use(TraceTool, action, layer, values, added, is_single_click)

        icon = (
            "mActionSelect"
            if layer == "picks"
            else _TRACE_ICONS.get(LAYERS[layer].SHAPE, "mActionCapturePoint")
        )
        action = self.add_button(name, icon, start, checkable=True)
