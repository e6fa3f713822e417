import { spend } from "../../algebra/budget.ts";
import { satisfies } from "../../algebra/trees/evaluate.ts";
import type { Relation } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";

/** That a formula has a relation to zero. */
export interface SignTest {
  readonly kind: "sign";
  readonly value: Frac;
  readonly relation: Exclude<Relation, "<" | "<=">;
}

/** A statement once its formulas have values. */
export type Test = SignTest | { readonly kind: "all" | "any"; readonly parts: readonly Test[] };

export function sign(value: Frac, relation: Relation): SignTest {
  if (relation === "<" || relation === "<=") return sign(value.negated(), relation === "<" ? ">" : ">=");
  return { kind: "sign", value, relation };
}

export const all = (parts: readonly Test[]): Test => ({ kind: "all", parts });
export const any = (parts: readonly Test[]): Test => ({ kind: "any", parts });

export function not(test: Test): Test {
  if (test.kind !== "sign") return (test.kind === "all" ? any : all)(test.parts.map(not));
  return sign(test.value, ({ ">": "<=", ">=": "<", "==": "!=", "!=": "==" } as const)[test.relation]);
}

/** The test's disjunctive normal form: it is met where all signs of one of these cases are. */
export function disjunctsOf(test: Test): SignTest[][] {
  if (test.kind === "sign") return [[test]];
  if (test.kind === "any") return test.parts.flatMap(disjunctsOf);
  return test.parts.map(disjunctsOf).reduce(
    (cases, more) => {
      spend(10_000 * cases.length * more.length);
      return cases.flatMap((signs) => more.map((others) => [...signs, ...others]));
    },
    [[]],
  );
}

/** The truth of a test of rational numbers. Undefined where it rests on anything else. */
export function truthOf(test: Test): boolean | undefined {
  if (test.kind === "sign") {
    const value = test.value.constant();
    return value && satisfies(test.relation, value.sign());
  }
  const [truths, decisive] = [test.parts.map(truthOf), test.kind === "any"];
  if (truths.includes(decisive)) return decisive;
  return truths.includes(undefined) ? undefined : !decisive;
}
