"""A station's sheets. On the first: the long section over the plan, and on the right the cross
section, the axonometry and the equipment list. On the second: curves and calculations."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from dxf_export.kit.chart import draw_chart
from dxf_export.kit.paper import PANEL_MM, PAPERS, Paper, Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import Panels, table_height
from dxf_export.marks import breach_notes
from dxf_export.station.axonometry import draw_axonometry
from dxf_export.station.views import Draughtsman
from dxf_export.tables.station import calculation_tables, curve_chart, equipment_table
from hydraulics.design import Design
from hydraulics.features import XY
from hydraulics.station.brief import WATER
from hydraulics.station.design import Station
from hydraulics.station.plant import Plant
from hydraulics.station.solids import X, Y, Z
from styles.wording import Wording

_SCALES = 50, 75, 100
_LAST_RESORTS = 200, 400, 1000
_LEAST_AXONOMETRY_MM = 165, 105
_NOTES_MM = 48


@dataclass(frozen=True)
class _Arrangement:
    """The lower left corner of each view, and the zones of the rest."""

    long: XY
    cross: XY
    plans: list[XY]
    axonometry: Zone
    lists: list[Zone]


def station_sheets(design: Design, station: Station, press: Press) -> list[Sheet]:
    """On the chosen paper, or the next larger that holds the station at 1:100."""
    plant, say = station.plant, press.say
    if plant is None:
        return []
    table = equipment_table(plant, say)
    positions = {item: number for number, (item, _) in enumerate(plant.building.equipment, 1)}
    papers = [paper for paper in reversed(PAPERS.values()) if paper.width >= press.paper.width]
    tries = [
        *((paper, s) for paper in papers for s in _SCALES),
        *((papers[-1], s) for s in _LAST_RESORTS),
    ]
    for paper, scale in tries:
        draughtsman = Draughtsman(plant.building, scale, positions, say)
        if arranged := _arrange(draughtsman, paper, table_height(table, table.texts(say))):
            break
    assert arranged
    kind = "pump-station" if plant.brief.kind == WATER else "sewage-station"
    name = say(f"station.name_{plant.brief.kind}", name=plant.brief.name)
    sheet = Sheet(kind, say("station.title", name=name), paper)
    canvas = sheet.view(scale=scale)
    draughtsman.section(canvas, arranged.long, Y)
    draughtsman.section(canvas, arranged.cross, X)
    for corner, cut_z in zip(arranged.plans, plant.building.plan_zs, strict=False):
        draughtsman.plan(canvas, corner, cut_z)
    draw_axonometry(canvas, arranged.axonometry, plant.building, positions, say)
    panels = Panels(sheet, arranged.lists, say)
    panels.table(table)
    panels.notes(
        [
            *_notes(plant, say),
            *breach_notes(design.problems, plant.brief.layer, say, {plant.brief.name}),
        ]
    )
    return [*panels.sheets, *_curve_sheets(station, plant, name, press)]


def _arrange(draughtsman: Draughtsman, paper: Paper, list_mm: float) -> _Arrangement | None:
    frame, panel = paper.frame, paper.side_panel
    (long, section), (cross, _), (plan, depth) = (draughtsman.size_mm(axis) for axis in (Y, X, Z))
    plans = len(draughtsman.building.plan_zs)
    spare_x, spare_y = frame.width - long - cross, frame.height - section - depth
    if min(spare_x, spare_y, panel.left - frame.left - plans * plan) < 0:
        return None
    under = frame.top - section - min(spare_y / 6, 15)
    left = frame.left + min(spare_x / 6, (panel.left - frame.left - plans * plan) / 4, 25)
    plan_y = frame.bottom + min(spare_y / 6, 15)
    list_top = min(under, panel.bottom + list_mm + _NOTES_MM + 8)
    right = left + plans * plan
    cross_x = min(frame.right - cross, max(left + long, frame.right - cross - spare_x / 4))
    free = [
        Zone(
            max(right, left + long - 100) if plan_y + depth > list_top else left + long / 2,
            list_top + 2,
            frame.right,
            under,
        ),
        Zone(right, frame.bottom + 4, panel.left - 4, under),
        Zone(left, plan_y + depth, panel.left - 4, under),
        Zone(left + long, under, cross_x, frame.top - 4),
    ]
    width, height = _LEAST_AXONOMETRY_MM
    roomy = [zone for zone in free if zone.width >= width and zone.height >= height]
    if not roomy or under - panel.bottom < list_mm:
        return None
    best = max(roomy, key=lambda zone: min(zone.width / width, zone.height / height, 1.7))
    if best is not free[2]:
        plan_y = (
            frame.bottom + (under - frame.bottom - depth) / 2
            if best is not free[0] or best.left >= right
            else plan_y
        )
    lists = [Zone(panel.left, panel.bottom - 4, panel.right, list_top)]
    lists += [
        Zone(zone.right - PANEL_MM, zone.bottom, zone.right, zone.bottom + _NOTES_MM + 10)
        for zone in free[1:3]
        if zone is not best and zone.width > PANEL_MM and zone.height > _NOTES_MM + 10
    ][:1]
    return _Arrangement(
        (left, under),
        (cross_x, under),
        [(left + plan * n, plan_y) for n in range(plans)],
        best,
        lists,
    )


def _notes(plant: Plant, say: Wording) -> Iterator[str]:
    yield say("station.note_zero", level=plant.zero_level_m)
    for pump in (group.pump for group in plant.groups if group.pump.trim < 1):
        yield say("station.note_trim", pump=pump.name, trim=round(100 * (1 - pump.trim)))
    if plant.brief.kind != WATER:
        yield say("station.note_substation", kva=plant.power.transformer_kva)
    yield say("station.note_catalogue")


def _curve_sheets(station: Station, plant: Plant, name: str, press: Press) -> list[Sheet]:
    say, paper = press.say, press.paper
    sheet = press.sheet("pump-curves", say("station.curves_title", name=name), paper.body)
    columns = paper.columns(PANEL_MM, paper.body.top)
    beside = max(1, len(columns) // 2)
    right = columns[-beside].left - 6
    chart = Zone(
        paper.body.left,
        max(9, paper.body.top - 0.75 * (right - paper.body.left)),
        right,
        paper.body.top,
    )
    draw_chart(sheet.view(), chart, curve_chart(plant, say), say)
    under = [
        Zone(zone.left, zone.bottom, zone.right, chart.bottom - 4) for zone in columns[:-beside]
    ]
    panels = Panels(sheet, [*columns[-beside:], *under], say, PANEL_MM)
    for table in calculation_tables(station, plant, say):
        panels.table(table)
    panels.notes([say("station.note_catalogue"), say("station.note_prices")])
    return panels.sheets
