/**
 * What the solvers of exported Python, R and MATLAB decide is generated here, once for all of them. Each language adds
 * only a loop over pieces of time, which calls these routines and that language's own integrator:
 *
 * 1. `nextLandmark`, and a search of `forcingSigns` for a change of sign, give the stop of the piece.
 * 2. `beginPiece` gives its modes, which go behind the parameters.
 * 3. The integrator follows `pieceRhs` to the stop, or until `pieceLasts` turns negative.
 * 4. At a stop, `afterStop` makes the changes that are due.
 * 5. After any piece, `afterCondition` makes each change whose entry of `conditionsHold` has risen.
 */
import { add, call, isZero, num, ONE, type Expr } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import { referenceKey, referenceTo, WITH_STATE, type Graph, type GraphNode } from "../graph.ts";
import { numberResult, vectorResult, type Routine } from "../routines.ts";
import { guardsOf, holdSwitches, landmarksOf, type Switch } from "../switches.ts";
import { guardRoots } from "../system.ts";
import { signFormula } from "./formulas.ts";
import {
  dependsOnState,
  jumpingSwitches,
  Modes,
  modesAt,
  PIECE_SLOTS,
  shortestPieceTo,
  withSlots,
  type HeldEquations,
} from "./modes.ts";
import { nextLandmark, parameterOfMovedChange, stopRoutines } from "./timetable.ts";
import { isConditional, repeats } from "../../model/time/changes.ts";
import { derivativesAlong } from "../derivatives.ts";
import { isStaircase } from "../time/lookups.ts";
import { conditionAsNumber } from "../time/system-parts.ts";
import { conditionRoutines, optionNotExported } from "./conditions.ts";

/** Each switch that may slide needs both sides of the equations. This bounds their nodes in all. */
const MOST_SLIDING_NODES = 100_000;

const INSTEAD = "episym simulate and code compiled to JavaScript can solve this model.";
const EVERY_STOP =
  "A solver must stop at each time that next_stop gives, and call after_stop there if the file has it. Otherwise it may step over a change or a row.";
const CHATTER =
  "The solver follows switches on the state, and slides along one at a time. Where a switch flips ever faster, or the state slides along two at once, it stops with an error. episym simulate and code compiled to JavaScript can average over fast flips.";

const internal = (name: string, summary: string, result: Pick<Routine, "shape" | "entries">): Routine => ({
  name,
  summary,
  ofState: true,
  isInternal: true,
  ...result,
});

/** What a staircase is taken of, where the times of its jumps have no formula. */
function unsolvedStaircase(graph: Graph, written: readonly Expr[], switches: readonly Switch[]): string | undefined {
  const isOfState = ({ operation: x, varies }: GraphNode): boolean =>
    x.kind === "call" && isStaircase(x.name) && (varies & WITH_STATE) !== 0;
  if (graph.reachable(written).some(isOfState)) return "a state";
  const edges = switches.flatMap((each) => each.edges ?? []);
  const slopes = derivativesAlong(graph, edges, () => ONE);
  return slopes.some((slope) => graph.varies(slope)) ? "a formula that is not linear in time" : undefined;
}

/** A state that grows at a fixed rate can stand for the time, but gives the solver no landmarks. */
function notesOnClocks({ states }: Model, graph: Graph, { equations, switches }: HeldEquations): string[] {
  const isClock = (state: number): boolean => !isZero(equations[state]) && !graph.varies(equations[state]);
  const shaped = graph
    .reachable([...equations, ...switches.map(({ held }) => held)])
    .filter(({ operation }) => operation.kind === "call")
    .map(referenceTo);
  const clocks = graph
    .reachable(shaped)
    .flatMap(({ input }) => (input?.array === "y" && isClock(input.index) ? states[input.index] : []));
  return clocks.map(
    (name) =>
      `The solver may step over a short pulse that is timed by the state ${name}. Write the pulse in terms of t.`,
  );
}

/** The references with the modes that the switches have just after `t`, in a run to `end`. */
function justAfter(graph: Graph, references: readonly Expr[], switches: readonly Switch[], end: Expr): Expr[] {
  return withSlots(graph, references, modesAt(graph, switches, add(graph.input("t", 0), shortestPieceTo(graph, end))));
}

/** What stands for no time at all. */
const NEVER = num(1e300);

/** The stops that `stops` cannot list, for a solver of the user's own. */
function nextStopRoutine(model: Model, graph: Graph, switches: readonly Switch[]): Routine {
  const { known } = landmarksOf(graph, guardsOf(switches));
  const next = nextLandmark(model, graph, { known, searched: [], angles: [] }, NEVER);
  const [value] = justAfter(graph, [next], switches, add(call("abs", graph.input("t", 0)), ONE));
  const summary =
    "The first stop after t, with repeating changes, rows of tables and jumps of floor, ceil and mod. 1e300 is none.";
  return { name: "nextStop", summary, ofState: true, ...numberResult(value) };
}

