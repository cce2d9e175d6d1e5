/** Changes that the gradebook does not have yet. They outlive a reload, a closed tab and a stopped server. */
import { COURSE } from "./server";

export interface Body {
  was: unknown;
  now: unknown;
}

export interface Change<Sent extends Body = Body> {
  queue: string;
  /** The item to show when the change is undone or refused. */
  item?: string;
  /** What is changed, in words; and `subject`, as a key. */
  label: string;
  subject: string;
  body: Sent;
  inverse: Sent;
}

export interface Refusal {
  change: Change;
  message: string;
  now: unknown;
}

const PREFIX = `outbox 2 ${COURSE} `;

export class Outbox {
  waiting: Change[] = [];
  refused: Refusal[] = [];
  private readonly key = PREFIX + crypto.randomUUID();
  // Held for as long as the tab lives, which is how other tabs know to leave its changes alone.
  private readonly isHeld = new Promise((held) =>
    navigator.locks.request(this.key, () => new Promise(() => held(true))),
  );

  store(): void {
    if (!this.waiting.length && !this.refused.length) localStorage.removeItem(this.key);
    else localStorage.setItem(this.key, JSON.stringify({ waiting: this.waiting, refused: this.refused }));
  }

  /** Take over what tabs that are gone left unsaved. */
  async adopt(): Promise<void> {
    await this.isHeld;
    for (const key of Object.keys(localStorage).filter((each) => each.startsWith(PREFIX))) {
      await navigator.locks.request(key, { ifAvailable: true }, (lock) => {
        const left = lock && JSON.parse(localStorage.getItem(key) ?? "null");
        if (!left) return;
        this.waiting.unshift(...left.waiting);
        this.refused.unshift(...left.refused);
        this.store();
        localStorage.removeItem(key);
      });
    }
  }
}
