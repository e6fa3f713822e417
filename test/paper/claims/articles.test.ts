import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { check } from "../../../src/library/claims/check.ts";
import { checkPaper, convertPaper } from "../../../src/library/claims/paper-claims.ts";
import { readModel } from "../../../src/library/models/read.ts";

const textsIn = (folder) => {
  const url = new URL(folder, import.meta.url);
  return readdirSync(url).map((file) => [file, readFileSync(new URL(file, url), "utf8")]);
};

// A comment such as "% R0 fails" stands on the line of each claim. The formulas were derived apart from episym.
describe.each(textsIn("articles/"))("%s", (file, text) => {
  let result;
  const checked = () => (result ??= checkPaper(text, { file }));

  test("has just the claims and verdicts that its comments name", async () => {
    const comments = (line) => [...line.matchAll(/(?:%|<!--) (\w+) (holds|fails|undecided)/g)];
    const wanted = text
      .split("\n")
      .flatMap((line, i) => comments(line).map(([, quantity, verdict]) => `${i + 1} ${quantity} ${verdict}`));
    const { claims } = await checked();
    const found = claims.toSorted((a, b) => a.line - b.line).map((x) => `${x.line} ${x.quantity} ${x.verdict}`);
    // The steps of a derivation are the subject of other tests.
    const isStep = (x) =>
      !wanted.includes(x) &&
      /(?:step|lyapunov|threshold|charpoly|eigenvalue|coefficient|elasticity) holds$|adjoint undecided$/.test(x);
    expect(found.filter((x) => !isStep(x))).toEqual(wanted);
  });

  test("converts to model files that are judged alike", async () => {
    const { claims } = await checked();
    for (const system of new Set(claims.filter(({ verdict }) => verdict !== "undecided").map((x) => x.system))) {
      const model = readModel((await convertPaper(text, { file, system })).text);
      const converted = await check(model);
      const verdicts = (list) => list.map(({ verdict, entries }) => [verdict, entries]);
      // The steps of a derivation stay in the document.
      const isWritten = (claim) => converted.claims.some(({ from }) => new RegExp(`line ${claim.line} of`).test(from));
      const own = claims.filter((claim) => claim.system === system && claim.quantity !== "step" && isWritten(claim));
      expect(verdicts(converted.claims)).toEqual(verdicts(own));
    }
  });
});

const cases = new Map(textsIn("../../cases/articles/"));
test.each([...cases.keys()].filter((file) => file.endsWith(".tex")))("%s", async (file) => {
  const [{ quantity, verdict, lines }] = JSON.parse(cases.get(file.replace(".tex", ".expect.json"))).paper;
  expect((await checkPaper(cases.get(file))).claims).toMatchObject([{ quantity, verdict, line: lines[0] + 1 }]);
});
