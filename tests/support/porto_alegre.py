"""Lays mains and sewers along the real streets of Porto Alegre, much as a student would."""

import csv
from itertools import pairwise, product

import numpy as np
import pyogrio.raw
import pyproj
import rasterio
import shapely
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import cKDTree

from tests.support.projects import SHARED, run, write_geojson

MAP = SHARED / "maps" / "porto_alegre"
CRS = "EPSG:31982"
STATION = 477900, 6676300
OUTFALL = 477800, 6674700


class Streets:
    def __init__(self):
        lines = shapely.from_wkb(pyogrio.raw.read(MAP / "streets.gpkg")[2])
        noded = shapely.get_parts(shapely.union_all(lines, grid_size=0.01))
        pieces = np.array([pair for line in noded for pair in pairwise(line.coords)])
        self.points, ends = np.unique(pieces.reshape(-1, 2), axis=0, return_inverse=True)
        self.ends = ends.reshape(-1, 2)
        self.lengths = np.hypot(*(pieces[:, 0] - pieces[:, 1]).T)
        _, part = connected_components(self.graph(self.lengths, self.lengths))
        self.usable = np.flatnonzero(part == np.bincount(part).argmax())
        self.index = cKDTree(self.points[self.usable])

    def graph(self, forward, backward):
        pairs = np.concatenate([self.ends, self.ends[:, ::-1]]).T
        costs = np.concatenate([forward, backward])
        return csr_matrix((costs, tuple(pairs)), shape=(len(self.points),) * 2)

    def nearest(self, xy):
        return int(self.usable[self.index.query(xy)[1]])

    def lines(self, links):
        segments = shapely.MultiLineString([self.points[list(link)] for link in sorted(links)])
        return shapely.get_parts(shapely.line_merge(segments))


def path_links(previous, node):
    while previous[node] >= 0:
        yield tuple(sorted((int(node), int(previous[node]))))
        node = previous[node]


def water_mains(streets):
    """Shortest ways between neighbours on a 600 m lattice, sharing streets where they can."""
    lattice = {
        (column, row): streets.nearest((478100 + 600 * column, 6674850 + 620 * row))
        for column, row in product(range(5), range(4))
    }
    pairs = [(streets.nearest(STATION), lattice[0, 2])]
    pairs += [
        (node, lattice[neighbour])
        for (column, row), node in lattice.items()
        for neighbour in ((column + 1, row), (column, row + 1))
        if neighbour in lattice
    ]
    links = set()
    for start, end in pairs:
        is_laid = np.array([tuple(sorted(ends)) in links for ends in streets.ends.tolist()])
        costs = streets.lengths * np.where(is_laid, 0.7, 1)
        _, previous = dijkstra(streets.graph(costs, costs), indices=start, return_predecessors=True)
        links |= set(path_links(previous, end))
    return streets.lines(links)


def sewers(streets):
    """From every populated cell to the outfall, by the ways that climb least."""
    to_map = pyproj.Transformer.from_crs("EPSG:4326", CRS, always_xy=True)
    with rasterio.open(MAP / "elevation.tif") as dem:
        lon_lat = zip(*to_map.transform(*streets.points.T, direction="INVERSE"), strict=True)
        heights = np.array([float(value[0]) for value in dem.sample(lon_lat)]).clip(0, 500)
    rise = heights[streets.ends[:, 1]] - heights[streets.ends[:, 0]]
    upstream = streets.graph(*(streets.lengths + 40 * np.maximum(r, 0) for r in (-rise, rise)))
    _, previous = dijkstra(upstream, indices=streets.nearest(OUTFALL), return_predecessors=True)
    with (MAP / "population.csv").open(encoding="utf-8") as file:
        cells = [to_map.transform(float(r["lon"]), float(r["lat"])) for r in csv.DictReader(file)]
    return streets.lines(
        {link for xy in cells for link in path_links(previous, streets.nearest(xy))}
    )


def make_base(folder):
    project = folder / "porto.gpkg"
    run("new", project, "--crs", CRS)
    run("import", project, MAP / "streets.gpkg", "--as", "streets")
    run("import", project, MAP / "elevation.tif", "--as", "terrain")
    run("import", project, MAP / "population.csv", "--as", "consumers", "--crs", "EPSG:4326")
    return project


def make_project(folder):
    streets, project = Streets(), make_base(folder)

    def node(xy, kind):
        return [(shapely.Point(streets.points[streets.nearest(xy)]), {"kind": kind})]

    traced = {
        "water_pipes": [(line, {}) for line in water_mains(streets)],
        "sewer_pipes": [(line, {}) for line in sewers(streets)],
        "water_nodes": node(STATION, "station"),
        "sewer_nodes": node(OUTFALL, "outfall"),
    }
    for layer, rows in traced.items():
        run("import", project, write_geojson(folder / f"{layer}.geojson", rows, CRS), "--as", layer)
    run("set", project, "sheets.site=Porto Alegre", "demand.storeys=4")
    return project
