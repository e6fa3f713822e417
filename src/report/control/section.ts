// The document's section on optimal control.
import { isZero, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { optimality, type ControlLaw, type OptimalitySystem } from "../../analysis/control/pontryagin.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { matrixSign } from "../derivation/notation.ts";
import { missing, names } from "../derivation/prose.ts";
import { reference } from "../references.ts";
import {
  equation,
  equations,
  figure,
  fragment,
  paragraph,
  rounded,
  row,
  section,
  series,
  tex,
  text,
  verdict,
} from "../tree.ts";
import type { Blocks, Formula, Text } from "../tree.ts";
import { startOf } from "../../model/time/calendar.ts";
import { withMarks } from "../../model/symbol.ts";

const PONTRYAGIN_1962 = reference(
  "Pontryagin et al.",
  1962,
  "Pontryagin, L. S., Boltyanskii, V. G., Gamkrelidze, R. V. and Mishchenko, E. F.",
  "The Mathematical Theory of Optimal Processes. Interscience, New York.",
);
const LENHART_2007 = reference(
  "Lenhart and Workman",
  2007,
  "Lenhart, S. and Workman, J. T.",
  "Optimal Control Applied to Biological Models. Chapman & Hall/CRC, Boca Raton.",
);

const HAMILTONIAN = tex`\mathcal{H}`;
const slopeBy = (x: Formula): Formula => tex`\frac{\partial ${HAMILTONIAN}}{\partial ${x}}`;

function boundsOf({ name, low, high }: ControlLaw): Formula {
  if (!low && !high) return tex`${sym(name)}(t) \in \mathbb{R}`;
  return tex`${low ? tex`${low} \le ` : ""}${sym(name)}(t)${high ? tex` \le ${high}` : ""}`;
}

function statement({ objective, laws }: OptimalitySystem, model: Model): Blocks {
  const { sense, running, terminal, until } = objective;
  const integral = tex`\int_{${rounded(startOf(model))}}^{${until}} ${matrixSign(model, "L")} \,\mathrm{d}t`;
  const atEnd = isZero(terminal) ? "" : tex` + \left.\left(${terminal}\right)\right|_{t = ${until}}`;
  return [
    paragraph(text`The problem is to choose ${series(laws.map(boundsOf))} so as to ${sense}`),
    equation(tex`${integral}${atEnd}`),
    paragraph("with the integrand"),
    equation(matrixSign(model, "L"), running),
  ];
}

function adjointBlocks({ objective, names: adjointOf, hamiltonian, adjoints, ends }: OptimalitySystem): Blocks {
  const adjoint = (state: string): Expr => sym(adjointOf.get(state)!);
  const given = [...ends].filter(([, x]) => !isZero(x));
  const values = given.map(([state, x]) => tex`${adjoint(state)} = ${x}`);
  const rest = given.length < ends.size ? ", and the other adjoints are zero" : "";
  return [
    paragraph(text`With an adjoint for each state, the Hamiltonian is`),
    fragment("hamiltonian", equation(HAMILTONIAN, hamiltonian)),
    paragraph(
      text`By the principle of ${PONTRYAGIN_1962}, along an optimal solution the rate of the adjoint of each state
      ${tex`x`} is ${tex`-\partial ${HAMILTONIAN}/\partial x`}:`,
    ),
    fragment("adjoints", equations(Array.from(adjoints, ([state, rate]) => row(tex`${adjoint(state)}'`, "==", rate)))),
    paragraph(
      text`The end state is free, so at ${tex`t = ${objective.until}`} `,
      given.length > 0 ? ["we have ", series(values), rest, "."] : "every adjoint is zero.",
    ),
  ];
}

function lawBlocks(law: ControlLaw, sense: string): Blocks {
  const { name, kind, slope, optimal, provided, coupledWith } = law;
  const u = sym(name);
  if (kind === "idle") return paragraph(text`The control ${u} has no effect on the equations or on the cost.`);
  const slopeRow = equation(slopeBy(u), slope);
  const [best, toLower, toUpper] =
    sense === "minimise" ? ["minimum", "positive", "negative"] : ["maximum", "negative", "positive"];
  const coupling: Text =
    coupledWith.length > 0
      ? text` This condition involves ${names(coupledWith)}, so the conditions hold together, as one system.`
      : "";
  if (optimal) {
    const proviso = provided
      ? text`Where ${tex`${provided} > ${ZERO}`}, the Hamiltonian has its ${best}`
      : `So the Hamiltonian has its ${best}`;
    return [
      paragraph(text`The derivative of the Hamiltonian by ${u} is`),
      slopeRow,
      paragraph(proviso, " within the bounds at"),
      fragment("controls", equation(sym(withMarks(name, "star")), optimal)),
      coupledWith.length > 0 && paragraph(coupling),
    ];
  }
  if (kind === "linear") {
    return [
      paragraph(text`The Hamiltonian is linear in ${u}, with the switching function`),
      fragment("controls", slopeRow),
      paragraph(
        text`So ${u} is at its lower bound where this is ${toLower}, and at its upper bound where it is ${toUpper}.`,
        coupling,
      ),
      verdict(
        "open",
        "Not solved",
        text`Where the switching function is zero throughout an interval, ${u} is singular. Whether such an arc occurs, and the control on it, are not derived.`,
      ),
    ];
  }
  const conclusion =
    kind === "concave"
      ? text`The Hamiltonian has no ${best} between the bounds, so ${u} is at whichever bound gives it the better value.`
      : text`Between the bounds this is zero, at the lower bound it is ${toLower} or zero, and at the upper bound ${toUpper} or zero. It was not solved for ${u}.`;
  return [paragraph(text`The derivative of the Hamiltonian by ${u} is`), slopeRow, paragraph(conclusion, coupling)];
}

async function solutionBlocks(model: Model): Promise<Blocks> {
  const [{ solveControl }, { controlCharts }, { chartToPgf }] = await Promise.all([
    import("../../study/control/solve.ts"),
    import("./charts.ts"),
    import("../plot/pgf.ts"),
  ]);
  try {
    const solution = solveControl(model);
    const { cost, costAtLowerBounds, converged, warnings } = solution;
    const idle =
      costAtLowerBounds === null
        ? ""
        : text`, against ${rounded(costAtLowerBounds)} with the controls at their lower bounds`;
    const captions = [
      converged ? "The controls that meet the necessary conditions." : "The controls that the sweep reached.",
      "The states under these controls.",
      "The infected states, on a scale of their own.",
    ];
    return [
      paragraph(
        text`At the given values, a forward–backward sweep, as in ${LENHART_2007}, gives the cost ${rounded(cost)}${idle}.`,
      ),
      warnings.map((warning) => verdict("open", "Caution", warning)),
      controlCharts(model, solution).map((chart, i) => {
        const svg = async (): Promise<string> => (await import("../plot/svg.ts")).chartToSvg(chart);
        return fragment(`control-plot-${i + 1}`, figure({ svg, tikz: chartToPgf(chart), caption: captions[i] }));
      }),
    ];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return missing(model, "numerical solution", error.reason);
  }
}

export async function controlSection(model: Model): Promise<Blocks> {
  if (!model.control) return undefined;
  const found = optimality(model);
  if (found.failure) return section("Optimal control", missing(model, "optimality system", found.failure.message));
  const { objective, laws } = found.value;
  return section(
    "Optimal control",
    statement(found.value, model),
    adjointBlocks(found.value),
    paragraph(
      `At each time the controls ${objective.sense} the Hamiltonian. These conditions are necessary; that an optimal control exists, and that it is unique, is not proved here.`,
    ),
    laws.map((law) => lawBlocks(law, objective.sense)),
    await solutionBlocks(model),
  );
}
