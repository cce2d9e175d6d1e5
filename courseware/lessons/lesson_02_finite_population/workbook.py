"""The workbook of lesson 2."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from courseware.lessons.common.basics import FIRST_CASES, POPULATION, TIME, TIME_STEP
from courseware.models.sir import Epidemic, finite_population
from courseware.sheets import Book, Challenge, Chart, Column, Parameter, PersonalNumber, Question, Result, Sheet

__all__: list[str] = []


ID, TITLE = "02_finite_population", "A finite population"
DAYS = 120
N = 1000
USUAL, CAREFUL = 0.3, 0.15


def town(k_i: float = USUAL, N: float = N, N_0: float = 1, days: int = DAYS) -> Epidemic:
    return finite_population(N=N, k_i=k_i, N_0=N_0, steps=days)


def busiest_day(table: Epidemic) -> int:
    return int(np.nanargmax(table.R_i))


def solve(values: Mapping[str, float]) -> dict[str, Any]:
    shared = {symbol: values[symbol] for symbol in ("N", "N_0", "dt")}
    solution: dict[str, Any] = {}
    for x in "AB":
        table = finite_population(**shared, k_i=values[f"k_{x}"], steps=DAYS)
        solution |= {f"{symbol}_{x}": getattr(table, symbol) for symbol in ("R_i", "N_i", "N_s")}
        solution |= {
            "t": table.t,
            f"s_{x}": table.N_s / values["N"],
            f"peak_{x}": np.nanmax(table.R_i),
            f"time_{x}": table.t[busiest_day(table)],
        }
    return solution


def scenario_columns(x: str) -> tuple[Column, ...]:
    return (
        Column(
            f"R_i_{x}",
            f"infection rate in {x}",
            "people/day",
            f"k_{x} * N_i_{x}[old] * s_{x}[old]",
            points=2,
            hint=f"As in lesson 1, but only a fraction of contacts can be infected. Use k_{x} and town {x}'s old row.",
            hints=(
                "You cough on ten people, and a fifth of the town has the disease already. How many can catch it?",
                f"Take lesson 1's rate, with k_{x}, and multiply it by the old row's susceptible fraction.",
            ),
        ),
        Column(f"N_i_{x}", f"infectious in {x}", "people", f"N_i_{x}[old] + R_i_{x} * dt", first="N_0"),
        Column(
            f"N_s_{x}",
            f"susceptible in {x}",
            "people",
            f"N - N_i_{x}",
            first="N - N_0",
            points=1,
            hint=f"In every row, each person in town {x} is in one of the two boxes.",
            hints=("What do the two boxes add up to?", "Take this row's number infectious away from the population."),
        ),
        Column(
            f"s_{x}",
            f"susceptible fraction in {x}",
            "",
            f"N_s_{x} / N",
            first="1 - N_0 / N",
            points=1,
            hint="This is a share of the whole population, between 0 and 1.",
            hints=(
                "If 800 of 1,000 people are susceptible, what fraction is that?",
                "Divide this row's number susceptible by the population.",
            ),
        ),
    )


def scenario_results(x: str) -> tuple[Result, ...]:
    rates = f"R_i_{x}[all]"
    row = f"MATCH(MAX({rates}), {rates}, 0)"
    return (
        Result(
            f"peak_{x}",
            f"largest infection rate in {x}",
            "people/day",
            f"MAX({rates})",
            points=1,
            hint="Let a function search the whole column, since the peak moves when an input changes.",
            hints=("Type =MAX( and drag over the column of rates. Close the bracket, and press Enter.",),
        ),
        Result(f"time_{x}", "time of that peak", "days", f"IF(COUNT({rates}) = 0, 0, INDEX(t[1:last], {row}))"),
    )


MODEL = Sheet(
    name="Towns",
    title="Two towns: A carries on as usual, B takes care",
    steps=DAYS,
    parameters=(
        POPULATION,
        Parameter("k_A", "infection rate constant in town A", "per day", USUAL, 0, 1),
        Parameter("k_B", "infection rate constant in town B", "per day", CAREFUL, 0, 1),
        FIRST_CASES,
        TIME_STEP,
    ),
    columns=(TIME, *scenario_columns("A"), *scenario_columns("B")),
    results=(*scenario_results("A"), *scenario_results("B")),
    charts=(
        Chart("New cases per day", "t", "people per day", lines=("R_i_A", "R_i_B")),
        Chart("Infected so far", "t", "people", lines=("N_i_A", "N_i_B")),
    ),
    solve=solve,
    regimes=(
        {"N": 1000, "N_0": 600},  # the rates fall from the first row
        {"N": 1000, "N_0": 1, "k_A": 0.03, "k_B": 0.02, "dt": 1},  # they still rise in the last
    ),
)

BOOK = Book(
    id=ID,
    title=f"Lesson 2: {TITLE}",
    task=(
        "One infectious person arrives in each of two towns of 1,000. Nobody recovers, and only those who are "
        "still susceptible can be infected. Town A carries on as usual, while town B halves its contacts, and so "
        "its infection rate constant. Build both epidemics side by side, and find out what town B gains."
    ),
    instructions=(
        "Answer questions 1 and 2 before you compute anything.",
        "On the sheet Towns, time and the numbers infectious are filled in, as in lesson 1. For town A, fill the "
        "number susceptible N_s_A, the susceptible fraction s_A and the infection rate R_i_A, from your algorithm.",
        "Do the same for town B. If you copy town A's formulas, check which rate constant they use.",
        "Fill the two yellow result cells. MAX finds the largest number in a range.",
        "Use the charts, and change the blue inputs, to answer the other questions.",
    ),
    sheets=(MODEL,),
    questions=(
        Question(
            "Predict: by day 30, how many times as many people will have been infected in town A as in town B? Check "
            "once both are built.",
            "Any honest prediction will do. Many expect twice as many, but it is about 13 times.",
        ),
        Question(
            "From the diagram, write the complete algorithm for one town: the inputs, what row 0 holds, and the rules "
            "for a new row, in an order in which they can be worked out. s is the share that is still susceptible.",
            "Inputs: N, N_0, k_i, dt. Row 0: t = 0, N_i = N_0, N_s = N − N_0, s = N_s / N. Each new row: t = t(old) + "
            "dt; R_i = k_i × N_i(old) × s(old); N_i = N_i(old) + R_i × dt; N_s = N − N_i; s = N_s / N. Repeat.",
            hints=("Start from lesson 1's algorithm. Which rule must change, and what does it then need to know?",),
            added=3,
        ),
        Question(
            "Describe the shape of N_i_A. Why does it grow slowly at the start, and why slowly at the end?",
            "An S, called logistic growth. At the start few are infectious; at the end few are left to infect.",
        ),
        Question(
            "In each town, find the row with the largest infection rate. What is s in the row above, from which "
            "that rate was made?",
            "About a half in both. The rate is k × N × (1 − s) × s, which is largest at s = 0.5.",
        ),
        Question(
            "Show why that is so: write the rate using only k_i, N and s, and find where it is largest. How large is "
            "it there? Compare with peak_A.",
            "N_i = N × (1 − s), so R_i = k_i × N × (1 − s) × s. Its derivative is zero at s = 0.5, where it is "
            "k_i × N / 4: 75 a day for the inputs as handed out.",
            hints=("If a fraction s is susceptible, how many people are infectious?",),
            added=3,
        ),
        Question(
            "Compare the towns: the height of the peak, its time, and the number infected in the last row. What "
            "did town B gain, and what did it not?",
            "Its peak is half as high and comes nearly twice as late: the curve is flattened. But everyone is "
            "infected in both towns.",
        ),
        Question(
            "Town B's clinic can see 50 new patients a day. What is the largest k_B with which it copes?",
            "About 0.2 per day, since the peak is close to k_B × N / 4.",
        ),
        Question(
            "Make N ten times as large, and then ten times again. What happens to time_A? Why? Put N back.",
            "It grows by about nine days each time, which is how long the early growth takes to multiply by ten.",
            added=3,
        ),
        Question(
            "Real epidemics end with many people never infected. What happens to real patients that never happens "
            "in this model?",
            "They recover, and stop infecting others. Lesson 3 adds that.",
        ),
    ),
    challenge=Challenge(
        task="With these inputs, N = 1000 and dt = 1, how many people in town A are infectious on day 20?",
        numbers=(PersonalNumber("k_A", "per day", 0.15, 0.005, 31), PersonalNumber("N_0", "people", 2, 1, 19)),
        answer=lambda own: town(own["k_A"], N_0=own["N_0"]).N_i[20],
        unit="people",
        hint="Change both inputs on the sheet Towns, and read town A's number infectious where t is 20.",
    ),
)
