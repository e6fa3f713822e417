// The matrices and polynomials whose roots a text may speak of: those that it has printed, and those of its system.
import { toExpr } from "../../../algebra/convert.ts";
import { Frac } from "../../../algebra/frac.ts";
import { mapMatrix, type Matrix } from "../../../algebra/matrices/matrix.ts";
import { add, mul, ONE, pow, sym, ZERO, type Expr } from "../../../algebra/trees/expr.ts";
import { nextGenerationMatrix } from "../../../analysis/threshold/reproduction-number.ts";
import { exact, rates } from "../../../analysis/workspace/exact.ts";
import { ifPossible } from "../../../check/attempt.ts";
import { eigenvaluesOf, factorsOf } from "../../../check/functions/polynomials.ts";
import { Roots } from "../../../check/value.ts";
import type { Model } from "../../../model/model.ts";
import type { Token } from "../../../read/latex/tokens.ts";
import { STEP_CUES } from "../../cues/steps.ts";
import { jacobianAt, partOf, restWithInfection, restWithoutInfection } from "../dynamics.ts";
import { openIn, type Reference } from "../lookup.ts";
import type { Site } from "../site.ts";
import type { Subject } from "../subject.ts";
import { World } from "../world.ts";
import { meaningsAt, printedPoints } from "../worlds.ts";

/** A monic polynomial, by its coefficients from the lowest. */
export type Monic = readonly Expr[];

export interface Spectrum {
  /** The irreducible factors of the characteristic polynomial, each as often as it occurs. */
  readonly factors: () => readonly Monic[];
  /** What it is of, as a sentence ends: "the matrix on line 12". */
  readonly of: string;
  readonly isVerified: boolean;
  /** For a printed one: where it stands, and the notation that it is called by. */
  readonly site?: Site;
  readonly names?: readonly string[];
  readonly isMatrix?: boolean;
  readonly wrong?: { readonly source: Token; readonly mended?: Spectrum };
}

const [FACTOR_BUDGET, MOST_TERMS, MOST_PRODUCTS] = [10_000_000, 2000, 60];
/** How many printed ones are kept, and after how many chains the last is no longer plainly meant. */
const [MOST_KEPT, MOST_BETWEEN] = [6, 16];
const LARGEST_ENDEMIC = 8;

/** The factors of the roots that `derive` gives, worked out once and when first asked for. */
export function lazyFactors(derive: () => Roots | undefined): () => readonly Monic[] {
  let known: Monic[] | undefined;
  const factored = (): Monic[] => {
    const roots = derive();
    const factors = roots ? factorsOf(roots) : [];
    return factors
      .filter((factor) => factor.every((c) => c.termCount <= MOST_TERMS))
      .map((factor) => factor.map(toExpr));
  };
  return () => {
    known ??= ifPossible(factored, FACTOR_BUDGET) ?? [];
    return known;
  };
}

const ofMatrix = (m: Matrix | undefined): Roots | undefined =>
  m && m.length === m[0]?.length ? eigenvaluesOf(m) : undefined;

export const factorsOfMatrix = (world: World, x: Expr & { kind: "matrix" }): (() => readonly Monic[]) =>
  lazyFactors(() => ofMatrix(mapMatrix(x.rows, (entry) => world.exact(entry))));

/** FV⁻¹ for the F and V that the text has printed. */
export function printedProduct(site: Site): Spectrum | undefined {
  const world = new World(meaningsAt(site));
  const product = openIn(world, mul(sym("F"), pow(sym("V"), -1)));
  if (product?.kind !== "matrix") return undefined;
  return { factors: factorsOfMatrix(world, product), of: "FV⁻¹ for the printed F and V", isVerified: false };
}

const ownSpectra = partOf((model): Spectrum[] => {
  const at = (point: ReadonlyMap<string, Frac> | undefined): Matrix | undefined => point && jacobianAt(model, point);
  const next = (): Matrix | undefined => {
    const found = nextGenerationMatrix(model).value?.K;
    return found && mapMatrix(found, (x) => exact(model, x));
  };
  const isSmall = model.states.length <= LARGEST_ENDEMIC;
  const matrices: [string, () => Matrix | undefined][] = [
    ["the Jacobian at the disease-free state", () => at(restWithoutInfection(model))],
    ["the next-generation matrix", next],
    ["the Jacobian at a steady state", () => (isSmall ? at(restWithInfection(model)) : undefined)],
  ];
  return matrices.map(([of, matrix]) => ({ of, isVerified: true, factors: lazyFactors(() => ofMatrix(matrix())) }));
});

