// Random models of the kinds that papers print. The generator knows what it built: the flows, which of them are new
// infections, the infected states and the disease-free state. Formulas are valid both in a model file and in JavaScript.
import { randomNumbers, scramble } from "../../../src/floating/random.ts";
import { spell } from "./spelling.ts";

/** Seeded choices. */
export function dice(seed) {
  const random = randomNumbers(scramble(seed + 1));
  return {
    random,
    chance: (probability) => random() < probability,
    pick: (list) => list[Math.floor(random() * list.length)],
    /** Three digits, uniform in the logarithm. */
    between: (low, high) => Number((low * (high / low) ** random()).toPrecision(3)),
  };
}

/** A model under construction. */
class Draft {
  /** What was chosen, to describe the model by. */
  traits = [];
  states = [];
  infected = [];
  values = {};
  /** The parameters that lie in (0, 1). */
  fractions = [];
  /** The parameters that scale transmission. */
  transmission = [];
  initial = {};
  /** Each total's states, by its name. */
  totals = {};
  /** The totals that never change. */
  conserved = [];
  /** Formulas of the parameters and of each total's size at the start, `N_start`. A state that is not named is 0. */
  diseaseFree = {};
  /** `{ from, to, terms, kind, perHead }`. The rate is the sum of the terms. The kind is "infection" or "shedding". */
  flows = [];

  constructor(readonly dice) {}

  has(trait, probability) {
    if (this.dice.chance(probability)) this.traits.push(trait);
    return this.traits.includes(trait);
  }

  oneOf(traits) {
    this.traits.push(this.dice.pick(traits));
    return this.traits.at(-1);
  }

  /** A population that grows for ever has a threshold only where nothing depends on its size. */
  isGrowing() {
    return this.traits.includes("growing");
  }

  parameter(name, low, high) {
    this.values[name] ??= this.dice.between(low, high);
    return name;
  }

  fraction(name) {
    if (!this.fractions.includes(name)) this.fractions.push(name);
    return this.parameter(name, 0.1, 0.9);
  }

  state(name, { total = undefined, isInfected = false, initial = 0 }) {
    this.states.push(name);
    this.initial[name] = initial;
    if (isInfected) this.infected.push(name);
    if (total) this.totals[total] = [...(this.totals[total] ?? []), name];
    return name;
  }

  /** A flow at a constant rate for each member of `from`. */
  move(from, to, perHead) {
    this.flows.push({ from, to, terms: [`${perHead}*${from}`], perHead });
  }
}

const HOSTS = 1000;
const VECTORS = 4000;

/** `force` is that of one infectious state, `exposure` stands for S in the incidence, and `scale` is the size of beta. */
const INCIDENCES = {
  "mass action": { scale: 1 / HOSTS, force: (_, beta, source) => `${beta}*${source}` },
  standard: { scale: 1, force: (_, beta, source) => `${beta}*${source}/N` },
  saturated: {
    scale: 1 / HOSTS,
    force: (draft, beta, source) => `${beta}*${source}/(1 + ${draft.parameter("a", 0.001, 0.1)}*${source})`,
  },
  power: {
    scale: 1 / HOSTS,
    force: (_, beta, source) => `${beta}*${source}`,
    exposure: (draft, target) => `${target}**${draft.parameter("q", 0.8, 1.2)}`,
  },
  media: {
    scale: 1 / HOSTS,
    force: (draft, beta, source) => `${beta}*exp(-${draft.parameter("m", 0.001, 0.05)}*${source})*${source}`,
  },
  "saturated media": {
    scale: 1,
    force: (draft, beta, source) =>
      `${beta}*(1 - ${draft.fraction("c")}*${source}/(${draft.parameter("m", 5, 100)} + ${source}))*${source}/N`,
  },
};

