// A sweep of simulations on one thread, against a loop in C over the same samples.
import { Graph } from "../../../src/codegen/graph.ts";
import { C } from "../../../src/codegen/languages/c.ts";
import { statements } from "../../../src/codegen/statements.ts";
import { compile } from "../../../src/library/simulation/compile.ts";
import { sweep, sweepRows } from "../../../src/index.ts";
import { readModelFile } from "../../../src/read/model-file/model-file.ts";
import { withinTolerance, type Benchmark } from "../benchmark.ts";
import { paperModelText } from "../derive/models.ts";
import { GCC } from "../peers.ts";
import { assignments, solverInC } from "./problem.ts";

const DESIGN = { samples: 2000, until: 365, outputs: ["final(R)"] };
/** That of every run of a sweep. */
const TOLERANCE = 1e-9;

const pesantes = () => readModelFile({ name: "pesantes.model", text: paperModelText("pesantes-prcc") });

/** The samples, each by the names of the columns. */
function samples(): Record<string, string>[] {
  const lines = [...sweepRows(pesantes(), DESIGN)].join("").trim().split("\n");
  const [names, ...rows] = lines.filter((line) => !line.startsWith("#")).map((line) => line.split(","));
  return rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]])));
}

function program(folder: string): string[] {
  const model = pesantes();
  const graph = new Graph(model);
  const equations = model.equations.map((x) => graph.add(x));
  const { initialState, defaults } = compile(model);
  const vectors = samples().map((sample) => `{${model.parameters.map((name) => sample[name])}}`);
  return solverInC(folder, {
    start: [...initialState(defaults)],
    times: [DESIGN.until],
    tolerance: TOLERANCE,
    runs: DESIGN.samples,
    data: [`static const double samples[RUNS][${model.parameters.length}] = {${vectors.join(",\n")}};`],
    rhs: ["const double *p = samples[run];", ...assignments(statements(graph, equations, C.syntax))],
  });
}

export const sweepOfSimulations: Benchmark = {
  name: "sweep-run",
  title: "SLI₁I₂AR: each of a sweep's 2,000 simulations, on one thread",
  entrants: [
    {
      name: "episym",
      inNode() {
        const model = pesantes();
        return { work: () => sweep(model, DESIGN), answer: () => samples().at(-1)!["final(R)"], calls: DESIGN.samples };
      },
    },
    { name: "C", method: "the same method at gcc -O2", needs: [GCC], target: 1, program },
  ],
  // C gives the last sample's final state, which ends with R.
  agree: (ours, theirs) => withinTolerance(1e-6)(ours, theirs.split(" ").at(-1)!),
};
