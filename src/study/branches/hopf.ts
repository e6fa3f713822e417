// Whether the cycles that are born at a Hopf point attract.
import { decompose, dot } from "../../floating/lu.ts";
import type { Position, ReducedSystem } from "./reduced.ts";

/** A complex vector: its real and imaginary parts. */
type Pair = readonly [re: readonly number[], im: readonly number[]];

const conjugate = ([re, im]: Pair): Pair => [re, im.map((x) => -x)];
const plus = (a: readonly number[], b: readonly number[], factor: number): number[] =>
  a.map((x, i) => x + factor * b[i]);

/** Solves (A − σ)x = b for a complex σ, as a real system of twice the size. */
function shiftedSolver(A: readonly (readonly number[])[], re: number, im: number): (b: Pair) => Pair {
  const n = A.length;
  const main = A.map((row, i) => row.map((x, j) => (i === j ? x - re : x)));
  const corner = (i: number, value: number): number[] => A.map((_, j) => (i === j ? value : 0));
  const { solve } = decompose([
    ...main.map((row, i) => [...row, ...corner(i, im)]),
    ...main.map((row, i) => [...corner(i, -im), ...row]),
  ]);
  return (b) => {
    const x = solve(b.flat());
    return [x.slice(0, n), x.slice(n)];
  };
}

/** The eigenvector of length 1 for the eigenvalue iω, by inverse iteration. */
function eigenvector(A: readonly (readonly number[])[], omega: number): Pair {
  const solve = shiftedSolver(A, 1e-8 * omega, omega);
  let x: Pair = [A.map((_, i) => 1 / Math.sqrt(i + 1)), A.map((_, i) => Math.sin(i + 1))];
  for (let count = 0; count < 3; count++) {
    const y = solve(x);
    const length = Math.hypot(...y.flat());
    x = [y[0].map((entry) => entry / length), y[1].map((entry) => entry / length)];
  }
  return x;
}

/**
 * The first Lyapunov coefficient at a Hopf point with the frequency ω (Kuznetsov 2004, chapter 5):
 *
 *   l₁ = Re p·[C(q, q, q̄) − 2B(q, A⁻¹B(q, q̄)) + B(q̄, (2iω − A)⁻¹B(q, q))] / 2ω,
 *
 * where Aq = iωq, |q| = 1, pA = iωp and p·q = 1, and B and C are the exact second and third derivatives. The cycles are
 * stable within the centre manifold where it is negative. Null where its terms cancel to rounding, as at a centre.
 */
export function firstLyapunov(system: ReducedSystem, z: Position, omega: number): number | null {
  const A = system.slopes(z).map((row) => row.slice(0, -1));
  /** A form at complex vectors, from its values at their parts. */
  function form(vectors: readonly Pair[], chosen: (readonly number[])[] = []): Pair {
    if (vectors.length === 0) return [system.form(z, ...chosen), A.map(() => 0)];
    const [ofReal, ofImaginary] = vectors[0].map((part) => form(vectors.slice(1), [...chosen, part]));
    return [plus(ofReal[0], ofImaginary[1], -1), plus(ofReal[1], ofImaginary[0], 1)];
  }
  const q = eigenvector(A, omega);
  const p = eigenvector(
    A.map((_, i) => A.map((row) => row[i])),
    omega,
  );
  const product = (x: Pair): [number, number] => [dot(p[0], x[0]) - dot(p[1], x[1]), dot(p[0], x[1]) + dot(p[1], x[0])];
  const [a, b] = product(q);
  const projected = (x: Pair): number => dot(product(x), [a, b]) / (a * a + b * b);
  const vectors = [
    form([q, q, conjugate(q)]),
    form([q, shiftedSolver(A, 0, 0)(form([q, conjugate(q)]))]),
    form([conjugate(q), shiftedSolver(A, 0, 2 * omega)(form([q, q]))]),
  ];
  const sum = dot(vectors.map(projected), [1, -2, -1]);
  const bulk = vectors.reduce((total, x) => total + Math.hypot(...product(x)) / Math.hypot(a, b), 0);
  return Math.abs(sum) > 1e-9 * bulk ? sum / (2 * omega) : null;
}
