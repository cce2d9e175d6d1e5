"""Running the notebooks that count, each once, on all cores."""

from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, replace
from pathlib import Path

import nbformat

from courseware.course.cache import Cache, NotebookResult
from courseware.course.execution.repair import repair
from courseware.course.folder import Course
from courseware.course.handouts.notebooks import release_of, role
from courseware.course.intake.contents import Examined, content_of
from courseware.course.intake.notebook_file import read_notebook
from courseware.course.storage import fingerprint, write_whole
from courseware.course.workers import Progress
from courseware.errors import CoursewareError

__all__: list[str] = []


@dataclass(frozen=True)
class Runner:
    """Runs notebooks in kernels of their own; the threads here only wait for them."""

    course: Course
    seconds: int
    private: tuple[Path, ...]
    again: bool

    def run_all(self, pairs: list[tuple[Examined, Examined | None]], jobs: int, progress: Progress) -> list[Examined]:
        """Each notebook, given with the student's workbook, which its code may read."""
        with ThreadPoolExecutor(jobs) as threads:
            futures = [threads.submit(self._run, *pair) for pair in pairs]
            try:
                for future in progress(as_completed(futures), "Running notebooks", len(futures)) if futures else []:
                    future.result()
            finally:
                threads.shutdown(cancel_futures=True)
        return [future.result() for future in futures]

    def _run(self, notebook: Examined, workbook: Examined | None) -> Examined:
        from courseware.course.execution.run import run_notebook
        from courseware.course.execution.scores import scores_of

        lesson = notebook.lesson
        repaired = repair(read_notebook(notebook.file.path), release_of(self.course.release_notebook(lesson)))
        cache, source = Cache(self.course), self.course.source(lesson)
        files = {
            path.name: path.read_bytes() for path in source.iterdir() if path.is_file() and path.suffix != ".ipynb"
        }
        files |= {f"{lesson}.xlsx": content_of(workbook.file.path)} if workbook else {}
        cells = [cell.source for cell in repaired.notebook.cells]
        reads_workbook = any(".xlsx" in cell.source for cell in repaired.notebook.cells if cell.cell_type == "code")
        workbook_key = workbook.key if workbook and reads_workbook else ""
        key = fingerprint(*cells, *repaired.repairs, workbook_key, self.course.marking_version, str(self.seconds))
        if self.again or not cache.has(key):
            try:
                run = run_notebook(repaired.notebook, files, self.seconds, self.private)
            except CoursewareError as error:
                return replace(notebook, problem=str(error))
            written = {c.id: c.source for c in run.notebook.cells if role(c) == "written" and c.id in repaired.answered}
            notes = repaired.repairs + [f"Cell {cell_id}: {incident}" for cell_id, incident in run.incidents.items()]
            write_whole(cache.path(key, ".ipynb"), nbformat.v4.writes(run.notebook))
            cache.save(key, NotebookResult(scores_of(run), written, notes, run.is_finished))
        return replace(notebook, key=key)
