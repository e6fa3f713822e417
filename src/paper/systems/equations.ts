import { differential, readPrintedName, Vocabulary, wholeName } from "../../read/latex/name.ts";
import { lexemeText } from "../../read/latex/stream.ts";
import { closerOf, LAYOUT, markOf, outline, trimTokens, type Tokens } from "../../read/latex/tokens.ts";
import type { Chain } from "./chains.ts";
import type { Prose } from "./prose.ts";

const TIMES = ["t", "tau", "T"];

const unbracketed = (tokens: Tokens): Tokens =>
  closerOf(tokens, 0) === tokens.length - 1 ? tokens.slice(1, -1) : tokens;

/** The tokens of x in `\frac{dx}{dt}`, `\frac{d}{dt} x`, `dx/dt`, `\dot x`, `x'` and `x'(t)`, and the name of time. */
export function derivativeOf(side: Tokens): { of: Tokens; by: string } | undefined {
  const tokens = trimTokens(side).filter((token) => !LAYOUT.has(markOf(token)));
  const [first] = tokens;
  if (!first) return undefined;
  const slash = tokens.findIndex((token) => markOf(token) === "/");
  let slope = first.kind === "fraction" ? differential(first.numerator, first.denominator) : undefined;
  if (slope && (slope.of.length === 0) === (tokens.length === 1)) {
    if (outline(tokens.slice(1)) !== "(t)") return undefined;
  } else if (slope?.of.length === 0) slope = { ...slope, of: tokens.slice(1) };
  if (slash > 0) slope ??= differential(tokens.slice(0, slash), tokens.slice(slash + 1));
  if (slope)
    return TIMES.includes(slope.by) && slope.of.length > 0 ? { ...slope, of: unbracketed(slope.of) } : undefined;

  const by = /\(\\tau \)/.test(outline(tokens)) ? "tau" : "t";
  if (first.kind === "accent" && first.accent === "dot") return { of: [...first.body, ...tokens.slice(1)], by };
  const at = tokens.findIndex((token) => outline(token.kind === "scripts" ? (token.sup ?? []) : [token]) === "'");
  const prime = tokens[at];
  if (at < 1 || !/^(?:_\{[^()]*\})?(?:\((?:t|\\tau )\))?$/.test(outline(tokens.slice(at + 1)))) return undefined;
  const below = prime.kind === "scripts" && prime.sub ? [{ ...prime, sup: undefined }] : [];
  return { of: unbracketed([...tokens.slice(0, at), ...below, ...tokens.slice(at + 1)]), by };
}

/** The name whose derivative a side is. */
function stateOf(side: Tokens): { state: string; time: string } | undefined {
  const slope = derivativeOf(side);
  if (!slope) return undefined;
  const tokens = /\(\\tau \)$/.test(outline(slope.of)) ? slope.of.slice(0, -3) : slope.of;
  const state = wholeName(tokens)?.name;
  return state && !/\(0\)|_(?:prime|dot)/.test(state) ? { state, time: slope.by } : undefined;
}

/** A differential equation. Its state is undefined where the LaTeX could not be read. */
export interface Equation {
  readonly state: string | undefined;
  readonly time: string;
  readonly chain: Chain;
}

const LOOKS_DIFFERENTIAL =
  /\\[dt]?frac ?\{(?:\\\w+ ?\{?)?d[^]{0,60}?d\}? ?t\}[^=]{0,20}=|\\dot[^s][^=]{0,20}=|'[^=]{0,12}=/;

function equationOf(chain: Chain): Equation | undefined {
  if (chain.error) {
    const isEquation = chain.piece.isDisplay && LOOKS_DIFFERENTIAL.test(lexemeText(chain.piece.lexemes));
    return isEquation ? { state: undefined, time: "t", chain } : undefined;
  }
  const head = /^:?=$/.test(chain.relations[0] ?? "") ? stateOf(chain.sides[0]) : undefined;
  // A derivative in terms of others, as in the chain rule, is no equation of a system.
  const isDerived = head && /\{d[^/]*\}\/\{dt\}|'\}\(t\)/.test(outline(chain.sides[1])) && chain.sides.length === 2;
  return head && !isDerived && !stateOf(chain.sides[1]) ? { ...head, chain } : undefined;
}

