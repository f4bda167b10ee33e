"""The note on the day and the mains of a station that is designed alone.

Sections and formulas are cited from the pump stations course text.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from dxf_export.tables.lone_mains import mains_table
from hydraulics.station.brief import WATER, Brief
from hydraulics.station.flow import GRAVITY_MS2
from hydraulics.station.lone_mains import LoneMains
from vodotrasa.exporting.note.blocks import Block, Formula, Steps
from vodotrasa.exporting.note.demand import hourly_table_and_chart
from vodotrasa.exporting.note.network import shevelev_gradient

_NO_LOSS_M = 1e-5  # as where the mains have no length
_VELOCITY_HEAD = f"{{}}^[2]/(2·{GRAVITY_MS2})"


def day(brief: Brief, step: Steps) -> Iterator[Block]:
    """Sections 4.1 and 4.2."""
    if brief.balance is None:
        return
    say = step.say
    table, chart = hourly_table_and_chart(brief.balance, say)
    if brief.kind != WATER:
        title = say("chart.inflow")
        table = replace(table, title=title)
        chart = replace(chart, title=title, series=[replace(chart.series[0], name=title)])
    yield from step.cited("station_day", table)
    yield from step.cited("day_chart", chart)


def mains(brief: Brief, step: Steps) -> Iterator[Block]:
    """Sections 4.3 and 4.4."""
    pipes, flow_m3h = brief.lone_mains, brief.duties[brief.main].flow_m3h
    if pipes is None or brief.duties[brief.main].outside_m < _NO_LOSS_M:
        return
    each_m3s, lines = pipes.each_m3s(flow_m3h), pipes.finish.lines
    yield step(
        "each_main",
        "q = Q/(3600·n)",
        "{}/(3600·{})",
        flow_m3h,
        lines,
        value=each_m3s,
        unit="m³/s",
        decimals=4,
    )
    yield step(
        "main_speed",
        "v = 4·q/(π·d^[2])",
        "4·{}/(π·{}^[2])",
        each_m3s,
        pipes.size.bore_mm / 1000,
        value=pipes.velocity_ms(flow_m3h),
        unit="m/s",
        dn=pipes.size.diameter_mm,
    )
    yield from _loss(pipes, flow_m3h, step)
    yield step(
        "main_resistance",
        "S = h_[o]/q^[2]",
        "{}/{}^[2]",
        pipes.loss_m(flow_m3h),
        each_m3s,
        value=pipes.resistance_s2m5(flow_m3h),
        unit="s²/m⁵",
        decimals=1,
    )
    yield from step.cited("mains", mains_table(brief, step.say))


def _loss(pipes: LoneMains, flow_m3h: float, step: Steps) -> Iterator[Formula]:
    """By a typed S, a typed λ (the practical works, formula 4.7) or (4.14)."""
    finish, speed_ms = pipes.finish, pipes.velocity_ms(flow_m3h)
    bore_m, local_factor = pipes.size.bore_mm / 1000, 1 + pipes.local_share
    if finish.resistance_s2m5 is not None:
        symbols, template = "S·q^[2]", "{}·{}^[2]"
        numbers = [finish.resistance_s2m5, pipes.each_m3s(flow_m3h)]
    elif finish.friction_factor:
        symbols, template = "k_[l]·λ·(l/d)·v^[2]/(2·g)", "{}·{}·({}/{})·" + _VELOCITY_HEAD
        numbers = [local_factor, finish.friction_factor, pipes.length_m, bore_m, speed_ms]
    else:
        law = pipes.norms["headloss_laws"].where(material=pipes.size.material)[0]
        yield shevelev_gradient(law, speed_ms, bore_m, pipes.gradient(flow_m3h), step)
        symbols, template = "k_[l]·i·l", "{}·{}·{}"
        numbers = [local_factor, pipes.gradient(flow_m3h), pipes.length_m]
    if finish.minor_loss:
        symbols, template = f"{symbols} + Σξ·v^[2]/(2·g)", f"{template} + {{}}·{_VELOCITY_HEAD}"
        numbers += [finish.minor_loss, speed_ms]
    loss_m = pipes.loss_m(flow_m3h)
    yield step("main_loss", f"h_[o] = {symbols}", template, *numbers, value=loss_m, unit="m")
