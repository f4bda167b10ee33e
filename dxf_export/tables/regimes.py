"""Tables of the water network's pipes and nodes."""

from __future__ import annotations

import math

from dxf_export.tables.table import Cell, Figure, Table, figure_or_blank, figures, titled_table
from hydraulics.arrays import Floats
from hydraulics.design import Design
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import Regime
from styles.wording import Wording


def wayside_table(design: Design, water: WaterDesign, waysides_ls: Floats, say: Wording) -> Table:
    districts = [say.label(housing.district.label) for housing in design.town.housing]
    pipes, reduced_m = water.graph.pipes, water.draws.reduced_lengths_m
    rows: list[list[Cell]] = []
    for pipe, lengths_m, flow_ls in zip(pipes, reduced_m.T, waysides_ls, strict=True):
        by_district = "; ".join(
            f"{district}: {say.number(length_m, 1)}"
            for district, length_m in zip(districts, lengths_m, strict=True)
            if length_m
        )
        lengths = figures(pipe.length_m, lengths_m.sum())
        rows.append([pipe.name, *lengths, by_district, Figure(float(flow_ls))])
    totals = figures(sum(pipe.length_m for pipe in pipes), reduced_m.sum())
    rows.append([say("table.total"), *totals, "", Figure(float(waysides_ls.sum()))])
    return titled_table("wayside", say, widths=(28, 28, 28, 70, 28), rows=rows)


def pipe_table(water: WaterDesign, name: str, say: Wording) -> Table:
    rows = [_pipe_row(water, water.regimes[name], index) for index in range(len(water.sizes))]
    widths = 22, 24, 20, 14, 14, 20, 19, 16, 17, 16
    return titled_table("pipes", say, widths=widths, rows=rows, regime=name)


def _pipe_row(water: WaterDesign, regime: Regime, index: int) -> list[Cell]:
    pipe, size = water.graph.pipes[index], water.sizes[index]
    lines = pipe.feature.lines or 1
    line_ls = float(regime.flows_ls[index]) / lines
    loss_m = float(regime.headlosses_m[index])
    loss_m_km = 1000 * loss_m / pipe.length_m
    start, end = water.graph.nodes[pipe.start].name, water.graph.nodes[pipe.end].name
    direction = f"{start} → {end}" if line_ls >= 0 else f"{end} → {start}"
    if index == regime.shut_pipe and not line_ls:
        direction = "–"
    return [
        pipe.name,
        direction,
        Figure(pipe.length_m),
        *figures(lines, size.diameter_mm, decimals=0),
        Figure(size.bore_mm, decimals=1, is_approximate=not size.verified),
        *figures(abs(line_ls), regime.velocities_ms[index], loss_m_km, loss_m),
    ]


def size_table(water: WaterDesign, say: Wording) -> Table:
    rows: list[list[Cell]] = [
        [
            pipe.name,
            Figure(reason.economic_mm, decimals=0) if reason.economic_mm else "–",
            Figure(size.diameter_mm, decimals=0),
            say(f"sized_by.{reason.cause}"),
        ]
        for pipe, size, reason in zip(
            water.graph.pipes, water.sizes, water.size_reasons, strict=True
        )
    ]
    return titled_table("sizes", say, widths=(30, 35, 30, 85), rows=rows, left_aligned=[3])


def node_table(water: WaterDesign, name: str, say: Wording) -> Table:
    regime = water.regimes[name]
    rows: list[list[Cell]] = [
        [
            node.name,
            figure_or_blank(regime.load.draws_ls[index]),
            figure_or_blank(regime.load.fires_ls.get(index, 0)),
            figure_or_blank(regime.load.supplies_ls[index]),
            *figures(node.ground_m, regime.heads_m[index], regime.free_heads_m[index]),
            figure_or_blank(regime.required_heads_m[index]),
        ]
        for index, node in enumerate(water.graph.nodes)
    ]
    widths = 20, 22, 24, 22, 22, 28, 22, 22
    return titled_table("nodes", say, widths=widths, rows=rows, regime=name)


def outage_table(water: WaterDesign, say: Wording) -> Table:
    rows: list[list[Cell]] = []
    if outages := water.outages:
        for index, shortfall_m in outages.shortfalls_m.items():
            twin = outages.twins.get(index)
            spare_head: Cell = Figure(-shortfall_m) if math.isfinite(shortfall_m) else "–"
            connections: Cell = Figure(twin.cross_connections, decimals=0) if twin else ""
            rows.append([water.graph.pipes[index].name, spare_head, connections])
    return titled_table("outages", say, widths=(50, 65, 65), rows=rows)
