"""The command line. Exit status: 0 done, 1 the project or file has errors, 2 wrong call.

The commands are in `cli_commands`, which is loaded late, so that `--help` answers at once.
"""

from __future__ import annotations

import argparse
import gc
import io
import locale
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from styles.wording import LANGUAGES, Wording
from vodotrasa import __version__

_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # Python's 700 has it search a design over and over


def main(argv: Sequence[str] | None = None) -> int:
    """With no `argv` it is the program itself, and so is free to tune and to fork its process."""
    if argv is None:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        # Our matrices are too small to share out, and waiting threads would hold a core.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    words = sys.argv[1:] if argv is None else argv
    arguments = _parser(words[0] if words else "").parse_args(words)
    arguments.owns_process = argv is None
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy console has no Ø or ³
    from vodotrasa.cli_commands import run

    status = run(arguments, Wording(getattr(arguments, "lang", None) or _system_language()))
    if arguments.owns_process:
        gc.freeze()  # what is left goes with the process, and need not be searched first
    return status


def _parser(first_word: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="vodotrasa",
        description="Calculates water and sewer networks and draws their A1 sheets.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, target: str = "project") -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        sub.add_argument(target, type=Path, metavar=target.upper())
        sub.set_defaults(run=None)  # then it is one of `cli_commands`
        return sub

    demo = command(
        "demo", "write an invented town to DIR/town.gpkg and build it into DIR/out", "dir"
    )
    new = command("new", "create an empty project, a .gpkg file")
    new.add_argument("--crs", required=True, metavar="EPSG:n", help="a projected CRS in metres")
    command("import", "add a file's features to the project, or link a DEM or plan")
    command("catalogues", "write the norm tables and catalogues as CSV files to edit")
    change = command("set", "change settings; with none, list them")
    change.add_argument(
        "changes", nargs="*", metavar="KEY=VALUE", help="an empty value restores the default"
    )
    command("trace", "read blocks or a contour from the genplan, or lay streets between the blocks")
    command("route", "propose routes along the streets; what is traced is kept")
    command("zone", "put the advised boosters, reducers and closed valves on the mains")
    calc = command(
        "calc", "calculate, store the result layers, and print a summary and the problems"
    )
    calc.add_argument("--json", action="store_true", help="print the results as JSON instead")
    build = command("build", "calculate and write the sheets, the note and the rest")
    build.add_argument("-o", "--output", type=Path, required=True, metavar="DIR")
    command("compare", "set variants side by side, with costs")
    numbers = command("numbers", "keep the present numbers through later edits, or number afresh")
    numbers.add_argument("action", choices=("keep", "free"))
    pack = command("pack", "write the project and the files that it links into one ZIP")
    pack.add_argument("-o", "--output", type=Path, required=True, metavar="FILE.zip")
    for sub in (demo, build):
        sub.add_argument("--no-pdf", action="store_true", help="do not write album.pdf")
    for sub in (demo, calc, build):
        sub.add_argument("--lang", choices=LANGUAGES, help="language of the sheets and messages")
    if first_word in commands.choices:
        _add_own_arguments(first_word, commands.choices[first_word])
    return parser


def _add_own_arguments(name: str, parser: argparse.ArgumentParser) -> None:
    """Those that only the command's own module knows, which is loaded for that command alone."""
    if name == "import":
        from vodotrasa.importing.command import add_import_arguments, run_import

        add_import_arguments(parser)
        parser.set_defaults(run=run_import)
    elif name == "trace":
        from vodotrasa.tracing import command as trace

        trace.add_arguments(parser)
        parser.set_defaults(run=trace.run)
    elif name == "compare":
        from vodotrasa.variants.command import add_compare_arguments, run_compare

        add_compare_arguments(parser)
        parser.set_defaults(run=run_compare)
    elif name == "route":
        from vodotrasa.routing import NETWORKS

        parser.add_argument("network", nargs="?", choices=NETWORKS)


def _system_language() -> str:
    names = (os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    name = next(filter(None, names), None) or locale.getlocale()[0] or ""
    return next((language for language in LANGUAGES if name.lower().startswith(language)), "en")
