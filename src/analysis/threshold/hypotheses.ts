/** The five hypotheses of the next-generation method (van den Driessche and Watmough 2002). */
import { attempt } from "../../algebra/budget.ts";
import { isZero, neg, type Expr } from "../../algebra/trees/expr.ts";
import { DivisionByZero, Frac } from "../../algebra/frac.ts";
import { routhHurwitz } from "../../algebra/roots/hurwitz.ts";
import { characteristicPolynomial } from "../../algebra/matrices/linear.ts";
import { isMMatrix } from "../../algebra/matrices/matrix-classes.ts";
import { mapMatrix, submatrix, type Matrix } from "../../algebra/matrices/matrix.ts";
import { eigenvalues } from "../../floating/eigenvalues.ts";
import { toText } from "../../algebra/trees/text.ts";
import { sizeOf, factorsAbove } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { domainOf } from "../workspace/assumptions.ts";
import { compact, expand } from "../readable/brackets.ts";
import { compactAtDiseaseFree, diseaseFree } from "./disease-free.ts";
import { counters } from "../structure/flows.ts";
import { evaluator, numeric, stateIndex } from "../workspace/formulas.ts";
import { jacobian } from "../structure/jacobian.ts";
import { split } from "../structure/new-infections.ts";
import { blocksOf, linearisation } from "./next-generation.ts";
import { isNonnegative, openFactors } from "../structure/open-factors.ts";
import { plainly, readable } from "../readable/readable.ts";
import { vanishes } from "../structure/solve.ts";
import { byValues, need, step } from "../workspace/step.ts";
import { signedTree, termsIn } from "../structure/terms.ts";

export interface Hypothesis {
  readonly name: string;
  readonly statement: string;
  readonly verdict: "holds" | "fails" | "undecided";
  /** Sentences on why it fails, what it rests on, or how it was decided. Empty for a plain proof. */
  readonly detail: string;
  /** Formulas that must not be negative for it to hold. `detail` names them too. */
  readonly provided: readonly Expr[];
}

/** What one part of a hypothesis comes to. An empty finding is a proof. */
interface Finding {
  readonly fails?: string;
  readonly open?: string;
  readonly remark?: string;
  readonly provided?: Expr;
  readonly strict?: boolean;
}

const brief = (x: Expr): string => (sizeOf(x) > 30 ? "a long formula" : toText(x));

/** Whether a sum of compact terms is nonnegative, or positive, or what that comes down to. */
function nonnegative(model: Model, terms: readonly Frac[], subject: string, strict = false): Finding {
  if (terms.every((term) => isNonnegative(model, term))) return {};
  const sum = Frac.sum(terms);
  const open = openFactors(model, sum);
  if (open.constant())
    return open.equals(Frac.ONE) ? {} : { fails: `${subject} is ${brief(readable(model, sum))}, which is negative` };
  const left = readable(model, open);
  if (byValues(model, (valued) => numeric(valued, left) < 0))
    return { fails: `${subject} is negative at the given values, as ${brief(left)} is` };
  return { provided: left, strict };
}

/** The terms with some states empty. One that is then 0/0 is bounded by an empty compartment, and is left out. */
function emptied(model: Model, terms: readonly Expr[], empty: ReadonlySet<string>): Frac[] {
  return terms.flatMap((term) => {
    const hasEmpty = factorsAbove(term).some((x) => x.kind === "symbol" && empty.has(x.name));
    return hasEmpty ? [] : [compact(model, term, (name) => (empty.has(name) ? Frac.ZERO : undefined))];
  });
}

function noLossFromEmpty(model: Model): Finding[] {
  const { infected, transitionTerms } = need(split(model));
  return model.states.map((state) => {
    const row = infected.indexOf(state);
    const inflow = row < 0 ? termsIn(model, state).map(signedTree) : transitionTerms[row].map(neg);
    return nonnegative(model, emptied(model, inflow, new Set([state])), `the net transfer into an empty ${state}`);
  });
}

function staysDiseaseFree(model: Model): Finding[] {
  const { infected, newTerms, transitionTerms } = need(split(model));
  const { state: point, moving } = need(diseaseFree(model));
  const empty = new Set(infected);
  const fed = infected.map((state, i): Finding => {
    const inflows = [newTerms[i], transitionTerms[i].map(neg)].map((terms) => Frac.sum(emptied(model, terms, empty)));
    const inflow = inflows.find((f) => !vanishes(model, f));
    return inflow ? { fails: `with no one infected, ${state} still gains ${brief(readable(model, inflow))}` } : {};
  });
  const occupied = infected.filter((state) => !isZero(point.get(state)!));
  return [
    ...fed,
    ...occupied.map((state) => ({
      fails: `${state} is ${brief(point.get(state)!)} at the disease-free state, and not zero`,
    })),
    ...(moving.length > 0
      ? [{ fails: `the disease-free state is no equilibrium: ${listNames(moving)} would change` }]
      : []),
  ];
}

