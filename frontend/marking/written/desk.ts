/** What a marker can do with the open question. */
import type { Session } from "../session";
import { figure, numberIn } from "../words";
import { describe, fullMarks, type Item, isGiven, isWaiting, type Mark, type Point, toggled, type View } from "./marks";

const SUMMARY = "summary";

export class Desk {
  /** The answer in view. There is none on the question's summary. */
  readonly item: Item | undefined;
  /** Whether someone else marked that answer while it was in view. */
  isShared = false;
  /** Says that the marker has seen the other's mark, and means to change it. */
  takeOver = () => {};

  constructor(
    readonly session: Session,
    readonly view: View,
  ) {
    const open = view.items.find((item) => item.students.includes(session.item ?? ""));
    this.item = session.item === SUMMARY ? undefined : (open ?? view.items.find(isWaiting));
    // Or the first answer that waits would slip away on its first point.
    if (!open && session.item !== SUMMARY) this.show(this.item);
  }

  get number(): number {
    return this.item ? this.view.items.indexOf(this.item) : this.view.items.length;
  }

  /** Another student's mark for the very same answer, as when this one came late. */
  get twin(): Item | undefined {
    const { item } = this;
    if (!item || isGiven(item.mark)) return undefined;
    return this.view.items.find((each) => each.answer === item.answer && isGiven(each.mark) && !each.mark.recheck);
  }

  show(item: Item | undefined): void {
    this.session.go(this.session.queue, item?.students[0] ?? SUMMARY);
  }

  step(by: number): void {
    this.show(this.view.items[Math.max(0, this.number + by)]);
  }

  /** Accept what is in view, and go to the next answer that waits. */
  accept(): void {
    const { item, twin, session } = this;
    if (!item) session.go(session.nextWaiting());
    else if (this.isShared) this.advance();
    else if ((item.mark.score ?? 0) > this.view.worth) session.warn("That score is too high now; give another.");
    else if (twin) this.giveAndAdvance({ ...twin.mark, comment: item.mark.comment || twin.mark.comment });
    else if (item.mark.recheck) this.giveAndAdvance({});
    else {
      if (isWaiting(item)) session.say(`Skipped answer ${this.number + 1}`);
      this.advance();
    }
  }

  giveAndAdvance(parts: Partial<Mark>): void {
    if (!this.item || this.holdsBack()) return;
    this.give(parts);
    this.advance();
  }

  giveFull(): void {
    this.giveAndAdvance(fullMarks(this.view));
  }

  giveNothing(): void {
    this.giveAndAdvance({ points: [], score: null });
  }

  toggle(point: Point): void {
    if (this.item && !this.holdsBack()) this.give(toggled(this.item.mark, point.id));
  }

  /** For a question with no rubric. */
  giveDigit(digit: number): void {
    if (!this.holdsBack()) this.giveScore(String(digit));
  }

  giveScore(text: string): void {
    const score = text ? numberIn(text) : null;
    if (score === null || (score >= 0 && score <= this.view.worth)) this.give({ points: null, score });
    else
      this.session.warn(`A score must be a number from 0 to ${figure(this.view.worth)}, so “${text}” was not given.`);
  }

  comment(comment: string): void {
    this.give({ comment, recheck: this.item?.mark.recheck ?? false });
  }

  revise(was: Point | null, now: Point): void {
    const { queue, item } = this.session;
    const inverse = { was: now, now: was ?? { ...now, removed: true } };
    this.session.change({ queue, item, subject: now.id, label: describe(now), body: { was, now }, inverse });
  }

  /** A key meant for an unmarked answer would take back the point that the other marker has just given. */
  private holdsBack(): boolean {
    if (this.isShared) this.session.warn("Their mark stands. To change it, press M first.");
    return this.isShared;
  }

  private give(parts: Partial<Mark>): void {
    if (!this.item) return;
    const { students, answer, mark: was } = this.item;
    const now = { ...was, recheck: false, ...parts };
    if (JSON.stringify(now) === JSON.stringify(was)) return;
    const body = { students, answer, worth: this.view.worth, was, now };
    this.session.change({
      queue: this.session.queue,
      item: students[0],
      subject: students.join(),
      label: `Answer ${this.number + 1} got ${describe(now, this.view)}`,
      body,
      inverse: { ...body, was: now, now: was },
    });
  }

  private advance(): void {
    const { items } = this.view;
    const waiting = [...items.slice(this.number + 1), ...items.slice(0, this.number)].filter(isWaiting);
    // Two markers who went on in step would read every answer twice, so the one behind leaps ahead.
    this.show(waiting[this.isShared ? Math.floor(waiting.length / 2) : 0]);
  }
}
