// What a proof or a refutation consists of, as plain data. search/ proposes these, and only verify/ accepts them.
// Where a formula is about an equilibrium, a state's name stands for its value there.
import type { Frac } from "../../algebra/frac.ts";

export type States = readonly string[];

/** A sum of states that obeys an equation of its own. It tends to `level`, or is constant and taken to equal it. */
export interface SettledTotal {
  readonly states: States;
  readonly level: Frac;
  readonly isConserved: boolean;
  /** Whether it settles only together with the other such totals, as adults do with their larvae. */
  readonly isCoupled?: boolean;
  /** The member that is written through the others. */
  readonly eliminated?: string;
}

/** The smaller system that decides the long run. */
export interface LimitSystem {
  readonly totals: readonly SettledTotal[];
  /** The signed terms of each state that is not eliminated. They sum to its rate wherever the totals are at their levels. */
  readonly terms: ReadonlyMap<string, readonly Frac[]>;
  /** Blocks with stable linear equations, driven by the kept states and by the blocks before them. */
  readonly followers: readonly States[];
}

/** A weighted sum of states that cannot grow without bound. */
export interface BoundedSum {
  readonly weights: ReadonlyMap<string, Frac>;
  /**
   * "damped": its rate is a bounded inflow less a loss in each member. "ceiling": it falls wherever it is above
   * `ceiling`. "falling": it never grows. "confined": a wall of the region holds it.
   */
  readonly reason: "damped" | "ceiling" | "falling" | "confined";
  readonly ceiling?: Frac;
}

/** Where solutions live: no state is negative, and no wall. The walls are linear in the states. */
export interface InvariantRegion {
  readonly walls: readonly Frac[];
  /** In an order in which each sum may rest on those before it. */
  readonly sums: readonly BoundedSum[];
}

/** Some infected states vanish in the long run, given that those of the earlier stages do. */
export interface Stage {
  readonly states: States;
  /** Where present, this sum falls while any of `states` is positive. Otherwise they obey x′ ≤ (F − V)x. */
  readonly falling?: States;
}

export interface ExtinctionProof {
  readonly region: InvariantRegion;
  readonly limit: LimitSystem;
  /** Sums of states that end at or below their disease-free values. */
  readonly caps: readonly States[];
  readonly stages: readonly Stage[];
  /** Whether the infected states are bounded only by the comparison itself, which then has a margin. */
  readonly hasMargin: boolean;
}

export interface PersistenceProof {
  readonly region: InvariantRegion;
  readonly limit: LimitSystem;
  /** The infected states that form the cycle of transmission. */
  readonly cycle: States;
  /** An uninfected state without inflow, such as a logistic host, whose own persistence is proved first. */
  readonly host?: string;
}

/** At an equilibrium, the equation of `state` is linear in a common scale of `symbols`, and is solved for that scale. */
export interface ChartStep {
  readonly state: string;
  readonly symbols: readonly string[];
}

export type EquilibriumChart = readonly ChartStep[];

/** A positive formula over its value at the equilibrium. The `frozen` states are held at the equilibrium in both. */
export interface Ratio {
  readonly formula: Frac;
  readonly frozen: States;
}

/** A product of powers of the ratios, by their place in the list. */
export type Exponents = readonly number[];

/** size·scale·(first − 1)(second − 1), which is not negative since both rise through 1 with `state`. */
export interface Comonotone {
  readonly state: string;
  readonly scale: Exponents;
  readonly first: Exponents;
  readonly second: Exponents;
  readonly size: Frac;
}

/** One deduction on the largest invariant set where V′ = 0: the rate of `state` is zero, so `monomial` is 1. */
export interface Deduction {
  readonly state: string;
  readonly monomial: Exponents;
}

/**
 * V = Σ weight·∫(1 − 1/gauge) d state, with −V′ = Σ size·h(monomial) + Σ products, where h(z) = z − 1 − ln z.
 * With the state's own ratio for a gauge, the integral is Volterra's x − x* − x* ln(x/x*).
 */
export interface VolterraProof {
  readonly kind: "volterra";
  readonly limit: LimitSystem;
  readonly chart: EquilibriumChart;
  /** The kept states come first, in their order. */
  readonly ratios: readonly Ratio[];
  readonly equations: readonly {
    readonly weight: Frac;
    readonly gauge: Exponents;
    /** Each term as its value at the equilibrium, times a monomial. */
    readonly flows: readonly { readonly size: Frac; readonly monomial: Exponents }[];
  }[];
  readonly parts: readonly { readonly size: Frac; readonly monomial: Exponents }[];
  readonly products: readonly Comonotone[];
  /** How the verifier reached LaSalle's condition. It finds these itself, and they are kept for the reader. */
  readonly deductions?: readonly Deduction[];
}

/** One strongly connected block of the Jacobian, and why it is stable. */
export interface StableBlock {
  readonly states: States;
  /** Absent where the Routh–Hurwitz conditions serve. */
  readonly dominance?: {
    readonly infected: States;
    /** Each uninfected state that is replaced by its sum with these infected ones. */
    readonly merged: ReadonlyMap<string, States>;
  };
}

export interface SpectralProof {
  readonly kind: "spectral";
  readonly limit: LimitSystem;
  readonly chart: EquilibriumChart;
  readonly blocks: readonly StableBlock[];
}

/** det(−J) > 0 at every positive equilibrium, at least where R0 > 1. */
export interface IndexProof {
  readonly kind: "index";
  readonly limit: LimitSystem;
  readonly chart: EquilibriumChart;
}

/** A plane system whose divergence is negative after multiplication by `multiplier`. */
export interface DulacProof {
  readonly kind: "dulac";
  readonly limit: LimitSystem;
  readonly multiplier: Frac;
}

/** W = Σ weight·(y − y*)²/2, with Volterra's term in place of the square where y's rate per head is what is affine. */
export interface DiagonalProof {
  readonly limit: LimitSystem;
  readonly variables: readonly { readonly sum: States; readonly isPerHead: boolean; readonly weight: Frac }[];
}

/** Exact values of the parameters, and of an equilibrium, that contradict a statement. A "positive" one is no more than that. */
export interface Witness {
  readonly kind: "positive" | "subthreshold" | "unstable" | "boundary" | "none" | "several";
  readonly parameters: ReadonlyMap<string, Frac>;
  /** Empty for "none" and "several", which are about the number of positive equilibria. */
  readonly state: ReadonlyMap<string, Frac>;
}
