/** Each is folded inside the one before, so that they come one at a time. */
export function Hints({ hints, about, from = 0 }: { hints: string[]; about: string; from?: number }) {
  if (from >= hints.length) return null;
  const name = hints.length > 1 ? `Hint ${from + 1} of ${hints.length}` : "Hint";
  return (
    <details class="hint">
      <summary aria-label={`${name} for ${about}`}>{name}</summary>
      <p>{hints[from]}</p>
      <Hints hints={hints} about={about} from={from + 1} />
    </details>
  );
}
