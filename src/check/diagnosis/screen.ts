import { evaluate } from "../../algebra/trees/evaluate.ts";
import { sym, type Expr } from "../../algebra/trees/expr.ts";
import type { Frac } from "../../algebra/frac.ts";
import { children } from "../../algebra/trees/walk.ts";
import { ifPossible } from "../attempt.ts";
import { replaceOutermost } from "../language/claim.ts";
import { regionsIn, valueUnderPremises } from "../decide/equality.ts";
import { namesOf } from "../language/expand.ts";
import { numericRoots } from "../functions/polynomials.ts";
import type { Scope } from "../scope.ts";
import { asScalar, entriesOf, Roots, type Value } from "../value.ts";
import { parentWith, type Edit, type EditSite } from "./edits.ts";
import { functionNamed } from "../../algebra/trees/functions.ts";
import { randomNumbers } from "../../floating/random.ts";

/** Evaluates a tree, and takes from `known` the value of each node that is there. */
function quickly(x: Expr, known: ReadonlyMap<Expr, number>, valueOf: (name: string) => number): number {
  const value = known.get(x);
  if (value !== undefined) return value;
  if (x.kind === "sum") return x.terms.reduce((total, term) => total + quickly(term, known, valueOf), 0);
  if (x.kind === "product") return x.factors.reduce((total, factor) => total * quickly(factor, known, valueOf), 1);
  if (x.kind === "negation") return -quickly(x.operand, known, valueOf);
  if (x.kind === "quotient") return quickly(x.numerator, known, valueOf) / quickly(x.denominator, known, valueOf);
  return evaluate(x, valueOf);
}

type Lift = (x: number) => number;

/** The value of a site's parent as a function of the value at the site. */
function stepUp(site: EditSite, value: (x: Expr) => number, valueOf: (name: string) => number): Lift {
  const parent = site.up!.node;
  const others = children(parent).toSpliced(site.position, 1).map(value);
  if (parent.kind === "negation") return (x) => -x;
  if (parent.kind === "quotient") return (x) => (site.position === 0 ? x / others[0] : others[0] / x);
  if (parent.kind === "sum" || parent.kind === "product") {
    const rest = parent.kind === "sum" ? others.reduce((a, b) => a + b, 0) : others.reduce((a, b) => a * b, 1);
    return parent.kind === "sum" ? (x) => x + rest : (x) => x * rest;
  }
  const shell = parentWith(site, sym("#"));
  return (x) => evaluate(shell, (name) => (name === "#" ? x : valueOf(name)));
}

/**
 * Evaluates candidate repairs in floating point at one point, so that only a promising one goes to the kernel. The
 * point meets the claim's equations, and need not meet its inequalities.
 */
export class Screen {
  private readonly coordinates = new Map<string, number>();
  private readonly opaque: Expr[] = [];
  private readonly bodies = new Map<string, Expr>();
  private readonly values = new Map<string, number>();
  private readonly random = randomNumbers();
  private readonly solved: ReadonlyMap<string, Frac>;

  constructor(private readonly scope: Scope) {
    this.solved = regionsIn(scope)[0]?.solved ?? new Map();
  }

  private numberOf(f: Frac): number {
    const { coordinates } = this;
    const draw = (name: string): number =>
      coordinates.get(name) ?? coordinates.set(name, 0.15 + 0.3 * this.random()).get(name)!;
    return f.toNumber((name) => this.solved.get(name)?.toNumber(draw) ?? draw(name));
  }

  /** The test of whether a number is `target`, or one of its members. */
  nearness(target: Value): (x: number) => boolean {
    const members =
      target instanceof Roots
        ? numericRoots(target, (f) => this.numberOf(f))
        : entriesOf(target).map((f) => ({ re: this.numberOf(f), im: 0 }));
    return (x) => members.some(({ re, im }) => Math.hypot(x - re, im) <= 1e-8 * Math.abs(re) + 1e-11);
  }

