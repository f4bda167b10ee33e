import random
from collections import Counter

import pytest
import shapely

from hydraulics.detailing.assembly import MAIN, Connection, assemble
from hydraulics.detailing.chambers import along_arm, body_place, chamber_for
from hydraulics.detailing.design import Turn
from hydraulics.detailing.masses import estimated_kg, mass_of
from hydraulics.detailing.parts import Part, bends_for, size_mm
from hydraulics.detailing.precast import structure_for
from hydraulics.detailing.wells import Well
from hydraulics.inputs.norms import built_in_norms
from hydraulics.pressure.headloss import catalogue
from hydraulics.site.topology.graph import group_linked
from tests.support.towns import area, codes, design, line, plane, point, random_town, results

NORMS = built_in_norms()
MATES = {
    "flange": "flange",
    "socket": "spigot",
    "spigot": "socket",
    "weld": "weld",
    "fused": "fused",
}


def size(diameter_mm, material="cast_iron"):
    return next(one for one in catalogue(NORMS, material) if one.diameter_mm == diameter_mm)


def mains(*bearings_and_sizes):
    return [
        Connection(MAIN, bearing, own, is_inflow=index == 0, pipe=index)
        for index, (bearing, own) in enumerate(bearings_and_sizes)
    ]


def test_a_tee_by_hand():
    assembly = assemble(
        NORMS, mains((180, size(200)), (0, size(150)), (90, size(100))), {"hydrant"}
    )
    assert assembly.bodies == (Part("hydrant_tee", 200, 100),)
    assert {arm.pipe: arm.parts for arm in assembly.arms} == {
        0: (Part("valve", 200), Part("flange_socket", 200)),
        1: (Part("reducer", 200, 150), Part("valve", 150), Part("flange_spigot", 150)),
        2: (Part("valve", 100), Part("flange_spigot", 100)),
    }
    # Along the run: 300 + 330 + 200 + 400 one way and 300 + 300 + 280 + 300 the other, 2,410 mm.
    chamber = chamber_for(NORMS, assembly)
    assert (chamber.along_mm, chamber.across_mm) == (2500, 1500)


@pytest.mark.parametrize("turn_deg", range(0, 180, 7))
def test_bends_make_up_the_turn(turn_deg):
    assert sum(bend.second for bend in bends_for(NORMS, turn_deg, size(200))) == pytest.approx(
        turn_deg, abs=5
    )


def random_node(seed):
    dice = random.Random(seed)
    materials = dice.sample(["cast_iron", "steel", "pe"], dice.randint(1, 3))
    sizes = [one for m in materials for one in catalogue(NORMS, m) if one.flange_dn <= 500]
    given = mains(*((dice.uniform(0, 360), dice.choice(sizes)) for _ in range(seed % 5 + 1)))
    wanted = dice.sample(["hydrant", "air_valve", "washout", "thrust_block"], dice.randint(0, 4))
    return given, assemble(NORMS, given, wanted)


@pytest.mark.parametrize("seed", range(150))
def test_every_joint_of_a_random_node_matches_in_size_and_type(seed):
    given, assembly = random_node(seed)
    assert sorted(arm.pipe for arm in assembly.arms if arm.role == MAIN) == list(range(len(given)))
    ports = {(0, 2), (len(assembly.bodies) - 1, 0)}
    assert ports <= {(arm.body, arm.quarter) for arm in assembly.arms}
    for number, body in enumerate(assembly.bodies):
        sides = {arm.quarter for arm in assembly.arms if arm.body == number and arm.quarter % 2}
        assert len(sides) == {"tee": 1, "cross": 2}.get(body.kind.split("_")[-1], 0)
        assert body.second <= body.dn == assembly.bodies[0].dn
    assert len({(arm.body, arm.quarter) for arm in assembly.arms}) == len(assembly.arms)
    for arm in assembly.arms:
        body = assembly.bodies[arm.body]
        end = "flange", body.second if arm.quarter % 2 else body.dn
        for part in (*arm.parts, *arm.bends):
            ends = list(part.ends)
            ends.remove((MATES[end[0]], end[1]))
            end = ends[0] if ends else None
            assert part.kind != "reducer" or part.second >= size_mm(
                NORMS, part.dn, "least_reduced_dn"
            )
        if arm.role == MAIN:
            pipe = given[arm.pipe]
            socketed = "socket" if pipe.is_inflow else "spigot", pipe.size.flange_dn
            welded = {
                "steel": ("weld", pipe.size.flange_dn),
                "pe": ("fused", pipe.size.diameter_mm),
            }
            assert end == welded.get(pipe.size.material, socketed)
            off_deg = abs(
                (pipe.bearing_deg - assembly.axis_deg - 90 * arm.quarter + 180) % 360 - 180
            )
            assert sum(bend.second for bend in arm.bends) == pytest.approx(off_deg, abs=5)
        else:
            assert end is None or arm.role == "washout"


