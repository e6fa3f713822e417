// Gives each name of a printed formula its meaning.
import { spend } from "../../../algebra/budget.ts";
import { call, sym, type Expr } from "../../../algebra/trees/expr.ts";
import { substitute, symbolsOf } from "../../../algebra/trees/walk.ts";
import { populations } from "../../../analysis/structure/flows.ts";
import { hasStates } from "../../../analysis/workspace/states.ts";
import { replaceOutermost } from "../../../check/language/claim.ts";
import { namesOf } from "../../../check/language/expand.ts";
import { InputError } from "../../../model/error.ts";
import type { Model } from "../../../model/model.ts";
import { parseSymbol, withoutMarks, withoutUnderscores } from "../../../model/symbol.ts";
import type { Ambiguity } from "../../../read/latex/formula.ts";
import { wholeName } from "../../../read/latex/name.ts";
import type { Chain } from "../../systems/chains.ts";
import type { ChainRange, Definition } from "../../systems/definitions.ts";
import { isTotalName } from "../../systems/equations.ts";
import { totalOfNames, totalsFor } from "../settings.ts";
import { readSide, type Occurrence } from "../site.ts";
import { equilibriumNamed, wordsFromTo, wordsRound } from "./words.ts";

/** A state, a total or a force of infection with a mark: `S_0` is S without disease, and `S^*` is S at an equilibrium. */
export interface MarkedName {
  readonly base: string;
  readonly isDiseaseFree: boolean;
}

const AT_REST = /^(?:_?0|_sup0|_supo|\(0\)|_(?:dfe|DFE|df|f)(?:_star)?|_?0_star|_star_sup0)$/;
const MARKED = /^(?:(?:_?(?:e|eq|ee|EE|E|end)|_supe)(?:_star)*|(?:_?[1-9i])?(?:_star|_bar|_hat|_tilde)+)$/;

export function markedName(model: Model, name: string): MarkedName | undefined {
  for (let end = name.length - 1; end > 0; end--) {
    const [base, mark] = [name.slice(0, end), name.slice(end)];
    const isDiseaseFree = AT_REST.test(mark);
    if (!isDiseaseFree && !MARKED.test(mark)) continue;
    const varies = model.states.includes(base) || (model.definitions.has(base) && hasStates(model, sym(base)));
    const isTotal = /^N(?:_[a-zA-Z])?$/.test(base) || (isTotalName(base) && model.parameters.includes(base));
    if (varies || isTotal) return { base, isDiseaseFree };
  }
  return undefined;
}

/** The letters that converters from PDF to Markdown take for one another. */
const LOOK_ALIKES = new Map(Object.entries({ alpha: "a", nu: "v", rho: "p", omega: "w", kappa: "k" }));

/** The model's only name that differs from this one in the case of its indices, its underscores, or such a letter. */
function respelt(model: Model, name: string): string | undefined {
  const isConverted = /\.(?:md|markdown)$/i.test(model.file);
  const key = (other: string): string => {
    const { stem } = parseSymbol(other);
    const letter = (isConverted && LOOK_ALIKES.get(stem)) || stem;
    return letter + withoutUnderscores(other.slice(stem.length)).toLowerCase();
  };
  const alike = [...namesOf(model)].filter((other) => key(other) === key(name));
  return alike.length === 1 ? alike[0] : undefined;
}

const determinantName = (matrix: string): string => `det_${matrix}`;

/** The formula with a name for each det(V), which the paper may have given on its own. */
export const withDeterminantsNamed = (x: Expr): Expr =>
  replaceOutermost(x, (node) => {
    const [matrix] = node.kind === "call" && node.name === "det" ? node.args : [];
    return matrix?.kind === "symbol" ? sym(determinantName(matrix.name)) : undefined;
  });

/** How a name that could mean several things is taken. */
export interface NameChoice {
  /** R0 as episym derives it. Without it `R_0`, `S_0` and `S^*` mean what the paper defines them to be. */
  readonly threshold?: Expr;
  /** Whether a name with several definitions has the second likeliest. */
  readonly isSecond?: boolean;
}

