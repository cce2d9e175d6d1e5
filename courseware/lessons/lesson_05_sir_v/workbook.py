"""The workbook of lesson 5: SIR-V, fitted up to Thanksgiving 2020 and scored on the winter that followed."""

from dataclasses import replace
from typing import Any

import numpy as np

from courseware.data.series import Series
from courseware.fitting.forecast import centred_mean, trailing_mean
from courseware.lessons.common import transitions as parts
from courseware.lessons.common.transitions import Values
from courseware.models.transitions import gaussian_transitions
from courseware.sheets import Book, Challenge, Chart, Column, Parameter, PersonalNumber, Question, Result, Sheet

__all__: list[str] = []

ID, TITLE = "05_sir_v", "Vaccination and a forecast: SIR-V"
EARLY_CUT_OFF, THANKSGIVING, FIRST_VACCINATED, LAST_SCORED = 260, 274, 311, 360
LAST_DAY = LAST_SCORED + 3  # A centred mean looks three days ahead.
UNSEEN = slice(THANKSGIVING + 1, LAST_SCORED + 1)
HELD = {"N": 6.6e7, "tau_i": 8.0, "N_0": 5.0}
VACCINATION = {"R_v": 1e5, "t_v": float(FIRST_VACCINATED)}
# Thirteen free values are too many for Solver, so these come from the full fit to the bundled cases, rounded.
EARLIER = {"k_1": 0.7055, "t_12": 22.31, "sigma_12": 13.8, "t_23": 110, "sigma_23": 4.3, "t_34": 144, "sigma_34": 9}
GUESS = {"k_2": 0.12, "k_3": 0.17, "k_4": 0.12, "k_5": 0.17, "t_45": 220.0, "sigma_45": 15.0}

# In the checker's trials the susceptible run out, so that the cap on vaccination matters.
VACCINATION_INPUTS = (
    Parameter("R_v", "effective vaccinations on offer", "people/day", VACCINATION["R_v"], trials=(2e6, 1.5e5, 9e5)),
    Parameter("t_v", "first day of vaccination", "days", VACCINATION["t_v"], 0, 1000, trials=(60.2, 240.1, 50.6)),
)

SIR_V_COLUMNS = (
    parts.R_I,
    parts.R_R,
    Column(
        "R_vac",
        "vaccination rate",
        "people/day",
        "IF(t < t_v, 0, MIN(R_v, N_s[old] / dt - R_i))",
        points=2,
        shown="0 while t(new) is less than t_v; from then on the smaller of R_v and N_s(old) / dt − R_i(new)",
        hint="Nobody is vaccinated before day t_v, and never more than the step leaves susceptible.",
        number_format="#,##0",
    ),
    parts.N_I,
    replace(
        parts.N_R,
        meaning="removed",
        rule="N_r[old] + (R_r + R_vac) * dt",
        points=2,
        hint="Two arrows now lead into this box. Use the vaccinations that happen, not those on offer.",
    ),
    parts.N_S,
)

MEAN_COLUMNS = (
    Column(
        "trailing",
        "trailing 7-day mean",
        "people/day",
        "AVERAGE(reported[-6:+0])",
        start=6,
        points=1,
        shown="the mean of reported over this row and the six rows above",
        hint="Seven days, of which this row's is the last.",
    ),
    Column(
        "centred",
        "centred 7-day mean",
        "people/day",
        "AVERAGE(reported[-3:+3])",
        start=3,
        stop=LAST_SCORED,
        points=2,
        shown="the mean of reported over this row, the three rows above and the three rows below",
        hint="Seven days, of which this row's is the middle one.",
    ),
)

