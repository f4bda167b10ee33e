"""Shows the exported sheets, read back from their files."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QDialogButtonBox, QGridLayout, QListWidget, QWidget

from hydraulics.problems import Progress
from qgis_plugin.dialogs.common import Dialog, paragraph
from qgis_plugin.tasks import JobRunner, explain
from qgis_plugin.viewer import Viewer
from styles.wording import Wording


def open_folder(folder: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(folder)))


class AlbumDialog(Dialog):
    def __init__(self, parent: QWidget, sheets: Sequence[Path], folder: Path, say: Wording) -> None:
        super().__init__(parent, say("ui.album_title"))
        self._sheets, self._say, self._jobs = sheets, say, JobRunner()
        self.viewer = Viewer()
        self.list = QListWidget(maximumWidth=230)
        self.list.addItems(path.name for path in sheets)
        self.list.currentRowChanged.connect(self._show)
        self.buttons.setStandardButtons(QDialogButtonBox.StandardButton.Close)
        again = self.buttons.addButton(
            say("ui.open_folder"), QDialogButtonBox.ButtonRole.ActionRole
        )
        again.clicked.connect(lambda: open_folder(folder))
        layout = QGridLayout(self)
        layout.addWidget(self.list, 0, 0)
        layout.addWidget(self.viewer, 0, 1, 1, 2)
        layout.addWidget(paragraph(say("ui.viewer_help"), "gray"), 1, 0, 1, 2)
        layout.addWidget(self.buttons, 1, 2)
        layout.setColumnStretch(1, 1)
        self.finished.connect(lambda: self._jobs.close())
        self.resize_within_screen(1240, 760)
        self.list.setCurrentRow(0)

    def _show(self, row: int) -> None:
        path = self._sheets[row]

        def work(progress: Progress) -> Any:
            import ezdxf

            from qgis_plugin.sheet_picture import SheetPicture

            return SheetPicture(ezdxf.readfile(path), path.parent)

        self.viewer.show_message(self._say("ui.drawing"))
        self._jobs.start(self._say("ui.drawing"), work, self._on_drawn)

    def _on_drawn(self, picture: Any, fault: Exception | None) -> None:
        if picture is None:
            self.viewer.show_message(explain(fault, self._say) if fault else "")
        else:
            self.viewer.show_content(picture.paper, picture.paint)
