import { a1 } from "../cells";
import { whyUnread } from "../formulas/typing";
import type { Cell } from "../host";
import type { Session } from "../session";
import type { Work } from "../work";

const count = (number: number, noun: string) => `${number} ${noun}${number === 1 ? "" : "s"}`;
const listed = (cells: Cell[]) =>
  cells.slice(0, 4).map(a1).join(", ") + (cells.length > 4 ? ` and ${cells.length - 4} more` : "");

export function SaveState({ session }: { session: Session }) {
  const unsaved = session.drafts.all().length;
  const isStuck = session.obstacle || session.clashes.length;
  const state = !unsaved ? "saved" : isStuck ? "unsaved" : "saving";
  const words = {
    saved: session.host.whenSaved?.() ?? `Saved in ${session.work.snapshot.file}`,
    saving: "Saving…",
    unsaved: `${count(unsaved, "cell")} not saved`,
  };
  return (
    <span class="save-state" data-state={state}>
      {words[state]}
    </span>
  );
}

export function Obstacle({ session }: { session: Session }) {
  const { obstacle, clashes, drafts, work, host } = session;
  const kept = drafts.areKept
    ? "The purple cells are kept in this browser until they are saved."
    : "This browser stores nothing, so the purple cells are lost if you close the page.";
  if (clashes.length) {
    return (
      <p role="alert">
        {work.snapshot.file} was changed {host.rival ? `in ${host.rival}` : "elsewhere"}, and your edits to{" "}
        {listed(clashes)} may clash with that. {kept}{" "}
        <button type="button" onClick={() => session.settleClashes(true)}>
          Keep my edits
        </button>{" "}
        <button type="button" onClick={() => session.settleClashes(false)}>
          Keep {host.rival ?? "the file"}'s
        </button>
      </p>
    );
  }
  return (
    obstacle && (
      <p role="alert">
        {obstacle.message} {drafts.all().length > 0 && kept}{" "}
        {obstacle.canInsist && (
          <button type="button" onClick={() => session.save(true)}>
            It is closed: save
          </button>
        )}
      </p>
    )
  );
}

export function ChangedGivens({ work, act }: { work: Work; act: (action: () => void) => void }) {
  const repairs = work.repairs();
  if (!repairs.length) return null;
  return (
    <p class="mistake">
      {listed(repairs)} {repairs.length > 1 ? "were given, and have" : "was given, and has"} been changed.{" "}
      <button type="button" onClick={() => act(() => work.edit(repairs))}>
        Put the given cells back
      </button>
    </p>
  );
}

/** Mistakes first; of what is still empty, only the next. */
export function Findings({ session, goTo }: { session: Session; goTo: (cell: Cell) => void }) {
  const findings = session.verdict?.findings ?? [];
  const isToDo = ({ kind }: { kind: string }) => kind === "empty" || kind === "not_fitted";
  const mistakes = findings.filter((finding) => !isToDo(finding));
  return (mistakes.length ? mistakes : findings.slice(0, 1)).map((finding) => (
    <p key={a1(finding) + finding.message} class={isToDo(finding) ? "to-do" : "mistake"}>
      {finding.row > 0 && (
        <button type="button" onClick={() => goTo(finding)}>
          {a1(finding)}
        </button>
      )}{" "}
      {whyUnread(session.work.content(finding.row, finding.column)) || finding.message}
    </p>
  ));
}
