"""The workbook of lesson 10: SIRS in a town, then with births and deaths at the rates of the report under review.

With an instructor's own outbreak it has a third sheet, on which that is fitted.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from courseware.fitting.one_wave import FITTED, Wave
from courseware.lessons.common import counts
from courseware.lessons.common.basics import POPULATION, TIME, TIME_STEP
from courseware.models.sir import sir
from courseware.models.sirs import REPORT_RATES, REPORT_START, Rates, sirs
from courseware.sheets import Book, Challenge, Chart, Column, Fit, Parameter, PersonalNumber, Question, Result, Sheet

__all__: list[str] = []

ID, TITLE = "10_sirs_capstone", "Waning immunity, and a model to referee"
DAYS, TOWN_DAYS = 450, 600
TOWN = Rates(alpha=0.01, beta=0.3, gamma=0.1)
# Rounded, so that a student who has changed them can type them back.
BIRTHS, DEATHS = round(REPORT_RATES.b, 8), round(REPORT_RATES.d, 8)


def solve(values: Mapping[str, float]) -> dict[str, Any]:
    rates = Rates(**{name: values[name] for name in vars(REPORT_RATES)})
    table = sirs(rates, **{name: values[name] for name in REPORT_START}, dt=values["dt"], steps=DAYS)
    return vars(table) | {
        "N": table.N,
        "s": table.N_s / table.N,
        "R_0": rates.R_0,
        "fatality": rates.fatality,
        "peak": table.N_i.max(),
        "s_peak": (table.N_s / table.N)[table.N_i.argmax()],
    }


def solve_town(values: Mapping[str, float]) -> dict[str, Any]:
    rates, N = Rates(alpha=values["alpha"], beta=values["beta"], gamma=values["gamma"]), values["N"]
    table = sirs(rates, N_s_0=N - values["N_i_0"], N_i_0=values["N_i_0"], dt=values["dt"], steps=TOWN_DAYS)
    return vars(table) | {"s_end": table.N_s[-1] / N, "i_end": table.N_i[-1] / N}


def flow(symbol: str, meaning: str, rule: str) -> Column:
    return Column(symbol, meaning, "people/day", rule, number_format="#,##0.0")


def people(symbol: str, meaning: str, rule: str, first: str) -> Column:
    return Column(symbol, meaning, "people", rule, first, number_format="#,##0")


def to_derive(column: Column, points: int, hint: str, question: str, in_words: str) -> Column:
    return replace(column, points=points, hint=hint, hints=(question, in_words))


BETA = Parameter("beta", "infection rate constant (k_i)", "per day", REPORT_RATES.beta, 0.001, 0.9)
GAMMA = Parameter("gamma", "recovery rate constant (1 / tau_i)", "per day", REPORT_RATES.gamma, 0.001, 0.5)
ALPHA = Parameter("alpha", "rate constant for loss of immunity", "per day", REPORT_RATES.alpha, 0, 0.5)

RECOVERY = flow("R_r", "recovery rate", "gamma * N_i[old]")
WANING = to_derive(
    flow("R_w", "waning rate", "alpha * N_r[old]"),
    1,
    "Only those who have immunity can lose it.",
    "Which box does this arrow leave, and what share of that box takes it each day?",
    "Multiply the rate constant for loss of immunity by the old row's number recovered.",
)
BOXES_CHART = Chart("The three boxes", "t", "people", lines=("N_s", "N_i", "N_r"))

TOWN_SHEET = Sheet(
    name="Town",
    title="SIRS in a town without births or deaths",
    steps=TOWN_DAYS,
    parameters=(
        replace(ALPHA, value=TOWN.alpha),
        replace(BETA, value=TOWN.beta),
        replace(GAMMA, value=TOWN.gamma),
        replace(POPULATION, value=10_000),
        Parameter("N_i_0", "infectious at the start", "people", 10),
        TIME_STEP,
    ),
    columns=(
        TIME,
        WANING,
        flow("R_i", "infection rate", "beta * N_i[old] * N_s[old] / N"),
        RECOVERY,
        to_derive(
            people("N_s", "susceptible", "N_s[old] + (R_w - R_i) * dt", "N - N_i_0"),
            1,
            "One arrow now leads into this box, and one leads out.",
            "Without births or deaths, which arrows touch this box, and which way does each point?",
            "To the old count add those who lose immunity in one step, and take away those who are infected.",
        ),
        people("N_i", "infectious", "N_i[old] + (R_i - R_r) * dt", "N_i_0"),
        to_derive(
            people("N_r", "recovered", "N_r[old] + (R_r - R_w) * dt", "0"),
            1,
            "People now leave this box, as well as enter it.",
            "Where do those who rejoin the susceptible come from?",
            "To the old count add those who recover in one step, and take away those who lose immunity.",
        ),
    ),
    results=(
        Result("s_end", "susceptible fraction in the last row", "", "N_s[last] / N"),
        Result("i_end", "infectious fraction in the last row", "", "N_i[last] / N"),
    ),
    charts=(BOXES_CHART,),
    solve=solve_town,
    added=3,
)

MODEL = Sheet(
    name="Model",
    title="SIRS with births and deaths",
    steps=DAYS,
    parameters=(
        BETA,
        GAMMA,
        ALPHA,
        Parameter("d_1", "extra death rate constant while infectious", "per day", REPORT_RATES.d_1, 0, 0.3),
        # Real birth and death rates are so small that a mistake in their terms could pass for rounding.
        Parameter("b", "birth rate constant", "per day", BIRTHS, 0, 0.01, trials=(0.002, 0.004, 0.001)),
        Parameter("d", "death rate constant, other causes", "per day", DEATHS, 0, 0.01, trials=(0.003, 0.001, 0.002)),
        Parameter("N_s_0", "susceptible at the start", "people", REPORT_START["N_s_0"], 1),
        Parameter("N_i_0", "infectious at the start", "people", REPORT_START["N_i_0"]),
        Parameter("N_r_0", "recovered at the start", "people", REPORT_START["N_r_0"]),
        TIME_STEP,
    ),
    columns=(
        TIME,
        WANING,
        to_derive(
            flow("R_b", "birth rate", "b * N[old]"),
            1,
            "People in all three boxes have children, and their number changes from row to row.",
            "Babies are born susceptible, but who has them?",
            "Multiply the birth rate constant by everyone alive in the old row.",
        ),
        to_derive(
            flow("R_d", "deaths from the disease", "d_1 * N_i[old]"),
            1,
            "Count only the extra deaths, which strike just one of the boxes.",
            "The arrow down from the infectious box has two parts. Which is owed to the disease?",
            "Multiply the extra death rate constant by the old row's number infectious.",
        ),
        flow("R_i", "infection rate", "beta * N_i[old] * N_s[old] / N[old]"),
        RECOVERY,
        to_derive(
            people("N_s", "susceptible", "N_s[old] + (R_b + R_w - R_i - d * N_s[old]) * dt", "N_s_0"),
            2,
            "Two arrows lead into this box, and two lead out.",
            "Four arrows touch this box. Which of them has no column of its own?",
            "In one step, add births and waning, and take away infections and this box's deaths from other causes.",
        ),
        to_derive(
            people("N_i", "infectious", "N_i[old] + (R_i - R_r - R_d - d * N_i[old]) * dt", "N_i_0"),
            2,
            "There is one way into this box, and there are three ways out.",
            "In what ways can a person stop being infectious?",
            "In one step, add infections, and take away recoveries and both kinds of death.",
        ),
        to_derive(
            people("N_r", "recovered", "N_r[old] + (R_r - R_w - d * N_r[old]) * dt", "N_r_0"),
            2,
            "People now leave this box, in two ways.",
            "Which arrow does this box have that it lacked in the town?",
            "In one step, add recoveries, and take away waning and this box's deaths from other causes.",
        ),
        people("N", "everyone alive", "N[old] + (R_b - R_d - d * N[old]) * dt", "N_s_0 + N_i_0 + N_r_0"),
        people("N_d", "dead of the disease so far", "N_d[old] + R_d * dt", "0"),
        Column("s", "susceptible fraction", "", "N_s / N", start=0, number_format="0.000"),
    ),
    results=(
        Result(
            "R_0",
            "people infected by one case at the start",
            "",
            "beta / (gamma + d + d_1)",
            points=1,
            hint="A case infects beta people a day until it leaves the infectious box. Count all the ways out.",
            hints=(
                "In SIR a case lasts 1 / gamma days. How long does it last when there are three ways out?",
                "The mean stay is 1 over the sum of the three rate constants, and a case infects beta people a day.",
            ),
        ),
        Result(
            "fatality",
            "fraction of cases who die of the disease",
            "",
            "d_1 / (gamma + d + d_1)",
            points=1,
            hint="Of all who leave the infectious box on one day, what fraction leave by this arrow?",
            hints=(
                "Of 1,000 infectious people, how many leave the box in a day? How many of those die of the disease?",
                "Divide the extra death rate constant by the sum of the constants of all three ways out.",
            ),
        ),
        Result("peak", "largest number infectious", "people", "MAX(N_i[all])", number_format="#,##0"),
        Result("s_peak", "susceptible fraction then", "", "INDEX(s[all], MATCH(MAX(N_i[all]), N_i[all], 0))"),
    ),
    charts=(
        BOXES_CHART,
        Chart("The living and the dead", "t", "people", lines=("N", "N_d")),
    ),
    solve=solve,
    regimes=(
        {"beta": 0.06, "gamma": 0.08},  # no outbreak
        {"beta": 0.12, "gamma": 0.08, "d_1": 0.025, "dt": 1},  # a peak after the last row
    ),
)

BOOK = Book(
    id=ID,
    title=f"Lesson 10: {TITLE}",
    task=(
        "A project report models COVID-19 in the United States with three boxes. Immunity wanes, babies are born "
        "susceptible, people in every box die of other causes, and the infectious also die of the disease. The inputs "
        "on the sheet Model are the report's. You are its referee: rebuild the model, and check what is claimed for it."
    ),
    instructions=(
        "Begin on the sheet Town, where nobody is born or dies. From the diagram, work out the waning rate R_w and "
        "the boxes N_s and N_r. Answer questions 1 and 2.",
        "Make the prediction in question 3. On the sheet Model, work out the rates R_w, R_b and R_d, then the three "
        "boxes. The column N comes from births and deaths alone, so your boxes should add up to it in every row.",
        "Fill R_0 and fatality with formulas of the inputs, and do your own challenge.",
        "Put the report's inputs back. Use the table, and change the blue inputs, to answer the other questions.",
    ),
    sheets=(TOWN_SHEET, MODEL),
    questions=(
        Question(
            "On Town, what becomes of the disease in the long run? Try alpha = 0, 0.02 and 0.04, then another beta. "
            "While immunity wanes, which inputs decide s_end, and why? (Undo your changes.)",
            "It settles at a steady level, unless alpha is 0. s_end is gamma / beta, whatever alpha is: only there "
            "does each case just replace itself.",
            hints=("If N_i is steady, what must be true of the two arrows that touch its box?",),
            added=3,
        ),
        Question(
            "Find a formula for the town's lasting infectious fraction in terms of alpha, beta and gamma. Test it "
            "against i_end.",
            "Recoveries balance waning, so r = gamma * i / alpha. With s + i + r = 1 and s = gamma / beta, "
            "i = (1 - gamma / beta) * alpha / (alpha + gamma), which is 0.061.",
            hints=("What must be true of the recovered box's two arrows?", "The three fractions add up to 1."),
            added=3,
        ),
        Question(
            "Predict: the report's immunity lasts ten days. If it lasted for ever (alpha = 0), what would happen to "
            "peak, and to s_peak? Try it once the model is built, and undo.",
            "Any honest prediction will do. The peak halves, but s_peak stays: alpha has no part in R_0.",
        ),
        Question(
            "The report says that N_i grows while s is above (gamma - d - d_1) / beta. Work that out, and compare it "
            "with s_peak and with 1 / R_0. What should the formula be?",
            "It is far below s_peak, which is close to 1 / R_0. Deaths empty the box too: (gamma + d + d_1) / beta.",
        ),
        Question(
            "Follow N down the table. Would the boxes, each divided by the N of row 0, go on adding up to 1?",
            "No. N falls by more than a third. The report's fractions, which take N as a constant, have that fault.",
        ),
        Question(
            "About a quarter of a million deaths had been reported by day 300 (Johns Hopkins University). Compare N_d "
            "on that day. If they differ, which input would you check first, and why?",
            "The model has millions. d_1 is a rate per day, and 0.03 kills about 30% of cases, not 3%.",
        ),
        Question(
            "Set dt to 0.75, and find N_d where t is 300 again. Would smaller steps bring the model closer to the "
            "reported deaths? Put dt back to 1.",
            "No. Smaller steps raise N_d towards 7 million, which widens the gap.",
        ),
        Question(
            "Write your verdict: one thing that the model does well, and the change that matters most.",
            "Its head counts are consistent, and it separates two causes of death. It most needs a d_1 that gives a "
            "believable fatality, and then a new fit that is checked against deaths.",
        ),
    ),
    challenge=Challenge(
        task="On Model, with these inputs and the report's others (dt = 1), what is the largest number infectious?",
        numbers=(
            PersonalNumber("beta", "per day", 0.16, 0.002, 53),
            PersonalNumber("alpha", "per day", 0.01, 0.004, 23),
        ),
        answer=lambda own: sirs(replace(REPORT_RATES, **own), **REPORT_START, steps=DAYS).N_i.max(),
        unit="people",
        hint="Change both inputs in the workbook, and give the peak in people, not in millions.",
    ),
)


def solve_outbreak(handed_out: Wave, values: Mapping[str, float]) -> dict[str, Any]:
    wave = Wave(handed_out.series, values["gamma"], handed_out.dt, *(values[name] for name in FITTED))
    table = sir(N=wave.N, k_i=wave.beta, tau_i=1 / wave.gamma, N_0=10**wave.seed, dt=values["dt"], steps=wave.steps)
    compared = counts.solve_comparison(wave.series, wave.rows, N_i=table.N_i, N_s=table.N_s)
    return vars(table) | compared | {"R_0": wave.beta / wave.gamma, "infected": 1 - table.N_s[-1] / wave.N}


def outbreak_sheet(guess: Wave, best: Wave) -> Sheet:
    """Immunity lasts here, and the model is given: with waning, it would hold the answers to the sheet Town."""
    series, limits = guess.series, guess.limits
    step = f"time step: {guess.rows} row{'s' * (guess.rows > 1)} to a count"
    sheet = Sheet(
        name="Outbreak",
        title="One wave, with constant rates",
        steps=guess.steps,
        parameters=(
            Parameter("beta", BETA.meaning, BETA.unit, guess.beta, *limits["beta"]),
            Parameter("seed", "infectious at the start, as a power of 10", "", guess.seed, *limits["seed"]),
            Parameter("N", "people who would be counted if infected", "people", guess.N, *limits["N"]),
            replace(GAMMA, value=guess.gamma, high=1 / guess.dt),
            Parameter("dt", step, "days", guess.dt, guess.dt, guess.dt),
        ),
        columns=(
            *counts.comparison_columns(series, guess.rows),
            replace(TIME, meaning="the model's own time"),
            flow("R_i", "infection rate", "beta * N_i[old] * N_s[old] / N"),
            RECOVERY,
            people("N_s", "susceptible", "N_s[old] - R_i * dt", "N - 10^seed"),
            people("N_i", "infectious", "N_i[old] + (R_i - R_r) * dt", "10^seed"),
        ),
        results=(
            Result(
                "infected",
                "fraction of N ever infected",
                "",
                "1 - N_s[last] / N",
                points=1,
                hint="Count those who have recovered, and those infectious at the start, as well. Give a fraction.",
                hints=(
                    "Who has never been infected, at the foot of the column N_s?",
                    "Find the fraction of N who are susceptible in the last row. Everyone else has been infected.",
                ),
            ),
            *counts.comparison_results(series),
            Result("R_0", "people infected by one case at the start", "", "beta / gamma"),
        ),
        charts=(counts.comparison_chart(series), Chart("The model's boxes", "t", "people", lines=("N_s", "N_i"))),
        solve=partial(solve_outbreak, guess),
        fit=Fit(
            "SS",
            FITTED,
            lambda _: {name: getattr(best, name) for name in FITTED},
            hint=f"Keep gamma at {best.gamma:g}.",
            negligible=1e-6 * best.spread,
        ),
        note=series.attribution,
        keeps_values=True,
    )
    return counts.as_counted(sheet, series)


def book_with_outbreak(guess: Wave, best: Wave, words: Mapping[str, str]) -> Book:
    fitting = (
        "The sheet Outbreak has the town's model, with immunity that lasts. {held} {counted} Fill infected from the "
        "last value of N_s. Move beta (steepness), seed (timing) and N (height) until the curve meets the dots, then "
        "run Solver. Answer the last two questions."
    )
    questions = (
        Question(
            "On Outbreak, what turns the fitted wave round? What else could have turned the real one?",
            "Only the loss of susceptible people: {infected} of N are infected by the last row. {size} Control "
            "measures, caution, the season or a change in reporting could also turn a wave, and the model has none.",
        ),
        Question(
            "Halve gamma on Outbreak, and run Solver again. What happens to R_0 and to SS? What would you need to know "
            f"before you quoted R_0? Put gamma back to {best.gamma:g}, and run Solver once more.",
            "R_0 moves from {R_0}, because the rise fixes beta - gamma and not their ratio. Unless SS changes greatly, "
            "the counts cannot choose between the two fits: the infectious time must be measured in patients.",
        ),
    )
    return replace(
        BOOK,
        task=f"{BOOK.task} Then fit the {words['counts']}, and referee yourself.",
        instructions=(*BOOK.instructions, fitting.format_map(words)),
        sheets=(*BOOK.sheets, outbreak_sheet(guess, best)),
        questions=(*BOOK.questions, *(replace(each, answer=each.answer.format_map(words)) for each in questions)),
    )
