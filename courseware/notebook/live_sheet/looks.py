"""How a worksheet looks, in pixels and CSS colours: the ``Snapshot`` of ``frontend/sheet/host.ts`` names the fields."""

from typing import Any

__all__: list[str] = []

# Tighter than Excel's, so that the inputs and the start of the table share a notebook's width.
_PIXELS_PER_CHARACTER, _PIXELS_PER_POINT, _ROW_PIXELS = 5.8, 1.3, 21
_WIDEST_UNWRAPPED, _THINNEST_ROW = 175, 6
_GAP = 10  # in place of the room for a chart or a diagram, which a grid does not draw
_MOST_COLUMNS, _SPARE_ROWS = 500, 30


def looks_of(page: Any) -> dict[str, Any]:
    places: dict[int, int] = {}
    looks: list[dict[str, Any]] = []
    styled = []
    for (row, column), cell in page._cells.items():
        if cell.has_style:
            if cell.style_id not in places:
                places[cell.style_id] = len(looks)
                looks.append(_look(cell))
            styled.append([row, column, places[cell.style_id]])
    pane = page.sheet_view.pane
    return {
        "looks": looks,
        "styled": styled,
        "widths": _widths(page),
        "heights": _heights(page),
        "frozenRows": int(pane.ySplit or 0) if pane and pane.state == "frozen" else 0,
        "merged": [_area(cells) for cells in page.merged_cells.ranges],
        **_conditional_formats(page),
    }


def _look(cell: Any) -> dict[str, Any]:
    return {
        "format": cell.number_format,
        "size": cell.font.sz or 11,
        "bold": bool(cell.font.b),
        "ink": _colour(cell.font.color),
        "paper": _colour(cell.fill.fgColor) if getattr(cell.fill, "patternType", None) == "solid" else None,
        "across": cell.alignment.horizontal,
        "down": "top" if cell.alignment.vertical == "top" else None,
        "wrap": bool(cell.alignment.wrap_text),
    }


def _colour(colour: Any) -> str | None:
    return f"#{colour.rgb[-6:]}" if colour is not None and colour.type == "rgb" else None


def _area(cells: Any) -> list[int]:
    return [cells.min_row, cells.min_col, cells.max_row, cells.max_col]


def _widths(page: Any) -> dict[int, float]:
    """On a sheet of prose, columns keep their width, since the rows' heights were made for it."""
    widest = _WIDEST_UNWRAPPED if page.freeze_panes else 2000
    widths = {
        column: 0 if size.hidden else min(round(size.width * _PIXELS_PER_CHARACTER) + 4, widest)
        for size in page.column_dimensions.values()
        for column in range(size.min, min(size.max, _MOST_COLUMNS) + 1)
    }
    used = {column for _, column in page._cells}
    return widths | {column: _GAP for column, width in widths.items() if width == widest and column not in used}


def _heights(page: Any) -> dict[int, float]:
    sizes = {row: page.row_dimensions[row] for row in range(1, page.max_row + _SPARE_ROWS)}
    pixels = {row: round((size.height or 0) * _PIXELS_PER_POINT) or _ROW_PIXELS for row, size in sizes.items()}
    used = {row for row, _ in page._cells}
    pixels |= {row: _GAP for row, height in pixels.items() if height > 2 * _ROW_PIXELS and row not in used}
    return {row: 0 if sizes[row].hidden or height < _THINNEST_ROW else height for row, height in pixels.items()}


def _conditional_formats(page: Any) -> dict[str, Any]:
    lamps, heat_maps = [], []
    for group in page.conditional_formatting:
        for area, rule in ((_area(cells), rule) for cells in group.sqref.ranges for rule in group.rules):
            if rule.type == "cellIs" and rule.operator == "equal" and rule.dxf and rule.dxf.fill and rule.dxf.font:
                ink, paper = _colour(rule.dxf.font.color), _colour(rule.dxf.fill.bgColor)
                lamps.append({"area": area, "text": rule.formula[0].strip('"'), "ink": ink, "paper": paper})
            elif (
                rule.type == "colorScale" and len(colours := [*filter(None, map(_colour, rule.colorScale.color))]) == 3
            ):
                heat_maps.append({"area": area, "colours": colours})
    return {"lamps": lamps, "heatMaps": heat_maps}
