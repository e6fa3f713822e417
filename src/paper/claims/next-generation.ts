// What a printed F, V, V⁻¹ or FV⁻¹ claims.
import { decompose } from "../../floating/lu.ts";
import { add, call, neg, num, sub, sym, type Expr } from "../../algebra/trees/expr.ts";
import { infected } from "../../analysis/structure/infected.ts";
import { InputError } from "../../model/error.ts";
import type { LatexReading } from "../../read/latex/formula.ts";
import type { Printed } from "../systems/subjects.ts";
import { formulaOf, readSide } from "./formula.ts";
import { bestOrder } from "./order.ts";
import {
  agree,
  samplePrinted,
  sampler,
  statesColumn,
  type Numbers,
  type Proposal,
  type Proposer,
  type Reading,
} from "./reading.ts";
import type { Site, Split } from "./setting.ts";
import {
  closestSplit,
  describeSplit,
  isAdmissible,
  linearised,
  matricesOf,
  nextGenerationOf,
  signed,
} from "./splits.ts";

const isSquare = (m: Numbers | undefined): m is Numbers => !!m && m.length === m[0].length;
const numbersOf = (site: Site, printed: LatexReading): Numbers | undefined =>
  samplePrinted(site, printed, "dfe")?.(linearised(site.setting.model)?.seed ?? 0);

/** How many claims away from F its V may stand. */
const REACH = 6;

/** The nearest printed matrix of a kind that `fits`. */
function partnerOf(
  site: Site,
  kind: string,
  fits: (m: Numbers) => boolean,
): { printed: LatexReading; numbers: Numbers } | undefined {
  const at = site.neighbours.findIndex(({ chain }) => chain === site.chain);
  const distance = ({ chain }: Printed): number =>
    Math.abs(chain.index - site.chain.index) + +(chain.index < site.chain.index === (kind === "V")) / 2;
  const near = site.neighbours
    .slice(Math.max(0, at - REACH), at + REACH + 1)
    .filter(({ subject }) => subject.kind === kind);
  for (const other of near.sort((a, b) => distance(a) - distance(b))) {
    const there = { ...site, ...other };
    const printed = readSide(there, other.links[other.links.length - 1].tokens, other.chain);
    if (printed instanceof InputError || formulaOf(there, printed, "dfe").unknown.length > 0) continue;
    const numbers = numbersOf(there, printed);
    if (numbers && fits(numbers)) return { printed, numbers };
  }
  return undefined;
}

export const ownSplit = ({ setting }: Site): Split => ({ states: infected(setting.model).value?.states ?? [] });

export function atDiseaseFree(site: Site, quantity: string, derived: Expr, split: Split): Reading {
  return { quantity, derived, point: "dfe", note: describeSplit(site.setting.model, split) };
}

/** Whether printed F and V differ by the Jacobian in some order, whatever their split. */
function differByJacobian(site: Site, F: Numbers, V: Numbers, { isNegated }: Split): boolean {
  const J = linearised(site.setting.model)?.J ?? [];
  const differs = (a: number, b: number, i: number, j: number): number =>
    +!agree(F[a][b] + (isNegated ? V[a][b] : -V[a][b]), J[i][j]);
  return bestOrder(F.length, [...J.keys()], differs).cost === 0;
}

/** The vectors of new infections and of transitions: their difference must be the infected equations. */
function proposeVectors(site: Site, printed: LatexReading, size: number): Proposal | undefined {
  const { model } = site.setting;
  const gains =
    site.subject.kind === "V" && partnerOf(site, "F", (m) => m.length === size && m[0].length === 1)?.printed;
  const rates = gains && sampler(model, call("rate", sym("@states")))?.(0);
  if (!gains || !rates || size > model.states.length) return undefined;
  const preferred = [...new Set([...ownSplit(site).states, ...model.states])].map((state) =>
    model.states.indexOf(state),
  );
  const readings = [sub(gains.expr, printed.expr), add(gains.expr, printed.expr)].flatMap((net) => {
    const [general, linear] = [net, call("dfe", call("jacobian", net, sym("@states")))].map((expr) => {
      const where = formulaOf(site, { ...printed, expr: net }, "general").where;
      return sampler(model, expr, where)?.(expr === net ? 0 : (linearised(model)?.seed ?? 0));
    });
    if (!general) return [];
    const J = linearised(model)?.J;
    const { order, cost } = bestOrder(size, preferred, (a, b, i) => +(a === b && !agree(general[a][0], rates[i][0])));
    const isLinearised =
      !!J && !!linear && order.every((i, a) => preferred.slice(0, size).every((j) => agree(linear[a][j], J[i][j])));
    const derived = call("rate", statesColumn(order.map((i) => model.states[i])));
    const where = formulaOf(site, gains, "general").where;
    return [
      { cost, isLinearised, reading: { quantity: "split", derived, printed: net, where, point: "general" as const } },
    ];
  });
  const [best] = readings.sort((a, b) => a.cost - b.cost);
  return best && { readings: [best.reading], isGuess: best.isLinearised || best.cost === size };
}

