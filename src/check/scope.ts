import { power } from "../algebra/atoms.ts";
import { toFrac } from "../algebra/convert.ts";
import { POSITIVE, REAL, type Domain } from "../algebra/signs/domain.ts";
import { sym, type Expr } from "../algebra/trees/expr.ts";
import { Frac } from "../algebra/frac.ts";
import { toText } from "../algebra/trees/text.ts";
import { mapChildren, symbolsOf } from "../algebra/trees/walk.ts";
import { statedDomainOf } from "../analysis/workspace/assumptions.ts";
import { diseaseFree } from "../analysis/threshold/disease-free.ts";
import { exact, withSizesWritten } from "../analysis/workspace/exact.ts";
import { stateIndex } from "../analysis/workspace/states.ts";
import { once, Undecided } from "../analysis/workspace/step.ts";
import type { Model } from "../model/model.ts";
import { didYouMean } from "../model/names.ts";
import { applySettings } from "../model/settings.ts";
import type { Claim } from "./language/claim.ts";
import type { Family } from "./decide/eliminate.ts";
import { expander, isOwnName } from "./language/expand.ts";
import { QUANTITIES } from "./functions/model.ts";
import { IMPLEMENTATIONS } from "./functions/table.ts";
import * as values from "./value.ts";
import type { Value } from "./value.ts";
import type { Matrix } from "../algebra/matrices/matrix.ts";
import { isFunctionName } from "../algebra/trees/functions.ts";
import { type CallContext } from "./functions/context.ts";
import { type SignTest } from "./decide/logic.ts";
import { decideVanishing } from "./decide/vanishing.ts";
import { provedSign, type Sign } from "../algebra/signs/sign.ts";
import { parseSymbol } from "../model/symbol.ts";
import { calibrated } from "../analysis/dynamics/criteria/calibration.ts";

const scenarios = once(() => new Map<string, Model>());

function inScenario(model: Model, scenario: string | undefined): Model {
  if (scenario === undefined) return model;
  if (!scenarios(model).has(scenario)) scenarios(model).set(scenario, calibrated(applySettings(model, { scenario })));
  return scenarios(model).get(scenario)!;
}

/** The symbols that the disease-free state brings in for sizes that the model does not give. */
export const sizesOf = (model: Model): readonly string[] =>
  (model.states.length > 0 && diseaseFree(model).value?.introduced) || [];

/** The value of each call, by its text. A paper's claims ask for the same determinant again and again. */
const results = once(() => new Map<string, Value>());

/** A part of the points of which a claim is made. */
export interface Stratum {
  readonly signs: readonly SignTest[];
  /** The solution of the equations among the signs. */
  readonly solved: Family;
}

/** Stands for the variable of an integral or a limit. No user's name starts with `@`. */
const ANY_REAL = Frac.variable("@variable");

/** Gives a claim's formulas their values. The methods that take a formula expect it expanded. */
export class Scope implements CallContext {
  /** The model under the claim's scenario. */
  readonly model: Model;
  readonly domain: Domain;
  /** The entries of general matrices, which need no declaration. */
  readonly madeUp = new Set<string>();
  /** The assumptions under which a statement was put in a simpler form. */
  readonly assumed = new Set<string>();
  /** Writes out abbreviations. */
  readonly expand: (x: Expr) => Expr;
  /** How many results were computed in floating point. */
  approximations = 0;
  /** Whether a result came from a random sample. */
  isSampled = false;
  /** The formulas, in the case in hand, that a function took to be nonzero. */
  readonly takenNonzero: Frac[] = [];
  /** Whether a function asked if a formula is zero. */
  hasBranched = false;
  /** Whether a formula was taken to be zero because it is so to 50 digits. */
  restsOnDigits = false;
  /** What the calls around the formula in hand will do to its value, innermost first. */
  private pending: readonly ((f: Frac) => Frac)[] = [];
  /** How many results depend on more of the claim than their own text. */
  private uses = 0;
  private special?: ReadonlyMap<string, Frac>;

