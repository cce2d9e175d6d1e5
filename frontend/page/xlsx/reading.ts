// From an .xlsx file to its cells, as the live sheet takes them.
import type { Content, Snapshot } from "../../sheet/host";
import { child, children, linksOf, type Parts, partsOf, sheetsOf, treeOf, WORKBOOK } from "./parts";
import { Worksheet } from "./worksheet";

/** By `keyOf` their cells. */
export type Contents = Map<number, Content>;
export type Sheet = { name: string; isHidden: boolean; contents: Contents };
export type Book = { sheets: Sheet[]; names: Snapshot["names"] };

export function readBook(file: Uint8Array): Book {
  const parts = partsOf(file);
  const [strings, sheets] = [sharedStrings(parts), sheetsOf(parts)];
  const names = children(child(treeOf(parts, WORKBOOK), "definedNames"), "definedName")
    .filter((each) => !/^(1|true)$/.test(each.getAttribute("hidden") ?? ""))
    .map((each) => ({
      name: each.getAttribute("name") ?? "",
      sheet: sheets[Number(each.getAttribute("localSheetId") ?? -1)]?.name ?? null,
      formula: asTyped(each.textContent ?? ""),
    }));
  return {
    sheets: sheets.flatMap(({ name, part, isHidden }) =>
      part ? [{ name, isHidden, contents: contentsOf(new Worksheet(treeOf(parts, part)), strings) }] : [],
    ),
    names: names.filter(({ name }) => !/^(_xlnm\.|solver_)/.test(name)),
  };
}

export const asTyped = (stored: string) => stored.replace(/("[^"]*"|'[^']*')|_xl(?:fn|ws|pm)\./gi, "$1");

function sharedStrings(parts: Parts): string[] {
  const link = linksOf(parts).find(({ kind, part }) => kind === "sharedStrings" && part in parts);
  return link ? children(treeOf(parts, link.part), "si").map(textOf) : [];
}

/** Its runs, without any guide to pronunciation. */
function textOf(rich: Element | undefined): string {
  const text = [rich, ...children(rich, "r")].map((run) => child(run, "t")?.textContent ?? "").join("");
  return text.replace(/_x([0-9A-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}

function contentsOf(sheet: Worksheet, strings: string[]): Contents {
  if (sheet.formulas("dataTable").length)
    throw new Error("It has a what-if data table, which this page cannot keep; carry on in a spreadsheet program.");
  const contents: Contents = new Map();
  for (const [key, cell] of sheet.cells) {
    const content = contentOf(cell, strings);
    if (content !== null && content !== "'") contents.set(key, content);
  }
  for (const array of sheet.arrays()) for (const [key, formula] of array) contents.set(key, `{=${asTyped(formula)}}`);
  return contents;
}

function contentOf(cell: Element, strings: string[]): Content {
  const [formula, value, kind] = [child(cell, "f")?.textContent, child(cell, "v")?.textContent, cell.getAttribute("t")];
  if (formula) return `=${asTyped(formula)}`;
  if (kind === "inlineStr") return `'${textOf(child(cell, "is"))}`;
  if (!value) return null;
  if (kind === "s") return `'${strings[Number(value)] ?? ""}`;
  if (kind === "b") return value === "1" || value === "true";
  if (kind === "e") return `=${value}`;
  return kind === "str" || Number.isNaN(Number(value)) ? `'${value}` : Number(value);
}
