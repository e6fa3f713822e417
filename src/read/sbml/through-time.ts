// SBML's `delay` and `rateOf`. What they are applied to gets a name, and a rule that holds at all times.
import { add, div, sym, TIME, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import { flowTerms, type DeclaredFlow } from "../../model/flows.ts";
import { delayed } from "../../model/time/delays.ts";
import { refusal } from "../places.ts";
import type { Element } from "./xml.ts";

export class FunctionsOfTime {
  hasDelays = false;
  /** The name of each rate that is asked for, by the name whose rate it is. */
  private readonly rates = new Map<string, { name: string; at: Element }>();

  /** `fresh` gives a name that is free, and the new names go into `rules`. */
  constructor(
    private readonly fresh: (wanted: string) => string,
    private readonly rules: Map<string, Expr>,
  ) {}

  delay(x: Expr, lag: Expr): Expr {
    if (symbolsOf(x).length === 0) return x;
    this.hasDelays = true;
    if (x.kind === "symbol" && x.name !== TIME) return delayed(x, lag);
    const name = this.fresh("delayed");
    this.rules.set(name, x);
    return delayed(sym(name), lag);
  }

  rateOf(x: Expr, at: Element): Expr {
    if (x.kind === "number") return ZERO;
    // A species may come as its amount over a constant size.
    if (x.kind === "quotient") return div(this.rateOf(x.numerator, at), x.denominator);
    if (x.kind !== "symbol" || x.name === TIME) throw refusal("rateOf takes the id of a quantity", at.place);
    const rate = this.rates.get(x.name) ?? { name: this.fresh(`${x.name}_rate`), at };
    this.rates.set(x.name, rate);
    return sym(rate.name);
  }

  /** Gives each rate its rule, once all the equations are known. What has no equation has the rate 0. */
  defineRates(equations: ReadonlyMap<string, Expr>, flows: readonly DeclaredFlow[]): void {
    const terms = flowTerms(this.rates.size > 0 ? flows : []);
    for (const [of, { name, at }] of this.rates) {
      if (this.rules.has(of)) throw refusal(`rateOf cannot take ${of}, which a rule or a kinetic law gives`, at.place);
      this.rules.set(name, add(equations.get(of) ?? ZERO, ...(terms.get(of) ?? [])));
    }
  }
}