/** Adds the stages of one strain. Gives where a new case enters, and the infectious states with their weights. */
function addCourse(draft, suffix, recovered) {
  const stage = (name, initial = 0) => draft.state(name + suffix, { total: "N", isInfected: true, initial });
  const rate = (name, low, high) => draft.parameter(name + suffix, low, high);
  const latent = draft.has("latent", suffix ? 0.2 : 0.55) ? stage("E") : undefined;
  const ill = stage("I", 5);
  const sources = [{ state: ill, weight: "" }];
  const isElaborate = suffix === "";
  if (latent && isElaborate && draft.has("asymptomatic", 0.3)) {
    const [silent, share, onset] = [stage("A"), draft.fraction("p"), rate("sigma", 0.1, 0.5)];
    draft.move(latent, ill, `${share}*${onset}`);
    draft.move(latent, silent, `(1 - ${share})*${onset}`);
    draft.move(silent, recovered, rate("gamma_A", 0.05, 0.3));
    sources.push({ state: silent, weight: `*${rate("eta", 0.2, 0.9)}` });
  } else if (latent) draft.move(latent, ill, rate("sigma", 0.1, 0.5));
  draft.move(ill, recovered, rate("gamma", 0.05, 0.3));
  if (isElaborate && draft.has("second stage", 0.2)) {
    const late = stage("J");
    draft.move(ill, late, rate("kappa", 0.05, 0.3));
    draft.move(late, recovered, rate("gamma_J", 0.05, 0.3));
    sources.push({ state: late, weight: `*${rate("theta", 0.2, 2)}` });
  }
  if (!draft.isGrowing() && draft.has("saturated treatment", 0.1)) {
    const treated = `${rate("tau", 0.1, 1)}*${ill}/(1 + ${rate("h", 0.01, 1)}*${ill})`;
    draft.flows.push({ from: ill, to: recovered, terms: [treated] });
  }
  return { suffix, entry: latent ?? ill, ill, sources };
}

function transmissionRate(draft, name, scale) {
  draft.transmission.push(name);
  return draft.parameter(name, 0.1 * scale, 1.5 * scale);
}

/** Adds vectors that catch the infection from the infectious states. Gives their force on the hosts. */
function addVectors(draft, sources, { scale }) {
  const perHost = scale === 1 ? "/N" : "";
  const healthy = draft.state("S_v", { total: "N_v", initial: VECTORS });
  const carrying = draft.state("I_v", { total: "N_v", isInfected: true });
  const death = draft.parameter("mu_v", 0.05, 0.2);
  const isRecruited = draft.has("vector recruitment", 0.6);
  const births = isRecruited ? draft.parameter("Lambda_v", 200, 800) : `${death}*N_v`;
  draft.diseaseFree[healthy] = isRecruited ? `${births}/${death}` : "N_v_start";
  if (!isRecruited) draft.conserved.push("N_v");
  const beta = transmissionRate(draft, "beta_v", scale / 3);
  const bites = sources.map(({ state, weight }) => `${beta}${weight}*${state}${perHost}*${healthy}`);
  draft.flows.push({ to: healthy, terms: [births] }, { from: healthy, to: carrying, terms: bites, kind: "infection" });
  for (const state of [healthy, carrying]) draft.move(state, undefined, death);
  return `${transmissionRate(draft, "beta_h", scale / 3)}*${carrying}${perHost}`;
}

/** Adds a reservoir into which `ill` sheds. Gives its force on the hosts. */
function addReservoir(draft, ill) {
  const water = draft.state("W", { isInfected: true });
  draft.flows.push({ to: water, terms: [`${draft.parameter("xi", 0.1, 2)}*${ill}`], kind: "shedding" });
  draft.move(water, undefined, draft.parameter("delta", 0.1, 1));
  if (!draft.has("dose response", 0.5)) return `${transmissionRate(draft, "beta_W", 0.2 / HOSTS)}*${water}`;
  return `${transmissionRate(draft, "beta_W", 0.2)}*${water}/(${draft.parameter("k", 500, 5000)} + ${water})`;
}

function addInfection(draft, course, incidence, susceptibles) {
  const { suffix, entry, ill, sources } = course;
  const route =
    suffix || draft.isGrowing() ? "direct" : draft.oneOf(["direct", "direct", "direct", "vectors", "reservoir"]);
  const forces = [];
  if (route === "vectors") forces.push(addVectors(draft, sources, incidence));
  else {
    const beta = transmissionRate(draft, `beta${suffix}`, incidence.scale);
    forces.push(...sources.map(({ state, weight }) => incidence.force(draft, beta + weight, state)));
  }
  if (route === "reservoir") forces.push(addReservoir(draft, ill));
  for (const { state, factor } of susceptibles) {
    const exposure = factor + (state === "S" ? (incidence.exposure?.(draft, state) ?? state) : state);
    const terms = forces.map((force) => `${force}*${exposure}`);
    draft.flows.push({ from: state, to: entry, terms, kind: "infection", forces, exposure });
  }
}

