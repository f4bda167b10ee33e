"""Processing algorithms. Their ids, parameters and outputs are public."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import qgis.utils
from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingOutputFile,
    QgsProcessingOutputNumber,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterString,
    QgsProcessingProvider,
)
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtGui import QIcon

from hydraulics.problems import ERROR, WARNING, Progress
from qgis_plugin import store
from qgis_plugin.compare_algorithm import add_compare_parameters, compare_work
from qgis_plugin.import_algorithm import add_import_parameters, import_work
from qgis_plugin.language import interface_wording
from qgis_plugin.tasks import CancelledError, explain, run_watched
from styles.qgis_styles import ICON
from styles.wording import LANGUAGES
from vodotrasa.commands import calculate_project, route_project
from vodotrasa.exporting.export import export
from vodotrasa.pipeline import Calculation
from vodotrasa.refusal import RefusalError
from vodotrasa.results.messages import problem_counts, problem_line, problem_message, summary
from vodotrasa.routing import NETWORKS
from vodotrasa.tracing.proposals import TRACED_LAYERS, trace_project
from vodotrasa.variants.comparison import listed_comparison

Work = Callable[[Path, Progress], dict[str, Any]]

_CALCULATION_SHARE = 0.2  # of an export's progress bar


class Provider(QgsProcessingProvider):
    project_wanted = pyqtSignal(str)
    project_written = pyqtSignal(str)

    def id(self) -> str:
        return "vodotrasa"

    def name(self) -> str:
        return "Vodotrasa"

    def icon(self) -> QIcon:
        return QIcon(str(ICON))

    def loadAlgorithms(self) -> None:
        for algorithm in (_Import, _Trace, _Route, _Calculate, _Compare, _Export):
            self.addAlgorithm(algorithm())


class _Algorithm(QgsProcessingAlgorithm):
    """Works on the project file, which is saved first if it is open in the dock."""

    ID = ""

    def __init__(self) -> None:
        super().__init__()
        self.say = interface_wording()
        self._project = ""

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return self.say(f"algorithm.{self.ID}")

    def shortHelpString(self) -> str:
        return self.say(f"algorithm.{self.ID}_help")

    def createInstance(self) -> _Algorithm:
        return type(self)()

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.addParameter(
            QgsProcessingParameterFile("PROJECT", self.say("ui.project"), extension="gpkg")
        )
        self.addOutput(QgsProcessingOutputFile("PROJECT", self.say("ui.project")))
        self.add_parameters()

    def add_parameters(self) -> None:
        raise NotImplementedError

    def work(self, parameters: dict[str, Any], context: Any, feedback: Any) -> Work:
        raise NotImplementedError

    def add_choice(self, name: str, choices: tuple[str, ...], optional: bool) -> None:
        """Chosen by word, not by number, so that later choices break no script."""
        parameter = QgsProcessingParameterEnum(
            name,
            self.say(f"algorithm.{name.lower()}"),
            list(choices),
            optional=optional,
            usesStaticStrings=True,
        )
        self.addParameter(parameter)

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        self._project = self.parameterAsFile(parameters, "PROJECT", context)
        self.provider().project_wanted.emit(self._project)
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: Any, feedback: Any
    ) -> dict[str, Any]:
        work = self.work(parameters, context, feedback)
        try:
            outputs = run_watched(lambda progress: work(Path(self._project), progress), feedback)
        except CancelledError:
            return {}
        except (RefusalError, OSError) as fault:
            raise QgsProcessingException(explain(fault, self.say)) from None
        return {"PROJECT": self._project, **outputs}

    def postProcessAlgorithm(self, context: Any, feedback: Any) -> dict[str, Any]:
        self.provider().project_written.emit(self._project)
        return {}


class _Import(_Algorithm):
    ID = "import"

    def add_parameters(self) -> None:
        add_import_parameters(self)

    def work(self, parameters: dict[str, Any], context: Any, feedback: Any) -> Work:
        return import_work(self, parameters, context, feedback)


class _Trace(_Algorithm):
    ID = "trace"

    def add_parameters(self) -> None:
        self.add_choice("LAYER", TRACED_LAYERS, optional=False)
        for name in ("AT", "LEVEL"):
            caption = self.say(f"algorithm.{name.lower()}")
            self.addParameter(QgsProcessingParameterString(name, caption, optional=True))

    def work(self, parameters: dict[str, Any], context: Any, feedback: Any) -> Work:
        layer = self.parameterAsEnumString(parameters, "LAYER", context)
        at, level = (self.parameterAsString(parameters, name, context) for name in ("AT", "LEVEL"))
        points = [point for point in at.split(";") if point.strip()]

        def run(project: Path, progress: Progress) -> dict[str, Any]:
            told = trace_project(
                store, project, layer, points=points, level=level, say=self.say, progress=progress
            )
            feedback.pushInfo("\n".join(told))
            return {}

        return run


class _Route(_Algorithm):
    ID = "route"

    def add_parameters(self) -> None:
        self.add_choice("NETWORK", NETWORKS, optional=True)

    def work(self, parameters: dict[str, Any], context: Any, feedback: Any) -> Work:
        def run(project: Path, progress: Progress) -> dict[str, Any]:
            network = parameters.get("NETWORK") or None
            for line in route_project(store, project, network, self.say, progress):
                feedback.pushInfo(line)
            return {}

        return run


class _Compare(_Algorithm):
    ID = "compare"

    def add_parameters(self) -> None:
        add_compare_parameters(self)

    def work(self, parameters: dict[str, Any], context: Any, feedback: Any) -> Work:
        return compare_work(self, parameters, context, feedback)


class _Calculate(_Algorithm):
    ID = "calculate"

    def add_parameters(self) -> None:
        self.addOutput(QgsProcessingOutputNumber("WARNINGS", self.say("algorithm.warnings")))

    def work(self, parameters: dict[str, Any], context: Any, feedback: Any) -> Work:
        return lambda project, progress: self.outcome(
            self.calculate(project, None, feedback, progress)
        )

    def calculate(
        self, project: Path, language: str | None, feedback: Any, progress: Progress
    ) -> Calculation:
        def not_stored(refusal: RefusalError) -> None:
            feedback.pushWarning(
                self.say("cli.layers_not_stored", reason=refusal.message(self.say))
            )

        calculation, _ = calculate_project(store, project, language, not_stored, progress)
        for line in summary(calculation.design, self.say):
            feedback.pushInfo(line)
        told = problem_message if qgis.utils.iface else problem_line  # qgis_process has no window
        for problem in calculation.design.problems:
            tell = {ERROR: feedback.reportError, WARNING: feedback.pushWarning}
            tell.get(problem.severity, feedback.pushInfo)(told(problem, self.say))
        return calculation

    def outcome(self, calculation: Calculation) -> dict[str, Any]:
        """Errors fail the algorithm, as they fail the command line."""
        severities = [problem.severity for problem in calculation.design.problems]
        if ERROR in severities:
            raise QgsProcessingException(problem_counts(calculation.design.problems, self.say))
        return {"WARNINGS": severities.count(WARNING)}


class _Export(_Calculate):
    ID = "export"

    def add_parameters(self) -> None:
        super().add_parameters()
        self.add_choice("LANGUAGE", LANGUAGES, optional=True)
        self.addParameter(QgsProcessingParameterBoolean("PDF", self.say("ui.with_pdf"), True))
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", self.say("ui.folder")))

    def work(self, parameters: dict[str, Any], context: Any, feedback: Any) -> Work:
        folder = self.parameterAsFileOutput(parameters, "OUTPUT", context)
        with_pdf = self.parameterAsBoolean(parameters, "PDF", context)

        def run(project: Path, progress: Progress) -> dict[str, Any]:
            def calculating(share: float) -> None:
                progress(_CALCULATION_SHARE * share)

            def exporting(share: float) -> None:
                progress(_CALCULATION_SHARE + (1 - _CALCULATION_SHARE) * share)

            language = parameters.get("LANGUAGE") or None
            calculation = self.calculate(project, language, feedback, calculating)
            comparison = listed_comparison(store, project, calculation.design)
            done = export(calculation, Path(folder), with_pdf, exporting, comparison)
            for path in done.kept:
                feedback.pushWarning(self.say("cli.kept", path=path))
            if done.lacks_note:
                feedback.pushWarning(self.say("cli.no_lxml"))
            return {"OUTPUT": folder, **self.outcome(calculation)}

        return run
