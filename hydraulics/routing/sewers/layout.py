"""A tree of sewers and pressure mains on the streets, with rough levels and their cost.

Each link is laid as high as it may lie, and is lifted where it would go too deep. A change is
priced by working down from it only as far as the flows or the levels differ.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass
from typing import Any, NamedTuple

from hydraulics.routing.sewers.inflows import TRICKLE_LS, Inflow
from hydraulics.routing.sewers.rates import DEPTH_STEP_M, Rate, Rates
from hydraulics.routing.sewers.ways import Ways

_SHARP_TURN_M = 150.0  # as much as so many metres of sewer
_SUMP_M = 1.0  # a wet well's level, under its inlet
_FAST_OVER_FLATTEST = 1.6  # a flow that has run down such a slope needs a drop to slow it
_SLOWING_DROP_M = 0.35  # on average: a short pipe is steepened instead
_RECKONED_MEAN_LS = 2.0  # whose peak is the least that has its velocity checked
_WORTHWHILE = 1.0
_SHALLOWER_BY_M = 0.5
_LEAST_LIMIT_M = 3.0
_HIGH_HEAD_M = 40.0  # sewage pumps for more are rare, so each further metre counts fivefold


@dataclass(frozen=True)
class Main:
    way: Sequence[int]
    length_m: float
    summit_m: float


class Outlet(NamedTuple):
    node: int
    main: Main | None = None  # where it is pumped there


class Link(NamedTuple):
    """What leaves a node."""

    mean_ls: float = 0.0
    end_m: float = math.inf
    is_fast: bool = False
    is_lifted: bool = False
    cost: float = 0.0


_DRY = Link()


class Layout:
    def __init__(
        self, ways: Ways, inflows: Sequence[Inflow], rates: Rates, deepest_m: float
    ) -> None:
        self.ways, self.inflows, self._rates = ways, inflows, rates
        self._deepest_m = [deepest_m] * len(ways.xy)
        self.outlets: list[Outlet | None] = [None] * len(ways.xy)
        self.links = [_DRY] * len(ways.xy)
        self.inlets: list[list[int]] = [[] for _ in ways.xy]  # dry ones may linger here
        self._starved: tuple[int, float] | None = None  # with the price of a litre a second
        self.joined_at = [-1] * len(inflows)
        self._joining: list[list[int]] = [[] for _ in ways.xy]
        self._metre_cost = rates.at(1.0).metre_costs[round(rates.at(1.0).depth_m / DEPTH_STEP_M)]

    @property
    def cost(self) -> float:
        return sum(link.cost for link in self.links)

    @property
    def stations(self) -> list[int]:
        return [node for node, link in enumerate(self.links) if link.is_lifted]

    def is_laid(self, node: int) -> bool:
        return self.links[node].mean_ls > 0 or node in self.ways.outfalls

    def wet_inlets(self, node: int) -> list[int]:
        return [inlet for inlet in self.inlets[node] if self.links[inlet].mean_ls]

    def is_key(self, node: int) -> bool:
        """Whether more than one pipe's flow leaves it."""
        return bool(self._joining[node]) or len(self.wet_inlets(node)) > 1

    def way_down(self, node: int) -> Iterator[int]:
        yield node
        while outlet := self.outlets[node]:
            yield (node := outlet.node)

    def main_between(self, start: int, end: int) -> Outlet:
        way = self.ways.way_between(start, end)
        summit_m = max(self.ways.ground_m[node] for node in way)
        return Outlet(end, Main(way, self.ways.shortest_from(start)[0][end], summit_m))

    def lay(self, outlets: Mapping[int, Outlet], joined_at: Sequence[int]) -> None:
        for node, outlet in outlets.items():
            self._point(node, outlet)
        for number, node in enumerate(joined_at):
            self._join(number, node)
        self.level()

    def level(self) -> None:
        """Works out every link afresh."""
        order = list(self.ways.outfalls)
        for node in order:
            order += self.inlets[node]
        for node in reversed(order):
            self.links[node] = self._link(node)

    def keep_shallower_below(self, node: int) -> None:
        """Down to the next station, where the levels here have proved too hopeful."""
        depths_m = {}
        for above in self.way_down(node):
            outlet = self.outlets[above]
            if outlet is None or (self.links[above].is_lifted and above != node) or outlet.main:
                break
            depths_m[outlet.node] = self.ways.ground_m[outlet.node] - self.links[above].end_m
        for below in depths_m:
            limit_m = max(max(depths_m.values()) - _SHALLOWER_BY_M, _LEAST_LIMIT_M)
            self._deepest_m[below] = min(self._deepest_m[below], limit_m)

    @contextmanager
    def starving(self, station: int) -> Iterator[None]:
        """Meanwhile each litre that reaches the station bears its share of the station's price.

        So each change that leads some away pays, though none alone would close it. If in the end
        they have saved nothing, all are undone.
        """
        before, mean_ls = self.cost, self.links[station].mean_ls
        kept: list[Any] = [copy(part) for part in (self.outlets, self.links, self.joined_at)]
        kept += [list(map(copy, part)) for part in (self.inlets, self._joining)]
        self._starved = station, self._rates.at(mean_ls).station_cost / mean_ls
        self.links[station] = self._link(station)
        yield
        self._starved = None
        self.links[station] = self._link(station)
        if self.cost > before - _WORTHWHILE:
            self.outlets, self.links, self.joined_at, self.inlets, self._joining = kept

    def try_change(
        self, outlets: Mapping[int, Outlet], top: int, left: int, inflow: int | None = None
    ) -> bool:
        """Keeps the change if it saves money.

        All the new `outlets` lie on the way down from `top`, where the `inflow`, if any, now
        joins. `left` is the first node of the way that has lost its flow.
        """
        old_outlets = {node: self.outlets[node] for node in outlets}
        for node, outlet in outlets.items():
            self._point(node, outlet)
        if inflow is not None:
            self._join(inflow, top)
        old_links: dict[int, Link] = {}
        if self._rework(top, left, len(outlets) + 1, old_links) < -_WORTHWHILE:
            return True
        for node, link in old_links.items():
            self.links[node] = link
        for node, old in old_outlets.items():
            self._point(node, old)
        if inflow is not None:
            self._join(inflow, left)
        return False

    def _rework(self, top: int, left: int, changed: int, old_links: dict[int, Link]) -> float:
        """Returns the rise in cost."""
        gaining = list(self.way_down(top))
        places = {node: place for place, node in enumerate(gaining)}
        losing = []
        for node in self.way_down(left):
            if node in places:
                changed = max(changed, places[node] + 1)
                break
            losing.append(node)
        rise, links = 0.0, self.links
        for place, node in enumerate((*losing, *gaining), -len(losing)):
            old, new = links[node], self._link(node)
            old_links[node], links[node] = old, new
            rise += new.cost - old.cost
            if place >= changed and new[1:3] == old[1:3] and math.isclose(new.mean_ls, old.mean_ls):
                break
        return rise

    def _point(self, node: int, outlet: Outlet | None) -> None:
        if old := self.outlets[node]:
            self.inlets[old.node].remove(node)
        self.outlets[node] = outlet
        if outlet:
            self.inlets[outlet.node].append(node)

    def _join(self, inflow: int, node: int) -> None:
        if self.joined_at[inflow] >= 0:
            self._joining[self.joined_at[inflow]].remove(inflow)
        self.joined_at[inflow] = node
        if node >= 0:
            self._joining[node].append(inflow)

    def _link(self, node: int) -> Link:
        link = self._priced_link(node)
        if self._starved and node == self._starved[0]:
            return link._replace(cost=link.cost + self._starved[1] * link.mean_ls)
        return link

    def _priced_link(self, node: int) -> Link:
        ways, outlet = self.ways, self.outlets[node]
        is_traced = node in ways.traced_outlets
        mean_ls, start_m, main_inlet = TRICKLE_LS if is_traced else 0.0, math.inf, _DRY
        for number in self._joining[node]:
            mean_ls += self.inflows[number].mean_ls
            start_m = min(start_m, self.inflows[number].inverts_m[node])
        sharp_turns = 0
        for inlet in self.inlets[node]:
            link = self.links[inlet]
            if link.mean_ls:
                mean_ls, start_m = mean_ls + link.mean_ls, min(start_m, link.end_m)
                main_inlet = link if link.mean_ls > main_inlet.mean_ls else main_inlet
                is_by_gravity = outlet and not outlet.main and link.end_m < math.inf
                if outlet and is_by_gravity and ways.is_sharp(inlet, node, outlet.node):
                    sharp_turns += 1
        if not mean_ls or outlet is None:
            return Link(mean_ls)
        rate = self._rates.at(mean_ls)
        start_m = min(start_m, ways.ground_m[node] - rate.depth_m)
        if outlet.main:
            return Link(mean_ls, math.inf, False, True, _pumping_cost(rate, outlet.main, start_m))
        extra_m = _SHARP_TURN_M * sharp_turns + ways.tolls_m.get((node, outlet.node), 0.0)
        return self._gravity_link(
            node,
            outlet.node,
            mean_ls,
            rate,
            start_m,
            main_inlet.is_fast,
            extra_m * self._metre_cost,
        )

    def _gravity_link(
        self,
        node: int,
        below: int,
        mean_ls: float,
        rate: Rate,
        start_m: float,
        arrives_fast: bool,
        cost: float,
    ) -> Link:
        ground_m, ground_below_m = self.ways.ground_m[node], self.ways.ground_m[below]
        length_m = self.ways.lengths_m[node][below]
        least_fall_m, highest_end_m = rate.slope * length_m, ground_below_m - rate.depth_m
        is_steep = start_m - highest_end_m > _FAST_OVER_FLATTEST * least_fall_m
        if arrives_fast and not is_steep:
            start_m -= _SLOWING_DROP_M
        is_lifted = ground_below_m - (start_m - least_fall_m) > self._deepest_m[below]
        if is_lifted:
            lift_m = ground_m - rate.depth_m - start_m
            start_m, cost = (
                start_m + lift_m,
                cost + rate.station_cost + rate.head_cost * (lift_m + _SUMP_M),
            )
        end_m = min(start_m - least_fall_m, highest_end_m)
        step = min(
            round((ground_m - start_m + ground_below_m - end_m) / 2 / DEPTH_STEP_M),
            len(rate.metre_costs) - 1,
        )
        cost += length_m * rate.metre_costs[step]
        return Link(mean_ls, end_m, is_steep and mean_ls > _RECKONED_MEAN_LS, is_lifted, cost)


def _pumping_cost(rate: Rate, main: Main, inlet_m: float) -> float:
    head_m = main.summit_m - inlet_m + _SUMP_M + rate.main_gradient * main.length_m
    head_m += 4 * max(head_m - _HIGH_HEAD_M, 0.0)
    return rate.station_cost + rate.head_cost * head_m + rate.main_metre_cost * main.length_m
