import { Model } from "@ironcalc/wasm";
import { a1 } from "../cells";
import type { Content, Edit, Snapshot } from "../host";
import { compile, type Scope } from "./compile";
import { type Graph, steppingStones } from "./order";
import { isArray, isFormula } from "./syntax";

export type Value = number | string | boolean | { error: string } | null;

// IronCalc gives out values only as text. With fewer digits than these, it can print 9.99… as 0.00….
const EXACT = "0.0000000000000000E+000";
const [NUMBER, TRUTH, ERROR] = [1, 4, 16];
/** The first sheet, which is computed first. */
const STONES = 0;

type Place = { page: number; row: number; column: number };

/** The values of one sheet. Other sheets are loaded when a formula refers to them, or they are asked for. */
export class Calculator {
  /** Set when the engine gave up: from then on no formula shows a number. */
  failed = false;
  private model = pausedModel();
  private pages: Map<string, number>;
  private names = new Map<string, string>();
  private loaded = new Set<string>();
  private graph: Graph = new Map();
  private formulas = new Map<string, Place & { text: string; array: boolean }>();
  private circular = new Set<string>();
  private stones: string[] = [];
  private values = new Map<string, Value>();
  private state: "fresh" | "changed" | "relinked" = "relinked";

  constructor(private book: Pick<Snapshot, "sheet" | "cells" | "names">) {
    this.pages = new Map(Object.keys(book.cells).map((name, index) => [name, index + 1]));
    for (const _ of this.pages) this.model.newSheet();
    for (const { name, sheet, formula } of book.names) this.names.set(`${sheet ?? ""}!${name.toLowerCase()}`, formula);
    this.load(book.sheet);
  }

  set(sheet: string, edits: Edit[]): void {
    if (this.failed) return;
    this.load(sheet);
    for (const edit of edits) this.put(sheet, edit);
  }

  value(row: number, column: number, sheet = this.book.sheet): Value {
    if (!this.failed) this.load(sheet);
    if (this.state !== "fresh" && !this.failed) this.evaluate();
    if (this.failed) return { error: "#N/IMPL!" };
    const key = `${row},${column},${sheet}`;
    if (!this.values.has(key)) this.values.set(key, read(this.model, this.page(sheet), row, column));
    return this.values.get(key) ?? null;
  }

  free(): void {
    if (!this.failed) this.model.free();
  }

  private page = (sheet: string) => this.pages.get(sheet) ?? 0;
  private address = (sheet: string, cell: { row: number; column: number }) =>
    `Sheet${this.page(sheet) + 1}!${a1(cell)}`;

  private scope(sheet: string): Scope {
    return {
      sheet,
      findSheet: (wanted) => {
        const name = [...this.pages.keys()].find((each) => each.toLowerCase() === wanted.toLowerCase());
        return name === undefined ? name : [name, `Sheet${this.page(name) + 1}`];
      },
      findName: (name, own) =>
        this.names.get(`${own}!${name.toLowerCase()}`) ?? this.names.get(`!${name.toLowerCase()}`),
    };
  }

  private load(sheet: string): void {
    if (this.loaded.has(sheet)) return;
    this.loaded.add(sheet);
    for (const [row, column, content] of this.book.cells[sheet] ?? []) this.put(sheet, { row, column, content });
  }

  private put(sheet: string, { row, column, content }: Edit): void {
    const address = this.address(sheet, { row, column });
    const place = { page: this.page(sheet), row, column };
    const wasFormula = this.formulas.delete(address);
    this.graph.delete(address);
    this.circular.delete(address);
    if (wasFormula || isFormula(content)) this.state = "relinked";
    else if (this.state === "fresh") this.state = "changed";
    if (!isFormula(content)) {
      this.write(place, constant(content));
      return;
    }
    const { text, precedents } = compile(content, this.scope(sheet));
    this.formulas.set(address, { ...place, text, array: isArray(content) });
    this.graph.set(
      address,
      precedents.map((each) => ({ to: this.address(each.sheet, each), isCorner: each.isCorner })),
    );
    this.write(place, text, isArray(content));
    for (const each of precedents) this.load(each.sheet);
  }

  private write({ page, row, column }: Place, text: string, array = false): void {
    if (array) this.model.setUserArrayFormula(page, row, column, 1, 1, text);
    else if (text) this.model.setUserInput(page, row, column, text);
    else this.model.rangeClearContents(page, row, column, row, column);
  }

  private evaluate(): void {
    try {
      if (this.state === "relinked") this.order();
      this.model.evaluate();
    } catch {
      this.failed = true;
    }
    this.values.clear();
    this.state = "fresh";
  }

  private order(): void {
    const { stones, circular } = steppingStones(this.graph);
    for (const address of new Set([...this.circular, ...circular])) {
      const formula = this.formulas.get(address);
      if (formula) this.write(formula, circular.has(address) ? "=#CIRC!" : formula.text, formula.array);
    }
    for (let index = 0; index < Math.max(stones.length, this.stones.length); index++) {
      const stone = stones[index];
      if (stone !== this.stones[index]) this.model.setUserInput(STONES, index + 1, 1, stone ? `=${stone}` : "0");
    }
    [this.stones, this.circular] = [stones, circular];
  }
}

export function pausedModel(): Model {
  const model = new Model("workbook", "en", "UTC", "en");
  model.pauseEvaluation();
  return model;
}

const constant = (content: Content) => (typeof content === "boolean" ? `${content}`.toUpperCase() : `${content ?? ""}`);

function read(model: Model, page: number, row: number, column: number): Value {
  const text = model.getFormattedCellValue(page, row, column);
  if (!text) return null;
  const type = model.getCellType(page, row, column);
  if (type !== NUMBER) return type === TRUTH ? text === "TRUE" : type === ERROR ? { error: text } : text;
  if (/\.\d{16}E/.test(text)) return Number(Number(text).toPrecision(14));
  model.updateRangeStyle({ sheet: page, row, column, width: 1, height: 1 }, "num_fmt", EXACT);
  return Number(Number(model.getFormattedCellValue(page, row, column)).toPrecision(14));
}
