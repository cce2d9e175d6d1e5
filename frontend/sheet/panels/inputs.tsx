import { useRef, useState } from "preact/hooks";
import type { Input } from "../host";
import type { Session } from "../session";
import type { Work } from "../work";

const brief = (value: number | null) => (value === null ? "" : `${Number(value.toPrecision(5))}`);

/** A slider for each input and, where the sheet has something to make least, Fit. */
export function Inputs({ session, say }: { session: Session; say: (notice: string) => void }) {
  const { work, host } = session;
  const { inputs, objective } = work.snapshot;
  const [free, setFree] = useState(() => inputs.filter((input) => input.fitted).map((input) => input.symbol));
  const [isFitting, setFitting] = useState(false);
  const canFit = objective && host.fit;

  function put(values: Record<string, number>) {
    const edits = session.work.snapshot.inputs.flatMap(({ row, column, symbol }) => {
      const content = values[symbol];
      return content === undefined ? [] : [{ row, column, content }];
    });
    session.work.edit(edits);
  }

  async function fit() {
    setFitting(true);
    say("Fitting…");
    try {
      await session.save();
      if (session.drafts.all().length)
        throw new Error("Fit works on the saved workbook, and some edits are not saved.");
      const fitted = await host.fit?.(free, (progress) =>
        say(`Fitting, round ${progress.round}: ${objective?.symbol} = ${brief(progress.objective)}`),
      );
      put(fitted?.values ?? {});
      say(fitted?.message ?? "");
    } catch (error) {
      say((error as Error).message);
    }
    setFitting(false);
  }

  const toggle = (symbol: string) =>
    setFree(free.includes(symbol) ? free.filter((each) => each !== symbol) : [...free, symbol]);
  return (
    <fieldset class="inputs" disabled={isFitting} aria-label="Inputs">
      <div class="buttons">
        {canFit && (
          <button type="button" class="fit" disabled={!free.length} onClick={fit}>
            Fit
          </button>
        )}
        <button type="button" onClick={() => put(Object.fromEntries(inputs.map((each) => [each.symbol, each.value])))}>
          Reset inputs
        </button>
        {canFit && <small>Fit varies the ticked inputs to make {objective.symbol} least.</small>}
      </div>
      <div class="sliders">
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
