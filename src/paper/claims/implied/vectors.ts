// The vectors of new infections and of transitions, and their difference.
import { add, call, isZero, sub, ZERO, type Expr } from "../../../algebra/trees/expr.ts";
import { symbolsOf } from "../../../algebra/trees/walk.ts";
import { signedTree, termsIn } from "../../../analysis/structure/terms.ts";
import { listNames } from "../../../model/names.ts";
import { fires } from "../../cues.ts";
import { NEXT_GENERATION_CUES } from "../../cues/claims.ts";
import { areAlike } from "../numbers/matrices.ts";
import { bestOrder } from "../numbers/order.ts";
import { columnOfFormulas, columnOfNames } from "../numbers/sample.ts";
import type { SystemSetting } from "../settings.ts";
import type { Site } from "../site.ts";
import { shapeOfFormula } from "../printed/shape.ts";
import { conventionsOf, printedSample, restPointsOf, type Implied, type Provider, type Trial } from "./provider.ts";
import { ANY_STATE, takenAt, type StatePoint } from "./stage.ts";

type Role = "F" | "V" | "outflow" | "inflow" | "rates";

const MOST_TERMS = 7;

/** The sums of terms that an author may count as a state's new infections, the usual one first. */
function gainsOf({ model, infected }: SystemSetting, state: string): Expr[] {
  const terms = termsIn(model, state).filter((term) => term.gain || term.origin.gain);
  const contacts = terms.filter((term) => term.linearIn === undefined && term.shape !== "");
  // Superinfection takes from one infected state what it gives to another, and some count the loss in F too.
  const losses = termsIn(model, state).filter((term) => !terms.includes(term) && term.linearIn === undefined);
  let subsets: Expr[][] = [[]];
  for (const term of [...terms, ...losses].slice(0, MOST_TERMS))
    subsets = [...subsets, ...subsets.map((subset) => [...subset, signedTree(term)])];
  return [infected.includes(state) ? contacts.map(signedTree) : [], ...subsets].map((subset) => add(...subset));
}

/** What a state's entry may be in a role, each with the new infections that it goes with. */
function entriesFor(
  setting: SystemSetting,
  state: string,
  role: Role,
  gains: readonly Expr[],
): [entry: Expr, gain: Expr][] {
  const { model } = setting;
  const rate = model.equations[model.states.indexOf(state)];
  const outflow = add(...termsIn(model, state).flatMap(({ gain, tree }) => (gain ? [] : tree)));
  if (role === "rates") return [[rate, ZERO]];
  if (role === "outflow") return [[outflow, ZERO]];
  if (role === "inflow") return gains.map((gain) => [sub(add(rate, outflow), gain), gain]);
  return gains.map((gain) => [role === "F" ? gain : sub(gain, rate), gain]);
}

/** A way to make one number of an entry: its value, or its slope at the disease-free state in some direction. */
interface View {
  readonly point: StatePoint;
  readonly of: (x: Expr) => Expr;
}

