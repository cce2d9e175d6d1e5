// Keys that work in Excel while a formula is being typed, and that IronCalc's editor lacks or gets wrong.
import { fromCol } from "@borgar/fx";
import type { Model } from "@ironcalc/wasm";
import { flushSync } from "react-dom";
import { a1 } from "../cells";
import type { Work } from "../work";

const LAST_REFERENCE = /(?<![\w.!])(\$?[a-z]{1,3}\$?\d+:)?(\$?([a-z]{1,3})\$?(\d+))$/i;

/** What to do in the editor's place, if anything. */
export function formulaKey(event: KeyboardEvent, view: Model, work: Work): (() => void) | undefined {
  const { target: field, key } = event;
  if (!(field instanceof HTMLTextAreaElement) || field.value[0] !== "=") return undefined;
  if (key === "F4") return () => cycleDollars(field, view);
  if (event.shiftKey && (event.ctrlKey || event.metaKey)) {
    if (key === "ArrowDown") return () => extendReference(field, work, 1, 0);
    if (key === "ArrowRight") return () => extendReference(field, work, 0, 1);
  }
  // The editor spends one Escape on its hint, and would go on to add the next formula to this one.
  if (key === "Escape" && event.isTrusted && document.querySelector(".ic-fh:not(.ic-fh-list)"))
    flushSync(() => field.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true })));
  return undefined;
}

/** The editor's own F4 repeats a reference that was clicked. */
function cycleDollars(field: HTMLTextAreaElement, view: Model): void {
  const letters = (end: number) => [...field.value.slice(0, end)].length;
  const [text, , end] = view.cycleReference(field.value, letters(field.selectionStart), letters(field.selectionEnd));
  retype(field, text, [...text].slice(0, end).join("").length);
}

/** As far as the cells are filled. */
function extendReference(field: HTMLTextAreaElement, work: Work, down: number, across: number): void {
  const [before, after] = [field.value.slice(0, field.selectionEnd), field.value.slice(field.selectionEnd)];
  const text = before.replace(LAST_REFERENCE, (_, start, end, letters, digits) => {
    let [row, column] = [Number(digits), fromCol(letters) + 1];
    while (work.content(row + down, column + across) !== null) [row, column] = [row + down, column + across];
    return `${start ?? `${end}:`}${a1({ row, column })}`;
  });
  retype(field, text + after, text.length);
}

function retype(field: HTMLTextAreaElement, text: string, caret: number): void {
  field.setRangeText(text, 0, field.value.length);
  field.setSelectionRange(caret, caret);
  field.dispatchEvent(new Event("input", { bubbles: true }));
}
