// What a printed Jacobian, its compound, its determinant or its trace claims.
import { call, mul, neg, num, sub, sym, type Expr } from "../../algebra/trees/expr.ts";
import { substitute } from "../../algebra/trees/walk.ts";
import { hasStates, statesIn } from "../../analysis/workspace/states.ts";
import { infected } from "../../analysis/structure/infected.ts";
import { listNames, freshName } from "../../model/names.ts";
import type { LatexReading } from "../../read/latex/formula.ts";
import { isTotalName } from "../systems/equations.ts";
import type { FormulaSubject } from "../systems/subjects.ts";
import { namesOf } from "../../check/language/expand.ts";
import { endemicReservation, hasOtherEquilibria, isNamedDiseaseFree } from "./equilibria.ts";
import { formulaOf, type Point } from "./formula.ts";
import { bestOrder } from "./order.ts";
import {
  agree,
  columnOf,
  finiteSeed,
  samplePrinted,
  sampler,
  statesColumn,
  type Proposal,
  type Proposer,
  type Reading,
} from "./reading.ts";
import { sumOf, totalsFor, type Site } from "./setting.ts";

/** A way to take the Jacobian at a general state. */
type Version = Pick<Reading, "derived" | "note" | "reservation">;

/** The Jacobian itself, and with the total population taken as the paper may have taken it. */
function versionsOf({ setting: { model } }: Site): Version[] {
  const versions: Version[] = [{ derived: sym("@J") }];
  const moving = [...model.definitions.keys()].filter((name) => isTotalName(name) && hasStates(model, sym(name)));
  if (moving.length > 0) {
    const frozen = new Map(moving.map((name) => [name, sym(freshName(`${name}_fixed`, (x) => namesOf(model).has(x)))]));
    const open = (x: Expr): Expr =>
      substitute(
        x,
        (name) =>
          frozen.get(name) ?? (model.definitions.has(name) ? open(model.definitions.get(name) as Expr) : undefined),
      );
    const slopes = call("jacobian", columnOf(model.equations.map(open)), sym("@states"));
    const isConstant = sampler(model, call("rate", statesColumn(moving)))?.(0).every(([x]) => agree(x, 0));
    const note = `It takes ${listNames(moving)} as constant`;
    const derived = call("subs", slopes, columnOf([...frozen.values()]), statesColumn(moving));
    versions.push({
      derived,
      note: `${note}.`,
      reservation: isConstant ? undefined : `${note.replace("It", "it")}, which the equations do not make it`,
    });
  }
  const fixed = model.parameters.filter((name) => isTotalName(name) && name !== "N_0");
  if (fixed.length > 0) {
    const totals = columnOf(fixed.map((name) => sumOf(totalsFor(model, name)[0])));
    const derived = call(
      "jacobian",
      call("subs", call("rate", sym("@states")), statesColumn(fixed), totals),
      sym("@states"),
    );
    versions.push({ derived, note: `It takes ${listNames(fixed)} as the sum of the compartments.` });
  }
  return versions;
}

interface Option extends Version {
  readonly point: Point;
  readonly mustFail?: boolean;
}

/** The points at which a matrix may have been taken, and whether that list can be trusted to hold the right one. */
function optionsFor(
  site: Site,
  printed: LatexReading,
  name: string | undefined,
): { options: Option[]; doubt?: string } {
  const { model, points, paper } = site.setting;
  const { names, states, hasStars } = formulaOf(site, printed, "general");
  const named = name === undefined ? undefined : points.get(name);
  const words = paper.prose.sentence(site.chain);
  const isDiseaseFree = named?.isDiseaseFree ?? isNamedDiseaseFree(name, words);
  const shown = [...names].flatMap((used) => (isTotalName(used) ? [] : statesIn(model, sym(used))));
  const lacksInfection = !infected(model).value?.states.some((state) => shown.includes(state));
  const versions = versionsOf(site);
  const at = (point: Point, change: (x: Expr) => Expr, mustFail?: boolean): Option[] =>
    versions.map((version, i) => ({
      ...version,
      derived: change(version.derived),
      point,
      mustFail: mustFail && i === 0,
    }));
  const general = at("general", (x) => x);
  const unannounced = (option: Option): Option => ({
    ...option,
    note: `It is taken at the disease-free state. ${option.note ?? ""}`.trim(),
    reservation: option.reservation ?? endemicReservation(words),
  });
  const atRest = at("dfe", (x) => call("dfe", x));
  const resting = isDiseaseFree ? atRest : lacksInfection ? atRest.map(unannounced) : [];
  const there =
    named?.values && !isDiseaseFree ? at("general", (x) => call("subs", x, sym("@states"), named.values as Expr)) : [];
  const mayBeEndemic = !isDiseaseFree && (hasStars || /endemic/i.test(words) || /\*|e/.test(name ?? ""));
  const steady = mayBeEndemic ? at("steady", (x) => x, true) : [];
  const isElsewhere =
    !(named?.values || named?.isDiseaseFree) &&
    !hasStars &&
    states.size < 2 &&
    !/free|DFE/.test(words) &&
    hasOtherEquilibria(model, true);
  return {
    options: isDiseaseFree ? [...resting, ...general] : [...there, ...general, ...resting, ...steady],
    doubt:
      isElsewhere || (hasStars && !isDiseaseFree && hasOtherEquilibria(model))
        ? "the model has several equilibria, and it is not clear which is meant"
        : undefined,
  };
}

function arranged(site: Site, matrix: Expr, order: readonly string[]): Expr {
  if (order.join() === site.setting.model.states.join()) return matrix;
  return call("submatrix", matrix, columnOf(order.map((state) => num(site.setting.model.states.indexOf(state) + 1))));
}

