// Plain formulas: tokens.ts cuts the text, grammar.ts checks it, mathjs sorts out precedence, and this file builds the tree.
import { FUNCTION_NAMES, functionNamed, isFunctionName, RESERVED_FUNCTIONS } from "../../algebra/trees/functions.ts";
import {
  add,
  neg,
  ONE,
  TIME,
  ZERO,
  type Condition,
  type Expr,
  type Relation,
  type Span,
} from "../../algebra/trees/expr.ts";
import { children, comparedIn, mapCondition, termsOfSum } from "../../algebra/trees/walk.ts";
import type { InputError, Place } from "../../model/error.ts";
import { LIMITS, tooDeep } from "../../model/limits.ts";
import { variantSpelling } from "../../model/names.ts";
import { initialValueName } from "../../model/symbol.ts";
import { constantsIn } from "./constants.ts";
import { decimalComma, parseTokens, type Grammar, type OperandSlot } from "./grammar.ts";
import { placeIn, refusal, textOf } from "../places.ts";
import type { SyntaxNode } from "./precedence.ts";
import { readNumeral, tokenizePlain, type PlainToken } from "./tokens.ts";
import { delayed } from "../../model/time/delays.ts";
import { element, SUM, type Families } from "../../model/indices/notation.ts";
import { scalarFormula } from "../../model/indices/requests.ts";
import { FIRST_TIME } from "../../model/studies/outputs.ts";

export interface FormulaOptions {
  /** The names that have a meaning. Any other name is read all the same, and is the caller's to judge. */
  readonly known?: ReadonlySet<string>;
  /** The states. `S(t - tau)` is then a delay, and `S(0)` is not taken for a product. */
  readonly states?: ReadonlySet<string>;
  /** The names that `(t - tau)` delays, where delays may stand. Any other name multiplies such a bracket. */
  readonly delayable?: ReadonlySet<string>;
  /** The date of time 0, in days from 1970. An ISO date then stands for its time. */
  readonly startDay?: number;
  /** Whether a state's `S(0)` may appear, as the symbol named "S(0)". */
  readonly initialValues?: boolean;
  /** Further functions, of any number of arguments. Without a bracket after it, each is a plain name. */
  readonly functions?: ReadonlySet<string>;
  /** Whether `S[a]`, `sum(…)` and lists may appear, as the nodes of model/indices/notation.ts. */
  readonly indexed?: boolean;
  /** The families of a model that is written out. Indices may then appear, and the formula is written out too. */
  readonly families?: Families;
  /** Whether `@J` may appear, as the symbol named "@J". */
  readonly specials?: boolean;
  /** Whether `"text"` may appear, as the symbol whose name is the text with straight quotes around it. */
  readonly strings?: boolean;
  /** Whether `[[a, b], [c, d]]` may appear, and `[a, b]` as one column. True unless said. `[a]` is just `a`. */
  readonly matrices?: boolean;
  /** Whether `pi` and `e` become constants by what this one formula shows. True unless said. */
  readonly constants?: boolean;
  /** Reads what stands between `$` and `$`. It is passed in, so that KaTeX loads only where it is needed. */
  readonly latex?: (inside: Place) => Expr;
  /** Collects the LaTeX of names that are typed with a variant letter. */
  readonly spellings?: Map<string, string>;
  /** Collects doubts about the reading. */
  readonly warnings?: string[];
}

/** The functions of every formula. They and `t` are the only reserved names. */
export const isBuiltIn = (name: string): boolean => RESERVED_FUNCTIONS.has(name) || name === "ln" || name === "if";

/** Functions of other languages, and ours in other case. A call of one must not pass for a product. */
const FOREIGN =
  /^(a(rc)?(sin|cos|tan)h?|(sin|cos|tan)h?|cot|sec|csc|log_?(2|10|1p)|lg|expm1|pow(er)?|floor|ceil(ing)?|round|sign|sgn|mod|erfc?|heaviside|step|sum|ifelse|piecewise|exp|log|ln|sqrt|abs|min|max|if)$/i;

const RELATIONS = new Set(["<", "<=", ">", ">=", "==", "!="]);
const MOST_WARNINGS = 20;

