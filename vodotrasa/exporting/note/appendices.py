"""The appendices. Those on parameters and data list only what this design drew on."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from dxf_export.marks import money_name
from dxf_export.tables.specification import project_specification
from dxf_export.tables.table import Cell, Figure, Table
from hydraulics.design import Design
from hydraulics.inputs.norms import built_in_norms
from hydraulics.problems import Problem
from styles.wording import Wording, overriding, phrases
from vodotrasa.exporting.note import network
from vodotrasa.exporting.note.blocks import APPENDIX, Block, Steps
from vodotrasa.exporting.note.front import Scope
from vodotrasa.exporting.note.usage import used_settings, used_tables
from vodotrasa.project.settings import SETTINGS, ProjectSettings
from vodotrasa.results.messages import problem_message

_MOST_TOLD, _MOST_NAMED = 4, 60
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-ZА-ЯІЇЄҐ])")
_ABOUT_THE_PROGRAM = re.compile(r"\{@|vodotrasa ")
_PROGRAM_KEY = re.compile(r"\b[a-z]+(?:[._][a-z0-9]+)+\b")
_TYPING_HINT = re.compile(r" \([^)]*;[^)]*\)$")  # as in "Watering hours (4-7; 21-23)"


def appendices(scope: Scope, settings: ProjectSettings, step: Steps) -> dict[str, list[Block]]:
    """By name, in order of first mention. There is none that would be empty."""
    say, design = step.say, scope.design
    contents = {
        "settings": step.cited("settings", _settings_table(scope, settings, say)),
        "rounds": network.balancing_rounds(design, step),
        "problems": step.cited("problems", _problem_table(design, say)),
        "specification": step.cited("specification", project_specification(design, say)),
        "data": step.cited("data", _data_table(scope, say)),
    }
    return {
        name: [step.part(name, APPENDIX), *blocks]
        for name, content in contents.items()
        if (blocks := list(content))
    }


def _settings_table(scope: Scope, settings: ProjectSettings, say: Wording) -> Table:
    rows: list[list[Cell]] = []
    for group, keys in used_settings(scope).items():
        if of_group := list(_setting_rows(keys, settings, say)):
            rows += [[say(f"settings.{group}")], *of_group]
    return Table(
        say("note.settings"), say("note.settings_columns").split("|"), (140, 65, 25), rows, [0]
    )


def _setting_rows(keys: list[str], settings: ProjectSettings, say: Wording) -> Iterator[list[Cell]]:
    for key in keys:
        field, (group, name) = SETTINGS[key], key.split(".")
        value = getattr(getattr(settings.design, group), name)
        if value in (None, ""):
            continue
        cell: Cell = str(value)
        if isinstance(value, bool):
            cell = say("note.yes" if value else "note.no")
        elif isinstance(value, int | float):
            cell = Figure(value, len(f"{value:.6f}".rstrip("0").split(".")[1]))
        elif field.choices:
            cell = say(f"choice.{value}")
        unit = say(f"unit.{field.unit}") if field.unit else "–"
        if f"note_unit.{key}" in phrases():
            money = money_name(settings.design.prices.currency, say)
            unit = say(f"note_unit.{key}", money=money)
        yield [_TYPING_HINT.sub("", say(f"setting.{key}")), cell, unit]


def _problem_table(design: Design, say: Wording) -> Table:
    """Of many findings of one kind, the first is told and the rest are named."""
    kinds: dict[tuple[str, str, str], list[Problem]] = {}
    for problem in design.problems:
        kinds.setdefault((problem.severity, problem.code, problem.layer), []).append(problem)
    rows: list[tuple[str, str]] = []
    for (severity, _, _), alike in kinds.items():
        if len(alike) > _MOST_TOLD:
            texts = [f"{_finding(alike[0], say)} {_likewise(alike[1:], say)}"]
        else:
            texts = [_finding(problem, say) for problem in alike]
        rows += [(say(f"severity.{severity}"), text) for text in texts]
    return Table(
        say("note.problems"), say("note.problems_columns").split("|"), (30, 200), rows, [1]
    )


def _likewise(problems: Sequence[Problem], say: Wording) -> str:
    names = list(dict.fromkeys(problem.feature for problem in problems if problem.feature))
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED:] = ["…"]
    return say("note.likewise", count=len(problems), names=", ".join(names) or "–")


def _finding(problem: Problem, say: Wording) -> str:
    """Without the sentences that tell what to press or type in the program."""
    key = f"problem.{problem.code}"
    first, *others = _SENTENCE_END.split(phrases()[key][say.language])
    kept = " ".join([first, *(one for one in others if not _ABOUT_THE_PROGRAM.search(one))])
    plain = overriding(say, {key: {say.language: kept}})
    return _without_keys(problem_message(problem, plain), say)


def _without_keys(message: str, say: Wording) -> str:
    """A remedy names a setting, a field or a layer by its key. The note gives its caption."""

    def caption(name: re.Match[str]) -> str:
        keys = (f"{kind}.{name[0]}" for kind in ("setting", "field", "layer"))
        key = next((key for key in keys if key in phrases()), None)
        return say("note.quoted", text=say(key).partition(" (")[0]) if key else name[0]

    return _PROGRAM_KEY.sub(caption, message)


def _data_table(scope: Scope, say: Wording) -> Table:
    norms, rows = scope.design.town.norms, []
    for name in used_tables(scope):
        # A source that explains its table's columns has a plainer wording for the note.
        key = f"note_source.{name}" if f"note_source.{name}" in phrases() else f"source.{name}"
        source = say(key) if norms[name] is built_in_norms()[name] else norms[name].source
        state = say("note.checked" if norms[name].verified else "note.unchecked")
        rows.append((say(f"data.{name}"), source, state))
    captions = say("note.tables_columns").split("|")
    return Table(say("note.tables"), captions, (65, 135, 30), rows, [0, 1])
