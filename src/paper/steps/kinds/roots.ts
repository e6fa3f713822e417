// Characteristic polynomials, their coefficients and roots, and what else is computed from a printed matrix.
import { toExpr, toFrac } from "../../../algebra/convert.ts";
import { Frac } from "../../../algebra/frac.ts";
import { add, call, div, isZero, mul, neg, num, ONE, pow, sub, sym, type Expr } from "../../../algebra/trees/expr.ts";
import { sizeOf, symbolsOf, visit } from "../../../algebra/trees/walk.ts";
import { ifPossible } from "../../../check/attempt.ts";
import { ROOT, Roots } from "../../../check/value.ts";
import { letterOf } from "../../../model/symbol.ts";
import { isStray } from "../../claims/printed/stray.ts";
import { STEP_CUES } from "../../cues/steps.ts";
import { areEqualIn, openIn, type Slip } from "../lookup.ts";
import { differentiatedIn, type Side } from "../notation.ts";
import { isReproductionName, lineOfTokens, type Site } from "../site.ts";
import type { Kind, Link, Subject } from "../subject.ts";
import { World } from "../world.ts";
import { meaningsAt } from "../worlds.ts";
import { zeroedIn } from "./links.ts";
import {
  divisorsOf,
  factorsOfMatrix,
  lazyFactors,
  polynomialOf,
  printedProduct,
  productOf,
  Spectra,
  type Extract,
  type Monic,
  type Spectrum,
} from "./spectra.ts";

/** A printed polynomial. Its coefficients, from the lowest, keep their abbreviations. */
export interface PrintedPolynomial {
  readonly formula: Expr;
  readonly variable: string;
  readonly coefficients: readonly Frac[];
}

const POLYNOMIAL_BUDGET = 2_000_000;
const DETERMINANT = /^(?:[dD]et|\||\\lvert)/;
const MATRIX_FUNCTION = /^(?:(?<det>[dD]et)|[tT]r(?:ace|aza|aco)?)[([]?(?<of>.+?)[)\]]?$/;
/** How many chains after a polynomial its coefficients may stand. */
const MOST_AFTER = 30;
const MOST_BEFORE_RADIUS = 4;
/** A shorter formula in the right names may be only a part of a root, such as its real part. */
const LEAST_UNMENDED = 5;
/** A shorter part of a formula may equal a wrong coefficient by chance. */
const LEAST_CARRIED = 6;

/** A formula as a polynomial in that one of `variables` in which its degree is highest. */
export function polynomialIn(site: Site, x: Expr, variables: readonly string[]): PrintedPolynomial | undefined {
  const world = new World(meaningsAt(site, { pinned: variables }));
  const formula = variables.length > 0 ? openIn(world, x) : undefined;
  if (!formula || formula.kind === "matrix") return undefined;
  const found = ifPossible(() => {
    const f = toFrac(formula);
    return variables.map((variable) => ({ formula, variable, coefficients: f.coefficientsIn(variable) ?? [] }));
  }, POLYNOMIAL_BUDGET);
  const [best] = found?.sort((a, b) => b.coefficients.length - a.coefficients.length) ?? [];
  return best && best.coefficients.length > 1 ? best : undefined;
}

/** The names that stand for a whole coefficient, each with its power and the number that it is multiplied by. */
export function namedCoefficients(site: Site, { coefficients }: PrintedPolynomial): Map<string, [number, Expr]> {
  const named = new Map<string, [number, Expr]>();
  coefficients.forEach((c, power) => {
    const [name, ...more] = c.symbols();
    const isNew = name !== undefined && more.length === 0 && !site.stretch.own.has(name) && !isReproductionName(name);
    const multiple = isNew ? c.over(Frac.variable(name)) : undefined;
    if (multiple?.constant()) named.set(name, [power, toExpr(multiple)]);
  });
  return named;
}

