// Reads the right sides of one printed system, and the definitions that they need.
import { add, div, neg, sym, TIME, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { substitute, symbolsOf, termsOfSum } from "../../algebra/trees/walk.ts";
import { InputError, position, type Place } from "../../model/error.ts";
import { baseAndRole, initialValueName, letterOf, parseSymbol, withoutMarks } from "../../model/symbol.ts";
import type { LatexReading } from "../../read/latex/formula.ts";
import { wholeName } from "../../read/latex/name.ts";
import { mapInside, markOf, outline, trimTokens, type Tokens } from "../../read/latex/tokens.ts";
import { Calls } from "./calls.ts";
import type { Chain } from "./chains.ts";
import { RATE_T } from "./definitions.ts";
import { headIn } from "./derivatives.ts";
import { isTotalName, statesOf, type Equation } from "./equations.ts";
import { lineOfChain, type Flaw } from "./flaws.ts";
import { multiplied } from "./indices/vectors.ts";
import { isRateNamedT, labelsAbove, namesOfTime } from "./letters.ts";
import { Meanings, summedNames, type Scope } from "./model.ts";
import { degreeOf, namesUsed, type Rates } from "./numbers.ts";
import { impliedTotal, isShownAsTotal } from "./totals.ts";

export interface SystemReading extends Rates {
  readonly spellings: ReadonlyMap<string, string>;
  readonly places: ReadonlyMap<string, Place>;
  readonly known: ReadonlySet<string>;
  readonly flaws: readonly Flaw[];
  /** The refusal of the first equation that cannot be read. */
  readonly error?: InputError;
  readonly hasDelay: boolean;
  readonly controls: readonly string[];
  readonly assumed: readonly string[];
}

/** In `S' = … \; S(0) = S_0` only a thin space parts the equation from its initial value. */
function withoutInitialValue(side: Tokens): Tokens {
  const start = side.findLastIndex((token) => token.kind === "letter");
  return start > 0 && wholeName(side.slice(start))?.symbol.role === "initial" ? side.slice(0, start) : side;
}

/** Where the a of `x' = a = b` ends in a derivative, b belongs to the next equation. */
const endsInDerivative = (side: Tokens): boolean =>
  side.length > 1 &&
  [1, 2, 5].some((n) => side.length > n && !/[-+]/.test(markOf(side.at(-n - 1))) && headIn(side.slice(-n)));

/** With another name for time, S(τ) is S(t). */
function inTimeT(tokens: Tokens, time: string): Tokens {
  if (time === TIME) return tokens;
  return tokens.map((token) =>
    token.kind === "letter" && token.text === time
      ? { ...token, text: TIME }
      : mapInside(token, (x) => inTimeT(x, time)),
  );
}

class Reader {
  readonly states: ReadonlySet<string>;
  readonly names = new Set<string>();
  readonly ofTime: ReadonlySet<string>;
  readonly first: Chain;
  readonly last: Chain;
  private readonly known: Set<string>;
  readonly rates = new Map<string, Expr>();
  private readonly defined = new Map<string, Expr>();
  private readonly spellings = new Map<string, string>();
  private readonly places = new Map<string, Place>();
  private readonly flaws: Flaw[] = [];
  private readonly errors: InputError[] = [];
  private readonly calls: Calls;
  private readonly meanings: Meanings;

  constructor(
    private readonly equations: readonly Equation[],
    printed: readonly Equation[],
    private readonly scope: Scope,
  ) {
    this.states = new Set(statesOf(equations));
    this.known = new Set([...this.states, ...scope.definitions.labelled]);
    // Beside the states Sh and Ih, the total is Nh.
    for (const state of this.states) if (/^[A-Z][a-z]$/.test(state)) this.known.add(`N${state[1]}`);
    // The CFR of a table is one name, but the SIR of a title is not.
    for (const word of scope.definitions.acronyms) {
      if ([...word].filter((letter) => this.states.has(letter)).length < 2) this.known.add(word);
    }
    [this.first, this.last] = [printed[0].chain, printed[printed.length - 1].chain];
    this.ofTime = namesOfTime(equations, this.states);
    this.calls = new Calls(this.states, scope.definitions);
    this.meanings = new Meanings(this, scope);
  }

  /** A formula that is only tried leaves no mark on the system's calls. */
  read(
    tokens: Tokens,
    chain: Chain,
    calls = new Calls(this.states, this.scope.definitions),
  ): LatexReading | InputError {
    const { definitions, stretch } = this.scope;
    const { time } = this.equations[0];
    const isOwn = this.equations.some((equation) => equation.chain.piece === chain.piece);
    const side = isOwn || outline(tokens).includes("(\\tau )") ? inTimeT(tokens, time) : tokens;
    return definitions.read(side, chain, this.known, stretch, { apply: calls.apply });
  }

  private accept(name: string, { expr, ambiguities, spellings }: LatexReading, chain: Chain): void {
    for (const { message, place } of ambiguities) {
      this.flaws.push({ cause: "ambiguous", chain, name, text: `on line ${position(place).line}, ${message}` });
    }
    for (const [spelt, latex] of spellings) this.spellings.set(spelt, latex);
    this.places.set(name, chain.place);
    for (const used of symbolsOf(expr)) if (!this.places.has(used)) this.places.set(used, chain.place);
  }

  /** The first side that spells the rate out: the last of `S' = f(S, I) = -βSI`. */
  private rightSide({ chain, sides, factor, row }: Equation): LatexReading | InputError {
    const refusal = (reason: string): InputError => new InputError(reason, { place: chain.place });
    if (chain.error) return chain.error;
    if (sides.length > 1 && endsInDerivative(trimTokens(sides[0])))
      return refusal("two equations seem to run together here");
    const isLabel = (side: Tokens): boolean => /^\\?\w+ ?(?:_\{\w+\})?\([^-+]*,[^-+]*\)$|\\partial/.test(outline(side));
    const side = sides.find((x) => !isLabel(trimTokens(x)) && !(wholeName(x) && sides.length > 1)) ?? sides[0];
    const isLast = side === chain.sides[chain.sides.length - 1];
    const reading = this.read(isLast ? side : withoutInitialValue(side), chain, this.calls);
    if (reading instanceof InputError) return reading;
    if (row !== undefined) {
      const column = multiplied(reading.expr);
      const entries = column?.kind === "matrix" ? column.rows[row] : undefined;
      return entries?.length === 1 ? { ...reading, expr: entries[0] } : refusal("this vector is not spelt out");
    }
    if (!factor) return reading;
    if (outline(factor) === "-") return { ...reading, expr: neg(reading.expr) };
    const divisor = this.read(factor, chain);
    return divisor instanceof InputError ? divisor : { ...reading, expr: div(reading.expr, divisor.expr) };
  }

  private refuse({ state, chain }: Pick<Equation, "state" | "chain">, error: InputError): void {
    this.errors.push(error);
    const text = `the equation on line ${lineOfChain(chain)} cannot be read: ${error.reason}`;
    this.flaws.push({ cause: "unreadable", chain, name: state, text });
  }

  private readRates(): void {
    const drafts = this.equations.map((x) => this.rightSide(x)).flatMap((x) => (x instanceof InputError ? [] : x.expr));
    for (const label of labelsAbove(drafts, this.states)) this.known.add(label);
    if (isRateNamedT(drafts, this.equations, this.scope)) {
      this.known.add(RATE_T);
      this.spellings.set(RATE_T, TIME);
    }
    const seen = new Set<string | undefined>();
    for (const equation of this.equations) {
      const { state = "", chain, mending } = equation;
      if (mending) this.flaws.push({ cause: "ambiguous", chain, name: state, text: mending });
      const reading =
        seen.has(state) && !chain.error
          ? new InputError(`${state} has two equations`, { place: chain.place })
          : this.rightSide(equation);
      seen.add(state);
      if (reading instanceof InputError) this.refuse(equation, reading);
      else {
        this.accept(state, reading, chain);
        this.rates.set(state, reading.expr);
      }
    }
  }

  /** The state of which a name is the derivative, as `S_dot` and `S_prime` are. */
  private rateNamed(name: string): string | undefined {
    const { base, role } = baseAndRole(name);
    const state = role === "derivative" ? base : withoutMarks(name, (mark) => mark === "prime");
    return state !== name && this.states.has(state) ? state : undefined;
  }

  /** A state's derivative on a right side stands for that state's own right side. */
  private replaceDerivatives(): void {
    for (const equation of [...this.equations, ...this.equations]) {
      const x = this.rates.get(equation.state ?? "");
      if (x)
        this.rates.set(
          equation.state!,
          substitute(x, (name) => this.plainRate(this.rateNamed(name))),
        );
    }
    for (const equation of this.equations) {
      const names = symbolsOf(this.rates.get(equation.state ?? "") ?? ZERO);
      if (!names.some((name) => parseSymbol(name).role !== "value" || this.rateNamed(name))) continue;
      const reason = "a derivative or an initial value stands on the right of this system";
      this.refuse(equation, new InputError(reason, { place: equation.chain.place }));
      this.rates.delete(equation.state!);
    }
  }

  private plainRate(state = ""): Expr | undefined {
    const x = this.rates.get(state);
    return x && !symbolsOf(x).some((name) => this.rateNamed(name)) ? x : undefined;
  }

  private define(name: string, x: Expr | undefined): void {
    if (!x || namesUsed({ rates: new Map([[name, x]]), defined: this.defined }).has(name)) return;
    this.defined.set(name, x);
    for (const used of symbolsOf(x)) this.names.add(used);
  }

  private readonly isFree = (name: string): boolean =>
    this.names.has(name) && !this.states.has(name) && !this.defined.has(name) && name !== TIME;

  private readDefinitions(): void {
    for (const name of symbolsOf(...this.rates.values())) this.names.add(name);
    for (const name of this.names) {
      if (!this.isFree(name)) continue;
      const { expr, printed, flaw } = this.meanings.of(name);
      const reading = printed && this.read(printed.body, printed.chain, this.calls);
      if (reading && !(reading instanceof InputError)) this.accept(name, reading, printed.chain);
      if (flaw) this.flaws.push(flaw);
      this.define(name, expr);
    }
    for (const [name, x] of this.meanings.constrained(this.isFree)) if (this.isFree(name)) this.define(name, x);
  }

  private assumeTotals(): string[] {
    const { stretch } = this.scope;
    return [...this.names].filter((name) => {
      if (!this.isFree(name) || !isTotalName(name) || this.errors.length > 0) return false;
      const isShown = isShownAsTotal(name, this.scope.chains.slice(stretch.start, stretch.end));
      const states = isShown ? impliedTotal(name, { rates: this.rates, defined: this.defined }) : undefined;
      if (states) this.define(name, add(...states.map(sym)));
      return states !== undefined;
    });
  }

  private chainUsing(name: string): Chain {
    return (
      this.equations.find(({ state = "" }) => symbolsOf(this.rates.get(state) ?? ZERO).includes(name))?.chain ??
      this.first
    );
  }

  /** Whether the system is linear, though a name stands in two equations as the rate of infection would. */
  private lacksContact(name: string): boolean {
    const users = [...this.rates.values()].filter((x) => symbolsOf(x).includes(name));
    return users.length > 1 && degreeOf({ rates: this.rates, defined: this.defined }) !== "nonlinear";
  }

  private doubtNames(): void {
    const { definitions, stretch } = this.scope;
    for (const name of [...this.names].filter(this.isFree)) {
      const doubt = (cause: Flaw["cause"], text: string): unknown =>
        this.flaws.push({ cause, chain: this.chainUsing(name), name, text });
      const call = this.calls.open.get(name);
      if (call) this.known.add(call.printed);
      if (call?.of === "states")
        doubt("general function", `${name} is a function of the states that the text leaves open`);
      if (call?.of === "shifted time") doubt("ambiguous", `${name}(t - …) is read as one rate, and not as a product`);
      if (letterOf(name) === "lambda" && this.errors.length === 0 && this.lacksContact(name)) {
        doubt("no equation", `${name} looks like a force of infection, but no formula was found for it`);
      }
      if (isTotalName(name) || !/^[A-Z](?:_|$)/.test(name)) continue;
      const starts = definitions.near(initialValueName(name), this.last, stretch);
      const isInTotal = [...this.defined].some(([total, x]) => {
        const parts = (isTotalName(total) && summedNames(x)) || [];
        return parts.includes(name) && parts.some((part) => this.states.has(part));
      });
      if (isInTotal) doubt("no equation", `${name} is counted among the states, but has no equation`);
      else if (this.ofTime.has(name) || starts.some(({ chain }) => this.meanings.isNear(chain))) {
        doubt("no equation", `${name} varies with time, but has no equation`);
      }
    }
  }

  private doubtStates(): void {
    const used = namesUsed({ rates: this.rates, defined: this.defined });
    for (const { state = "", chain } of this.errors.length > 0 ? [] : this.equations) {
      const loses = termsOfSum(this.rates.get(state) ?? ZERO).some((term) => term.kind === "negation");
      if (!loses || isTotalName(state) || used.has(state)) continue;
      const text = `the equation on line ${lineOfChain(chain)} drains ${state}, which no equation uses`;
      this.flaws.push({ cause: "unused state", chain, name: state, text });
    }
  }

  /** A formula among the equations that looks like one more, or like the rest of one. */
  private doubtLeftovers(): void {
    const own = new Set(this.equations.map(({ chain }) => chain));
    const pieces = new Set([...own].map(({ piece }) => piece));
    for (const chain of this.scope.chains.slice(Math.max(0, this.first.index - 1), this.last.index + 2)) {
      const [left = []] = chain.sides;
      if (own.has(chain) || !pieces.has(chain.piece) || headIn(left, chain.sides[1])) continue;
      const isStrange = left.some((token) => token.kind === "mark" && token.isUndefined);
      const looksDifferential = /^\{(?:d|\\partial)[^+]*\}\/\{(?:d|\\partial)/.test(outline(left)) && left.length <= 3;
      const isLeftover = chain.relations.length === 0 ? /^[-+]./.test(outline(left)) : isStrange || looksDifferential;
      if (!isLeftover) continue;
      const text = `the formula on line ${lineOfChain(chain)} stands among the equations, and is not understood`;
      this.flaws.push({ cause: "unreadable", chain, text });
    }
  }

  result(): SystemReading {
    this.readRates();
    this.replaceDerivatives();
    this.readDefinitions();
    const assumed = this.assumeTotals();
    this.doubtNames();
    this.doubtStates();
    this.doubtLeftovers();
    for (const name of this.names) this.known.add(name);
    const { rates, defined, spellings, places, known, flaws } = this;
    const controls = [...this.ofTime].filter((name) => this.isFree(name) && !isTotalName(name));
    const { hasDelay } = this.calls;
    return { rates, defined, spellings, places, known, flaws, error: this.errors[0], hasDelay, controls, assumed };
  }
}

/** Reads what can be read of a system. `printed` are those of its equations that it does not take from an earlier one. */
export function readSystem(equations: readonly Equation[], scope: Scope, printed = equations): SystemReading {
  return new Reader(equations, printed, scope).result();
}
