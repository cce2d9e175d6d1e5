"""The autograded questions of lesson 5."""

from courseware.data.series import Series
from courseware.fitting.forecast import centred_mean, trailing_mean
from courseware.lessons.lesson_05_sir_v.figures import (
    US_POPULATION,
    forecast,
    model_miss,
    naive_miss,
    peak,
    summer_peak,
)
from courseware.lessons.lesson_05_sir_v.workbook import EARLY_CUT_OFF, THANKSGIVING, forecast_sheet
from courseware.notebook import Choice, Function, Number, Prediction

__all__: list[str] = []

# Infections for each one reported from February to December 2020, with the ends of the 95% interval: the CDC's
# "Estimated Disease Burden of COVID-19" of January 2021.
CDC_FEWEST, CDC_CENTRAL, CDC_MOST = 4.0, 4.6, 5.4


def lag(cases: Series, window: int) -> int:
    return summer_peak(trailing_mean(cases.values, window)) - summer_peak(centred_mean(cases.values, window))


def susceptible_now(cases: Series) -> float:
    sheet = forecast_sheet(cases)
    return sheet.solve(sheet.solved_values())["N_s"][THANKSGIVING]


def susceptible_at_turn(cases: Series) -> float:
    fitted = forecast_sheet(cases).solved_values()
    return fitted["N"] / (fitted["k_5"] * fitted["tau_i"])


def items(cases: Series) -> tuple[Prediction | Choice | Number | Function, ...]:
    return (
        Prediction(
            "predict_levels",
            {
                "a": "Each is lower than the last, as people learn to be careful.",
                "b": "Each is higher than the last, as people tire of being careful.",
                "c": "They go back and forth between about the same two values.",
                "d": "They go back and forth, but the autumn's is far the highest, like its cases.",
            },
            added=3,
        ),
        Function(
            "effective_rate",
            lambda doses, efficacy, share: doses / 2 * efficacy * share,
            [(1.25e6, 0.8, 0.2), (4e5, 0.95, 0.1), (3e6, 0.6, 0.4)],
            "Go from doses to people, then to people made immune, then to those of them who are in the model.",
            traps={
                "That counts doses. How many does one person need?": lambda doses, efficacy, share: (
                    doses * efficacy * share
                ),
                "That is for the whole country, but the model holds only part of it.": (
                    lambda doses, efficacy, share: doses / 2 * efficacy
                ),
                "Not everyone who is vaccinated becomes immune.": lambda doses, efficacy, share: doses / 2 * share,
            },
            praise="So 1,250,000 doses a day, at an efficacy of 0.8 and a share of 0.2, give the sheet's R_v.",
            added=3,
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
        Prediction(
            "predict_vaccine",
            {
                "a": "They drop sharply that day, as they did after a step in $k_i$.",
                "b": "They hardly differ at first, and then fall further and further below.",
                "c": "They stay the same until most people have been vaccinated.",
            },
        ),
        Choice(
            "odd_peak",
            "c",
            {
                "a": "Which of k_i and s falls by the larger factor around day 43? Is either other peak like that?",
                "b": "Which of k_i and s falls by the larger factor around day 144? Is either other peak like that?",
                "d": "Compare k_i ten days before each peak with k_i ten days after it.",
            },
            added=3,
        ),
        Number(
            "infections_to_turn",
            lambda: susceptible_now(cases) - susceptible_at_turn(cases),
            "Fit first. Find the N_s at which infections just balance recoveries, and compare it with day 274's.",
            tolerance=0.05,
            traps={
                "That is how many are still susceptible at the turn.": lambda: susceptible_at_turn(cases),
                "Give people, not millions.": lambda: (susceptible_now(cases) - susceptible_at_turn(cases)) / 1e6,
                "That counts from day 0. Many of those had been infected by day 274.": (
                    lambda: forecast_sheet(cases).values["N"] - susceptible_at_turn(cases)
                ),
            },
            praise="Notice how much of that calculation rests on N.",
            points=2,
            added=3,
        ),
        Prediction(
            "predict_means",
            {"a": "Later than the centred mean.", "b": "On the same day.", "c": "Earlier, since it uses earlier days."},
        ),
        Prediction(
            "predict_populations",
            {
                "a": "Only one of the three follows the data, which reveals the true share.",
                "b": "All three follow the data, so their forecasts agree.",
                "c": "All three follow the data, yet their forecasts disagree.",
            },
        ),
        Number(
            "smallest_population",
            lambda: US_POPULATION / CDC_MOST,
            "If the whole country were infected, how many cases would be reported? Give people, not millions.",
            traps={
                "That is the largest N that the range allows.": lambda: US_POPULATION / CDC_FEWEST,
                "That is for the central estimate. Use one end of the range.": lambda: US_POPULATION / CDC_CENTRAL,
            },
            added=3,
        ),
        Prediction(
            "predict_cut_off",
            {
                "a": "Almost unchanged, since 95% of the data are the same.",
                "b": "Worse than the naive forecast.",
                "c": "A little worse, but still well ahead of the naive forecast.",
            },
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


def retired(cases: Series) -> tuple[Prediction | Number, ...]:
    def cases_left() -> float:
        return forecast(cases).R_i[-1] / forecast(cases, R_v=0).R_i[-1]

    return (
        Number(
            "peak_ratio",
            lambda: peak(cases, 40) / peak(cases, 10),
            "Read the forecast peak, in cases per day, for 40% and for 10%, and divide.",
            tolerance=0.025,
            traps={"Turn it over: the 40% peak goes on top.": lambda: peak(cases, 10) / peak(cases, 40)},
            retired=3,
        ),
        Number(
            "fraction_prevented",
            lambda: 1 - cases_left(),
            "Press Reset, choose day 360, and divide the difference in cases by the number without vaccination.",
            margin=0.01,
            fraction=True,
            traps={"That is the fraction of the cases that remain.": cases_left},
            retired=3,
        ),
        Number(
            "lag",
            lambda: lag(cases, 15),
            "Set the window to 15 days, and take the earlier peak's day from the later one's.",
            traps={"That is for a window of 7 days.": lambda: lag(cases, 7)},
            retired=3,
        ),
        Prediction("predict_test", "abc", retired=3),
        Number(
            "model_miss",
            lambda: model_miss(cases),
            "Press Reset, and give the model's mean miss in per cent: 12.5 for 12.5%.",
            margin=0.5,
            traps={
                "That is the naive forecast's miss.": lambda: naive_miss(cases),
                "That is the miss without vaccination: press Reset.": lambda: model_miss(cases, R_v=0),
            },
            retired=3,
        ),
        Number(
            "early_miss",
            lambda: model_miss(cases, cut_off=EARLY_CUT_OFF),
            "Make 260 the last day fitted, and give the model's mean miss to the nearest per cent.",
            traps={"That is the naive forecast's miss.": lambda: naive_miss(cases, EARLY_CUT_OFF)},
            retired=3,
        ),
    )
