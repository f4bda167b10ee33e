"""Tables that only the storm sewers have."""

from __future__ import annotations

from dxf_export.marks import plot_mark
from dxf_export.tables.sewer import gravity_table, in_order
from dxf_export.tables.table import Cell, Figure, Table, figures
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.grade import GRAVITY
from hydraulics.site.town import Town
from hydraulics.storm.catchments import surface_factors
from hydraulics.storm.design import Storm
from hydraulics.storm.flows import WHOLE
from styles.wording import Wording

_MOST_PLOTS_NAMED = 6


def surface_table(town: Town, storm: Storm, say: Wording) -> Table:
    factors, whole_ha = surface_factors(town, storm.rain), storm.area_ha
    rows: list[list[Cell]] = [
        [
            say(f"surface.{surface}"),
            Figure(area_ha),
            *figures(area_ha / whole_ha, factors[surface], decimals=3),
            Figure(area_ha / whole_ha * factors[surface], 4),
        ]
        for surface, area_ha in storm.surfaces_ha.items()
        if area_ha
    ]
    if rows:
        rows.append([say("table.total"), Figure(whole_ha), Figure(1, 3), "", Figure(storm.z, 4)])
    return gravity_table("storm.surfaces", (85, 25, 25, 25, 25), rows, say, [0])


def runoff_table(sewer: SewerDesign, storm: Storm, say: Wording) -> Table:
    blocks: dict[int, list[str]] = {}
    for plot in sewer.plots:
        blocks.setdefault(plot.section, []).append(plot_mark(plot, say))
    rows: list[list[Cell]] = []
    for index in in_order(sewer):
        pipe, flow, grade = sewer.graph.pipes[index], storm.flows[index], sewer.grades[index]
        names = blocks.get(index, [])
        remarks = [] if flow.decided_by == WHOLE else [flow.decided_by]
        remarks += ["inflow"] if flow.inflow_ls else []
        remarks = remarks if flow.typed_ls is None else ["typed"]
        rows.append(
            [
                pipe.name,
                ", ".join(names[:_MOST_PLOTS_NAMED]) + ("…" if names[_MOST_PLOTS_NAMED:] else ""),
                Figure(flow.area_ha) if names else "",
                Figure(flow.whole_ha),
                Figure(flow.z_mid, 4),
                *figures(pipe.length_m, grade.velocity_ms, flow.pipe_min, flow.duration_min),
                Figure(flow.runoff_ls, 1),
                Figure(flow.beta, 3),
                Figure(flow.design_ls, 1),
                Figure(grade.channel.capacity_ls(grade.slope), 1) if grade.kind == GRAVITY else "",
                ", ".join(say(f"storm.by_{remark}") for remark in remarks),
            ]
        )
    widths = 20, 30, 17, 18, 16, 18, 13, 16, 18, 19, 14, 20, 23, 24
    return gravity_table("storm.runoff", widths, rows, say)


def inlet_table(sewer: SewerDesign, storm: Storm, say: Wording) -> Table:
    """By section. A hollow's inlets must never clog, so they are named."""
    rows: list[list[Cell]] = []
    for index in in_order(sewer):
        if pairs := [pair for pair in storm.inlets if pair.section == index]:
            ends = dict.fromkeys(say("mark.inlet", number=pairs[n].number) for n in (0, -1))
            hollows = (say("mark.inlet", number=pair.number) for pair in pairs if pair.is_in_hollow)
            rows.append(
                [
                    sewer.graph.pipes[index].name,
                    "–".join(ends),
                    "; ".join(say.number(pair.along_m, 0) for pair in pairs),
                    ", ".join(hollows),
                    Figure(sum(pair.both_pipes_m for pair in pairs), 1),
                ]
            )
    return gravity_table("storm.inlets", (22, 32, 77, 28, 26), rows, say, [2])
