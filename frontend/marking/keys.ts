/** Single keys as commands, except where they belong to a field, a dialog or the browser. */
import { useLayoutEffect, useRef } from "preact/hooks";

export type Keys = Record<string, (() => void) | undefined>;

function nameOf(event: KeyboardEvent): string {
  if (event.ctrlKey || event.metaKey || event.altKey) {
    // AltGr, which many keyboards need for brackets, reads as these too.
    if ("[]".includes(event.key) && event.altKey) return event.key;
    return event.key === "z" && !event.altKey ? "u" : "";
  }
  // On a French keyboard the row of digits gives other signs.
  const digit = event.shiftKey ? undefined : event.code.match(/^Digit(\d)$/)?.[1];
  return digit ?? (event.key.length === 1 ? event.key.toLowerCase() : event.key);
}

function isTaken(event: KeyboardEvent): boolean {
  const target = event.target as Element;
  if (target.closest("dialog:not([open])")) return false; // the focus lingers there for a moment
  const presses = event.key === "Enter" || event.key === " ";
  return Boolean(target.closest("input, textarea, select, dialog") || (presses && target.closest("button, summary")));
}

export function useKeys(keys: Keys): void {
  const latest = useRef(keys);
  latest.current = keys;
  useLayoutEffect(() => {
    const listen = (event: KeyboardEvent) => {
      const action = latest.current[nameOf(event)];
      if (!action || event.defaultPrevented || isTaken(event)) return;
      event.preventDefault();
      // A key held down may leaf through answers, but must not mark them.
      if (!event.repeat || event.key.startsWith("Arrow")) action();
    };
    document.addEventListener("keydown", listen);
    return () => document.removeEventListener("keydown", listen);
  }, []);
}

/** After a click, Enter should move on rather than press that button again. */
export function releaseFocusAfterClicks(): void {
  document.addEventListener("click", (event) => {
    if (event.detail) (event.target as Element).closest<HTMLElement>("button, summary")?.blur();
  });
}
