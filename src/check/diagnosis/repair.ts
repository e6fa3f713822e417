import { add, isZero, mul, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { sizeOf, symbolsOf } from "../../algebra/trees/walk.ts";
import { stemAndSubscripts } from "../../model/names.ts";
import { ifPossible } from "../attempt.ts";
import { holds } from "../decide/decide.ts";
import { namesUsedBy } from "../language/claim.ts";
import { compareFormulas, valueUnderPremises } from "../decide/equality.ts";
import type { Diagnosis } from "../finding.ts";
import { shown } from "../present.ts";
import type { Scope } from "../scope.ts";
import { distanceFrom } from "../decide/statement.ts";
import { asScalar, entriesOf, type Value } from "../value.ts";
import { editsOf, pairedEditsOf, pairedRemovalsOf, resultOf, type Edit } from "./edits.ts";
import { Screen } from "./screen.ts";

/** How many candidates one search may screen, and how many of them the kernel may turn down. */
const [MOST_SCREENED, MOST_REFUSED] = [30_000, 8];
const [LARGEST_EDITED, LARGEST_PAIRED] = [2000, 24];

/** A missing factor or term below the size SHORT is a likelier slip than two others. */
const [LONGEST_STATED, SHORT] = [40, 5];

/** The symbols that a repair may bring in, those of the right formula first. */
function namesFor({ model, claim }: Scope, target: Value): string[] {
  const used = [...namesUsedBy(claim)];
  const stems = new Set(used.map((name) => stemAndSubscripts(name).stem));
  const names = [
    ...entriesOf(target).flatMap((f) => f.symbols()),
    ...(claim.atSteadyState || claim.given ? [...model.parameters, ...model.states] : []),
    ...model.definitions.keys(),
    ...used,
    ...[...(claim.where?.keys() ?? [])].filter((name) => stems.has(stemAndSubscripts(name).stem)),
  ];
  return [...new Set(names)].filter((name) => !/^[@"]/.test(name));
}

/** A whole factor or term, where that is shorter to state than the right formula. */
function byArithmetic(scope: Scope, before: Expr, target: Value, largest: number): Diagnosis | undefined {
  if (!(target instanceof Frac) || target.isZero() || scope.claim.atSteadyState) return undefined;
  const printed = asScalar(scope.result(before));
  if (printed.isZero()) return undefined;
  const [factor, term] = [target.over(printed), target.minus(printed)].map((f) =>
    f.termCount <= LONGEST_STATED && f.termCount <= target.termCount ? shown(scope.model, f) : undefined,
  );
  const least = Math.min(...[factor, term].map((x) => (x ? sizeOf(x) : Infinity)));
  if (least >= largest) return undefined;
  const whole = shown(scope.model, target);
  if (least >= Math.min(sizeOf(whole), 3 + 0.6 * sizeOf(whole))) return undefined;
  if (factor && sizeOf(factor) === least) {
    return {
      kind: "factor",
      text: ["the factor ", factor, " is missing"],
      change: { before, after: mul(factor, before) },
    };
  }
  if (!term) return undefined;
  return { kind: "term", text: ["the term ", term, " is missing"], change: { before, after: add(before, term) } };
}

type Found = Pick<Diagnosis, "kind" | "text"> & { readonly result: Expr };

/** The search for a change that makes one printed formula equal to `target`, or to one of its members. */
class Search {
  private readonly tree: Expr;
  private readonly names: string[];
  private readonly isNear: (x: number) => boolean;

  constructor(
    private readonly scope: Scope,
    private readonly screen: Screen,
    private readonly printed: Expr,
    private readonly target: Value,
  ) {
    [this.tree, this.names, this.isNear] = [screen.hide(printed), namesFor(scope, target), screen.nearness(target)];
  }

  private first(
    edits: Iterable<Edit>,
    valueOf: (edit: Edit) => number,
    mends: (x: Expr) => boolean,
    most: number,
  ): Found | undefined {
    let [screened, refused] = [0, 0];
    for (const edit of edits) {
      if (screened++ > most || refused > MOST_REFUSED) break;
      if (!this.isNear(valueOf(edit))) continue;
      const result = this.screen.restore(resultOf(edit));
      const text = edit.text.map((part) => (typeof part === "string" ? part : this.screen.restore(part)));
      if (mends(result)) return { kind: edit.kind, text, result };
      refused++;
    }
    return undefined;
  }

  inFormula(edits: typeof editsOf, largest: number): Diagnosis | undefined {
    const { scope, tree } = this;
    if (sizeOf(tree) > largest) return undefined;
    const verdictOn = (x: Expr): string =>
      compareFormulas(scope, [[distanceFrom(this.target, valueUnderPremises(scope, x))]], [[Frac.ZERO]]).verdict;
    const mends = (x: Expr): boolean => ifPossible(() => verdictOn(x)) === "holds";
    const edit = this.first(edits(tree, this.names), this.screen.forEditsOf(tree), mends, MOST_SCREENED);
    return edit && { kind: edit.kind, text: edit.text, change: { before: this.printed, after: edit.result } };
  }

  inAbbreviations(): Diagnosis | undefined {
    const { screen, tree } = this;
    const { base, claim } = this.scope;
    const used = new Set(symbolsOf(tree));
    for (const name of used) for (const inner of symbolsOf(screen.bodyOf(name) ?? tree)) used.add(inner);
    const abbreviations = [...used].filter(
      (name) => sizeOf(screen.bodyOf(name) ?? tree) <= LARGEST_EDITED && screen.bodyOf(name),
    );
    for (const name of abbreviations) {
      const edits = editsOf(
        screen.bodyOf(name)!,
        this.names.filter((other) => other !== name),
      );
      const mends = (x: Expr): boolean => holds(base, { ...claim, where: new Map(claim.where).set(name, x) });
      const edit = this.first(edits, screen.forEditsIn(tree, name), mends, MOST_SCREENED / abbreviations.length);
      const change = edit && { before: claim.where!.get(name)!, after: edit.result, abbreviation: name };
      if (edit) return { kind: edit.kind, text: ["in ", sym(name), ", ", ...edit.text], change };
    }
    return undefined;
  }
}

/**
 * Finds the smallest change that mends a printed formula, and verifies it as a claim is verified. A `brief` search
 * tries only one change to the formula itself.
 */
export function mender(scope: Scope, brief = false): (printed: Expr, target: Value) => Diagnosis | undefined {
  const screen = new Screen(scope);
  return (printed, target) => {
    if (isZero(printed) && !scope.claim.atSteadyState && target instanceof Frac && target.termCount <= SHORT) {
      const after = shown(scope.model, target);
      return { kind: "term", text: ["the term ", after, " is missing"], change: { before: printed, after } };
    }
    if (target instanceof Frac && target.isZero() && printed.kind !== "sum") {
      return { kind: "term", text: ["it should be 0"], change: { before: printed, after: ZERO } };
    }
    const search = new Search(scope, screen, printed, target);
    const direct = search.inFormula(editsOf, LARGEST_EDITED);
    if (direct || brief) return direct;
    return (
      search.inAbbreviations() ??
      search.inFormula(pairedRemovalsOf, LARGEST_EDITED) ??
      ifPossible(() => byArithmetic(scope, printed, target, SHORT)) ??
      search.inFormula(pairedEditsOf, LARGEST_PAIRED) ??
      ifPossible(() => byArithmetic(scope, printed, target, Infinity))
    );
  };
}
