// Whole commands from a cold start, which is what a user waits for. Each is measured in empty Node processes.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Derivation } from "../../../src/library/derivation/derive.ts";
import { episymCommand, withinTolerance, type Benchmark, type Entrant } from "../benchmark.ts";
import { ageGroups, longArticle, paperModelPath, stages, type Family } from "./models.ts";

const emptyNode = (target?: number): Entrant => ({
  name: "empty node",
  target,
  wholeProcess: () => [process.execPath, "-e", ""],
});

function written(folder: string, name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

function command(
  name: string,
  title: string,
  target: number,
  words: (folder: string) => string[],
  status = 0,
): Benchmark {
  const wholeProcess = (folder: string) => episymCommand(...words(folder));
  return { name, title, entrants: [{ name: "episym", wholeProcess, status }, emptyNode(target)] };
}

/** `derive --json` on a large model, checked against the family's own formula for R0. */
function large(name: string, title: string, family: () => Family, target?: number): Benchmark {
  const wholeProcess = (folder: string) =>
    episymCommand("derive", written(folder, "large.model", family().text), "--json");
  const answer = (output: string) => `${(JSON.parse(output) as Derivation).values.R0}`;
  return {
    name,
    title,
    entrants: [{ name: "episym", limit: 60, wholeProcess, answer }, emptyNode(target)],
    expected: () => `${family().R0}`,
    agree: withinTolerance(1e-9),
  };
}

const SEIR = paperModelPath("romero-seir");
const PESANTES = paperModelPath("pesantes-sli1i2ar");

export const benchmarks: Benchmark[] = [
  command("summary", "`derive` on SEIR", 2.5, () => ["derive", SEIR]),
  command("json", "`derive --json` on SEIR", 4, () => ["derive", SEIR, "--json"]),
  command("documents", "`derive --out` on SLI₁I₂AR", 12, (folder) => ["derive", PESANTES, "--out", folder]),
  command("article", "`check` on an article of 1,000 lines", 15, (folder) => [
    "check",
    written(folder, "article.tex", longArticle()),
  ]),
  large("derive-groups", "`derive --json` on 64 age groups", () => ageGroups(64), 15),
  large("derive-stages", "`derive --json` on 100 stages", () => stages(100)),
];