/** The polynomial that a side is, in a variable that is none of the system's. Any but λ has to show by its degree. */
function characteristicIn(link: Link): PrintedPolynomial | undefined {
  const { site, side, head } = link;
  const { stretch } = site;
  const [printed] = side.formulas;
  const hasTable = side.tokens.some(({ kind }) => kind === "table");
  const isNotation = DETERMINANT.test(side.text) && !hasTable && !/\\table/.test(side.text);
  if (side.name !== undefined || side.formulas.length !== 1 || isNotation || site.isInSystem) return undefined;
  const isEquation = zeroedIn(link) !== undefined && head.name === undefined && !DETERMINANT.test(head.text);
  const whole = isEquation ? zeroedIn(link)! : printed;
  const x = whole.kind === "matrix" && DETERMINANT.test(head.text) ? call("det", whole) : whole;
  const isVariable = (name: string): boolean =>
    !stretch.model?.parameters.includes(name) && !stretch.rates.has(name) && !stretch.marked(name);
  const names = symbolsOf(x).filter((name) => isVariable(name) && !isReproductionName(name));
  const lambda = names.find((name) => name === "lambda");
  const others = names.filter(
    (name) => !stretch.own.has(name) && name !== "I" && site.definitionsOf(name).length === 0,
  );
  const found = polynomialIn(
    site,
    x,
    lambda && !stretch.own.has(lambda) ? [lambda] : [...others, ...(lambda ? [lambda] : [])],
  );
  if (!found || found.coefficients.filter((c) => !c.isZero()).length < 2) return undefined;
  const isPlain = found.variable === "lambda" && !stretch.own.has("lambda");
  const isStated = zeroedIn(link) !== undefined || DETERMINANT.test(head.text) || head.text.endsWith(")");
  const isCalledSo = DETERMINANT.test(head.text) || site.says(STEP_CUES.characteristic);
  const isEvident = found.coefficients.length > 2 && (isPlain ? isStated || isCalledSo : isStated && isCalledSo);
  return isEvident || (isPlain && isStated && isCalledSo) ? found : undefined;
}

const rootsOf: Extract = (factors) =>
  factors.flatMap((factor) => {
    const [c, b] = factor;
    if (factor.length === 2) return [{ expr: neg(c) }];
    if (factor.length > 3) return [];
    const root = call("sqrt", sub(pow(b, 2), mul(num(4), c)));
    const set = call("roots", polynomialOf(factor, "z_root"), sym("z_root"));
    return [root, neg(root)].map((signed) => ({ expr: div(sub(signed, b), num(2)), set }));
  });

const degreeOf = (factors: readonly Monic[]): number => factors.reduce((sum, factor) => sum + factor.length - 1, 0);

/** A slip counts against what the text plainly means: by one edit, or in the same names. */
function isPlainSlip(site: Site, { reference, isOneEdit, keepsNames, isFirm, derived, world }: Slip): boolean {
  if (!reference.isMeant) return false;
  // A matrix in the states may have been taken to a point that was not tried.
  const hasStates = symbolsOf(derived).some((name) => site.stretch.isStateLike(name));
  return isOneEdit ? keepsNames || !hasStates : isFirm && !world.premise.isSteady;
}

/** Whether a part of a formula is that of a side, in either sign. */
function hasPart(site: Site, x: Expr, { formulas: [part] }: Side): boolean {
  const world = new World(meaningsAt(site));
  let isFound = false;
  visit(x, (node) => {
    const isAsLong = Math.abs(sizeOf(node) - sizeOf(part)) <= 1;
    isFound ||= isAsLong && [part, neg(part)].some((y) => ifPossible(() => areEqualIn(world, node, y)));
  });
  return isFound;
}

class RootFinder {
  /** The coefficients of the last polynomial that are wrong. */
  private wrong: Side[] = [];
  private readonly spectra = new Spectra();
  private last?: PrintedPolynomial & { site: Site; named: Map<string, [number, Expr]> };
  private readonly polynomials = new WeakMap<Link, PrintedPolynomial>();

  subjectsOf(link: Link): Subject[] {
    const polynomial = characteristicIn(link);
    if (polynomial) return this.polynomial(link, polynomial);
    const [x] = link.side.formulas;
    if (x.kind === "matrix" || (link.side === link.head && link.run.sides.length > 1)) return [];
    return [...this.coefficient(link), ...this.eigenvalue(link), ...this.ofMatrix(link), ...this.radius(link)];
  }

  private polynomial(link: Link, polynomial: PrintedPolynomial): Subject[] {
    const { site, head, run } = link;
    const { formula, variable, coefficients } = polynomial;
    this.polynomials.set(link, polynomial);
    const degree = coefficients.length - 1;
    // An equation may have been multiplied through. A determinant is taken with either sign.
    const isValue = DETERMINANT.test(head.text) && !run.sides.some(({ formulas: [x] }) => x && isZero(x));
    const leads = isValue ? [ONE, neg(ONE)] : [toExpr(coefficients[degree])];
    const extract: Extract = (factors) =>
      divisorsOf(factors, degree).flatMap((divisor) =>
        leads.map((lead) => ({ expr: mul(lead, ...divisor.map((factor) => polynomialOf(factor, variable))) })),
      );
    const isCalledSo = DETERMINANT.test(head.text) || site.says(STEP_CUES.characteristic);
    const hasNamed = namedCoefficients(site, polynomial).size > 0;
    const isClaimed =
      run.sides.length > 1 && degree > 1 && (isCalledSo || (variable === "lambda" && !site.stretch.own.has(variable)));
    const isEnough = (slip: Slip): boolean => isClaimed && !hasNamed && isPlainSlip(site, slip);
    const claimed = isClaimed && isCalledSo && !hasNamed ? "charpoly" : undefined;
    return this.spectra.subjects(site, "charpoly", extract, {
      formulas: [formula],
      pinned: [variable],
      isEnough,
      claimed,
    });
  }

