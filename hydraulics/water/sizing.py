"""Diameters: economic for the working flows, wide enough for a fire, and sound in a repair."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.inputs.features import WaterPipe
from hydraulics.pressure.headloss import PipeSize, catalogue
from hydraulics.problems import Report
from hydraulics.site.topology.graph import Pipe
from hydraulics.site.town import Town
from hydraulics.water.levelling import level_heads
from hydraulics.water.model import Model
from hydraulics.water.network import WaterGraph
from hydraulics.water.operation import Operation
from hydraulics.water.regimes import FIRE, SHUT, CutOffError

_TABLE_ECONOMIC_FACTOR = 0.75
_NEUTRAL_DIAMETER_MM = 250
_MOST_REPAIR_ROUNDS = 12
_GRADIENT_WORTH_A_SIZE = 0.002

Options = Sequence[Sequence[PipeSize]]


def economic_diameter_m(factor: float, total_m3s: float, flow_m3s: float) -> float:
    return float(factor**0.14 * total_m3s**0.14 * flow_m3s**0.28)


def size_pipes(town: Town, operation: Operation, report: Report) -> Model:
    """Sizing again from the flows of sized pipes would feed the strong main and starve the
    ring into a tree. So the flows come from equal pipes, and after that sizes only grow."""
    network = operation.network
    options = [_options(town, pipe, report) for pipe in network.graph.pipes]
    model = Model(town, network, [_at_least(choice, _NEUTRAL_DIAMETER_MM) for choice in options])
    if all(len(choice) == 1 for choice in options):
        return model
    economic = _economic(town, operation, model, options)
    sizes = _with_sound_jumpers(network.graph, network.ring_pipes, options, economic)
    repair_rounds, done = _MOST_REPAIR_ROUNDS, 0.3
    while True:
        report.progress(done := done + (0.6 - done) / 5)  # the number of rounds is not known
        model = Model(town, network, sizes)
        grown = sizes
        if FIRE in operation.wanted:
            grown = _grown(sizes, options, _tight_in_a_fire(town, model, operation.fire(model)[1]))
        if grown == sizes and repair_rounds:
            repair_rounds -= 1
            tight = _tight_for_the_tower(operation, model)
            grown = _grown(sizes, options, tight | _tight_in_a_repair(operation, model, options))
        if grown == sizes:
            return model
        sizes = grown


def _options(town: Town, pipe: Pipe[WaterPipe], report: Report) -> tuple[PipeSize, ...]:
    settings, typed = town.settings.water, pipe.feature
    material = typed.material or settings.material
    sizes = catalogue(town.norms, material)
    typed_mm = typed.diameter_mm or (typed.bore_mm and round(typed.bore_mm))
    if not typed_mm:
        return tuple(s for s in sizes if s.diameter_mm >= settings.min_diameter_mm) or sizes[-1:]
    listed = [size for size in sizes if size.diameter_mm == typed_mm]
    if not (listed or typed.bore_mm):
        report.warn("size_not_in_catalogue", WaterPipe.LAYER, pipe, diameter_mm=typed_mm)
    size = listed[0] if listed else PipeSize(material, int(typed_mm), int(typed_mm), typed_mm)
    return (replace(size, bore_mm=typed.bore_mm or size.bore_mm),)


def _at_least(choice: Sequence[PipeSize], diameter_mm: int) -> PipeSize:
    return next((size for size in choice if size.diameter_mm >= diameter_mm), choice[-1])


def _grown(sizes: Sequence[PipeSize], options: Options, tight: Collection[int]) -> list[PipeSize]:
    return [
        _at_least(options[index], size.diameter_mm + 1) if index in tight else size
        for index, size in enumerate(sizes)
    ]


def _economic(town: Town, operation: Operation, equal: Model, options: Options) -> list[PipeSize]:
    settings, loads = town.settings.water, operation.loads
    working = [loads.peak, loads.transit, loads.tower_alone if loads.has_idle_hours else None]
    demands_ls = np.array([load.demands_ls for load in working if load])
    flows_ls = np.abs(level_heads(equal, demands_ls, operation.required_m).state.flows_ls).max(0)
    lines = np.array([pipe.feature.lines or 1 for pipe in equal.network.graph.pipes])
    sizes, total_ls = [], float(loads.peak.draws_ls.sum())
    for choice, flow_ls, count in zip(options, flows_ls / lines, lines, strict=True):
        if settings.sizing == "formula":
            flows_m3s = total_ls / count / 1000, flow_ls / 1000
            best_mm = 1000 * economic_diameter_m(settings.economic_factor, *flows_m3s)
            sizes.append(choice[int(np.argmin([abs(size.bore_mm - best_mm) for size in choice]))])
        else:
            tabled_ls = flow_ls * (settings.economic_factor / _TABLE_ECONOMIC_FACTOR) ** (1 / 3)
            sizes.append(next((s for s in choice if tabled_ls <= s.limit_flow_ls), choice[-1]))
    return sizes


def _with_sound_jumpers(
    graph: WaterGraph, ring_pipes: Collection[int], options: Options, sizes: Sequence[PipeSize]
) -> list[PipeSize]:
    """A ring's pipe is at most one size under the ring mains that it joins at both ends."""
    sound = list(sizes)
    for index in ring_pipes:
        pipe = graph.pipes[index]
        joined_mm = min(
            max(sizes[i].diameter_mm for i in graph.pipes_at[end] if i in ring_pipes)
            for end in (pipe.start, pipe.end)
        )
        smaller = [size for size in options[index] if size.diameter_mm < joined_mm]
        if smaller and smaller[-1].diameter_mm > sizes[index].diameter_mm:
            sound[index] = smaller[-1]
    return sound


def _tight_in_a_fire(town: Town, model: Model, flows_ls: Floats) -> set[int]:
    settings = town.settings.water
    too_fast = model.resistance.velocities_ms(flows_ls) > settings.max_fire_velocity_ms
    gradients = model.resistance(flows_ls)[0] / model.lengths_m
    return set(np.flatnonzero(too_fast | (gradients > settings.max_fire_gradient)).tolist())


def _tight_for_the_tower(operation: Operation, model: Model) -> set[int]:
    """The pipes that lose most, if the tower alone cannot give the required heads."""
    try:
        alone = operation.tower_alone(model)
    except CutOffError:
        return set()
    if alone is None or (alone.free_heads_m >= alone.required_heads_m - 0.005).all():
        return set()
    gradients = alone.headlosses_m / model.lengths_m
    return set(np.flatnonzero(gradients >= max(2 * _GRADIENT_WORTH_A_SIZE, gradients.max() / 2)))


def _tight_in_a_repair(operation: Operation, model: Model, options: Options) -> set[int]:
    """For each section that fails, the pipes that lose most while standing in for it.

    None grows past the largest pipe of the network.
    """
    if SHUT not in operation.wanted:
        return set()
    outages, rings = operation.outages(model), model.network.ring_pipes
    largest_mm = max(size.diameter_mm for size in model.sizes)
    can_grow = np.array(
        [
            index in rings and size.diameter_mm < min(largest_mm, options[index][-1].diameter_mm)
            for index, size in enumerate(model.sizes)
        ]
    )
    tight: set[int] = set()
    for shortfall_m, losses_m in zip(outages.shortfalls_m.values(), outages.losses_m, strict=True):
        gradients = losses_m / model.lengths_m * can_grow
        if 0 < shortfall_m < np.inf:
            least = max(_GRADIENT_WORTH_A_SIZE, 0.7 * gradients.max())
            tight |= set(np.flatnonzero(gradients >= least).tolist())
    return tight
