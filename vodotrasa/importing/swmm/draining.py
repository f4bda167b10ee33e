"""Turns SWMM's links into what our sewers are: trees, in which each node has one outlet."""

from __future__ import annotations

import heapq
import math
from collections import Counter, defaultdict
from dataclasses import replace

from vodotrasa.importing.swmm.reading import CONDUIT, PUMP, STRUCTURES, Conduit, Sewers

Outlets = dict[str, Conduit]  # by the node that each drains, from the outfalls upward

_AGAINST_THE_FILE = math.inf  # the rank of a link that has to be turned round
_KIND_ORDER = PUMP, CONDUIT, *STRUCTURES


def find_outlets(sewers: Sewers) -> Outlets:
    """Trees grow up from the outfalls, by each node's main way out wherever they can."""
    ways_into = _ways_into(sewers)
    outlets: Outlets = {}
    reached: set[str] = set()

    def grow(ends: list[str]) -> None:
        reached.update(ends)
        waiting = sorted(way for end in ends for way in ways_into[end])
        while waiting:
            *_, link = heapq.heappop(waiting)
            if link.start not in reached:
                reached.add(link.start)
                outlets[link.start] = link
                for way in ways_into[link.start]:
                    heapq.heappush(waiting, way)

    grow([name for name, node in sewers.nodes.items() if node.is_outfall])
    starts = {link.start for link in sewers.links}
    for node in sorted(sewers.nodes.values(), key=lambda one: (one.name in starts, one.invert_m)):
        has_inlet = any(link.start not in reached for *_, link in ways_into[node.name])
        if node.name not in reached and has_inlet:
            node.is_outfall = True
            sewers.left_behind["dead_ends"].append(node.name)
            grow([node.name])
    _note_what_is_left_out(sewers, outlets)
    return outlets


def _ways_into(sewers: Sewers) -> dict[str, list[tuple[float, int, Conduit]]]:
    """By node: each link that could drain to it, after its rank among its start's outlets."""
    ways: dict[str, list[tuple[float, int, Conduit]]] = defaultdict(list)
    ranks: Counter[str] = Counter()
    ordered = sorted(
        sewers.links,
        key=lambda one: (_KIND_ORDER.index(one.kind), one.invert_start_m, -(one.diameter_m or 0)),
    )
    for number, link in enumerate(ordered):
        ways[link.end].append((ranks[link.start], number, link))
        ranks[link.start] += 1
        if link.kind != PUMP:
            turned = replace(
                link,
                start=link.end,
                end=link.start,
                invert_start_m=link.invert_end_m,
                invert_end_m=link.invert_start_m,
            )
            ways[link.start].append((_AGAINST_THE_FILE, -number - 1, turned))
    return ways


def _note_what_is_left_out(sewers: Sewers, outlets: Outlets) -> None:
    """Also turns the bends of the links that were turned."""
    kept, left = {link.name: link for link in outlets.values()}, sewers.left_behind
    for link in sewers.links:
        taken = outlets.get(link.start)
        is_twin_pump = taken and link.kind == taken.kind == PUMP and link.end == taken.end
        if link.name not in kept:
            if not is_twin_pump:
                left["second_outlets"].append(link.name)
        elif kept[link.name].start != link.start:
            sewers.drawing.vertices.get(link.name, []).reverse()
    left["structures"] += [name for name, link in kept.items() if link.kind in STRUCTURES]
    linked = {*outlets, *(link.end for link in outlets.values())}
    left["lone_nodes"] += [name for name in sewers.nodes if name not in linked]


def join_pumps_to_mains(sewers: Sewers, outlets: Outlets) -> set[str]:
    """Returns the nodes that are stations. Changes `outlets`.

    A pump and the force mains after it become one link. A pump that only lifts, on the spot, is
    no link at all: the sewer after it starts at its station.
    """
    inlets = Counter(link.end for link in outlets.values())
    positions, vertices = sewers.drawing.positions, sewers.drawing.vertices
    stations = [name for name, link in outlets.items() if link.kind == PUMP]
    for station in stations:
        link = outlets[station]
        while (after := outlets.get(link.end)) and inlets[link.end] == 1 and after.kind == CONDUIT:
            joint = link.end
            is_pumped = after.is_force_main or after.invert_end_m > after.invert_start_m
            is_on_the_spot = link.length_m is None and positions.get(joint) == positions.get(
                station
            )
            if is_pumped and not sewers.nodes[joint].inflow_ls:
                place = [positions[joint]] if joint in positions and not is_on_the_spot else []
                bends = vertices.get(link.name, []) + place + vertices.get(after.name, [])
                link = _with_main(sewers, link, after)
                vertices[link.name] = bends
                del outlets[joint]
                continue
            if is_on_the_spot:
                link = replace(after, start=station)
                sewers.nodes[station].inflow_ls += sewers.nodes[joint].inflow_ls
                del outlets[joint]
            break
        outlets[station] = link
    return set(stations)


def _with_main(sewers: Sewers, pumped: Conduit, main: Conduit) -> Conduit:
    """A pump's link, carried on by one more length of its main. It keeps the first one's size."""
    if pumped.length_m is None:
        return replace(main, kind=PUMP, start=pumped.start)
    sewers.left_behind["joined_mains"].append(main.name)
    length_m = pumped.length_m + (main.length_m or 0)
    return replace(pumped, end=main.end, invert_end_m=main.invert_end_m, length_m=length_m)
