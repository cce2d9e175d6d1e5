// Why a cell shows an error, or text where a formula was meant.
import { tokenize } from "@borgar/fx";
import { a1 } from "../cells";
import type { Cell } from "../host";
import type { Work } from "../work";
import { isFormula, unbraced } from "./syntax";
import { whyUnread } from "./typing";

const CAUSES: Record<string, string> = {
  "#CIRC!": "Formulas refer to each other in a circle: one of the rules probably needs the row above.",
  "#NAME?": "A name is misspelt, here or in a cell that this one uses.",
  "#DIV/0!": "It divides by zero or by an empty cell, or uses a cell that does.",
  "#VALUE!": "It takes text, such as a heading, for a number, or uses a cell that does.",
  "#REF!": "It refers to a cell or a sheet that is not there, or uses a cell that does.",
  "#N/IMPL!": "A * is missing, here or in a cell that this one uses; or only Excel or LibreOffice can compute it.",
  "#NUM!": "A number is too large or outside a function's range, here or in a cell that this one uses.",
};

export function whyText(work: Work, { row, column }: Cell): string {
  const [content, { toFill, frozenRows }] = [work.content(row, column), work.snapshot];
  const isRule = row > frozenRows && toFill.includes(column) && /^'.*[=×−÷*/+]/s.test(`${content}`);
  return (
    whyUnread(content) || (isRule ? "Start with =, click the cells, and type the keyboard's own signs: * / -." : "")
  );
}

export function faultOf(work: Work, cell: Cell): string {
  const advice = whyText(work, cell);
  if (advice) return `${a1(cell)} is kept as text. ${advice}`;
  const value = work.calculator.value(cell.row, cell.column);
  const error = value && typeof value === "object" ? value.error : "";
  const cause = (error === "#NAME?" && unknownName(work, cell)) || CAUSES[error];
  return cause ? `${a1(cell)} shows ${error} ${cause}` : "";
}

function unknownName(work: Work, { row, column }: Cell): string | undefined {
  const content = work.content(row, column);
  const isKnown = (word: string) => work.snapshot.names.some(({ name }) => name.toLowerCase() === word.toLowerCase());
  const tokens = isFormula(content) ? tokenize(unbraced(content)) : [];
  const word = tokens.find(({ type, value }) => type === "range_named" && !isKnown(value))?.value;
  if (!word) return undefined;
  const isHeading = work.filled().some((each) => each.row <= work.snapshot.frozenRows && each.content === `'${word}`);
  return isHeading
    ? `${word} is a column's heading, not a name: click its cell in the row that you need.`
    : `No input or result is named ${word}: check its spelling, or click the cell.`;
}
