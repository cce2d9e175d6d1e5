// What `courseware/page` puts into the page.
import type { Cell, Snapshot } from "../sheet/host";
import type { Offered } from "../sheet/main";
import { unpacked } from "./packing";

/** How a sheet looks, and its sliders and charts. */
export type View = Omit<Snapshot, "version" | "layout" | "file" | "sheet" | "cells" | "names">;
export type Described = { name: string; stepColumn: number; view: View };
export type Part = { symbol: string; meaning: string; unit: string; rule: string; hints: string[] };

/** Its cells are on the template's first sheet. */
export interface Guide {
  task: string;
  diagram: { source: string; alt: string } | null;
  steps: string[];
  student: { name: Cell; id: Cell } | null;
  parts: Record<string, Part[]>;
  /** What stands under each sheet's title, such as where its data come from. The grid cuts it short. */
  notes: Record<string, string>;
  questions: { prompt: string; hints: string[]; cell: Cell }[];
  challenge: { task: string; numbers: { label: string; cell: Cell }[]; unit: string; cell: Cell } | null;
}

export interface Lesson {
  id: string;
  title: string;
  /** That of the first sheet. It names the lesson, its format and its edition. */
  stamp: string;
  /** The .xlsx file, in base 64. */
  template: string;
  /** The names of the two sheets that the guide stands in for. */
  start: string;
  hints: string;
  guide: Guide;
  sheets: Described[];
  /** The functions that a file stores without _xlfn. */
  unprefixed: string[];
}

/** The live sheet, as it was built for notebooks. */
export type Bundle = { script: string; style: string; licences: string };
export type Engine = Awaited<ReturnType<Offered["openEngine"]>>;

export const embedded = <Data>(id: string) => unpacked<Data>(document.getElementById(id)?.textContent ?? "");

export function runIn(page: Document, { script }: Bundle): Offered {
  page.head.appendChild(Object.assign(page.createElement("script"), { textContent: script })).remove();
  return page.defaultView as unknown as Offered;
}
