/** A question's answers and marks, as `marking/written.py` sends them. */
import type { Body } from "../outbox";
import { figure } from "../words";

export interface Point {
  id: string;
  text: string;
  worth: number;
  removed: boolean;
}

export interface Mark {
  points: string[] | null;
  score: number | null;
  comment: string;
  recheck: boolean;
}

/** The students who wrote the same and have the same mark. */
export interface Item {
  answer: string;
  text: string;
  /** An answer from a workbook's cells is no Markdown. */
  isPlain: boolean;
  workbook: { key: string; suffix: string } | null;
  pictures: Record<string, string>;
  mark: Mark;
  automatic: number | null;
  extra: number;
  students: string[];
  names: string[];
}

export interface View {
  context: string;
  prompt: string;
  model: string;
  advice: string;
  worth: number;
  rubric: Point[];
  items: Item[];
}

export interface Marking extends Body {
  students: string[];
  answer: string;
  worth: number;
  was: Mark;
  now: Mark;
}

export interface Revision extends Body {
  was: Point | null;
  now: Point;
}

export function livePoints(view: View): Point[] {
  return view.rubric.filter((point) => !point.removed);
}

export function sumOf(points: Point[]): number {
  return Number(points.reduce((sum, point) => sum + point.worth, 0).toFixed(4));
}

export function scoreOf(view: View, mark: Mark): number | null {
  if (!mark.points) return mark.score;
  const sum = sumOf(livePoints(view).filter((point) => mark.points?.includes(point.id)));
  return Math.min(Math.max(sum, 0), view.worth);
}

export function isGiven(mark: Mark): boolean {
  return mark.points !== null || mark.score !== null;
}

export function isWaiting({ mark, automatic }: Item): boolean {
  return isGiven(mark) ? mark.recheck : automatic === null;
}

export function headcount(items: Item[]): number {
  return items.reduce((sum, item) => sum + item.students.length, 0);
}

/** By the rubric where its points make up the whole, so that the student is told what they got right. */
export function fullMarks(view: View): Partial<Mark> {
  const earned = livePoints(view).filter((point) => point.worth > 0);
  const isWhole = sumOf(earned) === view.worth;
  return isWhole ? { points: earned.map((point) => point.id), score: null } : { points: null, score: view.worth };
}

export function toggled(mark: Mark, id: string): Partial<Mark> {
  const points = mark.points?.includes(id) ? mark.points.filter((each) => each !== id) : [...(mark.points ?? []), id];
  return { points: points.length ? points : null, score: null };
}

/** The comments so far, the most used first. */
export function commentsOf(view: View): string[] {
  const uses = new Map<string, number>();
  for (const { mark } of view.items) if (mark.comment) uses.set(mark.comment, (uses.get(mark.comment) ?? 0) + 1);
  return [...uses].sort((one, other) => other[1] - one[1]).map(([comment]) => comment);
}

export function apply(view: View, body: Marking | Revision): View {
  if ("students" in body) return { ...view, items: view.items.flatMap((item) => marked(item, body)) };
  const byId = new Map([...view.rubric, body.now].map((point) => [point.id, point]));
  return { ...view, rubric: [...byId.values()] };
}

function marked(item: Item, { students, now }: Marking): Item[] {
  const part = (isMeant: boolean): Item => ({
    ...item,
    mark: isMeant ? now : item.mark,
    students: item.students.filter((student) => students.includes(student) === isMeant),
    names: item.names.filter((_, number) => students.includes(item.students[number] ?? "") === isMeant),
  });
  return [part(true), part(false)].filter((each) => each.students.length);
}

export function describe(state: Mark | Point, view?: View): string {
  if ("id" in state) return `“${state.text}”, ${state.removed ? "removed" : `worth ${figure(state.worth)}`}`;
  const score = view ? scoreOf(view, state) : state.score;
  const given = score === null ? "a mark by the rubric" : `${figure(score)}${view ? ` of ${figure(view.worth)}` : ""}`;
  return `${isGiven(state) ? given : "no mark"}${state.comment ? `, “${state.comment}”` : ""}`;
}
