type Props = { label: string; names: string[]; chosen: string; choose: (name: string) => void };

/** Tab reaches the chosen one, and the arrows the others. */
export function Tabs({ label, names, chosen, choose }: Props) {
  function step(event: KeyboardEvent) {
    const by = { ArrowLeft: names.length - 1, ArrowRight: 1 }[event.key];
    if (!by) return;
    const next = (names.indexOf(chosen) + by) % names.length;
    choose(names[next] ?? chosen);
    ((event.currentTarget as HTMLElement).children[next] as HTMLElement).focus();
  }
  return (
    <div role="tablist" aria-label={label} onKeyDown={step}>
      {names.map((name) => (
        <button
          key={name}
          type="button"
          role="tab"
          aria-selected={name === chosen}
          tabIndex={name === chosen ? 0 : -1}
          onClick={() => choose(name)}
        >
          {name}
        </button>
      ))}
    </div>
  );
}
