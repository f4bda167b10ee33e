"""The note on how the water pipes' diameters were chosen, as `hydraulics.water.sizing` does it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from dxf_export.tables.regimes import size_table
from dxf_export.tables.table import Cell, Figure, Table, titled_table
from hydraulics.pressure.headloss import catalogue
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import FIRE, PEAK, SHUT
from hydraulics.water.sizing import (
    JUMPER,
    TABLE_ECONOMIC_FACTOR,
    economic_diameter_m,
    reduced_flow_ls,
)
from styles.wording import Wording
from vodotrasa.exporting.note.blocks import Block, Formula, Steps


def diameters(town: Town, water: WaterDesign, step: Steps) -> Iterator[Block]:
    """The economic size is worked for the pipe that carries most."""
    say, settings, reasons = step.say, town.settings.water, water.size_reasons
    sized = [index for index, reason in enumerate(reasons) if reason.economic_mm]
    if not sized:
        yield say("note.sizes_typed")
        return
    method = say(
        f"note.sizing_{settings.sizing}",
        factor=settings.economic_factor,
        least=settings.min_diameter_mm,
    )
    yield f"{method} {say('note.sizing_flows')}"
    busiest = max(sized, key=lambda index: reasons[index].line_flow_ls)
    if settings.sizing == "formula":
        yield _economic_diameter(water, busiest, settings.economic_factor, step)
    else:
        yield _reduced_flow(water, busiest, settings.economic_factor, step)
        yield from step.cited("limiting_flows", _limiting_flows(town, water, busiest, say))
    yield " ".join(_enlargements(town, water, say))
    yield from step.cited("sizes", _sizes_with_their_flows(water, say))


def _economic_diameter(water: WaterDesign, index: int, factor: float, step: Steps) -> Formula:
    pipe, reason = water.graph.pipes[index], water.size_reasons[index]
    total_m3s = float(water.regimes[PEAK].load.draws_ls.sum()) / 1000 / (pipe.feature.lines or 1)
    numbers = factor, total_m3s, reason.line_flow_ls / 1000
    return step(
        "economic_diameter",
        "D = Э^[0.14]·Q^[0.14]·q^[0.28]",
        "{}^[0.14]·{}^[0.14]·{}^[0.28]",
        *numbers,
        value=economic_diameter_m(*numbers),
        unit="m",
        decimals=3,
        name=pipe.name,
        taken=reason.economic_mm,
    )


def _reduced_flow(water: WaterDesign, index: int, factor: float, step: Steps) -> Formula:
    reason = water.size_reasons[index]
    return step(
        "reduced_flow",
        "q_[e] = q·(Э/Э_[t])^[1/3]",
        "{}·({}/{})^[1/3]",
        *(reason.line_flow_ls, factor, TABLE_ECONOMIC_FACTOR),
        value=reduced_flow_ls(reason.line_flow_ls, factor),
        unit="L/s",
        name=water.graph.pipes[index].name,
        taken=reason.economic_mm,
    )


def _limiting_flows(town: Town, water: WaterDesign, index: int, say: Wording) -> Table:
    """Of this pipe's material, up to its economic size."""
    material, least_mm = water.sizes[index].material, town.settings.water.min_diameter_mm
    rows: list[list[Cell]] = [
        [
            Figure(size.diameter_mm, 0),
            Figure(size.limit_flow_ls, 1) if 0 < size.limit_flow_ls < math.inf else "–",
        ]
        for size in catalogue(town.norms, material)
        if least_mm <= size.diameter_mm <= (water.size_reasons[index].economic_mm or 0)
    ]
    return titled_table("limiting_flows", say, widths=(60, 80), rows=rows, material=material)


def _enlargements(town: Town, water: WaterDesign, say: Wording) -> Iterator[str]:
    settings, causes = town.settings.water, {reason.cause for reason in water.size_reasons}
    if JUMPER in causes:
        yield say("note.sized_as_jumpers")
    if FIRE in causes:
        yield say(
            "note.sized_for_fire",
            speed=settings.max_fire_velocity_ms,
            gradient=say.short_number(settings.max_fire_gradient, 4),
        )
    if SHUT in causes:
        yield say("note.sized_for_repairs", share=100 * settings.repair_share)
    if not causes & {JUMPER, FIRE, SHUT}:
        yield say("note.not_enlarged")


def _sizes_with_their_flows(water: WaterDesign, say: Wording) -> Table:
    table = size_table(water, say)
    flows = [Figure(one.line_flow_ls) if one.economic_mm else "–" for one in water.size_reasons]
    return replace(
        table,
        captions=[table.captions[0], say("note.sizing_flow"), *table.captions[1:]],
        widths=[table.widths[0], 30, *table.widths[1:]],
        rows=[[row[0], flow, *row[1:]] for row, flow in zip(table.rows, flows, strict=True)],
        left_aligned=[column + 1 for column in table.left_aligned],
    )
