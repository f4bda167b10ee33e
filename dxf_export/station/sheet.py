"""A station's sheets. On the first: the long section over the plan, and on the right the cross
section, the axonometry and the equipment list. On the second: curves and calculations."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from dxf_export.kit.blocks import notes_height, table_height
from dxf_export.kit.canvas import Canvas
from dxf_export.kit.chart import draw_chart
from dxf_export.kit.panels import Panels
from dxf_export.kit.paper import COLUMN_FOOT_MM, PANEL_MM, PAPERS, Zone, largest_free_zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.marks import breach_notes, money_name
from dxf_export.station.arrangement import Arrangement, arrange
from dxf_export.station.axonometry import draw_axonometry
from dxf_export.station.views import StationViews
from dxf_export.tables.station import calculation_tables, curve_chart, equipment_table, power_chart
from hydraulics.design import Design
from hydraulics.station.brief import WATER
from hydraulics.station.building import Building
from hydraulics.station.design import Station
from hydraulics.station.plant import Plant
from hydraulics.station.solids import X, Y
from styles.wording import Wording

_GAP_MM = 4
_LEAST_CHART_MM = 120
_CHART_HEIGHT_PER_WIDTH = 0.62


def station_sheets(design: Design, station: Station, press: Press) -> list[Sheet]:
    """On the chosen paper, or the next larger that holds the station at 1:100."""
    plant, say = station.plant, press.say
    if plant is None:
        return []
    brief, table = plant.brief, equipment_table(plant, say)
    notes = [*_notes(plant, say), *breach_notes(design.problems, [brief.layer], say, {brief.name})]
    views = StationViews(plant.building, 1, _positions(plant.building), say)
    paper, arranged = arrange(
        plant.building,
        papers=[paper for paper in reversed(PAPERS.values()) if paper.width >= press.paper.width],
        size_of=views.size_mm,
        list_mm=table_height(table, table.texts(say)),
        notes_mm=notes_height(notes, PANEL_MM) + _GAP_MM,
    )
    name = say(f"station.name_{brief.kind}", name=brief.name)
    sheet = Sheet(press.kind, say("station.title", name=name), paper)
    _draw_views(sheet, views, arranged)
    panels = Panels(sheet, [arranged.equipment, arranged.notes], say)
    panels.table(table)
    panels.notes(notes)
    return panels.finish()


def _positions(building: Building) -> dict[str, int]:
    return {item: number for number, (item, _) in enumerate(building.equipment, 1)}


def _draw_views(sheet: Sheet, views: StationViews, arranged: Arrangement) -> None:
    """Each has its own viewport. In model space they lie as on paper, at the smallest scale."""
    scales, building = arranged.scales, views.building
    smallest = max(scales.long, scales.cross, *scales.plans)

    def in_model(zone: Zone) -> tuple[float, float]:
        return zone.centre[0] * smallest, zone.centre[1] * smallest

    def canvas(zone: Zone, scale: int) -> Canvas:
        return sheet.view(zone, scale, centre=in_model(zone))

    for zone, scale, axis in ((arranged.long, scales.long, Y), (arranged.cross, scales.cross, X)):
        replace(views, scale=scale).section(canvas(zone, scale), (zone.left, zone.bottom), axis)
    for zone, scale, cut_z in zip(arranged.plans, scales.plans, building.plan_zs, strict=True):
        replace(views, scale=scale).plan(canvas(zone, scale), (zone.left, zone.bottom), cut_z)
    zone = arranged.axonometry
    draw_axonometry(canvas(zone, smallest), zone, building, views.positions, views.say)


def _notes(plant: Plant, say: Wording) -> Iterator[str]:
    yield say("station.note_zero", level=plant.zero_level_m)
    for pump in (group.pump for group in plant.groups if group.pump.trim < 1):
        yield say("station.note_trim", pump=pump.name, trim=round(100 * (1 - pump.trim)))
    if plant.building.is_submersible:
        yield say("station.note_submersible", volume=plant.building.wet_well_m3)
    elif plant.brief.kind != WATER:
        yield say("station.note_substation", kva=plant.power.transformer_kva)
    yield say("station.note_catalogue")


def curve_sheets(station: Station, press: Press) -> list[Sheet]:
    plant, say, paper = station.plant, press.say, press.paper
    if plant is None:
        return []
    name = say(f"station.name_{plant.brief.kind}", name=plant.brief.name)
    sheet = press.new_sheet(say("station.curves_title", name=name), paper.body)
    columns = paper.columns(PANEL_MM, paper.body.top)
    beside = 2 if len(columns) > 4 else 1  # columns of tables, to the right of the chart
    right = columns[-beside].left - 6
    chart = Zone(
        paper.body.left,
        max(COLUMN_FOOT_MM, paper.body.top - _CHART_HEIGHT_PER_WIDTH * (right - paper.body.left)),
        right,
        paper.body.top,
    )
    canvas = sheet.view()
    draw_chart(canvas, chart, curve_chart(plant, say), say)
    under = [
        Zone(zone.left, zone.bottom, zone.right, chart.bottom - _GAP_MM)
        for zone in columns[:-beside]
    ]
    panels = Panels(sheet, [*columns[-beside:], *under], say)
    for table in calculation_tables(station, plant, say):
        panels.table(table)
    money = money_name(plant.basis.settings.prices.currency, say)
    panels.notes([say("station.note_catalogue"), say("station.note_prices", currency=money)])
    free = Zone(chart.left, COLUMN_FOOT_MM, chart.right, chart.bottom - _GAP_MM)
    free = largest_free_zone(free, [zone.box for zone in panels.used])
    if free.shorter_side >= _LEAST_CHART_MM:
        draw_chart(canvas, free, power_chart(plant, say), say)
    return panels.finish()
