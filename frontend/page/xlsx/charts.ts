// A chart keeps a copy of its numbers, which is all that a preview draws.
import { parseA1Ref } from "@borgar/fx";
import { cellsIn } from "../../sheet/cells";
import type { Value } from "../../sheet/formulas/calculator";
import type { Cell } from "../../sheet/host";
import { child, descendants, newChild, type Parts, treeOf, xmlOf } from "./parts";

type Values = (sheet: string, cell: Cell) => Value;

const MOST_POINTS = 32_000;

/** A copy that cannot be made anew is dropped. */
export function refreshCharts(parts: Parts, values: Values | null): void {
  for (const name of Object.keys(parts).filter((each) => /^xl\/charts\/chart\d*\.xml$/.test(each))) {
    const tree = treeOf(parts, name);
    for (const reference of descendants(tree, "numRef")) {
      const old = child(reference, "numCache");
      const found = values && valuesAt(child(reference, "f")?.textContent ?? "", values);
      if (found) store(reference, found, child(old, "formatCode")?.textContent ?? "General");
      old?.remove();
    }
    parts[name] = xmlOf(tree);
  }
}

function valuesAt(formula: string, values: Values): Value[] | null {
  const reference = parseA1Ref(formula);
  const [sheet, ...more] = reference?.context ?? [];
  if (!reference || !("range" in reference) || !sheet || more.length) return null;
  const { top, left, bottom, right } = reference.range;
  if (top == null || left == null || bottom == null || right == null) return null;
  if ((bottom - top + 1) * (right - left + 1) > MOST_POINTS) return null;
  return [...cellsIn([top + 1, left + 1, bottom + 1, right + 1])].map((cell) => values(sheet, cell));
}

function store(reference: Element, values: Value[], format: string): void {
  const cache = newChild(reference, "numCache", {}, child(reference, "extLst"));
  newChild(cache, "formatCode").textContent = format;
  newChild(cache, "ptCount", { val: values.length });
  for (const [idx, value] of values.entries())
    if (typeof value === "number") newChild(newChild(cache, "pt", { idx }), "v").textContent = `${value}`;
}
