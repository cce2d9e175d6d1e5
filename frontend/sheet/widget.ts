// The notebook as a host, through anywidget. This is all that a saved notebook may carry: the sheet's own script is
// asked of the kernel, and runs in a frame, where it and the notebook cannot take each other's keys or styles.
import { draftsKey, type Host, type Progress, type SavedElsewhere } from "./host";

type Reply = { id?: string; result?: unknown; error?: string; progress?: Progress; saved?: SavedElsewhere };
type Listener = (reply: Reply, buffers: DataView<ArrayBuffer>[]) => void;
type Bundle = { script: string; style: string };

interface WidgetModel {
  get(name: string): string;
  send(message: object): void;
  on(event: string, listener: Listener): void;
  off(event: string, listener: Listener): void;
}

const SILENCE = "The kernel is busy or has stopped. If this lasts, choose Run > Run All Cells.";
const WAITING = "Opening the sheet… If it does not appear, choose Run > Run All Cells.";
const shared = globalThis as { coursewareBundles?: Record<string, Bundle> };

class Kernel {
  onSaved: (saved: SavedElsewhere) => void = () => {};
  private waiting = new Map<string, Listener>();
  constructor(private model: WidgetModel) {}

  hear: Listener = (reply, buffers) => {
    if (reply.saved) this.onSaved(reply.saved);
    else this.waiting.get(reply.id ?? "")?.(reply, buffers);
  };

  ask<Result>(kind: string, details: object = {}, onProgress?: (progress: Progress) => void): Promise<Result> {
    const id = Math.random().toString(36);
    return new Promise((resolve, reject) => {
      this.waiting.set(id, (reply, [buffer]) => {
        if (reply.progress) return onProgress?.(reply.progress);
        this.waiting.delete(id);
        if (reply.error) reject(new Error(reply.error));
        else resolve(buffer ? unpacked(buffer) : (reply.result as Result));
      });
      try {
        this.model.send({ id, kind, details });
      } catch {
        reject(new Error(SILENCE));
      }
    });
  }
}

function unpacked(buffer: DataView<ArrayBuffer>) {
  return new Response(new Blob([buffer]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

function hostOf(kernel: Kernel, key: string, frame: HTMLElement): Host {
  return {
    key,
    silence: SILENCE,
    load: (known) => kernel.ask("load", { known }),
    save: (version, edits, insist) => kernel.ask("save", { version, edits, insist }),
    check: () => kernel.ask("check"),
    fit: (symbols, onProgress) => kernel.ask("fit", { symbols }, onProgress),
    onSavedElsewhere: (listener) => {
      kernel.onSaved = listener;
    },
    tellUnsaved: (count) => {
      frame.toggleAttribute("data-unsaved", count > 0);
      kernel.ask("unsaved", { count }).catch(() => {});
    },
  };
}

/** A sheet is slow to open, so it waits until it is in sight, unless it has edits to save. */
function wanted(frame: HTMLElement, key: string): Promise<void> {
  return new Promise((resolve) => {
    const sight = new IntersectionObserver((entries) => entries.some((entry) => entry.isIntersecting) && resolve());
    sight.observe(frame);
    try {
      if (localStorage.getItem(draftsKey(key))) resolve();
    } catch {
      // Storage is blocked, so none was kept.
    }
  });
}

async function fill(frame: HTMLIFrameElement, kernel: Kernel, model: WidgetModel): Promise<void> {
  const page = frame.contentDocument as Document;
  const element = page.body.appendChild(page.createElement("div"));
  element.textContent = WAITING;
  await wanted(frame, model.get("key"));
  try {
    shared.coursewareBundles ??= {};
    const bundle = shared.coursewareBundles[model.get("build")] ?? (await kernel.ask<Bundle>("bundle"));
    shared.coursewareBundles[model.get("build")] = bundle;
    page.head.append(Object.assign(page.createElement("style"), { textContent: bundle.style }));
    page.head.append(Object.assign(page.createElement("script"), { textContent: bundle.script }));
    const inner = page.defaultView as unknown as { openSheet(element: HTMLElement, host: Host): Promise<void> };
    await inner.openSheet(element, hostOf(kernel, model.get("key"), frame));
  } catch (error) {
    element.textContent = (error as Error).message;
  }
}

function render({ model, el }: { model: WidgetModel; el: HTMLElement }): () => void {
  const kernel = new Kernel(model);
  model.on("msg:custom", kernel.hear);
  const frame = document.createElement("iframe");
  frame.className = "courseware-sheet";
  frame.dataset.key = model.get("key");
  frame.title = model.get("title");
  frame.style.cssText =
    "width:100%;height:clamp(520px,100vh - 150px,820px);border:1px solid #c9ced6;box-sizing:border-box";
  frame.srcdoc = '<!doctype html><html lang="en"><body style="background:#fff;font-family:sans-serif">';
  // A frame starts afresh whenever the notebook moves it.
  frame.addEventListener("load", () => fill(frame, kernel, model));
  el.append(frame);
  return () => model.off("msg:custom", kernel.hear);
}

export default { render };
