// The model file: first every left side, so that all declared names are known, and then every formula.
import { num, ONE, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { comparedIn, mapChildren, mapCondition, symbolsOf, visit } from "../../algebra/trees/walk.ts";
import { InputError, type Place, type Source } from "../../model/error.ts";
import { LATEST_FORMAT } from "../../model/format.ts";
import { LIMITS } from "../../model/limits.ts";
import { lower } from "../../model/lower.ts";
import type { Change, Model, Places, Scenario } from "../../model/model.ts";
import { didYouMean, freshName, initialName, isName, listNames, variantSpelling } from "../../model/names.ts";
import { emptySpec, type Spec } from "../../model/spec.ts";
import { baseAndRole, initialValueName, startedState } from "../../model/symbol.ts";
import { hasIndices, type WrittenAssignment } from "./assignments.ts";
import { constantsIn } from "../formula/constants.ts";
import {
  byName,
  linesOfKind,
  rangeEnds,
  readDeclarations,
  type SettingLine,
  type Declarations,
} from "./declarations.ts";
import { isBuiltIn, readCondition, readFormula, type FormulaOptions } from "../formula/formula.ts";
import type { readLatex } from "../latex/formula.ts";
import { refusal, splitAt, textOf } from "../places.ts";
import type { Include } from "../document/format.ts";
import { tableReader, type TableReader } from "../table/data-files.ts";
import { findSlips } from "./slips.ts";
import { isDirective, statementsOf, type LineKind, type ModelLine } from "./statements.ts";
import { declaredControls, formulasOfProblem, idleValues, mapProblem, readControlProblem } from "./control.ts";
import { isFunctionName } from "../../algebra/trees/functions.ts";
import { TimeLines } from "./time/lines.ts";
import { changesAt, formulaPlaces } from "./time/moments.ts";
import { familyOfKey } from "../../model/indices/notation.ts";
import { declaredFlow, flowFormulas } from "./flows.ts";
import { collapsed } from "./indices/collapsed.ts";
import { IndexLines } from "./indices/lines.ts";
import { mapFitting, observedFormulas } from "../../model/studies/fitting.ts";
import { readFitting } from "./fitting.ts";
import { readUncertain } from "./uncertain.ts";

export interface ModelFileOptions {
  /** The reader of `$…$`, passed in so that KaTeX loads only where it is needed. */
  readonly latex?: typeof readLatex;
  /** Gives the data files that the model names. */
  readonly include?: Include;
}

const mapValues = <A, B>(map: ReadonlyMap<string, A>, change: (value: A) => B): Map<string, B> =>
  new Map([...map].map(([key, value]) => [key, change(value)]));

/** What the reading of one file's formulas knows and collects. */
class Context {
  readonly known = new Set<string>();
  readonly states = new Set<string>();
  readonly spellings = new Map<string, string>();
  readonly warnings: string[] = [];
  /** Where each name is declared, or else first used. */
  readonly places = new Map<string, Place>();

  readonly table: TableReader;
  readonly indexLines: IndexLines;
  /** The states that have indices. */
  readonly families = new Set<string>();

  constructor(
    statements: readonly ModelLine[],
    private readonly options: ModelFileOptions,
  ) {
    this.table = tableReader(options.include);
    this.indexLines = new IndexLines(statements, this.table);
    for (const { names } of this.indexLines.sets) for (const name of names) this.known.add(name);
  }

  locate(name: string, place: Place): void {
    if (!this.places.has(name)) this.places.set(name, place);
  }

  /** Why a node that LaTeX can express has no place in a model, if so. */
  private objection(x: Expr): string | undefined {
    if (x.kind === "matrix") return "a matrix cannot stand here";
    if (x.kind === "call" && x.name !== "pi" && !isFunctionName(x.name)) return `${x.name} can stand only in a check`;
    if (x.kind !== "symbol" || this.known.has(x.name)) return undefined;
    if (isBuiltIn(x.name)) return `${x.name} needs brackets`;
    if (x.name.length > LIMITS.nameLength) return `this name is too long: the limit is ${LIMITS.nameLength} characters`;
    const { base, role } = baseAndRole(x.name);
    const isOfState = this.states.has(base);
    if (role === "initial" && !isOfState) return `${base} is not a state, and has no initial value`;
    if (role === "derivative" && isOfState) return "a derivative stands only at the start of its own equation";
    return undefined;
  }

  readonly latex = (place: Place): Expr => {
    if (!this.options.latex) throw refusal("LaTeX cannot stand here", place);
    const { expr, spellings, ambiguities } = this.options.latex(place, { known: this.known, constants: false });
    for (const [name, spelling] of spellings) if (!this.spellings.has(name)) this.spellings.set(name, spelling);
    for (const doubt of ambiguities) this.warnings.push(refusal(doubt.message, doubt.place, doubt.hint).message);
    visit(expr, (x) => {
      const reason = this.objection(x);
      if (reason) throw refusal(reason, { ...place, span: x.span ?? place.span });
    });
    return expr;
  };

  readonly latexName = (place: Place): string => {
    if (hasIndices(place)) return this.indexLines.key(place);
    const x = this.latex(place);
    if (x.kind !== "symbol" || !isName(x.name)) throw refusal("this is not a name", place);
    return x.name;
  };

  get formulaOptions(): FormulaOptions {
    const { known, states, spellings, warnings, latex } = this;
    const indexed = this.indexLines.sets.length > 0;
    const functions = new Set(indexed && !known.has("read") ? ["read"] : []);
    const allowed = { initialValues: true, matrices: false, constants: false, indexed, functions };
    return { known, states, spellings, warnings, latex, ...allowed };
  }

  declare({ states, equations, values, ranges, blocks }: Declarations): void {
    const moved = Array.from(states, ([name, place]) => ({ name, place }));
    for (const { name: key, place } of [...equations.values(), ...moved, ...values.values(), ...ranges.values()]) {
      const [name, spelling] = [familyOfKey(key), variantSpelling(familyOfKey(textOf(place)))];
      if (spelling && !this.spellings.has(name)) this.spellings.set(name, spelling);
      this.known.add(name);
      this.locate(name, place);
    }
    for (const key of states.keys()) {
      this.states.add(familyOfKey(key));
      if (familyOfKey(key) !== key) this.families.add(familyOfKey(key));
    }
    for (const { name } of blocks.flatMap(({ assignments }) => assignments)) this.known.add(name);
  }
}

function placesOf(statements: readonly ModelLine[], declared: Declarations, names: Places["names"]): Places {
  const first = (kind: LineKind): Place | undefined => linesOfKind(statements, kind)[0]?.keyword;
  const scenarios = new Map<string, Place>();
  for (const { scenario, keyword } of declared.blocks) {
    if (scenario !== undefined && !scenarios.has(scenario)) scenarios.set(scenario, keyword);
  }
  return {
    names,
    initial: mapValues(declared.initial, ({ place }) => place),
    ranges: mapValues(declared.ranges, ({ place }) => place),
    scenarios,
    changes: linesOfKind(statements, "at", "every", "when")[0]?.keyword,
    history: first("history"),
    assumptions: first("assume"),
    newInfections: first("new infections"),
    diseaseFree: first("disease-free"),
  };
}

/** What only the whole file can tell: whether `pi` and `e` are constants, and which `S(0)` need a name. */
function settle(
  formulas: readonly Expr[],
  source: Source,
  declared: Declarations,
  context: Context,
): { settled: (x: Expr) => Expr; used: Set<string>; initialNames: Map<string, string> } {
  const used = new Set(formulas.flatMap((x) => symbolsOf(x)));
  const initialNames = new Map<string, string>();
  // The elements of a family get such names when it is written out.
  const scalars = [...context.states].filter((name) => !context.families.has(name));
  for (const state of scalars.filter((name) => used.has(initialValueName(name)))) {
    const name = freshName(initialName(state), (other) => used.has(other) || context.known.has(other));
    initialNames.set(state, name);
    context.known.add(name);
    context.locate(name, declared.initial.get(state)?.place ?? context.places.get(state)!);
  }
  const withConstants = constantsIn(formulas, (name) => context.known.has(name));
  function withNames(x: Expr): Expr {
    if (x.kind !== "symbol") return mapChildren(x, withNames);
    const name = initialNames.get(startedState(x.name) ?? "") ?? x.name;
    if (x.span) context.locate(name, { source, span: x.span });
    return { ...x, name };
  }
  return { settled: (x) => withNames(withConstants(x)), used, initialNames };
}

function changesAndScenarios(
  blocks: readonly SettingLine[],
  formulaAt: (place: Place) => Expr,
  start = 0,
): Pick<Model, "changes" | "scenarios"> {
  const formulas = (assignments: readonly WrittenAssignment[], kind: WrittenAssignment["kind"]): Map<string, Expr> =>
    mapValues(byName(assignments, kind, "value here"), ({ right }) => formulaAt(right));
  const changes = (lines: readonly SettingLine[]): Change[] =>
    lines.flatMap(({ time, assignments }) =>
      time ? changesAt(time, formulas(assignments, "value"), formulaAt, num(start)) : [],
    );
  const byScenario = new Map<string, SettingLine[]>();
  for (const block of blocks) {
    if (block.scenario === undefined) continue;
    if (!byScenario.has(block.scenario)) byScenario.set(block.scenario, []);
    byScenario.get(block.scenario)?.push(block);
  }
  function scenario(lines: readonly SettingLine[]): Scenario {
    const atStart = lines.flatMap(({ time, assignments }) => (time ? [] : assignments));
    return { values: formulas(atStart, "value"), initial: formulas(atStart, "initial"), changes: changes(lines) };
  }
  return {
    changes: changes(blocks.filter((block) => block.scenario === undefined)),
    scenarios: mapValues(byScenario, scenario),
  };
}

/** Refuses a range or a change of what is no parameter. */
function checkTargets(declared: Declarations, definitions: ReadonlyMap<string, Expr>, used: ReadonlySet<string>): void {
  for (const { name, place } of declared.ranges.values()) {
    if (!definitions.has(name)) continue;
    throw refusal(`${name} is defined by a formula, and cannot have a range`, place, `write assume: ${name} < …`);
  }
  for (const { time, assignments } of declared.blocks) {
    for (const { name, place } of assignments) {
      if (time && definitions.has(name)) {
        throw refusal(`${name} is defined by a formula, and cannot change`, place, "change one of its parameters");
      }
      if (!used.has(name) && !declared.values.has(name) && !declared.states.has(name)) {
        throw refusal(`the model has no ${name}`, place, didYouMean(name, used));
      }
    }
  }
}

function checkHeadings(statements: readonly ModelLine[]): void {
  const formats = Array.from({ length: LATEST_FORMAT }, (_, i) => `${i + 1}`);
  const later = linesOfKind(statements, "format").find(({ body }) => !formats.includes(textOf(body)));
  if (later) {
    const hint = "a later format needs a later episym";
    throw refusal(`this episym reads formats ${listNames(formats)} only`, later.body, hint);
  }
  const [, secondTitle] = linesOfKind(statements, "title");
  if (secondTitle) throw refusal("this is a second title", secondTitle.keyword);
}

export const noEquation = (file: string): InputError =>
  new InputError("there is no equation", { file, hint: "write one like this: dS/dt = -beta*S*I" });

/** Whether the model itself has LaTeX in it, apart from the lines that later stages read. */
export function needsLatex(source: Source): boolean {
  const matters = ({ kind }: ModelLine): boolean => !isDirective(kind) && kind !== "title" && kind !== "note";
  return (
    source.text.includes("$") && statementsOf(source).some((line) => matters(line) && textOf(line.body).includes("$"))
  );
}

/** What a model file states. A file of `check` lines alone has no states. */
export function modelFileSpec(source: Source, options: ModelFileOptions = {}): Spec {
  const statements = statementsOf(source);
  checkHeadings(statements);
  const context = new Context(statements, options);
  const declared = readDeclarations(statements, context.latexName);
  if (!declared.states.size && !linesOfKind(statements, "check").length) throw noEquation(source.name);
  context.declare(declared);
  const controls = declaredControls(statements, context.latexName);
  for (const { name, place } of controls) {
    context.known.add(name);
    context.locate(name, place);
  }
  const problem = readControlProblem(statements, controls, context.formulaOptions);
  const fitting = readFitting(statements, context.formulaOptions);
  const uncertain = readUncertain(statements, context.formulaOptions, context.latexName, (name, place) =>
    context.locate(name, place),
  );

  const timeLines = new TimeLines(statements, declared, context);
  const read = (place: Place): Expr => readFormula(place, { ...context.formulaOptions, ...timeLines.formulaOptions });
  const { equations, values, initial, newInfections, diseaseFree, history, blocks } = declared;
  const rights: (Pick<WrittenAssignment, "right" | "isLatex"> & { name?: string })[] = [
    ...[equations, values, initial, newInfections, diseaseFree, history].flatMap((map) => [...(map?.values() ?? [])]),
    ...declared.flows.flatMap(flowFormulas).map((right) => ({ right })),
    ...blocks.flatMap(({ time, assignments }) => [
      ...formulaPlaces(time ?? {}).map((right) => ({ right })),
      ...assignments,
    ]),
  ].sort((a, b) => a.right.span.start - b.right.span.start);
  const raw = new Map(
    rights.map(({ right, isLatex }) => [
      right,
      timeLines.formulaAt(right) ?? (isLatex ? timeLines.latex(right) : read(right)),
    ]),
  );
  const indices = context.indexLines.declarations;
  if (indices) context.indexLines.readData(raw, rights, values);
  const ranges = mapValues(declared.ranges, (range) => rangeEnds(range).map(read));
  const assumptions = linesOfKind(statements, "assume")
    .flatMap(({ body }) => splitAt(body, ",;"))
    .map((place) => readCondition(place, context.formulaOptions));

  const all = [
    ...raw.values(),
    ...[...ranges.values()].flat(),
    ...assumptions.flatMap(comparedIn),
    ...formulasOfProblem(problem),
    ...(fitting ? [...observedFormulas(fitting), ...fitting.fitted] : []),
  ];
  const { settled, used, initialNames } = settle(all, statements[0].body.source, declared, context);
  const formulas = new Map([...raw].map(([place, x]) => [place, settled(x)]));
  const formulaAt = (place: Place): Expr => formulas.get(place)!;
  const formulaOf = ({ right }: WrittenAssignment): Expr => formulaAt(right);
  const [named, starts] = [mapValues(values, formulaOf), mapValues(initial, formulaOf)];
  for (const [state, name] of initialNames) {
    named.set(name, starts.get(state) ?? ZERO);
    starts.set(state, sym(name));
  }
  const control = problem && mapProblem(problem, settled);
  for (const [name, value] of control ? idleValues(control, named) : []) named.set(name, value);
  // The search for a rate that R0 sets starts from its value.
  const solved = uncertain.calibration?.parameter;
  if (solved && used.has(solved) && !named.has(solved) && !context.states.has(solved)) named.set(solved, ONE);
  const definitions = new Map([...named].filter(([, x]) => symbolsOf(x).length));
  if (!indices) checkTargets(declared, definitions, used);

  const spec: Spec = {
    ...emptySpec(source.name),
    title: linesOfKind(statements, "title").map(({ body }) => textOf(body))[0] || undefined,
    notes: linesOfKind(statements, "note").map(({ body }) => textOf(body)),
    ...(indices && { indices }),
    states: [...declared.states.keys()],
    equations: mapValues(equations, formulaOf),
    flows: declared.flows.map((flow) => declaredFlow(flow, formulaAt, context.states)),
    definitions,
    values: new Map([...named].filter(([name]) => !definitions.has(name))),
    initial: starts,
    initialNames,
    ranges: mapValues(ranges, ([low, high]) => ({ low: settled(low), high: settled(high) })),
    assumptions: assumptions.map((condition) => mapCondition(condition, settled)),
    ...timeLines.fields(all),
    history: history && mapValues(history, formulaOf),
    ...changesAndScenarios(blocks, formulaAt, timeLines.calendar.start),
    infected: declared.infected,
    newInfections: newInfections && mapValues(newInfections, formulaOf),
    diseaseFree: diseaseFree && mapValues(diseaseFree, formulaOf),
    ...uncertain,
    ...(control && { control }),
    ...(fitting && { fitting: mapFitting(fitting, settled) }),
    directives: statements
      .filter(({ kind }) => isDirective(kind))
      .map(({ kind, body }) => ({ keyword: kind, place: body })),
    spellings: context.spellings,
    places: placesOf(statements, declared, context.places),
  };
  const formulaText = rights.map(({ right }) => textOf(right)).join(" ");
  return { ...spec, warnings: [...context.warnings, ...findSlips(collapsed(spec), formulaText)] };
}

export const readModelFile = (source: Source, options?: ModelFileOptions): Model =>
  lower(modelFileSpec(source, options));