/** The Jacobian at each equilibrium that the text has listed, such as one with a single strain. */
function atListedPoints(site: Site, model: Model, kept: Map<string, Spectrum | undefined>): Spectrum[] {
  const world = new World(meaningsAt(site));
  return printedPoints(site).flatMap((listed) => {
    const point = ifPossible(
      () => new Map([...listed].map(([state, x]) => [state, world.exact(world.meanings.open(x))])),
    );
    const key = [...(point ?? [])].join();
    if (point && !kept.has(key)) {
      const isAtRest = ifPossible(() => rates(model).every((rate) => rate.substitute(point).isZero()), FACTOR_BUDGET);
      const factors = lazyFactors(() => ofMatrix(jacobianAt(model, point)));
      kept.set(key, isAtRest ? { of: "the Jacobian at a listed equilibrium", isVerified: true, factors } : undefined);
    }
    return kept.get(key) ?? [];
  });
}

export function productOf(factors: readonly Monic[]): Monic {
  const times = (p: Monic, q: Monic): Monic =>
    Array.from({ length: p.length + q.length - 1 }, (_, k) => add(...p.map((c, i) => mul(c, q[k - i] ?? ZERO))));
  return factors.reduce(times, [ONE]);
}

export const polynomialOf = (p: Monic, variable: string): Expr =>
  add(...p.map((c, k) => mul(c, pow(sym(variable), k))).reverse());

/** The choices of factors whose degrees add up to `degree`. The longest factors come first. */
export function divisorsOf(factors: readonly Monic[], degree: number): Monic[][] {
  const sorted = factors.toSorted((a, b) => b.length - a.length);
  const found: Monic[][] = [];
  function choose(from: number, left: number, chosen: Monic[]): void {
    if (left === 0) found.push(chosen);
    for (let i = from; left > 0 && i < sorted.length && found.length < MOST_PRODUCTS; i++)
      choose(i + 1, left - sorted[i].length + 1, [...chosen, sorted[i]]);
  }
  choose(0, degree, []);
  return found;
}

/** What a kind takes from a spectrum, such as its roots. */
export type Extract = (factors: readonly Monic[]) => Pick<Reference, "expr" | "set">[];

export class Spectra {
  printed: readonly Spectrum[] = [];
  private readonly listed = new Map<string, Spectrum | undefined>();

  add(spectrum: Spectrum): void {
    this.printed = [spectrum, ...this.printed].slice(0, MOST_KEPT);
  }

  /** The last that was printed, where the text has not moved on since. */
  adjacent(site: Site, printed = this.printed): Spectrum | undefined {
    const [last] = printed;
    const isClose = last?.site && site.chain.index - last.site.chain.index <= MOST_BETWEEN;
    return isClose && !site.hasMovedOn(last.site, STEP_CUES.otherPoint) ? last : undefined;
  }

  /**
   * Two subjects: first what is known to be right, and then what rests on a printed formula alone. With `origin` they
   * are as they were for the polynomial there, whose coefficients are not to be compared with themselves.
   */
  subjects(
    here: Site,
    quantity: string,
    extract: Extract,
    subject: Omit<Subject, "references">,
    origin?: Site,
  ): Subject[] {
    const site = origin ?? here;
    const printed = this.printed.filter((spectrum) => !origin || spectrum.site !== origin || spectrum.isMatrix);
    const { model, isSound } = site.stretch;
    const own = model ? [...(ownSpectra(model) ?? []), ...atListedPoints(site, model, this.listed)] : [];
    const adjacent = this.adjacent(site, printed);
    const isOfRest = !adjacent && isSound && site.says(STEP_CUES.diseaseFree) && !site.says(STEP_CUES.otherPoint);
    const isOfProduct = site.neighbours(-2, 0).some(({ sides }) => sides.length === 1 && sides[0].text === "FV^-1");
    const product = isOfProduct ? printedProduct(site) : undefined;
    const meant = product ?? (isOfRest ? own[0] : (adjacent?.wrong?.mended ?? adjacent));
    const all = [
      ...(product ? [product] : []),
      ...printed.flatMap((spectrum) => [spectrum.wrong?.mended ?? [], spectrum].flat()),
      ...own,
    ];
    const references = (spectrum: Spectrum): Reference[] => {
      const { factors, of, isVerified, wrong } = spectrum;
      const mended = extract(wrong?.mended?.factors() ?? []).map(({ expr }) => expr);
      return extract(factors()).map((found) => ({
        ...found,
        quantity,
        note: `It is compared with ${of}.`,
        isUnverified: !isVerified,
        isMeant: spectrum === meant,
        wrong: wrong && { source: wrong.source, mended },
      }));
    };
    return [true, false].map((isVerified) => ({
      ...subject,
      references: all.filter((spectrum) => spectrum.isVerified === isVerified).flatMap(references),
    }));
  }
}
