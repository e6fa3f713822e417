import { Undecided } from "../../analysis/workspace/step.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import type { Plots } from "../../model/studies/plot.ts";
import { figure, fragment, section, type Blocks } from "../tree.ts";
import { missing, prose } from "./prose.ts";

const asSentence = (text: string): string =>
  ` ${text.replace(/^(the|there)\b/, (word) => `T${word.slice(1)}`).replace(/\.?$/, ".")}`;

/** A figure for each `plot` line. One that cannot be drawn says why, and the others still come out. */
export async function figuresSection(model: Model, { plots }: { plots?: Plots }): Promise<Blocks> {
  if (!plots?.requests.length) return undefined;
  const [{ drawPlot }, { captionOf }, { chartToPgf }] = await Promise.all([
    import("../plot/draw.ts"),
    import("../plot/caption.ts"),
    import("../plot/pgf.ts"),
  ]);
  const figures = plots.requests.map((request, i): Blocks => {
    try {
      const { chart, warnings } = drawPlot(plots.model, request);
      const svg = async (): Promise<string> => (await import("../plot/svg.ts")).chartToSvg(chart);
      const caption = [captionOf(model, request), warnings.map((warning) => prose(model, asSentence(warning)))];
      return fragment(`plot-${i + 1}`, figure({ svg, tikz: chartToPgf(chart), caption }));
    } catch (error) {
      if (!(error instanceof Undecided || error instanceof InputError)) throw error;
      return missing(model, `plot ${i + 1}`, error instanceof InputError ? error.reason : error.message);
    }
  });
  return section("Figures", figures);
}
