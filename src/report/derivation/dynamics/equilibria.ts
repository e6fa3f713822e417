import { sym } from "../../../algebra/trees/expr.ts";
import { equilibria, type Equilibrium } from "../../../analysis/equilibria/points.ts";
import { groupBy } from "../../../analysis/structure/terms.ts";
import type { Model } from "../../../model/model.ts";
import { joinMessages } from "../../../model/message.ts";
import { toLatex } from "../../math/formula.ts";
import { fragment, list, paragraph, rounded, series, table, tex, text, toned } from "../../tree.ts";
import type { Blocks, Text } from "../../tree.ts";
import { capitalised, counted, missing, prose } from "../prose.ts";
import type { Headline } from "../results.ts";
import { hasFeature } from "../../../model/features.ts";

const MOST_EIGENVALUES = 10;

export function stabilityWord({ stable }: Pick<Equilibrium, "stable">): string {
  if (stable === null) return "undecided";
  return stable ? "stable" : "unstable";
}

/** "Disease-free", "Endemic 1", "Endemic 2". */
export function labelsOf(points: readonly Equilibrium[]): string[] {
  return points.map((point) => {
    const alike = points.filter(({ infected }) => infected === point.infected);
    return `${point.infected ? "Endemic" : "Disease-free"}${alike.length > 1 ? ` ${alike.indexOf(point) + 1}` : ""}`;
  });
}

/** The eigenvalues from right to left, a conjugate pair as one. */
function spectrum({ eigenvalues }: Equilibrium): Text {
  const noise = 1e-11 * Math.max(0, ...eigenvalues.map(({ re, im }) => Math.hypot(re, im)));
  const shown = eigenvalues.flatMap(({ re, im }) => {
    const real = Math.abs(re) <= noise ? 0 : re;
    // A repeated eigenvalue splits by a root of the rounding error.
    if (Math.abs(im) <= noise + 1e-4 * Math.abs(re)) return [rounded(real, 4)];
    return im > 0 ? [tex`${rounded(real, 4)} \pm ${rounded(im, 4)}\,\mathrm{i}`] : [];
  });
  const distinct = Array.from(groupBy(shown, (x) => toLatex(x)).values(), (alike): Text =>
    alike.length > 1 ? text`${alike[0]} (${alike.length === 2 ? "twice" : `${alike.length} times`})` : alike[0],
  );
  const rest = distinct.length > MOST_EIGENVALUES ? ["others further left"] : [];
  return series([...distinct.slice(0, MOST_EIGENVALUES), ...rest]);
}

/** Every isolated equilibrium in numbers, with its eigenvalues. */
export function atGivenValues(model: Model): Blocks {
  const found = equilibria(model);
  if (found.reason !== undefined) return missing(model, "equilibria in numbers", found.failure.message);
  const { points, complete, remarks } = found.value;
  const count = counted(points.length, "isolated equilibrium", "isolated equilibria");
  const opening = paragraph(
    complete
      ? `Exact elimination and root isolation give ${count} with no negative state, and show that there are no more. `
      : `The search found ${count} with no negative state. `,
    prose(model, joinMessages(remarks, " ")),
  );
  if (points.length === 0) return opening;
  const labels = labelsOf(points);
  const rows = Array.from(points[0].state.keys(), (name) => [
    sym(name),
    ...points.map(({ state }) => rounded(state.get(name)!)),
  ]);
  const items = points.map((point, i) => {
    const tone = point.stable ? "good" : "bad";
    const verdict = toned(point.stable === null ? "open" : tone, stabilityWord(point));
    return text`${labels[i]}: ${verdict}${point.eigenvalues.length > 0 ? [", with eigenvalues ", spectrum(point)] : ""}.`;
  });
  return [
    opening,
    fragment("equilibria", table(["State", ...labels], rows)),
    !hasFeature(model, "a delay") && [
      paragraph(
        "The eigenvalues of the Jacobian, found numerically, decide local stability.",
        points[0].eigenvalues.length < model.states.length
          ? " The zeros that counters and conserved totals add are left out."
          : "",
      ),
      list(items),
    ],
  ];
}

export function equilibriaFindings(model: Model): Headline[] {
  const found = equilibria(model).value;
  if (!found || found.points.length === 0) return [];
  const sentences = [false, true].flatMap((infected) => {
    const some = found.points.filter((point) => point.infected === infected);
    const kind = infected ? "endemic" : "disease-free";
    if (some.length === 0) return infected ? [`No isolated endemic state${found.complete ? "" : " was found"}.`] : [];
    if (hasFeature(model, "a delay")) return [`${capitalised(counted(some.length, `${kind} state`))}.`];
    const verdicts = ["stable", "unstable", "undecided"].flatMap((word) => {
      const count = some.filter((point) => stabilityWord(point) === word).length;
      if (count === 0) return [];
      if (some.length === 1) return [word];
      return [count === some.length ? `each ${word}` : counted(count, word, word)];
    });
    return [`${capitalised(counted(some.length, `${kind} state`))}: ${verdicts.join(", ")}.`];
  });
  return [["At the given values", [sentences.join(" "), found.complete ? "" : " The list is not proved complete."]]];
}
