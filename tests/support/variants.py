"""Other correct ways to do a workbook. Each takes a solved draft and its description, and changes the draft."""

import re

from courseware.checking.recompute.trials import standard_trials
from courseware.sheets.placement import HEADER_ROW, TABLE_COLUMN, as_written
from courseware.sheets.rules import formula, symbols_in
from tests.support.drafts import CELL, a1


def own_columns(draft, book):
    for sheet in book.sheets:
        place = as_written(sheet)
        for column in sheet.columns:
            if column.points:
                entries = [entry for entry in place.entries(sheet, column) if not entry.is_first]
                yield draft.sheets[sheet.name], sheet, place, column, entries


def rewrite(draft, book, change):
    for cells, sheet, place, column, entries in own_columns(draft, book):
        rule = change(column.rule, sheet, column)
        cells |= {entry[:2]: formula(rule, sheet, place, entry) for entry in entries}


def replace_names(draft, book, spell):
    for sheet in book.sheets:
        cells = as_written(sheet).cells
        names = re.compile(rf"(?<![\w.\"$])({'|'.join(cells)})(?![\w.(])")
        draft.edit_formulas(
            sheet.name, lambda text, n=names, c=cells, s=sheet: n.sub(lambda m: spell(s, *c[m[1]]), text)
        )


def dollar_references(draft, book):
    replace_names(draft, book, lambda sheet, row, column: f"$C${row}")


def mixed_anchors(draft, book):
    replace_names(draft, book, lambda sheet, row, column: f"C${row}")


def references_with_the_sheet(draft, book):
    replace_names(draft, book, lambda sheet, row, column: f"'{sheet.name}'!$C${row}")


def rearranged(draft, book):
    def change(rule, sheet, column):
        rule = re.sub(r"\b(\w+\[old\]) \+ (.+ \* dt)$", r"\2 + \1", rule) if rule.startswith(column.symbol) else rule
        return "0 - (" + re.sub(r" / (\w+)\b(?![\[(^.]| \^)", r" * (1 / \1)", rule) + ") * -1"

    rewrite(draft, book, change)


def inlined(draft, book):
    def change(rule, sheet, column):
        for other in sheet.columns:
            covers = other.rule and other.start <= column.start and other.stop is None and other.width == 1
            if covers and other is not column and other.symbol not in symbols_in(other.rule):
                rule = re.sub(rf"\b{other.symbol}\b(?!\[)", f"({other.rule})", rule)
        return rule

    rewrite(draft, book, change)


def helper_cells(draft, book):
    """Inputs read through cells on another sheet, and through a name that is a formula."""
    draft.sheets["My working"] = {}
    for number, (cells, sheet, place, column, entries) in enumerate(own_columns(draft, book), start=1):
        for symbol in sorted(symbols_in(column.rule) & set(sheet.values))[:1]:
            draft.sheets["My working"][number, 1] = f"='{sheet.name}'!$C${place.cells[symbol][0]}*4"
            draft.names[None, f"τ_{number}"] = f"'My working'!$A${number}/4"
            cells |= {e[:2]: re.sub(rf"\b{symbol}\b", f"τ_{number}", cells[e[:2]]) for e in entries}


def helper_columns(draft, book):
    for cells, _, _, _, entries in own_columns(draft, book):
        for row, column, *_ in entries:
            cells[row, column + 400], cells[row, column] = cells[row, column], f"={a1(row, column + 400)}"


def old_function_names(draft, book):
    for sheet in book.sheets:
        draft.edit_formulas(sheet.name, lambda text: text.replace("_xlfn.NORM.DIST", "NORMDIST"))


def time_from_the_index(draft, book):
    for sheet in book.sheets:
        place = as_written(sheet)
        for column in sheet.columns:
            if (column.rule, column.first) == ("t[old] + dt", "0"):
                for entry in place.entries(sheet, column):
                    draft.sheets[sheet.name][entry[:2]] = formula("step * dt", sheet, place, entry)


def leading_plus(draft, book):
    rewrite(draft, book, lambda rule, *_: f"+{rule}")


def shared_formulas(draft, book):
    draft.shares_formulas = True


