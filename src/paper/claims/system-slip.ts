// Where failures of different kinds all vanish with one edit of an equation, the slip is in the system.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import { ifPossible } from "../../check/attempt.ts";
import { editsOf, keyOf, resultOf, type Edit } from "../../check/diagnosis/edits.ts";
import type { Finding } from "../../check/finding.ts";
import { revise } from "../../model/lower.ts";
import type { Model } from "../../model/model.ts";
import type { Chain } from "../systems/chains.ts";
import { judgeSide, type Draft, type SideJudgement } from "./judge.ts";
import type { Leaves } from "./numbers/sample.ts";
import type { PrintedSide } from "./printed/printed.ts";
import { settingOfSystem, type SystemSetting } from "./settings.ts";
import type { Occurrence } from "./site.ts";

/** A printed formula of the system, and what became of it. */
export interface SlipWitness {
  readonly printed: Omit<Occurrence, "setting">;
  readonly side: PrintedSide;
  readonly judgement: SideJudgement;
}

export interface SystemSlip {
  /** The equation at fault. */
  readonly chain: Chain;
  /** That the equation is what the later formulas need. It fails. */
  readonly claim: Draft;
  /** The failures that it accounts for. */
  readonly explained: readonly SlipWitness[];
}

/** Formulas of one family are copied from one another, so they count as one witness. */
const FAMILIES = [
  ["split", "F", "V", "Vinv", "K", "R0"],
  ["J", "det", "trace", "charpoly", "compound"],
  ["dfe", "endemic", "equilibrium"],
];

const familiesAmong = (witnesses: readonly SlipWitness[]): number =>
  new Set(witnesses.map(({ judgement }) => FAMILIES.findIndex((x) => x.includes(judgement.claim.quantity ?? "")))).size;

const [LONGEST_EQUATION, MOST_STATES, MOST_TRIED] = [40, 12, 3];
const STEP = 1e-7;

/** The value of a formula and its slope by each state, by differences. */
function profiler(model: Model, leaves: Leaves): (x: Expr) => number[] {
  const points = ["", ...model.states].map((moved) => {
    const valueOf = (name: string): number => {
      const definition = model.definitions.get(name);
      return definition ? evaluate(definition, valueOf) : leaves(name) + (name === moved ? STEP : 0);
    };
    return valueOf;
  });
  return (x) => {
    const [value, ...moved] = points.map((valueOf) => evaluate(x, valueOf));
    return [value, ...moved.map((other) => (other - value) / STEP)];
  };
}

/** The edits that change an equation, or one of its slopes, by just as much as a printed entry is off. */
function* suspects(model: Model, gaps: readonly NonNullable<SideJudgement["gap"]>[]): Generator<[row: number, Edit]> {
  const profilers = gaps.map(({ leaves }) => profiler(model, leaves));
  const names = [...model.parameters, ...model.states];
  for (const [row, equation] of model.equations.entries()) {
    const before = profilers.map((profile) => profile(equation));
    const seen = new Set<string>();
    for (const edit of sizeOf(equation) <= LONGEST_EQUATION ? editsOf(equation, names) : []) {
      const mended = resultOf(edit);
      const closesGap = ({ differences }: (typeof gaps)[number], k: number): boolean => {
        const changes = profilers[k](mended).map((x, j) => Math.abs(x - before[k][j]));
        return differences.every((x) => changes.some((change) => Math.abs(change - Math.abs(x)) < 1e-5 * Math.abs(x)));
      };
      if (!gaps.some(closesGap) || seen.has(keyOf(mended))) continue;
      seen.add(keyOf(mended));
      yield [row, edit];
    }
  }
}

/** The one edit of the system under which all that held still holds, and failures of two families hold too. */
export function findSystemSlip(setting: SystemSetting, witnesses: readonly SlipWitness[]): SystemSlip | undefined {
  const { model, paper, system } = setting;
  const decided = witnesses.filter(({ judgement }) => judgement.verdict !== "undecided" && !judgement.claim.atValues);
  const failures = decided.filter(({ judgement }) => judgement.verdict === "fails");
  if (familiesAmong(failures) < 2 || model.states.length > MOST_STATES) return undefined;

  /** The failures that hold for other equations, or none if something that held no longer does. */
  function explainedBy(equations: readonly Expr[]): SlipWitness[] {
    const other = settingOfSystem(paper, system, revise(system.model as Model, { equations }));
    const explained: SlipWitness[] = [];
    for (const witness of decided) {
      const judgement = judgeSide({ ...witness.printed, setting: other, isScreened: true }, witness.side);
      judgement?.remember?.();
      const holds = judgement?.verdict === "holds";
      if (holds && failures.includes(witness)) explained.push(witness);
      if (!holds && !failures.includes(witness)) return [];
    }
    return explained;
  }

  let tried = 0;
  for (const [row, edit] of suspects(model, failures.flatMap(({ judgement }) => judgement.gap ?? []).slice(0, 4))) {
    const mended = resultOf(edit);
    const explained = ifPossible(() => explainedBy(model.equations.with(row, mended)), 100_000_000) ?? [];
    const chain = system.equations.find(({ state }) => state === model.states[row])?.chain;
    if (chain && familiesAmong(explained) >= 2) {
      const statement = { kind: "comparison", relation: "==", left: mended, right: model.equations[row] } as const;
      const note = `The slip is in the system: ${explained.length} later formulas agree on this equation.`;
      return { chain, explained, claim: { quantity: "equation", statement, note } };
    }
    if (++tried === MOST_TRIED) break;
  }
  return undefined;
}

/** The finding on a formula that is right for the system as it was meant. */
export function inheritedFrom(label: string, finding: Finding): Finding {
  if (finding.verdict !== "fails") return finding;
  const text = [`it is right once the slip of "${label}" in the system is mended`];
  return { ...finding, inherits: [label], diagnoses: [{ kind: "inherited", text }] };
}
