// The conditions that a paper may have put on a formula without writing them into it.
import { call, ONE, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import { populations } from "../../analysis/structure/flows.ts";
import { InputError, position } from "../../model/error.ts";
import { listNames } from "../../model/names.ts";
import type { Definition } from "../systems/definitions.ts";
import { isTotalName } from "../systems/equations.ts";
import { MATH } from "../../read/document/around.ts";
import { textOf } from "../../read/places.ts";
import { namesOf } from "../../check/language/expand.ts";
import { readSide, type Formula, type Point } from "./formula.ts";
import { agree, equality, sampler, type Proviso } from "./reading.ts";
import { sumOf, totalsFor, type Site } from "./setting.ts";

const SPECIAL =
  /\b(?:absence of|without) (?!(?:the |any )?(?:(?:disease|infect\w*)\b(?![- ](?:induced|related|caused|death|mortal))|loss of))|\bno (?:vaccin|treat|control|interven|quarant|isolat)|(?:special|particular|limiting) case|reduces to|neglect|ignor|approximately|in the limit|sub-?model|only model|erroneous|incorrect|\bclassical (?:\w+ )?model/i;

/** A condition in words that takes something other than the disease out of the model. */
const SUPPOSED =
  /\b(?:if|when|assum\w+|suppos\w+|provided)\b[^.,]{0,60}\b(?:no|not|negligible|perfect(?:ly)?|permanent)\b(?! (?:disease|infect(?:ion|ed|ives))\b(?![- ](?:induced|related|caused|death|mortal)))/i;
/** A result that is quoted from another paper, unlike a method that is followed. */
const QUOTED = /\b(?:et al|authors?|they)\b[^,]{0,25} (?:obtain|found|report|deriv|gave|give)\w*(?: that)?\s*$/i;
/** What would be so in another model or in a limit. */
const IMAGINED =
  /\b(?:would (?:be\w*|have)|might)\b|\b(?:for|with) (?:an? )?(?:very |sufficiently )?(?:short|long|small|large|fast|slow)\b|\btends? to\b/i;
/** Where R0 = 1, which may have been used to simplify the entries, or a matrix that has been worked on. */
const REWORKED =
  /bifurcation (?:point|value|parameter)|critical value|(?:row|column) (?:op|red|trans)\w+|echelon|elimination/i;
/** A derivative that is taken at a point or without something, and not along every solution. */
const RESTRICTED = /absence of|without|\bat (?:the |an? )?(?:[\w-]+ ){0,2}(?:equilibri\w+|steady state|DFE)/i;

/** A limit such as `\sigma \to \infty` or `\mu \ll \gamma`, earlier in the sentence. */
function limitIn({ setting: { paper }, chain }: Site, sentence: string): string | undefined {
  const earlier = paper.chains.slice(Math.max(0, chain.index - 8), chain.index);
  return earlier
    .filter(({ piece }) => chain.piece.offset - piece.offset <= sentence.length)
    .map(({ place }) => textOf(place))
    .find((text) => /\\(?:to|rightarrow|ll|gg)(?![a-z])|[→≪≫]/.test(text));
}

/** "The SIR model", in a passage on a system with other compartments. A system may leave out its R. */
function otherModelIn({ setting: { model } }: Site, sentence: string): string | undefined {
  const [words, letters] = /\b(S[A-Z]{1,7}) model/.exec(sentence) ?? [];
  const initials = (names: Iterable<string>): string =>
    [...new Set(Array.from(names, (name) => name[0].toUpperCase())).add("R")].sort().join("");
  const areLettered = model.states.some((state) => /^s/i.test(state));
  return words && areLettered && initials(letters) !== initials(model.states) ? words : undefined;
}

/** Why the words around a claim make it one about another model. */
export function specialCaseIn(site: Site): string | undefined {
  const { setting, chain, subject } = site;
  const { prose } = setting.paper;
  const sentence = prose.sentence(chain);
  const words = `${prose.heading(chain).slice(0, 50)} ${sentence.slice(-250)} ${prose.after(chain)}`;
  const inSentence = [SUPPOSED, QUOTED, IMAGINED, ...(subject.kind === "J" ? [REWORKED] : [])];
  const cue =
    (subject.kind === "rate" ? RESTRICTED : undefined)?.exec(words)?.[0] ??
    SPECIAL.exec(words)?.[0] ??
    inSentence.map((pattern) => pattern.exec(sentence)?.[0]).find(Boolean) ??
    limitIn(site, sentence) ??
    otherModelIn(site, sentence);
  return cue && `the text ("${cue.replaceAll(MATH, "…").replace(/\s+/g, " ").trim()}") may mean a special case`;
}

/** A constant N is the sum of its compartments, and a population whose size is left open may have the size 1. */
function sizeProvisos({ setting: { model, sizes } }: Site, point: Point): Proviso[] {
  const provisos: Proviso[] = [];
  const totals = model.parameters.filter((name) => isTotalName(name) && !sizes.includes(name));
  for (const k of totals.length === 1 ? totalsFor(model, totals[0]).keys() : totals.length > 0 ? [0] : []) {
    const sums = totals.map((name): [string, Expr] => [name, sumOf(totalsFor(model, name)[k])]);
    const note = `It takes ${listNames(sums.map(([name, sum]) => `${name} = ${toText(sum)}`))}.`;
    if (point === "dfe") provisos.push({ where: new Map(sums.map(([name, sum]) => [name, call("dfe", sum)])), note });
    else provisos.push({ given: sums.map(([name, sum]) => equality(sym(name), sum)), note });
  }
  const units = populations(model)
    .map(sumOf)
    .filter((sum) => {
      const size = sampler(model, call("dfe", sum), new Map(sizes.map((name) => [name, ONE])))?.(0)[0][0];
      return size !== undefined && agree(size, 1);
    });
  if (units.length > 0 && (sizes.length > 0 || point !== "dfe")) {
    const given = point === "dfe" ? [] : units.map((sum) => equality(sum, ONE));
    provisos.push({
      where: new Map(sizes.map((name) => [name, ONE])),
      given,
      note: "It takes the population to have the size 1.",
    });
  }
  return provisos;
}

/** How far back, in characters of prose, a value such as `p = 0` may still be in force. */
const IN_FORCE = 1500;
const MOST_CASES = 4;

/** `name = …` for a name of the model, somewhere in the passage. */
function statedProvisos(site: Site, formula: Formula, point: Point): Proviso[] {
  const { setting, chain, stretch } = site;
  const { model, paper, system } = setting;
  const distance = ({ chain: other }: Definition): number => chain.piece.offset - other.piece.offset;
  const stated = [...namesOf(model)].flatMap((name) =>
    paper.definitions
      .near(name, chain, stretch)
      .slice(0, 3)
      .flatMap((definition) => {
        const isClose = -distance(definition) <= paper.prose.after(chain).length && distance(definition) < IN_FORCE;
        const isOwn =
          definition.chain === chain ||
          system.chains.includes(definition.chain) ||
          model.places.names.get(name) === definition.chain.place;
        const isDropped =
          definition.isNumber &&
          distance(definition) > 0 &&
          model.parameters.includes(name) &&
          !formula.names.has(name);
        if (isOwn || (!isClose && !isDropped && (definition.isNumber || model.states.includes(name)))) return [];
        const reading = readSide(site, definition.body, definition.chain);
        if (reading instanceof InputError || reading.expr.kind === "matrix" || symbolsOf(reading.expr).includes(name))
          return [];
        // New names for a parameter change nothing, unless the formula is written in them.
        const others = symbolsOf(reading.expr).filter((x) => !namesOf(model).has(x));
        if (others.length > 0 && !others.some((x) => formula.unknown.includes(x))) return [];
        const isState = model.states.includes(name);
        if (isState && (point !== "general" || definition.isNumber)) return [];
        return [{ name, x: reading.expr, definition }];
      }),
  );
  const groups = new Map<number, typeof stated>();
  for (const entry of stated.sort((a, b) => Math.abs(distance(a.definition)) - Math.abs(distance(b.definition)))) {
    const near =
      [...groups.keys()].find((offset) => Math.abs(offset - distance(entry.definition)) < 100) ??
      distance(entry.definition);
    groups.set(near, [...(groups.get(near) ?? []), entry]);
  }
  const singles = stated.slice(0, MOST_CASES).map((entry) => [entry]);
  return [...[...groups.values()].filter((group) => group.length > 1).slice(0, MOST_CASES), ...singles].map((group) => {
    const [{ definition }] = group;
    const text = `${listNames(group.map(({ name, x }) => `${name} = ${toText(x)}`))}, as on line ${position(definition.chain.place).line}`;
    const isAbove =
      paper.prose.isInHeading(definition.chain) && paper.prose.section(definition.chain) === paper.prose.section(chain);
    const isStated =
      group.every((entry) => entry.definition.isNumber) &&
      (isAbove || distance(definition) <= paper.prose.sentence(chain).length);
    const isMeant =
      !definition.isNumber || isStated || Math.abs(distance(definition)) < 300 || isTotalName(definition.name);
    const where = new Map(group.toReversed().map(({ name, x }) => [name, x]));
    return {
      where,
      isStated,
      note: `It takes ${text}.`,
      reservation: isMeant ? undefined : `it holds only where ${text}`,
    };
  });
}

/** A formula that has `beta^*` in place of the parameter `beta` is meant at that value of it. */
function criticalProvisos({ setting: { model } }: Site, formula: Formula): Proviso[] {
  return [...formula.where.keys()].flatMap((name) => {
    const base = name.replace(/(?:_(?:star|c|crit|hat|bar))+$/, "");
    if (!model.parameters.includes(base) || formula.names.has(base)) return [];
    return { where: new Map([[base, sym(name)]]), isStated: true, note: `It takes ${base} = ${name}.` };
  });
}

/** Beside a control reproduction number, or after words such as "without vaccination", R0 has some rates at zero. So it may have the controls u_i anywhere. */
function zeroProvisos(site: Site, formula: Formula, isSpecial: boolean): Proviso[] {
  const { model } = site.setting;
  const behind = new Set([...formula.names].flatMap((name) => symbolsOf(model.definitions.get(name) ?? sym(name))));
  const absent = model.parameters
    .filter((name) => !behind.has(name) && !isTotalName(name) && (isSpecial || /^u(?:_|$)/.test(name)))
    .slice(0, 8);
  const pairs = absent.flatMap((a, i) => absent.slice(i + 1).map((b) => [a, b]));
  return [...absent.map((name) => [name]), ...pairs, ...(absent.length > 2 ? [absent] : [])].flatMap((names) => {
    const where = new Map(names.map((name) => [name, ZERO]));
    // Without births S_0 is 0, and then a wrong formula in S_0 is as much 0 as the right one.
    const isTrivial = sampler(model, sym("@R0"), where)?.(0)[0][0] === 0;
    return isTrivial ? [] : { where, note: `It is the special case ${names.join(" = ")} = 0.` };
  });
}

/** Whether the passage also prints a reproduction number under control, so that its R0 is the one without. */
export function hasControlNumber({ neighbours, subject, setting: { paper } }: Site): boolean {
  const isControlled = ({ subject: other, chain }: Site | Site["neighbours"][number]): boolean =>
    other.kind === "R0" &&
    /^R_(?:[cCeEvVT]|eff|vac\w*)$/.test(other.name) &&
    /control|effective|vaccin|treat/i.test(paper.prose.before(chain, 300) + paper.prose.after(chain));
  return subject.kind === "R0" && subject.name === "R_0" && !subject.isRadius && neighbours.some(isControlled);
}

export function provisosFor(site: Site, formula: Formula, point: Point): Proviso[] {
  const isSpecial = specialCaseIn(site) !== undefined || hasControlNumber(site);
  const sizes = sizeProvisos(site, point);
  const cases = [
    ...statedProvisos(site, formula, point),
    ...criticalProvisos(site, formula),
    ...(site.subject.kind === "R0" ? zeroProvisos(site, formula, isSpecial) : []),
  ];
  const [size] = sizes;
  const both = cases.flatMap((proviso) => {
    const where = new Map([...(size?.where ?? []), ...(proviso.where ?? [])]);
    return size ? { ...proviso, where, given: size.given, note: `${size.note} ${proviso.note}` } : [];
  });
  return [...(formula.where.size > 0 ? [{ asPrinted: true }] : []), ...sizes, ...cases, ...both];
}