  private coefficient({ site, head, side, at }: Link): Subject[] {
    const { last } = this;
    const isNear = last && site.chain.index - last.site.chain.index <= MOST_AFTER;
    if (!isNear || at === 0 || head.name === undefined || site.stretch.own.has(head.name)) return [];
    const degree = last.coefficients.length - 1;
    const named = last.named.get(head.name);
    const lead = toExpr(last.coefficients[degree]);
    const isLoose = last.named.size === 0 && /^[a-dA-D]$/.test(letterOf(head.name)) && sizeOf(side.formulas[0]) > 1;
    if (named ? named[0] === degree : !isLoose) return [];
    const extract: Extract = (factors) =>
      divisorsOf(factors, degree).flatMap((divisor) => {
        const all = productOf(divisor).map((c) => mul(lead, c));
        return (named ? [div(all[named[0]], named[1])] : all.slice(0, -1)).map((expr) => ({ expr }));
      });
    const isEnough = (slip: Slip): boolean => !!named && isPlainSlip(site, slip);
    const subject = { defining: head.name, isEnough, claimed: named && "coefficient" };
    return this.spectra.subjects(site, "coefficient", extract, subject, named && last.site);
  }

  private eigenvalue({ site, head, side, run }: Link): Subject[] {
    const { stretch } = site;
    const name = head === side ? undefined : head.name;
    const letter = name === undefined ? undefined : letterOf(name);
    if (differentiatedIn(head) !== undefined) return [];
    if (name !== undefined && (stretch.own.has(name) || stretch.marked(name) || isReproductionName(name))) return [];
    const isRootName = letter !== undefined && (letter === "lambda" || letter === this.last?.variable);
    const isAnnounced = site.says(STEP_CUES.eigenvalues) && symbolsOf(...side.formulas).length > 0;
    const isListed = head === side && run.sides.length === 1 && site.sides.length === 1;
    if (!isRootName && !(isAnnounced && (name !== undefined || isListed))) return [];
    const [x] = side.formulas;
    if (side.name !== undefined || (isListed && x.kind !== "negation" && sizeOf(x) < 3)) return [];
    // The name may be an abbreviation in the matrix itself.
    const isInSource = this.spectra.printed[0]?.site?.sides.some(({ formulas }) =>
      symbolsOf(...formulas).includes(name!),
    );
    const isAbbreviation = !!isInSource && name !== this.last?.variable;
    const isClaimed = isRootName && !isAbbreviation && site.says(STEP_CUES.characteristic) && symbolsOf(x).length > 0;
    const carries = isClaimed ? this.wrong.find((other) => hasPart(site, x, other))?.tokens[0] : undefined;
    const isEnough = (slip: Slip): boolean =>
      isClaimed &&
      (carries ? !!slip.reference.isMeant : isPlainSlip(site, slip) && (slip.isOneEdit || sizeOf(x) >= LEAST_UNMENDED));
    const isLone = (other: string): boolean =>
      !stretch.own.has(other) && isStray(stretch.paper, stretch.range, site.chain, other);
    const strays = isClaimed && stretch.isSound ? symbolsOf(x).filter(isLone) : [];
    const subject = {
      defining: name,
      isEnough,
      carries,
      otherNames: strays,
      claimed: isClaimed ? "eigenvalue" : undefined,
    };
    return this.spectra.subjects(site, "eigenvalue", rootsOf, subject);
  }

