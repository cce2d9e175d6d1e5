"""Lesson 9's workbook: a hundred noisy futures, one to a row, from a fixed table of draws."""

import random
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from courseware.models.six_compartments import Community, six_compartments
from courseware.sheets import Book, Challenge, Chart, Column, Parameter, PersonalNumber, Question, Result, Sheet
from courseware.sheets.addresses import a1
from courseware.sheets.placement import as_written

__all__: list[str] = []

ID, TITLE = "09_chance_and_space", "Chance and space"
RUNS, DAYS = 100, 20
# Released workbooks hold these draws, so the seed can never change. Python guarantees the sequence of random().
_generator = random.Random(2021)
DRAWS = [[round(_generator.random(), 4) for _ in range(DAYS)] for _ in range(RUNS)]
# So many people that the runs leave the susceptible fraction where it is.
_COUNTLESS = 1e30


def solve(values: Mapping[str, float]) -> dict[str, Any]:
    community = Community(N=_COUNTLESS, I_0=values["I_start"], p_s=0, p_ir=values["g"])
    s = values["s"] if "s" in values else values["s_start"]

    def infectious(R_t: np.ndarray) -> np.ndarray:
        return six_compartments(np.append(R_t * s, 0), community).I

    Rt = values["R_model"] + values["A"] * (np.array(DRAWS) - 0.5)
    I = np.array([infectious(run) for run in Rt])
    I_kept = np.array([infectious(np.full(DAYS, R))[-1] for R in Rt[:, 0]])
    low, middle, high = np.percentile(I[:, -1], [5, 50, 95])
    return {
        "luck": np.array(DRAWS)[:, 0],
        "Rt": Rt,
        "I": I,
        "I_end": I[:, -1],
        "R_kept": Rt[:, 0],
        "I_kept": I_kept,
        "low": low,
        "middle": middle,
        "high": high,
        "width_kept": np.ptp(np.percentile(I_kept, [5, 95])),
    }


def _percentile(symbol: str, level: int) -> Result:
    hint = "Give PERCENTILE (not PERCENTILE.EXC) the range of cells under I_end, and a level between 0 and 1."
    rule = f"PERCENTILE(I_end[all], {level / 100})"
    return Result(symbol, f"{level}th percentile of I_end", "people", rule, points=1, hint=hint)


_RUNS = Sheet(
    name="Runs",
    title="A hundred possible futures",
    steps=RUNS - 1,
    parameters=(
        Parameter("R_model", "reproduction number without noise", "", 1.2, 0.5, 4),
        Parameter("A", "full width of the noise", "", 0.1, 0, 1),
        # German Excel keeps the name s for a column, as English Excel keeps c.
        Parameter("s_start", "susceptible fraction, held fixed", "", 0.74, 0, 1, formerly="s", renamed=3),
        Parameter("g", "share who stop being infectious", "per day", 0.25, 0, 1),
        Parameter("I_start", "number infectious on day 0", "people", 8800, 0, 1e9),
    ),
    columns=(
        Column("luck", "copy of draw_0", "", "draw[+0,0]", start=0, number_format="0.0000", added=3),
        Column(
            "R_kept",
            "R if the first draw is kept",
            "",
            "R_model + A * (draw[+0,0] - 0.5)",
            start=0,
            points=1,
            shown="R_model + A × (luck − 0.5)",
            hint="Only the first draw of each run is used.",
            hints=(
                "What should R be for a draw of 0.5? How far apart are its values for the draws 0 and 1?",
                "R_model, plus A times the amount by which this run's luck is above one half.",
            ),
        ),
        Column(
            "I_kept",
            f"day {DAYS}, first draw kept",
            "people",
            f"I_start * (1 + g * (R_kept * s_start - 1))^{DAYS}",
            start=0,
            points=2,
            hint="Every day multiplies the number infectious by the same factor.",
            hints=(
                "One arrow enters the box I, and the two that leave carry g × I. By what factor does a day multiply I?",
                f"The factor is 1, plus g times R times s_start, minus g. I_start is multiplied by it {DAYS} times.",
            ),
        ),
        Column("I_end", f"day {DAYS}, fresh draws", "people", "I[+0,last]", start=0),
        Column(
            "Rt",
            "R with noise",
            "",
            "R_model + A * (draw - 0.5)",
            start=0,
            width=DAYS,
            points=2,
            shown="R_model + A × (the same day's draw − 0.5)",
            hint="A draw of one half must leave R as it is. Each cell uses the draw of its own run and day.",
            hints=(
                "Which draw should Rt_0 use, and which should Rt_1 use once you have filled to the right?",
                "Your rule for R_kept, with this row's draw_0 in place of luck, and no $ signs in its address.",
            ),
        ),
        Column(
            "I",
            "infectious",
            "people",
            "I[+0,-1] * (1 + g * (Rt[+0,-1] * s_start - 1))",
            first="I_start",
            start=0,
            width=DAYS + 1,
            points=2,
            shown="I(day before) × (1 + g × (Rt(day before) × s_start − 1))",
            hint="Stay in the same row. Both the number infectious and R come from the day before.",
            hints=(
                "What takes I_0 to I_1? Which day's R acts in that step?",
                "The day before's I, times one day's factor, worked out with the day before's Rt.",
            ),
        ),
        Column("draw", "random draw", "", data=DRAWS, width=DAYS, number_format="0.0000"),
    ),
    results=(
        _percentile("low", 5),
        _percentile("middle", 50),
        _percentile("high", 95),
        Result(
            "width_kept",
            "95th minus 5th percentile of I_kept",
            "people",
            "PERCENTILE(I_kept[all], 0.95) - PERCENTILE(I_kept[all], 0.05)",
            points=1,
            hint="Take two percentiles of the column I_kept, and subtract the smaller.",
            hints=("Which two levels, between 0 and 1, leave 5 runs in 100 below and 5 above?",),
        ),
    ),
    charts=(Chart(f"Where each run ends, on day {DAYS}", "step", "people infectious", dots=("I_end", "I_kept")),),
    solve=solve,
)


