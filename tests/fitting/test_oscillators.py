from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from courseware.data.bundled import state_deaths
from courseware.data.series import Series
from courseware.data.sources import load_all_places
from courseware.errors import CoursewareError
from courseware.fitting.oscillators import FIRST_DAY, LAST_DAY, fit_oscillators, fit_places, rms_error
from courseware.fitting.reproduction import reproduction_from_deaths
from courseware.models.oscillators import oscillator_epidemic, reproduction_number

STATES = [place for place in state_deaths() if place != "District of Columbia"]
MICHIGAN = state_deaths()["Michigan"].between(FIRST_DAY, LAST_DAY)
JUNE_1 = (date(2021, 6, 1) - FIRST_DAY).days
# R_star from Table 3 of Ginzburg et al.
COUNTRIES = {
    "US": 1.20,
    "Canada": 1.14,
    "Brazil": 1.14,
    "France": 1.20,
    "Italy": 1.23,
    "Sweden": 1.14,
    "Norway": 1.07,
}


def year_of(source, places):
    deaths = load_all_places(source, "deaths")
    return {place: deaths[place].between(FIRST_DAY, LAST_DAY) for place in places}


@pytest.fixture(scope="module", params=["bundled", "us-states.csv"])
def fifty(request):
    source = request.param
    if source != "bundled":
        source = request.getfixturevalue("shared_data") / source
    return fit_places(year_of(source, STATES))


@pytest.mark.slow
def test_michigan_agrees_with_the_paper(fifty):
    fit = fifty.fits["Michigan"]
    table = oscillator_epidemic(fit.parameters, steps=JUNE_1)
    assert rms_error(fit) < 0.01
    assert fit.parameters["R_star"] == pytest.approx(1.18, abs=0.05)
    assert table.ever_infected[365] / fit.parameters["N"] == pytest.approx(0.20, abs=0.03)
    assert table.D[-1] == pytest.approx(17_165, rel=0.05)
    np.testing.assert_allclose(table.D[:366], fit.fitted)


@pytest.mark.slow
def test_all_fifty_states_fit(fifty):
    errors = [rms_error(fit) for fit in fifty.fits.values()]
    assert len(errors) == 50
    assert np.median(errors) < 0.006
    assert max(errors) < 0.04


@pytest.mark.slow
def test_the_countries_R_star_agree_with_the_paper(shared_data):
    fits = fit_places(year_of(shared_data / "time_series_covid19_deaths_global.csv", COUNTRIES)).fits
    R_star = {place: fit.parameters["R_star"] for place, fit in fits.items()}
    assert R_star == pytest.approx(COUNTRIES, abs=0.06)


def test_known_parameters_are_recovered():
    truth = {"R_star": 1.2, "I_0": 0.1, "w_1": 0.4, "gamma_1": 0.02, "omega_1": 0.06}
    truth |= {"gamma_2": 0.015, "omega_2": 0.04, "N": 5e6, "v_0": 0, "p_d": 0.003}
    counts = np.nan_to_num(oscillator_epidemic(truth, steps=365).deaths)
    assert counts[-1] > 1, "only an epidemic that lasts reveals R_star"
    held = {name: truth[name] for name in ("N", "v_0", "p_d")}
    fit = fit_oscillators(Series("Simulated", "deaths", FIRST_DAY, tuple(counts)), held=held)
    # The two oscillators may come back in either order, so compare their sum.
    t = np.arange(1000)
    np.testing.assert_allclose(reproduction_number(t, fit.parameters), reproduction_number(t, truth), rtol=1e-4)
    assert fit.parameters["I_0"] == pytest.approx(truth["I_0"], rel=1e-3)


def test_more_oscillators_fit_better():
    one, two, three = (rms_error(fit_oscillators(MICHIGAN, count=count)) for count in (1, 2, 3))
    assert one > 3 * two and two > three


def test_each_objective_wins_by_its_own_measure():
    direct, papers = (fit_oscillators(MICHIGAN, objective=objective) for objective in ("deaths", "ln_R"))
    R_t = reproduction_from_deaths(MICHIGAN).R_t

    def ln_R_error(fit):
        return np.abs(np.log(reproduction_number(np.arange(366), fit.parameters) / R_t)).mean()

    assert ln_R_error(papers) < ln_R_error(direct)
    assert rms_error(direct) < rms_error(papers) < 0.05
    assert papers.parameters["R_star"] == pytest.approx(1.18, abs=0.05)


@pytest.mark.parametrize("objective", ["deaths", "ln_R"])
@pytest.mark.parametrize(
    ("count", "held"),
    [(2, {"R_star": 1.2, "I_0": 1}), (2, {"w_2": 0.3, "N": 9e6}), (3, {"w_1": 0.2, "omega_3": 0})],
)
def test_held_parameters_stay_put(count, held, objective):
    parameters = fit_oscillators(MICHIGAN, count=count, held=held, objective=objective).parameters
    assert held.items() <= parameters.items()
    assert sum(parameters[f"w_{l}"] for l in range(1, count + 1)) == pytest.approx(1)


def test_a_fit_repeats_exactly_and_so_does_holding_all_of_it():
    fit = fit_oscillators(MICHIGAN)
    assert fit_oscillators(MICHIGAN).parameters == fit.parameters
    np.testing.assert_array_equal(fit_oscillators(MICHIGAN, held=fit.parameters).fitted, fit.fitted)


def test_vaccination_keeps_its_date_when_day_0_moves():
    fit = fit_oscillators(MICHIGAN.between(date(2020, 2, 25), LAST_DAY))
    assert fit.dates[int(fit.parameters["t_v"])] == date(2020, 12, 30)


def test_a_hopeless_fit_says_so():
    notes = " ".join(fit_oscillators(MICHIGAN, held={"N": 1e5}).notes)
    assert "check N" in notes and "The fit is poor" in notes
    assert fit_oscillators(MICHIGAN).notes == ()


def test_a_bad_place_does_not_stop_the_rest():
    seen = []
    result = fit_places({"Nowhere": replace(MICHIGAN, counts=(0,) * 366), "Michigan": MICHIGAN}, progress=seen.append)
    assert seen == ["Nowhere", "Michigan"]
    assert list(result.fits) == ["Michigan"]
    assert "no deaths" in result.failures["Nowhere"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"count": 4}, "1, 2 or 3"),
        ({"objective": "cases"}, "deaths or ln_R"),
        ({"held": {"gamma_3": 0.1}}, "no parameter gamma_3"),
        ({"held": {"w_1": 0.7, "w_2": 0.7}}, "add up to 1.4"),
        ({"held": {"omega_1": np.nan}}, "omega_1"),
        ({"held": {"p_d": 0}}, "p_d"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(CoursewareError, match=message):
        fit_oscillators(MICHIGAN, **options)
