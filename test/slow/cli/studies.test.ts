import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { expect, test } from "vitest";
import { compare } from "../../../src/library/studies/compare.ts";
import { scan } from "../../../src/library/studies/scan.ts";
import { sweepRows } from "../../../src/library/studies/sweep.ts";
import { command, episym, scratch } from "../../helpers/cli.ts";
import { modelOf } from "../../helpers/models.ts";
import { SIR } from "../../helpers/studies.ts";

const sir = modelOf(SIR);
const read = (folder, name) => readFileSync(join(folder, name), "utf8");

function run(folder, ...args) {
  const { status, stdout, stderr } = episym(args, folder);
  expect(status, stderr).toBe(0);
  return stdout;
}

test("compare and scan give the library's results, a table of rows and a plot", () => {
  const folder = scratch({ "sir.model": `${SIR}scenario "=1+1": beta = 1` });
  const compared = run(folder, ..."compare sir.model --until 50 --json --out c.csv --out c.svg".split(" "));
  expect(JSON.parse(compared)).toEqual(compare(modelOf(read(folder, "sir.model")), { until: 50 }));
  expect(read(folder, "c.csv")).toMatch(/^'=1\+1,5,/m);
  expect(read(folder, "c.svg")).toContain(">no contact<");

  const scanned = run(folder, ..."scan sir.model --vary beta --vary gamma --json --out s.svg".split(" "));
  expect(JSON.parse(scanned)).toEqual(scan(sir, { vary: ["beta", "gamma"] }));
  expect(read(folder, "s.svg")).toContain("γ");
});

test("plot and simulate write SVG files", () => {
  const folder = scratch({ "sir.model": `${SIR}plot until 50\nplot I against S until 50` });
  run(folder, "plot", "sir.model", "--out", "figures");
  expect(readdirSync(join(folder, "figures"))).toEqual(["sir-1.svg", "sir-2.svg"]);
  run(folder, "simulate", "sir.model", "--until", "50", "--out", "run.svg");
  expect(read(folder, "run.svg")).toBe(read(folder, "figures/sir-1.svg").replace(/<title>.*\n/, ""));
});

// Long enough for workers to start, and for a signal to arrive before the end.
const LONG = { samples: 6000, outputs: ["peak(I)"], until: 300 };
const long = ["sweep", "sir.model", "--samples", `${LONG.samples}`, "--output", "peak(I)", "--until", `${LONG.until}`];

test("threads, shards and an interruption leave every bit as it is", async () => {
  const folder = scratch({ "sir.model": SIR });
  const rows = [...sweepRows(sir, LONG)].join("");
  const result = run(folder, ...long, "--threads", "3", "--json", "--out", "threads.csv");
  expect(read(folder, "threads.csv") === rows).toBe(true);

  writeFileSync(join(folder, "a.csv"), run(folder, ...long, "--shard", "1/2", "--threads", "1"));
  run(folder, ...long, "--shard", "2/2", "--out", "b.csv");
  expect(run(folder, "merge", "b.csv", "a.csv", "--json", "--out", "merged.csv", "--out", "prcc.svg")).toBe(result);
  expect(read(folder, "merged.csv") === rows).toBe(true);

  // Windows has no signals to send, and ends the process at once.
  const part = join(folder, "stopped.csv.part");
  const child = spawn(process.execPath, [command, ...long, "--out", "stopped.csv"], { cwd: folder, stdio: "ignore" });
  const exit = once(child, "exit");
  while (child.exitCode === null && !(statSync(part, { throwIfNoEntry: false })?.size > 1000)) await pause(5);
  child.kill("SIGINT");
  const [status] = await exit;
  if (process.platform !== "win32") expect(status).toBe(130);
  expect(existsSync(join(folder, "stopped.csv"))).toBe(false);
  expect(rows.startsWith(readFileSync(part, "utf8"))).toBe(true);
});

test("a sweep goes on after its last whole row, and never over the rows of another", () => {
  const rows = [...sweepRows(sir, { samples: 100 })].join("");
  const kept = rows.replace(/^(3,[^,]*,[^,]*),[^,]*/m, "$1,42");
  const folder = scratch({ "sir.model": SIR, "rows.csv.part": kept.slice(0, 2000) });
  const args = ["sweep", "sir.model", "--samples", "100", "--out", "rows.csv"];
  expect(episym([...args, "--seed", "2"], folder).stderr).toMatch(/another seed/);
  expect(JSON.parse(run(folder, ...args, "--json")).outputs[0].quantiles.max).toBe(42);
  expect(read(folder, "rows.csv")).toBe(kept);
  expect(readdirSync(folder)).toEqual(["rows.csv", "sir.model"]);
});

test.each([
  ["sweep sir.model --shard 3/2", /not a shard/],
  ["sweep sir.model --threads 0", /whole number/],
  ["sweep sir.model --out rows.xlsx", /\.csv or \.svg/],
  ["merge sir.model", /does not hold the rows/],
  ["plot sir.model", /no plot line/],
])("refuses %s", (line, message) => {
  const { status, stderr } = episym(line.split(" "), scratch({ "sir.model": SIR }));
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

test("an output may be LaTeX", () => {
  const outputs = [String.raw`$\frac{\beta}{2\gamma}$, $\max\{\beta, 1\}$`];
  const result = scan(sir, { vary: ["beta = 3", "gamma = 0.5"], outputs });
  expect(result.outputs.map(({ values }) => values)).toEqual([[3], [3]]);
});

test("the plots of derive keep to --set, in each scenario and in a PRCC", () => {
  const model = (scenario, range) => `S' = -beta*S*I\nI' = beta*S*I - (gamma + mu)*I\nS(0) = 1, I(0) = 0.01
beta = 1, gamma = 0.2, mu = 0.1\ngamma in [0.1, 0.3]\nmu in [0.1, 0.2]\n${range}\nscenario a: ${scenario}
plot "time": I until 20 for scenario a\nplot "ranks": prcc(R0) samples 50`;
  const folder = scratch({ "x.model": model("beta = 5", "beta in [1, 3]"), "y.model": model("beta = 2", "") });
  for (const name of "xy") run(folder, "derive", `${name}.model`, "--set", "beta=2", "--out", ".");
  for (const plot of ["plot-1.tex", "plot-2.tex"])
    expect(read(folder, `x-fragments/${plot}`)).toBe(read(folder, `y-fragments/${plot}`));
});
