import { describe, expect, test } from "vitest";
import { toExpr } from "../../src/algebra/convert.ts";
import { add, div, mul, neg, sym } from "../../src/algebra/trees/expr.ts";
import { toText } from "../../src/algebra/trees/text.ts";
import { mapChildren, substitute, termsOfSum } from "../../src/algebra/trees/walk.ts";
import { flows } from "../../src/analysis/structure/flows.ts";
import { infected } from "../../src/analysis/structure/infected.ts";
import { split } from "../../src/analysis/structure/new-infections.ts";
import { evaluatorWith } from "../../src/analysis/workspace/evaluation.ts";
import { exact } from "../../src/analysis/workspace/exact.ts";
import { randomForName, randomIntegers } from "../../src/floating/random.ts";
import { formulaOf, modelOf } from "../helpers/models.ts";

/** Each model with its new infections, as they are read by hand. */
const MODELS = [
  [
    "S' = L - b*S*I - c*S*J + g*I + r*J/(1 + h*J) - m*S; I' = b*S*I - (g + m)*I; J' = c*S*J - r*J/(1 + h*J) - m*J",
    { I: "b*S*I", J: "c*S*J" },
  ],
  ["I' = b*(N - I - R)*I/N - (g + d)*I; R' = g*I - d*R; N' = (a - d)*N", { I: "b*(N - I - R)*I/N" }],
  [
    "S' = w*R - b*I*S^q - c*J*S^q; I' = b*I*S^q - g*I; J' = c*J*S^q - h*J; R' = g*I + h*J - w*R",
    { I: "b*I*S^q", J: "c*J*S^q" },
  ],
  [
    "S' = L - (1 - p)*b*S*I - m*S; E' = (1 - p)*b*S*I - (s + m)*E; I' = s*E - (g + m)*I",
    { E: "(1 - p)*b*S*I", I: "0" },
  ],
  [
    "S' = L - f - m*S; E' = f - (s + m)*E; I' = s*E - (g + m)*I; M' = c + a*I - d*M; f = (b - h*M/(k + M))*S*I",
    { E: "f", I: "0" },
  ],
  ["S' = L - (b - h)*S*I - m*S; I' = (b - h)*S*I - (g + m)*I", { I: "(b - h)*S*I" }],
  [
    "S' = L - f*S - m*S; E' = f*S - (s + m)*E; I' = p*s*E - (g + m)*I; A' = (1 - p)*s*E - (h + m)*A; R' = g*I + h*A - m*R; N = S + E + I + A + R; f = b*(I + e*A)/N",
    { E: "f*S", I: "0", A: "0" },
  ],
  ["S' = L - b*S*I - m*S; I' = b*S*I - ((1 - p)*r + m)*I; R' = (1 - p)*r*I - m*R", { I: "b*S*I" }],
  ["S' = m*(1 - p*I) - b*S*I - m*S; I' = b*S*I + p*m*I - (g + m)*I; R' = g*I - m*R", { I: "b*S*I + p*m*I" }],
  [
    "S' = L*(1 - p*I/N) - b*S*(I + e*A)/N - m*S; I' = L*p*I/N + b*S*(I + e*A)/N - (s + m)*I; A' = s*I - (m + d)*A; N = S + I + A",
    { I: "L*p*I/N + b*S*(I + e*A)/N", A: "0" },
  ],
  ["E' = b*I*(N - E - I - R)/N - s*E; I' = s*E - g*I; R' = g*I - w*R", { E: "b*I*(N - E - I - R)/N", I: "0" }],
  ["I' = b*I*(N - I - V) - g*I; V' = v*(N - I - V) - w*V", { I: "b*I*(N - I - V)" }],
  ["x' = a*z*(1 - x) - r*x; z' = c*x*(1 - z) - m*z", { x: "a*z*(1 - x)", z: "c*x*(1 - z)" }],
  ["S' = L - S*(1 - exp(-b*I)) - m*S; I' = S*(1 - exp(-b*I)) - g*I", { I: "S*(1 - exp(-b*I))" }],
  ["S' = L - b*S*I/(1 + a*I) - m*S; I' = b*S*I/(1 + a*I) - (g + m)*I", { I: "b*S*I/(1 + a*I)" }],
  ["S' = L - b*S*W/(K + W) - m*S; I' = b*S*W/(K + W) - (g + m)*I; W' = x*I - d*W", { I: "b*S*W/(K + W)", W: "x*I" }],
  ["S' = L - b*S*I - m*S; E' = b*S*I - k_1*E; I' = s*E - k_2*I; R' = g*I - m*R", { E: "b*S*I", I: "0" }],
  ["S' = L - b*S*I - m*S; E' = b*S*I - q*b*E*I - (k + m)*E; I' = k*E + q*b*E*I - (g + m)*I", { E: "b*S*I", I: "0" }],
  ["S' = b*N - (d + (b - d)*N/K)*S - c*S*I/N; I' = c*S*I/N - (d + (b - d)*N/K + a)*I; N = S + I", { I: "c*S*I/N" }],
  ["x' = r*x*(1 - (x + y)/K) - b*x*v; y' = b*x*v - a*y; v' = k*y - b*x*v - u*v", { y: "b*x*v", v: "k*y" }],
  ["s' = r*s*(1 - s - i) - b*s*i - s*y; i' = b*s*i - c*i - i*y; y' = (s + i)*y - d*y", { i: "b*s*i" }],
  ["S' = m - b*S*I - a*S*H - (v + m)*S; H' = a*S*H - b*H*I - m*H; I' = b*(S + H)*I - (g + m)*I", { I: "b*(S + H)*I" }],
  [
    "U' = b*U*(U + (1 - q)*W)/(U + W) + (1 - v)*c*W - d*U*(1 + (U + W)/K); W' = v*c*W - e*W*(1 + (U + W)/K)",
    { W: "v*c*W" },
  ],
  ["U' = b*U*(U + (1 - q)*W)/(U + W) - d*U*(1 + (U + W)/K); W' = c*W - e*W*(1 + (U + W)/K)", { W: "c*W" }],
  ["H' = r*H*(1 - H/K) - a*P; P' = b*W*H - m*P - c*P^2/H; W' = l*P - g*W - b*W*H", { P: "0", W: "l*P" }],
  [
    "S' = L - (x + y + m)*S + g*I; I' = x*S - y*I - (g + m)*I; J' = y*S - s*x*J + g*C - (m + d)*J; C' = y*I + s*x*J - (g + m + d)*C; x = a*(I + C); y = b*(J + C)",
    { I: "x*S", J: "y*S", C: "0" },
  ],
];

