import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compile, exportCode } from "../../src/library/simulation/compile.ts";
import { episym, root, scratch } from "../helpers/cli.ts";
import { GROUPS, KEYWORDS, ROLLED } from "../helpers/exported.ts";
import { modelOf } from "../helpers/models.ts";
import { modelPair, STRUCTURES } from "../helpers/indexed.ts";
import { randomLcg } from "d3-random";

const python = existsSync("/usr/bin/python3") ? "/usr/bin/python3" : "python3";
const TIMES = [0, 2, 10, 20];

// Each driver prints a line for each function: its name, then its values row by row. The state is 1.5, 2.5, …
const DRIVERS = {
  "model.py": {
    commands: [[python, "-W", "error", "driver.py"]],
    file: "driver.py",
    text: () => `
import numpy as np, model as m
def show(name, x): print(name, *np.ravel(x))
p, y = m.defaults, [1.5 + i for i in range(len(m.states))]
print("names", *m.states, *m.parameters)
for name in ("rhs", "jacobian", "compound"): show(name, getattr(m, name)(3, y, list(p)))
show("initialState", m.initial_state(p)); show("diseaseFree", m.disease_free(p)); show("R0", m.R0(p))
show("solve", m.solve([${TIMES}]))`,
  },
  "model.R": {
    commands: [["Rscript", "driver.R"]],
    file: "driver.R",
    text: () => `
options(warn = 2); source("model.R")
show <- function(name, x) cat(name, sprintf("%.17g", t(x)), "\\n")
p <- defaults; y <- seq_along(states) + 0.5
cat("names", states, parameters, "\\n")
show("rhs", rhs(3, y, p)[[1]]); show("jacobian", jacobian(3, y, p)); show("compound", compound(3, y, p))
show("initialState", initial_state(p)); show("diseaseFree", disease_free(p)); show("R0", R0(p))
show("solve", as.matrix(solve_model(c(${TIMES}))[-1]))`,
  },
  "model.m": {
    commands: [["octave", "--no-gui", "--quiet", "--norc", "driver.m"]],
    file: "driver.m",
    text: () => `
m = model();
show = @(name, x) fprintf('%s%s\\n', name, sprintf(' %.17g', x'));
p = m.defaults; y = (1:numel(m.states))' + 0.5;
disp(strjoin([{'names'}, m.states, m.parameters]));
show('rhs', m.rhs(3, y, p)); show('jacobian', m.jacobian(3, y, p)); show('compound', m.compound(3, y, p));
show('initialState', m.initialState(p)); show('diseaseFree', m.diseaseFree(p)); show('R0', m.R0(p));
show('solve', m.solve([${TIMES}]));`,
  },
  "model.c": {
    commands: [["gcc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-O2", "driver.c", "-lm"], ["./a.out"]],
    file: "driver.c",
    lacks: "solve",
    text: (n) => `
#include <stdio.h>
#include "model.c"
static double out[${n ** 4}];
static void show(const char *name, int count) {
  printf("%s", name);
  for (int i = 0; i < count; i++) printf(" %.17g", out[i]), out[i] = NAN;
  puts("");
}
int main(void) {
  const double *p = model_defaults;
  double y[model_state_count];
  for (int i = 0; i < model_state_count; i++) y[i] = 1.5 + i;
  printf("names");
  for (int i = 0; model_states[i]; i++) printf(" %s", model_states[i]);
  for (int i = 0; i < model_parameter_count; i++) printf(" %s", model_parameters[i]);
  puts("");
  model_rhs(3, y, p, out), show("rhs", ${n});
  model_jacobian(3, y, p, out), show("jacobian", ${n * n});
  model_compound(3, y, p, out), show("compound", ${((n * (n - 1)) / 2) ** 2});
  model_initial_state(p, out), show("initialState", ${n});
  model_disease_free(p, out), show("diseaseFree", ${n});
  out[0] = model_R0(p), show("R0", 1);
}
`,
  },
};

function valuesInMemory(model) {
  const { states, defaults: p } = model;
  const [n, y] = [states.length, Float64Array.from(states, (_, i) => 1.5 + i)];
  const written = (name, size) => {
    const out = new Float64Array(size);
    return (model[name](3, y, p, out), out);
  };
  const solved = model.solve({ until: TIMES.at(-1), times: TIMES }).states;
  return {
    rhs: written("rhs", n),
    jacobian: written("jacobian", n * n),
    compound: written("compound", ((n * (n - 1)) / 2) ** 2),
    initialState: model.initialState(p),
    diseaseFree: model.diseaseFree(p),
    R0: [model.R0(p)],
    solve: TIMES.flatMap((_, row) => states.map((name) => solved[name][row])),
  };
}

const BARE = "S' = 1 - S - 3*S*I\nI' = 3*S*I - 2*I\nI(0) = 1";

