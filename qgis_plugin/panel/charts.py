"""The piezometric profiles and the pump curves, which follow each edit."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from qgis.PyQt.QtCore import QLineF, QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen
from qgis.PyQt.QtWidgets import QHBoxLayout

from dxf_export.tables.table import Chart, Series
from hydraulics.design import Design
from qgis_plugin.panel.map_link import MapLink
from qgis_plugin.panel.plot import Plot, Span, round_values
from qgis_plugin.panel.tab import Remark, Tab, narrow_menu
from qgis_plugin.panel.track import Track
from styles.cad import cad_standard
from styles.wording import Wording
from vodotrasa.workbench.charts import Offer, head_profiles, pump_charts

_COLOURS = "#1660c4", "#d7191c", "#1a9850", "#8e44ad", "#e07b00", "#0a8f8f", "#8c3b1b", "#c2185b"
_PLAIN_LAYERS = {"PROFILE-GROUND": "#3f7a34", "HEAD-REQUIRED": "#222222"}
_DASHES = {
    "DASHED": Qt.PenStyle.DashLine,
    "DASHDOT": Qt.PenStyle.DashDotLine,
    "DASHDOTDOT": Qt.PenStyle.DashDotDotLine,
    "DOTTED": Qt.PenStyle.DotLine,
}
_LEGEND_LINES = 19  # its width, in heights of a line of text
_TICK_PX = 80
_ROOM = 0.06  # of the span, above and below the curves
_PERCENTS = 0, 50, 100


class ChartView(Plot):
    """The legend gives each curve's value under the cursor."""

    MARGIN_LINES = 3.2, 0.5, _LEGEND_LINES + 2.5, 1.4

    def __init__(self, say: Wording) -> None:
        super().__init__(say)
        self.chart = Chart("", (), ())
        self.track: Track | None = None

    def show_chart(self, chart: Chart, track: Track | None) -> None:
        self.chart, self.track = chart, track
        last = max((x for one in chart.series for x, _ in one.points), default=0)
        self.show_span((0.0, last) if last else None)

    def reading(self, series: Series) -> float | None:
        xs, ys = np.array(series.points).T
        if self.cursor_x is None or not xs[0] <= self.cursor_x <= xs[-1]:
            return None
        return float(np.interp(self.cursor_x, xs, ys))

    def span_over(self, xs: Span) -> Span:
        ys = [y for one in self.chart.series if not one.is_on_right for _, y in one.points]
        low, high = min(ys) if self.track else min(0, *ys), max(ys)
        room = _ROOM * (high - low) or 1
        return low - room if self.track else low, high + room

    def draw(self, painter: QPainter) -> None:
        self._draw_axes(painter)
        painter.setClipRect(self.frame)
        low, high = self.ys
        for number, series in enumerate(self.chart.series):
            points = np.array(series.points, dtype=float)
            if series.is_on_right:
                points[:, 1] = low + (high - low) * points[:, 1] / 100
            painter.setPen(_pen(series, number))
            painter.drawPolyline(self.polygon(points))
        painter.setPen(QColor("black"))
        painter.setBrush(QColor("black"))
        taken: list[QRectF] = []
        for text, at in self.chart.marks:
            painter.drawEllipse(self.at(*at), 3, 3)
            for lines in (-1, 1, -2, 2):
                centre = self.at(*at) + QPointF(0, lines * self.line_px)
                if self.write(painter, text.replace("|", " "), centre, taken):
                    break
        painter.setClipping(False)
        self._draw_legend(painter)

    def _draw_axes(self, painter: QPainter) -> None:
        """Along a route, the bottom is lettered with its nodes."""
        frame, taken = self.frame, list[QRectF]()
        if self.track:
            ticks = list(zip(self.track.distances_m, self.track.names, strict=True))
        else:
            values = self.chart.ticks or round_values(self.xs, frame.width() / _TICK_PX)
            ticks = [(x, self.say.short_number(x)) for x in values]
        for x, text in (tick for tick in ticks if self.xs[0] <= tick[0] <= self.xs[1]):
            top, foot = self.at(x, self.ys[1]), self.at(x, self.ys[0])
            painter.setPen(QColor("#e4e4e4"))
            painter.drawLine(top, foot)
            painter.setPen(QColor("#444444"))
            self.write(painter, text, foot + QPointF(0, 0.7 * self.line_px), taken)
        for percent in _PERCENTS if len(self.chart.axes) > 2 else ():
            y = frame.bottom() - frame.height() * percent / 100
            self.write(
                painter, f"{percent}%", QPointF(frame.right() + 1.3 * self.line_px, y), taken
            )

    def _draw_legend(self, painter: QPainter) -> None:
        line_px, metrics = self.line_px, self.fontMetrics()
        left = self.width() - _LEGEND_LINES * line_px
        pitch = min(1.25 * line_px, (self.height() - 4) / len(self.chart.series))
        for number, series in enumerate(self.chart.series):
            row = QRectF(
                left + 2 * line_px, 2 + number * pitch, (_LEGEND_LINES - 2.3) * line_px, line_px
            )
            painter.setPen(_pen(series, number))
            painter.drawLine(QLineF(left, row.center().y(), row.left() - 4, row.center().y()))
            painter.setPen(QColor("black"))
            value = self.reading(series)
            figure = "" if value is None else f" {self.say.number(value)}"
            room = int(row.width() - metrics.horizontalAdvance(figure))
            name = metrics.elidedText(series.name, Qt.TextElideMode.ElideRight, room)
            painter.drawText(row, Qt.AlignmentFlag.AlignLeft, name)
            painter.drawText(row, Qt.AlignmentFlag.AlignRight, figure)


