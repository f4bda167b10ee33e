"""The networks that a town may have, each declared once."""

from __future__ import annotations

from hydraulics.inputs import kept_numbers
from hydraulics.inputs.features import SewerNode, SewerPipe, WaterFitting, WaterNode, WaterPipe
from hydraulics.inputs.network import GravityNetwork, Network, ResultLayers
from hydraulics.sewer.flows import section_flows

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
    limits_table="sewer_limits",
    find_flows=section_flows,
    flow_layers=("districts", "blocks", "consumers"),
    manhole_numbers=kept_numbers.MANHOLE,
    result_layers=ResultLayers(
        manholes="result_manholes",
        pipes="result_sewer_pipes",
        crossings="result_crossings",
        plots="result_plots",
    ),
)

GRAVITY_NETWORKS = (FOUL,)
NETWORKS: tuple[Network, ...] = (WATER, *GRAVITY_NETWORKS)
PIPE_LAYERS = tuple(network.pipe.LAYER for network in NETWORKS)


def network_of(layer: str) -> Network | None:
    return next((network for network in NETWORKS if layer in network.layers), None)


def pipe_layers_but(own: Network) -> tuple[str, ...]:
    return tuple(layer for layer in PIPE_LAYERS if layer != own.pipe.LAYER)
