// Solver's job, on the student's own formulas.
import type { Fitted, Input, Progress, Snapshot } from "../../sheet/host";
import type { Engine } from "../lesson";
import { Objective } from "./objective";
import { Search } from "./search";

const [LONGEST_MS, BREATHE_AFTER_MS] = [120_000, 100];
const FILL_FIRST = "fill in the sheet's yellow cells first";
const brief = (value: number) => value.toPrecision(5);

/** Vary `symbols`, from the values that the sheet has now. */
export async function fitSheet(
  { Calculator }: Engine,
  snapshot: Snapshot,
  symbols: string[],
  onProgress: (progress: Progress) => void,
  stop: AbortSignal,
): Promise<Fitted> {
  const inputs = snapshot.inputs.filter(({ symbol, low, high }) => symbols.includes(symbol) && low < high);
  if (!snapshot.objective || !inputs.length) throw new Error(`The bounds leave ${symbols.join(", ")} no room to vary.`);
  const { symbol } = snapshot.objective;
  const calculator = new Calculator(snapshot);
  try {
    const start = inputs.map(({ row, column, value, low, high }) => {
      const now = calculator.value(row, column);
      return Math.min(high, Math.max(low, typeof now === "number" ? now : value));
    });
    const search = new Search(new Objective(calculator, snapshot, snapshot.objective, inputs), start, inputs);
    const before = search.here.height;
    if (Number.isNaN(before)) throw new Error(`${symbol} is not a number yet; ${FILL_FIRST}.`);
    const values = () => Object.fromEntries(inputs.map((each, index) => [each.symbol, search.best[index] ?? 0]));
    const tell = () => onProgress({ round: search.rounds, objective: search.here.height, values: values() });
    await pursue(search, tell, stop);
    if (!search.matters.includes(true))
      throw new Error(`${symbol} does not change with ${symbols.join(", ")}: ${FILL_FIRST}, or vary other inputs.`);
    return { values: values(), message: remarks(symbol, before, search, inputs) };
  } finally {
    calculator.free();
  }
}

/** The page is left time to draw, and to hear Stop. */
async function pursue(search: Search, tell: () => void, stop: AbortSignal): Promise<void> {
  const begun = performance.now();
  let [breathed, told] = [begun, 0];
  for (const _ of search.run()) {
    if (performance.now() < breathed + BREATHE_AFTER_MS) continue;
    if (search.rounds > told) tell();
    told = search.rounds;
    await nextTask();
    breathed = performance.now();
    if (stop.aborted || breathed > begun + LONGEST_MS) return;
  }
}

/** A timer would be slowed while the tab is out of sight. */
function nextTask(): Promise<unknown> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = resolve;
    port2.postMessage(null);
  });
}

function remarks(symbol: string, before: number, search: Search, inputs: Input[]): string {
  const [from, to] = [brief(before), brief(search.here.height)];
  const aboutInputs = inputs.flatMap((input, index) => {
    if (!search.matters[index]) return `${input.symbol} made no difference.`;
    return [input.low, input.high].includes(search.best[index] ?? 0) ? `${input.symbol} is at its limit.` : [];
  });
  const outcome = from === to ? `${symbol} stays at ${from}.` : `${symbol} fell from ${from} to ${to}.`;
  return [outcome, ...aboutInputs, ...(search.hasSettled ? [] : ["It was still falling: fit again."])].join(" ");
}
