/** The value of a parameter at which R0 is what the modeller asks for. */
import { num, sym, TIME } from "../../../algebra/trees/expr.ts";
import { toText } from "../../../algebra/trees/text.ts";
import { rootBetween } from "../../../floating/roots.ts";
import { InputError } from "../../../model/error.ts";
import type { Model } from "../../../model/model.ts";
import { whereNamed } from "../../../model/rules.ts";
import { namesBehind, requireValues } from "../../../model/values.ts";
import { requireRenewalForm } from "../../delays/conditions.ts";
import type { Values } from "../../equilibria/system.ts";
import { pairAtRest, radiusAt } from "../../threshold/numeric-r0.ts";
import { allows } from "../../workspace/assumptions.ts";
import { evaluatorWith, numeric } from "../../workspace/evaluation.ts";
import { Undecided } from "../../workspace/step.ts";

/** The search goes out from its start on both sides, by this many factors of √2. */
const STRIDES = 100;

const shown = (x: number): number => Number(x.toPrecision(6));

/**
 * Gives the calibrated parameter from the values of the others. It is the solution nearest its own value, within its range or
 * else from 0 on, at which the assumptions hold. Both functions may throw `Undecided`.
 */
export function rateSolver(model: Model): (valueOf: Values) => number {
  const { parameter, target, baseline = [], isFixed } = model.calibration!;
  if (isFixed) return () => numeric(model, sym(parameter));
  const ofBaseline = new Map(Array.from(baseline, ([name, x]) => [name, numeric(model, x)]));
  const pair = pairAtRest(model);
  const range = model.ranges.get(parameter);
  const [low, high] = range ? [numeric(model, range.low), numeric(model, range.high)] : [0, Infinity];
  const clipped = (x: number): number => Math.max(low, Math.min(high, x));
  const start = clipped(numeric(model, sym(parameter)) || 1) || clipped(-1) || clipped(1);

  return (others) => {
    const wanted = evaluatorWith(model, others)(target);
    if (!(wanted > 0 && wanted < Infinity))
      throw new Undecided(`R0 must be a positive number, and not ${shown(wanted)}`);
    const valuesAt =
      (x: number): Values =>
      (name) =>
        name === parameter ? x : (ofBaseline.get(name) ?? others(name));
    const seen: number[] = [];
    function r0(x: number): number {
      const values = pair.valuesAt(valuesAt(x));
      if (!values) return NaN;
      // Past p = 1, the radius of a factor 1 − p would rise again.
      const sign = Math.sign(evaluatorWith(model, values)({ kind: "sum", terms: pair.F.flat() }));
      seen.push((sign < 0 ? -1 : 1) * radiusAt(model, pair, values));
      return seen[seen.length - 1];
    }
    const excess = (x: number): number => r0(x) - wanted;
    let breaksAssumption = false;
    function solves(x: number, tolerance = 1e-9): boolean {
      if (!(x === clipped(x) && Math.abs(excess(x)) <= tolerance * wanted)) return false;
      const isAllowed = model.assumptions.every((condition) => allows(condition, evaluatorWith(model, valuesAt(x))));
      breaksAssumption ||= !isAllowed;
      return isAllowed;
    }
    // Cutting the last bits gives 0.5 for 0.49999999999999994.
    const tidy = (x: number): number => clipped(Number(x.toPrecision(14)));

    const atStart = r0(start);
    const inProportion = (start * wanted) / atStart;
    if (solves(inProportion, 1e-13)) return tidy(inProportion);
    const lastOnEachSide = [0, 1].map(() => ({ x: start, y: atStart - wanted }));
    for (let stride = 1; stride <= STRIDES; stride++) {
      const reach = Math.SQRT2 ** stride;
      // A range may reach across 0.
      const inwards =
        stride < STRIDES / 2 || low * high >= 0 ? start / reach : -start * Math.SQRT2 ** (2 * stride - 1.5 * STRIDES);
      for (const [side, x] of [stride === STRIDES && low === 0 ? 0 : inwards, start * reach].map(clipped).entries()) {
        const before = lastOnEachSide[side];
        if (x === before.x) continue;
        lastOnEachSide[side] = { x, y: excess(x) };
        const root = before.y * lastOnEachSide[side].y <= 0 ? rootBetween(excess, x, before.x) : NaN;
        if (solves(root)) return tidy(root);
      }
    }
    const found = seen.filter(Number.isFinite).map((value) => Math.max(value, 0));
    const [least, most] = [Math.min(...found), Math.max(...found)];
    const within = `no value of ${parameter}${range ? " in its range" : ""} was found that gives R0 = ${shown(wanted)}`;
    if (found.length === 0) throw new Undecided("R0 has no value");
    if (breaksAssumption) throw new Undecided(`${within} and keeps the assumptions`);
    if (most - least <= 1e-12 * most) throw new Undecided(`R0 is ${shown(most)} whatever the value of ${parameter}`);
    const bound = wanted < least ? `at least ${shown(least)}` : `at most ${shown(most)}`;
    throw new Undecided(
      wanted < least || wanted > most ? `${within}: R0 is ${bound} at those that were tried` : within,
    );
  };
}

/** The model with the value that its calibration asks for, if it has one. Throws `InputError` where there is none. */
export function calibrated(model: Model): Model {
  if (!model.calibration || model.calibration.isFixed) return model;
  const { parameter, target } = model.calibration;
  const withValue = (value: number): Model => ({ ...model, values: new Map(model.values).set(parameter, num(value)) });
  const refusal = (reason: string): InputError =>
    new InputError(
      `${parameter} cannot be set so that R0 = ${toText(target)}: ${reason}`,
      whereNamed(model, parameter),
    );
  const behind = namesBehind(model, [target]);
  const varying = [TIME, parameter, ...model.states].find((name) => behind.has(name));
  if (varying) throw refusal(`that value depends on ${varying}`);
  requireValues(model, behind);
  try {
    const solved = withValue(rateSolver(model)((name) => numeric(model, sym(name))));
    requireRenewalForm(solved);
    return solved;
  } catch (error) {
    if (!(error instanceof Undecided)) throw error;
    requireValues(model, namesBehind(model, model.equations));
    throw refusal(error.message);
  }
}
