/** A queue of flags and the decisions on them, as `marking/flagged.py` sends them. */
import type { Body } from "../outbox";
import { count, figure } from "../words";

export interface Decision {
  verdict: number | "dismissed" | null;
  pair: boolean;
  owners: Record<string, string[]>;
  /** The mark by hand that a recheck is about. */
  mark: number | null;
}

export interface Cell {
  cell: string;
  symbol: string;
  formula: string;
  value: string;
  model?: string;
  due?: string;
}

export interface Case {
  id: string;
  kind: "unreadable" | "pending" | "identity" | "stranger" | "doubt" | "recheck";
  message: string;
  sender: string;
  student: string;
  worth: number;
  decision: Decision;
  isOpen: boolean;
  pair: string[];
  swap: Record<string, string[]>;
  facts: [string, string][];
  files: { name: string; key: string }[];
  title?: string;
  rule?: string;
  code?: string;
  cells?: Cell[];
  read?: Cell[];
  automatic?: number | null;
}

export interface Person {
  id: string;
  name: string;
  hasWork: boolean;
}

export interface View {
  items: Case[];
  people: Person[];
}

export interface Deciding extends Body {
  id: string;
  worth: number;
  was: Decision;
  now: Decision;
}

export function takesPoints({ kind }: Case): boolean {
  return kind === "pending" || kind === "unreadable" || kind === "recheck";
}

export function takesOwner({ kind }: Case): boolean {
  return kind === "identity" || kind === "stranger";
}

export function isDecided({ verdict, pair, owners }: Decision): boolean {
  return verdict !== null || pair || Object.keys(owners).length > 0;
}

/** A pair or a swap is one decision for all the flags that it concerns. */
export function apply(view: View, { id, was, now }: Deciding): View {
  const own = view.items.find((each) => each.id === id);
  const senders = (each?: Case) =>
    Object.keys(each?.swap ?? {})
      .toSorted()
      .join();
  const decided = (each: Case): Decision => {
    if (each === own) return now;
    const pair = was.pair !== now.pair && each.pair.join() === own?.pair.join() ? now.pair : each.decision.pair;
    const isSwapped = senders(own) && senders(each) === senders(own);
    return { ...each.decision, pair, owners: isSwapped ? now.owners : each.decision.owners };
  };
  const items = view.items.map((each) => {
    const decision = decided(each);
    const isSame = JSON.stringify(decision) === JSON.stringify(each.decision);
    return isSame ? each : { ...each, decision, isOpen: !isDecided(decision) };
  });
  return { ...view, items };
}

export function describe({ verdict, pair, owners, mark }: Decision): string {
  const parts = Object.entries(owners).map(([sender, ids]) => `what ${sender} sent counts for ${ids.join(" and ")}`);
  if (pair) parts.push("they work together");
  if (typeof verdict === "number") parts.push(count(Number(verdict.toFixed(2)), "point"));
  if (verdict === "dismissed") parts.push(mark === null ? "dismissed" : `the mark is ${figure(mark)}`);
  return parts.join("; ") || "not decided";
}
