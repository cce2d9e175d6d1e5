import { render } from "preact";
import { a1 } from "./cells";
import { faultOf, whyText } from "./formulas/faults";
import { Grid } from "./grid/grid";
import type { Cell, Edit } from "./host";
import { SheetChart } from "./panels/chart";
import { Inputs } from "./panels/inputs";
import { ChangedGivens, Findings, Obstacle, SaveState } from "./panels/notices";
import type { Session } from "./session";

const TOO_HARD = "These formulas cannot be computed here. Your edits are still saved; open the workbook elsewhere.";

/** The grid and what surrounds it, drawn again at most once for each event. */
export class Page {
  grid: Grid;
  private notice = "";
  /** Enter moves the selection on, so this cell is explained too, until the next edit. */
  private entered?: Cell;
  private revision = 0;
  private isDue = false;
  private gridElement = document.createElement("div");

  constructor(
    private element: HTMLElement,
    public session: Session,
  ) {
    this.gridElement.className = "grid";
    this.renderPanels();
    this.grid = new Grid(this.gridElement, session, this.say);
    session.onChange = (edits) => this.update(edits);
    session.isTyping = () => document.hasFocus() && document.activeElement instanceof HTMLTextAreaElement;
    document.documentElement.addEventListener("pointerenter", session.refresh);
    window.addEventListener("focus", session.refresh);
    const isUnsaved = () => session.drafts.all().length > 0 || session.isTyping();
    window.addEventListener("beforeunload", (event) => isUnsaved() && event.preventDefault());
    window.addEventListener("blur", () => session.save());
    window.addEventListener("keydown", this.undoFromPanels);
    // The grid does not tell when its selection moves.
    for (const name of ["keyup", "pointerup"]) this.gridElement.addEventListener(name, () => this.renderPanels(), true);
  }

  /** The checker knows more of an error than its code tells. */
  private fault(): string {
    const { work, verdict } = this.session;
    const isFound = (cell: Cell) => verdict?.findings.some((each) => each.kind !== "empty" && a1(each) === a1(cell));
    const cells = [this.grid?.selected(), this.entered].filter((cell) => !!cell);
    return cells.map((cell) => (isFound(cell) && !whyText(work, cell) ? "" : faultOf(work, cell))).find(Boolean) ?? "";
  }

  /** The grid hears these keys only while it has the focus, which a slider or Fit takes. */
  undoFromPanels = ({ ctrlKey, metaKey, shiftKey, key, target }: KeyboardEvent) => {
    if (!(ctrlKey || metaKey) || this.gridElement.contains(target as Node)) return;
    const { undo, redo } = this.session.work;
    const actions: Record<string, () => void> = { z: shiftKey ? redo : undo, y: redo };
    actions[key.toLowerCase()]?.();
  };

  private say = (notice: string) => {
    this.notice = notice;
    this.update();
  };

  private update(edits?: Edit[]): void {
    if (edits) this.revision++;
    if (edits?.length) [this.notice, this.entered] = ["", edits[0]];
    if (this.grid.work === this.session.work) this.grid.notice(edits);
    else this.replaceGrid();
    if (this.isDue) return;
    this.isDue = true;
    queueMicrotask(() => {
      this.isDue = false;
      this.renderPanels();
      this.grid.redraw();
    });
  }

  private replaceGrid(): void {
    const [sight, hadFocus] = [this.grid.sight(), this.grid.isInUse];
    this.grid.close();
    this.grid = new Grid(this.gridElement, this.session, this.say);
    this.grid.resume(sight, hadFocus);
  }

  private renderPanels(): void {
    const { session } = this;
    const { work, verdict } = session;
    const { sheet, inputs, plots } = work.snapshot;
    const fault = this.fault();
    const button = (name: string, keys: string, action: () => void, isOffered = true) => (
      <button type="button" title={keys} disabled={!isOffered} onClick={() => this.grid.act(action)}>
        {name}
      </button>
    );
    const place = (slot: HTMLElement | null) => {
      if (slot && this.gridElement.parentElement !== slot) slot.append(this.gridElement);
    };
    render(
      <>
        <header>
          <h1>{sheet}</h1>
          {button("Undo", "Ctrl+Z", work.undo, work.canUndo())}
          {button("Redo", "Ctrl+Y", work.redo, work.canRedo())}
          {button("Fill down", "Or double-click the square at the selection's corner", () => this.grid.fillToEnd())}
          <span class="score">{!!verdict?.outOf && `Points: ${verdict.score} of ${verdict.outOf}`}</span>
          <SaveState session={session} />
        </header>
        <main ref={place} />
        <div class="notices" aria-live="polite">
          <Obstacle session={session} />
          {work.calculator.failed && <p role="alert">{TOO_HARD}</p>}
          <ChangedGivens work={work} act={(action) => this.grid.act(action)} />
          {fault && <p class="notice">{fault}</p>}
          {this.notice && <p class="notice">{this.notice}</p>}
          <Findings session={session} goTo={(cell) => this.grid.goTo(cell)} />
        </div>
        <footer tabIndex={-1}>
          {inputs.length > 0 && <Inputs session={session} say={this.say} />}
          {plots.map((plot) => (
            <SheetChart key={plot.title} plot={plot} work={work} revision={this.revision} />
          ))}
        </footer>
      </>,
      this.element,
    );
  }
}
