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
EARLIER = parts.SPRING_CHANGE | {"t_23": 110, "sigma_23": 4.3, "t_34": 144, "sigma_34": 9}
GUESS = {"k_2": 0.12, "k_3": 0.17, "k_4": 0.12, "k_5": 0.17, "t_45": 220.0, "sigma_45": 15.0}

# In the checker's trials the susceptible run out, so that the cap on vaccination matters.
VACCINATION_INPUTS = (
    Parameter("R_v", "effective vaccinations on offer", "people/day", VACCINATION["R_v"], trials=(2e6, 1.5e5, 9e5)),
    Parameter("t_v", "first day of vaccination", "days", VACCINATION["t_v"], 0, 1000, trials=(60.2, 240.1, 50.6)),
)

SIR_V_COLUMNS = (
    parts.R_I,
    Column(
        "R_vac",
        "vaccination rate",
        "people/day",
        "IF(t < t_v, 0, MIN(R_v, N_s[old] / dt - R_i))",
        points=2,
        shown="0 while t(new) is less than t_v; from then on the smaller of R_v and N_s(old) / dt − R_i(new)",
        hint="Nobody is vaccinated before day t_v, and never more than the step leaves susceptible.",
        hints=(
            "What is the rate before day t_v? After it, what rate would empty the susceptible box in one step, and "
            "how much of that does infection already take?",
            "IF gives 0 before day t_v. From then on, MIN picks the smaller of the rate on offer and the rate that "
            "would use up those whom infection leaves.",
        ),
        number_format="#,##0",
    ),
    parts.R_R,
    parts.N_I,
    replace(
        parts.N_R,
        meaning="removed",
        rule="N_r[old] + (R_r + R_vac) * dt",
        points=2,
        hint="Two arrows now lead into this box. Use the vaccinations that happen, not those on offer.",
        hints=(
            "Which arrows of the diagram lead into this box? Do any lead out?",
            "Add to the old count all who recover, and all who are vaccinated, during one time step.",
        ),
    ),
    parts.N_S,
    Column("s", "susceptible fraction", "", "N_s / N", start=0, number_format="0.000", added=3),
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
        hints=("Which seven reports are the latest on this day?", "Use AVERAGE on a range that ends in this row."),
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
        hints=("How many days of a week lie on each side of its middle?", "Use AVERAGE on a range around this row."),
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
    hints=(
        "The model says 90 and the centred mean is 120. By what percentage did it miss? And if it had said 150?",
        "Take the gap between R_i and centred, drop its sign with ABS, and give it as a percentage of centred.",
    ),
)
NAIVE_MISS = replace(
    MISS,
    symbol="naive_miss",
    meaning="the naive forecast's miss",
    rule=f"100 * ABS(trailing[{THANKSGIVING}] - centred) / centred",
    shown=f"like miss, with the trailing mean of day {THANKSGIVING} in place of R_i(new)",
    hint=f"The naive forecast is one cell, so its row needs a $. Which mean could be known on day {THANKSGIVING}?",
    hints=(
        f"Which one cell holds the mean of the last week that was known on day {THANKSGIVING}?",
        "Score that cell as you scored R_i. Put a $ before its row number, so that it stays put as you fill down.",
    ),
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
    Result(
        "MAPE",
        "the model's mean miss",
        "%",
        "AVERAGE(miss[all])",
        points=1,
        hint="Take the mean of all the unseen days.",
        hints=("Which column scores the model, and on which days?", "Use AVERAGE on all the yellow cells of miss."),
    ),
    Result(
        "MAPE_naive",
        "the naive forecast's mean miss",
        "%",
        "AVERAGE(naive_miss[all])",
        points=1,
        hint="Use the same days.",
        hints=("What must stay the same for a fair contest?", "Use AVERAGE on the same days of naive_miss."),
    ),
)


