// The lines `control u in [0, 1]` and `minimise: I + u^2 until 20`.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { add, call, TIME, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { children, mapChildren, symbolsOf, termsOfSum } from "../../algebra/trees/walk.ts";
import {
  controlFormulas,
  type ControlBounds,
  type ControlProblem,
  type Objective,
} from "../../model/studies/control.ts";
import type { Place } from "../../model/error.ts";
import { readFormula, type FormulaOptions } from "../formula/formula.ts";
import { after, placeIn, refusal, splitAt, textOf, trimmed } from "../places.ts";
import { declaredName, type NameReader } from "./assignments.ts";
import { linesOfKind, rangeEnds } from "./declarations.ts";
import type { ModelLine } from "./statements.ts";
import { familyOfKey } from "../../model/indices/notation.ts";

/** A control whose bounds are still unread. */
export interface DeclaredControl {
  readonly name: string;
  readonly place: Place;
  readonly range: Place;
}

const RANGE = /(?:\sin|∈)\s*(?=[[(])/;
const UNTIL = /\suntil\s+(?:t\s*=\s*)?/;
const INFINITE = /^[-−+]?\s*(?:inf|infinity|∞)$/i;

const before = ({ source, span }: Place, length: number): Place =>
  trimmed(placeIn(source, span.start, span.start + length));

/** The controls of a file. In `control u, v in [0, 1]` both names take the range that follows them. */
export function declaredControls(statements: readonly ModelLine[], latexName: NameReader): DeclaredControl[] {
  const controls: DeclaredControl[] = [];
  for (const { body } of linesOfKind(statements, "control")) {
    let waiting: Place[] = [];
    for (const part of splitAt(body, ",;")) {
      const range = RANGE.exec(textOf(part));
      waiting.push(range ? before(part, range.index) : part);
      if (!range) continue;
      for (const written of waiting) {
        const place = before(written, textOf(written).replace(/\(t\)$/, "").length);
        const name = declaredName(place, latexName);
        if (controls.some((other) => other.name === name)) throw refusal(`${name} is a control already`, place);
        controls.push({ name, place, range: after(part, range.index + range[0].length) });
      }
      waiting = [];
    }
    if (waiting.length > 0) throw refusal("this control has no bounds", waiting[0], "write control u in [0, 1]");
  }
  return controls;
}

const isFinal = (x: Expr): boolean => x.kind === "call" && x.name === "final";
const hasFinal = (x: Expr): boolean => isFinal(x) || children(x).some(hasFinal);
const withoutFinal = (x: Expr): Expr => (isFinal(x) ? withoutFinal(children(x)[0]) : mapChildren(x, withoutFinal));

/** The names of a term that stand outside `final(…)`. */
const namesOutside = (x: Expr): string[] => {
  if (isFinal(x)) return [];
  return x.kind === "symbol" ? [x.name] : children(x).flatMap(namesOutside);
};

const hasWrongFinal = (x: Expr): boolean => (isFinal(x) && children(x).length !== 1) || children(x).some(hasWrongFinal);

function readObjective({ keyword, body }: ModelLine, options: FormulaOptions): Objective {
  const until = UNTIL.exec(textOf(body));
  if (!until) throw refusal("the cost has no end time", body, "write minimise: I + u^2 until 20");
  const functions = new Set(options.known?.has("final") ? [] : ["final"]);
  const cost = readFormula(before(body, until.index), { ...options, functions });
  if (hasWrongFinal(cost)) throw refusal("final takes one formula", body, "write final(I)");
  const atEnd = termsOfSum(cost).filter(hasFinal);
  const moving = atEnd.flatMap(namesOutside).find((name) => name === TIME || options.states?.has(name));
  if (moving) {
    const hint = "write the integrand and final(…) as separate terms";
    throw refusal(`${moving} varies with time, and stands in one term with final(…)`, body, hint);
  }
  return {
    sense: /^max/i.test(textOf(keyword)) ? "maximise" : "minimise",
    running: add(...termsOfSum(cost).filter((term) => !hasFinal(term))),
    terminal: add(...atEnd.map(withoutFinal)),
    until: readFormula(after(body, until.index + until[0].length), options),
  };
}

function readBounds({ name, place, range }: DeclaredControl, options: FormulaOptions): ControlBounds {
  if (options.states?.has(name)) throw refusal(`${name} is a state, and cannot be a control`, place);
  const ends = rangeEnds({ right: range });
  const isInfinite = (end: Place): boolean => INFINITE.test(textOf(end)) && !options.known?.has(textOf(end));
  const [low, high] = ends.map((end) => (isInfinite(end) ? undefined : readFormula(end, options)));
  const [from, to] = [low, high].map((end, i) => {
    if (end) return evaluate(end, () => NaN);
    return /^[-−]/.test(textOf(ends[i])) ? -Infinity : Infinity;
  });
  if (from > to || from === Infinity || to === -Infinity) {
    throw refusal(`the bounds of ${name} are in the wrong order`, range);
  }
  return { low, high };
}

/** The problem that a file states, if it states one. */
export function readControlProblem(
  statements: readonly ModelLine[],
  declared: readonly DeclaredControl[],
  options: FormulaOptions,
): ControlProblem | undefined {
  const [line, second] = linesOfKind(statements, "objective");
  if (second) throw refusal("this is a second cost", second.keyword, "add the terms in one line");
  if (declared.length === 0) {
    if (line) throw refusal("there is a cost, but no control", line.keyword, "add a line like control u in [0, 1]");
    return undefined;
  }
  return {
    controls: new Map(declared.map((control) => [control.name, readBounds(control, options)])),
    objective: line && readObjective(line, options),
    place: line?.body ?? declared[0].place,
  };
}

export const formulasOfProblem = (problem?: ControlProblem): Expr[] => (problem ? controlFormulas(problem) : []);

/** The problem with each formula passed through `change`. */
export function mapProblem(problem: ControlProblem, change: (x: Expr) => Expr): ControlProblem {
  const { controls, objective } = problem;
  const bounds = ({ low, high }: ControlBounds): ControlBounds => ({
    low: low && change(low),
    high: high && change(high),
  });
  return {
    ...problem,
    controls: new Map(Array.from(controls, ([name, ends]) => [name, bounds(ends)])),
    objective: objective && {
      sense: objective.sense,
      running: change(objective.running),
      terminal: change(objective.terminal),
      until: change(objective.until),
    },
  };
}

/** What a control is outside the problem, unless the file gives it a value: its lower bound, or else as near 0 as it can be. */
function idleValue({ low, high }: ControlBounds): Expr {
  if (low || !high) return low ?? ZERO;
  const isNumber = symbolsOf(high).length === 0;
  return isNumber && evaluate(high, () => NaN) >= 0 ? ZERO : call("min", ZERO, high);
}

/** Those values, for the controls and families of controls that `named` does not have. */
export function idleValues({ controls }: ControlProblem, named: ReadonlyMap<string, Expr>): [string, Expr][] {
  const given = new Set([...named.keys()].map(familyOfKey));
  return [...controls].flatMap(([name, bounds]) => (given.has(familyOfKey(name)) ? [] : [[name, idleValue(bounds)]]));
}
