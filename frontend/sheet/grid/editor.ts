// What the student can do to the selected cells.
import type { Model } from "@ironcalc/wasm";
import { cellsIn, isIn } from "../cells";
import { contentOf } from "../formulas/typing";
import type { Area, Cell, Content } from "../host";
import type { Work } from "../work";
import type { Appearance } from "./appearance";
import { filled, tiled } from "./filling";

/** How far past the last cell in use a selection of whole rows or columns is taken to reach. */
const MARGIN = 1000;

export class Editor {
  constructor(
    private view: Model,
    private work: Work,
    private appearance: Appearance,
    public say: (notice: string) => void,
  ) {}

  selection(): Area {
    const [a, b, c, d] = this.view.getSelectedView().range;
    const [top, left, bottom, right] = [Math.min(a, c), Math.min(b, d), Math.max(a, c), Math.max(b, d)];
    if (bottom - top < MARGIN && right - left < MARGIN) return [top, left, bottom, right];
    const used = this.work.filled();
    const last = (side: keyof Cell, least: number) => used.reduce((most, cell) => Math.max(most, cell[side]), least);
    return [top, left, Math.min(bottom, last("row", top)), Math.min(right, last("column", left))];
  }

  type(row: number, column: number, typed: string): void {
    this.work.edit([{ row, column, content: this.read({ row, column }, typed) }]);
  }

  clear(): void {
    const area = this.selection();
    const cells = this.work.filled().filter(({ row, column }) => isIn(area, row, column));
    this.work.edit(cells.map((cell) => ({ ...cell, content: null })));
  }

  /** Fill from the selection as far as that row or column. */
  extend(to: Partial<Cell>): void {
    const [top, left, bottom, right] = this.selection();
    const { row = top, column = left } = to;
    const target: Area = [Math.min(top, row), Math.min(left, column), Math.max(bottom, row), Math.max(right, column)];
    this.work.edit(filled(this.work.content, [top, left, bottom, right], target));
    this.select(target);
  }

  /** Ctrl+D and Ctrl+R: from the selection's first row or column, or from the one before if there is no other. */
  copyOn(direction: "down" | "right"): void {
    const [top, left, bottom, right] = this.selection();
    const [row, column] = [top === bottom ? top - 1 : top, left === right ? left - 1 : left];
    const source: Area = direction === "down" ? [row, left, row, right] : [top, column, bottom, column];
    if (!source[0] || !source[1]) return;
    const edits = tiled(this.work.content, source, [top, left, bottom, right], { row: source[0], column: source[1] });
    this.work.edit(edits.filter((edit) => !isIn(source, edit.row, edit.column)));
  }

  /** Where the selection's run of coloured cells ends; without one, where its neighbours do. */
  end(direction: "down" | "right"): Cell {
    const [top, left, bottom, right] = this.selection();
    const [down, across] = direction === "down" ? [1, 0] : [0, 1];
    let [row, column] = direction === "down" ? [bottom, left] : [top, right];
    const { paper } = this.appearance.look(row, column);
    const isUsed = (r: number, c: number) => this.work.content(r, c) !== null;
    const goesOn = (r: number, c: number) =>
      paper ? this.appearance.look(r, c).paper === paper : isUsed(r, c) || isUsed(r - across, c - down);
    while (goesOn(row + down, column + across)) [row, column] = [row + down, column + across];
    return { row: Math.max(row, bottom), column: Math.max(column, right) };
  }

  selectToEnd(direction: "down" | "right"): void {
    const [top, left] = this.selection();
    const { row, column } = this.end(direction);
    this.select([top, left, row, column]);
  }

  /** A block that fits the selection a whole number of times is repeated over it. */
  paste(source: Area, read: (row: number, column: number) => Content): void {
    const [top, left, bottom, right] = this.selection();
    const [height, width] = [source[2] - source[0] + 1, source[3] - source[1] + 1];
    const target: Area = [
      top,
      left,
      (bottom - top + 1) % height ? top + height - 1 : bottom,
      (right - left + 1) % width ? left + width - 1 : right,
    ];
    this.work.edit(tiled(read, source, target, { row: top, column: left }));
    this.select(target);
  }

  pasteText(text: string): void {
    const [top, left] = this.selection();
    const lines = text.replace(/\r?\n$/, "").split(/\r?\n/);
    const table = lines.map((line) => line.split("\t"));
    const width = Math.max(...table.map((cells) => cells.length));
    this.paste([top, left, top + lines.length - 1, left + width - 1], (row, column) =>
      this.read({ row, column }, table[row - top]?.[column - left] ?? ""),
    );
  }

  /** The selection's values, for other programs. */
  text(): string {
    const area = this.selection();
    const shown = [...cellsIn(area)].map(({ row, column }) => {
      const text = this.work.number(row, column) ?? this.appearance.of(row, column).text;
      return `${text}${column === area[3] ? "\n" : "\t"}`;
    });
    return shown.join("");
  }

  private read({ row, column }: Cell, typed: string): Content {
    const isText = this.appearance.look(row, column).format === "@" && typed && typed[0] !== "'";
    return isText ? `'${typed}` : contentOf(typed);
  }

  select([top, left, bottom, right]: Area): void {
    this.view.setSelectedCell(top, left);
    this.view.setSelectedRange(top, left, bottom, right);
  }
}
