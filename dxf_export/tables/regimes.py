"""Tables of the water network's pipes and nodes."""

from __future__ import annotations

import math
from collections.abc import Sequence

from dxf_export.tables.table import Cell, Figure, Table, figures
from hydraulics.arrays import Floats
from hydraulics.design import Design
from hydraulics.water.design import WaterDesign
from styles.wording import Wording


def _table(
    key: str, widths: Sequence[float], rows: list[list[Cell]], say: Wording, **values: object
) -> Table:
    return Table(
        say(f"table.{key}", **values), say(f"table.{key}_columns").split("|"), widths, rows
    )


def wayside_table(design: Design, water: WaterDesign, waysides_ls: Floats, say: Wording) -> Table:
    names = [housing.district.label for housing in design.town.housing]
    rows: list[list[Cell]] = []
    for pipe, lengths_m, flow_ls in zip(
        water.graph.pipes, water.draws.reduced_lengths_m.T, waysides_ls, strict=True
    ):
        shares = "; ".join(
            f"{name}: {say.number(m, 1)}" for name, m in zip(names, lengths_m, strict=True) if m
        )
        rows.append(
            [pipe.name, *figures(pipe.length_m, lengths_m.sum()), shares, Figure(float(flow_ls))]
        )
    totals = sum(pipe.length_m for pipe in water.graph.pipes), water.draws.reduced_lengths_m.sum()
    rows.append([say("table.total"), *figures(*totals), "", Figure(float(waysides_ls.sum()))])
    return _table("wayside", (28, 28, 28, 70, 28), rows, say)


def pipe_table(water: WaterDesign, name: str, say: Wording) -> Table:
    regime, nodes, rows = water.regimes[name], water.graph.nodes, list[list[Cell]]()
    for index, (pipe, size) in enumerate(zip(water.graph.pipes, water.sizes, strict=True)):
        flow_ls = float(regime.flows_ls[index]) / (pipe.feature.lines or 1)
        loss_m = float(regime.headlosses_m[index])
        ends = (pipe.start, pipe.end)[:: 1 if flow_ls >= 0 else -1]
        rows.append(
            [
                pipe.name,
                "–"
                if index == regime.shut_pipe and not flow_ls
                else " → ".join(nodes[node].name for node in ends),
                Figure(pipe.length_m),
                *figures(pipe.feature.lines or 1, size.diameter_mm, decimals=0),
                Figure(size.bore_mm, 1, not size.verified),
                *figures(
                    abs(flow_ls), regime.velocities_ms[index], 1000 * loss_m / pipe.length_m, loss_m
                ),
            ]
        )
    return _table("pipes", (22, 24, 20, 14, 14, 20, 19, 16, 17, 16), rows, say, regime=name)


def node_table(water: WaterDesign, name: str, say: Wording) -> Table:
    regime, rows = water.regimes[name], list[list[Cell]]()
    for index, node in enumerate(water.graph.nodes):
        flows = (
            regime.load.draws_ls[index],
            regime.load.fires_ls.get(index, 0),
            regime.load.supplies_ls[index],
        )
        required_m = float(regime.required_heads_m[index])
        rows.append(
            [
                node.name,
                *(Figure(float(flow)) if flow else "" for flow in flows),
                *figures(node.ground_m, regime.heads_m[index], regime.free_heads_m[index]),
                Figure(required_m) if required_m else "",
            ]
        )
    return _table("nodes", (20, 22, 24, 22, 22, 28, 22, 22), rows, say, regime=name)


def outage_table(water: WaterDesign, say: Wording) -> Table:
    outages, rows = water.outages, list[list[Cell]]()
    for index, shortfall_m in outages.shortfalls_m.items() if outages else ():
        twin = outages.twins.get(index) if outages else None
        spare: Cell = Figure(-shortfall_m) if math.isfinite(shortfall_m) else "–"
        rows.append(
            [water.graph.pipes[index].name, spare, Figure(twin.sections - 1, 0) if twin else ""]
        )
    return _table("outages", (50, 65, 65), rows, say)