def forecast_sheet(cases: Series) -> Sheet:
    def solve(values: Values) -> dict[str, Any]:
        table = parts.solve(values, cases, THANKSGIVING)
        trailing, centred = trailing_mean(cases.values), centred_mean(cases.values)
        with np.errstate(divide="ignore", invalid="ignore"):  # A week of no cases may come before the scored days.
            miss, naive_miss = (100 * abs(each - centred) / centred for each in (table["R_i"], trailing[THANKSGIVING]))
        return table | {
            "R_vac": table["R_v"],
            "s": table["N_s"] / values["N"],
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

    date, t, reported = parts.data_columns(cases)
    *shares, k_i = parts.transition_columns(4)
    cells = (*parts.inputs(EARLIER | GUESS | HELD, THANKSGIVING), *VACCINATION_INPUTS)
    return Sheet(
        name="Forecast",
        title="SIR-V: a fit and a forecast",
        steps=LAST_DAY,
        parameters=parts.with_first((*VACCINATION, *GUESS, "N"), cells),
        columns=(
            t,
            *SIR_V_COLUMNS,
            k_i,
            date,
            reported,
            *MEAN_COLUMNS,
            MISS,
            NAIVE_MISS,
            *shares,
            replace(parts.RESIDUAL, stop=THANKSGIVING),
            Column("seen", "used in the fit", "people/day", "reported", stop=THANKSGIVING),
            Column("unseen", "not used in the fit", "people/day", "reported", start=THANKSGIVING + 1),
        ),
        results=RESULTS,
        charts=(
            Chart("The fit and the forecast", "t", "people per day", lines=("R_i",), dots=("seen",)),
            Chart("Behaviour and susceptibility", "t", "k_i per day; s as a fraction", lines=("k_i", "s")),
            Chart("Two moving means", "t", "people per day", lines=("centred", "trailing")),
            Chart("The forecast and what happened", "t", "people per day", lines=("R_i",), dots=("seen", "unseen")),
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
        "The country gives 1,250,000 doses a day. A course is two doses, and makes 80% of people immune. What R_v is "
        "that in the model? Why is the true value smaller still?",
        "1,250,000 / 2 × 0.8 × 0.2 = 100,000 a day. Some doses go to people who were already immune.",
        hints=("How many people finish a course each day? How many become immune? How many are in the model?",),
        added=3,
    ),
    Question(
        "After Solver has run, compare k_2, k_3, k_4 and k_5. What pattern is there, and what does it suggest about "
        "how people behaved?",
        "There are two levels: k_2 and k_4 are near 0.12, and k_3 and k_5 near 0.18. The country seems to have "
        "switched between a stricter and a more relaxed way of life.",
        added=3,
    ),
    Question(
        "R_i has three peaks. For each, note k_i and s ten days before it and ten days after. What turned each wave "
        "round?",
        "At the first two, k_i fell while s hardly moved: behaviour changed. At the third, k_i is constant and s "
        "falls: the wave runs short of susceptible people, as in lesson 3.",
        hints=("Growth depends on the product of k_i and s. Which of the two changes by the larger factor?",),
        added=3,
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
        "The model counts reported cases only. In January 2021 the CDC estimated, by other means, that 1 infection in "
        "4.6 had been reported. What N does that suggest for 330 million people? Which of your three does it support?",
        "330 / 4.6 is about 72 million, which supports 66 million against half or double that. It is a real check, "
        "since the CDC did not use this model, but it came too late for a forecast made in November.",
        hints=("If everyone in the country were infected, how many cases would be reported?",),
        added=3,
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
            "Make the prediction in question 1. On the sheet Forecast, lesson 4's transitions are filled in. Work out "
            "R_vac from the diagram: vaccination starts on day t_v at the rate R_v, but must never take N_s below "
            "zero. Then fill N_r, without which R_i is far too high. To test your limit, try R_v = 2,000,000, and "
            "undo. Answer question 2, and do your own challenge.",
            "Run Solver. It adjusts six inputs; k_1 and the first three transitions come from an earlier fit to US "
            "cases. Answer questions 3 and 4.",
            "Fill trailing, the mean of the reports of the week that ends on each day, and centred, that of the week "
            "around it. Use AVERAGE, and start each at its first yellow cell. Answer question 5.",
            "Scroll down to day 275. Fill miss, the gap between the model and the centred mean as a percentage of "
            "that mean, and naive_miss, the same for the naive forecast. Their means go in the result cells MAPE "
            "(mean absolute percentage error) and MAPE_naive.",
            "Save the workbook with Solver's values in it, and answer questions 6 to 9.",
        ),
        sheets=(forecast_sheet(cases),),
        questions=QUESTIONS,
        challenge=CHALLENGE,
    )
