// Proposes an invariant region, and sums of states that show the solutions to be bounded.
import { Frac } from "../../../algebra/frac.ts";
import type { Domain } from "../../../algebra/signs/domain.ts";
import { visit } from "../../../algebra/trees/walk.ts";
import type { BoundedSum, SettledTotal, States } from "../certificate.ts";
import { atZero, involves, isThreshold, rateAlong, sumOfNames, type TheoremSetting } from "../setting.ts";
import { givenThat, isAccepted, isNonnegativeOn, isPositiveOn, orRejected, Rejected } from "../verify/demand.ts";
import { levelOfSum } from "../verify/extinction.ts";
import { faceWhere, obstaclesToDamping, shapesOfSum, slopesOf, verifyInvariance, verifySum } from "../verify/region.ts";

/** The differences that the equations write, such as 1 − x, K − E and N − I − R. */
function writtenRooms(setting: TheoremSetting): Frac[] {
  const { written, states, domain, valueOf } = setting;
  const rooms = new Map<string, Frac>();
  for (const formula of [...written.equations, ...written.definitions.values()]) {
    visit(formula, (x) => {
      const isDifference = x.kind === "sum" && x.terms.slice(1).every(({ kind }) => kind === "negation");
      if (!isDifference || written.equations.includes(x)) return;
      const room = valueOf(x);
      const slopes = [...(slopesOf(room, states)?.values() ?? [])];
      if (slopes.some((slope) => isPositiveOn(slope.negated(), domain))) rooms.set(room.toString(), room);
    });
  }
  return [...rooms.values()];
}

/** The walls of a region that no solution leaves: none, if the orthant will do. Throws `Rejected` without one. */
export function wallsFor(setting: TheoremSetting, totals: readonly SettledTotal[], domain: Domain): Frac[] {
  const plain = orRejected(() => verifyInvariance(setting, [], totals, domain));
  if (!(plain instanceof Rejected)) return [];
  const { threshold, populations, states, rates } = setting;
  const sizes = isThreshold(threshold) ? populations.map((x) => levelOfSum(threshold, x).minus(sumOfNames(x))) : [];
  const holds = (wall: Frac, walls: readonly Frac[]): boolean => {
    const found = orRejected(() => {
      const [values, face] = faceWhere(wall, states, givenThat(domain, walls));
      return isNonnegativeOn(rateAlong(wall, rates).substitute(values), face);
    });
    return found === true;
  };
  const hasRoom = (wall: Frac): boolean => !wall.negated().substitute(atZero(states)).isZero();
  for (let walls of [
    writtenRooms(setting),
    sizes.filter(hasRoom),
    [...writtenRooms(setting), ...sizes.filter(hasRoom)],
  ]) {
    for (let before = Infinity; walls.length < before;) {
      before = walls.length;
      walls = walls.filter((wall, _, all) => holds(wall, all));
    }
    if (walls.length > 0 && isAccepted(() => verifyInvariance(setting, walls, totals, domain))) return walls;
  }
  throw plain;
}

const unweighted = (states: States): Map<string, Frac> => new Map(states.map((state) => [state, Frac.ONE]));

/** Adds to a sum the states whose losses cancel its gains, as prey do for a predator. */
function withDonors(setting: TheoremSetting, start: States, bounded: States, within: Domain): BoundedSum["weights"] {
  const weights = unweighted(start);
  for (;;) {
    const terms = shapesOfSum(setting, weights, within);
    const { gains } = obstaclesToDamping(setting, terms, [...weights.keys()], bounded, within);
    const donors = gains.flatMap((gain) =>
      setting.states.flatMap((state) => {
        const isProduct = gain.factors.length > 1 && !weights.has(state);
        const own = isProduct ? shapesOfSum(setting, unweighted([state]), within) : [];
        const loss = own.find(({ shape }) => shape.equals(gain.shape));
        const weight = loss && gain.coefficient.over(loss.coefficient).negated();
        return weight && isPositiveOn(weight, within) ? [[state, weight] as const] : [];
      }),
    );
    if (donors.length === 0) return weights;
    weights.set(...donors[0]);
  }
}

/** The sums that a room such as K − E suggests. */
function sumsUnder(setting: TheoremSetting, rooms: readonly Frac[], reason: "ceiling" | "confined"): BoundedSum[] {
  return rooms.map((room) => {
    const slopes = [...slopesOf(room, setting.states)!];
    const unit = slopes[0][1];
    const weights = new Map(slopes.map(([state, slope]) => [state, slope.over(unit)]));
    return { weights, reason, ceiling: room.substitute(atZero(setting.states)).over(unit).negated() };
  });
}

function* candidateSums(
  setting: TheoremSetting,
  walls: readonly Frac[],
  bounded: States,
  within: Domain,
): Generator<BoundedSum> {
  const open = setting.states.filter((state) => !bounded.includes(state));
  const groups = setting.populations.filter((members) => members.some((state) => open.includes(state)));
  const starts = [...groups, ...open.filter((x) => !groups.some((g) => String(g) === x)).map((state) => [state])];
  yield* sumsUnder(setting, walls, "confined");
  for (const states of starts) yield { weights: unweighted(states), reason: "damped" };
  yield* sumsUnder(setting, writtenRooms(setting), "ceiling");
  for (const states of starts) yield { weights: withDonors(setting, states, bounded, within), reason: "damped" };
  // A rate that falls with its own state, as βi(1 − i) − γi does once it is multiplied out, has a ceiling of 1.
  for (const states of groups) yield { weights: unweighted(states), reason: "ceiling", ceiling: Frac.ONE };
  for (const states of groups) yield { weights: unweighted(states), reason: "falling" };
}

/** Sums that bound as many states as can be, given that those of `given` are bounded. */
export function boundingSums(
  setting: TheoremSetting,
  walls: readonly Frac[],
  given: States,
  domain: Domain,
): BoundedSum[] {
  const [sums, bounded, within] = [[] as BoundedSum[], [...given], givenThat(domain, walls)];
  const next = (): BoundedSum | undefined => {
    for (const sum of candidateSums(setting, walls, bounded, within)) {
      const isNew = [...sum.weights.keys()].some((state) => !bounded.includes(state));
      const isPlain = ![...sum.weights.values()].some((weight) => involves(weight, setting.states));
      if (isNew && isPlain && isAccepted(() => verifySum(setting, sum, bounded, within))) return sum;
    }
    return undefined;
  };
  while (setting.states.some((state) => !bounded.includes(state))) {
    const sum = next();
    if (!sum) break;
    sums.push(sum);
    bounded.push(...sum.weights.keys());
  }
  return sums;
}
