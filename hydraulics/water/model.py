"""A network with its pipes sized, ready to be solved for any load."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hydraulics.terrain import Floats
from hydraulics.town import Town
from hydraulics.water.headloss import PipeSize, Resistance
from hydraulics.water.loads import Load
from hydraulics.water.network import WaterGraph
from hydraulics.water.solver import Solver


class Model:
    def __init__(self, town: Town, graph: WaterGraph, sizes: Sequence[PipeSize]) -> None:
        self.sizes = tuple(sizes)
        self.lengths_m = np.array([pipe.length_m for pipe in graph.pipes])
        self.grounds_m = np.array([node.ground_m for node in graph.nodes])
        self.resistance = Resistance(
            sizes, self.lengths_m, town.norms, town.settings.water.local_loss_share
        )
        self._solver = Solver(len(graph.nodes), [(pipe.start, pipe.end) for pipe in graph.pipes])

    def solve(self, load: Load, guess_ls: Floats | None = None) -> tuple[Floats, Floats]:
        """Flows, and heads known up to a constant."""
        return self._solver.solve(self.resistance, load.demands_ls, guess_ls)
