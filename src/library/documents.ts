import type { Model } from "../model/model.ts";
import type { DeriveOptions } from "./derive.ts";
import { plotRequests } from "./plot.ts";

export interface Documents {
  /** A whole document, which pdflatex compiles as it is. */
  tex: string;
  /** A whole page, which needs no other file and no network. */
  html: string;
  /** LaTeX to `\input` into another paper, by name. `preamble` has the lines that the others need. */
  fragments: Record<string, string>;
}

/** The derivation of a model as documents. The same model always gives the same text. */
export async function documents(model: Model, options: DeriveOptions = {}): Promise<Documents> {
  const [{ derivation, selfContained }, { renderLatex }, { renderFragments }, { renderHtml }] = await Promise.all([
    import("../report/derivation/index.ts"),
    import("../report/latex/document.ts"),
    import("../report/latex/fragments.ts"),
    import("../report/html/document.ts"),
  ]);
  const { document, sections } = await derivation(model, { ...options, plots: await plotRequests(model) });
  return {
    tex: renderLatex(document),
    html: await renderHtml(document),
    fragments: renderFragments(sections, document, (blocks) => selfContained(model, blocks)),
  };
}
