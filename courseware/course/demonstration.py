"""The whole path in one go: a course, a simulated class, and its real grades."""

from pathlib import Path

from courseware.course.creation import init_course
from courseware.course.folder import Course
from courseware.course.grading import grade
from courseware.course.handouts.files import chosen_lessons, editions
from courseware.course.simulation import CLASS, simulate_class
from courseware.course.workers import Progress
from courseware.errors import CoursewareError

__all__: list[str] = []

_LESSONS = ["01_unlimited_growth", "02_finite_population", "03_sir"]
_CLASS_FOLDER = "simulated-class"


def demonstrate(root: Path, jobs: int, progress: Progress) -> str:
    """Do it all in ``root``, and say what happened and what to open."""
    if root.is_dir() and any(root.iterdir()) and not (root / _CLASS_FOLDER).exists():
        raise CoursewareError(f"{root} already holds other files; give the demo a new folder.")
    (root / _CLASS_FOLDER).mkdir(parents=True, exist_ok=True)
    init_course(root, editions(chosen_lessons(_LESSONS)))
    simulate_class(Course(root), root / _CLASS_FOLDER)
    graded = grade(root / _CLASS_FOLDER, root, jobs=jobs, progress=progress)
    scores = {
        (row.student, row.lesson): f"{row.score:g} of {row.max_score:g}" if row.score is not None else row.status
        for row in graded.rows
    }
    table = [["Simulated student", *_LESSONS]]
    table += [
        [f"{student}, {manner}", *(scores[student, lesson] for lesson in _LESSONS)] for student, manner in CLASS.items()
    ]
    lines = [f"{label:<28}" + "".join(f"{cell:<23}" for cell in cells).rstrip() for label, *cells in table]
    results = root / "results"
    return "\n".join(
        [
            "",
            *lines,
            "Written answers are pending: those are marked by hand.",
            *graded.remarks,
            "",
            f"The class:       {results / 'index.html'}",
            f"One's feedback:  {results / 'feedback' / 'student02' / '03_sir.html'}",
            f"A workbook:      {root / 'release' / '03_sir' / '03_sir.xlsx'}",
            "To try the lessons yourself, run: courseware start",
            f'To mark the written answers, run: courseware mark --course "{root}"',
        ]
    )
