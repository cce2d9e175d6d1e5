import type { SelectedView } from "@ironcalc/wasm";
import { IronCalc } from "@ironcalc/workbook";
import { createElement } from "react";
import { flushSync } from "react-dom";
import { createRoot, type Root } from "react-dom/client";
import { pausedModel } from "../formulas/calculator";
import type { Area, Cell, Edit } from "../host";
import type { Session } from "../session";
import type { Work } from "../work";
import { askAddress } from "./address_box";
import { Appearance, FONT } from "./appearance";
import { Editor } from "./editor";
import { formulaKey } from "./formula_keys";
import { gridModel, layOut, markFilled } from "./model";
import { type Axes, axesOf } from "./scrolling";

const NEAR_COLUMNS = 5;
const THEME = {
  "--typography-font-family": FONT,
  "--palette-sheet-default-cell-font-family": FONT,
  "--palette-primary-main": "#0072B2",
  "--palette-sheet-outline-color": "#0072B2",
};

/** Where these keys move no caret, the browser would scroll the notebook to its top or its end. */
function keepPageStill(event: KeyboardEvent): void {
  const { target: field, key } = event;
  if (!["Home", "End", "PageUp", "PageDown"].includes(key)) return;
  const isText = field instanceof HTMLTextAreaElement;
  const end = isText && key === "End" ? field.value.length : 0;
  if (!isText || (field.selectionStart === end && field.selectionEnd === end)) event.preventDefault();
}

/** IronCalc's grid on one piece of work, with the keys that it lacks. */
export class Grid {
  work: Work;
  editor: Editor;
  appearance: Appearance;
  private view = pausedModel();
  private model;
  private axes: Axes;
  isInUse = false;
  private isStale = false;
  private isBarStale = false;
  private root: Root;
  private listening = new AbortController();

  constructor(
    private element: HTMLElement,
    session: Session,
    say: (notice: string) => void,
  ) {
    const { view } = this;
    this.work = session.work;
    layOut(view, this.work.snapshot);
    this.appearance = new Appearance(session, (column) => view.getColumnWidth(0, column || 1));
    this.editor = new Editor(view, this.work, this.appearance, say);
    this.axes = axesOf(view, this.work.snapshot);
    this.model = gridModel(view, this.work, this.appearance, this.editor, this.axes);
    this.notice(this.work.filled());
    this.root = createRoot(element);
    this.listen();
    this.render();
    this.showTable();
  }

  /** The first column to fill, with the next ones if they are near. */
  private showTable(): void {
    const { toFill } = this.work.snapshot;
    for (const column of toFill.filter((each) => each < (toFill[0] ?? 0) + NEAR_COLUMNS))
      this.axes.column.reveal(column);
    if (toFill.length) this.render();
  }

  /** Take note of a change at once, since the grid may draw itself before `redraw` is called. */
  notice(edits: Edit[] = []): void {
    markFilled(this.view, edits);
    this.appearance.forget();
    for (const { row, column } of edits) {
      const needed = this.appearance.heightNeeded(row, column);
      if (needed && needed > (this.view.getRowHeight(0, row) || needed)) this.view.setRowsHeight(0, row, row, needed);
    }
    this.isStale = true;
    const { row, column } = this.selected();
    this.isBarStale ||= edits.some((edit) => edit.row === row && edit.column === column);
  }

  /** Rendering anew would drop what is being typed or dragged; a resize only repaints. */
  redraw(): void {
    if (this.isBarStale && !this.isInUse && !document.querySelector(".address")) this.render();
    else if (this.isStale) window.dispatchEvent(new Event("resize"));
  }

  selected(): Cell {
    const { row, column } = this.view.getSelectedView();
    return { row, column };
  }

  sight = () => this.view.getSelectedView();

  /** Carry on from where an earlier grid was. */
  resume({ row, column, range, top_row, left_column }: SelectedView, focus: boolean): void {
    this.view.setSelectedCell(row, column);
    this.view.setSelectedRange(...range);
    this.view.setTopLeftVisibleCell(top_row, left_column);
    this.render();
    if (focus) this.focus();
  }

  goTo({ row, column }: Cell): void {
    this.view.setSelectedCell(row, column);
    for (const near of [row - 1, row + 2, row]) this.axes.row.reveal(near);
    for (const near of [column - 2, column + 1, column]) this.axes.column.reveal(near);
    this.render();
    this.focus();
  }

  private goToTyped(area?: Area | null): void {
    if (area) this.goTo({ row: area[0], column: area[1] });
    if (area !== undefined)
      this.editor.say(area ? "" : "The address box takes a cell or a range, such as I8 or I8:I127.");
    this.act(() => area && this.editor.select(area));
  }

