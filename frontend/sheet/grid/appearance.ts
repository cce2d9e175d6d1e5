// How each cell is drawn: the file's styles, the lamps and heat maps, and marks for findings and unsaved edits.
import type { CellStyle } from "@ironcalc/wasm";
import { format } from "numfmt";
import { cellsIn, isIn, keyOf } from "../cells";
import { whyText } from "../formulas/faults";
import type { Area, Look } from "../host";
import type { Session } from "../session";

export const FONT = 'Calibri, Carlito, "Segoe UI", system-ui, sans-serif';
const PLAIN: Look = {
  format: "General",
  size: 11,
  bold: false,
  ink: null,
  paper: null,
  across: null,
  down: null,
  wrap: false,
};
const [FAULTY, UNSAVED] = [
  { paper: "#FFC9C2", ink: "#8A1200" },
  { paper: "#E3D7F5", ink: "#3D1A78" },
];
const [PADDING, SMALLEST, LINE_HEIGHT] = [8, 9, 1.5];
const ruler = document.createElement("canvas").getContext("2d") as CanvasRenderingContext2D;

function widthOf(text: string, size: number, bold: boolean): number {
  ruler.font = `${bold ? "bold " : ""}${size}px ${FONT}`;
  return ruler.measureText(text).width;
}

export class Appearance {
  private looks = new Map<number, Look>();
  private drawn = new Map<number, { text: string; style: CellStyle }>();
  private scales = new Map<Area, number[]>();

  constructor(
    private session: Session,
    private columnWidth: (column: number) => number,
  ) {
    const { styled, looks } = session.work.snapshot;
    for (const [row, column, index] of styled) this.looks.set(keyOf(row, column), looks[index] ?? PLAIN);
  }

  look = (row: number, column: number) => this.looks.get(keyOf(row, column)) ?? PLAIN;

  forget(): void {
    this.drawn.clear();
    this.scales.clear();
  }

  of(row: number, column: number): { text: string; style: CellStyle } {
    const drawn = this.drawn.get(keyOf(row, column)) ?? this.draw(row, column);
    this.drawn.set(keyOf(row, column), drawn);
    return drawn;
  }

  /** The height that a cell's wrapped text takes in this browser's fonts, which the file's heights did not foresee. */
  heightNeeded(row: number, column: number): number {
    const look = this.look(row, column);
    if (!look.wrap && !this.isLabel(row, column)) return 0;
    const { text, size, wrap } = this.fitted(row, column, look);
    if (!look.wrap && !wrap) return 0;
    const room = wrap ? this.columnWidth(column) - PADDING / 2 : Number.POSITIVE_INFINITY;
    const lines = text.split("\n").flatMap((line) => broken(line, size, room, look.bold).split("\n"));
    return Math.ceil(lines.length * size * LINE_HEIGHT + PADDING / 2);
  }

  private draw(row: number, column: number): { text: string; style: CellStyle } {
    const look = this.look(row, column);
    const { text, size, wrap } = this.fitted(row, column, look);
    const { ink, paper } = { ...look, ...this.colours(row, column, text) };
    const edge = look.paper ? { style: "thin", color: "#C9CED6" } : undefined;
    const style = {
      num_fmt: look.format,
      fill: { color: paper ?? undefined },
      font: { b: look.bold, sz: size, color: ink ?? undefined },
      border: { left: edge, top: edge },
      alignment: { horizontal: look.across ?? "general", vertical: look.down ?? "center", wrap_text: wrap },
    };
    return { text, style: style as CellStyle };
  }

