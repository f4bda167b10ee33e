"""The parameters and the work of the Processing algorithm `import`."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingParameterCrs,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from hydraulics.problems import Progress
from qgis_plugin import store
from qgis_plugin.adapter import crs_text
from vodotrasa.importing.readers import IMPORT_ROLES, import_file
from vodotrasa.importing.request import X_AXES, Hints
from vodotrasa.project.crs import UNITS_M


def add_import_parameters(algorithm: Any) -> None:
    say, add = algorithm.say, algorithm.addParameter
    add(QgsProcessingParameterFile("INPUT", say("algorithm.input")))
    algorithm.add_choice("LAYER", IMPORT_ROLES, optional=False)
    add(QgsProcessingParameterCrs("CRS", say("algorithm.crs"), optional=True))
    add(QgsProcessingParameterString("SOURCE_LAYER", say("algorithm.source_layer"), optional=True))
    add(QgsProcessingParameterString("ENCODING", say("algorithm.encoding"), optional=True))
    algorithm.add_choice("X_AXIS", X_AXES, optional=True)
    algorithm.add_choice("UNITS", tuple(UNITS_M), optional=True)
    add(QgsProcessingParameterString("COLUMNS", say("algorithm.columns"), optional=True))
    add(QgsProcessingParameterNumber("POPULATION", say("algorithm.population"), optional=True))


def import_work(
    algorithm: Any, parameters: dict[str, Any], context: Any, feedback: Any
) -> Callable[[Path, Progress], dict[str, Any]]:
    path = Path(algorithm.parameterAsFile(parameters, "INPUT", context))
    role = algorithm.parameterAsEnumString(parameters, "LAYER", context)
    source_layer = algorithm.parameterAsString(parameters, "SOURCE_LAYER", context)
    columns = algorithm.parameterAsString(parameters, "COLUMNS", context)
    population = algorithm.parameterAsDouble(parameters, "POPULATION", context)
    hints = Hints(
        crs=crs_text(algorithm.parameterAsCrs(parameters, "CRS", context)) or None,
        layers=[source_layer] if source_layer else [],
        encoding=parameters.get("ENCODING") or None,
        x_axis=parameters.get("X_AXIS") or None,
        units=parameters.get("UNITS") or None,
        columns=columns.split(",") if columns else (),
        population=population or None,
    )

    def run(project: Path, progress: Progress) -> dict[str, Any]:
        for line in import_file(store, project, path, role, hints, algorithm.say, progress):
            feedback.pushInfo(line)
        return {}

    return run
