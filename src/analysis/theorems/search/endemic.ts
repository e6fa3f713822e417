// Tries the methods for the endemic state on each limit system, and gives only what a verifier has accepted.
import { Frac } from "../../../algebra/frac.ts";
import { notation, say } from "../../../model/message.ts";
import type { EquilibriumChart, DulacProof, IndexProof, LimitSystem, PersistenceProof } from "../certificate.ts";
import type { SpectralProof, StableBlock, States, VolterraProof } from "../certificate.ts";
import { atZero, isThreshold, type TheoremSetting, type ThresholdData } from "../setting.ts";
import { AtEquilibrium } from "../verify/chart.ts";
import { demand, isAccepted, orRejected, Rejected } from "../verify/demand.ts";
import { verifyLimit } from "../verify/limit.ts";
import { transmissionCycles, verifyPersistence } from "../verify/persistence.ts";
import { blocksOfField, verifyBlock, verifyDulac, verifyIndex, verifySpectrum } from "../verify/spectrum.ts";
import { verifyVolterra } from "../verify/volterra.ts";
import { findChart, type Preference } from "./charts.ts";
import type { DiagonalProof } from "../certificate.ts";
import { findDiagonal } from "./diagonal.ts";
import { keptIn } from "./limits.ts";
import { boundingSums, wallsFor } from "./regions.ts";
import { volterraCandidates } from "./volterra.ts";

const PREFERENCES: readonly Preference[] = ["parameters", "states", "levels"];

/** The first that is accepted. Otherwise it throws the refusal of the first, or `none`. */
function firstAccepted<T, U>(options: Iterable<T>, accept: (option: T) => U, none: string): U {
  let refusal: Rejected | undefined;
  for (const option of options) {
    const found = orRejected(() => accept(option));
    if (!(found instanceof Rejected)) return found;
    refusal ??= found;
  }
  throw refusal ?? new Rejected(none);
}

export class EndemicSearch {
  private readonly charts = new Map<LimitSystem, Map<Preference, EquilibriumChart>>();

  constructor(
    private readonly setting: TheoremSetting,
    private readonly limits: readonly LimitSystem[],
  ) {}

  /** Weights often have plain signs, or else are minors that turn positive once the exit rates are solved for. */
  private *chartsOf(limit: LimitSystem, isForWeights = false): Generator<EquilibriumChart> {
    if (isForWeights) yield [];
    const { field, balances, interior } = verifyLimit(this.setting, limit, this.setting.domain);
    const known = this.charts.get(limit) ?? new Map<Preference, EquilibriumChart>();
    this.charts.set(limit, known);
    for (const preference of isForWeights ? (["exits", ...PREFERENCES] as const) : PREFERENCES) {
      if (preference === "levels" && balances.size === field.size) continue;
      if (!known.has(preference))
        known.set(preference, findChart(preference === "levels" ? balances : field, interior, preference));
      yield known.get(preference)!;
    }
  }

  /** The few limit systems with the fewest states. */
  private smallest(limits = this.limits): LimitSystem[] {
    return limits.toSorted((a, b) => keptIn(a).length - keptIn(b).length).slice(0, 3);
  }

  volterra(valueOf: (name: string) => number): VolterraProof {
    const { setting } = this;
    const none = "no Lyapunov function of Volterra's kind was found";
    const accept = (candidate: Omit<VolterraProof, "chart">): VolterraProof =>
      firstAccepted(
        this.chartsOf(candidate.limit, true),
        (chart) => {
          const deductions = verifyVolterra(setting, { ...candidate, chart }, setting.domain);
          return { ...candidate, chart, deductions };
        },
        none,
      );
    const found = orRejected(
      () =>
        firstAccepted(
          this.limits,
          (x) => firstAccepted(volterraCandidates(x, setting.domain, valueOf), accept, none),
          none,
        ),
      Infinity,
    );
    demand(!(found instanceof Rejected), none);
    return found;
  }

  /** Each host with the infected states that receive what it loses, so that the sum has no term for infection. */
  private mergedIn(limit: LimitSystem, states: States, infected: States): Map<string, States> {
    const isContact = (term: Frac): boolean => states.filter((state) => term.dependsOn(state)).length > 1;
    const contactsOf = (state: string): readonly Frac[] => limit.terms.get(state)!.filter(isContact);
    const receives = (state: string, host: string): boolean =>
      contactsOf(state).some((gain) => contactsOf(host).some((loss) => gain.plus(loss).isZero()));
    const hosts = states.filter((state) => !infected.includes(state));
    const pairs = hosts.map((host) => [host, infected.filter((state) => receives(state, host))] as const);
    return new Map(pairs.filter(([, receivers]) => receivers.length > 0));
  }

