// The first sheet's yellow cells, as boxes to type in.
import { useMemo, useState } from "preact/hooks";
import type { Cell, Content } from "../../sheet/host";
import type { Copy } from "../copy";
import type { Engine, Guide } from "../lesson";
import { Hints } from "./hints";

type Desk = { copy: Copy; engine: Engine };
type BoxProps = Desk & { cell: Cell; label: string; lines?: number; read?: (typed: string) => Content };

const asText = (typed: string) => (typed ? `'${typed}` : null);

/** As in `courseware/checking/typed_numbers.py`, a unit may follow, and a comma may group thousands or mark decimals. */
const NUMBER = /^'\s*[-+−]?(\d{1,3}(,\d{3})+(\.\d*)?|\d+[.,]?\d*|\.\d+)(e[-+−]?\d+)?\D*$/i;
const isUnread = (answer: Content) => `${answer}`[0] === "'" && !NUMBER.test(`${answer}`);

function Box({ copy, engine, cell, label, lines, read = asText }: BoxProps) {
  const [at, { start }] = [copy.sheets.onStart(cell), copy.sheets];
  const content = copy.content(start, at);
  // "0.50" stays as typed, for as long as the cell holds what it means.
  const [typed, setTyped] = useState("");
  const held = `${content}`[0] === "'" ? `${content}`.slice(1) : engine.typedFor(content);
  const shared = {
    "aria-label": label,
    value: read(typed) === content ? typed : held,
    maxLength: 32_000,
    onInput: ({ currentTarget: { value } }: { currentTarget: { value: string } }) => {
      setTyped(value);
      copy.catchUp();
      copy.edit(start, [{ ...at, content: read(value) }]);
    },
  };
  return lines ? <textarea rows={lines} {...shared} /> : <input type="text" autocomplete="off" {...shared} />;
}

function Field(props: BoxProps) {
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: the box is one
    <label class="field">
      <b>{props.label}</b>
      <Box {...props} />
    </label>
  );
}

export function Student({ student, ...desk }: Desk & { student: NonNullable<Guide["student"]> }) {
  return (
    <>
      <Field {...desk} label="Your name" cell={student.name} />
      <Field {...desk} label="Student id" cell={student.id} />
    </>
  );
}

export function Questions({ questions, ...desk }: Desk & { questions: Guide["questions"] }) {
  return questions.map(({ prompt, hints, cell }, index) => (
    <section key={prompt}>
      <h3>Question {index + 1}</h3>
      <p>{prompt}</p>
      <Hints hints={hints} about={`question ${index + 1}`} />
      <Box {...desk} label={`Answer to question ${index + 1}`} cell={cell} lines={3} />
    </section>
  ));
}

export function Challenge({ challenge, ...desk }: Desk & { challenge: NonNullable<Guide["challenge"]> }) {
  const { copy, engine } = desk;
  const { student } = copy.lesson.guide;
  const { start, onStart } = copy.sheets;
  const id = student && copy.content(start, onStart(student.id));
  const numbers = useMemo(() => {
    const calculator = new engine.Calculator(copy.cells(start));
    const values = challenge.numbers.map(({ cell }) => calculator.value(onStart(cell).row, onStart(cell).column));
    calculator.free();
    return values;
  }, [id]);
  const answer = copy.content(start, onStart(challenge.cell));
  return (
    <>
      <p>These numbers follow from your student id. {challenge.task}</p>
      {student && <Field {...desk} label="Student id" cell={student.id} />}
      {challenge.numbers.map(({ label }, index) => (
        <label key={label} class="field">
          <b>{label}</b>
          <output aria-label={label}>
            {typeof numbers[index] === "number" ? `${numbers[index]}` : "Type your student id first."}
          </output>
        </label>
      ))}
      <Field {...desk} label="Challenge answer" cell={challenge.cell} read={engine.contentOf} />
      {isUnread(answer) && <p class="caution">That is not a number yet: write it like 1234.5.</p>}
      <p>
        Type the number{challenge.unit && ` (${challenge.unit})`} to four significant figures or more, then put the
        inputs back.
      </p>
    </>
  );
}
