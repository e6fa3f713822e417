/** Widths in ems of Computer Modern's letters, italic correction included. */
const LETTERS = new Map(
  Object.entries({
    "il.|![]'": 0.32,
    "t()": 0.39,
    bcejoqrs: 0.47,
    "0123456789adgpvyzI/*": 0.52,
    fhknux: 0.58,
    JSL: 0.67,
    wATZ: 0.74,
    mHKNX: 0.91,
    MW: 1.08,
  }).flatMap(([letters, width]) => Array.from(letters, (letter) => [letter, width] as const)),
);

const SPACES: Readonly<Record<string, number>> = { ",": 0.17, ";": 0.28, " ": 0.33, "!": -0.17, quad: 1, qquad: 2 };
const BINARY = /^(?:[-+]|\\(?:times|cdot|pm|mp|cup|cap))$/;
const RELATION = /^(?:[=<>:]|\\(?:[lgn]eq?|approx|in|to|equiv|sim|subset|subseteq|mid))$/;
const WORD = /^\\(?:exp|ln|log|sin|cos|tanh|min|max|det|lim|sup|limsup|arg)$/;
const TEXT = /^\\(?:text|textit|textbf|textrm|operatorname)$/;
const UNSEEN = /^\\(?:math[a-z]+|hat|bar|tilde|dot|underline|overline|boldsymbol|\w+style|allowbreak|[bB]igg?[lr]?)$/;
const SCRIPT = 0.78;

/** The width in ems of plain text in the body font. */
export function proseWidth(text: string): number {
  let width = 0;
  for (const character of text) {
    if (character > "\u0400") width += /[\u2000-\u22ff]/.test(character) ? 0.8 : 3.6;
    else if (/[A-Zmw%&@]/.test(character)) width += 0.76;
    else width += /[ ijlft.,:;'()]/.test(character) ? 0.32 : 0.5;
  }
  return width;
}

/** An estimate, good to a few percent, of the width in ems that TeX gives to a formula. */
export function widthOf(latex: string): number {
  const tokens: string[] = latex.match(/\\[A-Za-z]+|\\[^]|[^]/gu) ?? [];
  let at = 0;

  function nextToken(): string {
    at++;
    return tokens[at - 1];
  }

  function rawGroup(): string {
    const start = at;
    argument(1);
    return tokens.slice(start + 1, at - 1).join("");
  }

  function argument(scale: number): number {
    while (tokens[at] === " ") at++;
    return at < tokens.length ? atom(scale, true) : 0;
  }

  function environment(scale: number): number {
    const name = rawGroup();
    if (name === "array") rawGroup();
    const columns: number[] = [];
    for (let column = 0; at < tokens.length;) {
      columns[column] = Math.max(columns[column] ?? 0, sequence(scale));
      const end = nextToken();
      if (end === "\\end") break;
      if (end === "\\\\" && tokens[at] === "[") at = tokens.indexOf("]", at) + 1;
      column = end === "&" ? column + 1 : 0;
    }
    rawGroup();
    return columns.reduce((total, width) => total + width + 1, /matrix|cases/.test(name) ? 0.8 : 0);
  }

  function atom(scale: number, opens: boolean): number {
    const token = nextToken();
    const space = scale < 1 ? 0 : 1;
    if (token === " ") return 0;
    if (token === "{") {
      const width = sequence(scale);
      at++;
      return width;
    }
    if (token === "^" || token === "_") {
      const first = argument(scale * SCRIPT);
      const both = tokens[at] === (token === "^" ? "_" : "^");
      if (both) at++;
      return Math.max(first, both ? argument(scale * SCRIPT) : 0) + 0.04;
    }
    if (BINARY.test(token)) return (token === "\\cdot" ? 0.28 : 0.78) * scale + (opens ? 0 : 0.45 * space);
    if (RELATION.test(token)) return 0.78 * scale + 0.56 * space;
    if (token === ",") return 0.28 * scale + 0.17 * space;
    if (token[0] !== "\\") return (LETTERS.get(token) ?? 0.82) * scale;
    if (/^\\[dt]?frac$/.test(token)) return Math.max(argument(scale), argument(scale)) + 0.24;
    if (token === "\\sqrt") return argument(scale) + 1;
    if (token === "\\begin") return environment(scale);
    if (token === "\\textcolor") {
      rawGroup(); // The name of the colour takes no room.
      return 0;
    }
    if (TEXT.test(token)) return proseWidth(rawGroup()) * scale;
    if (WORD.test(token)) return proseWidth(token.slice(1)) * scale + 0.17;
    if (/^\\(?:left|right|[bB]igg?[lr])$/.test(token)) return 0.4;
    if (UNSEEN.test(token)) return 0;
    if (/^\\(?:iff|implies|Long\w+)$/.test(token)) return 3;
    if (/^\\(?:sum|prod|int|[lc]?dots|infty)$/.test(token)) return 1.5 * scale;
    return Object.hasOwn(SPACES, token.slice(1))
      ? SPACES[token.slice(1)]
      : (/[A-Z]/.test(token[1]) ? 0.76 : 0.58) * scale;
  }

  function sequence(scale: number): number {
    let width = 0;
    for (let opens = true; at < tokens.length && !["}", "&", "\\\\", "\\end"].includes(tokens[at]);) {
      const token = tokens[at];
      width += atom(scale, opens);
      if (token !== " " && token !== "\\displaystyle") opens = "([".includes(token) || RELATION.test(token);
    }
    return width;
  }

  let total = 0;
  for (; at < tokens.length; at++) total += sequence(1);
  return total;
}
