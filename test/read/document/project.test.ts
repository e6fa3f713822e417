import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { checkPaper } from "../../../src/library/claims/paper-claims.ts";
import { readModel } from "../../../src/library/models/read.ts";
import { episym, scratch } from "../../helpers/cli.ts";

const r = String.raw;
const FILES = {
  "README.md": "x = 1",
  "paper/letter.tex": r`\documentclass{letter} Dear editor`,
  "paper/article.tex": r`\documentclass{article} \input{../macros} \begin{document} \input{Parts/Model} \input{../../secret}`,
  "paper/parts/model.tex": r`\[ S' = m - \b SI - mS, \quad I' = \b SI - gI \] The reproduction number is $R_0 = \b/g$.`,
  "macros.tex": r`\def\b{\beta}`,
  "__MACOSX/paper/._article.tex": "\0",
};
const archive = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, strToU8(text)])));

test("the main file is found among files and in an archive, and nothing outside is read", async () => {
  const model = readModel(FILES);
  expect(model.parameters).toContain("beta");
  expect(model.warnings.join()).toMatch(/secret was not found/);
  const { claims } = await checkPaper(archive(FILES), { file: "a.zip" });
  expect(claims).toMatchObject([{ file: "a.zip/paper/parts/model.tex", verdict: "holds" }]);
});

test("a second document is named, and may be chosen", () => {
  const files = {
    ...FILES,
    "paper/supplement.tex": r`\documentclass{article} \[ X' = -k X Y, \quad Y' = k X Y - Y \]`,
  };
  expect(readModel(files).warnings[0]).toMatch(
    /paper\/article.tex is taken as the main file, and not paper\/supplement.tex/,
  );
  expect(readModel(files, { file: "paper/supplement.tex" }).states).toEqual(["X", "Y"]);
});

test("what is no archive, or holds no document, is refused", () => {
  expect(() => readModel(strToU8("text"), { file: "a.zip" })).toThrow(/not a .zip/);
  expect(() => readModel(archive({ "a.pdf": "" }), { file: "a.zip" })).toThrow(/no document in it[^]*\.Rnw/);
});

test("an unknown ending gets the list of those that are read, unless it is a model file", () => {
  expect(() => readModel(new Uint8Array([80, 75, 3, 4, 0]), { file: "a.docx" })).toThrow(
    /a .docx file cannot be read[^]*\.ipynb/,
  );
  expect(() => readModel("Some words.", { file: "a.text" })).toThrow(/ending .text is unknown[^]*\.ipynb/);
  expect(readModel("S' = -S", { file: "a.txt" }).states).toEqual(["S"]);
});

test("the command takes a folder and a .zip, and follows no link", () => {
  const folder = scratch({ "secret.tex": r`\[ Z' = Z \]` });
  mkdirSync(join(folder, "project/paper/parts"), { recursive: true });
  for (const [path, text] of Object.entries(FILES).slice(0, -1)) writeFileSync(join(folder, "project", path), text);
  symlinkSync(join(folder, "secret.tex"), join(folder, "project/main.tex"));
  writeFileSync(join(folder, "a.zip"), archive(FILES));
  for (const input of ["project", "a.zip"]) {
    const { claims } = JSON.parse(episym(["check", input, "--json"], folder).stdout);
    expect(claims).toMatchObject([{ file: `${input}/paper/parts/model.tex`, verdict: "holds" }]);
  }
});
