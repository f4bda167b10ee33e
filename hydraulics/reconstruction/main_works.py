"""The works that cure overloaded mains: a parallel line where one will do, or a replacement."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import shapely

from hydraulics.inputs.features import WaterPipe
from hydraulics.pressure.headloss import PipeSize
from hydraulics.problems import Report
from hydraulics.recall import Recall
from hydraulics.reconstruction.mains import Need, needs_of
from hydraulics.reconstruction.parallel import line_beside
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign, design_water
from hydraulics.water.regimes import HEAD_SLACK_M
from hydraulics.water.rezoning import Piece, piece_between_nodes, with_pieces

_SEEN_LAYERS = "water_pipes", "water_nodes", "districts", "consumers", "kept_numbers"
_OF_THE_OLD_WALL = "material", "bore_mm", "hazen_c", "roughness_mm"
_MOST_PROOFS = 3
_SAME_LINE_M = 0.01

Parallels = Mapping[int, Piece]  # by the old pipe that each lies beside


def propose_mains(town: Town, water: WaterDesign, report: Report, recall: Recall) -> None:
    """A parallel line comes first: it is no larger, and the supply never stops."""
    seen = town.seen_in(*_SEEN_LAYERS)
    needs = recall.result((), needs_of, seen, water)
    possible = {
        index: _parallel(water, index, need.parallel, beside)
        for index, need in needs.items()
        if need.parallel and (beside := line_beside(town, water.graph, index)) is not None
    }
    parallels = recall.result((), _proven, seen, water, needs, possible)
    for index, need in needs.items():
        pipe = water.graph.pipes[index]
        facts = {
            "old_mm": water.sizes[index].diameter_mm,
            "diameter_mm": need.size.diameter_mm,
            "cause": need.cause,
            "pieces": _pieces(water, {index: need}, parallels)[pipe.fid],
        }
        if index in parallels:
            facts["parallel_mm"] = parallels[index].changes["diameter_mm"]
            report.warn("main_needs_parallel", WaterPipe.LAYER, pipe, **facts)
        else:
            report.warn("main_needs_replacing", WaterPipe.LAYER, pipe, **facts)


def _proven(
    town: Town, water: WaterDesign, needs: Mapping[int, Need], parallels: Parallels
) -> Parallels:
    """Designs again with all the works, and drops each parallel line that leaves a fault.

    Its old pipe may still be overloaded, or too small to stand in while the new one is repaired.
    """
    for _ in range(_MOST_PROOFS):
        if not parallels:
            break
        rebuilt = with_pieces(town, _pieces(water, needs, parallels))
        faulty = _faulty_lines(rebuilt, design_water(rebuilt, Report()))
        sound = {
            index: piece
            for index, piece in parallels.items()
            if faulty is not None
            and not shapely.equals_exact(faulty, piece.line, _SAME_LINE_M).any()
            and not shapely.equals_exact(faulty, water.graph.pipes[index].line, _SAME_LINE_M).any()
        }
        if len(sound) == len(parallels):
            return parallels
        parallels = sound
    return {}


def _faulty_lines(town: Town, water: WaterDesign | None) -> list[shapely.LineString] | None:
    if water is None:
        return None
    shortfalls_m = water.outages.shortfalls_m if water.outages else {}
    failing = (index for index, lacking_m in shortfalls_m.items() if lacking_m > HEAD_SLACK_M)
    return [water.graph.pipes[index].line for index in (*needs_of(town, water), *failing)]


def _pieces(
    water: WaterDesign, needs: Mapping[int, Need], parallels: Parallels
) -> dict[int, list[Piece]]:
    """By fid: each traced line that is touched, cut at its nodes, with its works."""
    pipes = water.graph.pipes
    pieces: dict[int, list[Piece]] = {pipes[index].fid: [] for index in needs}
    for index, pipe in enumerate(pipes):
        if pipe.fid not in pieces:
            continue
        line, kept = piece_between_nodes(pipe, None, index in water.network.devices)
        if index not in needs:
            pieces[pipe.fid].append(Piece(line, kept))
        elif index not in parallels:
            pieces[pipe.fid].append(Piece(line, {**kept, **_new(needs[index].size)}))
        else:
            if index in water.network.feeds and pipe.feature.built_sides is None:
                kept = {**kept, "built_sides": 0}  # as a source's only link it drew nothing
            pieces[pipe.fid] += [Piece(line, kept), parallels[index]]
    return pieces


def _parallel(water: WaterDesign, index: int, size: PipeSize, line: shapely.LineString) -> Piece:
    """The houses stay on the old pipe."""
    kept = piece_between_nodes(water.graph.pipes[index], None, has_own_device=False).changes
    cleared = dict.fromkeys(("name", "reduced_length_m", "minor_loss"))
    return Piece(line, {**kept, **cleared, **_new(size), "built_sides": 0})


def _new(size: PipeSize) -> dict[str, Any]:
    return {**dict.fromkeys(_OF_THE_OLD_WALL), "status": "new", "diameter_mm": size.diameter_mm}
