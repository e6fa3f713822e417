// Pontryagin's conditions: the Hamiltonian, the adjoint equations and the controls, from the system with its cost and
// from the Hamiltonian as it is printed.
import { add, call, isZero, mul, neg, sym, TIME, ZERO, type Expr } from "../../../algebra/trees/expr.ts";
import { sizeOf, substitute, symbolsOf } from "../../../algebra/trees/walk.ts";
import {
  letterOf,
  parseSymbol,
  splitIndex,
  withIndices,
  withoutMarks,
  withoutUnderscores,
} from "../../../model/symbol.ts";
import { markOf, outline } from "../../../read/latex/tokens.ts";
import { STEP_CUES } from "../../cues/steps.ts";
import { isTotalName } from "../../systems/equations.ts";
import type { Reference, Slip } from "../lookup.ts";
import { differentiatedIn } from "../notation.ts";
import type { Site, Stretch } from "../site.ts";
import type { Kind, Link, Subject } from "../subject.ts";
import { World } from "../world.ts";
import { meaningsAt } from "../worlds.ts";
import { valuesWhereEqual } from "./thresholds.ts";

const REACH = 200;
const LEAST_BLAMED = 4;

interface Problem {
  /** The adjoint of each state, where the text has as many as that. */
  readonly adjoints: ReadonlyMap<string, string>;
  /** The one from the system goes first. */
  readonly hamiltonians: readonly Omit<Reference, "quantity">[];
  readonly isDiscounted: boolean;
}

/** What stands between an integral sign and its dt. */
function integrandIn(site: Site): Expr | undefined {
  for (const tokens of site.chain.sides) {
    const sign = tokens.findIndex((token) => /^\\?int$/.test(outline([token])));
    const start = sign + (tokens[sign + 1]?.kind === "scripts" ? 2 : 1);
    const end = tokens.findLastIndex((_, i) => outline(tokens.slice(i)).replace(/[.,]$/, "") === "dt");
    const isWhole =
      sign >= 0 && !tokens.slice(0, sign).some((token) => token.kind === "fraction" || /^[-\d]$/.test(markOf(token)));
    if (isWhole && end > start) return site.read(tokens.slice(start, end)).formulas[0];
  }
  return undefined;
}

/** The adjoint of each state in the family of a letter, which is indexed by the states' names or by their order. */
function adjointsOf({ system, own }: Stretch, names: readonly string[]): Map<string, string> {
  const byName = (state: string): string | undefined =>
    names.find((name) => withoutUnderscores(splitIndex(name).index) === withoutUnderscores(state));
  const byOrder = (i: number): string => withIndices(letterOf(names[0]), i + 1);
  const isNamed = system.states.some(byName);
  const pairs = system.states.map((state, i) => [state, isNamed ? byName(state) : byOrder(i)] as const);
  return new Map(
    pairs.flatMap(([state, name]) => (name && names.includes(name) && !own.has(name) ? [[state, name]] : [])),
  );
}

function problemAt(site: Site): Problem | undefined {
  const { stretch } = site;
  const sites = [...site.neighbours(-REACH, 0), site, ...site.neighbours(1, REACH)];
  const differentiated = sites.flatMap(({ sides }) => (sides.length > 1 ? (differentiatedIn(sides[0]) ?? []) : []));
  const indexed = [...new Set(differentiated)].filter(
    (name) => !stretch.own.has(name) && parseSymbol(name).indices.length > 0,
  );
  const families = [...new Set(indexed.map(letterOf))].map((letter) =>
    adjointsOf(
      stretch,
      indexed.filter((name) => letterOf(name) === letter),
    ),
  );
  const [adjoints] = families.sort((a, b) => b.size - a.size);
  if (!adjoints || adjoints.size < 2) return undefined;
  const names = [...adjoints.values()];
  const printed = sites
    .flatMap(({ sides }) => (/^[HL]/.test(sides[0]?.text ?? "") ? (sides.slice(1).at(-1)?.formulas ?? []) : []))
    .findLast((x) => names.every((name) => symbolsOf(x).includes(name)));
  const integrand = sites.map(integrandIn).findLast((x) => x && symbolsOf(x).some((name) => stretch.rates.has(name)));
  const cost = integrand ?? (printed && substitute(printed, (name) => (names.includes(name) ? ZERO : undefined)));
  const flows = [...adjoints].map(([state, name]) => mul(sym(name), stretch.rates.get(state) ?? ZERO));
  const hamiltonians = [];
  if (cost && stretch.model) {
    const note = "It is derived from the system and its cost.";
    hamiltonians.push({
      expr: add(cost, ...flows),
      note,
      isMeant: stretch.isSound && adjoints.size === stretch.rates.size,
    });
  }
  const note = "It is derived from the printed Hamiltonian.";
  if (printed) hamiltonians.push({ expr: printed, note, isUnverified: true, isMeant: !hamiltonians[0]?.isMeant });
  return { adjoints, hamiltonians, isDiscounted: symbolsOf(cost ?? ZERO).includes(TIME) };
}

