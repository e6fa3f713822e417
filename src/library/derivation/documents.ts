import type { Model } from "../../model/model.ts";
import { withAllFormulas } from "../../analysis/all-formulas.ts";
import type { DeriveOptions } from "./derive.ts";
import { plotsUnder } from "../studies/plot.ts";
import type { Settings } from "../models/settings.ts";

export interface Documents {
  /** A whole document, which pdflatex compiles as it is. */
  tex: string;
  /** A whole page, which needs no other file and no network. */
  html: string;
  /** LaTeX to `\input` into another paper, by name. `preamble` has the lines that the others need. */
  fragments: Record<string, string>;
}

/** The derivation of a model as documents. The same model always gives the same text. */
export function documents(model: Model, options: DeriveOptions = {}): Promise<Documents> {
  return documentsUnder(model, {}, options);
}

/** The same of a model that has the settings already. Its plots keep to them in each scenario. */
export async function documentsUnder(model: Model, settings: Settings, options: DeriveOptions): Promise<Documents> {
  const [{ derivation, selfContained }, { renderLatex }, { renderFragments }, { renderHtml }] = await Promise.all([
    import("../../report/derivation/index.ts"),
    import("../../report/latex/document.ts"),
    import("../../report/latex/fragments.ts"),
    import("../../report/html/document.ts"),
  ]);
  return withAllFormulas(model, async (ready) => {
    const { document, sections } = await derivation(ready, { ...options, plots: await plotsUnder(ready, settings) });
    return {
      tex: renderLatex(document),
      html: await renderHtml(document),
      fragments: renderFragments(sections, document, (blocks) => selfContained(ready, blocks)),
    };
  });
}
