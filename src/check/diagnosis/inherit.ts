import { call, mul, sym, type Expr } from "../../algebra/expr.ts";
import { sizeOf } from "../../algebra/walk.ts";
import { listNames } from "../../model/names.ts";
import { ifPossible } from "../attempt.ts";
import { formulasOf, mapStatement, rewrite, type Claim, type Statement } from "../claim.ts";
import { decide } from "../decide.ts";
import type { Decision } from "../decision.ts";
import { isOwnName } from "../expand.ts";
import type { Diagnosis, Finding } from "../finding.ts";
import { Scope } from "../scope.ts";
import { changedParts, keyOf } from "./edits.ts";

/** What a later claim may have taken over from one that fails. The keys are those of expanded formulas. */
export interface Legacy {
  readonly label: string;
  /** Its wrong parts, each with the right one. */
  readonly corrections: ReadonlyMap<string, Expr>;
  /** Its derived side, with what was printed for it. */
  readonly premises: ReadonlyMap<string, Expr>;
}

export function legacyOf(scope: Scope, { claim, derived, diagnoses }: Finding): Legacy | undefined {
  if (claim.statement.kind !== "comparison" || claim.statement.relation !== "==" || !derived) return undefined;
  const [left, right] = formulasOf(claim.statement).map(scope.expand);
  const changes = diagnoses.flatMap(({ change }) => (change ? changedParts(change.before, change.after) : []));
  const pairs = [[right, left], ...changes.map((pair) => pair.map(scope.expand))];
  const isQuantity = left.kind === "call" || (left.kind === "symbol" && left.name.startsWith("@"));
  return {
    label: claim.label,
    corrections: new Map(pairs.filter(([wrong]) => sizeOf(wrong) > 1).map(([wrong, mended]) => [keyOf(wrong), mended])),
    premises: new Map(isQuantity ? [[keyOf(left), right]] : []),
  };
}

const NEXT_GENERATION: Expr = mul(sym("@F"), call("inv", sym("@V")));

/** How the quantities follow from one another, so that a wrong V can be followed into R0. */
const ORIGINS: ReadonlyMap<string, Expr> = new Map([
  ["@K", NEXT_GENERATION],
  ["@R0", call("radius", sym("@K"))],
]);

function replaced(x: Expr, rules: readonly ReadonlyMap<string, Expr>[]): Expr {
  return rewrite(x, (node) => {
    const key = keyOf(node);
    const origin = ORIGINS.get(key);
    const traced = origin && replaced(origin, rules);
    return (
      rules.find((rule) => rule.has(key))?.get(key) ?? (traced && keyOf(traced) !== keyOf(origin) ? traced : undefined)
    );
  });
}

type Way = "corrections" | "premises";

/** The statement with earlier errors put right in it, or else taken for true on its derived side. */
function under(statement: Statement, way: Way, legacies: readonly Legacy[]): Statement {
  const rules = legacies.map((legacy) => legacy[way]);
  if (statement.kind === "member" && way === "premises") return { ...statement, set: replaced(statement.set, rules) };
  if (statement.kind !== "comparison" || statement.relation !== "==" || way === "corrections") {
    return mapStatement(statement, (x) => replaced(x, rules));
  }
  return { ...statement, left: replaced(statement.left, rules) };
}

/** An account of a failure by earlier ones. With `remaining` entries, it is only a partial one. */
export interface Inheritance {
  readonly labels: string[];
  readonly diagnosis: Diagnosis;
  readonly remaining?: Decision["entries"];
}

const MOST_TRIED = 6;

/**
 * Verifies that a claim holds once the errors of earlier claims are put right in it, or that it follows from what they
 * print. The earliest claims that suffice are named.
 */
export function inheritance(scope: Scope, decision: Decision, earlier: readonly Legacy[]): Inheritance | undefined {
  const { claim, model } = scope;
  const statement = mapStatement(claim.statement, scope.expand);
  const given = claim.given?.map((x) => mapStatement(x, scope.expand));
  const own = [...(claim.where ?? [])].filter(([name]) => isOwnName(model, name));
  const where = new Map([...(claim.where ?? []), ...own.map(([name, x]) => [name, scope.expand(x)] as const)]);
  const variant = (way: Way, legacies: readonly Legacy[]): Claim => ({
    ...claim,
    statement: under(statement, way, legacies),
    given: given?.map((x) => under(x, way, legacies)),
    where,
  });
  const textOf = (x: Claim): string => `${[x.statement, ...(x.given ?? [])].flatMap(formulasOf).map(keyOf)}`;
  const wrongAtFirst = decision.entries?.length ?? 1;
  let best: Inheritance | undefined;
  for (const way of ["corrections", "premises"] as const) {
    const outcomes = new Map<string, Decision | undefined>([[textOf(variant(way, [])), decision]]);
    const outcome = (legacies: readonly Legacy[]): Decision | undefined => {
      const changed = variant(way, legacies);
      const key = textOf(changed);
      return outcomes.has(key)
        ? outcomes.get(key)
        : outcomes
            .set(
              key,
              ifPossible(() => decide(new Scope(scope.base, changed))),
            )
            .get(key);
    };
    const wrong = (legacies: readonly Legacy[]): number => {
      const { verdict, entries } = outcome(legacies) ?? {};
      return verdict === "holds"
        ? 0
        : entries?.every((entry) => decision.entries?.some((x) => `${x}` === `${entry}`))
          ? entries.length
          : Infinity;
    };
    const bearing = earlier.filter((legacy) => textOf(variant(way, [legacy])) !== textOf(variant(way, [])));
    const starts = [bearing, ...bearing.slice(-MOST_TRIED).map((legacy) => [legacy])];
    let chosen = wrong(bearing) === 0 ? bearing : starts.reduce((a, b) => (wrong(b) < wrong(a) ? b : a));
    const left = wrong(chosen);
    if (left >= (best?.remaining?.length ?? Infinity) || left > (2 / 3) * wrongAtFirst) continue;
    for (const legacy of chosen.toReversed()) {
      const fewer = chosen.filter((other) => other !== legacy);
      if (wrong(fewer) <= left) chosen = fewer;
    }
    const labels = chosen.map(({ label }) => label);
    best = {
      labels,
      diagnosis: described(way, labels, left),
      remaining: left > 0 ? outcome(chosen)?.entries : undefined,
    };
    if (left === 0) break;
  }
  return best;
}

function described(way: Way, labels: readonly string[], remaining: number): Diagnosis {
  const names = listNames(labels.map((label) => `“${label}”`));
  const subject = remaining > 0 ? `all but ${remaining} of its entries` : "it";
  const plural = remaining > 0 ? "" : "s";
  const text =
    way === "corrections"
      ? `${subject} hold${plural} once ${names} ${labels.length > 1 ? "are" : "is"} put right`
      : `${subject} follow${plural} from ${names} as printed`;
  return { kind: "inherited", text: [text] };
}
