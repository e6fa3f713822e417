// What the names in a system's equations stand for: the definitions that belong to that system.
import { add, ONE, sub, sym, TIME, type Expr } from "../../algebra/trees/expr.ts";
import { factorsAbove, symbolsOf, termsOfSum } from "../../algebra/trees/walk.ts";
import { InputError } from "../../model/error.ts";
import { bareName, parseSymbol } from "../../model/symbol.ts";
import { wordsBefore, wordsBetween } from "../../read/document/around.ts";
import type { LatexReading } from "../../read/latex/formula.ts";
import { markOf, outline, type Tokens } from "../../read/latex/tokens.ts";
import { fires } from "../cues.ts";
import { ANALYSING, OFFERING } from "../cues/definitions.ts";
import { isPrintedValue } from "../values/prose.ts";
import { inOneSection, type Chain } from "./chains.ts";
import type { ChainRange, Definition, Definitions } from "./definitions.ts";
import { isTotalName } from "./equations.ts";
import { lineOfChain, type Flaw } from "./flaws.ts";
import { namesUsed, type Rates } from "./numbers.ts";

/** What the search for a system's definitions has to go on. */
export interface Scope {
  readonly chains: readonly Chain[];
  readonly definitions: Definitions;
  /** From the end of the system before to the start of the next. */
  readonly stretch: ChainRange;
  /** The states of those two systems. */
  readonly foreign: ReadonlySet<string>;
  /** Earlier systems, the closest kin first, whose definitions may be used without being repeated. */
  readonly earlier: readonly Rates[];
}

/** The system whose names are looked up. */
export interface Asker {
  readonly states: ReadonlySet<string>;
  /** The first and the last of the equations that are printed here. */
  readonly first: Chain;
  readonly last: Chain;
  /** The names met so far. */
  readonly names: ReadonlySet<string>;
  readonly rates: ReadonlyMap<string, Expr>;
  /** The names that it writes as functions of time. */
  readonly ofTime: ReadonlySet<string>;
  read(tokens: Tokens, chain: Chain): LatexReading | InputError;
}

/** A name's formula, with its definition where this stretch prints it. */
export interface Meaning {
  readonly expr?: Expr;
  readonly printed?: Definition;
  readonly flaw?: Flaw;
}

/** The names of a formula that is a plain sum of two or more of them. */
export function summedNames(x: Expr): string[] | undefined {
  const names = x.kind === "sum" ? x.terms.flatMap((term) => (term.kind === "symbol" ? term.name : [])) : [];
  return x.kind === "sum" && names.length === x.terms.length ? names : undefined;
}

interface Candidate {
  readonly definition: Definition;
  readonly reading: LatexReading;
  readonly names: readonly string[];
  /** Whether it depends on states or on time. */
  readonly varies: boolean;
}

/** How far from a system, in characters of prose, a formula of parameters still counts as part of it. */
const NEAR = 1500;

export class Meanings {
  constructor(
    private readonly system: Asker,
    private readonly scope: Scope,
  ) {}

  /** Whether a formula stands with the system: just before it, or after it and before its analysis. */
  isNear(chain: Chain): boolean {
    const { first, last } = this.system;
    if (chain.index < first.index) {
      // The section before may be the analysis of another system.
      return (
        first.piece.offset - chain.piece.offset <= NEAR &&
        (this.scope.earlier.length === 0 || inOneSection(chain, first))
      );
    }
    if (chain.piece.offset <= last.piece.offset) return true;
    if (chain.piece.offset - last.piece.offset > NEAR || !inOneSection(chain, last)) return false;
    return !fires(ANALYSING, wordsBetween(last.piece, chain.piece));
  }

  private definitionsOf(name: string, stretch = this.scope.stretch): Definition[] {
    const { definitions } = this.scope;
    const own = definitions.near(name, this.system.last, stretch);
    const isInUse = (other: string): boolean => this.system.names.has(other) || this.system.states.has(other);
    return own.length > 0 ? own : definitions.byPattern(name, stretch, isInUse);
  }

  /** Whether a formula depends on states, directly or through a name that is defined by them. */
  private varies(x: Expr, depth = 0): boolean {
    return symbolsOf(x).some((name) => {
      if (this.system.states.has(name) || name === TIME) return true;
      const isOwn = ({ role, chain }: Definition): boolean =>
        role !== "steady" && (chain.index < this.system.first.index || this.isNear(chain));
      const definition = depth < 2 ? this.definitionsOf(name).find((x) => isOwn(x) || isTotalName(name)) : undefined;
      const reading = definition && this.system.read(definition.body, definition.chain);
      return reading && !(reading instanceof InputError) && this.varies(reading.expr, depth + 1);
    });
  }

