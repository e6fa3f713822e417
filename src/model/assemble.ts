// The last step of every reader: puts definitions in order, finds the parameters, and holds the model to its rules.
import { evaluate } from "../algebra/trees/evaluate.ts";
import { sym, TIME, type Expr } from "../algebra/trees/expr.ts";
import { children, comparedIn, mapChildren, symbolsOf } from "../algebra/trees/walk.ts";
import { InputError, type Place } from "./error.ts";
import { LIMITS, pastLimit } from "./limits.ts";
import type { Change, Model } from "./model.ts";

/** A model as a reader has it: definitions in any order, and no list of parameters. */
export type Draft = Pick<Model, "file" | "states" | "equations"> & Partial<Omit<Model, "parameters">>;

type Where = { place?: Place; file: string };

const changeFormulas = (change: Change): Expr[] => [change.time, ...change.assignments.values()];

/** Every formula that may name a parameter, with the key of its place in `places`. */
export function formulasOf(model: Draft): [key: string, formula: Expr][] {
  const under = (key: string, formulas: Iterable<Expr> = []): [string, Expr][] => [...formulas].map((x) => [key, x]);
  return [
    ...model.equations.map((x, i): [string, Expr] => [model.states[i], x]),
    ...(model.definitions ?? []),
    ...[...(model.initial ?? [])].map(([state, x]): [string, Expr] => [`${state}(0)`, x]),
    ...under("new infections:", model.newInfections?.values()),
    ...under("disease-free:", model.diseaseFree?.values()),
    ...under("at t", model.changes?.flatMap(changeFormulas)),
    ...[...(model.scenarios ?? [])].flatMap(([name, { values, initial, changes }]) =>
      under(`scenario ${name}`, [...values.values(), ...initial.values(), ...changes.flatMap(changeFormulas)]),
    ),
    ...under("assume:", model.assumptions?.flatMap(comparedIn)),
  ];
}

/** The definitions, each after those that it uses and otherwise as they came. A long chain takes no stack. */
function inOrder(definitions: ReadonlyMap<string, Expr>, where: (key: string) => Where): Map<string, Expr> {
  const ordered = new Map<string, Expr>();
  const path: { name: string; formula: Expr; uses: string[] }[] = [];
  const onPath = new Set<string>();
  function enter(name: string): void {
    const formula = definitions.get(name);
    if (!formula || ordered.has(name)) return;
    if (onPath.has(name)) {
      const names = [...onPath].slice([...onPath].indexOf(name));
      const circle = names.length > 8 ? [...names.slice(0, 8), "…"] : names;
      const hint = names.length > 1 ? [...circle, name].join(" uses ") : `for an equation, write ${name}' = …`;
      throw new InputError(`${name} is defined by itself`, { ...where(name), hint });
    }
    onPath.add(name);
    path.push({ name, formula, uses: symbolsOf(formula).reverse() });
  }
  for (const name of definitions.keys()) {
    for (enter(name); path.length;) {
      const top = path[path.length - 1];
      const next = top.uses.pop();
      if (next !== undefined) enter(next);
      else {
        ordered.set(top.name, top.formula);
        onPath.delete(top.name);
        path.pop();
      }
    }
  }
  return ordered;
}

/** What a formula comes to once its definitions are written out. */
interface Measure {
  size: number;
  depth: number;
  /** A bound on its degree, numbers counting as names, and so on how fast exact arithmetic on it can grow. */
  degree: number;
  /** Its value, where it has no names; otherwise NaN. */
  value: number;
  /** Time or a state that it depends on. */
  variable?: string;
}

function measure(x: Expr, named: (name: string) => Measure, where: Where): Measure {
  if (x.kind === "symbol") return named(x.name);
  const operands = children(x);
  const parts = operands.map((child) => measure(child, named, where));
  const total = (key: "size" | "degree"): number => parts.reduce((sum, part) => sum + part[key], 0);
  const most = (key: "depth" | "degree"): number => parts.reduce((max, part) => Math.max(max, part[key]), 0);
  const degree =
    x.kind === "power"
      ? Math.max(parts[0].degree * Math.max(1, Math.abs(parts[1].value) || 1), parts[1].degree)
      : Math.max(1, x.kind === "product" || x.kind === "quotient" ? total("degree") : most("degree"));
  const place = where.place && x.span ? { source: where.place.source, span: x.span } : where.place;
  const at = { ...where, place };
  if (degree > LIMITS.exponent) throw pastLimit("this exponent or degree is too high", LIMITS.exponent, "", at);
  if (x.kind === "quotient" && x.denominator.kind === "number" && x.denominator.value.isZero()) {
    throw new InputError("this divides by zero", at);
  }
  const constant = parts.every((part) => !Number.isNaN(part.value));
  let next = 0;
  const value = constant
    ? evaluate(
        mapChildren(x, () => sym(`${next++}`)),
        (i) => parts[Number(i)].value,
      )
    : NaN;
  const variable = parts.find((part) => part.variable)?.variable;
  return { size: Math.max(1, total("size")), depth: most("depth") + 1, degree, value, variable };
}

