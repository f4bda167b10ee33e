"""A station's sheets. On the first: the long section over the plan, and on the right the cross
section, the axonometry and the equipment list. On the second: curves and calculations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from dxf_export.kit.chart import draw_chart
from dxf_export.kit.paper import PANEL_MM, PAPERS, Paper, Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import Panels, table_height
from dxf_export.marks import breach_notes
from dxf_export.station.axonometry import draw_axonometry
from dxf_export.station.views import StationViews
from dxf_export.tables.station import calculation_tables, curve_chart, equipment_table
from hydraulics.design import Design
from hydraulics.inputs.features import XY
from hydraulics.station.brief import WATER
from hydraulics.station.design import Station
from hydraulics.station.plant import Plant
from hydraulics.station.solids import X, Y, Z
from styles.wording import Wording

_SCALES = 50, 75, 100  # as the pump stations course text asks in its section 5
_LAST_RESORT_SCALES = 200, 400, 1000
_LEAST_AXONOMETRY_MM = 165, 90
_TIGHT_AXONOMETRY_SHARE = 0.8
_AXONOMETRY_PAST_PANEL_MM = 120
_NOTES_MM = 48
_LEAST_NOTES_WIDTH_MM = 110
_MOST_SIDE_MARGIN_MM, _MOST_TOP_MARGIN_MM = 40, 25
_GAP_MM = 4
_CHART_HEIGHT_PER_WIDTH = 0.62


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
    for paper, scale, is_tight in _formats(press.paper):
        views = StationViews(plant.building, scale, positions, say)
        if arranged := _arrange(views, paper, table_height(table, table.texts(say)), is_tight):
            break
    assert arranged
    name = say(f"station.name_{plant.brief.kind}", name=plant.brief.name)
    sheet = Sheet(press.kind, say("station.title", name=name), paper)
    canvas = sheet.view(scale=scale)
    views.section(canvas, arranged.long, Y)
    views.section(canvas, arranged.cross, X)
    for corner, cut_z in zip(arranged.plans, plant.building.plan_zs, strict=False):
        views.plan(canvas, corner, cut_z)
    draw_axonometry(canvas, arranged.axonometry, plant.building, positions, say)
    panels = Panels(sheet, arranged.lists, say)
    panels.table(table)
    panels.notes(
        [
            *_notes(plant, say),
            *breach_notes(design.problems, [plant.brief.layer], say, {plant.brief.name}),
        ]
    )
    further = []
    for cut_z in plant.building.plan_zs[len(arranged.plans) :]:
        further.append(Sheet(press.kind, say("sheet.continued", title=sheet.title), paper))
        x, y = np.subtract(paper.body.centre, np.divide(views.size_mm(Z), 2))
        views.plan(further[-1].view(scale=scale), (x, y), cut_z)
    return [*panels.sheets, *further]


def _formats(chosen: Paper) -> Iterator[tuple[Paper, int, bool]]:
    """The paper, the scale and whether the sheet is tight, in the order that they are tried."""
    papers = [paper for paper in reversed(PAPERS.values()) if paper.width >= chosen.width]
    for paper in papers:
        for scale in _SCALES:
            yield paper, scale, False
        yield paper, _SCALES[-1], True
    for scale in _LAST_RESORT_SCALES:
        yield papers[-1], scale, True


def _arrange(
    views: StationViews, paper: Paper, list_mm: float, is_tight: bool
) -> _Arrangement | None:
    """A tight sheet has one plan, a smaller axonometry, and its notes wherever there is room."""
    frame, panel = paper.frame, paper.side_panel
    long_width, section_height = views.size_mm(Y)
    cross_width, _ = views.size_mm(X)
    plan_width, plan_height = views.size_mm(Z)
    plans = 1 if is_tight else len(views.building.plan_zs)
    spare_x = frame.width - long_width - cross_width
    spare_y = frame.height - section_height - plan_height
    spare_by_plans = panel.left - frame.left - plans * plan_width
    if min(spare_x, spare_y, spare_by_plans) < 0:
        return None
    left, sections_y, list_top = frame.left, frame.top - section_height, panel.bottom + list_mm
    if not is_tight:
        left += min(spare_x / 4, spare_by_plans / 4, _MOST_SIDE_MARGIN_MM)
        sections_y -= min(spare_y / 8, _MOST_TOP_MARGIN_MM)
        list_top += _NOTES_MM + 2 * _GAP_MM
    plans_right = left + plans * plan_width
    cross_x = frame.right - cross_width - min(spare_x / 4, _MOST_SIDE_MARGIN_MM)

    over_list_x = max(plans_right, panel.left - _AXONOMETRY_PAST_PANEL_MM)
    over_list = Zone(over_list_x, list_top + _GAP_MM / 2, frame.right, sections_y)
    beside_list = Zone(plans_right, frame.bottom + _GAP_MM, panel.left - _GAP_MM, sections_y)
    over_plan = Zone(left, frame.bottom + plan_height, panel.left - _GAP_MM, sections_y)
    between_sections = Zone(left + long_width, sections_y, cross_x, frame.top - 6)
    axonometry = _axonometry_zone((over_list, beside_list), over_plan, is_tight)
    if axonometry is None or list_top > sections_y:
        return None

    lists = [Zone(panel.left, panel.bottom - _GAP_MM, panel.right, list_top)]
    if is_tight:
        free = [
            zone for zone in (over_plan, beside_list, between_sections) if zone is not axonometry
        ]
        lists += [zone.inset(3) for zone in free if _holds_notes(zone)][:1]
    is_used_over_plan = axonometry is over_plan or (is_tight and over_plan.height > _NOTES_MM)
    plan_y = frame.bottom
    if not is_used_over_plan:
        plan_y += (sections_y - frame.bottom - plan_height) / 2
    return _Arrangement(
        long=(left, sections_y),
        cross=(cross_x, sections_y),
        plans=[(left + plan_width * number, plan_y) for number in range(plans)],
        axonometry=axonometry,
        lists=lists,
    )


def _axonometry_zone(usual: Sequence[Zone], last_resort: Zone, is_tight: bool) -> Zone | None:
    """The roomiest of the usual zones, or else the other, if it is large enough."""
    share = _TIGHT_AXONOMETRY_SHARE if is_tight else 1
    width, height = (side * share for side in _LEAST_AXONOMETRY_MM)

    def roominess(zone: Zone) -> float:
        return min(zone.width / width, zone.height / height)

    return next(
        (zone for zone in (max(usual, key=roominess), last_resort) if roominess(zone) >= 1), None
    )


def _holds_notes(zone: Zone) -> bool:
    return zone.width > _LEAST_NOTES_WIDTH_MM and zone.height > _NOTES_MM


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
    sheet = press.new_sheet(say("station.curves_title", name=name), paper.body)
    columns = paper.columns(PANEL_MM, paper.body.top)
    beside = 2 if len(columns) > 4 else 1  # columns of tables, to the right of the chart
    right = columns[-beside].left - 6
    chart = Zone(
        paper.body.left,
        max(9, paper.body.top - _CHART_HEIGHT_PER_WIDTH * (right - paper.body.left)),
        right,
        paper.body.top,
    )
    draw_chart(sheet.view(), chart, curve_chart(plant, say), say)
    under = [
        Zone(zone.left, zone.bottom, zone.right, chart.bottom - _GAP_MM)
        for zone in columns[:-beside]
    ]
    panels = Panels(sheet, [*columns[-beside:], *under], say, PANEL_MM)
    for table in calculation_tables(station, plant, say):
        panels.table(table)
    panels.notes([say("station.note_catalogue"), say("station.note_prices")])
    return panels.sheets
