// Makes a model of one printed system, with the definitions that its equations need.
import { add, ONE, sub, sym, TIME, type Expr } from "../../algebra/trees/expr.ts";
import { substitute, symbolsOf, visit, termsOfSum } from "../../algebra/trees/walk.ts";
import type { Spec } from "../../model/spec.ts";
import { InputError, position, type Place } from "../../model/error.ts";
import { bareName, initialValueName, parseSymbol, withMarks } from "../../model/symbol.ts";
import type { LatexReading } from "../../read/latex/formula.ts";
import { readPrintedName, wholeName } from "../../read/latex/name.ts";
import { markOf, outline, splitTokens, type Tokens } from "../../read/latex/tokens.ts";
import type { Chain } from "./chains.ts";
import type { Definition, Definitions, ChainRange } from "./definitions.ts";
import { isTotalName, type Equation } from "./equations.ts";
import type { Prose } from "./prose.ts";

/** What the search for a system's definitions has to go on. */
export interface Surroundings {
  readonly chains: readonly Chain[];
  readonly definitions: Definitions;
  readonly prose: Prose;
  /** From the end of the system before to the start of the next. */
  readonly stretch: ChainRange;
  /** The states of those two systems. */
  readonly foreign: ReadonlySet<string>;
  /** The definitions of the system before, which a later one may use without repeating them. */
  readonly inherited: ReadonlyMap<string, Expr>;
}

export interface SystemReading {
  readonly spec: Pick<Spec, "states" | "equations" | "definitions" | "spellings" | "places">;
  readonly known: ReadonlySet<string>;
  /** Each is a reason why the model may not be the one that the author meant. */
  readonly doubts: readonly string[];
}

/** The names of a formula that is a plain sum of two or more of them. */
export function summedNames(x: Expr): string[] | undefined {
  const names = x.kind === "sum" ? x.terms.flatMap((term) => (term.kind === "symbol" ? term.name : [])) : [];
  return x.kind === "sum" && names.length === x.terms.length ? names : undefined;
}

/** The names that are written as functions of time. */
function namesOfTime(tokens: Tokens, known: ReadonlySet<string>, found: Set<string>): Set<string> {
  tokens.forEach((token, i) => {
    if (token.kind === "fraction")
      for (const part of [token.numerator, token.denominator]) namesOfTime(part, known, found);
    const name = token.kind === "letter" && tokens[i + 1]?.kind !== "letter" ? readPrintedName(tokens, i) : undefined;
    if (name?.isOfTime && ![...known].some((state) => state.endsWith(name.name))) found.add(name.name);
  });
  return found;
}

/** In `\beta^h` the letter is a label if it stands nowhere else. A state, as in `I^p`, does have powers. */
function labelsAbove(formulas: readonly Expr[], states: ReadonlySet<string>): string[] {
  const labels: [name: string, letters: string[]][] = [];
  const uses = new Map<string, number>();
  const count = (name: string, by: number): unknown => uses.set(name, (uses.get(name) ?? 0) + by);
  for (const formula of formulas) {
    visit(formula, (x) => {
      if (x.kind === "symbol") count(x.name, 1);
      if (x.kind !== "power" || x.base.kind !== "symbol" || states.has(x.base.name)) return;
      const factors = x.exponent.kind === "product" ? x.exponent.factors : [x.exponent];
      if (!factors.every((factor) => factor.kind === "symbol")) return;
      const letters = factors.map(({ name }) => name);
      labels.push([withMarks(x.base.name, { raised: letters.join("") }), letters]);
      for (const letter of letters) count(letter, -1);
    });
  }
  return labels.flatMap(([name, letters]) => (letters.every((letter) => uses.get(letter) === 0) ? name : []));
}

interface Candidate {
  readonly definition: Definition;
  readonly reading: LatexReading | InputError;
  readonly varies: boolean;
}