/** With its switches held, a formula that is linear piece by piece has landmarks, which last until the next switch. */
function timeRoutines(model: Model, graph: Graph, { parameterCount, equations, switches }: HeldEquations): Routine[] {
  const t = graph.input("t", 0);
  const end = graph.input("p", parameterCount + PIECE_SLOTS.stop);
  const landmarks = landmarksOf(graph, [...equations, ...guardsOf(switches)]);
  const [next] = justAfter(graph, [nextLandmark(model, graph, landmarks, end)], switches, end);
  const summary = "The next time at which a piece must stop. The last time follows the parameters.";
  const routines = [internal("nextLandmark", summary, numberResult(next))];
  if (landmarks.searched.length === 0) return routines;
  const searched = withSlots(graph, landmarks.searched, modesAt(graph, switches, t));
  const signs = vectorResult(searched.map((x) => graph.add(signFormula(x))));
  return [
    ...routines,
    internal("forcingSigns", "Signs that change with time alone. A piece stops where one does.", signs),
  ];
}

/** The routines for solving in pieces, and notes on what is left out. Without `nextLandmark` a file has no solver. */
export function pieceRoutines(
  model: Model,
  graph: Graph,
  withSolver: boolean,
): { routines: Routine[]; notes: string[] } {
  const moved = parameterOfMovedChange(model, graph);
  if (moved !== undefined) {
    const lacking = withSolver ? "no solver and no list of stops" : "no list of stops";
    const note = `There is ${lacking}: ${moved} is changed, and also gives the time of a change. Give the time a parameter of its own.`;
    return { routines: [], notes: [note] };
  }
  const parameterCount = model.parameters.length;
  const conditional = model.changes.filter(isConditional);
  const written = model.equations.map((x) => graph.add(x));
  const truths = conditional.map((change) => graph.add(conditionAsNumber(change)));
  const { held: all, switches } = holdSwitches(graph, [...written, ...truths], parameterCount + PIECE_SLOTS.firstMode);
  const landmarks = landmarksOf(graph, [...written, ...switches.map(({ difference }) => difference)]);
  const routines = stopRoutines(model, graph, landmarks);
  const unsolved = unsolvedStaircase(graph, [...written, ...truths], switches);
  const stopsRecur = model.changes.some(repeats) || switches.some(({ edges }) => edges);
  if (stopsRecur) routines.push(nextStopRoutine(model, graph, switches));
  if (!withSolver) {
    const notes = [
      ...(stopsRecur ? [EVERY_STOP] : []),
      ...(unsolved ? [`No function gives the times at which floor, ceil or mod of ${unsolved} jumps. ${INSTEAD}`] : []),
      ...(conditional.length > 0 ? [`No function here makes the changes on a condition. ${INSTEAD}`] : []),
    ];
    return { routines, notes };
  }

  const refusal = (cause: string): ReturnType<typeof pieceRoutines> => ({
    routines,
    notes: [`There is no solver: ${cause}. ${INSTEAD}`],
  });
  if (unsolved) return refusal(`it could step over the jumps of floor, ceil or mod of ${unsolved}`);
  const option = optionNotExported(conditional);
  if (option) return refusal(`it cannot make a change on a condition that has ${option}`);
  const equations = guardRoots(model, graph, all.slice(0, written.length));
  const held = { parameterCount, equations, conditions: all.slice(written.length), switches };
  const jumping = jumpingSwitches(graph, held);
  if (jumping.length * graph.reachable(equations).length > MOST_SLIDING_NODES) {
    return refusal(`the model is too large to follow its ${jumping.length} switches on the state`);
  }

  routines.push(...timeRoutines(model, graph, held));
  if (conditional.length > 0) {
    const holding = justAfter(graph, held.conditions, switches, graph.input("p", parameterCount + PIECE_SLOTS.stop));
    routines.push(...conditionRoutines(model, graph, conditional, holding));
  }
  const notes = [...(jumping.length > 0 ? [CHATTER] : []), ...notesOnClocks(model, graph, held)];

  const modes = new Modes(graph, held, jumping);
  if (switches.length > 0) {
    const summary = "The modes of the switches from t on. The stop follows the parameters.";
    routines.push(internal("beginPiece", summary, vectorResult(modes.beginning())));
  }
  if (modes.rhs.some((x, i) => referenceKey(x) !== referenceKey(written[i]))) {
    const summary =
      "The derivatives as the solver follows them: with any switches held at the modes that follow the stop.";
    routines.push(internal("pieceRhs", summary, vectorResult(modes.rhs)));
  }
  if (switches.some((each) => dependsOnState(graph, each))) {
    routines.push(
      internal("pieceLasts", "1 while the modes are right, and -1 after that.", numberResult(modes.lasts())),
    );
  }
  return { routines, notes };
}
