import katex from "katex";
import { parseHTML } from "linkedom";
import { escapeHtml } from "../escape.ts";
import { toLatex } from "../math/formula.ts";
import type { Label } from "./chart.ts";

/** Text in one size at one height. `size` and `rise` are shares of the label's font size. */
interface Run {
  readonly text: string;
  readonly italic: boolean;
  readonly size: number;
  readonly rise: number;
}

type Position = Pick<Run, "size" | "rise">;

const COMBINING: Readonly<Record<string, string>> = { "^": "\u0302", ˉ: "\u0304", "~": "\u0303", "˙": "\u0307" };
const SPACED = /^[-−+=<>≤≥≠≈]$/;

/** A MathML element as runs of plain characters, which every viewer of SVG can draw. */
function runsOf(node: Element, position: Position): Run[] {
  const plain = (text: string, italic = false): Run[] => [{ text, italic, ...position }];
  const parts = [...node.children];
  const level = (part: Element): Run[] => runsOf(part, position);
  const script = (part: Element, shift: number): Run[] =>
    runsOf(part, { size: 0.75 * position.size, rise: position.rise + shift * position.size });
  const text = node.textContent ?? "";
  switch (node.localName) {
    case "annotation":
      return [];
    case "mi": {
      const variant = node.getAttribute("mathvariant");
      if (variant === "script" && text === "R") return plain("ℛ");
      return plain(text, variant ? variant !== "normal" : text.length === 1);
    }
    case "mo": {
      const spaced = SPACED.test(text) && node.previousElementSibling && position.size === 1;
      if (spaced) return plain(` ${text} `);
      return plain(text === "," && position.size === 1 ? ", " : text.replace("\u2061", ""));
    }
    case "msub":
      return [...level(parts[0]), ...script(parts[1], -0.25)];
    case "msup":
      return [...level(parts[0]), ...script(parts[1], 0.4)];
    case "msubsup":
      return [...level(parts[0]), ...script(parts[1], -0.25), ...script(parts[2], 0.4)];
    case "mover": {
      const [first, ...rest] = level(parts[0]);
      return [{ ...first, text: first.text + (COMBINING[parts[1].textContent ?? ""] ?? "\u0304") }, ...rest];
    }
    case "msqrt":
      return [...plain("√("), ...parts.flatMap(level), ...plain(")")];
    case "mtr":
      return [...plain(node.previousElementSibling ? "; " : ""), ...parts.flatMap(level)];
    case "mtd":
      return [...plain(node.previousElementSibling ? " " : ""), ...parts.flatMap(level)];
    default:
      return parts.length ? parts.flatMap(level) : plain(text);
  }
}

function runsIn(label: Label): Run[] {
  return label.flatMap((part): Run[] => {
    const position = { size: 1, rise: 0 };
    if (typeof part === "string") return [{ text: part, italic: false, ...position }];
    const latex = toLatex(part, { inline: true });
    const mathMl = katex.renderToString(latex, { output: "mathml", throwOnError: false, strict: false });
    return runsOf(parseHTML(mathMl).document.documentElement, position);
  });
}

/** A label on one line, with _ before a subscript and ^ before a superscript. */
export function labelToText(label: Label): string {
  const mark = (rise: number, before = 0): string => {
    if (rise === 0 || rise === before) return "";
    return rise < 0 ? "_" : "^";
  };
  return runsIn(label)
    .map(({ text, rise }, i, runs) => mark(rise, runs[i - 1]?.rise) + text)
    .join("");
}

/** A label as the content of a `text` element, and a generous estimate of its width in font sizes. */
export function typeset(label: Label): { markup: string; width: number } {
  const runs = runsIn(label);
  let [markup, width, rise] = ["", 0, 0];
  for (const run of runs.filter(({ text }) => text)) {
    const attributes = [
      run.italic && ' font-style="italic"',
      run.size !== 1 && ` font-size="${Math.round(100 * run.size)}%"`,
      run.rise !== rise && ` dy="${((rise - run.rise) / run.size).toFixed(3)}em"`,
    ].filter(Boolean);
    const text = escapeHtml(run.text);
    markup += attributes.length ? `<tspan${attributes.join("")}>${text}</tspan>` : text;
    width += 0.6 * run.size * run.text.length;
    rise = run.rise;
  }
  return { markup, width };
}
