// What a printed reproduction number claims.
import { add, call, div, isOne, ONE, pow, sym } from "../../algebra/trees/expr.ts";
import { symbolsOf, visit } from "../../algebra/trees/walk.ts";
import type { LatexReading } from "../../read/latex/formula.ts";
import { namesOf } from "../../check/language/expand.ts";
import { hasEndemicState } from "./equilibria.ts";
import { atDiseaseFree, ownSplit } from "./next-generation.ts";
import { formulaOf } from "./formula.ts";
import { agree, finiteSeed, samplePrinted, sampler, type Proposal, type Proposer, type Reading } from "./reading.ts";
import type { Site, Split } from "./setting.ts";
import { isComplete, linearised, radiusOf, splitWithRadius } from "./splits.ts";

const IS_RESULT = /\b(?:gives|yields|is|obtain|get|find|given by)[\s:]*$/;
const IS_CONDITION = /\b(?:if|when|at|set\w*|condition|bifurcat\w+|critical|threshold|suppos\w+|case|solv\w+)\b/i;
const isReproduction = (words: string): boolean => /reproducti|next.generation|threshold|spectral/i.test(words);

/** A number for R0. The values that the text gives may be rounded, or not the ones that were used. */
function proposeNumber(site: Site, { expr }: LatexReading): Proposal | undefined {
  const { model, sizes, threshold = sym("@R0") } = site.setting;
  let hasDecimals = false;
  visit(expr, (x) => (hasDecimals ||= x.kind === "number" && !x.value.isInteger()));
  if (!hasDecimals || model.values.size === 0) return undefined;
  const starts = model.states.filter((state) => model.initial.has(state)).map((state) => call("initial", sym(state)));
  const choices = sizes.length === 1 && starts.length > 0 ? [add(...starts), starts[0]] : [undefined];
  const readings = choices.map((size): Reading => {
    const where = new Map(size ? [[sizes[0], size]] : []);
    return { quantity: "R0", derived: threshold, point: "dfe", atValues: true, where };
  });
  const isUnique =
    model.warnings.length === 0 && model.parameters.every((name) => model.values.has(name) || sizes.includes(name));
  return {
    readings,
    doubt: "it differs from R0 at the values that the text gives, which may not be those that it used",
    isGuess: !isUnique,
  };
}

export const proposeR0: Proposer = (site, printed) => {
  const { subject, setting, chain } = site;
  const { model, paper, split } = setting;
  if (
    subject.kind !== "R0" ||
    (subject.isPlain && model.states.includes(subject.name)) ||
    model.parameters.includes(subject.name)
  )
    return undefined;
  const names = new Set(site.neighbours.flatMap((other) => (other.subject.kind === "R0" ? other.subject.name : [])));
  const isNamed = isReproduction(paper.prose.before(chain, 250) + paper.prose.after(chain));
  // Where R is a state, a plain R_0 may be its value without disease.
  const rest =
    subject.name === "R_0" && subject.isPlain && !isNamed && model.states.includes("R")
      ? call("dfe", sym("R"))
      : undefined;
  const mayBeState = rest && sampler(model, rest)?.(0)[0][0] !== 0;
  const sentence = paper.prose.sentence(chain);
  // R0 = 1 is nearly always a condition.
  const isResult =
    chain.piece.isDisplay && isReproduction(sentence) && IS_RESULT.test(sentence) && !IS_CONDITION.test(sentence);
  if (symbolsOf(printed.expr).length === 0 && !(isResult && isOne(printed.expr)))
    return subject.name === "R_0" && !rest && !subject.isSquared ? proposeNumber(site, printed) : undefined;
  const isAlias =
    printed.expr.kind === "symbol" &&
    /^(?:R|lambda|rho)/.test(printed.expr.name) &&
    !namesOf(model).has(printed.expr.name);
  if (isAlias) return undefined;

  const radius = (of: Split): Reading =>
    atDiseaseFree(site, "R0", radiusOf(model, of), of.infections ? of : ownSplit(site));
  const readings = [
    ...(split?.infections && isComplete(model, split) ? [{ ...radius(split), mustFail: true }] : []),
    radius(ownSplit(site)),
  ];
  const [own, theirs] = [sampler(model, sym("@R0")), samplePrinted(site, printed, "dfe")];
  const seed = linearised(model)?.seed ?? (own ? finiteSeed(own) : 0);
  const value = (theirs?.(seed)[0][0] ?? NaN) ** (subject.isSquared ? 1 / 2 : 1);
  const power = [1, 2, 3, 4].find((k) => agree((own?.(seed)[0][0] ?? NaN) ** k, value));
  if (power && power > 1) {
    const note = `It is the spectral radius to the power ${power}: it counts a whole cycle of transmission as one generation, and has the same threshold.`;
    readings.push({ quantity: "R0", derived: pow(sym("@R0"), power), point: "dfe", note });
  }
  const other = power || !Number.isFinite(value) ? undefined : splitWithRadius(model, value);
  if (other) readings.push({ ...radius(other), mustFail: true });
  const { states, hasStars } = formulaOf(site, printed, "dfe");
  if (hasStars && !subject.isSquared && hasEndemicState(model)) {
    readings.push({ quantity: "R0", derived: ONE, printed: div(printed.expr, sym("@R0")), point: "steady" });
  }
  const isOnlyOne = isNamed && names.size === 1 && !/^R_(?:t|\d+)$/.test(subject.name) && states.size === 0;
  return {
    readings: [
      ...readings.map((reading) => (subject.isSquared ? { ...reading, derived: pow(reading.derived, 2) } : reading)),
      ...(mayBeState ? [{ quantity: "dfe", derived: rest, point: "dfe" as const }] : []),
    ],
    doubt: other
      ? "it agrees with the spectral radius of another split at a sample point, but not throughout"
      : split?.doubt,
    isGuess: subject.isGuess || mayBeState || !(subject.name === "R_0" || subject.isRadius || isOnlyOne),
  };
};
