// Gives each name of a printed formula its meaning.
import { call, sym, type Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import { statesIn } from "../../analysis/workspace/states.ts";
import { InputError } from "../../model/error.ts";
import type { Ambiguity, LatexReading } from "../../read/latex/formula.ts";
import type { Tokens } from "../../read/latex/tokens.ts";
import type { Chain } from "../systems/chains.ts";
import type { Definition } from "../systems/definitions.ts";
import { isTotalName } from "../systems/equations.ts";
import { namesOf } from "../../check/language/expand.ts";
import { markedName, sumOf, totalsFor, type Site } from "./setting.ts";

/** Where a formula is meant: at the disease-free state, at any state, or at a steady state with infection. */
export type Point = "dfe" | "general" | "steady";

export interface Formula {
  readonly expr: Expr;
  /** The abbreviations that it uses. */
  readonly where: ReadonlyMap<string, Expr>;
  /** The names that neither the model nor the paper explains. */
  readonly unknown: readonly string[];
  /** The model's names that it comes to. */
  readonly names: ReadonlySet<string>;
  readonly states: ReadonlySet<string>;
  /** Whether it has a starred state. */
  readonly hasStars: boolean;
  readonly ambiguities: readonly Ambiguity[];
}

export const readSide = ({ setting, stretch }: Site, tokens: Tokens, chain: Chain): LatexReading | InputError =>
  setting.paper.definitions.read(tokens, chain, setting.system.known, stretch);

/** The definitions that may be meant: one that follows in a "where", else the latest, else the next. */
function definitionsFor(site: Site, name: string, user: Chain): Definition[] {
  const { definitions, prose } = site.setting.paper;
  const { before, after } = definitions.around(name, user.index + 1, site.stretch);
  const isAttached = ({ chain }: Definition): boolean => {
    const gap = prose.between(user, chain, 250);
    return (
      gap !== undefined &&
      (chain.piece === user.piece || /^[\s,.]*(?:\{[^{}]*\}\s*)?(?:where|with|here|in which)\b/i.test(gap))
    );
  };
  return [...after.filter(isAttached), ...before, ...after].filter(
    ({ chain, isNumber }) => chain !== user && chain !== site.chain && !isNumber,
  );
}

const MOST_ABBREVIATIONS = 200;

/**
 * A printed formula at a point. `S^*`, `S_0` and `R_0` mean what the model gives for them, or with `asPrinted` what
 * the paper defines them to be, where it does.
 */
export function formulaOf(
  site: Site,
  { expr, ambiguities }: Pick<LatexReading, "expr" | "ambiguities">,
  point: Point,
  asPrinted = false,
): Formula {
  const { model } = site.setting;
  const [where, names, unknown] = [new Map<string, Expr>(), new Set<string>(), new Set<string>()];
  const [open, doubts] = [new Set<string>(), [...ambiguities]];
  let hasStars = false;

  function defined(name: string, user: Chain): Expr | undefined {
    if (open.size > 12 || where.size > MOST_ABBREVIATIONS) return undefined;
    for (const definition of definitionsFor(site, name, user)) {
      const reading = readSide(site, definition.body, definition.chain);
      if (reading instanceof InputError) return undefined;
      const used = symbolsOf(reading.expr);
      if (reading.expr.kind === "matrix" || used.some((other) => open.has(other))) continue;
      const known = new Set(unknown);
      for (const other of used) explain(other, definition.chain);
      // A definition in names that nothing explains is about something else, or leaves its own name open.
      if (used.some((other) => unknown.has(other))) {
        for (const other of unknown) if (!known.has(other)) unknown.delete(other);
        return undefined;
      }
      doubts.push(...reading.ambiguities.map((ambiguity) => ({ ...ambiguity, other: undefined })));
      return reading.expr;
    }
    return undefined;
  }

  function customary(name: string, user: Chain): Expr | undefined {
    const isThreshold = name === "R_0" && site.subject.kind !== "point";
    if (isThreshold || (name === "R_0" && !model.states.includes("R")))
      return site.subject.kind === "R0" ? undefined : sym("@R0");
    const changing = /^(.+)_(?:dot|prime)$/.exec(name)?.[1];
    const marked =
      changing !== undefined && site.subject.kind === "rate"
        ? { base: changing, isDiseaseFree: false }
        : markedName(model, name);
    if (!marked) return undefined;
    explain(marked.base, user);
    if (marked.base === changing) return call("rate", sym(changing));
    hasStars ||= !marked.isDiseaseFree;
    return marked.isDiseaseFree || point === "dfe" ? call("dfe", sym(marked.base)) : sym(marked.base);
  }

  function explain(name: string, user: Chain): void {
    if (site.subject.kind === "det" && site.subject.variable === name) return;
    if (namesOf(model).has(name)) names.add(name);
    if (names.has(name) || where.has(name) || open.has(name) || unknown.has(name)) return;
    open.add(name);
    let meaning = asPrinted
      ? (defined(name, user) ?? customary(name, user))
      : (customary(name, user) ?? defined(name, user));
    if (!meaning && isTotalName(name)) {
      meaning = sumOf(totalsFor(model, name)[0]);
      for (const state of symbolsOf(meaning)) names.add(state);
    }
    open.delete(name);
    if (meaning) where.set(name, meaning);
    else unknown.add(name);
  }

  for (const name of symbolsOf(expr)) explain(name, site.chain);
  const states = new Set([...names].flatMap((name) => statesIn(model, sym(name))));
  return { expr, where, unknown: [...unknown], names, states, hasStars, ambiguities: doubts };
}
