// The cells in the XML of one worksheet.
import { fromCol, parseA1Range, translateFormulaToA1, translateFormulaToR1C1 } from "@borgar/fx";
import { a1, cellOf, cellsIn, keyOf } from "../../sheet/cells";
import type { Area, Cell } from "../../sheet/host";
import { child, children, DAMAGED, newChild } from "./parts";

export class Worksheet {
  cells = new Map<number, Element>();
  private rows = new Map<number, Element>();
  private data: Element;

  constructor(public tree: Element) {
    const data = child(tree, "sheetData");
    if (!data) throw new Error(DAMAGED);
    this.data = data;
    let row = 0;
    for (const element of children(data, "row")) {
      row = Number(element.getAttribute("r") ?? row + 1);
      this.rows.set(row, element);
      element.setAttribute("r", `${row}`);
      let column = 0;
      for (const cell of children(element, "c")) {
        column = cell.hasAttribute("r") ? columnOf(cell) : column + 1;
        cell.setAttribute("r", a1({ row, column }));
        this.cells.set(keyOf(row, column), cell);
      }
    }
    this.unshareFormulas();
  }

  /** It is made if it is missing. */
  cell({ row, column }: Cell): Element {
    let cell = this.cells.get(keyOf(row, column));
    if (cell) return cell;
    const parent = this.row(row);
    const next = children(parent, "c").find((each) => columnOf(each) > column);
    parent.removeAttribute("spans");
    child(this.tree, "dimension")?.remove();
    cell = newChild(parent, "c", { r: a1({ row, column }) }, next ?? child(parent, "extLst"));
    this.cells.set(keyOf(row, column), cell);
    return cell;
  }

  /** The cells of each array formula, with a formula for each, so that one can be edited alone. */
  arrays(): Map<number, string>[] {
    return this.formulas("array").map(([, formula]) => {
      const area = areaOf(formula.getAttribute("ref") ?? "");
      const [top, left, bottom, right] = area;
      const text = formula.textContent ?? "";
      const element = ({ row, column }: Cell) =>
        top === bottom && left === right ? text : `INDEX(${text},${row - top + 1},${column - left + 1})`;
      return new Map([...cellsIn(area)].map((cell) => [keyOf(cell.row, cell.column), element(cell)]));
    });
  }

  formulas(kind: string): [Cell, Element][] {
    return [...this.cells].flatMap(([key, cell]) => {
      const formula = child(cell, "f");
      return formula?.getAttribute("t") === kind ? [[cellOf(key), formula] as [Cell, Element]] : [];
    });
  }

  private row(number: number): Element {
    let row = this.rows.get(number);
    if (row) return row;
    const next = children(this.data, "row").find((each) => Number(each.getAttribute("r")) > number);
    row = newChild(this.data, "row", { r: number }, next);
    this.rows.set(number, row);
    return row;
  }

  /** Excel stores a filled formula once, in its first cell; editing that cell would change them all. */
  private unshareFormulas(): void {
    const shared = this.formulas("shared");
    const firsts = new Map<string | null, string>();
    for (const [cell, formula] of shared)
      if (formula.textContent)
        firsts.set(formula.getAttribute("si"), translateFormulaToR1C1(formula.textContent, a1(cell)));
    for (const [cell, formula] of shared) {
      const first = firsts.get(formula.getAttribute("si"));
      if (first === undefined) throw new Error(DAMAGED);
      formula.textContent ||= translateFormulaToA1(first, a1(cell), { wrapEdges: false, mergeRefs: false });
      for (const name of ["t", "si", "ref"]) formula.removeAttribute(name);
    }
  }
}

const columnOf = (cell: Element) => fromCol(cell.getAttribute("r")?.replace(/\d+/, "") ?? "") + 1;

function areaOf(text: string): Area {
  const range = parseA1Range(text);
  if (!range) throw new Error(DAMAGED);
  const { top, left, bottom, right } = range;
  return [top, left, bottom ?? top, right ?? left].map((index) => (index ?? 0) + 1) as Area;
}
