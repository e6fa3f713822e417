import { spend } from "../budget.ts";
import { groupTerms, selectTerms } from "./collect.ts";
import { univariateImages } from "./images.ts";
import { gcdOfResidues, LARGEST_PRIME } from "./modular.ts";
import { gcdCandidates } from "./modular-gcd.ts";
import { Poly, type Power } from "./poly.ts";
import { integerGcd } from "../rational.ts";

/** A greatest common divisor, and the two polynomials divided by it. */
export type Cofactors = readonly [common: Poly, a: Poly, b: Poly];

/**
 * Upper bounds on the degrees of gcd(a, b), for the variables that it may have. An image that keeps its degree keeps
 * that of every factor, so an empty result proves that there is no common factor.
 */
function degreeBounds(a: Poly, b: Poly): Map<string, number> {
  const bounds = new Map<string, number>();
  let images: ReturnType<typeof univariateImages>[] | undefined;
  spend(5 + a.variables.length);
  a.variables.forEach((name, v) => {
    const w = b.layout.indexOf(name);
    if (w < 0) return;
    images ??= [univariateImages(a), univariateImages(b)];
    const faithful = images[0][v].length > a.degrees[v] || images[1][w].length > b.degrees[w];
    const bound = faithful
      ? gcdOfResidues(images[0][v], images[1][w], LARGEST_PRIME).length - 1
      : Math.min(a.degrees[v], b.degrees[w]);
    if (bound > 0) bounds.set(name, bound);
  });
  return bounds;
}

/** The quotient by a known factor. */
export function exactQuotient(p: Poly, factor: Poly): Poly {
  const quotient = p.dividedBy(factor);
  if (!quotient) throw new Error("a factor does not divide its multiple");
  return quotient;
}

function cofactorsBy(common: Poly, a: Poly, b: Poly): Cofactors | undefined {
  const restOfA = common === a ? Poly.ONE : a.dividedBy(common);
  const restOfB = restOfA && (common === b ? Poly.ONE : b.dividedBy(common));
  return restOfA && restOfB && [common, restOfA, restOfB];
}

/** The coefficients of the polynomials with respect to the named variables, shortest first, each made on demand. */
function* coefficientsOf(polys: readonly Poly[], names: readonly string[]): Generator<Poly> {
  const groups = polys.flatMap((p) => {
    const masks = p.layout.masksOf(names);
    return groupTerms(p, masks).map((members) => ({ p, masks, members }));
  });
  for (const { p, masks, members } of groups.sort((a, b) => a.members.length - b.members.length)) {
    yield Poly.fromPacked(p.layout, selectTerms(p, members, masks));
  }
}

/** The gcd of ever more of the polynomials, each time that it shrinks. */
function* shrinkingGcds(polys: Iterable<Poly>, common = Poly.ZERO): Generator<Poly> {
  for (const p of polys) {
    if (common.isOne()) return;
    if (p.dividedBy(common)) continue;
    common = gcd(common, p);
    yield common;
  }
}

const lastOf = (gcds: Iterable<Poly>): Poly => Array.from(gcds).at(-1) ?? Poly.ZERO;

/** The greatest common divisor of the coefficients of `p` as a polynomial in `name`. */
export function contentIn(p: Poly, name: string): Poly {
  return lastOf(shrinkingGcds(coefficientsOf([p], [name])));
}

/** The leading coefficient of `p` as a polynomial in `name`. */
export function leadingIn(p: Poly, name: string): Poly {
  const v = p.layout.indexOf(name);
  if (v < 0) return p;
  return Poly.fromPacked(p.layout, selectTerms(p, leadingTerms(p, v), p.layout.masksOf([name])));
}

/** The indices of the terms with the highest power of `variables[v]`. */
export function leadingTerms(p: Poly, v: number): number[] {
  const degree = p.degrees[v];
  const members: number[] = [];
  spend(p.termCount);
  for (let i = 0; i < p.termCount; i++) if (p.exponent(i, v) === degree) members.push(i);
  return members;
}

