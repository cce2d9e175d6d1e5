// The live sheet fills a document of its own: a frame in a notebook, or in a lesson's page.
import wasm from "@ironcalc/wasm/wasm_bg.wasm";
import { init } from "@ironcalc/workbook";
import "@ironcalc/workbook/style.css";
import { Calculator } from "./formulas/calculator";
import { contentOf, typedFor } from "./formulas/typing";
import type { Host } from "./host";
import { Page } from "./page";
import { Session } from "./session";
import "./style.css";

async function openSheet(element: HTMLElement, host: Host): Promise<Page> {
  const [snapshot] = await Promise.all([host.load(null), init({ module_or_path: wasm })]);
  if (!snapshot) throw new Error("The workbook did not arrive.");
  element.className = "live-sheet";
  element.replaceChildren();
  const page = new Page(element, new Session(host, snapshot));
  Object.assign(window, { liveSheet: page });
  return page;
}

/** For a host that has to compute by itself. */
async function openEngine() {
  await init({ module_or_path: wasm });
  return { Calculator, contentOf, typedFor };
}

export type Offered = { openSheet: typeof openSheet; openEngine: typeof openEngine };

try {
  sessionStorage.length;
} catch {
  // Where storage is blocked, the grid's Copy would fail for want of it.
  Object.defineProperty(window, "sessionStorage", { value: { getItem: () => "none" } });
}
Object.assign(window, { openSheet, openEngine });
