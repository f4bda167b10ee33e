import random

import pytest

from hydraulics.detailing.assembly import Chamber, Connection, assemble, chamber_for
from hydraulics.detailing.design import Well
from hydraulics.detailing.parts import Part, bends_for
from hydraulics.norms import built_in_norms
from hydraulics.topology.graph import group_linked
from tests.support.towns import design, random_town


def pipes(*bearings_and_sizes):
    return [
        Connection(index, bearing, dn, "cast_iron", is_inflow=index == 0)
        for index, (bearing, dn) in enumerate(bearings_and_sizes)
    ]


def test_a_tee_by_hand():
    assembly = assemble(pipes((180, 200), (0, 150), (90, 100)), has_hydrant=True, has_valves=True)
    assert assembly.bodies == (Part("hydrant_tee", 200, 100),)
    assert {arm.pipe: arm.parts for arm in assembly.arms} == {
        0: (Part("valve", 200), Part("flange_socket", 200)),
        1: (Part("reducer", 200, 150), Part("valve", 150), Part("flange_spigot", 150)),
        2: (Part("valve", 100), Part("flange_spigot", 100)),
    }
    # Along the run: 300 + 330 + 300 one way and 300 + 300 + 280 + 300 the other, 2,110 mm.
    assert chamber_for(assembly, built_in_norms()) == Chamber(2500, 1500)


@pytest.mark.parametrize("turn_deg", range(0, 180, 7))
def test_bends_make_up_the_turn(turn_deg):
    bends = bends_for(turn_deg, 200, "cast_iron")
    assert sum(bend.second for bend in bends) == pytest.approx(turn_deg, abs=5)


@pytest.mark.parametrize("seed", range(40))
def test_every_joint_of_a_random_node_matches_in_size(seed):
    dice = random.Random(seed)
    given = pipes(
        *((dice.uniform(0, 360), dice.choice((100, 200, 300))) for _ in range(dice.randint(1, 6)))
    )
    assembly = assemble(given, dice.random() < 0.5, has_valves=True)
    assert sorted(arm.pipe for arm in assembly.arms if arm.pipe is not None) == list(
        range(len(given))
    )
    assert len({(arm.body, arm.quarter) for arm in assembly.arms}) == len(assembly.arms)
    for arm in assembly.arms:
        body = assembly.bodies[arm.body]
        dn = body.second if arm.quarter % 2 else body.dn
        for part in (*arm.parts, *arm.bends):
            assert part.dn == dn
            dn = part.second if part.kind == "reducer" else dn
        assert arm.pipe is None or dn == given[arm.pipe].dn


def has_valve(arm):
    return any(part.kind == "valve" for part in arm.parts)


@pytest.mark.parametrize("seed", range(10))
def test_no_repair_section_holds_more_than_five_hydrants(seed):
    town = random_town(random.Random(seed))
    found = design({**town, "sewer_pipes": [], "sewer_nodes": []}, water__hydrant_spacing_m=45)
    wells, links = list(found.detailing.node_wells), []
    for index, pipe in enumerate(found.water.graph.pipes):
        first, last = (
            next(arm for arm in wells[node].assembly.arms if arm.pipe == index)
            for node in (pipe.start, pipe.end)
        )
        previous = None if has_valve(first) else pipe.start
        between = [item for item in found.detailing.along_pipes[index] if isinstance(item, Well)]
        assert not between or pipe.length_m / (len(between) + 1) <= 45
        for well in between:
            wells.append(well)
            links += [] if previous is None else [(previous, len(wells) - 1)]
            previous = None if any(map(has_valve, well.assembly.arms)) else len(wells) - 1
        links += [] if previous is None or has_valve(last) else [(previous, pipe.end)]
    sections = [
        g for g, well in zip(group_linked(len(wells), links), wells, strict=True) if well.hydrant
    ]
    assert max(map(sections.count, sections)) <= 5
