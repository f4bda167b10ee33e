"""The note on the water network's flows. Sources are cited as in `hydraulics.demand`."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from dxf_export.tables.regimes import (
    node_table,
    pipe_table,
    wayside_table,
)
from dxf_export.tables.table import Cell, Figure, figures, titled_table
from dxf_export.tables.water import balancing_tables, regime_table
from hydraulics.arrays import Floats
from hydraulics.design import Design
from hydraulics.inputs.features import WaterPipe
from hydraulics.inputs.norms import Row
from hydraulics.site.town import Housing, Town
from hydraulics.water.balancing import Balancing
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import HEAD_SLACK_M, LEAST, PEAK, TOWER_ALONE
from styles.wording import Wording
from vodotrasa.exporting.note.blocks import MOST_WORKED, Block, Formula, Steps, sum_template
from vodotrasa.exporting.note.diameters import diameters

_ROUNDS_ACROSS = 3  # of a ring table, side by side on a page


def flows(design: Design, water: WaterDesign, step: Steps) -> Iterator[Block]:
    say = step.say
    yield step.heading("hydraulics")
    yield step.heading("draws", 2)
    yield from step.cited("regimes", regime_table(design, water, say))
    districts = list(zip(design.town.housing, water.draws.reduced_lengths_m, strict=True))
    for housing, reduced_m in districts[:MOST_WORKED]:
        if reduced_m.any():
            yield _specific_flow(water, housing, float(reduced_m.sum()), step)
    waysides_ls = _wayside_flows_ls(design.town, water)
    if waysides_ls.any():
        yield _wayside_flow(design.town, water, waysides_ls, step)
        yield from step.cited("wayside", wayside_table(design, water, waysides_ls, say))
        yield _nodal_flow(water, waysides_ls, step)
    else:
        yield say("note.point_draws")


def _specific_flow(water: WaterDesign, housing: Housing, reduced_m: float, step: Steps) -> Formula:
    """The project guide, formula 3.2."""
    flow_ls = water.district_peak_ls(housing)
    return step(
        "specific_flow",
        "q_[s] = q/ΣL",
        "{}/{}",
        flow_ls,
        reduced_m,
        value=flow_ls / reduced_m,
        unit="L/(s·m)",
        decimals=5,
        name=housing.district.label,
    )


def _wayside_flows_ls(town: Town, water: WaterDesign) -> Floats:
    """By pipe, q = q_s·L for each district beside it: the project guide, formula 3.3."""
    waysides_ls = np.zeros(len(water.graph.pipes))
    for housing, reduced_m in zip(town.housing, water.draws.reduced_lengths_m, strict=True):
        if reduced_m.any():
            waysides_ls += reduced_m * water.district_peak_ls(housing) / reduced_m.sum()
    return waysides_ls


def _wayside_flow(town: Town, water: WaterDesign, waysides_ls: Floats, step: Steps) -> Formula:
    """For the pipe that draws most."""
    pipe = int(waysides_ls.argmax())
    terms = [
        (water.district_peak_ls(housing) / reduced_m.sum(), reduced_m[pipe])
        for housing, reduced_m in zip(town.housing, water.draws.reduced_lengths_m, strict=True)
        if reduced_m[pipe]
    ]
    return step(
        "wayside_flow",
        "q_[w] = Σ(q_[s]·L)",
        " + ".join(["{}·{}"] * len(terms)),
        *(number for term in terms for number in term),
        value=waysides_ls[pipe],
        unit="L/s",
        name=water.graph.pipes[pipe].name,
    )


def _nodal_flow(water: WaterDesign, waysides_ls: Floats, step: Steps) -> Formula:
    """The project guide, formula 3.4, for the node whose pipes draw most."""
    graph = water.graph
    node = max(range(len(graph.nodes)), key=lambda n: waysides_ls[list(graph.pipes_at[n])].sum())
    adjoining_ls = waysides_ls[list(graph.pipes_at[node])]
    draw_ls = float(water.regimes[PEAK].load.draws_ls[node])
    concentrated_ls = round(draw_ls - adjoining_ls.sum() / 2, 6)
    return step(
        "nodal_flow",
        "q_[n] = 0.5·Σq_[w] + q_[c]",
        "0.5·(" + sum_template(len(adjoining_ls)) + ") + {}",
        *adjoining_ls,
        concentrated_ls,
        value=draw_ls,
        unit="L/s",
        name=graph.nodes[node].name,
    )


def hydraulics(design: Design, water: WaterDesign, letter: str, step: Steps) -> Iterator[Block]:
    """`letter` is that of the appendix with the rounds of balancing, if there is one."""
    say = step.say
    yield step.heading("diameters", 2)
    yield from diameters(design.town, water, step)
    yield from _worked_loss(design.town, water, step)
    yield from _ring_balancing(design, letter, step)
    for regime in water.regimes:
        yield step.heading("regime", 2, regime=regime)
        yield _regime_case(design.town, water, regime, say)
        yield from step.cited("pipes", pipe_table(water, regime, say))
        yield " ".join(_regime_outcome(water, regime, say))
        yield from step.cited("nodes", node_table(water, regime, say))


def _regime_case(town: Town, water: WaterDesign, name: str, say: Wording) -> str:
    load, shut = water.regimes[name].load, water.regimes[name].shut_pipe
    return say(
        f"note.case_{name}",
        start=load.hour,
        end=load.hour + 1,
        draw=float(load.draws_ls.sum()),
        share=100 * town.settings.water.repair_share,
        pipe="" if shut is None else water.graph.pipes[shut].name,
    )


def _regime_outcome(water: WaterDesign, name: str, say: Wording) -> Iterator[str]:
    regime, graph = water.regimes[name], water.graph
    fastest = int(regime.velocities_ms.argmax())
    yield say("note.fastest", speed=regime.velocities_ms[fastest], pipe=graph.pipes[fastest].name)
    if not regime.required_heads_m.any():
        return
    spare_m = regime.free_heads_m - regime.required_heads_m
    node = int(np.where(regime.required_heads_m > 0, spare_m, np.inf).argmin())
    is_short = spare_m[node] < -HEAD_SLACK_M
    yield say(
        "note.head_short" if is_short else "note.head_enough",
        node=graph.nodes[node].name,
        head=regime.free_heads_m[node],
        required=regime.required_heads_m[node],
    )
    if name == LEAST:
        highest = int(np.where(regime.required_heads_m > 0, regime.free_heads_m, -np.inf).argmax())
        yield say(
            "note.head_greatest", node=graph.nodes[highest].name, head=regime.free_heads_m[highest]
        )
    if is_short and name == TOWER_ALONE and water.schedule.supply_m3h.all():
        yield say("note.standby_power")


def _worked_loss(town: Town, water: WaterDesign, step: Steps) -> Iterator[Block]:
    """For the busiest pipe that follows Shevelev's law alone."""
    peak, pipes = water.regimes[PEAK], water.graph.pipes
    by_shevelev = [index for index, pipe in enumerate(pipes) if _follows_shevelev(pipe.feature)]
    if len(by_shevelev) < len(pipes):
        yield step.say("heads.note_typed_law")
    index = max(by_shevelev, key=lambda index: abs(peak.flows_ls[index]), default=None)
    if index is None or not peak.velocities_ms[index]:
        return
    pipe, size = pipes[index], water.sizes[index]
    bore_m = size.bore_mm / 1000
    line_m3s = abs(float(peak.flows_ls[index])) / 1000 / (pipe.feature.lines or 1)
    velocity_ms = float(peak.velocities_ms[index])
    loss_m = float(peak.headlosses_m[index])
    local_factor = 1 + town.settings.water.local_loss_share
    gradient = loss_m / pipe.length_m / local_factor
    law = town.norms["headloss_laws"].where(material=size.material)[0]
    yield step(
        "velocity",
        "v = 4·q/(π·d^[2])",
        "4·{}/(π·{}^[2])",
        line_m3s,
        bore_m,
        value=velocity_ms,
        unit="m/s",
        decimals=3,
        name=pipe.name,
    )
    yield shevelev_gradient(law, velocity_ms, bore_m, gradient, step)
    yield step(
        "loss",
        "h = k_[l]·i·L",
        "{}·{}·{}",
        local_factor,
        gradient,
        pipe.length_m,
        value=loss_m,
        unit="m",
    )


