// Each verifier accepts the certificate that was found, and rejects it once any part is changed.
import { describe, expect, test } from "vitest";
import { Frac } from "../../../src/algebra/frac.ts";
import { theoremSetting } from "../../../src/analysis/theorems/setting.ts";
import { theorems } from "../../../src/analysis/theorems/theorems.ts";
import { isAccepted } from "../../../src/analysis/theorems/verify/demand.ts";
import { verifyDiagonal } from "../../../src/analysis/theorems/verify/diagonal.ts";
import { verifyExtinction } from "../../../src/analysis/theorems/verify/extinction.ts";
import { verifyPersistence } from "../../../src/analysis/theorems/verify/persistence.ts";
import { verifyDulac, verifyIndex, verifySpectrum } from "../../../src/analysis/theorems/verify/spectrum.ts";
import { verifyVolterra } from "../../../src/analysis/theorems/verify/volterra.ts";
import { verifyWitness } from "../../../src/analysis/theorems/verify/witness.ts";
import { frac } from "../../helpers/exact.ts";
import { brief } from "../../helpers/simulation.ts";

function prepared(text) {
  const model = brief(text);
  return { setting: theoremSetting(model).value, found: theorems(model) };
}

/** One test for the certificate as it is, and one for each change. */
function tampering(name, proofOf, verify, changes) {
  describe(name, () => {
    test("is accepted as found", () => expect(isAccepted(() => verify(proofOf()))).toBe(true));
    test.each(Object.entries(changes))("is rejected with %s", (_, change) => {
      expect(isAccepted(() => verify({ ...proofOf(), ...change(proofOf()) }))).toBe(false);
    });
  });
}

const edited = (list, i, change) => list.with(i, { ...list.at(i), ...change(list.at(i)) });
const SEIR = "S' = L - f - m*S; E' = f - (s + m)*E; I' = s*E - (g + m + d)*I; R' = g*I - m*R";
const seir = prepared(`${SEIR}; f = b*S*I/(1 + a*I)`);
const convex = prepared(`${SEIR}; f = b*S*I*(1 + a*I)`);
const sirs = prepared("S' = m - b*S*I - m*S + w*R; I' = b*S*I - (g + m)*I; R' = g*I - (m + w)*R");

tampering(
  "a Volterra function",
  () => seir.found.endemicLocal.grounds.local,
  (proof) => verifyVolterra(seir.setting, proof, seir.setting.domain),
  {
    "another weight": ({ equations }) => ({
      equations: edited(equations, 2, (x) => ({ weight: x.weight.times(Frac.of(2)) })),
    }),
    "all signs turned": ({ equations, parts, products }) => ({
      equations: equations.map((x) => ({ ...x, weight: x.weight.negated() })),
      parts: parts.map((x) => ({ ...x, size: x.size.negated() })),
      products: products.map((x) => ({ ...x, size: x.size.negated() })),
    }),
    "a flow left out": ({ equations }) => ({ equations: edited(equations, 0, (x) => ({ flows: x.flows.slice(1) })) }),
    "a term of the derivative left out": ({ parts }) => ({ parts: parts.slice(1) }),
    "a term of the derivative doubled": ({ parts }) => ({
      parts: edited(parts, -1, (x) => ({ size: x.size.times(Frac.of(2)) })),
    }),
    "a bracket turned over": ({ products }) => ({
      products: edited(products, 0, (x) => ({ first: x.first.map((e) => -e) })),
    }),
    "a gauge of another state": ({ equations }) => ({
      equations: edited(equations, 0, () => ({ gauge: equations[1].gauge })),
    }),
    "a state dropped that acts on others": ({ limit }) => ({ limit: { ...limit, followers: [["I"], ["R"]] } }),
  },
);

tampering(
  "extinction",
  () => seir.found.dfeGlobal.grounds.extinction,
  (proof) => verifyExtinction(seir.setting, seir.setting.threshold, proof),
  {
    "no cap": () => ({ caps: [] }),
    "a cap that does not hold": ({ caps }) => ({ caps: [...caps, ["R"]] }),
    "no bounds": ({ region }) => ({ region: { ...region, sums: [] } }),
    "a wall that solutions cross": ({ region }) => ({ region: { ...region, walls: [frac("1 - I")] } }),
    "an infected state left out": () => ({ stages: [{ states: ["I"] }] }),
    "a sum that does not fall": () => ({ stages: [{ states: ["E", "I"], falling: ["S", "E", "I"] }] }),
    "a total that has no equation": ({ limit }) => ({
      limit: { ...limit, totals: [{ states: ["S", "E", "I", "R"], level: frac("L/m"), isConserved: false }] },
    }),
  },
);

