import { toText } from "../../../src/algebra/trees/text.ts";
import { substitute } from "../../../src/algebra/trees/walk.ts";
import { compile } from "../../../src/library/simulation/compile.ts";
import { initialState, parameterValues } from "../../../src/model/values.ts";
import { readModelFile } from "../../../src/read/model-file/model-file.ts";
import { paperModelText } from "../derive/models.ts";
import { withinTolerance, type Benchmark, type Work } from "../benchmark.ts";
import { simulationInGroups } from "./groups.ts";
import { sweepOfSimulations } from "./sweep.ts";
import { dopri, episym, inC, scipy, type Problem } from "./problem.ts";

const read = (text: string) => readModelFile({ name: "bench.model", text });
const raza: Problem = { model: () => read(paperModelText("raza-case3")), until: 3000 };

/** Cholera with a pathogen that lives for minutes in the water, in a population that lives for decades. */
const STIFF = `
S' = mu*(N - S) - force*S + omega*R
E' = force*S - (sigma + mu)*E
I' = sigma*E - (gamma + mu)*I
R' = gamma*I - (omega + mu)*R
B' = delta*(xi*I - B)
force = beta*B/(K + B)
N = 1e5
mu = 1/25000
omega = 1/700
sigma = 1/2
gamma = 1/5
delta = 1000
xi = 10
beta = 5
K = 1e7
S(0) = N - 10
I(0) = 10
`;
const stiff: Problem = { model: () => read(STIFF), until: 3650 };

/** Raza's equations with the definitions written out, over names that mean nothing to either library. */
function plainEquations() {
  const model = raza.model();
  const names = [...model.states, ...model.parameters];
  const alias = (name: string) => `v${names.indexOf(name)}`;
  const plain = (x) =>
    substitute(x, (name) =>
      model.definitions.has(name) ? plain(model.definitions.get(name)) : { kind: "symbol", name: alias(name) },
    );
  const values = [...initialState(model), ...parameterValues(model).values()];
  return { texts: model.equations.map((x) => toText(plain(x))), names: names.map(alias), values };
}

/** Each call moves the first state a little, so that no compiler can lift the work out of the loop. */
function repeatedly(
  calls: number,
  first: number,
  call: (first: number, out: Float64Array) => void,
): Work<Float64Array> {
  const out = new Float64Array(9);
  const work = () => {
    for (let left = calls - 1; left >= 0; left--) call(first + (left & 7), out);
    return out;
  };
  return { work, answer: (values) => values.join(" "), calls };
}

function ourCall() {
  const { rhs, initialState: startOf, defaults: p } = compile(raza.model());
  const y = startOf(p);
  return repeatedly(3e4, y[0], (first, out) => ((y[0] = first), rhs(0, y, p, out)));
}

async function mathjsCall() {
  const math = await import("mathjs");
  const { texts, names, values } = plainEquations();
  const compiled = texts.map((text) => math.compile(text));
  const scope = new Map(names.map((name, i) => [name, values[i]]));
  return repeatedly(100, values[0], (first, out) => {
    scope.set(names[0], first);
    for (let i = 0; i < compiled.length; i++) out[i] = compiled[i].evaluate(scope);
  });
}

async function nerdamerCall() {
  const nerdamer = (await import("nerdamer")).default;
  const { texts, names, values } = plainEquations();
  const built = texts.map((text) => nerdamer(text).buildFunction(names));
  // One generated caller passes the arguments without spreading an array, which is nerdamer's fastest way.
  const calls = built.map((_, i) => `out[${i}] = f${i}(${names});`).join("");
  const body = `return (first, out) => { const ${names.map((name, i) => `${name} = ${i ? `v[${i}]` : "first"}`)}; ${calls} };`;
  const call = new Function("v", ...built.map((_, i) => `f${i}`), body)(Float64Array.from(values), ...built);
  return repeatedly(3e4, values[0], call);
}

export const benchmarks: Benchmark[] = [
  {
    name: "simulation",
    title: "Raza's case 3 to t = 3000, at rtol and atol 1e-8",
    agree: withinTolerance(1e-6, 1e-6),
    entrants: [episym(raza), inC(raza, 1.2), dopri(raza), scipy(raza), episym(raza, "no settings", {})],
  },
  sweepOfSimulations,
  ...[16, 100].map(simulationInGroups),
  {
    name: "stiff",
    title: "A stiff cholera model over ten years",
    agree: withinTolerance(1e-6, 1e-6),
    entrants: [episym(stiff), scipy(stiff, 1)],
  },
  {
    name: "rhs",
    title: "One call of the right side of Raza's model",
    agree: withinTolerance(1e-12),
    entrants: [
      { name: "episym", inNode: ourCall },
      { name: "mathjs", method: "compile", target: 0.02, inNode: mathjsCall },
      { name: "nerdamer", method: "buildFunction", target: 1, inNode: nerdamerCall },
    ],
  },
];