  /** The determinant or the trace of a matrix that was printed under that name. */
  private ofMatrix({ site, head, at }: Link): Subject[] {
    const { det, of } = MATRIX_FUNCTION.exec(head.text)?.groups ?? {};
    const bare = (text: string): string => text.replace(/[()|_]/g, "");
    const matrices =
      at > 0 && of && !/-\\?\w+I|I\w{0,2}-/.test(of) ? this.spectra.printed.filter(({ isMatrix }) => isMatrix) : [];
    const spectrum = matrices.find(({ names }) => names?.some((name) => bare(name) === bare(of))) ?? matrices[0];
    const factors = spectrum?.factors() ?? [];
    if (factors.length === 0) return [];
    const sign = degreeOf(factors) % 2 === 0 ? ONE : neg(ONE);
    const expr = det ? mul(sign, ...factors.map(([c]) => c)) : neg(add(...factors.map((factor) => factor.at(-2)!)));
    const isMeant =
      spectrum === this.spectra.adjacent(site) && !!spectrum.names?.some((name) => bare(name) === bare(of));
    const note = `It is compared with ${spectrum.of}.`;
    const reference = { expr, quantity: det ? "det" : "trace", note, isUnverified: !spectrum.isVerified, isMeant };
    return [{ references: [reference], isEnough: (slip) => !spectrum.wrong && isPlainSlip(site, slip) }];
  }

  /** A reproduction number against the printed K, or the printed F and V. */
  private radius({ site, head, side, at }: Link): Subject[] {
    const isRadius = /^\\rho[([]/.test(head.text) || isReproductionName(head.name ?? "");
    if (!isRadius || at === 0 || side.name !== undefined) return [];
    const [matrix] = this.spectra.printed.filter(({ names }) => names?.some((name) => /^(?:K|G|FV\^-1)$/.test(name)));
    const spectrum = matrix ?? printedProduct(site);
    const roots = rootsOf(spectrum?.factors() ?? []).filter(({ expr }) => !isZero(expr));
    const near = site.neighbours(-MOST_BEFORE_RADIUS, 0);
    const isAfterV = near.some(({ sides }) => /^V(?:\^-1)?$/.test(sides[0]?.text ?? "") && sides.length > 1);
    const isMeant = matrix
      ? near.includes(matrix.site!) && !matrix.wrong
      : isAfterV && !["F", "V"].some((name) => site.stretch.spoilt.has(name));
    const note = `It is compared with the eigenvalues of ${spectrum?.of}.`;
    const references = roots.flatMap(({ expr }) =>
      [expr, pow(expr, 2)].map((x) => ({ expr: x, quantity: "step", note })),
    );
    const isEnough = ({ isOneEdit, keepsNames }: Slip): boolean => isMeant && isOneEdit && keepsNames;
    return [{ references, defining: head.name, isEnough }];
  }

  remember(link: Link): void {
    const { site, side, run, standingOf } = link;
    const standing = standingOf(side);
    const polynomial = this.polynomials.get(link) ?? (standing ? characteristicIn(link) : undefined);
    const world = new World(meaningsAt(site, { pinned: polynomial ? [polynomial.variable] : [] }));
    const line = lineOfTokens(side.tokens);
    const factorsIn = (x: Expr | undefined): Spectrum["factors"] | undefined => {
      const open = x && openIn(world, x);
      if (open?.kind === "matrix")
        return open.rows.length === open.rows[0].length ? factorsOfMatrix(world, open) : undefined;
      const variable = new Map([[polynomial?.variable ?? "", Frac.variable(ROOT)]]);
      return open && polynomial && lazyFactors(() => new Roots(world.exact(open).substitute(variable)));
    };
    if (polynomial) this.wrong = [];
    const isWrongPart = standing?.verdict === "fails" && standing.quantity === "coefficient";
    if (isWrongPart && sizeOf(side.formulas[0]) >= LEAST_CARRIED) this.wrong.push(side);
    if (polynomial) this.last = { ...polynomial, site, named: namedCoefficients(site, polynomial) };
    const isMatrix = !polynomial && side.tokens.some(({ kind }) => kind === "table");
    const factors = isMatrix || polynomial ? factorsIn(polynomial?.formula ?? side.formulas[0]) : undefined;
    if (!factors) return;
    const of = `the ${isMatrix ? "matrix" : "polynomial"} on line ${line}`;
    const right = standing?.verdict === "fails" ? factorsIn(standing.mended) : undefined;
    const mended = right && {
      factors: right,
      of: `${of}, once that is put right`,
      isVerified: !standing?.isUnverified,
    };
    const wrong = standing?.verdict === "fails" ? { source: side.tokens[0], mended } : undefined;
    const isVerified = standing?.verdict === "holds" && standing.quantity !== "step";
    this.spectra.add({ factors, of, isVerified, site, names: run.sides.map(({ text }) => text), isMatrix, wrong });
  }
}

export const rootsAndPolynomials: Kind = () => new RootFinder();
