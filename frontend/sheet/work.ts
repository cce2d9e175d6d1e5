import { cellOf, keyOf } from "./cells";
import { Calculator } from "./formulas/calculator";
import type { Content, Edit, Snapshot } from "./host";

type Step = { before: Edit[]; after: Edit[]; gesture?: unknown };

/** One sheet as the student has it now, with its values and its history. */
export class Work {
  calculator: Calculator;
  /** Called with the student's own edits, and what those cells held. */
  onEdit: (edits: Edit[], before: Edit[]) => void = () => {};
  /** Called after any change of contents. */
  onChange: (edits: Edit[]) => void = () => {};
  private contents = new Map<number, Content>();
  private previewed: Edit[] = [];
  private done: Step[] = [];
  private undone: Step[] = [];

  constructor(public snapshot: Snapshot) {
    this.calculator = new Calculator(snapshot);
    for (const [row, column, content] of snapshot.cells[snapshot.sheet] ?? [])
      this.contents.set(keyOf(row, column), content);
  }

  content = (row: number, column: number): Content => this.contents.get(keyOf(row, column)) ?? null;
  filled = (): Edit[] => [...this.contents].map(([key, content]) => ({ ...cellOf(key), content }));
  /** The edits that would put the given cells back. */
  repairs = () =>
    (this.snapshot.given ?? []).filter(({ row, column, content }) => content !== this.content(row, column));
  canUndo = () => this.done.length > 0;
  canRedo = () => this.undone.length > 0;

  number(row: number, column: number): number | null {
    const value = this.calculator.value(row, column);
    return typeof value === "number" ? value : null;
  }

  /** Edits that share a `gesture`, such as one drag of a slider, are undone together. */
  edit(edits: Edit[], gesture?: unknown): void {
    const after = edits.filter(({ row, column, content }) => content !== this.content(row, column));
    if (!after.length) return;
    const last = this.done.at(-1);
    if (gesture && last && last.gesture === gesture) last.after = after;
    else this.done.push({ before: this.present(after), after, gesture });
    this.undone = [];
    this.make(after);
  }

  undo = () => this.move(this.done, this.undone, "before");
  redo = () => this.move(this.undone, this.done, "after");

  /** Show edits that were not made here. */
  show(sheet: string, edits: Edit[]): void {
    const isOwn = sheet === this.snapshot.sheet;
    for (const { row, column, content } of isOwn ? edits : []) {
      if (content === null) this.contents.delete(keyOf(row, column));
      else this.contents.set(keyOf(row, column), content);
    }
    this.calculator.set(sheet, edits);
    this.onChange(isOwn ? edits : []);
  }

  /** Show values that the cells do not hold, until this is called with none. */
  preview(edits: Edit[]): void {
    this.calculator.set(this.snapshot.sheet, [...this.present(this.previewed), ...edits]);
    this.previewed = edits;
    this.onChange([]);
  }

  private present = (cells: Edit[]) =>
    cells.map(({ row, column }) => ({ row, column, content: this.content(row, column) }));

  private make(edits: Edit[]): void {
    this.onEdit(edits, this.present(edits));
    this.show(this.snapshot.sheet, edits);
  }

  private move(from: Step[], to: Step[], side: "before" | "after"): void {
    const step = from.pop();
    if (!step) return;
    to.push({ ...step, gesture: undefined });
    this.make(step[side]);
  }
}