  /** Do something from outside the grid's own handlers. */
  act(action: () => void): void {
    action();
    this.render();
    this.focus();
  }

  close(): void {
    this.listening.abort();
    this.root.unmount();
  }

  private container = () => this.element.querySelector<HTMLElement>(".ic-workbook-container");

  private focus(): void {
    HTMLElement.prototype.focus.call(this.container(), { preventScroll: true });
  }

  private render(): void {
    this.isStale = this.isBarStale = false;
    const tame = (wrapper: HTMLElement | null) => {
      const container = wrapper?.querySelector<HTMLElement>(".ic-workbook-container");
      if (!container) return;
      container.ariaLabel = "The sheet. F6 leaves it. With a screen reader, use the workbook in a spreadsheet program.";
      // The grid takes the focus whenever it renders, even from the rest of the page.
      container.focus = () => this.isInUse && this.focus();
    };
    const grid = createElement(IronCalc, { model: this.model, themeVariables: THEME });
    flushSync(() => this.root.render(createElement("div", { ref: tame, style: { height: "100%" } }, grid)));
  }

  private listen(): void {
    const options = { capture: true, signal: this.listening.signal };
    const on = <Name extends keyof HTMLElementEventMap>(
      name: Name,
      takeOver: (event: HTMLElementEventMap[Name]) => (() => void) | false | undefined,
    ) => {
      const listener = (event: HTMLElementEventMap[Name]) => {
        const action = takeOver(event);
        if (!action) return;
        event.preventDefault();
        event.stopPropagation();
        action();
      };
      this.element.addEventListener(name, listener, options);
    };
    const isOnHandle = (event: Event) => (event.target as Element).matches(".ironcalc-cell-handle");
    // A paste follows by habit, and would otherwise bring whatever was copied last.
    const copyInstead = () => {
      document.execCommand("copy");
      this.editor.say("Copied, not cut: paste the cells, check their references, and delete the old ones.");
    };
    on("keydown", (event) =>
      event.target === this.container() ? this.shortcut(event) : formulaKey(event, this.view, this.work),
    );
    this.element.addEventListener("keydown", keepPageStill, options);
    on("click", ({ target }) => {
      const box = (target as Element).closest(".ic-formula-bar-address");
      return !!box && (() => askAddress(box, (area) => this.goToTyped(area)));
    });
    // The grid's own double-click stops at a filled cell, so it could not spread a corrected formula.
    on("dblclick", (event) => isOnHandle(event) && (() => this.act(() => this.fillToEnd())));
    // Its menu moves rows and columns, which the file's charts and Solver's set-up would not follow.
    on("contextmenu", (event) => !(event.target instanceof HTMLTextAreaElement) && (() => {}));
    on("cut", (event) => !(event.target instanceof HTMLTextAreaElement) && copyInstead);
    const follow = (event: Event) => {
      const { target } = event;
      if (event.type === "blur" && target !== window) return;
      // The grid cancels the click that would bring the keys back to this frame, so they would go on to the host's page.
      if (event.type === "pointerdown" && !document.hasFocus()) window.focus();
      this.isInUse = target instanceof Element && !target.closest("header, footer, .notices, .address");
      if (target instanceof HTMLTextAreaElement) this.shapeEditor();
    };
    for (const name of ["pointerdown", "focusin", "blur"]) window.addEventListener(name, follow, options);
  }

  /** A written answer wraps in its cell as it is typed. */
  private shapeEditor(): void {
    const { row, column } = this.selected();
    this.element.classList.toggle("wraps", this.appearance.look(row, column).wrap);
    this.element.style.setProperty("--cell-width", `${this.view.getColumnWidth(0, column)}px`);
  }

  fillToEnd(): void {
    this.editor.extend({ row: this.editor.end("down").row });
  }

  private shortcut(event: KeyboardEvent): (() => void) | undefined {
    if (event.key === "F6") return () => document.querySelector<HTMLElement>("footer")?.focus();
    const actions: Record<string, () => void> = {
      home: () => this.goTo({ row: this.work.snapshot.frozenRows + 1, column: 1 }),
      d: () => this.editor.copyOn("down"),
      r: () => this.editor.copyOn("right"),
      "shift+arrowdown": () => this.editor.selectToEnd("down"),
      "shift+arrowright": () => this.editor.selectToEnd("right"),
    };
    const action =
      (event.ctrlKey || event.metaKey) && actions[`${event.shiftKey ? "shift+" : ""}${event.key.toLowerCase()}`];
    return action ? () => this.act(action) : undefined;
  }
}
