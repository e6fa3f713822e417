// A disease-free state that is printed with one entry too few.
import { call, isZero, sym, type Expr } from "../../algebra/trees/expr.ts";
import type { Claim } from "../../check/language/claim.ts";
import { fires } from "../cues.ts";
import { DISEASE_FREE_CUES } from "../cues/claims.ts";
import { isElsewhere } from "./doubts.ts";
import { meaningsAt, printedSample } from "./implied/provider.ts";
import { stageOf } from "./implied/stage.ts";
import { areAlike, isNought } from "./numbers/matrices.ts";
import { NO_ASSUMPTION } from "./printed/assumptions.ts";
import type { BoundNames } from "./printed/names.ts";
import type { Site } from "./site.ts";

/** With fewer zeros, one of them may stand for all infected states together. */
const LEAST_ZEROS = 4;

/**
 * The failing claim of a tuple that is called the disease-free state, has each of its nonzero values, and lacks one zero.
 * Every empty compartment must be infected: an author may well leave out the recovered, or eliminate them by a total.
 */
export function shortPoint(site: Site, names: BoundNames): Omit<Claim, "label" | "line"> | undefined {
  const { setting, subject, expr, words } = site;
  const { model, infected, system } = setting;
  const entries = expr.kind === "matrix" ? expr.rows.flat() : [];
  const isCalledSo = subject.kind === "point" && !!subject.name && !subject.names && fires(DISEASE_FREE_CUES, words);
  const zeros = entries.filter(isZero).length;
  if (!isCalledSo || entries.length !== model.states.length - 1 || zeros !== infected.length - 1) return undefined;
  const isSound = setting.rest === "equilibrium" && system.doubts.length === 0 && system.size === undefined;
  if (zeros < LEAST_ZEROS || !isSound || names.unknown.length > 0 || isElsewhere(site)) return undefined;
  const stage = stageOf(setting, NO_ASSUMPTION);
  const [point] = stage.restPoints();
  const sample = printedSample({ stage, names, assumption: NO_ASSUMPTION, wantsNearest: false }, point);
  const row: Expr = { kind: "matrix", rows: [model.states.map((state) => sym(state))] };
  const derived = call("dfe", row);
  const [ours, theirs] = [derived, expr].map((x) =>
    (sample?.valueOf(x)?.flat() ?? []).filter((value) => !isNought(value)).sort((a, b) => a - b),
  );
  const isFull = ours.length === model.states.length - infected.length && theirs.length === ours.length;
  if (!isFull || !ours.every((value, i) => areAlike(value, theirs[i]))) return undefined;
  return {
    quantity: "dfe",
    statement: { kind: "comparison", relation: "==", left: derived, right: expr },
    where: meaningsAt(point, names),
    note: `It has ${entries.length} entries for ${model.states.length} states: one 0 is missing.`,
  };
}