def table(draft, book):
    for number, sheet in enumerate(book.sheets):
        place, cells = as_written(sheet), draft.sheets[sheet.name]
        headers = [header for column in sheet.columns for header in column.headers]
        if len({header.lower() for header in headers}) < len(headers):
            continue  # Excel would rename one of the columns
        area = f"{a1(HEADER_ROW, TABLE_COLUMN)}:{a1(place.rows[-1], TABLE_COLUMN + len(headers) - 1)}"
        draft.tables[sheet.name] = (f"Model_{number}", area, headers)
        for (row, column), text in cells.items():
            if row in place.rows and column >= TABLE_COLUMN and isinstance(text, str) and ":" not in text:
                spelt = {a1(row, TABLE_COLUMN + n): f"Model_{number}[[#This Row],[{h}]]" for n, h in enumerate(headers)}
                cells[row, column] = CELL.sub(lambda match, spelt=spelt: spelt.get(match[0], match[0]), text)


def extra_rows(draft, book):
    from openpyxl.formula.translate import Translator

    for sheet in book.sheets:
        cells, last = draft.sheets[sheet.name], as_written(sheet).rows[-1]
        for (row, column), text in list(cells.items()):
            if row == last and column >= TABLE_COLUMN and isinstance(text, str):
                fill = Translator(text, a1(row, column))
                cells |= {(row + n, column): fill.translate_formula(row_delta=n) for n in range(1, 30)}


def inserted_rows_and_columns(draft, book):
    for sheet in book.sheets:
        for row in (15, 9, 1):
            draft.insert(sheet.name, row=row)
        for column in (TABLE_COLUMN + 2, 2, 1):
            draft.insert(sheet.name, column=column)
        draft.sheets[sheet.name] |= {(1, 1): "my notes", (10, 12): "check this later", (30, TABLE_COLUMN + 4): 42}
    draft.insert("Start", row=3)


def sheets_renamed_reordered_and_added(draft, book):
    for number, name in enumerate(list(draft.sheets)):
        draft.rename(name, f"Ann's tab {number} - Table 1")
    draft.sheets = {"Export Summary": {(1, 1): "exported", (2, 1): "=1/0"}} | dict(reversed(draft.sheets.items()))


def copied_sheet(draft, book):
    """An experiment that went wrong, on a copy."""
    cells, sheet, _, _, entries = next(own_columns(draft, book))
    draft.sheets = {f"{sheet.name} (2)": cells | {entry[:2]: "=1+1" for entry in entries}} | draft.sheets


def names_lost(draft, book):
    draft.names = {}


def local_names_lost(draft, book):
    draft.names = {key: text for key, text in draft.names.items() if key[0] is None}


def stamps_and_hidden_sheets_lost(draft, book):
    dollar_references(draft, book)
    names_lost(draft, book)
    draft.sheets = {
        f"Tab {n}": cells | {(2, 1): None} for n, cells in enumerate(draft.sheets.values()) if n <= len(book.sheets)
    }


def inputs_left_changed(draft, book):
    for sheet in book.sheets:
        for symbol, value in standard_trials(sheet)[1].values.items():
            if not (sheet.fit and symbol in sheet.fit.adjust):
                draft.sheets[sheet.name][as_written(sheet).cells[symbol]] = value


def add_in_settings(draft, book):
    for sheet in book.sheets:
        draft.sheets[sheet.name] |= {(1048550 + n, 16384): text for n, text in enumerate(["=solver_opt", "=1/0", 3])}
        draft.sheets[sheet.name][7, 16384] = " "


def at_signs(draft, book):
    replace_names(draft, book, lambda sheet, row, column: f"_xlfn.SINGLE($C${row})")


def named_lambdas(draft, book):
    draft.names[None, "twice"] = "_xlfn.LAMBDA(_xlpm.x,_xlpm.x+_xlpm.x)"
    for cells, _, _, _, entries in own_columns(draft, book):
        cells |= {entry[:2]: f"=twice({cells[entry[:2]][1:]})/2" for entry in entries}


def googles_functions(draft, book):
    for cells, _, _, _, entries in own_columns(draft, book):
        cells |= {entry[:2]: f"=MULTIPLY(POW(2,-1),ADD({cells[entry[:2]][1:]},0))*2" for entry in entries}


def _same_row_columns(sheet, column):
    plain = [each.symbol for each in sheet.table if each.width == 1 and column.width == 1]
    return re.compile(rf"\b({'|'.join(plain)})\b(?![\[(])" if plain else "(?!)")


