"""Changes to a layout, tried one at a time and kept where they save money."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import islice, pairwise

from hydraulics.problems import Progress
from hydraulics.routing.sewers.layout import Layout, Outlet

_NEW_WAY_M = 350.0  # the longest stretch of unsewered street that one change takes
_MOST_NEW_WAYS = 4
_MOST_TURNED_KEYS = 2
_MOST_TURNED_NODES = 40
_TARGET_RING_M = 60.0
_CLOSING_SWEEPS = 2
_STATION_MOVES = 12  # nodes along the pipes


def improve(layout: Layout, sweeps: int, progress: Progress) -> None:
    for sweep in range(sweeps):
        before = layout.cost
        for station in layout.stations:
            _move_station(layout, station)
        if sweep == 1:
            _close_stations(layout)
        nodes = layout.ways.nodes
        for number, node in enumerate(nodes):
            if number % 200 == 0:
                progress((sweep + number / len(nodes)) / sweeps)
            if layout.links[node].mean_ls and _is_free(layout, node):
                _redirect(layout, node)
        for inflow in range(len(layout.inflows)):
            _move_inflow(layout, inflow)
        if sweep and layout.cost > 0.999 * before:
            break
    for station in layout.stations:
        _move_station(layout, station)


def _close_stations(layout: Layout) -> None:
    """Tries to lead all of each station's sewage elsewhere, the smallest station first."""
    for station in sorted(layout.stations, key=lambda one: layout.links[one].mean_ls):
        if not (layout.links[station].is_lifted and _is_free(layout, station)):
            continue
        with layout.starving(station):
            for _ in range(_CLOSING_SWEEPS):
                basin = {node for node, end in _basin_ends(layout).items() if end == station}
                for node in sorted(basin):
                    if layout.links[node].mean_ls and _is_free(layout, node):
                        _redirect(layout, node)
                for inflow, node in enumerate(layout.joined_at):
                    if node in basin:
                        _move_inflow(layout, inflow)


def _is_free(layout: Layout, node: int) -> bool:
    return node not in layout.ways.traced_outlets and node not in layout.ways.outfalls


def _new_ways(layout: Layout, start: int) -> Iterator[list[int]]:
    """Along streets that have no sewer, to the nearest nodes that have."""
    queue: list[tuple[float, list[int]]] = [(0.0, [start])]
    seen: set[int] = set()
    while queue:
        run_m, way = heappop(queue)
        if way[-1] in seen:
            continue
        seen.add(way[-1])
        if len(way) > 1 and layout.is_laid(way[-1]):
            yield way
        elif run_m < _NEW_WAY_M:
            for node, length_m in layout.ways.lengths_m[way[-1]].items():
                if node not in seen:
                    heappush(queue, (run_m + length_m, [*way, node]))


def _by_gravity(way: Sequence[int]) -> dict[int, Outlet]:
    return {node: Outlet(below) for node, below in pairwise(way)}


def _redirect(layout: Layout, node: int) -> None:
    """Drains it another way, perhaps turning round the pipes below it to follow."""
    outlet, inlets = layout.outlets[node], layout.inlets[node]
    assert outlet is not None
    ways = (w for w in _new_ways(layout, node) if outlet.main or w[1:] != [outlet.node])
    for way in islice((w for w in ways if len(w) > 2 or w[1] not in inlets), _MOST_NEW_WAYS):
        downstream = set(layout.way_down(way[-1]))
        for turned in _stretches_below(layout, node, downstream):
            left = layout.outlets[turned[-1]]
            assert left is not None
            if layout.try_change(_by_gravity([*turned[:0:-1], *way]), turned[-1], left.node):
                return


def _stretches_below(layout: Layout, node: int, barred: set[int]) -> Iterator[list[int]]:
    """From the node down to itself, to the next few junctions, and to its station."""
    stretch, keys = list[int](), 0
    for below in islice(layout.way_down(node), _MOST_TURNED_NODES):
        if below in barred or not _is_free(layout, below):
            return
        stretch.append(below)
        outlet = layout.outlets[below]
        is_pumped = bool(outlet and outlet.main)
        if below == node or layout.links[below].is_lifted:
            yield list(stretch)
        elif layout.is_key(below) and keys < _MOST_TURNED_KEYS:
            keys += 1
            yield list(stretch)
        if is_pumped:
            return


