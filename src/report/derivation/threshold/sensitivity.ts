import { isZero, sym, type Expr } from "../../../algebra/trees/expr.ts";
import { toText } from "../../../algebra/trees/text.ts";
import { sizeOf } from "../../../algebra/trees/walk.ts";
import { sensitivity, sensitivityAtValues, type ValuedSensitivity } from "../../../analysis/dynamics/sensitivity.ts";
import { reproductionNumber } from "../../../analysis/threshold/reproduction-number.ts";
import type { Model } from "../../../model/model.ts";
import { displayed, fragment, paragraph, rounded, section, series, table, tex, text } from "../../tree.ts";
import type { Blocks, Text } from "../../tree.ts";

import { reproductionSign } from "../notation.ts";
import { filled, forAllValues } from "../proofs.ts";
import { ELSEWHERE, names } from "../prose.ts";
import type { Headline } from "../results.ts";
import { valueOfR0 } from "../../../analysis/threshold/r0-value.ts";

const [MOST_ROWS, LONGEST] = [40, 40];

/** A longer table of critical values leaves out those that the given values do not allow. */
const MOST_WITH_UNREACHED = 8;

/** The cell for a formula that is not printed. A column with no formula at all stays empty, and is dropped. */
const unwritten = (column: readonly (Expr | null)[]): Text => (column.some(Boolean) ? "no short formula" : "");

/** The largest elasticity first. Those that differ only by rounding keep the model's order. */
function bySize(rows: readonly ValuedSensitivity[]): ValuedSensitivity[] {
  const size = ({ value }: ValuedSensitivity): number => Math.round(1e8 * Math.abs(value ?? 0));
  return rows.toSorted((a, b) => size(b) - size(a));
}

export function sensitivitySection(model: Model): Blocks {
  const found = sensitivity(model).value;
  if (!found || found.parameters.length === 0) return undefined;
  const R0 = reproductionSign(model);
  const ranked = bySize(sensitivityAtValues(model).value ?? []);
  const shown = ranked.length > MOST_ROWS ? ranked.slice(0, MOST_ROWS / 2) : ranked;
  const number = (x: number | null): Text => (x === null ? "" : rounded(x, 4));
  const idle = shown.filter(({ elasticity }) => elasticity && isZero(elasticity));
  const elasticities = shown
    .filter((x) => !idle.includes(x))
    .map(({ parameter, elasticity, sign, value }) => [
      sym(parameter),
      elasticity && sizeOf(elasticity) <= LONGEST ? displayed(elasticity) : unwritten(shown.map((x) => x.elasticity)),
      sign ? tex`${sign > 0 ? "+" : "-"}` : "",
      number(value),
    ]);
  const solved = shown.filter((x) => x.critical || x.criticalValue !== null);
  const hasValue = valueOfR0(model) !== null;
  const unreached =
    hasValue && solved.length > MOST_WITH_UNREACHED ? solved.filter((x) => x.criticalValue === null) : [];
  const named = (some: readonly ValuedSensitivity[]): Text =>
    names(
      some.map(({ parameter }) => parameter),
      "or",
    );
  const reached = solved.filter((x) => !unreached.includes(x));
  const critical = reached.map(({ parameter, critical: x, criticalValue }) => [
    sym(parameter),
    x ? displayed(x) : unwritten(reached.map((one) => one.critical)),
    number(criticalValue) || (model.values.size > 0 ? "none" : ""),
  ]);
  const { blocks } = reproductionNumber(model).value!;
  const isOnlyEigenvalue = blocks.length === 1 && blocks[0].radius?.terms !== undefined;
  const isPart = toText(found.of) !== toText(reproductionNumber(model).value!.symbol);
  return section(
    text`Sensitivity of ${R0}`,
    paragraph(
      text`The elasticity to a parameter ${tex`\theta`} is ${tex`(\theta/${R0})\,\partial ${R0}/\partial\theta`}: the change in ${R0}, in per cent, for a change of one per cent in the parameter. `,
      isPart ? text`The formulas and signs are those of ${found.of}, which is ${R0} at the given values. ` : "",
      shown.length < ranked.length ? `These are the ${shown.length} largest of ${ranked.length}. ` : "",
      shown.some(({ sign }) => sign) ? `A sign is given where it is proved ${forAllValues(model)}. ` : "",
      shown.some(({ elasticity }) => elasticity && sizeOf(elasticity) > LONGEST) ? ELSEWHERE : "",
    ),
    fragment("elasticities", table(...filled(["Parameter", "Elasticity", "Sign", "Value"], elasticities, "llcr"))),
    idle.length > 0 && paragraph(text`${isPart ? found.of : R0} does not depend on ${named(idle)}.`),
    critical.length > 0 && [
      paragraph(
        text`With the other parameters held, ${tex`${R0} = 1`} at these critical values. A formula applies where its value is one that the parameter can take${isOnlyEigenvalue ? "" : text`, and no other eigenvalue of the next-generation matrix, such as another strain’s number, exceeds 1 there`}.`,
      ),
      table(...filled(["Parameter", "Critical value", "Value"], critical, "llr")),
    ],
    unreached.length > 0 &&
      paragraph(
        text`With the others held, no admissible value of ${named(unreached)} was found that gives ${tex`${R0} = 1`}. ${ELSEWHERE}`,
      ),
  );
}

export function sensitivityFindings(model: Model): Headline[] {
  const largest = bySize(sensitivityAtValues(model).value ?? [])
    .filter(({ value }) => value)
    .slice(0, 4);
  const parts = largest.map(({ parameter, value }) => text`${rounded(value!, 3)} to ${sym(parameter)}`);
  return parts.length > 0 ? [["Largest elasticities", [series(parts), "."]]] : [];
}
