"""The 79-pipe sewer of Li and Matthew (1990), as tabulated by Haghighi and Bakhshipour (2012).

Read with h as a pipe's mean invert depth, cover to the crown, and joints by invert. Where a pipe
ends at another ground level than the next one starts at, the node takes the lower.
"""

import csv
from pathlib import Path

from tests.support.towns import line, point, results

SIZES_MM = 200, 250, 300, 350, 380, 400, 450, 500, 530, 600, 700, 800, 900, 1000
SETTINGS = {
    "town__frost_depth_m": 0,
    "sewer__formula": "manning",
    "sewer__material": "concrete",
    "sewer__rising_velocity": False,
    "sewer__joints": "invert",
    "sewer__unchecked_flow_ls": 15,
    "sewer__unchecked_slope": 0.003,
    "sewer__min_cover_m": 1,
    "sewer__max_depth_m": 30,
    "sewer__yard_length_m": 0,
    "sewer__slope_step": 0.00001,
}


def pipes():
    with (Path(__file__).parents[1] / "data" / "li_matthew_sewer.csv").open() as file:
        return {row["pipe"]: row for row in csv.DictReader(file)}


def layers():
    """The figure's map is not published, so the tree is laid out from right to left."""
    rows, town = pipes(), {"sewer_pipes": [], "sewer_nodes": []}
    leaves = []

    def place(name, x):
        row = rows[name]
        inlets = [other for other in rows if rows[other]["drains_to"] == name]
        starts = [place(inlet, x - 3000) for inlet in inlets]
        leaves.extend([] if inlets else [name])
        here = x, starts[0][1] if starts else 50 * len(leaves)
        town["sewer_nodes"].append(point(*here, ground_m=row["ground_up_m"]))
        for inlet, start in zip(inlets, starts, strict=True):
            add_pipe(inlet, start, here)
        return here

    def add_pipe(name, start, end):
        typed = {key: rows[name][key] for key in ("length_m", "flow_ls")}
        town["sewer_pipes"].append(line(start, end, name=f"P{name}", **typed))

    (last,) = (name for name, row in rows.items() if row["drains_to"] not in rows)
    start = place(last, 0)
    add_pipe(last, start, (300, start[1]))
    outfall = point(300, start[1], kind="outfall", ground_m=rows[last]["ground_down_m"])
    return town | {"sewer_nodes": [*town["sewer_nodes"], outfall]}


def filling_limit(size_mm):
    return 0.6 if size_mm <= 300 else 0.7 if size_mm <= 450 else 0.75 if size_mm <= 900 else 0.8


def solve(folder, method="least_cost", lift_stations="never"):
    """`folder` gets the case's own limits, as a user would give them."""
    limits = [f"{d},{filling_limit(d)},{0.7 if d <= 500 else 0.8},0.00001" for d in SIZES_MM]
    tables = {
        "sewer_limits": ["diameter_mm,max_filling,min_velocity_ms,min_slope", *limits],
        "manholes": ["diameter_mm,spacing_m,chamber_mm", "2000,1000,1000"],
    }
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines))
    chosen = {"sewer__method": method, "sewer__lift_stations": lift_stations}
    return results(layers(), files__catalogues=folder, **SETTINGS, **chosen)


def cost_by_hand(sewer):
    total = sum(
        270_021 + 316.42 * one["flow_ls"] - 0.1663 * one["flow_ls"] ** 2
        for one in sewer["stations"].values()
    )
    for pipe in sewer["pipes"].values():
        d = pipe["diameter_mm"] / 1000
        top, end = (pipe[f"ground_{at}_m"] - pipe[f"invert_{at}_m"] for at in ("start", "end"))
        h = round((top + end) / 2, 6)
        if h <= 3:
            total += pipe["length_m"] * (4.27 + 93.59 * d * d + 2.86 * d * h + 2.39 * h * h)
        else:
            total += pipe["length_m"] * (36.47 + 88.96 * d * d + 8.70 * d * h + 1.78 * h * h)
        if round(top, 6) <= 3:
            total += 136.67 + 166.19 * d * d + 3.50 * d * top + 16.22 * top * top
        else:
            total += 132.67 + 790.94 * d * d - 280.23 * d * top + 34.97 * top * top
    return total
