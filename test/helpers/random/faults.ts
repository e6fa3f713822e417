// Holds what `derive` says of a random model against that model's numbers.
import { evaluate } from "../../../src/algebra/trees/evaluate.ts";
import { derive, readModel } from "../../../src/index.ts";
import { formulaOf } from "../models.ts";
import { dice, randomModel } from "./models.ts";
import { numbersOf, sum } from "./numbers.ts";

const SAMPLES = 8;
/** A real part nearer to zero than this decides nothing, as the Jacobian comes from differences. */
const MARGIN = 1e-6;

const isClose = (a, b, tolerance = 1e-5) => Math.abs(a - b) <= tolerance * (Math.abs(a) + Math.abs(b)) + 1e-8;
const areClose = (a, b) => a.every((x, i) => isClose(x, b[i]) || Math.abs(x - b[i]) < 1e-6);

/** One model, what was derived of it, and the comparisons made so far. */
class Trial {
  faults = [];
  /** The kinds of comparison that were made. */
  compared = new Set();
  #trees = new Map();

  constructor(seed, model, result) {
    Object.assign(this, { seed, model, result, dice: dice(-seed - 2), numbersAt: numbersOf(model) });
    this.given = this.numbersAt(model.values);
    this.isGrowing = model.traits.includes("growing");
    const drawn = Array.from({ length: SAMPLES }, () => this.numbersAt(this.#otherValues()));
    /** The given values and others, at each of which the population lives. */
    this.samples = [this.given, ...drawn.filter(({ diseaseFree }) => diseaseFree[0] > 1)];
  }

  #otherValues() {
    const { random, between } = this.dice;
    const redrawn = (name, value) => {
      if (this.model.fractions.includes(name)) return random();
      return name === "q" ? between(0.7, 1.3) : value * between(0.1, 10);
    };
    return Object.fromEntries(Object.entries(this.model.values).map(([name, value]) => [name, redrawn(name, value)]));
  }

  hold(kind, isRight, details) {
    this.compared.add(kind);
    if (isRight || this.faults.some((fault) => fault.kind === kind)) return;
    this.faults.push({ kind, seed: this.seed, traits: this.model.traits, details, text: this.model.text });
  }

  /** The value of one of the result's formulas. */
  valueOf(formula, { values }, y = []) {
    const { states, initial, totals } = this.model;
    const named = (name) => {
      if (name in values) return values[name];
      if (states.includes(name)) return y[states.indexOf(name)];
      if (name in this.result.abbreviations) return this.valueOf(this.result.abbreviations[name], { values }, y);
      const stem = name.replace(/_?(0|init)$/, "");
      if (stem in initial) return initial[stem];
      if (stem in totals) return sum(totals[stem].map((state) => initial[state]));
      throw new Error(`${formula} has the unknown name ${name}`);
    };
    if (!this.#trees.has(formula)) this.#trees.set(formula, formulaOf(formula));
    return evaluate(this.#trees.get(formula), named);
  }

  /** Whether a comparison such as "a > b" is true, or false by rounding alone. */
  isTrue(comparison, sample, y = []) {
    const [left, relation, right] = comparison.split(/ ([<>]?=|[<>]) /);
    const [a, b] = [left, right].map((side) => this.valueOf(side, sample, y));
    const isEqual = Math.abs(a - b) <= 1e-9 * Math.abs(b);
    return isEqual || (relation.startsWith("<") && a < b) || (relation.startsWith(">") && a > b);
  }

  /** A counter, which an equilibrium leaves out, is 0. */
  vector(named, valueOf = (x) => x) {
    return this.model.states.map((state) => (state in named ? valueOf(named[state]) : 0));
  }

  /** A sample with its rates of transmission scaled so that R0 is `target`. */
  withR0(sample, target) {
    for (let round = 0; round < 60; round++) {
      const ratio = target / sample.reproductionNumber();
      if (Math.abs(ratio - 1) < 1e-9) break;
      const scaled = this.model.transmission.map((name) => [name, sample.values[name] * ratio]);
      sample = this.numbersAt({ ...sample.values, ...Object.fromEntries(scaled) });
    }
    return sample;
  }
}

/** The ways to take R0 that the literature has for this model: shedding may count as new, and growth may dilute. */
function conventions({ isGrowing }) {
  const plain = (sample) => sample.reproductionNumber();
  const withShedding = (sample) => sample.reproductionNumber({ kinds: ["infection", "shedding"] });
  const inShares = (sample) => sample.reproductionNumber({ dilution: sample.values.b - sample.values.mu });
  return [plain, withShedding, ...(isGrowing ? [inShares] : [])];
}

function holdStructure(trial) {
  const { model, result, given } = trial;
  const sorted = (states) => [...(states ?? [])].sort().join();
  trial.hold(
    "infected",
    sorted(result.infected) === sorted(model.infected),
    result.infected ?? result.reasons.infected,
  );
  const internal = Object.entries(result.reasons).filter(([, reason]) =>
    /internal|undefined|\[object|NaN/.test(reason),
  );
  trial.hold("reasons", internal.length === 0, internal[0]);
  const y = model.states.map(() => trial.dice.between(10, 300));
  const expected = given.jacobian(y);
  const order = result.states.map((state) => model.states.indexOf(state));
  result.jacobian?.forEach((row, i) =>
    row.forEach((entry, j) =>
      trial.hold("jacobian", isClose(trial.valueOf(entry, given, y), expected.get(order[i], order[j])), entry),
    ),
  );
}

function holdThreshold(trial) {
  const { result, given, samples } = trial;
  const { values } = result;
  const convention = conventions(trial).find((R0) => isClose(R0(given), values.R0));
  trial.hold("R0", convention !== undefined, {
    found: values.R0 ?? result.reasons.R0,
    right: given.reproductionNumber(),
  });
  if (values.dfe && !trial.isGrowing)
    trial.hold("dfe", areClose(trial.vector(values.dfe), given.diseaseFree), [values.dfe, given.diseaseFree]);
  if (!convention) return;
  for (const sample of result.R0 ? samples : []) {
    trial.hold("formula of R0", isClose(trial.valueOf(result.R0, sample), convention(sample)), [
      result.R0,
      sample.values,
    ]);
  }
  const R0With = (name, value) => convention(trial.numbersAt({ ...given.values, [name]: value }));
  for (const [name, value] of Object.entries(given.values)) {
    const [elasticity, critical] = [values.elasticities?.[name] ?? null, values.critical?.[name] ?? null];
    const slope = Math.log(R0With(name, value * 1.0001) / R0With(name, value / 1.0001)) / Math.log(1.0001 ** 2);
    if (elasticity !== null)
      trial.hold("elasticity", Math.abs(elasticity - slope) < 1e-3 * (1 + Math.abs(slope)), {
        name,
        elasticity,
        slope,
      });
    if (critical !== null) trial.hold("critical value", isClose(R0With(name, critical), 1, 1e-4), { name, critical });
  }
}

function holdEquilibria(trial) {
  const { result, given } = trial;
  const { endemic, others, complete } = result.values;
  for (const { state, stable } of [...(endemic ?? []), ...(others ?? [])]) {
    const y = trial.vector(state);
    if (!(y[0] > 0)) continue; // Incidence may have no derivative where nobody is susceptible.
    trial.hold("equilibrium", given.imbalance(y) < 1e-6, state);
    const growth = given.growthAt(y);
    if (stable !== null && Math.abs(growth) > MARGIN)
      trial.hold("stability in numbers", stable === growth < 0, { state, stable, growth });
  }
  if (!endemic) return;
  for (const y of given.searchEndemic(trial.dice)) {
    const isListed = endemic.some(({ state }) => areClose(trial.vector(state), y));
    trial.hold(complete ? "complete list" : "searched list", isListed, { lacks: y, endemic });
  }
}

/** Whether a verdict for all values allows this largest real part. */
function allows(verdict, growth, R0) {
  if (Number.isNaN(growth)) return true;
  if (verdict === "stable" || verdict === "neutral") return growth < MARGIN;
  if (verdict === "not stable") return growth > -MARGIN;
  if (verdict === "threshold") return R0 < 1 ? growth < MARGIN : growth > -MARGIN;
  return true;
}

function holdClosedForms(trial, sample) {
  const { endemic, endemicConditions, stability } = trial.result;
  endemic?.forEach((form, i) => {
    if (!endemicConditions[i].every((condition) => trial.isTrue(condition, sample))) return;
    const y = trial.vector(form, (formula) => trial.valueOf(formula, sample));
    const details = { form, y, values: sample.values };
    trial.hold("closed form", y.every((x) => x > -1e-6) && sample.imbalance(y) < 1e-5, details);
    const verdict = stability.endemic?.[i]?.verdict ?? "conditional";
    if (verdict !== "conditional" && y[0] > 0)
      trial.hold("endemic stability", allows(verdict, sample.growthAt(y)), { verdict, ...details });
  });
}

function holdBounds(trial, sample) {
  const { model, result } = trial;
  const bounded = (result.totals ?? []).filter(
    ({ ceiling, provided }) => ceiling && provided.every((formula) => trial.valueOf(formula, sample) > 0),
  );
  const totalOf = (states, y) => sum(states.map((state) => y[model.states.indexOf(state)]));
  // One ceiling may rest on another, as a reservoir's does on the hosts'. So every total is put at its own.
  const shares = model.states.map(() => trial.dice.between(0.001, 1));
  const y = model.states.map((state, i) => {
    const total = bounded.find(({ states }) => states.includes(state));
    return total ? (shares[i] * trial.valueOf(total.ceiling, sample)) / totalOf(total.states, shares) : shares[i];
  });
  for (const { states, ceiling } of y[0] > 0 ? bounded : []) {
    const rise = totalOf(states, sample.slopes(y));
    trial.hold("ceiling", rise < 1e-9 * totalOf(states, y), { states, ceiling, values: sample.values });
  }
  // Logistic births are negative above the capacity, and saturated media make incidence negative for c > 1.
  // Every other flow stops when its source is empty.
  const refuted = result.positivity?.filter(({ verdict }) => verdict === "fails") ?? [];
  const mayFail = model.traits.includes("logistic") || model.traits.includes("saturated media");
  if (!mayFail) trial.hold("positivity", refuted.length === 0, refuted);
}

function holdProofs(trial, sample) {
  const { stability, bifurcation, lyapunov } = trial.result;
  const { values } = sample;
  const verdict = stability.dfe?.verdict ?? "conditional";
  if (verdict !== "conditional") {
    const growth = sample.growthAt(sample.diseaseFree);
    trial.hold("disease-free stability", allows(verdict, growth, sample.reproductionNumber()), {
      verdict,
      growth,
      values,
    });
  }
  const sign = { forward: -1, backward: 1 }[bifurcation?.direction];
  const a = sign && trial.withR0(sample, 1).curvature(Object.keys(bifurcation.v)[0]);
  if (Math.abs(a) > 1e-2)
    trial.hold("direction for all values", Math.sign(a) === sign, { direction: bifurcation.direction, a, values });
  if (lyapunov && lyapunov.verdict !== "not proved") {
    const below = trial.withR0(sample, 0.97);
    const survivor = below
      .searchEndemic(trial.dice)
      .find((y) => lyapunov.region.every((bound) => trial.isTrue(bound, below, y)));
    trial.hold("dying out", survivor === undefined, { survivor, values: below.values });
  }
}

function holdDirection(trial) {
  const { bifurcation, centreManifold } = trial.result.values;
  const sign = { forward: -1, backward: 1 }[bifurcation];
  if (!sign) return;
  const critical = trial.numbersAt({ ...trial.given.values, [centreManifold.parameter]: centreManifold.critical });
  trial.hold("place of the bifurcation", isClose(critical.reproductionNumber(), 1), centreManifold);
  const a = critical.curvature();
  if (Math.abs(a) > 1e-2) trial.hold("direction", Math.sign(a) === sign, { bifurcation, a });
}

/** Derives the model of a seed. Gives the first fault of each kind, and the kinds of comparison that were made. */
export async function tryRandomModel(seed) {
  const model = randomModel(seed);
  const trial = new Trial(seed, model, await derive(readModel(model.text)));
  holdStructure(trial);
  holdThreshold(trial);
  // A growing population has no state of rest, and what is said of its shares is not compared.
  if (!trial.isGrowing) {
    holdEquilibria(trial);
    holdDirection(trial);
    for (const sample of trial.samples)
      for (const hold of [holdClosedForms, holdBounds, holdProofs]) hold(trial, sample);
  }
  return { faults: trial.faults, compared: [...trial.compared] };
}

/** The faults in the models of the seeds from `first` on, and every kind of comparison that was made. */
export async function tryRandomModels(first, count) {
  const trials = [];
  for (let seed = first; seed < first + count; seed++) trials.push(await tryRandomModel(seed));
  return {
    faults: trials.flatMap(({ faults }) => faults),
    compared: [...new Set(trials.flatMap(({ compared }) => compared))],
  };
}
