// A Lyapunov function of Volterra's kind at any positive equilibrium, with LaSalle's condition.
// The flows of each equation sum to zero there, so the logarithms cancel and V′ = Σ b·h(monomial) exactly.
import { Frac } from "../../../algebra/frac.ts";
import type { Domain } from "../../../algebra/signs/domain.ts";
import { isNeverNegative } from "../../../algebra/signs/sign.ts";
import { integerGcd } from "../../../algebra/rational.ts";
import { say, sayNames } from "../../../model/message.ts";
import type { Deduction, Exponents, States, VolterraProof } from "../certificate.ts";
import { involves, type TheoremSetting } from "../setting.ts";
import { AtEquilibrium } from "./chart.ts";
import { demand, isPositiveOn, signOn, withPositive } from "./demand.ts";
import { verifyLimit } from "./limit.ts";
import { verifySmooth } from "./region.ts";

const combined = (...list: Exponents[]): Exponents => list[0].map((_, k) => list.reduce((n, e) => n + e[k], 0));
const inverted = (e: Exponents): Exponents => e.map((n) => -n || 0);

/** The monomials that are known to equal 1: the rational span of some exponents. */
class Span {
  private readonly rows: bigint[][] = [];

  private reduced(e: Exponents): bigint[] {
    return this.rows.reduce((v, row) => {
      const lead = row.findIndex((n) => n !== 0n);
      return v.map((n, k) => n * row[lead] - row[k] * v[lead]);
    }, e.map(BigInt));
  }

  has(e: Exponents): boolean {
    return this.reduced(e).every((n) => n === 0n);
  }

  /** Whether it was new. */
  add(e: Exponents): boolean {
    const row = this.reduced(e);
    const content = row.reduce((g, n) => integerGcd(g, n), 0n);
    if (content !== 0n) this.rows.push(row.map((n) => n / content));
    return content !== 0n;
  }
}

/** The ratios as functions of the state, in which a marked name is a value at the equilibrium. */
class Ratios {
  readonly domain: Domain;
  private readonly functions: Frac[];

  constructor(
    proof: VolterraProof,
    readonly states: States,
    parameters: Domain,
  ) {
    this.domain = withPositive(parameters, [...states, ...states.map(Ratios.marked)]);
    this.functions = proof.ratios.map(({ formula, frozen }, k) => {
      const isOwn = k >= states.length || (formula.equals(Frac.variable(states[k])) && frozen.length === 0);
      demand(isOwn && isPositiveOn(formula, this.domain), "a ratio is not of positive values");
      verifySmooth([formula], states, this.domain);
      return this.atRest(formula, frozen).over(this.atRest(formula, states));
    });
    demand(this.functions.length >= states.length, "a state has no ratio");
  }

  static marked = (state: string): string => `ζ${state}`;

  atRest(f: Frac, states: States): Frac {
    return f.substitute(new Map(states.map((state) => [state, Frac.variable(Ratios.marked(state))])));
  }

  value(monomial: Exponents): Frac {
    demand(monomial.length === this.functions.length, "a monomial has the wrong length");
    return Frac.product(monomial.flatMap((exponent, k) => (exponent ? this.functions[k].pow(exponent) : [])));
  }

  unit(k: number): Exponents {
    return this.functions.map((_, j) => (j === k ? 1 : 0));
  }

  statesOf(k: number): States {
    return this.states.filter((state) => this.functions[k].dependsOn(state));
  }

  /** Demands that a monomial is 1 where a state is at rest, and does not fall with it. Says whether it rises. */
  rises(monomial: Exponents, state: string): boolean {
    const f = this.value(monomial);
    const slope = signOn(f.derivative(state), this.domain);
    demand(this.atRest(f, [state]).equals(Frac.ONE) && isNeverNegative(slope), "a product is not proved nonnegative");
    return slope === "positive";
  }
}

interface Stillness {
  readonly ratios: Ratios;
  readonly span: Span;
  readonly known: AtEquilibrium;
}