def named_columns(draft, book):
    """A name for each whole column, which stands for its cell in the same row, inside any function."""
    for cells, sheet, place, column, entries in own_columns(draft, book):
        used = set(_same_row_columns(sheet, column).findall(column.rule))
        for symbol in used:
            letters = a1("", place.columns[symbol][0])
            area = f"'{sheet.name}'!${letters}${place.rows[0]}:${letters}${place.rows[-1]}"
            draft.names[sheet.name, f"all_{letters}_"] = area
        for row, number, *_ in entries:
            spelt = {a1(row, place.columns[s][0]): f"all_{a1('', place.columns[s][0])}_" for s in used}
            alone = re.compile(rf"(?<![:$]){CELL.pattern}(?!:)")
            text = alone.sub(lambda match, spelt=spelt: spelt.get(match[0], match[0]), cells[row, number])
            cells[row, number] = f"=MAX(-1E+300,0+{text[1:]})"


def spilled_columns(draft, book):
    """One formula for a whole column, which later ones read with #."""
    spilt = set()
    for cells, sheet, _, column, entries in own_columns(draft, book):
        same_row = _same_row_columns(sheet, column)
        if "[" in column.rule or column.width > 1 or re.search("MAX|MIN", column.rule):
            continue
        if not same_row.search(column.rule):
            continue
        (top, number), bottom = entries[0][:2], entries[-1].row

        def whole(match, top=top, bottom=bottom, name=sheet.name):
            first = match[0]
            is_spilt = (name, first, bottom) in spilt
            return f"_xlfn.ANCHORARRAY({first})" if is_spilt else f"{first}:{match[2]}{bottom}"

        cells[top, number] = CELL.sub(whole, cells[top, number])
        solution = sheet.solve(sheet.solved_values())[column.symbol]
        cells |= {entry[:2]: solution[entry.step] for entry in entries[1:]}
        draft.arrays[sheet.name, (top, number)] = f"{a1(top, number)}:{a1(bottom, number)}"
        spilt.add((sheet.name, a1(top, number), bottom))


def table_rows(draft, book):
    table(draft, book)
    for cells, sheet, _, _, entries in own_columns(draft, book):
        if sheet.name in draft.tables:
            rows = f"ROWS({draft.tables[sheet.name][0]}[])/{sheet.steps + 1}"
            cells[entries[0][:2]] = f"=({cells[entries[0][:2]][1:]})*{rows}"


def array_arguments(draft, book):
    """Functions over whole ranges, which only the second engine or NumPy computes."""
    for sheet in book.sheets:
        for result in sheet.results:
            at = as_written(sheet).cells[result.symbol]
            steps = formula("step[0:3]", sheet, as_written(sheet))[1:]
            if result.points:
                draft.sheets[sheet.name][at] += f"+SUMPRODUCT(ABS({steps}-1))-4"


def results_from_a_longer_table(draft, book):
    extra_rows(draft, book)
    for sheet in book.sheets:
        last, cells = as_written(sheet).rows[-1], draft.sheets[sheet.name]
        for result in sheet.results:
            if result.points and all(column.data is None and column.stop is None for column in sheet.columns):
                at = as_written(sheet).cells[result.symbol]
                cells[at] = cells[at].replace(f"${last}", f"${last + 29}")


def mended_on_a_copy(draft, book, with_names=True):
    for sheet in book.sheets:
        draft.copy_sheet(sheet.name, f"{sheet.name} (2)", with_names)
    for cells, _, _, _, entries in own_columns(draft, book):
        cells |= {entry[:2]: cells[entry[:2]] + "+1" for entry in entries}


def mended_on_a_copy_that_reads_the_old_inputs(draft, book):
    mended_on_a_copy(draft, book, with_names=False)


def macro_enabled(draft, book):
    draft.has_macros = True


# These leave every described cell in its place with its value, which LibreOffice can confirm.
IN_PLACE = [
    dollar_references,
    mixed_anchors,
    references_with_the_sheet,
    rearranged,
    inlined,
    helper_cells,
    helper_columns,
    old_function_names,
    time_from_the_index,
    leading_plus,
    shared_formulas,
    table,
    extra_rows,
    copied_sheet,
    named_columns,
    table_rows,
    array_arguments,
]
VARIANTS = [
    *IN_PLACE,
    inserted_rows_and_columns,
    sheets_renamed_reordered_and_added,
    names_lost,
    local_names_lost,
    stamps_and_hidden_sheets_lost,
    inputs_left_changed,
    macro_enabled,
    add_in_settings,
    at_signs,
    named_lambdas,
    googles_functions,
    spilled_columns,
    results_from_a_longer_table,
    mended_on_a_copy,
    mended_on_a_copy_that_reads_the_old_inputs,
]