  /** A clipped number would read as another, so it shrinks or loses decimals instead. */
  private fitted(row: number, column: number, look: Look): { text: string; size: number; wrap: boolean } {
    const { work } = this.session;
    const value = work.content(row, column) === null ? null : work.calculator.value(row, column);
    const size = Math.round(look.size * 1.15);
    const room = this.columnWidth(column) - PADDING;
    if (typeof value === "number") {
      const forms = [look.format, "0.000E+00", "0E+00"].map((code) => format(code, value, { throws: false }));
      const text = forms.find((form) => widthOf(form, SMALLEST, look.bold) <= room) ?? "#";
      return { text, size: shrunk(text, size, look.bold, room), wrap: false };
    }
    const text =
      typeof value === "boolean" ? `${value}`.toUpperCase() : typeof value === "string" ? value : value?.error;
    const merged = work.snapshot.merged.find(([top, left]) => top === row && left === column);
    if (text && merged) return { text: broken(text, size, this.spanOf(merged) - PADDING), size, wrap: false };
    const isLamp = look.across === "center" && !this.isLabel(row, column);
    const isHemmedIn = text && !look.wrap && (isLamp || work.content(row, column + 1) !== null);
    const mayWrap = this.isLabel(row, column) && !whyText(work, { row, column });
    if (isHemmedIn && mayWrap && widthOf(text, SMALLEST, look.bold) > room)
      return { text, size: SMALLEST + 1, wrap: true };
    return { text: text ?? "", size: isHemmedIn ? shrunk(text, size, look.bold, room) : size, wrap: look.wrap };
  }

  private isLabel = (row: number, column: number) => `${this.session.work.content(row, column)}`[0] === "'";

  private spanOf([top, left, , right]: Area): number {
    return [...cellsIn([top, left, top, right])].reduce((sum, { column }) => sum + this.columnWidth(column), 0);
  }

  private colours(row: number, column: number, text: string): Partial<Look> | undefined {
    const { work, verdict, drafts, obstacle, clashes } = this.session;
    if ((obstacle || clashes.length) && drafts.get({ row, column })) return UNSAVED;
    const finding = verdict?.findings.find((each) => each.row === row && each.column === column);
    if (finding && finding.kind !== "empty" && finding.kind !== "not_fitted") return FAULTY;
    const lamp = work.snapshot.lamps.find((each) => each.text === text && isIn(each.area, row, column));
    if (lamp) return { ink: lamp.ink, paper: lamp.paper };
    const map = work.snapshot.heatMaps.find(({ area }) => isIn(area, row, column));
    const value = map && work.number(row, column);
    return map && typeof value === "number" ? { paper: shade(value, this.scale(map.area), map.colours) } : undefined;
  }

  /** The least value, the upper quartile and the greatest. */
  private scale(area: Area): number[] {
    if (!this.scales.has(area)) {
      const values = [...cellsIn(area)].flatMap(({ row, column }) => this.session.work.number(row, column) ?? []);
      values.sort((a, b) => a - b);
      this.scales.set(
        area,
        [0, 0.75, 1].map((share) => values[Math.round(share * (values.length - 1))] ?? 0),
      );
    }
    return this.scales.get(area) ?? [];
  }
}

function shrunk(text: string, size: number, bold: boolean, room: number): number {
  return Math.max(SMALLEST, Math.min(size, Math.floor((size * room) / widthOf(text, size, bold))));
}

/** The grid merges no cells, but lets each line run on over empty ones. */
function broken(text: string, size: number, room: number, bold = false): string {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && widthOf(longer, size, bold) < room) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines.join("\n");
}

function shade(value: number, [least = 0, middle = 0, most = 0]: number[], colours: string[]): string {
  const isLow = value <= middle;
  const [from, to] = isLow ? [least, middle] : [middle, most];
  const share = to > from ? (value - from) / (to - from) : 0;
  const [pale = "", deep = ""] = colours.slice(isLow ? 0 : 1);
  const channels = [1, 3, 5].map((at) => {
    const [a, b] = [pale, deep].map((colour) => Number.parseInt(colour.slice(at, at + 2), 16)) as [number, number];
    return Math.round(a + share * (b - a));
  });
  return `#${channels.map((channel) => channel.toString(16).padStart(2, "0")).join("")}`;
}