/** LaSalle's condition: a solution on which the monomials of `span` are 1 is the equilibrium. */
function verifyLaSalle(proof: VolterraProof, { ratios, span, known }: Stillness): Deduction[] {
  const { states } = ratios;
  const deductions: Deduction[] = [];
  const isFixed = (state: string): boolean => span.has(ratios.unit(states.indexOf(state)));
  for (let isGrowing = true; isGrowing && !states.every(isFixed);) {
    isGrowing = false;
    for (const k of proof.ratios.keys()) {
      if (ratios.statesOf(k).every(isFixed) && span.add(ratios.unit(k))) isGrowing = true;
    }
    for (const [i, state] of states.entries()) {
      const moving = isFixed(state) ? proof.equations[i].flows.filter(({ monomial }) => !span.has(monomial)) : [];
      const monomial = moving[0]?.monomial;
      if (!monomial || !moving.every((flow) => span.has(combined(flow.monomial, inverted(monomial))))) continue;
      const sign = known.sign(Frac.sum(moving.map(({ size }) => size)));
      if (sign !== "positive" && sign !== "negative") continue;
      deductions.push({ state, monomial });
      isGrowing = span.add(monomial);
    }
  }
  const loose = states.filter((state) => !isFixed(state));
  demand(loose.length === 0, say`LaSalle's condition is not proved for ${sayNames(loose)}`);
  return deductions;
}

/** The coefficient of h(monomial) in V′ + Σ parts + Σ products, for each monomial but 1. */
function residuesOf({ equations, parts, products }: VolterraProof): VolterraProof["parts"] {
  const residues = new Map<string, Frac[]>();
  const enter = (monomial: Exponents, size: Frac): void => {
    if (monomial.some(Boolean)) residues.set(String(monomial), [...(residues.get(String(monomial)) ?? []), size]);
  };
  for (const { weight, gauge, flows } of equations) {
    for (const { size, monomial } of flows) {
      enter(monomial, weight.times(size));
      enter(combined(monomial, inverted(gauge)), weight.times(size).negated());
    }
  }
  for (const { size, monomial } of parts) enter(monomial, size);
  for (const { size, scale, first, second } of products) {
    enter(combined(scale, first, second), size);
    enter(combined(scale, first), size.negated());
    enter(combined(scale, second), size.negated());
    enter(scale, size);
  }
  const all = Array.from(residues, ([key, sizes]) => ({ monomial: key.split(",").map(Number), size: Frac.sum(sizes) }));
  return all.filter(({ size }) => !size.isZero());
}

/**
 * Whether every residue is zero at an equilibrium. As the logarithms cancel, the monomials' exponents sum to zero with
 * their coefficients in V′ for weights. So one whose exponents are independent of all the others' has the coefficient 0.
 */
function areCancelled(proof: VolterraProof, known: AtEquilibrium): boolean {
  const residues = residuesOf(proof);
  return residues.every((residue) => {
    const others = new Span();
    for (const other of [...proof.parts, ...residues]) if (other !== residue) others.add(other.monomial);
    return !others.has(residue.monomial) || known.sign(residue.size) === "zero";
  });
}

/** Throws `Rejected` unless the derivative is the stated sum. Gives the monomials that are 1 where it is zero. */
export function verifyDerivative(setting: TheoremSetting, proof: VolterraProof, domain: Domain): Stillness {
  const { kept, field, balances, interior } = verifyLimit(setting, proof.limit, domain);
  const others = setting.states.filter((state) => !kept.includes(state));
  const ratios = new Ratios(proof, kept, domain);
  const known = AtEquilibrium.of(balances, interior, proof.chart);
  demand(proof.equations.length === kept.length, "a state has no weight");
  for (const [i, { weight, gauge, flows }] of proof.equations.entries()) {
    const written = flows.map(({ size, monomial }) => ratios.atRest(size, kept).times(ratios.value(monomial)));
    demand(Frac.sum(written).equals(field.get(kept[i])!), "the flows are not those of the equation");
    const isOwn = !involves(ratios.value(gauge), [...kept.toSpliced(i, 1), ...others]);
    demand(isOwn && ratios.rises(gauge, kept[i]), "the function has no minimum at the equilibrium");
    demand(known.sign(weight) === "positive", "a weight is not proved positive");
  }
  demand(areCancelled(proof, known), "the derivative is not the stated sum");
  const isPresent = ({ size }: { size: Frac }): boolean => {
    const sign = known.sign(size);
    demand(isNeverNegative(sign), "a term of the derivative is not proved to have the right sign");
    return sign === "positive";
  };
  const parts = proof.parts.filter(isPresent);
  const products = proof.products.filter((product) => {
    const rising = [product.first, product.second].map((monomial) => ratios.rises(monomial, product.state));
    return isPresent(product) && rising.every(Boolean);
  });
  const span = new Span();
  for (const { monomial } of parts) span.add(monomial);
  for (const { state } of products) span.add(ratios.unit(kept.indexOf(state)));
  return { ratios, span, known };
}

/** Throws `Rejected` unless every positive equilibrium is stable, and is the only compact invariant set inside. */
export const verifyVolterra = (setting: TheoremSetting, proof: VolterraProof, domain: Domain): Deduction[] =>
  verifyLaSalle(proof, verifyDerivative(setting, proof, domain));
