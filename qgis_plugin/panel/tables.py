"""The tables of sections and nodes, linked to the map. Typing locks a value; clearing frees it."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import partial
from typing import Any

import shapely
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import (
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    Qt,
    pyqtSignal,
)
from qgis.PyQt.QtGui import QKeySequence
from qgis.PyQt.QtWidgets import (
    QApplication,
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QTableView,
    QToolButton,
    QWidget,
)

from hydraulics.inputs.declared import Declaration
from qgis_plugin.number_boxes import NumberLine
from qgis_plugin.panel.editing import apply_edits
from qgis_plugin.panel.map_link import MapLink, nearest
from qgis_plugin.panel.tab import Remark, Tab, narrow_menu
from qgis_plugin.panel.table_model import ListingModel
from qgis_plugin.workspace import ROLE
from vodotrasa.project.schema import layer_fields, parse_value
from vodotrasa.workbench.listings import Column, Listing

_ROW_MARGIN_PX = 4
_ROWS_MEASURED = 50


class TablesTab(Tab):
    NAME = "tables"

    def build(self) -> None:
        say = self.say
        self._chosen: set[str] = set()  # by name, which outlasts sorting and recalculation
        self.menu = narrow_menu(20)
        self.menu.activated.connect(self._switch)
        self.model = ListingModel(say)
        self.search = QLineEdit(placeholderText=say("ui.search"), clearButtonEnabled=True)
        self.search.textChanged.connect(self.model.search)
        self.view = _View(self.model)
        self.view.setItemDelegate(_Cells(self))
        self.view.copied.connect(self._copy)
        self.view.cleared.connect(lambda: self.lock(self.view.currentIndex(), None))
        self.view.selectionModel().selectionChanged.connect(self._on_choice)
        self.view.selectionModel().currentChanged.connect(self._explain)
        self.model.modelReset.connect(self._select_chosen)
        self.link = MapLink(self.session, self)
        self.link.clicked.connect(self._on_map_click)
        self.session.iface.mapCanvas().selectionChanged.connect(self._on_map_selection)
        self.pick = self.link.picking_button()
        self.copy = QToolButton(autoRaise=True, toolTip=say("ui.copy_rows"), clicked=self._copy)
        self.copy.setIcon(QgsApplication.getThemeIcon("/mActionEditCopy.svg"))
        self.remark = Remark()
        bar = QHBoxLayout()
        for widget, stretch in (
            (self.menu, 0),
            (self.search, 1),
            (self.pick, 0),
            (self.copy, 0),
            (self.remark, 4),
        ):
            bar.addWidget(widget, stretch)
        self.column.addLayout(bar)
        self.column.addWidget(self.view)

    def refresh(self) -> None:
        """A switch of the regime changes the figures too."""
        listings, layer = self._listings(), self.menu.currentData()
        if list(listings) != [self.menu.itemData(row) for row in range(self.menu.count())]:
            self.menu.clear()
            for name in listings:
                self.menu.addItem(self.say(f"layer.{name}"), name)
            self.menu.setCurrentIndex(max(0, self.menu.findData(layer)))
        listing = listings.get(self.menu.currentData())
        if listing is not self.model.listing:
            if self.session.current:
                self.model.say = self.session.project.results.say
            self.model.show(listing)
            self.view.share_width(self.model.columns)
            self._highlight()
            self._explain()

    def shut(self) -> None:
        self.session.iface.mapCanvas().selectionChanged.disconnect(self._on_map_selection)
        self.link.close()

    def field_of(self, index: QModelIndex) -> Declaration:
        assert self.model.listing is not None
        fields = layer_fields(self.model.listing.layer, self.model.listing.design.town.norms)
        return next(one for one in fields if one.name == self.model.columns[index.column()].key)

    def lock(self, index: QModelIndex, value: object) -> None:
        """In this cell's column, for all the selected rows."""
        listing = self.model.listing
        if not (listing and index.isValid() and listing.columns[index.column()].is_typed):
            return
        if self.may_edit():
            rows = {*self._selected(), self.model.rows[index.row()]}
            wanted = {row: {listing.columns[index.column()].key: value} for row in rows}
            traced = self.session.project.workspace.records(listing.network.pipe.LAYER)
            apply_edits(self.session, listing.edit(traced, wanted))

    def _listings(self) -> dict[str, Listing]:
        return self.session.project.results.listings if self.session.current else {}

    def _switch(self) -> None:
        self._chosen = set()
        self.view.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        self.refresh()

    def _selected(self) -> list[int]:
        spans = self.view.selectionModel().selection()
        places = {place for one in spans for place in range(one.top(), one.bottom() + 1)}
        return [self.model.rows[place] for place in sorted(places)]

    def _highlight(self) -> Any:
        listing = self.model.listing
        shapes = listing.shapes.geometries[self._selected()] if listing else ()
        self.link.highlight(shapes)
        return shapes

    def _on_choice(self) -> None:
        shapes = self._highlight()
        if (listing := self.model.listing) and not self.view.is_following:
            self._chosen = {listing.items[row].name for row in self._selected()}
            self.link.bring_into_view(shapes)

    def _select_chosen(self) -> None:
        listing = self.model.listing
        names = [listing.items[row].name for row in self.model.rows] if listing else []
        self.view.select_rows([place for place, name in enumerate(names) if name in self._chosen])
        self._highlight()

    def _choose(self, listing: Listing, names: Collection[str]) -> None:
        """From the map."""
        if listing is not self.model.listing:
            self.menu.setCurrentIndex(self.menu.findData(listing.layer))
            self._switch()
        self._chosen = set(names)
        self.search.clear()
        self._select_chosen()

    def _on_map_click(self, point: shapely.Point, reach_m: float) -> None:
        """The table in sight is looked in first. Ctrl adds to what is chosen."""
        shown = self.model.listing
        for listing in sorted(self._listings().values(), key=lambda one: one is not shown):
            if (row := nearest(listing.shapes, point, reach_m)) is not None:
                adds = QApplication.keyboardModifiers() & Qt.KeyboardModifier.ControlModifier
                kept = self._chosen if adds and listing is shown else set()
                self._choose(listing, kept ^ {listing.items[row].name})
                return

    def _on_map_selection(self, layer: Any) -> None:
        """By QGIS's own tools, in a traced layer or in that of its results."""
        role = layer.customProperty(ROLE) if layer and self.isVisible() else None
        for listing in self._listings().values() if role else ():
            if role == listing.layer and layer.selectedFeatureCount():
                fids = set(layer.selectedFeatureIds())
                self._choose(listing, [one.name for one in listing.items if one.fid in fids])
            elif role == listing.result_layer and layer.selectedFeatureCount():
                self._choose(listing, [one["name"] for one in layer.selectedFeatures()])

    def _copy(self) -> None:
        data = self.model.for_a_spreadsheet(self._selected() or self.model.rows)
        QApplication.clipboard().setMimeData(data)

    def _explain(self) -> None:
        explanation = self.model.explanation(self.view.currentIndex())
        self.remark.tell(explanation or self.say("ui.table_help"))


