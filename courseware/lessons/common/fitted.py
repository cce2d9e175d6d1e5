"""A fit to anyone's counts, as a live workbook."""

import importlib

from courseware.data.series import Series
from courseware.fitting.result import FitResult
from courseware.sheets import Book, Sheet
from courseware.sheets.stamp import FITTED_ID

__all__: list[str] = []


def sheet_of(model: str, series: Series, fit: FitResult) -> Sheet:
    return importlib.import_module(f"courseware.lessons.common.{model}").fitted_sheet(series, fit)


def fitted_book(series: Series, fit: FitResult, sheet: Sheet) -> Book:
    """A live workbook around one sheet whose parameters are the fitted ones."""
    first, last = series.when(fit.dates[0]), series.when(fit.dates[-1])
    return Book(
        id=FITTED_ID,
        title=f"{sheet.title}: {series.place}",
        task=" ".join([f"A fit to {fit.quantity} from {first} to {last}.", *fit.notes]),
        instructions=(f"Change a blue cell on the sheet {sheet.name}, and the table and the charts follow.",),
        sheets=(sheet,),
    )


def book_of_fit(model: str, series: Series, fit: FitResult) -> Book:
    return fitted_book(series, fit, sheet_of(model, series, fit))
