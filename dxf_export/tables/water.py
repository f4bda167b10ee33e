"""The regimes side by side, and the Lobachev–Cross table."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from dxf_export.tables.table import Cell, Figure, Table, figures, hour_span
from hydraulics.design import Design
from hydraulics.water.balancing import LOSS_DECIMALS, RATIO_DECIMALS, Balancing
from hydraulics.water.design import WaterDesign
from hydraulics.water.network import kind_of
from hydraulics.water.regimes import Regime
from styles.wording import Wording

_NONE = "–"
_CAPTION_COLUMN_MM = 71
_REGIME_COLUMN_MM = 32
_RING_COLUMNS_MM = 16, 32, 18, 18  # ring, pipe, length and diameter
_ROUND_COLUMN_MM = 18
_RING_ROW_MM = 6


def regime_table(design: Design, water: WaterDesign, say: Wording) -> Table:
    nodes, regimes = water.graph.nodes, water.regimes.values()
    rows: list[list[Cell]] = []

    def add(caption: str, cells: Iterable[Cell]) -> None:
        rows.append([caption, *cells])

    add(say("heads.hour"), (hour_span(regime.load.hour) for regime in regimes))
    add(say("heads.draw"), (Figure(regime.load.draws_ls.sum()) for regime in regimes))
    for source in water.network.sources:
        mark = say(f"mark.water_{kind_of(water.graph, source)}", name=nodes[source].name)
        supplies = (Figure(regime.load.supplies_ls[source]) for regime in regimes)
        add(say("heads.supply", source=mark), supplies)
    for station in design.stations_in("water_nodes"):
        mark = say("mark.water_station", name=station.brief.name)
        duties = (station.duties.get(name) for name in water.regimes)
        heads = (Figure(duty.head_m) if duty else _NONE for duty in duties)
        add(say("heads.pump_head", source=mark), heads)
    add(say("heads.fires"), (_fires(water, regime, say) for regime in regimes))
    shut = [regime.shut_pipe for regime in regimes]
    if any(pipe is not None for pipe in shut):
        names = (_NONE if pipe is None else water.graph.pipes[pipe].name for pipe in shut)
        add(say("heads.shut"), names)
    add(say("heads.dictating"), (nodes[regime.dictating].name for regime in regimes))
    captions = [
        say("sheet.figure_columns").split("|")[0],
        *(say(f"regime.{name}").capitalize() for name in water.regimes),
    ]
    widths = _CAPTION_COLUMN_MM, *[_REGIME_COLUMN_MM] * len(regimes)
    return Table(say("heads.table"), captions, widths, rows, left_aligned=[0])


def _fires(water: WaterDesign, regime: Regime, say: Wording) -> str:
    fires = [
        say("heads.fire", flow=flow_ls, name=water.graph.nodes[node].name)
        for node, flow_ls in regime.load.fires_ls.items()
    ]
    return "; ".join(fires) or _NONE


def balancing_tables(
    water: WaterDesign, balancing: Balancing, regime: str, across: int, say: Wording
) -> Iterator[Table]:
    """In blocks of `across` rounds, of which round 0 is the first guess.

    Flows and losses are signed clockwise round each ring.
    """
    title = say("balancing.title", regime=regime)
    for first in range(0, len(balancing.steps), across):
        rounds = range(first, min(first + across, len(balancing.steps)))
        captions = say("balancing.columns").split("|")
        for number in rounds:
            key = "balancing.step_columns" if number else "balancing.first_columns"
            captions += say(key, n=number).split("|")
        rows: list[list[Cell]] = []
        for ring in range(len(balancing.rings)):
            rows += _ring_rows(water, balancing, ring, rounds)
        rows.append(_outline_row(balancing, rounds, say))
        round_columns = len(captions) - len(_RING_COLUMNS_MM)
        yield Table(
            title=say("balancing.later_rounds", title=title, first=first) if first else title,
            captions=captions,
            widths=[*_RING_COLUMNS_MM, *[_ROUND_COLUMN_MM] * round_columns],
            rows=rows,
            row_mm=_RING_ROW_MM,
        )


def _ring_rows(
    water: WaterDesign, balancing: Balancing, ring: int, rounds: range
) -> Iterator[list[Cell]]:
    """A row for each pipe, and one for the ring's sums."""
    for place, index in enumerate(balancing.rings[ring].pipes):
        pipe = water.graph.pipes[index]
        row: list[Cell] = [balancing.ring_names[ring] if place == 0 else "", pipe.name]
        row += figures(pipe.length_m, water.sizes[index].diameter_mm, decimals=0)
        for number in rounds:
            row += _pipe_cells(balancing, ring, index, number)
        yield row
    sums: list[Cell] = ["", "Δh; Σh/q", "", ""]
    for number in rounds:
        step = balancing.steps[number]
        sums += _blanks_before_loss(number)
        sums.append(Figure(step.misclosures_m[ring], LOSS_DECIMALS))
        sums.append(Figure(step.ratio_sums[ring], RATIO_DECIMALS))
    yield sums


def _pipe_cells(balancing: Balancing, ring: int, pipe: int, number: int) -> list[Figure]:
    """The corrections of its own ring and of the adjoining one, and then q, h and h/q."""
    step, turn = balancing.steps[number], balancing.turns[ring, pipe]
    cells = []
    if number > 0:
        corrections_ls = balancing.steps[number - 1].corrections_ls
        own_ls = corrections_ls[ring]
        whole_ls = turn * (corrections_ls @ balancing.turns[:, pipe])
        cells = figures(own_ls, whole_ls - own_ls)
    return [
        *cells,
        Figure(turn * step.flows_ls[pipe]),
        Figure(turn * step.losses_m[pipe], LOSS_DECIMALS),
        Figure(step.ratios[pipe], RATIO_DECIMALS),
    ]


def _outline_row(balancing: Balancing, rounds: range, say: Wording) -> list[Cell]:
    row: list[Cell] = ["", say("balancing.outline"), "", ""]
    for number in rounds:
        misclosure = Figure(balancing.steps[number].outline_m, LOSS_DECIMALS)
        row += [*_blanks_before_loss(number), misclosure, ""]
    return row


def _blanks_before_loss(number: int) -> list[str]:
    """Under the flow and, after the first guess, the two corrections."""
    return [""] if number == 0 else ["", "", ""]
