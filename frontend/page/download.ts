import type { Value } from "../sheet/formulas/calculator";
import { isFormula } from "../sheet/formulas/syntax";
import type { Copy } from "./copy";
import type { Engine } from "./lesson";
import { fromBase64 } from "./packing";
import { type Values, withEdits } from "./xlsx/writing";

const XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
const isBeyondUs = (value: Value) => typeof value === "object" && /^#(N\/IMPL|ERROR|CIRC)/.test(value?.error ?? "");

/** Hand the browser the workbook as it is now. */
export function download(copy: Copy, { Calculator }: Engine): void {
  const book = copy.cells(copy.sheets.start);
  const calculator = new Calculator(book);
  for (const sheet of Object.keys(book.cells)) calculator.set(sheet, []);
  const values: Values = (sheet, { row, column }) =>
    sheet in book.cells ? calculator.value(row, column, sheet) : null;
  // IFERROR may have hidden such an error behind a wrong number.
  const isUnsure = Object.entries(book.cells).some(([sheet, cells]) =>
    cells.some(([row, column, content]) => isFormula(content) && isBeyondUs(values(sheet, { row, column }))),
  );
  const file = withEdits(fromBase64(copy.kept.file), copy.edits, isUnsure ? null : values, copy.lesson.unprefixed);
  calculator.free();
  const href = URL.createObjectURL(new Blob([file as BlobPart], { type: XLSX }));
  Object.assign(document.createElement("a"), { href, download: `${copy.lesson.id}.xlsx` }).click();
  copy.noteDownload();
}
