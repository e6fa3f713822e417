// Runs the examples of the README and of docs/.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import * as library from "../../src/index.ts";
import { command, episym, root, scratch } from "../helpers/cli.ts";
import { blocksOf, follow, save, textOf } from "../helpers/manual.ts";
import { casePath } from "../helpers/models.ts";

const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"), { recursive: true })
    .filter((file) => file.endsWith(".md"))
    .map((file) => `docs/${file}`),
];
const blocks = pages.flatMap(blocksOf);
const SCHOOL_CSV = blocksOf("docs/tutorial.md").find(({ language }) => language === "csv").text;

/** A folder with the files that the examples name. `seir.model` is the one that opens the page on model files. */
function workspace(page) {
  const model = blocksOf("docs/model-file.md")[0].text;
  const article = readFileSync(casePath("articles/sirs.tex"), "utf8");
  const system = "$$S' = m - bSI - mS$$\n$$I' = bSI - gI$$\n";
  const folder = scratch({
    "seir.model": model,
    "school.csv": SCHOOL_CSV,
    "paper.tex": article,
    "paper.md": `${system}\n# Another model\n\n${system.replaceAll("g", "r")}`,
  });
  cpSync(join(root, "test/formats/version-1.xml"), join(folder, "BIOMD0000000955.xml"));
  cpSync(join(root, "derivations"), join(folder, "derivations"), {
    recursive: true,
    filter: (file) => !/\.(tex|html)$/.test(file),
  });
  for (const block of blocksOf(page)) save(block, folder);
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/episym"));
  return folder;
}

const isCall = (line) => /^(episym|cd) /.test(line) && !/\b(FILE|COMMAND)\b|shard-/.test(line);

describe("commands", () => {
  test.each(blocks.filter(({ text }) => text.split("\n").some(isCall)))("$page: $first", ({ page, text }) => {
    const start = workspace(page);
    let folder = start;
    for (const line of text.split("\n").filter(isCall)) {
      if (line.startsWith("cd ")) folder = join(start, line.slice(3));
      // Drawing every figure and auditing every paper is the job of the test on derivations/.
      if (line.startsWith("cd ") || (/derivations/.test(folder + line) && /^episym (check|plot) /.test(line))) continue;
      const call = line
        .replace(/^episym/, `"${process.execPath}" "${command}"`)
        .replace(/--samples \d{5,}/, "--samples 2000");
      const { status, stdout, stderr } = spawnSync("sh", ["-c", call], { cwd: folder, encoding: "utf8" });
      expect(status, `${line}\n${stderr}`).toBe(0);
      const printed = (stdout.match(/-?\d+\.\d+/g) ?? []).map(Number);
      for (const [number, decimals] of line
        .split("#")[1]
        ?.replaceAll("−", "-")
        .matchAll(/-?\d+\.(\d+)/g) ?? []) {
        expect(
          printed.some((x) => Math.abs(x - Number(number)) <= 0.51 * 10 ** -decimals.length),
          `${line}\n${stdout}`,
        ).toBe(true);
      }
    }
  });
});

describe("programs", () => {
  const programs = blocks.filter(({ page, language }) => /^[jt]s$/.test(language) && page !== "docs/architecture.md");
  test.each(programs)("$page: $first", ({ page, text }) => {
    const folder = workspace(page);
    if (text.includes("./seir.mjs")) episym(["compile", "seir.model", "--out", "seir.mjs"], folder);
    const setting = `import * as episym from "episym"; import * as fs from "node:fs"; import * as checks from "node:assert";
      Object.assign(globalThis, episym, { readFileSync: fs.readFileSync, text: fs.readFileSync("seir.model", "utf8") });
      globalThis.model = episym.readModel(globalThis.text);\n`;
    // A comment that is a whole value states what its line gives.
    const checked = text
      .replace(
        /^console\.log\((.*)\); \/\/ (.*)$/gm,
        (_, value, shown) => `checks.equal(String(${value}), ${JSON.stringify(shown)});`,
      )
      .replace(/^([^=\n]*); \/\/ ("[^"]*"|\{[^…]*:[^…]*\})$/gm, "checks.deepEqual($1, $2);");
    writeFileSync(join(folder, "example.mjs"), setting + checked);
    const { status, stderr } = spawnSync(process.execPath, ["example.mjs"], { cwd: folder, encoding: "utf8" });
    expect(status, stderr).toBe(0);
  });
});

test.each(["README.md", "docs/tutorial.md", "docs/recipes.md", "docs/fitting.md"])("a reader can follow %s", (page) => {
  const folder = scratch({ "school.csv": SCHOOL_CSV });
  const printed = follow(page, folder);
  expect(printed).not.toEqual([]);
  for (const { call, shown, status, stdout, stderr } of printed) {
    expect(status, `${call}\n${stderr}`).toBe(shown.includes("fails") ? 1 : 0);
    for (const part of shown.split(/ *…\n?/)) expect(stdout, call).toContain(part);
  }
});

test("the library's page covers every export", () => {
  expect(Object.keys(library).filter((name) => !textOf("docs/library.md").includes(`\`${name}`))).toEqual([]);
});

test.each(pages)("the links of %s lead somewhere", (page) => {
  const anchorsOf = (file) =>
    Array.from(textOf(file).matchAll(/^#+ (.*)$/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\d -]/gu, "")
        .replaceAll(" ", "-"),
    );
  const prose = textOf(page).replace(/^```.*?^```$|`[^`\n]*`/gms, "");
  const broken = Array.from(prose.matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g)).filter(([, path, anchor]) => {
    const file = path ? join(dirname(page), path) : page;
    return !existsSync(join(root, file)) || (anchor && !anchorsOf(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