/** Whether a name is one that authors give to a total population. */
export const isTotalName = (name: string): boolean => /^N(?:_|$)/.test(name);

/** `x' = f(t, x)`, `\dot x_i = …` and rows of dots describe systems in general. */
export const isGeneric = ({ state = "", chain }: Equation): boolean =>
  (/_[ijkn]$/.test(state) && /(?:^|\\cdot|[-+])\\?[a-zA-Z]+ ?_\{[ijkn]\}\(|\\sum/.test(outline(chain.sides[1]))) ||
  /^(?:\\?[a-zA-Z]+ ?)(?:_\{\w+\})?\([^-+]*\)$|\\dots|\\table/.test(
    outline(chain.sides[1] ?? []).replaceAll("(t)", ""),
  );

/** So many equations at the end of a run are searched for the states of the next. */
const MOST_NEIGHBOURS = 50;

/** Whether a right side of `users` has one of the states of `owners`. */
function mentions(users: readonly Equation[], owners: readonly Equation[]): boolean {
  const states = new Set(owners.slice(-MOST_NEIGHBOURS).flatMap(({ state }) => state ?? []));
  const vocabulary = new Vocabulary(states);
  const has = (tokens: Tokens): boolean =>
    tokens.some((token, i) =>
      token.kind === "fraction"
        ? has(token.numerator) || has(token.denominator)
        : states.has(readPrintedName(tokens, i, vocabulary)?.name ?? ""),
    );
  return users.slice(-MOST_NEIGHBOURS).some(({ chain }) => has(chain.sides[1] ?? []));
}

/** The differential equations of a text, in runs that are printed as one system. */
export function groupEquations(chains: readonly Chain[], prose: Prose): Equation[][] {
  const displays: Equation[][] = [];
  for (const equation of chains.flatMap((chain) => equationOf(chain) ?? [])) {
    const last = displays.at(-1);
    if (last?.[0].chain.piece === equation.chain.piece) last.push(equation);
    else displays.push([equation]);
  }
  const groups: Equation[][] = [];
  let states = new Set<string | undefined>();
  displays.forEach((display, i) => {
    const [group, before] = [groups.at(-1), displays[i - 1]];
    if (group && goesOn(group, states, before, display, prose)) for (const equation of display) group.push(equation);
    else {
      groups.push([...display]);
      states = new Set();
    }
    for (const { state } of display) states.add(state);
  });
  return groups;
}

/** A display adds to the system before it if its states are new, and it stands close or that system needs them. */
function goesOn(
  group: readonly Equation[],
  states: ReadonlySet<string | undefined>,
  before: readonly Equation[],
  display: readonly Equation[],
  prose: Prose,
): boolean {
  const [last, next] = [before[before.length - 1].chain, display[0].chain];
  const gap = prose.between(last, next, 2500)?.replace(/\s+/g, " ");
  if (gap === undefined || last.piece.isDisplay !== next.piece.isDisplay) return false;
  if (display.some(({ state }) => state !== undefined && states.has(state))) return false;
  if (before.every(isGeneric) || display.every(isGeneric)) return mentions(group, display);
  if (!/[a-z]{4}/.test(gap.replace(/\{[^{}]*\}/g, ""))) return true;
  const isTotal = ([{ state = "N" }, ...rest]: readonly Equation[]): boolean => rest.length === 0 && isTotalName(state);
  if (isTotal(display) || isTotal(group) || /Lyapunov/i.test(gap)) return false;
  if (mentions(group, display)) return true;
  const isClose = prose.section(last) === prose.section(next) && gap.length < (before.length === 1 ? 700 : 150);
  return isClose && (mentions(display, group) || (gap.length < 40 && display.length > 1));
}
