"""Diameters: economic for the working flows, sound as rings, and wide enough for a fire."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from hydraulics.features import WaterPipe
from hydraulics.problems import Report
from hydraulics.terrain import Floats
from hydraulics.topology.graph import Pipe
from hydraulics.town import Town
from hydraulics.water.fires import Fires
from hydraulics.water.headloss import PipeSize, catalogue
from hydraulics.water.loads import Loads
from hydraulics.water.model import Model
from hydraulics.water.network import WaterGraph

_TABLE_ECONOMIC_FACTOR = 0.75
_NEUTRAL_DIAMETER_MM = 250


def size_pipes(
    town: Town,
    graph: WaterGraph,
    ring_pipes: Collection[int],
    loads: Loads,
    fires: Fires,
    report: Report,
) -> Model:
    options = [_options(town, pipe, report) for pipe in graph.pipes]
    # Equal pipes share the flow between parallel mains. Sizing again from the flows of sized
    # pipes would feed the strong main and starve the ring into a tree, so sizes only grow.
    equal = Model(town, graph, [_at_least(choice, _NEUTRAL_DIAMETER_MM) for choice in options])
    working = [load for load in (loads.peak, loads.transit) if load]
    flows_ls = np.abs([equal.solve(load)[0] for load in working]).max(axis=0)
    flows_ls *= (town.settings.water.economic_factor / _TABLE_ECONOMIC_FACTOR) ** (1 / 3)
    economic = [
        next((size for size in choice if flow_ls <= size.limit_flow_ls), choice[-1])
        for choice, flow_ls in zip(options, flows_ls, strict=True)
    ]
    model = Model(town, graph, _with_sound_jumpers(graph, ring_pipes, options, economic))
    while any(len(choice) > 1 for choice in options):
        report.progress(0.4)
        is_tight = _is_tight(town, model, fires.greatest_flows_ls(model))
        sizes = [
            _at_least(choice, size.diameter_mm + int(tight))
            for choice, size, tight in zip(options, model.sizes, is_tight, strict=True)
        ]
        if tuple(sizes) == model.sizes:
            break
        model = Model(town, graph, sizes)
    return model


def _options(town: Town, pipe: Pipe[WaterPipe], report: Report) -> tuple[PipeSize, ...]:
    settings = town.settings.water
    material = pipe.feature.material or settings.material
    sizes = catalogue(town.norms, material)
    typed_mm = pipe.feature.diameter_mm
    if typed_mm is None:
        return tuple(s for s in sizes if s.diameter_mm >= settings.min_diameter_mm) or sizes[-1:]
    listed = tuple(size for size in sizes if size.diameter_mm == typed_mm)
    if not listed:
        report.warn("size_not_in_catalogue", WaterPipe.LAYER, pipe, diameter_mm=typed_mm)
    return listed or (PipeSize(material, typed_mm, typed_mm, typed_mm),)


def _at_least(choice: Sequence[PipeSize], diameter_mm: int) -> PipeSize:
    return next((size for size in choice if size.diameter_mm >= diameter_mm), choice[-1])


def _with_sound_jumpers(
    graph: WaterGraph,
    ring_pipes: Collection[int],
    options: Sequence[Sequence[PipeSize]],
    sizes: Sequence[PipeSize],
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


def _is_tight(town: Town, model: Model, fire_flows_ls: Floats) -> list[bool]:
    settings = town.settings.water
    too_fast = model.resistance.velocities_ms(fire_flows_ls) > settings.max_fire_velocity_ms
    gradients = model.resistance(fire_flows_ls)[0] / model.lengths_m
    return list(too_fast | (gradients > settings.max_fire_gradient))