/** Whether the eigenvalues of one strongly connected block have negative real part, `neutral` zeros aside. */
function decays(model: Model, block: Matrix, states: string[], neutral: boolean): Finding {
  const subject = `without new infections, a change in ${listNames(states, 6)}`;
  const conserved = { remark: "The zero eigenvalues along the family of disease-free states are left aside." };
  if (block.length === 1 && block[0][0].isZero()) return neutral ? conserved : { fails: `${subject} does not decay` };
  if (block.length === 1)
    return nonnegative(model, [block[0][0].negated()], `the rate at which ${states[0]} decays`, true);
  const proved = attempt(3e6, (): Finding | undefined => {
    const exact = mapMatrix(block, (entry) => expand(model, entry));
    if (
      isMMatrix(
        mapMatrix(exact, (entry) => entry.negated()),
        domainOf(model),
      ).verdict === "holds"
    )
      return {};
    if (block.length > 4) return undefined;
    const coefficients = characteristicPolynomial(exact, "(z)").coefficientsIn("(z)")!;
    const zeros = neutral ? coefficients.findIndex((c) => !c.isZero()) : 0;
    const isStable = routhHurwitz(coefficients.slice(zeros), domainOf(model)).verdict === "holds";
    return isStable ? (zeros > 0 ? conserved : {}) : undefined;
  });
  if (proved) return proved;
  const entries = mapMatrix(block, (entry) => plainly(model, entry));
  const growth = byValues(model, (valued) => {
    const numbers = mapMatrix(entries, evaluator(valued));
    const [rightmost] = eigenvalues(numbers);
    const noise = 1e-10 * numbers.reduce((most, row) => Math.max(most, ...row.map(Math.abs)), 0);
    if (Number.isNaN(rightmost.re + noise)) return undefined;
    return Math.abs(rightmost.re) <= noise ? 0 : Math.sign(rightmost.re);
  });
  if (growth === 1) return { fails: `at the given values and ${subject} grows` };
  if (growth === -1 || (neutral && growth === 0)) {
    return { remark: `For ${listNames(states, 6)} this is found numerically, at the given values only.` };
  }
  return { open: `it is not proved that, ${subject} decays` };
}

function stableWithoutInfection(model: Model): Finding[] {
  const { infected } = need(split(model));
  const { isOneOfFamily } = need(diseaseFree(model));
  const uninfected = model.states.filter((state) => !infected.includes(state) && !counters(model).has(state));
  const rows = uninfected.map((state) => stateIndex(model).get(state)!);
  const J = mapMatrix(submatrix(need(jacobian(model)), rows, rows), (x) =>
    isZero(x) ? Frac.ZERO : compactAtDiseaseFree(model, x),
  );
  const minusV = mapMatrix(need(linearisation(model)).V, (entry) => entry.negated());
  const byBlocks = (m: Matrix, states: readonly string[], neutral: boolean): Finding[] =>
    blocksOf(m, (entry) => !entry.isZero()).map((block) =>
      decays(
        model,
        submatrix(m, block, block),
        block.map((i) => states[i]),
        neutral,
      ),
    );
  return [...byBlocks(minusV, infected, false), ...byBlocks(J, uninfected, isOneOfFamily)];
}

function judge(name: string, statement: string, find: () => Finding[]): Hypothesis {
  let findings: Finding[];
  try {
    findings = attempt(30e6, find) ?? [{ open: "the formulas grow too large" }];
  } catch (error) {
    if (!(error instanceof DivisionByZero)) throw error;
    findings = [{ open: "a term is not defined there" }];
  }
  const sentences = (texts: (string | undefined)[]): string[] =>
    [...new Set(texts)]
      .flatMap((text) =>
        text
          ? [
              /\.$/.test(text)
                ? text
                : `${text.replace(/^(the|with|without|at|it|a) /, (word) => word[0].toUpperCase() + word.slice(1))}.`,
            ]
          : [],
      )
      .slice(0, 4);
  const [fails, open] = [sentences(findings.map((x) => x.fails)), sentences(findings.map((x) => x.open))];
  if (fails.length > 0) return { name, statement, verdict: "fails", detail: fails.join(" "), provided: [] };
  if (open.length > 0) return { name, statement, verdict: "undecided", detail: open.join(" "), provided: [] };
  const provided = [
    ...new Map(findings.flatMap((x) => (x.provided ? [[toText(x.provided), x.provided]] : []))).values(),
  ];
  const proviso =
    provided.length > 0
      ? [
          `Provided that ${listNames(
            provided.map((x) => `${brief(x)} ${findings.some((one) => one.strict) ? ">" : "≥"} 0`),
            6,
          )}.`,
        ]
      : [];
  return {
    name,
    statement,
    verdict: "holds",
    detail: [...proviso, ...sentences(findings.map((x) => x.remark))].join(" "),
    provided,
  };
}

export const hypotheses = step("the test of the hypotheses", (model): Hypothesis[] => {
  const { infected, newTerms } = need(split(model));
  need(linearisation(model));
  return [
    judge("A1", "New infections are never negative.", () =>
      newTerms.map((terms, i) =>
        nonnegative(
          model,
          terms.map((x) => compact(model, x)),
          `new infection in ${infected[i]}`,
        ),
      ),
    ),
    judge("A2", "Nothing leaves an empty compartment.", () => noLossFromEmpty(model)),
    // `split` refuses new infections outside the infected compartments.
    judge("A3", "New infections arise in infected compartments only.", () => []),
    judge("A4", "A population without infection stays without it.", () => staysDiseaseFree(model)),
    judge("A5", "Without new infections the disease-free state is stable.", () => stableWithoutInfection(model)),
  ];
});
