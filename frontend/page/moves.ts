// Where the template's cells are in a sheet whose rows and columns have been moved by a spreadsheet program.
import { cellOf } from "../sheet/cells";
import type { Area, Cell, Content } from "../sheet/host";
import type { View } from "./lesson";
import type { Contents } from "./xlsx/reading";

type Move = (index: number) => number;
export type Moves = Record<keyof Cell, Move>;
type Pair = [Cell, Cell];

/** Labels that occur once are followed, and in the table the numbers of the steps. */
export function movesOf(template: Contents, now: Contents, stepColumn = 0): Moves {
  const isLabel = (content: Content) => `${content}`[0] === "'";
  const labels = pairs(unique(template, isLabel), unique(now, isLabel));
  const column = move(labels, "column");
  const stepsIn = (contents: Contents, at: number) =>
    unique(contents, (content, cell) => cell.column === at && typeof content === "number");
  const steps = pairs(stepsIn(template, stepColumn), stepsIn(now, column(stepColumn)));
  const rowsOfSteps = new Set(steps.map(([from]) => from.row));
  return { column, row: move([...steps, ...labels.filter(([from]) => !rowsOfSteps.has(from.row))], "row") };
}

function unique(contents: Contents, isWanted: (content: Content, cell: Cell) => boolean): Map<Content, Cell | null> {
  const found = new Map<Content, Cell | null>();
  for (const [key, content] of contents)
    if (isWanted(content, cellOf(key))) found.set(content, found.has(content) ? null : cellOf(key));
  return found;
}

function pairs(before: Map<Content, Cell | null>, after: Map<Content, Cell | null>): Pair[] {
  return [...before].flatMap(([content, from]) => {
    const to = after.get(content);
    return from && to ? [[from, to] as Pair] : [];
  });
}

/** A row or column goes where most of its labels went; one with none stays behind the one before. */
function move(moved: Pair[], side: keyof Cell): Move {
  const votes = new Map<number, number[]>();
  for (const [from, to] of moved) votes.set(from[side], [...(votes.get(from[side]) ?? []), to[side] - from[side]]);
  const shifts = [0];
  for (let index = 1; index <= Math.max(0, ...votes.keys()); index++) {
    const last = shifts[index - 1] ?? 0;
    const own = votes.get(index) ?? [last];
    const support = (shift: number) => own.filter((each) => each === shift).length + Number(shift === last) / 2;
    shifts.push(own.reduce((best, shift) => (support(shift) > support(best) ? shift : best)));
  }
  return (index) => Math.max(index && 1, index + (shifts[Math.min(index, shifts.length - 1)] ?? 0));
}

export const movedCell = <Placed extends Cell>(cell: Placed, { row, column }: Moves): Placed => ({
  ...cell,
  row: row(cell.row),
  column: column(cell.column),
});

/** `named` finds an input or result by its name, which follows even a cell that was moved alone. */
export function movedView(view: View, moves: Moves, named: (symbol: string) => Cell | undefined): View {
  const { row, column } = moves;
  const area = ([top, left, bottom, right]: Area): Area => [row(top), column(left), row(bottom), column(right)];
  const withArea = <Format extends { area: Area }>(format: Format) => ({ ...format, area: area(format.area) });
  const sizes = (old: Record<number, number>, by: Move) =>
    Object.fromEntries(Object.entries(old).map(([index, size]) => [by(+index), size]));
  const placed = <Named extends Cell & { symbol: string }>(cell: Named) => ({
    ...movedCell(cell, moves),
    ...named(cell.symbol),
  });
  return {
    ...view,
    styled: view.styled.map(([down, across, look]) => [row(down), column(across), look]),
    widths: sizes(view.widths, column),
    heights: sizes(view.heights, row),
    frozenRows: row(view.frozenRows),
    frozenColumns: column(view.frozenColumns),
    toFill: view.toFill.map(column).sort((a, b) => a - b),
    merged: view.merged.map(area),
    lamps: view.lamps.map(withArea),
    heatMaps: view.heatMaps.map(withArea),
    inputs: view.inputs.map(placed),
    objective: view.objective && placed(view.objective),
    plots: view.plots.map((plot) => ({
      ...plot,
      series: plot.series.map((each) => ({ ...each, x: column(each.x), y: column(each.y), rows: each.rows.map(row) })),
    })),
  };
}