/** The variable in which the polynomials have the shortest leading coefficient, and then the highest degree. */
export function mainVariable(polys: readonly Poly[]): string {
  const cost = (p: Poly, name: string): number =>
    leadingTerms(p, p.layout.indexOf(name)).length + 1 / (1 + p.degree(name));
  const costs = polys[0].variables.map((name) => Math.min(...polys.map((p) => cost(p, name))));
  return polys[0].variables[costs.indexOf(Math.min(...costs))];
}

/** The gcd of polynomials with the same variables, all of which it probably has. */
function interpolatedGcd(a: Poly, b: Poly, bounds: ReadonlyMap<string, number>): Cofactors {
  const main = mainVariable([a, b]);
  const leading = gcd(leadingIn(a, main), leadingIn(b, main));
  const content = lastOf([leading, ...shrinkingGcds(coefficientsOf([a, b], [main]), leading)]);
  const candidates = gcdCandidates(a, b, leading, main, bounds);
  for (;;) {
    // No candidate has a lower degree in `main` than the gcd, so one that divides both is the gcd.
    const candidate = candidates.next().value;
    const common = exactQuotient(candidate, contentIn(candidate, main)).times(content);
    const found = cofactorsBy(common.leadingCoefficient() < 0n ? common.negated() : common, a, b);
    if (found) return found;
  }
}

/**
 * The gcd with its cofactors, or undefined where it is 1, for polynomials that are the `rest` of `Poly.primitive`.
 * Most calls end at the modular test, and most others at one division.
 */
export function commonFactor(a: Poly, b: Poly): Cofactors | undefined {
  if (a.termCount === 1 || b.termCount === 1) return undefined;
  if (a.equals(b)) return [a, Poly.ONE, Poly.ONE];
  const bounds = degreeBounds(a, b);
  if (bounds.size === 0) return undefined;
  const fillsBounds = (p: Poly): boolean =>
    p.variables.length === bounds.size && p.variables.every((name, v) => bounds.get(name) === p.degrees[v]);
  for (const p of [a, b]) {
    const found = fillsBounds(p) && cofactorsBy(p, a, b);
    if (found) return found;
  }
  const absent = [...a.variables, ...b.variables].filter((name) => !bounds.has(name));
  if (absent.length === 0) {
    const found = interpolatedGcd(a, b, bounds);
    return found[0].isOne() ? undefined : found;
  }
  // The gcd divides each coefficient with respect to the variables that it lacks.
  let common = Poly.ONE;
  for (common of shrinkingGcds(coefficientsOf([a, b], absent))) {
    const found = common.termCount > 1 && fillsBounds(common) && cofactorsBy(common.primitive().rest, a, b);
    if (found) return found;
  }
  return common.isOne() ? undefined : cofactorsBy(common, a, b);
}

/** The greatest common divisor over the integers, with a positive first coefficient. */
export function gcd(a: Poly, b: Poly): Poly {
  if (a.isZero()) return b.leadingCoefficient() < 0n ? b.negated() : b;
  if (b.isZero()) return gcd(b, a);
  const [x, y] = [a.primitive(), b.primitive()];
  const exponents = new Map(y.powers);
  const powers = x.powers.map(([name, e]): Power => [name, Math.min(e, exponents.get(name) ?? 0)]);
  const factors = powers.filter(([, e]) => e > 0).map(([name, e]): [Poly, number] => [Poly.variable(name), e]);
  const common = commonFactor(x.rest, y.rest);
  if (common) factors.push([common[0], 1]);
  return Poly.expand([{ coefficient: integerGcd(x.content, y.content), factors }]);
}

/** The greatest common divisor of a list, starting from its shortest members. */
export function gcdOfAll(list: readonly Poly[]): Poly {
  return lastOf(shrinkingGcds(list.toSorted((a, b) => a.termCount - b.termCount)));
}
