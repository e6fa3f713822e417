// Shows that the checker can fail, and fails only with cause. It changes every third claim once; MUTANTS=5 changes
// every claim five times, and prints the counts.
import { readFileSync } from "node:fs";
import { all, create } from "mathjs";
import { describe, expect, test } from "vitest";
import { plainText } from "../../../src/model/message.ts";
import { toExpr } from "../../../src/algebra/convert.ts";
import { call, neg, num, sym } from "../../../src/algebra/trees/expr.ts";
import { Rational } from "../../../src/algebra/rational.ts";
import { toText } from "../../../src/algebra/trees/text.ts";
import { children, symbolsOf, visit } from "../../../src/algebra/trees/walk.ts";
import { replaceOutermost } from "../../../src/check/language/claim.ts";
import { checkClaims } from "../../../src/check/engine.ts";
import { isDiseaseFree } from "../../../src/check/functions/model.ts";
import { randomNumbers } from "../../../src/floating/random.ts";
import { readCheckLines } from "../../../src/check/language/lines.ts";
import { Scope } from "../../../src/check/scope.ts";
import { caseModel, casesIn, modelOf } from "../../helpers/models.ts";
import { paperModels } from "../../helpers/derivations.ts";

const MUTANTS = Number(process.env.MUTANTS ?? 1);
const math = create(all, { number: "BigNumber", precision: 80 });

/** The formula with one token changed: a sign, a symbol, a number, a dropped operand, or a fraction's two halves. */
function mutant(formula, names, random) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const nodes = [];
  visit(formula, (x) => x.kind !== "matrix" && nodes.push(x));
  const target = pick(nodes);
  const parts = children(target);
  const fewer = parts.toSpliced(Math.floor(random() * parts.length), 1);
  const changed =
    {
      symbol: () => sym(pick(names.filter((name) => name !== target.name)) ?? "t"),
      number: () => num(target.value.plus(Rational.ONE)),
      sum: () =>
        random() < 0.5 ? { kind: "sum", terms: fewer } : { kind: "sum", terms: parts.with(-1, neg(parts.at(-1))) },
      product: () => ({ kind: "product", factors: fewer }),
      quotient: () => ({ kind: "quotient", numerator: parts[1], denominator: parts[0] }),
    }[target.kind] ?? (() => neg(target));
  return replaceOutermost(formula, (x) => (x === target ? changed() : undefined));
}

/** The entries of a formula by mathjs. Names are prefixed, so that none is a unit or a constant there. */
function entriesAt(x, point) {
  const evaluated = (y) => {
    const scope = new Map(symbolsOf(y).map((name, i) => [`v${i}`, valueOf(name)]));
    const names = symbolsOf(y);
    const text = toText(
      replaceOutermost(y, (z) => (z.kind === "symbol" ? sym(`v${names.indexOf(z.name)}`) : undefined)),
    );
    return math.evaluate(text, scope);
  };
  const valueOf = (name) => {
    const known = point(name);
    return known.kind ? evaluated(known) : known;
  };
  const value = evaluated(x);
  return math.isMatrix(value) ? value.toArray().flat() : [value];
}

/** mathjs has only short complex numbers. */
function distance(a, b) {
  const [x, y] = [a, b].some(math.isComplex) ? [a, b].map((z) => (math.isComplex(z) ? z : math.number(z))) : [a, b];
  return math.number(math.abs(math.subtract(x, y)));
}

const agree = (a, b) =>
  a.length === b.length && a.every((x, i) => distance(x, b[i]) <= 1e-60 * (1 + math.number(math.abs(x))));

const BASIC = ["exp", "log", "sqrt", "abs", "min", "max"];

/** Whether mathjs can evaluate the printed side alone. */
function isPlain(x) {
  let plain = true;
  visit(x, (y) => (plain &&= y.kind === "call" ? BASIC.includes(y.name) : y.kind !== "if" && !y.name?.startsWith("@")));
  return plain;
}

