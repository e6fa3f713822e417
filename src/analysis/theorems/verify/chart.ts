// Signs that hold at every positive equilibrium, which is never solved for. Each equation is solved for a scale of
// some of its symbols. At an equilibrium that scale is 1, so the substitution changes no value, but it shows signs.
import { Frac } from "../../../algebra/frac.ts";
import type { Poly } from "../../../algebra/polynomials/poly.ts";
import type { Domain } from "../../../algebra/signs/domain.ts";
import type { Sign } from "../../../algebra/signs/sign.ts";
import type { EquilibriumChart, ChartStep } from "../certificate.ts";
import { demand, givenThat, signOn } from "./demand.ts";

const GLANCE = 30_000;
const isStrict = (sign: Sign): boolean => sign === "positive" || sign === "negative";

/** What is known of the positive equilibria of some equations. */
export class AtEquilibrium {
  private constructor(
    private readonly field: ReadonlyMap<string, Frac>,
    private readonly base: Domain,
    private readonly steps: readonly ReadonlyMap<string, Frac>[],
    /** Formulas of the symbols that are left, which are positive at every equilibrium. */
    private readonly facts: readonly Frac[],
    readonly domain = givenThat(base, facts, true),
  ) {}

  /** `facts` are positive at the equilibria that matter. */
  static of(
    field: ReadonlyMap<string, Frac>,
    interior: Domain,
    chart: EquilibriumChart,
    facts: Frac[] = [],
  ): AtEquilibrium {
    return chart.reduce((known, step) => known.after(step), new AtEquilibrium(field, interior, [], facts));
  }

  /** A formula with the same value at every equilibrium. */
  image(f: Frac): Frac {
    return this.steps.reduce((g, values) => g.substitute(values), f);
  }

  /** A polynomial that vanishes at every equilibrium: a state's rate, without the factors that cannot. */
  balance(state: string): Poly {
    const rate = this.image(this.field.get(state)!);
    const open = rate.factors.filter(([p, e]) => e > 0 && !isStrict(signOn(Frac.fromPoly(p), this.domain, GLANCE)));
    return (rate.isZero() ? rate : Frac.product(open.map(([p]) => Frac.fromPoly(p)))).numerator();
  }

  /** The scale of some symbols that makes a balance zero. */
  scaleIn(balance: Poly, symbols: readonly string[]): Frac {
    const degreeOf = (powers: readonly (readonly [string, number])[]): number => powers.reduce((n, [, e]) => n + e, 0);
    demand(
      balance.collect(symbols).every(({ powers }) => degreeOf(powers) <= 1),
      "an equation is not linear in the symbols that it is solved for",
    );
    const without = balance.without(symbols);
    const [rest, scaled] = [Frac.fromPoly(without), Frac.fromPoly(balance.minus(without))];
    // The two cancel at an equilibrium, so neither is zero if one is not.
    const isRegular = [scaled, rest].some((side) => isStrict(signOn(side, this.domain, GLANCE)));
    demand(isRegular && !scaled.isZero() && !rest.isZero(), "an equation is solved by dividing by what may be zero");
    return rest.over(scaled).negated();
  }

  after({ state, symbols }: ChartStep): AtEquilibrium {
    const scale = this.scaleIn(this.balance(state), symbols);
    const values = new Map(symbols.map((name) => [name, Frac.variable(name).times(scale)]));
    const isPositive = (f: Frac): boolean => signOn(f, this.base, GLANCE) === "positive";
    const positives = [...values].filter(([name]) => isPositive(Frac.variable(name))).map(([, value]) => value);
    const facts = [...this.facts.map((f) => f.substitute(values)), ...positives.slice(0, 1)];
    const telling = facts.filter((f) => !isPositive(f));
    return new AtEquilibrium(this.field, this.base, [...this.steps, values], telling);
  }

  private signOfFactor(factor: Frac): Sign {
    const plain = signOn(factor, this.domain, GLANCE);
    if (isStrict(plain)) return plain;
    const image = this.image(factor);
    if (image.isZero()) return "zero";
    const sign = signOn(image, this.domain);
    return sign === "undecided" ? plain : sign;
  }

  /** The sign of a formula at every equilibrium. It is undecided unless every denominator is proved not to vanish. */
  sign(f: Frac): Sign {
    let [direction, strict]: [number, boolean] = [f.coefficient.sign(), true];
    let isOpen = false;
    for (const [p, exponent] of f.factors) {
      const sign = this.signOfFactor(Frac.fromPoly(p));
      if (exponent < 0 && !isStrict(sign)) return "undecided";
      const isOdd = exponent % 2 !== 0;
      if (sign === "zero") direction = 0;
      if (isOdd && (sign === "negative" || sign === "nonpositive")) direction = -direction;
      isOpen ||= isOdd && sign === "undecided";
      strict &&= isStrict(sign);
    }
    if (direction === 0) return "zero";
    if (isOpen) return "undecided";
    if (direction > 0) return strict ? "positive" : "nonnegative";
    return strict ? "negative" : "nonpositive";
  }
}
