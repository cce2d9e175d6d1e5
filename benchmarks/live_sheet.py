"""Lesson 3 in the live sheet: a slider's step beside ``interact`` with a new figure, and a fill beside that step.

The sheet is timed in Chromium by the clock, from the event until the next frame has been painted. ``interact`` is
given its processor time in Python alone, without sending or showing its picture.
"""

import shutil
import statistics
import sys
import tempfile
from pathlib import Path

import matplotlib
from IPython.core.interactiveshell import InteractiveShell
from sliders import sweep, with_interact

from courseware.lessons import find_lesson
from courseware.notebook.explorer import LiveExplorer

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from tests.support.browser import find_chromium, open_page  # noqa: E402
from tests.support.live_sheet import hosted  # noqa: E402

LESSON, REPEATS = "03_sir", 40
TIMES = """async ([repeats, kind]) => {
  const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const slider = document.querySelector('[type=range][aria-label="k_i"]');
  const times = [];
  for (let repeat = 0; repeat < repeats; repeat++) {
    if (kind === "fill") liveSheet.grid.goTo({ row: 8, column: 10 });
    if (kind === "fill") liveSheet.session.work.edit([{ row: 8, column: 10, content: `=K7/(tau_i+${repeat})` }]);
    await painted();
    const started = performance.now();
    if (kind === "fill") {
      document.querySelector(".ironcalc-cell-handle").dispatchEvent(new MouseEvent("dblclick", { bubbles: true }));
    } else {
      slider.stepUp();
      slider.dispatchEvent(new Event("input"));
    }
    await painted();
    times.push(performance.now() - started);
  }
  return times;
}"""


def interact_step() -> float:
    matplotlib.use("Agg")
    InteractiveShell.instance().display_pub.clear_output = lambda wait=False: None
    explorer = find_lesson(LESSON).edition().content.figures["boxes"]
    plain = with_interact(explorer, LiveExplorer(explorer).canvas.size)
    return sweep(next(each for each in plain.kwargs_widgets if each.description == "k_i"))


def sheet_step_and_fill() -> list[float]:
    chromium = find_chromium()
    with tempfile.TemporaryDirectory() as folder, open_page(chromium, 1000, 620) as page:
        path = Path(shutil.copy(ROOT / "solutions" / f"{LESSON}.xlsx", folder))
        sheet = hosted(page, path, LESSON, "Model")
        times = [statistics.median(sheet.frame.evaluate(TIMES, [REPEATS, kind])) for kind in ("step", "fill")]
        assert sheet.content("J357") == f"=K356/(tau_i+{REPEATS - 1})" and sheet.content("C8") != 0.12
        sheet.wait_until("saved")
        return times


def main() -> None:
    theirs, (step, fill) = interact_step(), sheet_step_and_fill()
    print(f"A slider's step: {step:.0f} ms against {theirs:.0f} ms, {theirs / step:.1f} times as fast (target 1)")
    print(f"A fill of 350 rows: {fill:.0f} ms, {fill / step:.1f} times a step (target at most 2)")


if __name__ == "__main__":
    main()
