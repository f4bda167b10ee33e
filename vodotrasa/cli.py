"""The command line. Exit status: 0 done, 1 the project or file has errors, 2 wrong call."""

from __future__ import annotations

import argparse
import io
import json
import locale
import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from hydraulics.inputs.features import KeptNumber, WaterPipe
from hydraulics.inputs.materials import with_materials
from hydraulics.problems import ERROR, NOTE, Problem, has_errors
from styles.wording import LANGUAGES, Wording
from vodotrasa import __version__
from vodotrasa.commands import (
    calculate_project,
    open_catalogues,
    route_project,
)
from vodotrasa.exporting.export import export
from vodotrasa.importing.command import add_import_arguments, run_import
from vodotrasa.meter import meter
from vodotrasa.pipeline import Calculation, calculate
from vodotrasa.project import geopackage
from vodotrasa.project.catalogues import project_norms
from vodotrasa.project.packing import pack_project
from vodotrasa.project.schema import BadValueError, parse_value
from vodotrasa.project.settings import SETTINGS, as_text, similar_key
from vodotrasa.project.store import read_project
from vodotrasa.refusal import RefusalError, WrongCallError
from vodotrasa.results.document import Json
from vodotrasa.results.messages import problem_counts, problem_line, summary
from vodotrasa.results.numbers import numbers_to_keep
from vodotrasa.routing import NETWORKS
from vodotrasa.tracing import command as trace
from vodotrasa.variants.command import add_compare_arguments, run_compare
from vodotrasa.variants.comparison import listed_comparison
from vodotrasa.zoning import heads_pass_the_limit, propose_zones

_MOST_NOTES_OF_A_KIND = 3


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy console has no Ø or ³
    say = Wording(getattr(arguments, "lang", None) or _system_language())
    try:
        status: int = arguments.run(arguments, say)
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


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="vodotrasa",
        description="Calculates water and sewer networks and draws their A1 sheets.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(
        name: str, run: object, purpose: str, target: str = "project"
    ) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        sub.add_argument(target, type=Path, metavar=target.upper())
        sub.set_defaults(run=run)
        return sub

    demo = command(
        "demo", _demo, "write an invented town to DIR/town.gpkg and build it into DIR/out", "dir"
    )
    new = command("new", _new, "create an empty project, a .gpkg file")
    new.add_argument("--crs", required=True, metavar="EPSG:n", help="a projected CRS in metres")
    add_import_arguments(
        command("import", run_import, "add a file's features to the project, or link a DEM or plan")
    )
    command("catalogues", _catalogues, "write the norm tables and catalogues as CSV files to edit")
    change = command("set", _set, "change settings; with none, list them")
    change.add_argument(
        "changes", nargs="*", metavar="KEY=VALUE", help="an empty value restores the default"
    )
    trace.add_arguments(command("trace", trace.run, trace.PURPOSE))
    route = command("route", _route, "propose routes along the streets; what is traced is kept")
    route.add_argument("network", nargs="?", choices=NETWORKS)
    command("zone", _zone, "put the advised boosters, reducers and closed valves on the mains")
    calc = command(
        "calc", _calc, "calculate, store the result layers, and print a summary and the problems"
    )
    calc.add_argument("--json", action="store_true", help="print the results as JSON instead")
    build = command("build", _build, "calculate and write the sheets, the note and the rest")
    build.add_argument("-o", "--output", type=Path, required=True, metavar="DIR")
    add_compare_arguments(command("compare", run_compare, "set variants side by side, with costs"))
    numbers = command(
        "numbers", _numbers, "keep the present numbers through later edits, or number afresh"
    )
    numbers.add_argument("action", choices=("keep", "free"))
    pack = command("pack", _pack, "write the project and the files that it links into one ZIP")
    pack.add_argument("-o", "--output", type=Path, required=True, metavar="FILE.zip")
    for sub in (demo, build):
        sub.add_argument("--no-pdf", action="store_true", help="do not write album.pdf")
    for sub in (demo, calc, build):
        sub.add_argument("--lang", choices=LANGUAGES, help="language of the sheets and messages")
    return parser


def _system_language() -> str:
    names = (os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    name = next(filter(None, names), None) or locale.getlocale()[0] or ""
    return next((language for language in LANGUAGES if name.lower().startswith(language)), "en")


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
    calculation, _ = _calculate(arguments.project, arguments.lang, say)
    _print_outcome(calculation, say)
    with meter(say("cli.drawing")) as progress:
        comparison = listed_comparison(geopackage, arguments.project, calculation.design)
        done = export(calculation, arguments.output, not arguments.no_pdf, progress, comparison)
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
    for problem in problems:
        if problem.severity == NOTE:
            notes.setdefault(problem.code, []).append(problem)
        else:
            print(problem_line(problem, say))
    for code, alike in notes.items():
        for problem in alike[:_MOST_NOTES_OF_A_KIND]:
            print(problem_line(problem, say))
        if len(alike) > _MOST_NOTES_OF_A_KIND:
            print(say("cli.more_notes", code=code, count=len(alike) - _MOST_NOTES_OF_A_KIND))
    print(problem_counts(problems, say))
