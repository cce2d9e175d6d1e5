// Download, Open and Start again. Work that was never downloaded is not replaced before it is.
import { useRef, useState } from "preact/hooks";
import type { Copy } from "./copy";
import { Dialog } from "./dialog";
import { download } from "./download";
import type { Frames } from "./frames";
import type { Engine } from "./lesson";
import { fromBase64 } from "./packing";

type Replacement = { file: Uint8Array; what: string };

const MOST_BYTES = 30 * 2 ** 20;

export function Files({ copy, engine, frames }: { copy: Copy; engine: Engine; frames: Frames }) {
  const [fault, setFault] = useState("");
  const [waiting, setWaiting] = useState<Replacement | null>(null);
  const chooser = useRef<HTMLInputElement>(null);
  const attempt = (failure: string, action: () => Promise<void>) =>
    action().catch(({ message }) => setFault(`${failure} ${message}`));

  async function settle() {
    // What is being typed in a cell is entered when the grid loses the focus.
    document.getElementById("download")?.focus();
    const stuck = await frames.save();
    if (stuck) throw new Error(`Some edits on the sheet ${stuck} wait for you: see the line under its grid.`);
    copy.catchUp();
  }

  const save = () => attempt("Nothing was downloaded.", () => settle().then(() => download(copy, engine)));

  async function propose(replacement: Replacement) {
    await settle();
    if (copy.isBegun()) setWaiting(replacement);
    else copy.open(replacement.file);
  }

  function open(input: HTMLInputElement) {
    const [chosen] = input.files ?? [];
    if (!chosen) return;
    attempt(`${chosen.name} was not opened, and nothing has changed.`, async () => {
      if (chosen.size > MOST_BYTES) throw new Error("It is too large for this page.");
      const file = new Uint8Array(await chosen.arrayBuffer());
      copy.examine(file);
      await propose({ file, what: chosen.name });
    }).then(() => {
      input.value = "";
    });
  }

  const empty = () => ({ file: fromBase64(copy.lesson.template), what: "An empty workbook" });
  const replace = ({ file }: Replacement, keepsCopy: boolean) =>
    attempt("Nothing has changed.", async () => {
      setWaiting(null);
      await settle();
      if (keepsCopy || !copy.kept.isDownloaded) download(copy, engine);
      copy.open(file);
    });
  const { isDownloaded } = copy.kept;
  return (
    <div class="files">
      <span role="status">{isDownloaded ? "" : "Not downloaded yet"}</span>
      <button type="button" id="download" class="chief" title="The .xlsx file to hand in (Ctrl+S)" onClick={save}>
        Download
      </button>
      <button type="button" title="Carry on with an .xlsx file" onClick={() => chooser.current?.click()}>
        Open
      </button>
      <button type="button" disabled={!copy.isBegun()} onClick={() => attempt("", () => propose(empty()))}>
        Start again
      </button>
      <input type="file" accept=".xlsx" hidden ref={chooser} onChange={(event) => open(event.currentTarget)} />
      {fault && (
        <Dialog label="That did not work" leave="Close" onClose={() => setFault("")}>
          <p>{fault}</p>
        </Dialog>
      )}
      {waiting && (
        <Dialog label="Replace your work?" leave="Cancel" onClose={() => setWaiting(null)}>
          <p>
            {waiting.what} will take the place of the work on this page,{" "}
            {isDownloaded ? "which has not changed since it was downloaded or opened." : "which is in no file yet."}
          </p>
          <button type="button" class="chief" onClick={() => replace(waiting, true)}>
            Download it, then replace it
          </button>
          {isDownloaded && (
            <button type="button" onClick={() => replace(waiting, false)}>
              Replace it
            </button>
          )}
        </Dialog>
      )}
    </div>
  );
}