def _pen(series: Series, number: int) -> QPen:
    colour = _PLAIN_LAYERS.get(series.layer, _COLOURS[number % len(_COLOURS)])
    linetype = cad_standard()["layers"][series.layer].get("linetype")
    return QPen(QColor(colour), 1.8, _DASHES.get(linetype, Qt.PenStyle.SolidLine))


class _ChartsTab(Tab):
    def offers(self, design: Design) -> Sequence[Offer]:
        raise NotImplementedError

    def build(self) -> None:
        self._offers: Sequence[Offer] = ()
        self.menu = narrow_menu(36)
        self.menu.activated.connect(self._draw)
        self.remark = Remark()
        self.view = ChartView(self.say)
        self.view.message = self.say("ui.nothing_to_chart")
        self.view.hovered.connect(self._on_hover)
        self.link = MapLink(self.session, self)
        self.link.hovered.connect(self._on_map_hover)
        bar = QHBoxLayout()
        bar.addWidget(self.menu)
        bar.addWidget(self.remark, 1)
        self.column.addLayout(bar)
        self.column.addWidget(self.view, 1)

    def show_design(self) -> None:
        row, title = self.menu.currentIndex(), self.menu.currentText()
        self._offers = self.offers(self.design) if self.design else ()
        titles = [offer.title for offer in self._offers]
        self.menu.clear()
        self.menu.addItems(titles)
        row = titles.index(title) if title in titles else min(max(row, 0), len(titles) - 1)
        self.menu.setCurrentIndex(row)
        self._draw()

    def shut(self) -> None:
        self.link.close()

    def _draw(self) -> None:
        if not self._offers:
            self.view.show_chart(Chart("", (), ()), None)
            self.link.highlight(())
            self.remark.tell("")
            return
        offer, water = self._offers[self.menu.currentIndex()], self.design and self.design.water
        track = Track(water.graph, offer.route) if water and offer.route else None
        chart = offer.make()
        self.view.show_chart(chart, track)
        self.link.highlight(
            track.lines if track else [shapely.Point(offer.place)] if offer.place else []
        )
        self.remark.tell(f"↑ {chart.axes[1]}    → {chart.axes[0]}")

    def _on_hover(self, x: float | None) -> None:
        track = self.view.track
        self.link.show_cursor(track.place_at(x) if track and x is not None else None)

    def _on_map_hover(self, point: shapely.Point, reach_m: float) -> None:
        if self.view.track:
            self.view.show_cursor(self.view.track.distance_to(point, reach_m))


class HeadsTab(_ChartsTab):
    NAME = "heads"

    def offers(self, design: Design) -> Sequence[Offer]:
        return head_profiles(design, self.say)


class PumpsTab(_ChartsTab):
    NAME = "pumps"

    def offers(self, design: Design) -> Sequence[Offer]:
        return pump_charts(design, self.say)
