import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { check } from "../../../src/library/claims/check.ts";
import { checkPaper } from "../../../src/library/claims/paper-claims.ts";
import { readModel } from "../../../src/library/models/read.ts";
import { episym, scratch } from "../../helpers/cli.ts";

const r = String.raw;
const SYSTEM = r`\[ S' = \Lambda - \beta SI - \mu S, \quad I' = \beta SI - \gamma I \]`;
const FILES = {
  "paper.tex": r`\title{A <b>bold</b> 100\% "title"} ${SYSTEM} Let $x > 0$. \input{results}`,
  "results.tex": "The reproduction number is\n" + r`$R_0 = \frac{\beta\Lambda}{\mu\gamma} = \frac{\beta}{\gamma}$.`,
};

test("check names the file and line of each link, and ends with the count of formulas", () => {
  const folder = scratch(FILES);
  const { status, stdout } = episym(["check", "paper.tex", "--out", "report"], folder);
  expect(status).toBe(1);
  expect(stdout).toMatch(/^results.tex:2:\d+: error: R0 on line 2/);
  expect(stdout).toMatch(/\n4 formulas read: 2 in systems, 1 checked, 1 passed over\n$/);
  expect(readFileSync(join(folder, "report/paper-audit.html"), "utf8")).not.toContain("<b>bold");
});

test("convert writes the claims, and check judges them alike", () => {
  const folder = scratch(FILES);
  expect(episym(["convert", "paper.tex", "--out", "a.model"], folder).status).toBe(0);
  const { claims } = JSON.parse(episym(["check", "a.model", "--json"], folder).stdout);
  expect(claims).toMatchObject([{ verdict: "holds", from: "line 2 of results.tex" }, { verdict: "fails" }]);
});

test("values that are set reach a printed number", async () => {
  const text = r`${SYSTEM} The reproduction number is $\mathcal{R}_0 = 1.67$.`;
  const { claims } = await checkPaper(text, { set: { beta: 0.5, Lambda: 1, mu: 1, gamma: 0.3 } });
  expect(claims).toMatchObject([{ verdict: "holds", method: "printed digits" }]);
});

test("a paper's model alone is not taken to have no errors", async () => {
  await expect(check(readModel(SYSTEM, { file: "a.tex" }))).rejects.toThrow(/checkPaper/);
});

test("functions that multiply without end leave a claim undecided", async () => {
  const uses = (name) => `${name}(x+1)`.repeat(60);
  const { claims } = await checkPaper(
    `${SYSTEM} $f(x) = ${uses("g")}$ $g(x) = ${uses("h")}$ $h(x) = ${uses("f")}$ $R_0 = f(2)$`,
  );
  expect(claims).toMatchObject([{ verdict: "undecided", reason: expect.stringMatching(/limit/) }]);
});
