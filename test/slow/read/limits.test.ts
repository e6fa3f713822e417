import { array, assert, constantFrom, nat, property, tuple } from "fast-check";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { convert, InputError, readModel } from "../../../src/index.ts";
import { event, initially, lambda, list, parameters, reaction, rule, sbml } from "../../helpers/sbml.ts";

const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join("\n");
const chain = (count, formula) => `x' = a0\n${lines(count, (i) => `a${i} = ${formula(`a${i + 1}`)}`)}`;

function functions(count, body) {
  const nested = Array.from({ length: count }, (_, i) =>
    lambda(
      `f${i + 1}`,
      ["x"],
      body((x) => [`<ci>f${i}</ci>`, x]),
    ),
  );
  const rate = rule("rate", "x", [`<ci>f${count}</ci>`, "x"]);
  return sbml(
    list("FunctionDefinitions", lambda("f0", ["x"], "x"), ...nested),
    parameters({ x: 1 }),
    list("Rules", rate),
  );
}

test.each([
  ["20,000,000 bytes", () => "#".repeat(20_000_001)],
  ["5,000 states", () => lines(5001, (i) => `x${i}' = 1`)],
  ["200 characters", () => `x' = ${"a".repeat(201)}`],
  ["400 digits", () => `x' = 0.${"1".repeat(400)}`],
  ["200 levels", () => `x' = ${"(".repeat(201)}x${")".repeat(201)}`],
  ["200 levels", () => `x' = ${"-".repeat(100_000)}x`],
  ["200 levels", () => `x' = ${"x^".repeat(10_000)}x`],
  ["200 levels", () => `x' = ${"x/".repeat(10_000)}x`],
  ["50,000 names and numbers", () => `x' = ${"x+".repeat(50_000)}x`],
  ["600 levels", () => chain(12_000, (next) => `${next} + 1`)],
  ["10,000,000 names and numbers", () => chain(100, (next) => `${next} + ${next}`)],
  ["10,000", () => chain(100, (next) => `${next}^2`)],
  ["10,000", () => "x' = 9^9^9"],
  ["600 levels", () => sbml("<notes>", "<p>".repeat(1000))],
  ["600 levels", () => functions(1000, (f) => f("x"))],
  ["50,000 names and numbers", () => functions(60, (f) => ["plus", f("x"), f("x")])],
  ["2,000,000 names and numbers", () => functions(60, (f) => f(f("x")))],
])("the refusal names the limit of %s", (limit, text) => {
  expect(() => readModel(text())).toThrow(
    expect.objectContaining({ reason: expect.stringContaining(`the limit is ${limit}`) }),
  );
});

test("what is just within the limits is read, written and read again", () => {
  const states = `${lines(1000, (i) => `x${i}' = -k*x${i}/N`)}\nN = 0${lines(1000, (i) => `+ x${i}`)}`;
  for (const text of [states, `x' = ${"sin(".repeat(198)}x${")".repeat(198)}`, chain(290, (next) => `${next} + 1`)]) {
    const model = readModel(text);
    for (const to of ["model", "sbml"]) expect(readModel(convert(model, { to }).text).states).toEqual(model.states);
  }
});

/** A text is refused, or else it is read and then survives being written. */
function readsOrRefuses(text) {
  let model;
  try {
    model = readModel(text);
    convert(model, { to: "sbml" });
  } catch (error) {
    if (error instanceof InputError) return;
    throw error;
  }
  expect(readModel(convert(model).text).states).toEqual(model.states);
}

/** Edits of a text that is cut into pieces: each drops some, and puts in a given piece or a copy of another. */
function mutations(pieces, insertions) {
  const edit = tuple(nat(1e6), nat(2), nat(1e6), constantFrom(undefined, undefined, "", ...insertions));
  return array(edit, { minLength: 1, maxLength: 3 }).map((edits) => {
    const result = [...pieces];
    for (const [at, dropped, from, given] of edits)
      result.splice(at % result.length, dropped, given ?? pieces[from % pieces.length]);
    return result.join("");
  });
}

const FUZZING = { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 300) };
const SIGNS = [..."()[]{}$\"'#,;:=+-*/^<\n\\@_ ²β₁0t", "if", "not", " and ", "pi", "e", "(0)", "(t)", " in ", "1e9"];

test("damaged model files are read or refused", () => {
  const pieces = readFileSync(new URL("../../formats/version-1.model", import.meta.url), "utf8").match(/\w+|[^]/g);
  assert(property(mutations(pieces, SIGNS), readsOrRefuses), FUZZING);
});

test("random formulas are read or refused", () => {
  const texts = array(constantFrom(...SIGNS, "x", "a", "if(", "exp("), { maxLength: 9 }).map(
    (signs) => `x' = ${signs.join("")}`,
  );
  assert(property(texts, readsOrRefuses), FUZZING);
});

test("damaged SBML is read or refused", () => {
  const document = sbml(
    list("FunctionDefinitions", lambda("f", ["y"], ["piecewise", ["piece", "y", ["gt", "y", 0]], ["otherwise", 0]])),
    list("Compartments", '<compartment id="V" size="2"/>'),
    list("Species", '<species id="A" compartment="V" initialAmount="1"/>'),
    parameters({ k: 1, x: 2, z: 3, c: 4 }),
    list("InitialAssignments", initially("c", ["times", "A", "z"]), initially("k", ["root", ["degree", 3], "c"])),
    list("Rules", rule("rate", "x", ["<ci>f</ci>", "r"]), rule("assignment", "z", ["minus", "x", "time"])),
    list("Reactions", reaction("r", { A: 1 }, {}, ["times", "V", "k", "j"], { j: 2 })),
    list("Events", event(["and", ["gt", "time", "c"], ["lt", "time", 9]], { k: 2, A: ["divide", "A", 2] })),
  );
  expect(readModel(document).states).toEqual(["A", "x"]);
  const pieces = document.match(/<(ci|cn|csymbol)\b.*?<\/\1>|<\w+\/>|"[^"]*"|[^<"]+|</g);
  const insertions = [
    "<sep/>",
    "<true/>",
    "<xor/>",
    "<apply/>",
    "<piecewise/>",
    "<ci>V</ci>",
    "<cn>0</cn>",
    '""',
    '"-1"',
  ];
  const sameKind = tuple(nat(1e6), nat(1e6)).map(([at, from]) => {
    const kinds = [/^"/, /^<c/, /^<\w+\/>/].map((kind) => pieces.flatMap((piece, i) => (kind.test(piece) ? i : [])));
    const places = kinds[(at + from) % 3];
    return pieces.with(places[at % places.length], pieces[places[from % places.length]]).join("");
  });
  assert(property(mutations(pieces, insertions), readsOrRefuses), FUZZING);
  assert(property(sameKind, readsOrRefuses), FUZZING);
});
