"""What an existing pipe must say of itself, since none of it may be designed."""

from __future__ import annotations

from hydraulics.inputs.features import Layers, SewerPipe
from hydraulics.networks import NETWORKS
from hydraulics.problems import Report

_FIGURES_THAT_FIX_LEVELS = 2  # of the two inverts and the slope


def check_existing(layers: Layers, report: Report) -> None:
    pipes = (pipe for network in NETWORKS for pipe in network.pipes_in(layers))
    for pipe in (pipe for pipe in pipes if pipe.is_existing):
        if not (pipe.diameter_mm or getattr(pipe, "bore_mm", None)):
            report.error("existing_needs_size", pipe.LAYER, pipe)
        elif isinstance(pipe, SewerPipe) and _lacks_levels(pipe):
            report.warn("existing_needs_levels", pipe.LAYER, pipe)


def _lacks_levels(pipe: SewerPipe) -> bool:
    typed = [one for one in (pipe.invert_start_m, pipe.invert_end_m, pipe.slope) if one is not None]
    return pipe.kind != "pressure" and len(typed) < _FIGURES_THAT_FIX_LEVELS
