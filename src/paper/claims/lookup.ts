// Looks one printed formula up in the table of what a system implies, in numbers.
import { isZero, sym, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { symbolsOf, visit } from "../../algebra/trees/walk.ts";
import { isTotalName } from "../systems/equations.ts";
import { isElided } from "../systems/indices/dots.ts";
import { withAllowance } from "./allowance.ts";
import { conventionsOf, printedSample, type Implied, type Provider, type Trial } from "./implied/provider.ts";
import { stageOf } from "./implied/stage.ts";
import { isNought, likenessOf, type Likeness } from "./numbers/matrices.ts";
import {
  absentAssumptions,
  bothAssumptions,
  criticalAssumptions,
  NO_ASSUMPTION,
  sizeAssumptions,
  statedAssumptions,
  type PaperAssumption,
} from "./printed/assumptions.ts";
import { bindNames, type BoundNames } from "./printed/names.ts";
import { isScalarFormula } from "./printed/shape.ts";
import type { Site } from "./site.ts";

/** A candidate in one reading, and how it compares with the formula. */
export interface Compared extends Likeness {
  readonly trial: Trial;
  readonly candidate: Implied;
}

export interface Lookup {
  /** A match that nothing speaks against. */
  readonly match?: Compared;
  /** Why another match does not count. It is empty where that match shows nothing at all. */
  readonly reservation?: string;
  /** Without a match: the candidates that the formula may be a wrong one of, the nearest first. */
  readonly misses: readonly Compared[];
  /** The formula's names in the first reading. */
  readonly names: BoundNames;
}

/** The readings of a formula's names: `R_0` and `S^*` as derived, as the paper defines them, and by rival definitions. */
function readingsOf(site: Site, free: readonly string[]): BoundNames[] {
  const threshold = conventionsOf(site.setting).threshold ?? sym("@R0");
  const readings = new Map<string, BoundNames>();
  for (const choice of [{ threshold }, {}, { threshold, isSecond: true }]) {
    const names = bindNames(site, site.expr, choice, free);
    const key = [...names.where].map(([name, x]) => `${name}=${toText(x)}`).join();
    if (!readings.has(key)) readings.set(key, names);
    if (names.where.size === 0) break;
  }
  return [...readings.values()];
}

/** The plainest first. Special cases that no sentence announces are tried only for a formula that has a name. */
function* assumptionsFor(site: Site, names: BoundNames, isNamed: boolean): Generator<PaperAssumption> {
  yield NO_ASSUMPTION;
  const sizes = sizeAssumptions(site.setting);
  yield* sizes;
  // A formula with no name and no matrix could be anything, and few are worth the search.
  if (!isNamed && site.subject.kind === "none" && isScalarFormula(site.expr)) return;
  const cases = [...statedAssumptions(site, names), ...criticalAssumptions(site, names)];
  if (isNamed || site.subject.kind === "R0") cases.push(...absentAssumptions(site, names));
  yield* cases;
  for (const size of sizes.filter(({ reservation }) => !reservation).slice(-2))
    yield* cases.map((special) => bothAssumptions(size, special));
}

export function likenessAt(site: Site, trial: Trial, candidate: Implied, seed: number, x?: Expr): Likeness | undefined {
  const sample = printedSample(trial, candidate.point, seed);
  const derived = sample?.valueOf(candidate.derived);
  const printed = derived && sample?.valueOf(x ?? candidate.printed ?? site.expr);
  const hasValue = printed && derived.flat().every(Number.isFinite) && printed.flat().every(Number.isFinite);
  return hasValue ? likenessOf(derived, printed) : undefined;
}

/** A match must hold at so many points. A steady state costs more to find, and a maximum needs more to tell from a part. */
const pointsNeeded = ({ point }: Implied): number => (point.kind === "steady" ? 2 : 5);
const MOST_SEEDS = 8;

function compare(site: Site, trial: Trial, candidate: Implied): Likeness | undefined {
  const agreed: Likeness[] = [];
  const needed = pointsNeeded(candidate);
  const seeds = trial.stage.sample(candidate.point) ? Math.min(2 * needed, MOST_SEEDS) : 0;
  for (let seed = 0; seed < seeds && agreed.length < needed; seed++) {
    const likeness = likenessAt(site, trial, candidate, seed);
    if (likeness && likeness.differing > 0) return likeness;
    if (likeness) agreed.push(likeness);
    // What has no value at the first points has a pole, or the wrong shape.
    else if (seed === 2 && agreed.length === 0) break;
  }
  return agreed.length > 1 ? agreed[0] : undefined;
}

/**
 * Whether a match could not have failed: both sides vanish, or the formula has a name that is 0 there, so that any
 * error in the terms with that name would pass.
 */
function isEmptyMatch(site: Site, { trial, candidate, agreeing }: Compared): boolean {
  const printed = candidate.printed ?? site.expr;
  if (agreeing === 0 && !isZero(printed)) return true;
  const sample = printedSample(trial, candidate.point)!;
  const vanishes = (name: string): boolean => !isTotalName(name) && isNought(sample.numberOf(sym(name)));
  const isPoint = site.subject.kind === "point";
  return !isPoint && symbolsOf(printed).some(vanishes);
}

/** The names that a trial leaves unexplained. */
export function unknownIn({ names, assumption }: Pick<Trial, "names" | "assumption">): string[] {
  const brought = symbolsOf(...assumption.cases.values());
  return names.unknown.filter((name) => !brought.includes(name));
}

/** A miss under a special case that the formula's own sentence gives is the one to report. */
const costOf = ({ differing, trial, candidate }: Compared): number =>
  differing - (trial.assumption.standing === "sentence" ? 0.25 : 0) + (candidate.reservation ? 0.5 : 0);

/** A name in an exponent of a formula for a system that was written out at one size, and that has no such power. */
function openPowerIn({ setting: { system, model }, expr }: Site): string | undefined {
  const exponentsIn = (formulas: readonly Expr[]): string[] => {
    const names: string[] = [];
    for (const formula of formulas)
      visit(formula, (x) => void (x.kind === "power" && names.push(...symbolsOf(x.exponent))));
    return names;
  };
  if (system.size === undefined) return undefined;
  const own = exponentsIn([...model.equations, ...model.definitions.values()]);
  return exponentsIn([expr]).find((name) => !own.includes(name));
}

const CUT_SHORT = "it matches in none of the readings that were tried, and there are too many to try them all";

/** `meant` is the row that the formula's name or sentence points to, and is first among `providers`. */
export function lookUp(site: Site, providers: readonly Provider[], meant?: Provider, isPlainOnly = false): Lookup {
  const isIdentified = !!meant || !!site.isScreened || site.subject.kind === "R0" || !isScalarFormula(site.expr);
  return withAllowance(site.setting.paper, isIdentified, (isOverdrawn) =>
    search(site, providers, { meant, isPlainOnly, isOverdrawn }),
  );
}

interface SearchOptions {
  readonly meant?: Provider;
  readonly isPlainOnly: boolean;
  readonly isOverdrawn: () => boolean;
}

function search(site: Site, providers: readonly Provider[], options: SearchOptions): Lookup {
  const { meant, isPlainOnly, isOverdrawn } = options;
  const readings = readingsOf(
    site,
    providers.flatMap((provider) => provider.variables?.(site) ?? []),
  );
  const [names] = readings;
  const misses: Compared[] = [];
  let reservation: string | undefined;
  const cutShort = (): Lookup => ({
    reservation: reservation ?? (misses.length > 0 ? CUT_SHORT : undefined),
    misses: [],
    names,
  });
  for (const assumption of isPlainOnly ? [NO_ASSUMPTION] : assumptionsFor(site, names, meant !== undefined)) {
    if (isOverdrawn()) return cutShort();
    const stage = stageOf(site.setting, assumption);
    for (const reading of readings.filter((other) => unknownIn({ names: other, assumption }).length === 0)) {
      for (const provider of providers) {
        const wantsNearest = provider === meant && assumption.standing !== undefined;
        const trial = { stage, assumption, names: reading, wantsNearest };
        for (const candidate of provider.candidates(site, trial)) {
          // A formula never fails on a search that was not finished.
          if (isOverdrawn()) return cutShort();
          const likeness = candidate.atValues ? { differing: 0, agreeing: 1 } : compare(site, trial, candidate);
          const comparison = likeness && { ...likeness, trial, candidate };
          if (!comparison) continue;
          if (comparison.differing > 0) {
            if (wantsNearest && candidate.isMeant) misses.push(comparison);
          } else if (isEmptyMatch(site, comparison)) {
            if (candidate.isMeant && assumption.standing) reservation ??= "";
          } else {
            const against = candidate.reservation ?? candidate.point.reservation ?? assumption.reservation;
            if (!against) return { match: comparison, misses: [], names };
            reservation ||= against;
          }
        }
      }
    }
  }
  if (misses.length > 0 && isElided(site.chain))
    reservation ??= "it differs for two groups, but its dots may need more";
  const power = misses.length > 0 ? openPowerIn(site) : undefined;
  if (power) reservation ??= `${power} may be the number of groups`;
  return { reservation, misses: misses.sort((a, b) => costOf(a) - costOf(b)), names };
}
