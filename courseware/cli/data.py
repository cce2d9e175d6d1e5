"""The commands for real data."""

import json
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from courseware.cli import options
from courseware.cli.options import AsJson, Settings
from courseware.errors import CoursewareError

__all__: list[str] = []

data_app = typer.Typer(help="Look at reported counts.", no_args_is_help=True)


class Model(StrEnum):
    exponential = "exponential"
    transitions = "transitions"
    oscillators = "oscillators"
    waves = "waves"
    sir = "sir"


@data_app.command()
@options.reads_data
def show(*, reading: options.Reading) -> None:
    """Print the counts as CSV, and say how they were read."""
    from courseware.data.sources import how_read

    series = reading.series()
    print(how_read(series), file=sys.stderr)
    rows = (f"{label},{count:.12g}" for label, count in zip(series.labels, series.counts, strict=True))
    print(f"{'date' if series.dated else series.period},value", *rows, sep="\n")


@options.reads_data
def fit(
    model: Annotated[Model, Argument(help="The family of models.")],
    start: Annotated[
        str | None, Option(metavar="YYYY-MM-DD", help="Day 0; a number, if the rows have no dates.")
    ] = None,
    end: Annotated[str | None, Option(metavar="YYYY-MM-DD", help="The last day, or its number.")] = None,
    count: Annotated[int | None, Option(help="How many transitions, oscillators or waves.")] = None,
    settings: Settings = None,
    as_json: AsJson = False,
    plot: Annotated[Path | None, Option(metavar="FILE", help="Draw it, as PNG, PDF or SVG.")] = None,
    workbook: Annotated[Path | None, Option(metavar="FILE", help="Write it as a live workbook.")] = None,
    all_places: Annotated[bool, Option("--all-places", help="Oscillators: fit every place in the source.")] = False,
    objective: Annotated[str | None, Option(metavar="deaths|ln_R", help="Oscillators: what to match.")] = None,
    multiplicative: Annotated[bool, Option("--multiplicative", help="Waves: one wave times --count events.")] = False,
    smooth: Annotated[int | None, Option(metavar="DAYS", help="Waves: the centred mean to fit; 1 for none.")] = None,
    *,
    reading: options.Reading,
) -> None:
    """Fit a model to reported counts. The days, the smoothing and the count suit the data unless you give them."""
    from courseware.cli import fit_output, fit_request

    choices = {"count": count, "objective": objective, "multiplicative": multiplicative or None, "smooth": smooth}
    request = fit_request.Request(
        model.value,
        start,
        end,
        options.settings_from(settings),
        {name: value for name, value in choices.items() if value is not None},
    )
    if all_places:
        if model != Model.oscillators or workbook or reading.place:
            raise CoursewareError("--all-places goes with 'fit oscillators', and without --place or --workbook.")
        places = reading.all_places(request.usual_kind)
        with options.progress_bar("Fitting", len(places)) as advance:
            fitted = request.fit_each(places, advance)
        fits = fitted.fits
        for name, cause in fitted.failures.items():
            print(f"{name}: {cause}", file=sys.stderr)
        if plot:
            fit_output.draw_places(fits, places[next(iter(fits))].attribution, plot)
        listed = [{"place": name, **each.to_dict()} for name, each in fits.items()]
        print(json.dumps(listed) if as_json else fit_output.places_table(fits))
        return
    series, result = request.fit(reading.series(request.usual_kind), for_workbook=bool(workbook))
    if plot:
        fit_output.draw_fit(series, result, plot)
    if workbook:
        fit_output.write_fitted_workbook(series, result, request.sheet(series, result), workbook)
    if as_json:
        print(*result.notes, f"Data: {series.credit}.", sep="\n", file=sys.stderr)
    print(json.dumps(result.to_dict()) if as_json else fit_output.fit_summary(series, result))
