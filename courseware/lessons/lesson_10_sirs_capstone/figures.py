"""The figures of lesson 10."""

from dataclasses import replace
from datetime import date, timedelta
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from courseware.data import bundled
from courseware.data.series import Series
from courseware.fitting.result import FitResult
from courseware.fitting.sirs import compared, fit_sirs, run_for
from courseware.lessons.common.basics import level
from courseware.lessons.lesson_10_sirs_capstone.workbook import TOWN
from courseware.models.sirs import (
    REPORT_RATES,
    REPORT_START,
    HeadCounts,
    continuous_sirs,
    disease_free,
    endemic,
    fractions,
    report_fractions,
)
from courseware.notebook import Arrow, Box, Curve, Diagram, Explorer, Menu, Picture, Plot, Slider
from courseware.notebook.own_table.pictures import counts_picture

__all__: list[str] = []

REPORT_I_0 = REPORT_START["N_i_0"] / sum(REPORT_START.values())
# The report gives no date for its day 0, so this is the day of the first case reported in the United States.
REPORT_DAY_ZERO = date(2020, 1, 21)
STATE_RATES = replace(REPORT_RATES, alpha=1 / 200)
PERIODS = {"March to June 2020": date(2020, 6, 30), "March 2020 to May 2021": date(2021, 5, 31)}
SPRING = next(iter(PERIODS))
GUESS = {"beta": 0.25, "toll": 6.0, "seed": 3.5}


def draw_waning(alpha: float, beta: float) -> Picture:
    run = fractions(replace(TOWN, alpha=alpha, beta=beta), np.arange(1001), i_0=0.001)
    shares = {"susceptible, $s$": run.s, "infectious, $i$": run.i, "recovered, $r$": run.r}
    curves = [Curve(label, run.t, share) for label, share in shares.items()]
    readout = f"Day 1000: s = {run.s[-1]:.4f}, i = {abs(run.i[-1]):.4f}, r = {abs(run.r[-1]):.4f}."
    return Picture([Plot("time (days)", "fraction of the town", curves, y_covers=(0, 1))], readout)


def draw_nudge(removed: int, alpha: float) -> Picture:
    rates = replace(TOWN, alpha=alpha)
    point = endemic(rates)
    assert point
    i_0 = point.i * (1 - removed / 100)
    run = fractions(rates, np.arange(501), i_0=i_0, r_0=1 - point.s - i_0)
    in_time = [Curve("infectious", run.t, run.i, look=1), level("before the campaign", [0, 500], point.i)]
    path = [
        Curve("path", run.s, run.i, look=0),
        Curve("start", run.s[:1], run.i[:1], "dots", look=1),
        Curve("equilibrium", [point.s], [point.i], "dots", look=6),
    ]
    panels = [
        Plot("days after the campaign", "infectious fraction, $i$", in_time, y_covers=(0, 0.15)),
        Plot("susceptible fraction, $s$", "infectious fraction, $i$", path, y_covers=(0, 0.15)),
    ]
    swing = point.eigenvalues[0]
    readout = (
        f"Eigenvalues (per day) at this equilibrium: {swing.real:.4f} ± {abs(swing.imag):.4f} √−1.  "
        f"Largest with nobody infectious: {disease_free(rates).eigenvalues[0].real:+.4f}."
    )
    return Picture(panels, readout)


def draw_scaling(d_1: float) -> Picture:
    rates, t = replace(REPORT_RATES, d_1=d_1), np.arange(601)
    run, N = report_fractions(rates, t, i_0=REPORT_I_0), report_run(d_1).N
    total = run.s + run.i + run.r
    shares = {"$s$": run.s, "$i$": run.i, "$r$": run.r, "sum": total}
    panels = [
        Plot("time (days)", "fraction", [Curve(name, t, y) for name, y in shares.items()], "The report's fractions"),
        Plot("time (days)", "people", [Curve("everyone alive, $N$", t, N)], "Its head counts", (0, 3.5e8)),
    ]
    return Picture(panels, f"Day 600: s + i + r = {total[-1]:.3f}, and N = {N[-1] / 1e6:.1f} million.")


@lru_cache(maxsize=64)
def report_run(d_1: float = REPORT_RATES.d_1) -> HeadCounts:
    return continuous_sirs(replace(REPORT_RATES, d_1=d_1), np.arange(601), **REPORT_START)


@cache
def reported_deaths() -> NDArray[np.float64]:
    """The running total over all states, on the report's days 1 to 300."""
    days = REPORT_DAY_ZERO + timedelta(1), REPORT_DAY_ZERO + timedelta(300)
    return np.sum([state.between(*days).values for state in bundled.state_deaths().values()], axis=0).cumsum()


def draw_report(d_1: float) -> Picture:
    run, reported = report_run(d_1), reported_deaths()
    peak = run.N_i.argmax()
    infectious = [Curve("infectious, $N_i$", run.t, run.N_i, look=1)]
    deaths = [Curve("model", run.t[:301], run.N_d[:301]), Curve("reported", run.t[1:301], reported, look=2)]
    readout = (
        f"N_i is greatest on day {peak}, when s = {run.N_s[peak] / run.N[peak]:.3f}.  "
        f"Deaths by day 300: {run.N_d[300]:,.0f} in the model, and {reported[-1]:,.0f} reported."
    )
    panels = [Plot("time (days)", "people", infectious, y_covers=(1e8,)), Plot("time (days)", "deaths so far", deaths)]
    credit = deaths_in("New York", SPRING).attribution
    return Picture(panels, readout, f"Day 0 is taken as {REPORT_DAY_ZERO}. {credit}")