/** Refuses what is past a limit, and whatever must be constant and is not. */
function checkFormulas(model: Model, where: (key: string) => Where): void {
  const measures = new Map<string, Measure>();
  const leaf: Measure = { size: 1, depth: 1, degree: 1, value: NaN };
  for (const name of [TIME, ...model.states]) measures.set(name, { ...leaf, variable: name });
  function checked(key: string, x: Expr): Measure {
    const found = measure(x, (name) => measures.get(name) ?? leaf, where(key));
    const [cause, at] = [`with its definitions written out, ${key} is`, where(key)];
    if (found.depth > LIMITS.expandedNesting)
      throw pastLimit(`${cause} nested too deeply`, LIMITS.expandedNesting, "levels", at);
    if (found.size > LIMITS.expandedSize)
      throw pastLimit(`${cause} too long`, LIMITS.expandedSize, "names and numbers", at);
    return found;
  }
  for (const [name, x] of model.definitions) {
    const found = checked(name, x);
    measures.set(name, { ...found, depth: found.depth + 1 });
  }
  for (const [key, x] of formulasOf(model)) checked(key, x);

  function number(key: string, what: string, x: Expr): number {
    const [name] = symbolsOf(x);
    if (name) throw new InputError(`${what} must be a number, and cannot use ${name}`, where(key));
    const { value } = checked(key, x);
    if (!Number.isFinite(value)) throw new InputError(`${what} is not a finite number`, where(key));
    return value;
  }
  for (const [name, x] of model.values) number(name, `the value of ${name}`, x);
  for (const [name, range] of model.ranges) {
    const [low, high] = [range.low, range.high].map((x) => number(`${name} in`, `an end of ${name}'s range`, x));
    if (low > high) throw new InputError(`the range of ${name} has its ends in the wrong order`, where(`${name} in`));
  }

  function constant(key: string, what: string, x: Expr): void {
    const { variable } = checked(key, x);
    if (!variable) return;
    const hint = variable === TIME ? undefined : `for its initial value, write ${variable}(0)`;
    throw new InputError(`${what} cannot depend on ${variable}`, { ...where(key), hint });
  }
  for (const [state, x] of model.initial) constant(`${state}(0)`, `${state}(0)`, x);
  for (const { time } of model.changes) constant("at t", "the time of a change", time);
  for (const [name, { initial, changes }] of model.scenarios) {
    for (const [state, x] of initial) constant(`scenario ${name}`, `${state}(0)`, x);
    for (const { time } of changes) constant(`scenario ${name}`, "the time of a change", time);
  }
}

/** The model of a draft. Every name that is not time, a state or a definition is a parameter. */
export function assemble(draft: Draft): Model {
  const where = (key: string): Where => ({ place: draft.places?.get(key), file: draft.file });
  if (draft.states.length > LIMITS.states) {
    throw pastLimit("the model is too large", LIMITS.states, "states", where(draft.states[LIMITS.states]));
  }
  const definitions = inOrder(draft.definitions ?? new Map(), where);
  const others = new Set([TIME, ...draft.states, ...definitions.keys()]);
  const names = new Set([
    ...formulasOf(draft).flatMap(([, x]) => symbolsOf(x)),
    ...(draft.values?.keys() ?? []),
    ...(draft.ranges?.keys() ?? []),
  ]);
  const model: Model = {
    ...{ notes: [], flows: [], assumptions: [], changes: [], directives: [], warnings: [], scenarios: new Map() },
    ...{ values: new Map(), initial: new Map(), ranges: new Map(), spellings: new Map(), places: new Map() },
    ...draft,
    definitions,
    parameters: [...names].filter((name) => !others.has(name)),
  };
  checkFormulas(model, where);
  return model;
}