def _cells_under(symbol: str) -> str:
    place = as_written(_RUNS)
    return ":".join(a1(row, place.columns[symbol][0]) for row in (place.rows[0], place.rows[-1]))


_FIRST_DRAW = _cells_under("draw").partition(":")[0]
MODEL = replace(
    _RUNS,
    note=f"Each row is one run, and the number after a symbol is the day. The draws begin in cell {_FIRST_DRAW}.",
)

BOOK = Book(
    id=ID,
    title=f"Lesson 9: {TITLE}",
    task=(
        "A model fitted to Michigan has about 8,800 people infectious in mid-February 2021. Nobody knows the coming "
        "days' reproduction number R exactly, so add random noise to it and make 100 forecasts of 20 days each. Each "
        "run needs only the diagram's box I, which a share g = p_s + p_ir leave each day. Over so short a time the "
        "susceptible fraction S / N is held fixed, at s_start. How far apart do the forecasts end?"
    ),
    instructions=(
        "Answer question 1 before you compute anything.",
        "On the sheet Runs, each row is one run, and days go from left to right. The draws, spread evenly between 0 "
        "and 1, are fixed numbers, so your results will not change each time you type.",
        "First let each run keep one draw, its luck, for all 20 days. Work out R_kept: a draw of 0 lowers R_model by "
        "A / 2, and a draw of 1 raises it by A / 2, with a straight line in between. Then work out I_kept from the "
        "diagram. The numbers fall, because R × s_start is below 1.",
        "Now give each day a fresh draw. Type one formula in the top cell of Rt_0, using the first run's draw_0, which "
        f"is in cell {_FIRST_DRAW}. Fill it down, and then across to Rt_19. Do the same for the block I, from I_1 to "
        "I_20. The column I_end copies I_20.",
        "Fill the results low, middle, high and width_kept. "
        f"For example, =PERCENTILE({_cells_under('I_end')}, 0.25) is the value that a quarter of I_end lie below. "
        "Do not use PERCENTILE.EXC, which counts differently.",
    ),
    sheets=(MODEL,),
    questions=(
        Question(
            "Predict: the noise is as likely to raise R as to lower it. Will the highest runs end as far above the "
            "middle one as the lowest end below it? Once the sheet is built, try A = 1, and put it back to 0.1.",
            "Any honest prediction will do. They end further above: the days multiply, so gains outgrow losses.",
        ),
        Question(
            "How many of the 100 runs should end between low and high? Where are the others?",
            "90: five lie below the 5th percentile and five above the 95th.",
        ),
        Question(
            "Compare high − low with width_kept. Explain the difference.",
            "A kept draw spreads the runs about four times as widely. Fresh draws mostly cancel, while a kept one "
            "pushes the same way every day.",
        ),
        Question(
            "Note high. Now suppose that a new variant has really made R_model 1.6. Where do the runs end? What does "
            "the first band tell you, and what does it not? Put R_model back to 1.2 afterwards.",
            "Every run ends far above the old band. The band shows the effect of the noise that was put in, and "
            "nothing of the chance that the model itself is wrong.",
        ),
    ),
    challenge=Challenge(
        task=(
            "Put them into the workbook's sheet Runs, with s_start = 0.74, g = 0.25 and I_start = 8800. What is the "
            "95th percentile of the number infectious on day 20, with fresh draws every day?"
        ),
        numbers=(PersonalNumber("R_model", "", 1.1, 0.01, 53), PersonalNumber("A", "", 0.1, 0.02, 23)),
        answer=lambda own: solve(MODEL.values | dict(own))["high"],
        unit="people",
        hint="Change both inputs on the workbook's sheet Runs, and read the 95th percentile of I_end.",
    ),
)
