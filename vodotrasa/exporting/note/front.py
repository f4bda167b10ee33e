"""The parts round the chapters: assignment, abstract, introduction, conclusions and sources."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from dxf_export.contents import PROJECTS, Shown, drawn_stations, shown_parts
from dxf_export.marks import approximate
from dxf_export.options import SheetSettings
from dxf_export.tables.general import figure_table, indicator_table
from dxf_export.tables.table import Cell, Figure, Table, titled_table
from hydraulics.design import Design
from hydraulics.gravity.design import SewerDesign
from hydraulics.inputs.features import WaterNode, WaterPipe
from hydraulics.problems import ERROR, NOTE, WARNING, has_errors
from hydraulics.site.town import Town
from hydraulics.station.design import Station
from hydraulics.station.plant import Plant
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import PEAK
from styles.wording import Wording
from vodotrasa.exporting.note.blocks import FRONT, Block, Extent, Steps

_MOST_KEYWORDS = 15
# By part of the project, the sources that its sentence in the introduction cites, in order.
_SOURCES = {
    "demand": ["water_course"],
    "water": ["water_course"],
    "diameters": ["branched_course"],
    "sewer": ["practicals", "sewer_norm"],
    "storm": ["sewer_norm"],
    "stations": ["station_course"],
    "drawings": ["drawing_standard", "specification_standard"],
}


@dataclass(frozen=True)
class Scope:
    """What the note is about."""

    design: Design  # without the networks that are not handed in
    stations: Sequence[tuple[Station, Plant]]

    @property
    def parts(self) -> list[str]:
        design = self.design
        has = {
            "demand": design.water or design.unpiped,
            "water": design.water,
            "sewer": any(sewer.network.is_foul for sewer in design.sewers),
            "storm": any(not sewer.network.is_foul for sewer in design.sewers),
            "stations": self.stations,
        }
        return [part for part, is_there in has.items() if is_there]

    @property
    def methods(self) -> list[str]:
        design, methods = self.design, self.parts
        is_sized = design.water and any(one.economic_mm for one in design.water.size_reasons)
        if is_sized and design.town.settings.water.sizing == "formula":
            methods.insert(methods.index("water") + 1, "diameters")
        return [*methods, "drawings"] if design.water or design.sewers else methods

    @property
    def sources(self) -> list[str]:
        """In order of first mention."""
        return list(dict.fromkeys(one for part in self.methods for one in _SOURCES[part]))


def scope_of(design: Design, sheets: SheetSettings) -> Scope:
    """A choice of project that would leave nothing gives all that there is."""
    chosen = _scope(design, sheets, shown_parts(sheets))
    return chosen if chosen.parts else _scope(design, sheets, PROJECTS["everything"])


def _scope(design: Design, sheets: SheetSettings, shown: Shown) -> Scope:
    stations = drawn_stations(design, sheets) if shown.stations else []
    hidden = _hidden_layers(design, shown)
    at_stations = {(one.brief.layer, one.brief.name) for one in stations}
    kept = (
        one
        for one in design.problems
        if one.layer not in hidden
        or one.severity == ERROR
        or (one.layer, one.feature) in at_stations
    )
    design = replace(design, problems=tuple(kept))
    if not shown.water:
        design = replace(design, water=None, unpiped=None)
    if not shown.sewers:
        design = replace(design, sewers=())
    return Scope(design, [(one, one.plant) for one in stations if one.plant])


def _hidden_layers(design: Design, shown: Shown) -> set[str]:
    """Those whose findings are beside the point."""
    hidden: set[str] = set()
    if not shown.water:
        hidden |= {WaterNode.LAYER, WaterPipe.LAYER}
    if not shown.sewers:
        for sewer in design.sewers:
            hidden |= {sewer.network.node.LAYER, sewer.network.pipe.LAYER}
    return hidden


def subject_of(sheets: SheetSettings) -> str:
    key = "stamp.subject" if sheets.project == "everything" else f"note.subject_{sheets.project}"
    return sheets.subject or Wording(sheets.language)(key)


def assignment(
    scope: Scope, sheets: SheetSettings, letters: dict[str, str], step: Steps
) -> Iterator[Block]:
    """`letters` are those of the appendices that there are."""
    say, town = step.say, scope.design.town
    yield step.part("assignment", FRONT)
    site = say("note.site", site=sheets.site) if sheets.site else ""
    yield f"{say('note.subject', subject=subject_of(sheets))} {site}".rstrip()
    yield say("note.tasks")
    for part in scope.parts:
        yield f"– {say(f'note.task_{part}')}{'.' if part == scope.parts[-1] else ';'}"
    if "settings" in letters:
        yield say("note.parameters", letter=letters["settings"])
    yield from step.cited("conditions", _conditions_table(scope, say))
    if scope.parts != ["stations"]:
        yield from step.cited("districts", _district_table(town, say))
    yield from step.cited("station_inputs", _station_table(scope, say))


def _conditions_table(scope: Scope, say: Wording) -> Table:
    design, town = scope.design, scope.design.town
    grounds_m = [node.ground_m for sewer in design.sewers for node in sewer.graph.nodes]
    if design.water:
        grounds_m += [node.ground_m for node in design.water.graph.nodes]
    rows: list[tuple[str, Cell]] = []
    if town.population and scope.parts != ["stations"]:
        rows.append((say("figure.population"), Figure(town.population, 0)))
    if grounds_m:
        rows += [
            (say("note.lowest_ground"), Figure(min(grounds_m))),
            (say("note.highest_ground"), Figure(max(grounds_m))),
            (say("setting.town.soil"), say(f"choice.{town.settings.town.soil}")),
            (say("note.frost"), Figure(town.settings.town.frost_depth_m)),
        ]
    return titled_table("conditions", say, widths=(130, 50), rows=rows, left_aligned=[0])


def _district_table(town: Town, say: Wording) -> Table:
    rows: list[list[Cell]] = [
        [
            housing.district.label,
            Figure(housing.area_ha, 1),
            *(Figure(one, 0) for one in (housing.population, housing.storeys, housing.norm_l_day)),
        ]
        for housing in town.housing
    ]
    return titled_table("districts", say, widths=(60, 30, 30, 30, 30), rows=rows, left_aligned=[0])


def _station_table(scope: Scope, say: Wording) -> Table:
    """A station on a network that the note covers takes its duty from that chapter."""
    rows: list[list[Cell]] = []
    for _, plant in scope.stations:
        if plant.brief.node is not None and scope.parts != ["stations"]:
            continue
        brief, duty = plant.brief, plant.brief.duties[plant.brief.main]
        levels = map(Figure, (brief.ground_m, duty.level_m, duty.static_m))
        rows.append([station_name(plant, say), Figure(duty.flow_m3h, 1), *levels])
    widths = 70, 28, 28, 28, 28
    return titled_table("station_inputs", say, widths=widths, rows=rows, left_aligned=[0])


def station_name(plant: Plant, say: Wording) -> str:
    return say(f"station.name_{plant.brief.kind}", name=plant.brief.name)


def abstract(scope: Scope, sheets: SheetSettings, step: Steps) -> Iterator[Block]:
    say = step.say
    yield step.part("abstract", FRONT)
    yield Extent(sources=len(scope.sources))
    by_part = [say(f"note.keywords_{part}").upper().split("|") for part in scope.parts]
    keywords = [word for equals in zip(*by_part, strict=True) for word in equals]
    alphabet = say("note.alphabet")
    in_order = sorted(keywords[:_MOST_KEYWORDS], key=lambda word: list(map(alphabet.find, word)))
    yield ", ".join(in_order) + "."
    yield say("note.object", subject=subject_of(sheets))
    yield " ".join(say(f"note.done_{part}") for part in scope.parts)
    if has_errors(scope.design.problems):
        yield say("general.note_errors")


def introduction(scope: Scope, step: Steps) -> Iterator[Block]:
    say = step.say
    yield step.part("introduction")
    yield " ".join(say(f"note.aim_{part}") for part in scope.parts)

    def method(part: str) -> str:
        numbers = sorted(scope.sources.index(source) + 1 for source in _SOURCES[part])
        return say(f"note.method_{part}", sources=", ".join(map(str, numbers)))

    yield " ".join(map(method, scope.methods))
    yield say("note.summary")


def conclusions(scope: Scope, letters: dict[str, str], step: Steps) -> Iterator[Block]:
    say, design = step.say, scope.design
    yield step.part("conclusions")
    for number, finding in enumerate(_findings(scope, say), 1):
        yield f"{number}. {finding}"
    if has_errors(design.problems):
        yield say("general.note_errors")
    if "problems" in letters:
        counts = Counter(problem.severity for problem in design.problems)
        yield say(
            "note.checks",
            errors=counts[ERROR],
            warnings=counts[WARNING],
            notes=counts[NOTE],
            letter=letters["problems"],
        )
    else:
        yield say("note.no_problems")
    if scope.parts != ["stations"]:
        flows = replace(indicator_table(design, say), title=say("note.design_flows"))
        yield from step.cited("indicators", flows)
        yield from step.cited("figures", figure_table(design, say))
    names = [name for name in ("specification", "data") if name in letters]
    yield " ".join(say(f"note.see_{name}", letter=letters[name]) for name in names)


def _findings(scope: Scope, say: Wording) -> Iterator[str]:
    design = scope.design
    if supplied := design.water or design.unpiped:
        balance = supplied.balance
        yield say(
            "note.found_demand",
            daily=float(balance.demand_m3h.sum()),
            hourly=balance.design_m3h,
            fire=supplied.fires_ls,
        )
    if design.water:
        finding = _water_finding(design.water, say)
        if count := nodes_over_the_limit(design):
            limit_m = design.town.settings.water.max_free_head_m
            finding += " " + say("note.heads_over", limit=limit_m, count=count)
        yield finding
    for sewer in design.sewers:
        yield _sewer_finding(sewer, say)
    for one, plant in scope.stations:
        duty = one.duties[plant.brief.main]
        yield say(
            "note.found_station",
            name=station_name(plant, say),
            flow=duty.flow_m3h,
            head=duty.head_m,
            pump=approximate(plant.pump.name, plant.pump.verified),
            duty=plant.selection.duty_pumps * plant.pump.series,
            standby=plant.standby[0] * plant.pump.series,
        )


def nodes_over_the_limit(design: Design) -> int:
    """How many the check found with too high a free head."""
    return len({one.feature for one in design.problems if one.code == "head_too_high"})


def _water_finding(water: WaterDesign, say: Wording) -> str:
    peak, sizes_mm = water.regimes[PEAK], [size.diameter_mm for size in water.sizes]
    text = say(
        "note.found_water",
        length=sum(pipe.length_m for pipe in water.graph.pipes),
        sizes=size_span(sizes_mm),
        node=water.graph.nodes[peak.dictating].name,
        head=float(peak.free_heads_m[peak.dictating]),
    )
    if tower := water.tower:
        text += " " + say("note.found_tower", height=tower.height_m, volume=tower.tank.volume_m3)
    return text


def _sewer_finding(sewer: SewerDesign, say: Wording) -> str:
    return say(
        "note.found_sewer",
        name=say(f"legend.{sewer.network.key}"),
        length=sum(pipe.length_m for pipe in sewer.graph.pipes),
        sizes=size_span([grade.channel.diameter_mm for grade in sewer.grades]),
        flow=sum(flow.design_ls for flow in sewer.leaving),
        depth=max(manhole.depth_m for manhole in sewer.manholes),
        lifts=say("note.found_lifts" if sewer.lifts else "note.found_none", count=len(sewer.lifts)),
    )


def size_span(sizes_mm: Sequence[int]) -> str:
    return "–".join(map(str, sorted({min(sizes_mm), max(sizes_mm)})))


def sources(scope: Scope, step: Steps) -> Iterator[Block]:
    yield step.part("references")
    for number, source in enumerate(scope.sources, 1):
        yield f"{number}. {step.say(f'reference.{source}')}"
