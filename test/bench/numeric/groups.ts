// SEIR in age groups, against the loops that a modeller would write in C and the matrix product in R.
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { readModelFile } from "../../../src/read/model-file/model-file.ts";
import { episymCommand, REPEAT, withinTolerance, type Benchmark, type Entrant } from "../benchmark.ts";
import { ageGroups, ageGroupValues } from "../derive/models.ts";
import { DESOLVE, GCC } from "../peers.ts";
import { episym, HERE, LADDER, solverInC, TOLERANCE, yardstick, type Problem } from "./problem.ts";

function withLoops(problem: Problem, n: number): Entrant {
  const program = (folder: string) => {
    const { contacts, size, q, sigma, gamma, mu } = ageGroupValues(n);
    const data = [
      `enum { G = ${n} };`,
      `double contacts[G][G] = {${contacts.map((row) => `{${row}}`)}}, size[G] = {${contacts.map(() => size)}};`,
      `double q = ${q}, sigma = ${sigma}, recovery = ${gamma}, mu = ${mu};`,
    ];
    const rhs = `const double *S = y, *E = y + G, *I = y + 2 * G, *R = y + 3 * G;
      double share[G];
      for (int b = 0; b < G; b++) share[b] = I[b] / size[b];
      for (int a = 0; a < G; a++) {
        double met = 0;
        for (int b = 0; b < G; b++) met += contacts[a][b] * share[b];
        const double infections = q * met * S[a];
        out[a] = mu * size[a] - infections - mu * S[a];
        out[G + a] = infections - (sigma + mu) * E[a];
        out[2 * G + a] = sigma * E[a] - (recovery + mu) * I[a];
        out[3 * G + a] = recovery * I[a] - mu * R[a];
      }`;
    return solverInC(folder, { ...yardstick(problem), tolerance: TOLERANCE, runs: 4, data, rhs: [rhs] });
  };
  return { name: "C", method: "with loops at gcc -O2", needs: [GCC], target: 1.3, program };
}

function deSolve(problem: Problem, n: number): Entrant {
  const program = (folder: string) => {
    const { start, times, reference, error } = yardstick(problem);
    const values = { ...ageGroupValues(n), start, times, reference, error, ladder: LADDER, ...REPEAT };
    const lines = Object.entries(values).map(([name, value]) => `${name} <- c(${`${value}`.replaceAll(",", ",\n")})`);
    writeFileSync(join(folder, "problem.R"), lines.join("\n"));
    return ["Rscript", resolve(HERE, "with_desolve.R")];
  };
  return { name: "deSolve", method: "lsoda at equal error", needs: [DESOLVE], target: 0.1, limit: 40, program };
}

export function simulationInGroups(n: number): Benchmark {
  const { text } = ageGroups(n);
  const problem: Problem = { model: () => readModelFile({ name: "groups.model", text }), until: 365 };
  const wholeProcess = (folder: string) => {
    writeFileSync(join(folder, "groups.model"), text);
    return episymCommand("simulate", join(folder, "groups.model"), "--until", `${problem.until}`);
  };
  return {
    name: `simulate-${n}`,
    title: `SEIR in ${n} age groups over a year`,
    agree: withinTolerance(1e-5, 1e-5),
    entrants: [
      episym(problem),
      withLoops(problem, n),
      deSolve(problem, n),
      { name: "episym", method: "the whole command", wholeProcess },
    ],
  };
}
