import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { episym, scratch } from "../helpers/cli.ts";

const SIS = "S' = L - b*S*I + g*I - m*S\nI' = b*S*I - (g + m)*I\n";

test("derive --out writes the same documents on each run, and the page embeds its fonts", () => {
  const folder = scratch({ "sis.model": SIS });
  for (const out of ["a", "b"]) expect(episym(["derive", "sis.model", "--out", out], folder).status).toBe(0);
  const read = (path) => readFileSync(join(folder, path), "utf8");
  for (const file of ["sis.tex", "sis.html", "sis-fragments/R0.tex"]) expect(read(`a/${file}`)).toBe(read(`b/${file}`));
  expect(read("a/sis.html")).toMatch(/font-family:KaTeX_Math;[^}]*url\(data:font\/woff2;base64,[\w+/]{1000}/);
  expect(read("a/sis.html").match(/url\((?!data:|#)|<script|\ssrc=|<link/g)).toBeNull();
});

test("a fragment whose result is gone is removed, and the user's own file beside it is kept", () => {
  const folder = scratch({ "m.model": SIS });
  const [R0, own] = ["R0.tex", "own.tex"].map((file) => join(folder, "m-fragments", file));
  episym(["derive", "m.model", "--out", "."], folder);
  expect(existsSync(R0)).toBe(true);
  writeFileSync(own, "mine");
  writeFileSync(join(folder, "m.model"), "x' = a - b*x\n");
  expect(episym(["derive", "m.model", "--out", "."], folder).status).toBe(0);
  expect([existsSync(R0), existsSync(own)]).toEqual([false, true]);
});

test("a paper is never written over by its own derivation", () => {
  const paper = String.raw`\begin{align} \frac{dS}{dt} &= -\beta S I \\ \frac{dI}{dt} &= \beta S I - \gamma I \end{align}`;
  const folder = scratch({ "paper.tex": paper });
  const run = episym(["derive", "paper.tex", "--out", "."], folder);
  expect(run.status).toBe(2);
  expect(run.stderr).toContain("never written over");
  expect(readFileSync(join(folder, "paper.tex"), "utf8")).toBe(paper);
});