def _follows_shevelev(pipe: WaterPipe) -> bool:
    return not (pipe.has_typed_law or pipe.minor_loss)


def shevelev_gradient(
    law: Row, velocity_ms: float, bore_m: float, gradient: float, step: Steps
) -> Formula:
    """By the material's row of `headloss_laws`. Some materials turn fully rough at speed."""
    bore_power = 1 + law["m"]
    if law["rough_from_ms"] and velocity_ms >= law["rough_from_ms"]:
        return step(
            "gradient",
            "i = k·v^[2]/d^[1+m]",
            "{}·{}^[2]/{}^[{}]",
            law["rough_k"],
            velocity_ms,
            bore_m,
            bore_power,
            value=gradient,
            decimals=5,
        )
    friction = law["k"], law["a"], law["c"], velocity_ms, law["m"]
    return step(
        "gradient",
        "i = k·(a + c/v)^[m]·v^[2]/d^[1+m]",
        "{}·({} + {}/{})^[{}]·{}^[2]/{}^[{}]",
        *friction,
        velocity_ms,
        bore_m,
        bore_power,
        value=gradient,
        decimals=5,
    )


def _ring_balancing(design: Design, letter: str, step: Steps) -> Iterator[Block]:
    if not (design.review and design.review.balancings):
        return
    balancings = design.review.balancings
    yield step.heading("balancing", 2)
    yield step.say("note.balancing", ring=design.town.settings.water.ring_tolerance_m)
    first_regime = next(iter(balancings))
    yield _ring_correction(balancings[first_regime], first_regime, step)
    yield f"{step.say('note.see_rounds', letter=letter)} {step.say('note.solver')}"
    rows: list[list[Cell]] = [
        [
            step.say(f"regime.{regime}"),
            Figure(len(balancing.steps) - 1, 0),
            *figures(*(abs(balancing.steps[n].misclosures_m).max() for n in (0, -1)), decimals=3),
        ]
        for regime, balancing in balancings.items()
    ]
    table = titled_table("rounds", step.say, widths=(70, 30, 40, 40), rows=rows, left_aligned=[0])
    yield from step.cited("misclosures", table)


def balancing_rounds(design: Design, step: Steps) -> Iterator[Block]:
    """For the appendix."""
    if not (design.water and design.review):
        return
    for regime, balancing in design.review.balancings.items():
        tables = balancing_tables(design.water, balancing, regime, _ROUNDS_ACROSS, step.say)
        for number, table in enumerate(tables):
            yield from step.cited("further_rounds" if number else "rounds", table)


def _ring_correction(balancing: Balancing, regime: str, step: Steps) -> Formula:
    """The course, formula 4.39, for the first ring in the first round."""
    first = balancing.steps[0]
    return step(
        "correction",
        "Δq = −Δh/(2·Σ(h/q))",
        "−{}/(2·{})",
        first.misclosures_m[0],
        first.ratio_sums[0],
        value=first.corrections_ls[0],
        unit="L/s",
        regime=regime,
        ring=balancing.ring_names[0],
    )