/** Whether `a = b` can restate a formula. Where a ends in a derivative, b starts the next equation. */
const isRestated = (side: Tokens): boolean => !/(?:\{dt\}|\\dot\{.*\}|'\}(?:\(t\))?)$/.test(outline(side));

/** In `S' = … \; S(0) = S_0` only a thin space parts the equation from its initial value. */
function withoutInitialValue(side: Tokens): Tokens {
  const start = side.findLastIndex((token) => token.kind === "letter");
  return start > 0 && wholeName(side.slice(start))?.symbol.role === "initial" ? side.slice(0, start) : side;
}

/** How far from a system, in characters of prose, a formula of parameters still counts as part of it. */
const NEAR = 1500;
const SUPPOSING = /\b(?:if|when|case|suppos\w+|set(?:ting)?|choos\w+|solving|bifurcation|special)\b/i;

class Reader {
  private readonly states: ReadonlySet<string>;
  private readonly known: Set<string>;
  private readonly defined = new Map<string, Expr>();
  private readonly spellings = new Map<string, string>();
  private readonly places = new Map<string, Place>();
  private readonly doubts: string[] = [];
  private readonly first: Chain;
  private readonly last: Chain;

  constructor(
    private readonly equations: readonly Equation[],
    private readonly around: Surroundings,
  ) {
    this.states = new Set(equations.map(({ state }) => state as string));
    this.known = new Set([...this.states, ...around.definitions.labelled]);
    [this.first, this.last] = [equations[0].chain, equations[equations.length - 1].chain];
  }

  private tryRead(tokens: Tokens, chain: Chain): LatexReading | InputError {
    return this.around.definitions.read(tokens, chain, this.known, this.around.stretch);
  }

  private accept(name: string, { expr, ambiguities, spellings }: LatexReading, chain: Chain): Expr {
    for (const { message, place } of ambiguities) this.doubts.push(`on line ${position(place).line}, ${message}`);
    for (const [spelt, latex] of spellings) this.spellings.set(spelt, latex);
    this.places.set(name, chain.place);
    for (const used of symbolsOf(expr)) if (!this.places.has(used)) this.places.set(used, chain.place);
    const { time } = this.equations[0];
    return time === TIME ? expr : substitute(expr, (used) => (used === time ? sym(TIME) : undefined));
  }

  private rightSide({ chain, time }: Equation): LatexReading {
    const [, written, third] = chain.sides;
    const side = third ? withoutInitialValue(written) : written;
    if (third && chain.relations[1] === "=" && !isRestated(side)) {
      throw new InputError("two equations seem to run together here", { place: chain.place });
    }
    // With another name for time, S(τ) is the state S.
    const isArgument = (i: number): boolean => time !== TIME && outline(side.slice(i, i + 3)) === "(\\tau )";
    const reading = this.tryRead(
      side.filter((_, i) => ![i, i - 1, i - 2].some((j) => j > 0 && isArgument(j))),
      chain,
    );
    if (reading instanceof InputError) throw reading;
    return reading;
  }

  private isNear({ chain }: Definition | { chain: Chain }): boolean {
    const { prose } = this.around;
    if (chain.index >= this.first.index && chain.index <= this.last.index) return true;
    const gap =
      chain.index < this.first.index ? prose.between(chain, this.first, NEAR) : prose.between(this.last, chain, NEAR);
    if (gap === undefined || SUPPOSING.test(prose.sentence(chain).slice(-150))) return false;
    return chain.index < this.first.index || !/^#|equilibri|reproducti|steady/im.test(gap);
  }

  /** Whether a formula depends on states, directly or through a name that is defined by them. */
  private varies(x: Expr, depth = 0): boolean {
    return symbolsOf(x).some((name) => {
      if (this.states.has(name) || name === TIME) return true;
      const [definition] = depth < 2 ? this.around.definitions.near(name, this.last, this.around.stretch) : [];
      const reading = definition && this.tryRead(definition.body, definition.chain);
      return reading && !(reading instanceof InputError) && this.varies(reading.expr, depth + 1);
    });
  }

  /** Before a system, a formula such as β = pc of names that the system lacks only explains the parameter. */
  private isMotivation({ definition, reading }: Candidate): boolean {
    if (definition.chain.piece.offset >= this.first.piece.offset || reading instanceof InputError) return false;
    return !summedNames(reading.expr) && !symbolsOf(reading.expr).some((name) => this.places.has(name));
  }

  /** A total or a force of infection counts wherever it stands. Any other definition counts only close by. */
  private definitionOf(name: string): Expr | undefined {
    const { definitions, stretch, foreign, inherited } = this.around;
    const candidates = definitions.near(name, this.last, stretch).flatMap((definition): Candidate[] => {
      if (definition.isNumber) return [];
      const reading = this.tryRead(definition.body, definition.chain);
      if (reading instanceof InputError) return [{ definition, reading, varies: false }];
      const names = symbolsOf(reading.expr);
      // Beside I itself, as in a treatment that saturates at I_0, that name is a threshold and not a state at rest.
      const mayHaveThreshold =
        names.some((used) => this.states.has(used)) && (!!definition.parameters || this.isNear(definition));
      const stem = (used: string): string => (mayHaveThreshold ? bareName(used) : bareName(used).replace(/_0$/, ""));
      const isElsewhere = (used: string): boolean =>
        used === name ||
        parseSymbol(used).role !== "value" ||
        (!this.states.has(used) && foreign.has(bareName(used))) ||
        (!this.states.has(used) && this.states.has(stem(used)));
      if (reading.expr.kind === "matrix" || names.length === 0 || names.some(isElsewhere)) return [];
      return [{ definition, reading, varies: this.varies(reading.expr) }];
    });
    // Other formulas of states hold only at an equilibrium, or for one step of a proof.
    const holdsThroughout = ({ definition, reading }: Candidate): boolean =>
      isTotalName(name) ||
      /^lambda/i.test(name) ||
      this.isNear(definition) ||
      (!(reading instanceof InputError) && !!summedNames(reading.expr));
    const found =
      candidates.find((candidate) => candidate.varies && holdsThroughout(candidate)) ??
      candidates.find((candidate) => this.isNear(candidate.definition) && !this.isMotivation(candidate));
    if (!found) {
      const earlier = inherited.get(name);
      const fits = earlier && symbolsOf(earlier).every((used) => this.states.has(used) || !foreign.has(used));
      const total = earlier && summedNames(earlier);
      const isOutgrown = total && isTotalName(name) && [...this.states].some((state) => !foreign.has(state));
      return fits && !isOutgrown ? earlier : undefined;
    }
    const { definition, reading } = found;
    if (reading instanceof InputError) {
      this.doubts.push(`the definition of ${name} on line ${position(definition.chain.place).line} cannot be read`);
      return undefined;
    }
    const rival = candidates.find(
      (other) =>
        other.varies &&
        this.isNear(other.definition) &&
        other.definition.chain !== definition.chain &&
        !(other.reading instanceof InputError) &&
        String(symbolsOf(other.reading.expr).sort()) !== String(symbolsOf(reading.expr).sort()),
    );
    if (rival && !isTotalName(name))
      this.doubts.push(`${name} is defined twice, also on line ${position(rival.definition.chain.place).line}`);
    return this.accept(name, reading, definition.chain);
  }

  private uses(x: Expr, name: string): boolean {
    const seen = new Set(symbolsOf(x));
    for (const used of seen) for (const next of symbolsOf(this.defined.get(used) ?? ONE)) seen.add(next);
    return seen.has(name);
  }

  private define(name: string, x: Expr | undefined, names: Set<string>): void {
    if (!x || this.uses(x, name)) return;
    this.defined.set(name, x);
    for (const used of symbolsOf(x)) names.add(used);
  }

  /** `p + q = 1` beside the system makes its last name one less the others. */
  private shares(names: Set<string>): void {
    const { chains, stretch } = this.around;
    for (const chain of chains.slice(stretch.start, stretch.end)) {
      if (chain.relations[0] !== "=" || outline(chain.sides[1]) !== "1") continue;
      if (splitTokens(chain.sides[0], (token) => markOf(token) === "+").at.length === 0) continue;
      const reading = this.tryRead(chain.sides[0], chain);
      const parts = reading instanceof InputError ? undefined : summedNames(reading.expr);
      if (!parts?.every((name) => names.has(name) && !this.states.has(name) && !this.defined.has(name))) continue;
      this.define(parts[parts.length - 1], sub(ONE, add(...parts.slice(0, -1).map(sym))), names);
    }
  }

  private doubtStates(sides: readonly Expr[], names: ReadonlySet<string>): void {
    const ofTime = new Set<string>();
    for (const { chain } of this.equations) namesOfTime(chain.sides[1], this.known, ofTime);
    for (const name of names) {
      if (this.states.has(name) || this.defined.has(name) || isTotalName(name) || !/^[A-Z](?:_|$)/.test(name)) continue;
      const start = this.around.definitions
        .near(initialValueName(name), this.last, this.around.stretch)
        .filter((x) => this.isNear(x));
      if (ofTime.has(name) || start.length > 0) this.doubts.push(`${name} varies with time, but has no equation`);
    }
    this.equations.forEach(({ state = "", chain }, i) => {
      const x = sides[i];
      const loses = termsOfSum(x).some((term) => term.kind === "negation");
      if (loses && !isTotalName(state) && !sides.some((side) => this.uses(side, state))) {
        this.doubts.push(`the equation on line ${position(chain.place).line} drains ${state}, which no equation uses`);
      }
    });
  }

  read(): SystemReading {
    for (const label of labelsAbove(
      this.equations.map((x) => this.rightSide(x).expr),
      this.states,
    ))
      this.known.add(label);
    const sides = this.equations.map((x) => this.accept(x.state as string, this.rightSide(x), x.chain));
    const names = new Set(sides.flatMap((side) => symbolsOf(side)));
    for (const name of names) {
      if (
        parseSymbol(name).role !== "value" ||
        (name.endsWith("_prime") && this.states.has(name.replace(/_prime$/, "")))
      ) {
        throw new InputError("a derivative or an initial value stands on the right of this system", {
          place: this.places.get(name),
        });
      }
      if (!this.states.has(name) && name !== TIME) this.define(name, this.definitionOf(name), names);
    }
    this.shares(names);
    this.doubtStates(sides, names);
    for (const name of names) this.known.add(name);
    const { defined: definitions, spellings, places } = this;
    const states = [...this.states];
    return {
      spec: {
        states,
        equations: new Map(states.map((state, i) => [state, sides[i]])),
        definitions,
        spellings,
        places: { names: places },
      },
      known: this.known,
      doubts: this.doubts,
    };
  }
}

/** Reads a system. Throws `InputError` where an equation cannot be read. */
export function readSystem(equations: readonly Equation[], around: Surroundings): SystemReading {
  const seen = new Set<string>();
  for (const { state, chain } of equations) {
    if (state === undefined) throw chain.error;
    if (seen.has(state)) throw new InputError(`${state} has two equations`, { place: chain.place });
    seen.add(state);
  }
  return new Reader(equations, around).read();
}
