// The XML parts of an .xlsx file, read so that they can be written back as they were.
import { strFromU8, strToU8, unzipSync } from "fflate";

export type Parts = Record<string, Uint8Array>;
export type SheetPart = { name: string; part: string | null; isHidden: boolean };

export const [WORKBOOK, LINKS, TYPES] = ["xl/workbook.xml", "xl/_rels/workbook.xml.rels", "[Content_Types].xml"];
export const DAMAGED = "The file is cut off or damaged; save the workbook and copy it again.";
const SAVE_AS_XLSX = "save it as an Excel Workbook (.xlsx), and open that.";
const MOST_UNPACKED_BYTES = 100 * 2 ** 20;

/** A file that is no ordinary workbook is refused, with the cause. */
export function partsOf(file: Uint8Array): Parts {
  if (file[0] === 0xd0)
    throw new Error(`It has a password, or is an old .xls file; without a password, ${SAVE_AS_XLSX}`);
  if (strFromU8(file.subarray(0, 2)) !== "PK") throw new Error("It is not a workbook; choose the lesson's .xlsx file.");
  const parts = unzipped(file);
  const workbook = parts[WORKBOOK];
  if (parts["xl/vbaProject.bin"] || strFromU8(parts[TYPES] ?? new Uint8Array()).match(/macroEnabled|template\.main/))
    throw new Error(`It is a template, or a workbook for macros; ${SAVE_AS_XLSX}`);
  if (!workbook || strFromU8(workbook).includes("purl.oclc.org/ooxml"))
    throw new Error(`It is in another format; in the program that made it, ${SAVE_AS_XLSX}`);
  return parts;
}

function unzipped(file: Uint8Array): Parts {
  let [size, parts] = [0, {}];
  try {
    parts = unzipSync(file, {
      filter: ({ originalSize }) => {
        size += originalSize;
        return size < MOST_UNPACKED_BYTES;
      },
    });
  } catch {
    throw new Error(DAMAGED);
  }
  if (size >= MOST_UNPACKED_BYTES) throw new Error("It is too large for this page; carry on in a spreadsheet program.");
  return parts;
}

export function treeOf(parts: Parts, name: string): Element {
  const tree = new DOMParser().parseFromString(strFromU8(parts[name] ?? new Uint8Array()), "application/xml");
  if (tree.doctype || tree.getElementsByTagName("parsererror").length) throw new Error(DAMAGED);
  return tree.documentElement;
}

export const xmlOf = (tree: Element) =>
  strToU8(`<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n${new XMLSerializer().serializeToString(tree)}`);

export const descendants = (parent: Element, name: string) => [...parent.getElementsByTagNameNS("*", name)];

export function children(parent: Element | undefined, name: string): Element[] {
  const found = [];
  for (let child = parent?.firstElementChild; child; child = child.nextElementSibling)
    if (child.localName === name) found.push(child);
  return found;
}

export const child = (parent: Element | undefined, name: string): Element | undefined => children(parent, name)[0];

export function newChild(parent: Element, name: string, attributes: object = {}, before: Node | null = null): Element {
  const made = parent.ownerDocument.createElementNS(
    parent.namespaceURI,
    parent.prefix ? `${parent.prefix}:${name}` : name,
  );
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, `${value}`);
  return parent.insertBefore(made, before);
}

/** The parts that the workbook refers to, with the last word of each one's type. */
export function linksOf(parts: Parts): { id: string | null; kind?: string; part: string }[] {
  return children(treeOf(parts, LINKS), "Relationship").map((link) => ({
    id: link.getAttribute("Id"),
    kind: link.getAttribute("Type")?.split("/").at(-1),
    part: decodeURI(new URL(link.getAttribute("Target") ?? "", "file:///xl/").pathname).slice(1),
  }));
}

/** In the workbook's order. A sheet that is only a chart has no `part`. */
export function sheetsOf(parts: Parts): SheetPart[] {
  const links = linksOf(parts);
  return children(child(treeOf(parts, WORKBOOK), "sheets"), "sheet").map((sheet) => {
    const id = [...sheet.attributes].find(({ localName }) => localName === "id")?.value;
    return {
      name: sheet.getAttribute("name") ?? "",
      part: links.find((link) => link.id === id && link.kind === "worksheet")?.part ?? null,
      isHidden: (sheet.getAttribute("state") ?? "visible") !== "visible",
    };
  });
}
