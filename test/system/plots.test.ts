import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { episym, scratch } from "../helpers/cli.ts";
import { BACKWARD } from "../helpers/studies.ts";

const PLOTS = [
  '"100% of β₁ & \\input{x} #1": until 20 axes "a_b ^ ~ ]", "{x, y=z} $"',
  "I against S until 50 for I(0) = 0.01, 0.9",
  "I until 20 for scenarios on log x, y",
  "R0 against beta in [1e-12, 2e-12]",
  "1e200*R0 against beta in [1000, 1000.001]",
  "R0 against beta in [0.01, 10], S(0) in [0.1, 1] on log x",
  "endemic(I) against beta in [0, 0.1]",
  "prcc(peak(I)) until 5 samples 20",
  "equilibria(I) against beta",
  `I until 20 for beta = ${Array.from({ length: 200 }, (_, i) => 1 + i / 10).join(", ")}`,
  "sin(t), cos(t), sin(3*t), cos(3*t) until 3000",
];

test("every kind of plot compiles with plain pdflatex and fits the page, whatever its numbers and texts", () => {
  const scenario = 'scenario "a lockdown that comes late, and ends early": beta = 2';
  const text = [BACKWARD, "beta in [0.1, 1.5]", scenario, ...PLOTS.map((line) => `plot ${line}`)].join("\n");
  const folder = scratch({ "plots.model": text });
  const derived = episym(["derive", "plots.model", "--out", "."], folder);
  expect(derived.status, derived.stderr).toBe(0);
  expect(readFileSync(join(folder, "plots.tex"), "utf8").match(/begin\{axis\}/g)).toHaveLength(PLOTS.length);

  const flags = ["-no-shell-escape", "-interaction=batchmode", "-halt-on-error", "plots.tex"];
  const { status } = spawnSync("pdflatex", flags, { cwd: folder });
  expect(readFileSync(join(folder, "plots.log"), "latin1").match(/^(!|Overfull|Missing character).*/gm)).toBeNull();
  expect(status).toBe(0);
});
