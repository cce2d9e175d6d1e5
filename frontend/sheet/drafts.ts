// Edits that the file does not have yet. The browser keeps them, so that they outlive the page and the kernel.
import { keyOf } from "./cells";
import { type Content, draftsKey, type Edit } from "./host";

/** `before` is what the file held there, and `sent` what it may hold if a save's answer was lost. */
export type Draft = Edit & { before: Content; layout: string; sent?: Content };

export class Drafts {
  /** False where the browser refuses to store anything. */
  areKept = true;
  private own = new Map<number, Draft>();
  private key: string;

  constructor(key: string) {
    this.key = draftsKey(key);
    this.own = this.stored();
  }

  all = () => [...this.own.values()];
  get = ({ row, column }: { row: number; column: number }) => this.own.get(keyOf(row, column));

  put(drafts: Draft[]): void {
    for (const draft of drafts) this.own.set(keyOf(draft.row, draft.column), draft);
    this.store((stored) => {
      for (const draft of drafts) stored.set(keyOf(draft.row, draft.column), draft);
    });
  }

  drop(drafts: Edit[]): void {
    for (const { row, column } of drafts) this.own.delete(keyOf(row, column));
    this.store((stored) => {
      for (const { row, column, content } of drafts)
        if (stored.get(keyOf(row, column))?.content === content) stored.delete(keyOf(row, column));
    });
  }

  private stored(): Map<number, Draft> {
    try {
      const drafts: Draft[] = JSON.parse(localStorage.getItem(this.key) ?? "[]");
      return new Map(drafts.map((draft) => [keyOf(draft.row, draft.column), draft]));
    } catch {
      return new Map();
    }
  }

  /** Other views of the sheet store theirs in the same place. */
  private store(change: (stored: Map<number, Draft>) => void): void {
    const stored = this.stored();
    change(stored);
    try {
      if (stored.size) localStorage.setItem(this.key, JSON.stringify([...stored.values()]));
      else localStorage.removeItem(this.key);
      this.areKept = true;
    } catch {
      this.areKept = false;
    }
  }
}
