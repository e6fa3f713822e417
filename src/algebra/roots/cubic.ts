import { Frac } from "../frac.ts";
import { Rational } from "../rational.ts";
import type { Complex } from "../../floating/eigenvalues.ts";

/** The parts of Cardano's solution of a z³ + b z² + c z + d = 0. */
export interface Cardano {
  /** Positive for three distinct real roots, negative for one real root, and zero for a repeated root. */
  readonly discriminant: Frac;
  /** −b/(3a), the mean of the roots. */
  readonly centre: Frac;
  /** With z = centre + y the equation is y³ + 3Qy − 2R = 0. */
  readonly Q: Frac;
  readonly R: Frac;
}

/**
 * For coefficients lowest first. With u³ = R + √(Q³ + R²) and uv = −Q, the roots are centre + u + v and
 * centre − (u + v)/2 ± i√3 (u − v)/2.
 */
export function cardano([d, c, b, a]: readonly Frac[]): Cardano {
  const term = (n: number, ...factors: Frac[]): Frac => Frac.product([Frac.of(n), ...factors]);
  return {
    discriminant: Frac.sum([
      term(18, a, b, c, d),
      term(-4, b, b, b, d),
      term(1, b, b, c, c),
      term(-4, a, c, c, c),
      term(-27, a, a, d, d),
    ]),
    centre: b.over(term(-3, a)),
    Q: term(3, a, c)
      .minus(b.pow(2))
      .over(term(9, a, a)),
    R: Frac.sum([term(9, a, b, c), term(-27, a, a, d), term(-2, b, b, b)]).over(term(54, a, a, a)),
  };
}

/**
 * The roots of a cubic with rational coefficients, by falling real part. The discriminant is exact, so the number of
 * real roots is. Cardano's formula, or its trigonometric form, gives the real root of largest size, and the others
 * follow from sums and products of roots, since the formula itself loses the digits of small roots.
 */
export function cubicRoots(coefficients: readonly Rational[]): Complex[] {
  const parts = cardano(coefficients.map((c) => Frac.of(c)));
  const [centre, Q, R] = [parts.centre, parts.Q, parts.R].map((x) => x.constant()!.toNumber());
  const [d, c, b] = coefficients.map((x) => x.over(coefficients[3]).toNumber());
  const discriminant = parts.discriminant.constant()!.over(coefficients[3].pow(4));
  let roots: Complex[];
  if (discriminant.sign() < 0) {
    const u = Math.cbrt(R + (R < 0 ? -1 : 1) * Math.sqrt(discriminant.over(Rational.of(-108)).toNumber()));
    let real = centre + u - Q / u;
    let [re, im] = [centre - (u - Q / u) / 2, Math.abs((Math.sqrt(3) * (u + Q / u)) / 2)];
    if (Math.abs(real) < Math.hypot(re, im)) real = -d / (re * re + im * im);
    else re = (c + d / real) / real / 2;
    im = Math.sqrt(-discriminant.toNumber()) / (2 * ((real - re) ** 2 + im * im));
    roots = [
      { re: real, im: 0 },
      { re, im },
      { re, im: -im },
    ];
  } else {
    const angle = Math.atan2(Math.sqrt(discriminant.toNumber() / 108), R);
    const all = [0, 2, 4].map((k) => centre + 2 * Math.sqrt(-Q) * Math.cos((angle + k * Math.PI) / 3));
    const far = all.reduce((x, y) => (Math.abs(y) > Math.abs(x) ? y : x));
    const [product, sum] = far === 0 ? [0, -b] : [-d / far, (c + d / far) / far];
    const spread = discriminant.isZero() || far === 0 ? undefined : Math.sqrt(Math.max(0, sum * sum - 4 * product));
    const next = spread === undefined ? 0 : (sum + (sum < 0 ? -spread : spread)) / 2;
    roots = (next === 0 ? all : [far, next, product / next]).map((re) => ({ re, im: 0 }));
  }
  return roots.map(({ re, im }) => ({ re: re + 0, im })).sort((x, y) => y.re - x.re || y.im - x.im);
}
