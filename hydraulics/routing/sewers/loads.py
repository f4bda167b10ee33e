"""What a route must carry: sewage or rain. Either adds up along the way as one figure."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import shapely

from hydraulics.gravity.basis import GravityBasis
from hydraulics.gravity.plots import LARGEST_BLOCK_HA, cells_of
from hydraulics.inputs.network import GravityNetwork
from hydraulics.sewer.flows import consumer_sewage_ls, peaking_factor
from hydraulics.sewer.residents import residents_of
from hydraulics.site.town import M2_PER_HA, Town
from hydraulics.storm.catchments import LAWN, SEALED, drained_blocks, surface_factors
from hydraulics.storm.rain import beta_for, rain_of, runoff_ls, time_to_inlet_min

_USUAL_MODULUS_LS_HA = 0.5  # for blocks that have no people yet
_WITH_STREETS = 1.25  # a catchment, over its block
_PIPE_MIN_BY_ROOT_HA = 1.6  # the time in pipes grows with a catchment's length

Source = tuple[shapely.Geometry, float]


@dataclass(frozen=True)
class Loads:
    """A load is a mean flow of sewage in L/s, or a catchment in hectares."""

    basis: GravityBasis
    sources: list[Source]
    design_ls: Callable[[float], float]
    is_known: bool  # or only supposed, so that a dry pipe says nothing against its route


def loads_of(town: Town, network: GravityNetwork) -> Loads:
    basis = GravityBasis(town.settings, town.norms, network)
    if network.is_foul:
        peak_ls = partial(_peak_sewage_ls, basis)
        return Loads(basis, list(_sewage(town)), peak_ls, is_known=bool(town.population))
    blocks = drained_blocks(town)
    sources = [one for block in blocks for one in _spread(block.shape, _WITH_STREETS)]
    return Loads(basis, sources, partial(_rough_runoff_ls, town), is_known=bool(blocks))


def _peak_sewage_ls(basis: GravityBasis, mean_ls: float) -> float:
    return peaking_factor(basis, mean_ls) * mean_ls


def _rough_runoff_ls(town: Town, area_ha: float) -> float:
    rules, rain = town.settings.storm, rain_of(town.settings.storm)
    assert rain, "routes are weighed under a stand-in where none is typed"
    factors = surface_factors(town, rain)
    z = rules.sealed_share * factors[SEALED] + (1 - rules.sealed_share) * factors[LAWN]
    minutes = time_to_inlet_min(rules) + _PIPE_MIN_BY_ROOT_HA * math.sqrt(area_ha)
    return beta_for(rain, 0.0, town.norms) * runoff_ls(rain, z, area_ha, minutes, town.norms)


def _sewage(town: Town) -> Iterator[Source]:
    """Each block, part of a large area or consumer."""
    residents = residents_of(town)
    areas = [(area.shape, area.modulus_ls_ha) for area in residents.areas]
    if not town.population:
        areas = [(block, _USUAL_MODULUS_LS_HA) for block in town.built_blocks]
    for shape, modulus_ls_ha in areas:
        yield from _spread(shape, modulus_ls_ha)
    for consumer in town.layers.consumers:
        mean_ls = float(consumer_sewage_ls(town, consumer).mean())
        if mean_ls := mean_ls + residents.at_points_ls.get(consumer.fid, 0.0):
            yield consumer.geometry, mean_ls


def _spread(shape: shapely.Polygon, load_per_ha: float) -> list[Source]:
    if shape.area <= LARGEST_BLOCK_HA * M2_PER_HA:
        return [(shape, load_per_ha * shape.area / M2_PER_HA)]
    return [(cell.centroid, load_per_ha * cell.area / M2_PER_HA) for cell in cells_of(shape)]
