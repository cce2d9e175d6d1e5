// Which of a file's sheets is which of the lesson's, however they were renamed, copied or added to.
import { parseA1Ref } from "@borgar/fx";
import { a1 } from "../sheet/cells";
import type { Cell } from "../sheet/host";
import { givenCells } from "./given";
import type { Lesson, View } from "./lesson";
import { movedCell, movedView, movesOf } from "./moves";
import type { Book, Sheet } from "./xlsx/reading";

/** `described` is the sheet's name in the lesson, if it is one of the lesson's. */
export type Tab = { name: string; described?: string; view: View };
export type Recognised = { start: string; onStart: (cell: Cell) => Cell; tabs: Tab[] };

const STAMP = /^'?epidemic-courseware \| (\S+) \| (.+?) \| format (\d+)(?: \| edition (\w+))?\s*$/;
const PLAIN: View = {
  ...{ looks: [], styled: [], widths: {}, heights: {}, frozenRows: 0, frozenColumns: 0, toFill: [], merged: [] },
  ...{ lamps: [], heatMaps: [], inputs: [], plots: [], objective: null },
};

function stampOf(text: unknown) {
  const [, lesson, sheet, format, edition] = (typeof text === "string" && STAMP.exec(text)) || [];
  return lesson ? { lesson, sheet, format, edition } : undefined;
}

const stampOn = ({ contents }: Sheet) => stampOf([...contents.values()].find(stampOf));

/** Refuses a workbook that is not this lesson's, as it was handed out. */
export function requireSameLesson(book: Book, lesson: Lesson): void {
  const own = stampOf(lesson.stamp);
  const stamps = book.sheets.flatMap((sheet) => stampOn(sheet) ?? []);
  const found = stamps.find((stamp) => stamp.lesson === lesson.id) ?? stamps[0];
  const elsewhere = "open it in the page that came with it, or in a spreadsheet program.";
  if (!found) throw new Error("It is not a lesson's workbook; choose the file that you downloaded or were given.");
  if (found.lesson !== lesson.id) throw new Error(`It is for ${found.lesson}, and this page is for ${lesson.id}.`);
  if (found.format !== own?.format) throw new Error(`It is from another release of this lesson; ${elsewhere}`);
  if (found.edition !== own?.edition) throw new Error(`It was made from other data or settings; ${elsewhere}`);
}

export function recognise(book: Book, template: Book, lesson: Lesson): Recognised {
  const stamps = new Map(book.sheets.map((sheet) => [sheet, stampOn(sheet)]));
  const roleOf = (sheet: Sheet) => {
    const stamp = stamps.get(sheet);
    return stamp ? stamp.lesson === lesson.id && stamp.sheet : sheet.name;
  };
  const original = (name: string) => template.sheets.find((sheet) => sheet.name === name)?.contents ?? new Map();
  const starts = book.sheets.filter((sheet) => roleOf(sheet) === lesson.start);
  const start = starts.find((sheet) => sheet.name === lesson.start) ?? starts[0];
  if (!start) throw new Error(`Its sheet ${lesson.start} is gone; carry on in a spreadsheet program.`);
  const shown = book.sheets.filter((sheet) => sheet !== start && roleOf(sheet) !== lesson.hints);
  const tabs = shown.flatMap((sheet): Tab[] => {
    const described = lesson.sheets.find((each) => each.name === roleOf(sheet));
    if (!described) return sheet.isHidden ? [] : [{ name: sheet.name, view: PLAIN }];
    const moves = movesOf(original(described.name), sheet.contents, described.stepColumn);
    const view = movedView(described.view, moves, (symbol) => namedCell(book, sheet.name, symbol));
    const isInPlace = ({ name }: { name: string }) => {
      const [was, is] = [namedCell(template, described.name, name), namedCell(book, sheet.name, name)];
      return !was || !is || a1(was) === a1(is);
    };
    if (template.names.every(isInPlace))
      view.given = givenCells(original(described.name), sheet.contents, moves, view.inputs);
    return [{ name: sheet.name, described: described.name, view }];
  });
  if (!tabs.length) throw new Error("The lesson's sheets are gone from it; choose an earlier copy.");
  const moves = movesOf(original(lesson.start), start.contents);
  return { start: start.name, onStart: (cell) => movedCell(cell, moves), tabs };
}

function namedCell({ names }: Book, sheet: string, symbol: string): Cell | undefined {
  for (const { name, sheet: scope, formula } of names) {
    const target = name.toLowerCase() === symbol.toLowerCase() && (scope ?? sheet) === sheet && parseA1Ref(formula);
    if (target && "range" in target && target.context?.[0] === sheet)
      return { row: (target.range.top ?? 0) + 1, column: (target.range.left ?? 0) + 1 };
  }
}
