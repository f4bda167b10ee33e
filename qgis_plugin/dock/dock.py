"""The dock: editing buttons, the steps, and a line that says how things stand."""

from __future__ import annotations

from typing import Any

from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QPointF, QRectF, QSize, Qt, QTimer
from qgis.PyQt.QtGui import QColor, QIcon, QPainter, QPen, QPixmap, QPolygonF
from qgis.PyQt.QtWidgets import QDialog, QToolBar, QToolBox, QVBoxLayout, QWidget

from qgis_plugin.dialogs.common import paragraph
from qgis_plugin.dock.input_pages import (
    GenplanPage,
    ProjectPage,
    SewerPage,
    TerrainPage,
    TownPage,
    WaterPage,
)
from qgis_plugin.dock.output_pages import ExportPage, PicksPage
from qgis_plugin.dock.page import make_action
from qgis_plugin.dock.results_page import ResultsPage
from qgis_plugin.session import Session
from qgis_plugin.tools.changing import FeatureTool, MoveTool
from styles.wording import Wording
from vodotrasa._messages import problem_counts

DONE, NEXT, LATER = "done", "next", "later"

_PAGES = (
    ProjectPage,
    GenplanPage,
    TerrainPage,
    TownPage,
    WaterPage,
    SewerPage,
    ResultsPage,
    PicksPage,
    ExportPage,
)


class Dock(QgsDockWidget):
    def __init__(self, iface: Any, say: Wording) -> None:
        super().__init__("Vodotrasa")
        self.setObjectName("VodotrasaDock")
        self.session, self._say = Session(iface, say), say
        self.pages = {page.NAME: page(self.session) for page in _PAGES}
        self.states: dict[str, str] = {}
        self.steps = QToolBox()
        self.steps.layout().setSpacing(1)
        for number, (name, page) in enumerate(self.pages.items(), 1):
            self.steps.addItem(page, f"{number}. {say(f'step.{name}')}")
        self.status = paragraph()
        self._tools = self._editing_tools()
        body = QWidget(minimumWidth=370)
        layout = QVBoxLayout(body)
        layout.setContentsMargins(4, 0, 4, 4)
        for widget in (self._tools, self.steps, self.status):
            layout.addWidget(widget)
        self.setWidget(body)
        # Edits come in bursts, and in the middle of one the layers must not be read.
        self._soon = QTimer(self, singleShot=True, interval=0, timeout=self._refresh)
        self.session.changed.connect(self._soon.start)
        self.session.adopt_saved_layers()
        self._refresh()

    def shut(self) -> None:
        for dialog in self.findChildren(QDialog):
            dialog.reject()
        for page in self.pages.values():
            page.shut()
        self.session.close()
        self._soon.stop()

    def _editing_tools(self) -> QToolBar:
        session, bar = self.session, QToolBar(iconSize=QSize(20, 20))

        def delete(layer: str, fid: int) -> None:
            session.project.editor.delete(layer, fid)

        def use(name: str, tool: Any, *arguments: Any) -> Any:
            return lambda: session.use(tool, self._actions[name], *arguments)

        buttons = (
            ("save", "mActionSaveAllEdits", session.save, False),
            ("undo", "mActionUndo", lambda: session.project.editor.history.undo(), False),
            ("redo", "mActionRedo", lambda: session.project.editor.history.redo(), False),
            ("move", "mActionVertexTool", use("move", MoveTool), True),
            (
                "attributes",
                "mActionFormView",
                use("attributes", FeatureTool, session.open_form),
                True,
            ),
            ("delete", "mActionDeleteSelected", use("delete", FeatureTool, delete), True),
            ("zoom_all", "mActionZoomFullExtent", session.zoom_to_all, False),
        )
        self._actions = {button[0]: make_action(session, bar, *button) for button in buttons}
        bar.addActions(list(self._actions.values()))
        for name in ("move", "zoom_all"):
            bar.insertSeparator(self._actions[name])
        return bar

    def _refresh(self) -> None:
        project = self.session.current
        self._tools.setEnabled(project is not None)
        if project:
            self._actions["save"].setEnabled(project.workspace.is_modified)
            self._actions["undo"].setEnabled(project.editor.history.can_undo)
            self._actions["redo"].setEnabled(project.editor.history.can_redo)
        upcoming = None
        for index, (name, page) in enumerate(self.pages.items()):
            page.refresh()
            is_done = project is not None and page.is_done(project)
            if not (is_done or upcoming or page.IS_OPTIONAL):
                upcoming = name
            self.states[name] = DONE if is_done else NEXT if name == upcoming else LATER
            self.steps.setItemEnabled(index, project is not None or index == 0)
            self.steps.setItemIcon(index, _state_icon(self.states[name]))
        lines = [self._say("ui.next_step", step=upcoming) if upcoming else self._say("ui.all_done")]
        if project and (results := project.results).failure:
            lines.append(results.failure)
        elif project and results.calculation:
            counts = problem_counts(results.calculation.design.problems, self._say)
            lines.append(self._say("ui.stale") if results.is_stale else counts)
        self.status.setText("\n".join(lines))


def _state_icon(state: str) -> QIcon:
    """A green tick, a blue arrow or an empty ring."""
    colour, stroke = {
        DONE: ("#2e9e4f", [(9, 17), (14, 22), (23, 11)]),
        NEXT: ("#1660c4", [(13, 9), (21, 16), (13, 23)]),
        LATER: ("#9a9a9a", []),
    }[state]
    pixmap = QPixmap(32, 32)
    pixmap.fill(Qt.GlobalColor.transparent)
    painter = QPainter(pixmap)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(QColor(colour), 2))
    painter.setBrush(QColor(colour if stroke else "transparent"))
    painter.drawEllipse(QRectF(2, 2, 28, 28))
    painter.setPen(QPen(QColor("white"), 4))
    painter.drawPolyline(QPolygonF([QPointF(*point) for point in stroke]))
    painter.end()
    return QIcon(pixmap)
