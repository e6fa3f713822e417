// plot "caption": FORMULAS [against …] [until T] [every D] [for …]… [with …] [on log …] [axes "x", "y"] [samples N] [seed S]
import { sym, TIME, type Expr } from "../../algebra/trees/expr.ts";
import { children } from "../../algebra/trees/walk.ts";
import type { Place } from "../../model/error.ts";
import { LIMITS, pastLimit } from "../../model/limits.ts";
import type { Model } from "../../model/model.ts";
import { didYouMean, listNames } from "../../model/names.ts";
import { MEASURES, RT_OUTPUT } from "../../model/studies/outputs.ts";
import { BASELINE, variedBy, type PlotRequest, type Subject } from "../../model/studies/plot.ts";
import { namesBehind } from "../../model/values.ts";
import { startedState } from "../../model/symbol.ts";
import type { FormulaOptions } from "../formula/formula.ts";
import {
  namesWithTime,
  readConstantValue,
  readOutput,
  readOutputsAt,
  readQuantity,
  readStretch,
  readValues,
} from "./outputs.ts";
import { after, endOfQuoted, placeIn, QUOTES, refusal, splitAt, textOf, trimmed, wholeText } from "../places.ts";
import { startOf } from "../../model/time/calendar.ts";
import { hasIncrease } from "../../model/studies/fitting.ts";

const KEYWORDS = ["against", "until", "every", "for", "with", "on", "axes", "samples", "seed"];
const MOST_BANDS = 7;
const DEFAULT_SAMPLES = 1000;

interface Clause {
  readonly keyword: Place;
  readonly body: Place;
}

/** What stands before the first keyword, and the clauses. A name of the model is a keyword only after an operand. */
function splitClauses(model: Model, place: Place): [Place, Clause[]] {
  const names = namesWithTime(model);
  const keywords: Place[] = [];
  let afterOperand = false;
  for (const word of splitAt(place, " \t\n\u00a0").filter(textOf)) {
    const text = textOf(word);
    const isKeyword: boolean = KEYWORDS.includes(text) && (afterOperand || !names.has(text));
    if (isKeyword) keywords.push(word);
    afterOperand = !isKeyword && !/[-+*/^,=]$/.test(text);
  }
  const upTo = (start: number, i: number): Place =>
    trimmed(placeIn(place.source, start, keywords[i]?.span.start ?? place.span.end));
  return [upTo(place.span.start, 0), keywords.map((keyword, i) => ({ keyword, body: upTo(keyword.span.end, i + 1) }))];
}

/** The text between quotation marks, where the place is just that. */
function quoted(place: Place): string | undefined {
  const { source, span } = place;
  const isQuoted = span.start < span.end && QUOTES.includes(source.text[span.start]);
  return isQuoted && endOfQuoted(source, span.start, span.end) === span.end ? textOf(place).slice(1, -1) : undefined;
}

const hasMeasure = (x: Expr): boolean => (x.kind === "call" && MEASURES.has(x.name)) || children(x).some(hasMeasure);

class PlotLine {
  private readonly head: Place;
  private readonly clauses: Clause[];
  /** Each clause must be read by something, or it was written in vain. */
  private readonly unread: Set<Clause>;

  constructor(
    private readonly model: Model,
    private readonly place: Place,
    private readonly latex?: FormulaOptions["latex"],
  ) {
    [this.head, this.clauses] = splitClauses(model, place);
    this.unread = new Set(this.clauses);
  }

  private all(keyword: string): Place[] {
    const found = this.clauses.filter((clause) => textOf(clause.keyword) === keyword);
    for (const clause of found) {
      if (!textOf(clause.body)) throw refusal(`something is missing after ${keyword}`, clause.keyword);
      this.unread.delete(clause);
    }
    return found.map(({ body }) => body);
  }

  private one(keyword: string): Place | undefined {
    const [first, second] = this.all(keyword);
    if (second) throw refusal(`${keyword} is given twice`, second);
    return first;
  }

  private number(keyword: string): number | undefined {
    const place = this.one(keyword);
    return place && readConstantValue(place, this.model.startDay);
  }

  private formula(place: Place): Expr {
    return readOutput(this.model, place, this.latex);
  }

  /** A curve for each element, where a formula has an index. */
  private courses(items: readonly Place[]): Expr[] {
    return items.flatMap((item) => readOutputsAt(this.model, item, this.latex).map((x) => this.course(item, x)));
  }

