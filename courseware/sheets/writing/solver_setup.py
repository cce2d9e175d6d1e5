"""Solver's stored model: hidden names on the sheet, as Excel itself saves them."""

from itertools import groupby

from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.worksheet import Worksheet

from courseware.sheets.addresses import absolute, quoted
from courseware.sheets.description import Fit, Sheet
from courseware.sheets.placement import Placement

__all__: list[str] = []

_AT_MOST, _AT_LEAST, _ON, _OFF, _NO_LIMIT = 1, 3, 1, 2, 2147483647
_OPTIONS = {
    "typ": 2,  # minimise
    "eng": 1,  # GRG Nonlinear
    "drv": 2,  # central differences: the parameters of these fits are strongly correlated
    "scl": _ON,
    "neg": _OFF,  # the bounds say which cells may be negative
    "cvg": "0.00000001",
    "pre": "0.000000001",
    **dict.fromkeys(["itr", "tim", "nod", "mip"], _NO_LIMIT),
    **{"val": 0, "ver": 3, "est": 1, "nwt": 1, "rbv": 1, "msl": _OFF, "sho": _OFF, "rlx": _OFF},
    **{"rsd": 0, "ssz": 100, "mni": 30, "mrt": 0.075, "tol": 0.01},
}


def store_solver_model(page: Worksheet, fit: Fit, sheet: Sheet, place: Placement) -> None:
    def cell(symbol: str) -> str:
        return f"{quoted(sheet.name)}!{absolute(*place.cells[symbol])}"

    # Neighbours are joined into ranges, since Solver's dialog takes only a short list.
    runs = [list(run) for adjusted, run in groupby(sheet.values, key=fit.adjust.__contains__) if adjusted]
    areas = [cell(run[0]) + f":{absolute(*place.cells[run[-1]])}" * (len(run) > 1) for run in runs]
    bounds = [
        (cell(parameter.symbol), relation, limit)
        for parameter in sheet.parameters
        if parameter.symbol in fit.adjust
        for relation, limit in [(_AT_LEAST, parameter.low), (_AT_MOST, parameter.high)]
    ]
    model = {
        "opt": cell(fit.objective),
        "adj": ",".join(areas),
        "num": len(bounds),
        **_OPTIONS,
    }
    for number, (left, relation, right) in enumerate(bounds, start=1):
        model |= {f"lhs{number}": left, f"rel{number}": relation, f"rhs{number}": f"{right:.15G}"}
    for key, value in model.items():
        page.defined_names[f"solver_{key}"] = DefinedName(f"solver_{key}", attr_text=str(value), hidden=True)
