import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { episym, scratch } from "../helpers/cli.ts";

const SIR =
  "start: 2020-03-01\nS -> I: b*S*I/N\nI -> R: I/5\nb = 0.5, N = 100, S(0) = N - 1, I(0) = 1\nat t = 5: S = S/2\n";
const CALL = ["simulate", "sir.model", "--stochastic", "--until", "20", "--every", "10", "--runs", "50"];

test("shards merge into the bytes of the whole, and a foreign one is refused", () => {
  const folder = scratch({ "sir.model": SIR });
  const call = [...CALL, "--formula", "max(I, R)"];
  for (const k of [1, 2]) episym([...call, "--shard", `${k}/2`, "--out", `${k}.csv`], folder);
  const whole = episym([...call, "--json"], folder).stdout;
  expect(JSON.parse(whole).runs).toBe(50);
  expect(episym(["merge", "2.csv", "1.csv", "--json"], folder).stdout).toBe(whole);
  episym([...call, "--method", "leap", "--shard", "2/2", "--out", "other.csv"], folder);
  expect(episym(["merge", "1.csv", "other.csv"], folder).stderr).toContain("another stochastic method");
});

test("the bands and single runs are written as CSV", () => {
  const folder = scratch({ "sir.model": SIR });
  const { stdout } = episym([...CALL, "--out", "bands.csv", "--paths", "runs.csv", "--keep", "2"], folder);
  const [bands, runs] = ["bands.csv", "runs.csv"].map((name) => readFileSync(join(folder, name), "utf8").split("\n"));
  expect(bands[0]).toMatch(/^t,date,S mean,S sd,S 2.5%,S 25%,S 50%,S 75%,S 97.5%,I mean,.*,died out$/);
  expect([runs[0], runs[4], runs.length]).toEqual(["run,t,date,S,I,R", "2,0,2020-03-01,99,1,0", 8]);
  expect(stdout).toContain("died out by t = 20");
});

test("a flag of the other kind of simulation is refused", () => {
  const folder = scratch({ "sir.model": SIR });
  expect(episym([...CALL, "--rtol", "1e-3"], folder).stderr).toContain("--rtol does not go with --stochastic");
  expect(episym(["simulate", "sir.model", "--until", "1", "--runs", "3"], folder).stderr).toContain(
    "needs --stochastic",
  );
});
