/** The right of the page: the score, the rubric's points, and the comment. */
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { InlineMarkdown } from "../../common/markdown";
import { Field } from "../field";
import { type Keys, useKeys } from "../keys";
import { count, figure, numberIn } from "../words";
import type { Desk } from "./desk";
import { commentsOf, headcount, livePoints, type Point, scoreOf, sumOf } from "./marks";

type Editing = "rubric" | "new point" | undefined;

function digitKeys(desk: Desk): Keys {
  const points = livePoints(desk.view);
  const press = (digit: number) => {
    const point = points[digit - 1];
    if (point) desk.toggle(point);
    else if (!points.length) desk.giveDigit(digit);
  };
  return Object.fromEntries([1, 2, 3, 4, 5, 6, 7, 8, 9].map((digit) => [digit, () => press(digit)]));
}

export function Rubric({ desk }: { desk: Desk }) {
  const { view, item, session } = desk;
  const [editing, setEditing] = useState<Editing>();
  const scoreBox = useRef<HTMLTextAreaElement>(null);
  const commentBox = useRef<HTMLTextAreaElement>(null);
  const score = item ? (scoreOf(view, item.mark) ?? item.automatic) : null;
  useKeys({
    ...digitKeys(desk),
    f: () => desk.giveFull(),
    0: () => desk.giveNothing(),
    s: () => scoreBox.current?.focus(),
    c: () => commentBox.current?.focus(),
    a: () => setEditing("new point"),
    e: () => setEditing(editing ? undefined : "rubric"),
    Escape: () => setEditing(undefined),
  });
  return (
    <aside class="rubric" aria-label="The mark">
      <div class="heading">
        <h2>Rubric</h2>
        {item && (
          <div class="score">
            <kbd>S</kbd>
            <Field
              session={session}
              label="Score"
              box={scoreBox}
              placeholder="–"
              value={score === null ? "" : figure(score)}
              onDone={(text) => desk.giveScore(text)}
            />
            <span class="quiet">of {figure(view.worth)}</span>
          </div>
        )}
      </div>
      {editing === "rubric" ? <Editor desk={desk} /> : <Points desk={desk} />}
      {editing === "new point" && <NewPoint desk={desk} onDone={() => setEditing(undefined)} />}
      <div class="pair slight">
        <button type="button" onClick={() => setEditing("new point")}>
          <kbd>A</kbd> Add a point
        </button>
        <button type="button" onClick={() => setEditing(editing === "rubric" ? undefined : "rubric")}>
          <kbd>E</kbd> {editing === "rubric" ? "Stop editing" : "Edit the rubric"}
        </button>
      </div>
      {item && (
        <>
          <div class="pair">
            <button type="button" onClick={() => desk.giveFull()}>
              <kbd>F</kbd> Full marks
            </button>
            <button type="button" aria-pressed={item.mark.points?.length === 0} onClick={() => desk.giveNothing()}>
              <kbd>0</kbd> No points
            </button>
          </div>
          <h2>
            Comment <kbd>C</kbd>
          </h2>
          <Field
            isLong
            session={session}
            label="Comment"
            box={commentBox}
            placeholder="For the student to read"
            value={item.mark.comment}
            offers={commentsOf(view)}
            onDone={(text) => desk.comment(text)}
          />
        </>
      )}
    </aside>
  );
}

function uses({ view }: Desk, point: Point): number {
  return headcount(view.items.filter((item) => item.mark.points?.includes(point.id)));
}

function Points({ desk }: { desk: Desk }) {
  const { view, item } = desk;
  const points = livePoints(view);
  const total = sumOf(points.filter((point) => point.worth > 0));
  return (
    <div class="points">
      {points.map((point, number) => (
        <button
          type="button"
          key={point.id}
          class={point.worth < 0 ? "point loss" : "point"}
          aria-pressed={item?.mark.points?.includes(point.id) ?? false}
          onClick={() => desk.toggle(point)}
        >
          {number < 9 ? <kbd>{number + 1}</kbd> : <span />}
          <span>
            <InlineMarkdown text={point.text} />
            {!item && <small>{count(uses(desk, point), "student")}</small>}
          </span>
          <b>{`${point.worth > 0 ? "+" : ""}${figure(point.worth)}`}</b>
        </button>
      ))}
      {!points.length && <p class="quiet">There is no rubric yet, so a digit gives that score.</p>}
      {view.advice && (
        <p class="quiet">
          <InlineMarkdown text={view.advice} />
        </p>
      )}
      {points.length > 0 && total !== view.worth && (
        <p class="remark">{`The points add up to ${figure(total)}, and the question is out of ${figure(view.worth)}.`}</p>
      )}
    </div>
  );
}

function Editor({ desk }: { desk: Desk }) {
  const { session } = desk;
  const first = useRef<HTMLTextAreaElement>(null);
  useLayoutEffect(() => first.current?.focus(), []);
  const setWorth = (point: Point, text: string) =>
    Number.isNaN(numberIn(text))
      ? session.warn(`A point's worth must be a number, but got “${text}”.`)
      : desk.revise(point, { ...point, worth: numberIn(text) });
  return (
    <div class="points">
      {livePoints(desk.view).map((point, number) => (
        <div class="editing" key={point.id}>
          <Field
            isLong
            session={session}
            label={`Wording of point ${number + 1}`}
            box={number ? undefined : first}
            value={point.text}
            onDone={(text) => text && desk.revise(point, { ...point, text })}
          />
          <Field
            session={session}
            label={`Worth of point ${number + 1}`}
            value={figure(point.worth)}
            onDone={(text) => setWorth(point, text)}
          />
          <small>{`A change applies to ${count(uses(desk, point), "student")}.`}</small>
          <button type="button" class="remove" onClick={() => desk.revise(point, { ...point, removed: true })}>
            Remove
          </button>
        </div>
      ))}
    </div>
  );
}

function NewPoint({ desk, onDone }: { desk: Desk; onDone: () => void }) {
  const wording = useRef<HTMLInputElement>(null);
  const worth = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => wording.current?.focus(), []);

  function add(event: Event) {
    event.preventDefault();
    const [text, number] = [wording.current?.value.trim(), numberIn(worth.current?.value ?? "")];
    if (text && Number.isNaN(number)) return desk.session.warn("A point's worth must be a number, such as 1 or -0.5.");
    if (text) desk.revise(null, { id: crypto.randomUUID(), text, worth: number, removed: false });
    onDone();
  }

  return (
    <form class="editing" onSubmit={add} onKeyDown={(event) => event.key === "Escape" && onDone()}>
      <input ref={wording} aria-label="Wording of the new point" placeholder="What earns it, or loses it" />
      <input ref={worth} aria-label="Worth of the new point" defaultValue="1" />
      <small>A negative worth takes points off.</small>
      <button type="submit">Add</button>
    </form>
  );
}
