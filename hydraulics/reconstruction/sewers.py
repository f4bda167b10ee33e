"""Existing sewers that cannot carry their flow. A tree takes no parallel line: they are relaid."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.grade import GRAVITY
from hydraulics.gravity.pressure import pressure_main, siphon
from hydraulics.gravity.tree import PRESSURE, typed_inverts_m
from hydraulics.problems import Report
from hydraulics.water.rezoning import Piece

_SLACK = 0.005  # half of the last printed digit of a filling or a level; and that share of a flow
_FASTEST_PRESSURE_MAIN_MS = 2.5  # design practice, not a norm
_DESIGNED_ANEW = dict.fromkeys(("diameter_mm", "slope", "invert_start_m", "invert_end_m"))


def propose_sewers(sewer: SewerDesign, report: Report) -> None:
    """Going down, since no section may be smaller than a new one that runs into it."""
    renewed_mm: dict[int, int] = {}  # by section that is new, or is to be relaid
    for index in sewer.tree.downstream_order:
        pipe, grade = sewer.graph.pipes[index], sewer.grades[index]
        if grade.kind != GRAVITY:
            if pipe.feature.is_existing:
                _propose_full_pipe(sewer, index, report)
        elif not pipe.feature.is_existing:
            renewed_mm[index] = grade.channel.diameter_mm
        else:
            above_mm = max(
                (renewed_mm.get(one, 0) for one in sewer.tree.inlets[pipe.start]), default=0
            )
            if size_mm := _propose_gravity(sewer, index, above_mm, report):
                renewed_mm[index] = size_mm


def _propose_gravity(sewer: SewerDesign, index: int, above_mm: int, report: Report) -> int | None:
    """Returns the size that it is to have, if that is another."""
    pipe, grade, layer = sewer.graph.pipes[index], sewer.grades[index], sewer.network.pipe.LAYER
    old_mm, flow_ls = grade.channel.diameter_mm, sewer.flows[index].design_ls
    # By slope, not by filling: that of a storm sewer may be 1, and can show no excess.
    fullest = min(grade.channel.max_filling + _SLACK, 1.0)
    needed_slope = grade.channel.slopes_for(flow_ls * (1 - _SLACK), fullest)
    is_too_full = flow_ls > 0 and needed_slope > grade.slope
    if not is_too_full and old_mm >= above_mm:
        return None
    size_mm = _size_on_its_slope(sewer, index, max(above_mm, old_mm + 1))
    facts = {"old_mm": old_mm, "flow_ls": flow_ls}
    if size_mm is None:
        pieces = _relaid(sewer, index, _DESIGNED_ANEW)
        report.warn("sewer_needs_regrading", layer, pipe, pieces=pieces, **facts)
        return None
    pieces = _relaid(sewer, index, {"diameter_mm": size_mm})
    if is_too_full:
        report.warn(
            "sewer_needs_replacing", layer, pipe, pieces=pieces, diameter_mm=size_mm, **facts
        )
    else:
        report.note(
            "sewer_needs_widening", layer, pipe, pieces=pieces, diameter_mm=size_mm, **facts
        )
    return size_mm


def _size_on_its_slope(sewer: SewerDesign, index: int, least_mm: int) -> int | None:
    """The smallest that is not too full at the old inverts, which the side sewers rely on."""
    basis, slope, flow_ls = sewer.basis, sewer.grades[index].slope, sewer.flows[index].design_ls
    least_mm = max(least_mm, basis.rules.min_diameter_mm)
    for size_mm in (row["diameter_mm"] for row in basis.limits.rows):
        channel = basis.channel(size_mm, None)
        if size_mm >= least_mm and channel.slopes_for(flow_ls, channel.max_filling) <= slope:
            return int(size_mm)
    return None


def _propose_full_pipe(sewer: SewerDesign, index: int, report: Report) -> None:
    """A pressure main that runs too fast, or a siphon that loses more than its fall."""
    pipe, grade, flow_ls = (
        sewer.graph.pipes[index],
        sewer.grades[index],
        sewer.flows[index].design_ls,
    )
    assert grade.full is not None
    new = replace(pipe.feature, diameter_mm=None, material=None)
    if grade.kind == PRESSURE:
        is_short = grade.velocity_ms > _FASTEST_PRESSURE_MAIN_MS
        needed = pressure_main(sewer.basis, flow_ls, pipe.length_m, new)
    else:
        is_short = grade.full.headloss_m > grade.invert_start_m - grade.invert_end_m + _SLACK
        needed = siphon(sewer.basis, flow_ls, pipe.length_m, new)
    old_mm, size_mm = grade.channel.diameter_mm, needed.channel.diameter_mm
    if is_short and size_mm > old_mm:
        report.warn(
            "sewer_needs_replacing",
            sewer.network.pipe.LAYER,
            pipe,
            pieces=_relaid(sewer, index, {"diameter_mm": size_mm}),
            old_mm=old_mm,
            flow_ls=flow_ls,
            diameter_mm=size_mm,
        )


def _relaid(sewer: SewerDesign, index: int, changes: Mapping[str, object]) -> list[Piece]:
    """The section's traced line, cut at its design points, with this section alone made new."""
    pieces = []
    for other, pipe in enumerate(sewer.graph.pipes):
        if pipe.fid != sewer.graph.pipes[index].fid:
            continue
        start_m, end_m = typed_inverts_m(pipe)
        own: dict[str, object] = {"invert_start_m": start_m, "invert_end_m": end_m}
        if pipe.feature.slope and (pipe.feature.invert_start_m, pipe.feature.invert_end_m) != (
            None,
            None,
        ):
            grade = sewer.grades[other]  # one level and the slope fixed the whole line
            own = {"invert_start_m": grade.invert_start_m, "invert_end_m": grade.invert_end_m}
        if pipe.feature.name:
            own["name"] = pipe.name
        if pipe.feature.length_m:
            own["length_m"] = pipe.length_m
        if other == index:
            own |= {"status": "new", "material": None, **changes}
        pieces.append(Piece(pipe.line, own))
    return pieces
