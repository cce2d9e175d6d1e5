export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

export function figure(number: number): string {
  return String(Number(number.toFixed(2))).replace("-", "−");
}

/** A number as someone might type it, with a comma for its point too; or NaN. */
export function numberIn(text: string): number {
  const plain = text.trim().replace(",", ".").replace("−", "-");
  return /^[-+]?(\d+\.?\d*|\.\d+)$/.test(plain) ? Number(plain) : Number.NaN;
}

export function lessonTitle(id: string): string {
  const number = id.match(/^\d+(?=_)/)?.[0];
  return number ? `Lesson ${Number(number)}` : id;
}
