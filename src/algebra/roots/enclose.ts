/**
 * Bounds on a function of one variable x over a stretch of positive numbers, which may reach 0 or infinity. Plain
 * interval arithmetic says nothing of x − √x there, so a bound is an interval times a scale x^a·exp(bx). A sum takes
 * the scale of its leading term, and the other terms are bounded relative to that.
 */
import {
  around,
  enclosedAbs,
  enclosedExp,
  enclosedIntegerPower,
  enclosedLog,
  enclosedPower,
  enclosedProduct,
  enclosedRising,
  enclosedSum,
  enclosedWave,
  EVERYTHING,
  hull,
  isBounded,
  isEmptyEnclosure,
  NOTHING,
  strictSign,
  type Enclosure,
} from "../../floating/enclosure.ts";
import { atomOf, Frac, type Atom } from "../frac.ts";
import { Poly } from "../polynomials/poly.ts";
import { Rational } from "../rational.ts";
import { satisfies } from "../trees/evaluate.ts";
import { spend } from "../budget.ts";

/** The term that leads: the largest as x grows, or as x vanishes. With "plain" there are no scales. */
export type Lead = "plain" | "large" | "small";

interface Scale {
  readonly degree: Rational;
  readonly rate: Rational;
}

interface Scaled extends Scale {
  readonly factor: Enclosure;
}

const unscaled = (factor: Enclosure): Scaled => ({ factor, degree: Rational.ZERO, rate: Rational.ZERO });
const enclosed = (x: Rational): Enclosure => around(x.toNumber());

const product = (a: Scaled, b: Scaled): Scaled => ({
  factor: enclosedProduct(a.factor, b.factor),
  degree: a.degree.plus(b.degree),
  rate: a.rate.plus(b.rate),
});

function raised({ factor, degree, rate }: Scaled, exponent: Rational): Scaled {
  return {
    factor: exponent.isInteger()
      ? enclosedIntegerPower(factor, exponent.toNumber())
      : enclosedPower(factor, enclosed(exponent)),
    degree: degree.times(exponent),
    rate: rate.times(exponent),
  };
}

/** A logarithm grows more slowly than any power, and is bounded through this one. */
const SLOW = Rational.of(1, 16);

/** Encloses formulas of one variable over a stretch, without its ends 0 and infinity. */
export class Encloser {
  /** Whether all that was enclosed so far is proved to be defined and continuous throughout. */
  isContinuous = true;
  /** The tests of the switches that may turn within the stretch. */
  readonly openSwitches = new Set<string>();
  private readonly atoms = new Map<string, Scaled>();

  /** With `branch`, every switch that may turn is taken on that side. */
  constructor(
    private readonly stretch: Enclosure,
    private readonly lead: Lead = "plain",
    private readonly branch?: "then" | "otherwise",
  ) {}

  /** An interval that holds every value. It is empty where there is none. */
  valuesOf(f: Frac): Enclosure {
    return this.flat(this.ofFrac(f));
  }

  /** An interval that holds every value divided by some positive number, and so tells the sign. */
  signsOf(f: Frac): Enclosure {
    return this.ofFrac(f).factor;
  }

  private ofFrac(f: Frac): Scaled {
    const powers = f.factors.map(([p, n]) => {
      const base = this.ofPoly(p);
      if (n < 0 && strictSign(base.factor) === 0) this.isContinuous = false;
      return raised(base, Rational.of(n));
    });
    return powers.reduce(product, unscaled(enclosed(f.coefficient)));
  }

  private ofPoly(p: Poly): Scaled {
    spend(400 * p.termCount);
    const terms = p
      .terms()
      .map(({ coefficient, powers }) =>
        powers
          .map(([name, n]) => raised(this.ofVariable(name), Rational.of(n)))
          .reduce(product, unscaled(around(Number(coefficient)))),
      );
    return this.sum(terms);
  }

  private sum(terms: readonly Scaled[]): Scaled {
    const growth = (a: Scale, b: Scale): number => a.rate.compare(b.rate) || a.degree.compare(b.degree);
    const ranked = terms.toSorted(growth);
    const leading = this.lead === "small" ? ranked[0] : ranked[ranked.length - 1];
    const parts = terms.map(({ factor, degree, rate }) =>
      this.flat({ factor, degree: degree.minus(leading.degree), rate: rate.minus(leading.rate) }),
    );
    return { ...leading, factor: parts.reduce(enclosedSum) };
  }

