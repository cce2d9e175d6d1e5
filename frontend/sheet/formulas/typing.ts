// Between what a student types and what a cell holds.
import { type AstExpression, translateFormulaToA1, translateFormulaToR1C1 } from "@borgar/fx";
import { a1 } from "../cells";
import type { Cell, Content } from "../host";
import { pausedModel } from "./calculator";
import { isArray, isFormula, needsArray, treeOf, unbraced } from "./syntax";

const NUMBER = /^([+-]?(?:(?:\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:\.\d*)?|\.\d+))(?:e([+-]?\d+))?(%?)$/i;
/** The parser takes these for letters of a name. */
const PRINTED_SIGNS = /[×−–÷·]/;

function constantOf(typed: string): number | boolean | undefined {
  const [, digits, exponent, percent] = NUMBER.exec(typed.trim()) ?? [];
  const number = Number(`${digits?.replaceAll(",", "")}e${Number(exponent ?? 0) - (percent ? 2 : 0)}`);
  if (Number.isFinite(number)) return number;
  return /^(true|false)$/i.test(typed) ? /^t/i.test(typed) : undefined;
}

const calls = new Map<string, boolean>();

function takesSoMany(name: string, count: number): boolean {
  const call = `=${name.toUpperCase()}(${Array(count).fill("B1")})`;
  if (!calls.has(call)) {
    const model = pausedModel();
    model.setUserInput(0, 2, 3, call);
    model.evaluate();
    calls.set(call, model.getFormattedCellValue(0, 2, 3) !== "#ERROR!");
    model.free();
  }
  return calls.get(call) ?? false;
}

/** Excel calls a whole file damaged for one formula that it would not have let you type. */
function isStorable(node: AstExpression | null): boolean {
  if (node?.type === "ReferenceIdentifier") return node.kind !== "name" || !PRINTED_SIGNS.test(node.value);
  if (!node || !("arguments" in node)) return true;
  const isCall = node.type === "CallExpression";
  const isSound = isCall ? takesSoMany(node.callee.name, node.arguments.length) : !"@#".includes(node.operator);
  return isSound && node.arguments.every(isStorable);
}

/** A formula that cannot be read is kept, as text. */
export function contentOf(typed: string): Content {
  if (!typed || typed[0] === "'") return typed.length > 1 ? typed : null;
  const constant = constantOf(typed);
  if (constant !== undefined) return constant;
  const formula = /^[+-]\S/.test(typed) ? `=${typed}` : typed;
  const tree = formula[0] === "=" ? treeOf(formula) : null;
  if (!tree || !isStorable(tree)) return `'${typed}`;
  return needsArray(tree) ? `{${formula}}` : formula;
}

/** For text that was meant as a formula, what to change. */
export function whyUnread(content: Content): string {
  if (typeof content !== "string" || !content.startsWith("'=")) return "";
  const unclosed = content.split("(").length - content.split(")").length;
  if (unclosed) return `A bracket is never ${unclosed > 0 ? "closed" : "opened"}.`;
  if (PRINTED_SIGNS.test(content))
    return "Type the keyboard's own signs: * to multiply, / to divide and - to subtract.";
  if (content.includes(";")) return "Put commas between arguments, and write decimals with a point.";
  return "It cannot be read as a formula: check its * signs, its commas and the number of arguments.";
}

export function typedFor(content: Content): string {
  if (typeof content !== "string") return `${content ?? ""}`.toUpperCase();
  if (isFormula(content)) return unbraced(content);
  const text = content.slice(1);
  const isMistakable = constantOf(text) !== undefined || text[0] === "'";
  return isMistakable ? content : text;
}

/** What a cell holds once it is copied elsewhere. */
export function copier(content: Content, from: Cell): (to: Cell) => Content {
  if (!isFormula(content)) return () => content;
  const relative = translateFormulaToR1C1(unbraced(content), a1(from));
  return (to) => {
    if (to.row === from.row && to.column === from.column) return content;
    const formula = translateFormulaToA1(relative, a1(to), { wrapEdges: false });
    return isArray(content) ? `{${formula}}` : formula;
  };
}
