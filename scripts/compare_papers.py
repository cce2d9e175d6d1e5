"""Rewrite the tables of docs/papers.md, which set each paper's published numbers beside the package's.

Usage: python scripts/compare_papers.py FOLDER

FOLDER holds the four publishers' files named below. Published numbers are typed here; ours are all computed.
"""

import argparse
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from courseware.data.series import Series
from courseware.data.sources import load_all_places, load_series
from courseware.errors import CoursewareError
from courseware.fitting.exponential import fit_exponential
from courseware.fitting.forecast import centred_mean, mean_absolute_percentage_error, trailing_mean
from courseware.fitting.oscillators import FIRST_DAY, LAST_DAY, fit_oscillators
from courseware.fitting.result import FitResult
from courseware.fitting.transitions import fit_transitions
from courseware.fitting.waves import fit_waves
from courseware.models import sirs, waves
from courseware.models.horizon import prediction_horizon, settled_spread
from courseware.models.lattice import lattice_ensemble
from courseware.models.noisy_forecasts import noisy_forecasts
from courseware.models.oscillators import oscillator_epidemic, reproduction_number
from courseware.models.potentials import final_size, final_size_power_law, infection_noise, sir_potential
from courseware.models.published_waves import DAY_ZERO, TABLE_II, published_cases
from courseware.models.sampling import sampling_bound, sampling_margin, window_mean
from courseware.models.sir import herd_immunity_threshold
from courseware.models.six_compartments import Community, six_compartments
from courseware.models.transitions import gaussian_transitions, step_change

PAGE = Path(__file__).resolve().parents[1] / "docs" / "papers.md"
ECDC = "COVID-19-geographic-disbtribution-worldwide.csv"
JHU_CASES, JHU_DEATHS = "time_series_covid19_confirmed_global.csv", "time_series_covid19_deaths_global.csv"
NYT = "us-states.csv"

Row = tuple[str, ...]
BESIDE = ("Quantity", "Paper", "Ours")
NOT_GIVEN = "not given"
NELSON_DAY_0, JUNE_1 = date(2020, 2, 26), date(2021, 6, 1)
TO_JUNE = (JUNE_1 - FIRST_DAY).days
# R* from Table 3 of Ginzburg et al., and the median deaths from their Table 4.
COUNTRIES = {
    "US": ("1.20", "635,682"),
    "Canada": ("1.14", "15,415"),
    "Brazil": ("1.14", "299,645"),
    "France": ("1.20", "119,523"),
    "Italy": ("1.23", "37,957"),
    "Sweden": ("1.14", "15,415"),
    "Norway": ("1.07", "2,492"),
}

read = cache(load_series)


def rounded(*values: float, digits: int = 3) -> str:
    """So few significant digits that a different processor or optimiser prints the same."""
    texts = []
    for value in values:
        short = f"{value:.{digits - 1}e}"
        decimals = max(0, digits - 1 - int(short.partition("e")[2]))
        texts.append(f"{float(short):,.{decimals}f}")
    return "; ".join(texts)


def pick(fit: FitResult, *names: str, digits: int = 3) -> str:
    return rounded(*(fit.parameters[name] for name in names), digits=digits)


def total_by(series: Series, day: date) -> float:
    return float(series.between(series.start, day).values.sum())


def until(cases: Series, day: int) -> Series:
    return cases.between(NELSON_DAY_0, NELSON_DAY_0 + timedelta(days=day))


