// Indexed flows, written out. Flows add up, so no line replaces another, except at the end of a chain.
import { isZero, type Expr } from "../../algebra/trees/expr.ts";
import { InputError } from "../error.ts";
import { addCoefficients, netChanges, type DeclaredFlow } from "../flows.ts";
import type { Expander } from "./formulas.ts";
import type { Targets } from "./lines.ts";
import type { Binding } from "./positions.ts";
import type { ElementTarget } from "./notation.ts";

type Side = "reactants" | "products";
const SIDES: readonly Side[] = ["reactants", "products"];
const REMEDY = "give the element at the end a flow of its own, or make the rate 0 there, as in if(j < n, rate, 0)";

/** The scalar flows of each declared flow. `warnings` collects doubts. */
export function expandFlows(
  flows: readonly DeclaredFlow[],
  targets: Targets,
  expander: Expander,
  warnings: string[],
): DeclaredFlow[][] {
  const endsOf = (flow: DeclaredFlow, side: Side): ElementTarget[] =>
    [...flow[side].keys()].flatMap((key) => targets.get(key) ?? []);
  function scalarName(key: string, binding: Binding): string | undefined {
    const target = targets.get(key);
    if (!target) return key;
    const family = expander.familyOf(target, {});
    return family.elements[expander.offsetIfAny(family, target, binding) ?? -1];
  }
  /** The elements that some flow names outright on a side, as `E[m] -> I` does. */
  function namedOutright(side: Side): Set<string | undefined> {
    const keys = flows.flatMap((flow) => [...flow[side].keys()]).filter((key) => targets.has(key));
    const fixed = keys.filter((key) => expander.indicesIn(targets.get(key)!.indices).length === 0);
    return new Set(fixed.map((key) => scalarName(key, new Map())));
  }
  const outright = { reactants: namedOutright("reactants"), products: namedOutright("products") };

  function scalarFlow(flow: DeclaredFlow, binding: Binding, listed: readonly string[]): DeclaredFlow[] {
    const write = (x: Expr): Expr => expander.formula(x, { binding, listed });
    const keys = SIDES.flatMap((side) => [...flow[side].keys()]);
    const lost = keys.find((key) => scalarName(key, binding) === undefined);
    const hasOwnLine = (side: Side): boolean =>
      [...flow[side].keys()].some((key) => key !== lost && outright[side].has(scalarName(key, binding) ?? ""));
    const runs = (key: string): boolean => expander.indicesIn(targets.get(key)!.indices).length > 0;
    if (lost !== undefined && runs(lost) && SIDES.some(hasOwnLine)) return [];
    const rate = write(flow.rate);
    if (listed.length > 0 && isZero(rate)) return [];
    if (lost !== undefined) {
      const target = targets.get(lost)!;
      throw expander.outOfRange(expander.familyOf(target, {}), target, binding, REMEDY);
    }
    const [reactants, products] = SIDES.map((side) => {
      const counts = new Map<string, Expr>();
      for (const [key, count] of flow[side]) {
        const name = scalarName(key, binding)!;
        counts.set(name, addCoefficients(counts.get(name), write(count)));
      }
      return counts;
    });
    // S[i] -> S[j] moves nobody where i and j are the same.
    return [{ reactants, products, rate }].filter((scalar) => netChanges(scalar).size > 0);
  }

  const running = flows.map((flow) =>
    expander.indicesIn(SIDES.flatMap((side) => endsOf(flow, side)).flatMap(({ indices }) => indices)),
  );
  const expanded = flows.map((flow, k) =>
    expander.bindings(running[k], undefined, flow.rate).flatMap((binding) => scalarFlow(flow, binding, running[k])),
  );

  const route = (flow: DeclaredFlow): string => SIDES.map((side) => [...flow[side].keys()].join(" + ")).join(" -> ");
  const general = new Set(expanded.flatMap((some, k) => (running[k].length > 0 ? some.map(route) : [])));
  for (const [k, [flow]] of expanded.entries()) {
    if (running[k].length > 0 || !flow || !general.has(route(flow))) continue;
    const reason = `this flow ${route(flow).trim()} is added to that of an indexed line, and does not replace it`;
    const hint = "for another rate, give the indexed line a parameter with an index";
    warnings.push(new InputError(reason, { ...expander.where(flows[k].rate), hint }).message);
  }
  return expanded;
}
