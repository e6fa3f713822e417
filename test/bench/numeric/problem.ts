import { execFileSync } from "node:child_process";
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { num, ZERO } from "../../../src/algebra/trees/expr.ts";
import { sparseJacobian } from "../../../src/codegen/derivatives.ts";
import { Graph } from "../../../src/codegen/graph.ts";
import { instantiate, JAVASCRIPT } from "../../../src/codegen/javascript.ts";
import { C } from "../../../src/codegen/languages/c.ts";
import { PYTHON as PYTHON_LANGUAGE } from "../../../src/codegen/languages/python.ts";
import type { Syntax } from "../../../src/codegen/program/print.ts";
import { statements } from "../../../src/codegen/statements.ts";
import { compile } from "../../../src/library/simulation/compile.ts";
import type { Model } from "../../../src/model/model.ts";
import { parameterValues } from "../../../src/model/values.ts";
import { REPEAT, type Entrant } from "../benchmark.ts";
import { GCC, PYTHON, SCIPY } from "../peers.ts";

/** A model and how long to solve it. Every entrant gives the rows at episym's default times. */
export interface Problem {
  readonly model: () => Model;
  readonly until: number;
}

/** episym's relative and absolute tolerance. */
export const TOLERANCE = 1e-8;
/** The tolerances that a peer may take, in steps of a quarter of a digit. */
export const LADDER = Array.from({ length: 29 }, (_, k) => 1e-6 * 10 ** (-k / 4));
const CALLS = 4;
export const HERE = "test/bench/numeric";

/** The rows at a far tighter tolerance, and episym's greatest error against them. */
function measureYardstick({ model, until }: Problem) {
  const compiled = compile(model());
  const rowsAt = (tolerance: number) => {
    const { t, states } = compiled.solve({ until, rtol: tolerance, atol: tolerance });
    return { times: t, rows: t.map((_, row) => Object.values(states).map((column) => column[row])) };
  };
  const { times, rows: reference } = rowsAt(1e-14);
  const errorOf = (rows: number[][]) =>
    Math.max(...rows.flatMap((row, k) => row.map((x, i) => Math.abs(x - reference[k][i]) / (1 + Math.abs(x)))));
  return { start: reference[0], times, reference, errorOf, error: errorOf(rowsAt(TOLERANCE).rows) };
}

const yardsticks = new Map<Problem, ReturnType<typeof measureYardstick>>();

/** The same, once for all peers. */
export function yardstick(problem: Problem) {
  if (!yardsticks.has(problem)) yardsticks.set(problem, measureYardstick(problem));
  return yardsticks.get(problem)!;
}

/** The equations and the Jacobian for a peer, with the parameters as literals that its compiler can fold. */
function literalCode(model: Model, syntax: Syntax) {
  const values = [...parameterValues(model)].map(([name, value]) => [name, num(value)] as const);
  const graph = new Graph({ ...model, parameters: [], definitions: new Map([...values, ...model.definitions]) });
  const equations = model.equations.map((x) => graph.add(x));
  const full = equations.map(() => equations.map(() => ZERO));
  for (const { row, column, value } of sparseJacobian(graph, equations)) full[row][column] = value;
  return { rhs: statements(graph, equations, syntax), jacobian: statements(graph, full.flat(), syntax) };
}

export function episym(
  problem: Problem,
  method?: string,
  settings: object = { rtol: TOLERANCE, atol: TOLERANCE },
): Entrant {
  const inNode = () => {
    const { solve } = compile(problem.model());
    const once = () => solve({ until: problem.until, ...settings });
    const work = () => {
      for (let call = 1; call < CALLS; call++) once();
      return once();
    };
    const answer = ({ states }) =>
      Object.values<number[]>(states)
        .map((column) => column.at(-1))
        .join(" ");
    return { work, answer, calls: CALLS };
  };
  return { name: "episym", method, inNode };
}