  /** A definition as a candidate, unless it speaks of another system, or of the states at one point. */
  private candidate(definition: Definition): Candidate[] {
    const { states } = this.system;
    const reading = this.system.read(definition.body, definition.chain);
    if (reading instanceof InputError || reading.expr.kind === "matrix") return [];
    const names = symbolsOf(reading.expr);
    const hasStates = names.some((used) => states.has(used));
    // Beside I itself, as in a treatment that saturates at I_0, that name is a threshold and not a state at rest.
    const mayHaveThreshold = hasStates && (!!definition.parameters || this.isNear(definition.chain));
    const stem = (used: string): string => (mayHaveThreshold ? bareName(used) : bareName(used).replace(/_0$/, ""));
    const isAmongEquations = [this.system.first, this.system.last].some(
      ({ piece }) => piece.isDisplay && piece === definition.chain.piece,
    );
    const isForeign = (used: string): boolean => !isAmongEquations && this.scope.foreign.has(bareName(used));
    const isSlopeOfTotal = (used: string): boolean => isTotalName(used) && parseSymbol(used).marks.includes("prime");
    const isElsewhere = (used: string): boolean =>
      used === definition.name ||
      parseSymbol(used).role !== "value" ||
      isSlopeOfTotal(used) ||
      (!states.has(used) && (isForeign(used) || states.has(stem(used))) && !isTotalName(used));
    // N = S + I + R is a constant of a system that has no equation for R.
    const isPartlyLost = (used: string): boolean =>
      !states.has(used) && !this.system.names.has(used) && !this.scope.definitions.defines(used);
    const isLostTotal = hasStates && isTotalName(definition.name) && summedNames(reading.expr)?.some(isPartlyLost);
    if (names.length === 0 || names.some(isElsewhere) || isLostTotal) return [];
    return [{ definition, reading, names, varies: this.varies(reading.expr) }];
  }

  /** A total or a force of infection counts wherever it stands. Other formulas of states may hold only at rest. */
  private holdsThroughout({ definition: { name, role, chain, parameters }, reading, varies }: Candidate): boolean {
    if (!varies) return false;
    if (summedNames(reading.expr)?.every((used) => this.system.states.has(used)) && role !== "supposition") return true;
    if (isTotalName(name) && summedNames(reading.expr)) return true;
    // "If a host is bitten, it is infected at the rate λ = …" supposes nothing of λ.
    if (role === "supposition") return !parameters && this.isNear(chain);
    if (role === "steady") return false;
    const hasStates = !symbolsOf(reading.expr).includes(TIME);
    if (!hasStates && this.system.ofTime.has(name)) return true;
    const leadsIn = chain.index < this.system.first.index && this.scope.earlier.length === 0 && hasStates;
    return isTotalName(name) || /^lambda/i.test(name) || leadsIn || this.isNear(chain);
  }

  /** Before a system, a formula such as β = pc of names that the system lacks only explains the parameter. */
  private isAbbreviation({ definition: { chain, role }, reading, names }: Candidate): boolean {
    if (role !== "definition" || !this.isNear(chain)) return false;
    const isShared = names.some((name) => this.system.names.has(name));
    const { expr } = reading;
    const isValueWithUnit = expr.kind === "product" && expr.factors.some((x) => symbolsOf(x).length === 0) && !isShared;
    const isBefore = chain.piece.offset < this.system.first.piece.offset;
    return !isValueWithUnit && (!isBefore || isShared || !!summedNames(expr));
  }

  /** A marked total such as N^∞ = Λ/μ is the same wherever the text gives it in the system's own parameters. */
  private limitOf(name: string): Candidate | undefined {
    if (!isTotalName(name) || parseSymbol(name).marks.length === 0) return undefined;
    const own = new Set([
      ...this.system.names,
      ...this.scope.earlier.slice(0, 1).flatMap((kin) => [...namesUsed(kin)]),
    ]);
    return this.anywhere(name).find(({ names, varies }) => !varies && names.every((used) => own.has(used)));
  }

  private anywhere(name: string): Candidate[] {
    return this.definitionsOf(name, this.scope.definitions.everywhere).flatMap((x) => this.candidate(x));
  }

  /** Whether a name can be that formula of states. It cannot be βI where it is a term of its own, or multiplies I. */
  private fitsItsUse(name: string, states: readonly string[]): boolean {
    const terms = [...this.system.rates.values()].flatMap(termsOfSum).map(factorsAbove);
    const has = (factors: readonly Expr[], wanted: string): boolean =>
      factors.some((x) => x.kind === "symbol" && x.name === wanted);
    const own = terms.filter((factors) => has(factors, name));
    const isRate = own.length > 0 && own.every((factors) => states.some((state) => has(factors, state)));
    const isInflow = own.length === 1 && own[0].length === 1;
    return isTotalName(name) || !(isRate || isInflow);
  }

  /** A force of infection that the text gave before an earlier system, in this system's states. */
  private earlierForce(name: string): Candidate | undefined {
    if (!/^lambda/.test(name) || this.scope.earlier.slice(0, 1).some((kin) => namesUsed(kin).has(name)))
      return undefined;
    return this.anywhere(name).find(({ definition: { role, chain }, names }) => {
      const states = names.filter((used) => this.system.states.has(used));
      return (
        role === "definition" &&
        chain.index < this.system.first.index &&
        states.length > 0 &&
        this.fitsItsUse(name, states)
      );
    });
  }

