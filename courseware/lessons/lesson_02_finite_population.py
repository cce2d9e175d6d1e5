"""Lesson 2: the susceptible fraction, logistic growth, and flattening the curve."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from courseware.lessons.common import FIRST_CASES, POPULATION, TIME, TIME_STEP, level
from courseware.lessons.lesson import Lesson
from courseware.models.sir import Epidemic, finite_population, unlimited_growth
from courseware.notebook import (
    Arrow,
    Box,
    Choice,
    Content,
    Curve,
    Diagram,
    Explorer,
    Function,
    Menu,
    Number,
    Picture,
    Plot,
    Prediction,
    Slider,
)
from courseware.sheets import Book, Challenge, Chart, Column, Parameter, PersonalNumber, Question, Result, Sheet

ID, TITLE = "02_finite_population", "A finite population"
DAYS = 120
N = 1000
USUAL, CAREFUL = 0.3, 0.15
CLINIC = 50


def town(k_i: float = USUAL, N: float = N, N_0: float = 1, days: int = DAYS) -> Epidemic:
    return finite_population(N=N, k_i=k_i, N_0=N_0, steps=days)


def busiest_day(table: Epidemic) -> int:
    return int(np.nanargmax(table.R_i))


def s_near_peak(days_later: int = 0) -> float:
    """The town's s in the old row of its busiest day, or of a day close by."""
    table = town()
    return float(table.N_s[busiest_day(table) - 1 + days_later] / N)


