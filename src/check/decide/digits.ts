import { bignumberDependencies, create, type BigNumber } from "mathjs";
import { satisfies } from "../../algebra/trees/evaluate.ts";
import { atomOf, type Atom } from "../../algebra/atoms.ts";
import type { Frac } from "../../algebra/frac.ts";
import type { Poly } from "../../algebra/polynomials/poly.ts";
import { bitLength, type Rational } from "../../algebra/rational.ts";
import { spend } from "../../algebra/budget.ts";

/** mathjs has long reals and short complex numbers, so a long complex number is a pair of its reals. */
interface Complex {
  readonly re: BigNumber;
  readonly im: BigNumber;
}

/** A value rounded to doubles. It is exactly 0 where all that was left was the noise of rounding. */
export interface Measured {
  readonly re: number;
  readonly im: number;
}

type ValueOf = (name: string) => Rational;

/** `span` is the most powers of ten that lie between numbers that meet: small parts are lost beyond the precision. */
type Evaluator = (f: Frac, valueOf: ValueOf) => Complex & { readonly span: number };

/** About log₁₀ of an integer's size. */
const digitsOf = (n: bigint): number => bitLength(n < 0n ? -n : n) * Math.log10(2);

const size = (z: Complex): BigNumber => (z.im.isZero() ? z.re.abs() : z.re.pow(2).plus(z.im.pow(2)).sqrt());
const plus = (a: Complex, b: Complex): Complex => ({ re: a.re.plus(b.re), im: a.im.plus(b.im) });
const negated = (z: Complex): Complex => ({ re: z.re.neg(), im: z.im.neg() });

function times(a: Complex, b: Complex): Complex {
  if (a.im.isZero() && b.im.isZero()) return { re: a.re.times(b.re), im: a.im };
  return { re: a.re.times(b.re).minus(a.im.times(b.im)), im: a.re.times(b.im).plus(a.im.times(b.re)) };
}

function over(a: Complex, b: Complex): Complex {
  const [norm, top] = [b.re.pow(2).plus(b.im.pow(2)), times(a, { re: b.re, im: b.im.neg() })];
  return { re: top.re.div(norm), im: top.im.div(norm) };
}

/** Beyond this an exponential or a sine takes too long, and the point is passed over. */
const LARGEST_ARGUMENT = 1e6;

/** This near to a whole number, rounding may decide which step of a floor is taken. */
const NEAR_STEP = 1e-50;