/** The formula that `min` and `max` keep within bounds. */
function unclipped(x: Expr): Expr {
  const isClip = x.kind === "call" && (x.name === "min" || x.name === "max");
  return isClip ? unclipped(x.args.toSorted((a, b) => sizeOf(b) - sizeOf(a))[0]) : x;
}

/** Stars mark the optimal path, and say nothing more. A total may have been held constant. */
function worldsOnPath(site: Site, { adjoints }: Problem, defining?: string): World[] {
  const { own } = site.stretch;
  const unmarked = (name: string): Expr | undefined => {
    const base = withoutMarks(name);
    return !own.has(name) && (own.has(base) || (base !== name && [...adjoints.values()].includes(base)))
      ? sym(base)
      : undefined;
  };
  return [[], [...own, "N"].filter(isTotalName)].map((totals, i) => {
    const meanings = meaningsAt(site, { pinned: [...adjoints.values(), ...totals], defining });
    return new World(meanings, unmarked, { note: i > 0 ? "The total is taken to be constant." : undefined });
  });
}

export const optimalControl: Kind = (stretch) => {
  let known: { problem?: Problem } | undefined;
  let hasHeld = false;

  function subjectOf({ site, head, side }: Link, problem: Problem): Subject | undefined {
    const { adjoints, hamiltonians, isDiscounted } = problem;
    const worlds = worldsOnPath(site, problem, head.name);
    const isEnough = ({ reference, isOneEdit, isFirm, printed }: Slip): boolean =>
      !!reference.isMeant && !isDiscounted && sizeOf(printed) >= LEAST_BLAMED && (isOneEdit || (isFirm && hasHeld));
    const subject = { worlds: () => worlds, isEnough };
    const [state] = [...adjoints].find(([, name]) => name === differentiatedIn(head)) ?? [];
    if (state !== undefined) {
      const rate = ({ expr }: { expr: Expr }): Expr => neg(call("diff", expr, sym(state)));
      const references = hamiltonians.map((from) => ({ ...from, expr: rate(from), quantity: "adjoint" }));
      return { ...subject, references, claimed: "adjoint" };
    }
    if (/^H/.test(head.text) && !hamiltonians[0]?.isUnverified && side.formulas[0] === hamiltonians[1]?.expr)
      return { ...subject, references: [{ ...hamiltonians[0], quantity: "control" }] };
    const control = stretch.parameterIn(head.name ?? "");
    const formula = unclipped(side.formulas[0]);
    if (control === undefined || !symbolsOf(formula).some((name) => [...adjoints.values()].includes(name)))
      return undefined;
    const references = hamiltonians.flatMap((from) =>
      valuesWhereEqual(worlds[0], call("diff", from.expr, sym(control)), ZERO, control)
        .filter((expr) => !isZero(expr))
        .map((expr) => ({ ...from, expr, quantity: "control" })),
    );
    return { ...subject, references, formulas: [formula], claimed: "control" };
  }

  return {
    subjectsOf(link) {
      const { site, side, at } = link;
      const isWorking = /\\partial/.test(side.text) || side.name !== undefined;
      if (at === 0 || isWorking || !site.says(STEP_CUES.control)) return [];
      known ??= { problem: problemAt(site) };
      const subject = known.problem && subjectOf(link, known.problem);
      return subject ? [subject] : [];
    },
    remember({ side, standingOf }) {
      if (standingOf(side)?.quantity === "adjoint" && standingOf(side)?.verdict === "holds") hasHeld = true;
    },
  };
};