def nelson_spring(folder: Path) -> Iterator[Row]:
    cases, deaths = (read(folder / ECDC, "US", kind) for kind in ("cases", "deaths"))
    spring = until(cases, 89)
    yield BESIDE
    yield "Fig. 2: `N_0`; `k_i`", "23; 0.26", pick(fit_exponential(until(cases, 19)), "N_0", "k_i")

    def best_step(first_day: int) -> int:
        def misfit(t_12: int) -> float:
            R_i = step_change(N=8.25e7, N_0=5.541, tau_i=8, k_1=0.505, k_2=0.118, t_12=t_12, steps=89).R_i
            return float(np.sum((R_i - spring.values)[first_day:] ** 2))

        return min(range(20, 50), key=misfit)

    yield "Fig. 7: `t_12`, fitted to days 1 to 89", "35", str(best_step(1))
    yield "The same, fitted to days 45 to 89", "35", str(best_step(45))
    fit = fit_transitions(spring)
    yield "Fig. 8: `k_1`; `k_2`", "0.60; 0.12", pick(fit, "k_1", "k_2", digits=2)
    yield "Fig. 8: `t_12`; `sigma_12`", "27; 12.3", pick(fit, "t_12", "sigma_12")
    ratio = total_by(deaths, spring.end) / total_by(cases, spring.end)
    yield "Deaths per case on 25 May 2020", "0.0595", rounded(ratio)
    sooner = gaussian_transitions(**{**fit.parameters, "t_12": fit.parameters["t_12"] - 3}, steps=89).R_i[1:]
    lives = ratio * (fit.fitted - sooner).sum()
    yield "Lives lost by then (ours: to a delay of 3 days)", "over 60,000", rounded(lives, digits=2)


def nelson_autumn(folder: Path) -> Iterator[Row]:
    cases = read(folder / JHU_CASES, "US", "cases")
    fit = fit_transitions(until(cases, 274), count=4)
    degenerate = fit_transitions(until(cases, 274), count=4, held={"k_3": 0, "k_5": 0})
    k = fit.parameters
    yield BESIDE
    yield "Fig. 12: `k_2`; `k_4`", "0.122 ± 0.001", pick(fit, "k_2", "k_4")
    yield "Fig. 12: `k_3`; `k_5`", "0.176 ± 0.006", pick(fit, "k_3", "k_5")
    yield "Rise from the first pair to the second", "30%", f"{(k['k_3'] + k['k_5']) / (k['k_2'] + k['k_4']) - 1:.0%}"
    yield "Sum of squares", NOT_GIVEN, f"{fit.sum_of_squares:.2e}"
    yield "The same, with `k_3` and `k_5` held at 0", NOT_GIVEN, f"{degenerate.sum_of_squares:.2e}"
    reported = until(cases, 363).values

    def error(forecast: NDArray[np.float64] | float) -> str:
        return f"{mean_absolute_percentage_error(observed=centred_mean(reported)[275:361], forecast=forecast):.0f}%"

    def winter(fit: FitResult) -> NDArray[np.float64]:
        return gaussian_transitions(**fit.parameters, R_v=1e5, t_v=311, steps=360).R_i[275:]

    yield "Mean error of the forecast to 20 February 2021, `R_v` = 100,000", NOT_GIVEN, error(winter(fit))
    yield "The same, fitted to 19 November", NOT_GIVEN, error(winter(fit_transitions(until(cases, 267), count=4)))
    yield "The same, repeating the last week's mean", NOT_GIVEN, error(trailing_mean(reported)[274])


def ginzburg_michigan(folder: Path) -> Iterator[Row]:
    deaths, cases = (read(folder / NYT, "Michigan", kind) for kind in ("deaths", "cases"))
    fit = fit_oscillators(deaths.between(FIRST_DAY, LAST_DAY))
    state, R_t = Community.from_parameters(fit.parameters), reproduction_number(np.arange(TO_JUNE + 1), fit.parameters)
    ever = six_compartments(R_t, state).ever_infected
    yield BESIDE
    yield "Eq. 3b: deaths per infection", "0.008", rounded(state.fatality_ratio)
    yield "Share infected by 14 February 2021", "about 20%", f"{ever[365] / state.N:.0%}"
    yield "Infections in days 250 to 350", "about 1,000,000", rounded(ever[349] - ever[249], digits=2)
    yield "Infections per reported case", "about 5", rounded(ever[365] / total_by(cases, LAST_DAY), digits=2)
    runs = noisy_forecasts(R_t, state, t_noise=(date(2021, 3, 1) - FIRST_DAY).days)
    low, median, high = runs.percentiles()[:, -1]
    yield "Table 2: median deaths by 1 June 2021", "17,165", rounded(median)
    yield "Table 2: width of the 5% to 95% band", "67", rounded(high - low, digits=1)
    yield "Deaths reported by that day", NOT_GIVEN, f"{total_by(deaths, JUNE_1):,.0f}"
    for first_cases in 1, 10:
        dead = lattice_ensemble(R_t, state.resized(N=300**2, I_0=first_cases), runs=30).D[-1]
        yield f"Fig. 17: mean deaths on the lattice (ours: `I_0` = {first_cases})", "88", rounded(dead.mean(), digits=1)