  constructor(
    readonly base: Model,
    readonly claim: Claim,
    /** For its sweeps. */
    readonly seed = 1,
    readonly stratum: Stratum = { signs: [], solved: new Map() },
  ) {
    this.model = inScenario(base, claim.scenario);
    this.expand = expander(this.model, claim, this.madeUp);
    const own = statedDomainOf(this.model);
    this.domain = {
      constraints: own.constraints,
      intervalOf: (name) => {
        if (claim.atSteadyState && stateIndex(this.model).has(name)) return POSITIVE;
        if (isOwnName(this.model, name)) return own.intervalOf(name);
        const freedom = claim.free?.get(name) ?? (sizesOf(this.model).includes(name) ? "positive" : "real");
        return freedom === "positive" ? POSITIVE : REAL;
      },
    };
  }

  /** The model's names that `where` gives a value. Each value has the others put in, except along a circle. */
  get specialCases(): ReadonlyMap<string, Frac> {
    this.uses++;
    if (this.special) return this.special;
    this.special = new Map();
    const isSize = (name: string): boolean =>
      parseSymbol(name).indices.includes("0") && sizesOf(this.model).includes(name);
    const own = [...(this.claim.where ?? [])].filter(([name]) => isOwnName(this.model, name) || isSize(name));
    const written = new Map(own.map(([name, x]) => [name, this.scalar(this.expand(x))]));
    const reaches = (from: string, to: string, seen = new Set<string>()): boolean =>
      (written.get(from)?.symbols() ?? []).some(
        (next) => next === to || (!seen.has(next) && reaches(next, to, seen.add(next))),
      );
    const resolve = (name: string): Frac => {
      const f = written.get(name)!;
      const inner = f.symbols().filter((other) => written.has(other) && !reaches(other, other));
      return f.substitute(new Map(inner.map((other) => [other, resolve(other)])));
    };
    this.special = new Map(own.map(([name]) => [name, resolve(name)]));
    return this.special;
  }

  get isAboutValues(): boolean {
    return !!this.claim.atValues || !!this.claim.within || this.claim.scenario !== undefined;
  }

  /** The scope of the same claim at the values of another scenario. */
  under(scenario: string | undefined): Scope {
    this.uses++;
    return new Scope(this.base, { ...this.claim, scenario, atValues: true }, this.seed, this.stratum);
  }

  /** The scope of the same claim on a part of its points. */
  within(stratum: Stratum): Scope {
    return new Scope(this.base, this.claim, this.seed, stratum);
  }

  inScenario(x: Expr, scenario: string | undefined): Value {
    const inner = this.under(scenario);
    inner.pending = [(f) => inner.atValues(f), ...this.pending];
    const value = values.mapValue(inner.value(x), (f) => inner.atValues(f));
    this.approximations += inner.approximations;
    this.isSampled ||= inner.isSampled;
    this.hasBranched ||= inner.hasBranched;
    this.restsOnDigits ||= inner.restsOnDigits;
    this.takenNonzero.push(...inner.takenNonzero);
    return value;
  }

  private valueBefore(x: Expr, change: (f: Frac) => Frac): Value {
    const outer = this.pending;
    this.pending = [change, ...outer];
    try {
      return this.value(x);
    } finally {
      this.pending = outer;
    }
  }

  changed(x: Expr, change: (f: Frac) => Frac): Value {
    return values.mapValue(this.valueBefore(x, change), change);
  }

  withVariable(x: Expr, name: string): Value {
    return this.valueBefore(x, (f) => f.substitute(new Map([[name, ANY_REAL]])));
  }

  /** What a formula will be once the calls around it, the special cases and the stratum have been put in. */
  private inCase(f: Frac): Frac {
    return this.finish(this.pending.reduce((g, change) => change(g), f)).substitute(this.stratum.solved);
  }

  isNonzero(f: Frac): boolean {
    const value = this.inCase(f);
    this.hasBranched = true;
    if (value.isZero()) return false;
    const everywhere = { solved: new Map(), domain: this.domain, own: 0, nonzero: [] };
    if (value.hasAtoms() && decideVanishing(value, everywhere).verdict === "holds") {
      this.restsOnDigits = true;
      return false;
    }
    this.takenNonzero.push(value);
    return true;
  }

  signOf(f: Frac): Sign {
    return provedSign(this.inCase(f), this.domain).sign;
  }

  /** The formula in the claim's special cases, and at the parameters' values if the claim is about those. */
  finish(f: Frac): Frac {
    return this.isAboutValues ? this.atValues(f) : withSizesWritten(this.model, f.substitute(this.specialCases));
  }

