import { useRef, useState } from "preact/hooks";
import { runFit } from "../fit";
import type { Input } from "../host";
import type { Session } from "../session";
import type { Work } from "../work";

const brief = (value: number | null) => (value === null ? "" : `${Number(value.toPrecision(5))}`);

/** A slider for each input and, where the sheet has something to make least, Fit. */
export function Inputs({ session, say }: { session: Session; say: (notice: string) => void }) {
  const { work, host } = session;
  const { inputs, objective } = work.snapshot;
  const [free, setFree] = useState(() => inputs.filter((input) => input.fitted).map((input) => input.symbol));
  const [fitting, setFitting] = useState<AbortController | null>(null);
  const canFit = objective && host.fit;

  async function fit() {
    const stopping = new AbortController();
    setFitting(stopping);
    await runFit(session, free, say, stopping.signal);
    setFitting(null);
  }

  const reset = () => work.edit(inputs.map(({ row, column, value }) => ({ row, column, content: value })));
  const toggle = (symbol: string) =>
    setFree(free.includes(symbol) ? free.filter((each) => each !== symbol) : [...free, symbol]);
  return (
    <fieldset class="inputs" aria-label="Inputs">
      <div class="buttons">
        {canFit && (
          <button type="button" class="fit" disabled={!free.length} onClick={() => (fitting ? fitting.abort() : fit())}>
            {fitting ? "Stop" : "Fit"}
          </button>
        )}
        <button type="button" disabled={!!fitting} onClick={reset}>
          Reset inputs
        </button>
        {canFit && <small>Fit varies the ticked inputs to make {objective.symbol} least.</small>}
      </div>
      <div class="sliders" inert={!!fitting}>
        {inputs.map((input) => (
          <div key={input.symbol} title={`${input.meaning}${input.unit && ` (${input.unit})`}`}>
            {canFit && (
              <input
                type="checkbox"
                aria-label={`Fit ${input.symbol}`}
                checked={free.includes(input.symbol)}
                onChange={() => toggle(input.symbol)}
              />
            )}
            <Slider input={input} work={work} />
          </div>
        ))}
      </div>
    </fieldset>
  );
}

function Slider({ input, work }: { input: Input; work: Work }) {
  const { row, column, symbol, slider } = input;
  const value = work.number(row, column);
  const drag = useRef({});
  // The range grows to hold a value that was typed or fitted, and does not shrink under the pointer.
  const range = useRef({ ...slider }).current;
  if (value !== null && input.low <= value && value <= input.high) {
    range.min = Math.max(input.low, Math.min(range.min, Math.floor(value / slider.step) * slider.step));
    range.max = Math.max(range.max, value);
  }
  return (
    <>
      <b>{symbol}</b>
      <input
        type="range"
        aria-label={symbol}
        {...range}
        value={value ?? input.value}
        onInput={(event) => {
          const content = Number(event.currentTarget.valueAsNumber.toPrecision(12));
          work.edit([{ row, column, content }], drag.current);
        }}
        onChange={() => {
          drag.current = {};
        }}
      />
      <output>{brief(value)}</output>
    </>
  );
}
