/** Markdown with maths and pictures. It builds elements from tokens and never parses HTML, so text stays text. */
import "katex/dist/katex.min.css";
import katex from "katex";
import markdownIt, { type StateInline, type Token } from "markdown-it";
import { type ComponentChildren, Fragment, h } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";

type Pictures = Record<string, string>;

// A dollar sign before a digit closes nothing, so that "$5 or $6" is two prices.
const MATHS =
  /\$\$(.+?)\$\$|\\\\?\[(.+?)\\\\\]|(\\begin\{([a-z]+\*?)\}.+?\\end\{\4\})|\$([^$]+?)\$(?!\d)|\\\\\((.+?)\\\\\)/sy;

// Links are left as typed, so that the marker reads every word and follows none by accident.
const parser = markdownIt({ html: false }).disable(["link", "autolink", "reference"]);
parser.inline.ruler.before("escape", "maths", (state: StateInline, silent: boolean) => {
  MATHS.lastIndex = state.pos;
  const found = MATHS.exec(state.src);
  if (!found || MATHS.lastIndex > state.posMax) return false;
  if (!silent) {
    const display = found[1] ?? found[2] ?? found[3];
    const token = state.push(display ? "display_maths" : "maths", "", 0);
    token.content = display ?? found[5] ?? found[6] ?? "";
    token.markup = found[0];
  }
  state.pos = MATHS.lastIndex;
  return true;
});
// In k_i*tau_i*s the stars multiply.
parser.inline.ruler.before("emphasis", "times", (state: StateInline, silent: boolean) => {
  if (!/^[\w)]\*[\w(]$/.test(state.src.slice(Math.max(state.pos - 1, 0), state.pos + 2))) return false;
  if (!silent) state.pending += "*";
  state.pos += 1;
  return true;
});

function Maths({ token }: { token: Token }) {
  const place = useRef<HTMLSpanElement>(null);
  useLayoutEffect(() => {
    if (!place.current) return;
    try {
      const displayMode = token.type === "display_maths";
      // To TeX a per cent sign starts a comment, which would hide the rest of the line from the marker.
      const tex = token.content.replace(/(?<!\\)%/g, "\\%");
      katex.render(tex, place.current, { displayMode, strict: "ignore", maxSize: 20 });
    } catch {
      place.current.textContent = token.markup;
    }
  }, [token]);
  return <span ref={place} />;
}

function Zoomable({ source, name }: { source?: string; name: string }) {
  const [isLarge, setLarge] = useState(false);
  return (
    <button type="button" class={isLarge ? "zoom large" : "zoom"} onClick={() => setLarge(!isLarge)}>
      <img src={source} alt={name || "A picture"} />
    </button>
  );
}

function Picture({ token, pictures }: { token: Token; pictures: Pictures }) {
  const address = String(token.attrGet("src"));
  const source = address.startsWith("data:image/") ? address : pictures[attachmentName(token)];
  if (typeof source === "string") return <Zoomable source={source} name={token.content} />;
  return <span class="absent">Picture not in the notebook: {`${token.content} (${address})`}</span>;
}

function attachmentName(token: Token): string {
  return parser.normalizeLinkText(String(token.attrGet("src"))).replace(/^attachment:/, "");
}

function leaf(token: Token, pictures: Pictures): ComponentChildren {
  switch (token.type) {
    case "inline":
      return elements(token.children ?? [], pictures);
    case "maths":
    case "display_maths":
      return <Maths token={token} />;
    case "image":
      return <Picture token={token} pictures={pictures} />;
    case "code_inline":
      return <code>{token.content}</code>;
    case "fence":
    case "code_block":
      return <pre>{token.content}</pre>;
    case "softbreak":
      return " ";
    case "hardbreak":
    case "hr":
      return h(token.tag, null);
    default:
      return token.content;
  }
}

function elements(tokens: Token[], pictures: Pictures): ComponentChildren[] {
  const open: ComponentChildren[][] = [[]];
  const starts: unknown[] = [];
  for (const token of tokens) {
    if (token.nesting === 1) {
      open.push([]);
      starts.push(token.attrGet("start") ?? undefined);
      continue;
    }
    const tag = token.hidden ? Fragment : token.tag;
    const made = token.nesting ? h(tag as string, { start: starts.pop() }, open.pop()) : leaf(token, pictures);
    open.at(-1)?.push(made);
  }
  return open[0] ?? [];
}

/** `pictures` gives each attachment's address. Those that the text does not place follow it. */
export function Markdown({ text, pictures = {} }: { text: string; pictures?: Pictures }) {
  const tokens = useMemo(() => parser.parse(text, {}), [text]);
  const images = tokens.flatMap((token) => token.children ?? []).filter((token) => token.type === "image");
  const unplaced = Object.keys(pictures).filter((name) => !images.map(attachmentName).includes(name));
  return (
    <div class="prose" dir="auto">
      {elements(tokens, pictures)}
      {unplaced.map((name) => (
        <Zoomable key={name} source={pictures[name]} name={name} />
      ))}
    </div>
  );
}

export function InlineMarkdown({ text }: { text: string }) {
  const tokens = useMemo(() => parser.parseInline(text, {}), [text]);
  return <span>{elements(tokens, {})}</span>;
}