/** Adds births and deaths. Gives the size of the population without infection, and the rate at which it turns over. */
function addDemography(draft, kind, courses) {
  const isFatal = kind !== "replacement" && draft.has("fatal", kind === "closed" ? 0.15 : 0.5);
  if (isFatal)
    for (const { ill, suffix } of courses) draft.move(ill, undefined, draft.parameter(`d${suffix}`, 0.005, 0.1));
  if (!isFatal && ["closed", "replacement"].includes(kind)) draft.conserved.push("N");
  if (kind === "closed") return { size: "N_start", turnover: "0" };
  const death = draft.parameter("mu", 0.01, 0.04);
  for (const state of draft.totals.N) draft.move(state, undefined, death);
  const born = (rate) => draft.flows.push({ to: "S", terms: [rate] });
  if (kind === "recruitment") {
    born(draft.parameter("Lambda", 10, 40));
    return { size: "Lambda/mu", turnover: death };
  }
  if (kind === "replacement") {
    born(`${death}*N`);
    return { size: "N_start", turnover: death };
  }
  const birth = draft.parameter("b", 0.05, 0.1);
  if (kind === "growing") {
    born(`${birth}*N`);
    return { size: "N_start", turnover: birth };
  }
  born(`${birth}*N*(1 - N/${draft.parameter("K", 1000, 3000)})`);
  return { size: "K*(1 - mu/b)", turnover: death };
}

/** The model that belongs to a seed: a `Draft`, and its `text` as someone might type it. */
export function randomModel(seed) {
  const draft = new Draft(dice(seed));
  const demography = draft.oneOf(["closed", "recruitment", "recruitment", "replacement", "growing", "logistic"]);
  const incidence =
    INCIDENCES[draft.oneOf(draft.isGrowing() ? ["standard"] : ["mass action", "standard", ...Object.keys(INCIDENCES)])];
  const susceptibles = [{ state: draft.state("S", { total: "N", initial: HOSTS }), factor: "" }];
  const isVaccinated = draft.has("vaccination", 0.25);
  if (isVaccinated) {
    draft.move("S", draft.state("V", { total: "N" }), draft.parameter("nu", 0.005, 0.1));
    draft.move("V", "S", draft.parameter("omega_V", 0.005, 0.1));
    if (draft.has("leaky", 0.6)) susceptibles.push({ state: "V", factor: `(1 - ${draft.fraction("epsilon")})*` });
  }
  const isImmunising = draft.has("immunity", 0.8);
  const suffixes = draft.has("strains", 0.2) ? ["_1", "_2"] : [""];
  const courses = suffixes.map((suffix) => addCourse(draft, suffix, isImmunising ? "R" : "S"));
  if (isImmunising) {
    // Where nobody dies, those who relapse might stay infected for ever, and R0 would be infinite.
    const relapses = courses.length === 1 && demography !== "closed" && draft.has("relapse", 0.2);
    draft.state("R", { total: "N", isInfected: relapses });
    if (relapses) draft.move("R", "I", draft.parameter("rho", 0.005, 0.05));
    if (draft.has("waning", 0.45)) draft.move("R", "S", draft.parameter("omega", 0.005, 0.1));
    if (!relapses && draft.has("reinfection", 0.12)) {
      susceptibles.push({ state: "R", factor: `${draft.parameter("psi", 0.2, 3)}*` });
    }
  }
  for (const course of courses) addInfection(draft, course, incidence, susceptibles);
  const { size, turnover } = addDemography(draft, demography, courses);
  const vaccinated = isVaccinated ? `nu/(nu + omega_V + ${turnover})` : "0";
  draft.diseaseFree.S = `${size}*(1 - ${vaccinated})`;
  if (isVaccinated) draft.diseaseFree.V = `${size}*${vaccinated}`;
  return { ...draft, traits: [...new Set(draft.traits)], text: spell(draft) };
}
