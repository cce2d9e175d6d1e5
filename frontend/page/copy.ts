// The student's copy of the workbook: a file, and the edits made to it since. The browser keeps both.
import { cellOf, keyOf } from "../sheet/cells";
import { isFormula } from "../sheet/formulas/syntax";
import type { Cell, Content, Edit, SavedElsewhere, Snapshot } from "../sheet/host";
import type { Lesson } from "./lesson";
import { fromBase64, packed, toBase64, unpacked } from "./packing";
import { type Recognised, recognise, requireSameLesson } from "./recognising";
import { type Book, type Contents, readBook } from "./xlsx/reading";

/** The file is kept even if it is the template, since a later page of the same lesson may be laid out otherwise. */
interface Kept {
  version: string;
  /** Changes with the file. */
  layout: string;
  file: string;
  /** Packed, for each sheet. */
  edits: Record<string, string>;
  isDownloaded: boolean;
}

const fresh = () => Math.random().toString(36).slice(2);

export class Copy {
  /** Apart for each lesson and edition. The number is the format of what is kept. */
  key: string;
  kept: Kept;
  /** Why the work would not outlive this tab. */
  peril: "" | "blocked" | "full" | "unreadable" = "";
  edits = new Map<string, Contents>();
  sheets!: Recognised;
  /** Called after any change; with the edits, if they were made in this tab. */
  listeners = new Set<(saved?: SavedElsewhere) => void>();
  private book!: Book;
  private template: Book;
  /** What the storage held when it was last read or written here. */
  private seen: string | null = null;

  constructor(public lesson: Lesson) {
    this.key = `epidemic-courseware page 1 ${lesson.stamp}`;
    this.template = readBook(fromBase64(lesson.template));
    this.kept = { version: "", layout: "", file: lesson.template, edits: {}, isDownloaded: true };
    this.adopt(this.kept);
    try {
      localStorage.setItem(`${this.key} trial`, "");
      localStorage.removeItem(`${this.key} trial`);
    } catch (error) {
      this.peril = perilOf(error);
    }
    this.catchUp();
  }

  isBegun = () => this.kept.file !== this.lesson.template || this.edits.size > 0;

  content(sheet: string, { row, column }: Cell): Content {
    const [edits, key] = [this.edits.get(sheet), keyOf(row, column)];
    const contents = edits?.has(key) ? edits : this.book.sheets.find(({ name }) => name === sheet)?.contents;
    return contents?.get(key) ?? null;
  }

  /** As a calculator of that sheet takes them. */
  cells(sheet: string): Pick<Snapshot, "sheet" | "cells" | "names"> {
    const cells = this.book.sheets.map(({ name, contents }) => {
      const filled = [...new Map([...contents, ...(this.edits.get(name) ?? [])])].filter(([, each]) => each !== null);
      return [name, filled.map(([key, content]) => [cellOf(key).row, cellOf(key).column, content])];
    });
    return { sheet, cells: Object.fromEntries(cells), names: this.book.names };
  }

  edit(sheet: string, edits: Edit[]): void {
    const own = this.edits.get(sheet) ?? new Map();
    for (const { row, column, content } of edits) own.set(keyOf(row, column), content);
    this.edits.set(sheet, own);
    // A new version has every open sheet computed and drawn again, which is too slow for each letter of an answer.
    const isNews = sheet !== this.sheets.start || this.isReferredTo(sheet);
    const [from, to] = [this.kept.version, isNews ? fresh() : this.kept.version];
    const all = { ...this.kept.edits, [sheet]: packed([...own]) };
    this.keep({ ...this.kept, version: to, edits: all, isDownloaded: false }, { from, to, sheet, edits });
  }

  /** Throws what `open` would. */
  examine(file: Uint8Array): void {
    const book = readBook(file);
    requireSameLesson(book, this.lesson);
    recognise(book, this.template, this.lesson);
  }

  /** In place of all the work so far. */
  open(file: Uint8Array): void {
    const kept = { version: fresh(), layout: fresh(), file: toBase64(file), edits: {}, isDownloaded: true };
    this.adopt(kept);
    this.keep(kept);
  }

  noteDownload(): void {
    if (!this.kept.isDownloaded) this.keep({ ...this.kept, isDownloaded: true });
  }

  /** Take over what another tab has kept, unless this one has work that it could not keep. */
  catchUp(): void {
    const stored = this.stored();
    if (stored === null || stored === this.seen || (this.peril && !this.kept.isDownloaded)) return;
    try {
      this.adopt(JSON.parse(stored));
      this.seen = stored;
    } catch {
      this.peril = "unreadable";
    }
    this.tell();
  }

  private isReferredTo(sheet: string): boolean {
    const mentions = (formula: string) => formula.toLowerCase().includes(sheet.toLowerCase().replaceAll("'", "''"));
    const formulas = [...this.book.sheets.map(({ contents }) => contents), ...this.edits.values()]
      .flatMap((contents) => [...contents.values()])
      .filter(isFormula);
    return [...formulas, ...this.book.names.map(({ formula }) => formula)].some(
      (formula) => formula.includes("!") && mentions(formula),
    );
  }

  private adopt(kept: Kept): void {
    const edits = Object.entries(kept.edits).map(
      ([sheet, text]) => [sheet, new Map(unpacked<[number, Content][]>(text))] as const,
    );
    if (!this.book || kept.file !== this.kept.file) {
      const book = kept.file === this.lesson.template ? this.template : readBook(fromBase64(kept.file));
      [this.sheets, this.book] = [recognise(book, this.template, this.lesson), book];
    }
    [this.kept, this.edits] = [kept, new Map(edits)];
  }

  /** What this tab has not read is never written over. */
  private keep(kept: Kept, saved?: SavedElsewhere): void {
    this.kept = kept;
    const text = JSON.stringify(kept);
    try {
      if ([null, this.seen].includes(this.stored())) {
        localStorage.setItem(this.key, text);
        [this.seen, this.peril] = [text, ""];
      } else this.peril = "unreadable";
    } catch (error) {
      this.peril = perilOf(error);
    }
    this.tell(saved);
  }

  private stored(): string | null {
    try {
      return localStorage.getItem(this.key);
    } catch {
      return null;
    }
  }

  private tell(saved?: SavedElsewhere): void {
    for (const listener of this.listeners) listener(saved);
  }
}

const perilOf = (error: unknown) => ((error as Error).name === "QuotaExceededError" ? "full" : "blocked");
