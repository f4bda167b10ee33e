import pytest
import shapely

from dxf_export.album import draw_album
from tests.support.towns import calculation, design, line, village


def with_picks(*picks):
    town = village()
    town["water_pipes"].append(line((300, 0), (300, 400)))
    town["picks"] = [(shapely.MultiPoint(points), {"kind": kind}) for kind, points in picks]
    return town


@pytest.mark.parametrize(
    ("kind", "points", "expected"),
    [
        ("sewer_route", [(455, 370)], [(450, 380), (450, 100), (200, 20), (200, -200)]),
        ("sewer_route", [(205, 300), (200, 25)], [(200, 380), (200, 20)]),
        ("water_path", [(5, 390)], [(-200, 0), (0, 0), (0, 400)]),
        ("water_path", [(0, 390), (290, 400), (300, 10)], [(0, 400), (300, 400), (300, 0)]),
        ("ring", [(100, 100)], [(0, 0), (0, 400), (300, 400), (300, 0), (0, 0)]),
    ],
)
def test_a_pick_becomes_a_route(kind, points, expected):
    found = design(with_picks((kind, points)))
    nodes = (found.sewers[0] if kind == "sewer_route" else found.water).graph.nodes
    assert [nodes[node].position for node in found.picks[0].route.nodes] == expected


@pytest.mark.parametrize("kind", ["sewer_route", "water_path", "ring"])
def test_a_pick_that_points_at_nothing_is_told(kind):
    found = design(with_picks((kind, [(3000, 3000)])))
    assert (found.picks, [p.code for p in found.problems if p.layer == "picks"]) == (
        (),
        ["pick_lost"],
    )


def test_picks_become_sheets_once_each():
    picks = [("sewer_route", [(200, 370)]), ("water_path", [(0, 400)])]
    picks += [("ring", [point]) for point in ((100, 100), (110, 100), (500, 100))]
    done = calculation(with_picks(*picks))
    assert [name[3:-4] for name in draw_album(done.design, done.settings.sheets, None)][1:9] == [
        "plan", "sewer-profile-1", "sewer-profile-2", "piezometric-1", "piezometric-2",
        "water-profile", "ring-detailing-1", "ring-detailing-2",
    ]  # fmt: skip
