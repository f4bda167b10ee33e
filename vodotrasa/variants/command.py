"""The command `compare`."""

from __future__ import annotations

import argparse
import json
from pathlib import Path

from styles.wording import LANGUAGES, Wording
from vodotrasa.meter import meter
from vodotrasa.project import geopackage
from vodotrasa.project.store import read_project
from vodotrasa.variants.comparison import compare_source, comparison_json
from vodotrasa.variants.table import comparison_remarks, comparison_table, table_lines


def add_compare_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "others", nargs="*", type=Path, metavar="OTHER", help="if none, the project's own variants"
    )
    parser.add_argument("--json", action="store_true", help="print the figures as JSON instead")
    parser.add_argument("--lang", choices=LANGUAGES, help="language of the table and messages")


def run_compare(arguments: argparse.Namespace, say: Wording) -> int:
    source = read_project(geopackage, arguments.project)
    with meter(say("cli.calculating")) as progress:
        comparison = compare_source(geopackage, source, arguments.others, progress)
    if arguments.json:
        print(json.dumps(comparison_json(comparison, say), indent=1, allow_nan=False))
    else:
        lines = table_lines(comparison_table(comparison, say), say)
        print(*lines, "", *comparison_remarks(comparison, say), sep="\n")
    return int(comparison.has_errors)
