/** What a marker can do with the open queue of flags. */
import type { Session } from "../session";
import { figure, numberIn } from "../words";
import { type Case, type Decision, describe, type View } from "./cases";

const SUMMARY = "summary";

export class Bench {
  /** The flag in view. There is none on the queue's summary. */
  readonly item: Case | undefined;
  /** The decision as it was when the flag came into view. One made since by another marker is not replaced unasked. */
  seen: Decision | undefined;

  constructor(
    readonly session: Session,
    readonly view: View,
  ) {
    const open = view.items.find((each) => each.id === session.item);
    this.item = session.item === SUMMARY ? undefined : (open ?? view.items.find((each) => each.isOpen));
    if (!open && session.item !== SUMMARY) this.show(this.item);
  }

  get number(): number {
    return this.item ? this.view.items.indexOf(this.item) : this.view.items.length;
  }

  show(item: Case | undefined): void {
    this.session.go(this.session.queue, item?.id ?? SUMMARY);
  }

  step(by: number): void {
    this.show(this.view.items[Math.max(0, this.number + by)]);
  }

  next(): void {
    const { items } = this.session.view(this.session.queue) as View;
    const open = [...items.slice(this.number + 1), ...items.slice(0, this.number)].find((each) => each.isOpen);
    if (this.item) this.show(open);
    else this.session.go(this.session.nextWaiting());
  }

  give(points: number): void {
    this.decide(this.item?.kind === "recheck" ? { verdict: "dismissed", mark: points } : { verdict: points });
  }

  giveTyped(text: string): void {
    const [points, worth] = [numberIn(text), this.item?.worth ?? 0];
    if (!text) this.reopen();
    else if (points >= 0 && points <= worth) this.give(points);
    else this.session.warn(`The points must be a number from 0 to ${figure(worth)}, so “${text}” was not given.`);
  }

  assign(ids: string[]): void {
    if (this.item) this.decide({ owners: { [this.item.sender]: ids } });
  }

  /** A dismissal leaves an owner as assigned, for work that still carries another id. */
  dismiss(): void {
    this.decide({ verdict: "dismissed", ...(this.item?.isOpen ? this.kept() : {}) });
  }

  decide(parts: Partial<Decision>): void {
    this.send(parts);
    this.next();
  }

  reopen(): void {
    this.send({});
  }

  private kept(): Partial<Decision> {
    return this.item ? { pair: this.item.decision.pair, owners: this.item.decision.owners } : {};
  }

  private send(parts: Partial<Decision>): void {
    if (!this.item) return;
    const { id, worth, decision } = this.item;
    const was = this.seen ?? decision;
    const now = { verdict: null, pair: false, owners: {}, mark: was.mark, ...parts };
    if (JSON.stringify(now) === JSON.stringify(decision)) return;
    const body = { id, worth, was, now };
    const label = `Flag ${this.number + 1}: ${describe(now)}`;
    const inverse = { ...body, was: now, now: was };
    this.session.change({ queue: this.session.queue, item: id, subject: id, label, body, inverse });
  }
}
