"""How a table was read, and the controls that settle any doubt about it."""

from collections.abc import Callable
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from courseware.data.reading.tables import Table, open_table
from courseware.data.series import Series
from courseware.data.sources import how_read, load_series, of_kind
from courseware.notebook.own_table.controls import GREEN, Watcher, explaining, labelled, note, number_in, row, show_if
from courseware.notebook.own_table.wording import LABELS, OPTIONS, for_students

__all__: list[str] = []

_UNSET = ("as the table suggests", "")
_ROWS_SHOWN, _COLUMNS_SHOWN = 3, 10


class ReadingForm:
    """``on_read`` is given each reading, or None while there is none. ``controls`` go by the flags they stand for."""

    def __init__(self, on_read: Callable[[Series | None], None]) -> None:
        self._on_read, self._path, self._headings = on_read, Path(), list[str]()
        examples = {
            "place": "if it has several",
            "sheet": "if it has several",
            "year": "such as 1918",
            "where": "such as sex=f",
        }
        self.controls: dict[str, Any] = {
            "column": labelled(widgets.SelectMultiple, "column", rows=4),
            "date-column": labelled(widgets.Dropdown, "date-column", options=[_UNSET]),
            **{flag: _menu(flag) for flag in OPTIONS},
            **{
                flag: labelled(widgets.Text, flag, placeholder=text, continuous_update=False)
                for flag, text in examples.items()
            },
            "add-rows": labelled(widgets.Checkbox, "add-rows"),
        }
        self._watcher = Watcher(self._read, *self.controls.values())
        self.top, self.message = widgets.HTML(), widgets.HTML()
        controls = list(self.controls.values())
        self.settings = widgets.Accordion([row(widgets.VBox(controls[:4]), widgets.VBox(controls[4:]))])
        self.settings.set_title(0, "Change how it is read")
        self.widget = widgets.VBox([self.top, self.message, self.settings])
        show_if(self.widget, False)

    def open(self, path: Path | None) -> None:
        show_if(self.widget, path)
        if path is None:
            return self._on_read(None)
        self._path, self.settings.selected_index = path, None
        with self._watcher.paused():
            for control in self.controls.values():
                control.value = type(control.value)()
        self._read()

    def _read(self) -> None:
        series, self.top.value = None, ""
        with explaining(self.message):
            table = open_table(self._path, self.controls["sheet"].value.strip() or None)
            self.top.value = _first_rows(table)
            self._offer(table.headings)
            series = self._series()
            self.message.value = note(how_read(series), GREEN)
        if not series and any(f"“{LABELS[flag]}”" in self.message.value for flag in self.controls):
            self.settings.selected_index = 0
        self._on_read(series and replace(series, note=for_students(series.note)))

    def _offer(self, headings: list[str]) -> None:
        if (names := list(dict.fromkeys(filter(None, headings)))) != self._headings:
            self._headings, pairs = names, list(zip(names, names, strict=True))
            with self._watcher.paused():
                for flag, value in [("column", ("",)), ("date-column", "")]:
                    self.controls[flag].options = [_UNSET, *pairs]
                    self.controls[flag].value = value

    def _series(self) -> Series:
        given = {flag.replace("-", "_"): control.value for flag, control in self.controls.items()}
        year = number_in(self.controls["year"])
        hints: dict[str, Any] = {name: text.strip() or None for name, text in given.items() if isinstance(text, str)}
        hints |= {
            "column": list(filter(None, given["column"])),
            "where": [rule for rule in given["where"].split(";") if rule.strip()],
            "year": year and int(year),
            "add_rows": given["add_rows"],
        }
        kind = hints.pop("series")
        return of_kind(load_series(self._path, kind=kind, **hints), kind)


def _menu(flag: str) -> Any:
    return labelled(widgets.Dropdown, flag, options=[_UNSET, *((text, value) for value, text in OPTIONS[flag].items())])


def _first_rows(table: Table) -> str:
    def line(tag: str, cells: list[str]) -> str:
        shown = [cell[:30] for cell in cells[:_COLUMNS_SHOWN]] + ["…"] * (len(cells) > _COLUMNS_SHOWN)
        style = "padding:0 8px;border:1px solid #cccccc;white-space:nowrap"
        return "<tr>" + "".join(f'<{tag} style="{style}">{escape(cell)}</{tag}>' for cell in shown) + "</tr>"

    rows = [line("th", table.headings), *(line("td", cells) for cells in table.sample.values[:_ROWS_SHOWN].tolist())]
    return (
        '<table class="tex2jax_ignore mathjax_ignore" style="border-collapse:collapse;line-height:1.5">'
        f'<caption style="text-align:left;white-space:nowrap">Its first rows</caption>{"".join(rows)}</table>'
    )