def ginzburg_countries(folder: Path) -> Iterator[Row]:
    deaths = load_all_places(folder / JHU_DEATHS, "deaths")
    yield "Country", "`R*`, paper", "`R*`, ours", "Deaths, paper", "Deaths, ours", "Deaths, reported"
    for place, (R_star, median) in COUNTRIES.items():
        fit = fit_oscillators(deaths[place].between(FIRST_DAY, LAST_DAY))
        forecast = rounded(oscillator_epidemic(fit.parameters, steps=TO_JUNE).D[-1], digits=2)
        yield place, R_star, pick(fit, "R_star"), median, forecast, f"{total_by(deaths[place], JUNE_1):,.0f}"


def shur_deaths(folder: Path) -> Iterator[Row]:
    deaths = read(folder / JHU_DEATHS, "US", "deaths")
    last = date(2022, 10, 15)
    yield BESIDE
    yield "US deaths (ours: to 15 October 2022)", "over 1,000,000", rounded(total_by(deaths, last))
    yield "Most in a day of 2020", "over 3,000", rounded(deaths.between(deaths.start, date(2020, 12, 31)).values.max())
    yield "Daily mean, June to October 2022", "about 300", rounded(deaths.between(date(2022, 6, 1), last).values.mean())


def shur_peaks(_: Path) -> Iterator[Row]:
    yield "`alpha`", "Peak day by eq. 5", "Peak day of the curve", "Area to day 1,000, in pools"
    for alpha in 0, 0.02, 0.04, 0.06, 0.08:
        shape = {"f_0": 1e-5, "tau_0": 4.0, "alpha": alpha}
        area = np.trapezoid(waves.pandemic_wave(np.arange(1001), N_t=1, **shape))
        peaks = waves.approximate_peak_time(**shape), waves.peak_time(**shape)
        yield f"{alpha:g}", *map(rounded, peaks), rounded(float(area))


def bender_examples(_: Path) -> Iterator[Row]:
    D = float(infection_noise(0.1)(np.array(0.27)))
    spread = settled_spread(sir_potential(0.556), well=final_size(0.556), tau_0=10, D=D)
    yield BESIDE
    yield "Never infected of 1,000, `beta` = 0.556", "268", rounded(1000 * final_size(0.556))
    yield "The same by the power law", "230", rounded(1000 * final_size_power_law(0.556), digits=4)
    yield "Never infected of 1,000, `beta` = 0.111", "0.1", rounded(1000 * final_size(0.111))
    yield "Herd immunity threshold, `beta` = 0.556", "0.4434", rounded(herd_immunity_threshold(1 / 0.556), digits=4)
    yield "`D` in the well, per day", "0.0002", rounded(D)
    yield "Days until the spread is 0.2", "75", rounded(prediction_horizon(epsilon=0.2, sigma_0=0.1, D=D))
    yield "Spread at which the well holds it", NOT_GIVEN, rounded(spread, digits=2)
    yield "Eq. 27, five values", "1.95", rounded(sampling_bound(N_s=5, epsilon=0.05))
    yield "Margin that five values give with 95% confidence", "1.95", rounded(sampling_margin(N_s=5))


def table_ii_score(cases: Series, place: str, last: date, *, as_printed: bool = False, cut_first: bool = False) -> str:
    if cut_first:
        cases = cases.between(DAY_ZERO[place], last)
    smooth = replace(cases, counts=tuple(window_mean(np.maximum(cases.values, 0), 10))).between(DAY_ZERO[place], last)
    curve = published_cases(np.arange(len(smooth.counts)), place, as_printed=as_printed)
    return f"{FitResult({}, smooth.dates, smooth.values, curve, cases.kind).r_squared:.{0 if as_printed else 3}f}"


