"""A network with its pipes sized, ready to be solved for many cases at once."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hydraulics.arrays import Floats
from hydraulics.inputs.features import WaterPipe
from hydraulics.pressure.curves import Curve
from hydraulics.pressure.headloss import Finish, PipeSize, Resistance
from hydraulics.pressure.solver import Circuit, Flags
from hydraulics.pressure.throttles import FlowLimit, SetLoss, Throttle
from hydraulics.pressure.valves import LOWERS, RAISES, SUSTAINS, Valves, settle
from hydraulics.site.topology.graph import Pipe
from hydraulics.site.town import Town
from hydraulics.water.devices import BREAKER, CLOSED, FLOW_LIMITER, REDUCER, SUSTAINER, TWO_WAY
from hydraulics.water.network import WaterNetwork

_LINKS_AT_ONCE = 15_000  # in each thread
_PIPES_OF_A_TOWN = 2000
_LEAST_TRIALS_DIVISOR = 5
_STEP_LS = 1e-3  # over which a pump curve's slope is taken
_LEAST_PUMP_SLOPE = 1e-4  # m per L/s: Newton's method needs one where a curve is flat or rising
_STARVED_M = 1000  # no real head is lost so: more is drawn through a limiter than it passes
_WIDE_BORE_MM = 1000
_BORE_POWER = 5  # friction falls as about this power of the bore


@dataclass(frozen=True, eq=False)
class State:
    """A row for each case."""

    flows_ls: Floats  # signed from start to end
    losses_m: Floats  # signed likewise
    heads_m: Floats
    is_cut_off: Flags


@dataclass(frozen=True)
class Pumping:
    sump_level_m: float
    lift: Curve


class Model:
    """`pumping` replaces a station's given flow by its pumps, as a link from its reservoir."""

    def __init__(
        self,
        town: Town,
        network: WaterNetwork,
        sizes: Sequence[PipeSize],
        pumping: Mapping[int, Pumping] | None = None,
    ) -> None:
        graph, pumping = network.graph, pumping or {}
        self.network, self.sizes = network, tuple(sizes)
        self.lengths_m = np.array([pipe.length_m for pipe in graph.pipes])
        self.grounds_m = np.array([node.ground_m for node in graph.nodes])
        finishes = [_finish(pipe) for pipe in graph.pipes]
        local_share = town.settings.water.local_loss_share
        rubbing_m = np.array(list(map(_friction_length_m, graph.pipes, sizes)))
        self.resistance = Resistance(sizes, rubbing_m, town.norms, local_share, finishes)
        ends = np.array([(pipe.start, pipe.end) for pipe in graph.pipes])
        self.as_traced = Circuit(len(graph.nodes), *ends.T.copy())
        self._lay_circuit(ends, pumping)
        self._throttles = self._find_throttles()

    def _lay_circuit(self, ends: NDArray[np.int_], pumping: Mapping[int, Pumping]) -> None:
        """The circuit that is solved: the pipes, and after them a link from each station's sump.

        Each device points the way that it passes water.
        """
        network, graph = self.network, self.network.graph
        self._signs = np.ones(len(ends))
        sumps = [(len(graph.nodes) + number, node) for number, node in enumerate(pumping)]
        self._sump_levels_m = np.array([one.sump_level_m for one in pumping.values()])
        self._lifts = {len(ends) + i: one.lift for i, one in enumerate(pumping.values())}
        self._is_one_way = np.arange(len(ends) + len(sumps)) >= len(ends)
        self._is_closed = np.zeros_like(self._is_one_way)
        self._regulates = np.zeros(len(self._is_closed), dtype=int)
        for index, device in network.devices.items():
            self._signs[index] = 1 if device.inlet == ends[index, 0] else -1
            ends[index] = device.inlet, device.outlet
            self._is_closed[index] = device.kind == CLOSED
            self._is_one_way[index] = device.kind not in (CLOSED, *TWO_WAY)
            if device.lift:
                self._lifts[index] = device.lift
            elif device.kind == SUSTAINER:
                self._regulates[index] = SUSTAINS
            elif device.kind == REDUCER or device.is_designed:
                self._regulates[index] = LOWERS if device.kind == REDUCER else RAISES
        links = np.concatenate([ends, np.array(sumps, dtype=int).reshape(-1, 2)])
        self._circuit = Circuit(len(graph.nodes) + len(sumps), *links.T.copy())

    def _find_throttles(self) -> dict[int, Throttle]:
        throttles: dict[int, Throttle] = {}
        for index, device in self.network.devices.items():
            typed = self.network.graph.pipes[index].feature
            if device.losses:
                throttles[index] = device.losses
            elif device.kind == FLOW_LIMITER:
                throttles[index] = FlowLimit(typed.setting_ls or 0.0)
            elif device.kind == BREAKER and typed.setting_m:
                throttles[index] = SetLoss(typed.setting_m, self.resistance.minor_resistance(index))
        return throttles

    def _starved(self, heads_m: Floats) -> Flags:
        """By case and node: beyond a flow limiter that passes less than is drawn there."""
        is_starved = np.zeros(heads_m.shape, dtype=bool)
        for device in self.network.devices.values():
            if device.kind == FLOW_LIMITER:
                is_beyond = heads_m < heads_m[:, [device.inlet]] - _STARVED_M
                is_starved |= is_beyond & is_beyond[:, [device.outlet]]
        return is_starved

    def affordable(self, trials: int) -> int:
        """Beyond a town's size, fewer in proportion, down to a fifth."""
        return max(
            trials // _LEAST_TRIALS_DIVISOR,
            min(trials, trials * _PIPES_OF_A_TOWN // len(self.sizes)),
        )

    def solve(
        self,
        demands_ls: Floats,
        known_heads_m: Floats,
        levels_m: Floats,
        loss_factors: Floats,
        guess_ls: Floats | None = None,
    ) -> State:
        """Each array has a row for each case. An infinite factor on a pipe's loss shuts it."""
        at_once = max(1, _LINKS_AT_ONCE // len(self.sizes))
        batches = [slice(first, first + at_once) for first in range(0, len(demands_ls), at_once)]

        def solve_batch(rows: slice) -> tuple[Floats, Floats, Flags]:
            return self._solve(
                demands_ls[rows],
                known_heads_m[rows],
                levels_m[rows],
                loss_factors[rows],
                None if guess_ls is None else guess_ls[rows],
            )

        # SuperLU and numpy let another thread run. A lone batch starts none.
        half = (len(batches) + 1) // 2
        with ThreadPoolExecutor(1) as other_thread:
            second_half = other_thread.map(solve_batch, batches[half:])
            parts = [*map(solve_batch, batches[:half]), *second_half]
        flows_ls, heads_m, is_cut_off = map(np.concatenate, zip(*parts, strict=True))
        losses_m = self.resistance(flows_ls)[0] * np.where(np.isinf(loss_factors), 0, loss_factors)
        return State(flows_ls, losses_m, heads_m, is_cut_off | self._starved(heads_m))

    def _solve(
        self,
        demands_ls: Floats,
        known_heads_m: Floats,
        levels_m: Floats,
        loss_factors: Floats,
        guess_ls: Floats | None,
    ) -> tuple[Floats, Floats, Flags]:
        """All the cases are solved as one circuit of unjoined copies."""
        cases, nodes = demands_ls.shape
        pipes = len(self.sizes)
        factors = np.where(np.isinf(loss_factors), 1, loss_factors)

        def with_sumps(rows: Floats, extra: Floats | float = 0.0) -> Floats:
            """The rows end to end, each with `extra` for the sumps or their links."""
            if not len(self._sump_levels_m):
                return rows.flatten()
            added = np.broadcast_to(extra, (cases, len(self._sump_levels_m)))
            return np.hstack([rows, added]).ravel()

        def law(flat_ls: Floats) -> tuple[Floats, Floats]:
            """Each link's loss, and its slope by the flow."""
            flows_ls = flat_ls.reshape(cases, -1)
            losses, slopes = (
                with_sumps(part * factors).reshape(cases, -1)
                for part in self.resistance(flows_ls[:, :pipes])
            )
            for link, lift in self._lifts.items():
                here_m, on_m = lift.heads_m(flows_ls[:, link] + np.array([[0], [_STEP_LS]]))
                losses[:, link] -= here_m
                slopes[:, link] += np.maximum((here_m - on_m) / _STEP_LS, _LEAST_PUMP_SLOPE)
            for link, throttle in self._throttles.items():
                lost_m, slope = throttle.losses(flows_ls[:, link])
                losses[:, link] += lost_m
                slopes[:, link] += slope
            return losses.ravel(), slopes.ravel()

        jumps_ls = np.full(len(self._is_closed), np.nan)
        jumps_ls[list(self._throttles)] = [one.jump_ls for one in self._throttles.values()]
        valves = Valves(
            np.tile(self._is_closed, cases) | np.isinf(with_sumps(loss_factors)),
            np.tile(self._is_one_way, cases),
            np.tile(self._regulates, cases),
            with_sumps(levels_m),
            np.tile(jumps_ls, cases) if self._throttles else None,
        )
        solved = settle(
            self._circuit.repeated(cases),
            law,
            valves,
            with_sumps(demands_ls),
            with_sumps(known_heads_m, self._sump_levels_m),
            None if guess_ls is None else with_sumps(guess_ls * self._signs),
        )
        return (
            solved.flows_ls.reshape(cases, -1)[:, :pipes] * self._signs,
            solved.heads_m.reshape(cases, -1)[:, :nodes],
            solved.is_cut_off.reshape(cases, -1)[:, :nodes],
        )


def _friction_length_m(pipe: Pipe[WaterPipe], size: PipeSize) -> float:
    """A bare valve of any bore loses as 1 cm of a wide pipe does: nil, yet safe to divide by."""
    if not pipe.feature.is_bare:
        return pipe.length_m
    return pipe.length_m * min(size.bore_mm / _WIDE_BORE_MM, 1.0) ** _BORE_POWER


def _finish(pipe: Pipe[WaterPipe]) -> Finish:
    """A line that is cut into several pipes shares its minor loss and its S by length."""
    typed = pipe.feature
    share = abs(pipe.span[1] - pipe.span[0])
    return Finish(
        lines=typed.lines or 1,
        hazen_c=typed.hazen_c,
        roughness_mm=typed.roughness_mm,
        minor_loss=(typed.minor_loss or 0) * share,
        friction_factor=typed.friction_factor,
        resistance_s2m5=typed.resistance_s2m5 and typed.resistance_s2m5 * share,
    )
