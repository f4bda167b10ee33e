"""The mains of a station that is designed alone."""

from __future__ import annotations

from dxf_export.tables.table import Cell, Figure, Table, figures, titled_table
from hydraulics.station.brief import WATER, Brief
from hydraulics.water.regimes import FIRE
from styles.wording import Wording


def mains_table(brief: Brief, say: Wording) -> Table:
    """The head outside the station at each step: the pump stations course text, section 4.4."""
    mains, duty = brief.lone_mains, brief.duties[brief.main]
    assert mains
    steps_m3h = [duty.flow_m3h]
    if brief.kind == WATER and brief.balance:
        steps_m3h = sorted({round(float(flow), 3) for flow in brief.hourly_m3h if flow > 0})
    cases = [
        (say("station.step", number=number), flow_m3h, duty.static_m)
        for number, flow_m3h in enumerate(steps_m3h, 1)
    ]
    if len(cases) == 1:
        cases = [(say("table.design_flow"), duty.flow_m3h, duty.static_m)]
    if fire := brief.duties.get(FIRE):
        cases.append((say(f"regime.{FIRE}").capitalize(), fire.flow_m3h, fire.static_m))
    rows: list[list[Cell]] = [
        [
            name,
            Figure(flow_m3h, 1),
            *figures(1000 * mains.each_m3s(flow_m3h), mains.velocity_ms(flow_m3h)),
            *figures(mains.loss_m(flow_m3h), static_m, static_m + mains.loss_m(flow_m3h)),
        ]
        for name, flow_m3h, static_m in cases
    ]
    return titled_table(
        "lone_mains",
        say,
        widths=(47, 23, 23, 23, 23, 23, 23),
        rows=rows,
        left_aligned=[0],
        lines=mains.finish.lines,
        dn=mains.size.diameter_mm,
    )
