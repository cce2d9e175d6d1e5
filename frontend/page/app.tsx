import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Copy } from "./copy";
import { Files } from "./files";
import { Frames } from "./frames";
import { Guide } from "./guide/guide";
import type { Bundle, Engine } from "./lesson";
import { usePlace } from "./place";
import type { Tab } from "./recognising";
import { Tabs } from "./tabs";

const PERILS = {
  blocked: "This browser stores nothing for this page",
  full: "This browser's storage is full",
  unreadable: "This browser holds other work on this lesson, which this tab will not replace",
};

export function App({ copy, bundle, engine }: { copy: Copy; bundle: Bundle; engine: Engine }) {
  const [, setRevision] = useState(0);
  const [name, choose] = usePlace(`${copy.key} sheet`, "");
  const [isGuided, setGuided] = useState(true);
  const { tabs } = copy.sheets;
  const tab = (tabs.find((each) => each.name === name) ?? tabs[0]) as Tab;
  const frames = useMemo(() => new Frames(copy, bundle, engine), [copy.kept.layout]);
  const [slot, guideButton] = [useRef<HTMLDivElement>(null), useRef<HTMLButtonElement>(null)];

  useLayoutEffect(() => void copy.listeners.add(() => setRevision((count) => count + 1)), [copy]);
  useLayoutEffect(() => {
    slot.current?.append(frames.element);
    return () => frames.close();
  }, [frames]);
  useLayoutEffect(() => frames.show(tab), [frames, tab]);
  useEffect(() => {
    // F6 goes round: the grid, its sliders, and the rest of the page. The grid itself sees to the first step.
    const onKey = (event: KeyboardEvent) => {
      const target = event.target as Element;
      const command = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : "";
      // Outside a text box, the browser's own undo would erase the last answer that was written in one.
      const isForSheet = target.ownerDocument === document && !target.matches("input, textarea");
      if (command === "s") document.getElementById("download")?.click();
      else if (isForSheet && /^[yz]$/.test(command)) frames.undoOrRedo(tab, event);
      else if (event.key !== "F6" || (target.closest(".grid") && tab.described)) return;
      else if (target.ownerDocument === document) frames.focus(tab);
      else guideButton.current?.focus();
      event.preventDefault();
      event.stopPropagation();
    };
    frames.onKey = onKey;
    window.addEventListener("keydown", onKey);
    return () => window.removeEventListener("keydown", onKey);
  }, [frames, tab]);

  return (
    <>
      <header>
        <h1>{copy.lesson.title}</h1>
        <Files copy={copy} engine={engine} frames={frames} />
      </header>
      {copy.peril && (
        <p class="peril" role="alert">
          {PERILS[copy.peril]}, so what you do here is lost when the tab closes. Press Download before then, and Open to
          carry on.
        </p>
      )}
      <aside aria-label="Guide" hidden={!isGuided}>
        <Guide key={copy.kept.layout} copy={copy} engine={engine} tab={tab} licences={bundle.licences} />
      </aside>
      <main>
        <nav>
          <button type="button" ref={guideButton} aria-expanded={isGuided} onClick={() => setGuided(!isGuided)}>
            {isGuided ? "Hide guide" : "Show guide"}
          </button>
          <Tabs label="Sheets" names={tabs.map((each) => each.name)} chosen={tab.name} choose={choose} />
        </nav>
        <div ref={slot} />
      </main>
    </>
  );
}