/** What dormand_prince.c solves. */
export interface ProblemInC {
  readonly start: readonly number[];
  readonly times: readonly number[];
  readonly tolerance: number;
  /** The solves that are timed together. `run` counts them. */
  readonly runs: number;
  /** The declarations that `rhs` uses. */
  readonly data?: readonly string[];
  /** The statements that fill `out` from `t` and `y`. */
  readonly rhs: readonly string[];
}

/** Compiles the problem in the folder, and gives the command that solves it. */
export function solverInC(folder: string, { start, times, tolerance, runs, data = [], rhs }: ProblemInC): string[] {
  const header = [
    `enum { N = ${start.length}, ROWS = ${times.length}, RUNS = ${runs}, REPETITIONS = ${REPEAT.most} };`,
    `#define TOLERANCE ${tolerance}`,
    `#define SECONDS ${REPEAT.seconds}`,
    `double start[] = {${start}}, times[] = {${times}};`,
    ...data,
    "__attribute__((always_inline)) static inline void rhs(double t, const double *y, double *out) {",
    ...rhs,
    "}\n",
  ];
  writeFileSync(join(folder, "problem.h"), header.join("\n"));
  execFileSync("gcc", ["-O2", "-I", folder, `${HERE}/dormand_prince.c`, "-lm", "-o", join(folder, "solve")]);
  return ["./solve"];
}

/** The statements in C that fill `out`. */
export const assignments = ({ lines, values }: ReturnType<typeof statements>): string[] => [
  ...lines,
  ...values.map((value, i) => `out[${i}] = ${value};`),
];

export function inC(problem: Problem, target: number): Entrant {
  const program = (folder: string) => {
    const rhs = assignments(literalCode(problem.model(), C.syntax).rhs);
    return solverInC(folder, { ...yardstick(problem), tolerance: TOLERANCE, runs: CALLS, rhs });
  };
  return { name: "C", method: "the same method at gcc -O2", needs: [GCC], target, program };
}

export function dopri(problem: Problem): Entrant {
  const inNode = async () => {
    const { Dopri } = (await import("dopri")).default;
    const { start, times, errorOf, error } = yardstick(problem);
    const { lines, values } = literalCode(problem.model(), JAVASCRIPT).rhs;
    const rhs = instantiate(
      `(t, y, out) => { ${lines.join("")} ${values.map((x, i) => `out[${i}] = ${x};`).join("")} }`,
    );
    const solve = (rtol: number): number[][] =>
      new Dopri(rhs, start.length, { rtol, atol: rtol, maxSteps: 1e6 }).initialise(0, start).run(problem.until)(times);
    const tolerance = LADDER.find((each) => errorOf(solve(each)) <= error) ?? LADDER.at(-1)!;
    const work = () => Array.from({ length: CALLS }, () => solve(tolerance).at(-1))[0];
    return { work, answer: (row) => row.join(" "), calls: CALLS };
  };
  return { name: "dopri", method: "at equal error", inNode };
}

export function scipy(problem: Problem, target?: number): Entrant {
  const program = (folder: string) => {
    const { start, times, reference, error } = yardstick(problem);
    const { rhs, jacobian } = literalCode(problem.model(), PYTHON_LANGUAGE.syntax);
    // Python's own floats are several times faster than NumPy's.
    const define = (name: string, lines: string[], result: string) =>
      [`def ${name}(t, y):`, "y = y.tolist()", ...lines, `return ${result}\n`].join("\n    ");
    const n = start.length;
    const code = [
      "import numpy as np",
      define("rhs", rhs.lines, `[${rhs.values}]`),
      define("jacobian", jacobian.lines, `np.array([${jacobian.values}]).reshape(${n}, ${n})`),
    ];
    writeFileSync(join(folder, "equations.py"), code.join("\n"));
    writeFileSync(
      join(folder, "problem.json"),
      JSON.stringify({ start, times, reference, error, ladder: LADDER, ...REPEAT }),
    );
    copyFileSync(`${HERE}/with_scipy.py`, join(folder, "with_scipy.py"));
    return [PYTHON, "with_scipy.py"];
  };
  return { name: "SciPy", method: "odeint at equal error", needs: [SCIPY], target, limit: 40, program };
}
