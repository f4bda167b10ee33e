"""The note on the storm sewers."""

from __future__ import annotations

from collections.abc import Iterator

from dxf_export.options import SheetSettings
from dxf_export.tables import storm as tables
from hydraulics.design import Design
from hydraulics.gravity.design import SewerDesign
from hydraulics.storm.design import Storm
from hydraulics.storm.inlets import GRATINGS
from hydraulics.storm.rain import PIPE_FACTOR, runoff_factor, time_to_inlet_min
from vodotrasa.exporting.note.blocks import Block, Steps
from vodotrasa.exporting.note.decisions import sewer_scheme
from vodotrasa.exporting.note.sewers import hydraulics_and_structures


def storm_sewers(
    design: Design, sewer: SewerDesign, storm: Storm, sheets: SheetSettings, step: Steps
) -> Iterator[Block]:
    say, rules, rain = step.say, design.town.settings.storm, storm.rain
    yield from sewer_scheme(sewer, step)
    yield step.heading("runoff", 2)
    yield " ".join(
        [
            say("note.storm_method", years=say.short_number(rain.period_years)),
            say(f"note.drainage_{rules.drainage}"),
            say("note.rain_from", source=rules.rain_source or say("note.rain_typed")),
        ]
    )
    if rules.rains_per_year and rules.gamma:
        numbers = rain.q20, rain.n, rain.period_years, rules.rains_per_year, rules.gamma
        symbols = "A = q_[20]·20^[n]·(1 + lg(P)/lg(m_[r]))^[γ]"
        yield step("rain", symbols, "{}·20^[{}]·(1 + lg({})/lg({}))^[{}]", *numbers, value=rain.a)
    else:
        yield step("yearly_rain", "A = q_[20]·20^[n]", "{}·20^[{}]", rain.q20, rain.n, value=rain.a)
    yield from step.cited("surfaces", tables.surface_table(design.town, storm, say))
    yield from _worked_runoff(design, sewer, storm, step)
    yield say("note.storm_rules")
    yield from step.cited("sewer_flows", tables.runoff_table(sewer, storm, say))
    yield from hydraulics_and_structures(design, sewer, sheets, step)
    yield say("note.inlets", count=GRATINGS * len(storm.inlets))
    yield from step.cited("inlets", tables.inlet_table(sewer, storm, say))


def _worked_runoff(
    design: Design, sewer: SewerDesign, storm: Storm, step: Steps
) -> Iterator[Block]:
    """For the last section of the main collector."""
    rules, rain, last = design.town.settings.storm, storm.rain, sewer.tree.collectors[0].pipes[-1]
    flow, name = storm.flows[last], sewer.graph.pipes[last].name
    in_pipes_s = (flow.duration_min - time_to_inlet_min(rules)) / PIPE_FACTOR
    yield step(
        "rain_duration",
        "t_[r] = t_[con] + 0.021·l_[can]/v_[can] + 0.017·Σ(l_[p]/v_[p])",
        "{} + 0.021·{}/{} + 0.017·{}",
        *(rules.surface_min, rules.gutter_m, rules.gutter_ms, in_pipes_s),
        value=flow.duration_min,
        unit="min",
        name=name,
    )
    factor = runoff_factor(flow.whole_ha, flow.duration_min, design.town.norms)
    yield step(
        "runoff",
        "q_[r] = K·z_[mid]·A^[1.2]·F/t_[r]^[1.2·n − 0.1]",
        "{}·{}·{}^[1.2]·{}/{}^[1.2·{} − 0.1]",
        *(factor, flow.z_mid, rain.a, flow.whole_ha, flow.duration_min, rain.n),
        value=flow.runoff_ls,
        unit="L/s",
        decimals=1,
    )
    yield step(
        "sizing_runoff",
        "q_[cal] = β·q_[r]",
        "{}·{}",
        *(flow.beta, flow.runoff_ls),
        value=flow.beta * flow.runoff_ls,
        unit="L/s",
        decimals=1,
    )