export interface BoundNames {
  /** The meaning of each name that is not the model's. A value without disease is a call of `dfe`. */
  readonly where: ReadonlyMap<string, Expr>;
  /** The names that neither the model nor the paper explains. */
  readonly unknown: readonly string[];
  /** The model's names that the formula comes to. */
  readonly own: ReadonlySet<string>;
  /** The names whose meaning is a guess: a total among several populations, or a definition from another passage. */
  readonly guesses: readonly string[];
  readonly hasStars: boolean;
  readonly ambiguities: readonly Ambiguity[];
}

const MOST_ABBREVIATIONS = 200;
const DEEPEST = 12;
/** The work of finding what one name means, in the units of the budget. */
const NAME_COST = 5000;
const ATTACHED = /^[\s,.]*(?:\{[^{}]*\}\s*)?(?:where|with|here|for|in which|donde|con|onde|com|dengan|di ?mana)\b/i;

class Binder {
  readonly where = new Map<string, Expr>();
  readonly unknown = new Set<string>();
  readonly own = new Set<string>();
  readonly ambiguities: Ambiguity[] = [];
  readonly guesses: string[] = [];
  hasStars = false;
  private readonly open = new Set<string>();
  private readonly sought = new Set<string>();
  private readonly model: Model;

  constructor(
    private readonly site: Occurrence,
    private readonly choice: NameChoice,
  ) {
    this.model = site.setting.model;
  }

  /** The definitions that may be meant: one that follows in a "where", else the latest, else the next. */
  private definitionsFor(name: string, user: Chain, stretch = this.site.stretch): Pick<Definition, "body" | "chain">[] {
    const { paper } = this.site.setting;
    const determinants = this.site.neighbours.flatMap(({ subject, sides, chain }) =>
      subject.kind === "det" && !subject.variable && determinantName(subject.of.matrix) === name
        ? [{ body: sides[sides.length - 1].tokens, chain }]
        : [],
    );
    if (determinants.length > 0) return determinants.filter(({ chain }) => chain.index < user.index).reverse();
    const { before, after } = paper.definitions.around(name, user.index + 1, stretch);
    const isAttached = ({ chain }: Definition): boolean =>
      chain.piece === user.piece || ATTACHED.test(wordsFromTo(user, chain, 250) ?? "");
    const inOrder = new Set([...after.filter(isAttached), ...before, ...after]);
    const usable = [...inOrder].filter(({ chain, isNumber }) => ![user, this.site.chain].includes(chain) && !isNumber);
    return this.choice.isSecond && usable.length > 1 ? usable.slice(1) : usable;
  }

  private defined(name: string, user: Chain, stretch?: ChainRange): Expr | undefined {
    if (this.open.size > DEEPEST || this.where.size > MOST_ABBREVIATIONS) return undefined;
    for (const { body, chain } of this.definitionsFor(name, user, stretch).slice(0, 3)) {
      const reading = readSide(this.site, body, chain);
      if (reading instanceof InputError) continue;
      const used = symbolsOf(reading.expr);
      if (reading.expr.kind === "matrix" || used.some((other) => this.open.has(other))) continue;
      const before = new Set(this.unknown);
      for (const other of used) this.explain(other, chain);
      if (!used.some((other) => this.unknown.has(other))) {
        this.ambiguities.push(...reading.ambiguities.map((ambiguity) => ({ ...ambiguity, other: undefined })));
        return reading.expr;
      }
      // A definition in names that nothing explains is about something else.
      for (const other of this.unknown) if (!before.has(other)) this.unknown.delete(other);
    }
    return undefined;
  }