function readingOf(
  site: Site,
  quantity: string,
  option: Option,
  order: readonly string[],
  wrap: (x: Expr) => Expr = (x) => x,
): Reading {
  const rows = order.join() === site.setting.model.states.join() ? "" : `Its rows stand for ${listNames(order)}. `;
  return {
    ...option,
    quantity,
    derived: wrap(arranged(site, option.derived, order)),
    note: `${rows}${option.note ?? ""}`.trim() || undefined,
  };
}

/** Whether the states that a smaller matrix leaves out have no part in the equations of those that it has. */
function isClosed({ setting: { model } }: Site, order: readonly string[]): boolean {
  const J = sampler(model, sym("@J"))?.(0);
  const kept = order.map((state) => model.states.indexOf(state));
  return !!J && kept.every((i) => J[i].every((x, j) => x === 0 || kept.includes(j)));
}

function proposeMatrix(site: Site, printed: LatexReading, name: string | undefined): Proposal {
  const { setting } = site;
  const { states } = setting.model;
  const { options, doubt } = optionsFor(site, printed, name);
  const preferred = [...new Set([...(setting.order ?? []), ...states])].map((state) => states.indexOf(state));
  const ranked = options.flatMap((option) => {
    const [derived, theirs] = [sampler(setting.model, option.derived), samplePrinted(site, printed, option.point)];
    const seed = derived ? finiteSeed(derived) : 0;
    const [J, M] = [derived?.(seed), theirs?.(seed)];
    if (!J || !M || M.length !== M[0].length || M.length > J.length) return [];
    const differs = (a: number, b: number, i: number, j: number): number => +!agree(M[a][b], J[i][j]);
    const usual = {
      order: preferred,
      cost: M.flatMap((row, a) => row.filter((_, b) => differs(a, b, preferred[a], preferred[b]))).length,
    };
    const closest = bestOrder(M.length, preferred, differs);
    // Another order is believed only where it explains most of the differences.
    const { order, cost } = M.length === J.length && 2 * closest.cost > usual.cost ? usual : closest;
    const nonzero = M.flat().filter((x) => x !== 0).length;
    return [{ option, order: order.map((i) => states[i]), cost: cost + (option.reservation ? 0.5 : 0), nonzero }];
  });
  const [best] = ranked.sort((a, b) => a.cost - b.cost);
  if (!best)
    return {
      readings: [readingOf(site, "J", options[0], states)],
      doubt: "its rows could not be matched with compartments",
      isGuess: site.subject.isGuess,
    };
  const isWhole = best.order.length === states.length;
  const isBlock = !isWhole && (!isClosed(site, best.order) || 3 * best.cost > best.nonzero);
  if (!isBlock || best.cost < 1) setting.order = best.order;
  return {
    readings: ranked.map(({ option, order }) => readingOf(site, "J", option, order)),
    doubt:
      doubt ??
      (isBlock ? "it is smaller than the Jacobian, and may be a block of it or belong to a reduced system" : undefined),
    isGuess: site.subject.isGuess,
  };
}

/** A compound, a determinant or a trace, of the Jacobian with the rows that the paper last gave it. */
export function proposeFunction(
  site: Site,
  printed: LatexReading,
  of: FormulaSubject & { kind: "J" },
  name?: "det" | "trace",
): Proposal {
  const { model, order = model.states } = site.setting;
  const { options, doubt } = optionsFor(site, printed, of.point);
  const compound = (x: Expr): Expr => (of.order ? call("compound", x, num(of.order)) : x);
  const variable = site.subject.kind === "det" ? site.subject.variable : undefined;
  const shifted = (x: Expr): Expr => (variable ? sub(x, mul(sym(variable), call("identity", call("rows", x)))) : x);
  const wrap = (x: Expr): Expr => (name ? call(name, shifted(compound(x))) : compound(x));
  const ranked = options.map((option) => {
    const reading = readingOf(
      site,
      variable ? "charpoly" : (name ?? "compound"),
      { ...option, mustFail: option.point === "steady" && !option.note },
      order,
      wrap,
    );
    const [ours, theirs] = [
      sampler(model, reading.derived)?.(0).flat(),
      samplePrinted(site, printed, option.point)?.(0).flat(),
    ];
    return {
      reading,
      cost: ours && ours.length === theirs?.length ? ours.filter((x, i) => !agree(x, theirs[i])).length : 1e9,
    };
  });
  const [{ cost }] = ranked.sort((a, b) => a.cost - b.cost);
  const unseen = !site.setting.order || cost === 1e9 ? "the Jacobian that it belongs to is not printed" : undefined;
  // J_1 and J_2 are as often blocks as they are the Jacobian at a point.
  const isGuess = site.subject.isGuess || (name !== undefined && /^[1-9]+$/.test(of.point ?? ""));
  // Authors pass freely between det(J − λI) and det(λI − J).
  const signs = (reading: Reading): Reading[] =>
    variable ? [reading, { ...reading, derived: neg(reading.derived) }] : [reading];
  return {
    readings: ranked.flatMap(({ reading }) => signs(reading)),
    doubt: doubt ?? (name || cost === 1e9 || model.states.length > 3 ? unseen : undefined),
    isGuess,
  };
}

export const proposeJacobian: Proposer = (site, printed, point) => {
  const { subject } = site;
  if (subject.kind !== "J") return undefined;
  const name = subject.point ?? point;
  return subject.order
    ? proposeFunction(site, printed, { ...subject, point: name })
    : proposeMatrix(site, printed, name);
};
