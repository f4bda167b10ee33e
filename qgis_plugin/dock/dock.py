"""The dock: editing buttons, the steps, and a line that says how things stand."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication, QgsProject
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QPointF, QRectF, QSize, Qt, QTimer
from qgis.PyQt.QtGui import QColor, QIcon, QPainter, QPen, QPixmap, QPolygonF
from qgis.PyQt.QtWidgets import QDialog, QLabel, QToolBar, QToolBox, QVBoxLayout, QWidget

from qgis_plugin.dialogs.common import paragraph
from qgis_plugin.dock.doubts import Doubts
from qgis_plugin.dock.input_pages import (
    GenplanPage,
    ProjectPage,
    SewerPage,
    StormPage,
    TerrainPage,
    TownPage,
    WaterPage,
)
from qgis_plugin.dock.output_pages import ExportPage, PicksPage
from qgis_plugin.dock.page import make_action
from qgis_plugin.dock.results_page import ResultsPage
from qgis_plugin.panel.panel import Panel
from qgis_plugin.session import Session
from qgis_plugin.tools.changing import FeatureTool, MoveTool
from qgis_plugin.tools.snapping import is_snapping, switch_snapping
from styles.wording import Wording
from vodotrasa.results.messages import problem_counts

DONE, NEXT, LATER, UNSAVED = "done", "next", "later", "unsaved"

_TITLE = "Vodotrasa"

_UNSAVED_LOOK = "background: #ffd75e; color: black; border-radius: 3px; padding: 0 4px"
_PAGES = (
    ProjectPage,
    GenplanPage,
    TerrainPage,
    TownPage,
    WaterPage,
    SewerPage,
    StormPage,
    ResultsPage,
    PicksPage,
    ExportPage,
)


class Dock(QgsDockWidget):
    def __init__(self, iface: Any, say: Wording) -> None:
        super().__init__(_TITLE)
        self.setObjectName("VodotrasaDock")
        self.session, self._say = Session(iface, say), say
        self.pages = {page.NAME: page(self.session) for page in _PAGES}
        self.panel = Panel(self.session)
        self._picks = next(page for page in self.pages.values() if isinstance(page, PicksPage))
        self.panel.tabs.addTab(self._picks.viewer, say("tab.sheet"))
        self.panel.tabs.currentChanged.connect(self._picks.draw)
        self.states: dict[str, str] = {}
        self.steps = QToolBox()
        self.steps.layout().setSpacing(1)
        for number, (name, page) in enumerate(self.pages.items(), 1):
            self.steps.addItem(page, f"{number}. {say(f'step.{name}')}")
        self.status = paragraph()
        self.unsaved = QLabel(say("ui.unsaved"), styleSheet=_UNSAVED_LOOK)
        self._tools = self._editing_tools()
        body = QWidget(minimumWidth=370)
        layout = QVBoxLayout(body)
        layout.setContentsMargins(4, 0, 4, 4)
        for widget in (self._tools, self.steps, self.status, self.unsaved):
            layout.addWidget(widget)
        self.setWidget(body)
        # Edits come in bursts, and in the middle of one the layers must not be read.
        self._soon = QTimer(self, singleShot=True, interval=0, timeout=self._refresh)
        self.session.changed.connect(self._soon.start)
        self.steps.currentChanged.connect(self._open_panel)
        self._doubts = Doubts(self.session)
        QgsProject.instance().snappingConfigChanged.connect(self._show_snapping)
        self.session.adopt_saved_layers()
        self._refresh()

    def shut(self) -> None:
        for dialog in self.findChildren(QDialog):
            dialog.reject()
        for page in self.pages.values():
            page.shut()
        self.panel.shut()
        QgsProject.instance().snappingConfigChanged.disconnect(self._show_snapping)
        self._doubts.withdraw()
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
            ("undo", "mActionUndo", session.undo, False),
            ("redo", "mActionRedo", lambda: session.project.editor.history.redo(), False),
            ("move", "mActionVertexTool", use("move", MoveTool), True),
            (
                "attributes",
                "mActionFormView",
                use("attributes", FeatureTool, session.open_form),
                True,
            ),
            ("delete", "mActionDeleteSelected", use("delete", FeatureTool, delete), True),
            ("snap", "mIconSnapping", lambda: switch_snapping(not is_snapping()), True),
            ("zoom_all", "mActionZoomFullExtent", session.zoom_to_all, False),
        )
        self._actions = {button[0]: make_action(session, bar, *button) for button in buttons}
        bar.addActions(list(self._actions.values()))
        for name in ("move", "snap"):
            bar.insertSeparator(self._actions[name])
        panel = self.panel.toggleViewAction()
        panel.setObjectName("panel")
        panel.setIcon(QgsApplication.getThemeIcon("/mActionOpenTable.svg"))
        bar.addAction(panel)
        return bar

    def _open_panel(self) -> None:
        """Until there is something to see, the map keeps the whole height for tracing."""
        page, tabs = self.steps.currentWidget(), self.panel.tabs
        if page is self._picks:
            tabs.setCurrentWidget(self._picks.viewer)
        elif isinstance(page, ResultsPage) and tabs.currentWidget() is self._picks.viewer:
            self.panel.turn_to("problems")
        if isinstance(page, ResultsPage | PicksPage):
            self.panel.setUserVisible(True)

    def _show_snapping(self) -> None:
        self._actions["snap"].setChecked(is_snapping())

    def _refresh(self) -> None:
        project = self.session.current
        self._tools.setEnabled(project is not None)
        is_unsaved = project is not None and project.workspace.is_modified
        self.setWindowTitle(f"{_TITLE} *" if is_unsaved else _TITLE)
        self.unsaved.setVisible(is_unsaved)
        self._actions["save"].setEnabled(is_unsaved)
        self._show_snapping()
        if project:
            history, has_line = project.editor.history, self.session.tool_with_a_line is not None
            self._actions["undo"].setEnabled(history.can_undo or has_line)
            self._actions["redo"].setEnabled(history.can_redo)
        self._doubts.refresh()
        self.panel.refresh()
        self._show_status(self._show_steps(is_unsaved), is_unsaved)

    def _show_steps(self, is_unsaved: bool) -> str | None:
        """Returns the step that comes next."""
        project, upcoming = self.session.current, None
        for index, (name, page) in enumerate(self.pages.items()):
            page.refresh()
            is_done = project is not None and page.is_done(project)
            if not (is_done or upcoming or page.IS_OPTIONAL):
                upcoming = name
            self.states[name] = DONE if is_done else NEXT if name == upcoming else LATER
            if is_unsaved and isinstance(page, ProjectPage):
                self.states[name] = UNSAVED
            self.steps.setItemEnabled(index, project is not None or index == 0)
            self.steps.setItemIcon(index, _state_icon(self.states[name]))
        return upcoming

    def _show_status(self, upcoming: str | None, is_unsaved: bool) -> None:
        project, tool = self.session.current, self.session.tool_with_a_line
        if tool is not None and not tool.isActive():
            lines = [self._say("ui.line_waits", tool=tool.action().text())]
        elif upcoming:
            lines = [self._say("ui.next_step", step=upcoming)]
        else:
            lines = [self._say("ui.done_but_unsaved" if is_unsaved else "ui.all_done")]
        if project and (results := project.results).failure:
            lines.append(results.failure)
        elif project and results.calculation:
            counts = problem_counts(results.calculation.design.problems, self._say)
            lines.append(self._say("ui.stale") if results.is_stale else counts)
        self.status.setText("\n".join(lines))


def _state_icon(state: str) -> QIcon:
    """A green tick, a blue arrow, an amber stroke or an empty ring."""
    colour, stroke = {
        DONE: ("#2e9e4f", [(9, 17), (14, 22), (23, 11)]),
        NEXT: ("#1660c4", [(13, 9), (21, 16), (13, 23)]),
        UNSAVED: ("#e69500", [(16, 9), (16, 23)]),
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
