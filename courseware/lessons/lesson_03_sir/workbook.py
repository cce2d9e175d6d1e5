"""The workbook of lesson 3: the SIR model in a town, and the same model fitted to influenza in a school."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from courseware.data.bundled import boarding_school
from courseware.lessons.common.basics import FIRST_CASES, POPULATION, TIME, TIME_STEP, infection_constant
from courseware.models.sir import Epidemic, sir
from courseware.sheets import Book, Challenge, Chart, Column, Fit, Parameter, PersonalNumber, Question, Result, Sheet

__all__: list[str] = []


ID, TITLE = "03_sir", "Recovery and the SIR model"
DAYS = 350
N = 1000


def town(k_i: float = 0.12, tau_i: float = 16) -> Epidemic:
    return sir(N=N, k_i=k_i, tau_i=tau_i, N_0=1, steps=DAYS)


def solve(values: Mapping[str, float]) -> dict[str, Any]:
    table = sir(**values, steps=DAYS)
    return vars(table) | {
        "R_0": values["k_i"] * values["tau_i"],
        "peak": table.N_i.max(),
        "peak_time": table.t[table.N_i.argmax()],
        "spared": table.N_s[-1] / values["N"],
    }


INFECTION = Column("R_i", "infection rate", "people/day", "k_i * N_i[old] * N_s[old] / N")

TO_DERIVE = (
    Column(
        "R_r",
        "recovery rate",
        "people/day",
        "N_i[old] / tau_i",
        points=2,
        hint="The longer each person stays infectious, the fewer recover each day.",
        hints=(
            "If 80 people are infectious, each for 16 days on average, about how many recover today?",
            "Share out the old row's infectious people over the days for which each stays infectious.",
        ),
    ),
    Column(
        "N_i",
        "infectious",
        "people",
        "N_i[old] + (R_i - R_r) * dt",
        first="N_0",
        points=2,
        hint="One arrow leads into this box and one leads out, each for the length of a step.",
        hints=(
            "Which arrows touch this box, and how many people pass along each in one step?",
            "Take the old number, and add this row's inflow less its outflow, both for the length of a step.",
        ),
    ),
    Column(
        "N_r",
        "recovered",
        "people",
        "N_r[old] + R_r * dt",
        first="0",
        points=2,
        hint="This box keeps everyone it had, and gains those who recover during the step.",
        hints=(
            "Who enters this box during a step? Does anyone leave?",
            "Take the old number, and add this row's recovery rate for the length of a step.",
        ),
    ),
    Column(
        "N_s",
        "susceptible",
        "people",
        "N - N_i - N_r",
        first="N - N_0",
        points=2,
        hint="In every row, each person is in exactly one of the three boxes.",
        hints=(
            "What do the three boxes add up to, in any row?",
            "Start from the population, and take away this row's other two boxes.",
        ),
    ),
)

MODEL = Sheet(
    name="Model",
    title="The SIR model",
    steps=DAYS,
    parameters=(
        POPULATION,
        infection_constant(0.12),
        Parameter("tau_i", "mean infectious time", "days", 16, 1, 365),
        FIRST_CASES,
        TIME_STEP,
    ),
    columns=(TIME, INFECTION, *TO_DERIVE),
    results=(
        Result(
            "R_0",
            "people infected by one case at the start",
            "",
            "k_i * tau_i",
            points=1,
            hint="How many does one case infect in a day, and for how many days?",
            hints=("At the start everyone is susceptible. How many does one case infect each day, and for how long?",),
        ),
        Result(
            "peak",
            "largest number infectious",
            "people",
            "MAX(N_i[all])",
            points=1,
            hint="Search the whole column, row 0 included: if the disease cannot spread, that row is the peak.",
            hints=("Type =MAX( and drag over the whole column, from row 0. Close the bracket, and press Enter.",),
        ),
        Result("peak_time", "time of that peak", "days", "INDEX(t[all], MATCH(MAX(N_i[all]), N_i[all], 0))"),
        Result(
            "spared",
            "fraction still susceptible in the last row",
            "",
            "N_s[last] / N",
            points=1,
            hint="This is a share of the whole population, between 0 and 1.",
            hints=("Which cell holds the people still susceptible at the end? Out of how many?",),
        ),
    ),
    charts=(
        Chart("The three boxes", "t", "people", lines=("N_s", "N_i", "N_r")),
        Chart("The two rates", "t", "people per day", lines=("R_i", "R_r")),
        Chart("The two rates, on a logarithmic axis", "t", "people per day", lines=("R_i", "R_r"), log=True),
    ),
    solve=solve,
    regimes=(
        {"k_i": 0.04, "tau_i": 15},  # no outbreak
        {"k_i": 0.074, "tau_i": 15, "N": 1000, "N_0": 1, "dt": 1},  # a peak after the last row
    ),
)


OUTBREAK = boarding_school()
# With one row a day, the best fit explains only two thirds of the variation.
ROWS_PER_DAY = 10
SCHOOL_STEPS = ROWS_PER_DAY * (len(OUTBREAK.in_bed) - 1)
IN_BED = tuple(
    None if step % ROWS_PER_DAY else OUTBREAK.in_bed[step // ROWS_PER_DAY] for step in range(SCHOOL_STEPS + 1)
)
GIVEN = {"N": OUTBREAK.population, "N_0": OUTBREAK.in_bed[0], "dt": 1 / ROWS_PER_DAY}
GUESS = {"k_i": 1.2, "tau_i": 4}


def solve_school(values: Mapping[str, float]) -> dict[str, Any]:
    table = sir(**values, steps=SCHOOL_STEPS)
    square = np.nan_to_num(np.array(IN_BED, dtype=float) - table.N_i) ** 2
    SS, variation = square[1:].sum(), np.var(OUTBREAK.in_bed) * len(OUTBREAK.in_bed)
    return vars(table) | {"square": square, "SS": SS, "explained": 1 - SS / variation}


@cache
def best_fit() -> dict[str, float]:
    from scipy.optimize import least_squares

    def misses(inputs: Any) -> Any:
        return sir(**GIVEN, k_i=inputs[0], tau_i=inputs[1], steps=SCHOOL_STEPS).N_i[::ROWS_PER_DAY] - OUTBREAK.in_bed

    found = least_squares(misses, list(GUESS.values()), "3-point", (0.5, 10), ftol=1e-14, xtol=1e-14)
    # Rounded, so that every machine writes the same workbook.
    return {symbol: float(f"{value:.6g}") for symbol, value in zip(GUESS, found.x, strict=True)}


SCHOOL = Sheet(
    name="School",
    title="Influenza in a boarding school, from 22 January 1978",
    steps=SCHOOL_STEPS,
    parameters=(
        replace(infection_constant(GUESS["k_i"]), high=5),
        Parameter("tau_i", "mean infectious time", "days", GUESS["tau_i"], 0.5, 20),
        replace(POPULATION, value=GIVEN["N"]),
        replace(FIRST_CASES, value=GIVEN["N_0"]),
        # The counts stand in every tenth row, so no other step suits them.
        replace(TIME_STEP, value=GIVEN["dt"], low=GIVEN["dt"], high=GIVEN["dt"], trials=(0.05, 0.08, 0.125)),
    ),
    columns=(
        replace(TIME, number_format="0.0"),
        INFECTION,
        *(replace(column, points=1) for column in TO_DERIVE),
        Column("in_bed", "boys in bed", "people", data=IN_BED, number_format="0"),
        Column("square", "squared miss", "", "IF(ISNUMBER(in_bed), (in_bed - N_i)^2, 0)"),
    ),
    results=(
        Result("SS", "sum of squares", "", "SUM(square[all])"),
        Result("explained", "share of the variation explained, R²", "", "1 - SS / DEVSQ(in_bed[all])"),
    ),
    charts=(
        Chart("The boys in bed and your model", "t", "people", lines=("N_i",), dots=("in_bed",)),
        Chart("The three boxes", "t", "people", lines=("N_s", "N_i", "N_r")),
    ),
    fit=Fit("SS", ("k_i", "tau_i"), lambda _: best_fit(), hint="Let it change k_i and tau_i, and nothing else."),
    solve=solve_school,
    note=OUTBREAK.credit,
    keeps_values=True,
    added=3,
)

BOOK = Book(
    id=ID,
    title=f"Lesson 3: {TITLE}",
    task=(
        "One infectious person arrives in a town of 1,000. People now recover, after tau_i days on average, "
        "and are then immune. Build the model of three boxes (susceptible, infectious, recovered), and use "
        "it to find out what makes an epidemic turn round, and who has been infected by the time it ends. "
        "Then test it on a real outbreak of flu in a school."
    ),
    instructions=(
        "Answer questions 1 and 2 before you compute anything.",
        "On the sheet Model, time and the infection rate are filled in, as in lesson 2. Fill R_r, N_i, N_r and N_s "
        "from your algorithm.",
        "Fill the yellow result cells with formulas that stay right when an input changes. MAX finds the "
        "largest number in a range. R_0, the basic reproduction number, is how many people one case infects during "
        "their whole illness, while everyone is susceptible. It needs only the inputs.",
        "Use the charts, and change the blue inputs, to answer questions 3 to 8. Put the inputs back.",
        "The sheet School has the number of boys in bed on 14 days, in a school of 763. This flu is so quick that a "
        "row is a tenth of a day. Enter your four rules again.",
        "Change k_i and tau_i by hand to bring N_i close to the dots, then let Solver finish. Leave the best values "
        "in place, and answer the last question.",
    ),
    sheets=(MODEL, SCHOOL),
    questions=(
        Question(
            "Predict: a second disease has twice the k_i, and half the tau_i. Will it infect more of the town, fewer, "
            "or as many? Try it once the model is built, and put both back.",
            "Any honest prediction will do. It infects about as many, since R_0 is the same, but twice as fast.",
        ),
        Question(
            "From the diagram, write the complete algorithm: the inputs, what row 0 holds, and the rules for a new "
            "row, in an order in which they can be worked out. Mark each number as old or new.",
            "Inputs: N, N_0, k_i, tau_i, dt. Row 0: t = 0, N_i = N_0, N_r = 0, N_s = N − N_0. Each new row: t = t(old) "
            "+ dt; R_i = k_i × N_i(old) × N_s(old) / N; R_r = N_i(old) / tau_i; N_i = N_i(old) + (R_i − R_r) × dt; "
            "N_r = N_r(old) + R_r × dt; N_s = N − N_i − N_r. Repeat.",
            hints=(
                "You need a rule for time, one for each arrow and one for each box. Which need only the old row?",
                "Rates come first, from the old row. Then each box gains its inflow and loses its outflow.",
            ),
            added=3,
        ),
        Question(
            "Find the row in which N_i is largest. Compare R_i with R_r a few rows before it and a few rows after.",
            "Before the peak R_i is the larger, and after it R_r is. The rates cross at the peak of N_i.",
        ),
        Question(
            "Work out N_s / N in that row, and multiply it by R_0. Try again with a larger k_i. What do you notice? "
            "What fraction of the town is no longer susceptible by then? It is called the herd immunity threshold.",
            "The product is close to 1 each time: N_i turns round when the susceptible fraction is 1 / R_0. So the "
            "threshold is 1 − 1 / R_0, about a half for the inputs as handed out.",
        ),
        Question(
            "Show that what you noticed in question 4 must be so. Start from your answer to question 3, and put in "
            "your rules for the two rates.",
            "At the peak R_i = R_r, so k_i × N_i × s = N_i / tau_i. N_i cancels: s = 1 / (k_i × tau_i) = 1 / R_0.",
            hints=("At the very top, N_i neither rises nor falls. Write that as an equation. What cancels?",),
            added=3,
        ),
        Question(
            "Compare N_s at the peak with N_s in the last row. Why does it change after the peak, and why does "
            "it then settle?",
            "Many are still infectious at the peak, and go on infecting as they dwindle. N_s settles above zero "
            "because the epidemic runs out of infectious people, not of susceptible ones.",
        ),
        Question(
            "Lower k_i until N_i falls from the very first row. What is R_0 where the behaviour changes?",
            "1. Below it each case fails to replace itself, and there is no outbreak.",
        ),
        Question(
            "With the inputs put back, describe R_i on the logarithmic chart. What did that shape mean in lesson 1?",
            "An upside-down V. A straight line is exponential change: first growth, and later decay.",
            added=3,
        ),
        Question(
            "On School, what are R_0 and the herd immunity threshold? How many boys does your fit say were infected? "
            "The school counted 512 who fell ill. Suggest a reason for any difference.",
            "R_0 is about 3.8, so the threshold is 74%. The model infects about 745. Some boys may have had no "
            "symptoms, or been immune already; and being in bed is not the same as being infectious.",
            added=3,
        ),
    ),
    challenge=Challenge(
        task="With these inputs, N = 1000, N_0 = 1 and dt = 1, what is the largest number infectious?",
        numbers=(
            PersonalNumber("k_i", "per day", 0.2, 0.005, 41),
            PersonalNumber("tau_i", "days", 7, 0.5, 23),
        ),
        answer=lambda own: town(**own).N_i.max(),
        unit="people",
        hint="Change both inputs, and read the peak of N_i rather than the peak of a rate.",
    ),
)