/** Evaluates to `precision` digits. Roots and logarithms are principal, but an odd root of a real number is real. */
function evaluator(precision: number): Evaluator {
  const { bignumber } = create({ bignumberDependencies }, { precision });
  const zero = bignumber(0);
  const real = (re: BigNumber): Complex => ({ re, im: zero });
  const undefinedValue = real(bignumber(NaN));
  const exactly = (r: Rational): Complex => real(bignumber(`${r.numerator}`).div(`${r.denominator}`));
  const [pi, third] = [bignumber(-1).acos(), bignumber(1).div(3)];

  function exp(z: Complex): Complex {
    if (size(z).gt(LARGEST_ARGUMENT)) return undefinedValue;
    const length = z.re.exp();
    return z.im.isZero() ? real(length) : { re: length.times(z.im.cos()), im: length.times(z.im.sin()) };
  }

  function log(z: Complex): Complex {
    if (z.im.isZero()) return { re: z.re.abs().ln(), im: z.re.lt(0) ? pi : zero };
    const length = size(z);
    return { re: length.ln(), im: z.im.div(length.plus(z.re)).atan().times(2) };
  }

  function power(z: Complex, w: Complex): Complex {
    if (z.re.isZero() && z.im.isZero()) return w.re.gt(0) ? z : undefinedValue;
    if (w.im.isZero() && w.re.isInteger() && w.re.abs().lte(LARGEST_ARGUMENT)) {
      if (z.im.isZero()) return real(z.re.pow(w.re));
      let result = real(bignumber(1));
      for (const bit of w.re.abs().toNumber().toString(2)) {
        result = bit === "1" ? times(times(result, result), z) : times(result, result);
      }
      return w.re.lt(0) ? over(real(bignumber(1)), result) : result;
    }
    if (z.im.isZero() && w.im.isZero() && w.re.eq(0.5)) {
      return z.re.gt(0) ? real(z.re.sqrt()) : { re: zero, im: z.re.neg().sqrt() };
    }
    if (z.im.isZero() && z.re.gt(0) && w.im.isZero() && w.re.eq(third)) return real(z.re.cbrt());
    return exp(times(w, log(z)));
  }

  function apply(name: string, args: Complex[]): Complex {
    const [z] = args;
    if (name === "pi") return real(pi);
    if (name === "exp") return exp(z);
    if (name === "log") return log(z);
    if (name === "abs") return real(size(z));
    if (args.some((arg) => !arg.im.isZero() || !arg.re.isFinite())) return undefinedValue;
    if (name === "max" || name === "min") return args.reduce((a, b) => (a.re.gt(b.re) === (name === "max") ? a : b));
    if (name === "floor") return z.re.minus(z.re.round()).abs().lt(NEAR_STEP) ? undefinedValue : real(z.re.floor());
    if (z.re.abs().gt(LARGEST_ARGUMENT)) return undefinedValue;
    if (name === "sin") return real(z.re.sin());
    return name === "cos" ? real(z.re.cos()) : undefinedValue;
  }

  function raise(base: Complex, exponent: Frac, w: Complex): Complex {
    const { numerator, denominator = 2n } = exponent.constant() ?? {};
    if (denominator % 2n === 0n || !base.im.isZero() || base.re.gte(0)) return power(base, w);
    const root = power(negated(base), w);
    return numerator! % 2n === 0n ? root : negated(root);
  }

  return (formula, valueOf) => {
    const known = new Map<string, Complex>();
    let span = 0;
    function argument(f: Frac): Complex {
      const z = value(f);
      if (z.re.isFinite()) span = Math.max(span, Math.abs(z.re.e));
      return z;
    }
    function ofAtom({ name, args, relation }: Atom): Complex {
      if (name === "power") return raise(value(args[0]), args[1], argument(args[1]));
      if (!relation) return apply(name, args.map(argument));
      const test = value(args[0]);
      if (!test.im.isZero() || !test.re.isFinite()) return undefinedValue;
      return value(args[satisfies(relation, test.re.cmp(0)) ? 1 : 2]);
    }
    function raised(variable: string, exponent: number): Complex {
      if (!known.has(variable)) known.set(variable, ofAtom(atomOf(variable)!));
      return exponent === 1 ? known.get(variable)! : power(known.get(variable)!, real(bignumber(exponent)));
    }
    /** About log₁₀ of a variable's size. Not finite where it is zero. */
    function orderOf(variable: string): number {
      if (!atomOf(variable)) return Math.log10(Math.abs(valueOf(variable).toNumber()));
      const { re, im } = raised(variable, 1);
      if (re.isZero() && im.isZero()) return NaN;
      return re.abs().gt(im.abs()) ? re.e : im.e;
    }
    function widenSpan(p: Poly): void {
      const orders = new Map(p.variables.map((variable) => [variable, orderOf(variable)]));
      let [least, most] = [Infinity, -Infinity];
      for (const { coefficient, powers } of p.terms()) {
        const order = powers.reduce((sum, [name, n]) => sum + n * orders.get(name)!, digitsOf(coefficient));
        if (Number.isFinite(order)) [least, most] = [Math.min(least, order), Math.max(most, order)];
        span = Math.max(span, most - least, digitsOf(coefficient));
      }
    }
    /** The coefficient of each product of atoms is computed exactly. */
    function ofPolynomial(p: Poly): Complex {
      widenSpan(p);
      return p
        .collect(p.variables.filter(atomOf))
        .map(({ powers, coefficient }) =>
          powers.map((x) => raised(...x)).reduce(times, exactly(coefficient.evaluate(valueOf))),
        )
        .reduce(plus);
    }
    function value(f: Frac): Complex {
      const factors = f.factors.map(([p, exponent]) => power(ofPolynomial(p), real(bignumber(exponent))));
      return factors.reduce(times, exactly(f.coefficient));
    }
    const result = value(formula);
    return { ...result, span };
  };
}

/** The digits of the first of two evaluations. The library's constants end at about a thousand. */
const PRECISIONS = [70, 200, 450, 900];
const EXTRA_DIGITS = 40;

const evaluators = new Map<number, Evaluator>();

function evaluatorFor(precision: number): Evaluator {
  if (!evaluators.has(precision)) evaluators.set(precision, evaluator(precision));
  return evaluators.get(precision)!;
}

/** A true value is the same at both precisions, whereas what cancellation leaves shrinks. NaN if it is neither. */
function settled(coarse: BigNumber, fine: BigNumber, precision: number): number {
  if (!coarse.isFinite() || !fine.isFinite()) return NaN;
  if (fine.isZero() || fine.abs().lt(coarse.abs().times(1e-12))) return 0;
  if (coarse.minus(fine).abs().lte(fine.abs().times(1e-9))) return fine.toNumber() || fine.s * Number.MIN_VALUE;
  return coarse.isZero() && fine.e < -precision ? 0 : NaN;
}

function measureTo(precision: number, f: Frac, valueOf: ValueOf): { amount?: Measured; span: number } {
  const [coarse, fine] = [precision, precision + EXTRA_DIGITS].map((digits) => evaluatorFor(digits)(f, valueOf));
  const [re, im] = [settled(coarse.re, fine.re, precision), settled(coarse.im, fine.im, precision)];
  return { amount: Number.isNaN(re) || Number.isNaN(im) ? undefined : { re, im }, span: fine.span };
}

/**
 * The value of a formula at a rational point, or undefined where it has none or it cannot be told. It is computed to
 * 70 digits and to 110, and to more where the formula mixes sizes: cos(ε) − 1 is lost unless ε² is within reach, and
 * what is left once a part is lost can have either sign.
 */
export function measure(f: Frac, valueOf: ValueOf): Measured | undefined {
  const { amount, span } = measureTo(PRECISIONS[0], f, valueOf);
  const precision = PRECISIONS.find((digits) => digits >= 3 * span);
  if (precision === PRECISIONS[0]) return amount;
  if (precision === undefined) return undefined;
  spend(precision * precision);
  return measureTo(precision, f, valueOf).amount;
}
