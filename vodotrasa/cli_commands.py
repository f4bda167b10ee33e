"""What each command of the command line does."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

from hydraulics.inputs.features import KeptNumber, WaterPipe
from hydraulics.inputs.materials import with_materials
from hydraulics.problems import ERROR, NOTE, Problem, has_errors
from styles.wording import Wording
from vodotrasa.commands import (
    calculate_project,
    open_catalogues,
    route_project,
)
from vodotrasa.meter import meter
from vodotrasa.pipeline import Calculation, calculate
from vodotrasa.project import geopackage
from vodotrasa.project.catalogues import project_norms
from vodotrasa.project.packing import pack_project
from vodotrasa.project.schema import BadValueError, parse_value
from vodotrasa.project.settings import SETTINGS, as_text, similar_key
from vodotrasa.project.store import read_project
from vodotrasa.refusal import RefusalError, WrongCallError, summed_up
from vodotrasa.results.document import Json
from vodotrasa.results.messages import problem_counts, problem_line, summary
from vodotrasa.results.numbers import numbers_to_keep
from vodotrasa.zoning import heads_pass_the_limit, propose_zones

_MOST_NOTES_OF_A_KIND = 3


def run(arguments: argparse.Namespace, say: Wording) -> int:
    """Returns the exit status."""
    try:
        status: int = (arguments.run or _COMMANDS[arguments.command])(arguments, say)
    except RefusalError as refusal:
        for problem in refusal.problems:
            print(problem_line(problem, say), file=sys.stderr)
        print(f"vodotrasa: {refusal.message(say)}", file=sys.stderr)
        return refusal.exit_status
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        return 1
    except OSError as fault:
        failure = RefusalError(
            "not_written", path=fault.filename or "", reason=fault.strerror or fault
        )
        print(f"vodotrasa: {failure.message(say)}", file=sys.stderr)
        return failure.exit_status
    return status


def _new(arguments: argparse.Namespace, say: Wording) -> int:
    geopackage.create_project(arguments.project, arguments.crs)
    print(say("cli.created", path=arguments.project))
    return 0


def _catalogues(arguments: argparse.Namespace, say: Wording) -> int:
    print(say("cli.catalogues", path=open_catalogues(geopackage, arguments.project)))
    return 0


def _route(arguments: argparse.Namespace, say: Wording) -> int:
    with meter(say("cli.routing")) as progress:
        told = route_project(geopackage, arguments.project, arguments.network, say, progress)
    print(*told, sep="\n")
    return 0


def _zone(arguments: argparse.Namespace, say: Wording) -> int:
    source, layer = read_project(geopackage, arguments.project), WaterPipe.LAYER
    with meter(say("cli.calculating")) as progress:
        design = calculate(source, progress).design
    if design.water and not heads_pass_the_limit(design):
        print(say("zoning.within"))
        return 0
    zones = propose_zones(design, source.tables.get(layer, ()))
    geopackage.swap_features(arguments.project, layer, zones.old_fids, zones.records, source.crs)
    print(zones.outcome(say))
    return 0


def _set(arguments: argparse.Namespace, say: Wording) -> int:
    stored = geopackage.read_stored_settings(arguments.project)
    changes = {}
    typed = dict(change.partition("=")[::2] for change in arguments.changes)
    for change in arguments.changes:
        key, equals, text = change.partition("=")
        if key in stored and equals and not text.strip():
            changes[key] = ""
            continue
        if key not in SETTINGS or not equals:
            raise WrongCallError("unknown_setting", text=change, similar=similar_key(key))
        try:
            value = _setting_value(key, text, arguments.project, stored | typed)
        except BadValueError as fault:
            raise WrongCallError(
                "bad_setting",
                reason=Wording(say.language, names_keys=True)(
                    f"problem.{fault.code}", **fault.values
                ),
            ) from None
        changes[key] = as_text(value) if text.strip() else ""
    if changes:
        geopackage.store_settings(arguments.project, changes)
    for key, field in SETTINGS.items():
        if key in changes or not changes:
            setting = f"{key}={(stored | changes).get(key) or as_text(field.default)}"
            print(f"{setting:<36}  # {field.meaning}{f' ({field.unit})' if field.unit else ''}")
    return 0


def _setting_value(key: str, text: str, project: Path, settings: Mapping[str, str]) -> object:
    """The catalogues are opened only for a material that is not built in."""
    field = SETTINGS[key]
    try:
        return parse_value(field, text)
    except BadValueError:
        if not field.materials_in:
            raise
    return parse_value(with_materials(field, project_norms(project, settings)), text)


def _calc(arguments: argparse.Namespace, say: Wording) -> int:
    calculation, results = _calculate(arguments.project, arguments.lang, say)
    if arguments.json:
        print(json.dumps(results, indent=1, allow_nan=False))
    else:
        _print_outcome(calculation, say)
    return int(has_errors(calculation.design.problems))


def _build(arguments: argparse.Namespace, say: Wording) -> int:
    from vodotrasa.exporting.export import export
    from vodotrasa.forking import forked
    from vodotrasa.variants.comparison import listed_comparison

    calculation, _ = _calculate(arguments.project, arguments.lang, say)
    _print_outcome(calculation, say)
    with meter(say("cli.drawing")) as progress:
        comparison = listed_comparison(geopackage, arguments.project, calculation.design)
        done = export(
            calculation,
            arguments.output,
            not arguments.no_pdf,
            progress,
            comparison,
            aside=forked if arguments.owns_process else None,
        )
    for key, paths in (("cli.kept", done.kept), ("cli.wrote", done.written)):
        for path in paths:
            print(say(key, path=path))
    if done.lacks_note:
        print(say("cli.no_lxml"))
    return int(has_errors(calculation.design.problems))


def _numbers(arguments: argparse.Namespace, say: Wording) -> int:
    source = read_project(geopackage, arguments.project)
    if arguments.action == "free":
        geopackage.replace_features(arguments.project, KeptNumber.LAYER, [], source.crs)
        print(say("cli.numbers_freed"))
        return 0
    with meter(say("cli.calculating")) as progress:
        design = calculate(source, progress).design
    if errors := [problem for problem in design.problems if problem.severity == ERROR]:
        raise RefusalError("numbers_not_kept", errors)
    records = numbers_to_keep(design)
    geopackage.replace_features(arguments.project, KeptNumber.LAYER, records, source.crs)
    print(say("cli.numbers_kept", count=len(records)))
    return 0


def _pack(arguments: argparse.Namespace, say: Wording) -> int:
    missing = pack_project(geopackage, arguments.project, arguments.output)
    print(say("cli.wrote", path=arguments.output))
    for link in missing:
        print(say("cli.not_packed", path=link), file=sys.stderr)
    return 1 if missing else 0


def _demo(arguments: argparse.Namespace, say: Wording) -> int:
    from vodotrasa.demo.project import write_demo

    arguments.project, arguments.output = arguments.dir / "town.gpkg", arguments.dir / "out"
    if arguments.project.exists():
        print(say("cli.demo_exists", path=arguments.project))
    else:
        write_demo(arguments.project)
        print(say("cli.created", path=arguments.project))
    return _build(arguments, say)


def _calculate(project: Path, language: str | None, say: Wording) -> tuple[Calculation, Json]:
    def not_stored(refusal: RefusalError) -> None:
        print(say("cli.layers_not_stored", reason=refusal.message(say)), file=sys.stderr)

    with meter(say("cli.calculating")) as progress:
        return calculate_project(geopackage, project, language, not_stored, progress)


def _print_outcome(calculation: Calculation, say: Wording) -> None:
    problems = calculation.design.problems
    for line in summary(calculation.design, say):
        print(line)
    notes: dict[str, list[Problem]] = {}
    for problem in summed_up([one for one in problems if one.severity == ERROR]):
        print(problem_line(problem, say))
    for problem in problems:
        if problem.severity == NOTE:
            notes.setdefault(problem.code, []).append(problem)
        elif problem.severity != ERROR:
            print(problem_line(problem, say))
    for code, alike in notes.items():
        for problem in alike[:_MOST_NOTES_OF_A_KIND]:
            print(problem_line(problem, say))
        if len(alike) > _MOST_NOTES_OF_A_KIND:
            print(say("cli.more_notes", code=code, count=len(alike) - _MOST_NOTES_OF_A_KIND))
    print(problem_counts(problems, say))


_COMMANDS: dict[str, Callable[[argparse.Namespace, Wording], int]] = {
    "demo": _demo,
    "new": _new,
    "catalogues": _catalogues,
    "set": _set,
    "route": _route,
    "zone": _zone,
    "calc": _calc,
    "build": _build,
    "numbers": _numbers,
    "pack": _pack,
}
