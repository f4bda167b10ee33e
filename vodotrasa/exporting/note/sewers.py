"""The note on the sewers."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dxf_export.contents import profiled_collectors
from dxf_export.options import SheetSettings
from dxf_export.tables import sewer as tables
from dxf_export.tables.demand import residents_name
from dxf_export.tables.table import Cell, Chart, Series, Table, figures, titled_table
from hydraulics.demand.residents import pooled_residents
from hydraulics.design import Design
from hydraulics.gravity.costs import Costs
from hydraulics.gravity.depths import (
    MOST_YARD_RISE_M,
    connection_depth_m,
    greatest_depth_m,
    least_depth_m,
)
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.grade import GRAVITY
from hydraulics.gravity.quantities import BED_M, SIDE_SLOPES, trench_areas_m2, trench_width_m
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.sewer.flows import consumer_sewage_ls
from hydraulics.sewer.residents import mean_sewage_ls
from hydraulics.site.town import Town
from styles.wording import Wording
from vodotrasa.exporting.note.blocks import MOST_WORKED, Block, Formula, Steps, node_marks
from vodotrasa.exporting.note.decisions import sewer_scheme
from vodotrasa.exporting.note.sewer_losses import gradient


def sewers(
    design: Design, sewer: SewerDesign, sheets: SheetSettings, step: Steps
) -> Iterator[Block]:
    say, town = step.say, design.town
    last = sewer.tree.collectors[0].pipes[-1]
    flow, name = sewer.flows[last], sewer.graph.pipes[last].name
    yield from sewer_scheme(sewer, step)
    yield step.heading("sewage", 2)
    for housing in [housing for housing in town.housing if housing.population][:MOST_WORKED]:
        daily_l, area_ha = housing.norm_l_day, housing.area_ha
        yield step(
            "modulus",
            "q_[0] = (1 + a)·q·N/(86400·F)",
            "(1 + {})·{}·{}/(86400·{})",
            town.settings.demand.unaccounted_share,
            daily_l,
            housing.population,
            area_ha,
            value=mean_sewage_ls(town, housing.population, daily_l) / area_ha,
            unit="L/(s·ha)",
            decimals=3,
            name=housing.district.label,
        )
    if (pooled := pooled_residents(town)).population:
        yield step(
            "pooled_sewage",
            "q_[m] = (1 + a)·q·N/86400",
            "(1 + {})·{}·{}/86400",
            *(town.settings.demand.unaccounted_share, pooled.norm_l_day, pooled.population),
            value=mean_sewage_ls(town, pooled.population, pooled.norm_l_day),
            unit="L/s",
            name=residents_name(pooled, say),
        )
    yield from step.cited("connections", _connection_table(town, sewer, say))
    yield " ".join(_sewage_rules(sewer, say))
    if flow.typed_ls is None:
        parts = flow.wayside_ls, flow.lateral_ls, flow.transit_ls, flow.concentrated_ls
        yield step(
            "sewage_flow",
            "q = K·(q_[w] + q_[l] + q_[t] + q_[c]) + q_[a]",
            "{}·({} + {} + {} + {}) + {}",
            flow.peaking,
            *parts,
            flow.unpeaked_ls,
            value=flow.design_ls,
            unit="L/s",
            name=name,
            mean=flow.mean_ls,
        )
    yield from step.cited("sewer_flows", tables.flow_table(sewer, say))
    yield from hydraulics_and_structures(design, sewer, sheets, step)


def _connection_table(town: Town, sewer: SewerDesign, say: Wording) -> Table:
    rows: list[list[Cell]] = []
    for one in (one for one in sewer.connections if one.peak_ls):
        day_ls = consumer_sewage_ls(town, one.consumer)
        flows = figures(day_ls.sum() * M3H_PER_LS, day_ls.mean(), one.peak_ls)
        rows.append([one.consumer.label, sewer.graph.pipes[one.section].name, *flows])
    return titled_table(
        "connections", say, widths=(60, 30, 30, 30, 30), rows=rows, left_aligned=[0]
    )


def _sewage_rules(sewer: SewerDesign, say: Wording) -> Iterator[str]:
    if sewer.plots:
        yield say(f"note.drainage_{sewer.basis.rules.drainage}")
        yield say("note.wayside_sewage")
    yield say("note.peaking")
    if any(flow.unpeaked_ls for flow in sewer.flows):
        yield say("note.unpeaked" if sewer.basis.settings.sewer.peak_consumers else "note.added")


def hydraulics_and_structures(
    design: Design, sewer: SewerDesign, sheets: SheetSettings, step: Steps
) -> Iterator[Block]:
    """Of any gravity network. What the first one's chapter has said is not said again."""
    say, basis = step.say, sewer.basis
    yield step.heading("sewer_hydraulics", 2)
    first = design.sewers[0]
    if sewer is not first and basis.rules.method == first.basis.rules.method:
        yield say("note.same_method")
    else:
        yield say(f"note.sewer_{basis.rules.method}")
        if basis.rules.method == "least_cost":
            yield from _metre_cost(sewer, step)
    yield say(
        "note.sewer_rules",
        least=basis.rules.min_diameter_mm,
        flow=basis.rules.unchecked_flow_ls,
        depth=greatest_depth_m(basis),
        joints=say(f"note.joints_{basis.rules.joints}"),
    )
    if basis.rules.rising_velocity:
        yield say("note.rising_velocity")
    yield from step.cited("limits", tables.limit_table(sewer, say))
    yield from _start_depth(sewer, step)
    yield from _worked_section(sewer, step)
    yield from step.cited(
        "sewer_hydraulics", tables.hydraulic_table(sewer, tables.in_order(sewer), say)
    )
    yield from step.cited("profile", _profile_chart(sewer, step))
    yield from _structures(design, sewer, sheets, step)