def bender_waves(folder: Path) -> Iterator[Row]:
    cases = {place: read(folder / JHU_CASES, place, "cases") for place in TABLE_II}
    december, january, march = date(2021, 12, 31), date(2022, 1, 10), date(2022, 3, 1)
    yield "R²", *TABLE_II
    for label, last, options in [
        ("Table II, eq. 18 as printed, to 31 December 2021", december, {"as_printed": True}),
        ("With `1/tau` restored, to the same day", december, {}),
        ("With `1/tau` restored, to 10 January 2022", january, {}),
        ("The same, cutting the dates before smoothing", january, {"cut_first": True}),
        ("With `1/tau` restored, to 1 March 2022", march, {}),
    ]:
        yield label, *(table_ii_score(cases[place], place, last, **options) for place in TABLE_II)
    fits = (fit_waves(cases[p].between(DAY_ZERO[p], march), count=len(TABLE_II[p])) for p in TABLE_II)
    yield "Our fit of as many waves, to 1 March 2022", *(f"{fit.r_squared:.2f}" for fit in fits)


def sirs_report(folder: Path) -> Iterator[Row]:
    k, start = sirs.REPORT_RATES, sirs.REPORT_START
    people, point = sum(start.values()), sirs.endemic(k)
    run, peak = sirs.continuous_sirs(k, [300], **start), sirs.first_peak(k, **start)
    wrong = sirs.report_fractions(k, [600], i_0=start["N_i_0"] / people, r_0=start["N_r_0"] / people)
    assert point and peak
    yield "Quantity", "Report, or its formula", "Ours"
    yield "`s + i + r` on day 600, by its eq. 2", "1", rounded((wrong.s + wrong.i + wrong.r)[0])
    yield "Disease-free `s`", rounded(k.b / k.d), rounded(sirs.disease_free(k).s)
    yield "Endemic `s`; `i`; `r`", rounded(*sirs.report_equilibrium(k)), rounded(point.s, point.i, point.r)
    yield "`s` above which infections grow", rounded((k.gamma - k.d - k.d_1) / k.beta), rounded(k.threshold)
    yield "Peak: day; number infectious", NOT_GIVEN, rounded(*peak)
    yield "Infectious on day 300", "said to match the data", rounded(run.N_i[0])
    for kind, file, modelled in ("cases", JHU_CASES, run.N_c[0]), ("deaths", JHU_DEATHS, run.N_d[0]):
        reported = total_by(read(folder / file, "US", kind), date(2020, 11, 16))
        yield f"Total {kind} by day 300: its model; reported", NOT_GIVEN, rounded(modelled, reported)


TABLES = (
    nelson_spring,
    nelson_autumn,
    ginzburg_michigan,
    ginzburg_countries,
    shur_deaths,
    shur_peaks,
    bender_examples,
    bender_waves,
    sirs_report,
)


def markdown(rows: Iterable[Row]) -> str:
    header, *body = (f"| {' | '.join(row)} |" for row in rows)
    return "\n".join([header, "|---" * (header.count("|") - 1) + "|", *body])


def tables(folder: Path) -> dict[str, str]:
    """Every table, by the name in its markers."""
    if missing := [name for name in (ECDC, JHU_CASES, JHU_DEATHS, NYT) if not (folder / name).is_file()]:
        raise CoursewareError(f"{folder} lacks {', '.join(missing)}; give the folder of the publishers' files.")
    return {table.__name__: markdown(table(folder)) for table in TABLES}


def rewritten(page: str, new_tables: Mapping[str, str]) -> str:
    """The page with each table between its markers, and every other word as it was."""
    for name, table in new_tables.items():
        begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
        found = re.search(f"{begin}(.*?){end}", page, re.DOTALL)
        if not found:
            raise CoursewareError(f"The page has no place for a table; add the lines {begin} and {end}.")
        page = f"{page[: found.start(1)]}\n\n{table}\n\n{page[found.end(1) :]}"
    return page


def main() -> None:
    parser = argparse.ArgumentParser(description="Rewrite the tables of docs/papers.md.")
    parser.add_argument("folder", type=Path, help="where the ECDC, Johns Hopkins and New York Times files are")
    try:
        page = rewritten(PAGE.read_text(encoding="utf-8"), tables(parser.parse_args().folder))
    except CoursewareError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    PAGE.write_text(page, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
