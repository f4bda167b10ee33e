"""Marks and notes that several sheets print alike."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from hydraulics.detailing.chambers import Chamber
from hydraulics.detailing.wells import Well
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.grade import GRAVITY
from hydraulics.gravity.plots import Plot
from hydraulics.inputs.features import WaterPipe
from hydraulics.networks import WATER
from hydraulics.problems import WARNING, Problem
from hydraulics.site.topology.graph import Pipe
from hydraulics.site.town import Town
from hydraulics.storm.design import Storm
from hydraulics.water.design import WaterDesign
from hydraulics.water.network import WaterGraph, kind_of
from styles.wording import Wording

_MOST_NAMES = 6


def hydrant_mark(well: Well, say: Wording) -> str:
    return "" if well.hydrant_number is None else say("mark.hydrant", number=well.hydrant_number)


def well_mark(well: Well, say: Wording) -> str:
    return hydrant_mark(well, say) if well.node is None and well.hydrant else well.name


def full_well_mark(well: Well, say: Wording) -> str:
    """A node's well has its hydrant's number too."""
    if well.node is not None and well.hydrant:
        return f"{well.name}, {hydrant_mark(well, say)}"
    return well_mark(well, say)


def chamber_mark(chamber: Chamber) -> str:
    if chamber.across_mm is None:
        return f"Ø{chamber.along_mm}"
    return f"{chamber.along_mm}×{chamber.across_mm}"


def water_node_mark(graph: WaterGraph, node: int, say: Wording) -> str:
    kind, name = kind_of(graph, node), graph.nodes[node].name
    return name if kind == "junction" else say(f"mark.water_{kind}", name=name)


def size_mark(lines: int, diameter_mm: int) -> str:
    return f"{lines}×Ø{diameter_mm}" if lines > 1 else f"Ø{diameter_mm}"


def water_pipe_mark(water: WaterDesign, index: int, say: Wording) -> tuple[str, str]:
    """In full, and its size alone."""
    size, lines = water.sizes[index], water.graph.pipes[index].feature.lines or 1
    short = size_mark(lines, size.diameter_mm)
    if water.graph.pipes[index].feature.is_existing:
        short = say("mark.existing", size=short)
    return f"{say(f'pipes.{size.material}')} {short}", short


def sewer_pipe_mark(sewer: SewerDesign, index: int, say: Wording) -> tuple[str, str]:
    """In full, and its size alone."""
    grade = sewer.grades[index]
    short = size_mark(grade.lines, grade.channel.diameter_mm)
    if sewer.graph.pipes[index].feature.is_existing:
        short = say("mark.existing", size=short)
    kind = "" if grade.kind == GRAVITY else f" ({say(f'sewer.kind_{grade.kind}')})"
    return f"{say(f'pipes.{grade.channel.material}')} {short}{kind}", short


def water_pipe_layer(pipe: Pipe[WaterPipe]) -> str:
    return WATER.cad_layer("EXISTING" if pipe.feature.is_existing else "PIPES")


def sewer_pipe_layer(sewer: SewerDesign, index: int) -> str:
    if sewer.graph.pipes[index].feature.is_existing:
        return sewer.network.cad_layer("EXISTING")
    return sewer.network.cad_layer("PIPES" if sewer.grades[index].kind == GRAVITY else "PRESSURE")


def plot_mark(plot: Plot, say: Wording) -> str:
    letters = say("mark.plot_letters")
    if plot.part is None:
        return plot.block
    return plot.block + (letters[plot.part] if plot.part < len(letters) else f"/{plot.part + 1}")


def rain_note(town: Town, storm: Storm, say: Wording) -> str:
    rain, source = storm.rain, town.settings.storm.rain_source or say("note.rain_typed")
    q20, n, years = (say.short_number(one) for one in (rain.q20, rain.n, rain.period_years))
    return say("storm.note_rain", q20=q20, n=n, years=years, a=rain.a, source=source)


def money_name(currency: str, say: Wording) -> str:
    """The language's own word for it, or else as the user typed it."""
    return say.known(currency, "currency") or currency


def approximate(text: str, verified: bool) -> str:
    return text if verified else f"≈{text}"


def breach_notes(
    problems: Sequence[Problem],
    layers: Collection[str] | None,
    say: Wording,
    names: Collection[str] | None = None,
) -> list[str]:
    """One note for each kind of warning on a network, so that no sheet hides a broken rule."""
    by_code: dict[str, dict[str, None]] = {}
    for problem in problems:
        is_shown = names is None or problem.feature in names
        if problem.severity == WARNING and (layers is None or problem.layer in layers) and is_shown:
            by_code.setdefault(problem.code, {})[problem.feature] = None
    notes = []
    for code, features in by_code.items():
        listed = ", ".join(list(features)[:_MOST_NAMES])
        if len(features) > _MOST_NAMES:
            listed = say("sheet.and_more", names=listed, count=len(features) - _MOST_NAMES)
        notes.append(say("sheet.breach", code=code, names=listed))
    return notes
