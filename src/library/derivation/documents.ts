import type { Model } from "../../model/model.ts";
import { withAllFormulas } from "../../analysis/all-formulas.ts";
import type { DeriveOptions } from "./derive.ts";
import { plotsUnder } from "../studies/plot.ts";
import type { Settings } from "../models/settings.ts";
import type { FitResult } from "../../study/fit/fit.ts";

export interface DocumentOptions extends DeriveOptions {
  /** A result of `fit`, which gets a section. The model should have its estimates as values. */
  readonly fit?: FitResult;
}

export interface Documents {
  /** A whole document, which pdflatex compiles as it is. */
  tex: string;
  /** A whole page, which needs no other file and no network. */
  html: string;
  /** LaTeX to `\input` into another paper, by name. `preamble` has the lines that the others need. */
  fragments: Record<string, string>;
}

/** The derivation of a model as documents. The same model always gives the same text. */
export function documents(model: Model, options: DocumentOptions = {}): Promise<Documents> {
  return documentsUnder(model, {}, options);
}

/** The same of a model that has the settings already. Its plots keep to them in each scenario. */
export async function documentsUnder(model: Model, settings: Settings, options: DocumentOptions): Promise<Documents> {
  const [{ derivation, selfContained }, { renderLatex }, { renderFragments }, { renderHtml }] = await Promise.all([
    import("../../report/derivation/index.ts"),
    import("../../report/latex/document.ts"),
    import("../../report/latex/fragments.ts"),
    import("../../report/html/document.ts"),
  ]);
  return withAllFormulas(model, async (ready) => {
    const fit = options.fit && (await import("../studies/fit.ts")).shownFit(ready, options.fit);
    const { document, sections } = await derivation(ready, {
      ...options,
      fit,
      plots: await plotsUnder(ready, settings),
    });
    return {
      tex: renderLatex(document),
      html: await renderHtml(document),
      fragments: renderFragments(sections, document, (blocks) => selfContained(ready, blocks)),
    };
  });
}
