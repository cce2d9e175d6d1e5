/** The frame around every queue: where we are, whether all is saved, and what was refused. */
import { useRef } from "preact/hooks";
import { Finish } from "./finish";
import { useKeys } from "./keys";
import type { Refusal } from "./outbox";
import { FINISH, pathOf, type Session } from "./session";
import { count, lessonTitle } from "./words";

const KEYS: [string, string][] = [
  ["U", "Undo (Ctrl+Z too)"],
  ["[ ]", "The queue before, or after"],
  ["N", "Show or hide names"],
  ["K M", "Where two markers differ: keep theirs, or use mine"],
  ["?", "This list"],
];

export function App({ session }: { session: Session }) {
  const help = useRef<HTMLDialogElement>(null);
  const [refusal] = session.outbox.refused;
  const view = session.view(session.queue);
  const kind = view ? session.kind(session.queue) : undefined;
  useKeys({
    u: () => session.undo(),
    n: () => session.toggleNames(),
    k: refusal && (() => session.settle(refusal, false)),
    m: refusal?.now ? () => session.settle(refusal, true) : undefined,
    "[": () => session.stepQueue(-1),
    "]": () => session.stepQueue(1),
    "?": () => help.current?.showModal(),
  });
  return (
    <>
      <Header session={session} onHelp={() => help.current?.showModal()} />
      {session.problem && <Problem session={session} />}
      {refusal && <RefusalBar session={session} refusal={refusal} />}
      {session.queue === FINISH && <Finish session={session} />}
      {kind && <kind.Page key={session.queue} session={session} view={view} />}
      <dialog ref={help} aria-label="Keys">
        <h2>Keys</h2>
        <dl>
          {[...(kind?.keys ?? []), ...KEYS].map(([keys, meaning]) => (
            <div key={keys}>
              <dt>{keys.split(" ").map((key) => (key === "…" ? key : <kbd key={key}>{key}</kbd>))}</dt>
              <dd>{meaning}</dd>
            </div>
          ))}
        </dl>
        <button type="button" onClick={() => help.current?.close()}>
          Close <kbd>Esc</kbd>
        </button>
      </dialog>
    </>
  );
}

function Header({ session, onHelp }: { session: Session; onHelp: () => void }) {
  const open = session.queues.find((queue) => pathOf(queue) === session.queue);
  const [state, words] = saving(session);
  return (
    <header>
      <strong class="course">{session.course}</strong>
      <select
        aria-label="Question"
        value={session.queue}
        onChange={({ currentTarget }) => {
          session.go(currentTarget.value);
          currentTarget.blur();
        }}
      >
        {session.queues.map((queue) => (
          <option key={pathOf(queue)} value={pathOf(queue)}>
            {`${lessonTitle(queue.lesson)}: ${queue.title}${queue.waiting ? "" : " ✓"}`}
          </option>
        ))}
        <option value={FINISH}>Everything</option>
      </select>
      {open && (
        <label class="progress">
          <progress max={open.students} value={open.students - open.waiting} />
          {`${open.students - open.waiting} of ${count(open.students, session.kind(session.queue).noun)}`}
        </label>
      )}
      <output class={`saving ${state}`}>{words}</output>
      <button type="button" disabled={!session.canUndo} onClick={() => session.undo()}>
        Undo <kbd>U</kbd>
      </button>
      <button type="button" aria-pressed={session.named} onClick={() => session.toggleNames()}>
        Names <kbd>N</kbd>
      </button>
      <button type="button" onClick={onHelp}>
        Keys <kbd>?</kbd>
      </button>
      <button type="button" onClick={() => session.go(FINISH)}>
        Finish
      </button>
    </header>
  );
}

function saving({ outbox: { waiting, refused }, problem }: Session): [string, string] {
  const unsaved = waiting.length + refused.length;
  if (refused.length || (problem && unsaved)) return ["failed", `${count(unsaved, "change")} not saved`];
  return unsaved ? ["busy", "Saving…"] : ["saved", "All saved"];
}

function Problem({ session }: { session: Session }) {
  return (
    <div class="bar failed" role="alert">
      <span>
        <strong>{session.problem}</strong> This browser keeps your changes until they can be saved.
      </span>
    </div>
  );
}

function RefusalBar({ session, refusal }: { session: Session; refusal: Refusal }) {
  const { change, message, now } = refusal;
  const describe = (state: unknown) => session.kind(change.queue).describe(state, session.view(change.queue));
  const more = session.outbox.refused.length - 1;
  return (
    <div class="bar doubt" role="alert">
      <span>
        <strong>{message}</strong> {now ? `Theirs: ${describe(now)}. ` : ""}
        {`Yours, not saved: ${describe(change.body.now)}.${more ? ` ${more} more after this.` : ""}`}
      </span>
      <button type="button" onClick={() => session.go(change.queue, change.item)}>
        Show it
      </button>
      <button type="button" onClick={() => session.settle(refusal, false)}>
        {now ? "Keep theirs" : "Dismiss"} <kbd>K</kbd>
      </button>
      {Boolean(now) && (
        <button type="button" onClick={() => session.settle(refusal, true)}>
          Use mine <kbd>M</kbd>
        </button>
      )}
    </div>
  );
}
