import { commonFactor, contentIn, exactQuotient } from "./gcd.ts";
import { Poly } from "./poly.ts";

/** The irreducible factors, with repeats, of the `rest` of `Poly.primitive`. */
function split(p: Poly): Poly[] {
  if (p.variables.length === 0) return [];
  for (const name of p.variables.toSorted((x, y) => p.degree(x) - p.degree(y))) {
    const content = contentIn(p, name);
    if (!content.isOne()) return [...split(content), ...split(exactQuotient(p, content))];
    if (p.degree(name) === 1) return [p];
  }
  const repeated = commonFactor(p, p.derivative(p.variables[0]).primitive().rest);
  return repeated ? [...split(repeated[0]), ...split(repeated[1])] : [p];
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