function grammarOf(place: Place, options: FormulaOptions, condition: boolean): Grammar {
  const { known, functions, warnings, indexed } = options;
  const isLaterFunction = (name: string): boolean => isFunctionName(name) || (!!indexed && name === SUM);
  function warn(reason: string, at: Place, hint: string): void {
    if (warnings && warnings.length < MOST_WARNINGS) warnings.push(refusal(reason, at, hint).message);
  }
  return {
    condition,
    indexed: !!indexed,
    isFunction: (name, called) =>
      isBuiltIn(name) || (called && (!!functions?.has(name) || (isLaterFunction(name) && !known?.has(name)))),
    warn,
    beforeBracket({ text: name, span }, [first, second]) {
      const refuse = (reason: string, hint: string): InputError => refusal(reason, { ...place, span }, hint);
      const [alone, isState] = [second?.text === ")", options.states?.has(name)];
      const touches = place.source.text[span.end] === "(";
      if (FOREIGN.test(name) && !known?.has(name)) {
        if (name === SUM)
          throw refuse("there is no function sum", "it adds over an index, and needs a line such as index a: 1..3");
        const all = [...FUNCTION_NAMES, "ln", "if", ...(functions ?? [])];
        throw refuse(`there is no function ${name}`, `the functions are ${all.join(", ")}`);
      }
      if (first?.text === TIME && alone && name !== TIME) {
        if (!known || known.has(name) || isState) return "function of time";
        throw refuse(`${name}(t) is not defined`, `add ${name}(t) = …, or write ${name} or ${name}*t`);
      }
      if (first?.kind === "number" && alone && touches && (isState || first.text === "0")) {
        if (isState && first.text === "0" && options.initialValues) return "initial value";
        throw refuse(`${name}(${first.text}), a value at a given time, cannot stand here`, "give that value a name");
      }
      const isAtOtherTime = first?.text === TIME && touches && (second?.text === "-" || second?.text === "+");
      if (isAtOtherTime && options.delayable?.has(name)) return "delayed";
      if (isAtOtherTime && isState) {
        throw refuse(
          `${name} is taken at another time, and a delay cannot stand here`,
          `for a product, write ${name}*(…)`,
        );
      }
      if (isState && !touches && first?.text === TIME && second?.text === "-") {
        warn(
          `${name} (t - …) is read as a product`,
          { ...place, span },
          `write ${name}(t - …) for a delay, or ${name}*(…)`,
        );
      }
      if ((name === "steps" || name === "linear") && !known?.has(name) && first?.kind === "string") {
        throw refuse("a table stands alone on the right side", `write u(t) = ${name}(…), and use u here`);
      }
      if (first && alone && touches && options.states?.has(first.text)) {
        warn(
          `${name}(${first.text}) is read as a product`,
          { ...place, span },
          `write ${name}*${first.text}, or ${name} alone`,
        );
      }
      return "factor";
    },
  };
}

/** The operands of a run of left-associative operators, each with the operator before it. A long sum takes no stack. */
function runOf(node: SyntaxNode, operators: readonly string[]): [string, SyntaxNode][] {
  const run: [string, SyntaxNode][] = [];
  for (; operators.includes(node.operator); node = node.operands[0]) run.push([node.operator, node.operands[1]]);
  run.push([operators[0], node]);
  return run.reverse();
}

/** Builds the tree of one parse. Nothing is folded: `a - b` is a sum with a negation, and `-a*b` a negated product. */
class Builder {
  private readonly depths = new Map<Expr, number>();
  private inChain = false;

  constructor(
    private readonly place: Place,
    private readonly slots: readonly OperandSlot[],
    private readonly options: FormulaOptions,
  ) {}

  private at(span: Span): Place {
    return { source: this.place.source, span };
  }

  /** The node with its span, which by default reaches over its children. */
  private made(x: Expr, span?: Span): Expr {
    const parts = children(x);
    span ??= { start: parts[0].span?.start ?? 0, end: parts[parts.length - 1].span?.end ?? 0 };
    const depth = parts.reduce((most, part) => Math.max(most, this.depths.get(part) ?? 0), 0) + 1;
    if (depth > LIMITS.nesting) throw tooDeep(this.at(span));
    const node = { ...x, span };
    this.depths.set(node, depth);
    return node;
  }

  private negated(operand: Expr): Expr {
    const { start, end } = operand.span ?? this.place.span;
    let sign = start - 1;
    while (/\s/.test(this.place.source.text[sign])) sign--;
    return this.made({ kind: "negation", operand }, { start: sign, end });
  }

  private firstSlot(node: SyntaxNode): Place {
    while (node.slot < 0) node = node.operands[0];
    return this.at(this.slots[node.slot].span);
  }

