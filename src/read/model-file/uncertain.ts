// The lines that say more of a parameter than its value: `beta ~ gamma(2, 4)` and `beta such that R0 = 2.5`.
import type { Expr } from "../../algebra/trees/expr.ts";
import { DRAWN_FROM, isSoundLaw, lawInNumbers, lawText, type Law } from "../../model/studies/draws.ts";
import type { Place } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { canonicalName, didYouMean, listNames } from "../../model/names.ts";
import { startedState } from "../../model/symbol.ts";
import { readFormula, type FormulaOptions } from "../formula/formula.ts";
import { placeIn, refusal, splitAt, textOf, trimmed } from "../places.ts";
import { hasIndices } from "./assignments.ts";
import { linesOfKind } from "./declarations.ts";
import type { ModelLine } from "./statements.ts";

/** The places of a pattern's groups, where it matches. */
function partsOf(pattern: RegExp, place: Place): Place[] | undefined {
  const { source, span } = place;
  const groups = pattern.exec(textOf(place))?.indices?.slice(1);
  return groups?.map((group) => trimmed(placeIn(source, span.start + group![0], span.start + group![1])));
}

/** `name ~ family(args)`. The caller reads the name. */
export function readDraw(place: Place): { name: Place; law: Law<Expr> } {
  const [name, called, inside] = partsOf(/^([^~∼]+)[~∼]\s*([\w -]+?)\s*\(([^]*)\)$/d, place) ?? [];
  if (!name)
    throw refusal(
      "this is not a name, a ~ and a distribution",
      place,
      "write beta ~ gamma(2, 4), on a line of its own",
    );
  const family = textOf(called).toLowerCase().replace(/[ _-]/g, "") as Law["family"];
  if (!Object.hasOwn(DRAWN_FROM, family)) {
    const known = Object.keys(DRAWN_FROM);
    const hint = /^u(nif(orm)?)?$/.test(family) ? `write ${textOf(name)} in [low, high]` : didYouMean(family, known);
    throw refusal(
      `there is no distribution ${textOf(called)} for a parameter`,
      called,
      hint ?? `the distributions are ${listNames(known)}`,
    );
  }
  const { args: wanted, demand } = DRAWN_FROM[family];
  const [written, usage] = [splitAt(inside, ","), lawText({ family, args: wanted })];
  const isPlain = written.length === wanted.length && !textOf(inside).includes("=");
  if (!isPlain)
    throw refusal(`${family} takes ${wanted.length} numbers`, inside, `write them in the order of ${usage}`);
  const law = { family, args: written.map((one) => readFormula(one, { matrices: false })) };
  const numbers = lawInNumbers(law);
  const odd = numbers.args.findIndex((x) => !Number.isFinite(x));
  if (odd >= 0) throw refusal("a number must stand here", written[odd]);
  if (!isSoundLaw(numbers)) throw refusal(`in ${usage}, ${demand}`, inside);
  return { name, law };
}

const SUCH_THAT = /^(.+?)\s+such\s+that\s+@?R_?[0₀]\s*$/d;

/** The parameter of a setting such as `beta such that R0`. Undefined for any other setting. */
export function calibratedBy(key: string): string | undefined {
  const name = SUCH_THAT.exec(key)?.[1];
  return name && canonicalName(name.trim());
}

/** What a file's lines of these two kinds say. `keyOf` reads a name that has indices or is LaTeX. */
export function readUncertain(
  statements: readonly ModelLine[],
  options: FormulaOptions,
  keyOf: (place: Place) => string,
  locate: (name: string, place: Place) => void,
): Pick<Model, "draws" | "calibration"> {
  function nameAt(place: Place): string {
    const state = startedState(textOf(place));
    if (state)
      throw refusal("a parameter must stand here", place, `write ${state}(0) = ${state}_start, and use that name`);
    const name = hasIndices(place) ? keyOf(place) : readName(place, options);
    locate(name, place);
    return name;
  }
  const draws = new Map<string, Law<Expr>>();
  for (const { body } of linesOfKind(statements, "draw")) {
    const { name, law } = readDraw(body);
    if (draws.has(nameAt(name))) throw refusal(`${textOf(name)} has a distribution already`, name);
    draws.set(nameAt(name), law);
  }
  const [line, second] = linesOfKind(statements, "calibration");
  if (second) throw refusal("R0 can set only one parameter", second.body);
  if (!line) return draws.size > 0 ? { draws } : {};
  const [left, right, more] = splitAt(line.body, "=");
  const [name] = partsOf(SUCH_THAT, left) ?? [];
  if (!name || !right || more) throw refusal("this is not of the form beta such that R0 = 2.5", line.body);
  if (hasIndices(name)) throw refusal("R0 sets one number", name, "multiply the rates by a factor, and name that");
  const calibration = { parameter: nameAt(name), target: readFormula(right, { ...options, initialValues: false }) };
  if (draws.has(calibration.parameter))
    throw refusal(`${textOf(name)} has a distribution, and cannot be set by R0 too`, name);
  return { ...(draws.size > 0 && { draws }), calibration };
}

function readName(place: Place, options: FormulaOptions): string {
  const x = readFormula(place, options);
  if (x.kind !== "symbol") throw refusal("this is not the name of a parameter", place);
  return x.name;
}
