/** One question: what was asked on the left, an answer in the middle, the rubric on the right. */
import "./style.css";
import { useRef } from "preact/hooks";
import { Markdown } from "../../common/markdown";
import { useKeys } from "../keys";
import type { Kind, Session } from "../session";
import { Answer, Squares, Summary } from "./answer";
import { Desk } from "./desk";
import { apply, describe, headcount, isWaiting, type Marking, type Revision, type View } from "./marks";
import { Rubric } from "./rubric";

/** Whether the mark in view has changed by another's hand, and a way to take it as seen. */
function useIsMarkedElsewhere({ item, session }: Desk): [boolean, () => void] {
  const visit = `${item?.answer} ${session.item} ${session.changes}`;
  const mark = JSON.stringify([item?.mark.points?.toSorted(), item?.mark.score, item?.mark.comment]);
  const first = useRef({ visit, mark });
  if (first.current.visit !== visit) first.current = { visit, mark };
  const takeAsSeen = () => {
    first.current = { visit, mark };
    session.say("You can change their mark now");
  };
  return [first.current.mark !== mark, takeAsSeen];
}

function Page({ session, view }: { session: Session; view: View }) {
  const desk = new Desk(session, view);
  [desk.isShared, desk.takeOver] = useIsMarkedElsewhere(desk);
  useKeys({
    Enter: () => desk.accept(),
    " ": () => desk.accept(),
    m: desk.isShared && !session.outbox.refused.length ? desk.takeOver : undefined,
    ArrowRight: () => desk.step(1),
    ArrowLeft: () => desk.step(-1),
  });
  return (
    <main class="written">
      <Question view={view} />
      <div class="middle">
        {desk.item ? <Answer desk={desk} item={desk.item} /> : <Summary desk={desk} />}
        <Squares desk={desk} />
      </div>
      <Rubric desk={desk} />
    </main>
  );
}

function Question({ view }: { view: View }) {
  return (
    <aside class="question" aria-label="The question">
      <h2>Question</h2>
      {view.context && (
        <details>
          <summary>What leads up to it</summary>
          <Markdown text={view.context} />
        </details>
      )}
      <Markdown text={view.prompt || "*The notebook has no text above this answer.*"} />
      {view.model && (
        <section class="model">
          <h2>Model answer</h2>
          <Markdown text={view.model} />
        </section>
      )}
    </aside>
  );
}

export const written: Kind<View, Marking | Revision> = {
  Page,
  apply,
  describe,
  noun: "student",
  waiting: (view) => headcount(view.items.filter(isWaiting)),
  keys: [
    ["1 … 9", "Give or take back a rubric point; with no rubric, give that score"],
    ["F", "Full marks, and on to the next"],
    ["0", "No points, and on to the next"],
    ["Enter", "On to the next answer that waits (Space too)"],
    ["← →", "The answer before, or after"],
    ["C", "Comment, or reuse an earlier one"],
    ["S", "Type a score"],
    ["A", "Add a rubric point"],
    ["E", "Edit the rubric"],
    ["W", "Download the workbook that an answer is in"],
  ],
};