  /** What a plot shows unless it says: each state, and of a family the total. */
  private allStates(): Expr[] {
    const { states, expansion } = this.model;
    const families = [...(expansion?.families.values() ?? [])].filter(({ isState }) => isState);
    const totals = states.map((state) => {
      const family = families.find(({ elements }) => elements.includes(state));
      return family ? `sum(${family.name})` : state;
    });
    return [...new Set(totals)].map((text) =>
      states.includes(text) ? sym(text) : this.formula(wholeText(text, "plot")),
    );
  }

  /** A formula that is followed through time. */
  private course(place: Place, x = this.formula(place)): Expr {
    if (!hasMeasure(x)) return x;
    throw refusal("this is one number, and has no course in time", place, "plot it against a parameter");
  }

  private isCourse(place: Place): boolean {
    const hasRange = /\sin\s*[[(]|∈/.test(textOf(place));
    if (hasRange || startedState(textOf(place))) return false;
    const names = namesBehind(this.model, [this.formula(place)]);
    return [TIME, RT_OUTPUT, ...this.model.states].some((name) => names.has(name));
  }

  private subject(): Subject {
    const { model, head } = this;
    const called = /^(prcc|bands|equilibria)\s*\((.*)\)$/ds.exec(textOf(head));
    // The word bands came later, so a model may have that name.
    const special = called?.[1] === "bands" && namesWithTime(model).has("bands") ? null : called;
    const [from, to] = special?.indices?.[2]?.map((offset) => head.span.start + offset) ?? [];
    const listed = textOf(head) ? splitAt(head, ",") : [];
    const items = special ? [placeIn(head.source, from, to)] : listed;
    if (special && special[1] !== "equilibria") {
      const [samples = DEFAULT_SAMPLES, seed = 1] = [this.number("samples"), this.number("seed")];
      if (special[1] === "bands")
        return { kind: "bands", formulas: this.courses(splitAt(items[0], ",")), samples, seed };
      const formula = this.formula(items[0]);
      return {
        kind: !hasMeasure(formula) && this.isCourse(items[0]) ? "prcc in time" : "prcc",
        formula,
        samples,
        seed,
      };
    }
    const against = this.one("against");
    const across = against && textOf(against) !== TIME ? splitAt(against, ",") : [];
    if (special) {
      if (across.length === 1) {
        return { kind: "equilibria", formula: this.course(items[0]), over: readStretch(model, across[0]) };
      }
      throw refusal("equilibria are plotted against one parameter", against ?? head, "add: against beta in [0, 1]");
    }
    if (!across.length) {
      return { kind: "time", formulas: items.length ? this.courses(items) : this.allStates() };
    }
    if (!items.length) throw refusal("what to plot is missing", this.place, "write, say, I against S");
    if (across.length === 1 && this.isCourse(across[0])) {
      return { kind: "phase", formulas: this.courses(items), against: this.course(across[0]) };
    }
    if (across.length > 2) throw refusal("a plot has room for two parameters", across[2]);
    const [first, second] = across.map((item) => readStretch(model, item));
    const formulas = items.flatMap((item) => readOutputsAt(model, item, this.latex));
    if (!second) return { kind: "scan", formulas, over: first };
    if (formulas.length > 1) throw refusal("a map over two parameters shows one formula", items[1] ?? items[0]);
    return { kind: "map", formula: formulas[0], over: [first, second] };
  }

  private scenarios(body: Place): PlotRequest["scenarios"] {
    const names = [...this.model.scenarios.keys()];
    const hint = names.length
      ? `the model has ${listNames(names)}`
      : "add a line such as scenario lockdown: beta = 0.1";
    const list = after(body, textOf(body).startsWith("scenarios") ? "scenarios".length : "scenario".length);
    if (!textOf(list) && names.length) return "all";
    return splitAt(list, ",").map((place) => {
      const name = quoted(place) ?? textOf(place);
      if (name === BASELINE || names.includes(name)) return name;
      throw refusal(`there is no scenario ${name}`.trim(), name ? place : body, didYouMean(name, names) ?? hint);
    });
  }

  private variants(): Pick<PlotRequest, "scenarios" | "families" | "settings"> {
    const { model } = this;
    let scenarios: PlotRequest["scenarios"] | undefined;
    const [families, settings] = [new Map<string, Expr[]>(), new Map<string, Expr>()];
    for (const body of this.all("for")) {
      const isScenario = /^scenarios?(?:$|\s+[^\s=])/.test(textOf(body));
      const family = isScenario ? undefined : readValues(model, body);
      const isRepeat = family ? families.has(family.name) : isScenario && scenarios !== undefined;
      if (isRepeat) throw refusal("this is given twice", body);
      if (family) families.set(family.name, family.values);
      else if (isScenario) scenarios = this.scenarios(body);
      else throw refusal("this cannot follow for", body, "write for scenarios, for scenario a, b or for beta = 1, 2");
    }
    for (const item of this.all("with").flatMap((body) => splitAt(body, ","))) {
      const [left, right, more] = splitAt(item, "=");
      if (!right || more) throw refusal("this is not of the form name = value", item);
      const name = readQuantity(model, left);
      if (settings.has(name) || families.has(name)) throw refusal(`${name} is given twice`, left);
      settings.set(name, this.course(right));
    }
    return { scenarios: scenarios ?? [], families, settings };
  }

  private looks(): Pick<PlotRequest, "log" | "axes"> {
    const [on, axes] = [this.one("on"), this.one("axes")];
    if (on && !/^log\s+(?:x|y|x\s*,\s*y)$/.test(textOf(on))) {
      throw refusal("this scale is not known", on, "write on log x, on log y, or on log x, y");
    }
    const labels = axes ? splitAt(axes, ",").map(quoted) : [];
    if (axes && (labels.length !== 2 || labels.includes(undefined))) {
      throw refusal("axes takes two texts", axes, 'write axes "days", "people"');
    }
    const scales = on ? textOf(on) : "";
    return { log: { x: scales.includes("x"), y: scales.includes("y") }, axes: labels.map((label) => label ?? "") };
  }

  /** `every 7`. An `increase` is over one unit of time unless the plot says otherwise. */
  private spacing(subject: Subject): number | undefined {
    const formulas = "formulas" in subject ? subject.formulas : [subject.formula];
    const hasRows = [...formulas, ...("against" in subject ? [subject.against] : [])].some(hasIncrease);
    if (!hasRows && subject.kind !== "bands" && subject.kind !== "prcc in time") return undefined;
    const every = this.number("every") ?? (hasRows ? 1 : undefined);
    if (every !== undefined && every <= 0) throw refusal("the time between rows must be positive", this.one("every")!);
    return every;
  }

  request(): PlotRequest {
    const subject = this.subject();
    const until = subject.kind === "equilibria" ? undefined : this.number("until");
    const start = startOf(this.model);
    const lacksEnd = until === undefined && ["time", "phase", "bands", "prcc in time"].includes(subject.kind);
    if (lacksEnd || (until !== undefined && until <= start)) {
      const reason = `this plot needs ${start === 0 ? "a positive end time" : `an end time after the start, ${start}`}`;
      throw refusal(reason, this.one("until") ?? this.place, `write, say, until ${start + 100}`);
    }
    const every = this.spacing(subject);
    const request = { place: this.place, subject, until, every, ...this.variants(), ...this.looks() };
    for (const { keyword } of this.unread) throw refusal(`${textOf(keyword)} has no meaning in this plot`, keyword);
    checkCurves(this.model, request, this.place);
    return request;
  }
}

/** Refuses several curves where the kind of plot has no room for them, and a value for what an axis varies. */
function checkCurves(model: Model, request: PlotRequest, place: Place): void {
  const { subject, scenarios, families, settings, log } = request;
  const named = scenarios === "all" ? model.scenarios.size + 1 : scenarios.length || 1;
  const variants = [...families.values()].reduce((count, values) => count * values.length, named);
  const isPrcc = subject.kind === "prcc" || subject.kind === "prcc in time";
  if (subject.kind === "bands" && variants * subject.formulas.length > MOST_BANDS) {
    throw pastLimit("this plot has too many bands", MOST_BANDS, "", { place });
  }
  if (variants > 1 && (subject.kind === "map" || isPrcc)) {
    throw refusal("this kind of plot shows one case", place, "write a plot line for each");
  }
  if (isPrcc && (log.x || log.y)) throw refusal("a PRCC has no logarithmic scale", place);
  if (variants * ("formulas" in subject ? subject.formulas.length : 1) > LIMITS.curves) {
    throw pastLimit("this plot has too many curves", LIMITS.curves, "", { place });
  }
  const varied = variedBy(request);
  const twice = varied.find((name, i) => settings.has(name) || varied.indexOf(name) < i);
  if (twice) throw refusal(`${twice} runs along an axis, and cannot be given again`, place);
}

/** Reads what follows the word `plot`. */
export function readPlotLine(model: Model, line: Place, latex?: FormulaOptions["latex"]): PlotRequest {
  const place = trimmed(line);
  const { source, span } = place;
  const end = QUOTES.includes(source.text[span.start]) && endOfQuoted(source, span.start, span.end);
  const caption = end ? source.text.slice(span.start + 1, end - 1) : undefined;
  const rest = after(place, end ? end - span.start : 0);
  const body = textOf(rest).startsWith(":") ? after(rest, 1) : rest;
  return { caption, ...new PlotLine(model, body, latex).request() };
}