def thousandfold_delay() -> int:
    return busiest_day(town(N=1000 * N)) - busiest_day(town())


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
        ),
        Column(
            f"s_{x}",
            f"susceptible fraction in {x}",
            "",
            f"N_s_{x} / N",
            first="1 - N_0 / N",
            points=1,
            hint="This is a share of the whole population, between 0 and 1.",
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
        "Answer question 1 before you compute anything.",
        "On the sheet Towns, time and the numbers infectious are filled in, as in lesson 1. For town A, fill the "
        "number susceptible N_s_A, the susceptible fraction s_A and the infection rate R_i_A.",
        "Do the same for town B. If you copy town A's formulas, check which rate constant they use.",
        "Fill the two yellow result cells. MAX finds the largest number in a range.",
        "Use the charts, and change the blue inputs, to answer the other questions.",
    ),
    sheets=(MODEL,),
    questions=(
        Question(
            "Predict: by day 120, how many people will have been infected in town A, and how many in town B?",
            "Any honest prediction will do. Many expect half as many in town B.",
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


def draw_town(day: int, k_i: float) -> Picture:
    table, unlimited = town(k_i, days=60), unlimited_growth(k_i=k_i, N_0=1, steps=60).N_i
    curves = [
        Curve("in the town", table.t, table.N_i),
        # Drawn in full, it would squash the town's curve flat.
        Curve("unlimited growth", table.t, np.where(unlimited <= 1.5 * N, unlimited, np.nan)),
        level("everyone", [0, 60], N),
        Curve("chosen day", [day], [table.N_i[day]], "dots", look=6),
    ]
    readout = (
        f"Day {day}: {table.N_i[day]:.1f} infectious in the town, and s = {table.N_s[day] / N:.3f}. "
        f"Unlimited growth would give {unlimited[day]:,.1f}."
    )
    return Picture([Plot("time (days)", "infectious (people)", curves, y_covers=(1.5 * N,))], readout)


def draw_rate(day: int, k_i: float) -> Picture:
    table = town(k_i, days=60)
    t, s = table.t, table.N_s / N
    rate = [
        Curve("infection rate, $R_i$", t, table.R_i),
        Curve("chosen day", [day], [table.R_i[day]], "dots", look=6),
    ]
    fractions = [
        Curve("susceptible, $s$", t, s),
        Curve("infectious, $N_i / N$", t, table.N_i / N),
        Curve("its old row", [day - 1, day - 1], [s[day - 1], 1 - s[day - 1]], "dots", look=6),
    ]
    readout = (
        f"Day {day}: R_i = {table.R_i[day]:.2f} people/day, "
        f"made from the old row's N_i = {table.N_i[day - 1]:.1f} people and s = {s[day - 1]:.3f}."
    )
    panels = [
        Plot("time (days)", "people per day", rate, y_covers=(125,)),
        Plot("time (days)", "fraction of the town", fractions),
    ]
    return Picture(panels, readout)


def draw_two_towns(k_B: float) -> Picture:
    towns = {"town A": town(days=160), "town B": town(k_B, days=160)}
    rates = [Curve(name, table.t, table.R_i) for name, table in towns.items()]
    totals = [Curve(name, table.t, table.N_i) for name, table in towns.items()]
    lines = [
        f"In {name}, new cases peak at {np.nanmax(table.R_i):.1f} a day on day {busiest_day(table)}, "
        f"and {table.N_i[-1]:,.0f} people are infected by day 160."
        for name, table in towns.items()
    ]
    panels = [
        Plot("time (days)", "new cases per day", [*rates, level("clinic's limit", [0, 160], CLINIC)]),
        Plot("time (days)", "infected so far (people)", totals),
    ]
    return Picture(panels, "\n".join(lines))


SIZES = {f"{size:,}": size for size in (1_000, 10_000, 100_000, 1_000_000)}


def draw_city(population: str) -> Picture:
    size = SIZES[population]
    first, city = town(days=80), town(N=size, days=80)
    day = busiest_day(city)
    curves = [
        Curve("chosen population", city.t, city.N_i / size),
        Curve("town of 1,000", first.t, first.N_i / N, "guide"),
        Curve("busiest day", [day], [city.N_i[day] / size], "dots", look=6),
    ]
    readout = f"Among {population} people, new cases peak on day {day}."
    return Picture([Plot("time (days)", "fraction infected so far", curves)], readout)


DAY = Slider("day", "chosen day", "", 10, 1, 60, 1)
K_I = Slider("k_i", "infection rate constant", "per day", USUAL, 0.2, 0.5, 0.01)

FIGURES: dict[str, Explorer | Diagram] = {
    "diagram": Diagram(
        [Box("$N_s$", "susceptible", 0), Box("$N_i$", "infectious", 1)],
        [Arrow("$N_s$", "$N_i$", "$R_i = k_i N_i s$")],
        "Two boxes: infection moves people from susceptible to infectious. No arrow leads out again.",
    ),
    "town": Explorer(draw_town, "The number infectious in the town over 60 days, beside unlimited growth.", [DAY, K_I]),
    "rate": Explorer(
        draw_rate,
        "The infection rate beside the susceptible and infectious fractions, with one day marked.",
        [DAY, K_I],
        log=None,
    ),
    "two_towns": Explorer(
        draw_two_towns,
        "New cases per day, and the number infected so far, in two towns over 160 days.",
        [replace(K_I, symbol="k_B", meaning="rate constant in town B", value=0.25, low=0.1, high=USUAL)],
        log=None,
    ),
    "city": Explorer(
        draw_city,
        "The fraction infected over 80 days in a population of the chosen size, beside the town of 1,000.",
        [Menu("population", "population, N (people)", tuple(SIZES))],
    ),
}

ITEMS = (
    Function(
        "infection_rate",
        lambda k_i, N_i, N: finite_population(N=N, k_i=k_i, N_0=N_i, steps=1).R_i[1],
        [(0.3, 200.0, 1000.0), (0.15, 900.0, 1000.0), (0.5, 30.0, 80.0)],
        "Work out how many are susceptible, and what fraction of everyone that is. It scales lesson 1's rate.",
        traps={
            "That is lesson 1's rate, as if every contact were susceptible.": lambda k_i, N_i, N: k_i * N_i,
            "That uses the number susceptible, where the fraction is needed.": (
                lambda k_i, N_i, N: k_i * N_i * (N - N_i)
            ),
            "Python multiplies and divides before it subtracts: check your brackets.": (
                lambda k_i, N_i, N: k_i * N_i * N - N_i / N
            ),
            "That uses the fraction infectious. Which contacts can catch the disease?": (
                lambda k_i, N_i, N: k_i * N_i * N_i / N
            ),
        },
    ),
    Prediction("predict_shape", "abc"),
    Choice(
        "early_days",
        "a",
        {
            "b": "Choose day 10, and compare the two numbers under the picture. Is one far below the other?",
            "c": "s is never above 1. Can the town's rate be larger than lesson 1's?",
        },
        "While s is close to 1, the town might as well be endless.",
    ),
    Number(
        "day_30",
        lambda: town().N_i[30],
        "Press Reset, choose day 30, and read the number infectious in the town.",
        traps={
            "That is unlimited growth, and more people than the town has.": (
                lambda: unlimited_growth(k_i=USUAL, N_0=1, steps=30).N_i[-1]
            ),
            "That is how many are still susceptible.": lambda: town().N_s[30],
        },
    ),
    Prediction("predict_busiest", "abc"),
    Number(
        "s_at_peak",
        s_near_peak,
        "Press Reset, move the chosen day until R_i is largest, and read s under the picture.",
        margin=0.05,
        fraction=True,
        traps={
            "That is a day early: R_i is still rising.": lambda: s_near_peak(-1),
            "That is a row late. Which s was the largest R_i made from?": lambda: s_near_peak(1),
        },
    ),
    Number(
        "city_peak",
        lambda: np.nanmax(town(0.2, N=200_000).R_i),
        "On the busiest day, how many are infectious, and what is s? Put both into the rule for the rate.",
        tolerance=0.02,
        traps={
            "Two things are a half on that day: the share who are infectious, and s.": lambda: 0.2 * 200_000 / 2,
            "That has everyone infectious and everyone susceptible at once.": lambda: 0.2 * 200_000,
        },
    ),
    Prediction("predict_total", "abc"),
    Choice(
        "halving",
        "d",
        {
            "a": "Set k_B to 0.15, and compare the numbers infected by day 160.",
            "b": "Compare the heights of the two peaks in the left panel.",
            "c": "Compare the days on which the two peaks come.",
        },
        "Lower, later and wider, with the same area underneath.",
    ),
    Number(
        "clinic",
        lambda: 4 * CLINIC / N,
        "Move k_B until town B's peak just touches the grey line.",
        margin=0.005,
        traps={
            "The clinic copes with that, and has room to spare.": lambda: 4 * CLINIC / N - K_I.step,
            "That peak is a little above the clinic's limit.": lambda: 4 * CLINIC / N + K_I.step,
        },
    ),
    Prediction("predict_city", "abc"),
    Number(
        "tenfold_delay",
        lambda: thousandfold_delay() / 3,
        "Note the day of the peak for two neighbouring sizes in the list, and subtract.",
        margin=1,
        traps={"That is the delay for a thousand times as many people, not for ten times.": thousandfold_delay},
    ),
)

LESSON = Lesson(ID, TITLE, Content(BOOK, ITEMS, FIGURES))