describe.each([
  ["keywords for names", KEYWORDS],
  ["no formula for R0", GROUPS],
  ["no parameters", BARE],
])("a model with %s", (_, text) => {
  const model = compile(modelOf(text));
  test.each(Object.keys(DRIVERS))("has the same values in %s", (out) => {
    const driver = DRIVERS[out];
    const cwd = scratch({ "given.model": text, [driver.file]: driver.text(model.states.length) });
    expect(episym(["compile", "given.model", "--out", out], cwd).status).toBe(0);
    const printed = driver.commands.map(([program, ...args]) => execFileSync(program, args, { cwd, encoding: "utf8" }));
    const lines = printed
      .at(-1)
      .trim()
      .split("\n")
      .map((line) => line.trim().split(/ +/));
    const got = new Map(lines.map(([name, ...values]) => [name, values]));
    expect(got.get("names")).toEqual([...model.states, ...model.parameters]);
    for (const [name, values] of Object.entries(valuesInMemory(model))) {
      if (name === driver.lacks) continue;
      expect(got.get(name), name).toHaveLength(values.length);
      const tolerance = name === "solve" ? 1e-6 : 1e-12;
      values.forEach((x, k) =>
        expect(Math.abs(got.get(name)[k] - x), name).toBeLessThan(tolerance * (1 + Math.abs(x))),
      );
    }
  });
});

// Each prints the derivatives and then the Jacobian, row by row.
const LOOP_DRIVERS = {
  "model.py": `
import model as m
y = [1.5 + i for i in range(len(m.states))]
print(*m.rhs(3, y, m.defaults), *m.jacobian(3, y, m.defaults).ravel())`,
  "model.R": `
source("model.R"); y <- seq_along(states) + 0.5
cat(sprintf("%.17g", c(rhs(3, y, defaults)[[1]], t(jacobian(3, y, defaults)))))`,
  "model.m": `
m = model(); y = (1:numel(m.states)) + 0.5;
fprintf('%.17g ', m.rhs(3, y, m.defaults), m.jacobian(3, y, m.defaults)');`,
  "model.c": `
#include <stdio.h>
#include "model.c"
enum { n = model_state_count };
static double y[n], out[n + n * n];
int main(void) {
  for (int i = 0; i < n; i++) y[i] = 1.5 + i;
  model_rhs(3, y, model_defaults, out), model_jacobian(3, y, model_defaults, out + n);
  for (int i = 0; i < n + n * n; i++) printf("%.17g ", out[i]);
}
`,
};

const INDEXED = modelPair(STRUCTURES.demography, 9, randomLcg(0.1)).indexed;
const LOOP_CASES = Object.keys(LOOP_DRIVERS).flatMap((out) => [
  [out, "written out", ROLLED],
  [out, "with indices", INDEXED],
]);

test.each(LOOP_CASES)("loops have the same values in %s, for a model %s", (out, _, text) => {
  const model = modelOf(text);
  const files = exportCode(model, out);
  expect(files[out]).toContain("table0");
  const cwd = scratch({ ...files, [DRIVERS[out].file]: LOOP_DRIVERS[out] });
  const printed = DRIVERS[out].commands.map(([program, ...args]) =>
    execFileSync(program, args, { cwd, encoding: "utf8" }),
  );
  const got = printed.at(-1).trim().split(/ +/).map(Number);
  const { states, defaults, rhs, jacobian } = compile(model);
  const [n, y] = [states.length, Float64Array.from(states, (_, i) => 1.5 + i)];
  const want = new Float64Array(n + n * n);
  rhs(3, y, defaults, want);
  jacobian(3, y, defaults, want.subarray(n));
  expect(got).toHaveLength(want.length);
  expect(want.findIndex((x, k) => !(Math.abs(got[k] - x) < 1e-11 * (1 + Math.abs(x))))).toBe(-1);
});

test("the declarations and the TypeScript module type a user's code as the library does", () => {
  const user = (module) => `
    import * as model from "./${module}";
    import type { CompiledModel, Simulation, SolveOptions } from ${JSON.stringify(join(root, "src/index.ts"))};
    export const same: Omit<Required<CompiledModel>, "formulas" | "equilibria"> = model;
    export const options: Required<model.SolveOptions> = {} as Required<SolveOptions>;
    export const back: Required<SolveOptions> = options;
    export const result: model.Simulation = {} as Simulation;
    // @ts-expect-error
    model.R0("text");`;
  const given = `${KEYWORDS}\nobserve cases ~ poisson(1)\n`;
  const cwd = scratch({ "given.model": given, "a.mts": user("plain.mjs"), "b.mts": user("typed.mts") });
  for (const out of ["plain.mjs", "typed.mts"]) episym(["compile", "given.model", "--out", out], cwd);
  const flags = "--noEmit --strict --skipLibCheck --allowImportingTsExtensions --module nodenext --target es2023";
  const ambient = ["report/html/assets", "codegen/solver/runtime-text"].map((file) => join(root, `src/${file}.d.ts`));
  const tsc = [join(root, "node_modules/typescript/bin/tsc"), ...flags.split(" "), "a.mts", "b.mts", ...ambient];
  expect(execFileSync(process.execPath, tsc, { cwd, encoding: "utf8" })).toBe("");
});
