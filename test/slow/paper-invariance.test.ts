import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checkPaper } from "../../src/library/claims/paper-claims.ts";
import { seeded } from "../helpers/formulas.ts";

const article = (file) => readFileSync(new URL(`../paper/claims/articles/${file}`, import.meta.url), "utf8");
const claimsOf = async (text, file) => (await checkPaper(text, { file })).claims;
const verdicts = async (text, file) => (await claimsOf(text, file)).map((x) => `${x.quantity} ${x.verdict}`);
const r = String.raw;

test("other symbols, another order of the equations and harmless sentences change no verdict", async () => {
  const text = article("seir.tex");
  const lines = text.split("\n");
  const at = lines.findIndex((line) => line.includes(r`\der{I} &=`));
  [lines[at], lines[at + 1]] = [`${lines[at + 1]} \\\\`, lines[at].replace(/\\\\$/, "")];
  const changed = lines
    .join("\n")
    .replaceAll(r`\sigma`, " u ")
    .replaceAll(r`\gamma`, r`\theta`)
    .replaceAll(r`\delta`, " v ")
    .replace(r`\section{The threshold}`, r`\section{A neglected tropical disease} Its burden cannot be ignored.`);
  expect(await verdicts(changed, "seir.tex")).toEqual(await verdicts(text, "seir.tex"));
});

const MUTANTS = Number(process.env.MUTANTS ?? 1);

test.each(["dengue-es.tex", "tuberkulosis-id.md"])(
  "in %s, a formula with one token changed never holds",
  async (file) => {
    const random = seeded(5);
    const lines = article(file).split("\n");
    const holding = lines.flatMap((line, i) => (/(?:%|<!--) \w+ holds/.test(line) ? [i] : []));
    expect(holding.length).toBeGreaterThan(2);
    for (const i of holding.flatMap((line) => Array(MUTANTS).fill(line))) {
      const start = lines[i].indexOf("=");
      const tokens = [...lines[i].matchAll(/\+|\\(?:mu|gamma|pi)(?:_[hv])?|N_[hv]/g)].filter((x) => x.index > start);
      const { index, 0: token } = tokens[Math.floor(random() * tokens.length)];
      const mutant =
        lines[i].slice(0, index) + (token === "+" ? "-" : ` 3 ${token}`) + lines[i].slice(index + token.length);
      const claims = await claimsOf(lines.with(i, mutant).join("\n"), file);
      expect(
        claims.filter((x) => x.line === i + 1 && x.verdict === "holds"),
        mutant,
      ).toEqual([]);
    }
  },
);

test("formulas that agree on a slip in the system inherit from it", async () => {
  const [slip, ...others] = await claimsOf(article("slipped-system.tex"), "slipped-system.tex");
  expect(slip).toMatchObject({ quantity: "equation", verdict: "fails", line: 4 });
  const failures = others.filter(({ verdict }) => verdict === "fails");
  expect(failures.map(({ inherits }) => inherits)).toEqual([[slip.label], [slip.label]]);
});