def _structures(
    design: Design, sewer: SewerDesign, sheets: SheetSettings, step: Steps
) -> Iterator[Block]:
    say, is_first = step.say, sewer is design.sewers[0]
    yield step.heading("sewer_structures", 2)
    yield say("note.manholes" if is_first else "note.same_structures")
    manholes = tables.manhole_table(sewer, profiled_collectors(design, sewer, sheets), say)
    yield from step.cited("manholes", replace(manholes, title=say("note.manhole_table")))
    yield from step.cited("lifts", tables.lift_table(design, sewer, say))
    yield from step.cited("crossings", tables.crossing_table(sewer, say))
    if is_first:
        yield say("sewer.note_quantities")
        yield _trench_section(sewer, step)
    yield from step.cited("quantities", tables.quantity_table(sewer, say))


def _trench_section(sewer: SewerDesign, step: Steps) -> Formula:
    """At the head of the main collector."""
    head, soil = sewer.tree.collectors[0].pipes[0], sewer.basis.settings.town.soil
    grade = sewer.grades[head]
    width_m = trench_width_m(grade.channel.diameter_m, grade.lines)
    depth_m = max(float(sewer.grounds[head].levels_m[0]) - grade.invert_start_m, 0.0)
    return step(
        "trench",
        "F = (b + m·h)·h",
        "({} + {}·{})·{}",
        *(width_m, SIDE_SLOPES[soil], depth_m + BED_M, depth_m + BED_M),
        value=float(trench_areas_m2(width_m, np.array(depth_m), soil)),
        unit="m²",
        name=sewer.graph.pipes[head].name,
    )


def _metre_cost(sewer: SewerDesign, step: Steps) -> Iterator[Block]:
    """At the head of the main collector, by the row of `sewer_costs` for its depth."""
    head, norms = sewer.tree.collectors[0].pipes[0], sewer.basis.norms
    grade, rows = sewer.grades[head], norms["sewer_costs"].where(item="pipe")
    size_m = grade.channel.diameter_mm / 1000
    depth_m = round(float(sewer.grounds[head].levels_m[0]) - grade.invert_start_m, 2)
    if grade.kind != GRAVITY or depth_m <= 0:
        return
    row = next((row for row in rows if depth_m <= row["depth_m"]), rows[-1])
    yield step(
        "metre_cost",
        "c = a_[0] + a_[1]·d^[2] + a_[2]·d·H + a_[3]·H^[2]",
        "{} + {}·{}^[2] + {}·{}·{} + {}·{}^[2]",
        *(row["fixed"], row["by_d2"], size_m),
        *(row["by_dh"], size_m, depth_m),
        *(row["by_h2"], depth_m),
        value=float(Costs(norms).of("pipe", size_m, depth_m)),
        unit="relative/m",
        name=sewer.graph.pipes[head].name,
        whole=sewer.cost / 1000,
    )


