"""The note on the sewers."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from dxf_export.contents import profiled_collectors
from dxf_export.options import SheetSettings
from dxf_export.tables import sewer as tables
from dxf_export.tables.table import Chart, Series
from hydraulics.design import Design
from hydraulics.gravity.channel import MANNING_POWER, Channel, pavlovsky_power
from hydraulics.gravity.depths import (
    MOST_YARD_RISE_M,
    connection_depth_m,
    greatest_depth_m,
    least_depth_m,
)
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.grade import GRAVITY
from hydraulics.gravity.lifts import Lift
from hydraulics.gravity.pressure import MAIN_LOCAL_SHARE
from hydraulics.sewer.residents import mean_sewage_ls
from vodotrasa.exporting.note.blocks import MOST_WORKED, Block, Steps
from vodotrasa.exporting.note.decisions import sewer_scheme

_VISCOSITY_M2S = 1.31e-6
_GRAVITY_MS2 = 9.81


def sewers(
    design: Design, sewer: SewerDesign, sheets: SheetSettings, step: Steps
) -> Iterator[Block]:
    say, town, basis = step.say, design.town, sewer.basis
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
    yield say("note.drainage", way=basis.rules.drainage)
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
        )
    yield from step.cited("sewer_flows", tables.flow_table(sewer, say))
    yield from hydraulics_and_structures(design, sewer, sheets, step)


def hydraulics_and_structures(
    design: Design, sewer: SewerDesign, sheets: SheetSettings, step: Steps
) -> Iterator[Block]:
    """Of any gravity network."""
    say, basis = step.say, sewer.basis
    yield step.heading("sewer_hydraulics", 2)
    yield say(f"note.sewer_{basis.rules.method}")
    yield say(
        "note.sewer_rules",
        least=basis.rules.min_diameter_mm,
        flow=basis.rules.unchecked_flow_ls,
        depth=greatest_depth_m(basis),
        joints=basis.rules.joints,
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

    yield step.heading("sewer_structures", 2)
    yield say("note.manholes")
    yield from step.cited(
        "manholes", tables.manhole_table(sewer, profiled_collectors(design, sewer, sheets), say)
    )
    yield from step.cited("lifts", tables.lift_table(design, sewer, say))
    yield from step.cited("crossings", tables.crossing_table(sewer, say))
    yield say("sewer.note_quantities")
    yield from step.cited("quantities", tables.quantity_table(sewer, say))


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
    yield from _slope(channel, radius_m, speed_ms, grade.slope, step)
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


def _slope(
    channel: Channel, radius_m: float, speed_ms: float, slope: float, step: Steps
) -> Iterator[Block]:
    """The working of the hydraulic gradient `slope`, by the channel's own formula."""
    if channel.formula == "fedorov":
        yield from _fedorov_slope(channel, radius_m, speed_ms, slope, step)
        return
    n, power = channel.roughness_n, MANNING_POWER
    if channel.formula == "pavlovsky":
        power = float(pavlovsky_power(n, np.asarray(radius_m)))
        yield step(
            "chezy_power",
            "y = 2.5·√n − 0.13 − 0.75·√R·(√n − 0.1)",
            "2.5·√({}) − 0.13 − 0.75·√({})·(√({}) − 0.1)",
            *(n, radius_m, n),
            value=power,
            decimals=4,
        )
    yield step(
        "slope",
        "i = (v·n/R^[y])^[2]/R",
        "({}·{}/{}^[{}])^[2]/{}",
        *(speed_ms, n, radius_m, power, radius_m),
        value=slope,
        decimals=5,
    )


def _fedorov_slope(
    channel: Channel, radius_m: float, speed_ms: float, slope: float, step: Steps
) -> Iterator[Block]:
    reynolds = float(f"{4 * radius_m * speed_ms / _VISCOSITY_M2S:.4g}")  # as exact as R and v are
    friction = 8 * _GRAVITY_MS2 * radius_m * slope / speed_ms**2
    yield step(
        "reynolds",
        "Re = 4·R·v/ν",
        "4·{}·{}/{}",
        *(radius_m, speed_ms, _VISCOSITY_M2S),
        value=reynolds,
        decimals=0,
    )
    yield step(
        "friction",
        "λ = 1/(2·lg(Δ/(13.68·R) + a_[2]/Re))^[2]",
        "1/(2·lg({}/(13.68·{}) + {}/{}))^[2]",
        *(channel.roughness_m, radius_m, channel.a2, reynolds),
        value=friction,
        decimals=5,
    )
    yield step(
        "slope",
        "i = λ·v^[2]/(8·g·R)",
        "{}·{}^[2]/(8·{}·{})",
        *(friction, speed_ms, _GRAVITY_MS2, radius_m),
        value=slope,
        decimals=5,
    )


def rising_main(lift: Lift, name: str, step: Steps) -> Iterator[Block]:
    """`name` is that of its station's node."""
    main, channel, length_m = lift.main, lift.main.channel, lift.main_length_m
    if not main.velocity_ms:
        return
    yield step.say(
        "note.rising_main",
        name=name,
        length=length_m,
        lines=main.lines,
        diameter=channel.diameter_mm,
        material=channel.material,
    )
    each_m3s, bore_m = lift.flow_ls / 1000 / main.working_lines, channel.diameter_m
    yield step(
        "line_flow",
        "q = Q/(1000·n)",
        "{}/(1000·{})",
        *(lift.flow_ls, main.working_lines),
        value=each_m3s,
        unit="m³/s",
        decimals=5,
    )
    yield step(
        "line_speed",
        "v = 4·q/(π·d^[2])",
        "4·{}/(π·{}^[2])",
        *(each_m3s, bore_m),
        value=main.velocity_ms,
        unit="m/s",
        decimals=3,
    )
    yield step("full_radius", "R = d/4", "{}/4", bore_m, value=bore_m / 4, unit="m", decimals=4)
    slope = float(channel.slopes_for(1000 * each_m3s, 1.0))
    yield from _slope(channel, bore_m / 4, main.velocity_ms, slope, step)
    yield step(
        "rising_loss",
        "h_[o] = k_[l]·i·l",
        "{}·{}·{}",
        *(1 + MAIN_LOCAL_SHARE, slope, length_m),
        value=main.headloss_m,
        unit="m",
    )


def _profile_chart(sewer: SewerDesign, step: Steps) -> Chart:
    say, route = step.say, sewer.tree.collectors[0]
    ground: list[tuple[float, float]] = []
    invert: list[tuple[float, float]] = []
    start_m = 0.0
    for index in route.pipes:
        line, grade, length_m = (
            sewer.grounds[index],
            sewer.grades[index],
            sewer.graph.pipes[index].length_m,
        )
        ground += zip((start_m + line.distances_m).tolist(), line.levels_m.tolist(), strict=True)
        marks_m = grade.lay.distances_m.tolist() if grade.lay else (0.0, length_m)
        invert += [(start_m + along_m, grade.invert_at(along_m)) for along_m in marks_m]
        start_m += length_m
    start, end = (sewer.graph.nodes[route.nodes[side]].name for side in (0, -1))
    series = (
        Series(say("note.ground"), "PROFILE-GROUND", ground),
        Series(say("note.invert"), sewer.network.cad_layer("PIPES"), invert),
    )
    return Chart(
        say("sewer.title_main", start=start, end=end), say("note.profile_axes").split("|"), series
    )
