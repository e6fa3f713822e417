// A name before a bracket in a system's equations: a delayed value, a function that the text leaves open, or a factor.
import { add, neg, sym, type Expr } from "../../algebra/trees/expr.ts";
import { termsOfSum } from "../../algebra/trees/walk.ts";
import { letterOf, withIndices } from "../../model/symbol.ts";
import { delayed } from "../../model/time/delays.ts";
import { wholeName } from "../../read/latex/name.ts";
import { isComma, outline, splitTokens, type Tokens } from "../../read/latex/tokens.ts";
import { printedCall, type Definitions } from "./definitions.ts";
import { isTotalName } from "./equations.ts";

/** A function whose value stands in the equations as one symbol. */
export interface OpenCall {
  /** As `printedCall` gives it. */
  readonly printed: string;
  readonly of: "states" | "parameters" | "shifted time";
}

/** The letters by which authors call an incidence or a response that they do not spell out. */
const isFunctionLetter = (name: string): boolean => /^(?:[fghFGH]|(?:var)?[Pp]hi|[Pp]si)$/.test(letterOf(name));

export class Calls {
  readonly open = new Map<string, OpenCall>();
  hasDelay = false;

  constructor(
    private readonly states: ReadonlySet<string>,
    private readonly definitions: Definitions,
  ) {}

  private opaque(name: string, call: OpenCall): Expr {
    let own = name;
    // f(I_1) and f(I_2) are two values.
    for (let i = 2; (this.open.get(own) ?? call).printed !== call.printed; i++) own = withIndices(name, i);
    this.open.set(own, call);
    return sym(own);
  }

  /** The value of `name(inside)`, or undefined where that is a product. */
  readonly apply = (name: string, args: () => Expr[], inside: Tokens): Expr | undefined => {
    const parts = splitTokens(inside, isComma).parts;
    const printed = printedCall(name, inside);
    if (parts.length === 1 && outline(inside.slice(0, 2)) === "t-") {
      const varies =
        this.states.has(name) || isTotalName(name) || (/^lambda/.test(name) && this.definitions.defines(name));
      // The ω of cos ω(t − φ) is a factor.
      if (!varies)
        return this.definitions.isMentioned(printed) ? this.opaque(name, { printed, of: "shifted time" }) : undefined;
      this.hasDelay = true;
      return delayed(sym(name), add(...termsOfSum(args()[0]).slice(1).map(neg)));
    }
    if (this.states.has(name)) return undefined;
    const names = parts.map((part) => wholeName(part)?.name);
    const isOfStates = names.some((x) => x === undefined || this.states.has(x) || isTotalName(x));
    const isAlone = names[0] !== undefined && this.definitions.isMentioned(printed);
    const isResponse = names[0] !== undefined && isOfStates && isFunctionLetter(name);
    if (parts.length === 1 && !isAlone && !isResponse) return undefined;
    if (!isOfStates) return this.opaque(name, { printed, of: "parameters" });
    return this.opaque(this.definitions.nameOfValue(name), { printed, of: "states" });
  };
}
