// The lines of a model file that give its index sets and its flows, and the lists of its families.
import { isOne, type Expr } from "../algebra/trees/expr.ts";
import type { DeclaredFlow } from "../model/flows.ts";
import { typedLabel } from "../model/indices/labels.ts";
import type { IndexDeclarations } from "../model/indices/notation.ts";

type Spell = (x: Expr) => string;

const LIST_WIDTH = 100;
/** Names that would begin another kind of line. */
const LINE_WORDS = /^(check|let|plot|scenario|every|when)\b/;

export function indexLines(indices: IndexDeclarations | undefined, formula: Spell): string[] {
  return (indices?.sets ?? []).map(({ names, over }) => {
    const set =
      "labels" in over ? over.labels.map(typedLabel).join(", ") : `${formula(over.low)}..${formula(over.high)}`;
    return `index ${names.join(", ")}: ${set}`;
  });
}

/** What stands before the colon of a flow. */
export function routeOfFlow(
  { reactants, products }: DeclaredFlow,
  name: (name: string) => string,
  formula: Spell,
): string {
  const end = ([state, count]: [string, Expr]): string => {
    const text = formula(count);
    if (isOne(count)) return LINE_WORDS.test(state) ? `1 ${state}` : name(state);
    return /^[\d.]+$/.test(text) ? `${text} ${name(state)}` : `(${text})*${name(state)}`;
  };
  return [reactants, products]
    .map((side) => Array.from(side, end).join(" + "))
    .join(" -> ")
    .trim();
}

/** A list as `[1, 2]`, and a list of lists with a line for each row. A long line goes on after a comma. */
export function listText(rows: readonly (readonly Expr[])[], formula: Spell): string {
  function list(entries: readonly Expr[]): string {
    const lines = [""];
    for (const text of entries.map(formula)) {
      const last = lines[lines.length - 1];
      if (last && last.length + text.length > LIST_WIDTH) lines.push(text);
      else lines[lines.length - 1] = last ? `${last}, ${text}` : text;
    }
    return `[${lines.join(",\n     ")}]`;
  }
  return rows[0].length === 1 && rows[0][0].kind !== "matrix"
    ? list(rows.flat())
    : `[\n    ${rows.map(list).join(",\n    ")}]`;
}
