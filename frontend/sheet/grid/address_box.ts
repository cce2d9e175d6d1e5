// IronCalc's address box is a menu, and what is typed after a click on it would go into the selected cell.
import { parseA1Ref } from "@borgar/fx";
import type { Area } from "../host";

/** Lays a field over the box. Enter ends it with the area, or null if none was typed; Escape with nothing. */
export function askAddress(box: Element, onEnd: (area?: Area | null) => void): void {
  const field = Object.assign(document.createElement("input"), { className: "address", ariaLabel: "Cell or range" });
  const { left, top, height } = box.getBoundingClientRect();
  field.style.cssText = `left:${left}px;top:${top}px;height:${height}px`;
  field.value = box.textContent ?? "";
  field.onblur = () => field.remove();
  field.onkeydown = (event) => {
    event.stopPropagation();
    if (event.key !== "Enter" && event.key !== "Escape") return;
    event.preventDefault();
    onEnd(event.key === "Enter" ? areaOf(field.value.trim()) : undefined);
  };
  document.body.append(field);
  field.focus();
  field.select();
}

function areaOf(typed: string): Area | null {
  const reference = /^[$a-z]+\d+(:[$a-z]+\d+)?$/i.test(typed) && parseA1Ref(typed);
  if (!reference || !("range" in reference)) return null;
  const { top, left, bottom, right } = reference.range;
  return [top, left, bottom, right].map((index) => (index ?? 0) + 1) as Area;
}
