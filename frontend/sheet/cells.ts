import { toCol } from "@borgar/fx";
import type { Area, Cell } from "./host";

export const keyOf = (row: number, column: number) => row * 20_000 + column;
export const cellOf = (key: number): Cell => ({ row: Math.floor(key / 20_000), column: key % 20_000 });
export const a1 = ({ row, column }: Cell) => `${toCol(column - 1)}${row}`;

export function isIn([top, left, bottom, right]: Area, row: number, column: number): boolean {
  return top <= row && row <= bottom && left <= column && column <= right;
}

export function* cellsIn([top, left, bottom, right]: Area): Generator<Cell> {
  for (let row = top; row <= bottom; row++) for (let column = left; column <= right; column++) yield { row, column };
}
