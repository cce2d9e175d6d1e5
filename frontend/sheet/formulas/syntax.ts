import { type AstExpression, parse, tokenize } from "@borgar/fx";
import type { Content } from "../host";

type Formula = `${"=" | "{="}${string}`;

export const isFormula = (content: Content): content is Formula => typeof content === "string" && content[0] !== "'";
export const isArray = (formula: string) => formula[0] === "{";
export const unbraced = (formula: string) => (isArray(formula) ? formula.slice(1, -1) : formula);

export function treeOf(formula: string): AstExpression | null {
  try {
    return parse(tokenize(formula, { negativeNumbers: false }));
  } catch {
    return null;
  }
}

/** Functions of single values: given a range, they need an array formula. */
const SCALAR = new Set(
  `ABS ATAN COS COSH ERF EXP IF IFERROR INT ISBLANK ISERROR ISNUMBER LEN LN LOG LOG10 MOD NORM.DIST NORMDIST
  NORM.S.DIST NOT POWER ROUND ROUNDDOWN ROUNDUP SIGN SIN SINH SQRT TAN TANH TRUNC`.split(/\s+/),
);

/** What a place in a formula takes: one value, a range as it stands, or anything. */
export type Takes = "value" | "range" | "array";

export function argumentsTake(name: string, outer: Takes): Takes {
  if (outer === "array" || name === "SUMPRODUCT") return "array";
  return SCALAR.has(name) ? "value" : "range";
}

export const operandsTake = (operator: string, outer: Takes): Takes =>
  outer === "array" ? outer : ": ,@".includes(operator) ? "range" : "value";

export const isRange = (node: AstExpression) =>
  node.type === "ReferenceIdentifier" && node.kind !== "name" && node.value.includes(":");

/** Whether a range stands where one value is taken, as in SUM((A1:A9-B1:B9)^2). */
export function needsArray(node: AstExpression | null, takes: Takes = "value"): boolean {
  if (!node || !("arguments" in node)) return !!node && takes === "value" && isRange(node);
  const inner =
    node.type === "CallExpression"
      ? argumentsTake(node.callee.name.toUpperCase(), takes)
      : operandsTake(node.operator, takes);
  return node.arguments.some((argument) => needsArray(argument, inner));
}
