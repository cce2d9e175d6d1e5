"""The workbook of lesson 3."""

from collections.abc import Mapping
from typing import Any

from courseware.lessons.common.basics import FIRST_CASES, POPULATION, TIME, TIME_STEP, infection_constant
from courseware.models.sir import Epidemic, sir
from courseware.sheets import Book, Challenge, Chart, Column, Parameter, PersonalNumber, Question, Result, Sheet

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
    columns=(
        TIME,
        Column("R_i", "infection rate", "people/day", "k_i * N_i[old] * N_s[old] / N"),
        Column(
            "R_r",
            "recovery rate",
            "people/day",
            "N_i[old] / tau_i",
            points=2,
            hint="The longer each person stays infectious, the fewer recover each day.",
        ),
        Column(
            "N_i",
            "infectious",
            "people",
            "N_i[old] + (R_i - R_r) * dt",
            first="N_0",
            points=2,
            hint="One arrow leads into this box and one leads out, each for the length of a step.",
        ),
        Column(
            "N_r",
            "recovered",
            "people",
            "N_r[old] + R_r * dt",
            first="0",
            points=2,
            hint="This box keeps everyone it had, and gains those who recover during the step.",
        ),
        Column(
            "N_s",
            "susceptible",
            "people",
            "N - N_i - N_r",
            first="N - N_0",
            points=2,
            hint="In every row, each person is in exactly one of the three boxes.",
        ),
    ),
    results=(
        Result(
            "R_0",
            "people infected by one case at the start",
            "",
            "k_i * tau_i",
            points=1,
            hint="How many does one case infect in a day, and for how many days?",
        ),
        Result(
            "peak",
            "largest number infectious",
            "people",
            "MAX(N_i[all])",
            points=1,
            hint="Let a function search the whole column, since the peak moves when an input changes.",
        ),
        Result("peak_time", "time of that peak", "days", "INDEX(t[all], MATCH(MAX(N_i[all]), N_i[all], 0))"),
        Result(
            "spared",
            "fraction still susceptible in the last row",
            "",
            "N_s[last] / N",
            points=1,
            hint="This is a share of the whole population, between 0 and 1.",
        ),
    ),
    charts=(
        Chart("The three boxes", "t", "people", lines=("N_s", "N_i", "N_r")),
        Chart("The two rates", "t", "people per day", lines=("R_i", "R_r")),
    ),
    solve=solve,
    regimes=(
        {"k_i": 0.04, "tau_i": 15},  # no outbreak
        {"k_i": 0.074, "tau_i": 15, "N": 1000, "N_0": 1, "dt": 1},  # a peak after the last row
    ),
)

BOOK = Book(
    id=ID,
    title=f"Lesson 3: {TITLE}",
    task=(
        "One infectious person arrives in a town of 1,000. People now recover, after tau_i days on average, "
        "and are then immune. Build the model of three boxes (susceptible, infectious, recovered), and use "
        "it to find out what makes an epidemic turn round, and who has been infected by the time it ends."
    ),
    instructions=(
        "Answer question 1 before you compute anything.",
        "On the sheet Model, time and the infection rate are filled in, as in lesson 2. Fill R_r, N_i, N_r and N_s.",
        "Fill the yellow result cells with formulas that stay right when an input changes. MAX finds the "
        "largest number in a range. R_0, the basic reproduction number, is how many people one case infects during "
        "their whole illness, while everyone is susceptible. It needs only the inputs.",
        "Use the charts, and change the blue inputs, to answer the other questions.",
    ),
    sheets=(MODEL,),
    questions=(
        Question(
            "Predict: a second disease has twice the k_i, and half the tau_i. Will it infect more of the town, fewer, "
            "or as many? Try it once the model is built, and put both back.",
            "Any honest prediction will do. It infects about as many, since R_0 is the same, but twice as fast.",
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
            "Compare N_s at the peak with N_s in the last row. Why does it change after the peak, and why does "
            "it then settle?",
            "Many are still infectious at the peak, and go on infecting as they dwindle. N_s settles above zero "
            "because the epidemic runs out of infectious people, not of susceptible ones.",
        ),
        Question(
            "Lower k_i until N_i falls from the very first row. What is R_0 where the behaviour changes?",
            "1. Below it each case fails to replace itself, and there is no outbreak.",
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
