"""What tells one network from another. The networks themselves are in `hydraulics.networks`."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hydraulics.inputs.features import Layers, NodeFeature, PipeFeature
from hydraulics.inputs.settings import GravitySettings, Settings


@dataclass(frozen=True, eq=False, kw_only=True)
class Network:
    key: str  # of its settings, its part of `results.json`, its phrases, and as a crossed line
    pipe: type[PipeFeature]
    node: type[NodeFeature]
    other_layers: tuple[str, ...] = ()
    end_kinds: tuple[str, ...]  # of the nodes that feed it or that it drains to
    pick_kinds: tuple[str, ...]
    node_numbers: str  # their kind among the kept numbers
    cad_prefix: str

    @property
    def layers(self) -> tuple[str, ...]:
        return self.pipe.LAYER, self.node.LAYER, *self.other_layers

    def pipes_in(self, layers: Layers) -> Any:
        return getattr(layers, self.pipe.LAYER)

    def nodes_in(self, layers: Layers) -> Any:
        return getattr(layers, self.node.LAYER)

    def cad_layer(self, part: str) -> str:
        return f"{self.cad_prefix}-{part}"


@dataclass(frozen=True)
class ResultLayers:
    manholes: str
    pipes: str
    crossings: str
    plots: str


@dataclass(frozen=True)
class Branch:
    """The pipe that joins a street's sewer: a block's own sewer, or an inlet's."""

    diameter_mm: int
    slope: float
    follows_ground: bool  # so a block that lies below the street deepens the sewer


@dataclass(frozen=True, eq=False, kw_only=True)
class GravityNetwork(Network):
    is_foul: bool  # so it keeps farther from large mains, and ends at treatment works
    limits_table: str  # filling, velocity and slope by size
    # (town, tree, grounds, report) -> Drainage
    find_flows: Callable[..., Any]
    flow_layers: tuple[str, ...]  # all that `find_flows` reads
    branch: Branch
    widest_spacing_m: float = math.inf  # of its manholes, where less than the table's
    manhole_numbers: str
    result_layers: ResultLayers

    def settings_in(self, settings: Settings) -> GravitySettings:
        own: GravitySettings = getattr(settings, self.key)
        return own
