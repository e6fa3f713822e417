import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { spawnSync } from "node:child_process";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { episym, scratch } from "../helpers/cli.ts";
import { documentsIn, regenerate } from "../helpers/derivations.ts";
import { casePath } from "../helpers/models.ts";
import { inspectPage, latexProblems, launchBrowser } from "../helpers/typeset.ts";

let browser;
beforeAll(async () => (browser = await launchBrowser()), 60_000);
afterAll(() => browser.close());

/** Nothing is wrong with the page on a phone, and on a wide screen nothing needs scrolling either. */
async function expectSoundPage(file) {
  const [narrow, wide] = [await inspectPage(browser, file, 360), await inspectPage(browser, file, 1000)];
  expect.soft([...narrow.problems, ...wide.problems], file).toEqual([]);
  expect.soft(wide.scrolled, file).toBe(0);
  expect.soft(wide.fonts, file).toEqual(expect.arrayContaining(["KaTeX_Main", "KaTeX_Math"]));
  return wide;
}

describe("the documents of derivations/", () => {
  const folder = mkdtempSync(join(tmpdir(), "episym-"));
  beforeAll(() => expect(regenerate(folder).status).toBe(0), 600_000);
  afterAll(() => rmSync(folder, { recursive: true }));

  test("compile with pdflatex, and stay on their pages", () => {
    const files = documentsIn(folder, ".tex");
    expect(files).not.toEqual([]);
    for (const file of files) expect.soft(latexProblems(join(folder, dirname(file)), basename(file)), file).toEqual([]);
  });

  test("load in a browser with no network", async () => {
    for (const file of documentsIn(folder, ".html")) await expectSoundPage(join(folder, file));
  });
});

test.each([
  "large/16-age-groups",
  "large/30-stages",
  "models/chitnis-malaria",
  "models/exponential-incidence",
  "models/multigroup-sirs",
  "models/sir-closed",
  "habits/names-others-reserve",
  "habits/seasonal",
  "habits/typed-as-printed",
])("%s stays on its pages", async (name) => {
  const folder = scratch();
  expect(episym(["derive", casePath(`${name}.model`), "--out", folder]).status).toBe(0);
  expect(latexProblems(folder, `${basename(name)}.tex`)).toEqual([]);
  await expectSoundPage(join(folder, `${basename(name)}.html`));
});

test("every fragment compiles in a standard article, with the given preamble", () => {
  const folder = scratch();
  episym(["derive", casePath("paper-models/intissar-net-split.model"), "--out", folder]);
  const fragments = join(folder, "intissar-net-split-fragments");
  const inputs = readdirSync(fragments).flatMap((file) => (file === "preamble.tex" ? [] : `\\input{${file}}\n\n`));
  expect(inputs.length).toBeGreaterThan(10);
  const paper = `\\documentclass{article}\n\\input{preamble}\n\\begin{document}\n${inputs.join("")}\\end{document}\n`;
  writeFileSync(join(fragments, "paper.tex"), paper);
  expect(latexProblems(fragments, "paper.tex")).toEqual([]);
});

test("a title, a note and a scenario's name that look like markup stay text", async () => {
  const title = String.raw`\newpage <b>50%</b> & R₀ ~ x^2 </title>`;
  const lines = [
    `title: ${title}`,
    String.raw`note: \textbf{López} <script>1</script> 感染`,
    `scenario "<i>a_b & c</i>": b = 2`,
  ];
  const folder = scratch({
    "m.model": [...lines, "S' = -b*S*I + g*I", "I' = b*S*I - g*I", "b = 1", "g = 0.5", "S(0) = 1"].join("\n"),
  });
  expect(episym(["derive", "m.model", "--out", "."], folder).status).toBe(0);

  const page = await expectSoundPage(join(folder, "m.html"));
  expect(page.title).toBe(title);
  expect(latexProblems(folder, "m.tex")).toEqual([]);
  const printed = spawnSync("pdftotext", ["m.pdf", "-"], { cwd: folder, encoding: "utf8" }).stdout;
  for (const piece of [String.raw`\newpage <b>50%</b> &`, "<script>1</script>", "<i>a_b & c</i>"]) {
    expect(page.text).toContain(piece);
    expect(printed).toContain(piece);
  }
});