  /** The formula in the special cases, with its value for each parameter that has one. */
  atValues(f: Frac): Frac {
    const special = withSizesWritten(this.model, f.substitute(this.specialCases));
    const known = special.symbols().flatMap((name) => {
      const value = this.model.values.get(name);
      return value ? [[name, toFrac(value)] as const] : [];
    });
    return special.substitute(new Map(known));
  }

  /**
   * The value of a formula as it is written in the claim, in the claim's special cases. `solved` names are put in at
   * the leaves of the arithmetic, so that what cancels under the claim's equations does so before it can grow.
   */
  result(x: Expr, solved?: Family): Value {
    if (solved) return this.compute(this.expand(x), (f) => this.finish(f).substitute(solved));
    return values.mapValue(this.value(this.expand(x)), (f) => this.finish(f));
  }

  value = (x: Expr): Value => this.compute(x);

  private compute(x: Expr, atLeaf?: (f: Frac) => Frac): Value {
    const value = (y: Expr): Value => this.compute(y, atLeaf);
    const scalar = (y: Expr): Frac => values.asScalar(value(y));
    switch (x.kind) {
      case "number":
        return Frac.of(x.value);
      case "sum": {
        const terms = x.terms.map(value);
        return terms.every((term) => term instanceof Frac) ? Frac.sum(terms) : terms.reduce(values.plus);
      }
      case "negation":
        return values.times(Frac.of(-1), value(x.operand));
      case "product":
        return x.factors.map(value).reduce(values.times);
      case "quotient":
        return values.times(value(x.numerator), scalar(x.denominator).inverse());
      case "power": {
        const base = values.asMatrix(value(x.base));
        return base.flat().length > 1
          ? values.matrixPower(base, value(x.exponent))
          : power(base[0][0], scalar(x.exponent));
      }
      case "matrix":
        return values.fromBlocks(x.rows.map((row) => row.map((entry) => values.asMatrix(value(entry)))));
      default: {
        const leaf = this.leaf(x);
        return atLeaf ? values.mapValue(leaf, atLeaf) : leaf;
      }
    }
  }

  scalar = (x: Expr): Frac => values.asScalar(this.value(x));
  matrix = (x: Expr): Matrix => values.asMatrix(this.value(x));
  square = (x: Expr): Matrix => values.asSquare(this.value(x));
  vector = (x: Expr): Frac[] => values.asVector(this.value(x));
  name = (x: Expr): string => values.asName(this.value(x));
  names = (x: Expr): string[] => this.vector(x).map(values.asName);

  /** Leaves a node to the kernel, which asks only for those of its children that it needs. */
  private byKernel(x: Expr): Frac {
    const children: Expr[] = [];
    const shell = mapChildren(x, (child) => sym(`${children.push(child) - 1}`));
    return toFrac(shell, (index) => this.scalar(children[Number(index)]));
  }

  private leaf(x: Expr): Value {
    if (x.kind === "symbol") return this.symbol(x.name);
    return x.kind === "call" ? this.call(x) : this.byKernel(x);
  }

  private symbol(name: string): Value {
    if (name.startsWith('"')) throw new Undecided(`${name} stands where a formula is needed`);
    if (!name.startsWith("@"))
      return this.model.definitions.has(name) ? exact(this.model, sym(name)) : Frac.variable(name);
    const quantity = QUANTITIES.get(name);
    if (quantity) return this.remembered(name, () => quantity(this));
    if (name === "@dfe" || name === "@endemic")
      throw new Undecided(`a theorem on ${name} stands alone, after its own condition on R0, or is joined by “and”`);
    throw new Undecided(
      [`there is no quantity ${name}`, didYouMean(name, QUANTITIES.keys())].filter(Boolean).join(": "),
    );
  }

  private call(x: Expr & { kind: "call" }): Value {
    const apply = IMPLEMENTATIONS.get(x.name);
    if (!apply && (x.name === "pi" || isFunctionName(x.name))) return this.byKernel(x);
    if (!apply) throw new Undecided(`there is no function ${x.name}`);
    const signs = symbolsOf(x).filter((name) => this.claim.free?.get(name) === "positive");
    const key = [toText(x), this.claim.atSteadyState, ...signs].join(" ");
    return this.remembered(key, () => apply(this, ...x.args));
  }

  private remembered(key: string, compute: () => Value): Value {
    const known = results(this.model).get(key);
    if (known) return known;
    const before = this.uses + this.approximations;
    const value = compute();
    if (this.uses + this.approximations === before) results(this.model).set(key, value);
    return value;
  }
}
