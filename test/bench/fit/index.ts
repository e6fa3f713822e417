import { resolve } from "node:path";
import { fit } from "../../../src/library/studies/fit.ts";
import { readModelFile } from "../../../src/read/model-file/model-file.ts";
import { dailyCsv, SCHOOL, SCHOOL_SIR } from "../../helpers/outbreaks.ts";
import { REPEAT, withinTolerance, type Benchmark, type Entrant } from "../benchmark.ts";
import { PYTHON, SCIPY } from "../peers.ts";

const MODEL = `${SCHOOL_SIR}observe in_bed ~ poisson(I)\nfit: beta, gamma\n`;

/** Each run reads the data. The first also generates and compiles the sensitivity equations. */
function ours(method: string, options): Entrant {
  const inNode = () => {
    const [model, data] = [readModelFile({ name: "school.model", text: MODEL }), dailyCsv({ in_bed: SCHOOL })];
    const answer = ({ logLikelihood, estimates }) =>
      `${logLikelihood} ${estimates.beta.value} ${estimates.gamma.value}`;
    return { work: () => fit(model, data, options), answer };
  };
  return { name: "episym", method, inNode };
}

const scipy = (method: string): Entrant => ({
  name: "SciPy",
  method: `odeint and ${method}`,
  needs: [SCIPY],
  target: 0.2,
  program: () => [PYTHON, resolve("test/bench/fit/with_scipy.py"), method, `${REPEAT.seconds}`, ...SCHOOL.map(String)],
});

export const benchmarks: Benchmark[] = [
  {
    name: "fit-school",
    title: "The school's Poisson fit",
    agree: withinTolerance(1e-3),
    entrants: [
      ours("one start, with standard errors", { starts: 1, intervals: false }),
      scipy("Nelder-Mead"),
      scipy("L-BFGS-B"),
      ours("eight starts and the profiles", {}),
    ],
  },
];
