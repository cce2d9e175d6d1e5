"""The workbook of lesson 4: an infection rate constant that stays, steps, slides, and slides again."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from courseware.data.series import Series
from courseware.fitting.transitions import K_RANGE, SIGMA_RANGE
from courseware.lessons.common import daily_rates
from courseware.lessons.common import transitions as parts
from courseware.lessons.common.basics import TIME
from courseware.lessons.common.daily_rates import day_by_day, rounded
from courseware.lessons.common.transitions import Values
from courseware.models.transitions import gaussian_transitions, sir_v, step_change, transition_density
from courseware.sheets import Book, Challenge, Chart, Column, Fit, Parameter, PersonalNumber, Question, Result, Sheet

__all__: list[str] = []

ID, TITLE = "04_gaussian_transitions", "Changing behaviour: Gaussian transitions"
EARLY_DAYS, MEMORIAL_DAY, MID_JULY, LABOR_DAY = 19, 89, 140, 194
HELD = {"N": 8.25e7, "tau_i": 8.0, "N_0": 5.0}
STEP = {"k_1": 0.51, "k_2": 0.118, "t_12": 31.0}
GUESS = {"k_1": 0.6, "k_2": 0.12, "t_12": 26.0, "sigma_12": 12.0}
SUMMER_GUESS = {"k_2": 0.12, "k_3": 0.14, "t_23": 100.0, "sigma_23": 8.0}


@dataclass(frozen=True)
class Plan:
    """The days that the sheets cover, the inputs that they hold or start from, and the bounds of the fitted ones."""

    early_days: int
    last_day: int
    held: Values
    early_guess: float
    step: Values
    guess: Values
    k_range: tuple[float, float] = K_RANGE
    sigma_range: tuple[float, float] = SIGMA_RANGE

    def inputs(self, values: Values, last_day: int) -> tuple[Parameter, ...]:
        return parts.inputs({**values, **self.held}, last_day, self.k_range, self.sigma_range)


NELSON = Plan(EARLY_DAYS, MEMORIAL_DAY, HELD, 0.45, STEP, GUESS)

# Written without a column of residuals, which the student has yet to make on the sheet Gaussian.
GIVEN_SQUARES = replace(parts.SUM_OF_SQUARES, rule="SUMXMY2(reported[1:last], R_i[all])")

THRESHOLD_RESULTS = (
    Result(
        "R_0",
        "people infected by one case at the start",
        "",
        "k_i * tau_i",
        points=1,
        hint="Use the inputs, so that the cell follows them when they change.",
        hints=(
            "How many people does one case infect each day while nearly all are susceptible, and for how many days?",
            "Multiply the infection rate constant by the mean infectious time.",
        ),
    ),
    Result(
        "herd",
        "herd immunity threshold, as a fraction",
        "",
        "1 - 1 / (k_i * tau_i)",
        points=1,
        hint="This is the share who are no longer susceptible when N_i stops growing, between 0 and 1.",
        hints=(
            "At what susceptible fraction does each case infect just one other? Who makes up the rest?",
            "N_i stops growing when s is 1 over R_0. The threshold is all but that fraction.",
        ),
    ),
)


def early_sheet(cases: Series, plan: Plan = NELSON) -> Sheet:
    early = parts.first_days(cases, plan.early_days)
    k_i = Parameter("k_i", "infection rate constant", "per day", plan.early_guess, 0.01, max(1, 2 * plan.early_guess))

    def solve(values: Values) -> dict[str, Any]:
        table, R_0 = sir_v(**values, steps=plan.early_days), values["k_i"] * values["tau_i"]
        return vars(table) | {"SS": np.sum((early.values - table.R_i)[1:] ** 2), "R_0": R_0, "herd": 1 - 1 / R_0}

    def best(values: Values) -> Values:
        from scipy.optimize import minimize_scalar

        def squares(k: float) -> float:
            return float(solve({**values, "k_i": k})["SS"])

        # A model that peaks too early can look better than one that only climbs too fast, so stay near the guess.
        bounds = k_i.low, min(k_i.high, 2.25 * plan.early_guess)
        return {"k_i": float(minimize_scalar(squares, bounds=bounds, options={"xatol": 1e-10}).x)}

    return Sheet(
        name="Early",
        title=f"SIR and the first {plan.early_days} days",
        steps=plan.early_days,
        parameters=(k_i, *plan.inputs({}, plan.early_days)),
        columns=(*parts.data_columns(early), *parts.SIR_COLUMNS),
        results=(GIVEN_SQUARES, *THRESHOLD_RESULTS),
        charts=(parts.CASES_CHART,),
        solve=solve,
        fit=Fit("SS", ("k_i",), best, points=1, hint="If you changed tau_i or N_0, put it back first."),
        note=early.attribution,
        added=3,
    )


def step_sheet(spring: Series, plan: Plan = NELSON) -> Sheet:
    def solve(values: Values) -> dict[str, Any]:
        table = step_change(**values, steps=plan.last_day)
        return vars(table) | {"highest": np.nanmax(table.R_i)}

    k_i = Column(
        "k_i",
        "infection rate constant",
        "per day",
        "IF(t < t_12, k_1, k_2)",
        start=0,
        points=1,
        shown="k_1 while t(new) is less than t_12, and k_2 from t_12 on",
        hint="Test this row's time. Day t_12 itself already belongs to the second period.",
        hints=(
            "What must you know about a row to say which of the two constants applies to it?",
            "Compare this row's t with t_12, and let IF(test, value if true, value if false) pick the constant.",
        ),
    )
    date, t, reported = parts.data_columns(spring)
    return Sheet(
        name="Step",
        title="A sudden change",
        steps=plan.last_day,
        parameters=tuple(
            replace(cell, meaning="day of the change") if cell.symbol == "t_12" else cell
            for cell in plan.inputs(plan.step, plan.last_day)
        ),
        columns=(date, t, k_i, reported, *parts.SIR_COLUMNS),
        results=(Result("highest", "the model's highest infection rate", "people/day", "MAX(R_i[all])"),),
        charts=(parts.CASES_CHART, parts.K_CHART),
        solve=solve,
        note=spring.attribution,
    )


def gaussian_columns() -> tuple[Column, ...]:
    share, k_i = parts.transition_columns(1)
    return (
        Column(
            "p_12",
            "share changing per day",
            "per day",
            "NORM.DIST(t, t_12, sigma_12, FALSE)",
            start=0,
            points=2,
            shown="the normal density at t(new), with mean t_12 and standard deviation sigma_12",
            hint="This column is the bell: it rises, and falls back to zero.",
            hints=(
                "Is the share who change on one day the height of the bell, or the area under it so far?",
                "It is the height: NORM.DIST of this row's time, the middle day and the width, with FALSE last.",
            ),
        ),
        replace(
            share,
            meaning="share changed so far",
            points=2,
            shown="the cumulative normal distribution at t(new), with the same mean and standard deviation",
            hint="This column climbs from nearly 0 to 1, and is one half on the middle day.",
            hints=(
                "Those who have changed stay changed. Which part of the bell counts all of them?",
                "The area up to this row's time: NORM.DIST with TRUE last.",
            ),
        ),
        replace(
            k_i,
            points=2,
            hint="It must give k_1 when nobody has changed, and k_2 when everybody has.",
            hints=(
                "What is k_i when nobody has changed? When everybody has? When a quarter have?",
                "Start from the first level, and add the share F_12 of the whole change to the second.",
            ),
        ),
    )


def gaussian_sheet(spring: Series, plan: Plan = NELSON) -> Sheet:
    def solve(values: Values) -> dict[str, Any]:
        table = parts.solve(values, spring, plan.last_day)
        density = transition_density(table["t"], mean=values["t_12"], sigma=values["sigma_12"])
        return table | {"p_12": density, "total": np.nansum(table["R_i"]) * values["dt"]}

    residual = replace(
        parts.RESIDUAL,
        points=1,
        hint="It is positive on a day when the model is too low.",
        hints=("Which column of the model counts new cases per day?", "Take the infection rate from the report."),
    )
    squares = replace(
        parts.SUM_OF_SQUARES,
        points=1,
        hint=f"Square each residual first, then add: days 1 to {plan.last_day}.",
        hints=("Why would a plain sum of the residuals hide a bad fit?", "SUMSQ adds up the squares of a range."),
    )
    date, t, reported = parts.data_columns(spring)
    return Sheet(
        name="Gaussian",
        title="A gradual change",
        steps=plan.last_day,
        parameters=plan.inputs(plan.guess, plan.last_day),
        columns=(date, t, *gaussian_columns(), reported, *parts.SIR_COLUMNS, residual),
        results=(
            squares,
            Result("total", f"the model's cases, days 1 to {plan.last_day}", "people", "SUM(R_i[all]) * dt"),
        ),
        charts=(
            parts.CASES_CHART,
            parts.K_CHART,
            Chart("Who is changing", "t", "share per day", lines=("p_12",)),
            Chart("Who has changed", "t", "share", lines=("F_12",)),
            parts.RESIDUAL_CHART,
        ),
        solve=solve,
        fit=parts.solver_task(spring, plan.last_day, tuple(GUESS), "If you changed N_0, put it back first."),
        note=spring.attribution,
    )


def summer_columns() -> tuple[Column, ...]:
    first, second, k_i = parts.transition_columns(2)
    return (
        replace(
            first,
            points=1,
            hint="This column climbs from nearly 0 to 1 during the first change.",
            hints=("Where have you worked out this share before?", "Use your rule for F_12 from the sheet Gaussian."),
        ),
        replace(
            second,
            points=1,
            hint="This column stays near 0 at first, and is one half on day t_23.",
            hints=(
                "Which two inputs say when the second change comes, and how long it takes?",
                "It is like F_12, with the second change's own middle day and width.",
            ),
        ),
        replace(
            k_i,
            points=2,
            hint="It must give k_2 between the two changes, and k_3 once both are over.",
            hints=(
                "Where has k_i got to when the second change begins, and how far has it then to go?",
                "Keep your earlier rule, and add the share F_23 of the change from the second level to the third.",
            ),
        ),
    )


def summer_sheet(cases: Series) -> Sheet:
    shown = parts.first_days(cases, MID_JULY)
    date, t, reported = parts.data_columns(shown)
    cells = parts.inputs(parts.SPRING_CHANGE | SUMMER_GUESS | HELD, MID_JULY)
    return Sheet(
        name="Summer",
        title="A second change",
        steps=MID_JULY,
        parameters=parts.with_first(tuple(SUMMER_GUESS), cells),
        columns=(date, t, *summer_columns(), reported, *parts.SIR_COLUMNS),
        results=(GIVEN_SQUARES,),
        charts=(parts.CASES_CHART, parts.K_CHART),
        solve=lambda values: parts.solve(values, shown, MID_JULY),
        fit=parts.solver_task(shown, MID_JULY, tuple(SUMMER_GUESS), "Leave the spring's inputs as handed out."),
        note=shown.attribution,
        added=3,
    )


BELL_QUESTION = Question(
    "On Gaussian, compare the charts of p_12 and F_12. What is F_12 doing where p_12 is highest? What does "
    "doubling sigma_12 do to each? (Put it back.)",
    "F_12 passes one half and is at its steepest: p_12 is its slope. Doubling sigma_12 makes the bell twice as "
    "wide and half as high, and the climb twice as long.",
)
QUESTIONS = (
    Question(
        "On Early, compare the fitted k_i with lesson 1's, from the same days. Give a reason for the difference. Then "
        "compare herd with the share of N reported by mid-April, under 1%. Did immunity stop the rise?",
        "It is about twice as large. Infection must now outrun recovery, which takes 1 / tau_i a day; one-day steps "
        "and starting from only 5 people add the rest. The threshold is about three quarters, so immunity did not.",
        hints=("Which arrow did lesson 1's model lack? What does it do to the growth of N_i?",),
        added=3,
    ),
    Question(
        "Predict: on Step, people bring k_i down to k_2 = 0.118. Had they managed only 0.14, how many times as many "
        "cases would day 89 have? Try it once k_i is filled, and undo.",
        "Any honest prediction will do. About four times: at 0.118 cases slowly fall, and at 0.14 they grow.",
    ),
    Question(
        "On Step, try whole days for t_12 until the model follows the data of May (day 65 on). What does it get "
        "wrong then, and why?",
        "It has a spike far above any reported count, then a cliff. R_i is proportional to k_i, so it drops "
        "overnight, and must start very high to land on the later data.",
    ),
    BELL_QUESTION,
    Question(
        "After Solver has run, note total. Make t_12 three days earlier, note it again, and undo. At 0.0595 deaths "
        "per reported case, how many lives is the difference? Name two assumptions behind your number.",
        "Tens of thousands: more than half of the cases go. It assumes that the same change could have come "
        "earlier, that deaths per case stay the same, and that k_1 is right. Cases after day 89 are not counted.",
    ),
    Question(
        "Note SS and the four fitted values. In a copy of the file, raise N_0 to 10 and solve, then to 20 and solve. "
        "Which values move and which do not? Can the data tell you N_0? (With no copy, undo it all afterwards.)",
        "k_1 falls, t_12 gets later and sigma_12 shrinks, while k_2 and SS hardly move. The data pin down k_2, but "
        "cannot tell a few fast-spreading first cases from more that spread slowly.",
    ),
    Question(
        "On Summer, daily cases about tripled between early June and mid-July. By what factor did the fitted k_i "
        "rise? Explain how that was enough.",
        "By less than half. k_2 * tau_i is just below 1 and k_3 * tau_i is above it, so a slow decline became "
        "exponential growth, which compounded for a month.",
        hints=("How many people does one case infect in each of the two periods?",),
        added=3,
    ),
)

CHALLENGE = Challenge(
    task=(
        "Use your t_12 and sigma_12 on the workbook's sheet Gaussian, with k_1 = 0.6, k_2 = 0.12, N = 82,500,000, "
        "tau_i = 8 and N_0 = 5. How many cases does the model give in all, on days 1 to 89?"
    ),
    numbers=(PersonalNumber("t_12", "days", 22, 0.1, 79), PersonalNumber("sigma_12", "days", 8, 0.25, 23)),
    answer=lambda own: gaussian_transitions(k_1=0.6, k_2=0.12, **HELD, **own, steps=MEMORIAL_DAY).R_i[1:].sum(),
    unit="people",
    hint="Set k_1 and k_2 as well as your own two numbers, in case Solver has moved them, and read the cell total.",
)

FIRST_INSTRUCTIONS = (
    "The sheet Early holds lesson 3's model. Fill the result cells R_0 and herd with formulas. Move k_i until "
    "the curve meets the dots, then run Solver, and answer question 1.",
    "Make the prediction in question 2. On the sheet Step, k_i is k_1 before day t_12, and k_2 from that day "
    "on. Fill it with IF(test, value if true, value if false), and answer question 3.",
    "On the sheet Gaussian, people change on different days, spread in a bell curve around t_12. "
    "NORM.DIST(x, mean, standard deviation, cumulative) gives the bell's height at x if the last argument is "
    "FALSE, and its area up to x if it is TRUE. Work out and fill p_12, F_12, k_i, residual and the result "
    "cell SS. Answer question 4, and do your own challenge.",
)


def book(cases: Series) -> Book:
    spring = parts.first_days(cases, MEMORIAL_DAY)
    return Book(
        id=ID,
        title=f"Lesson 4: {TITLE}",
        task=(
            "In the spring of 2020, daily cases in the United States soared, and then stopped rising. Why? Fit the "
            "SIR model to the first days, from 26 February (day 0). Then let its infection rate constant k_i change "
            "with time, and follow the cases to 25 May (day 89) and into the summer. Many infections were never "
            "reported, so the model's N is a quarter of the real population."
        ),
        instructions=(
            *FIRST_INSTRUCTIONS,
            "Run Solver, and answer questions 5 and 6. Leave the sheet with N_0 = 5 and Solver's values.",
            "On the sheet Summer, add a second change yourself, to a third level k_3. The spring's inputs there come "
            "from a longer fit, so they differ from yours: leave them. Run Solver, answer question 7, and save.",
        ),
        sheets=(early_sheet(cases), step_sheet(spring), gaussian_sheet(spring), summer_sheet(cases)),
        questions=QUESTIONS,
        challenge=CHALLENGE,
    )


# On an instructor's own outbreak, the first three sheets are the same, and what follows stands in for the rest.

OWN_TASK = (
    "In this outbreak ({place}), new cases rose, and then stopped rising. Why? Fit the SIR model to the first days, "
    "from {first} (day 0). Then let its infection rate constant k_i change with time, and follow the cases to {last} "
    "(day {last_day}). {population} {caveats}"
)
OWN_INSTRUCTIONS = (
    "Run Solver, and answer questions 5 and 6. Leave the sheet with N_0 = {N_0} and Solver's values.",
    "The sheet Again has no data: it asks what would happen if people went part of the way back. Add a second change "
    "yourself, to a third level k_3. Answer question 7, and save.",
)
OWN_QUESTIONS = (
    Question(
        "Lesson 1's model fits the days on Early with a k_i of {growth}. Compare your fitted k_i, and give a reason "
        "for the difference. Then compare herd with the share of N reported in the whole wave, {share}. Did immunity "
        "stop the rise?",
        "It is larger: infection must now outrun recovery, which takes 1 / tau_i a day. The share is far below the "
        "threshold, so immunity did not, unless many were immune already or most infections were missed.",
        hints=("Which arrow did lesson 1's model lack? What does it do to the growth of N_i?",),
    ),
    Question(
        "Predict: on Step, k_i drops in one day. What will the model's daily cases do on that day?",
        "Any honest prediction will do. They plunge overnight, since R_i is proportional to k_i.",
    ),
    Question(
        "On Step, try whole days for t_12 until the model follows the later data as well as it can. Then compare the "
        "model's peak with the data's. Could a whole population change as the model's does?",
        "The model has a sharp spike and then a cliff. A rounded peak in the data suggests that people changed on "
        "different days.",
    ),
    BELL_QUESTION,
    Question(
        "After Solver has run, note total. Take {earlier} from t_12, note it again, and undo. What share of the cases "
        "is avoided? Name two assumptions behind your number.",
        "One less the ratio of the two totals. It assumes that the same change could have come earlier and lasted, "
        "and that k_1 is right. Cases after day {last_day} are not counted.",
    ),
    Question(
        "Note SS and the four fitted values. In a copy of the file, double N_0 and solve, then halve it and solve. "
        "Which values move most? Can the data tell you N_0? (With no copy, undo it all afterwards.)",
        "More first cases are made up for by slower early growth. The less that SS changes, the less the data say "
        "about N_0, and so about k_1 and R_0.",
    ),
    Question(
        "On Again, find about the smallest k_3 with which cases grow again. Multiply it by tau_i, and explain.",
        "The product is near 1, or a little more if many are immune: each case must infect more than one other. "
        "k_i need not go all the way back to k_1.",
        hints=("How many people does one case infect in the third period?",),
    ),
)


def again_sheet(plan: Plan) -> Sheet:
    """A second change that has not happened, to a level half way between the first and the threshold."""
    steps, k_3 = plan.last_day + max(plan.last_day // 2, 10), (plan.guess["k_1"] + 1 / plan.held["tau_i"]) / 2
    second = {"k_3": rounded(k_3), "t_23": round(0.9 * plan.last_day), "sigma_23": max(plan.last_day // 15, 1)}
    return Sheet(
        name="Again",
        title="What if people went back?",
        steps=steps,
        parameters=parts.with_first(tuple(second), plan.inputs({**plan.guess, **second}, steps)),
        columns=(TIME, *summer_columns(), *parts.SIR_COLUMNS),
        charts=(Chart("The model's new cases", "t", "people per day", lines=("R_i",), log=True), parts.K_CHART),
        solve=lambda values: parts.solve_model(values, steps),
    )


def _own_challenge(plan: Plan) -> Challenge:
    given = {"k_1": plan.guess["k_1"], "k_2": plan.guess["k_2"], **plan.held}
    day, width = plan.guess["t_12"], plan.guess["sigma_12"]
    return replace(
        CHALLENGE,
        task="Use your t_12 and sigma_12 on the workbook's sheet Gaussian, with "
        f"{', '.join(f'{name} = {value:,.10g}' for name, value in given.items())}. "
        f"How many cases does the model give in all, on days 1 to {plan.last_day}?",
        numbers=(
            PersonalNumber("t_12", "days", rounded(0.8 * day), rounded(0.3 * day / 79, 1), 79),
            PersonalNumber("sigma_12", "days", rounded(0.8 * width), rounded(0.3 * width / 23, 1), 23),
        ),
        answer=lambda own: gaussian_transitions(**given, **own, steps=plan.last_day).R_i[1:].sum(),
    )


def _beside_data(sheet: Sheet, cases: Series) -> Sheet:
    slack = daily_rates.negligible_squares(np.array(sheet.column("reported").data))
    columns = tuple(replace(c, number_format="#,##0.0") if c.symbol == "residual" else c for c in sheet.columns)
    fit = sheet.fit and replace(sheet.fit, negligible=slack)
    return daily_rates.labelled(replace(sheet, columns=columns, fit=fit), cases, cases.step)


def own_book(cases: Series, plan: Plan, words: dict[str, str]) -> Book:
    makers = early_sheet, step_sheet, gaussian_sheet
    return Book(
        id=ID,
        title=f"Lesson 4: {TITLE}",
        task=OWN_TASK.format(**words).strip(),
        instructions=(*FIRST_INSTRUCTIONS, *(each.format(**words) for each in OWN_INSTRUCTIONS)),
        sheets=(*(_beside_data(make(day_by_day(cases), plan), cases) for make in makers), again_sheet(plan)),
        questions=tuple(
            replace(q, prompt=q.prompt.format(**words), answer=q.answer.format(**words)) for q in OWN_QUESTIONS
        ),
        challenge=_own_challenge(plan),
    )
