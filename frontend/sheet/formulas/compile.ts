// From a formula as typed to one that IronCalc computes as Excel would. Its own parser drops what it does not
// understand (it reads =2(A1) as 2) and cancels --, and its names are slow; so it gets every bracket, and no name.
import { type AstExpression, parseA1Ref, stringifyA1Ref } from "@borgar/fx";
import { argumentsTake, isArray, isRange, operandsTake, type Takes, treeOf, unbraced } from "./syntax";

export type Precedent = { sheet: string; row: number; column: number; isCorner: boolean };
export type Compiled = { text: string; precedents: Precedent[] };

export interface Scope {
  sheet: string;
  /** The workbook's name for a sheet, and the engine's. */
  findSheet(name: string): [string, string] | undefined;
  findName(name: string, sheet: string): string | undefined;
}

const UNSUPPORTED = "#N/IMPL!";
const DEEPEST_NAME = 8;
const shapes = new Map<string, number>();

export function compile(formula: string, scope: Scope): Compiled {
  const tree = treeOf(unbraced(formula));
  const writer = new Writer(scope);
  const text = tree ? writer.write(tree, isArray(formula) ? "array" : "value") : "#ERROR!";
  // IronCalc takes two formulas for one if they print alike, and it prints too few brackets: number each shape.
  const shape = text.replace(/[^()]+/g, ".");
  if (!shapes.has(shape)) shapes.set(shape, shapes.size);
  return {
    text: `=${isArray(formula) ? "" : "@"}IF(TRUE,${text},${shapes.get(shape)})`,
    precedents: writer.precedents,
  };
}

class Writer {
  precedents: Precedent[] = [];
  private depth = 0;
  constructor(private scope: Scope) {}

  write(node: AstExpression | null, takes: Takes): string {
    switch (node?.type) {
      case undefined:
        return "";
      case "Literal":
        return typeof node.value === "string" ? node.raw : String(node.value).toUpperCase();
      case "ErrorLiteral":
        return node.value;
      case "ReferenceIdentifier":
        return (takes === "value" && isRange(node) ? "@" : "") + this.reference(node.value, takes);
      case "UnaryExpression":
        return unary(node.operator, this.write(node.arguments[0] ?? null, operandsTake(node.operator, takes)));
      case "BinaryExpression": {
        const sides = node.arguments.map((side) => this.write(side, operandsTake(node.operator, takes)));
        return " ,".includes(node.operator) ? UNSUPPORTED : `(${sides.join(node.operator)})`;
      }
      case "CallExpression": {
        const name = node.callee.name.toUpperCase();
        return `${name}(${node.arguments.map((each) => this.write(each, argumentsTake(name, takes))).join(",")})`;
      }
      case "ArrayExpression":
        return `{${node.elements.map((row) => row.map((each) => ("raw" in each ? each.raw : "")).join(",")).join(";")}}`;
      default:
        return UNSUPPORTED;
    }
  }

  private reference(text: string, takes: Takes): string {
    const reference = parseA1Ref(text);
    if (!reference || (reference.context?.length ?? 0) > 1) return UNSUPPORTED;
    const [sheet, page] = this.scope.findSheet(reference.context?.[0] ?? this.scope.sheet) ?? [];
    if (!sheet) return "#REF!";
    if ("name" in reference) return this.named(this.scope.findName(reference.name, sheet), takes);
    const { top, left, bottom, right } = reference.range;
    const isCorner = text.includes(":");
    this.precedents.push({ sheet, row: (top ?? 0) + 1, column: (left ?? 0) + 1, isCorner });
    if (isCorner) this.precedents.push({ sheet, row: (bottom ?? 0) + 1, column: (right ?? 0) + 1, isCorner });
    return `${page}!${stringifyA1Ref({ range: reference.range })}`;
  }

  private named(definition: string | undefined, takes: Takes): string {
    const tree = definition && this.depth < DEEPEST_NAME ? treeOf(definition) : null;
    if (!tree) return "#NAME?";
    this.depth++;
    const text = this.write(tree, takes);
    this.depth--;
    return text;
  }
}

function unary(operator: string, operand: string): string {
  const forms: Record<string, string> = {
    "-": `(-1*${operand})`,
    "+": operand,
    "%": `(${operand}/100)`,
    "@": `@${operand}`,
  };
  return forms[operator] ?? UNSUPPORTED;
}
