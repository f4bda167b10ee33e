"""The networks that a town may have, each declared once."""

from __future__ import annotations

from hydraulics.inputs import kept_numbers
from hydraulics.inputs.features import (
    SewerNode,
    SewerPipe,
    StormNode,
    StormPipe,
    WaterFitting,
    WaterNode,
    WaterPipe,
)
from hydraulics.inputs.network import Branch, GravityNetwork, Network, ResultLayers
from hydraulics.sewer.flows import section_flows
from hydraulics.storm.flows import storm_flows

WATER = Network(
    key="water",
    pipe=WaterPipe,
    node=WaterNode,
    other_layers=(WaterFitting.LAYER,),
    end_kinds=("station", "tower", "reservoir"),
    pick_kinds=("water_path", "water_main", "ring"),
    node_numbers=kept_numbers.WATER_NODE,
    cad_prefix="WATER",
)
FOUL = GravityNetwork(
    key="sewer",
    pipe=SewerPipe,
    node=SewerNode,
    end_kinds=("outfall", "station"),
    pick_kinds=("sewer_route",),
    node_numbers=kept_numbers.SEWER_NODE,
    cad_prefix="SEWER",
    is_foul=True,
    limits_table="sewer_limits",
    find_flows=section_flows,
    flow_layers=("districts", "blocks", "consumers"),
    branch=Branch(diameter_mm=150, slope=0.008, follows_ground=True),  # Practical works, work 7
    manhole_numbers=kept_numbers.MANHOLE,
    result_layers=ResultLayers(
        manholes="result_manholes",
        pipes="result_sewer_pipes",
        crossings="result_crossings",
        plots="result_plots",
    ),
)
STORM = GravityNetwork(
    key="storm",
    pipe=StormPipe,
    node=StormNode,
    end_kinds=("outfall", "station"),
    pick_kinds=("storm_route",),
    node_numbers=kept_numbers.STORM_NODE,
    cad_prefix="STORM",
    is_foul=False,
    limits_table="storm_limits",
    find_flows=storm_flows,
    flow_layers=("districts", "blocks"),
    branch=Branch(diameter_mm=200, slope=0.02, follows_ground=False),  # SN RK 4.01-03-2013, 7.6.7
    widest_spacing_m=75.0,  # so that every inlet has a manhole within 40 m
    manhole_numbers=kept_numbers.STORM_MANHOLE,
    result_layers=ResultLayers(
        manholes="result_storm_manholes",
        pipes="result_storm_pipes",
        crossings="result_storm_crossings",
        plots="result_catchments",
    ),
)

GRAVITY_NETWORKS = (FOUL, STORM)  # each is laid round those after it
NETWORKS: tuple[Network, ...] = (WATER, *GRAVITY_NETWORKS)
PIPE_LAYERS = tuple(network.pipe.LAYER for network in NETWORKS)


def network_of(layer: str) -> Network | None:
    return next((network for network in NETWORKS if layer in network.layers), None)


def pipe_layers_but(own: Network) -> tuple[str, ...]:
    return tuple(layer for layer in PIPE_LAYERS if layer != own.pipe.LAYER)
