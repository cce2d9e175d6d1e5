import "./style.css";
import { render } from "preact";
import { App } from "./app";
import { flagged } from "./flagged/page";
import { releaseFocusAfterClicks } from "./keys";
import { type Kind, Session } from "./session";
import { written } from "./written/page";

const session = new Session({ flagged: flagged as Kind, written: written as Kind });
let isDrawDue = false;
session.onChange = () => {
  if (isDrawDue) return;
  isDrawDue = true;
  queueMicrotask(() => {
    isDrawDue = false;
    render(<App session={session} />, document.body);
  });
};

addEventListener("beforeunload", (event) => {
  (document.activeElement as HTMLElement | null)?.blur(); // which hands in a half-typed comment
  if (session.outbox.waiting.length) event.preventDefault();
});
releaseFocusAfterClicks();
session.onChange();
session.run();
