import random

import pytest
import shapely

from tests.support.towns import codes, line, plane, point, problems, random_town, results


def water(*pipes, nodes=(), **settings):
    town = {
        "spot_heights": plane(),
        "water_pipes": list(pipes),
        "water_nodes": [point(0, 0, kind="station"), *nodes],
        "consumers": [point(100, 0, population=3000)],
    }
    return results(town, **settings)


def lengths(found):
    return sorted(pipe["length_m"] for pipe in found["water"]["regimes"]["max"]["pipes"].values())


def test_ends_within_the_tolerance_are_joined():
    found = water(line((0, 0), (100, 0)), line((100.6, 0.8), (200, 0)))
    assert len(found["water"]["regimes"]["max"]["nodes"]) == 3


def test_the_tolerance_is_a_setting():
    pipes = line((0, 0), (100, 0)), line((104, 0), (200, 0))
    assert codes(water(*pipes)) == {"loose_pipe"}
    assert codes(water(*pipes, town__join_tolerance_m=5)) == set()


@pytest.mark.parametrize("miss", [-1.0, 0.0, 1.0])
def test_a_line_is_split_at_a_tee_and_stays_straight(miss):
    assert lengths(water(line((0, 0), (300, 0)), line((100, 50), (100, miss)))) == [50, 100, 200]


def test_two_branches_from_opposite_sides_make_one_cross():
    found = water(line((0, 0), (300, 0)), line((100, 50), (100, 1)), line((100, -1), (100, -70)))
    assert lengths(found) == [50, 70, 100, 200]


def test_a_typed_length_is_shared_among_the_pieces():
    found = water(line((0, 0), (300, 0), length_m=600, name="A"), line((100, 50), (100, 0)))
    pipes = found["water"]["regimes"]["max"]["pipes"]
    assert (pipes["A.1"]["length_m"], pipes["A.2"]["length_m"]) == (200, 400)


def test_parts_of_a_multi_part_line_are_pipes_and_touching_parts_are_one():
    parts = shapely.MultiLineString([[(0, 0), (50, 0)], [(50, 0), (200, 0)], [(120, 0), (120, 40)]])
    assert lengths(water((parts, {}))) == [40, 80, 120]


def test_a_ring_drawn_as_one_line_is_a_ring():
    found = water(line((0, 0), (100, 0), (100, 100), (0, 100), (0, 0)))
    flows = [pipe["flow_ls"] for pipe in found["water"]["regimes"]["max"]["pipes"].values()]
    assert lengths(found) == [200, 200]
    assert flows[0] == pytest.approx(-flows[1])


def test_a_line_that_ends_on_itself_makes_a_tee():
    found = water(line((0, 0), (200, 0), (200, 100), (100, 100), (100, 0)))
    assert lengths(found) == [100, 200, 200]


def test_lines_cross_without_joining_unless_they_share_a_vertex_or_a_node():
    main, link = line((0, 0), (200, 0)), line((0, 0), (100, -50), (100, 50))
    crossing = problems(water(main, link), "unjoined_crossing")
    assert [(problem["x"], problem["y"]) for problem in crossing] == [(100, 0)]
    assert len(lengths(water(main, link, nodes=[point(100, 0)]))) == 4
    snapped = line((0, 0), (100, 0), (200, 0)), line((100, -50), (100, 0), (100, 50))
    assert lengths(water(*snapped)) == [50, 50, 100, 100]


def test_doubled_and_tiny_lines_are_reported():
    found = water(line((0, 0), (100, 0)), line((100, 0), (0, 0)), line((50, 50), (50, 50.2)))
    of_pipes = {one["code"] for one in found["problems"] if one["layer"] == "water_pipes"}
    assert of_pipes & codes(found) == {"doubled_line", "short_line"}


def test_a_water_pipe_runs_from_the_start_of_its_traced_line():
    pipe = water(line((100, 0), (0, 0)))["water"]["regimes"]["max"]["pipes"]["1-2"]
    assert (pipe["from"], pipe["to"]) == ("2", "1")
    assert pipe["flow_ls"] < 0


def test_automatic_names_step_round_typed_ones_and_repeats_are_told():
    nodes = [point(200, 0, name="1"), point(300, 0, name="A"), point(400, 0, name="A")]
    found = water(line((0, 0), (400, 0)), nodes=nodes)
    assert list(found["water"]["regimes"]["max"]["nodes"]) == ["2", "1", "A.1", "A.2"]
    assert codes(found) == {"repeated_name"}


def places(found):
    named = {("water", n): v for n, v in found["water"]["regimes"]["max"]["nodes"].items()}
    named |= {("sewer", n): v for n, v in found["sewer"]["manholes"].items()}
    return {name: (round(node["x"], 2), round(node["y"], 2)) for name, node in named.items()}


@pytest.mark.parametrize("seed", range(8))
def test_names_do_not_depend_on_the_order_or_direction_of_tracing(seed):
    dice = random.Random(seed)
    town = random_town(dice)
    before = places(results(town))
    for layer in ("water_pipes", "sewer_pipes"):
        dice.shuffle(town[layer])
        town[layer] = [(s.reverse() if dice.random() < 0.5 else s, v) for s, v in town[layer]]
    assert places(results(town)) == before


def test_moving_a_node_renames_nothing():
    def names(y):
        found = water(line((0, 0), (100, 0)), line((100, 0), (200, y)), line((100, 0), (100, 90)))
        nodes = found["water"]["regimes"]["max"]["nodes"]
        return {name: node["x"] for name, node in nodes.items()}

    assert names(-20) == names(20)
