"""The live profile of the sewers: what is dragged or typed is locked, and the rest follows."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

import shapely
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAction, QHBoxLayout, QLabel, QToolButton

from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.grade import GRAVITY
from hydraulics.gravity.tree import kind_of
from hydraulics.inputs.declared import declarations
from hydraulics.inputs.features import SewerPipe
from qgis_plugin.dock.page import make_action
from qgis_plugin.number_boxes import NumberLine, NumberSpinBox
from qgis_plugin.panel.editing import apply_edits
from qgis_plugin.panel.map_link import MapLink, nearest
from qgis_plugin.panel.profile_view import ProfileView
from qgis_plugin.panel.tab import Remark, Tab, narrow_menu
from qgis_plugin.panel.table_model import BROKEN_COLOUR
from qgis_plugin.panel.track import Track
from vodotrasa.project.schema import parse_value
from vodotrasa.results.messages import problem_message
from vodotrasa.workbench.listings import Listing
from vodotrasa.workbench.locks import (
    END,
    SEWER_LOCKS,
    SLOPE,
    START,
    Values,
    drop_locks,
    lock_sections,
    switch_station,
)

_BOX_DIGITS = 8
_USUAL_DROP_M = 1.0


class ProfileTab(Tab):
    NAME = "profile"

    def build(self) -> None:
        self._fields = {one.name: one for one in declarations(SewerPipe) if one.name in SEWER_LOCKS}
        # The chosen section is remembered by its place, since an edit may renumber it.
        self._layer, self._place = "", shapely.Point()
        self._listing: Listing | None = None
        self.section = 0
        self.menu = narrow_menu(13)
        self.menu.activated.connect(self._on_menu)
        self.link = MapLink(self.session, self)
        self.link.clicked.connect(self._on_map_click)
        self.link.hovered.connect(self._on_map_hover)
        self.pick = self.link.picking_button()
        self.view = ProfileView(self.say)
        self.view.show_nothing(self.say("ui.no_sewer_yet"))
        self.view.chosen.connect(self._on_step)
        self.view.dragged.connect(lambda name, level_m: self._lock({self.section: {name: level_m}}))
        self.view.hovered.connect(self._on_hover)
        self.remark = Remark()
        self.column.addLayout(self._controls())
        self.column.addWidget(self.view, 1)
        self.column.addWidget(self.remark)

    def show_design(self) -> None:
        self.menu.clear()
        listings = self._listings()
        for layer, listing in listings.items():
            sewer = _sewer_of(listing)
            for number, route in enumerate(sewer.tree.collectors):
                ends = "–".join(sewer.graph.nodes[route.nodes[side]].name for side in (0, -1))
                name = self.say(f"layer.{layer}") if len(listings) > 1 else self.say("ui.collector")
                self.menu.addItem(f"{ends}  {name}", f"{layer} {number}")
        self.menu.view().setMinimumWidth(self.menu.view().sizeHintForColumn(0) + 30)
        self._listing, self.view.track = None, None
        if same := listings.get(self._layer):
            self._choose(same, int(same.shapes.nearest(self._place)))
        elif listings:
            listing = next(iter(listings.values()))
            self._choose(listing, _sewer_of(listing).tree.collectors[0].pipes[0])
        else:
            self.view.show_nothing(self.say("ui.no_sewer_yet"))
            self.link.highlight(())
            self.remark.tell("")

    def refresh(self) -> None:
        project, listing = self.session.current, self._listing
        for widget in (*self.boxes.values(), *self.buttons.values(), self.drop_height):
            widget.setEnabled(listing is not None)
        if listing is None or project is None:
            return
        sewer = _sewer_of(listing)
        start, grade = sewer.graph.pipes[self.section].start, sewer.grades[self.section]
        falls_in = bool(sewer.tree.inlets[start]) and grade.kind == GRAVITY and not grade.is_lifted
        self.buttons["add_drop"].setEnabled(falls_in)
        self.buttons["add_station"].setEnabled(bool(sewer.tree.inlets[start]))
        self._action("add_station").setChecked(kind_of(sewer.graph.nodes[start]) == "station")
        self.buttons["undo"].setEnabled(project.editor.history.can_undo)
        self.boxes[SLOPE].setEnabled(grade.kind == GRAVITY)

    def shut(self) -> None:
        self.link.close()

    def _controls(self) -> QHBoxLayout:
        say, bar = self.say, QHBoxLayout(spacing=3)
        self.name = QLabel(textFormat=Qt.TextFormat.PlainText, styleSheet="font-weight: bold")
        self.name.setMaximumWidth(self.fontMetrics().horizontalAdvance("0" * 12))
        for widget in (self.menu, self.pick, self.name):
            bar.addWidget(widget)
        bar.addStretch()
        self.boxes: dict[str, NumberLine] = {}
        for name, label in zip(SEWER_LOCKS, ("Ø", "i", say("ui.invert"), "→"), strict=True):
            box = self.boxes[name] = NumberLine(self._fields[name], say)
            box.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * _BOX_DIGITS))
            box.editingFinished.connect(partial(self._on_typed, name))
            bar.addWidget(QLabel(f" {label}"))
            bar.addWidget(box)
        self.drop_height = NumberSpinBox(minimum=0.1, maximum=10, singleStep=0.1, decimals=1)
        self.drop_height.setValue(_USUAL_DROP_M)
        self.drop_height.setSuffix(f" {say('unit.m')}")
        self.buttons: dict[str, QToolButton] = {}
        for name, icon, run in (
            ("add_drop", "mActionArrowDown", self._add_drop),
            ("add_station", "mActionArrowUp", self._switch_station),
            ("free_section", "unlocked", self._free),
            ("undo", "mActionUndo", self.session.undo),
        ):
            action = make_action(self.session, self, name, icon, run, name == "add_station")
            button = self.buttons[name] = QToolButton(autoRaise=True)
            button.setDefaultAction(action)
            bar.addWidget(button)
            if name.startswith("add_"):
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
                action.setToolTip(say(f"ui.{name}_help"))
        bar.insertWidget(bar.indexOf(self.buttons["add_station"]), self.drop_height)
        return bar

    def _action(self, name: str) -> QAction:
        return self.buttons[name].defaultAction()

    def _listings(self) -> dict[str, Listing]:
        """Of the sections of each gravity network."""
        if self.design is None or self.session.current is None:
            return {}
        layers = (sewer.network.pipe.LAYER for sewer in self.design.sewers)
        return {layer: self.session.project.results.listings[layer] for layer in layers}

    def _choose(self, listing: Listing, section: int) -> None:
        sewer, place = _sewer_of(listing), shapely.Point(listing.items[section].position)
        is_same = listing.layer == self._layer and place.equals_exact(self._place, 0.01)
        self._listing, self.section = listing, section
        self._layer, self._place = listing.layer, place
        collectors = sewer.tree.collectors
        number = next(n for n, route in enumerate(collectors) if section in route.pipes)
        route = collectors[number]
        self.menu.setCurrentIndex(self.menu.findData(f"{listing.layer} {number}"))
        if self.view.track is None or self.view.track.route is not route:
            names = (listing.items[index].name for index in route.pipes)
            broken = {step for step, name in enumerate(names) if name in listing.breaches}
            self.view.show_collector(sewer, Track(sewer.graph, route), broken)
        self.view.step = route.pipes.index(section)
        self.view.update()
        self.link.highlight([listing.items[section].line])
        self._describe(listing, keeps_typing=is_same)
        self.refresh()

    def _describe(self, listing: Listing, keeps_typing: bool) -> None:
        say, name, taken = self.say, listing.items[self.section].name, listing.taken(self.section)
        self.name.setText(name)
        for field, box in self.boxes.items():
            text = (
                say.short_number(taken[field].value, 5)
                if field not in (START, END)
                else say.number(taken[field].value)
            )
            box.setPlaceholderText(text)
            if not (keeps_typing and box.hasFocus() and box.isModified()):
                box.setText(text if listing.is_locked(self.section, field) else "")
        if breaches := listing.breaches.get(name):
            self.remark.tell(
                "\n".join(problem_message(one, say) for one in breaches), BROKEN_COLOUR
            )
        else:
            whys = {field: say(taken[field].why) for field in SEWER_LOCKS}
            self.remark.tell(
                say(
                    "ui.section_why", size=whys["diameter_mm"], slope=whys[SLOPE], start=whys[START]
                )
            )

    def _on_menu(self) -> None:
        layer, number = self.menu.currentData().split()
        listing = self._listings()[layer]
        sections = _sewer_of(listing).tree.collectors[int(number)].pipes
        self._choose(listing, sections[0])
        self.link.bring_into_view([listing.items[index].line for index in sections])

    def _on_step(self, step: int) -> None:
        if self._listing and (track := self.view.track):
            self._choose(self._listing, track.route.pipes[step])
            self.link.bring_into_view([track.lines[step]])

    def _on_hover(self, distance_m: float | None) -> None:
        track = self.view.track
        self.link.show_cursor(
            track.place_at(distance_m) if track and distance_m is not None else None
        )

    def _on_map_hover(self, point: shapely.Point, reach_m: float) -> None:
        if self.view.track:
            self.view.show_cursor(self.view.track.distance_to(point, reach_m))

    def _on_map_click(self, point: shapely.Point, reach_m: float) -> None:
        near = [
            (listing, row)
            for listing in self._listings().values()
            if (row := nearest(listing.shapes, point, reach_m)) is not None
        ]
        if near:
            self._choose(*min(near, key=lambda one: one[0].items[one[1]].line.distance(point)))

    def _on_typed(self, name: str) -> None:
        box = self.boxes[name]
        if box.isModified() and self._lock(
            {self.section: {name: parse_value(self._fields[name], box.text())}}
        ):
            box.setModified(False)

    def _add_drop(self) -> None:
        if self._listing:
            self._lock(drop_locks(_sewer_of(self._listing), self.section, self.drop_height.value()))

    def _free(self) -> None:
        self._lock({self.section: dict.fromkeys(SEWER_LOCKS)})

    def _switch_station(self) -> None:
        if self._listing and self.may_edit():
            traced = self.session.project.workspace.records(self._layer)
            apply_edits(
                self.session, switch_station(_sewer_of(self._listing), traced, self.section)
            )
        self.refresh()

    def _lock(self, wanted: Mapping[int, Values]) -> bool:
        if not (self._listing and self.may_edit()):
            return False
        traced = self.session.project.workspace.records(self._layer)
        apply_edits(self.session, [lock_sections(self._listing.designed, traced, wanted)])
        return True


def _sewer_of(listing: Listing) -> SewerDesign:
    assert isinstance(listing.designed, SewerDesign)
    return listing.designed
