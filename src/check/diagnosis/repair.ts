import { evaluate, FUNCTIONS } from "../../algebra/evaluate.ts";
import { add, isZero, mul, sym, type Expr } from "../../algebra/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { sizeOf, symbolsOf } from "../../algebra/walk.ts";
import { partsOf } from "../../model/names.ts";
import { holds, ifPossible } from "../attempt.ts";
import { namesUsedBy, rewrite } from "../claim.ts";
import { compareFormulas, regionsIn } from "../equality.ts";
import { namesOf } from "../expand.ts";
import type { Diagnosis } from "../finding.ts";
import { randomNumbers } from "../points.ts";
import { shown } from "../present.ts";
import type { Scope } from "../scope.ts";
import { distanceFrom } from "../statement.ts";
import { asScalar, entriesOf, ROOT, Roots, type Value } from "../value.ts";
import { editsOf, pairedEditsOf, type Edit } from "./edits.ts";

/** Nodes evaluated in the search for one repair. */
const SEARCH_LIMIT = 1_500_000;
const LARGEST_PAIRED = 30;

/**
 * Evaluates candidates in floating point at one point, so that only a promising one goes to the kernel. The point
 * meets the claim's equations, and need not meet its inequalities.
 */
class Screen {
  private readonly numbers = new Map<string, number>();
  private readonly opaque: Expr[] = [];
  private readonly bodies = new Map<string, Expr>();
  private readonly values = new Map<string, number>();
  private readonly random = randomNumbers();
  private readonly solved: ReadonlyMap<string, Frac>;

  constructor(private readonly scope: Scope) {
    this.solved = regionsIn(scope)[0]?.solved ?? new Map();
  }

  valueOf(f: Frac, root = NaN): number {
    const draw = (name: string): number =>
      this.numbers.get(name) ?? this.numbers.set(name, 0.15 + 0.3 * this.random()).get(name)!;
    return f.toNumber((name) => (name === ROOT ? root : (this.solved.get(name)?.toNumber(draw) ?? draw(name))));
  }

  /** The tree with a symbol for each part that only the kernel can evaluate. */
  hide(x: Expr): Expr {
    const isOpaque = (node: Expr): boolean =>
      node.kind === "matrix" || (node.kind === "call" && (!FUNCTIONS.has(node.name) || /^m(in|ax)$/.test(node.name)));
    return rewrite(x, (node) => (isOpaque(node) ? sym(`#${this.opaque.push(node) - 1}`) : undefined));
  }

  restore = (x: Expr): Expr =>
    rewrite(x, (node) =>
      node.kind === "symbol" && node.name.startsWith("#") ? this.opaque[+node.name.slice(1)] : undefined,
    );

  bodyOf(name: string): Expr | undefined {
    const body = namesOf(this.scope.model).has(name) ? undefined : this.scope.claim.where?.get(name);
    return body && (this.bodies.get(name) ?? this.bodies.set(name, this.hide(body)).get(name));
  }

  /** The value of a hidden tree, perhaps with another formula for one abbreviation. */
  evaluate(x: Expr, changed?: readonly [string, Expr]): number {
    const fresh = new Map<string, number>();
    const lookUp = (name: string): number => {
      const body = changed && (name === changed[0] ? changed[1] : this.bodyOf(name));
      if (body) return fresh.get(name) ?? fresh.set(name, evaluate(body, lookUp)).get(name)!;
      if (!this.values.has(name)) {
        this.values.set(
          name,
          ifPossible(() => this.valueOf(asScalar(this.scope.result(this.restore(sym(name)))))) ?? NaN,
        );
      }
      return this.values.get(name)!;
    };
    return evaluate(x, lookUp);
  }
}

/** Finds the smallest change that mends a printed formula, and verifies it as a claim is verified. */
export class Mender {
  private readonly screen: Screen;

  constructor(private readonly scope: Scope) {
    this.screen = new Screen(scope);
  }

  private nearness(target: Value): (x: number) => boolean {
    const { screen } = this;
    const isClose = (gap: number, x: number): boolean => Math.abs(gap) <= 1e-8 * Math.abs(x) + 1e-13;
    if (!(target instanceof Roots)) {
      const members = entriesOf(target).map((f) => screen.valueOf(f));
      return (x) => members.some((member) => isClose(x - member, member));
    }
    const factors = target.polynomial
      .factored()
      .factors.flatMap(([p]) => (p.degree(ROOT) > 0 ? [Frac.fromPoly(p)] : []));
    const slopes = factors.map((f) => f.derivative(ROOT));
    return (x) => factors.some((f, i) => isClose(screen.valueOf(f, x) / screen.valueOf(slopes[i], x), x));
  }

