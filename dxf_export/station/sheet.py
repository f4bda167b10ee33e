"""The station's sheet: long section over the plan, cross section and tables to the right."""

from __future__ import annotations

from dxf_export.kit.paper import PAPERS, Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import Panels
from dxf_export.marks import approximate, breach_notes
from dxf_export.station.views import MAINS_REACH, Draughtsman
from dxf_export.tables.specification import Item, specification
from dxf_export.tables.table import Table
from hydraulics.design import Design
from hydraulics.station.building import WALL, Building
from hydraulics.station.design import Plant, Station
from styles.wording import Wording

FRAME, SIDE_PANEL = PAPERS["A1"].frame, PAPERS["A1"].side_panel

_SCALES = (50, 75, 100, 200, 400)
# Paper round each view for its dimensions, marks and title.
_LEFT_MM, _RIGHT_MM = 46, 36
_OVER_SECTION_MM, _UNDER_SECTION_MM = 16, 38
_OVER_PLAN_MM, _UNDER_PLAN_MM = 28, 34
_CROSS_SIDES_MM = 62


def station_sheets(design: Design, press: Press) -> list[Sheet]:
    say = press.say
    if design.water is None:
        return []
    nodes = design.water.graph.nodes
    return [
        sheet
        for station in design.stations
        if station.plant
        for sheet in _draw(design, station, station.plant, nodes[station.node].name, say)
    ]


def _sizes_mm(building: Building, scale: int) -> tuple[float, float, float, float]:
    """Widths of the long and the cross section, heights of the sections and of the plan."""
    breadth = (building.span + 2 * MAINS_REACH) / scale
    return (
        (building.grid_xs[-1] + 2 * WALL) / scale + _LEFT_MM + _RIGHT_MM,
        breadth + _CROSS_SIDES_MM,
        (building.top_z - building.floor_z + 400) / scale + _OVER_SECTION_MM + _UNDER_SECTION_MM,
        breadth + _OVER_PLAN_MM + _UNDER_PLAN_MM,
    )


def _fits(building: Building, scale: int) -> bool:
    long, cross, section, plan = _sizes_mm(building, scale)
    is_narrow = long + cross <= FRAME.width and FRAME.left + long <= SIDE_PANEL.left
    return is_narrow and section + plan <= FRAME.height


def _draw(design: Design, station: Station, plant: Plant, name: str, say: Wording) -> list[Sheet]:
    building = plant.building
    scale = next((s for s in _SCALES if _fits(building, s)), _SCALES[-1])
    long, cross, section, plan = _sizes_mm(building, scale)
    gap_y = (FRAME.height - section - plan) / 3
    zones = 2 if FRAME.left + long + 200 <= SIDE_PANEL.left else 1
    gap_x = min(
        (FRAME.width - long - cross) / 3,
        (SIDE_PANEL.left - 200 * (zones - 1) - FRAME.left - long) / 2,
    )
    left = FRAME.left + gap_x + _LEFT_MM + WALL / scale
    zero = FRAME.top - gap_y - _OVER_SECTION_MM - building.top_z / scale
    cross_middle = (FRAME.left + gap_x + long + FRAME.right) / 2

    sheet = Sheet("pump-station", say("station.title", name=name), PAPERS["A1"])
    positions = {item: number for number, (item, _) in enumerate(plant.equipment, 1)}
    draughtsman = Draughtsman(sheet.view(scale=scale), building, plant.bores, scale, positions, say)
    draughtsman.long_section((left, zero))
    draughtsman.cross_section((cross_middle + building.span / 2 / scale - 2, zero))
    draughtsman.plan((left, FRAME.bottom + gap_y + _UNDER_PLAN_MM + MAINS_REACH / scale))

    top = FRAME.top - gap_y - section - 2
    beside = Zone(SIDE_PANEL.left - 195, FRAME.bottom + 4, SIDE_PANEL.left - 10, top)
    panels = Panels(sheet, [Zone(*SIDE_PANEL.bounds[:3], top), beside][:zones], say)
    panels.table(_equipment(plant, say))
    panels.table(_duties(station, plant, say))
    notes = [say("station.note_zero", level=plant.zero_level_m)]
    if plant.selection.trim < 1:
        notes.append(say("station.note_trim", trim=round(100 * (1 - plant.selection.trim))))
    if not plant.selection.verified:
        notes.append(say("station.note_catalogue"))
    panels.notes(notes + breach_notes(design.problems, "water_nodes", say, {name}))
    return [sheet, *panels.overflow]


def _equipment(plant: Plant, say: Wording) -> Table:
    selection, rows = plant.selection, []
    pump = selection.pump

    def figure(value: float) -> str:
        return approximate(say.short_number(value), selection.verified)

    for item, quantity in plant.equipment:
        kind, *sizes = item.split()
        mark, name = say(
            f"equipment.{kind}",
            dn="×".join(sizes),
            pump=pump.name,
            flow=figure(pump.flow_m3h),
            head=figure(pump.head_m),
            power=figure(pump.motor_kw),
            speed=figure(pump.speed_rpm),
            tonnes=say.short_number(plant.building.crane_tonnes),
        ).split("|")
        mass, remark = "–", ""
        if kind == "pump":
            mass, remark = figure(pump.mass_kg), say("station.standby", count=plant.standby_pumps)
        rows.append(Item(mark, name, quantity))
    return specification(say("station.equipment"), rows, say)


def _duties(station: Station, plant: Plant, say: Wording) -> Table:
    selection = plant.selection
    rows = [
        (
            say(f"regime.{name}").capitalize(),
            say.number(duty.flow_m3h, 1),
            say.number(station.water_levels_m[name]),
            say.number(duty.head_m),
            str(selection.running[name]),
            approximate(say.number(selection.heads_m[name], 1), selection.verified),
        )
        for name, duty in station.duties.items()
    ]
    return Table(
        say("station.duties"), say("station.duty_columns").split("|"), (55, *[26] * 5), rows, [0]
    )
