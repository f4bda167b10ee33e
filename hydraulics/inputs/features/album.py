"""The layers that steer the sheets: picked routes and kept numbers."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.inputs.declared import declared
from hydraulics.inputs.features.base import (
    Feature,
)


@dataclass(frozen=True)
class Pick(Feature):
    """Routes and rings picked for the sheets, as the points that were clicked."""

    LAYER = "picks"
    SHAPE = "points"

    kind: str = declared(
        "ring",
        "A sewer's top and perhaps its end; the nodes of a water path or main; a ring's inside",
        choices=("sewer_route", "water_path", "water_main", "ring", "storm_route"),
    )


@dataclass(frozen=True)
class KeptNumber(Feature):
    """Numbers that were handed in, each at its place. The command `numbers` writes them."""

    LAYER = "kept_numbers"
    SHAPE = "point"

    kind: str = declared(
        "water_node",
        "What bears the number; a manhole or a well is one between nodes",
        choices=(
            *("water_node", "sewer_node", "manhole", "well", "hydrant", "ring", "block"),
            *("storm_node", "storm_manhole"),
        ),
    )
    state: str = declared(
        "fixed",
        "One that is spaced may shift along its line; one that is retired is never given again",
        choices=("fixed", "spaced", "retired"),
    )
    node: str | None = declared(None, "For a hydrant at a node: that node, which it moves with")
