// Looks a printed formula up among the formulas that it may be meant to equal, and else looks for its slip.
import { atomOf } from "../../algebra/atoms.ts";
import { spend } from "../../algebra/budget.ts";
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { isZero, mul, num, TIME, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { children, sizeOf, symbolsOf, termsOfSum } from "../../algebra/trees/walk.ts";
import { ifPossible } from "../../check/attempt.ts";
import { editsOf, keyOf, resultOf } from "../../check/diagnosis/edits.ts";
import { replaceOutermost } from "../../check/language/claim.ts";
import type { Token } from "../../read/latex/tokens.ts";
import { isTotalName } from "../systems/equations.ts";
import { isReproductionName, type Stretch } from "./site.ts";
import { World } from "./world.ts";

/** A formula that a printed one may be meant to equal. */
export interface Reference {
  readonly expr: Expr;
  readonly quantity: string;
  /** A sentence that says what it is. */
  readonly note?: string;
  /** For a root: the set of all roots, against which it is proved. */
  readonly set?: Expr;
  /** For one that is built on a wrong line: the first token of that, and what the formula should be instead. */
  readonly wrong?: { readonly source: Token; readonly mended: readonly Expr[] };
  /** Whether it is built on a printed formula that has not been shown to be right. To equal it is only a `step`. */
  readonly isUnverified?: boolean;
  /** Whether the text makes it plain that this one is meant, as by printing its source just before. */
  readonly isMeant?: boolean;
}

/** A printed formula beside a reference, both with their operators worked out. */
export interface Pairing {
  readonly reference: Reference;
  readonly world: World;
  readonly derived: Expr;
  readonly printed: Expr;
}

/** A pairing that is not equal, with the evidence that it was meant to be. */
export interface Slip extends Pairing {
  /** Whether one change of a token makes it equal. In a matrix, one for each entry that differs. */
  readonly isOneEdit: boolean;
  /** Whether it has each name that the reference depends on, so that no substitution can have taken one away. */
  readonly keepsNames: boolean;
  /** Whether it has no name beside those of the reference, and no steady state that was not tried can explain it. */
  readonly isFirm: boolean;
}

const [MOST_SEEDS, AGREEING_SEEDS] = [30, 3];
const [OPEN_BUDGET, COMPARISON_COST] = [2_000_000, 300];
const [LARGEST_EDITED, MOST_EDITED_ENTRIES, MOST_EDITED_REFERENCES] = [400, 3, 4];

const entriesOf = (x: Expr): readonly Expr[] => (x.kind === "matrix" ? x.rows.flat() : [x]);

function hasShapeOf(a: Expr, b: Expr): boolean {
  const isVector = (x: Expr): boolean => x.kind !== "matrix" || x.rows.length === 1 || x.rows[0].length === 1;
  return entriesOf(a).length === entriesOf(b).length && isVector(a) === isVector(b);
}

/** The value of a sum, and the size against which its rounding is measured. */
function measured(x: Expr, valueOf: (name: string) => number): [number, number] {
  let [total, size] = [0, 0];
  for (const term of termsOfSum(x)) {
    const value = evaluate(term, valueOf);
    total += value;
    size += Math.abs(value);
  }
  return [total, size];
}

const isClose = ([a, sizeA]: readonly number[], [b, sizeB]: readonly number[]): boolean =>
  Number.isFinite(sizeA + sizeB) && Math.abs(a - b) <= 1e-9 * (sizeA + sizeB) + 1e-14;

interface Sample {
  readonly seed: number;
  readonly value: readonly number[];
}

const samples = new WeakMap<World, WeakMap<Expr, Sample[]>>();

/** The first points at which a scalar is real, with its values there. A formula without roots gets few tries. */
function samplesOf(world: World, x: Expr): Sample[] {
  const known = samples.get(world) ?? new WeakMap<Expr, Sample[]>();
  samples.set(world, known);
  if (known.has(x)) return known.get(x)!;
  const found: Sample[] = [];
  const seeds = hasRoot(x) || symbolsOf(x).some(isReproductionName) ? MOST_SEEDS : 2 * AGREEING_SEEDS;
  for (let seed = 0; seed < seeds && found.length < AGREEING_SEEDS; seed++) {
    const value = measured(x, world.valuesAt(seed));
    if (Number.isFinite(value[1])) found.push({ seed, value });
  }
  known.set(x, found);
  return found;
}

const hasRoot = (x: Expr): boolean => x.kind === "call" || children(x).some(hasRoot);

/** Whether a scalar equals a printed one, at the first points where that is real. */
export function areEqualIn(world: World, derived: Expr, printed: Expr): boolean {
  spend(COMPARISON_COST);
  const points = samplesOf(world, printed);
  return (
    points.length > 0 && points.every(({ seed, value }) => isClose(value, measured(derived, world.valuesAt(seed))))
  );
}

/** Whether each name of a formula still counts in a world. Where a term has vanished, any slip in it would pass. */
function canFail(world: World, x: Expr): boolean {
  if (world.isPlain) return true;
  const plain = new World(world.meanings);
  // At a point, a term may also vanish inside an abbreviation. A total is meant to lose its infected states there.
  const abbreviations = world.premise.isAtPoint ? [...plain.closure(x).where] : [];
  const bodies = abbreviations.filter(([name, body]) => !isTotalName(name) && world.bodyOf(name) === body);
  return [x, ...bodies.map(([, body]) => body)].flatMap(entriesOf).every((entry) => {
    const leaves: Expr[] = [];
    const marked = replaceOutermost(entry, (node) =>
      node.kind === "symbol" ? leaves[leaves.push({ ...node }) - 1] : undefined,
    );
    return leaves.every((leaf) => {
      spend(leaves.length);
      const changed = replaceOutermost(marked, (node) => (node === leaf ? mul(num(2), leaf) : undefined));
      return !areEqualIn(world, changed, entry) || areEqualIn(plain, changed, entry);
    });
  });
}

const opened = new WeakMap<World["meanings"], Map<Expr, Expr | undefined>>();

export function openIn({ meanings }: World, x: Expr): Expr | undefined {
  const known = opened.get(meanings) ?? new Map<Expr, Expr | undefined>();
  opened.set(meanings, known);
  if (!known.has(x)) {
    const open = ifPossible(() => meanings.open(x), OPEN_BUDGET);
    known.set(x, open?.kind === "matrix" && open.rows.flat().length === 1 ? open.rows[0][0] : open);
  }
  return known.get(x);
}

function* pairings(world: World, formula: Expr, references: readonly Reference[]): Generator<Pairing> {
  const printed = openIn(world, formula);
  for (const reference of printed ? references : []) {
    const derived = openIn(world, reference.expr);
    if (derived && hasShapeOf(derived, printed!)) yield { reference, world, derived, printed: printed! };
  }
}

/** The first reference that a formula equals. It is "excused" where it equals one only in a way that proves nothing. */
export function findMatch(
  worlds: Iterable<World>,
  formula: Expr,
  references: readonly Reference[],
): Pairing | "excused" | undefined {
  let isExcused = false;
  for (const world of worlds) {
    for (const pairing of pairings(world, formula, references)) {
      const [derived, printed] = [pairing.derived, pairing.printed].map(entriesOf);
      if (!printed.every((entry, i) => areEqualIn(world, derived[i], entry))) continue;
      const { isUnverified, wrong, expr } = pairing.reference;
      const isRepeat = isUnverified && !wrong && !pairing.reference.isMeant && keyOf(expr) === keyOf(formula);
      // Two sides that vanish are equal whatever they are, unless the claim is that one vanishes.
      const vanishes = !world.isPlain && printed.every((entry) => areEqualIn(world, ZERO, entry));
      const isTelling = canFail(world, pairing.printed);
      if (isRepeat || (vanishes && !(isZero(expr) && isTelling))) continue;
      if (isTelling && !world.premise.isExcuse) return pairing;
      const { isAtPoint, isExcuse, isRelation, isCustom } = world.premise;
      if (isTelling || (isAtPoint && !isExcuse && !isRelation && !isCustom)) isExcused = true;
    }
  }
  return isExcused ? "excused" : undefined;
}

/** Confirms an agreement in floating point, which large terms can feign. Roots and logarithms are left to the numbers. */
function areIdentical(world: World, a: Expr, b: Expr): boolean {
  const gap = ifPossible(() => world.exact(a).minus(world.exact(b)), OPEN_BUDGET);
  return !!gap && (gap.isZero() || gap.variables().some((name) => ["power", "log"].includes(atomOf(name)?.name ?? "")));
}

/** The index of the first target that one edit of a scalar gives. */
function targetByEdit(world: World, printed: Expr, targets: readonly Expr[]): number | undefined {
  const size = sizeOf(printed);
  const seed = samplesOf(world, targets[0])[0]?.seed;
  if (size > LARGEST_EDITED || seed === undefined) return undefined;
  const valueOf = world.valuesAt(seed);
  const values = targets.map((x) => measured(x, valueOf));
  for (const edit of editsOf(printed, symbolsOf(printed, ...targets).slice(0, 30))) {
    spend(size);
    const edited = resultOf(edit);
    const value = measured(edited, valueOf);
    const at = values.findIndex((target, i) => isClose(target, value) && areEqualIn(world, edited, targets[i]));
    if (at >= 0 && canFail(world, edited) && areIdentical(world, edited, targets[at])) return at;
  }
  return undefined;
}

/** Whether the printed formula is the reference without one of its terms or factors, or with one sign turned. */
function isEditOfReference({ world, derived, printed }: Pairing): boolean {
  const size = sizeOf(derived);
  const valueOf = world.valuesAt(0);
  const target = measured(printed, valueOf);
  for (const edit of size > LARGEST_EDITED ? [] : editsOf(derived, [])) {
    spend(size);
    const edited = resultOf(edit);
    if (
      isClose(target, measured(edited, valueOf)) &&
      areEqualIn(world, edited, printed) &&
      areIdentical(world, edited, printed)
    )
      return true;
  }
  return false;
}

function isMendedByEntry({ world, derived, printed }: Pairing): boolean {
  const [ours, theirs] = [derived, printed].map(entriesOf);
  const wrong = theirs.flatMap((entry, i) => (areEqualIn(world, ours[i], entry) ? [] : [i]));
  const isFew = wrong.length <= Math.min(MOST_EDITED_ENTRIES, theirs.length / 2);
  return isFew && wrong.every((i) => targetByEdit(world, theirs[i], [ours[i]]) !== undefined);
}

/** What the names of a pairing show. Undefined where the printed side has a name that nothing explains. */
function namesIn(
  stretch: Stretch,
  pairing: Pairing,
  otherNames: readonly string[],
): Pick<Slip, "keepsNames" | "isFirm"> | undefined {
  const { world, derived, printed } = pairing;
  const [ours, theirs] = [derived, printed].map((x) => world.closure(x).free);
  const isSpoilt = [...new World(world.meanings).closure(printed).where.keys()].some((name) =>
    stretch.spoilt.has(name),
  );
  if (isSpoilt) return undefined;
  const added = [...theirs].filter((name) => !ours.has(name));
  if (added.some((name) => !stretch.own.has(name) && !stretch.marked(name) && !otherNames.includes(name)))
    return undefined;
  const needed = ifPossible(() => entriesOf(derived).flatMap((x) => world.exact(x).symbols()), OPEN_BUDGET) ?? ours;
  const keepsNames = [...needed].every((name) => theirs.has(name));
  const mayRest = !stretch.isSound && [...theirs].some((name) => stretch.isStateLike(name));
  return { keepsNames, isFirm: keepsNames && added.length === 0 && !mayRest };
}

/** Whether a name that nothing explains drops out when the side is worked out, as the stump of a word does beside a 0. */
function hidesName(stretch: Stretch, formula: Expr, { world, reference, derived, printed }: Pairing): boolean {
  const seen = symbolsOf(reference.expr, derived, printed);
  const isNotation = (name: string): boolean =>
    name === TIME || /^Id?(?:_|$)/.test(name) || world.meanings.differentiated(name) !== undefined;
  return symbolsOf(formula).some(
    (name) =>
      !seen.includes(name) &&
      !stretch.own.has(name) &&
      !stretch.marked(name) &&
      !isNotation(name) &&
      !world.bodyOf(name),
  );
}

/** The pairing with the best evidence of a slip among those that `isEnough` accepts. No reference may be equal. */
export function findSlip(
  stretch: Stretch,
  worlds: readonly World[],
  formula: Expr,
  references: readonly Reference[],
  isEnough: (slip: Slip) => boolean,
  otherNames: readonly string[] = [],
): Slip | undefined {
  let unmended: Slip | undefined;
  for (const world of worlds.filter(({ premise }) => !premise.isExcuse)) {
    const slips = [...pairings(world, formula, references)].flatMap((pairing): Slip[] => {
      const names = hidesName(stretch, formula, pairing) ? undefined : namesIn(stretch, pairing, otherNames);
      const slip = names && { ...pairing, ...names, isOneEdit: true };
      return slip && isEnough(slip) ? [slip] : [];
    });
    if (slips.length === 0) continue;
    const { printed } = slips[0];
    if (!canFail(world, printed)) continue;
    const targets = slips.map(({ derived }) => derived);
    const ofScalar = (): Slip | undefined =>
      slips[targetByEdit(world, printed, targets) ?? -1] ??
      slips.slice(0, MOST_EDITED_REFERENCES).find(isEditOfReference);
    const mended = printed.kind === "matrix" ? slips.find(isMendedByEntry) : ofScalar();
    if (mended) return mended;
    unmended ??= slips.map((slip) => ({ ...slip, isOneEdit: false })).find(isEnough);
  }
  return unmended;
}