  /** The tree with a symbol for each part that only the kernel can evaluate. */
  hide(x: Expr): Expr {
    const isOpaque = (node: Expr): boolean =>
      node.kind === "matrix" ||
      (node.kind === "call" && (functionNamed(node.name)?.arity !== 1 || node.args.length !== 1));
    return replaceOutermost(x, (node) => (isOpaque(node) ? sym(`#${this.opaque.push(node) - 1}`) : undefined));
  }

  restore(x: Expr): Expr {
    return replaceOutermost(x, (node) =>
      node.kind === "symbol" && node.name.startsWith("#") ? this.opaque[Number(node.name.slice(1))] : undefined,
    );
  }

  /** The hidden formula of one of the claim's abbreviations. */
  bodyOf(name: string): Expr | undefined {
    const body = namesOf(this.scope.model).has(name) ? undefined : this.scope.claim.where?.get(name);
    return body && (this.bodies.get(name) ?? this.bodies.set(name, this.hide(body)).get(name));
  }

  private valueOf = (name: string): number => {
    if (!this.values.has(name)) {
      const compute = (): number => this.numberOf(asScalar(valueUnderPremises(this.scope, this.restore(sym(name)))));
      const body = this.bodyOf(name);
      // A circular abbreviation meets the NaN that is set first.
      this.values.set(name, NaN);
      const rough = body ? evaluate(body, this.valueOf) : NaN;
      this.values.set(name, Number.isNaN(rough) ? (ifPossible(compute) ?? NaN) : rough);
    }
    return this.values.get(name)!;
  };

  /** Notes the value of each node that does not rest on the abbreviation `varied`, and tells whether `x` does. */
  private remember(x: Expr, known: Map<Expr, number>, varied?: string): boolean {
    if (known.has(x)) return false;
    const body = x.kind === "symbol" && varied !== undefined && x.name !== varied ? this.bodyOf(x.name) : undefined;
    const below = (body ? [body] : children(x)).map((child) => this.remember(child, known, varied));
    const varies = (x.kind === "symbol" && x.name === varied) || below.includes(true);
    if (!varies) known.set(x, quickly(x, known, this.valueOf));
    return varies;
  }

  /**
   * Evaluates edits of a hidden tree. Its nodes are computed once, and so is the way in which its value follows from
   * the value at each site.
   */
  forEditsOf(tree: Expr): (edit: Edit) => number {
    const [known, lifts] = [new Map<Expr, number>(), new Map<EditSite, Lift>()];
    const value = (x: Expr): number => quickly(x, known, this.valueOf);
    this.remember(tree, known);
    const liftOf = (site: EditSite): Lift => {
      if (!site.up) return (x) => x;
      if (!lifts.has(site)) {
        const [step, onward] = [stepUp(site, value, this.valueOf), liftOf(site.up)];
        lifts.set(site, (x) => onward(step(x)));
      }
      return lifts.get(site)!;
    };
    return (edit) =>
      "by" in edit
        ? liftOf(edit.site)(value(edit.by))
        : evaluate(edit.site.node, (name) => this.valueOf(name === edit.renamed ? edit.as : name));
  }

  /** Evaluates a hidden tree under edits of one of its abbreviations. */
  forEditsIn(tree: Expr, abbreviation: string): (edit: Edit) => number {
    const [known, ofBody] = [new Map<Expr, number>(), this.forEditsOf(this.bodyOf(abbreviation)!)];
    this.remember(tree, known, abbreviation);
    return (edit) => {
      const fresh = new Map([[abbreviation, ofBody(edit)]]);
      const valueOf = (name: string): number => {
        const body = this.bodyOf(name);
        return (
          fresh.get(name) ?? (body ? fresh.set(name, quickly(body, known, valueOf)).get(name)! : this.valueOf(name))
        );
      };
      return quickly(tree, known, valueOf);
    };
  }
}