function candidateFor(site: Site, trial: Trial, role: Role, view: View, isMeant: boolean): Implied | undefined {
  const { setting, expr } = site;
  const { states } = setting.model;
  const sample = printedSample(trial, view.point);
  const weighed = (row: readonly number[]): number => row.reduce((sum, x, j) => sum + x * Math.sqrt(j + 2), 0);
  const value = sample?.valueOf(view.of(expr));
  if (!sample || !value) return undefined;
  const printed = view.point === ANY_STATE && value.length === 1 ? value[0] : value.map(weighed);
  const measure = (x: Expr): number => {
    const own = sample.valueOf(view.of(x))?.[0] ?? [NaN];
    return view.point === ANY_STATE && value.length === 1 ? own[0] : weighed(own);
  };
  // V must go with the F that was printed before it.
  const shown = conventionsOf(setting).gains;
  const isBound = role === "V" && isMeant && shown?.states.length === printed.length;
  const options = states.map((state) => {
    const gains = isBound && shown.states.includes(state) ? [shown.infections[shown.states.indexOf(state)]] : undefined;
    const entries = entriesFor(setting, state, role, gains ?? gainsOf(setting, state));
    return entries.map(([entry, gain]) => ({ entry, gain, value: measure(entry) }));
  });
  const matchOf = (a: number, i: number): number => options[i].findIndex(({ value: x }) => areAlike(x, printed[a]));
  const differs = (a: number, b: number, i: number): number => {
    if (a !== b) return 0;
    return matchOf(a, i) < 0 ? 1 : Math.min(matchOf(a, i), 1) / 100;
  };
  const first = printed.length === states.length ? states : [...(isBound ? shown.states : []), ...setting.infected];
  const preferred = [...new Set([...first, ...states])].map((state) => states.indexOf(state));
  const { order, cost } = bestOrder(printed.length, preferred, differs, isMeant && trial.wantsNearest ? Infinity : 1);
  if (cost >= 1 && !isMeant) return undefined;
  const picks = order.map((i, a) => options[i][Math.max(0, matchOf(a, i))]);
  const rows = order.map((i) => states[i]);
  const derived = role === "rates" ? call("rate", columnOfNames(rows)) : columnOfFormulas(picks.map((x) => x.entry));
  const remember = (holds: boolean): void => {
    const gains = { states: rows, infections: picks.map(({ gain }) => gain) };
    if (role === "F" && isMeant) conventionsOf(setting).gains = holds && view.point === ANY_STATE ? gains : undefined;
  };
  const isLinearised = view.point !== ANY_STATE;
  return {
    quantity: "split",
    derived: view.of(derived),
    printed: isLinearised ? view.of(expr) : undefined,
    point: isLinearised ? ANY_STATE : view.point,
    note: `Its rows stand for ${listNames(rows)}${isLinearised ? ", to first order at the disease-free state" : ""}.`,
    isMeant,
    remember,
  };
}

function roleNamed({ subject }: Site): Role | undefined {
  return subject.kind === "matrix" && (subject.matrix === "F" || subject.matrix === "V") ? subject.matrix : undefined;
}

export const VECTORS: Provider = {
  fits(site) {
    const { expr, subject, setting } = site;
    const [rows, columns] = shapeOfFormula(expr);
    const isVector = Math.min(rows, columns) === 1 && rows * columns <= setting.model.states.length;
    const isNamed = subject.kind === "matrix" && subject.matrix !== "J";
    const hasStates = symbolsOf(expr).some((name) => setting.model.states.includes(name));
    return isVector && hasStates && !isZero(expr) && (rows > 1 || isNamed);
  },
  evidence(site) {
    if (!roleNamed(site)) return undefined;
    const isAnnounced = fires(NEXT_GENERATION_CUES, site.words);
    // V = … without brackets is as often a Lyapunov function.
    if (site.expr.kind !== "matrix" && shapeOfFormula(site.expr)[0] === 1) return undefined;
    return { quantity: "split", strength: isAnnounced ? "named" : "hinted" };
  },
  *candidates(site, trial) {
    const { infected } = site.setting;
    const named = roleNamed(site);
    const [rest] = restPointsOf(trial);
    const slopes = (x: Expr): Expr => takenAt(rest, call("jacobian", x, columnOfNames(infected)));
    const views: View[] = [{ point: ANY_STATE, of: (x) => x }];
    const isLinear = (): boolean =>
      [...trial.names.own].every((name) => !rest.values.has(name) || infected.includes(name));
    if (named && infected.length > 0 && isLinear()) views.push({ point: { ...ANY_STATE }, of: slopes });
    // The V⁻ of the outflows is often called V.
    const others: Role[] = named === "F" ? ["rates"] : ["V", "outflow", "inflow", "F", "rates"];
    const roles = named === "V" ? (["V", "outflow"] as const) : new Set([named ?? "F", ...others]);
    for (const [k, view] of views.entries()) {
      for (const role of roles) {
        const candidate = candidateFor(site, trial, role, view, role === named);
        const isOutflow = named === "V" && role === "outflow";
        const reservation = isOutflow ? "it has the outflows alone, and no transfers into the compartments" : undefined;
        if (candidate) yield { ...candidate, reservation, isMeant: candidate.isMeant && k === 0 };
      }
    }
  },
};
