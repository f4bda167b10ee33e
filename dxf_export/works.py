"""Where the sewage leaves the town: the main station, its pressure main and the works."""

from __future__ import annotations

from dxf_export.marks import size_mark
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.lifts import Lift
from hydraulics.gravity.tree import PRESSURE
from styles.wording import Wording


def terminal_lifts(sewer: SewerDesign) -> dict[int, Lift]:
    """By node, the stations at the network's ends. Only the length of their mains is known."""
    return {lift.node: lift for lift in sewer.lifts if lift.node in sewer.tree.ends}


def works_nodes(sewer: SewerDesign) -> set[int]:
    """The outfalls that a traced pressure main leads to, and that pump no farther."""
    ends = set(sewer.tree.ends) - set(terminal_lifts(sewer)) if sewer.network.is_foul else set()
    return {
        end
        for end in ends
        if any(sewer.grades[inlet].kind == PRESSURE for inlet in sewer.tree.inlets[end])
    }


def gravity_outfalls(sewer: SewerDesign) -> set[int]:
    """The foul sewer's other ends. The works lie somewhere beyond them."""
    if not sewer.network.is_foul:
        return set()
    return set(sewer.tree.ends) - set(terminal_lifts(sewer)) - works_nodes(sewer)


def main_stations(sewer: SewerDesign) -> set[int]:
    """The nodes of the terminal stations, and of those that send the works most of their flow."""
    nodes = set(terminal_lifts(sewer))
    for works in works_nodes(sewer):
        flows_ls = {inlet: sewer.flows[inlet].design_ls for inlet in sewer.tree.inlets[works]}
        for inlet, flow_ls in flows_ls.items():
            if sewer.grades[inlet].is_lifted and flow_ls > sum(flows_ls.values()) / 2:
                nodes.add(sewer.graph.pipes[inlet].start)
    return nodes


def main_mark(lift: Lift, say: Wording) -> str:
    size = size_mark(lift.main.lines, lift.main.channel.diameter_mm)
    return say("plan.sewer_pressure", size=size, length=lift.main_length_m)


def works_mark(lift: Lift, say: Wording) -> list[str]:
    return [say("mark.works"), say("mark.works_level", level=lift.delivery_m)]
