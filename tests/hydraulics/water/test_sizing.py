"""What decides a main's size, and zoning in one action."""

import json
import random
import sqlite3
from contextlib import closing

import pytest

from tests.support.projects import make_project, read_project, run
from tests.support.towns import area, codes, design, line, plane, point, problems, results
from vodotrasa.results.remedies import remedy_for


def plain_main():
    """11 L/s enter the first pipe: DN125 by the limiting flows. No fire is asked for."""
    xs, draws_ls = (0, 180, 350, 540, 700, 830), (3, 2, 1, 4, 2, 2)
    nodes = [
        point(x, 0, ground_m=2 + n / 2, demand_ls=draw_ls, kind="junction" if n else "station")
        for n, (x, draw_ls) in enumerate(zip(xs, draws_ls, strict=True))
    ]
    pipes = [line((xs[n], 0), (xs[n + 1], 0), name=f"p{n}") for n in range(5)]
    return {"water_nodes": nodes, "water_pipes": pipes}


def first_size(found):
    size_mm = found["water"]["regimes"]["max"]["pipes"]["p0"]["diameter_mm"]
    return size_mm, found["water"]["sizes"]["p0"]


def test_an_unasked_fire_is_told_and_left_out_in_one_step():
    assert first_size(results(plain_main())) == (150, {"sized_by": "fire", "economic_mm": 125})
    done = design(plain_main())
    (told,) = (one for one in done.problems if one.code == "sized_for_unasked_fire")
    assert "p0 (Ø125 → 150)" in told.values["pipes"]
    assert remedy_for(told, done.town.layers).action == "leave_out_fire"
    without = results(plain_main(), water__regimes=told.values["regimes"])
    assert first_size(without) == (125, {"sized_by": "max", "economic_mm": 125})
    assert without["water"]["sizes"]["p4"]["sized_by"] == "least"


def test_a_typed_size_and_a_typed_fire_are_not_questioned():
    town = plain_main()
    town["water_pipes"][0][1]["diameter_mm"] = 200
    town["water_nodes"][-1][1]["fire_ls"] = 20
    found = results(town)
    assert first_size(found) == (200, {"sized_by": "typed", "economic_mm": None})
    assert found["water"]["sizes"]["p4"]["sized_by"] == "fire"
    assert not problems(found, "sized_for_unasked_fire")


def hill_town(dice):
    """Each line runs through several nodes, and either way."""
    streets = [[(0, at), (900, at)] for at in range(0, 901, 300)]
    streets += [[(y, x) for x, y in street] for street in streets]
    corners = [point(x, y) for x in range(0, 901, 300) for y in range(0, 901, 300)]
    north = dice.choice([-1, 1]) * dice.uniform(0.07, 0.1)
    return {
        "spot_heights": plane(800, east=dice.uniform(-0.03, 0.03), north=north),
        "districts": [area(-50, -50, 950, 950, population=dice.randint(3000, 20_000), storeys=3)],
        "water_pipes": [
            *(line(*street[:: dice.choice([-1, 1])], material="pe") for street in streets),
            line((-100, 0), (0, 0)),
        ],
        "water_nodes": [point(-100, 0, kind="station"), *corners],
    }


@pytest.mark.parametrize("seed", range(3))
def test_one_command_brings_a_hill_towns_heads_within_the_limit(seed, tmp_path, capsys):
    project = make_project(tmp_path, hill_town(random.Random(seed)))

    def calculated():
        capsys.readouterr()
        run("calc", project, "--json")
        return json.loads(capsys.readouterr().out)

    with closing(sqlite3.connect(project)) as file:
        file.execute("ALTER TABLE water_pipes ADD COLUMN street TEXT DEFAULT 'High'")
    before = calculated()
    assert "head_too_high" in codes(before)
    run("zone", project)
    after = calculated()
    assert not codes(after) & {"head_too_high", "head_too_low"}
    pipes = [found["water"]["regimes"]["max"]["pipes"] for found in (before, after)]
    kept = [{name: (p["length_m"], p["material"]) for name, p in one.items()} for one in pipes]
    assert kept[0] == kept[1]
    zoned = read_project(project).tables["water_pipes"]
    assert {record.values["street"] for record in zoned} == {"High"}
    run("zone", project)
    assert len(read_project(project).tables["water_pipes"]) == len(zoned)


def test_a_project_with_no_water_network_is_not_zoned(tmp_path):
    run("zone", make_project(tmp_path, {}), status=1)
