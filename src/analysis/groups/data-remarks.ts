// Sentences on how a model's matrices were read. A contact matrix that is transposed by mistake can leave R0 as it is.
import { reciprocities, type Reciprocity } from "./outcomes.ts";
import type { DataOrigin } from "../../model/indices/notation.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";

/** Totals that differ by less are reciprocal but for the rounding of a published table. */
const ROUNDING = 0.01;

function onLayout({ target, file, layout, indices, columns }: DataOrigin): string[] {
  if (layout === "column") return [];
  if (layout === "grid")
    return [`${target} is read from ${file} with ${indices[0]} down the rows and ${indices[1]} across the columns.`];
  const sources = indices.map((index, k) => `${index} from the column “${columns[k]}”`);
  return [`${target} is read from ${file} with ${listNames(sources)}. What is not listed is 0.`];
}

const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

function onTotals({ matrix, gap, pair, gapIfTransposed }: Reciprocity): string {
  const { name, axes } = matrix;
  const totals = `The totals of ${name}, each row times the size of its group,`;
  if (gap <= ROUNDING) return `${totals} are reciprocal${gap > 1e-9 ? ` to within ${percent(gap)}` : ""}.`;
  const between = pair.map((i) => axes[0].labels[i]).join(" and ");
  const doubt = gapIfTransposed <= ROUNDING ? " Those of its transpose are, so it may be the wrong way round." : "";
  return `${totals} are not reciprocal: those between ${between} differ by ${percent(gap)}.${doubt}`;
}

/** Which way round each matrix was read, and whether its totals are reciprocal. */
export function remarksOnMatrices(model: Model): string[] {
  const layouts = (model.indices?.origins ?? []).flatMap(onLayout);
  return [...layouts, ...reciprocities(model).map(onTotals)];
}