  formula(node: SyntaxNode): Expr {
    const { operator, operands } = node;
    if (operator === "slot") return this.slot(node);
    if (operator === "unary +") return this.formula(operands[0]);
    if (operator === "unary -") return this.negated(this.formula(operands[0]));
    if (operator === "*" || operator === "/") return this.product(runOf(node, ["*", "/"]));
    if (operator === "^") {
      return this.made({ kind: "power", base: this.formula(operands[0]), exponent: this.formula(operands[1]) });
    }
    if (operator !== "+" && operator !== "-") {
      const hint = "write if(condition, 1, 0) for its truth as a number";
      throw refusal("a condition stands where a formula should", this.firstSlot(node), hint);
    }
    const terms = runOf(node, ["+", "-"]).map(([sign, term]) =>
      sign === "-" ? this.negated(this.formula(term)) : this.formula(term),
    );
    return this.made({ kind: "sum", terms });
  }

  private product([[, first], ...rest]: [string, SyntaxNode][]): Expr {
    const negative = first.operator === "unary -";
    let factors = [this.formula(negative ? first.operands[0] : first)];
    const whole = (): Expr => (factors.length > 1 ? this.made({ kind: "product", factors }) : factors[0]);
    for (const [operator, node] of rest) {
      if (operator === "*") factors.push(this.formula(node));
      else factors = [this.made({ kind: "quotient", numerator: whole(), denominator: this.formula(node) })];
    }
    return negative ? this.negated(whole()) : whole();
  }

  private slot(node: SyntaxNode): Expr {
    const { token, kind, span } = this.slots[node.slot];
    if (kind === "call") return this.call(token.text, node.operands, span);
    if (kind === "delayed") return this.delay(this.operand(token, token.span), node.operands[0], span);
    if (kind === "initial value") return { kind: "symbol", name: initialValueName(token.text), span };
    if (kind === "operand") return this.operand(token, span);
    if (kind !== "brackets") return this.element(node);
    const isRow = (item: SyntaxNode): boolean => this.slots[item.slot]?.token.text === "[";
    const hasRows = token.text === "[" && node.operands.every(isRow);
    if (hasRows || node.operands.length > 1) return this.matrix(node.operands, hasRows, span);
    const inside = this.formula(node.operands[0]);
    const bracketed = { ...inside, span };
    this.depths.set(bracketed, this.depths.get(inside) ?? 0);
    return bracketed;
  }

  private element({ slot, operands }: SyntaxNode): Expr {
    const { token, kind, span } = this.slots[slot];
    const indices = (kind === "delayed element" ? operands.slice(0, -1) : operands).map((x) => this.formula(x));
    const family = kind === "initial element" ? initialValueName(token.text) : token.text;
    const x = this.made(element(family, ...indices), span);
    return kind === "delayed element" ? this.delay(x, operands[operands.length - 1], span) : x;
  }

  /** The time is a sum that starts with t. */
  private delay(name: Expr, time: SyntaxNode, span: Span): Expr {
    const lag = add(...termsOfSum(this.formula(time)).slice(1).map(neg));
    return this.made(delayed(name, lag), span);
  }

  private operand(token: PlainToken, span: Span): Expr {
    const { latex, specials, strings, spellings } = this.options;
    const place = this.at(token.span);
    if (token.kind === "number") return readNumeral(token.text, place);
    if (token.kind === "latex") {
      if (!latex) throw refusal("LaTeX cannot stand here", place, "write it without $, as in beta*S/N");
      const mark = textOf(place).startsWith("$$") ? 2 : 1;
      return { ...latex(placeIn(place.source, span.start + mark, span.end - mark)), span };
    }
    if (token.kind === "string" && !strings && !this.options.indexed)
      throw refusal("a text cannot stand in this formula", place);
    if (token.kind === "special" && !specials) throw refusal(`${token.text} cannot stand in this formula`, place);
    const spelling = spellings && token.kind === "name" && !spellings.has(token.text) && variantSpelling(textOf(place));
    if (spelling) spellings.set(token.text, spelling);
    return { kind: "symbol", name: token.text, span };
  }

  /** What a built-in function takes, in words, where `count` arguments will not do. */
  private argumentsWanted(name: string, count: number): string | undefined {
    if (name === "if") return count === 3 ? undefined : "a condition and two formulas";
    if (functionNamed(name)?.arity === 2) return count === 2 ? undefined : "two arguments";
    if (functionNamed(name)?.arity !== "many") return count === 1 ? undefined : "one argument";
    // Where min and max are among the further functions, they also take the entries of one matrix.
    const least = this.options.functions?.has(name) ? 1 : 2;
    return count >= least ? undefined : "two or more arguments";
  }