  /** A scale has at most one turning point, so its extremes are there or at the ends. */
  private flat({ factor, degree, rate }: Scaled): Enclosure {
    if (degree.isZero() && rate.isZero()) return factor;
    const [low, high] = this.stretch;
    const at = (x: Enclosure): Enclosure =>
      enclosedExp(enclosedSum(enclosedProduct(enclosed(degree), enclosedLog(x)), enclosedProduct(enclosed(rate), x)));
    const limit = (growth: number): Enclosure => (growth > 0 ? [Number.MAX_VALUE, Infinity] : [0, 0]);
    const atZero: Enclosure = degree.isZero() ? [1, 1] : limit(-degree.sign());
    const extremes = [
      low === 0 ? atZero : at([low, low]),
      high === Infinity ? limit(rate.sign() || degree.sign()) : at([high, high]),
    ];
    const turning = rate.isZero() ? NOTHING : enclosed(degree.over(rate).negated());
    if (turning[1] >= low && turning[0] <= high && turning[0] > 0) extremes.push(at(turning));
    return enclosedProduct(factor, hull(...extremes));
  }

  private ofVariable(name: string): Scaled {
    const atom = atomOf(name);
    if (!atom) return this.lead === "plain" ? unscaled(this.stretch) : { ...unscaled([1, 1]), degree: Rational.ONE };
    if (!this.atoms.has(name)) this.atoms.set(name, this.ofAtom(atom));
    return this.atoms.get(name)!;
  }

  private ofAtom(atom: Atom): Scaled {
    const [u, v] = atom.args;
    const values = (): Enclosure[] => atom.args.map((f) => this.valuesOf(f));
    switch (atom.name) {
      case "pi":
        return unscaled(around(Math.PI));
      case "exp":
        return this.ofExponential(u);
      case "log":
        return this.ofLogarithm(this.positive(u));
      case "power":
        if (v.constant()) return raised(this.positive(u), v.constant()!);
        return unscaled(enclosedPower(this.flat(this.positive(u)), this.valuesOf(v)));
      case "sin":
      case "cos":
        return unscaled(enclosedWave(Math[atom.name], this.valuesOf(u)));
      case "tanh":
        return unscaled(enclosedRising(Math.tanh, this.valuesOf(u)));
      case "abs": {
        const inner = this.ofFrac(u);
        return { ...inner, factor: enclosedAbs(inner.factor) };
      }
      case "min":
      case "max": {
        const [pick, all] = [Math[atom.name], values()];
        return (
          this.extremeInForce(atom) ??
          unscaled([pick(...all.map(([low]) => low)), pick(...all.map(([, high]) => high))])
        );
      }
      case "if":
        return this.ofSwitch(atom);
      default:
        this.isContinuous = false;
        return unscaled(EVERYTHING);
    }
  }

  /** An argument that must be positive for its function to have a value. */
  private positive(f: Frac): Scaled {
    const argument = this.ofFrac(f);
    if (strictSign(argument.factor) <= 0) this.isContinuous = false;
    return argument;
  }

  private ofExponential(u: Frac): Scaled {
    const [name] = u.symbols();
    const rate = this.lead === "large" && name !== undefined ? u.over(Frac.variable(name)).constant() : undefined;
    if (rate) return { factor: [1, 1], degree: Rational.ZERO, rate };
    const exponent = this.ofFrac(u);
    const outgrowsX =
      exponent.rate.sign() > 0 || (exponent.rate.isZero() && exponent.degree.compare(Rational.ONE) >= 0);
    if (this.lead !== "large" || !outgrowsX) return unscaled(enclosedExp(this.flat(exponent)));
    // exp(u) is at least exp(cx) where u/x is at least c.
    const [least] = this.flat({ ...exponent, degree: exponent.degree.minus(Rational.ONE) });
    if (!(least > 0 && least < Infinity)) return unscaled(enclosedExp(this.flat(exponent)));
    return { factor: [1, Infinity], degree: Rational.ZERO, rate: Rational.fromNumber(least / 2) };
  }

  private ofLogarithm(u: Scaled): Scaled {
    const plain = enclosedLog(this.flat(u));
    if (isBounded(plain) || isEmptyEnclosure(plain) || this.lead !== "large" || !u.rate.isZero() || plain[0] < 0)
      return unscaled(plain);
    // 0 ≤ log u ≤ u^s/s.
    const bound = raised(u, SLOW);
    return { ...bound, factor: enclosedProduct([0, bound.factor[1]], enclosed(Rational.ONE.over(SLOW))) };
  }

  /** The argument that is the least, or the greatest, throughout. */
  private extremeInForce({ name, args }: Atom): Scaled | undefined {
    const side = name === "max" ? 1 : -1;
    const chosen = args.find((a) => args.every((b) => a === b || strictSign(this.signsOf(a.minus(b))) === side));
    return chosen && this.ofFrac(chosen);
  }

  private ofSwitch({ args: [test, then, otherwise], relation }: Atom): Scaled {
    const sign = strictSign(this.signsOf(test));
    if (sign !== 0) return this.ofFrac(satisfies(relation!, sign) ? then : otherwise);
    this.isContinuous = false;
    this.openSwitches.add(`${test} ${relation}`);
    if (this.branch) return this.ofFrac(this.branch === "then" ? then : otherwise);
    return unscaled(hull(this.valuesOf(then), this.valuesOf(otherwise)));
  }
}
