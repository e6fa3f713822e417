import type { Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { children, mapChildren } from "../../algebra/trees/walk.ts";
import { formulasOf, mapStatement, type Claim, type OtherReading, type Statement } from "./claim.ts";

/** `mine` with the changes that turn `base` into `theirs`. Where both change one part, `theirs` stands. */
function merged(base: Expr, mine: Expr, theirs: Expr): Expr {
  if (toText(theirs) === toText(base)) return mine;
  const [old, own, other] = [base, mine, theirs].map(children);
  const isAlike = [mine, theirs].every((x) => x.kind === base.kind && children(x).length === old.length);
  if (!isAlike) return theirs;
  let i = -1;
  return mapChildren(theirs, () => merged(old[++i], own[i], other[i]));
}

function mergedStatement(base: Statement, mine: Statement, theirs = base): Statement {
  const [old, own] = [base, mine].map(formulasOf);
  let i = -1;
  return mapStatement(theirs, (x) => (old[++i] && own[i] ? merged(old[i], own[i], x) : x));
}

/** The claim with the other reading of each of these ambiguities. */
function readOtherwise(claim: Claim, readings: readonly OtherReading[]): Claim {
  return readings.reduce((mine: Claim, { statement, given, where = new Map<string, Expr>() }): Claim => {
    const bindings = Array.from(
      where,
      ([name, x]) => [name, merged(claim.where?.get(name) ?? x, mine.where?.get(name) ?? x, x)] as const,
    );
    return {
      ...mine,
      statement: mergedStatement(claim.statement, mine.statement, statement),
      given: claim.given?.map((base, i) => mergedStatement(base, mine.given![i], given?.[i])),
      where: new Map([...(mine.where ?? []), ...bindings]),
    };
  }, claim);
}

/** The claim under the other reading of each ambiguity, and of all at once, since an author's habit is the same throughout. */
export function otherReadingsOf(claim: Claim): { text: string; claim: Claim }[] {
  const readings = (claim.otherReadings ?? []).filter(({ statement, where }) => statement ?? where);
  const choices = [...readings.map((reading) => [reading]), ...(readings.length > 1 ? [readings] : [])];
  return choices.map((chosen) => ({ text: chosen[0].text, claim: readOtherwise(claim, chosen) }));
}
