import { describe, expect, test } from "vitest";
import { num, ONE } from "../../src/algebra/trees/expr.ts";
import { toText } from "../../src/algebra/trees/text.ts";
import { flows } from "../../src/analysis/structure/flows.ts";
import { infected } from "../../src/analysis/structure/infected.ts";
import { valueOfR0 } from "../../src/analysis/threshold/r0-value.ts";
import { contagionsOf } from "../../src/analysis/threshold/rival-contagions.ts";
import { formulaOf, modelOf } from "../helpers/models.ts";

const read = (lines) => modelOf(lines.replaceAll(";", "\n"));
const numbers = (lines) => contagionsOf(read(lines)).map((one) => [one.infected.join(), one.taken, one.value]);
const near = (value) => expect.closeTo(value, 9);

describe("where two contagions are possible, each has its invasion number", () => {
  test("beside an opinion", () => {
    const lines = `S' = m - b*S*I - a*S*H - (v + m)*S; H' = a*S*H - b*H*I - m*H; I' = b*(S + H)*I - (g + m)*I
      m = 0.02, b = 0.1, a = 0.5, v = 0.08, g = 0.18`;
    // With the opinion settled, S = m/a = 0.04 and H = 0.8. Without either, S = 0.2.
    expect(numbers(lines)).toEqual([
      ["I", true, near((0.1 * 0.84) / 0.2)],
      ["H", false, near((0.5 * 0.2) / 0.02)],
    ]);
    expect(numbers(`${lines}; infected: I`)).toEqual([]);
  });

  test("but not in a model with one", () => {
    expect(numbers("S' = m - b*S*I - m*S; I' = b*S*I - g*I")).toEqual([]);
  });
});

test("hosts that take up a pathogen in a closed population are not infected", () => {
  const model = read(`A' = g*B - a*A*B; B' = a*A*B - g*B; P' = s*B - u*P*(H + J) - m*P
    H' = h*J - q*u*P*H - c*H*J; J' = q*u*P*H + c*H*J - h*J`);
  expect(infected(model).value.states).toEqual(["B", "P", "J"]);
});

test("resistant hosts and the fleas on each host are not infected", () => {
  const model = read(`S' = r*S*(1 - T/K) + r*R*(1 - p) - d*S - b*S/T*F*(1 - exp(-a*T))
    I' = b*S/T*F*(1 - exp(-a*T)) - (d + m)*I; R' = r*R*(p - T/K) + m*g*I - d*R; T = S + I + R
    N' = c*N*(1 - N/C) + e/T*F*(1 - exp(-a*T)); F' = (d + m*(1 - g))*I*N - e*F`);
  expect(infected(model).value.states).toEqual(["I", "F"]);
});

describe("a gain beside an exit rate of one parameter", () => {
  const lines = "S' = 1 - b*S*I - S; E' = b*S*I - k*E; I' = s*E - h*I; b = 2, k = 0.5, h = 0.25";
  test("is progression where the exit has room for it", () => {
    expect(valueOfR0(read(`${lines}, s = 0.4`))).toBeCloseTo((2 * 0.4) / (0.5 * 0.25), 9);
  });
  test("is production where it has not", () => {
    expect(valueOfR0(read(`${lines}, s = 40`))).toBeCloseTo(Math.sqrt((2 * 40) / (0.5 * 0.25)), 9);
  });
});

test("declared flows are kept, and the rest of the equations is inferred", () => {
  const declared = (reactants, products, rate) => ({
    reactants: new Map(Object.entries(reactants)),
    products: new Map(Object.entries(products)),
    rate: formulaOf(rate),
  });
  const model = {
    ...read("S' = -b*S*I + w*R; I' = b*S*I - g*I; R' = g*I - w*R"),
    flows: [
      declared({ S: ONE, I: ONE }, { I: num(2) }, "b*S*I"),
      declared({ I: ONE }, {}, "g*I"),
      declared({}, { R: ONE }, "g*I"),
    ],
  };
  const arrows = flows(model).value.map(({ from = "", to = "", rate }) => `${from}>${to} ${toText(rate)}`);
  expect(arrows).toEqual(["S>I b*S*I", "I> g*I", ">R g*I", "R>S w*R"]);
});
