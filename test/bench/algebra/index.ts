import { additiveCompound } from "../../../src/algebra/matrices/compound.ts";
import { factor } from "../../../src/algebra/polynomials/factor.ts";
import { Frac } from "../../../src/algebra/frac.ts";
import { gcd } from "../../../src/algebra/polynomials/gcd.ts";
import { characteristicPolynomial, determinant, inverse } from "../../../src/algebra/matrices/linear.ts";
import { mapMatrix, multiply, submatrix, trace, transpose, type Matrix } from "../../../src/algebra/matrices/matrix.ts";
import { randomIntegers } from "../../../src/floating/random.ts";
import { Poly } from "../../../src/algebra/polynomials/poly.ts";
import { exactJacobian } from "../../../src/analysis/structure/jacobian.ts";
import { need } from "../../../src/analysis/workspace/step.ts";
import { readModelFile } from "../../../src/read/model-file/model-file.ts";
import type { Benchmark, Entrant } from "../benchmark.ts";
import { paperModelText } from "../derive/models.ts";
import { answerOf, type Job } from "./job.ts";
import { flint, sympy } from "./systems.ts";

function jacobianOf(name: string, values: Record<string, Frac>): Matrix {
  return mapMatrix(need(exactJacobian(readModelFile({ name, text: paperModelText(name) }))), (f) =>
    f.substitute(new Map(Object.entries(values))),
  );
}

const [z, mu, kappa] = ["z", "mu", "kappa"].map(Frac.variable);
const zero = (...names: string[]) => Object.fromEntries(names.map((name) => [name, Frac.ZERO]));
const shifted = (m: Matrix) => mapMatrix(m, (f, i, j) => (i === j ? z.minus(f) : f.negated()));
const numerators = (m: Matrix) => mapMatrix(m, (f) => f.numerator());
const cleared = (m: Matrix) =>
  numerators(m.map((row) => row.map((f) => f.times(Frac.fromPoly(Frac.commonPart(row).denominator())))));

const raza = () => jacobianOf("raza-case3", { N: Frac.variable("n").inverse() });

function intissar(): Matrix {
  const jacobian = jacobianOf("intissar-net-split", { E: Frac.variable("B").over(mu), ...zero("I", "C", "H", "D") });
  return mapMatrix(additiveCompound(jacobian, 2), (f) => f.times(mu));
}

const pesantes = () =>
  jacobianOf("pesantes-sli1i2ar", { S: Frac.variable("Lambda").over(kappa.plus(mu)), ...zero("L", "I_1", "I_2", "A") });

function nextGeneration(): { F: Matrix; V: Matrix } {
  const block = submatrix(pesantes(), [1, 2, 3, 4], [1, 2, 3, 4]);
  const F = mapMatrix(block, (f) => (f.dependsOn("beta") ? f : Frac.ZERO));
  return { F, V: mapMatrix(block, (f, i, j) => F[i][j].minus(f)) };
}

/** R0 = trace(F·V⁻¹) by Cramer's rule. F has one row, so the trace is det(V with F's first row) / det V. */
function cramer(): Job {
  const { F, V } = nextGeneration();
  const scaled = (row: readonly Frac[]) => row.map((f) => f.times(kappa.plus(mu)));
  return { kind: "quotient", matrices: [V[0], F[0]].map((row) => numerators(V.with(0, scaled(row)))) };
}

/** Sparse polynomials in 12 variables: each term has up to 4 of them, to powers up to 3, and a coefficient up to 99. */
function randomPolys(count: number, terms: number): Poly[] {
  const random = randomIntegers(12);
  const term = () => ({
    coefficient: BigInt((1 + random(99)) * (2 * random(2) - 1)),
    powers: Array.from({ length: 1 + random(4) }, () => [`v${random(12)}`, 1 + random(3)] as const),
  });
  return Array.from({ length: count }, () => Poly.fromTerms(Array.from({ length: terms }, term)).plus(Poly.ONE));
}

function gcdJob(terms: number): Job {
  const [common, ...others] = randomPolys(3, terms);
  return { kind: "gcd", matrices: others.map((p) => [[p.times(common)]]) };
}

const factorJob = (terms: number): Job => ({ kind: "factor", matrices: [[[Poly.product(randomPolys(3, terms))]]] });

/** A polynomial remembers its degrees and images, so each repetition starts from a new one. */
const fresh = (p: Poly) => Poly.fromPacked(p.layout, p.packed);

function episym<T>(job: () => Job, input: () => T, work: (input: T) => Poly[]): Entrant {
  const inNode = () => {
    const given = input();
    return { work: () => work(given), answer: (polys: Poly[]) => answerOf(job(), polys) };
  };
  return { name: "episym", inNode };
}

/** Mirrors the matrices in their antidiagonals. Of the four orientations, the peers are fastest with this one. */
const turned = (job: () => Job) => (): Job => ({
  ...job(),
  matrices: job().matrices.map((m) =>
    transpose(m)
      .map((row) => row.toReversed())
      .toReversed(),
  ),
});

const razaJob = (): Job => ({ kind: "determinant", matrices: [numerators(shifted(raza()))] });
const intissarJob = (): Job => ({ kind: "determinant", matrices: [numerators(intissar())] });
const pesantesJob = (): Job => ({ kind: "factor", matrices: [cleared(shifted(pesantes()))] });

function inTwelveVariables(name: string, title: string, job: () => Job, work: (polys: Poly[]) => Poly[]): Benchmark {
  const ours = episym(job, job, ({ matrices }) => work(matrices.flat(2).map(fresh)));
  return { name, title, entrants: [ours, flint(job)] };
}

export const benchmarks: Benchmark[] = [
  {
    name: "charpoly-raza",
    title: "Raza's 9×9 characteristic polynomial, 171,108 terms",
    entrants: [
      episym(razaJob, raza, (m) => [characteristicPolynomial(m, "z").numerator()]),
      flint(turned(razaJob)),
      sympy(turned(razaJob)),
    ],
  },
  {
    name: "compound-intissar",
    title: "Determinant of Intissar's 10×10 compound, 47,692 terms",
    entrants: [
      episym(intissarJob, intissar, (m) => [determinant(m).numerator()]),
      flint(turned(intissarJob)),
      sympy(turned(intissarJob)),
    ],
  },
  {
    name: "r0-pesantes",
    title: "SLI₁I₂AR: R0 in lowest terms",
    entrants: [
      episym(cramer, nextGeneration, ({ F, V }) => {
        const R0 = trace(multiply(F, inverse(V)!));
        return [R0.numerator(), R0.denominator()];
      }),
      flint(turned(cramer)),
      sympy(turned(cramer)),
    ],
  },
  {
    name: "charpoly-pesantes",
    title: "SLI₁I₂AR: factored 6×6 characteristic polynomial",
    entrants: [
      episym(pesantesJob, pesantes, (m) =>
        characteristicPolynomial(m, "z")
          .factored()
          .factors.map(([p]) => p),
      ),
      flint(pesantesJob),
    ],
  },
  ...[10, 100].map((terms) =>
    inTwelveVariables(
      `gcd-${terms}`,
      `gcd in 12 variables: products of two ${terms}-term polynomials`,
      () => gcdJob(terms),
      ([a, b]) => [gcd(a, b)],
    ),
  ),
  ...[6, 40].map((terms) =>
    inTwelveVariables(
      `factor-${terms}`,
      `Factorisation in 12 variables: a product of three ${terms}-term polynomials`,
      () => factorJob(terms),
      ([p]) => factor(p).factors.map(([q]) => q),
    ),
  ),
];
