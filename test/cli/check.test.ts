import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SEIR } from "../helpers/claims.ts";
import { episym, root, scratch } from "../helpers/cli.ts";

const RIGHT = 'check "trace": trace(@V) = sigma + gamma + 2*mu';
const WRONG = 'check "det": det(@V) = sigma*gamma';

const run = (lines, ...flags) => episym(["check", "a.model", ...flags], scratch({ "a.model": `${SEIR}${lines}\n` }));

test.each([
  [RIGHT, 0, "holds"],
  [WRONG, 1, "fails"],
  [`${WRONG}; expect fails`, 0, "fails"],
  [`${RIGHT}; expect fails`, 1, "holds"],
  ["check @R0 = unknown", 0, "undecided"],
  ["check @R0 = unknown; expect holds", 1, "undecided"],
])("%s exits with %i", (lines, status, verdict) => {
  const result = run(lines, "--json");
  expect(result.status).toBe(status);
  expect(JSON.parse(result.stdout)).toMatchObject({ passed: status === 0, claims: [{ verdict }] });
});

test("a file without claims is refused", () => {
  expect(run("")).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(/a.model: there is no claim/) });
});

test("--set changes the values that a number is held against", () => {
  expect(run("check @R0 = 4.579", "--set", "beta=0.001").status).toBe(0);
});

test("the manual's first example prints what the manual shows", () => {
  const [, model, , session] = readFileSync(join(root, "docs/checking.md"), "utf8").split(/^```\n/m);
  const { stdout } = episym(["check", "seir.model"], scratch({ "seir.model": model }));
  expect(`$ episym check seir.model\n${stdout}`).toBe(session);
});

test("a folder gives one report, in order, and a user's text stays text", () => {
  const folder = scratch({
    "b.model": 'check "<b>\\input{x}%": (x + 1)^2 = x^2 + 1\n  finding "A square is <i>wrong</i>."\n',
  });
  mkdirSync(join(folder, "inner"));
  writeFileSync(join(folder, "inner/a.model"), `${SEIR}${RIGHT}\ncheck "plot": unchecked "it is absent"\n`);
  expect(episym(["check", ".", "--out", "report"], folder)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/3 claims/),
  });
  const [latex, html] = ["tex", "html"].map((kind) => readFileSync(join(folder, `report/audit.${kind}`), "utf8"));
  expect(latex).toMatch(
    /change a conclusion[^]*Printed beside derived[^]*underline[^]*What holds[^]*not checked[^]*it is absent/i,
  );
  expect(latex).not.toContain("\\input{x}");
  expect(html).toContain("A square is &lt;i&gt;wrong");
  expect(html).not.toContain("<b>\\input");
});

test("the report writes a derived formula with the claim's abbreviations", () => {
  const claim = 'let kappa = sigma + mu\ncheck "x": det(@V)/beta = kappa^3 + 1/Lambda\n';
  const folder = scratch({ "a.model": `${SEIR}${claim}` });
  episym(["check", "a.model", "--out", "."], folder);
  const [derived] = /^.*\\text\{derived\}.*$/m.exec(readFileSync(join(folder, "a-audit.tex"), "utf8"));
  expect(derived).toContain("\\kappa");
  expect(derived).not.toContain("\\sigma");
});
