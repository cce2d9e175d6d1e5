// All that the live sheet knows of where it runs. A notebook's kernel is one host, and a lesson's page another.

/** A number, a truth value, "=formula", "{=array formula}", "'text", or nothing. */
export type Content = string | number | boolean | null;
export type Cell = { row: number; column: number };
export type Edit = Cell & { content: Content };
/** Top, left, bottom and right, counted from 1. */
export type Area = [number, number, number, number];

export interface Look {
  format: string;
  size: number;
  bold: boolean;
  ink: string | null;
  paper: string | null;
  across: string | null;
  down: string | null;
  wrap: boolean;
}

export interface Input extends Cell {
  symbol: string;
  meaning: string;
  unit: string;
  /** As handed out. */
  value: number;
  low: number;
  high: number;
  slider: { min: number; max: number; step: number };
  fitted: boolean;
}

export interface Series {
  label: string;
  colour: string;
  dots: boolean;
  x: number;
  y: number;
  rows: number[];
}

export interface Plot {
  title: string;
  xTitle: string;
  yTitle: string;
  dates: boolean;
  log: boolean;
  yRange: [number | null, number | null];
  series: Series[];
}

/** A workbook's cells, and how one of its sheets looks, at one version of the file. */
export interface Snapshot {
  version: string;
  /** Changes when rows or columns are moved, so that an edit's address may no longer mean what it did. */
  layout: string;
  file: string;
  sheet: string;
  cells: Record<string, [number, number, Content][]>;
  names: { name: string; sheet: string | null; formula: string }[];
  looks: Look[];
  /** Row, column, and a place in `looks`. */
  styled: [number, number, number][];
  widths: Record<number, number>;
  heights: Record<number, number>;
  frozenRows: number;
  frozenColumns: number;
  /** The columns of the table that the student fills, from left to right. */
  toFill: number[];
  /** The cells that are not the student's to change, as they were handed out. */
  given?: Edit[];
  merged: Area[];
  lamps: { area: Area; text: string; ink: string; paper: string }[];
  heatMaps: { area: Area; colours: string[] }[];
  inputs: Input[];
  plots: Plot[];
  objective: (Cell & { symbol: string }) | null;
}

export type Saved = { version: string } | { stale: true } | { refused: string; canInsist: boolean };
export type Finding = Cell & { kind: string; message: string };
export type Verdict = { version: string; score: number; outOf: number; findings: Finding[] };
export type Progress = { round: number; objective: number; values: Record<string, number> };
export type Fitted = { values: Record<string, number>; message: string };
export type SavedElsewhere = { from: string; to: string; sheet: string; edits: Edit[] };

/** A promise that is rejected carries a sentence for the student. One that never settles means that nobody is there. */
export interface Host {
  /** Names the sheet among all those whose unsaved edits this browser may hold. */
  key: string;
  /** What to tell the student while a save goes unanswered. */
  silence: string;
  /** What else changes the workbook, where that is not a program with its file: "the other tab". */
  rival?: string;
  /** The workbook as it is now, or null if it is still at that version. */
  load(known: string | null): Promise<Snapshot | null>;
  save(version: string, edits: Edit[], insist: boolean): Promise<Saved>;
  check?(): Promise<Verdict>;
  fit?(symbols: string[], onProgress: (progress: Progress) => void, stop: AbortSignal): Promise<Fitted>;
  /** What to say once all is saved, where that is not in a file. */
  whenSaved?(): string;
  onSavedElsewhere?(listener: (saved: SavedElsewhere) => void): void;
  tellUnsaved?(count: number): void;
}

/** Where in `localStorage` a sheet's unsaved edits are. The number is their format's. */
export const draftsKey = (key: string) => `epidemic-courseware unsaved 1 ${key}`;
