"""Turns the advised zoning into changes to the traced lines, and proves them by designing again."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import shapely

from hydraulics.inputs.features import WaterPipe
from hydraulics.problems import Report
from hydraulics.site.topology.graph import Pipe
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign, design_water
from hydraulics.water.devices import Device
from hydraulics.water.zoning import FIRST_MARGIN_M, Zoning, advise_zoning, excess_heads_m

_MARGINS_M = FIRST_MARGIN_M, 6.0, 10.0, 15.0  # under the limit; each gives more zones than the last
_OF_A_DEVICE = "device", "setting_m", "pump_curve", "power_kw"


class Piece(NamedTuple):
    """Of a traced line, with the fields in which it differs from that line."""

    line: shapely.LineString
    changes: Mapping[str, Any]


@dataclass(frozen=True)
class Rezoning:
    zoning: Zoning
    pieces: Mapping[int, list[Piece]]  # by the fid of the line that they replace
    nodes_over: int  # whose heads still pass the limit
    excess_m: float  # the most that they pass it by


def rezone(town: Town, water: WaterDesign) -> Rezoning | None:
    """The first zoning that keeps the limit, or else the nearest; none if none does any good."""
    limit_m = town.settings.water.max_free_head_m
    best, least_excess_m, tried = None, excess_heads_m(water, limit_m).sum(), []
    for margin_m in _MARGINS_M:
        zoning = advise_zoning(water, limit_m, margin_m)
        if zoning is None or zoning.devices in tried:
            continue
        tried.append(zoning.devices)
        pieces = _pieces(water, zoning.devices)
        zoned = design_water(with_pieces(town, pieces), Report())
        if zoned is None:
            continue
        excess_m = excess_heads_m(zoned, limit_m)
        if excess_m.sum() < least_excess_m:
            best = Rezoning(zoning, pieces, int(np.count_nonzero(excess_m)), float(excess_m.max()))
            least_excess_m = excess_m.sum()
        if not excess_m.any():
            break
    return best


def _pieces(water: WaterDesign, devices: Mapping[int, Device]) -> dict[int, list[Piece]]:
    """A device stands at its line's end, so a line that gets one is cut at its nodes."""
    pipes = water.graph.pipes
    pieces: dict[int, list[Piece]] = {pipes[index].fid: [] for index in devices}
    for index, pipe in enumerate(pipes):
        if pipe.fid in pieces:
            piece = piece_between_nodes(pipe, devices.get(index), index in water.network.devices)
            pieces[pipe.fid].append(piece)
    return pieces


def piece_between_nodes(
    pipe: Pipe[WaterPipe], device: Device | None, has_own_device: bool
) -> Piece:
    typed, line = pipe.feature, pipe.line
    changes: dict[str, Any] = {}
    if typed.name:
        changes["name"] = pipe.name
    if typed.length_m:
        changes["length_m"] = pipe.length_m
    if typed.minor_loss:
        changes["minor_loss"] = typed.minor_loss * abs(pipe.span[1] - pipe.span[0])
    if typed.reduced_length_m:
        changes["reduced_length_m"] = typed.reduced_length_m * abs(pipe.span[1] - pipe.span[0])
    if device or not has_own_device:
        changes |= dict.fromkeys(_OF_A_DEVICE)
    if device:
        changes["device"] = device.kind
        if device.inlet != pipe.start:
            line = line.reverse()
            changes |= {"from_node": typed.to_node, "to_node": typed.from_node}
    return Piece(line, changes)


def with_pieces(town: Town, pieces: Mapping[int, list[Piece]]) -> Town:
    traced = town.layers.water_pipes
    lines = [line for line in traced if line.fid not in pieces]
    fid = max(line.fid for line in traced)
    for line in {line.fid: line for line in traced}.values():
        for piece in pieces.get(line.fid, ()):
            fid += 1
            lines.append(replace(line, fid=fid, geometry=piece.line, **piece.changes))
    return replace(town, layers=replace(town.layers, water_pipes=tuple(lines)))