class _View(QTableView):
    copied, cleared = pyqtSignal(), pyqtSignal()

    def __init__(self, model: ListingModel) -> None:
        super().__init__(alternatingRowColors=True, wordWrap=False)
        self.is_following = False  # the selection is being set, and not by the user
        self.setModel(model)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + _ROW_MARGIN_PX)
        self.horizontalHeader().setResizeContentsPrecision(_ROWS_MEASURED)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)

    def share_width(self, columns: Sequence[Column]) -> None:
        """Equally, but that words are shown whole. A material's name may be of any length."""
        modes = QHeaderView.ResizeMode
        for place, column in enumerate(columns):
            mode = modes.ResizeToContents if column.words and not column.is_typed else modes.Stretch
            self.horizontalHeader().setSectionResizeMode(place, mode)

    def select_rows(self, places: list[int]) -> None:
        model, flags, selection = self.model(), QItemSelectionModel.SelectionFlag, QItemSelection()
        for place in places:
            selection.select(model.index(place, 0), model.index(place, model.columnCount() - 1))
        self.is_following = True
        self.selectionModel().select(selection, flags.ClearAndSelect)
        if places:
            first = model.index(places[0], max(self.currentIndex().column(), 0))
            self.selectionModel().setCurrentIndex(first, flags.NoUpdate)
            self.scrollTo(first)
        self.is_following = False

    def event(self, event: Any) -> bool:
        """QGIS would take these keys for itself, and copy or delete features."""
        if event.type() == QEvent.Type.ShortcutOverride and self._signal_for(event) is not None:
            event.accept()
            return True
        return bool(super().event(event))

    def keyPressEvent(self, event: Any) -> None:
        if (signal := self._signal_for(event)) is not None:
            signal.emit()
        else:
            super().keyPressEvent(event)

    def _signal_for(self, event: Any) -> Any:
        if event.matches(QKeySequence.StandardKey.Copy):
            return self.copied
        return self.cleared if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) else None


class _Cells(QStyledItemDelegate):
    """A cell that is opened and left as it was changes nothing."""

    def __init__(self, tab: TablesTab) -> None:
        super().__init__(tab)
        self._tab = tab

    def createEditor(self, parent: QWidget, option: Any, index: QModelIndex) -> QWidget:
        model, field = self._tab.model, self._tab.field_of(index)
        assert model.listing is not None
        row = model.rows[index.row()]
        is_locked = model.listing.is_locked(row, field.name)
        if not field.choices:
            line = NumberLine(field, model.say, parent)
            (line.setText if is_locked else line.setPlaceholderText)(index.data())
            return line
        menu = QComboBox(parent)
        menu.addItem(model.say("ui.automatic"), None)
        for choice in field.choices:
            menu.addItem(model.say(f"choice.{choice}"), choice)
        if is_locked:
            menu.setCurrentIndex(menu.findData(model.columns[index.column()].value(row)))
        menu.view().setMinimumWidth(menu.sizeHint().width())
        menu.activated.connect(partial(self._on_menu, menu))
        return menu

    def setEditorData(self, editor: QWidget, index: QModelIndex) -> None:
        """Fresh results must not overwrite what is being typed."""

    def setModelData(self, editor: QWidget, model: ListingModel, index: QModelIndex) -> None:
        if isinstance(editor, NumberLine) and editor.isModified() and editor.hasAcceptableInput():
            editor.setModified(False)
            self._tab.lock(index, parse_value(self._tab.field_of(index), editor.text()))

    def _on_menu(self, menu: QComboBox) -> None:
        self._tab.lock(self._tab.view.currentIndex(), menu.currentData())
        self.closeEditor.emit(menu)
