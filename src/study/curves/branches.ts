// The branches of a bifurcation diagram. Every equilibrium is found afresh at each value of the parameter, so that a
// branch which touches no other is not missed, as it would be by continuation.
import type { Expr } from "../../algebra/trees/expr.ts";
import { Undecided } from "../../analysis/workspace/step.ts";
import type { Model } from "../../model/model.ts";
import type { Stretch } from "../../model/plot.ts";
import { parameterVector } from "../../model/values.ts";
import { rangeWarnings } from "../varying/presumptions.ts";
import { restCaveats, restFinder, type Rest } from "../outputs/rests.ts";
import { gridAxis } from "../varying/scan.ts";
import { withVaried } from "../varying/variation.ts";

/** A stretch of a branch with one stability, as pairs of the parameter and the formula. */
export interface BranchPiece {
  readonly stable: boolean | null;
  readonly points: [number, number][];
}

/** The equilibria at one value of the parameter. */
interface Slice {
  readonly at: number;
  readonly rests: readonly Rest[];
}

const FIRST_SLICES = 61;
const MOST_SLICES = 600;
const HALVINGS = 14;
/** A step in which a branch climbs more than this share of the diagram is halved. */
const STEEPEST = 0.025;

/** Of equilibria that fall on one point of the diagram, as many do at zero, one is drawn: a stable one if there is any. */
function unhidden(rests: readonly Rest[]): Rest[] {
  const ranked = [...rests.filter(({ stable }) => stable), ...rests.filter(({ stable }) => !stable)];
  return ranked.filter(({ values }, i) => !ranked.slice(0, i).some((other) => other.values[0] === values[0]));
}

/** Pairs each equilibrium of one slice with one of the next, the closest first. Some may be left over. */
function pairUp(before: readonly Rest[], after: readonly Rest[]): Map<Rest, Rest> {
  const all = [...before, ...after];
  const scales = all[0]?.state.map((_, i) => Math.max(...all.map(({ state }) => Math.abs(state[i]))) || 1);
  const distance = (a: Rest, b: Rest): number =>
    a.state.reduce((sum, x, i) => sum + ((x - b.state[i]) / scales[i]) ** 2, 0);
  const candidates = before.flatMap((a) =>
    after.flatMap((b) => (a.endemic === b.endemic ? { a, b, away: distance(a, b) } : [])),
  );
  const [earlier, taken] = [new Map<Rest, Rest>(), new Set<Rest>()];
  for (const { a, b } of candidates.sort((x, y) => x.away - y.away)) {
    if (taken.has(a) || earlier.has(b)) continue;
    earlier.set(b, a);
    taken.add(a);
  }
  return earlier;
}

/** A number with few digits near the middle of an interval. Exact elimination is quicker with short numbers. */
function shortBetween(low: number, high: number): number {
  const middle = (low + high) / 2;
  const digits = Math.floor(Math.log10(Math.abs(middle))) - Math.floor(Math.log10((high - low) / 4)) + 1;
  return digits >= 1 && digits <= 17 ? Number(middle.toPrecision(digits)) : middle;
}

/** Adds slices where branches begin, end, change their stability or climb steeply. */
function refined(slices: Slice[], sliceAt: (at: number) => Slice): Slice[] {
  const heights = slices.flatMap(({ rests }) => rests.map(({ values }) => values[0])).filter(Number.isFinite);
  const longest = Math.max(STEEPEST * (Math.max(...heights) - Math.min(...heights)), 1e-9 * Math.max(...heights));
  function isSmooth(a: Slice, b: Slice): boolean {
    const pairs = [...pairUp(a.rests, b.rests)];
    if (pairs.length < Math.max(a.rests.length, b.rests.length)) return false;
    return pairs.every(([x, y]) => x.stable === y.stable && !(Math.abs(x.values[0] - y.values[0]) > longest));
  }
  for (let round = 0; round < HALVINGS && slices.length < MOST_SLICES; round++) {
    slices = slices.flatMap((slice, i, all) =>
      i === 0 || isSmooth(all[i - 1], slice) ? [slice] : [sliceAt(shortBetween(all[i - 1].at, slice.at)), slice],
    );
  }
  return slices;
}

function joinUp(slices: readonly Slice[]): BranchPiece[] {
  const pieces: BranchPiece[] = [];
  const pieceOf = new Map<Rest | undefined, BranchPiece>();
  slices.forEach(({ at, rests }, i) => {
    const earlier = pairUp(slices[i - 1]?.rests ?? [], rests);
    for (const rest of rests) {
      let piece = pieceOf.get(earlier.get(rest));
      if (!piece || piece.stable !== rest.stable) {
        piece = { stable: rest.stable, points: piece?.points.slice(-1) ?? [] };
        pieces.push(piece);
      }
      piece.points.push([at, rest.values[0]]);
      pieceOf.set(rest, piece);
    }
  });
  // Halving gives every true piece many points. One with two is a degenerate case at one value, as at a rate of zero.
  return pieces.filter(({ points }) => points.length > 2);
}

/** A formula of the states at every equilibrium that has no negative state, along a stretch of one parameter. */
export function branches(
  original: Model,
  formula: Expr,
  over: Stretch,
  log: boolean,
): { pieces: BranchPiece[]; warnings: string[] } {
  const { model, parameters } = withVaried(original, [over]);
  const [find, p] = [restFinder(model, [formula]), parameterVector(model)];
  const failures: { at: number; reason: string }[] = [];
  function sliceAt(at: number): Slice {
    p[model.parameters.indexOf(parameters[0])] = at;
    try {
      return { at, rests: unhidden(find(p)) };
    } catch (error) {
      if (!(error instanceof Undecided)) throw error;
      failures.push({ at, reason: error.message });
      return { at, rests: [] };
    }
  }
  const first = gridAxis(over, FIRST_SLICES, log).values.map((at, i, all) =>
    sliceAt(i === 0 || i === all.length - 1 ? at : shortBetween((all[i - 1] + at) / 2, (at + all[i + 1]) / 2)),
  );
  if (failures.length === FIRST_SLICES) throw new Undecided(failures[1].reason);
  const pieces = joinUp(refined(first, sliceAt));
  if (!pieces.length) throw new Undecided("no isolated equilibrium without a negative state was found");
  const gap = failures.find(({ at }) => at !== over.low && at !== over.high);
  const gaps = gap
    ? [`the diagram has a gap, as at ${over.name} = ${Number(gap.at.toPrecision(6))}: ${gap.reason}`]
    : [];
  return { pieces, warnings: [...rangeWarnings(model, parameters, [over]), ...restCaveats(model), ...gaps] };
}
