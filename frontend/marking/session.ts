/**
 * The page's state. What it shows is the server's last view with the unsaved changes laid over it, so no key waits
 * for the gradebook. Requests go one at a time, so a view holds every saved change and no unsaved one.
 */
import type { ComponentType } from "preact";
import { type Body, type Change, Outbox, type Refusal } from "./outbox";
import { address, COURSE, Refused, request } from "./server";

export interface Queue {
  kind: string;
  lesson: string;
  name: string;
  title: string;
  students: number;
  waiting: number;
}

/** One kind of queue. The server has a module of the same name, in `server.KINDS`. */
export interface Kind<View = unknown, Sent extends Body = Body> {
  Page: ComponentType<{ session: Session; view: View }>;
  apply(view: View, body: Sent): View;
  waiting(view: View): number;
  /** What `waiting` counts. */
  noun: string;
  /** A body's `was` or `now`, in words. */
  describe(state: Sent["now"], view?: View): string;
  keys: [string, string][];
}

export const FINISH = "finish";
const POLL_MILLISECONDS = 2500;
const HISTORY_KEY = `history ${COURSE}`;

export function pathOf(queue: Queue): string {
  return [queue.kind, queue.lesson, queue.name].map(encodeURIComponent).join("/");
}

export class Session {
  readonly outbox = new Outbox();
  course = "";
  /** The open queue's path, or FINISH; and the item within it. */
  queue = "";
  item: string | undefined;
  named = false;
  /** While the marker types, the view stands still, so that what they replace is what they saw. */
  isTyping = false;
  problem = "";
  notice = "";
  isWarning = false;
  /** How many changes this tab has made, by which a view can tell them from other people's. */
  changes = 0;
  onChange = () => {};
  private summaries: Queue[] = [];
  private readonly views = new Map<string, unknown>();
  private history: Change[] = JSON.parse(sessionStorage.getItem(HISTORY_KEY) ?? "[]");
  private wake = () => {};
  private isWanted = false;

  constructor(private readonly kinds: Record<string, Kind>) {
    [this.queue = "", this.item] = location.hash.slice(1).split(",");
  }

  get queues(): Queue[] {
    const ahead = new Set([this.queue, ...this.outbox.waiting.map((change) => change.queue)]);
    return this.summaries.map((each) => {
      const path = pathOf(each);
      const view = ahead.has(path) && this.view(path);
      return view ? { ...each, waiting: this.kind(path).waiting(view) } : each;
    });
  }

  get canUndo(): boolean {
    return this.history.length > 0;
  }

  kind(queue: string): Kind {
    return this.kinds[queue.split("/")[0] ?? ""] as Kind;
  }

  view(queue: string): unknown {
    const saved = this.views.get(queue);
    const unsaved = this.outbox.waiting.filter((change) => change.queue === queue);
    return saved && unsaved.reduce((view: unknown, { body }) => this.kind(queue).apply(view, body), saved);
  }

  go(queue: string, item?: string): void {
    const isElsewhere = queue !== this.queue;
    [this.queue, this.item] = [queue, item];
    if (isElsewhere) this.notice = "";
    history.replaceState(null, "", `#${queue}${item ? `,${item}` : ""}`);
    isElsewhere ? this.refresh() : this.onChange();
  }

  /** The first queue from this one on in which anything waits, or else the end. */
  nextWaiting(): string {
    const { queues } = this;
    const here = queues.findIndex((each) => pathOf(each) === this.queue);
    const next = [...queues.slice(here + 1), ...queues].find((each) => each.waiting);
    return next ? pathOf(next) : FINISH;
  }

  stepQueue(by: number): void {
    const paths = [...this.summaries.map(pathOf), FINISH];
    const next = paths[paths.indexOf(this.queue) + by];
    if (next) this.go(next);
  }

  toggleNames(): void {
    this.named = !this.named;
    this.refresh();
  }

  say(notice: string): void {
    [this.notice, this.isWarning] = [notice, false];
    this.onChange();
  }

  warn(notice: string): void {
    this.say(notice);
    this.isWarning = true;
  }

  change(change: Change): void {
    this.history.push(change);
    this.send(change, change.label);
  }

  undo(): void {
    const last = this.history.pop();
    if (last) {
      this.go(last.queue, last.item);
      this.send({ ...last, body: last.inverse, inverse: last.body }, `Undid: ${last.label}`);
    } else this.say("Nothing to undo");
  }

  /** Drop a refused change, or else make it after all, over what is there now. */
  settle(refusal: Refusal, insist: boolean): void {
    this.outbox.refused = this.outbox.refused.filter((each) => each !== refusal);
    this.outbox.store();
    const { change, now } = refusal;
    if (insist) this.change({ ...change, body: { ...change.body, was: now }, inverse: { ...change.inverse, now } });
    else this.onChange();
  }

  async allSaved(): Promise<void> {
    while (this.outbox.waiting.length && !this.problem) await new Promise((resolve) => setTimeout(resolve, 100));
    if (this.outbox.waiting.length || this.outbox.refused.length) throw new Error("Some changes are not saved yet.");
  }

  async run(): Promise<never> {
    for (;;) {
      this.isWanted = false;
      try {
        await this.outbox.adopt();
        await this.save();
        await this.load();
        this.problem = "";
      } catch (error) {
        this.problem = error instanceof Error ? error.message : String(error);
      }
      this.onChange();
      if (this.isWanted) continue;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        setTimeout(resolve, POLL_MILLISECONDS);
      });
    }
  }

  private send(change: Change, notice: string): void {
    this.outbox.waiting.push(change);
    this.changes += 1;
    this.say(notice);
    this.refresh();
    this.outbox.store();
    this.storeHistory();
  }

  private storeHistory(): void {
    sessionStorage.setItem(HISTORY_KEY, JSON.stringify(this.history.slice(-100)));
  }

  private refresh(): void {
    this.isWanted = true;
    this.wake();
    this.onChange();
  }

  private async save(): Promise<void> {
    for (let change = this.outbox.waiting[0]; change; change = this.outbox.waiting[0]) {
      const { queue, body } = change;
      try {
        await request(address(`queues/${queue}`), body);
        if (this.views.has(queue)) this.views.set(queue, this.kind(queue).apply(this.views.get(queue), body));
      } catch (error) {
        if (!(error instanceof Refused)) throw error;
        this.refuse({ change, message: error.message, now: error.now });
      }
      this.summaries = this.queues; // or a queue that was just finished would seem to wait until the next load
      this.outbox.waiting.shift();
      this.outbox.store();
      this.onChange();
    }
  }

  /** Of several refused changes to one thing, the last says what the marker wanted. */
  private refuse(refusal: Refusal): void {
    const { queue, subject } = refusal.change;
    const others = this.outbox.refused.filter(({ change }) => change.queue !== queue || change.subject !== subject);
    this.outbox.refused = [...others, refusal];
    this.history = this.history.filter((change) => change !== refusal.change);
    this.storeHistory();
  }

  private async load(): Promise<void> {
    const overview = await request<{ course: string; queues: Queue[] }>(address("queues"));
    [this.course, this.summaries] = [overview.course, overview.queues];
    if (this.queue !== FINISH && !this.summaries.map(pathOf).includes(this.queue)) this.go(this.nextWaiting());
    const { queue } = this;
    if (queue === FINISH) return;
    const view = await request(address(`queues/${queue}`, this.named ? "&named=1" : ""));
    if (!this.isTyping) this.views.set(queue, view);
  }
}
