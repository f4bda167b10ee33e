"""Names for nodes and pipes: the user's where typed, numbers along the network elsewhere."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import count

from hydraulics.inputs.kept_numbers import typed_kept_or_new
from hydraulics.problems import Place, Report
from hydraulics.site.topology.graph import Graph, N, P, Pipe


def name_in_order(
    graph: Graph[N, P],
    order: Sequence[int],
    kept: Sequence[str | None],
    taken: Collection[str],
    report: Report,
    directed: bool = False,
) -> Graph[N, P]:
    """The graph with its nodes listed and numbered in `order`, and its pipes sorted to match.

    `kept` has each node's kept number, if any. A new node gets no number that is `taken`.
    A pipe is named by its ends: from start to end if `directed`, else the earlier node first.
    """

    def ends(pipe: Pipe[P]) -> tuple[int, int]:
        in_order = directed or pipe.start < pipe.end
        return (pipe.start, pipe.end) if in_order else (pipe.end, pipe.start)

    rank = {node: place for place, node in enumerate(order)}
    nodes = [graph.nodes[node] for node in order]
    typed = [node.feature.name if node.feature else None for node in nodes]
    node_names = _made_unique(typed_kept_or_new(typed, [kept[node] for node in order], taken))
    for node, wanted, given in zip(nodes, typed, node_names, strict=True):
        if node.feature and wanted and wanted != given:
            report.warn("repeated_name", node.feature.LAYER, node.feature, given=given)

    pipes = [replace(pipe, start=rank[pipe.start], end=rank[pipe.end]) for pipe in graph.pipes]
    between = Counter(map(ends, pipes))
    pipes.sort(
        key=lambda pipe: (
            ends(pipe),
            (pipe.length_m, pipe.position) if between[ends(pipe)] > 1 else (),
        )
    )
    wanted_names = [
        pipe.feature.name or "-".join(node_names[end] for end in ends(pipe)) for pipe in pipes
    ]
    # The pieces of a named line are numbered along it.
    along = sorted(
        range(len(pipes)),
        key=lambda n: (pipes[n].fid, min(pipes[n].span)) if pipes[n].feature.name else (-1, n),
    )
    unique = dict(zip(along, _made_unique([wanted_names[n] for n in along]), strict=True))
    pipe_names = [unique[n] for n in range(len(pipes))]
    first_owner: dict[str, int] = {}
    for pipe, given in zip(pipes, pipe_names, strict=True):
        feature = pipe.feature
        if feature.name and first_owner.setdefault(feature.name, feature.fid) != feature.fid:
            place = Place(feature.name, pipe.position, feature.fid)
            report.note("repeated_name", feature.LAYER, place, given=given)
    return Graph(
        tuple(replace(node, name=name) for node, name in zip(nodes, node_names, strict=True)),
        tuple(replace(pipe, name=name) for pipe, name in zip(pipes, pipe_names, strict=True)),
    )


def _made_unique(names: Sequence[str]) -> list[str]:
    """Names that repeat become NAME.1, NAME.2 and so on."""
    uses = Counter(names)
    suffixes: dict[str, count[int]] = defaultdict(lambda: count(1))
    unique = []
    for name in names:
        given = name
        while uses[name] > 1 and given in uses:
            given = f"{name}.{next(suffixes[name])}"
        unique.append(given)
    return unique
