import { exactQuotient } from "../polynomials/gcd.ts";
import { Poly } from "../polynomials/poly.ts";

/** The remainder of lc(b)^(deg a − deg b + 1)·a by b. Coefficients are lowest first, without leading zeros. */
function pseudoRemainder(a: readonly Poly[], b: readonly Poly[]): Poly[] {
  let rest = [...a];
  while (rest.length >= b.length) {
    const [top, shift] = [rest.at(-1)!, rest.length - b.length];
    rest = rest.slice(0, -1).map((c, i) => c.times(b.at(-1)!).minus(i >= shift ? top.times(b[i - shift]) : Poly.ZERO));
  }
  while (rest.at(-1)?.isZero()) rest.pop();
  return rest;
}

/** The resultant in one variable, up to its sign, by the subresultant sequence (Collins 1967; Brown and Traub 1971). */
export function resultant(p: Poly, q: Poly, name: string): Poly {
  let [a, b] = [p.coefficientsIn(name), q.coefficientsIn(name)].sort((x, y) => y.length - x.length);
  let [g, h] = [Poly.ONE, Poly.ONE];
  const next = (lead: Poly, gap: number): Poly => (gap === 0 ? h : exactQuotient(lead.pow(gap), h.pow(gap - 1)));
  while (b.length > 1) {
    const gap = a.length - b.length;
    const divisor = g.times(h.pow(gap));
    [a, b] = [b, pseudoRemainder(a, b).map((c) => exactQuotient(c, divisor))];
    g = a.at(-1)!;
    h = next(g, gap);
  }
  return b.length === 0 ? Poly.ZERO : next(b[0], a.length - 1);
}
