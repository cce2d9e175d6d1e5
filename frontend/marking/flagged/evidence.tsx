/** The left of the page: why a flag was raised, and the work that it is about. */
import { Markdown } from "../../common/markdown";
import type { Bench } from "./bench";
import type { Case, Cell } from "./cases";

const TITLES: Record<Case["kind"], string> = {
  unreadable: "A file that cannot be marked",
  pending: "Points that could not be verified",
  identity: "Work that carries another id",
  stranger: "A sender who is not on the roster",
  doubt: "Worth a look",
  recheck: "Changed since it was marked by hand",
};

export function Evidence({ bench, item }: { bench: Bench; item: Case }) {
  return (
    <article class="card evidence" aria-label="The flag" key={item.id}>
      <div class="heading">
        <h1>{item.title ?? TITLES[item.kind]}</h1>
        <span class="quiet">{`${item.student} · flag ${bench.number + 1} of ${bench.view.items.length}`}</span>
      </div>
      <p class="remark">{item.message}</p>
      {item.facts.map(([heading, text]) => (
        <section key={heading}>
          <h3>{heading}</h3>
          <p>{text}</p>
        </section>
      ))}
      {item.code && (
        <section>
          <h2>The student's answer</h2>
          <Markdown text={item.code} />
        </section>
      )}
      {item.rule && (
        <section>
          <h2>{item.code === undefined ? "The rule" : "Model answer"}</h2>
          <Markdown text={item.rule} />
        </section>
      )}
      {item.cells && <Cells title="The student's cells" cells={item.cells} />}
      {item.read && <Cells title={item.cells ? "What they read" : "The inputs"} cells={item.read} />}
    </article>
  );
}

function Cells({ title, cells }: { title: string; cells: Cell[] }) {
  const hasModel = cells.some((each) => each.model || each.due);
  if (!cells.length) return null;
  return (
    <section>
      <h2>{title}</h2>
      <table>
        <thead>
          <tr>
            <th>Cell</th>
            <th>Formula</th>
            <th class="number">Saved value</th>
            {hasModel && <th class="number">Model's value</th>}
            {hasModel && <th>Model's formula</th>}
          </tr>
        </thead>
        <tbody>
          {cells.map((each) => (
            <tr key={each.cell}>
              <th>{`${each.cell} ${each.symbol}`}</th>
              <td>
                {each.formula ? (
                  <code>{each.formula}</code>
                ) : (
                  <span class="quiet">{each.value ? "typed in" : "empty"}</span>
                )}
              </td>
              <td class={each.due && each.value && each.due !== each.value ? "number differs" : "number"}>
                {each.value || <span class="quiet">none</span>}
              </td>
              {hasModel && <td class="number">{each.due}</td>}
              {hasModel && (
                <td class="quiet">
                  <code>{each.model}</code>
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
