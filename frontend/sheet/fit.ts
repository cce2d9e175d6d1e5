import type { Edit, Fitted, Progress } from "./host";
import type { Session } from "./session";

/** The sheet and its charts follow the search. Its end is one edit, which Undo takes back; stopping leaves none. */
export async function runFit(session: Session, symbols: string[], say: (notice: string) => void, stop: AbortSignal) {
  const stopped = new Promise<Fitted>((resolve) =>
    stop.addEventListener("abort", () => resolve({ values: {}, message: "The fit was stopped." })),
  );
  const edits = (values: Record<string, number>): Edit[] =>
    session.work.snapshot.inputs.flatMap(({ row, column, symbol }) =>
      symbol in values ? [{ row, column, content: values[symbol] ?? null }] : [],
    );
  let latest: Progress | null = null;
  let frame = 0;
  // Progress may come faster than the sheet can be drawn.
  const draw = () => {
    frame = 0;
    if (!latest || stop.aborted) return;
    session.work.preview(edits(latest.values));
    const { round, objective } = latest;
    say(`Fitting, round ${round}: ${session.work.snapshot.objective?.symbol} = ${objective.toPrecision(5)}`);
  };
  const search = async () => {
    await session.save();
    if (session.drafts.all().length) throw new Error("Fit works on the saved workbook, and some edits are not saved.");
    const follow = (progress: Progress) => {
      latest = progress;
      frame ||= requestAnimationFrame(draw);
    };
    return session.host.fit?.(symbols, follow, stop);
  };
  say("Fitting…");
  const fitted = await Promise.race([search(), stopped]).catch(({ message }) => ({ values: {}, message }));
  cancelAnimationFrame(frame);
  session.work.preview([]);
  session.work.edit(edits(fitted?.values ?? {}));
  say(fitted?.message ?? "");
}
