"""Assignments of the course, entered and solved through the command line."""

import contextlib
import io
import json

import pytest

from tests.support.projects import make_project, run
from tests.support.towns import line, point


def solve(folder, layers, *settings, status=0):
    project = make_project(folder, layers, *settings)
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        run("calc", project, "--json", status=status)
    return json.loads(printed.getvalue())


def near(expected, within):
    return pytest.approx(expected, abs=within)


def uses(water, purpose, key="peak_day_m3"):
    return [use[key] for use in water["demand"]["uses"] if use["purpose"] == purpose]


def scheme(nodes, pipes):
    """A sketch that is not to scale: the nodes' values by name, and the pipes' by `FROM-TO`."""
    places = {name: (100 * number, 50 * (number % 3)) for number, name in enumerate(nodes)}
    ends = {name: name.split("-") for name in pipes}
    return {
        "water_nodes": [point(*places[name], name=name, **nodes[name]) for name in nodes],
        "water_pipes": [
            line(places[a], places[b], name=name, from_node=a, to_node=b, **pipes[name])
            for name, (a, b) in ends.items()
        ],
    }
