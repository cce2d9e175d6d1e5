"""Lesson 3: recovery, the peak, herd immunity and overshoot."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from courseware.lessons.common import FIRST_CASES, POPULATION, TIME, TIME_STEP, infection_constant
from courseware.lessons.lesson import Lesson
from courseware.models.sir import Epidemic, herd_immunity_threshold, sir
from courseware.notebook import (
    Arrow,
    Box,
    Choice,
    Content,
    Curve,
    Diagram,
    Explorer,
    Function,
    Number,
    Picture,
    Plot,
    Prediction,
    Slider,
)
from courseware.sheets import (
    Book,
    Challenge,
    Chart,
    Column,
    Parameter,
    PersonalNumber,
    Question,
    Result,
    Sheet,
)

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
            "Predict: now that people recover, will everyone in the town still be infected in the end? Why?",
            "Any honest prediction will do. Most expect that everyone will, only later.",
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


def draw_boxes(k_i: float, tau_i: float) -> Picture:
    table = town(k_i, tau_i)
    curves = [
        Curve("susceptible, $N_s$", table.t, table.N_s),
        Curve("infectious, $N_i$", table.t, table.N_i),
        Curve("recovered, $N_r$", table.t, table.N_r),
    ]
    readout = (
        f"Largest number infectious: {table.N_i.max():.2f} people.\n"
        f"On day {DAYS}: {table.N_s[-1]:.1f} susceptible, "
        f"{table.N_i[-1]:.1f} infectious, {table.N_r[-1]:.1f} recovered."
    )
    return Picture([Plot("time (days)", "people", curves, y_covers=(N,))], readout)


def draw_rates(day: int, k_i: float, tau_i: float) -> Picture:
    table = town(k_i, tau_i)
    t = table.t
    rates = [
        Curve("infection rate, $R_i$", t, table.R_i),
        Curve("recovery rate, $R_r$", t, table.R_r, look=2),
        Curve("chosen day", [day, day], [table.R_i[day], table.R_r[day]], "dots", look=6),
    ]
    infectious = [
        Curve("infectious, $N_i$", t, table.N_i, look=1),
        Curve("chosen day", [day], [table.N_i[day]], "dots", look=6),
    ]
    readout = (
        f"Day {day}: R_i = {table.R_i[day]:.2f} and R_r = {table.R_r[day]:.2f} people/day, "
        f"N_i = {table.N_i[day]:.1f} people, susceptible fraction s = {table.N_s[day] / N:.3f}."
    )
    return Picture([Plot("time (days)", "people per day", rates), Plot("time (days)", "people", infectious)], readout)


K_I = Slider("k_i", "infection rate constant", "per day", 0.12, 0.04, 0.4, 0.005)
TAU_I = Slider("tau_i", "mean infectious time", "days", 16.0, 6, 24, 0.5)

FIGURES: dict[str, Explorer | Diagram] = {
    "diagram": Diagram(
        [Box("$N_s$", "susceptible", 0), Box("$N_i$", "infectious", 1), Box("$N_r$", "recovered", 2)],
        [Arrow("$N_s$", "$N_i$", "$R_i = k_i N_i s$"), Arrow("$N_i$", "$N_r$", r"$R_r = N_i / \tau_i$")],
        "Three boxes in a row: infection moves people from susceptible to infectious, and recovery on to recovered.",
    ),
    "boxes": Explorer(draw_boxes, "The numbers susceptible, infectious and recovered over 350 days.", [K_I, TAU_I]),
    "rates": Explorer(
        draw_rates,
        "The infection and recovery rates beside the number infectious, with one day marked on each.",
        [Slider("day", "chosen day", "", 60, 1, DAYS, 1), K_I, TAU_I],
    ),
}


def infected_after_peak() -> float:
    table = town()
    return table.N_s[table.N_i.argmax()] - table.N_s[-1]


A_FRACTION = "That is a fraction of the town. How many people is it?"

ITEMS = (
    Prediction("predict_spared", "abc"),
    Number(
        "never_infected",
        lambda: town().N_s[-1],
        "Press Reset, and read which box holds the people who never caught it.",
        tolerance=0.02,
        traps={
            "That is how many have recovered, and all of those were infected.": lambda: town().N_r[-1],
            A_FRACTION: lambda: town().N_s[-1] / N,
        },
    ),
    Function(
        "next_infectious",
        lambda N_i, R_i, tau_i, dt: N_i + (R_i - N_i / tau_i) * dt,
        [(100.0, 9.0, 16.0, 1.0), (40.0, 2.0, 8.0, 0.5), (300.0, 50.0, 5.0, 0.1)],
        "Start from the old number, add those who arrive during the step, and take away those who leave.",
        traps={
            "Both rates are per day, and a step lasts dt days.": lambda N_i, R_i, tau_i, dt: N_i + R_i - N_i / tau_i,
            "The time step must apply to both rates: check your brackets.": (
                lambda N_i, R_i, tau_i, dt: N_i + R_i - N_i / tau_i * dt
            ),
            "That is the change during the step; the question asks for the new number.": (
                lambda N_i, R_i, tau_i, dt: (R_i - N_i / tau_i) * dt
            ),
        },
    ),
    Prediction("predict_peak", "abc"),
    Number(
        "peak_day",
        lambda: town().N_i.argmax(),
        "Press Reset, then move the chosen day until N_i stops growing.",
        margin=2,
        traps={
            "This is the day of the peak in the infection rate; the question asks about the number infectious.": (
                lambda: np.nanargmax(town().R_i)
            )
        },
    ),
    Choice(
        "at_the_peak",
        "b",
        {
            "a": "Press Reset, and find the day on which R_i is largest. Has N_i stopped growing by then?",
            "c": "Press Reset, and read s on the day of the peak. Is it near zero?",
            "d": "Press Reset, and read R_i on the day of the peak. Is it near zero?",
        },
        "A box is fullest when its outflow has just caught up with its inflow.",
    ),
    Prediction("predict_turning", "abc"),
    Number(
        "s_at_peak",
        lambda: (table := town(k_i=0.25)).N_s[table.N_i.argmax()] / N,
        "Set k_i to 0.25 and tau_i to 16, find the peak of N_i, and read s there.",
        margin=0.03,
        fraction=True,
        traps={"That is the fraction no longer susceptible.": lambda: herd_immunity_threshold(0.25 * 16)},
    ),
    Function(
        "threshold",
        lambda k_i, tau_i: herd_immunity_threshold(k_i * tau_i),
        [(0.12, 16.0), (0.5, 8.0), (1.5, 10.0)],
        "Find R_0 first, then the susceptible fraction at the peak. Everyone else is immune.",
        traps={
            "That is the fraction still susceptible; the threshold counts the others.": lambda k, tau: 1 / (k * tau),
            "To divide by a product, put the product in brackets.": lambda k, tau: 1 - 1 / k * tau,
            "That is in per cent. Return a fraction between 0 and 1.": lambda k, tau: (
                100 * herd_immunity_threshold(k * tau)
            ),
        },
    ),
    Prediction("predict_after", "abc"),
    Number(
        "overshoot",
        infected_after_peak,
        "Compare the number susceptible on the day of the peak with the number on day 350.",
        tolerance=0.06,
        traps={
            "That is everyone ever infected; count only those infected after the peak.": lambda: N - town().N_s[-1],
            A_FRACTION: lambda: infected_after_peak() / N,
        },
    ),
    Choice(
        "log_shape",
        "c",
        {
            "a": "That is its shape on a linear axis. Tick the box for the logarithmic one.",
            "b": "Follow the curve past its peak. Does it stay level?",
        },
        "Straight lines on a logarithmic axis: exponential growth, then exponential decay.",
    ),
)

LESSON = Lesson(ID, TITLE, Content(BOOK, ITEMS, FIGURES))
