/** The last screen: how far each queue is, and bringing the results up to date. */
import { useState } from "preact/hooks";
import { useKeys } from "./keys";
import { address, request } from "./server";
import { pathOf, type Session } from "./session";
import { count, lessonTitle } from "./words";

const PATIENCE_SECONDS = 1800;

export function Finish({ session }: { session: Session }) {
  const [outcome, setOutcome] = useState<{ state: string; lines: string[] }>();
  const left = session.queues.reduce((sum, queue) => sum + queue.waiting, 0);

  async function finish() {
    if (outcome?.state === "busy") return;
    setOutcome({ state: "busy", lines: ["Writing the results…"] });
    try {
      await session.allSaved();
      const { remarks } = await request<{ remarks: string[] }>(address("finish"), {}, PATIENCE_SECONDS);
      setOutcome({ state: "saved", lines: ["The results are up to date.", ...remarks] });
    } catch (error) {
      setOutcome({ state: "failed", lines: ["The results were not updated.", (error as Error).message] });
    }
  }

  useKeys({ Enter: finish });
  return (
    <main class="finish">
      <section class="card">
        <h1>{left ? `${count(left, "thing")} still to mark or decide` : "Everything is marked"}</h1>
        <div class="queues">
          {session.queues.map((queue) => (
            <button type="button" key={pathOf(queue)} onClick={() => session.go(pathOf(queue))}>
              <span class="quiet">{lessonTitle(queue.lesson)}</span>
              <span>{queue.title}</span>
              <progress max={queue.students} value={queue.students - queue.waiting} />
              <span class="quiet">{queue.waiting ? `${queue.waiting} left` : "Done"}</span>
            </button>
          ))}
        </div>
        <p class="quiet">
          Marks and decisions are saved as you make them. This puts them into the grades and the feedback.
        </p>
        <button type="button" class="primary" onClick={finish}>
          Update the results <kbd>Enter</kbd>
        </button>
        <output class={`outcome ${outcome?.state ?? ""}`}>
          {outcome?.lines.map((line) => (
            <p key={line}>{line}</p>
          ))}
        </output>
      </section>
    </main>
  );
}
