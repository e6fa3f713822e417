// Counterexamples to the four statements. Floating point finds them, and only exact arithmetic lets them count.
import type { Model } from "../../model/model.ts";
import { equilibriaAt } from "../equilibria/points.ts";
import { conservationLaws, restingStates } from "../equilibria/system.ts";
import { Undecided } from "../workspace/step.ts";
import type { States, Witness } from "./certificate.ts";
import type { Landscape, Spot } from "./search/landscape.ts";
import {
  belowThreshold,
  emptyFaces,
  exactNear,
  instability,
  instabilityOfSlow,
  roundedTo,
  spotsWith,
} from "./search/witnesses.ts";
import { stableAboveThreshold, unstableAboveThreshold, type Effort, type Score } from "./search/witnesses.ts";
import { isThreshold } from "./setting.ts";
import { orRejected, Rejected } from "./verify/demand.ts";
import { verifyWitness } from "./verify/witness.ts";

export const THEOREM_NAMES = ["dfeGlobal", "endemicUnique", "endemicLocal", "endemicGlobal"] as const;
export type TheoremName = (typeof THEOREM_NAMES)[number];

export const GLANCE: Effort = { starts: 6, climbs: 0, steps: 0 };
export const THOROUGH: Effort = { starts: 120, climbs: 4, steps: 120 };

const [MOST_CANDIDATES, MOST_FACES, MOST_COUNTS, MOST_COUNTED_STATES] = [4, 6, 2, 12];

export class Refutations {
  readonly found = new Map<TheoremName, Witness>();
  /** The equilibria that have served, near which the other statements are likely to fail too. */
  private readonly leads: Spot[] = [];

  constructor(
    private readonly model: Model,
    private readonly landscape: Landscape,
  ) {}

  /** Notes the statements that a witness refutes, if the verifier accepts it. */
  private note(witness: Witness): boolean {
    const side = orRejected(() => verifyWitness(this.landscape.setting, this.landscape.conserved, witness));
    if (side instanceof Rejected) return false;
    const refutes: Record<TheoremName, boolean> = {
      dfeGlobal: witness.kind === "subthreshold",
      endemicUnique: side > 0 && (witness.kind === "none" || witness.kind === "several"),
      endemicLocal: witness.kind === "unstable",
      endemicGlobal: side > 0,
    };
    for (const name of THEOREM_NAMES) if (refutes[name] && !this.found.has(name)) this.found.set(name, witness);
    return true;
  }

  private seek(name: TheoremName, kind: Witness["kind"], score: Score, effort: Effort, empty: States = []): void {
    if (this.found.has(name)) return;
    const near = this.leads.filter((spot) => String(spot.empty) === String(empty));
    orRejected(() => {
      let tried = 0;
      for (const spot of spotsWith(this.landscape, score, effort, empty, near)) {
        orRejected(() => {
          for (const witness of exactNear(this.landscape, spot, kind))
            if (this.note(witness) && this.found.has(name)) return;
        });
        this.leads.push(spot);
        tried++;
        if (this.found.has(name) || tried === MOST_CANDIDATES) return;
      }
    });
  }

  /** Counts the positive equilibria at rounded parameters, by exact elimination and root isolation. */
  private count(values: readonly number[]): void {
    const { names, setting, conserved } = this.landscape;
    const isSameSystem =
      String(restingStates(this.model)) === String(setting.states) && conservationLaws(this.model).length === 0;
    if (!isSameSystem || conserved.length > 0 || setting.states.length > MOST_COUNTED_STATES) return;
    const rounded = names.map((name, k) => [name, roundedTo(values[k], 2)] as const).slice(setting.states.length);
    const parameters = new Map(rounded);
    try {
      const { complete, points, remarks } = equilibriaAt(
        this.model,
        (x) => parameters.get(x)?.constant()?.toNumber() ?? 1,
      );
      const positive = points.filter(({ state }) => setting.states.every((x) => state.get(x)! > 0)).length;
      const isMisfit = complete && remarks.length === 0 && positive !== 1;
      if (isMisfit) this.note({ kind: positive === 0 ? "none" : "several", parameters, state: new Map() });
    } catch (error) {
      if (!(error instanceof Undecided)) throw error;
    }
  }

  /** Where the infection ends whatever R0 is, any parameters with R0 > 1 refute the endemic state. */
  withoutEndemicState(): void {
    const { names, setting } = this.landscape;
    for (const values of this.landscape.scattered(100)) {
      if (this.found.has("endemicUnique") || !(this.landscape.reproduction(values) > 1.2)) continue;
      const rounded = names.map((name, k) => [name, roundedTo(values[k], 1)] as const).slice(setting.states.length);
      this.note({ kind: "none", parameters: new Map(rounded), state: new Map() });
    }
  }

  search(open: readonly TheoremName[], effort: Effort): void {
    const { landscape } = this;
    const { threshold } = landscape.setting;
    const hasThreshold = isThreshold(threshold);
    if (hasThreshold && open.includes("dfeGlobal")) this.seek("dfeGlobal", "subthreshold", belowThreshold, effort);
    for (const score of open.includes("endemicLocal") ? [instability, instabilityOfSlow] : [])
      if (effort !== GLANCE || score === instability) this.seek("endemicLocal", "unstable", score, effort);
    if (!hasThreshold || effort === GLANCE || !open.includes("endemicGlobal")) return;
    const { point } = threshold;
    const isDiseaseFree = (empty: States): boolean => [...point].every(([x, f]) => f.isZero() === empty.includes(x));
    const faces = emptyFaces(landscape).filter((empty) => !isDiseaseFree(empty));
    const brief = { starts: effort.starts / 4, climbs: 1, steps: effort.steps / 2 };
    for (const empty of faces.slice(0, MOST_FACES))
      this.seek("endemicGlobal", "boundary", stableAboveThreshold, brief, empty);
    if (this.found.has("endemicLocal")) this.seek("endemicGlobal", "unstable", unstableAboveThreshold, effort);
    if (!open.includes("endemicUnique")) return;
    const isAbove = (values: readonly number[]): boolean => landscape.reproduction(values) > 1.05;
    // Where a state can stay empty, most parameters are likely to have no positive equilibrium.
    const lists = [this.leads.map(({ values }) => values), faces.length > 0 ? landscape.scattered(30) : []];
    for (const values of lists.flatMap((list) => list.filter(isAbove).slice(0, MOST_COUNTS)))
      if (!this.found.has("endemicUnique")) this.count(values);
  }
}
