// Floating point as a guide to where long numbers are worth their cost. No verdict rests on it.
import { atomOf, type Atom } from "../../algebra/atoms.ts";
import { spend } from "../../algebra/budget.ts";
import type { Frac } from "../../algebra/frac.ts";
import type { Poly } from "../../algebra/polynomials/poly.ts";
import type { RationalPoint } from "../../algebra/signs/domain.ts";
import { satisfies } from "../../algebra/trees/evaluate.ts";
import { functionNamed } from "../../algebra/trees/functions.ts";

export interface Estimate {
  /** Not finite where the formula has no real value. An odd root of a negative number is real. */
  readonly value: number;
  /** The least share of its terms' size that a sum in the numerator keeps. It is near 0 where that sum cancels. */
  readonly share: number;
}

const isOddRoot = ({ name, args, root }: Atom): boolean =>
  name === "power" && root !== undefined && root.degree % 2 === 1 && args[1].constant() !== undefined;

export function hasOddRoot(f: Frac): boolean {
  return f.variables().some((variable) => {
    const atom = atomOf(variable);
    return !!atom && (isOddRoot(atom) || atom.args.some(hasOddRoot));
  });
}

export function estimateAt(formula: Frac, point: RationalPoint): Estimate {
  const known = new Map<string, number>();

  function ofAtom(atom: Atom): number {
    const { name, args, relation } = atom;
    if (name === "pi") return Math.PI;
    const first = estimate(args[0]).value;
    if (relation) return Number.isNaN(first) ? NaN : estimate(args[satisfies(relation, first) ? 1 : 2]).value;
    const rest = args.slice(1).map((f) => estimate(f).value);
    if (name !== "power") return functionNamed(name)?.value(first, ...rest) ?? NaN;
    return isOddRoot(atom) && first < 0 ? -((-first) ** rest[0]) : first ** rest[0];
  }

  function ofVariable(variable: string): number {
    if (!known.has(variable)) {
      const atom = atomOf(variable);
      known.set(variable, atom ? ofAtom(atom) : point.get(variable)!.toNumber());
    }
    return known.get(variable)!;
  }

  function ofSum(p: Poly): Estimate {
    spend(10 * p.termCount);
    let [value, size] = [0, 0];
    for (const { coefficient, powers } of p.terms()) {
      const term = powers.reduce((product, [name, n]) => product * ofVariable(name) ** n, Number(coefficient));
      value += term;
      size += Math.abs(term);
    }
    return { value, share: size === 0 ? 0 : Math.abs(value) / size };
  }

  function estimate(f: Frac): Estimate {
    let [value, share] = [f.coefficient.toNumber(), 1];
    for (const [p, exponent] of f.factors) {
      const sum = ofSum(p);
      value *= sum.value ** exponent;
      if (exponent > 0) share = Math.min(share, sum.share);
    }
    return { value, share };
  }

  return estimate(formula);
}
