// Gathers equations that are printed apart into the runs that may each be one system.
import { wordsBetween } from "../../read/document/around.ts";
import { readPrintedName, Vocabulary } from "../../read/latex/name.ts";
import { outline, type Tokens } from "../../read/latex/tokens.ts";
import { fires } from "../cues.ts";
import { ANALYSING } from "../cues/definitions.ts";
import { ADJOINING, LINEARISING, WORKING } from "../cues/systems.ts";
import { inOneSection, type Chain } from "./chains.ts";
import type { Definitions } from "./definitions.ts";
import { areCostates, isGeneric, isTotalName, statesOf, type Equation } from "./equations.ts";

/** So many equations at the end of a run are searched for the states of the next. */
const MOST_NEIGHBOURS = 50;

/** The most characters of prose between two displays of one system, by what ties them together. */
const LONGEST_GAP = { mutual: 12_000, needed: 2500, afterOne: 700, afterSeveral: 150, untied: 40 };

function namesIn(tokens: Tokens, vocabulary: Vocabulary): string[] {
  return tokens.flatMap((token, i) => {
    if (token.kind === "fraction") return [token.numerator, token.denominator].flatMap((x) => namesIn(x, vocabulary));
    return readPrintedName(tokens, i, vocabulary)?.name ?? [];
  });
}

/** So many formulas before and after a run may define its names. */
const MARGIN = 25;

/** Those of `states` that the right sides have, directly or through a name that is defined near them or since `from`. */
export function statesUsed(
  users: readonly Equation[],
  states: readonly string[],
  definitions: Definitions,
  from: Chain,
): string[] {
  const near = {
    start: from.index - MARGIN,
    end: Math.max(...users.slice(-MOST_NEIGHBOURS).map(({ chain }) => chain.index)) + MARGIN,
  };
  const wanted = new Set(states);
  const own = new Set(statesOf(users));
  const vocabulary = new Vocabulary(new Set([...states, ...own]));
  const recent = users.slice(-MOST_NEIGHBOURS);
  const names = new Set(recent.flatMap(({ sides }) => namesIn(sides[0] ?? [], vocabulary)));
  for (let depth = 0; depth < 2; depth++) {
    for (const name of [...names].filter((used) => !wanted.has(used) && !own.has(used) && !isTotalName(used))) {
      const { definition } = definitions.inForce(name, recent[0].chain, near);
      const inside = namesIn(definition?.body ?? [], vocabulary);
      // A sum of states is a constant of the system that is reduced by it.
      const isTotal =
        inside.every((used) => wanted.has(used) || own.has(used)) &&
        inside.length > 1 &&
        outline(definition!.body).includes("+");
      for (const used of isTotal ? [] : inside) names.add(used);
    }
  }
  return states.filter((state) => names.has(state) && !own.has(state));
}

/** A display adds to the run before it if its states are new, and it stands close or the two need each other. */
function goesOn(
  group: readonly Equation[],
  display: readonly Equation[],
  definitions: Definitions,
  old: ReadonlySet<string>,
): boolean {
  const [last, next] = [group[group.length - 1].chain, display[0].chain];
  const distance = next.piece.offset - last.piece.offset;
  const states = new Set(statesOf(group));
  if (distance > LONGEST_GAP.mutual || statesOf(display).some((state) => states.has(state))) return false;
  const uses = (users: readonly Equation[], owners: readonly Equation[]): boolean =>
    statesUsed(users, statesOf(owners.slice(-MOST_NEIGHBOURS)), definitions, group[0].chain).length > 0;
  const before = group.filter(({ chain }) => chain.piece === last.piece);
  const isTotal = (run: readonly Equation[]): boolean => run.every(({ state = "N" }) => isTotalName(state));
  if (last.piece.isDisplay !== next.piece.isDisplay) {
    if (isTotal(group) || hasMore(group)) return false;
    return distance < LONGEST_GAP.afterOne && uses(group, display) && uses(display, group) && !hasMore(display);
  }
  if (before.every(isGeneric) || display.every(isGeneric)) return distance < LONGEST_GAP.needed && uses(group, display);

  const gap = `${wordsBetween(last.piece, next.piece)} ${next.words}`.replace(/\([^()]*\)/g, "");
  if (areCostates(display) && !areCostates(group)) return false;
  if (!/\p{Ll}{4}|\p{Lu}\p{Ll}{2}/u.test(gap) && inOneSection(last, next)) return true;
  if (isTotal(display) || isTotal(group) || fires([...WORKING, ...ADJOINING, ...LINEARISING], gap)) return false;
  // What has been analysed as a whole gains no equation afterwards.
  if (display.length === 1 && before.length > 1 && fires(ANALYSING, gap)) return false;
  if (uses(group, display)) {
    // Far apart, two parts of an older system are two changes to it.
    const isNew = [...states].some((state) => !old.has(state));
    if (distance < LONGEST_GAP.needed && (isNew || inOneSection(last, next))) {
      // One equation that the next display does without is rather that of a Lyapunov function.
      return group.length > 1 || display.length === 1 || uses(display, group);
    }
    return isNew && group.length > 1 && uses(display, group);
  }
  const longest = before.length === 1 ? LONGEST_GAP.afterOne : LONGEST_GAP.afterSeveral;
  if (!inOneSection(last, next) || distance > longest) return false;
  return uses(display, group) || (distance < LONGEST_GAP.untied && display.length > 1);
}

/** Whether a chain goes on after its first right side, as a step of some working does. */
export const hasMore = (equations: readonly Equation[]): boolean =>
  equations.some(({ chain, sides }) => sides.length > 1 || chain.relations.some((relation) => !/^:?=$/.test(relation)));

/** The equations of a text's displays, in runs that are printed as one system. */
export function groupEquations(displays: readonly Equation[][], definitions: Definitions): Equation[][] {
  const groups: Equation[][] = [];
  const old = new Set<string>();
  for (const display of displays) {
    const group = groups.at(-1);
    if (group && goesOn(group, display, definitions, old)) for (const equation of display) group.push(equation);
    else {
      if (group && group.length > 1) for (const state of statesOf(group)) old.add(state);
      groups.push([...display]);
    }
  }
  return groups;
}
