// The cells of a sheet that were handed out filled, as far as that is sure in a file that another program has saved.
import { cellOf, keyOf } from "../sheet/cells";
import { isFormula } from "../sheet/formulas/syntax";
import type { Cell, Content, Edit } from "../sheet/host";
import type { Moves } from "./moves";
import type { Contents } from "./xlsx/reading";

const DAYS_TO_1904 = 1462; // some Mac programs count dates from that year

/** None, if rows or columns were moved. */
export function givenCells(template: Contents, file: Contents, moves: Moves, inputs: Cell[]): Edit[] {
  const cells = [...template].map(([key, content]) => ({ ...cellOf(key), content }));
  if (cells.some(({ row, column }) => moves.row(row) !== row || moves.column(column) !== column)) return [];
  return cells.flatMap(({ row, column, content: original }) => {
    const content = sureOf(original, file.get(keyOf(row, column)) ?? null);
    const isInput = inputs.some((input) => input.row === row && input.column === column);
    return content === null || isInput ? [] : [{ row, column, content }];
  });
}

/** Programs round numbers, respell formulas and rename the sheets in them; and a later page may reword a label. */
function sureOf(original: Content, saved: Content): Content {
  if (saved === original) return original;
  if (isFormula(original)) return isFormula(saved) || original.includes("!") ? null : original;
  if (typeof original !== "number") return null;
  if (typeof saved !== "number") return original;
  const isSame = Math.abs(saved - original) <= 1e-12 * Math.abs(original) || saved + DAYS_TO_1904 === original;
  return isSame ? saved : original;
}
