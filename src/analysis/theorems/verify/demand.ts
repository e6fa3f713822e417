// How the verifiers ask the kernel for a sign, and how they refuse.
import { attempt, TooLarge, withBudget } from "../../../algebra/budget.ts";
import { DivisionByZero, type Frac } from "../../../algebra/frac.ts";
import { constrained, POSITIVE, type Domain } from "../../../algebra/signs/domain.ts";
import { isNeverNegative, provedSign, type Sign } from "../../../algebra/signs/sign.ts";
import { plainText, say, type Message } from "../../../model/message.ts";

/** Thrown where a certificate does not prove what it should. */
export class Rejected extends Error {
  override readonly name = "Rejected";
  readonly reason: Message;

  constructor(reason: Message | string) {
    super(plainText(reason));
    this.reason = say`${reason}`;
  }
}

export function demand(condition: unknown, reason: Message | string): asserts condition {
  if (!condition) throw new Rejected(reason);
}

const TASK_BUDGET = 7_000_000;

/** What a task gives, or its refusal. One that runs out of budget or meets a pole is refused too. */
export function orRejected<T>(task: () => T, units = TASK_BUDGET): T | Rejected {
  try {
    return withBudget(units, task);
  } catch (error) {
    if (error instanceof Rejected) return error;
    if (error instanceof TooLarge) return new Rejected("the formulas grow too large");
    if (error instanceof DivisionByZero) return new Rejected("a rate has no value on the boundary");
    throw error;
  }
}

export const isAccepted = (verify: () => unknown, units?: number): boolean =>
  !(orRejected(verify, units) instanceof Rejected);

const SIGN_BUDGET = 1_000_000;

/** The sign that the kernel proves within a budget. */
export const signOn = (f: Frac, domain: Domain, units = SIGN_BUDGET): Sign =>
  attempt(units, () => provedSign(f, domain).sign) ?? "undecided";

export const isPositiveOn = (f: Frac, domain: Domain): boolean => signOn(f, domain) === "positive";
export const isNonnegativeOn = (f: Frac, domain: Domain): boolean => isNeverNegative(signOn(f, domain));

/** The domain in which these names, which were nonnegative or free, are positive. */
export function withPositive(domain: Domain, names: readonly string[]): Domain {
  const raised = new Set(names);
  return { ...domain, intervalOf: (name) => (raised.has(name) ? POSITIVE : domain.intervalOf(name)) };
}

/** The part of a domain where the formulas are nonnegative, or positive. */
export function givenThat(domain: Domain, formulas: readonly Frac[], strict = false): Domain {
  const facts = formulas.filter((f) => !f.constant()).map((formula) => ({ formula, strict, uses: [] }));
  return facts.length > 0 ? constrained(domain, ...facts) : domain;
}

/** The domain's constraints with values put in. It holds the points at which the names have those values. */
export function substitutedIn(domain: Domain, values: ReadonlyMap<string, Frac>): Domain {
  const constraints = domain.constraints.map((x) => ({ ...x, formula: x.formula.substitute(values) }));
  return { ...domain, constraints: constraints.filter(({ formula }) => !formula.constant()) };
}