export const proposePair: Proposer = (site, printed) => {
  const { setting, subject } = site;
  const own = numbersOf(site, printed);
  if (own && own.length > 1 && own[0].length === 1) return proposeVectors(site, printed, own.length);
  if (subject.isGuess && own?.length === 1 && ownSplit(site).states.length !== 1) return undefined;
  const isF = subject.kind === "F";
  const partner = own && partnerOf(site, isF ? "V" : "F", (m) => isSquare(m) && m.length === own.length)?.numbers;
  const [F, V] = isF ? [own, partner] : [partner, own];
  const found = isSquare(own) ? closestSplit(setting.model, F, V) : undefined;
  let split = found?.split ?? ownSplit(site);
  let doubt = found ? undefined : "its rows could not be matched with compartments";
  if (found && F && V && found.cost > 0 && differByJacobian(site, F, V, split)) {
    doubt = "F − V is the Jacobian, but F is not a set of the equations' terms";
  }
  if (!isAdmissible(setting.model, split)) {
    // A matrix that has lost a term fits a split that no one would choose.
    if (partner && found?.cost === 0) doubt = "F − V is the Jacobian, but in this split V is not an M-matrix";
    split = { ...split, infections: undefined };
  }
  if (found && (!subject.isGuess || found.cost === 0)) setting.split = { ...split, doubt };
  const matrices = matricesOf(setting.model, split);
  const derived = isF ? matrices.F : signed(split, matrices.V);
  return { readings: [atDiseaseFree(site, subject.kind, derived, split)], doubt, isGuess: subject.isGuess };
};

export const proposeInverse: Proposer = (site, printed) => {
  const { model, split: earlier } = site.setting;
  const own = numbersOf(site, printed);
  let split = earlier?.states.length === own?.length ? earlier : undefined;
  if (!split && isSquare(own)) {
    const { solve } = decompose(own);
    const columns = own.map((_, j) => solve(own.map((__, i) => +(i === j))));
    split = closestSplit(
      model,
      undefined,
      own.map((_, i) => columns.map((column) => column[i])),
    )?.split;
  }
  const chosen = split ?? ownSplit(site);
  const derived = signed(chosen, call("inv", matricesOf(model, chosen).V));
  return {
    readings: [atDiseaseFree(site, "Vinv", derived, chosen)],
    doubt: split && split === earlier ? split.doubt : "V is not printed",
    isGuess: site.subject.isGuess,
  };
};

export const proposeK: Proposer = (site, printed) => {
  const { model, split: earlier } = site.setting;
  const isReversed = site.subject.kind === "K" && site.subject.isReversed;
  const own = numbersOf(site, printed);
  const isKnown = !!earlier && earlier.states.length === own?.length;
  let split = isKnown ? earlier : ownSplit(site);
  let derived = nextGenerationOf(model, split, isReversed);
  const K = isKnown ? undefined : sampler(model, derived)?.(linearised(model)?.seed ?? 0);
  if (K && isSquare(own) && own.length <= K.length) {
    // A smaller matrix is K on the compartments where infections start.
    const { order } = bestOrder(own.length, [...K.keys()], (a, b, i, j) => +!agree(own[a][b], K[i][j]));
    split = { states: order.map((i) => split.states[i]) };
    derived = call("submatrix", derived, { kind: "matrix", rows: order.map((i) => [num(i + 1)]) });
  }
  const readings = (split.isNegated ? [derived, neg(derived)] : [derived]).map((x) =>
    atDiseaseFree(site, "K", x, split),
  );
  return {
    readings,
    doubt: isKnown ? split.doubt : "F and V are not printed, and it may rest on another split",
    isGuess: site.subject.isGuess,
  };
};

export function proposeDeterminant(site: Site): Proposal | undefined {
  const { model, split } = site.setting;
  return (
    split && {
      readings: [atDiseaseFree(site, "det", call("det", signed(split, matricesOf(model, split).V)), split)],
      doubt: split.doubt,
    }
  );
}