tampering(
  "persistence",
  () => sirs.found.endemicGlobal.grounds.persistence,
  (proof) => verifyPersistence(sirs.setting, sirs.setting.threshold, proof),
  {
    "another cycle": () => ({ cycle: ["R"] }),
    "another level": ({ limit }) => ({
      limit: { ...limit, totals: edited(limit.totals, 0, () => ({ level: Frac.of(2) })) },
    }),
    "a total called constant": ({ limit }) => ({
      limit: { ...limit, totals: edited(limit.totals, 0, () => ({ isConserved: true })) },
    }),
  },
);

tampering(
  "Dulac's criterion",
  () => sirs.found.endemicGlobal.grounds.dulac,
  (proof) => verifyDulac(sirs.setting, proof, sirs.setting.domain),
  {
    "another multiplier": () => ({ multiplier: frac("I^3") }),
    "a multiplier that changes sign": () => ({ multiplier: frac("1 - I") }),
  },
);

const fatal = prepared("S' = m - b*S*I - m*S + w*R; I' = b*S*I - (g + m + d)*I; R' = g*I - (m + w)*R");

tampering(
  "a function with squares",
  () => fatal.found.endemicGlobal.grounds.diagonal,
  (proof) => verifyDiagonal(fatal.setting, proof, fatal.setting.domain),
  {
    "another weight": ({ variables }) => ({ variables: edited(variables, 0, () => ({ weight: Frac.ONE })) }),
    "a square for the infected": ({ variables }) => ({ variables: edited(variables, 1, () => ({ isPerHead: false })) }),
  },
);

tampering(
  "a stable spectrum",
  () => sirs.found.endemicLocal.grounds.local,
  (proof) => verifySpectrum(sirs.setting, proof, sirs.setting.domain),
  {
    "the blocks split": ({ blocks }) => ({ blocks: blocks[0].states.map((state) => ({ states: [state] })) }),
    "other equations": ({ limit }) => ({
      limit: { ...limit, terms: new Map([...limit.terms, ["I", [frac("1 - I")]]]) },
    }),
  },
);

tampering(
  "a counterexample",
  () => convex.found.dfeGlobal.witness,
  (witness) => verifyWitness(convex.setting, [], witness),
  {
    "a state moved": ({ state }) => ({ state: new Map([...state, ["I", state.get("I").plus(frac("1/1000000"))]]) }),
    "a negative parameter": ({ parameters }) => ({ parameters: new Map([...parameters, ["d", Frac.of(-1)]]) }),
    "another kind": () => ({ kind: "boundary" }),
  },
);

test("no certificate of a model serves one with a backward bifurcation", () => {
  const { setting } = convex;
  const { local } = seir.found.endemicLocal.grounds;
  const limit = { ...local.limit, terms: setting.terms };
  const extinction = { ...seir.found.dfeGlobal.grounds.extinction, limit: { ...limit, followers: [] } };
  const chart = [
    { state: "E", symbols: ["b"] },
    { state: "I", symbols: ["I"] },
  ];
  const spectral = { limit, chart, blocks: [{ states: ["S", "E", "I"] }] };
  const dominant = {
    ...spectral,
    blocks: [{ states: ["S", "E", "I"], dominance: { infected: ["E", "I"], merged: new Map([["S", ["E"]]]) } }],
  };
  const attempts = [
    () => verifyVolterra(setting, { ...local, limit }, setting.domain),
    () => verifyExtinction(setting, setting.threshold, extinction),
    () => verifySpectrum(setting, spectral, setting.domain),
    () => verifySpectrum(setting, dominant, setting.domain),
    () => verifyIndex(setting, setting.threshold, { limit, chart }),
  ];
  expect(attempts.map((verify) => isAccepted(verify))).toEqual(attempts.map(() => false));
});
