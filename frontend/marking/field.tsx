/** A text box that hands in its text on Enter or on leaving it, and may offer earlier texts to choose from. */
import type { RefObject } from "preact";
import { useRef, useState } from "preact/hooks";
import type { Session } from "./session";

interface Props {
  session: Session;
  label: string;
  value: string;
  onDone: (text: string) => void;
  class?: string;
  placeholder?: string;
  /** Whether it holds words rather than a number. */
  isLong?: boolean;
  offers?: string[];
  box?: RefObject<HTMLTextAreaElement | null>;
}

export function Field({ session, label, value, onDone, isLong, offers = [], box, ...rest }: Props) {
  const [draft, setDraft] = useState<string>();
  const [chosen, setChosen] = useState(-1);
  const typed = useRef<string | undefined>(undefined);
  const words = draft === value ? [] : (draft ?? "").toLowerCase().split(/\s+/);
  const fits = (offer: string) => offer !== value && words.every((word) => offer.toLowerCase().includes(word));
  const shown = draft === undefined ? [] : offers.filter(fits).slice(0, 6);

  function type(text: string | undefined) {
    typed.current = text;
    session.isTyping = text !== undefined;
    setDraft(text);
    setChosen(-1);
  }

  function leave() {
    const text = typed.current;
    type(undefined);
    if (text !== undefined && text.trim() !== value) onDone(text.trim());
  }

  function take(text: string | undefined) {
    typed.current = text;
    (document.activeElement as HTMLElement).blur();
  }

  function onKeyDown(event: KeyboardEvent) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing) return;
    if (event.key === "Enter" && !(event.shiftKey && isLong)) take(shown[chosen] ?? typed.current);
    else if (event.key === "Escape") take(isLong ? typed.current : undefined);
    else if (step && shown.length) setChosen(Math.max(-1, Math.min(shown.length - 1, chosen + step)));
    else return;
    event.preventDefault();
  }

  return (
    <div class={`field ${isLong ? "long" : "short"} ${rest.class ?? ""}`}>
      <textarea
        ref={box}
        rows={isLong ? 2 : 1}
        aria-label={label}
        placeholder={rest.placeholder}
        value={draft ?? value}
        onFocus={({ currentTarget }) => {
          type(value);
          if (!isLong) currentTarget.select();
        }}
        onInput={({ currentTarget }) => type(currentTarget.value)}
        onBlur={leave}
        onKeyDown={onKeyDown}
      />
      {shown.length > 0 && (
        <div class="offers" role="listbox" aria-label="Earlier comments">
          {shown.map((offer, number) => (
            <div
              key={offer}
              role="option"
              tabIndex={-1}
              aria-selected={number === chosen}
              onMouseDown={(event) => {
                event.preventDefault();
                take(offer);
              }}
            >
              {offer}
            </div>
          ))}
          <small>
            <kbd>↓</kbd> then <kbd>Enter</kbd> reuses a comment
          </small>
        </div>
      )}
    </div>
  );
}