  private customary(name: string, user: Chain): Expr | undefined {
    const { subject } = this.site;
    const isState = subject.kind === "point" && this.model.states.includes("R");
    if (name === "R_0" && subject.kind === "R0") return undefined;
    if (name === "R_0" && (!isState || this.definitionsFor(name, user).length > 0)) return this.choice.threshold;
    const changing = subject.kind === "rate" ? /^(.+)_(?:dot|prime)$/.exec(name)?.[1] : undefined;
    const marked = markedName(this.model, name);
    const base = changing ?? marked?.base;
    if (base === undefined || this.open.has(base)) return undefined;
    this.explain(base, user);
    if (changing) return call("rate", sym(base));
    this.hasStars ||= !marked?.isDiseaseFree;
    return marked?.isDiseaseFree ? call("dfe", sym(base)) : sym(base);
  }

  /** The state of which the paper says that it has this value without disease, as in "at the DFE, X = n". */
  private stateCalled(name: string): string | undefined {
    const { setting, stretch } = this.site;
    const said = setting.paper.definitions.within(stretch).find(({ name: state, body, chain }) => {
      const isValue = this.model.states.includes(state) && wholeName(body)?.name === name;
      return isValue && !isTotalName(name) && equilibriumNamed(wordsRound(chain)) === "dfe";
    });
    return said?.name;
  }

  /** A name that nothing defines may be another spelling, an abbreviation with a star, or a total. */
  private guessed(name: string, user: Chain): Expr | undefined {
    const unstarred = withoutMarks(name, (mark) => mark === "star");
    const isAbbreviation = unstarred !== name && !this.open.has(unstarred) && !namesOf(this.model).has(unstarred);
    const other = respelt(this.model, name) ?? this.stateCalled(name);
    const totals = isTotalName(name) && !other ? totalsFor(this.model, name) : [];
    const states = (this.choice.isSecond ? totals[1] : undefined) ?? totals.at(0);
    const total = states && totalOfNames(states);
    if (states && (name !== "N" || populations(this.model).length > 1)) this.guesses.push(name);
    const meaning = other ? sym(other) : total;
    for (const used of meaning ? symbolsOf(meaning) : []) this.own.add(used);
    return meaning ?? (isAbbreviation ? this.defined(unstarred, user) : undefined);
  }

  /** An abbreviation from the passage of another system, if all its names are this one's. */
  private definedElsewhere(name: string, user: Chain): Expr | undefined {
    const meaning = this.defined(name, user, this.site.setting.paper.definitions.everywhere);
    if (meaning) this.guesses.push(name);
    return meaning;
  }

  explain(name: string, user: Chain): void {
    // Where an open function b(N) is called b_N, that is because the text has a constant b too.
    const isConstantOfFunction = this.site.setting.system.general.some((open) => parseSymbol(open).stem === name);
    if (namesOf(this.model).has(name) || isConstantOfFunction) this.own.add(name);
    if (this.own.has(name) || this.where.has(name) || this.open.has(name) || this.unknown.has(name)) return;
    // A name without a meaning would be sought again from each definition that uses it, along every path.
    if (this.sought.has(name) && this.open.size > 0) return void this.unknown.add(name);
    spend(NAME_COST);
    this.sought.add(name);
    this.open.add(name);
    const found = this.choice.threshold
      ? (this.customary(name, user) ?? this.defined(name, user))
      : (this.defined(name, user) ?? this.customary(name, user));
    const meaning = found ?? this.guessed(name, user) ?? this.definedElsewhere(name, user);
    this.open.delete(name);
    if (meaning) this.where.set(name, meaning);
    else this.unknown.add(name);
  }
}

/** The meanings of a formula's names. Those in `free` are variables of the formula's own. */
export function bindNames(site: Occurrence, x: Expr, choice: NameChoice, free: readonly string[] = []): BoundNames {
  const binder = new Binder(site, choice);
  for (const name of symbolsOf(x)) if (!free.includes(name)) binder.explain(name, site.chain);
  const { where, unknown, own, guesses, hasStars, ambiguities } = binder;
  return { where, unknown: [...unknown], own, guesses, hasStars, ambiguities };
}

/** The formula without abbreviations. */
export const withNamesWritten = (x: Expr, where: BoundNames["where"]): Expr =>
  substitute(x, (name) => (where.has(name) ? withNamesWritten(where.get(name)!, where) : undefined));