MISS = Column(
    "miss",
    "the model's miss",
    "%",
    "100 * ABS(R_i - centred) / centred",
    start=THANKSGIVING + 1,
    stop=LAST_SCORED,
    points=1,
    hint="A miss is never negative, and is a percentage of what happened, not of the forecast.",
)
NAIVE_MISS = replace(
    MISS,
    symbol="naive_miss",
    meaning="the naive forecast's miss",
    rule=f"100 * ABS(trailing[{THANKSGIVING}] - centred) / centred",
    shown=f"like miss, with the trailing mean of day {THANKSGIVING} in place of R_i(new)",
    hint=f"The naive forecast is the same cell for every day, so its row needs a $. It is day {THANKSGIVING}'s.",
)

RESULTS = (
    replace(parts.SUM_OF_SQUARES, meaning=f"sum of squared residuals, days 1 to {THANKSGIVING}"),
    replace(
        parts.SUM_OF_SQUARES,
        symbol="SS_early",
        meaning=f"the same, days 1 to {EARLY_CUT_OFF} only",
        rule=f"SUMSQ(residual[1:{EARLY_CUT_OFF}])",
    ),
    Result("R_end", f"the model's cases on day {LAST_SCORED}", "people/day", f"R_i[{LAST_SCORED}]"),
    Result("MAPE", "the model's mean miss", "%", "AVERAGE(miss[all])", 1, "Take the mean of all the unseen days."),
    Result("MAPE_naive", "the naive forecast's mean miss", "%", "AVERAGE(naive_miss[all])", 1, "Use the same days."),
)


def forecast_sheet(cases: Series) -> Sheet:
    def solve(values: Values) -> dict[str, Any]:
        table = parts.solve(values, cases, THANKSGIVING)
        trailing, centred = trailing_mean(cases.values), centred_mean(cases.values)
        with np.errstate(divide="ignore", invalid="ignore"):  # A week of no cases may come before the scored days.
            miss, naive_miss = (100 * abs(each - centred) / centred for each in (table["R_i"], trailing[THANKSGIVING]))
        return table | {
            "R_vac": table["R_v"],
            "seen": cases.values,
            "unseen": cases.values,
            "trailing": trailing,
            "centred": centred,
            "miss": miss,
            "naive_miss": naive_miss,
            "SS_early": np.sum(table["residual"][1 : EARLY_CUT_OFF + 1] ** 2),
            "R_end": table["R_i"][LAST_SCORED],
            "MAPE": miss[UNSEEN].mean(),
            "MAPE_naive": naive_miss[UNSEEN].mean(),
        }

    return Sheet(
        name="Forecast",
        title="SIR-V: a fit and a forecast",
        steps=LAST_DAY,
        parameters=(*parts.inputs(EARLIER | GUESS | HELD, THANKSGIVING), *VACCINATION_INPUTS),
        columns=(
            *parts.data_columns(cases),
            *MEAN_COLUMNS,
            *parts.transition_columns(4),
            *SIR_V_COLUMNS,
            replace(parts.RESIDUAL, stop=THANKSGIVING),
            Column("seen", "used in the fit", "people/day", "reported", stop=THANKSGIVING),
            Column("unseen", "not used in the fit", "people/day", "reported", start=THANKSGIVING + 1),
            MISS,
            NAIVE_MISS,
        ),
        results=RESULTS,
        charts=(
            Chart("The fit and the forecast", "t", "people per day", lines=("R_i",), dots=("seen", "unseen")),
            Chart("Two moving means", "t", "people per day", lines=("centred", "trailing")),
            parts.K_CHART,
        ),
        solve=solve,
        fit=parts.solver_task(cases, THANKSGIVING, tuple(GUESS), "If you changed N or the objective, undo that."),
        note=cases.attribution,
    )


