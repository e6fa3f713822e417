import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { command, episym, scratch } from "../helpers/cli.ts";

const MODEL = "S' = -b*S*I\nI' = b*S*I - g*I\nS(0) = 1, I(0) = 0.01\nb in [0.5, 2]\ng in [0.1, 1]\n";
const SAMPLES = 4000;
const sweep = (out = "rows.csv") =>
  `sweep m.model --samples ${SAMPLES} --threads 1 --output peak(I) --until 100 --out ${out}`.split(" ");

function start(folder) {
  const child = spawn(process.execPath, [command, ...sweep()], { cwd: folder, stdio: "ignore" });
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, status: once(child, "exit").then(([code]) => code) };
}

/** A folder in which a sweep has written some rows, and is suspended. */
async function suspended() {
  const folder = scratch({ "m.model": MODEL });
  const [rows, part, lock] = ["", ".part", ".lock"].map((ending) => join(folder, `rows.csv${ending}`));
  const run = start(folder);
  while ((fs.statSync(part, { throwIfNoEntry: false })?.size ?? 0) < 1000) await sleep(1);
  run.child.kill("SIGSTOP");
  function expectWhole() {
    expect(fs.readdirSync(folder).sort()).toEqual(["m.model", "rows.csv"]);
    episym(sweep("whole.csv"), folder);
    expect(fs.readFileSync(rows, "utf8")).toBe(fs.readFileSync(join(folder, "whole.csv"), "utf8"));
  }
  const rewriteLock = (changes) =>
    fs.writeFileSync(lock, JSON.stringify({ ...JSON.parse(fs.readFileSync(lock, "utf8")), ...changes }));
  return { ...run, folder, lock, expectWhole, rewriteLock };
}

test("a second sweep is refused while the first is suspended, however long", async () => {
  const { child, status, folder, lock, expectWhole } = await suspended();
  fs.utimesSync(lock, 0, 0);
  expect(episym(sweep(), folder)).toMatchObject({ status: 2, stderr: expect.stringContaining(`process ${child.pid}`) });
  child.kill("SIGCONT");
  expect(await status).toBe(0);
  expectWhole();
});

test("several sweeps at once take over from a dead one without harm", async () => {
  const { child, status, folder, expectWhole } = await suspended();
  child.kill("SIGKILL");
  await status;
  const statuses = await Promise.all([1, 2, 3].map(() => start(folder).status));
  expect(statuses).toContain(0);
  expect(statuses.filter((code) => code !== 0 && code !== 2)).toEqual([]);
  expectWhole();
});

test.runIf(process.platform === "linux")(
  "a later process with the holder's number does not hold the lock",
  async () => {
    const { child, status, folder, expectWhole, rewriteLock } = await suspended();
    child.kill("SIGKILL");
    await status;
    rewriteLock({ pid: process.pid });
    expect(episym(sweep(), folder).stderr).toContain("going on after");
    expectWhole();
  },
);

test("another machine's lock is taken once it is still, and its holder then does no harm", async () => {
  const { child, status, folder, lock, expectWhole, rewriteLock } = await suspended();
  rewriteLock({ host: "node-7" });
  expect(episym(sweep(), folder)).toMatchObject({ status: 2, stderr: expect.stringContaining("on node-7") });
  fs.utimesSync(lock, 0, 0);
  expect(episym(sweep(), folder).status).toBe(0);
  child.kill("SIGCONT");
  expect(await status).toBe(2);
  expectWhole();
});
