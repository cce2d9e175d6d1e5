// An .xlsx file with some cells changed. Its names, styles, validations and Solver's set-up are not even read.
import { strFromU8, strToU8, zipSync } from "fflate";
import { cellOf } from "../../sheet/cells";
import type { Value } from "../../sheet/formulas/calculator";
import { isArray, isFormula, unbraced } from "../../sheet/formulas/syntax";
import type { Cell, Content } from "../../sheet/host";
import { refreshCharts } from "./charts";
import { child, LINKS, newChild, type Parts, partsOf, sheetsOf, TYPES, treeOf, WORKBOOK, xmlOf } from "./parts";
import { asTyped, type Contents } from "./reading";
import { Worksheet } from "./worksheet";

export type Values = (sheet: string, cell: Cell) => Value;

const [LONGEST_TEXT, LONGEST_FORMULA] = [32_767, 8192];
const NOT_IN_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
// Any other error may be this page's own. So may #NAME?, for a function that only Excel knows.
const SURE_ERRORS = ["#DIV/0!", "#N/A", "#NUM!", "#REF!", "#VALUE!"];

/** `values` is null where they cannot be computed here: none is better than a stale one. */
export function withEdits(file: Uint8Array, edits: Map<string, Contents>, values: Values | null, unprefixed: string[]) {
  const parts = partsOf(file);
  for (const { name, part } of sheetsOf(parts)) {
    if (!part) continue;
    const sheet = new Worksheet(treeOf(parts, part));
    putContents(sheet, edits.get(name) ?? new Map(), new Set(unprefixed));
    saveValues(sheet, (cell) => values?.(name, cell) ?? null);
    parts[part] = xmlOf(sheet.tree);
  }
  refreshCharts(parts, values);
  askForRecalculation(parts);
  return zipSync(parts);
}

function putContents(sheet: Worksheet, edits: Contents, unprefixed: Set<string>): void {
  const touched = sheet.arrays().filter((array) => [...array.keys()].some((key) => edits.has(key)));
  const elements = touched.flatMap((array) => [...array].map(([key, text]) => [key, `{=${asTyped(text)}}`] as const));
  for (const [key, content] of [...elements, ...edits]) fill(sheet.cell(cellOf(key)), content, unprefixed);
}

function fill(cell: Element, content: Content, unprefixed: Set<string>): void {
  for (const name of ["t", "cm", "vm"]) cell.removeAttribute(name);
  cell.replaceChildren();
  if (typeof content !== "string") saveValue(cell, content);
  else if (isFormula(content) && content.length < LONGEST_FORMULA) {
    const kind = isArray(content) ? { t: "array", ref: cell.getAttribute("r") } : {};
    newChild(cell, "f", kind).textContent = asStored(unbraced(content), unprefixed).replace(NOT_IN_XML, "");
  } else {
    cell.setAttribute("t", "inlineStr");
    const text = newChild(newChild(cell, "is"), "t");
    text.setAttributeNS("http://www.w3.org/XML/1998/namespace", "xml:space", "preserve");
    text.textContent = content.replace(/^'/, "").slice(0, LONGEST_TEXT).replace(NOT_IN_XML, "");
  }
}

/** Files mark the functions that Excel gained after 2007, and leave out the equals sign. */
function asStored(formula: string, unprefixed: Set<string>): string {
  return formula
    .slice(1)
    .replace(/"[^"]*"|'[^']*'|([\w.]+)\(/g, (call, name?: string) =>
      name && /^[a-z]/i.test(name) && !unprefixed.has(name.toUpperCase()) ? `_xlfn.${call}` : call,
    );
}

/** So that previews and Protected View show numbers. */
function saveValues(sheet: Worksheet, value: (cell: Cell) => Value): void {
  const inArrays = new Set(sheet.arrays().flatMap((array) => [...array.keys()]));
  for (const [key, cell] of sheet.cells) {
    if (!child(cell, "f") && !inArrays.has(key)) continue;
    cell.removeAttribute("t");
    for (const name of ["v", "is"]) child(cell, name)?.remove();
    saveValue(cell, value(cellOf(key)));
  }
}

function saveValue(cell: Element, value: Value): void {
  const save = (kind: string, text: string) => {
    cell.setAttribute("t", kind);
    newChild(cell, "v", {}, child(cell, "extLst")).textContent = text.replace(NOT_IN_XML, "");
  };
  if (typeof value === "string") save("str", value);
  else if (typeof value === "boolean") save("b", `${Number(value)}`);
  else if (typeof value === "number") Number.isFinite(value) && save("n", `${value}`);
  else if (value && SURE_ERRORS.includes(value.error)) save("e", value.error);
}

function askForRecalculation(parts: Parts): void {
  const tree = treeOf(parts, WORKBOOK);
  child(tree, "calcPr")?.setAttribute("fullCalcOnLoad", "1");
  parts[WORKBOOK] = xmlOf(tree);
  // Excel makes this list of formulas anew if it is missing, but calls the file damaged if it is out of date.
  delete parts["xl/calcChain.xml"];
  for (const name of [LINKS, TYPES])
    parts[name] = strToU8(strFromU8(parts[name] ?? new Uint8Array()).replace(/<[^<>]*calcChain\.xml[^<>]*\/>/, ""));
}