  /** The formula that an earlier system has for a name, if all that it needs is here too. */
  private inherited(name: string): Expr | undefined {
    const { states, names } = this.system;
    const source = this.scope.earlier.find((system) => system.defined.has(name) || namesUsed(system).has(name));
    const formula = source?.defined.get(name);
    if (!source || !formula) return undefined;
    const behind = [...namesUsed({ ...source, rates: new Map([[name, formula]]) })];
    const itsStates = behind.filter((used) => source.rates.has(used));
    if (itsStates.length === 0) {
      const isKin = [...source.rates.keys()].every((state) => states.has(state)) && !isTotalName(name);
      return isKin || behind.every((used) => names.has(used)) ? formula : undefined;
    }
    const direct = symbolsOf(formula).filter((used) => source.rates.has(used));
    const isOutgrown = isTotalName(name) && direct.length > 0 && [...states].some((state) => !source.rates.has(state));
    const isComplete = (isTotalName(name) ? itsStates : direct).every((state) => states.has(state));
    // The states behind a total that it divides by say nothing of how the name is used.
    const fits = this.fitsItsUse(name, direct.length > 0 ? direct : itsStates);
    return isComplete && !isOutgrown && fits ? formula : undefined;
  }

  private unreadable(name: string, definitions: readonly Definition[]): Flaw | undefined {
    const [definition] = definitions.filter(({ role, chain, body }) => {
      const isValueOrUnit =
        /^[\d.]/.test(outline(body)) || /\p{Ll}{4}/u.test(outline(body).replace(/\\\w+|sum|int/g, ""));
      return role === "definition" && !isValueOrUnit && this.isNear(chain);
    });
    if (!definition || !(this.system.read(definition.body, definition.chain) instanceof InputError)) return undefined;
    const text = `the definition of ${name} on line ${lineOfChain(definition.chain)} cannot be read`;
    return { cause: "unreadable", chain: definition.chain, name, text };
  }

  private rivalry(found: Candidate, candidates: readonly Candidate[]): Flaw | undefined {
    const { name } = found.definition;
    const rival = candidates.find(
      ({ varies, definition: { chain }, names }) =>
        varies &&
        this.isNear(chain) &&
        chain !== found.definition.chain &&
        String([...names].sort()) !== String([...found.names].sort()),
    );
    if (!rival || rival.definition.role !== "definition" || isTotalName(name)) return undefined;
    const { chain } = rival.definition;
    return {
      cause: "rival definition",
      chain,
      name,
      text: `${name} is defined twice, also on line ${lineOfChain(chain)}`,
    };
  }

  of(name: string): Meaning {
    const definitions = this.definitionsOf(name).filter(
      ({ isNumber, chain, body }) =>
        !isNumber &&
        !fires(OFFERING, wordsBefore(chain.piece)) &&
        !isPrintedValue(chain.piece, body[0].place, (x) => this.system.names.has(x)),
    );
    const candidates = definitions.flatMap((definition) => this.candidate(definition));
    const found =
      candidates.find((candidate) => this.holdsThroughout(candidate)) ??
      candidates.find((candidate) => this.isAbbreviation(candidate)) ??
      this.limitOf(name) ??
      this.earlierForce(name);
    if (!found) {
      const flaw = this.unreadable(name, definitions);
      return flaw ? { flaw } : { expr: this.inherited(name) };
    }
    const { reading, definition } = found;
    return { expr: reading.expr, printed: definition, flaw: this.rivalry(found, candidates) };
  }

  /**
   * What a constraint beside the system gives. `p + q = 1` makes its last name one less the others, and `S + I = N`
   * gives the one state that has no equation.
   */
  constrained(isFree: (name: string) => boolean): [string, Expr][] {
    const { chains, stretch } = this.scope;
    const { states } = this.system;
    return chains.slice(stretch.start, stretch.end).flatMap((chain): [string, Expr][] => {
      const at = chain.sides.findIndex((side) => side.some((token) => markOf(token) === "+"));
      if (chain.relations.join() !== "=" || at < 0) return [];
      const [sum, total] = [at, 1 - at].map((i) => this.system.read(chain.sides[i], chain));
      if (sum instanceof InputError || total instanceof InputError) return [];
      const parts = summedNames(sum.expr) ?? [];
      const free = parts.filter((name) => !states.has(name));
      const isOne = outline(chain.sides[1 - at]) === "1";
      const isTotal = total.expr.kind === "symbol" && isTotalName(total.expr.name) && !states.has(total.expr.name);
      const areShares = isOne && free.length === parts.length;
      const lacksOneState = (isOne || isTotal) && free.length === 1 && this.isNear(chain);
      if (parts.length === 0 || !free.every(isFree) || !(areShares || lacksOneState)) return [];
      const name = free[free.length - 1];
      return [[name, sub(isOne ? ONE : total.expr, add(...parts.filter((part) => part !== name).map(sym)))]];
    });
  }
}
