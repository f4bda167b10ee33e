"""Seeded EPANET networks with many valves, in every state."""

import random

KINDS = "PRV", "PSV", "PBV", "FCV", "TCV", "GPV"


def valved_network(seed, side=6, valves=12):
    """A grid between three reservoirs. A tree of plain pipes feeds every node."""
    dice = random.Random(seed)
    cells = [(x, y) for x in range(side) for y in range(side)]
    junctions = [
        f"J{x}_{y} {dice.uniform(0, 10):.2f} {dice.uniform(0, 150 / side**2):.3f}" for x, y in cells
    ]
    places = [f"J{x}_{y} {300 * x} {300 * y}" for x, y in cells]
    tree = [((x, y), (x + 1, y)) for x, y in cells if x + 1 < side]
    tree += [((0, y), (0, y + 1)) for y in range(side - 1)]
    chords = [((x, y), (x, y + 1)) for x, y in cells if x and y + 1 < side]
    dice.shuffle(chords)
    last = side - 1
    pipes = [
        f"F{n} R{n} J{at} 200 300 120"
        for n, at in enumerate(("0_0", f"{last}_{last}", f"{last}_0"))
    ]
    rows, curves = [], []
    for number, ends in enumerate(chords + tree):
        start, end = (f"J{x}_{y}" for x, y in dice.sample(ends, 2))
        size = f"{dice.uniform(100, 400):.0f} {dice.choice([100, 150, 200])} 110"
        if number >= valves:
            pipes.append(f"P{number} {start} {end} {size}")
            continue
        kind = KINDS[number % len(KINDS)]
        setting = {
            "PRV": dice.uniform(45, 75),
            "PSV": dice.uniform(45, 75),
            "PBV": dice.uniform(0, 3),
            "FCV": dice.uniform(0, 10),
            "TCV": dice.uniform(0, 200),
            "GPV": f"C{number}",
        }[kind]
        curves += [f"C{number} {q} {h}" for q, h in ((0, 0), (5, dice.uniform(0.2, 2)), (30, 14))]
        junctions += [f"A{number} 5 0", f"B{number} 5 0"]
        pipes += [f"P{number} {start} A{number} {size}", f"Q{number} B{number} {end} {size}"]
        rows.append(f"V{number} A{number} B{number} 100 {kind} {setting} {dice.choice([0, 0, 2])}")
    sections = {
        "JUNCTIONS": junctions,
        "RESERVOIRS": ["R0 85", f"R1 {dice.uniform(50, 70):.1f}", f"R2 {dice.uniform(55, 85):.1f}"],
        "PIPES": pipes,
        "VALVES": rows,
        "CURVES": curves,
        "COORDINATES": places,
    }
    return _text(**sections)


def valves_in_a_row(seed):
    """A main from one reservoir to a lower one through three valves, with draws between them."""
    dice = random.Random(seed)
    junctions, pipes, valves, before = [], ["P4 N3 LOW 500 150 110"], [], "HIGH"
    for number in range(1, 4):
        kind = dice.choice(["PRV", "PSV", "FCV"])
        setting = dice.uniform(10, 40) if kind == "FCV" else dice.uniform(30, 95)
        junctions += [f"A{number} 0 {dice.choice([0, 2])}", f"N{number} 0 1"]
        pipes.append(f"P{number} {before} A{number} {dice.uniform(200, 900):.0f} 150 110")
        valves.append(f"V{number} A{number} N{number} 150 {kind} {setting:.2f} 0")
        before = f"N{number}"
    reservoirs = ["HIGH 100", f"LOW {dice.uniform(20, 60):.1f}"]
    return _text(JUNCTIONS=junctions, RESERVOIRS=reservoirs, PIPES=pipes, VALVES=valves)


def _text(**sections):
    sections["OPTIONS"] = ["UNITS LPS"]
    return "".join(f"[{name}]\n" + "\n".join(lines) + "\n" for name, lines in sections.items())
