// The workbook's first sheet, to be read beside the grid. The step that the student is on stays in sight.
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Input } from "../../sheet/host";
import type { Copy } from "../copy";
import { Dialog } from "../dialog";
import type { Engine, Lesson, Part } from "../lesson";
import { usePlace } from "../place";
import type { Tab } from "../recognising";
import { Tabs } from "../tabs";
import { Challenge, Questions, Student } from "./answers";
import { Help } from "./help";
import { Hints } from "./hints";

export function Guide({ copy, engine, tab, licences }: { copy: Copy; engine: Engine; tab: Tab; licences: string }) {
  const { task, diagram, steps, student, parts, notes, questions, challenge } = copy.lesson.guide;
  const [chosen, choose] = useState("Task");
  const desk = { copy, engine };
  const note = notes[tab.described ?? ""];
  const picture = diagram && <Diagram {...diagram} />;
  const panels: Record<string, ComponentChildren> = {
    Task: (
      <>
        <p>{task}</p>
        {picture}
        {student && <Student {...desk} student={student} />}
        <p class="aside">
          Follow the numbered steps. <b>Build</b> has the rules and hints for the sheet that is open. When you are done,
          press <b>Download</b> and hand in that file.
        </p>
      </>
    ),
    Build: (
      <>
        {picture}
        {note && <p class="aside">{note}</p>}
        <Parts sheet={tab.name} parts={parts[tab.described ?? ""] ?? []} />
        <Inputs inputs={tab.view.inputs} />
        {tab.view.objective && (
          <p class="aside">
            <b>Fit</b>, beside the sliders, is your Solver. Light the other lamps first: they pause once an input
            changes.
          </p>
        )}
      </>
    ),
    Questions: questions.length > 0 && <Questions {...desk} questions={questions} />,
    // It computes the whole first sheet, so it waits until it is wanted.
    Challenge: challenge && (chosen === "Challenge" ? <Challenge {...desk} challenge={challenge} /> : []),
    Help: <Help licences={licences} />,
  };
  const names = Object.keys(panels).filter((name) => panels[name]);
  return (
    <>
      {steps.length > 0 && <Step steps={steps} place={`${copy.key} step ${copy.kept.layout}`} />}
      <div class="panels">
        <Tabs label="Guide" names={names} chosen={chosen} choose={choose} />
        {names.map((name) => (
          // biome-ignore lint/a11y/noNoninteractiveTabindex: so that the keys can scroll it
          <div key={name} role="tabpanel" aria-label={name} tabIndex={0} hidden={name !== chosen}>
            {panels[name]}
          </div>
        ))}
      </div>
    </>
  );
}

function Step({ steps, place }: { steps: string[]; place: string }) {
  const [stored, store] = usePlace(place, "0");
  const index = Math.min(Number(stored) || 0, steps.length - 1);
  const button = (name: string, to: number) => (
    <button type="button" aria-disabled={!(to in steps)} onClick={() => to in steps && store(`${to}`)}>
      {name}
    </button>
  );
  return (
    <section class="step" aria-label="The step that you are on">
      <div>
        <h2>
          Step {index + 1} of {steps.length}
        </h2>
        {button("Back", index - 1)}
        {button("Next", index + 1)}
      </div>
      <p aria-live="polite">
        {steps[index]}
        {steps[index]?.includes("Solver") && <i> Here, Solver is the Fit button above the sliders.</i>}
      </p>
    </section>
  );
}

function Diagram({ source, alt }: NonNullable<Lesson["guide"]["diagram"]>) {
  const [isLarge, setLarge] = useState(false);
  const picture = <img src={source} alt={alt} />;
  return (
    <>
      <button type="button" class="diagram" title="Enlarge" onClick={() => setLarge(true)}>
        {picture}
      </button>
      {isLarge && (
        <Dialog label="The diagram" leave="Close" onClose={() => setLarge(false)}>
          {picture}
        </Dialog>
      )}
    </>
  );
}

function Parts({ sheet, parts }: { sheet: string; parts: Part[] }) {
  if (!parts.length) return <p>The sheet {sheet} has nothing to fill.</p>;
  return (
    <>
      <h3>To fill on {sheet}</h3>
      {parts.map(({ symbol, meaning, unit, rule, hints }) => (
        <section key={`${sheet} ${symbol}`} class="part">
          <b>{symbol}</b>: {meaning}
          {unit && ` (${unit})`}
          {rule && <p class="rule">{rule}</p>}
          <Hints hints={hints} about={symbol} />
        </section>
      ))}
      <p class="aside">
        “New” means this row, and “old” the row above. Refer to an input by its name, never its number.
      </p>
    </>
  );
}

/** The grid opens scrolled past their meanings, and a finger cannot hover over a slider. */
function Inputs({ inputs }: { inputs: Input[] }) {
  if (!inputs.length) return null;
  return (
    <>
      <h3>The inputs</h3>
      {inputs.map(({ symbol, meaning, unit }) => (
        <div key={symbol}>
          <b>{symbol}</b>: {meaning}
          {unit && ` (${unit})`}
        </div>
      ))}
    </>
  );
}
