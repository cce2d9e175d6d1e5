import { cellsIn, isIn } from "../cells";
import { copier } from "../formulas/typing";
import type { Area, Cell, Content, Edit } from "../host";

type Read = (row: number, column: number) => Content;
const wrapped = (offset: number, size: number) => ((offset % size) + size) % size;

/** The source, repeated over the target from the target's corner `at`. */
export function tiled(read: Read, source: Area, target: Area, at: Cell): Edit[] {
  const [top, left, bottom, right] = source;
  const [height, width] = [bottom - top + 1, right - left + 1];
  const copiers = [...cellsIn(source)].map((cell) => copier(read(cell.row, cell.column), cell));
  return [...cellsIn(target)].map((cell) => {
    const index = wrapped(cell.row - at.row, height) * width + wrapped(cell.column - at.column, width);
    return { ...cell, content: copiers[index]?.(cell) ?? null };
  });
}

/** What the fill handle does: it repeats, but continues two or more evenly spaced numbers. */
export function filled(read: Read, source: Area, target: Area): Edit[] {
  const [top, left, bottom, right] = source;
  const isDown = target[0] !== top || target[2] !== bottom;
  const edits = tiled(read, source, target, { row: top, column: left });
  return edits
    .filter(({ row, column }) => !isIn(source, row, column))
    .map(({ row, column, content }) => {
      const line = [...cellsIn(isDown ? [top, column, bottom, column] : [row, left, row, right])];
      const numbers = line.map((cell) => read(cell.row, cell.column));
      return { row, column, content: continued(numbers, isDown ? row - top : column - left) ?? content };
    });
}

function continued(line: Content[], index: number): number | undefined {
  const [first, second] = line;
  if (typeof first !== "number" || typeof second !== "number") return undefined;
  const term = (place: number) => Number((first + place * (second - first)).toPrecision(14));
  return line.every((content, place) => content === term(place)) ? term(index) : undefined;
}
