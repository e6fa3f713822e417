// The steps of a chain a = b = c, and the equations that follow from the system or from the line before.
import { isOne, isZero, neg, sub, sym, ZERO, type Expr } from "../../../algebra/trees/expr.ts";
import { sizeOf, symbolsOf, visit } from "../../../algebra/trees/walk.ts";
import { ifPossible } from "../../../check/attempt.ts";
import { keyOf } from "../../../check/diagnosis/edits.ts";
import { numeralOf } from "../../../check/language/numerals.ts";
import { STEP_CUES } from "../../cues/steps.ts";
import { isTotalName } from "../../systems/equations.ts";
import { areEqualIn, type Reference, type Slip } from "../lookup.ts";
import { differentiatedIn, type Side } from "../notation.ts";
import { lineOfTokens, type Site } from "../site.ts";
import type { Kind, Link, Subject } from "../subject.ts";
import { solveFor, type World } from "../world.ts";

/** Any short formula is one edit from another, so the edit shows nothing below these sizes. */
const [LEAST_STEP, LEAST_EQUATION] = [4, 8];

/** Whether a side asks for a computation, as a derivative, a determinant or a product of matrices does. */
function isOperation({ formulas: [x], text }: Side): boolean {
  let found = /\^-1/.test(text) && /^-?[A-Z]/.test(text);
  visit(x, (node) => {
    if (node.kind === "call" && ["diff", "det", "inv", "trace"].includes(node.name)) found = true;
    if (node.kind === "product" && node.factors.some(({ kind }) => kind === "matrix")) found = true;
  });
  return found;
}

const isDerivative = ({ formulas: [x] }: Side): boolean => x.kind === "call" && x.name === "diff";

/** A side as what a later one may be meant to equal. */
export function referencesTo(side: Side, { standingOf }: Link, isMeant: boolean): Reference[] {
  const { verdict, mended, reading, quantity = "step" } = standingOf(side) ?? {};
  const line = lineOfTokens(side.tokens);
  // After a mere step that fails, either of its sides may be the wrong one.
  const isKnownWrong = mended && quantity !== "step";
  const wrong = verdict === "fails" ? { source: side.tokens[0], mended: isKnownWrong ? [mended] : [] } : undefined;
  const note = `It is compared with the formula on line ${line}.`;
  const facts = { quantity: wrong ? quantity : "step", note, wrong, isMeant, isUnverified: true };
  return (reading ? [reading] : [side.formulas[0], ...side.otherReadings]).map((expr) => ({ expr, ...facts }));
}

/** Whether a side is more than a name, or the derivative of one by time. */
const isFormula = (side: Side): boolean =>
  side.name === undefined && side.formulas.length === 1 && differentiatedIn(side) === undefined;

/**
 * Whether a second form of a system's equation cannot be the first. It has no new name, and has lost at most one
 * parameter, which would have to vary with the states for the two to agree.
 */
function contradictsEquation({ stretch }: Site, { world, derived, printed }: Slip): boolean {
  const [ours, theirs] = [derived, printed].map((x) => world.closure(x).free);
  const [lost, ...more] = [...ours].filter((name) => !theirs.has(name));
  const isNew = (name: string): boolean => !ours.has(name) || !!stretch.marked(name);
  if (!world.isPlain || more.length > 0 || [...theirs].some(isNew)) return false;
  if (lost === undefined) return true;
  if (stretch.isStateLike(lost) || symbolsOf(derived, printed).some(isTotalName)) return false;
  const gap = ifPossible(() => world.exact(derived).minus(world.exact(printed)));
  const [name, value] = (gap && solveFor(gap, (other) => (other === lost ? 0 : 1))) ?? [];
  // A rate of births that equals the sum of all deaths varies with every state.
  return name === lost && value!.symbols().filter((other) => stretch.rates.has(other)).length === 1;
}

