// Keeping the student's work and the file in step. A save names the version that it builds on, and so never
// overwrites what it has not seen.
import { type Draft, Drafts } from "./drafts";
import type { Edit, Host, SavedElsewhere, Snapshot, Verdict } from "./host";
import { Work } from "./work";

const [SAVE_AFTER_MS, CHECK_AFTER_MS, SILENCE_MS, RETRY_MS] = [300, 400, 4000, 3000];

export class Session {
  work!: Work;
  drafts: Drafts;
  /** Why the drafts are not being saved. */
  obstacle: { message: string; canInsist?: boolean } | null = null;
  /** Drafts of cells that the file has changed too. Nothing is saved until the student chooses. */
  clashes: Draft[] = [];
  verdict: Verdict | null = null;
  /** Called when there is something new to show; with `edits` if contents have changed. */
  onChange: (edits?: Edit[]) => void = () => {};
  /** A new version of the file waits for this, since it replaces the grid. */
  isTyping = () => false;
  private version = "";
  private queue: Promise<unknown> = Promise.resolve();
  private timers = { save: 0, check: 0 };
  private told: boolean | null = null;

  constructor(
    public host: Host,
    snapshot: Snapshot,
  ) {
    this.drafts = new Drafts(host.key);
    this.adopt(snapshot);
    host.onSavedElsewhere?.((saved) => this.inTurn(() => this.follow(saved)));
  }

  /** Resolves once the save was tried. */
  save = (insist = false) => {
    const watch = setTimeout(() => {
      if (this.drafts.all().length) this.obstacle = { message: this.host.silence };
      this.onChange();
    }, SILENCE_MS);
    return this.inTurn(() => this.send(insist)).then(() => clearTimeout(watch));
  };
  /** Notice what another program has saved. */
  refresh = () => this.inTurn(() => this.reload());

  settleClashes(keepMine: boolean): Promise<unknown> {
    const { layout } = this.work.snapshot;
    if (keepMine) this.drafts.put(this.clashes.map((clash) => ({ ...clash, ...this.drafts.get(clash), layout })));
    else this.drafts.drop(this.clashes.map((clash) => this.drafts.get(clash) ?? clash));
    this.clashes = [];
    return keepMine ? this.save() : this.inTurn(() => this.reload(null));
  }

  private inTurn(task: () => Promise<void>): Promise<unknown> {
    this.queue = this.queue.then(task).catch((error) => this.hinder({ message: error.message }));
    return this.queue;
  }

  private adopt(snapshot: Snapshot): void {
    this.work?.calculator.free();
    const work = new Work(snapshot);
    const inFile = (draft: Draft) => work.content(draft.row, draft.column);
    this.drafts.drop(this.drafts.all().filter((draft) => inFile(draft) === draft.content));
    this.clashes = this.drafts
      .all()
      .filter((draft) => draft.layout !== snapshot.layout || ![draft.before, draft.sent].includes(inFile(draft)));
    work.show(snapshot.sheet, this.drafts.all());
    work.onEdit = (edits, before) => this.record(edits, before);
    work.onChange = (edits) => this.onChange(edits);
    [this.work, this.version, this.verdict, this.obstacle] = [work, snapshot.version, null, null];
    this.moveOn();
  }

  private record(edits: Edit[], before: Edit[]): void {
    const { layout } = this.work.snapshot;
    this.drafts.put(
      edits.map((edit, index) => ({
        before: before[index]?.content ?? null,
        layout,
        ...this.drafts.get(edit),
        ...edit,
      })),
    );
    // How far the fit is from the best changes with any edit, and the next verdict may be seconds away.
    if (this.verdict) this.verdict.findings = this.verdict.findings.filter(({ kind }) => kind !== "not_fitted");
    this.moveOn();
  }

  /** Save what is unsaved, or else check what is saved. */
  private moveOn(delay = SAVE_AFTER_MS): void {
    const unsaved = this.drafts.all().length;
    if (this.told !== unsaved > 0) this.host.tellUnsaved?.(unsaved);
    this.told = unsaved > 0;
    clearTimeout(this.timers.save);
    clearTimeout(this.timers.check);
    if (unsaved) this.timers.save = setTimeout(() => this.save(), delay);
    else this.timers.check = setTimeout(() => this.check(), CHECK_AFTER_MS);
    this.onChange();
  }

  private hinder(obstacle: Session["obstacle"]): void {
    this.obstacle = obstacle;
    this.moveOn(RETRY_MS);
  }

  private async send(insist: boolean): Promise<void> {
    const sent = this.drafts.all().map((draft) => ({ ...draft, sent: draft.content }));
    if (!sent.length || this.clashes.length) return;
    this.drafts.put(sent);
    const edits = sent.map(({ row, column, content }) => ({ row, column, content }));
    const saved = await this.host.save(this.version, edits, insist);
    if ("refused" in saved) return this.hinder({ message: saved.refused, canInsist: saved.canInsist });
    if ("stale" in saved) return this.reload(null);
    // A cell may have been edited again meanwhile.
    const now = sent.map((draft) => ({ ...(this.drafts.get(draft) ?? draft), before: draft.content }));
    this.drafts.put(now.filter((draft) => draft.content !== draft.before));
    this.drafts.drop(now.filter((draft) => draft.content === draft.before));
    [this.version, this.obstacle] = [saved.version, null];
    this.moveOn();
  }

  private async reload(known: string | null = this.version): Promise<void> {
    const snapshot = await this.host.load(known);
    while (snapshot && this.isTyping()) await new Promise((resolve) => setTimeout(resolve, SAVE_AFTER_MS));
    if (snapshot) this.adopt(snapshot);
    else if (this.obstacle && !this.drafts.all().length) this.hinder(null);
  }

  private async follow({ from, to, sheet, edits }: SavedElsewhere): Promise<void> {
    if (to === this.version) return;
    const touchesDrafts = sheet === this.work.snapshot.sheet && edits.some(this.drafts.get);
    if (from !== this.version || touchesDrafts) return this.reload();
    this.version = to;
    this.work.show(sheet, edits);
    if (sheet === this.work.snapshot.sheet) this.moveOn();
  }

  private async check(): Promise<void> {
    const asked = this.version;
    const verdict = await this.host.check?.().catch(() => null);
    if (!verdict || this.drafts.all().length) return;
    if (verdict.version !== this.version) return asked === this.version ? void this.refresh() : this.moveOn();
    this.verdict = verdict;
    this.onChange();
  }
}
