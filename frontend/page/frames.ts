// The page as a host of live sheets. Each has a frame of its own, as in a notebook, and so keeps its place and its undo.
import { draftsKey, type Host, type SavedElsewhere } from "../sheet/host";
import type { Page } from "../sheet/page";
import type { Copy } from "./copy";
import { fitSheet } from "./fit/sheet";
import { type Bundle, type Engine, runIn } from "./lesson";
import type { Tab } from "./recognising";

const PREVIEW = "The sheet cannot open inside this preview; save the page, and open it in your browser.";

type Opened = { frame: HTMLIFrameElement; page: Promise<Page | null> };

/** The live sheets of one file. */
export class Frames {
  element = Object.assign(document.createElement("div"), { className: "frames" });
  layout: string;
  /** Called with each key that is pressed in a frame. */
  onKey: (event: KeyboardEvent) => void = () => {};
  private opened = new Map<string, Opened>();
  private followers: ((saved?: SavedElsewhere) => void)[] = [];

  constructor(
    private copy: Copy,
    private bundle: Bundle,
    private engine: Engine,
  ) {
    this.layout = copy.kept.layout;
    // Edits made just before the page closed are the sheet's to save.
    for (const tab of copy.sheets.tabs) if (this.hasDrafts(tab)) this.open(tab);
  }

  show(tab: Tab): void {
    const shown = this.open(tab).frame;
    for (const { frame } of this.opened.values()) frame.inert = frame !== shown;
  }

  async focus(tab: Tab): Promise<void> {
    const page = await this.open(tab).page;
    this.open(tab).frame.focus();
    page?.grid.act(() => {});
  }

  async undoOrRedo(tab: Tab, key: KeyboardEvent): Promise<void> {
    (await this.open(tab).page)?.undoFromPanels(key);
  }

  /** Gives the name of a sheet whose edits could not be saved, if there is one. */
  async save(): Promise<string | undefined> {
    for (const [name, { page }] of this.opened) {
      const session = (await page)?.session;
      // The first try may only find that another tab has saved.
      for (let tries = 2; tries && session?.drafts.all().length; tries--) await session.save();
      if (session?.drafts.all().length) return name;
    }
  }

  close(): void {
    for (const follower of this.followers) this.copy.listeners.delete(follower);
    this.element.remove();
  }

  private keyOf = (tab: Tab) => `${this.copy.key} ${tab.name}`;

  private hasDrafts(tab: Tab): boolean {
    try {
      return localStorage.getItem(draftsKey(this.keyOf(tab))) !== null;
    } catch {
      return false;
    }
  }

  private open(tab: Tab): Opened {
    let opened = this.opened.get(tab.name);
    if (opened) return opened;
    const frame = Object.assign(document.createElement("iframe"), { title: `The sheet ${tab.name}`, inert: true });
    frame.srcdoc = '<!doctype html><html lang="en"><body style="font-family:sans-serif">';
    const loaded = new Promise((resolve) => frame.addEventListener("load", resolve, { once: true }));
    opened = { frame, page: loaded.then(() => this.fill(frame, tab)) };
    this.opened.set(tab.name, opened);
    this.element.append(frame);
    return opened;
  }

  private async fill(frame: HTMLIFrameElement, tab: Tab): Promise<Page | null> {
    try {
      const inner = frame.contentDocument;
      if (!inner) throw new Error(PREVIEW);
      inner.head.append(Object.assign(inner.createElement("style"), { textContent: this.bundle.style }));
      inner.defaultView?.addEventListener("keydown", (event) => this.onKey(event), true);
      const element = inner.body.appendChild(inner.createElement("div"));
      return await runIn(inner, this.bundle).openSheet(element, this.hostOf(tab));
    } catch (error) {
      const notice = Object.assign(document.createElement("p"), { textContent: (error as Error).message });
      frame.replaceWith(Object.assign(notice, { role: "alert" }));
      return null;
    }
  }

  private hostOf(tab: Tab): Host {
    const { copy, layout } = this;
    const snapshot = () => ({
      ...{ ...tab.view, ...copy.cells(tab.name) },
      ...{ version: copy.kept.version, layout, file: "The workbook" },
    });
    return {
      key: this.keyOf(tab),
      silence: "The page is busy.",
      rival: "the other tab",
      whenSaved: () => (copy.peril ? "Kept only until this tab closes" : "Kept in this browser"),
      load: async (known) => {
        copy.catchUp();
        return known === copy.kept.version ? null : snapshot();
      },
      save: async (version, edits) => {
        copy.catchUp();
        if (version !== copy.kept.version || layout !== copy.kept.layout) return { stale: true };
        copy.edit(tab.name, edits);
        return { version: copy.kept.version };
      },
      fit: (symbols, onProgress, stop) => fitSheet(this.engine, snapshot(), symbols, onProgress, stop),
      onSavedElsewhere: (listener) => {
        const follower = (saved?: SavedElsewhere) => saved && saved.sheet !== tab.name && listener(saved);
        this.followers.push(follower);
        copy.listeners.add(follower);
      },
    };
  }
}
