/**
 * The switches of a model, for another language's solver. That solver runs over pieces of time in which each switch is
 * held at one mode, so that it only sees smooth equations. Where both sides of a switch push the state onto it, the
 * piece slides along it with the mixture of both that keeps it there (Filippov 1988), as runtime/sliding.ts does.
 */
import { add, call, div, mul, neg, num, ONE, sub, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { children } from "../../algebra/trees/walk.ts";
import { derivativesAlong, roundingMagnitudes } from "../derivatives.ts";
import { referenceKey, replaceInputs, WITH_STATE, type Graph } from "../graph.ts";
import type { Switch } from "../switches.ts";
import { allHold, chosen, compared, signFormula } from "./formulas.ts";
import { startOf } from "../../model/time/calendar.ts";

/**
 * What follows the parameters in `p` during a piece: its stop, its start, and the number from 1 of the jump along which
 * it slides, or 0. Then come the mode of each switch, and for each jump the sign of the rate of its difference.
 */
export const PIECE_SLOTS = { stop: 0, start: 1, slide: 2, firstMode: 3 };

/** A piece lasts at least this share of the time of its stop, so that the solver always moves on. */
const SHORTEST_PIECE = 1e-12;

/** That length. In a model with a start, the size of a time is at least that of the start. */
export function shortestPieceTo(graph: Graph, stop: Expr): Expr {
  const start = Math.abs(startOf(graph.scope));
  return mul(num(SHORTEST_PIECE), start === 0 ? stop : add(call("abs", stop), num(start)));
}

/** As shares of a difference's magnitude: its rounding error, and the distance at which a state is on the switch. */
const [ROUNDING, ON_SWITCH] = [1e-13, 1e-9];
/** The share of a rate's magnitude that is only the solver's error, as at an equilibrium. */
const RATE_NOISE = 1e-6;
/** Signs mean nothing below this, where floating point ends. */
const SMALLEST = 1e-280;

/** A model's equations with their switches held. The slots of the modes follow `PIECE_SLOTS`. */
export interface HeldEquations {
  readonly parameterCount: number;
  readonly equations: readonly Expr[];
  /** The truth of each change's condition. */
  readonly conditions: readonly Expr[];
  /** Inner switches come first. */
  readonly switches: readonly Switch[];
}

/** A switch on the state at which the equations jump. */
interface Jump extends Switch {
  /** The rate of its difference when its mode is 1, and when it is −1. */
  readonly above: Expr;
  readonly below: Expr;
  /** The equations of a slide along it. */
  readonly slide: readonly Expr[];
}

export const dependsOnState = (graph: Graph, { difference }: Switch): boolean =>
  (graph.varies(difference) & WITH_STATE) !== 0;

/** The switches on the state, but for those at which both branches agree, as the branches of min, max and abs do. */
export function jumpingSwitches(graph: Graph, { equations, conditions, switches }: HeldEquations): Switch[] {
  const bySlot = new Map(switches.filter((each) => dependsOnState(graph, each)).map((each) => [each.slot, each]));
  const jumping = new Set<Switch>();
  for (const { operation: x } of graph.reachable([...equations, ...conditions, ...switches.map(({ held }) => held)])) {
    if (x.kind !== "if") continue;
    for (const side of children(x).slice(0, -2)) {
      const input = graph.nodeOf(side)?.input;
      const candidate = input?.array === "p" ? bySlot.get(input.index) : undefined;
      if (!candidate) continue;
      const isMirrored = referenceKey(x.then) === referenceKey(neg(x.otherwise));
      const gaps = isMirrored ? [x.then, x.otherwise] : [sub(x.then, x.otherwise), sub(x.otherwise, x.then)];
      const closesAtSwitch = gaps.some((gap) => referenceKey(graph.add(gap)) === referenceKey(candidate.held));
      if (x.condition.kind !== "comparison" || !closesAtSwitch) jumping.add(candidate);
    }
  }
  return switches.filter((each) => jumping.has(each));
}

/** The mode of each switch by its slot: for one on the state at `t` and `y`, and for any other at `time`. */
export function modesAt(graph: Graph, switches: readonly Switch[], time: Expr): Map<number, Expr> {
  const modes = new Map<number, Expr>();
  const moment = graph.add(time);
  for (const each of switches) {
    const [difference] = dependsOnState(graph, each)
      ? withSlots(graph, [each.held], modes)
      : replaceInputs(graph, [each.difference], ({ array }) => (array === "t" ? moment : undefined));
    modes.set(each.slot, each.edges ? difference : graph.add(signFormula(difference)));
  }
  return modes;
}

/** The references with formulas in place of some slots of `p`. */
export const withSlots = (graph: Graph, references: readonly Expr[], slots: ReadonlyMap<number, Expr>): Expr[] =>
  replaceInputs(graph, references, ({ array, index }) => (array === "p" ? slots.get(index) : undefined));

/** The formulas that choose the modes of a piece, run it, and tell when it is over. */
export class Modes {
  /** The equations of a piece. */
  readonly rhs: readonly Expr[];
  private readonly graph: Graph;
  private readonly held: HeldEquations;
  private readonly jumps: readonly Jump[];

  constructor(graph: Graph, held: HeldEquations, jumping: readonly Switch[]) {
    this.graph = graph;
    this.held = held;
    this.jumps = jumping.map((each) => this.jumpAt(each));
    this.rhs = held.equations.map((equation, i) =>
      this.jumps.reduce((otherwise, { slide }, k) => {
        const isAffected = referenceKey(slide[i]) !== referenceKey(equation);
        return isAffected ? graph.add(chosen(this.slidesAlong(k), slide[i], otherwise)) : otherwise;
      }, equation),
    );
  }

  /** The slots from `start` on, for a piece that begins at `t` and `y`. */
  beginning(): Expr[] {
    const { graph, jumps } = this;
    const t = graph.input("t", 0);
    const settled = modesAt(graph, this.held.switches, div(add(t, this.slot("stop")), num(2)));
    const now = (x: Expr): Expr => withSlots(graph, [graph.add(x)], settled)[0];
    const modes = [...settled.values()];

    const slide = jumps.reduceRight((otherwise: Expr, { held, above, below }, k) => {
      const overshoot = mul(num(10), this.shortestPiece(), sub(below, above));
      const isOnSwitch = compared(call("abs", held), "<=", add(this.noise(held, ON_SWITCH), overshoot));
      const attracts = [compared(above, "<=", ZERO), compared(below, ">=", ZERO), compared(above, "<", below)];
      return graph.add(chosen(allHold(isOnSwitch, ...attracts), num(k + 1), otherwise));
    }, ZERO);
    settled.set(this.held.parameterCount + PIECE_SLOTS.slide, now(slide));
    const headings = jumps.map(({ held }) => now(signFormula(this.rateOf(held, this.rhs))));
    return [t, now(slide), ...modes, ...headings];
  }

  /** 1 while the modes of the piece are those of `t` and `y`, and −1 after that. */
  lasts(): Expr {
    const { graph, held, jumps } = this;
    const margins = held.switches
      .filter((each) => dependsOnState(graph, each))
      .map((each) => {
        const onItsSide = this.margin(graph.input("p", each.slot), each.held, ROUNDING);
        const k = jumps.findIndex(({ slot }) => slot === each.slot);
        if (k < 0) return onItsSide;
        const { above, below } = jumps[k];
        const bothPush = add(call("min", neg(above), below), mul(num(ON_SWITCH), sub(below, above)));
        // A piece also ends where the difference turns, since a step could cross the switch and come back unseen.
        const heading = graph.input("p", held.parameterCount + PIECE_SLOTS.firstMode + held.switches.length + k);
        const keepsHeading = this.margin(heading, this.rateOf(each.held, this.rhs), RATE_NOISE);
        return chosen(this.slidesAlong(k), bothPush, call("min", onItsSide, keepsHeading));
      });
    const isCrossed = compared({ kind: "call", name: "min", args: margins }, "<", ZERO);
    const hasMoved = compared(sub(graph.input("t", 0), this.slot("start")), ">", this.shortestPiece());
    return graph.add(chosen(allHold(hasMoved, isCrossed), neg(ONE), ONE));
  }

  private slot(name: keyof typeof PIECE_SLOTS): Expr {
    return this.graph.input("p", this.held.parameterCount + PIECE_SLOTS[name]);
  }

  private slidesAlong(k: number): ReturnType<typeof compared> {
    return compared(this.slot("slide"), "==", num(k + 1));
  }

  private shortestPiece(): Expr {
    return shortestPieceTo(this.graph, this.slot("stop"));
  }

  private noise(x: Expr, share: number): Expr {
    return add(mul(num(share), roundingMagnitudes(this.graph, [x])[0]), num(SMALLEST));
  }

  /** Negative once `x` is clearly not of that sign. */
  private margin(sign: Expr, x: Expr, share: number): Expr {
    return add(chosen(compared(sign, "==", ZERO), neg(call("abs", x)), mul(sign, x)), this.noise(x, share));
  }

  private rateOf(x: Expr, equations: readonly Expr[]): Expr {
    return derivativesAlong(this.graph, [x], ({ array, index }) => (array === "t" ? ONE : equations[index]))[0];
  }

  private jumpAt(at: Switch): Jump {
    const { graph, held } = this;
    const side = (mode: Expr): Expr[] => withSlots(graph, held.equations, new Map([[at.slot, mode]]));
    const [upper, lower] = [side(ONE), side(neg(ONE))];
    const [above, below] = [this.rateOf(at.held, upper), this.rateOf(at.held, lower)];
    const share = graph.add(chosen(compared(below, "!=", above), div(below, sub(below, above)), ZERO));
    // A threshold on one state pins that state. The mixture would leave it rounding errors to follow.
    const read = graph.reachable([at.held]).filter(({ input, varies }) => input && varies);
    const pinned = read.length === 1 ? read[0].input!.index : undefined;
    const slide = lower.map((low, i) => {
      if (referenceKey(low) === referenceKey(upper[i])) return low;
      return i === pinned ? ZERO : graph.add(add(low, mul(share, sub(upper[i], low))));
    });
    return { ...at, above, below, slide };
  }
}
