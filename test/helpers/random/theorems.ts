// Tries each theorem that is proved of a random model, and each counterexample, against the generator's own numbers.
import { theorems } from "../../../src/analysis/theorems/theorems.ts";
import { ultimateBounds } from "../../../src/analysis/theorems/bounds.ts";
import { numeric } from "../../../src/analysis/workspace/evaluation.ts";
import { comparedIn } from "../../../src/algebra/trees/walk.ts";
import { modelOf } from "../models.ts";
import { dice, randomModel } from "./models.ts";
import { numbersOf, sum } from "./numbers.ts";

/** Runge–Kutta steps that keep pace with the fastest relative change, until `isDone` or `most` steps. */
function follow(slopes, start, isDone, most = 30_000) {
  let y = start;
  const ahead = (k, h) => y.map((x, i) => x + h * k[i]);
  let step = 0.01;
  for (let count = 0; count < most && !isDone(y); count++) {
    const a = slopes(y);
    const b = slopes(ahead(a, step / 2));
    const c = slopes(ahead(b, step / 2));
    const d = slopes(ahead(c, step));
    const next = y.map((x, i) => x + (step * (a[i] + 2 * b[i] + 2 * c[i] + d[i])) / 6);
    const error = Math.max(...y.map((x, i) => Math.abs(next[i] - x - step * b[i]) / (Math.abs(x) + 1e-12)));
    if (error < 1e-3 && next.every((x) => x >= 0)) y = next;
    step *= error < 1e-3 && y === next ? 1.1 : 0.5;
  }
  return y;
}

/** The faults of one seed's model, and the kinds of comparison that were made. */
export function tryTheorems(seed, samples = 4) {
  const draft = randomModel(seed);
  const model = modelOf(draft.text);
  const [faults, compared] = [[], new Set()];
  const hold = (kind, isTrue) => {
    compared.add(kind);
    if (!isTrue) faults.push(`seed ${seed} (${draft.traits.join(", ")}): ${kind}`);
  };
  const [all, { random }, numbersAt] = [theorems(model), dice(seed + 7), numbersOf(draft)];
  const places = draft.infected.map((state) => draft.states.indexOf(state));
  const burden = (y) => sum(places.map((i) => y[i]));
  const apart = (a, b) => Math.max(...a.map((x, i) => Math.abs(Math.log(x / b[i]))));

  for (let sample = 0; sample < samples; sample++) {
    const moved = ([name, x]) => [name, draft.fractions.includes(name) ? x : x * 5 ** (2 * random() - 1)];
    const values = Object.fromEntries(Object.entries(draft.values).map(moved));
    const numbers = numbersAt(values);
    if (!numbers.diseaseFree.every((x) => x >= 0)) continue;
    // Each constant total keeps its size, on which the equilibrium and R0 depend.
    const scaled = (y) =>
      y.map((x, i) => {
        const members = draft.conserved.map((name) => draft.totals[name]).find((all) => all.includes(draft.states[i]));
        const totalIn = (values) => sum(members.map((state) => values[draft.states.indexOf(state)]));
        return members ? (x * totalIn(numbers.start)) / totalIn(y) : x;
      });
    const start = scaled(draft.states.map(() => sum(numbers.diseaseFree) * 10 ** (-2 * random())));
    const at = (y) => new Map([...Object.entries(values), ...draft.states.map((state, i) => [state, y[i]])]);
    const meets = (conditions) =>
      conditions.every((condition) => {
        const [left, right] = comparedIn(condition).map((x) => numeric(model, x, at(start)));
        return condition.relation === "==" || (condition.relation[0] === ">" ? left > right : left < right);
      });
    const applies = (name) => all[name].verdict === "proved" && meets(all[name].conditions);
    const R0 = applies("dfeGlobal") || applies("endemicUnique") ? numbers.reproductionNumber() : NaN;
    const positive = numbers.searchEndemic({ random }).filter((y) => y.every((x) => x > 1e-7));

    if (applies("dfeGlobal") && R0 < 0.8) {
      const isOver = (y) => burden(y) < 1e-4 * burden(start);
      hold("extinction", positive.length === 0 && isOver(follow(numbers.slopes, start, isOver)));
    }
    if (applies("endemicLocal")) for (const y of positive) hold("eigenvalues", numbers.growthAt(y) < 1e-7);
    if (applies("endemicUnique") && R0 > 1 && positive.length > 0)
      hold(
        "uniqueness",
        positive.every((y) => apart(y, positive[0]) < 1e-4),
      );
    if (applies("endemicGlobal") && R0 > 1.2 && positive.length > 0) {
      const isNear = (y) => apart(y, positive[0]) < 0.05;
      hold("attraction", isNear(follow(numbers.slopes, start, isNear, 200_000)));
    }
    const { bounds = [], conditions = [] } = ultimateBounds(model).value ?? {};
    // A constant total's size is a symbol that the generator's values lack.
    const limitOf = ({ limit }) => numeric(model, limit, at(start)) || Infinity;
    for (const y of meets(conditions) ? positive : [])
      for (const bound of bounds) hold("bounds", numeric(model, bound.sum, at(y)) <= (1 + 1e-6) * limitOf(bound));
  }

  for (const { witness } of Object.values(all)) {
    if (!witness?.state.size || draft.conserved.length > 0 || witness.state.size < draft.states.length) continue;
    const numberOf = (f) => f.toNumber(() => NaN);
    const given = Object.fromEntries(Array.from(witness.parameters, ([name, f]) => [name, numberOf(f)]));
    const numbers = numbersAt({ ...draft.values, ...given });
    const y = draft.states.map((state) => numberOf(witness.state.get(state)));
    hold("counterexample", numbers.imbalance(y) < 1e-6);
    if (witness.kind === "unstable") hold("instability", numbers.growthAt(y) > 0);
  }
  return { faults: [...new Set(faults)], compared };
}

export function tryManyTheorems(first, count, samples) {
  const all = Array.from({ length: count }, (_, i) => tryTheorems(first + i, samples));
  return {
    faults: all.flatMap(({ faults }) => faults),
    compared: [...new Set(all.flatMap(({ compared }) => [...compared]))],
  };
}
