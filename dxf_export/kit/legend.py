"""The key to a sheet's lines and symbols."""

from __future__ import annotations

from collections.abc import Sequence

from dxf_export.kit.blocks import Inset
from dxf_export.kit.canvas import LARGE, MEDIUM, Canvas
from dxf_export.kit.paper import Zone
from dxf_export.kit.symbols import Symbol
from hydraulics.networks import GRAVITY_NETWORKS, WATER
from styles.wording import Wording

_TITLE_MM = 11
_ROW_MM = 9
_CLOSE_ROW_MM = 8
_MOST_ROOMY_ROWS = 18
_LEAST_WIDTH_MM = 140

Entry = tuple[Symbol | str, str]  # a symbol or a line's layer, and what it means


def _network_of(entry: Entry) -> int:
    """Its place among the networks; what belongs to none comes last."""
    layer = entry[0].layer if isinstance(entry[0], Symbol) else entry[0]
    prefixes = [network.cad_layer("") for network in (WATER, *GRAVITY_NETWORKS)]
    return next((n for n, one in enumerate(prefixes) if layer.startswith(one)), len(prefixes))


def legend_of(entries: Sequence[Entry], say: Wording) -> Inset:
    entries = sorted(entries, key=_network_of)
    row_mm = _ROW_MM if len(entries) <= _MOST_ROOMY_ROWS else _CLOSE_ROW_MM

    def draw(paper: Canvas, zone: Zone) -> None:
        paper.text(say("sheet.legend"), (zone.centre[0], zone.top - 5), LARGE)
        for number, (sample, meaning) in enumerate(entries):
            y = zone.top - 16 - row_mm * number
            if isinstance(sample, Symbol):
                sample.put(paper, (zone.left + 17, y))
            else:
                paper.line([(zone.left + 4, y), (zone.left + 30, y)], sample)
            paper.text(meaning, (zone.left + 36, y), MEDIUM, "left", max_width=zone.width - 40)

    return Inset(_LEAST_WIDTH_MM, _TITLE_MM + row_mm * len(entries), draw)
