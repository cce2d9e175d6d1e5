"""Choosing the days and a model, and what came of the fit."""

import importlib
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import ipywidgets as widgets

from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting import scale
from courseware.fitting.result import FitResult
from courseware.notebook.own_table import controls
from courseware.notebook.own_table.controls import GREY, ORANGE, Watcher, explaining, labelled, note, row, show_if
from courseware.notebook.own_table.pictures import counts_picture, fitted_picture
from courseware.notebook.own_table.wording import for_students
from courseware.notebook.symbols import readout_html

__all__: list[str] = []


class Model(NamedTuple):
    """``days`` suggests the days to fit, and ``takes`` names the controls that apply."""

    label: str
    days: Callable[[Series], Series]
    takes: tuple[str, ...] = ()


MODELS = {
    "sir": Model("SIR with constant rates", scale.first_wave, ("N", "tau_i")),
    "exponential": Model("exponential growth", scale.early_growth),
    "transitions": Model("SIR with transitions", scale.outbreak, ("N", "tau_i", "count")),
    "waves": Model("logistic waves", scale.outbreak, ("count",)),
}


class Fitted(NamedTuple):
    model: str
    series: Series
    fit: FitResult

    @property
    def summary(self) -> str:
        days = " to ".join(map(self.series.when, (self.series.start, self.series.end)))
        return f"{self.series.place}, {days}, {MODELS[self.model].label}: {_found(self.fit)}"


class FittingForm:
    """``on_fit`` is given each fit, or None once the controls no longer describe it."""

    def __init__(self, on_fit: Callable[[Fitted | None], None]) -> None:
        self._on_fit, self._are_days_chosen = on_fit, False
        self.model = labelled(widgets.Dropdown, "Model", options=[(each.label, name) for name, each in MODELS.items()])
        self.first, self.last = labelled(widgets.Dropdown, "start"), labelled(widgets.Dropdown, "end")
        self.inputs = {
            "N": labelled(widgets.Text, "set N", placeholder="people who could be infected"),
            "tau_i": labelled(widgets.Text, "set tau_i", placeholder="if you know it"),
            "count": labelled(widgets.Dropdown, "count", options=[("as the counts suggest", 0), *_up_to(5)]),
        }
        self.button = widgets.Button(description="Fit", button_style="primary")
        self.button.on_click(lambda _: self._fit())
        self.counts, self.curve = controls.picture_box(), controls.picture_box()
        self.outcome = widgets.HTML()
        self._days = Watcher(self._keep_days, self.first, self.last)
        Watcher(self._suggest_days, self.model)
        Watcher(self._forget, *self.inputs.values())
        choices = [row(self.first, self.last), row(self.model, *self.inputs.values()), self.button]
        self.widget = widgets.VBox([self.counts, *choices, self.curve, self.outcome])
        show_if(self.widget, False)

    def offer(self, series: Series | None) -> None:
        show_if(self.widget, series)
        if series is None:
            return self._forget()
        self._series, self._are_days_chosen = series, False
        with self._days.paused():
            self.first.options = self.last.options = [(series.when(day), day) for day in series.dates]
        self.inputs["N"].value = f"{series.population:.0f}" if series.population else ""
        self._suggest_days()

    def _suggest_days(self) -> None:
        model, suited = MODELS[self.model.value], self._series
        for name, control in self.inputs.items():
            show_if(control, name in model.takes)
        with suppress(CoursewareError):  # the fit will say why these counts do not suit
            suited = model.days(suited)
        if not self._are_days_chosen:
            with self._days.paused():
                self.first.value, self.last.value = suited.start, suited.end
        self._show_days()

    def _keep_days(self) -> None:
        """Days that the student chose stay, so that models can be compared on them."""
        self._are_days_chosen = True
        self._show_days()

    def _show_days(self) -> None:
        self._forget()
        with explaining(self.outcome):
            controls.draw(self.counts, counts_picture(self._series, self._chosen()))

    def _chosen(self) -> Series:
        return self._series.between(self.first.value, self.last.value)

    def _forget(self) -> None:
        self.outcome.value = ""
        show_if(self.curve, False)
        self._on_fit(None)

    def _fit(self) -> None:
        self._forget()
        self.outcome.value, self.button.disabled = note("Fitting…", GREY), True
        try:
            with explaining(self.outcome):
                model, series, fit = fitted = self._fitted()
                controls.draw(self.curve, replace(fitted_picture(series, fit), note=""))
                self.outcome.value = _described(MODELS[model], fit)
                self._on_fit(fitted)
        finally:
            self.button.disabled = False

    def _fitted(self) -> Fitted:
        model, series = self.model.value, self._chosen()
        takes = MODELS[model].takes
        held = {name: controls.number_in(self.inputs[name]) for name in takes if name != "count"}
        if model == "sir" and held["N"]:  # Not all of them need be counted, so the fit may take N to be smaller.
            series = replace(series, population=held.pop("N"))
        count = {"count": self.inputs["count"].value or None} if "count" in takes else {}
        fitter = getattr(importlib.import_module(f"courseware.fitting.{model}"), f"fit_{model}")
        fit = fitter(series, held={name: value for name, value in held.items() if value}, **count)
        notes, warnings = (tuple(map(for_students, texts)) for texts in (fit.notes, fit.warnings))
        return Fitted(model, series, replace(fit, notes=notes, warnings=warnings))


def _up_to(most: int) -> list[tuple[str, int]]:
    return [(str(count), count) for count in range(1, most + 1)]


def _found(fit: FitResult) -> str:
    known = {name: float(f"{error:.2g}") for name, error in fit.standard_errors.items() if math.isfinite(error)}
    errors = {name: f" ± {_brief(error)}" for name, error in known.items()}
    values = ", ".join(f"{name} = {_brief(value)}{errors.get(name, '')}" for name, value in fit.parameters.items())
    return f"R² = {fit.r_squared:.3f} with " * math.isfinite(fit.r_squared) + f"{values}."


def _described(model: Model, fit: FitResult) -> str:
    others = [text for text in fit.notes if text not in (*fit.warnings, fit.series and fit.series.note)]
    return (
        readout_html(_found(fit), f"The chosen counts, with the fitted curve of {model.label}.")
        + "".join(note(warning, ORANGE) for warning in fit.warnings)
        + note(" ".join(["Rates are per day, and times are in days from the first count chosen.", *others]), GREY)
    )


def _brief(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
