import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { episym, scratch } from "../helpers/cli.ts";

const MODEL = "x' = -k*x\n\nk = 0.5\n\nx(0) = 1\n";

test("a model goes to SBML and back, with its settings", () => {
  const folder = scratch({ "a.model": "$\\dot x = -k x$\nk = 9\nx(0) = 1" });
  expect(episym(["convert", "a.model", "--set", "k=0.5", "--out", "a.xml"], folder).status).toBe(0);
  expect(episym(["convert", "a.xml", "--out", "b.model"], folder).status).toBe(0);
  expect(readFileSync(join(folder, "b.model"), "utf8")).toBe(MODEL);
});

test("without --out the text is printed, and warnings go to standard error", () => {
  const { stdout, stderr } = episym(["convert", "a.model", "--json"], scratch({ "a.model": "x' = 1/k x" }));
  expect(JSON.parse(stdout)).toEqual({ format: "model", states: ["x"], parameters: ["k"], text: "x' = 1/k*x\n" });
  expect(stderr).toMatch(/^warning: a.model:1:10/);
});

test.each([
  [["a.model", "--out", "a.model"], "never written over"],
  [["a.model", "--out", "a.txt"], "does not tell the format"],
  [["a.model", "--set", "k"], "name=value"],
  [["a.model", "--system", "2"], "no system 2"],
  [["b.model"], "no such file"],
  [["."], "there is no document in it"],
])("convert %j is refused", (args, message) => {
  const { status, stderr } = episym(["convert", ...args], scratch({ "a.model": MODEL }));
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
