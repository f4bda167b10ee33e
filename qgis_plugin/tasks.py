"""Background work that shows its progress and can be cancelled."""

from __future__ import annotations

import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from qgis.core import Qgis, QgsApplication, QgsMessageLog, QgsTask
from qgis.PyQt import sip

from hydraulics.problems import Progress
from styles.wording import Wording
from vodotrasa.refusal import RefusalError
from vodotrasa.results.messages import problem_message

T = TypeVar("T")


class CancelledError(Exception):
    pass


def run_watched(work: Callable[[Progress], T], watcher: Any) -> T:
    """`watcher` is a task or a Processing feedback.

    The work gets a thread that Python made: pyproj keeps a context for each thread, and
    crashes in Qt's pooled ones, whose Python state is thrown away between calls.
    """

    def progress(share: float) -> None:
        if watcher.isCanceled():
            raise CancelledError
        watcher.setProgress(100 * share)

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(work, progress).result()


def explain(fault: Exception, say: Wording) -> str:
    if isinstance(fault, OSError):
        fault = RefusalError(
            "not_written", path=fault.filename or "", reason=fault.strerror or fault
        )
    if isinstance(fault, RefusalError):
        return "\n".join(
            [fault.message(say), *(problem_message(p, say) for p in fault.problems[:20])]
        )
    details = "".join(traceback.format_exception(fault))
    QgsMessageLog.logMessage(details, "Vodotrasa", Qgis.MessageLevel.Critical)
    return say("ui.unexpected", reason=repr(fault))


class Job(QgsTask):
    """Calls back in the main thread with the result, a fault, or neither if it was cancelled."""

    def __init__(
        self,
        title: str,
        work: Callable[[Progress], Any],
        ended: Callable[[Any, Exception | None], None],
    ) -> None:
        flags = QgsTask.Flag.CanCancel | QgsTask.Flag.CancelWithoutPrompt
        super().__init__(title, flags | getattr(QgsTask.Flag, "Silent", QgsTask.Flag.CanCancel))
        self._work = work
        self._ended: Callable[[Any, Exception | None], None] | None = ended
        self._result: Any = None
        self._fault: Exception | None = None

    def start(self) -> Job:
        QgsApplication.taskManager().addTask(self)
        return self

    def abandon(self) -> None:
        """Stops it, and it never calls back."""
        self._ended = None
        self.cancel()

    def run(self) -> bool:
        try:
            self._result = run_watched(self._work, self)
        except CancelledError:
            pass
        except Exception as fault:  # an exception that leaves a task takes QGIS down
            self._fault = fault
        return True

    def finished(self, _succeeded: bool) -> None:
        ended, self._ended = self._ended, None
        if ended:
            ended(self._result, self._fault)


class JobRunner:
    """Runs one job at a time; a new one abandons the last."""

    def __init__(self) -> None:
        self.job: Job | None = None
        self._alive: list[Job] = []  # QGIS owns a task, but not the Python half of it

    def start(
        self,
        title: str,
        work: Callable[[Progress], Any],
        ended: Callable[[Any, Exception | None], None],
    ) -> Job:
        def end(result: Any, fault: Exception | None) -> None:
            self.job = None
            ended(result, fault)

        self.abandon()
        self._alive = [job for job in self._alive if not sip.isdeleted(job)]
        self.job = Job(title, work, end)
        self._alive.append(self.job)
        return self.job.start()

    def cancel(self) -> None:
        if self.job is not None:
            self.job.cancel()

    def abandon(self) -> None:
        job, self.job = self.job, None
        if job is not None:
            job.abandon()

    def close(self) -> None:
        """Waits, so that no job outlives the plugin's modules."""
        self.abandon()
        for job in self._alive:
            if not sip.isdeleted(job) and job.status() == QgsTask.TaskStatus.Running:
                job.waitForFinished()