  spectral(): SpectralProof {
    const { setting } = this;
    const none = "neither diagonal dominance nor the Routh–Hurwitz conditions were proved";
    const withChart = (limit: LimitSystem, chart: EquilibriumChart): SpectralProof => {
      const { field, balances, interior } = verifyLimit(setting, limit, setting.domain);
      const known = AtEquilibrium.of(balances, interior, chart);
      const blocks = blocksOfField(field).map((states) => {
        const all = isThreshold(setting.threshold) ? setting.threshold.infected : [];
        const infected = states.filter((state) => all.includes(state));
        const dominant = { states, dominance: { infected, merged: this.mergedIn(limit, states, infected) } };
        const isLarge = states.length > 3;
        const options: StableBlock[] = isLarge && chart.length === 0 ? [dominant] : [{ states }, dominant];
        const block = options.find((option) => isAccepted(() => verifyBlock(field, option, known), 4_000_000));
        demand(block, none);
        return block;
      });
      const proof: SpectralProof = { kind: "spectral", limit, chart, blocks };
      verifySpectrum(setting, proof, setting.domain);
      return proof;
    };
    const charted = (x: LimitSystem): SpectralProof =>
      firstAccepted(this.chartsOf(x), (chart) => withChart(x, chart), none);
    const plain = orRejected(() => firstAccepted(this.smallest(), (x) => withChart(x, []), none));
    return plain instanceof Rejected ? firstAccepted(this.smallest(), charted, none) : plain;
  }

  index(threshold: ThresholdData): IndexProof {
    const none = "the sign of the determinant is not proved";
    const withChart = (limit: LimitSystem, chart: EquilibriumChart): IndexProof => {
      const proof: IndexProof = { kind: "index", limit, chart };
      verifyIndex(this.setting, threshold, proof);
      return proof;
    };
    const limits = this.smallest(this.limits.filter(({ totals }) => totals.every((total) => total.eliminated)));
    return firstAccepted(limits, (x) => firstAccepted(this.chartsOf(x), (chart) => withChart(x, chart), none), none);
  }

  diagonal({ domain }: ThresholdData): DiagonalProof | undefined {
    const find = (limit: LimitSystem): DiagonalProof => findDiagonal(this.setting, limit, domain);
    const found = orRejected(() => firstAccepted(this.smallest(), find, ""));
    return found instanceof Rejected ? undefined : found;
  }

  dulac(threshold: ThresholdData): DulacProof | undefined {
    const candidates = this.limits
      .filter((limit) => keptIn(limit).length === 2)
      .flatMap((limit) => {
        const [x, y] = keptIn(limit).map((state) => Frac.variable(state).inverse());
        return [Frac.ONE, x, y, x.times(y)].map((multiplier): DulacProof => ({ kind: "dulac", limit, multiplier }));
      });
    return candidates.find((proof) => isAccepted(() => verifyDulac(this.setting, proof, threshold.domain)));
  }

  /** `first` is the limit system that the rest of the theorem uses, so that a reader meets only one. */
  persistence(threshold: ThresholdData, first?: LimitSystem): PersistenceProof {
    const { setting } = this;
    const [cycle] = transmissionCycles(threshold);
    demand(cycle, say`${notation("F − V")} has no cycle of transmission`);
    const { totals } = this.limits[0];
    const walls = wallsFor(setting, totals, threshold.domain);
    const settled = totals.flatMap(({ states }) => states);
    const region = { walls, sums: boundingSums(setting, walls, settled, threshold.domain) };
    const accept = (limit: LimitSystem): PersistenceProof => {
      const isUnfed = (x: string): boolean =>
        Frac.sum(limit.terms.get(x)!)
          .substitute(atZero([x]))
          .isZero();
      const host = keptIn(limit).find((state) => !threshold.point.get(state)!.isZero() && isUnfed(state));
      verifyPersistence(setting, threshold, { region, limit, cycle, host });
      return { region, limit, cycle, host };
    };
    const eliminated = this.limits.filter((limit) => limit.totals.every((total) => total.eliminated));
    return firstAccepted(new Set([first ?? this.limits[0], this.limits[0], ...eliminated.slice(0, 2)]), accept, "");
  }
}
