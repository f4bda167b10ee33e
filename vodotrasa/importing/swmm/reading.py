"""The nodes and links of a SWMM file, in metres and L/s."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, field

from vodotrasa.importing.epanet.inp import FOOT_M, Line, SectionedFile
from vodotrasa.importing.networks import Drawing, LeftBehind, read_map
from vodotrasa.importing.swmm.inflows import peak_inflows

CONDUIT, PUMP = "CONDUITS", "PUMPS"
STRUCTURES = "ORIFICES", "OUTLETS", "WEIRS"  # from the likeliest main way to an overflow

_US_FLOWS_LS = {"CFS": 28.316846592, "GPM": 0.0630901964, "MGD": 43.812636389}
_SI_FLOWS_LS = {"CMS": 1000.0, "LPS": 1.0, "MLD": 1e6 / 86400}
_ROUND_SHAPES = "CIRCULAR", "FORCE_MAIN"
_SHAPES_BY_NAME = "IRREGULAR", "STREET", "DUMMY"  # their lines give no height
_EGG_AREA = 0.5105  # of the square of its height
_PARALLEL_POWER = 3 / 8  # by Manning, capacity goes as the diameter to the power of 8/3
# By a divider's type, the column of its depth.
_DIVIDER_DEPTHS = {"OVERFLOW": 4, "CUTOFF": 5, "TABULAR": 5, "WEIR": 7}


@dataclass
class Junction:
    """Any node."""

    name: str
    invert_m: float
    depth_m: float = 0.0  # 0 where the file does not say
    is_outfall: bool = False
    inflow_ls: float = 0.0


@dataclass
class Conduit:
    """Any link."""

    name: str
    kind: str
    start: str
    end: str
    invert_start_m: float
    invert_end_m: float
    length_m: float | None = None
    diameter_m: float | None = None
    roughness_n: float | None = None
    is_force_main: bool = False


@dataclass
class Sewers:
    nodes: dict[str, Junction] = field(default_factory=dict)
    links: list[Conduit] = field(default_factory=list)
    drawing: Drawing = field(default_factory=Drawing)
    left_behind: LeftBehind = field(default_factory=lambda: defaultdict(list))


def read_sewers(file: SectionedFile) -> Sewers:
    with file.reading():
        return _Reader(file).read()


class _Reader:
    """A `_read_` method's docstring lists its section's columns. SWMM's names ignore case."""

    def __init__(self, file: SectionedFile) -> None:
        self._file, self._sewers = file, Sewers()
        self._left = self._sewers.left_behind
        self._nodes: dict[str, Junction] = {}
        self._links: dict[str, Conduit] = {}
        unit = file.option("OPTIONS", "FLOW_UNITS").word(0) or "CFS"
        self._flow_ls = (_US_FLOWS_LS | _SI_FLOWS_LS)[unit]
        self._length_m = FOOT_M if unit in _US_FLOWS_LS else 1.0
        self._has_levels = file.option("OPTIONS", "LINK_OFFSETS").word(0).startswith("ELEV")

    def read(self) -> Sewers:
        self._read_nodes()
        self._read_links()
        self._read_shapes()
        for name, flow in peak_inflows(self._file, set(self._nodes), self._left).items():
            self._nodes[name].inflow_ls = flow * self._flow_ls
        self._note_what_is_left_behind()
        sewers, drawing = self._sewers, read_map(self._file, self._left)
        sewers.nodes = {node.name: node for node in self._nodes.values()}
        sewers.links = list(self._links.values())
        for name, position in drawing.positions.items():
            if node := self._nodes.get(name.upper()):
                sewers.drawing.positions[node.name] = position
        for name, bends in drawing.vertices.items():
            if link := self._links.get(name.upper()):
                sewers.drawing.vertices[link.name] = bends
        return sewers

    def _read_nodes(self) -> None:
        """Name, invert, then the depth; an outfall's type; or a divider's link and type."""
        for line in self._file.lines("JUNCTIONS"):
            self._add_node(line, line.number(2, 0.0))
        for line in self._file.lines("STORAGE"):
            self._add_node(line, line.number(2, 0.0))
            self._left["storage"].append(line[0])
        for line in self._file.lines("DIVIDERS"):
            self._add_node(line, line.number(_DIVIDER_DEPTHS[line.word(3)], 0.0))
        for line in self._file.lines("OUTFALLS"):
            self._add_node(line, 0.0).is_outfall = True
            if line.word(2) not in ("FREE", "NORMAL"):
                self._left["outfall_levels"].append(line[0])

    def _add_node(self, line: Line, depth: float) -> Junction:
        if line.word(0) in self._nodes:
            raise ValueError(line[0])
        node = Junction(line[0], line.number(1) * self._length_m, depth * self._length_m)
        self._nodes[line.word(0)] = node
        return node

    def _read_links(self) -> None:
        """Name, two nodes; then a conduit's length, n and two offsets, or a pump's curve."""
        for line in self._file.lines(CONDUIT):
            link = self._add_link(line, CONDUIT)
            link.length_m, link.roughness_n = line.number(3) * self._length_m, line.number(4)
            if link.length_m <= 0:
                raise ValueError(link.name)
            link.invert_start_m = self._offset_level_m(link.invert_start_m, line, 5)
            link.invert_end_m = self._offset_level_m(link.invert_end_m, line, 6)
        for line in self._file.lines(PUMP):
            self._add_link(line, PUMP)
            if line.word(3) not in ("", "*"):
                self._left["pump_curves"].append(line[0])
        for kind in STRUCTURES:
            for line in self._file.lines(kind):
                link = self._add_link(line, kind)
                column = 3 if kind == "OUTLETS" else 4
                link.invert_start_m = self._offset_level_m(link.invert_start_m, line, column)

    def _add_link(self, line: Line, kind: str) -> Conduit:
        start, end = self._nodes[line.word(1)], self._nodes[line.word(2)]
        if line.word(0) in self._links:
            raise ValueError(line[0])
        link = Conduit(line[0], kind, start.name, end.name, start.invert_m, end.invert_m)
        self._links[line.word(0)] = link
        return link

    def _offset_level_m(self, node_invert_m: float, line: Line, column: int) -> float:
        """SWMM lets no link lie below its node."""
        if line.word(column) in ("", "*"):
            return node_invert_m
        given_m = line.number(column) * self._length_m
        return max(given_m if self._has_levels else node_invert_m + given_m, node_invert_m)

    def _read_shapes(self) -> None:
        """Link, shape, height, three more sizes, barrels."""
        for line in self._file.lines("XSECTIONS"):
            link, shape = self._links[line.word(0)], line.word(1)
            link.is_force_main = shape == "FORCE_MAIN"
            if link.is_force_main:
                link.roughness_n = None  # it runs by another law
            if link.kind == CONDUIT and shape not in _ROUND_SHAPES:
                self._left["shapes"].append(link.name)
            if shape in _SHAPES_BY_NAME:
                continue
            barrels = max(line.number(6, 1.0), 1.0)
            link.diameter_m = _round_size(line) * self._length_m * barrels**_PARALLEL_POWER
            if barrels > 1:
                self._left["barrels"].append(link.name)

    def _note_what_is_left_behind(self) -> None:
        file, left = self._file, self._left
        left["subcatchments"] += [line[0] for line in file.lines("SUBCATCHMENTS")]
        left["rules"] += [line[1] for line in file.lines("CONTROLS") if line.word(0) == "RULE"]
        for line in file.lines("LOSSES"):
            if any(line.number(column, 0.0) for column in (1, 2, 3, 5)) or line.word(4) == "YES":
                left["conduit_losses"].append(line[0])


def _round_size(line: Line) -> float:
    """The diameter of a circle of the same area, where that is plain; otherwise the height."""
    shape, height = line.word(1), line.number(2)
    if shape in ("RECT_CLOSED", "RECT_OPEN"):
        area = height * line.number(3)
    elif shape == "TRAPEZOIDAL":
        area = height * (line.number(3) + height * (line.number(4) + line.number(5)) / 2)
    elif shape == "TRIANGULAR":
        area = height * line.number(3) / 2
    elif shape == "EGG":
        area = _EGG_AREA * height**2
    else:
        return height
    return math.sqrt(4 * area / math.pi)