QUESTIONS = (
    Question(
        "Predict: which leaves fewer cases on day 360, vaccinating twice as fast or starting 30 days sooner? Once "
        "R_vac and N_r are filled, try each with R_v and t_v, read R_end, and undo.",
        "Any honest prediction will do. They do about equally well, although the sooner start vaccinates fewer people.",
    ),
    Question(
        "Find the summer's peak in each of the two moving means. How are the curves related? Which could you have "
        "worked out on the day itself?",
        "They are the same curve, with the trailing mean three days late. Only the trailing mean is known on the "
        "day, but only the centred one puts the peak where it belongs.",
    ),
    Question(
        "After Solver has run, compare MAPE with MAPE_naive. Then set R_v to 0. What happens to SS and to MAPE, "
        "and why? (Put R_v back.)",
        "The model misses by much less than the naive forecast. Without vaccination MAPE rises, but SS is the same, "
        "since vaccination starts after the last fitted day: the fit cannot tell us R_v.",
    ),
    Question(
        "In a copy of the file, halve N and R_v, and run Solver. In another copy, double them, lower each of k_2 to "
        "k_5 by 0.003 so that Solver starts near the data, and solve. Compare the fits up to day 274, and the "
        "forecasts. Could you have chosen N in November?",
        "All three follow the fitted days, and the smallest N even has the least SS. But it forecasts far too few "
        "cases, and the largest far too many. The fitted days do not pick the N that forecasts well.",
    ),
    Question(
        "In a fresh copy, make SS_early Solver's objective, as if you had fitted two weeks sooner. What happens to "
        "k_5 and to MAPE? How far would you trust the first forecast now?",
        "k_5 comes out much higher, and the forecast is worse than the naive one. The good score hung on the "
        "cut-off day and on N, so one success says little about the next forecast.",
    ),
)


def cases_on_last_day(own: Values) -> float:
    values = EARLIER | GUESS | HELD | VACCINATION | dict(own)
    return float(gaussian_transitions(**values, steps=LAST_SCORED).R_i[-1])


CHALLENGE = Challenge(
    task=(
        "Use your k_5 and R_v on the workbook's sheet Forecast, with k_2 = 0.12, k_3 = 0.17, k_4 = 0.12, t_45 = 220, "
        "sigma_45 = 15 and the other inputs as handed out. How many cases does the model give on day 360?"
    ),
    numbers=(PersonalNumber("k_5", "per day", 0.17, 0.0005, 41), PersonalNumber("R_v", "people/day", 5e4, 2500, 101)),
    answer=cases_on_last_day,
    unit="people/day",
    hint="Set all seven numbers, in case Solver has moved some, and read the cell R_end.",
)


def book(cases: Series) -> Book:
    return Book(
        id=ID,
        title=f"Lesson 5: {TITLE}",
        task=(
            "Fit five periods of behaviour to the cases reported in the United States from 26 February 2020 (day 0) "
            "to Thanksgiving, 26 November (day 274). Add vaccination from 2 January (day 311). Then score the "
            "forecast on days 275 to 360, which the fit never saw, beside a naive one: that cases stay at the mean "
            "of the last fitted week. Many infections were never reported, so N is a fifth of the real population."
        ),
        instructions=(
            "Answer question 1. On the sheet Forecast, fill trailing and centred with AVERAGE, which takes a range. "
            "Start each at its first yellow cell. The charts are below the inputs. Answer question 2.",
            "The four transitions are filled in, as in lesson 4. Fill R_vac, using IF and MIN, and then N_r, which "
            "now holds the vaccinated as well as the recovered. Until then nobody is immune, and R_i is far too high. "
            "The MIN only matters when vaccination is faster, so the lamp cannot see it, but it is marked.",
            "Scroll down to day 275, and fill miss and naive_miss. ABS drops a minus sign, and $ signs keep a "
            "reference on day 274's cell as you fill down. Then fill the result cells MAPE and MAPE_naive, the "
            "means of those two columns (MAPE is mean absolute percentage error).",
            "When the lamps of those columns are green, do your own challenge.",
            "Run Solver. It adjusts six inputs; k_1 and the first three transitions come from an earlier fit to US "
            "cases. Save the workbook with Solver's values in it, and answer questions 3 to 5.",
        ),
        sheets=(forecast_sheet(cases),),
        questions=QUESTIONS,
        challenge=CHALLENGE,
    )
