// Formulas in floating point, with their slopes, for searches that evaluate them thousands of times.
import type { Frac } from "../../../algebra/frac.ts";

/** The value at a point. It adds the slope along each coordinate to `slopes`, where that is given. */
export type Sloped = (point: readonly number[], slopes?: number[]) => number;

function withFunctions(f: Frac, places: ReadonlyMap<string, number>): Sloped {
  const derivatives = f.symbols().map((name) => [places.get(name)!, f.derivative(name)] as const);
  return (point, slopes) => {
    const valueOf = (name: string): number => point[places.get(name)!];
    if (slopes) for (const [k, derivative] of derivatives) slopes[k] += derivative.toNumber(valueOf);
    return f.toNumber(valueOf);
  };
}

/** Slopes come from the logarithm, so no coordinate may be exactly zero where they are asked for. */
export function sloped(f: Frac, places: ReadonlyMap<string, number>): Sloped {
  if (f.hasAtoms()) return withFunctions(f, places);
  const coefficient = f.coefficient.toNumber();
  const factors = f.factors.map(([p, exponent]) => {
    const terms = p.terms().map((term) => ({
      coefficient: Number(term.coefficient),
      // A coordinate stands once for each power of it.
      coordinates: term.powers.flatMap(([name, times]) => new Array<number>(times).fill(places.get(name)!)),
      value: 0,
    }));
    return { terms, exponent, value: 0 };
  });
  return (point, slopes) => {
    let value = coefficient;
    for (const factor of factors) {
      factor.value = 0;
      for (const term of factor.terms) {
        term.value = term.coefficient;
        for (const k of term.coordinates) term.value *= point[k];
        factor.value += term.value;
      }
      value *= factor.exponent === 1 ? factor.value : factor.value ** factor.exponent;
    }
    if (!slopes || value === 0) return value;
    for (const factor of factors) {
      const scale = (value * factor.exponent) / factor.value;
      for (const term of factor.terms) for (const k of term.coordinates) slopes[k] += (scale * term.value) / point[k];
    }
    return value;
  };
}
