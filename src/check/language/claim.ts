import type { Expr, Relation } from "../../algebra/trees/expr.ts";
import { mapChildren, symbolsOf } from "../../algebra/trees/walk.ts";
import type { Place } from "../../model/error.ts";

export type ClaimVerdict = "holds" | "fails" | "undecided";

/**
 * What a claim says. Its formulas may use the symbols `@J`, `@R0`, … and the calls of `functions/table.ts`.
 * In an equality the left side is the derived one and the right side the printed one.
 */
export type Statement =
  | { readonly kind: "comparison"; readonly relation: Relation; readonly left: Expr; readonly right: Expr }
  | { readonly kind: "member"; readonly element: Expr; readonly set: Expr }
  | { readonly kind: "property"; readonly subject: Expr; readonly property: string }
  | { readonly kind: "and" | "or" | "iff" | "implies"; readonly parts: readonly Statement[] }
  | { readonly kind: "not"; readonly operand: Statement }
  | { readonly kind: "unchecked"; readonly reason: string };

/** The values that a symbol of no model may take. */
export type Freedom = "real" | "positive";

/** A claim as plain data, wherever it was read from. */
export interface Claim {
  readonly label: string;
  readonly line: number;
  /** The file that holds it, for one that was found in a text. */
  readonly file?: string;
  /** Where it is printed, for one that was found in a text. */
  readonly place?: Place;
  readonly statement: Statement;
  /** What the claim is about, for one that was found in a text: "R0", "V", … */
  readonly quantity?: string;
  /** Its place in the paper. */
  readonly from?: string;
  /** Abbreviations, and for a name of the model a special case. They may use one another, in any order. */
  readonly where?: ReadonlyMap<string, Expr>;
  readonly free?: ReadonlyMap<string, Freedom>;
  readonly given?: readonly Statement[];
  /** The claim is made only of steady states at which no state is zero. There `S_star` is read as `S`. */
  readonly atSteadyState?: boolean;
  /** The claim is made only of the parameters' values. */
  readonly atValues?: boolean;
  readonly scenario?: string;
  /** The end of its simulations. */
  readonly until?: number;
  readonly within?: { readonly amount: number; readonly relative: boolean };
  /** The ambiguities of its formulas. Each gives the parts of the claim that differ under the other reading. */
  readonly otherReadings?: readonly OtherReading[];
  readonly expected?: ClaimVerdict;
  readonly note?: string;
  /** The conclusion that changes if the claim fails. */
  readonly finding?: string;
}

export interface OtherReading {
  /** A sentence that names the ambiguity. */
  readonly text: string;
  readonly statement?: Statement;
  readonly given?: readonly Statement[];
  readonly where?: ReadonlyMap<string, Expr>;
}

/** The formulas of a statement, in order. */
export function formulasOf(statement: Statement): Expr[] {
  const formulas: Expr[] = [];
  mapStatement(statement, (x) => {
    formulas.push(x);
    return x;
  });
  return formulas;
}

/** The statement with `change` applied to each of its formulas. */
export function mapStatement(statement: Statement, change: (x: Expr) => Expr): Statement {
  switch (statement.kind) {
    case "comparison":
      return { ...statement, left: change(statement.left), right: change(statement.right) };
    case "member":
      return { ...statement, element: change(statement.element), set: change(statement.set) };
    case "property":
      return { ...statement, subject: change(statement.subject) };
    case "not":
      return { ...statement, operand: mapStatement(statement.operand, change) };
    case "unchecked":
      return statement;
    default:
      return { ...statement, parts: statement.parts.map((part) => mapStatement(part, change)) };
  }
}

/** The formula with each outermost node replaced for which `replacement` gives one. Nothing is folded. */
export function replaceOutermost(x: Expr, replacement: (node: Expr) => Expr | undefined): Expr {
  return replacement(x) ?? mapChildren(x, (child) => replaceOutermost(child, replacement));
}

/** The names that a claim uses, directly or through its abbreviations and special cases. */
export function namesUsedBy(claim: Claim, roots: Iterable<Expr> = []): Set<string> {
  const names = new Set(symbolsOf(...[claim.statement, ...(claim.given ?? [])].flatMap(formulasOf), ...roots));
  for (const name of names) for (const used of symbolsOf(...[claim.where?.get(name) ?? []].flat())) names.add(used);
  return names;
}
