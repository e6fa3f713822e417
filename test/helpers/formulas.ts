import { add, call, div, mul, neg, num, pow, sym } from "../../src/algebra/trees/expr.ts";
import { Rational } from "../../src/algebra/rational.ts";
import { randomNumbers } from "../../src/floating/random.ts";

export const NAMES =
  `S I_1 beta beta_1_2 mu_h Lambda force S_star S_h_hat gamma_max beta_SA N_0 w birth_rate k_12 theta`.split(" ");

/** A random formula with about `size` leaves. `random` gives numbers in [0, 1). Roots and logarithms stay real. */
export function randomFormula(random, size) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  if (size <= 1) {
    return random() < 0.85 ? sym(pick(NAMES)) : pick([num(2), num(0.25), num(1.5e-7), num(Rational.of(2, 3))]);
  }
  const parts = (count) =>
    Array.from({ length: count }, () => randomFormula(random, (size / count) * (0.5 + random())));
  const count = Math.min(Math.ceil(size), 2 + Math.floor(random() * 4));
  const sum = () => add(...parts(count).map((x) => (random() < 0.3 ? neg(x) : x)));
  const product = () => mul(...parts(Math.min(count, 3)));
  const positive = () => add(sym(pick(NAMES)), pow(randomFormula(random, size - 1), 2));
  const other = () =>
    pick([
      () => call(pick(["sqrt", "log"]), positive()),
      () => call(pick(["min", "max"]), ...parts(2)),
      () => call(pick(["sin", "abs"]), ...parts(1)),
      () => pow(positive(), div(sym("w"), sym("theta"))),
    ])();
  return pick([sum, sum, sum, sum, product, product, product, () => div(...parts(2)), other])();
}

/** Numbers in (0, 1), for a seed from 1 up. */
export const seeded = (seed) => randomNumbers(seed - 1);
