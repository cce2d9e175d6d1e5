// The cell that a fit makes least, as a function of some inputs.
import { cellsIn } from "../../sheet/cells";
import type { Calculator } from "../../sheet/formulas/calculator";
import { compile } from "../../sheet/formulas/compile";
import { isFormula } from "../../sheet/formulas/syntax";
import type { Area, Cell, Snapshot } from "../../sheet/host";

/** The objective, which is NaN if it is no number, and the cells that its formula reads. */
export type Reading = { height: number; read: number[] };
/** Numbers whose squares add up to the objective. */
export type Misses = (read: number[]) => number[];

export class Objective {
  private areas: Area[];

  constructor(
    private calculator: Calculator,
    private snapshot: Snapshot,
    private cell: Cell,
    private inputs: Cell[],
  ) {
    this.areas = areasReadBy(cell, snapshot);
  }

  at(point: number[]): Reading {
    const edits = this.inputs.map(({ row, column }, index) => ({ row, column, content: point[index] ?? 0 }));
    this.calculator.set(this.snapshot.sheet, edits);
    const read = this.areas.flatMap((area) => [...cellsIn(area)].map((cell) => this.number(cell) || 0));
    return { height: this.number(this.cell), read };
  }

  /** How to get at the misses, if these readings show a SUMSQ of them, a SUM of squares, or a SUMXMY2. */
  misses(readings: Reading[]): Misses | undefined {
    const ways: Misses[] = [
      (read) => read,
      (read) => read.map((square) => Math.sqrt(Math.abs(square))),
      (read) => read.slice(read.length / 2).map((second, index) => (read[index] ?? 0) - second),
    ];
    const total = (misses: number[]) => misses.reduce((sum, miss) => sum + miss ** 2, 0);
    return ways.find((way) =>
      readings.every(({ height, read }) => Math.abs(total(way(read)) - height) <= 1e-9 * height),
    );
  }

  private number({ row, column }: Cell): number {
    const value = this.calculator.value(row, column);
    return typeof value === "number" ? value : Number.NaN;
  }
}

function areasReadBy(cell: Cell, { sheet, cells }: Snapshot): Area[] {
  const formula = cells[sheet]?.find(([row, column]) => row === cell.row && column === cell.column)?.[2] ?? null;
  if (!isFormula(formula)) return [];
  const scope = { sheet, findSheet: (name: string): [string, string] => [name, name], findName: () => undefined };
  const corners = compile(formula, scope).precedents.filter((each) => each.isCorner && each.sheet === sheet);
  const areas = corners.flatMap((first, index) => {
    const last = corners[index + 1];
    return last && index % 2 === 0 ? [[first.row, first.column, last.row, last.column] as Area] : [];
  });
  // SUMPRODUCT may name one range twice.
  return [...new Map(areas.map((area) => [`${area}`, area])).values()];
}
