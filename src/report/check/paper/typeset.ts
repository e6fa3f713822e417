// An author's formula as HTML. What KaTeX cannot set is shown as it is written.
import katex from "katex";
import type { MathNode } from "../../../read/document/tree.ts";
import { lexemeText } from "../../../read/latex/stream.ts";
import { escapeHtml } from "../../escape.ts";

const GROUP = String.raw`\s*\{(?:[^{}]|\{[^{}]*\})*\}`;
/** Numbers and labels are shown beside the formula. */
const UNSET = new RegExp(
  String.raw`\\(?:label|tag\*?|vspace\*?|qedhere)(?![a-zA-Z])(?:${GROUP})?|\\(?:nonumber|notag|par|centering)(?![a-zA-Z])|@\{[^{}]*\}`,
  "g",
);
/** KaTeX would run these. */
const PROGRAMMING = /\\(?:[gex]?def|let|futurelet|\w+command|message|errmessage|show)(?![a-zA-Z])/;
const LONGEST = 20_000;

/** The environments of a display, as those that may stand within any formula. */
const INNER: readonly (readonly [RegExp, string])[] = [
  [/\\(?:begin|end)\{(?:equation|displaymath|math|dmath|subequations)\*?\}/g, ""],
  [/\\begin\{(?:alignat|IEEEeqnarray|empheq)\*?\}(?:\[[^\]]*\])?\s*\{[^{}]*\}/g, "\\begin{aligned}"],
  [/\\(begin|end)\{(?:align|alignat|flalign|eqnarray|split|IEEEeqnarray|empheq)\*?\}/g, "\\$1{aligned}"],
  [/\\(begin|end)\{(?:gather|multline|multlined)\*?\}/g, "\\$1{gathered}"],
  [/\\(?:eq)?ref\s*\{([^{}]*)\}/g, "\\text{(ref.)}"],
  [/\\(?:short)?intertext/g, "\\\\\\text"],
];

function rendered(latex: string): string | undefined {
  try {
    // An unknown command is shown by its name, and the rest is set.
    const html = katex.renderToString(latex, {
      strict: "ignore",
      maxSize: 20,
      throwOnError: false,
      errorColor: "#5c5c5c",
    });
    return html.includes('class="katex-error"') ? undefined : html;
  } catch {
    return undefined;
  }
}

export function formulaHtml({ lexemes, isDisplay }: MathNode): string {
  const written = lexemeText(lexemes).trim();
  const isThreeColumns = written.includes("{eqnarray");
  const plain = INNER.reduce((latex, [pattern, inner]) => latex.replace(pattern, inner), written.replace(UNSET, " "));
  const latex = isThreeColumns ? plain.replace(/&([^&]{1,10})&/g, "&$1") : plain;
  const style = isDisplay ? "\\displaystyle " : "";
  const outermost = latex.replace(/\\begin\{(\w+)\}[^]*\\end\{\1\}/g, "");
  const inRows = /&|\\\\/.test(outermost)
    ? (["gathered", "aligned"] as const)[Number(outermost.includes("&"))]
    : undefined;
  const whole = inRows ? `\\begin{${inRows}}${latex}\\end{${inRows}}` : latex;
  const html = PROGRAMMING.test(latex) || latex.length > LONGEST ? undefined : rendered(style + whole);
  return html ?? `<code class="source">${escapeHtml(written)}</code>`;
}
