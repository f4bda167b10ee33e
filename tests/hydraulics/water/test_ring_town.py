"""The twelve-node town worked in the water networks course text (tables 6.5, 6.6, 6.9, 6.4.3).

The text stopped iterating early, so an exact solution differs from it by up to 0.4 L/s.
"""

import pytest

from tests.support.towns import area, codes, line, plane, point, results

# x, y, wayside draw, consumers' draw
NODES = {
    "1": (0, 0, 5.57, 24.64),
    "2": (0, 500, 6.94, 0),
    "3": (400, 450, 6.69, 2.58),
    "4": (400, 0, 8.72, 0),
    "5": (1000, 0, 10.40, 0),
    "6": (1250, 0, 5.20, 0),
    "7": (1600, 0, 3.72, 0),
    "8": (1600, 250, 6.01, 0),
    "9": (1250, 250, 5.69, 0.047),
    "10": (1600, 600, 4.96, 0),
    "11": (1200, 600, 7.25, 0),
    "12": (700, 500, 8.73, 1.91),
}
# from, to, diameter, length, flow in the peak hour, flow in a fire
PIPES = [
    ("1", "2", 200, 520, 12.79, 18.96),
    ("2", "3", 200, 600, 16.2, 2.37),
    ("1", "4", 200, 380, 16.19, 14.02),
    ("3", "4", 100, 250, -3.83, -3.27),
    ("4", "5", 100, 780, 3.64, 2.03),
    ("6", "5", 100, 190, 3.77, 7.16),
    ("12", "5", 100, 710, 2.99, 1.21),
    ("7", "6", 150, 390, 6.63, 9.09),
    ("8", "7", 200, 210, 10.35, 12.81),
    ("9", "6", 100, 260, 2.34, 3.27),
    ("8", "9", 150, 320, 4.79, 6.37),
    ("10", "8", 200, 440, 21.15, 25.19),
    ("9", "11", 100, 340, -3.29, -2.64),
    ("10", "11", 200, 360, 13.41, 25.37),
    ("11", "12", 150, 470, 2.87, 15.48),
    ("3", "12", 200, 230, 10.76, -3.63),
]
TOWER_LS = 10.35


def ring_town():
    nodes = {
        name: point(x, y, name=name, demand_ls=wayside + consumers)
        for name, (x, y, wayside, consumers) in NODES.items()
    }
    nodes["1"][1].update(kind="station", supply_share=0.6, fire_ls=20)
    nodes["10"][1].update(kind="station")
    nodes["2"][1].update(demand_ls=NODES["2"][2] - TOWER_LS, fire_ls=20)
    pipes = [
        line(NODES[a][:2], NODES[b][:2], name=f"{a}>{b}", diameter_mm=diameter, length_m=length)
        for a, b, diameter, length, *_ in PIPES
    ]
    return {"spot_heights": plane(), "water_nodes": list(nodes.values()), "water_pipes": pipes}


@pytest.mark.parametrize(
    ("regime", "column", "supplies_ls"), [("max", 4, [59.19, 39.46]), ("fire", 5, [83.19, 55.46])]
)
def test_flows_match_the_published_ones(regime, column, supplies_ls):
    found = results(ring_town())
    solved = found["water"]["regimes"][regime]
    assert codes(found, "error") == set()
    flows = [solved["pipes"][f"{row[0]}>{row[1]}"]["flow_ls"] for row in PIPES]
    assert flows == pytest.approx([row[column] for row in PIPES], abs=0.4)
    supplies = [solved["nodes"][name]["supply_ls"] for name in ("1", "10")]
    assert supplies == pytest.approx(supplies_ls, abs=0.05)


def test_wayside_draws_match_the_published_ones():
    """19,000 people at 200 L, 1.1 for the day, 10 % unaccounted and α = 1.2 draw 79.83 L/s."""
    town = ring_town()
    town["districts"] = [area(-100, -100, 1700, 700, population=19_000)]
    for _, values in town["water_nodes"]:
        del values["demand_ls"]
    found = results(town, demand__day_factor=1.1, demand__alpha=1.2, demand__watering_l_day=4)
    nodes = found["water"]["regimes"]["max"]["nodes"]
    draws = [nodes[name]["demand_ls"] + nodes[name]["supply_ls"] for name in NODES]
    assert draws == pytest.approx([row[2] for row in NODES.values()], abs=0.02)
    assert found["water"]["daily_m3"] == pytest.approx(4598 + 76)
