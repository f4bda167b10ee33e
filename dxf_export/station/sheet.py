"""A station's sheets. On the first: the long section over the plan, and on the right the cross
section, the axonometry and the equipment list. On the second: curves and calculations."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dxf_export.kit.chart import draw_chart
from dxf_export.kit.paper import PANEL_MM, PAPERS, Paper, Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import Panels, table_height
from dxf_export.marks import breach_notes
from dxf_export.station.axonometry import draw_axonometry
from dxf_export.station.views import Draughtsman
from dxf_export.tables.station import calculation_tables, curve_chart, equipment_table
from hydraulics.design import Design
from hydraulics.inputs.features import XY
from hydraulics.station.brief import WATER
from hydraulics.station.design import Station
from hydraulics.station.plant import Plant
from hydraulics.station.solids import X, Y, Z
from styles.wording import Wording

_TRIES = (50, False), (75, False), (100, False), (100, True)
_LAST_RESORTS = 200, 400, 1000
_LEAST_AXONOMETRY_MM = 165, 90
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
    tries = [(paper, scale, is_tight) for paper in papers for scale, is_tight in _TRIES]
    for paper, scale, is_tight in (*tries, *((papers[-1], s, True) for s in _LAST_RESORTS)):
        draughtsman = Draughtsman(plant.building, scale, positions, say)
        if arranged := _arrange(
            draughtsman, paper, table_height(table, table.texts(say)), is_tight
        ):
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
    further = []
    for cut_z in plant.building.plan_zs[len(arranged.plans) :]:
        further.append(Sheet(kind, say("sheet.continued", title=sheet.title), paper))
        x, y = np.subtract(paper.body.centre, np.divide(draughtsman.size_mm(Z), 2))
        draughtsman.plan(further[-1].view(scale=scale), (x, y), cut_z)
    return [*panels.sheets, *further]


def _arrange(
    draughtsman: Draughtsman, paper: Paper, list_mm: float, is_tight: bool
) -> _Arrangement | None:
    """A tight sheet has one plan, a smaller axonometry, and its notes wherever there is room."""
    frame, panel = paper.frame, paper.side_panel
    (long, section), (cross, _), (plan, depth) = (draughtsman.size_mm(axis) for axis in (Y, X, Z))
    plans = 1 if is_tight else len(draughtsman.building.plan_zs)
    spare_x, spare_y = frame.width - long - cross, frame.height - section - depth
    if min(spare_x, spare_y, panel.left - frame.left - plans * plan) < 0:
        return None
    under = frame.top - section - min(spare_y / 8, 25) * (not is_tight)
    left = frame.left + min(spare_x / 4, (panel.left - frame.left - plans * plan) / 4, 40) * (
        not is_tight
    )
    right, list_top = left + plans * plan, panel.bottom + list_mm + (_NOTES_MM + 8) * (not is_tight)
    cross_x = frame.right - cross - min(spare_x / 4, 40)
    over_list = Zone(max(right, panel.left - 120), list_top + 2, frame.right, under)
    beside_list = Zone(right, frame.bottom + 4, panel.left - 4, under)
    over_plan = Zone(left, frame.bottom + depth, panel.left - 4, under)
    width, height = (side * (0.8 if is_tight else 1) for side in _LEAST_AXONOMETRY_MM)
    roomy = [
        zone
        for zone in (over_list, beside_list, over_plan)
        if zone.width >= width and zone.height >= height
    ]
    if not roomy or list_top > under:
        return None
    best = max(
        roomy[:2],
        key=lambda zone: min(zone.width / width, zone.height / height) * (zone is not over_plan),
    )
    spare = (over_plan, beside_list, Zone(left + long, under, cross_x, frame.top - 6))
    lists = [Zone(panel.left, panel.bottom - 4, panel.right, list_top)]
    lists += [
        zone.inset(3)
        for zone in spare
        if zone is not best and zone.width > 110 and zone.height > _NOTES_MM
    ][:1]
    is_low = best is over_plan or (is_tight and over_plan.height > _NOTES_MM)
    plan_y = frame.bottom + (not is_low) * (under - frame.bottom - depth) / 2
    lists = lists if is_tight else lists[:1]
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


def curve_sheets(station: Station, press: Press) -> list[Sheet]:
    plant, say, paper = station.plant, press.say, press.paper
    if plant is None:
        return []
    name = say(f"station.name_{plant.brief.kind}", name=plant.brief.name)
    sheet = press.sheet("pump-curves", say("station.curves_title", name=name), paper.body)
    columns = paper.columns(PANEL_MM, paper.body.top)
    beside = 1 + (len(columns) > 4)
    right = columns[-beside].left - 6
    chart = Zone(
        paper.body.left,
        max(9, paper.body.top - 0.62 * (right - paper.body.left)),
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
