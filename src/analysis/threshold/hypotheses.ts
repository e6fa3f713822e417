/** The five hypotheses of the next-generation method (van den Driessche and Watmough 2002). */
import { attempt } from "../../algebra/budget.ts";
import { isZero, neg, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { DivisionByZero, Frac } from "../../algebra/frac.ts";
import { hurwitzStable } from "../../algebra/roots/hurwitz.ts";
import { characteristicPolynomial } from "../../algebra/matrices/linear.ts";
import { isMMatrix } from "../../algebra/matrices/matrix-classes.ts";
import { mapMatrix, submatrix, type Matrix } from "../../algebra/matrices/matrix.ts";
import { eigenvalues } from "../../floating/eigenvalues.ts";
import { toText } from "../../algebra/trees/text.ts";
import { sizeOf, factorsAbove } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { domainOf } from "../workspace/assumptions.ts";
import { compact, expand } from "../readable/brackets.ts";
import { compactAtDiseaseFree, diseaseFree } from "./disease-free.ts";
import { counters } from "../structure/flows.ts";
import { evaluator, numeric } from "../workspace/evaluation.ts";
import { stateIndex } from "../workspace/states.ts";
import { jacobian } from "../structure/jacobian.ts";
import { subtractedMembers } from "../structure/remainders.ts";
import { split } from "../structure/new-infections.ts";
import { blocksOf, linearisation } from "./next-generation.ts";
import { isNonnegative, openFactors } from "../structure/open-factors.ts";
import { plainly, readable } from "../readable/readable.ts";
import { vanishes } from "../structure/solve.ts";
import { byValues, need, step } from "../workspace/step.ts";
import { signedTree, termsIn } from "../structure/terms.ts";
import { joinMessages, plainText, say, sayList, sayNames, type Message } from "../../model/message.ts";
import { totalStates } from "./hosts.ts";

export interface Hypothesis {
  readonly name: string;
  readonly statement: string;
  readonly verdict: "holds" | "fails" | "undecided";
  /** How far the verdict reaches: to all that the model's assumptions allow, or less far, as `detail` then says. */
  readonly scope: "all values" | "under provisos" | "given values";
  /** Sentences on why it fails, what it rests on, or how it was decided. Empty for a plain proof. */
  readonly detail: Message;
  /** Formulas that must not be negative for it to hold. `detail` names them too. */
  readonly provided: readonly Expr[];
}

/** What one part of a hypothesis comes to. A part that is plainly proved has no finding. */
type Finding =
  | { readonly kind: "fails" | "open" | "remark"; readonly sentence: Message; readonly isByValues?: boolean }
  | { readonly kind: "proviso"; readonly formula: Expr; readonly relation: ">" | ">=" };

const fails = (sentence: Message, isByValues = false): Finding[] => [{ kind: "fails", sentence, isByValues }];
const remark = (sentence: Message, isByValues = false): Finding[] => [{ kind: "remark", sentence, isByValues }];
const open = (sentence: Message): Finding[] => [{ kind: "open", sentence }];

const isLong = (x: Expr): boolean => sizeOf(x) > 30;
const brief = (x: Expr): Expr | string => (isLong(x) ? "a long formula" : x);

/** Whether a sum of compact terms is nonnegative, or what that comes down to. `subject` opens a sentence. */
function signFindings(model: Model, terms: readonly Frac[], subject: Message, relation: ">" | ">=" = ">="): Finding[] {
  if (terms.every((term) => isNonnegative(model, term))) return [];
  const sum = Frac.sum(terms);
  const unsettled = openFactors(model, sum);
  const sign = unsettled.constant()?.sign();
  if (sign !== undefined)
    return sign < 0 ? fails(say`${subject} is ${brief(readable(model, sum))}, which is negative.`) : [];
  const formula = readable(model, unsettled);
  if (byValues(model, (valued) => numeric(valued, formula) < 0)) {
    return fails(say`${subject} is negative at the given values, as ${brief(formula)} is.`, true);
  }
  return [{ kind: "proviso", formula, relation }];
}

/** The terms with some states empty. One that is then 0/0 is bounded by an empty compartment, and is left out. */
function emptied(model: Model, terms: readonly Expr[], empty: ReadonlySet<string>): Frac[] {
  return terms.flatMap((term) => {
    const hasEmpty = factorsAbove(term).some((x) => x.kind === "symbol" && empty.has(x.name));
    return hasEmpty ? [] : [compact(model, term, (name) => (empty.has(name) ? Frac.ZERO : undefined))];
  });
}

function noNegativeInfection(model: Model): Finding[] {
  const { infected, newTerms } = need(split(model));
  return newTerms.flatMap((terms, i) =>
    signFindings(
      model,
      terms.map((x) => compact(model, x)),
      say`New infection in ${sym(infected[i])}`,
    ),
  );
}

function noLossFromEmpty(model: Model): Finding[] {
  const { infected, transitionTerms } = need(split(model));
  return model.states.flatMap((state) => {
    const row = infected.indexOf(state);
    const inflow = row < 0 ? termsIn(model, state).map(signedTree) : transitionTerms[row].map(neg);
    // A total is empty only where all its members are.
    const empty = new Set([state, ...(totalStates(model).get(state) ?? subtractedMembers(model).get(state) ?? [])]);
    return signFindings(model, emptied(model, inflow, empty), say`The net transfer into an empty ${sym(state)}`);
  });
}

function onRest(model: Model): Finding[] {
  const { moving, growth } = need(diseaseFree(model));
  if (growth?.isScaleFree)
    return remark(say`The disease-free state is an equilibrium of the shares, and not of the counts.`);
  if (growth)
    return remark(
      say`The disease-free state is an equilibrium only where births equal deaths, as at the given values.`,
      true,
    );
  return moving.length > 0
    ? fails(say`The disease-free state is no equilibrium: ${sayNames(moving)} would change.`)
    : [];
}

function staysDiseaseFree(model: Model): Finding[] {
  const { infected, newTerms, transitionTerms } = need(split(model));
  const { state: point } = need(diseaseFree(model));
  const empty = new Set(infected);
  const fed = infected.flatMap((state, i) => {
    const inflows = [newTerms[i], transitionTerms[i].map(neg)].map((terms) => Frac.sum(emptied(model, terms, empty)));
    const inflow = inflows.find((f) => !vanishes(model, f));
    return inflow ? fails(say`With no one infected, ${sym(state)} still gains ${brief(readable(model, inflow))}.`) : [];
  });
  const occupied = infected
    .filter((state) => !isZero(point.get(state)!))
    .flatMap((state) =>
      fails(say`${sym(state)} is ${brief(point.get(state)!)} at the disease-free state, and not zero.`),
    );
  return [...fed, ...occupied, ...onRest(model)];
}

const ALONG_FAMILY = say`The zero eigenvalues along the family of disease-free states are left aside.`;

/** The same for a block of one state, which decays at the compact `rate`. */
function decaysAlone(model: Model, rate: Frac, state: string, isInFamily: boolean): Finding[] {
  if (vanishes(model, rate)) {
    return isInFamily
      ? remark(ALONG_FAMILY)
      : fails(say`Without new infections, a change in ${sym(state)} does not decay.`);
  }
  const subject = say`The rate at which ${sym(state)} decays`;
  const shown = plainly(model, rate);
  // A parameter whose value is 0 is only assumed not to be negative, which proves no decay.
  if (byValues(model, (valued) => numeric(valued, shown) === 0)) {
    return remark(
      say`${subject}, ${brief(shown)}, must be positive. At the given values it is 0, so a change stays.`,
      true,
    );
  }
  return signFindings(model, [rate], subject, ">");
}

/** Undefined where neither an M-matrix nor the Routh–Hurwitz conditions prove it. */
function provedToDecay(model: Model, block: Matrix, isInFamily: boolean): Finding[] | undefined {
  const exact = mapMatrix(block, (entry) => expand(model, entry));
  const negative = mapMatrix(exact, (entry) => entry.negated());
  if (isMMatrix(negative, domainOf(model)).verdict === "holds") return [];
  if (block.length > 4) return undefined;
  const coefficients = characteristicPolynomial(exact, "(z)").coefficientsIn("(z)")!;
  const zeros = isInFamily ? coefficients.findIndex((c) => !c.isZero()) : 0;
  if (hurwitzStable(coefficients.slice(zeros), domainOf(model)).verdict !== "holds") return undefined;
  return zeros > 0 ? remark(ALONG_FAMILY) : [];
}

/** What the eigenvalues of a matrix of formulas say at the model's values. "rests" allows for zeros, and nothing imaginary. */
function fateAtValues(model: Model, entries: readonly (readonly Expr[])[]): "grows" | "decays" | "rests" | undefined {
  const numbers = mapMatrix(entries, evaluator(model));
  if (!numbers.flat().every(Number.isFinite)) return undefined;
  const noise = 1e-10 * numbers.reduce((most, row) => Math.max(most, ...row.map(Math.abs)), 0);
  const lasting = eigenvalues(numbers).filter(({ re }) => !(re < -noise));
  if (lasting.some(({ re }) => re > noise)) return "grows";
  if (lasting.length === 0) return "decays";
  return lasting.every(({ im }) => Math.abs(im) <= noise) ? "rests" : undefined;
}

/** Whether the eigenvalues of one strongly connected block have negative real part, the zeros of a family aside. */
function decays(model: Model, block: Matrix, states: readonly string[], isInFamily: boolean): Finding[] {
  if (block.length === 1) return decaysAlone(model, block[0][0].negated(), states[0], isInFamily);
  const proved = attempt(3e6, () => provedToDecay(model, block, isInFamily));
  if (proved) return proved;
  const entries = mapMatrix(block, (entry) => plainly(model, entry));
  const fate = byValues(model, (valued) => fateAtValues(valued, entries));
  const names = sayList(states.map(sym), "and", 6);
  if (fate === "grows")
    return fails(say`At the given values and without new infections, a change in ${names} grows.`, true);
  if (fate === "decays" || (isInFamily && fate === "rests")) {
    return remark(say`For ${names} this is found numerically, at the given values only.`, true);
  }
  return open(say`It is not proved that, without new infections, a change in ${names} decays.`);
}

/** The Jacobian of the uninfected at the disease-free state. A total that is a state moves with its members. */
function jacobianOfUninfected(model: Model): { uninfected: string[]; J: Matrix } {
  const { infected } = need(split(model));
  const totals = [...totalStates(model)];
  const isFree = (state: string): boolean => !counters(model).has(state) && !totalStates(model).has(state);
  const uninfected = model.states.filter((state) => !infected.includes(state) && isFree(state));
  const slope = (row: string, column: string): Frac => {
    const x = need(jacobian(model))[stateIndex(model).get(row)!][stateIndex(model).get(column)!];
    return isZero(x) ? Frac.ZERO : compactAtDiseaseFree(model, x);
  };
  const entry = (row: string, column: string): Frac => {
    const throughTotals = totals.flatMap(([total, members]) => (members.includes(column) ? [slope(row, total)] : []));
    return Frac.sum([slope(row, column), ...throughTotals]);
  };
  return { uninfected, J: uninfected.map((row) => uninfected.map((column) => entry(row, column))) };
}

function stableWithoutInfection(model: Model): Finding[] {
  const { infected } = need(split(model));
  const { isOneOfFamily, growth } = need(diseaseFree(model));
  const { uninfected, J } = jacobianOfUninfected(model);
  // In a growing population it is the shares that must settle, so each state is measured against the growth.
  const relative = J.map((row, i) => {
    const rate = growth?.populations.find(({ states }) => states.includes(uninfected[i]))?.rate;
    return rate ? row.with(i, expand(model, row[i]).minus(rate)) : row;
  });
  const minusV = mapMatrix(need(linearisation(model)).V, (entry) => entry.negated());
  const byBlocks = (m: Matrix, states: readonly string[], isInFamily: boolean): Finding[] =>
    blocksOf(m, (entry) => !entry.isZero()).flatMap((block) =>
      decays(
        model,
        submatrix(m, block, block),
        block.map((i) => states[i]),
        isInFamily,
      ),
    );
  return [...byBlocks(minusV, infected, false), ...byBlocks(relative, uninfected, isOneOfFamily)];
}

const MOST_SENTENCES = 4;

function distinct<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  return [...new Map(items.map((item) => [keyOf(item), item])).values()];
}