def _move_inflow(layout: Layout, inflow: int) -> None:
    for node in layout.inflows[inflow].inverts_m:
        left = layout.joined_at[inflow]
        if node == left or left < 0:
            continue
        ways = [[node]] if layout.is_laid(node) else islice(_new_ways(layout, node), 2)
        for way in list(ways):
            if layout.try_change(_by_gravity(way), node, left, inflow):
                break


def _move_station(layout: Layout, station: int) -> None:
    """Tries other places to pump to, and then other places to pump from."""
    outlet = layout.outlets[station]
    if not (outlet and layout.links[station].is_lifted and _is_free(layout, station)):
        return
    if not outlet.main:  # a lift on the spot: pumping from the hollow above it may be cheaper
        above = _deepest_way_up(layout, station)
        _retarget(layout, min(above, key=layout.ways.ground_m.__getitem__))
    _retarget(layout, station)
    for _ in range(_STATION_MOVES):
        outlet = layout.outlets[station]
        if not (outlet and outlet.main and layout.links[station].mean_ls):
            return
        moved = next(
            (n for n in _sites_near(layout, station) if _shift(layout, n, outlet.node)), None
        )
        if moved is None:
            return
        station = moved[-1]


def _deepest_way_up(layout: Layout, node: int) -> list[int]:
    way = [node]
    while len(way) < _MOST_TURNED_NODES:
        inlets = [one for one in layout.wet_inlets(way[-1]) if _flows_freely(layout, one)]
        if not inlets:
            break
        way.append(min(inlets, key=lambda one: layout.links[one].end_m))
    return way


def _flows_freely(layout: Layout, node: int) -> bool:
    return _is_free(layout, node) and not layout.links[node].is_lifted


def _retarget(layout: Layout, station: int) -> None:
    if not layout.links[station].mean_ls:
        return
    for target in _targets(layout, station):
        outlet = layout.outlets[station]
        assert outlet is not None
        if layout.is_laid(target) and station not in layout.way_down(target):
            layout.try_change({station: layout.main_between(station, target)}, station, outlet.node)


def _targets(layout: Layout, station: int) -> list[int]:
    """The outfalls, the other stations, and at each distance the shallowest-lying sewer's head."""
    distances_m = layout.ways.shortest_from(station)[0]
    own, rings = [station], dict[tuple[int, int], int]()
    for node in own:
        own += layout.wet_inlets(node)
    basins = _basin_ends(layout)
    for node in sorted(set(basins) - set(own), key=lambda one: -layout.links[one].mean_ls):
        ring = int((distances_m[node] / _TARGET_RING_M) ** 0.8)
        rings.setdefault((basins[node], ring), node)
    nearest = sorted(rings.values(), key=distances_m.__getitem__)[:60]
    return list(dict.fromkeys((*nearest, *layout.ways.outfalls, *layout.stations)))


def _basin_ends(layout: Layout) -> dict[int, int]:
    """For each node with a sewer, the station or outfall that it falls to."""
    ends = {outfall: outfall for outfall in layout.ways.outfalls}
    order = list(ends)
    for node in order:
        for inlet in layout.wet_inlets(node):
            ends[inlet] = inlet if layout.links[inlet].is_lifted else ends[node]
            order.append(inlet)
    return ends


def _sites_near(layout: Layout, station: int) -> Iterator[list[int]]:
    """Ways up the pipes from it, the shortest first."""
    ways = [[station]]
    for way in islice(ways, 2 * _STATION_MOVES):
        for inlet in layout.wet_inlets(way[-1]):
            if _flows_freely(layout, inlet):
                ways.append([*way, inlet])
                yield ways[-1]


def _shift(layout: Layout, way: Sequence[int], target: int) -> bool:
    """Moves the station from the start of the way to its end, and turns the pipes round."""
    outlets = _by_gravity(way) | {way[-1]: layout.main_between(way[-1], target)}
    return layout.try_change(outlets, way[0], target)
