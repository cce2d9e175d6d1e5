/** The right of the page: what can be decided about a flag, and its files. */
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Field } from "../field";
import { useKeys } from "../keys";
import { address } from "../server";
import { figure } from "../words";
import type { Bench } from "./bench";
import { type Case, describe, isDecided, type Person, takesOwner, takesPoints } from "./cases";

type Choice = [key: string, words: string, act: () => void];

function choicesFor(bench: Bench, item: Case, pickOwner: () => void): Choice[] {
  const { kind, decision, automatic, worth } = item;
  const offered: [boolean, ...Choice][] = [
    [takesPoints(item), "F", `Full points: ${figure(worth)}`, () => bench.give(worth)],
    [takesPoints(item), "0", "No points", () => bench.give(0)],
    [kind === "recheck", "D", `Keep the mark by hand: ${figure(decision.mark ?? 0)}`, () => bench.dismiss()],
    [automatic != null, "A", `Give what it now earns: ${figure(automatic ?? 0)}`, () => bench.give(automatic ?? 0)],
    [item.pair.length > 0, "P", `${item.pair.join(" and ")} work together`, () => bench.decide({ pair: true })],
    [Object.keys(item.swap).length > 0, "X", "Their files were swapped", () => bench.decide({ owners: item.swap })],
    [takesOwner(item), "O", "It is someone else's, or a group's…", pickOwner],
    [!takesPoints(item), "D", "Dismiss: nothing needs to change", () => bench.dismiss()],
    [isDecided(decision), "R", "Take the decision back", () => bench.reopen()],
  ];
  return offered.filter(([isOffered]) => isOffered).map(([, ...choice]) => choice);
}

export function Choices({ bench, item }: { bench: Bench; item: Case }) {
  const [isPicking, setPicking] = useState(false);
  const box = useRef<HTMLTextAreaElement>(null);
  const files = useRef<HTMLDivElement>(null);
  const choices = choicesFor(bench, item, () => setPicking(true));
  const { verdict, mark } = item.decision;
  const points = typeof verdict === "number" ? verdict : mark;
  useKeys({
    ...Object.fromEntries(choices.map(([key, , act]) => [key.toLowerCase(), act])),
    ...Object.fromEntries(item.files.map((_, n) => [n + 1, () => files.current?.querySelectorAll("a")[n]?.click()])),
    s: () => box.current?.focus(),
  });
  return (
    <aside class="rubric" aria-label="The decision">
      <div class="heading">
        <h2>Decision</h2>
        {takesPoints(item) && (
          <div class="score">
            <kbd>S</kbd>
            <Field
              session={bench.session}
              label="Points"
              box={box}
              placeholder="–"
              value={points === null ? "" : figure(points)}
              onDone={(text) => bench.giveTyped(text)}
            />
            <span class="quiet">of {figure(item.worth)}</span>
          </div>
        )}
      </div>
      {(isDecided(item.decision) || !item.isOpen) && (
        <p class={item.isOpen ? "remark" : "decided"}>
          {item.isOpen ? "Still open, though" : "Decided:"} {describe(item.decision)}.
        </p>
      )}
      {isPicking ? (
        <Owners bench={bench} onDone={() => setPicking(false)} />
      ) : (
        choices.map(([key, words, act]) => (
          <button type="button" class="point" key={key} onClick={act}>
            <kbd>{key}</kbd> <span>{words}</span>
          </button>
        ))
      )}
      {item.files.length > 0 && <h2>Download</h2>}
      <div class="files" ref={files}>
        {item.files.map(({ name, key }, number) => (
          <a key={name} href={address(`queues/${bench.session.queue}/${key}`)} download={name.replaceAll("/", "_")}>
            <kbd>{number + 1}</kbd> <span>{name}</span>
          </a>
        ))}
      </div>
    </aside>
  );
}

function Owners({ bench, onDone }: { bench: Bench; onDone: () => void }) {
  const [text, setText] = useState("");
  const [place, setPlace] = useState(0);
  const [members, setMembers] = useState<string[]>([]);
  const box = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => box.current?.focus(), []);
  const words = text.toLowerCase().split(/\s+/);
  const fits = ({ id, name }: Person) => words.every((word) => `${id} ${name}`.toLowerCase().includes(word));
  const shown = bench.view.people
    .filter((each) => fits(each) && !members.includes(each.id))
    .toSorted((one, other) => Number(one.hasWork) - Number(other.hasWork))
    .slice(0, 6);

  function take(person: Person | undefined, isMore: boolean) {
    if (!person) return;
    setMembers([...members, person.id]);
    setText("");
    setPlace(0);
    if (isMore) return;
    onDone();
    bench.assign([...members, person.id]);
  }

  function onKeyDown(event: KeyboardEvent) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing) return;
    if (event.key === "Enter") take(shown[place], event.shiftKey);
    else if (event.key === "Escape") onDone();
    else if (step) setPlace(Math.max(0, Math.min(shown.length - 1, place + step)));
    else return;
    event.preventDefault();
  }

  return (
    <div class="owners">
      {members.length > 0 && <p>{`${members.join(", ")}, and`}</p>}
      <input
        ref={box}
        aria-label="The owner"
        placeholder="Type a name or an id"
        value={text}
        onKeyDown={onKeyDown}
        onInput={({ currentTarget }) => {
          setText(currentTarget.value);
          setPlace(0);
        }}
      />
      <div class="offers" role="listbox" aria-label="Students">
        {shown.map((person, number) => (
          <div
            key={person.id}
            role="option"
            tabIndex={-1}
            aria-selected={number === place}
            onMouseDown={(event) => {
              event.preventDefault();
              take(person, event.shiftKey);
            }}
          >
            {`${person.name} ${person.id}${person.hasWork ? " · has work in" : ""}`}
          </div>
        ))}
        {!shown.length && <div class="quiet">Nobody has that name or id.</div>}
      </div>
      <small>
        <kbd>Enter</kbd> assigns the work, which the sender then loses. <kbd>Shift+Enter</kbd> adds a group's member,
        and asks for the next. <kbd>Esc</kbd> goes back.
      </small>
    </div>
  );
}