function findingsOf(find: () => Finding[]): Finding[] {
  try {
    return attempt(30e6, find) ?? open(say`The formulas grow too large.`);
  } catch (error) {
    if (!(error instanceof DivisionByZero)) throw error;
    return open(say`A term is not defined there.`);
  }
}

function verdictOn(findings: readonly Finding[]): Omit<Hypothesis, "name" | "statement"> {
  const told = findings.filter((finding) => finding.kind !== "proviso");
  const [failures, doubts, remarks] = ["fails", "open", "remark"].map((kind) =>
    told.filter((one) => one.kind === kind),
  );
  // What rests on the values comes first, so that it is never cut off.
  const detailOf = (some: typeof told, ...opening: Message[]): Message => {
    const sentences = [...some.filter((one) => one.isByValues), ...some].map(({ sentence }) => sentence);
    return joinMessages([...opening, ...distinct(sentences, plainText).slice(0, MOST_SENTENCES)], " ");
  };
  if (failures.length > 0) {
    const scope = failures.every((one) => one.isByValues) ? "given values" : "all values";
    return { verdict: "fails", scope, detail: detailOf(failures), provided: [] };
  }
  if (doubts.length > 0) return { verdict: "undecided", scope: "all values", detail: detailOf(doubts), provided: [] };

  const provisos = distinct(
    findings.filter((one) => one.kind === "proviso"),
    ({ formula }) => toText(formula),
  );
  const conditions = provisos.map(({ formula, relation }) =>
    isLong(formula)
      ? say`a long formula is ${relation === ">" ? "positive" : "not negative"}`
      : say`${{ kind: "comparison", relation, left: formula, right: ZERO }}`,
  );
  const opening = provisos.length > 0 ? [say`Provided that ${sayList(conditions, "and", 6)}.`] : [];
  const reach = provisos.length > 0 ? "under provisos" : "all values";
  return {
    verdict: "holds",
    scope: remarks.some((one) => one.isByValues) ? "given values" : reach,
    detail: detailOf(remarks, ...opening),
    provided: provisos.map(({ formula }) => formula),
  };
}

const HYPOTHESES: readonly (readonly [name: string, statement: string, test: (model: Model) => Finding[]])[] = [
  ["A1", "New infections are never negative.", noNegativeInfection],
  ["A2", "Nothing leaves an empty compartment.", noLossFromEmpty],
  // `split` refuses new infections outside the infected compartments.
  ["A3", "New infections arise in infected compartments only.", () => []],
  ["A4", "A population without infection stays without it.", staysDiseaseFree],
  ["A5", "Without new infections the disease-free state is stable.", stableWithoutInfection],
];

export const hypotheses = step("the test of the hypotheses", (model): Hypothesis[] => {
  need(linearisation(model));
  return HYPOTHESES.map(([name, statement, test]) => ({
    name,
    statement,
    ...verdictOn(findingsOf(() => test(model))),
  }));
});