function stepOf(link: Link): Subject | undefined {
  const { site, run, side, at } = link;
  const earlier = run.sides.slice(0, at).filter(isFormula).reverse();
  const [before] = earlier;
  if (!before || site.stretch.definitions.has(side.name ?? "")) return undefined;
  const references = earlier.flatMap((other) => referencesTo(other, link, other === before && !other.isAmbiguous));
  const isSolved = run.sides.some(({ formulas: [x] }) => x && (isZero(x) || isOne(x))) && !isOperation(before);
  const isComputed = isOperation(before);
  const isChain = site.sides.length > 2 || isComputed;
  const isEnough = (slip: Slip): boolean => {
    const { isMeant, wrong } = slip.reference;
    const size = Math.min(sizeOf(slip.printed), isComputed ? Infinity : sizeOf(slip.derived));
    if (!isMeant || wrong || isSolved || !isFormula(side)) return false;
    const isRestated = site.isInSystem && !site.says(STEP_CUES.substitution) && size > 1;
    if (size < LEAST_STEP && !isRestated) return false;
    // A derivative also vanishes where its variable is hidden in a formula, or its operand has none.
    const mayVanish = !slip.world.isPlain || isDerivative(before);
    if (mayVanish && areEqualIn(slip.world, ZERO, slip.derived)) return false;
    // A state that is differentiated by time brings in the system, of which the text may mean a variant.
    if (/\/d[t]|\\dot|'/.test(before.text) && !site.stretch.isSound) return false;
    const { free } = slip.world.closure(before.formulas[0], slip.printed);
    if (isComputed && site.stretch.system.general.some((name) => free.has(name))) return false;
    if (isRestated && contradictsEquation(site, slip)) return true;
    if (size < LEAST_STEP) return false;
    if (slip.isOneEdit) return slip.keepsNames && (isChain || size >= LEAST_EQUATION);
    const hasStates = symbolsOf(slip.printed, slip.derived).some((name) => site.stretch.varying.has(name));
    const isOpen = hasStates || slip.world.premise.isSteady || slip.printed.kind === "matrix";
    return slip.isFirm && isChain && !isOpen && (isComputed || !site.says(STEP_CUES.substitution));
  };
  // A lone name or number follows from too much, and what follows from a custom may be that custom.
  const isBare = sizeOf(side.formulas[0]) < 2;
  if (isBare && run.sides.length === 2 && !isComputed && numeralOf(side.formulas[0]) === undefined) return undefined;
  const admits = ({ isPlain, premise }: World): boolean =>
    isBare ? isPlain && premise.note === undefined : isChain || !premise.isCustom;
  return { references, isEnough, admits };
}

/** `x = …` against the earlier formulas for x, and against the equations from which it may have been solved. */
function restatementOf(link: Link, history: readonly Side[]): Subject | undefined {
  const { site, head, side } = link;
  const { name } = head;
  const { stretch } = site;
  if (name === undefined || differentiatedIn(head) || !isFormula(side) || stretch.definitions.has(name))
    return undefined;
  if (site.isInSystem || sizeOf(side.formulas[0]) < LEAST_STEP) return undefined;
  if (history.some(({ formulas }) => keyOf(formulas[0]) === keyOf(side.formulas[0]))) return undefined;
  const isBound = stretch.own.has(name) || stretch.isStateLike(name) || site.neighbours(-8, 0).some(mentions(name));
  const references = [
    ...history.slice(-4).flatMap((other) => referencesTo(other, link, false)),
    ...(isBound ? [{ expr: sym(name), quantity: "step" }] : []),
  ];
  return { references, defining: name, admits: (world) => !world.premise.isCustom };
}

const mentions =
  (name: string) =>
  ({ sides }: Site): boolean =>
    sides.some((side) => isFormula(side) && symbolsOf(side.formulas[0]).includes(name));

export const chainSteps: Kind = () => {
  const histories = new Map<string, Side[]>();
  return {
    subjectsOf(link) {
      const isFirst = link.at > 0 && !link.run.sides.slice(0, link.at).some(isFormula);
      const subject = isFirst ? restatementOf(link, histories.get(link.head.name ?? "") ?? []) : stepOf(link);
      return subject ? [subject] : [];
    },
    remember({ head, side, at, run, standingOf }) {
      if (head.name === undefined || !isFormula(side) || at >= run.roughFrom) return;
      if (standingOf(side)?.verdict === "fails") return;
      histories.set(head.name, [...(histories.get(head.name) ?? []), side]);
    },
  };
};

/** The formula that an equation of two sides sets to zero, where the link is the side that stands for the equation. */
export function zeroedIn({ run, side, at }: Link): Expr | undefined {
  const others = run.sides.filter(({ formulas }) => formulas.length !== 1 || !isZero(formulas[0]));
  if (run.roughFrom < run.sides.length || !isFormula(side)) return undefined;
  if (others.length < run.sides.length) return others.includes(side) ? side.formulas[0] : undefined;
  const [left] = run.sides[0].formulas;
  return run.sides.length === 2 && at === 1 && left ? sub(left, side.formulas[0]) : undefined;
}

/** An equation that holds at a steady state: a right side that is set to zero, or a relation that follows. */
export const restingEquations: Kind = (stretch) => {
  const rates = [...stretch.rates].flatMap(([state, rate]): Reference[] => {
    const note = `It is the rate of ${state}, set to zero.`;
    return [rate, neg(rate)].map((expr) => ({ expr, quantity: "step", note }));
  });
  let lastHeld = -Infinity;
  return {
    subjectsOf(link) {
      const { site, head, run } = link;
      const x = zeroedIn(link);
      const isOfName = !isFormula(head) && !stretch.model?.parameters.includes(head.name ?? "");
      if (!x || x.kind === "matrix" || sizeOf(x) < LEAST_STEP || run.sides.length > 2 || isOfName) return [];
      const names = symbolsOf(x);
      const isInContext = (): boolean =>
        stretch.isSound && (site.chain.index - lastHeld <= 1 || site.says(STEP_CUES.steadyState));
      const hasState = names.some((name) => stretch.isStateLike(name));
      const isZeroed = x === link.side.formulas[0];
      const asRate: Subject = {
        formulas: [x],
        references: hasState && isZeroed ? rates : [],
        admits: ({ premise }) => !premise.isSteady,
        isEnough: ({ isOneEdit, keepsNames, world }) =>
          isOneEdit && keepsNames && (world.isPlain || !!world.premise.isCustom) && isInContext(),
      };
      const isMarked = names.some((name) => stretch.marked(name)?.isDiseaseFree === false);
      const asRelation: Subject = {
        formulas: [x],
        references: isZeroed || isMarked ? [{ expr: ZERO, quantity: "step" }] : [],
        admits: ({ premise }) => !premise.isCustom,
        isEnough: ({ isOneEdit, world }) =>
          isOneEdit && isMarked && !!world.premise.isSteady && sizeOf(x) >= LEAST_EQUATION && isInContext(),
      };
      return [asRate, asRelation];
    },
    remember(link) {
      if (zeroedIn(link) && link.standingOf(link.side)?.verdict === "holds") lastHeld = link.site.chain.index;
    },
  };
};
