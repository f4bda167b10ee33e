"""Puts the fires where they demand the most head."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.demand.fire import fire_load
from hydraulics.inputs.notation import REGIMES, read_regimes
from hydraulics.problems import Report
from hydraulics.site.town import Town
from hydraulics.water.draws import Draws, nearest_draw_nodes
from hydraulics.water.levelling import Levelled, level_heads
from hydraulics.water.loads import Loads
from hydraulics.water.model import Model
from hydraulics.water.network import MAIN_SOURCE, WaterGraph, WaterNetwork
from hydraulics.water.regimes import FIRE

# In a larger network only the dead ends and nodes with the least head to spare are tried.
_MOST_TRIALS = 60
_ENDLESS_M = 1e6  # stands for an infinite shortfall, so that sums can still be compared
_SAME_HEAD_DECIMALS = 6  # of nodes that tie, the first burns


class WorstFires(NamedTuple):
    fires_ls: dict[int, float]  # by node
    greatest_flows_ls: Floats  # by pipe, under those fires or one fire at any node tried


def typed_fires_ls(graph: WaterGraph) -> dict[int, float]:
    """By node. Any of them replaces all the fires of the norms."""
    return {
        index: node.feature.fire_ls
        for index, node in enumerate(graph.nodes)
        if node.feature and node.feature.fire_ls
    }


def regimes_without_fire(setting: str) -> str:
    """The value of `water.regimes` that leaves the fire out and keeps the rest."""
    wanted = read_regimes(setting)
    return " ".join(name for name in REGIMES if name in wanted and name != FIRE)


class Fires:
    """A typed fire and a plant's are fixed at their nodes. The town's roam to the worst."""

    def __init__(
        self, town: Town, network: WaterNetwork, draws: Draws, loads: Loads, report: Report
    ) -> None:
        self._loads, self._network = loads, network
        self.required_m = np.where(draws.storeys > 0, town.settings.water.fire_head_m, 0.0)
        nodes = network.graph.nodes
        self._fixed_ls = typed_fires_ls(network.graph)
        self.are_typed = bool(self._fixed_ls)
        self._roaming_ls: list[float] = []
        self._added_ls: list[dict[int, Floats]] = []  # by fire and site, with the last sizes
        self.largest_ls = max(self._fixed_ls.values(), default=0.0)
        if not self.are_typed:
            self._take_from_norms(town, int(draws.storeys.max()), report)
        takers = [index for index in np.flatnonzero(draws.storeys) if index not in network.sources]
        self._sites = [int(node) for node in takers] or list(range(len(nodes)))

    def _take_from_norms(self, town: Town, storeys: int, report: Report) -> None:
        """One indoor fire joins the town's first, or the plant's if only the plant burns."""
        load = fire_load(town, storeys, report)
        indoor_ls = town.settings.demand.indoor_fire_ls
        self.largest_ls = load.one_fire_ls + indoor_ls
        self._roaming_ls = list(load.town_ls)
        plant_ls = load.plant_ls
        if self._roaming_ls:
            self._roaming_ls[0] += indoor_ls
        else:
            plant_ls += indoor_ls
        if load.plant:
            plant_node = int(nearest_draw_nodes(self._network, [load.plant.position])[0])
            self._fixed_ls = {plant_node: plant_ls}

    @property
    def total_ls(self) -> float:
        return sum(self._fixed_ls.values()) + sum(self._roaming_ls)

    def worst(self, model: Model) -> WorstFires:
        """Each fire in turn goes to the node, not yet burning, where it is worst."""
        fires_ls = dict(self._fixed_ls)
        solved, chosen = self._solve(model, [fires_ls]), 0
        greatest_ls = np.abs(solved.state.flows_ls[0])
        earlier, self._added_ls = self._added_ls, []
        for number, flow_ls in enumerate(self._roaming_ls):
            sites = self._likeliest(
                fires_ls, solved.shortfalls_m[chosen], model.affordable(_MOST_TRIALS)
            )
            trials = [{**fires_ls, site: fires_ls.get(site, 0) + flow_ls} for site in sites]
            # What a fire at a site adds to the flows changes little from size to size.
            before_ls, added_ls = solved.state.flows_ls[chosen], earlier[number] if earlier else {}
            near_ls = np.array([before_ls + added_ls.get(site, 0.0) for site in sites])
            solved = self._solve(model, trials, near_ls)
            self._added_ls.append(dict(zip(sites, solved.state.flows_ls - before_ls, strict=True)))
            chosen = int(
                _head_called_for_m(self._network, solved).round(_SAME_HEAD_DECIMALS).argmax()
            )
            fires_ls = trials[chosen]
            flows_ls = solved.state.flows_ls if number == 0 else solved.state.flows_ls[[chosen]]
            greatest_ls = np.maximum(greatest_ls, np.abs(flows_ls).max(axis=0))
        return WorstFires(fires_ls, greatest_ls)

    def _likeliest(
        self, burning_ls: dict[int, float], shortfalls_m: Floats, count: int
    ) -> list[int]:
        pipes_at = self._network.graph.pipes_at
        sites = [site for site in self._sites if site not in burning_ls] or self._sites
        by_need = sorted(sites, key=lambda site: -shortfalls_m[site])
        dead_ends = [site for site in by_need if len(pipes_at[site]) == 1][: count // 2]
        return sorted(list(dict.fromkeys([*dead_ends, *by_need]))[:count])

    def _solve(
        self, model: Model, trials: list[dict[int, float]], near_ls: Floats | None = None
    ) -> Levelled:
        demands_ls = np.array([self._loads.with_fires(trial).demands_ls for trial in trials])
        return level_heads(model, demands_ls, self.required_m, near_ls=near_ls)


def _head_called_for_m(network: WaterNetwork, solved: Levelled) -> Floats:
    """The head that the source and the regulators must give, and what is still lacking."""
    designed = [index for index, device in network.devices.items() if device.is_designed]
    lacking_m = np.nan_to_num(solved.shortfalls_m, posinf=_ENDLESS_M, neginf=-_ENDLESS_M).max(
        axis=1
    )
    source_m = 0.0 if network.standing_levels_m else solved.state.heads_m[:, MAIN_SOURCE]
    return np.asarray(source_m + solved.levels_m[:, designed].sum(axis=1) + lacking_m)
