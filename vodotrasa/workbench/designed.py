"""What the design takes for each field that is left empty, and why."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from dxf_export.marks import approximate
from hydraulics.design import Design
from hydraulics.gravity import reasons
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.grade import GRAVITY
from hydraulics.inputs.declared import Declaration, declarations
from hydraulics.inputs.features import District
from hydraulics.inputs.network import Network
from hydraulics.networks import WATER, network_of
from hydraulics.site.topology.graph import Graph
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import PEAK
from styles.wording import Wording
from vodotrasa.project.schema import LAYERS
from vodotrasa.workbench.locks import END, SLOPE, START, Designed

_OVERRIDDEN = re.compile(r"Overrides `(\w+)\.(\w+)`")  # in a field's declared meaning
_USUAL = {
    "lines": 1,
    "shifts": 1,
    "waterings": 1,
    "shower_share": 1,
    "hot_share": 0,
    "minor_loss": 0,
}
_ADDED_UP = "length_m", "reduced_length_m"
_SLOPE_DECIMALS = 5
_MOST_LISTED = 3


class Taken(NamedTuple):
    value: Any
    why: str  # the key of a phrase


def networks_of(design: Design) -> dict[Network, Designed]:
    found: dict[Network, Designed] = {WATER: design.water} if design.water else {}
    return found | {sewer.network: sewer for sewer in design.sewers}


def for_section(designed: Designed, index: int) -> dict[str, Taken]:
    pipe = designed.graph.pipes[index]
    own = (
        _for_main(designed, index)
        if isinstance(designed, WaterDesign)
        else _for_sewer(designed, index)
    )
    return {
        "name": Taken(pipe.name, "why.numbering"),
        "length_m": Taken(pipe.length_m, "why.map"),
        **own,
    }


def for_node(design: Design, network: Network, index: int) -> dict[str, Taken]:
    designed = networks_of(design)[network]
    node = designed.graph.nodes[index]
    taken = {
        "name": Taken(node.name, "why.numbering"),
        "ground_m": Taken(node.ground_m, "why.terrain"),
    }
    if isinstance(designed, WaterDesign):
        taken |= _for_water_node(designed, index)
    else:
        for lift in (lift for lift in designed.lifts if lift.node == index):
            taken["delivery_m"] = Taken(lift.delivery_m, "why.calculated")
            taken["main_length_m"] = Taken(lift.main_length_m, "why.calculated")
    for station in design.stations_in(network.node.LAYER):
        if station.brief.node == index and station.plant:
            taken["pump"] = Taken(
                approximate(station.plant.pump.name, station.plant.pump.verified), "why.pump"
            )
            taken["pumps"] = Taken(station.plant.selection.duty_pumps, "why.pump")
    return taken


def form_hints(design: Design, layer: str, fid: int, say: Wording) -> dict[str, str]:
    """By field. A line of several sections has a range, and the reasons of them all."""
    parts = _parts_of(design, layer, fid)
    hints = {}
    for field in declarations(LAYERS[layer]):
        taken = [part[field.name] for part in parts if field.name in part]
        if taken := _of_whole_line(field.name, taken) or _default(design, field):
            hints[field.name] = explained(field.name, taken, say)
        elif field.default is None:
            hints[field.name] = say.known(field.name, "empty") or say("ui.not_given")
    return hints


def explained(name: str, taken: Sequence[Taken], say: Wording) -> str:
    values = list(dict.fromkeys(one.value for one in taken))
    if not isinstance(values[0], str):
        values = [min(values), max(values)]
    texts = list(dict.fromkeys(_worded(name, value, say) for value in values))
    if isinstance(values[0], str):
        shown = ", ".join(texts if len(texts) <= _MOST_LISTED else [texts[0], "…", texts[-1]])
    else:
        shown = "…".join(texts)
    return f"{shown} – {'; '.join(dict.fromkeys(say(one.why) for one in taken))}"


def _of_whole_line(name: str, taken: list[Taken]) -> list[Taken]:
    """From its sections, which in a sewer are listed downstream."""
    if taken and name in _ADDED_UP:
        return [Taken(sum(one.value for one in taken), taken[0].why)]
    return {START: taken[:1], END: taken[-1:]}.get(name, taken)


def _worded(name: str, value: Any, say: Wording) -> str:
    if not isinstance(value, str):
        return say.short_number(value, _SLOPE_DECIMALS if name == SLOPE else 2)
    return say(f"choice.{value}") if name in ("material", "kind") else value


def _parts_of(design: Design, layer: str, fid: int) -> list[dict[str, Taken]]:
    network = network_of(layer)
    if network and (designed := networks_of(design).get(network)):
        graph: Graph[Any, Any] = designed.graph
        if layer == network.pipe.LAYER:
            order = (
                designed.tree.downstream_order
                if isinstance(designed, SewerDesign)
                else range(len(graph.pipes))
            )
            return [for_section(designed, i) for i in order if graph.pipes[i].fid == fid]
        if layer == network.node.LAYER:
            return [for_node(design, network, i) for i, n in enumerate(graph.nodes) if n.fid == fid]
    return [
        {
            "population": Taken(round(one.population), "why.density"),
            "density_per_ha": Taken(round(one.population / one.area_ha), "why.population"),
        }
        for one in design.town.housing
        if (layer, fid) == (District.LAYER, one.district.fid) and one.area_ha
    ]


def _default(design: Design, field: Declaration) -> list[Taken]:
    if field.name in _USUAL:
        return [Taken(_USUAL[field.name], "why.default")]
    if setting := _OVERRIDDEN.match(field.meaning):
        group = getattr(design.town.settings, setting[1], None)
        if (value := getattr(group, setting[2], None)) not in (None, ""):
            return [Taken(value, "why.settings")]
    return []


def _for_main(water: WaterDesign, index: int) -> dict[str, Taken]:
    pipe, size = water.graph.pipes[index], water.sizes[index]
    cause = water.size_reasons[index].cause
    taken = {
        "diameter_mm": Taken(size.diameter_mm, f"why.main_{cause}"),
        "material": Taken(size.material, "why.settings"),
        "lines": Taken(pipe.feature.lines or 1, "why.default"),
        "bore_mm": Taken(size.bore_mm, "why.catalogue"),
        "reduced_length_m": Taken(water.draws.reduced_lengths_m[:, index].sum(), "why.built_sides"),
    }
    device = water.network.devices.get(index)
    if device and device.is_designed:
        peak = water.regimes[PEAK]
        added_m = abs(peak.device_head_m(pipe.start, pipe.end, index))
        kept_m = peak.free_heads_m[device.outlet]
        taken["setting_m"] = Taken(added_m if device.kind == "booster" else kept_m, "why.zone")
    return taken


def _for_water_node(water: WaterDesign, index: int) -> dict[str, Taken]:
    taken = {}
    if storeys := int(water.draws.storeys[index]):
        taken["storeys"] = Taken(storeys, "why.served")
        taken["required_head_m"] = Taken(water.draws.required_heads_m[index], "why.storeys")
    if water.tower and water.tower.node == index:
        taken["height_m"] = Taken(water.tower.height_m, "why.dictating")
    return taken


def _for_sewer(sewer: SewerDesign, index: int) -> dict[str, Taken]:
    grade, channel = sewer.grades[index], sewer.grades[index].channel
    by_material = "why.settings" if sewer.basis.rules.material else "why.usual_for_size"
    return {
        "kind": Taken(grade.kind, "why.default" if grade.kind == GRAVITY else "why.no_gravity"),
        "flow_ls": Taken(sewer.flows[index].design_ls, "why.drained"),
        "material": Taken(channel.material, by_material),
        "diameter_mm": Taken(channel.diameter_mm, f"why.{reasons.size_reason(sewer, index)}"),
        SLOPE: Taken(grade.slope, f"why.{reasons.slope_reason(sewer, index)}"),
        START: Taken(grade.invert_start_m, f"why.{reasons.start_reason(sewer, index)}"),
        END: Taken(grade.invert_end_m, f"why.{reasons.end_reason(sewer, index)}"),
    }
