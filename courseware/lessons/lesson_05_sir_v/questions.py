"""The autograded questions of lesson 5."""

from courseware.data.series import Series
from courseware.fitting.forecast import centred_mean, trailing_mean
from courseware.lessons.lesson_05_sir_v.figures import forecast, model_miss, naive_miss, peak, summer_peak
from courseware.lessons.lesson_05_sir_v.workbook import EARLY_CUT_OFF
from courseware.notebook import Choice, Function, Number, Prediction

__all__: list[str] = []


def lag(cases: Series, window: int) -> int:
    return summer_peak(trailing_mean(cases.values, window)) - summer_peak(centred_mean(cases.values, window))


def items(cases: Series) -> tuple[Prediction | Choice | Number | Function, ...]:
    def cases_left() -> float:
        return forecast(cases).R_i[-1] / forecast(cases, R_v=0).R_i[-1]

    return (
        Prediction("predict_populations", "abc"),
        Number(
            "peak_ratio",
            lambda: peak(cases, 40) / peak(cases, 10),
            "Read the forecast peak, in cases per day, for 40% and for 10%, and divide.",
            tolerance=0.025,
            traps={"Turn it over: the 40% peak goes on top.": lambda: peak(cases, 10) / peak(cases, 40)},
        ),
        Prediction("predict_vaccine", "abc"),
        Number(
            "fraction_prevented",
            lambda: 1 - cases_left(),
            "Press Reset, choose day 360, and divide the difference in cases by the number without vaccination.",
            margin=0.01,
            fraction=True,
            traps={"That is the fraction of the cases that remain.": cases_left},
        ),
        Function(
            "vaccinated",
            lambda R_v, N_s, R_i, dt: min(R_v, N_s / dt - R_i),
            [(100.0, 5000.0, 20.0, 1.0), (100.0, 60.0, 5.0, 1.0), (400.0, 90.0, 30.0, 0.5), (100.0, 80.0, 4.0, 0.25)],
            "Which rate would just empty the box in one step? Infection takes part of it; compare the rest with R_v.",
            traps={
                "That can vaccinate more people than are left.": lambda R_v, N_s, R_i, dt: R_v,
                "Those infected during the step have left the box too.": lambda R_v, N_s, R_i, dt: min(R_v, N_s / dt),
                "N_s is a number of people, not a rate: the time step is missing.": (
                    lambda R_v, N_s, R_i, dt: min(R_v, N_s - R_i)
                ),
                "That compares a rate with a number of people. Turn the people into people per day.": (
                    lambda R_v, N_s, R_i, dt: min(R_v, N_s - R_i * dt)
                ),
                "That is the number vaccinated in one step; the question asks for people per day.": (
                    lambda R_v, N_s, R_i, dt: min(R_v * dt, N_s - R_i * dt)
                ),
            },
        ),
        Prediction("predict_means", "abc"),
        Number(
            "lag",
            lambda: lag(cases, 15),
            "Set the window to 15 days, and take the earlier peak's day from the later one's.",
            traps={"That is for a window of 7 days.": lambda: lag(cases, 7)},
        ),
        Prediction("predict_test", "abc"),
        Number(
            "model_miss",
            lambda: model_miss(cases),
            "Press Reset, and give the model's mean miss in per cent: 12.5 for 12.5%.",
            margin=0.5,
            traps={
                "That is the naive forecast's miss.": lambda: naive_miss(cases),
                "That is the miss without vaccination: press Reset.": lambda: model_miss(cases, R_v=0),
            },
        ),
        Prediction("predict_cut_off", "abc"),
        Number(
            "early_miss",
            lambda: model_miss(cases, cut_off=EARLY_CUT_OFF),
            "Make 260 the last day fitted, and give the model's mean miss to the nearest per cent.",
            traps={"That is the naive forecast's miss.": lambda: naive_miss(cases, EARLY_CUT_OFF)},
        ),
        Choice(
            "why_fragile",
            "d",
            {
                "a": "Look at the days before the cut-off. Does the model still follow the dots?",
                "b": "Every fit follows the same cases up to day 260. Could the number left differ much?",
                "c": "Watch days 110 to 150 in the right-hand panel as you move the cut-off. Do they change?",
            },
            "A fit cannot see where an unfinished change will end, and the forecast hangs on just that.",
        ),
    )