@pytest.mark.parametrize("seed", range(150))
def test_no_part_of_a_random_node_lies_outside_its_well(seed):
    _, assembly = random_node(seed)
    chamber = chamber_for(NORMS, assembly)
    floor = chamber.floor.buffer(2)
    for arm in (arm for arm in assembly.arms if arm.role != "air_valve"):
        origin = body_place(NORMS, assembly, arm.body)
        for part, start, end in along_arm(NORMS, assembly, arm):
            rim = size_mm(NORMS, part.dn, "flange_mm") / 2
            for corner in (
                complex(x, y)
                for x in (start, end, end + 300 * (part is arm.parts[-1]))
                for y in (-rim, rim)
            ):
                place = origin + corner * 1j**arm.quarter
                assert floor.contains(shapely.Point(place.real, place.imag))


@pytest.mark.parametrize(
    "row", NORMS["part_masses"].rows, ids=lambda row: f"{row['kind']} {row['dn']}"
)
def test_estimates_agree_with_the_courses_masses(row):
    part = Part(row["kind"], row["dn"], row["second_dn"])
    assert estimated_kg(NORMS, part) == pytest.approx(row["mass_kg"], rel=0.1)
    assert mass_of(NORMS, part).verified
    assert not mass_of(NORMS, Part(part.kind, 125, part.second)).verified


def test_a_precast_well_by_hand():
    # 2,400 mm leave 1,740 under the cover and the fill: rings of 900 and 600. The neck has
    # 2,400 - 1,500 - 160 - 95 = 645 mm: one ring of 300 and four support rings of 70.
    built = structure_for(NORMS, 2400, 1500)
    assert dict(built.parts) == {
        "ПН15": 1, "КС15.9": 1, "КС15.6": 1, "1ПП15-2": 1, "КС7.3": 1, "КО6": 4, "Люк С": 1,
    }  # fmt: skip
    # Cast: 2.9 × 1.9 × 2.1 m outside, less 2.5 × 1.5 × 1.74 m inside.
    assert structure_for(NORMS, 2400, 2500, 1500).concrete_m3 == pytest.approx(5.05)


def hydrants_by_repair_section(found):
    """From the parts in the wells alone."""
    wells, links = list(found.detailing.node_wells), []
    for index, pipe in enumerate(found.water.graph.pipes):
        first, last = (
            next(arm for arm in wells[node].assembly.arms if arm.pipe == index)
            for node in (pipe.start, pipe.end)
        )
        previous = None if first.has_valve else pipe.start
        for well in (item for item in found.detailing.along_pipes[index] if isinstance(item, Well)):
            wells.append(well)
            links += [] if previous is None else [(previous, len(wells) - 1)]
            is_parted = any(arm.has_valve for arm in well.assembly.arms if arm.role == MAIN)
            previous = None if is_parted else len(wells) - 1
        links += [] if previous is None or last.has_valve else [(previous, pipe.end)]
    groups = group_linked(len(wells), links)
    return Counter(group for group, well in zip(groups, wells, strict=True) if well.hydrant)


@pytest.mark.parametrize("seed", range(12))
def test_no_repair_section_holds_more_than_five_hydrants_and_every_stem_fits(seed):
    town = random_town(random.Random(seed))
    found = design({**town, "sewer_pipes": [], "sewer_nodes": []}, water__hydrant_spacing_m=45)
    assert max(hydrants_by_repair_section(found).values()) <= 5
    assert not {"too_many_hydrants", "hydrants_too_far"} & {p.code for p in found.problems}
    assert len({well.name for well in found.detailing.wells}) == len(found.detailing.wells)
    for well in found.detailing.wells:
        pipe_mm, built = 1000 * (well.ground_m - well.underside_m), well.structure
        assert built.working_mm >= 1500
        assert built.depth_mm >= pipe_mm + 250 - 1
        assert built.neck_mm <= pipe_mm - well.chamber.over_underside_mm + 1


def street(*fittings, heights=None, material="cast_iron"):
    return {
        "spot_heights": heights or plane(),
        "districts": [area(-20, -200, 1220, 200, population=2000)],
        "streets": [line((0, 5), (1200, 5)), line((600, 5), (600, 190))],
        "water_pipes": [line((0, 0), (1200, 0), diameter_mm=200, material=material)],
        "water_nodes": [point(0, 0, kind="station")],
        "water_fittings": list(fittings),
    }


