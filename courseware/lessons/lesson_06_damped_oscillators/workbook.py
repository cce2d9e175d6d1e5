"""Lesson 6's workbook, and the states' deaths and fits that lessons 6 and 9 draw on."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from datetime import date
from functools import cache

from courseware.data.bundled import italy_deaths, state_deaths
from courseware.data.series import Series
from courseware.fitting.oscillators import FIRST_DAY, LAST_DAY, fit_oscillators
from courseware.fitting.reproduction import community_of
from courseware.fitting.result import FitResult
from courseware.lessons.common.basics import led_by
from courseware.lessons.common.oscillators import oscillator_sheet
from courseware.models.oscillators import R_0, oscillator_epidemic
from courseware.models.six_compartments import Compartments
from courseware.sheets import Book, Challenge, Column, Fit, PersonalNumber, Question, Result, Sheet

__all__: list[str] = []

ID, TITLE = "06_damped_oscillators", "Damped oscillators"
LAST_FITTED = (LAST_DAY - FIRST_DAY).days
JUNE_1 = (date(2021, 6, 1) - FIRST_DAY).days
PUBLISHED_FORECAST = 17_165
"""Ginzburg et al.'s median forecast of Michigan's deaths by 2021-06-01 (their Table 2)."""


def all_days(state: str = "Michigan") -> Series:
    """A state's deaths from day 0 to the end of the data, which is the eve of 1 June."""
    series = state_deaths()[state]
    return series.between(FIRST_DAY, series.end)


def fitted_year(place: str = "Michigan") -> Series:
    return (italy_deaths() if place == "Italy" else state_deaths()[place]).between(FIRST_DAY, LAST_DAY)


@cache
def state_fit(place: str = "Michigan", count: int = 2) -> FitResult:
    return fit_oscillators(fitted_year(place), count=count)


@cache
def forecast(state: str = "Michigan") -> Compartments:
    """The fit with two oscillators, run on to 1 June."""
    return oscillator_epidemic(state_fit(state, 2).parameters, steps=JUNE_1)


MICHIGAN = asdict(community_of(fitted_year(), {})) | {"R_0": R_0, "v_0": 50_000}
# Solver is reliable with four unknowns, so the other three are handed out near their best values.
HELD = {"gamma_1": 0.008, "gamma_2": 0.0105, "I_0": 0.47}
GUESS = {"R_star": 1.2, "w_1": 0.5, "omega_1": 0.05, "omega_2": 0.03}

_TO_FILL = {
    "x_1": (2, "The swing starts at 1. Time appears three times: in the decay, the cosine and the sine."),
    "x_2": (1, "This is the first group's rule again, with every input changed to the second group's."),
    "R_t": (2, "While both swings are 1 this must give R_0, and once both have died away, R_star."),
    "SS": (2, "One arrow leads into this box and two lead out. Each depends on a box in the old row."),
    "D": (1, "This box keeps everyone it had, and gains a share of those who were seriously sick."),
}
_STEPS_OF_HELP = {
    "R_t": (
        "The mixed swing is 1 on day 0, and 0 once it has died away. What must R_t be at each of those times?",
        "Mix the swings, each times its weight. R_t is R_star, plus that mixture times the gap from R_star up to R_0.",
    ),
    "SS": (
        "Which arrows of the diagram touch the box SS? Which point in, and which out?",
        "The old number sick, plus the infectious who fall sick, minus the sick who recover or die: all from the "
        "old row.",
    ),
    "D": (
        "Does any arrow leave D? From which box does one arrive?",
        "The old number dead, plus the share of the old row's seriously sick who die.",
    ),
}


@cache
def _best(held: tuple[tuple[str, float], ...]) -> Mapping[str, float]:
    return fit_oscillators(fitted_year(), held=dict(held)).parameters


def _for_students(column: Column) -> Column:
    points, hint = _TO_FILL.get(column.symbol, (0, ""))
    # The first rows hold fractions of a person, and a right formula should not seem to give zero there.
    digits = "#,##0.00" if column.symbol in ("infections", "I", "SS", "D") else column.number_format
    return replace(column, points=points, hint=hint, hints=_STEPS_OF_HELP.get(column.symbol, ()), number_format=digits)


