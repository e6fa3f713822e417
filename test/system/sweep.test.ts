import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { command, episym, scratch } from "../helpers/cli.ts";
import { casePath } from "../helpers/models.ts";

const model = casePath("paper-models/pesantes-prcc.model");

test("shards under GNU parallel merge into the undivided sweep", () => {
  const folder = scratch();
  const sweep = ["sweep", model, "--samples", "2000", "--output", "R0, peak(I_1)", "--until", "100"];
  const job = [process.execPath, command, ...sweep, "--threads", "1", "--shard", "{}/4", "--out", "shard-{}.csv"];
  const run = spawnSync("parallel", ["--quote", "--halt", "now,fail=1", ...job, ":::", "1", "2", "3", "4"], {
    cwd: folder,
  });
  expect(run.status, `${run.error ?? run.stderr}`).toBe(0);

  const shards = [3, 1, 4, 2].map((i) => `shard-${i}.csv`);
  const whole = episym([...sweep, "--json", "--out", "whole.csv"], folder);
  const merged = episym(["merge", ...shards, "--json", "--out", "merged.csv"], folder);
  expect(JSON.parse(merged.stdout)).toEqual(JSON.parse(whole.stdout));
  expect(readFileSync(join(folder, "merged.csv")).equals(readFileSync(join(folder, "whole.csv")))).toBe(true);
  expect(episym(["merge", ...shards.slice(1)], folder).stderr).toMatch(/shard 3\/4 is missing/);
});

test("a million samples of R0 with 13 parameters fit in 500 MB, rows and merge included", () => {
  const folder = scratch();
  for (const args of [
    ["sweep", model, "--samples", "1000000", "--threads", "32", "--out", "rows.csv"],
    ["merge", "rows.csv"],
  ]) {
    const { stdout, stderr } = spawnSync("/usr/bin/time", ["-f", "%M", process.execPath, command, ...args, "--json"], {
      cwd: folder,
      encoding: "utf8",
    });
    expect(JSON.parse(stdout).prcc.kappa).toBeCloseTo(-0.878, 2);
    expect(Number(stderr.trim().split("\n").at(-1)) * 1024).toBeLessThan(500e6);
  }
});

test("a terminal shows progress, and a pipe does not", () => {
  const args = ["sweep", model, "--samples", "10000", "--output", "peak(I_1)", "--until", "300", "--threads", "1"];
  const line = [process.execPath, command, ...args].map((word) => `'${word}'`).join(" ");
  expect(spawnSync("script", ["-qec", line, "/dev/null"], { encoding: "utf8" }).stdout).toMatch(
    /of 10000 samples.* left/,
  );
  expect(episym(args).stderr).not.toMatch(/left/);
});
