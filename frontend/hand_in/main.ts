// The Hand in button. When the kernel asks, it has JupyterLab save the notebook; the kernel watches the file.
import { draftsKey } from "../sheet/host";

interface Model {
  get(name: "sheet_keys"): Record<string, string>;
  get(name: "disabled"): boolean;
  on(event: "change:disabled" | "msg:custom", listener: () => void): void;
  send(press: { file: string; can_save: boolean; looks_saved: boolean; unsaved: string[] }): void;
}

const KERNEL_SECONDS = 5;
const SHEET_SECONDS = 4;

/** A live sheet saves a moment after each edit. */
async function letSheetsSave(el: HTMLElement): Promise<void> {
  const deadline = Date.now() + 1000 * SHEET_SECONDS;
  do await new Promise((resolve) => setTimeout(resolve, 100));
  while (el.closest(".jp-NotebookPanel")?.querySelector("iframe[data-unsaved]") && Date.now() < deadline);
}

/** Only the browser knows of edits that were made while the kernel was gone. */
function hasUnsavedEdits(key: string): boolean {
  if (document.querySelector(`iframe[data-unsaved][data-key="${key}"]`)) return true;
  try {
    return localStorage.getItem(draftsKey(key)) !== null;
  } catch {
    return false; // storage is blocked, so none was kept
  }
}

/** JupyterLab gives a widget no handle on its notebook, so this goes by what a student sees: its tab and toolbar. */
function notebookOf(el: HTMLElement) {
  const panel = el.closest(".jp-NotebookPanel");
  const tab = panel && document.querySelector(`.lm-TabBar-tab[data-id="${panel.id}"]`);
  return {
    file: tab?.querySelector(".lm-TabBar-tabLabel")?.textContent ?? "",
    looksSaved: tab?.classList.contains("jp-mod-dirty") === false,
    saveButton: panel?.querySelector<HTMLElement>('[data-command="docmanager:save"]'),
  };
}

function render({ model, el }: { model: Model; el: HTMLElement }) {
  const button = document.createElement("button");
  button.className = "jupyter-widgets jupyter-button widget-button mod-primary";
  button.textContent = "Hand in";
  const status = document.createElement("span");
  status.role = "status";
  el.append(button, " ", status);

  let silence = 0;
  let isPressed = false; // here, rather than in another view of the same button
  button.onclick = async () => {
    button.disabled = isPressed = true;
    await letSheetsSave(el);
    const { file, looksSaved, saveButton } = notebookOf(el);
    const unsaved = Object.entries(model.get("sheet_keys")).flatMap(([sheet, key]) =>
      hasUnsavedEdits(key) ? sheet : [],
    );
    model.send({ file, can_save: Boolean(saveButton), looks_saved: looksSaved, unsaved });
    silence = setTimeout(() => {
      button.disabled = false;
      status.textContent = "Python is busy or has stopped. If nothing happens, choose Run > Run All Cells.";
    }, 1000 * KERNEL_SECONDS);
  };
  model.on("change:disabled", () => {
    clearTimeout(silence);
    button.disabled = model.get("disabled");
    status.textContent = "";
  });
  model.on("msg:custom", () => {
    if (isPressed) notebookOf(el).saveButton?.click();
    isPressed = false;
  });
}

export default { render };
