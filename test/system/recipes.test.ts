import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { scratch } from "../helpers/cli.ts";
import { blocksOf, follow } from "../helpers/manual.ts";

test("the recipes for Python and R run, and give R0 = beta/gamma", () => {
  const cwd = scratch();
  follow("docs/recipes.md", cwd);
  const run = (program, flag, wanted) => {
    const { text } = blocksOf("docs/recipes.md").find(({ language }) => language === wanted);
    return execFileSync(program, [flag, text], { cwd, encoding: "utf8" });
  };
  expect(run("/usr/bin/python3", "-c", "python")).toMatch(/^4\.0 /);
  expect(run("Rscript", "-e", "r")).toMatch(/^\[1\] 4\n/);
});
