import { sym, type Expr } from "../../algebra/trees/expr.ts";
import { substitute } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { MEASURES, outputCalled } from "../../model/studies/outputs.ts";
import type { SweepResult } from "../../study/sweep/tally.ts";
import { readFormula } from "../../read/formula/formula.ts";
import { wholeText } from "../../read/places.ts";
import { sweepTable } from "../../report/study/tables.ts";
import { toNamed, type Files } from "../files/files.ts";
import { chartText } from "../results.ts";
import { printJson, warn } from "../terminal.ts";

interface Options {
  readonly json?: boolean;
  readonly svg?: string;
  /** Warnings that were printed before the run. */
  readonly said?: readonly string[];
  readonly model?: Model;
}

/** Prints the result of a sweep or a merge, and draws the PRCC of its first output. */
export async function reportSweep(
  files: Files,
  result: SweepResult,
  { json, svg, said = [], model }: Options,
): Promise<void> {
  warn(result.warnings.filter((warning) => !said.includes(warning)));
  if (json) printJson(result);
  else process.stdout.write(sweepTable(result));
  if (!svg) return;
  const { prccChart } = await import("../../report/plot/prcc.ts");
  const [first] = result.outputs;
  files.write([toNamed(svg, await chartText(prccChart(model, readOutputName(first.output), first)))]);
}

/** An output from its name alone, which is all that a merge has. */
function readOutputName(name: string): Expr {
  const x = readFormula(wholeText(name, "output"), {
    indexed: true,
    specials: true,
    functions: new Set(MEASURES.keys()),
  });
  return substitute(x, (symbol) => sym((symbol !== "R_0" && outputCalled(symbol)) || symbol));
}