def _model() -> Sheet:
    sheet = oscillator_sheet(all_days(), MICHIGAN | HELD | GUESS, last_fitted=LAST_FITTED)

    def solve(values: Mapping[str, float]) -> Mapping[str, object]:
        table = sheet.solve(values)
        return {**table, "fatality": values["p_s"] / table["g"] * values["p_d"] / (values["p_r"] + values["p_d"])}

    fatality = Result(
        "fatality",
        "share of infections that end in death",
        "",
        "p_s / (p_s + p_ir) * p_d / (p_r + p_d)",
        points=1,
        hint="Of those who leave I, what share enter SS? Of those who leave SS, what share enter D?",
        number_format="0.00000",
        hints=(
            "If two arrows out of a box carry 3 and 7 people a day, what share of those who leave take the first?",
            "Multiply the share of those leaving I who fall sick by the share of those leaving SS who die.",
        ),
    )
    return replace(
        sheet,
        columns=led_by([*map(_for_students, sheet.columns)], "t", "x_1", "x_2", "R_t", "I", "SS", "D", "reported"),
        results=(*sheet.results, fatality),
        solve=solve,
        fit=Fit(
            "sum_sq",
            tuple(GUESS),
            lambda values: _best(tuple(item for item in values.items() if item[0] not in GUESS)),
            hint="Start from the values handed out, and keep a further run only if it lowers the sum.",
        ),
    )


BOOK = Book(
    id=ID,
    title=f"Lesson 6: {TITLE}",
    task=(
        "Fit a year of Michigan's COVID-19 deaths, and forecast 15 weeks more. Of the infectious (I), a share "
        "p_s a day fall seriously sick (SS) and a share p_ir recover. Of the sick, a share p_d a day die (D) "
        "and a share p_r recover. R_t is the number that one case would infect if everyone were susceptible. It "
        "starts at R_0 and swings about R_star as two groups of people, with weights w_1 and w_2, take fright and "
        "relax."
    ),
    instructions=(
        "Answer question 1 before you compute anything.",
        "On the sheet Model, fill the swings x_1 and x_2 from the printed rules, starting in the row of day 0. EXP, "
        "COS and SIN are spreadsheet functions, and the angles are already in radians.",
        "Work out a rule for R_t. It follows the weighted mean of the two swings, from R_0 when that is 1 to R_star "
        "when it is 0.",
        "Work out SS and D from the diagram. One row is one day, so no time step appears. The other boxes are given. "
        "Then write a formula for the result fatality.",
        "Answer question 2 and do your own challenge. Then put the inputs back and run Solver, which sees only "
        "days 0 to 365 (14 February 2021). The later rows are your forecast. Save with Solver's values in place, "
        "and answer the other questions.",
    ),
    sheets=(_model(),),
    questions=(
        Question(
            "Predict: with R_star at 1.3 in place of 1.2, which is 8% higher, by what percentage will D on day 365 "
            "rise? Try it once the columns are filled, and undo.",
            "Any honest prediction will do. By nearly a quarter: R_t acts again on each new round of cases.",
        ),
        Question(
            "Double gamma_1 and gamma_2, look at the chart of R_t, and put them back. Do the same with omega_1 and "
            "omega_2. What does each pair control?",
            "The gammas set how fast the swings die away, and the omegas how quickly they follow each other.",
        ),
        Question(
            "After the fit, divide D on day 365 by fatality, and then by N. What have you estimated? Why start from "
            "deaths and not from reported cases?",
            "Roughly the share of the state that had been infected. Reported cases depend on how much testing "
            "there was, which changed greatly; far fewer deaths go unnoticed.",
        ),
        Question(
            "How many deaths does the fitted model add between day 365 and the last row, and how many were "
            f"reported? (Its authors forecast a total of {PUBLISHED_FORECAST:,} by 1 June.) Explain what you find.",
            "Several times as many were reported. The model's swings have died away, so it cannot foresee the "
            "spring wave, or anything else with a new cause.",
        ),
        Question(
            "By day 365 Italy had reported 93,577 deaths among 60.4 million people. Use fatality to find the share "
            "still susceptible. What R would just keep its infections level? The paper fitted R_star = 1.23 to "
            "Italy's deaths: does that tell you anything about how Italians behaved?",
            "About 0.80 were susceptible, so R = 1 / 0.80 = 1.25 keeps infections level. That is close to the fitted "
            "R_star, which therefore mostly restates the death rate, and says little about behaviour.",
            hints=("Infections stay level when the arrow into I carries as many as the two arrows out of it.",),
            added=3,
        ),
    ),
    challenge=Challenge(
        task=(
            "Use your R_star and omega_2 on the workbook's sheet Model, with w_1 = 0.5, omega_1 = 0.05 and the other "
            "inputs as handed out. How many people have died (D) by day 365?"
        ),
        numbers=(
            PersonalNumber("R_star", "", 1.1, 0.005, 41),
            PersonalNumber("omega_2", "radians/day", 0.024, 0.0005, 23),
        ),
        answer=lambda own: oscillator_epidemic(MICHIGAN | HELD | GUESS | dict(own), steps=LAST_FITTED).D[-1],
        unit="people",
        hint="Solver also changes w_1 and omega_1, so set them as stated. Read D on day 365, not in the last row.",
    ),
)
