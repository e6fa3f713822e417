// What a sweep samples: ranges, and distributions that a range truncates.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { truncated } from "../../floating/distributions.ts";
import { distributionOf, lawInNumbers, lawText, type Law } from "../../model/studies/draws.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import type { Sampled, Stretch } from "../../model/studies/plot.ts";

function rangeOf(model: Model, name: string): number[] | undefined {
  const range = model.ranges.get(name);
  return range && [range.low, range.high].map((end) => evaluate(end, () => NaN));
}

export function ownLaw(model: Model, name: string): Law | undefined {
  const law = model.draws?.get(name);
  return law && lawInNumbers(law);
}

/** A quantity with a distribution, within `ends`. Without any, a normal one is cut at 0, as a parameter is positive. */
export function drawn(model: Model, name: string, law: Law, ends = rangeOf(model, name)): Sampled {
  const refuse = (reason: string, hint?: string): InputError =>
    new InputError(`${name} cannot be drawn from ${lawText(law)}: ${reason}`, { file: model.file, hint });
  const isCutAtZero = !ends && law.family === "normal";
  if (isCutAtZero && law.args[0] < 0) {
    throw refuse(
      "its mean is negative, and a parameter without a range is positive",
      `add a line ${name} in [low, high]`,
    );
  }
  const whole = distributionOf(law);
  const [least, most] = [whole.quantile([0, 1]), whole.quantile([1, 0])];
  const [low, high] = [Math.max(least, ends?.[0] ?? (isCutAtZero ? 0 : least)), Math.min(most, ends?.[1] ?? most)];
  if (!(low < high && truncated(whole, low, high).mass > 1e-100))
    throw refuse("its range holds none of that distribution");
  return { name, low, high, law };
}

/** The model's ranges and distributions, in the order of its parameters. A range whose ends coincide is not sampled. */
export function sampledIn(model: Model): Sampled[] {
  const all = model.parameters.flatMap((name) => {
    if (name === model.calibration?.parameter) return [];
    const law = ownLaw(model, name);
    if (law) return [drawn(model, name, law)];
    const [low, high] = rangeOf(model, name) ?? [0, 0];
    if (Number.isFinite(high - low)) return low < high ? [{ name, low, high }] : [];
    const place = model.places.ranges?.get(name);
    throw new InputError(`the range of ${name} is not finite, so it cannot be sampled`, { place, file: model.file });
  });
  if (all.length) return all;
  throw new InputError("there is nothing to sample: no parameter that may vary has a range", {
    file: model.file,
    hint: 'add a line such as beta in [0.1, 0.5] or beta ~ gamma(2, 4), or pass --vary "beta in [0.1, 0.5]"',
  });
}

/** The value below which a share of the samples lies. */
export function quantileOf({ low, high, law }: Sampled): (share: number) => number {
  return law ? truncated(distributionOf(law), low, high).at : (share) => low + (high - low) * share;
}

/** The stretch that leaves out a share of a distribution at each end. */
export function bulkOf(one: Sampled, share: number): Stretch {
  const at = quantileOf(one);
  return one.law ? { name: one.name, low: at(share), high: at(1 - share) } : one;
}

/** A warning where truncation takes a thousandth of a distribution or more. */
export function truncationWarnings({ name, low, high, law }: Sampled): string[] {
  const lost = law ? 1 - truncated(distributionOf(law), low, high).mass : 0;
  if (lost < 1e-3) return [];
  const kept = high === Infinity ? `above ${low}` : `from ${low} to ${high}`;
  return [
    `${name} is drawn only ${kept}: that leaves out ${Number((100 * lost).toPrecision(3))}% of its ${law?.family} distribution`,
  ];
}
