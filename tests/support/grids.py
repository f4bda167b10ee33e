"""Street grids of any size: a hydraulic model for two solvers, and a whole town."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import minimum_spanning_tree

from hydraulics.inputs.norms import built_in_norms
from hydraulics.pressure.headloss import Finish, PipeSize, Resistance
from hydraulics.pressure.solver import Circuit
from hydraulics.site.topology.graph import bridges_of
from tests.support.towns import area, line, plane, point

HAZEN_C = 120
SOURCE_HEAD_M = 100.0


def grid_ends(pipes):
    """A full square grid of about so many pipes, and its side in nodes."""
    side = round((1 + math.sqrt(1 + 2 * pipes)) / 2)
    cells = np.arange(side**2).reshape(side, side)
    pairs = (cells[:, :-1], cells[:, 1:]), (cells[:-1], cells[1:])
    return np.concatenate([np.column_stack([a.ravel(), b.ravel()]) for a, b in pairs]), side


@dataclass
class Grid:
    """Fed from its middle, with a main in every tenth street and gaps in the other streets."""

    ends: np.ndarray
    lengths_m: np.ndarray
    bores_mm: np.ndarray
    demands_ls: np.ndarray
    source: int

    @classmethod
    def of(cls, pipes, kept_share):
        dice, (ends, side) = np.random.default_rng(0), grid_ends(pipes / kept_share)
        places = np.array(np.divmod(ends, side))
        on_main = (places % 10 == side // 2 % 10).all(axis=2).any(axis=0)
        ranks = dice.uniform(2, 3, len(ends)) - on_main
        tree = minimum_spanning_tree(coo_matrix((ranks, ends.T), (side**2,) * 2))
        kept = np.sort(np.argsort(np.where(np.isin(ranks, tree.data), 0, ranks))[:pipes])
        bores_mm = np.where(on_main[kept], 600, dice.choice((100, 150, 200), len(kept)))
        source, demands_ls = side // 2 * (side + 1), dice.uniform(0, 3000 / side**2, side**2)
        demands_ls[source] = 0
        lengths_m = dice.uniform(80, 200, len(kept)).round(1)
        return cls(ends[kept], lengths_m, bores_mm, demands_ls.round(5), source)

    def circuit(self):
        return Circuit(len(self.demands_ls), *self.ends.T.copy())

    def ring_pipes(self):
        bridges = bridges_of(len(self.demands_ls), dict(enumerate(self.ends.tolist())))
        return [pipe for pipe in range(len(self.ends)) if pipe not in bridges]

    def law(self):
        sizes = [PipeSize("steel", bore, bore, bore) for bore in self.bores_mm.tolist()]
        finishes = [Finish(hazen_c=HAZEN_C)] * len(sizes)
        return Resistance(sizes, self.lengths_m, built_in_norms(), 0, finishes)

    def known_heads_m(self):
        return np.where(np.arange(len(self.demands_ls)) == self.source, SOURCE_HEAD_M, np.nan)

    def inp(self):
        rows = zip(self.ends.tolist(), self.lengths_m, self.bores_mm, strict=True)
        return "\n".join(
            [
                "[JUNCTIONS]",
                *(f"N{n} 0 {ls}" for n, ls in enumerate(self.demands_ls) if n != self.source),
                f"[RESERVOIRS]\nN{self.source} {SOURCE_HEAD_M}\n[PIPES]",
                *(f"P{n} N{a} N{b} {m} {mm} {HAZEN_C}" for n, ((a, b), m, mm) in enumerate(rows)),
                "[OPTIONS]\nUNITS LPS\nHEADLOSS H-W\n[END]\n",
            ]
        )


def grid_town(pipes, step=120):
    """Half of the pipes are mains, in a grid; half are sewers, in combs with an outfall each."""
    ends, side = grid_ends(pipes // 2)
    width = step * (side - 1)
    mains = [
        line(*((step * (n % side), step * (n // side)) for n in pair)) for pair in ends.tolist()
    ]
    sewers, outfalls, half = [], [], step // 2
    for column, row in product(range(2 * side - 2), range(side - 1)):
        x, y = 30 + half * column, 15 + step * row
        is_collector, is_last = row % 10 == 0, column % 20 == 0
        if is_collector and is_last:
            outfalls.append(point(x, y, kind="outfall"))
        else:
            sewers.append(line((x, y), (x - half, y) if is_collector else (x, y - step)))
    middle = step * (side // 2)
    return {
        "spot_heights": plane(east=0.002, north=0.004, reach=width + 500),
        "districts": [area(-half, -half, width + half, width + half, population=10 * pipes)],
        "water_pipes": mains,
        "water_nodes": [point(middle, middle, kind="station")],
        "sewer_pipes": sewers,
        "sewer_nodes": outfalls,
    }
