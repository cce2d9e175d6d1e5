"""CPU time of each fit beside a plain SciPy recipe that is handed a good starting point.

    python benchmarks/fits.py [DATA_FOLDER]

The folder holds the ECDC and Johns Hopkins case files under their published names; without it the bundled
counts are used. The exit status is 1 if a fit takes over twice the recipe's time or fits worse.
"""

import argparse
import time
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares
from scipy.special import ndtr

from courseware.data.bundled import us_cases
from courseware.data.series import Series
from courseware.fitting.exponential import fit_exponential
from courseware.fitting.transitions import fit_transitions

DAY_0 = date(2020, 2, 26)
FILES = {
    "ECDC": "COVID-19-geographic-disbtribution-worldwide.csv",
    "Johns Hopkins": "time_series_covid19_confirmed_global.csv",
}
LEVELS, DAYS, WIDTHS = (0.6, 0.12, 0.18, 0.12, 0.18), (27, 105, 140, 220), (12, 8, 8, 15)


def plain_exponential(series: Series) -> float:
    observed = series.values[1:]
    t = np.arange(1, len(observed) + 1)
    return 2 * least_squares(lambda x: x[1] * x[0] * np.exp(x[1] * t) - observed, [23, 0.26]).cost


def plain_transitions(series: Series, count: int, N: float) -> float:
    observed = series.values[1:]
    t = np.arange(1, len(observed) + 1)[:, np.newaxis]

    def residuals(x: np.ndarray) -> np.ndarray:
        k, days, widths = x[: count + 1], x[count + 1 : -count], x[-count:]
        N_i, N_r, R_i = 5.0, 0.0, []
        for k_new in (k[0] + ndtr((t - days) / widths) @ np.diff(k)).tolist():
            R_i.append(k_new * N_i * (N - N_i - N_r) / N)
            N_i, N_r = N_i + R_i[-1] - N_i / 8, N_r + N_i / 8
        return R_i - observed

    start = [*LEVELS[: count + 1], *DAYS[:count], *WIDTHS[:count]]
    bounds = np.repeat([(0, 2), (0, 400), (0.5, 60)], [count + 1, count, count], axis=0).T
    return 2 * least_squares(residuals, start, bounds=bounds).cost


def sources(folder: Path | None) -> dict[str, Series]:
    if folder is None:
        return {"bundled": us_cases()}
    from courseware.data.sources import load_series

    return {name: load_series(str(folder / file), "US", "cases") for name, file in FILES.items()}


def cpu_seconds(*jobs: partial) -> np.ndarray:
    """The median time of each job. They take turns, in batches long enough for a coarse clock."""
    rounds = np.empty((7, len(jobs)))
    for turn, index in np.ndindex(rounds.shape):
        began, calls = time.process_time(), 0
        while (spent := time.process_time() - began) < 0.1:
            jobs[index]()
            calls += 1
        rounds[turn, index] = spent / calls
    return np.median(rounds, axis=0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path)
    fits = [("exponential", 19, fit_exponential, plain_exponential)]
    for count, days, N in [(1, 89, 8.25e7), (3, 194, 8.25e7), (4, 274, 6.6e7)]:
        pair = partial(fit_transitions, count=count), partial(plain_transitions, count=count, N=N)
        fits.append((f"{count + 1} periods", days, *pair))
    print(f"{'data':15}{'fit':13}{'ours, ms':>10}{'plain, ms':>11}{'ratio':>7}{'SS ratio':>10}")
    missed = False
    for source, cases in sources(parser.parse_args().folder).items():
        for name, days, ours, plain in fits:
            if (last := DAY_0 + timedelta(days=days)) > cases.end:
                continue
            series = cases.between(DAY_0, last)
            quality = ours(series).sum_of_squares / plain(series)
            mine, theirs = 1000 * cpu_seconds(partial(ours, series), partial(plain, series))
            print(f"{source:15}{name:13}{mine:10.1f}{theirs:11.1f}{mine / theirs:7.2f}{quality:10.5f}")
            missed |= mine > 2 * theirs or quality > 1.0001
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
