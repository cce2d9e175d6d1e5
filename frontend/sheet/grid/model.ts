// IronCalc's grid asks its model for everything. IronCalc's own model would rewrite formulas as it stores them, so
// here it keeps only the selection and the sizes, and all that concerns contents is answered from the student's work.
import type { ExpectedTokens, Model } from "@ironcalc/wasm";
import { cellsIn } from "../cells";
import { typedFor } from "../formulas/typing";
import type { Area, Content, Edit, Snapshot } from "../host";
import type { Work } from "../work";
import type { Appearance } from "./appearance";
import type { Editor } from "./editor";
import type { Axes } from "./scrolling";

const [NUMBER, TEXT] = [1, 2];

export function layOut(view: Model, { widths, heights, frozenRows, frozenColumns, sheet, names }: Snapshot): void {
  view.renameSheet(0, sheet);
  for (const [column, width] of Object.entries(widths)) {
    if (width) view.setColumnsWidth(0, +column, +column, width);
    else view.setColumnsHidden(0, +column, +column, true);
  }
  for (const [row, height] of Object.entries(heights)) {
    if (height) view.setRowsHeight(0, +row, +row, height);
    else view.setRowsHidden(0, +row, +row, true);
  }
  view.setSelectedCell(frozenRows + 1, 1);
  view.setFrozenRowsCount(0, frozenRows);
  view.setFrozenColumnsCount(0, frozenColumns);
  view.setTopLeftVisibleCell(frozenRows + 1, frozenColumns + 1);
  for (const { name, formula } of names.filter((each) => (each.sheet ?? sheet) === sheet)) {
    try {
      view.newDefinedName(name, undefined, formula);
    } catch {
      // These serve only the menu of names, which has no use for those of other sheets.
    }
  }
}

/** Ctrl with an arrow stops at the edges of what the model thinks is filled. */
export function markFilled(view: Model, edits: Edit[]): void {
  for (const { row, column, content } of edits) {
    if (content === null) view.rangeClearContents(0, row, column, row, column);
    else view.setUserInput(0, row, column, "1");
  }
}

export function gridModel(view: Model, work: Work, appearance: Appearance, editor: Editor, axes: Axes): Model {
  const names = new Set(work.snapshot.names.map(({ name }) => name.toLowerCase()));
  // Enter accepts a completion, which would turn =M357/N into =M357/N(.
  const isUnwanted = (token: ExpectedTokens) =>
    typeof token === "object" &&
    "FunctionName" in token &&
    (names.has(token.FunctionName.toLowerCase()) || /^[a-z]{1,3}\d+$/i.test(token.FunctionName));
  const answers: Partial<Model> = {
    getCellContent: (_, row, column) => typedFor(work.content(row, column)),
    getFormattedCellValue: (_, row, column) => {
      const { text } = appearance.of(row, column);
      // The tail of a text that has been scrolled away would read as part of the frozen cell beside it.
      return text && work.number(row, column) === null && axes.column.isPast(column) ? "" : text;
    },
    getCellType: (_, row, column) => (work.number(row, column) === null ? TEXT : NUMBER),
    getCellStyle: (_, row, column) => ({
      style: appearance.of(row, column).style,
      icon: null,
      data_bar: null,
      rating: null,
    }),
    resolveColor: (colour) => (typeof colour === "string" ? colour : ""),
    getFormulaCompletion: (...question) => {
      const found = view.getFormulaCompletion(...question);
      return { ...found, expecting: found.expecting.filter((token) => !isUnwanted(token)) };
    },
    setUserInput: (_, row, column, typed) => {
      if (typed !== typedFor(work.content(row, column))) editor.type(row, column, typed);
    },
    setUserArrayFormula: (_, row, column, _width, _height, typed) => editor.type(row, column, typed),
    rangeClearContents: () => editor.clear(),
    autoFillRows: (_, row) => editor.extend({ row }),
    autoFillColumns: (_, column) => editor.extend({ column }),
    copyToClipboard: () => {
      const range = editor.selection();
      const data = new Map();
      for (const { row, column } of cellsIn(range))
        data.set(row, (data.get(row) ?? new Map()).set(column, { content: work.content(row, column) }));
      return { csv: editor.text(), data, range };
    },
    pasteFromClipboard: (_, area: Area, data) =>
      editor.paste(area, (row, column) => (data.get(row)?.get(column) as { content?: Content })?.content ?? null),
    pasteCsvText: (_, text) => editor.pasteText(text),
    undo: work.undo,
    redo: work.redo,
    updateRangeStyle: () => editor.say("Formats are not changed here; a spreadsheet program can do that."),
    setColumnsWidth: (...sizes) => {
      view.setColumnsWidth(...sizes);
      appearance.forget();
    },
    // The grid takes its size from the window's, as if it filled that.
    setWindowWidth: () => view.setWindowWidth(axes.column.room()),
    setWindowHeight: () => view.setWindowHeight(axes.row.room()),
    getScrollX: () => axes.column.scrolled(),
    getScrollY: () => axes.row.scrolled(),
    onArrowRight: () => {
      view.onArrowRight();
      axes.column.reveal(view.getSelectedView().column);
    },
    onArrowDown: () => {
      view.onArrowDown();
      axes.row.reveal(view.getSelectedView().row);
    },
  };
  return Object.assign(Object.create(view), answers);
}