  /** The symbols that a repair may bring in, those of the right formula first. */
  private namesFor(target: Value): string[] {
    const { model, claim } = this.scope;
    const own = entriesOf(target).flatMap((f) => f.symbols());
    const others = this.scope.claim.atSteadyState || claim.given ? [...model.parameters, ...model.states] : [];
    const stems = new Set([...namesUsedBy(claim)].map((name) => partsOf(name).stem));
    const isKin = (name: string): boolean => stems.has(partsOf(name).stem);
    const all = [
      ...own,
      ...others,
      ...model.definitions.keys(),
      ...namesUsedBy(claim),
      ...[...(claim.where?.keys() ?? [])].filter(isKin),
    ];
    return [...new Set(all)].filter((name) => !/^[@"]/.test(name));
  }

  /** A repair that makes `printed` equal to `target`, or to one of its members. */
  mend(printed: Expr, target: Value): Diagnosis | undefined {
    const { screen, scope } = this;
    const [tree, names, isNear] = [screen.hide(printed), this.namesFor(target), this.nearness(target)];
    const verifies = (x: Expr): boolean => {
      const decide = (): string =>
        compareFormulas(scope, [[distanceFrom(target, scope.result(x))]], [[Frac.ZERO]]).verdict;
      return ifPossible(decide) === "holds";
    };
    const first = (
      edits: Iterable<Edit>,
      size: number,
      mends: (x: Expr) => boolean,
      before: Expr,
      abbreviation?: string,
    ): Diagnosis | undefined => {
      let work = 0;
      for (const { kind, text, result } of edits) {
        if ((work += size) > SEARCH_LIMIT) break;
        if (!isNear(abbreviation ? screen.evaluate(tree, [abbreviation, result]) : screen.evaluate(result))) continue;
        const after = screen.restore(result);
        const phrase = text.map((part) => (typeof part === "string" ? part : screen.restore(part)));
        const prefix = abbreviation ? ["in ", sym(abbreviation), ", "] : [];
        if (mends(after)) return { kind, text: [...prefix, ...phrase], change: { before, after, abbreviation } };
      }
      return undefined;
    };
    const used = new Set(symbolsOf(tree));
    for (const name of used) for (const inner of symbolsOf(screen.bodyOf(name) ?? tree)) used.add(inner);
    const abbreviations = [...used].filter((name) => screen.bodyOf(name));
    const size = abbreviations.reduce((total, name) => total + sizeOf(screen.bodyOf(name)!), sizeOf(tree));
    const inAbbreviations = (edits: typeof editsOf, largest = Infinity): Diagnosis | undefined => {
      for (const name of abbreviations.filter((other) => sizeOf(screen.bodyOf(other)!) <= largest)) {
        const mends = (x: Expr): boolean =>
          holds(scope.base, { ...scope.claim, where: new Map(scope.claim.where).set(name, x) });
        const found = first(
          edits(
            screen.bodyOf(name)!,
            names.filter((other) => !used.has(other) || !screen.bodyOf(other)),
          ),
          size * abbreviations.length,
          mends,
          scope.claim.where!.get(name)!,
          name,
        );
        if (found) return found;
      }
      return undefined;
    };
    return (
      first(editsOf(tree, names), sizeOf(tree), verifies, printed) ??
      inAbbreviations(editsOf) ??
      (target instanceof Frac ? this.byArithmetic(printed, target) : undefined) ??
      (sizeOf(tree) <= LARGEST_PAIRED ? first(pairedEditsOf(tree, names), sizeOf(tree), verifies, printed) : undefined)
    );
  }

  /** A whole factor or term, where that is shorter to state than the right formula. */
  private byArithmetic(before: Expr, target: Frac): Diagnosis | undefined {
    const { model } = this.scope;
    const printed = asScalar(this.scope.result(before));
    if (isZero(before) || printed.isZero() || target.isZero() || this.scope.claim.atSteadyState) return undefined;
    const [factor, term, whole] = [target.over(printed), target.minus(printed), target].map((f) => shown(model, f));
    const least = Math.min(sizeOf(factor), sizeOf(term));
    if (least >= Math.min(sizeOf(whole), 3 + 0.6 * sizeOf(whole))) return undefined;
    if (sizeOf(factor) === least) {
      return {
        kind: "factor",
        text: ["the factor ", factor, " is missing"],
        change: { before, after: mul(factor, before) },
      };
    }
    return { kind: "term", text: ["the term ", term, " is missing"], change: { before, after: add(before, term) } };
  }
}
