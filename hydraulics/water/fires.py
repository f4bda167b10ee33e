"""Puts the fires where they demand the most head."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hydraulics.demand.fire import fire_load
from hydraulics.terrain import Floats
from hydraulics.town import Town
from hydraulics.water.draws import Draws, nearest_draw_nodes
from hydraulics.water.loads import Loads
from hydraulics.water.model import Model
from hydraulics.water.network import WaterNetwork

# In a larger network only the dead ends and nodes with the least head to spare are tried.
_MOST_TRIALS = 60


class Fires:
    def __init__(self, town: Town, network: WaterNetwork, draws: Draws, loads: Loads) -> None:
        self._loads = loads
        self._graph = network.graph
        nodes = network.graph.nodes
        self._fixed_ls = {
            index: node.feature.fire_ls
            for index, node in enumerate(nodes)
            if node.feature and node.feature.fire_ls
        }
        self.are_typed = bool(self._fixed_ls)
        self._roaming_ls: tuple[float, ...] = ()
        if not self.are_typed:
            load = fire_load(town, int(draws.storeys.max()))
            self._roaming_ls = load.town_ls
            if load.plant:
                plant_node = int(nearest_draw_nodes(network, [load.plant.position])[0])
                self._fixed_ls = {plant_node: load.plant_ls}
        takers = [index for index in range(len(nodes)) if index not in network.sources]
        self._sites = takers or list(range(len(nodes)))

    @property
    def largest_ls(self) -> float:
        return max((*self._fixed_ls.values(), *self._roaming_ls))

    def worst(self, model: Model) -> dict[int, float]:
        """Each fire in turn goes to the node, not yet burning, where it is worst."""
        fires_ls = dict(self._fixed_ls)
        for flow_ls in self._roaming_ls:
            trials = self._trials(model, fires_ls, flow_ls)
            fires_ls = max(trials, key=lambda trial: round(trial[2], 6))[0]
        return fires_ls

    def greatest_flows_ls(self, model: Model) -> Floats:
        """What each pipe carries at most: under the worst fires, or one fire at any node."""
        flows = [model.solve(self._loads.with_fires(self.worst(model)))[0]]
        for flow_ls in self._roaming_ls[:1]:
            flows += [trial[1] for trial in self._trials(model, self._fixed_ls, flow_ls)]
        return np.asarray(np.abs(flows).max(axis=0))

    def _trials(
        self, model: Model, burning_ls: dict[int, float], flow_ls: float
    ) -> Iterator[tuple[dict[int, float], Floats, float]]:
        """For one more fire at each site: all the fires, the flows, and the source's head."""
        base_ls, heads_m = model.solve(self._loads.with_fires(burning_ls))
        sites = [site for site in self._sites if site not in burning_ls] or self._sites
        spare_m = heads_m - model.grounds_m
        sites.sort(key=lambda site: (len(self._graph.pipes_at[site]) > 1, spare_m[site]))
        for site in sorted(sites[:_MOST_TRIALS]):
            fires_ls = {**burning_ls, site: burning_ls.get(site, 0) + flow_ls}
            flows_ls, heads_m = model.solve(self._loads.with_fires(fires_ls), base_ls)
            yield fires_ls, flows_ls, float((model.grounds_m - heads_m)[self._sites].max())
