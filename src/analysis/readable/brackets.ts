/**
 * Sums of parameters, such as the exit rate σ + μ, take part in the algebra as single variables, as they do in a
 * paper. A `Frac` over such variables is called compact. It is zero only if its expansion is, but not conversely.
 */
import { toFrac } from "../../algebra/convert.ts";
import { POSITIVE, withIntervals } from "../../algebra/signs/domain.ts";
import { add, mul, neg, ONE, sym, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import type { Poly } from "../../algebra/polynomials/poly.ts";
import { provedSign } from "../../algebra/signs/sign.ts";
import { toText } from "../../algebra/trees/text.ts";
import { tidy } from "../../algebra/trees/tidy.ts";
import { mapChildren, sizeOf, substitute, symbolsOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { domainOf, provedSignIn } from "../workspace/assumptions.ts";
import { branchInForce } from "../structure/branches.ts";
import { exact } from "../workspace/exact.ts";
import { abbreviate, freeStem, meaningOf } from "../workspace/glossary.ts";
import { hasStates, stateIndex } from "../workspace/states.ts";
import { once, Undecided } from "../workspace/step.ts";
import { store } from "../workspace/workspace.ts";
import { signedTree, termsIn, type Term } from "../structure/terms.ts";

export interface Bracket {
  /** Its name in a compact `Frac`: an abbreviation, or else its text in brackets. */
  readonly variable: string;
  readonly shown: Expr;
  readonly value: Frac;
  /** How many brackets were met before it. */
  readonly order: number;
  /** The value, where that is a polynomial with integer coefficients. */
  readonly poly: Poly | undefined;
}

interface Register {
  readonly byValue: Map<string, Bracket>;
  readonly byVariable: Map<string, Bracket>;
}

/** A sum of parameters with more names and numbers than this gets a name. */
const LONG_SUM = 6;

const keyOf = (f: Frac): string => `${f.numerator()}/${f.denominator()}`;
export const isMonomial = (f: Frac): boolean => f.factors.every(([factor]) => factor.termCount === 1);

function enter(register: Register, value: Frac, show: () => Expr, hasNames = false): Frac {
  // Names that are defined as numbers stay names.
  if (isMonomial(value) && !(hasNames && value.constant()?.sign())) return value;
  const opposite = register.byValue.get(keyOf(value.negated()));
  let bracket = register.byValue.get(keyOf(value));
  if (!bracket && opposite) return Frac.variable(opposite.variable).negated();
  if (!bracket) {
    const shown = show();
    const variable = shown.kind === "symbol" ? shown.name : `(${toText(shown)})`;
    const poly = value.denominator().constant() === 1n && !value.constant() ? value.numerator() : undefined;
    bracket = { variable, shown, value, poly, order: register.byVariable.size };
    register.byValue.set(keyOf(value), bracket);
    register.byVariable.set(variable, bracket);
  }
  return Frac.variable(bracket.variable);
}

/** Whether a term is part of its compartment's exit rate. */
export const isExit = (term: Term): boolean => term.linearIn === term.state && (!term.gain || term.offset);

/** The rate for each head at which a compartment is left, as far as it is constant. */
export function exitRate(model: Model, state: string): Expr {
  const exits = termsIn(model, state).filter(isExit);
  const perHead = exits.map((term) => substitute(signedTree(term), (name) => (name === state ? ONE : undefined)));
  return tidy(add(...perHead.map(neg)));
}

const summands = (x: Expr): number => (x.kind === "sum" ? x.terms.length : 1);

/** Exit rates of three terms are named only in a model where they would crowd the formulas. */
const exitNaming = once((model) => {
  const exits = model.states.map((state) => exitRate(model, state));
  const long = exits.filter((x) => summands(x) >= 3);
  const isCrowded = long.length >= 3 || long.some((x) => sizeOf(x) >= 4);
  return { exits, stem: freeStem(model, ["k", "h", "m", "w", "z"]), fewest: isCrowded ? 3 : 4 };
});

function showExit(model: Model, x: Expr): Expr {
  const { stem, fewest } = exitNaming(model);
  return summands(x) >= fewest || sizeOf(x) > LONG_SUM ? abbreviate(model, stem, x) : x;
}

/** Values for some states. With `fromInside`, an empty state counts as barely occupied where that decides a switch. */
interface Given {
  readonly lookUp: (name: string) => Frac | undefined;
  readonly fromInside: boolean;
}

const SIGNS = new Map([
  ["positive", 1],
  ["negative", -1],
  ["zero", 0],
]);

function signAt(model: Model, register: Register, x: Expr, given: Given): number | undefined {
  const there = compactIn(model, register, x, given);
  if (there.symbols().some((name) => stateIndex(model).has(name))) return undefined;
  const sign = SIGNS.get(provedSignIn(model, expand(model, there)).sign);
  if (sign !== 0 || !given.fromInside) return sign;
  const inside = withIntervals(domainOf(model), (name) => (stateIndex(model).has(name) ? POSITIVE : undefined));
  const nearby = SIGNS.get(provedSign(exact(model, x), inside).sign);
  if (nearby === undefined)
    throw new Undecided("the equations switch at the disease-free state, and have no derivative there");
  return nearby;
}

function compactIn(model: Model, register: Register, x: Expr, given?: Given): Frac {
  const made = new Map<string, Frac>();
  const mark = (y: Expr): Expr => {
    const maySwitch = given && (y.kind === "if" || y.kind === "call") && hasStates(model, y);
    const branch = maySwitch && branchInForce(y, (difference) => signAt(model, register, difference, given));
    if (branch) return mark(branch);
    if (y.kind !== "sum" || hasStates(model, y)) return mapChildren(y, mark);
    const show = (): Expr => (sizeOf(y) > LONG_SUM ? abbreviate(model, freeStem(model, ["c", "u", "w"]), y) : y);
    const placeholder = `(${made.size})`;
    made.set(placeholder, enter(register, exact(model, y), show, symbolsOf(y).length > 0));
    return sym(placeholder);
  };
  return toFrac(mark(x), (name) => {
    const definition = model.definitions.get(name);
    const opens = definition && hasStates(model, definition);
    return made.get(name) ?? given?.lookUp(name) ?? (opens ? compactIn(model, register, definition, given) : undefined);
  });
}

/** The author's own names come first, then the exit rates in the order of the equations, then the other sums. */
function writtenBrackets(model: Model): Register {
  const register: Register = { byValue: new Map(), byVariable: new Map() };
  for (const [name, definition] of model.definitions) {
    if (definition.kind === "sum" && definition.terms.every((x) => x.kind !== "quotient")) {
      enter(register, exact(model, sym(name)), () => sym(name));
    }
  }
  for (const x of exitNaming(model).exits) enter(register, exact(model, x), () => showExit(model, x));
  for (const state of model.states) {
    for (const term of termsIn(model, state)) compactIn(model, register, term.tree);
  }
  return register;
}

const registerOf = store(writtenBrackets, ({ byValue, byVariable }) => ({
  byValue: new Map(byValue),
  byVariable: new Map(byVariable),
}));

/** The compact form of a formula. `lookUp` may put values in place of states. */
export function compact(model: Model, x: Expr, lookUp?: Given["lookUp"], fromInside = false): Frac {
  return compactIn(model, registerOf(model), x, lookUp && { lookUp, fromInside });
}

/** The exits of a compartment as one term, with its sign. */
export const exitsOf = (model: Model, state: string): Expr =>
  neg(mul(exitNaming(model).exits[stateIndex(model).get(state)!], sym(state)));

/** The signed terms of an equation as compact `Frac`s, its exits as one. `values` may give some states. */
export function compactTerms(model: Model, state: string, values: ReadonlyMap<string, Frac> = new Map()): Frac[] {
  const isEmpty = (factor: Expr): boolean => factor.kind === "symbol" && !!values.get(factor.name)?.isZero();
  const others = termsIn(model, state).filter((term) => !isExit(term) && !term.carriers.some(isEmpty));
  return [exitsOf(model, state), ...others.map(signedTree)].map((x) => compact(model, x, (name) => values.get(name)));
}

/** The value of a compact `Frac` in the model's states and parameters, and in the names that `stays` picks. */
export function expand(model: Model, f: Frac, stays?: (name: string) => boolean): Frac {
  const { byVariable } = registerOf(model);
  const values = new Map<string, Frac>();
  for (const name of f.symbols()) {
    const value = byVariable.get(name)?.value ?? (meaningOf(model, name) && exact(model, sym(name)));
    if (value && !stays?.(name)) values.set(name, value);
  }
  return values.size > 0 ? f.substitute(values) : f;
}

/** One variable for the compact `f`. `show` says how it is written, unless it is known already. */
export function bracketOf(model: Model, f: Frac, show: () => Expr): Frac {
  if (isMonomial(f)) return f;
  const register = registerOf(model);
  const variable = enter(register, expand(model, f), show, true);
  const bracket = variable.coefficient.isOne() && register.byVariable.get(variable.variables()[0]);
  if (bracket) register.byValue.set(keyOf(f), bracket);
  return variable;
}

/** One variable for a diagonal entry of V, named like an exit rate where it is long. */
export function exitBracket(model: Model, f: Frac, write: () => Expr): Frac {
  if (isMonomial(f)) return f;
  const written = knownBracket(model, expand(model, f)) ? undefined : write();
  return written && written.kind !== "sum"
    ? compact(model, written)
    : bracketOf(model, f, () => showExit(model, written!));
}

/** The bracket that a variable stands for, if any. */
export const bracketNamed = (model: Model, variable: string): Bracket | undefined =>
  registerOf(model).byVariable.get(variable);

/** A formula for each variable of a compact `Frac`. */
export function showVariable(model: Model, variable: string): Expr {
  return bracketNamed(model, variable)?.shown ?? sym(variable);
}

/** The brackets that are polynomials in the given variables. */
export function bracketsOver(model: Model, variables: readonly string[]): (Bracket & { poly: Poly })[] {
  const present = new Set(variables);
  return [...registerOf(model).byVariable.values()].filter(
    (bracket): bracket is Bracket & { poly: Poly } =>
      bracket.poly?.variables.every((name) => present.has(name)) ?? false,
  );
}

/** The variable of the bracket whose value is ±`f`, with that sign, if there is one. */
export function knownBracket(model: Model, f: Frac): Frac | undefined {
  const { byValue } = registerOf(model);
  const [same, opposite] = [byValue.get(keyOf(f)), byValue.get(keyOf(f.negated()))];
  return same ? Frac.variable(same.variable) : opposite && Frac.variable(opposite.variable).negated();
}
