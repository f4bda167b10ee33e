"""Turns a value typed for a design section or a node into changes to the traced layers."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import shapely

from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.tree import spaced_points, typed_inverts_m
from hydraulics.inputs.network import Network
from hydraulics.site.topology.graph import Pipe
from hydraulics.water.design import WaterDesign
from hydraulics.water.rezoning import Piece, piece_between_nodes
from vodotrasa.project.schema import Record
from vodotrasa.zoning import records_in_place

Designed = WaterDesign | SewerDesign
Values = Mapping[str, object]  # by field; None frees it

START, END, SLOPE = "invert_start_m", "invert_end_m", "slope"
SEWER_LOCKS = "diameter_mm", SLOPE, START, END

_LEVELS = SLOPE, END, START  # any two give the third; the first that was not just typed gives way
_OF_ONE_SECTION = {"name", "length_m", START, END}  # typed for a whole line, they mean otherwise
_NOT_FOR_A_SIPHON = "kind", "diameter_mm", "material", SLOPE


@dataclass
class Edit:
    """Of one layer."""

    layer: str
    changed: dict[int, Values] = field(default_factory=dict)
    removed: list[int] = field(default_factory=list)
    added: list[Record] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.changed or self.removed or self.added)


def typed_value(designed: Designed, index: int, name: str) -> Any:
    """What is locked for this section, or None."""
    if isinstance(designed, SewerDesign) and name in (START, END):
        return typed_inverts_m(designed.graph.pipes[index])[(START, END).index(name)]
    return getattr(designed.graph.pipes[index].feature, name)


def lock_sections(
    designed: Designed,
    traced: Sequence[Record],
    wanted: Mapping[int, Values],
    cut: Collection[int] = (),
) -> Edit:
    """`wanted` is by section. A line whose sections are to differ becomes one line for each.

    So do the lines whose fids are in `cut`.
    """
    pipes: Sequence[Pipe[Any]] = designed.graph.pipes
    changes = {index: _changes(designed, index, values) for index, values in wanted.items()}
    sections: dict[int, list[int]] = {pipes[index].fid: [] for index in changes if changes[index]}
    sections |= {fid: [] for fid in cut}
    for index, pipe in enumerate(pipes):
        if pipe.fid in sections:
            sections[pipe.fid].append(index)
    edit = Edit(pipes[0].feature.LAYER)
    pieces = {}
    for fid, indexes in sections.items():
        own = [changes.get(index, {}) for index in indexes]
        if fid not in cut and _stays_whole([pipes[index] for index in indexes], own):
            edit.changed[fid] = own[0]
        else:
            pieces[fid] = [
                Piece(pipes[index].line, {**_as_a_line(designed, index), **values})
                for index, values in zip(indexes, own, strict=True)
            ]
    edit.removed, edit.added = list(pieces), records_in_place(traced, pieces)
    return edit


def lock_nodes(
    network: Network,
    designed: Designed,
    traced: Sequence[Record],
    wanted: Mapping[int, Values],
    for_sections: Mapping[int, Values] | None = None,
) -> list[Edit]:
    """A node that the user did not place gets a point to hold its values. `traced` are lines.

    A sewer is cut at all its design points then, or the others would be spaced anew.
    """
    edit, graph, cut = Edit(network.node.LAYER), designed.graph, set()
    spaced = spaced_points(designed.graph) if isinstance(designed, SewerDesign) else []
    for index, values in wanted.items():
        node = graph.nodes[index]
        if node.fid is not None:
            edit.changed[node.fid] = values
        elif any(value is not None for value in values.values()):
            edit.added.append(Record(0, shapely.Point(node.position), values))
            if index in spaced:
                cut.add(graph.pipes[graph.pipes_at[index][0]].fid)
    return [edit, lock_sections(designed, traced, for_sections or {}, cut)]


def drop_locks(sewer: SewerDesign, index: int, height_m: float) -> dict[int, Values]:
    """For a drop at the section's upper end. The inlet is held, or it would sink to meet it."""
    inlets = sewer.tree.inlets[sewer.graph.pipes[index].start]
    arriving_m = sewer.grades[inlets[0]].invert_end_m
    return {inlets[0]: {END: arriving_m}, index: {START: round(arriving_m - height_m, 2)}}


def switch_station(sewer: SewerDesign, traced: Sequence[Record], index: int) -> list[Edit]:
    """Puts a station at the section's upper end, or takes the user's own away."""
    start = sewer.graph.pipes[index].start
    feature = sewer.graph.nodes[start].feature
    if feature is None or feature.kind != "station":
        freed = {index: {START: None}}  # or the station would lift nothing
        return lock_nodes(sewer.network, sewer, traced, {start: {"kind": "station"}}, freed)
    if feature == type(feature)(feature.fid, feature.geometry, kind="station"):
        return [Edit(feature.LAYER, removed=[feature.fid])]
    return [Edit(feature.LAYER, changed={feature.fid: {"kind": "manhole"}})]


def _changes(designed: Designed, index: int, values: Values) -> dict[str, object]:
    changes = {
        name: value for name, value in values.items() if value != typed_value(designed, index, name)
    }
    if isinstance(designed, SewerDesign) and changes.keys() & set(_LEVELS):
        levels = (changes.get(name, typed_value(designed, index, name)) for name in _LEVELS)
        older = [name for name in _LEVELS if name not in values]
        if older and None not in levels:
            changes[older[0]] = None
    return changes


def _stays_whole(pipes: Sequence[Pipe[Any]], changes: Sequence[Values]) -> bool:
    if not any(one.keys() & _OF_ONE_SECTION for one in changes):
        return all(one == changes[0] for one in changes)
    first, last = pipes[0].span
    return len(pipes) == 1 and first < last  # the levels of a line traced uphill may be swapped


def _as_a_line(designed: Designed, index: int) -> dict[str, object]:
    """The fields in which a section, made a line of its own, differs from its traced line."""
    if isinstance(designed, WaterDesign):
        has_device = index in designed.network.devices
        return dict(piece_between_nodes(designed.graph.pipes[index], None, has_device).changes)
    pipe = designed.graph.pipes[index]
    return {
        **{name: typed_value(designed, index, name) for name in (*_NOT_FOR_A_SIPHON, START, END)},
        "division": "undivided",  # or it might be divided anew, and the nodes renumbered
        "name": pipe.feature.name and pipe.name,
        "length_m": pipe.feature.length_m and pipe.length_m,
    }
