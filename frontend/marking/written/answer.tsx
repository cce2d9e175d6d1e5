/** The middle of the page: a student's answer or the question's summary, and a square for every answer. */
import { useRef } from "preact/hooks";
import { Markdown } from "../../common/markdown";
import { useKeys } from "../keys";
import { address } from "../server";
import { FINISH } from "../session";
import { Strip } from "../strip";
import { count, figure } from "../words";
import type { Desk } from "./desk";
import { describe, headcount, type Item, isGiven, isWaiting, scoreOf, type View } from "./marks";

function standingScore(view: View, item: Item): number | null {
  return isWaiting(item) ? null : (scoreOf(view, item.mark) ?? item.automatic);
}

function shade(view: View, score: number | null): string {
  if (score === null) return "waiting";
  return score >= view.worth ? "full" : score > 0 ? "part" : "none";
}

function remarks({ twin, view, isShared }: Desk, item: Item, isEmpty: boolean): string[] {
  const causes: [unknown, string][] = [
    [isShared, "Someone else has just marked this answer. Enter moves on, out of their way; M lets you change it."],
    [item.mark.recheck, "The answer or the question's points changed after this mark. Enter confirms it."],
    [twin, `The same answer was given ${twin && describe(twin.mark, view)}. Enter gives this one that too.`],
    [
      isEmpty && item.automatic === null,
      `No answer could be read. Look at ${item.workbook ? "the workbook (W)" : "the student's own files (N shows whose)"}.`,
    ],
    [item.extra, `Formgrader adds ${figure(item.extra)} of extra credit to this mark.`],
  ];
  return causes.filter(([cause]) => cause).map(([, remark]) => remark);
}

export function Answer({ desk, item }: { desk: Desk; item: Item }) {
  const { session, view } = desk;
  const urls = Object.entries(item.pictures).map(([name, key]) => [
    name,
    address(`queues/${session.queue}/${item.students[0]}${key}`),
  ]);
  const isEmpty = !item.text && !urls.length;
  const link = useRef<HTMLAnchorElement>(null);
  useKeys({ w: () => link.current?.click() });
  return (
    <article class="card answer" aria-label="The answer">
      <div class="heading">
        <h1>{`Answer ${desk.number + 1} of ${view.items.length}`}</h1>
        {item.students.length > 1 && <span class="tag">{`${item.students.length} students, marked together`}</span>}
        <span class="names quiet">{session.named ? item.names.join(", ") : "Anonymous"}</span>
      </div>
      {remarks(desk, item, isEmpty).map((remark) => (
        <p key={remark} class="remark">
          {remark}
        </p>
      ))}
      <div class="words" key={item.answer}>
        {item.isPlain ? (
          <p class="plain" dir="auto">
            {item.text}
          </p>
        ) : (
          <Markdown text={item.text} pictures={Object.fromEntries(urls)} />
        )}
        {isEmpty && item.automatic !== null && (
          <p class="quiet">
            {isGiven(item.mark) ? "Left blank." : "Left blank, which earns nothing and needs no mark."}
          </p>
        )}
      </div>
      {item.workbook && (
        <div class="files">
          <a
            ref={link}
            href={address(`queues/${session.queue}/${item.students[0]}${item.workbook.key}`)}
            download={`answer-${desk.number + 1}${item.workbook.suffix}`}
          >
            <kbd>W</kbd> {item.students.length > 1 ? "Download one of their workbooks" : "Download the workbook"}
          </a>
        </div>
      )}
    </article>
  );
}

export function Summary({ desk }: { desk: Desk }) {
  const { view, session } = desk;
  const waiting = view.items.filter(isWaiting);
  const having = (score: number) => view.items.filter((item) => standingScore(view, item) === score);
  const scores = [...new Set(view.items.flatMap((item) => standingScore(view, item) ?? []))].sort((a, b) => b - a);
  const marked = headcount(view.items) - headcount(waiting);
  const mean = scores.reduce((sum, score) => sum + score * headcount(having(score)), 0) / marked;
  const next = session.nextWaiting();
  return (
    <article class="card summary">
      <h1>{waiting.length ? `${count(waiting.length, "answer")} still to mark` : "This question is marked"}</h1>
      {marked > 0 && <p class="quiet">{`The mean is ${figure(mean)} of ${figure(view.worth)}.`}</p>}
      <div class="spread">
        {scores.map((score) => (
          <button type="button" key={score} class={shade(view, score)} onClick={() => desk.show(having(score)[0])}>
            <b>{figure(score)}</b>
            <progress max={marked} value={headcount(having(score))} />
            <span class="quiet">{count(headcount(having(score)), "student")}</span>
          </button>
        ))}
      </div>
      <button type="button" class="primary" onClick={() => desk.accept()}>
        {next === FINISH ? "Finish" : next === session.queue ? "Back to them" : "Next question"} <kbd>Enter</kbd>
      </button>
    </article>
  );
}

export function Squares({ desk }: { desk: Desk }) {
  const { view, session } = desk;
  const squares = view.items.map((item, number) => {
    const score = standingScore(view, item);
    return {
      key: item.students.join(),
      shade: item.mark.recheck ? "recheck" : shade(view, score),
      title: `Answer ${number + 1}: ${score === null ? "waiting" : figure(score)}`,
      show: () => desk.show(item),
    };
  });
  return (
    <Strip
      session={session}
      squares={squares}
      at={desk.number}
      onBack={() => desk.step(-1)}
      onNext={() => desk.accept()}
    />
  );
}
