import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { episym, scratch } from "../helpers/cli.ts";
import { KEYWORDS } from "../helpers/exported.ts";

const files = { "a.model": "x' = k\nk = 2\n", "keywords.model": KEYWORDS };

test("simulate prints CSV, and a formula's column is no spreadsheet formula", () => {
  const args = ["simulate", "a.model", "--until", "1", "--step", "0.5", "--every", "0.5", "--set", "k=6"];
  const { stdout } = episym([...args, "--formula", "-max(x, 1)"], scratch(files));
  expect(stdout).toBe(`t,x,"'-max(x, 1)"\n0,0,-1\n0.5,3,-3\n1,6,-6\n`);
});

test("--out takes its format from the extension", () => {
  const cwd = scratch(files);
  expect(episym(["simulate", "a.model", "--until", "4", "--times", "1,3", "--out", "r/a.json"], cwd).stdout).toBe("");
  const { t, peaks } = JSON.parse(readFileSync(join(cwd, "r/a.json"), "utf8"));
  expect(t).toEqual([1, 3]);
  expect(peaks.x).toEqual({ t: 4, value: expect.closeTo(8, 12) });
});

test.each([
  [["simulate"], /--until/],
  [["simulate", "--until", "soon"], /must be a number/],
  [["simulate", "--until", "1", "--out", "a.xlsx"], /must end in/],
  [["simulate", "--until", "1", "--formula", "y"], /y is not a name/],
  [["compile", "--out", "a.f90"], /which language/],
])("%j is refused", ([command, ...args], message) => {
  const cwd = scratch(files);
  const { status, stderr } = episym([command, "a.model", ...args], cwd);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(readdirSync(cwd)).toHaveLength(2);
});

test("the module that the built command writes stands alone, and solves as simulate does", () => {
  const cwd = scratch(files);
  const { stdout } = episym(["compile", "keywords.model", "--out", "k.mjs", "--json"], cwd);
  expect(JSON.parse(stdout).files).toEqual(["k.mjs", "k.d.mts"]);
  expect(readFileSync(join(cwd, "k.mjs"), "utf8")).not.toMatch(/\bimport\b|\brequire\(|new Function/);
  for (const method of ["auto", "radau"]) {
    const user = `import("./k.mjs").then((k) => console.log(JSON.stringify(k.solve({ until: 30, method: "${method}" }))))`;
    const solved = spawnSync(process.execPath, ["-e", user], { cwd, encoding: "utf8" });
    const simulated = episym(["simulate", "keywords.model", "--until", "30", "--method", method, "--json"], cwd);
    expect([solved.stdout, solved.stderr]).toEqual([simulated.stdout, ""]);
  }
});

test("a change that takes more than a compartment holds is not passed over", () => {
  const model = (change) => `S' = -k*S\nk = 1\nS(0) = 10\nat t = 1: S = ${change}`;
  const folder = scratch({ "less.model": model("S - 5"), "half.model": model("S/2") });
  const simulated = (file) => episym(["simulate", file, "--until", "2"], folder).stderr;
  expect(simulated("less.model")).toBe("warning: the change at t = 1 makes S negative\n");
  expect(simulated("half.model")).toBe("");
  expect(episym(["derive", "less.model"], folder).stdout).toContain("unless a change at a given time");
  expect(episym(["derive", "half.model"], folder).stdout).toContain("no state turns negative\n");
});

test("a setting without a finite value is refused where it was written", () => {
  const { status, stderr } = episym(["simulate", "a.model", "--until", "1", "--set", "k=1/0"], scratch(files));
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^--set:1:3: k must be set to a finite number/)]);
});
