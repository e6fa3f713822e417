// Formulas about a model that is written out already: those of flags, plots and checks.
import type { Expr } from "../../algebra/trees/expr.ts";
import { children, mapChildren } from "../../algebra/trees/walk.ts";
import type { Source } from "../error.ts";
import { baseAndRole, initialValueName } from "../symbol.ts";
import { Expander } from "./formulas.ts";
import { elementLabels } from "./labels.ts";
import { element, elementParts, indexOfLabel, sumParts, type Families } from "./notation.ts";

function usesIndices(x: Expr, known: Families): boolean {
  if (x.kind === "symbol") return [known.sizes, known.families, known.sets].some((map) => map.has(x.name));
  return (
    elementParts(x) !== undefined || sumParts(x) !== undefined || children(x).some((part) => usesIndices(part, known))
  );
}

/** The formula in the model's scalar names. It keeps the form in which it was written as `indexed`. */
export function scalarFormula(x: Expr, known: Families, source: Source): Expr {
  if (!usesIndices(x, known)) return x;
  return { ...new Expander(known, { file: source.name, source }, true).formula(x), indexed: x };
}

/** One formula for each value of the indices that no sum runs over, and for each element of the bare families. */
export function formulaForEach(x: Expr, known: Families, source: Source): Expr[] {
  const expander = new Expander(known, { file: source.name, source }, true);
  const asIndex = (label: string): Expr => indexOfLabel(label, known);
  const family = expander.commonFamily(x);
  function withLabels(node: Expr, labels: ReadonlyMap<string, string>, offset: number, inSum = false): Expr {
    const target = elementParts(node);
    if (node.kind === "call" && target) {
      return { ...node, args: [node.args[0], ...target.indices.map((index) => withIndex(index, labels))] };
    }
    if (node.kind !== "symbol") {
      return mapChildren(node, (part) => withLabels(part, labels, offset, inSum || sumParts(node) !== undefined));
    }
    const { base, role } = baseAndRole(node.name);
    const name = role === "initial" ? base : node.name;
    if (!family || inSum || !known.families.has(name)) return withIndex(node, labels);
    return element(role === "initial" ? initialValueName(name) : name, ...elementLabels(family, offset).map(asIndex));
  }
  function withIndex(node: Expr, labels: ReadonlyMap<string, string>): Expr {
    if (node.kind !== "symbol") return mapChildren(node, (part) => withIndex(part, labels));
    return labels.has(node.name) ? { ...asIndex(labels.get(node.name)!), span: node.span } : node;
  }
  const bindings = expander.bindings(expander.freeIndices(x), undefined, x);
  return bindings.flatMap((binding) => {
    const labels = new Map(Array.from(binding, ([index, i]) => [index, known.sets.get(index)!.labels[i]]));
    return (family?.elements ?? [""]).map((_, offset) => {
      if (!family && binding.size === 0) return scalarFormula(x, known, source);
      return { ...expander.formula(x, { binding, offset }), indexed: withLabels(x, labels, offset) };
    });
  });
}
