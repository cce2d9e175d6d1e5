"""What ``courseware fit`` draws and writes for one family of models."""

from courseware.data.series import Series
from courseware.fitting.result import FitResult
from courseware.lessons.common import data_note
from courseware.notebook import Curve, Picture, Plot
from courseware.sheets import Book, Sheet
from courseware.sheets.stamp import FITTED_ID

__all__: list[str] = []


def fitted_picture(series: Series, fit: FitResult) -> Picture:
    curves = [
        Curve("reported", fit.dates, fit.observed, "dots", look=5),
        Curve("fitted", fit.dates, fit.fitted, look=1),
    ]
    title = f"{series.place}: R² = {fit.r_squared:.3f}"
    return Picture([Plot("date", fit.quantity, curves, title)], note=data_note(series))


def fitted_book(series: Series, fit: FitResult, sheet: Sheet) -> Book:
    """A live workbook around one sheet whose parameters are the fitted ones."""
    return Book(
        id=FITTED_ID,
        title=f"{sheet.title}: {series.place}",
        task=" ".join([f"A fit to {fit.quantity} from {fit.dates[0]} to {fit.dates[-1]}.", *fit.notes]),
        instructions=(f"Change a blue cell on the sheet {sheet.name}, and the table and the charts follow.",),
        sheets=(sheet,),
    )
