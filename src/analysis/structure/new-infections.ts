import { neg, sub, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { sumOf } from "../../algebra/trees/nest.ts";
import { toText } from "../../algebra/trees/text.ts";
import { tidy } from "../../algebra/trees/tidy.ts";
import { sizeOf, termsOfSum } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { compact } from "../readable/brackets.ts";
import { lossesFeeding, sumOfTerms } from "./flows.ts";
import { convertedBy, infected, type Inference } from "./infected.ts";
import { readable } from "../readable/readable.ts";
import { need, step, Undecided } from "../workspace/step.ts";
import { signedTree, splitIntoTerms, termsIn, termsLike, type Term } from "./terms.ts";

/** The equation of each infected compartment as new infections less transitions. */
export interface Split {
  readonly infected: readonly string[];
  readonly newInfections: readonly Expr[];
  readonly transitions: readonly Expr[];
  /** The same vectors term by term, each with its sign. */
  readonly newTerms: readonly (readonly Expr[])[];
  readonly transitionTerms: readonly (readonly Expr[])[];
  readonly inference: Inference;
}

/** Whether a gain of an infected compartment is infection, rather than movement among the infected. */
function isNewInfection(model: Model, term: Term, infectedStates: readonly string[]): boolean {
  if (!term.gain || term.shape === "") return false;
  const isInfected = (state: string): boolean => infectedStates.includes(state);
  if (term.linearIn === undefined) {
    const source = convertedBy(model, term, (state) => !isInfected(state));
    return (
      (source !== undefined && !isInfected(source)) ||
      !lossesFeeding(model, term).some((loss) => isInfected(loss.state))
    );
  }
  if (term.offset) return false;
  // Infected births are taken from the births of the susceptible; failed treatment is taken from those who recover.
  const like = termsLike(model, term).filter((other) => !isInfected(other.state));
  const takenFrom = like.find((other) => !other.gain && other.weight.equals(term.weight));
  if (takenFrom) return !like.some((other) => other.gain && other.state === takenFrom.state);
  return !lossesFeeding(model, term).some((loss) => isInfected(loss.state));
}

const lineFor = (state: string, x: Expr): string => `new infections: ${state} = ${sizeOf(x) > 24 ? "…" : toText(x)}`;

/** The terms of an equation that remain once the given new infections are taken out, or undefined if some are not there. */
function without(terms: readonly Term[], taken: readonly Term[]): Term[] | undefined {
  const rest = [...terms];
  for (const { gain, value } of taken) {
    const at = rest.findIndex((term) => term.gain === gain && term.value.equals(value));
    if (at < 0) return undefined;
    rest.splice(at, 1);
  }
  return rest;
}

function givenSplit(model: Model, states: readonly string[], given: ReadonlyMap<string, Expr>): Split {
  const outside = [...given.keys()].filter((state) => !states.includes(state));
  if (outside.length > 0)
    throw new Undecided(`${listNames(outside)} has new infections, but is not among the infected compartments`);
  const rows = states.map((state) => {
    const gained = given.get(state) ?? ZERO;
    const taken = splitIntoTerms(model, state, gained);
    const rest = without(termsIn(model, state), taken);
    const terms = (rest ?? termsIn(model, state)).map((term) => neg(signedTree(term)));
    if (rest) return { gained, taken, terms, transition: negated(sumOfTerms(model, rest)) };
    const equation = model.equations[model.states.indexOf(state)];
    const transition = readable(model, compact(model, sub(gained, equation)));
    return { gained, taken, terms: [...terms, ...taken.map(signedTree)], transition };
  });
  return {
    infected: states,
    newInfections: rows.map((row) => row.gained),
    transitions: rows.map((row) => row.transition),
    newTerms: rows.map((row) => row.taken.map(signedTree)),
    transitionTerms: rows.map((row) => row.terms),
    inference: {
      given: true,
      text: "The model file gives the new infections. The rest of each equation counts as transitions.",
      remarks: [],
      override: Array.from(given, ([state, x]) => lineFor(state, x)).join("\n"),
    },
  };
}

/** The negative of a sum, with what it then adds in front. */
const negated = (x: Expr): Expr => sumOf(termsOfSum(tidy(neg(x))));

/** The vectors of new infections and of transitions (van den Driessche and Watmough 2002). */
export const split = step("the split into new infections and transitions", (model): Split => {
  const { states } = need(infected(model));
  if (model.newInfections?.size) return givenSplit(model, states, model.newInfections);

  const isNew = (term: Term): boolean => isNewInfection(model, term, states);
  const terms = states.map((state) => termsIn(model, state));
  const gained = terms.map((row) => row.filter(isNew));
  const rest = terms.map((row) => row.filter((term) => !isNew(term)));
  if (gained.every((row) => row.length === 0)) {
    throw new Undecided(`no term looks like a new infection; add a line "new infections: ${states[0]} = …"`);
  }
  const newInfections = gained.map((row) => tidy(sumOfTerms(model, row)));
  const lines = (rows: Term[][]): string[] =>
    rows.flatMap((row, i) => (row.length > 0 ? [lineFor(states[i], tidy(sumOfTerms(model, row)))] : []));

  const sentences = [
    "A gain that a loss of another infected compartment matches is taken as a transition, and any other gain as a new infection.",
  ];
  const produced = gained.flat().filter((term) => states.includes(term.linearIn!));
  const contacts = gained.map((row) => row.filter((term) => term.linearIn === undefined));
  if (produced.length > 0 && contacts.some((row) => row.length > 0)) {
    sentences.push(
      `That makes ${listNames(produced.map((term) => toText(term.tree)))} count as new infection. It is also usual to count such production as a transition, which gives another R0 with the same threshold: add ${lines(
        contacts,
      )
        .map((line) => `"${line}"`)
        .join(" and ")}.`,
    );
  }
  return {
    infected: states,
    newInfections,
    transitions: rest.map((row) => negated(sumOfTerms(model, row))),
    newTerms: gained.map((row) => row.map(signedTree)),
    transitionTerms: rest.map((row) => row.map((term) => neg(signedTree(term)))),
    inference: {
      given: false,
      text: sentences.join(" "),
      remarks: sentences.slice(1),
      override: lines(gained).slice(0, 6).join("\n"),
    },
  };
});