def deaths_in(state: str, period: str) -> Series:
    return bundled.state_deaths()[state].between(date(2020, 3, 1), PERIODS[period])


@cache
def state_fit(state: str, period: str) -> FitResult:
    return fit_sirs(deaths_in(state, period), STATE_RATES)


def hand_fit(deaths: Series, beta: float, toll: float, seed: float) -> FitResult:
    return compared(deaths, STATE_RATES, beta=beta, d_1=toll / 1e5, N_i_0=10**seed)


def infections_per_100(deaths: Series, fit: FitResult) -> float:
    run = run_for(deaths, STATE_RATES, **fit.parameters)
    return 100 * run.N_c[-1] / run.N[0]


def describe(deaths: Series, fit: FitResult) -> str:
    beta, d_1, N_i_0 = fit.parameters.values()
    rates = replace(STATE_RATES, beta=beta, d_1=d_1)
    return (
        f"R² = {fit.r_squared:.3f} with beta = {beta:.3f}, toll = {d_1 * 1e5:.1f}, seed = {np.log10(N_i_0):.2f}. "
        f"So R_0 = {rates.R_0:.2f}, {rates.fatality:.3%} of infections are fatal, "
        f"and there are {infections_per_100(deaths, fit):.0f} infections per 100 residents."
    ) + " A value stopped at the limit of the search." * bool(fit.warnings)


def draw_state(state: str, period: str, beta: float, toll: float, seed: float, best: str) -> Picture:
    deaths = deaths_in(state, period)
    own = hand_fit(deaths, beta, toll, seed)
    fit = state_fit(state, period) if best == "shown" else None
    curves = [
        Curve("reported, 7-day mean", own.dates, own.observed, "dots", look=5),
        Curve("yours", own.dates, own.fitted, look=1),
        Curve("least squares", own.dates, fit.fitted if fit else np.full(len(own.dates), np.nan), look=2),
    ]
    readout = f"Yours: {describe(deaths, own)}" + (f"\nLeast squares: {describe(deaths, fit)}" if fit else "")
    return Picture([Plot("date", "deaths per day", curves, state)], readout, deaths.attribution)


def counts_figure(series: Series) -> Explorer:
    return Explorer(lambda: counts_picture(series), f"The {series.quantity} in {series.place}, against time.", log=None)


STATES = ["New York", *sorted(set(bundled.populations()) - {"New York", "United States", "Puerto Rico Commonwealth"})]
D_1 = Slider("d_1", "extra death rate constant", "per day", REPORT_RATES.d_1, 0, 0.04, 0.002)

FIGURES: dict[str, Explorer | Diagram] = {
    "diagram": Diagram(
        [Box("$N_s$", "susceptible", 0), Box("$N_i$", "infectious", 1), Box("$N_r$", "recovered", 2)],
        [
            Arrow((-0.65, 0), "$N_s$", "$b N$"),
            Arrow("$N_s$", "$N_i$", r"$\beta N_i N_s / N$"),
            Arrow("$N_i$", "$N_r$", r"$\gamma N_i$"),
            Arrow("$N_r$", "$N_s$", r"$\alpha N_r$", bend=0.35),
            Arrow("$N_s$", (0, -0.8), r"$d \times N_s$"),
            Arrow("$N_i$", (1, -0.8), r"$(d + d_1) \times N_i$"),
            Arrow("$N_r$", (2, -0.8), r"$d \times N_r$"),
        ],
        "The three boxes of SIR, with an arrow from recovered back to susceptible, births into the susceptible box, "
        "and deaths out of all three.",
    ),
    "waning": Explorer(
        draw_waning,
        "The susceptible, infectious and recovered fractions of a town over 1,000 days.",
        [
            Slider("alpha", "loss of immunity", "per day", TOWN.alpha, 0, 0.05, 0.005),
            Slider("beta", "infection rate constant", "per day", TOWN.beta, 0.05, 0.5, 0.01),
        ],
        log=None,
    ),
    "nudge": Explorer(
        draw_nudge,
        "The infectious fraction after a campaign, against time and against the susceptible fraction.",
        [
            Slider("removed", "share of the infectious cured", "%", 90, 10, 99, 1),
            Slider("alpha", "loss of immunity", "per day", TOWN.alpha, 0.005, 0.02, 0.005),
        ],
        log=None,
    ),
    "scaling": Explorer(
        draw_scaling, "The report's three fractions and their sum, beside its total population.", [D_1], log=None
    ),
    "report": Explorer(
        draw_report,
        "The number infectious in the report's model, beside its total deaths and those reported.",
        [D_1],
        log=None,
    ),
    "state": Explorer(
        draw_state,
        "A state's daily deaths, with an SIRS curve to fit by hand and, if chosen, the least-squares curve.",
        [
            Menu("state", "place", STATES),
            Menu("period", "period", list(PERIODS)),
            Slider("beta", "infection rate constant", "per day", GUESS["beta"], 0.07, 0.5, 0.005),
            Slider("toll", "toll: daily deaths per 100,000 infectious", "", GUESS["toll"], 0.2, 40, 0.2),
            Slider("seed", "seed: infectious on 1 March, as a power of 10", "", GUESS["seed"], 0, 5.7, 0.05),
            Menu("best", "least-squares fit", ["hidden", "shown"]),
        ],
        log=None,
    ),
}
