"""LibreOffice as the independent judge."""

import subprocess

import numpy as np
from openpyxl import load_workbook

from courseware.sheets.placement import as_written


def convert(soffice, files, folder, suffix="xlsx"):
    """Open and save each file. A file without cached values is thereby recalculated."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--convert-to", suffix, "--outdir", folder, *files]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return [folder / f"{file.stem}.{suffix}" for file in files]


def values_in(path):
    workbook = load_workbook(path, data_only=True)
    return {page.title: {at: cell.value for at, cell in page._cells.items()} for page in workbook}


def largest_error(cells, sheet, values):
    """How far a saved sheet is from the solver at worst, relative to the largest number in the same column."""
    place, solution, errors = as_written(sheet), sheet.solve(values), {}

    def compare(symbol, found, expected):
        found = np.array([value if isinstance(value, int | float) else np.inf for value in found])
        errors[symbol] = np.abs(found - expected).max() / (np.abs(expected).max() or 1)

    for column in sheet.columns:
        if column.data is None:
            table = np.asarray(solution[column.symbol], dtype=float).reshape(sheet.steps + 1, -1)
            entries = list(place.entries(sheet, column))
            compare(column.symbol, [cells.get(e[:2]) for e in entries], [table[e.step, e.across] for e in entries])
    for result in sheet.results:
        compare(result.symbol, [cells.get(place.cells[result.symbol])], [solution[result.symbol]])
    return max((np.nan_to_num(error, nan=np.inf), symbol) for symbol, error in errors.items())
