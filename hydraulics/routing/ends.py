"""Where an outfall and a water station might go, in a town that has none marked."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from hydraulics.crossings.obstacles import width_of
from hydraulics.gravity.depths import connection_depth_m, greatest_depth_m
from hydraulics.inputs.features import XY
from hydraulics.inputs.network import GravityNetwork
from hydraulics.networks import FOUL, STORM
from hydraulics.routing.sewers.basins import Basins, Limits
from hydraulics.routing.sewers.inflows import Inflow, inflows_of
from hydraulics.routing.sewers.loads import loads_of
from hydraulics.routing.sewers.rates import Rates
from hydraulics.routing.sewers.ways import Ways
from hydraulics.site.town import Town

_EDGE_M = 40.0
_OUTLINE_RATIO = 0.5  # of a concave hull: it follows a town's bays, but not its streets
_BY_THE_RIVER_M = 300.0
_SITE_SPACING_M, _MOST_SITES = 200.0, 25
_SET_BACK_M = 40.0  # from the street, out of the town
_STORM_SPACING_M, _TO_THE_BANK_M, _UP_THE_BANK_M = 400.0, 500.0, 4.0
_DEEPEST_OUTFALL_M = 4.0  # a storm outfall must come out above the water
_LEAST_BASIN_SHARE = 0.002
_APART_SHARE = 0.6  # of the farthest that the town's edge allows
# An outfall's merit is the share of the sewage that reaches it by gravity, with these.
_RIVER_MERIT, _MERIT_OF_A_METRE_LOWER = 0.15, 0.01


@dataclass(frozen=True)
class Site:
    position: XY
    ground_m: float
    is_by_river: bool


class Edge:
    """The points of the streets that lie at the town's edge, lowest first."""

    def __init__(self, town: Town) -> None:
        self._town, self._ways = town, Ways(town, (), ())
        points = shapely.points(self._ways.points)
        streets = shapely.multipoints(points[self._ways.nodes])
        self._outline = shapely.concave_hull(streets, _OUTLINE_RATIO).buffer(1)
        is_outer = shapely.dwithin(self._outline.boundary, points, _EDGE_M)
        outer = (node for node in self._ways.nodes if is_outer[node])
        self._nodes = sorted(outer, key=self._ways.ground_m.__getitem__)
        rivers = [one for one in town.layers.utilities if one.kind == "river"]
        self._rivers = shapely.GeometryCollection([one.geometry for one in rivers])
        self._banks = shapely.union_all(
            [one.geometry.buffer(width_of(town, one) / 2 + _UP_THE_BANK_M) for one in rivers]
        )
        self._is_by_river = shapely.dwithin(self._rivers, points, _BY_THE_RIVER_M)

    def outfall(self, sources: Sequence[XY]) -> tuple[Site, float]:
        """With the share of the sewage that can reach it by gravity, by rough levels."""
        ways, (basins, inflows) = self._ways, self._basins(FOUL, None)
        whole_ls = sum(one.mean_ls for one in inflows)
        shares = {}
        for node in self._spread(sources):
            served = basins.served_from(basins.floors([node])[0])
            shares[node] = sum(inflows[one].mean_ls for one in served) / (whole_ls or 1.0)

        def merit(node: int) -> float:
            by_river = _RIVER_MERIT if self._is_by_river[node] else 0.0
            return shares[node] + by_river - _MERIT_OF_A_METRE_LOWER * ways.ground_m[node]

        best = max(shares, key=merit)
        return self._site(best), shares[best]

    def storm_outfalls(self) -> list[Site]:
        """Along the river, and wherever else rain can only leave the town over its edge."""
        basins, inflows = self._basins(STORM, _DEEPEST_OUTFALL_M)
        candidates = self._spread((), _STORM_SPACING_M, math.inf)
        served = {node: basins.served_from(basins.floors([node])[0]) for node in candidates}
        chosen = [node for node in candidates if self._bank_by(node)]
        left = set(range(len(inflows))).difference(*(served[node] for node in chosen))
        whole_ha = sum(one.mean_ls for one in inflows)
        while left:
            gains_ha = {
                n: sum(inflows[one].mean_ls for one in served[n] & left) for n in candidates
            }
            best = max(gains_ha, key=gains_ha.__getitem__)
            if chosen and gains_ha[best] <= _LEAST_BASIN_SHARE * whole_ha:
                break
            chosen.append(best)
            left -= served[best]
        return [self._bank_by(node) or self._site(node) for node in chosen or candidates[:1]]

    def _basins(
        self, network: GravityNetwork, deepest_m: float | None
    ) -> tuple[Basins, list[Inflow]]:
        loads = loads_of(self._town, network)
        basis, inflows = loads.basis, inflows_of(self._town, loads, self._ways)
        limits = Limits(
            slope=Rates(loads).at(1.0).slope,
            least_depth_m=connection_depth_m(basis.rules.min_diameter_mm, basis),
            greatest_depth_m=min(greatest_depth_m(basis), deepest_m or math.inf),
        )
        return Basins(self._ways, inflows, limits), inflows

    def _bank_by(self, node: int) -> Site | None:
        """The nearest point of a river's bank, if the way there is short, downhill and open."""
        street = shapely.Point(self._ways.points[node])
        if self._banks.is_empty or not 0 < street.distance(self._banks) <= _TO_THE_BANK_M:
            return None
        way = shapely.shortest_line(street, self._banks)
        x, y = (round(one, 2) for one in way.coords[-1])
        ground_m = float(self._town.terrain.heights_m([(x, y)])[0])
        nearest = min(self._ways.nodes, key=lambda one: math.dist(self._ways.xy[one], (x, y)))
        is_open = math.dist(self._ways.xy[nearest], (x, y)) > way.length - _EDGE_M
        is_fit = is_open and ground_m <= self._ways.ground_m[node] + 1
        return Site((x, y), ground_m, is_by_river=True) if is_fit else None

    def water_station(self, outfalls: Sequence[XY]) -> Site:
        """The highest point that is well away from the outfalls; by the river, if one is."""
        gaps_m = self._gaps_m(outfalls)
        far = [n for n in self._nodes if gaps_m[n] >= _APART_SHARE * max(gaps_m.values())]
        lowest_m = self._town.terrain.heights_m(np.array(outfalls)).min()
        upstream = [n for n in far if self._is_by_river[n] and self._ways.ground_m[n] > lowest_m]
        return self._site((upstream or far)[-1])

    def _gaps_m(self, others: Sequence[XY]) -> dict[int, float]:
        points = shapely.points(self._ways.points[self._nodes])
        gaps_m = shapely.distance(points, shapely.MultiPoint(list(others)))
        return dict(zip(self._nodes, gaps_m.tolist(), strict=True))

    def _spread(
        self, sources: Sequence[XY], spacing_m: float = _SITE_SPACING_M, most: float = _MOST_SITES
    ) -> list[int]:
        """The lowest point of each stretch of the edge, but for those beside a water source."""
        gaps_m, chosen = self._gaps_m(sources), list[int]()
        apart = [node for node in self._nodes if not sources or gaps_m[node] >= _SITE_SPACING_M]
        for node in apart or self._nodes:
            to_chosen_m = np.hypot(*(self._ways.points[chosen] - self._ways.points[node]).T)
            if len(chosen) < most and (to_chosen_m >= spacing_m).all():
                chosen.append(node)
        return chosen

    def _site(self, node: int) -> Site:
        """Set back from the street, as far out of the town as the ground is known and dry."""
        angles = np.radians(np.arange(0, 360, 15))
        around = self._ways.points[node] + _SET_BACK_M * np.column_stack(
            [np.cos(angles), np.sin(angles)]
        )
        places = np.vstack([self._ways.points[node], around.round()])
        ground_m = self._town.terrain.heights_m(places)
        ways_out = shapely.linestrings([(places[0], place) for place in places])
        is_fit = np.isfinite(ground_m) & ~shapely.dwithin(self._rivers, ways_out, _SET_BACK_M / 2)
        best = np.where(is_fit, shapely.distance(self._outline, shapely.points(places)), 0).argmax()
        x, y = places[best].tolist()
        return Site((x, y), float(ground_m[best]), bool(self._is_by_river[node]))