def _start_depth(sewer: SewerDesign, step: Steps) -> Iterator[Block]:
    """Formula 7.3, for the head of the main collector."""
    basis, head = sewer.basis, sewer.tree.collectors[0].pipes[0]
    branch = sewer.network.branch
    size_mm, yard_m = sewer.grades[head].channel.diameter_mm, basis.rules.yard_length_m
    fall_m = max(sewer.yard_falls_m[head], -MOST_YARD_RISE_M)
    depth_m, step_m = (
        connection_depth_m(size_mm, basis, fall_m),
        (size_mm - branch.diameter_mm) / 1000,
    )
    at_head_m, name = least_depth_m(branch.diameter_mm, basis), sewer.graph.pipes[head].name
    if not math.isclose(depth_m, at_head_m + max(branch.slope * yard_m - fall_m, 0) + step_m):
        return  # the street sewer's own cover decides
    if fall_m < branch.slope * yard_m:
        numbers = at_head_m, branch.slope, yard_m, fall_m, step_m
        yield step(
            "start_depth",
            "H = h + i·L − Δz + Δd",
            "{} + {}·{} − {} + {}",
            *numbers,
            value=depth_m,
            unit="m",
            name=name,
        )
    else:
        yield step(
            "start_depth_steep",
            "H = h + Δd",
            "{} + {}",
            at_head_m,
            step_m,
            value=depth_m,
            unit="m",
            name=name,
        )


def _worked_section(sewer: SewerDesign, step: Steps) -> Iterator[Block]:
    """The last on the main collector that flows part full."""
    free = [
        i
        for i in sewer.tree.collectors[0].pipes
        if sewer.grades[i].kind == GRAVITY and 0.05 < sewer.grades[i].filling < 1
    ]
    if not free:
        return
    pipe, grade = sewer.graph.pipes[free[-1]], sewer.grades[free[-1]]
    channel, speed_ms, angle = (
        grade.channel,
        grade.velocity_ms,
        2 * math.acos(1 - 2 * grade.filling),
    )
    area_m2, radius_m = map(float, channel.section(grade.filling))
    yield step(
        "wet_angle",
        "φ = 2·arccos(1 − 2·h/d)",
        "2·arccos(1 − 2·{})",
        grade.filling,
        value=angle,
        unit="rad",
        decimals=4,
        name=pipe.name,
        diameter=channel.diameter_mm,
        flow=1000 * speed_ms * area_m2,
        slope=step.say.short_number(grade.slope, 5),
        filling=grade.filling,
    )
    yield step(
        "wet_area",
        "ω = d^[2]·(φ − sin(φ))/8",
        "{}^[2]·({} − sin({}))/8",
        channel.diameter_m,
        angle,
        angle,
        value=area_m2,
        unit="m²",
        decimals=5,
    )
    yield step(
        "radius",
        "R = 2·ω/(φ·d)",
        "2·{}/({}·{})",
        area_m2,
        angle,
        channel.diameter_m,
        value=radius_m,
        unit="m",
        decimals=4,
    )
    yield step(
        "sewage_speed", "v = q/ω", "{}/{}", speed_ms * area_m2, area_m2, value=speed_ms, unit="m/s"
    )
    yield from gradient(channel, radius_m, speed_ms, grade.slope, step)
    yield step.say("note.slope_agrees")
    yield step(
        "end_level",
        "Z_[2] = Z_[1] − i·L",
        "{} − {}·{}",
        grade.invert_start_m,
        grade.slope,
        pipe.length_m,
        value=grade.invert_end_m,
        unit="m",
    )


def _profile_chart(sewer: SewerDesign, step: Steps) -> Chart:
    say, route = step.say, sewer.tree.collectors[0]
    ground: list[tuple[float, float]] = []
    invert: list[tuple[float, float]] = []
    start_m, at_nodes = 0.0, []
    for index in route.pipes:
        line, grade, length_m = (
            sewer.grounds[index],
            sewer.grades[index],
            sewer.graph.pipes[index].length_m,
        )
        ground += zip((start_m + line.distances_m).tolist(), line.levels_m.tolist(), strict=True)
        marks_m = grade.lay.distances_m.tolist() if grade.lay else (0.0, length_m)
        invert += [(start_m + along_m, grade.invert_at(along_m)) for along_m in marks_m]
        at_nodes.append((start_m, float(line.levels_m[0])))
        start_m += length_m
    names = [sewer.graph.nodes[node].name for node in route.nodes]
    series = (
        Series(say("note.ground"), "PROFILE-GROUND", ground),
        Series(say("note.invert"), sewer.network.cad_layer("PIPES"), invert),
    )
    return Chart(
        say("sewer.title_main", start=names[0], end=names[-1]),
        say("note.profile_axes").split("|"),
        series,
        node_marks(names, [*at_nodes, ground[-1]]),
    )
