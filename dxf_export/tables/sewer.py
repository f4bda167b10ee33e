"""Tables of the sewer calculation."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from dxf_export.marks import approximate, plot_mark
from dxf_export.tables.table import Cell, Figure, Table, figures
from hydraulics.design import Design
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.grade import GRAVITY
from hydraulics.gravity.plots import Plot
from hydraulics.site.topology.graph import Route
from styles.wording import Wording

_ROW_MM = 6
_MOST_PLOTS_NAMED = 8


def gravity_table(
    key: str,
    widths: Sequence[float],
    rows: list[list[Cell]],
    say: Wording,
    left: Sequence[int] = (),
) -> Table:
    """Titled by the phrase `key`, with the captions of `KEY_columns`."""
    return Table(say(key), say(f"{key}_columns").split("|"), widths, rows, left, _ROW_MM)


def in_order(sewer: SewerDesign) -> list[int]:
    """The main collector from the top down, then each side collector."""
    return [index for route in sewer.tree.collectors for index in route.pipes]


def flow_table(sewer: SewerDesign, say: Wording) -> Table:
    plots: dict[int, list[Plot]] = {}
    for plot in sewer.plots:
        plots.setdefault(plot.section, []).append(plot)
    rows: list[list[Cell]] = []
    for index in in_order(sewer):
        flow, names = sewer.flows[index], [plot_mark(plot, say) for plot in plots.get(index, ())]
        modulus = sum(p.mean_ls for p in plots[index]) / flow.area_ha if names else 0
        parts_ls = flow.wayside_ls, flow.lateral_ls, flow.transit_ls, flow.concentrated_ls
        rows.append(
            [
                sewer.graph.pipes[index].name,
                ", ".join(names[:_MOST_PLOTS_NAMED]) + ("…" if names[_MOST_PLOTS_NAMED:] else ""),
                *([Figure(flow.area_ha), Figure(modulus, 3)] if names else ["", ""]),
                *(Figure(value) if value else "" for value in parts_ls),
                Figure(flow.mean_ls),
                Figure(flow.peaking, 3),
                Figure(flow.unpeaked_ls) if flow.unpeaked_ls else "",
                Figure(flow.design_ls),
            ]
        )
    return gravity_table("sewer.flows", (22, 38, 17, 21, 20, 20, 22, 26, 19, 14, 23, 22), rows, say)


def hydraulic_table(sewer: SewerDesign, pipes: Iterable[int], say: Wording) -> Table:
    rows: list[list[Cell]] = []
    for index in pipes:
        pipe, grade = sewer.graph.pipes[index], sewer.grades[index]
        grounds_m = [sewer.graph.nodes[node].ground_m for node in (pipe.start, pipe.end)]
        inverts_m = grade.invert_start_m, grade.invert_end_m
        depths_m = [ground - invert for ground, invert in zip(grounds_m, inverts_m, strict=True)]
        size = grade.channel.diameter_mm
        rows.append(
            [
                pipe.name,
                *figures(pipe.length_m, sewer.flows[index].design_ls),
                f"{grade.lines}×{size}" if grade.lines > 1 else Figure(size, 0),
                Figure(grade.slope, 4)
                if grade.kind == GRAVITY
                else say(f"sewer.kind_{grade.kind}"),
                *figures(
                    grade.velocity_ms, grade.filling, grade.filling * grade.channel.diameter_m
                ),
                *figures(inverts_m[0] - inverts_m[1], *grounds_m, *inverts_m, *depths_m),
            ]
        )
    return gravity_table(
        "sewer.hydraulics", (22, 18, 18, 14, 18, 12, 12, 12, 18, *[20] * 6), rows, say
    )


def limit_table(sewer: SewerDesign, say: Wording) -> Table:
    channels = {
        grade.channel.diameter_mm: grade.channel for grade in sewer.grades if grade.kind == GRAVITY
    }
    is_rough = not sewer.basis.limits.verified
    rows: list[list[Cell]] = [
        [
            Figure(size, 0),
            *(
                Figure(v, 2, is_rough)
                for v in (one.max_filling, one.min_velocity_ms, one.max_velocity_ms)
            ),
            Figure(one.min_slope, 4, is_rough),
        ]
        for size, one in sorted(channels.items())
    ]
    return gravity_table("sewer.limits", [36] * 5, rows, say)


def manhole_table(sewer: SewerDesign, routes: Iterable[Route], say: Wording) -> Table:
    along = {
        one.name: one
        for route in routes
        for node, pipe in zip(route.nodes, (*route.pipes, None), strict=True)
        for one in (sewer.node_manholes[node], *(() if pipe is None else sewer.line_manholes[pipe]))
    }
    stations = {sewer.node_manholes[lift.node].name for lift in sewer.lifts}
    rows: list[list[Cell]] = [
        [
            one.name,
            say("manhole.station" if one.name in stations else f"manhole.{one.kind}"),
            *figures(one.ground_m, one.invert_m, one.depth_m),
            *figures(one.chamber_mm, one.pipe_mm, decimals=0),
            Figure(one.drop_m) if one.kind == "drop" else "",
        ]
        for one in along.values()
    ]
    return gravity_table("sewer.manholes", (24, 38, 21, 21, 20, 22, 19, 20), rows, say)


def crossing_table(sewer: SewerDesign, say: Wording) -> Table:
    rows: list[list[Cell]] = []
    for one in sewer.crossings:
        other, casing = one.obstacle, one.casing
        rows.append(
            [
                sewer.graph.pipes[one.pipe].name,
                Figure(other.along_m),
                f"{say(f'crossing.{other.kind}')} {other.name}".strip(),
                Figure(other.underside_m, 2, other.is_assumed),
                Figure(one.invert_m),
                Figure(one.gap_m, 2, other.is_assumed),
                say("crossing.below" if one.is_below else "crossing.above"),
                say(
                    f"crossing.cased_{casing.on}",
                    diameter=casing.diameter_mm,
                    length=casing.length_m,
                )
                if casing
                else "",
            ]
        )
    return gravity_table("sewer.crossings", (26, 22, 60, 24, 24, 22, 26, 50), rows, say, [2])


def lift_table(design: Design, sewer: SewerDesign, say: Wording) -> Table:
    pumps = {
        one.brief.node: approximate(
            f"{plant.pump.name}, {plant.selection.duty_pumps}+{plant.standby[0]}",
            plant.pump.verified,
        )
        for one in design.stations_in(sewer.network.node.LAYER)
        if (plant := one.plant)
    }
    rows: list[list[Cell]] = [
        [
            sewer.graph.nodes[lift.node].name,
            *figures(lift.flow_ls, lift.inlet_invert_m, lift.delivery_m),
            f"{lift.main.lines}×{lift.main.channel.diameter_mm}",
            *figures(lift.main_length_m, lift.main.velocity_ms, lift.main.headloss_m),
            pumps.get(lift.node, "–"),
        ]
        for lift in sewer.lifts
    ]
    return gravity_table("sewer.lifts", (24, 22, 26, 24, 24, 24, 18, 23, 50), rows, say)


def quantity_table(sewer: SewerDesign, say: Wording) -> Table:
    rows: list[list[Cell]] = []
    for one in sewer.quantities:
        kind = "" if one.kind == GRAVITY else f" ({say(f'sewer.kind_{one.kind}')})"
        rows.append(
            [
                f"{say(f'pipes.{one.material}')} Ø{one.diameter_mm}{kind}",
                *figures(one.length_m, one.mean_depth_m),
                *figures(one.excavation_m3, one.bedding_m3, one.backfill_m3, decimals=0),
            ]
        )
    length_m, *volumes_m3 = (
        sum(getattr(one, name) for one in sewer.quantities)
        for name in ("length_m", "excavation_m3", "bedding_m3", "backfill_m3")
    )
    rows.append([say("table.total"), Figure(length_m), "", *figures(*volumes_m3, decimals=0)])
    return gravity_table("sewer.quantities", (70, 23, 23, 23, 23, 23), rows, say, [0])
