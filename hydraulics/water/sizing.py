"""Diameters: economic for the peak and the transit, wide enough for a fire and for a repair."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.inputs.features import WaterPipe
from hydraulics.inputs.settings import WaterSettings
from hydraulics.pressure.headloss import PipeSize, catalogue
from hydraulics.pressure.solver import Flags
from hydraulics.problems import Report
from hydraulics.site.topology.graph import Pipe
from hydraulics.site.town import Town
from hydraulics.water.levelling import level_heads
from hydraulics.water.model import Model
from hydraulics.water.network import WaterGraph
from hydraulics.water.operation import Operation
from hydraulics.water.regimes import FIRE, PEAK, SHUT, TOWER_ALONE, TRANSIT

# What may decide a size, beside the regimes PEAK, TRANSIT, TOWER_ALONE, FIRE and SHUT.
TYPED, LEAST_SIZE, JUMPER = "typed", "least", "jumper"

TABLE_ECONOMIC_FACTOR = 0.75  # of the limiting flows in the course's table 4.4
_NEUTRAL_DIAMETER_MM = 250  # of the equal pipes that give the first flows
_MOST_REPAIR_ROUNDS = 12

# A pipe grows if its gradient is worth a size, and is at least this share of the steepest.
_GRADIENT_WORTH_A_SIZE = 0.002
_STEEP_SHARE_IN_A_REPAIR = 0.7

# The number of rounds is not known, so each takes a share of the progress that is left.
_PROGRESS_FROM, _PROGRESS_TO, _PROGRESS_SHARE = 0.3, 0.6, 0.2

Options = Sequence[Sequence[PipeSize]]  # by pipe, the sizes that it may take, smallest first


@dataclass(frozen=True)
class SizeReason:
    cause: str  # the last need that the pipe grew for
    economic_mm: int | None = None  # its size for the working flows alone; none if it is typed
    line_flow_ls: float = 0.0  # that gave the economic size


def economic_diameter_m(factor: float, total_m3s: float, flow_m3s: float) -> float:
    """D = Э^0.14·Q^0.14·Q_i^0.28: the Branched networks course text, formula 2.4.1.8."""
    return float(factor**0.14 * total_m3s**0.14 * flow_m3s**0.28)


def reduced_flow_ls(flow_ls: float, factor: float) -> float:
    """q·∛(Э/0.75): the flow to look up among the limiting flows, at another economic factor."""
    return float(flow_ls * (factor / TABLE_ECONOMIC_FACTOR) ** (1 / 3))


def size_pipes(
    town: Town, operation: Operation, report: Report
) -> tuple[Model, tuple[SizeReason, ...]]:
    """Sizing again from the flows of sized pipes would feed the strong main and starve the
    ring into a tree. So the flows come from equal pipes, and after that sizes only grow."""
    network, pipes = operation.network, operation.network.graph.pipes
    catalogue_of = cache(partial(catalogue, town.norms))
    options = [_options(town, pipe, catalogue_of, report) for pipe in pipes]
    equal = Model(town, network, [_at_least(choice, _NEUTRAL_DIAMETER_MM) for choice in options])
    if all(_is_typed(pipe) for pipe in pipes):
        return equal, (SizeReason(TYPED),) * len(pipes)
    economic, reasons = _economic(town, operation, equal, options)
    for index, pipe in enumerate(pipes):
        if pipe.feature.resistance_s2m5 is not None:  # no larger size would lose less
            options[index] = (economic[index],)
    sizes = _with_sound_jumpers(network.graph, network.ring_pipes, options, economic)
    reasons = _with_cause(reasons, JUMPER, economic, sizes)
    return _grown_until_sound(town, operation, sizes, reasons, options, report)


def _grown_until_sound(
    town: Town,
    operation: Operation,
    sizes: list[PipeSize],
    reasons: list[SizeReason],
    options: Options,
    report: Report,
) -> tuple[Model, tuple[SizeReason, ...]]:
    """A size at a time: for the fire first, and once that passes, for repairs."""
    repair_rounds, progress = _MOST_REPAIR_ROUNDS, _PROGRESS_FROM
    while True:
        progress += (_PROGRESS_TO - progress) * _PROGRESS_SHARE
        report.progress(progress)
        model = Model(town, operation.network, sizes)
        cause, grown = FIRE, _grown(sizes, options, _tight_in_a_fire(town, operation, model))
        if grown == sizes and repair_rounds > 0:
            repair_rounds -= 1
            tight = _tight_in_a_repair(operation, model, options)
            cause, grown = SHUT, _grown(sizes, options, tight)
        if grown == sizes:
            return model, tuple(reasons)
        sizes, reasons = grown, _with_cause(reasons, cause, sizes, grown)


def _with_cause(
    reasons: Sequence[SizeReason], cause: str, before: Sequence[PipeSize], after: Sequence[PipeSize]
) -> list[SizeReason]:
    return [
        reason if old == new else replace(reason, cause=cause)
        for reason, old, new in zip(reasons, before, after, strict=True)
    ]


def _is_typed(pipe: Pipe[WaterPipe]) -> bool:
    return bool(pipe.feature.diameter_mm or pipe.feature.bore_mm)


def _options(
    town: Town,
    pipe: Pipe[WaterPipe],
    catalogue_of: Callable[[str], tuple[PipeSize, ...]],
    report: Report,
) -> tuple[PipeSize, ...]:
    settings, typed = town.settings.water, pipe.feature
    material = typed.material or settings.material
    sizes = catalogue_of(material)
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


def _economic(
    town: Town, operation: Operation, equal: Model, options: Options
) -> tuple[list[PipeSize], list[SizeReason]]:
    """For the greatest flow that each line carries in the regimes of an ordinary day.

    The tower feeding the town alone is one of them only if the schedule rests the pumps.
    """
    loads, settings = operation.loads, town.settings.water
    working = {PEAK: loads.peak}
    if loads.transit:
        working[TRANSIT] = loads.transit
    if loads.has_idle_hours:
        working[TOWER_ALONE] = loads.tower_alone
    demands_ls = np.array([load.demands_ls for load in working.values()])
    flows_ls = np.abs(level_heads(equal, demands_ls, operation.required_m).state.flows_ls)
    total_ls = float(loads.peak.draws_ls.sum())
    sizes, reasons = [], []
    for index, pipe in enumerate(equal.network.graph.pipes):
        choice, lines = options[index], pipe.feature.lines or 1
        line_flows_ls = dict(zip(working, (flows_ls[:, index] / lines).tolist(), strict=True))
        by_regime = {
            name: economic_size(choice, flow_ls, total_ls / lines, settings)
            for name, flow_ls in line_flows_ls.items()
        }
        regime, size = max(by_regime.items(), key=lambda one: one[1].diameter_mm)
        sizes.append(size)
        if _is_typed(pipe):
            reasons.append(SizeReason(TYPED))
        else:
            cause = LEAST_SIZE if size == choice[0] else regime
            reasons.append(SizeReason(cause, size.diameter_mm, line_flows_ls[regime]))
    return sizes, reasons


def economic_size(
    choice: Sequence[PipeSize], flow_ls: float, total_ls: float, settings: WaterSettings
) -> PipeSize:
    """The nearest to the formula's, or the first within its limiting flow (the course, 4.7)."""
    factor = settings.economic_factor
    if settings.sizing == "formula":
        best_mm = 1000 * economic_diameter_m(factor, total_ls / 1000, flow_ls / 1000)
        return min(choice, key=lambda size: abs(size.bore_mm - best_mm))
    reduced_ls = reduced_flow_ls(flow_ls, factor)
    return next((size for size in choice if reduced_ls <= size.limit_flow_ls), choice[-1])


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


def _tight_in_a_fire(town: Town, operation: Operation, model: Model) -> set[int]:
    """The pipes that some fire makes too fast or too steep."""
    if FIRE not in operation.wanted:
        return set()
    return tight_at(operation.fire(model).greatest_flows_ls, model, town.settings.water)


def tight_at(flows_ls: Floats, model: Model, settings: WaterSettings) -> set[int]:
    too_fast = model.resistance.velocities_ms(flows_ls) > settings.max_fire_velocity_ms
    gradients = model.resistance(flows_ls)[0] / model.lengths_m
    return set(np.flatnonzero(too_fast | (gradients > settings.max_fire_gradient)).tolist())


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
        if shortfall_m > 0 and np.isfinite(shortfall_m):  # no size helps those who are cut off
            tight |= steepest(losses_m, model, can_grow)
    return tight


def steepest(losses_m: Floats, model: Model, can_grow: Flags) -> set[int]:
    """Of the pipes that can grow, those where a size more wins most head."""
    gradients = np.where(can_grow, losses_m / model.lengths_m, 0.0)
    steep = max(_GRADIENT_WORTH_A_SIZE, _STEEP_SHARE_IN_A_REPAIR * gradients.max())
    return set(np.flatnonzero(gradients >= steep).tolist())
