// Which cells are in sight. IronCalc's model counts frozen rows and columns as scrolled past, and its grid does not,
// so left to themselves the two move the sheet further at every edit.
import type { Model } from "@ironcalc/wasm";
import type { Cell, Snapshot } from "../host";

/** The grid's own headings, and the line that ends its frozen part. */
const HEADINGS: Cell = { row: 32, column: 34 };

export class Axis {
  constructor(
    private view: Model,
    private side: keyof Cell,
    private frozen: number,
  ) {}

  /** The pixels left for the part that scrolls. */
  room(): number {
    const element = document.querySelector(".ic-worksheet-sheet-container");
    const whole = (this.side === "row" ? element?.clientHeight : element?.clientWidth) ?? 0;
    return whole - HEADINGS[this.side] - this.frozenSize();
  }

  scrolled(): number {
    return Math.max(0, (this.side === "row" ? this.view.getScrollY() : this.view.getScrollX()) - this.frozenSize());
  }

  isPast = (index: number) => index > this.frozen && index < this.corner()[this.side];

  /** Scroll no further than it takes to see the whole of that row or column. */
  reveal(index: number): void {
    const corner = this.corner();
    const least = Math.max(corner[this.side], this.frozen + 1);
    let first = Math.max(index, this.frozen + 1);
    let room = this.room() - this.size(first);
    while (first > least && room >= this.size(first - 1)) room -= this.size(--first);
    corner[this.side] = first;
    this.view.setTopLeftVisibleCell(corner.row, corner.column);
  }

  private corner(): Cell {
    const { top_row, left_column } = this.view.getSelectedView();
    return { row: top_row, column: left_column };
  }

  private size = (index: number) =>
    this.side === "row" ? this.view.getRowHeight(0, index) : this.view.getColumnWidth(0, index);

  private frozenSize(): number {
    return Array.from({ length: this.frozen }, (_, index) => this.size(index + 1)).reduce((a, b) => a + b, 0);
  }
}

export type Axes = Record<keyof Cell, Axis>;

export const axesOf = (view: Model, { frozenRows, frozenColumns }: Snapshot): Axes => ({
  row: new Axis(view, "row", frozenRows),
  column: new Axis(view, "column", frozenColumns),
});
