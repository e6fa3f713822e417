// Any unknown name is a parameter, so a slip of the keyboard would make one silently. This file looks for such slips.
import type { Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf, visit } from "../../algebra/trees/walk.ts";
import { findParameters, statedFormulas, usedNames } from "../../model/contents.ts";
import { InputError } from "../../model/error.ts";
import { editDistance, GREEK_NAMES, listNames, stemAndSubscripts } from "../../model/names.ts";
import type { Spec } from "../../model/spec.ts";
import { initialValueName, withIndices, withoutUnderscores } from "../../model/symbol.ts";

const MOST_WARNINGS = 20;
const LONGEST_PIECE = 20;

/** The pieces that `name` is run together from, where there are two or more. */
function piecesOf(name: string, isPiece: (piece: string) => boolean): string[] | undefined {
  const ways: (string[] | undefined)[] = [[]];
  for (let start = 0; start < name.length; start++) {
    const before = ways[start];
    for (let end = start + 1; before && end <= Math.min(name.length, start + LONGEST_PIECE); end++) {
      const piece = name.slice(start, end);
      if (!ways[end] && piece !== name && isPiece(piece)) ways[end] = [...before, piece];
    }
  }
  return ways[name.length];
}

/** The keys under which a name meets those that differ from it by underscores, or by one letter of a long stem. */
function keysOf(name: string): string[] {
  const { stem, subscripts } = stemAndSubscripts(name);
  const shorter = stem.length > LONGEST_PIECE ? [] : [...stem].map((_, i) => stem.slice(0, i) + stem.slice(i + 1));
  const stems = /\d/.test(stem) ? [] : [stem, ...shorter].filter((text) => text.length > 2);
  return [withoutUnderscores(name), ...stems.map((text) => `${text.toLowerCase()} ${subscripts.join()}`)];
}

/** Whether `name` looks like a misspelling of `other`, rather than like its sibling: `gama`, but not `eta` or `betaH`. */
function isSlipFor(name: string, other: string): boolean {
  const [a, b] = [stemAndSubscripts(name), stemAndSubscripts(other)];
  if (withoutUnderscores(name) === withoutUnderscores(other)) return !a.subscripts.length || !b.subscripts.length;
  if (GREEK_NAMES.has(a.stem) || editDistance(a.stem, b.stem) !== 1) return false;
  if (GREEK_NAMES.has(b.stem)) {
    // `betaH` and `rbeta` are beta with a label, and a short letter such as mu is near too many names.
    const addsLetter = a.stem.slice(1) === b.stem || a.stem.slice(0, -1) === b.stem;
    return b.stem.length > 3 && !addsLetter;
  }
  // Siblings differ at an end, as `recoveryA` and `recoveryB` do.
  const endsAgree = a.stem[0] === b.stem[0] && a.stem.slice(-2) === b.stem.slice(-2);
  return b.stem.length > 5 && endsAgree;
}

/** The names that multiply a state somewhere, as a rate does. */
function ratesOf(spec: Spec, states: ReadonlySet<string>): Set<string> {
  const rates = new Set<string>();
  const isState = (x: Expr): boolean => x.kind === "symbol" && states.has(x.name);
  for (const { formula } of statedFormulas(spec)) {
    visit(formula, (x) => {
      if (x.kind !== "product" || !x.factors.some(isState)) return;
      for (const name of symbolsOf(x)) rates.add(name);
    });
  }
  return rates;
}

function misspeltNames(spec: Spec): string[] {
  const parameters = findParameters(spec);
  const open = new Set(
    parameters.filter((name) => !spec.values.has(name) && !spec.ranges.has(name) && !spec.draws?.has(name)),
  );
  if (!open.size) return [];
  const states = new Set(spec.states);
  const names = new Set([...spec.states, ...spec.definitions.keys(), ...parameters]);
  const used = usedNames(spec);
  const isIdle = (name: string): boolean => names.has(name) && !used.has(name) && !states.has(name);
  const othersHaveValues = open.size === 1 && spec.values.size > 0;
  const rates = ratesOf(spec, states);
  const neighbours = new Map<string, string[]>();
  for (const name of names) {
    for (const key of keysOf(name)) neighbours.set(key, [...(neighbours.get(key) ?? []).slice(-20), name]);
  }
  const warnings: string[] = [];
  function report(name: string, sure: boolean, reason: string, remedy: string): void {
    if (!sure && warnings.length >= MOST_WARNINGS) return;
    const hint = `${remedy}, or give ${name} a value`;
    const error = new InputError(`${name} is not defined, ${reason}`, { place: spec.places.names.get(name), hint });
    if (sure) throw error;
    warnings.push(error.message);
  }
  for (const name of open) {
    const near = keysOf(name)
      .flatMap((key) => neighbours.get(key) ?? [])
      .find((other) => other !== name && (isSlipFor(name, other) || (isIdle(other) && isSlipFor(other, name))));
    const product = GREEK_NAMES.has(name) ? undefined : piecesOf(name, (piece) => states.has(piece));
    if (product) {
      const distinct = [...new Set(product)];
      const reason = `but ${listNames(distinct)} ${distinct.length > 1 ? "are states" : "is a state"}`;
      report(name, true, reason, `write ${product.join("*")}`);
    } else if (near) {
      const sure = states.has(near) || (!open.has(near) && (othersHaveValues || isIdle(near)));
      report(name, sure, `but ${near} is${open.has(near) ? " used too" : ""}`, `write ${near} if you meant that`);
    } else if (!GREEK_NAMES.has(name)) {
      const pieces = piecesOf(name, (piece) => names.has(piece) || GREEK_NAMES.has(piece)) ?? [];
      if (pieces.some(isIdle) || (pieces.some((piece) => states.has(piece)) && !rates.has(name))) {
        report(name, pieces.some(isIdle) && othersHaveValues, "and looks like a product", `write ${pieces.join("*")}`);
      }
    }
  }
  return warnings;
}

/** `S_0 = 990` gives no initial value. Where nothing uses it and S has none, it was likely meant as one. */
function idleStarts(spec: Spec): string[] {
  if (spec.directives.length) return [];
  const used = usedNames(spec);
  return spec.states.flatMap((state) => {
    const name = [withIndices(state, 0), `${state}0`].find((other) => spec.values.has(other) && !used.has(other));
    if (!name || spec.initial.has(state)) return [];
    const where = {
      place: spec.places.names.get(name),
      hint: `to start from it, add ${initialValueName(state)} = ${name}`,
    };
    return new InputError(`${name} is not used, and ${state} starts at 0`, where).message;
  });
}

/** Letters with two shapes that some authors keep apart. */
const TWO_SHAPES: readonly [string, RegExp, RegExp][] = [
  ["phi", /ϕ|\\phi/, /φ|\\varphi/],
  ["theta", /θ|\\theta/, /ϑ|\\vartheta/],
  ["rho", /ρ|\\rho/, /ϱ|\\varrho/],
  ["sigma", /σ|\\sigma/, /ς|\\varsigma/],
  ["pi", /π|\\pi/, /ϖ|\\varpi/],
];

/** Refuses a name that is surely a slip, and gives warnings of what may be one. `text` is that of the formulas. */
export function findSlips(spec: Spec, text: string): string[] {
  const merged = TWO_SHAPES.filter(([, plain, variant]) => plain.test(text) && variant.test(text)).map(
    ([name]) => `${spec.file}: both shapes of the letter ${name} are used, and they are read as one`,
  );
  return [...misspeltNames(spec), ...idleStarts(spec), ...merged].slice(0, MOST_WARNINGS);
}
