import { infected } from "../../analysis/structure/infected.ts";
import { caveatsOnR0 } from "../../analysis/threshold/r0-value.ts";
import { afresh } from "../../analysis/workspace/workspace.ts";
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { plainText } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { namesBehind, parameterValues } from "../../model/values.ts";
import { noEquation } from "../../read/model-file/model-file.ts";
import { plotRequests } from "../studies/plot.ts";

/** A parameter whose value may be changed in the vector that a compiled model takes. */
export interface PreviewParameter {
  name: string;
  value: number | null;
  range: [low: number, high: number] | null;
}

/** What an editor shows of a model while it is being typed. */
export interface Preview {
  /** A whole page with the equations, the formula of R0 and the flow diagram. It runs no script and loads nothing. */
  html: string;
  /** In the order of the text, those without indices first. One that follows a table in time, or sizes an index, is left out. */
  parameters: PreviewParameter[];
  /** Empty where they are not known. */
  infected: string[];
  scenarios: string[];
  /** The last time of the first `plot` line that has one. */
  until: number | null;
  /** What the formula or the value of R0 does not mean. */
  caveats: string[];
}

function freeParameters(model: Model): PreviewParameter[] {
  const values = parameterValues(model);
  const elements = new Set([...(model.expansion?.families.values() ?? [])].flatMap((family) => family.elements));
  const bounds = [...(model.expansion?.declared.indices?.sets.values() ?? [])].flatMap(({ over }) =>
    "low" in over ? [over.low, over.high] : [],
  );
  const sizes = namesBehind(model, bounds);
  const placeOf = (name: string): number => model.places.names.get(name)?.span.start ?? 0;
  return model.parameters
    .filter((name) => !model.tables?.has(name) && !sizes.has(name))
    .toSorted((a, b) => Number(elements.has(a)) - Number(elements.has(b)) || placeOf(a) - placeOf(b))
    .map((name) => {
      const range = model.ranges.get(name);
      return {
        name,
        value: values.get(name) ?? null,
        range: range ? [evaluate(range.low, () => NaN), evaluate(range.high, () => NaN)] : null,
      };
    });
}

/** The first look at a model. It derives R0, tests its hypotheses and goes no further, so it is much quicker than `documents`. */
export async function preview(original: Model): Promise<Preview> {
  if (original.states.length === 0) throw noEquation(original.file);
  const model = afresh(original);
  const [{ firstLook }, { renderHtml }] = await Promise.all([
    import("../../report/derivation/first-look.ts"),
    import("../../report/html/document.ts"),
  ]);
  const plots = await plotRequests(model);
  return {
    html: await renderHtml(firstLook(model)),
    parameters: freeParameters(model),
    infected: [...(infected(model).value?.states ?? [])],
    scenarios: [...model.scenarios.keys()],
    until: plots.find(({ until }) => until !== undefined)?.until ?? null,
    caveats: caveatsOnR0(model).map(plainText),
  };
}
