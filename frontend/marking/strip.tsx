/** The foot of a queue: back and next, what was last done, and a square for every item. */
import type { Session } from "./session";

interface Props {
  session: Session;
  squares: { key: string; shade: string; title: string; show: () => void }[];
  at: number;
  onBack: () => void;
  onNext: () => void;
}

export function Strip({ session, squares, at, onBack, onNext }: Props) {
  return (
    <nav aria-label="The queue">
      <div class="steps">
        <button type="button" onClick={onBack} disabled={!at}>
          <kbd>←</kbd> Back
        </button>
        <output class={session.isWarning ? "notice failed" : "notice quiet"}>{session.notice}</output>
        <button type="button" onClick={onNext}>
          Next <kbd>Enter</kbd>
        </button>
      </div>
      <div class="squares">
        {squares.map(({ key, shade, title, show }, number) => (
          <button
            type="button"
            key={key}
            tabIndex={-1}
            class={shade}
            aria-current={number === at}
            title={title}
            onClick={show}
          />
        ))}
      </div>
    </nav>
  );
}
