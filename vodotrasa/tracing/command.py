"""The command line's `trace`."""

from __future__ import annotations

import argparse
import re

from styles.wording import Wording
from vodotrasa.meter import meter
from vodotrasa.project import geopackage
from vodotrasa.tracing.proposals import TRACED_LAYERS, trace_project


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("layer", choices=TRACED_LAYERS)
    parser.add_argument(
        "--at",
        action="append",
        default=[],
        metavar="X,Y",
        help="easting and northing of a point in a block, or on the contour",
    )
    parser.add_argument("--level", metavar="Z", help="of the contour, in metres")
    # Or a point that starts with a minus would be taken for an option.
    parser._negative_number_matcher = re.compile(r"-\.?\d")


def run(arguments: argparse.Namespace, say: Wording) -> int:
    with meter(say("cli.tracing")) as progress:
        told = trace_project(
            geopackage,
            arguments.project,
            arguments.layer,
            points=arguments.at,
            level=arguments.level,
            say=say,
            progress=progress,
        )
    print(*told, sep="\n")
    return 0
