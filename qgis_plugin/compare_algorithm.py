"""The parameters and the work of the algorithm `compare`."""

from __future__ import annotations

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingException,
    QgsProcessingOutputString,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMultipleLayers,
)

from hydraulics.problems import Progress
from qgis_plugin import store
from vodotrasa.project.store import read_project
from vodotrasa.variants.comparison import compare_source, comparison_json
from vodotrasa.variants.table import comparison_remarks, comparison_table, table_lines


def add_compare_parameters(algorithm: Any) -> None:
    say, files = algorithm.say, QgsProcessing.SourceType.TypeFile
    algorithm.addParameter(
        QgsProcessingParameterMultipleLayers(
            "OTHERS", say("algorithm.others"), files, optional=True
        )
    )
    algorithm.addParameter(
        QgsProcessingParameterFileDestination(
            "OUTPUT", say("variants.title"), "JSON (*.json)", optional=True
        )
    )
    algorithm.addOutput(QgsProcessingOutputString("CHEAPEST", say("algorithm.cheapest")))


def compare_work(
    algorithm: Any, parameters: dict[str, Any], context: Any, feedback: Any
) -> Callable[[Path, Progress], dict[str, Any]]:
    say = algorithm.say
    others = [
        Path(one) for one in algorithm.parameterAsFileList(parameters, "OTHERS", context) if one
    ]
    output = algorithm.parameterAsFileOutput(parameters, "OUTPUT", context)

    def run(project: Path, progress: Progress) -> dict[str, Any]:
        comparison = compare_source(store, read_project(store, project), others, progress)
        for line in table_lines(comparison_table(comparison, say), say):
            feedback.pushConsoleInfo(line)
        remarks, figures = (
            list(comparison_remarks(comparison, say)),
            comparison_json(comparison, say),
        )
        if output:
            Path(output).write_text(json.dumps(figures, ensure_ascii=False, indent=1), "utf-8")
        if comparison.has_errors:
            raise QgsProcessingException("\n".join(remarks))
        for remark in remarks:
            feedback.pushInfo(remark)
        return {"OUTPUT": output, "CHEAPEST": figures["cheapest"] or ""}

    return run
