// The lines `observe cases ~ poisson(increase(C))` and `fit: beta, gamma`.
import type { Expr } from "../../algebra/trees/expr.ts";
import { visit } from "../../algebra/trees/walk.ts";
import type { Place } from "../../model/error.ts";
import {
  hasIncrease,
  INCREASE,
  isIncrease,
  OBSERVED_AS,
  type Fitting,
  type Observation,
} from "../../model/studies/fitting.ts";
import { didYouMean, listNames } from "../../model/names.ts";
import { readFormula, type FormulaOptions } from "../formula/formula.ts";
import { placeIn, refusal, splitAt, textOf, trimmed } from "../places.ts";
import { quotedText } from "../table/data-files.ts";
import { linesOfKind } from "./declarations.ts";
import type { ModelLine } from "./statements.ts";

const PARTS = /^([^~∼]+)[~∼]\s*([\w -]+?)\s*\(([^]*)\)$/d;
const EXAMPLE = "write observe cases ~ poisson(increase(C))";

function distributionAt(place: Place): Observation["distribution"] {
  const name = textOf(place).toLowerCase().replace(/[ -]/g, "_");
  if (Object.hasOwn(OBSERVED_AS, name)) return name as Observation["distribution"];
  const known = Object.keys(OBSERVED_AS);
  const hint = didYouMean(name, known) ?? `the distributions are ${listNames(known)}`;
  throw refusal(`there is no distribution ${textOf(place)}`, place, hint);
}

function readArgument(place: Place, options: FormulaOptions): Expr {
  const functions = new Set(options.known?.has(INCREASE) ? [] : [INCREASE]);
  const formula = readFormula(place, { ...options, functions });
  visit(formula, (x) => {
    if (isIncrease(x) && (x.args.length !== 1 || hasIncrease(x.args[0]))) {
      throw refusal("increase takes one formula of the states", place, "write increase(C)");
    }
  });
  return formula;
}

function readObservation({ body }: ModelLine, options: FormulaOptions): Observation {
  const parts = PARTS.exec(textOf(body))?.indices?.slice(1);
  if (!parts) throw refusal("this is not a column, a ~ and a distribution", body, EXAMPLE);
  const { source, span } = body;
  const [column, name, inside] = parts.map((part) =>
    trimmed(placeIn(source, span.start + part![0], span.start + part![1])),
  );
  const distribution = distributionAt(name);
  const [written, wanted] = [textOf(inside) === "" ? [] : splitAt(inside, ","), OBSERVED_AS[distribution]];
  const fewest = wanted.at(-1) === "sd" ? wanted.length - 1 : wanted.length;
  if (written.length < fewest || written.length > wanted.length) {
    const hint = `write ${distribution}(${wanted.join(", ")})`;
    throw refusal(`${distribution} has the wrong number of arguments`, name, hint);
  }
  const args = written.map((place) => readArgument(place, options));
  return { column: quotedText(column) ?? textOf(column), distribution, args, place: column };
}

function readFitted(place: Place, options: FormulaOptions): Expr {
  const formula = readFormula(place, options);
  const isElement = formula.kind === "call" && textOf(place).includes("[");
  if (formula.kind === "symbol" || isElement) return formula;
  throw refusal("this is not the name of a parameter", place, "write fit: beta, gamma, I(0)");
}

/** What a file says of its data, if anything. */
export function readFitting(statements: readonly ModelLine[], options: FormulaOptions): Fitting | undefined {
  const [observed, listed] = [linesOfKind(statements, "observe"), linesOfKind(statements, "fit")];
  if (observed.length + listed.length === 0) return undefined;
  const observations = observed.map((line) => readObservation(line, options));
  const again = observations.find(({ column }, i) => observations.findIndex((x) => x.column === column) < i);
  if (again) throw refusal(`${again.column} is observed already`, again.place);
  const fitted = listed.flatMap(({ body }) => splitAt(body, ",;")).map((place) => readFitted(place, options));
  return { observations, fitted, place: (listed[0] ?? observed[0]).body };
}
