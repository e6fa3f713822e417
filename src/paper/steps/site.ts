// A chain in its surroundings: its sides, its system, the words around it and the definitions in force.
import { sym, type Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import { hasStates } from "../../analysis/workspace/states.ts";
import { position } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import {
  headingOf,
  sectionsOf,
  textBefore,
  wordsAfter,
  wordsBefore,
  wordsBetween,
  wordsIn,
} from "../../read/document/around.ts";
import { placeOf, type Tokens } from "../../read/latex/tokens.ts";
import { withoutMarks } from "../../model/symbol.ts";
import { markedName, type MarkedName } from "../claims/printed/names.ts";
import type { SystemSetting } from "../claims/settings.ts";
import { fires, type Cue, type Surroundings } from "../cues.ts";
import type { Paper } from "../paper.ts";
import type { Chain } from "../systems/chains.ts";
import type { ChainRange } from "../systems/definitions.ts";
import { isTotalName } from "../systems/equations.ts";
import type { System } from "../systems/systems.ts";
import { readSide, type Side } from "./notation.ts";

/** Sides that are said to be equal. From `roughFrom` on they are only about equal to those before. */
export interface Run {
  readonly sides: readonly Side[];
  readonly roughFrom: number;
}

const EQUALITY = /^(?::?=:?|~)$/;
const PARAGRAPH_LENGTH = 400;

export const lineOfTokens = (tokens: Tokens): number => position(placeOf(tokens)).line;

/** `R_0`, `R_c`, `R_0^h`: a name that may be a reproduction number. */
export const isReproductionName = (name: string): boolean => /^R(?:0|_(?!star|dot|prime|inf|hat|bar|tilde))/.test(name);

/** A stretch of a paper, read under one of its systems. */
export class Stretch {
  /** The states, parameters and definitions of the system. */
  readonly own: ReadonlySet<string>;
  /** Its states, and its totals and forces of infection. */
  readonly varying: ReadonlySet<string>;
  readonly rates: ReadonlyMap<string, Expr>;
  readonly definitions: ReadonlyMap<string, Expr>;
  /** Whether the system is read in full and without doubt, so that a formula may be blamed for differing from it. */
  readonly isSound: boolean;
  readonly model: Model | undefined;
  /** The symbols for the sizes of closed populations, which the equations leave open. */
  readonly sizes: readonly string[];
  /** The names for which a formula has been found wrong. What is written with them cannot be blamed. */
  readonly spoilt = new Set<string>();
  private readonly marks = new Map<string, MarkedName | undefined>();
  private readonly sites = new Map<Chain, Site>();

  constructor(
    readonly paper: Paper,
    readonly system: System,
    setting: SystemSetting | undefined,
    readonly range: ChainRange,
  ) {
    const model = setting?.model;
    this.model = model;
    this.sizes = setting?.sizes ?? [];
    this.definitions = model?.definitions ?? system.defined;
    const defined = [...this.definitions.keys()];
    this.own = new Set([...system.states, ...(model?.parameters ?? symbolsOf(...system.rates.values())), ...defined]);
    const totals = [...this.own, "N"].filter(isTotalName);
    this.varying = new Set([
      ...system.states,
      ...totals,
      ...defined.filter((name) => model && hasStates(model, sym(name))),
    ]);
    this.rates = model ? new Map(model.states.map((state, i) => [state, model.equations[i]])) : system.rates;
    this.isSound = model !== undefined && system.doubts.length === 0 && system.kind !== "delay";
  }

  site(chain: Chain): Site {
    if (!this.sites.has(chain)) this.sites.set(chain, new Site(this, chain));
    return this.sites.get(chain)!;
  }

  /** The state, total or force of infection that a name gives the value of at an equilibrium. */
  marked(name: string): MarkedName | undefined {
    if (!this.marks.has(name)) {
      const base = withoutMarks(name, (mark) => mark !== "prime");
      const plainly = base !== name && this.varying.has(base) ? { base, isDiseaseFree: false } : undefined;
      const isOwn = this.own.has(name) || name === "R_0";
      const mark = this.model ? markedName(this.model, name) : plainly;
      this.marks.set(name, isOwn ? undefined : mark);
    }
    return this.marks.get(name);
  }

  /** The parameter that a name is, with or without a mark: β for `\beta^*`. */
  parameterIn(name: string): string | undefined {
    return [name, withoutMarks(name)].find((other) => this.model?.parameters.includes(other));
  }

  /** Whether a name is a state, a total or a force of infection, with or without a mark. */
  isStateLike(name: string): boolean {
    return this.varying.has(name) || this.marked(name) !== undefined;
  }
}

export class Site {
  readonly sides: readonly Side[];
  readonly runs: readonly Run[];
  private surroundings?: Surroundings;

  constructor(
    readonly stretch: Stretch,
    readonly chain: Chain,
  ) {
    this.sides = chain.sides.map((tokens) => this.read(tokens));
    const runs: { sides: Side[]; roughFrom: number }[] = [];
    this.sides.forEach((side, i) => {
      const relation = chain.relations[i - 1] ?? "";
      if (!EQUALITY.test(relation)) runs.push({ sides: [], roughFrom: Infinity });
      const run = runs[runs.length - 1];
      if (relation === "~") run.roughFrom = Math.min(run.roughFrom, run.sides.length);
      if (side.tokens.length > 0) run.sides.push(side);
    });
    this.runs = runs.filter(({ sides }) => sides.length > 0);
  }

  /** Whether it is an equation of one of the paper's systems. */
  get isInSystem(): boolean {
    return this.stretch.paper.systems.some(({ chains }) => chains.includes(this.chain));
  }

  read(tokens: Tokens): Side {
    const { paper, system, range } = this.stretch;
    return readSide(tokens, (part) => paper.definitions.read(part, this.chain, system.known, range));
  }

  says(cues: readonly Cue[]): boolean {
    const { piece, words } = this.chain;
    if (!this.surroundings) {
      const [before, after] = [`${wordsBefore(piece)} ${words}`, wordsAfter(piece)];
      const heading = wordsIn(sectionsOf(piece).map(headingOf)[0]);
      const paragraph = `${textBefore(piece, PARAGRAPH_LENGTH)} ${words} ${after}`;
      const section = textBefore(piece, 10 * PARAGRAPH_LENGTH);
      this.surroundings = { before, after, sentence: `${before} ${after}`, paragraph, heading, section };
    }
    return fires(cues, this.surroundings);
  }

  /** Whether a heading, or one of the cues, stands between an earlier chain and this one. */
  hasMovedOn({ chain }: Site, cues: readonly Cue[]): boolean {
    const [from, to] = [chain.piece, this.chain.piece];
    return sectionsOf(from)[0] !== sectionsOf(to)[0] || (from !== to && fires(cues, wordsBetween(from, to)));
  }

  /** The sites of the chains from `from` places after this one up to `to`, within the stretch. Before is negative. */
  neighbours(from: number, to: number): Site[] {
    const { paper, range } = this.stretch;
    const { index } = this.chain;
    return paper.chains
      .slice(Math.max(range.start, index + from), Math.max(0, Math.min(range.end, index + to + 1)))
      .filter((chain) => chain !== this.chain)
      .map((chain) => this.stretch.site(chain));
  }

  /** Whether another chain stands in this one's display or sentence, or in a "where" that follows it. */
  isAttached({ piece }: Chain): boolean {
    const gap = piece.offset - this.chain.piece.offset;
    return gap === 0 || (gap > 0 && gap <= Math.max(wordsAfter(this.chain.piece).length, 12));
  }

  /**
   * The formulas that the text gives for a name: those of a "where" first, then the latest, then the next. Of one
   * chain the last side goes first, since the text goes on with that. Numbers count only where there is no formula.
   */
  definitionsOf(name: string): Expr[] {
    const { paper, range } = this.stretch;
    const { before, after } = paper.definitions.around(name, this.chain.index, range);
    const inOrder = [...after.filter(({ chain }) => this.isAttached(chain)), ...before, ...after];
    const chains = inOrder
      .sort((a, b) => Number(a.role === "supposition") - Number(b.role === "supposition"))
      .map((x) => x.chain);
    const bodies = [...new Set(chains)].flatMap((chain) => {
      const run = this.stretch.site(chain).runs.find(({ sides }) => sides.some((side) => side.name === name));
      if (chain === this.chain || !run) return [];
      const others = run.sides.slice(0, run.roughFrom).filter((side) => side.name !== name);
      const formulas = others.filter((side) => side.name === undefined);
      return (formulas.length > 0 ? formulas : others)
        .toReversed()
        .flatMap((side) => (side.formulas.length === 1 ? side.formulas : []));
    });
    const isNumber = (x: Expr): boolean => x.kind !== "matrix" && symbolsOf(x).length === 0;
    const formulas = bodies.filter((x) => !isNumber(x));
    return formulas.length > 0 || isReproductionName(name) ? formulas : bodies;
  }
}
