/** One queue of flags: the evidence on the left, and what can be decided on the right. */
import "./style.css";
import { useRef } from "preact/hooks";
import { useKeys } from "../keys";
import { FINISH, type Kind, type Session } from "../session";
import { Strip } from "../strip";
import { count } from "../words";
import { Bench } from "./bench";
import { apply, type Deciding, type Decision, describe, type View } from "./cases";
import { Choices } from "./choices";
import { Evidence } from "./evidence";

function useFirstSeen({ item, session }: Bench): Decision | undefined {
  const visit = `${item?.id} ${session.changes} ${session.outbox.waiting.length} ${session.outbox.refused.length}`;
  const first = useRef({ visit, decision: item?.decision });
  if (first.current.visit !== visit) first.current = { visit, decision: item?.decision };
  return first.current.decision;
}

function Page({ session, view }: { session: Session; view: View }) {
  const bench = new Bench(session, view);
  bench.seen = useFirstSeen(bench);
  useKeys({
    Enter: () => bench.next(),
    " ": () => bench.next(),
    ArrowRight: () => bench.step(1),
    ArrowLeft: () => bench.step(-1),
  });
  const squares = view.items.map((item, number) => ({
    key: item.id,
    shade: item.isOpen ? "waiting" : "full",
    title: `Flag ${number + 1}: ${describe(item.decision)}`,
    show: () => bench.show(item),
  }));
  return (
    <main class="flagged">
      <div class="middle">
        {bench.item ? <Evidence bench={bench} item={bench.item} /> : <Summary bench={bench} />}
        <Strip
          session={session}
          squares={squares}
          at={bench.number}
          onBack={() => bench.step(-1)}
          onNext={() => bench.next()}
        />
      </div>
      {bench.item && <Choices key={bench.item.id} bench={bench} item={bench.item} />}
    </main>
  );
}

function Summary({ bench }: { bench: Bench }) {
  const { view, session } = bench;
  const [left, next] = [waiting(view), session.nextWaiting()];
  return (
    <article class="card summary">
      <h1>{left ? `${count(left, "flag")} still to decide` : "These are all decided"}</h1>
      <div class="spread">
        {view.items.map((item) => (
          <button type="button" key={item.id} onClick={() => bench.show(item)}>
            <span>{item.student}</span>
            <span class="quiet">{item.title ?? item.message}</span>
            <b>{item.isOpen ? "open" : describe(item.decision)}</b>
          </button>
        ))}
      </div>
      <button type="button" class="primary" onClick={() => bench.next()}>
        {next === FINISH ? "Finish" : next === session.queue ? "Back to them" : "Go on"} <kbd>Enter</kbd>
      </button>
    </article>
  );
}

function waiting(view: View): number {
  return view.items.filter((each) => each.isOpen).length;
}

export const flagged: Kind<View, Deciding> = {
  Page,
  apply,
  describe,
  waiting,
  noun: "flag",
  keys: [
    ["F 0", "Full points, or none, and on to the next"],
    ["S", "Type the points"],
    ["A", "After a change: give what the work now earns"],
    ["P", "Accept them as a pair"],
    ["X", "Give each of two swapped submissions to the other"],
    ["O", "Assign an owner, or a group"],
    ["D", "Dismiss"],
    ["R", "Take the decision back"],
    ["1 … 9", "Download a file"],
    ["Enter", "On to the next flag that is open (Space too)"],
    ["← →", "The flag before, or after"],
  ],
};
