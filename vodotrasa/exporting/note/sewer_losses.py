"""The working of a sewer's hydraulic gradient, and of the loss in a rising main."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hydraulics.gravity.channel import (
    GRAVITY_MS2,
    MANNING_POWER,
    VISCOSITY_M2S,
    Channel,
    pavlovsky_power,
)
from hydraulics.gravity.lifts import Lift
from hydraulics.gravity.pressure import MAIN_LOCAL_SHARE
from vodotrasa.exporting.note.blocks import Block, Steps


def gradient(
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
    reynolds = float(f"{4 * radius_m * speed_ms / VISCOSITY_M2S:.4g}")  # as exact as R and v are
    friction = 8 * GRAVITY_MS2 * radius_m * slope / speed_ms**2
    yield step(
        "reynolds",
        "Re = 4·R·v/ν",
        "4·{}·{}/{}",
        *(radius_m, speed_ms, VISCOSITY_M2S),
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
        *(friction, speed_ms, GRAVITY_MS2, radius_m),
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
    yield from gradient(channel, bore_m / 4, main.velocity_ms, slope, step)
    yield step(
        "rising_loss",
        "h_[o] = k_[l]·i·l",
        "{}·{}·{}",
        *(1 + MAIN_LOCAL_SHARE, slope, length_m),
        value=main.headloss_m,
        unit="m",
    )
