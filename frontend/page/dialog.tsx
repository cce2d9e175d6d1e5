import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

type Props = { label: string; leave: string; onClose: () => void; children: ComponentChildren };

/** Open for as long as it is rendered. `leave` names the button that closes it, as Escape does. */
export function Dialog({ label, leave, onClose, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} aria-label={label} onClose={onClose}>
      {children}
      <button type="button" onClick={() => dialog.current?.close()}>
        {leave}
      </button>
    </dialog>
  );
}
