// What a letter is, where only the whole system can show it.
import { TIME, type Expr } from "../../algebra/trees/expr.ts";
import { children, symbolsOf, visit } from "../../algebra/trees/walk.ts";
import { withMarks } from "../../model/symbol.ts";
import { wordsBefore } from "../../read/document/around.ts";
import { readPrintedName } from "../../read/latex/name.ts";
import { outline, runsIn } from "../../read/latex/tokens.ts";
import { fires } from "../cues.ts";
import { RATE_NAMED } from "../cues/systems.ts";
import { statesOf, type Equation } from "./equations.ts";
import type { Scope } from "./model.ts";

/** The names that the right sides write as functions of time. */
export function namesOfTime(equations: readonly Equation[], states: ReadonlySet<string>): Set<string> {
  const names = equations
    .flatMap(({ sides }) => runsIn(sides[0] ?? []))
    .flatMap((run) => run.map((_, i) => (run[i + 1]?.kind === "letter" ? undefined : readPrintedName(run, i))))
    .flatMap((printed) => (printed?.isOfTime ? printed.name : []));
  // The r of a state Ar is no name.
  return new Set(
    names.filter(
      (name) => ![...states].some((state) => state !== name && state.endsWith(name) && !state.includes("_")),
    ),
  );
}

/** In `\beta^h` the letter is a label if it stands nowhere else. A state, as in `I^p`, does have powers. */
export function labelsAbove(formulas: readonly Expr[], states: ReadonlySet<string>): string[] {
  const labels: [name: string, letters: string[]][] = [];
  const uses = new Map<string, number>();
  const count = (name: string, by: number): unknown => uses.set(name, (uses.get(name) ?? 0) + by);
  for (const formula of formulas) {
    visit(formula, (x) => {
      if (x.kind === "symbol") count(x.name, 1);
      if (x.kind !== "power" || x.base.kind !== "symbol" || states.has(x.base.name)) return;
      const factors = x.exponent.kind === "product" ? x.exponent.factors : [x.exponent];
      if (!factors.every((factor) => factor.kind === "symbol")) return;
      const letters = factors.map(({ name }) => name);
      labels.push([withMarks(x.base.name, { raised: letters.join("") }), letters]);
      for (const letter of letters) count(letter, -1);
    });
  }
  return labels.flatMap(([name, letters]) => (letters.every((letter) => uses.get(letter) === 0) ? name : []));
}

const isT = (x: Expr): boolean => x.kind === "symbol" && x.name === TIME;

/** Whether t stands where only time would: in a function, a power, a condition or a denominator. */
function isTimeIn(x: Expr): boolean {
  if (x.kind === "quotient" && symbolsOf(x.denominator).includes(TIME)) return true;
  if (["call", "power", "if"].includes(x.kind)) return symbolsOf(x).includes(TIME);
  return children(x).some(isTimeIn);
}

/**
 * Whether the letter t is a rate. It is where the text calls it one, or where it is used as rates are: it moves a state
 * by the bare term tS, or is added to other rates as in (t + μ)S.
 */
export function isRateNamedT(formulas: readonly Expr[], equations: readonly Equation[], scope: Scope): boolean {
  if (!symbolsOf(...formulas).includes(TIME) || formulas.some(isTimeIn)) return false;
  const states = new Set(statesOf(equations));
  const isState = (x: Expr): boolean => x.kind === "symbol" && states.has(x.name);
  const isRate = (x: Expr): boolean =>
    isT(x) || (x.kind === "sum" && x.terms.some(isT) && x.terms.every((term) => term.kind === "symbol"));
  let movesState = false;
  for (const formula of formulas) {
    visit(formula, (x) => {
      if (x.kind === "product" && x.factors.length === 2 && x.factors.some(isRate) && x.factors.some(isState))
        movesState = true;
    });
  }
  const mentions = scope.chains
    .slice(scope.stretch.start, scope.stretch.end)
    .filter(({ sides }) => sides.length === 1 && outline(sides[0]) === TIME);
  return movesState || mentions.some(({ piece }) => fires(RATE_NAMED, wordsBefore(piece)));
}