def places(found, kind):
    return sorted(round(w["x"]) for w in found["water"]["wells"].values() if kind in w["fittings"])


def test_fittings_of_a_straight_street_by_hand():
    found = results(street())
    assert places(found, "hydrant") == list(range(150, 1201, 150))
    assert places(found, "branch") == [600]
    assert places(found, "valve") == [0, 600, 1200]
    assert places(found, "thrust_block") == [600, 1200]
    assert places(results(street(material="steel")), "thrust_block") == []


def test_air_valves_stand_at_summits_and_washouts_in_sags():
    ridges = {-100: 100, 0: 100, 380: 106, 820: 99, 1200: 103, 1300: 103}
    found = results(
        street(heights=[point(x, y, elevation_m=z) for x, z in ridges.items() for y in (-300, 300)])
    )
    assert places(found, "air_valve") == [380, 1200]
    # The valve at 600 ends a section that falls both ways from the summit.
    assert places(found, "washout") == [0, 600, 820]


@pytest.mark.parametrize("east", [0.01, -0.01])
def test_an_even_slope_is_drained_with_no_well_of_its_own(east):
    town = street(heights=plane(east=east))
    found = results(town)
    assert places(found, "washout") == ([0, 600] if east > 0 else [600, 1200])
    assert len(found["water"]["wells"]) == 9  # the station's, and eight hydrants
    assert "section_not_drained" not in codes(found)


def test_a_section_left_with_no_washout_is_told():
    town = street(point(1200, 0, kind="washout", action="remove"), heights=plane(east=-0.01))
    assert "section_not_drained" in codes(results(town))


def test_a_washout_at_a_sections_end_stands_between_valves():
    (well,) = (
        well
        for well in design(street(heights=plane(east=0.01))).detailing.wells
        if round(well.position[0]) == 600
    )
    assert [arm.has_valve for arm in well.assembly.arms if arm.role == "main"] == [True, True]


def test_a_summit_just_short_of_a_node_is_vented():
    ridges = {-100: 100, 0: 100, 560: 106, 640: 105.7, 1200: 99, 1300: 99}
    town = street(
        heights=[point(x, y, elevation_m=z) for x, z in ridges.items() for y in (-300, 300)]
    )
    town["water_pipes"] = [line((0, 0), (640, 0)), line((640, 0), (1200, 0))]
    town["water_nodes"].append(point(640, 0, name="N"))
    (vent,) = places(results(town), "air_valve")
    assert 535 <= vent <= 640


def test_a_summit_that_a_deep_node_leaves_is_vented_at_its_top():
    """The ground never falls, but the stem of a DN400 valve takes the main down at the node."""
    knee = {-100: 99, 0: 100, 300: 103, 1300: 103}
    town = street(
        heights=[point(x, y, elevation_m=z) for x, z in knee.items() for y in (-300, 300)]
    )
    town["streets"], town["districts"] = [], [area(620, -200, 1220, 200, population=2000)]
    town["water_pipes"] = [
        line((0, 0), (600, 0), diameter_mm=400),
        line((600, 0), (1200, 0), diameter_mm=400),
    ]
    detailing = design(town).detailing
    lay = detailing.lays[0]
    (vent,) = (one for one in detailing.along_pipes[0] if "air_valve" in str(one.parts))
    assert vent.underside_m - lay.levels_m[-1] > 0.5
    assert vent.underside_m == pytest.approx(lay.levels_m.max(), abs=0.01)


def test_the_user_pins_adds_and_removes():
    pinned = results(
        street(point(100, 2, kind="hydrant", action="pin"), point(930, -9, kind="branch"))
    )
    assert places(pinned, "hydrant")[:5] == [100, 225, 350, 475, 600]
    assert places(pinned, "branch") == [600, 930]
    for kind in ("valve", "air_valve", "washout"):
        assert 70 in places(results(street(point(70, 0, kind=kind))), kind)
    turns = design(street(point(70, 0, kind="thrust_block"))).detailing.along_pipes[0]
    assert [turn.parts for turn in turns if isinstance(turn, Turn)] == [
        (Part("thrust_block", 200, 60),)
    ]
    told = {
        "valve": {"too_many_hydrants"},
        "hydrant": {"hydrants_too_far"},
        "branch": set(),
        "thrust_block": set(),
    }
    for kind, warnings in told.items():
        found = results(street(point(605, 0, kind=kind, action="remove")))
        assert 600 not in places(found, kind)
        assert codes(found) - codes(results(street())) == warnings


def test_a_mark_that_does_nothing_is_told():
    marks = point(70, 0, kind="washout", action="remove"), point(70, 100, kind="valve")
    assert codes(results(street(*marks))) >= {"nothing_to_remove", "fitting_off_main"}