async function mutate(model, tally) {
  const random = randomNumbers();
  const equalities = (await readCheckLines(model)).claims.filter(
    ({ statement, expected, within }) => statement.relation === "==" && !within && (expected ?? "holds") === "holds",
  );
  for (const claim of equalities.filter(() => process.env.MUTANTS || tally.claims++ % 3 === 0)) {
    const scope = new Scope(model, claim);
    const original = scope.expand(claim.statement.right);
    const [before] = await checkClaims(model, [claim]);
    if (before.verdict === "holds" && before.method === "printed digits" && original.kind === "number") {
      // One unit of the last digit can be a tie, and two cannot.
      const numeral = original.numeral.replace(/\d(?=e|$)/i, (digit) => `${(+digit + 2) % 10}`);
      const right = { kind: "number", value: Rational.parse(numeral), numeral };
      const [after] = await checkClaims(model, [{ ...claim, statement: { ...claim.statement, right } }]);
      expect(after.verdict, `${claim.label} = ${numeral}`).toBe("fails");
      tally.digits++;
    }
    if (before.verdict !== "holds" || !["exact", "50 digits"].includes(before.method) || !isPlain(original)) continue;
    const names = [...new Set([...symbolsOf(original), ...model.parameters.slice(0, 3)])];
    const atRest = (name) =>
      isDiseaseFree(scope.expand(claim.statement.left)) && model.states.includes(name)
        ? toExpr(scope.result(call("dfe", sym(name))))
        : undefined;
    const special = (name) =>
      claim.where.has(name) ? scope.expand(claim.where.get(name)) : (model.definitions.get(name) ?? atRest(name));
    const isShifted = [...scope.specialCases].some(([name, f]) => f.dependsOn(name));
    for (let i = 0; i < MUTANTS && !isShifted; i++) {
      const right = mutant(original, names, random);
      const about = `${model.file}, ${claim.label}: ${toText(right)}`;
      const [finding] = await checkClaims(model, [{ ...claim, statement: { ...claim.statement, right } }]);
      // A claim that is sure to fail gives a point that meets the conditions of this one.
      const doubled = { ...claim.statement, left: { kind: "sum", terms: names.map(sym) }, right: num(-1) };
      const isFree = !claim.atSteadyState && !claim.given;
      const [{ counterexample }] =
        finding.counterexample || isFree ? [finding] : await checkClaims(model, [{ ...claim, statement: doubled }]);
      const drawn = new Map();
      const point = (name) =>
        counterexample?.point.get(name) ??
        special(name) ??
        (scope.isAboutValues ? scope.model.values.get(name) : undefined) ??
        drawn.get(name) ??
        drawn.set(name, math.bignumber(0.1 + 0.2 * random())).get(name);
      const valuesOf = (x) => entriesAt(x, point);
      tally.tried++;
      if (finding.verdict === "undecided") {
        expect(plainText(finding.reason), about).toMatch(/divides by zero|has no|nothing defines|at values|no value/);
        tally.undecided++;
      } else if (finding.verdict === "holds") {
        expect(agree(valuesOf(right), valuesOf(original)), about).toBe(true);
        tally.unchanged++;
      } else if (counterexample) {
        expect(agree(valuesOf(right), valuesOf(original)), about).toBe(false);
        if (isFree && finding.derived) expect(agree(valuesOf(finding.derived), valuesOf(original)), about).toBe(true);
        tally.caught++;
        tally.explained += +(finding.diagnoses.length > 0);
      } else tally.caught++;
    }
  }
}

async function mutateAll(models) {
  const tally = { claims: 0, tried: 0, caught: 0, unchanged: 0, undecided: 0, explained: 0, digits: 0 };
  for (const model of models) await mutate(model, tally);
  if (process.env.MUTANTS) console.log({ ...tally, claims: undefined });
  expect(tally.caught).toBeGreaterThan(0.8 * tally.tried);
  expect(tally.explained).toBeGreaterThan(0.8 * tally.caught);
}

describe("a change of one token in a claim that holds is caught, unless it leaves the value as it is", () => {
  test("in the standard models", { timeout: 0 }, () => mutateAll(casesIn("claims").map(caseModel)));
  test("in the papers", { timeout: 0 }, () =>
    mutateAll(paperModels().map((file) => modelOf(readFileSync(file), file))),
  );
});