const inlined = (model, x) =>
  substitute(x, (name) => (model.definitions.has(name) ? inlined(model, model.definitions.get(name)) : undefined));

function summands(x) {
  if (x.kind === "sum") return x.terms.flatMap(summands);
  if (x.kind === "negation") return summands(x.operand).map(neg);
  if (x.kind === "quotient") return summands(x.numerator).map((term) => div(term, x.denominator));
  if (x.kind !== "product") return [x];
  return x.factors.map(summands).reduce((sofar, next) => sofar.flatMap((a) => next.map((b) => mul(a, b))));
}

function shuffled(list, draw) {
  const keyed = list.map((item) => ({ item, key: draw(1000) }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

function reordered(x, draw) {
  const y = mapChildren(x, (child) => reordered(child, draw));
  if (y.kind === "sum") return add(...shuffled(y.terms, draw));
  return y.kind === "product" ? mul(...shuffled(y.factors, draw)) : y;
}

/** Each gives another right side of the same value. `define` names a formula. */
const REWRITINGS = {
  "as written": (x) => x,
  "multiplied out": (x) => add(...summands(x)),
  "with each term named": (x, { define }) =>
    add(...termsOfSum(x).map((term) => (term.kind === "negation" ? neg(define(term.operand)) : define(term)))),
  "as one fraction": (x, { model }) => toExpr(exact(model, x)),
  "with the state pulled out": (x, { state }) => {
    const factorsOf = (term) => (term.kind === "negation" ? factorsOf(term.operand) : (term.factors ?? [term]));
    const has = (term) => factorsOf(term).filter((factor) => factor.name === state).length === 1;
    const perHead = (term) => {
      const rest = mul(...factorsOf(term).filter((factor) => factor.name !== state));
      return term.kind === "negation" ? neg(rest) : rest;
    };
    const terms = summands(x);
    return add(mul(sym(state), add(...terms.filter(has).map(perHead))), ...terms.filter((term) => !has(term)));
  },
};

/** The model rewritten, with new names, and with its terms and equations in another order. */
function rewritten(model, rewrite, draw) {
  const old = shuffled([...model.states, ...model.parameters], draw);
  const names = new Map(old.map((name, i) => [name, `q_${i}`]));
  const write = (x) => toText(substitute(x, (name) => (names.has(name) && sym(names.get(name))) || undefined));
  const lines = [];
  const define = (x) => {
    const name = `f_${lines.length}`;
    lines.push(`${name} = ${write(x)}`);
    return sym(name);
  };
  for (const state of shuffled(model.states, draw)) {
    const equation = inlined(model, model.equations[model.states.indexOf(state)]);
    const side = write(reordered(rewrite(equation, { model, state, define }), draw));
    lines.push(`${names.get(state)}' = ${side}`);
  }
  return { model: modelOf(lines.join("\n")), oldName: (name) => old[Number(name.slice(2))] };
}

const rounded = (value) => Number(value.toPrecision(9));
const valuesIn = (model, oldName) => evaluatorWith(model, (name) => 0.1 + 0.2 * randomForName(oldName(name)));

/** The new infections, and the flows from one compartment to another, in numbers at one point. */
function inferred(model, oldName = (name) => name) {
  const value = valuesIn(model, oldName);
  expect(infected(model).reason).toBeUndefined();
  const vectors = split(model).value;
  const moves = flows(model).value.filter(({ from, to }) => from && to);
  for (const [i, state] of model.states.entries()) {
    const signed = flows(model).value.map(({ from, to, rate }) => {
      if (to === state) return value(rate);
      return from === state ? -value(rate) : 0;
    });
    expect(signed.reduce((a, b) => a + b)).toBeCloseTo(value(model.equations[i]), 10);
    const row = vectors.infected.indexOf(state);
    if (row < 0) continue;
    expect(value(vectors.newInfections[row]) - value(vectors.transitions[row])).toBeCloseTo(
      value(model.equations[i]),
      10,
    );
  }
  return {
    gained: Object.fromEntries(vectors.infected.map((x, i) => [oldName(x), rounded(value(vectors.newInfections[i]))])),
    moves: Object.fromEntries(
      moves.map(({ from, to, rate }) => [`${oldName(from)} ${oldName(to)}`, rounded(value(rate))]),
    ),
  };
}

describe("what is inferred does not depend on the spelling", () => {
  test.each(MODELS)("%s", (lines, byHand) => {
    const model = modelOf(lines.replaceAll(";", "\n"));
    const value = valuesIn(model, (name) => name);
    const gained = Object.fromEntries(
      Object.entries(byHand).map(([state, text]) => [state, rounded(value(formulaOf(text)))]),
    );
    const { moves } = inferred(model);
    const draw = randomIntegers(lines.length);
    for (const [how, rewrite] of Object.entries(REWRITINGS)) {
      const other = rewritten(model, rewrite, draw);
      expect(inferred(other.model, other.oldName), how).toEqual({ gained, moves });
    }
  });
});