  private call(name: string, args: readonly SyntaxNode[], span: Span): Expr {
    const place = this.at(span);
    if (name === "not") throw refusal("a condition stands where a formula should", place);
    const wanted = isBuiltIn(name) || isFunctionName(name) ? this.argumentsWanted(name, args.length) : undefined;
    if (wanted) {
      const comma = args.length > 1 ? decimalComma(place) : undefined;
      throw comma ?? refusal(`${name} takes ${wanted}`, place);
    }
    if (name === FIRST_TIME && args.length === 1) {
      const truth = this.made({ kind: "if", condition: this.condition(args[0]), then: ONE, otherwise: ZERO }, span);
      return this.made({ kind: "call", name, args: [truth] }, span);
    }
    if (name !== "if") {
      return this.made(
        { kind: "call", name: name === "ln" ? "log" : name, args: args.map((x) => this.formula(x)) },
        span,
      );
    }
    const condition = this.condition(args[0]);
    return this.made({ kind: "if", condition, then: this.formula(args[1]), otherwise: this.formula(args[2]) }, span);
  }

  private matrix(items: readonly SyntaxNode[], areRows: boolean, span: Span): Expr {
    const place = this.at(span);
    if (this.options.matrices === false && !this.options.indexed)
      throw decimalComma(place) ?? refusal("a matrix cannot stand here", place);
    const rows = items.map((item) => (areRows ? item.operands : [item]));
    const odd = rows.findIndex((row) => row.length !== rows[0].length);
    if (odd >= 0) {
      const reason = `this row has ${rows[odd].length} entries, and the first has ${rows[0].length}`;
      throw refusal(reason, this.firstSlot(items[odd]));
    }
    return this.made({ kind: "matrix", rows: rows.map((row) => row.map((x) => this.formula(x))) }, span);
  }

  condition(node: SyntaxNode): Condition {
    const { operator, operands } = node;
    if (RELATIONS.has(operator)) {
      const [left, right] = operands.map((side) => this.formula(side));
      return { kind: "comparison", relation: operator as Relation, left, right };
    }
    if (operator === "chain") return { kind: "and", parts: this.chain(operands) };
    if (operator === "and" || operator === "or") {
      return { kind: operator, parts: runOf(node, [operator]).map(([, part]) => this.condition(part)) };
    }
    const slot = this.slots[node.slot];
    if (slot?.kind === "brackets" && operands.length === 1) return this.condition(operands[0]);
    if (slot?.token.text === "not" && operands.length === 1)
      return { kind: "not", operand: this.condition(operands[0]) };
    throw refusal("a condition is missing", this.firstSlot(node), "compare, as in t < 30");
  }

  /** A chain repeats its middle formulas, so chains inside them would double the tree at each level. */
  private chain(links: readonly SyntaxNode[]): Condition[] {
    if (this.inChain)
      throw refusal("a chain of comparisons cannot stand inside another", this.firstSlot(links[0]), "use and");
    this.inChain = true;
    const parts = links.map((link) => this.condition(link));
    this.inChain = false;
    return parts;
  }
}

function parse(place: Place, options: FormulaOptions, condition: boolean): [Builder, SyntaxNode] {
  const tokens = tokenizePlain(place, (name) => options.known?.has(name) ?? false, options.startDay);
  const [syntax, slots] = parseTokens(tokens, place, grammarOf(place, options, condition));
  return [new Builder(place, slots, options), syntax];
}

function constants(formulas: Expr[], options: FormulaOptions): (x: Expr) => Expr {
  return options.constants === false ? (x) => x : constantsIn(formulas, (name) => !!options.known?.has(name));
}

/** A formula about a model with these families, with its indices as they were written. */
export function readIndexedFormula(place: Place, { families }: Families, options: FormulaOptions): Expr {
  const stateFamilies = [...families.values()].filter(({ isState }) => isState).map(({ name }) => name);
  const states = new Set([...(options.states ?? []), ...stateFamilies]);
  const known = options.known && new Set([...options.known, ...families.keys()]);
  return readFormula(place, { ...options, known, states, families: undefined, indexed: true });
}

/** The formula that stands at `place`. Every node has its span. */
export function readFormula(place: Place, options: FormulaOptions = {}): Expr {
  const { families } = options;
  if (families) return scalarFormula(readIndexedFormula(place, families, options), families, place.source);
  const [builder, syntax] = parse(place, options, false);
  const formula = builder.formula(syntax);
  return constants([formula], options)(formula);
}

/** The condition that stands at `place`: comparisons, which may be chained, with `and`, `or` and `not(…)`. */
export function readCondition(place: Place, options: FormulaOptions = {}): Condition {
  const [builder, syntax] = parse(place, options, true);
  const condition = builder.condition(syntax);
  return mapCondition(condition, constants(comparedIn(condition), options));
}
