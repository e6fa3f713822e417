import { randomIntegers } from "../../floating/random.ts";
import { isSquareFree } from "./factor-modular.ts";
import { factorUnivariate, fromDense } from "./factor-univariate.ts";
import { commonFactor, contentIn, exactQuotient, leadingTerms, mainVariable } from "./gcd.ts";
import { factorCandidates } from "./hensel.ts";
import { univariateImages } from "./images.ts";
import { LARGEST_PRIME } from "./modular.ts";
import { Poly } from "./poly.ts";
import { Rational } from "../rational.ts";

/** A factor of `p` with the given image, and the quotient that proves it. */
function liftFactor(candidates: Iterable<Poly>, p: Poly, image: Poly, main: string): [Poly, Poly] | undefined {
  for (const candidate of candidates) {
    if (candidate.degree(main) !== image.degree(main)) continue;
    const { rest } = candidate.primitive();
    const factor = exactQuotient(rest, contentIn(rest, main));
    const quotient = p.dividedBy(factor);
    if (quotient) return [factor, quotient];
  }
  return undefined;
}

/**
 * The factors of a square-free polynomial each of whose factors has all its variables. At an integer point it becomes
 * a polynomial in one variable, whose factors are lifted. Each result is irreducible, since its image is.
 */
function factorMultivariate(p: Poly): Poly[] {
  const main = mainVariable([p]);
  const names = [main, ...p.variables.filter((name) => name !== main)];
  const random = randomIntegers(19270801);
  const factors: Poly[] = [];
  for (let range = 1 << 12; ; range = Math.min(8 * range, 1 << 25)) {
    const anchor = names.map(() => 2 + random(range));
    const valueOf = (name: string): Rational => Rational.of(anchor[names.indexOf(name)]);
    const image = imageOverIntegers(p, main, valueOf);
    if (image.degree(main) < p.degree(main) || repeatedFactor(image, main)) continue;
    // The factor of highest degree is likely the longest, and comes for free as the last quotient.
    const parts = factorUnivariate(image).sort((a, b) => b.degree(main) - a.degree(main));
    while (parts.length > 1) {
      const part = parts[parts.length - 1];
      const found = liftFactor(factorCandidates(p, part, names, anchor, random), p, part, main);
      if (!found || !imageOverIntegers(found[0], main, valueOf).equals(part)) break;
      factors.push(found[0]);
      p = found[1];
      parts.pop();
    }
    if (parts.length === 1) return [...factors, p];
  }
}

/** The primitive polynomial in `main` that results at integer values of the other variables. */
function imageOverIntegers(p: Poly, main: string, valueOf: (name: string) => Rational): Poly {
  const values = p.coefficientsIn(main).map((c) => c.evaluate(valueOf).numerator);
  return fromDense(values, main).primitive().rest;
}

function repeatedFactor(p: Poly, name: string): ReturnType<typeof commonFactor> {
  return commonFactor(p, p.derivative(name).primitive().rest);
}

/** The irreducible factors, with repeats, of the `rest` of `Poly.primitive`. */
function split(p: Poly): Poly[] {
  if (p.variables.length === 0) return [];
  // Most sums have a variable that stands in one term only, to the first power. No factor can then lack it.
  if (p.degrees.some((degree, v) => degree === 1 && leadingTerms(p, v).length === 1)) return [p];
  for (const name of p.variables.toSorted((x, y) => p.degree(x) - p.degree(y))) {
    const content = contentIn(p, name);
    if (!content.isOne()) return [...split(content), ...split(exactQuotient(p, content))];
    if (p.degree(name) === 1) return [p];
  }
  const main = mainVariable([p]);
  const image = univariateImages(p)[p.layout.indexOf(main)];
  if (image.length <= p.degree(main) || !isSquareFree(image, LARGEST_PRIME)) {
    const repeated = repeatedFactor(p, main);
    if (repeated) {
      const distinct = split(repeated[1]);
      return distinct.flatMap((q) => new Array<Poly>(1 + multiplicity(q, repeated[0])).fill(q));
    }
  }
  return p.variables.length === 1 ? factorUnivariate(p) : factorMultivariate(p);
}

function multiplicity(factor: Poly, p: Poly): number {
  let count = 0;
  for (let rest = p.dividedBy(factor); rest; rest = rest.dividedBy(factor)) count++;
  return count;
}

/** The signed content and the irreducible factors over the integers, each with a positive first coefficient. */
export function factor(p: Poly): { content: bigint; factors: [Poly, number][] } {
  const { content, powers, rest } = p.primitive();
  const factors = powers.map(([name, exponent]): [Poly, number] => [Poly.variable(name), exponent]);
  for (const part of split(rest).sort((a, b) => a.compare(b))) {
    const last = factors.at(-1);
    if (last?.[0].equals(part)) last[1]++;
    else factors.push([part, 1]);
  }
  return { content, factors };
}
