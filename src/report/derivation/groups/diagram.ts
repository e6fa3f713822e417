// The flow diagram of an indexed model, with one box for each family.
import { add, sym, type Expr } from "../../../algebra/trees/expr.ts";
import { toText } from "../../../algebra/trees/text.ts";
import { mapChildren, substitute, symbolsOf } from "../../../algebra/trees/walk.ts";
import { uniformModel, type UniformModel } from "../../../analysis/groups/uniform.ts";
import { flows, inOwnNames, type Flow } from "../../../analysis/structure/flows.ts";
import { infected } from "../../../analysis/structure/infected.ts";
import { elementParts, familyOfKey, sumParts } from "../../../model/indices/notation.ts";
import { lower } from "../../../model/lower.ts";
import type { Expansion, Model } from "../../../model/model.ts";
import { emptySpec } from "../../../model/spec.ts";
import { flowDiagram } from "../../diagram/figure.ts";
import { toLatex } from "../../math/formula.ts";
import { paragraph, type Blocks } from "../../tree.ts";
import { spellingsOf, usesStem } from "../notation.ts";
import { missing } from "../prose.ts";
import { withOwnIndices } from "./lines.ts";

/** The flows of one group. They are inferred from its equations, in which each sum over the groups is a rate by itself. */
function flowsOfGroup(model: Model, uniform: UniformModel): Flow[] | undefined {
  const [names, meanings] = [new Map<string, string>(), new Map<string, Expr>()];
  function named(x: Expr): Expr {
    const family = elementParts(x)?.family;
    if (family === undefined && !sumParts(x)) return mapChildren(x, named);
    const isState = family !== undefined && uniform.equations.has(family);
    if (!names.has(toText(x))) names.set(toText(x), isState ? family : `rate_${names.size}_of_group`);
    meanings.set(names.get(toText(x))!, x);
    return sym(names.get(toText(x))!);
  }
  const equations = new Map(Array.from(uniform.equations, ([family, { terms }]) => [family, named(add(...terms))]));
  const group = lower({ ...emptySpec(model.file), states: [...equations.keys()], equations });
  return flows(group).value?.map((flow) => ({
    ...flow,
    rate: substitute(inOwnNames(group, flow.rate), (name) => meanings.get(name)),
  }));
}

/** For each pair of families, the first flow from one to the other. */
function firstFlows(all: readonly Flow[], familyOf: ReadonlyMap<string, string>): Flow[] {
  const first = new Map<string, Flow>();
  for (const { from, to, rate } of all) {
    const [source, sink] = [from, to].map((state) => state && (familyOf.get(state) ?? state));
    if (!first.has(`${source} ${sink}`)) first.set(`${source} ${sink}`, { from: source, to: sink, rate });
  }
  return [...first.values()];
}

const LONGEST_SUM = 6;

/** A long sum of names, with its middle left out. */
function shortened(x: Expr): Expr {
  if (x.kind !== "sum" || x.terms.length <= LONGEST_SUM) return mapChildren(x, shortened);
  return { kind: "sum", terms: [x.terms[0], sym("..."), x.terms[x.terms.length - 1]] };
}

export function familyDiagram(model: Model, expansion: Expansion): Blocks {
  const families = [...expansion.families.values()].filter(({ isState }) => isState);
  const familyOf = new Map(families.flatMap(({ name, elements }) => elements.map((state) => [state, name] as const)));
  const uniform = uniformModel(model);
  const ofGroup = uniform && flowsOfGroup(model, uniform);
  const scalar = ofGroup ? undefined : flows(model);
  if (scalar?.failure) return missing(model, "flow diagram", scalar.failure.message);
  const found =
    ofGroup ?? firstFlows(scalar?.value ?? [], familyOf).map((flow) => ({ ...flow, rate: shortened(flow.rate) }));
  const spellings = new Map([...spellingsOf(model), ["...", "\\cdots"]]);
  // A box is a name to the diagram, so each family gets one that is spelt with its indices.
  const box = (name: string | undefined): string | undefined =>
    name !== undefined && expansion.families.has(name) ? `${name} box` : name;
  for (const { name } of families)
    spellings.set(`${name} box`, toLatex(withOwnIndices(expansion, name), { spellings }));
  const boxes = (states: readonly string[]): string[] => [
    ...new Set(states.map((state) => box(familyOf.get(state) ?? familyOfKey(state))!)),
  ];
  const picture = flowDiagram({
    states: boxes(model.states),
    flows: found.map(({ from, to, rate }) => ({ from: box(from), to: box(to), rate })),
    infected: boxes(infected(model).value?.states ?? []),
    spellings,
    isTaken: (stem) => usesStem(model, stem) || symbolsOf(...found.map(({ rate }) => rate)).includes(stem),
  });
  const remark = ofGroup
    ? "Each box with an index stands for a family, and each arrow for one flow in every group."
    : "Each box with an index stands for a family. Flows within a family are left out, and an arrow shows the first of those between two.";
  return [paragraph(remark), picture];
}
