// What the terminal and the page both show of a checked document: each claim and system under a name that finds it.
import type { Audit, CheckedSystem, CheckedText } from "../../../check/audit.ts";
import type { Finding } from "../../../check/finding.ts";
import type { Claim } from "../../../check/language/claim.ts";
import { position, type Place } from "../../../model/error.ts";
import { environmentsOf, equationNumber, headingOf, MATH, sectionsOf, wordsIn } from "../../../read/document/around.ts";
import type { MathNode } from "../../../read/document/tree.ts";

const QUANTITIES = new Map(
  Object.entries({
    J: "the Jacobian",
    K: "the next-generation matrix",
    Vinv: "the inverse of V",
    split: "the split into new infections and transitions",
    dfe: "the disease-free equilibrium",
    endemic: "the endemic equilibrium",
    boundary: "the boundary equilibrium",
    total: "the equation of the total",
    charpoly: "the characteristic polynomial",
    coefficient: "the coefficient",
    eigenvalue: "the eigenvalue",
    det: "the determinant",
    trace: "the trace",
    compound: "the compound matrix",
    elasticity: "the sensitivity index",
    lyapunov: "the derivative of the Lyapunov function",
    adjoint: "the adjoint equation",
    finalSize: "the final-size relation",
    bifurcation: "the centre-manifold formula",
    system: "the equation",
    other: "the formula",
  }),
);

function quantityName(quantity = "other"): string {
  return QUANTITIES.get(quantity) ?? (/^[A-Z]/.test(quantity) ? quantity : `the ${quantity.replaceAll("-", " ")}`);
}

const LONGEST_HEADING = 40;

/** "section 2.1", or `section "The model"` where it has no number. */
function sectionName(formula: MathNode): string | undefined {
  const frame = environmentsOf(formula).find(({ role }) => role === "frame");
  const section = sectionsOf(formula).find(({ level }) => level <= 3) ?? sectionsOf(formula)[0];
  const node = frame && headingOf(frame) ? frame : section;
  if (node?.kind === "section" && node.number) return `${node.level === 0 ? "chapter" : "section"} ${node.number}`;
  const words = node && wordsIn(headingOf(node)).trim();
  if (!words || words.includes(MATH) || words.length > LONGEST_HEADING) return undefined;
  return `${node === frame ? "the slide" : "section"} “${words}”`;
}

function theoremName(formula: MathNode): string | undefined {
  const theorem = environmentsOf(formula).find(({ role, number }) => number !== undefined && role !== "float");
  return theorem && `${theorem.name} ${theorem.number}`;
}

function whereabouts(formula: MathNode | undefined, place: Place | undefined): string | undefined {
  if (!formula) return undefined;
  const number = equationNumber(formula, place ?? formula.place);
  return number ? `equation (${number})` : (theoremName(formula) ?? sectionName(formula));
}

/** The formula that holds a claim. One that bears no place is found by its line. */
function formulaOf({ document }: CheckedText, { place, file, line }: Claim): MathNode | undefined {
  const holds = ({ place: { source, span } }: MathNode): boolean => {
    if (place) return source === place.source && span.start <= place.span.start && place.span.start < span.end;
    const lineAt = (start: number): number => position({ source, span: { start, end: start } }).line;
    return source.name === file && lineAt(span.start) <= line && line <= lineAt(span.end);
  };
  const found = document.formulas.filter(holds);
  return found.length > 0 ? found.reduce((a, b) => (b.lexemes.length > a.lexemes.length ? b : a)) : undefined;
}

export interface NamedSystem extends CheckedSystem {
  /** "system (3)", "the system of section 2.1". */
  readonly name: string;
  readonly at: string;
}

function placeText(place: Place): string {
  const { line, column } = position(place);
  return `${place.source.name}:${line}:${column}`;
}

export function namedSystems({ systems }: CheckedText): NamedSystem[] {
  const nameOf = ({ equations }: CheckedSystem): string | undefined => {
    const numbers = [...new Set(equations.flatMap(({ formula, place }) => equationNumber(formula, place) ?? []))];
    const stems = new Set(numbers.map((number) => number.replace(/(?<=\d)[a-z]$/, "")));
    if (stems.size === 1) return `system (${[...stems][0]})`;
    if (stems.size > 1) return `system (${numbers[0]})–(${numbers.at(-1)})`;
    const section = theoremName(equations[0].formula) ?? sectionName(equations[0].formula);
    return section && `the system of ${section}`;
  };
  const names = systems.map(nameOf);
  return systems.map((system, i) => {
    const { place } = system.equations[0];
    const isUnique = names[i] !== undefined && names.indexOf(names[i]) === names.lastIndexOf(names[i]);
    return {
      ...system,
      name: isUnique ? names[i]! : `the system on line ${position(place).line}`,
      at: placeText(place),
    };
  });
}

export interface NamedClaim {
  /** With the claim's name for its label, also where later claims refer to it. */
  readonly finding: Finding;
  readonly audit: Audit;
  readonly formula?: MathNode;
  readonly system?: NamedSystem;
  /** file:line:column. */
  readonly at: string;
  /** The claims that fail only because this one does. */
  readonly heirs: NamedClaim[];
}

/** Makes names differ: by the line, and then by a count. */
function distinct(names: readonly string[], claims: readonly Claim[]): string[] {
  const isShared = (list: readonly string[], name: string): boolean => list.indexOf(name) !== list.lastIndexOf(name);
  const lined = names.map((name, i) =>
    isShared(names, name) && !/ line \d+$/.test(name) ? `${name}, line ${claims[i].line}` : name,
  );
  const count = (name: string, end: number): number => lined.slice(0, end).filter((other) => other === name).length;
  return lined.map((name, i) => (isShared(lined, name) ? `${name}, part ${count(name, i + 1)}` : name));
}

function renamed(finding: Finding, name: string, names: ReadonlyMap<string, string>): Finding {
  const reworded = (text: string): string =>
    text.replace(/["“]([^"“”]+)["”]/g, (quoted, label) => names.get(label) ?? quoted);
  return {
    ...finding,
    claim: { ...finding.claim, label: name, from: undefined },
    inherits: finding.inherits.map((label) => names.get(label) ?? label),
    diagnoses: finding.diagnoses.map((diagnosis) => ({
      ...diagnosis,
      text: diagnosis.text.map((part) => (typeof part === "string" ? reworded(part) : part)),
    })),
  };
}

export interface Outline {
  readonly text: CheckedText;
  readonly audits: readonly Audit[];
  readonly systems: readonly NamedSystem[];
  /** In reading order. */
  readonly claims: readonly NamedClaim[];
  /** The claims that fail, less the heirs. */
  readonly errors: readonly NamedClaim[];
}

/** The audits must be those of one document. */
export function outlineOf(text: CheckedText, audits: readonly Audit[]): Outline {
  const systems = namedSystems(text);
  const found = audits.flatMap((audit) =>
    audit.findings.map((finding) => ({ audit, finding, formula: formulaOf(text, finding.claim) })),
  );
  const start = ({ place, line }: Claim): number => place?.span.start ?? line;
  found.sort(
    (a, b) => (a.formula?.offset ?? 0) - (b.formula?.offset ?? 0) || start(a.finding.claim) - start(b.finding.claim),
  );
  const plain = found.map(({ finding: { claim }, formula }) => {
    const where = whereabouts(formula, claim.place);
    return `${quantityName(claim.quantity)} ${where ? `in ${where}` : `on line ${claim.line}`}`;
  });
  const names = distinct(
    plain,
    found.map(({ finding }) => finding.claim),
  );
  const byLabel = new Map(found.map(({ finding }, i) => [finding.claim.label, names[i]]));
  const claims = found.map(({ audit, finding, formula }, i): NamedClaim => {
    const { place, file = text.file, line } = finding.claim;
    const system = systems.find(({ number }) => number === audit.paper?.system);
    const at = place ? placeText(place) : `${file}:${line}:1`;
    return { audit, formula, system, at, finding: renamed(finding, names[i], byLabel), heirs: [] };
  });
  const failing = claims.filter(({ finding }) => finding.verdict === "fails");
  const origin = (claim: NamedClaim, seen: Set<NamedClaim>): NamedClaim | undefined => {
    const source = failing.find(({ finding }) => claim.finding.inherits.includes(finding.claim.label));
    if (!source) return claim;
    return seen.has(source) ? undefined : origin(source, seen.add(source));
  };
  const origins = failing.map((claim) => origin(claim, new Set([claim])) ?? claim);
  failing.forEach((claim, i) => origins[i] !== claim && origins[i].heirs.push(claim));
  return { text, audits, systems, claims, errors: failing.filter((claim, i) => origins[i] === claim) };
}

/** One outline for each document among the audits. */
export function outlinesOf(audits: readonly Audit[]): Outline[] {
  const texts = new Set(audits.flatMap(({ text }) => text ?? []));
  return Array.from(texts, (text) =>
    outlineOf(
      text,
      audits.filter((audit) => audit.text === text),
    ),
  );
}

/** The audits with each claim of a document under its name. */
export function withNames(audits: readonly Audit[]): Audit[] {
  const claims = outlinesOf(audits).flatMap((outline) => outline.claims);
  const findingsOf = (audit: Audit): Finding[] =>
    claims.flatMap((claim) => (claim.audit === audit ? claim.finding : []));
  return audits.map((audit) => (audit.text ? { ...audit, findings: findingsOf(audit) } : audit));
}

export const inFigures = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** The one sentence that a reader wants first. */
export function verdictInWords({ errors, claims }: Outline): string {
  const decided = claims.filter(({ finding }) => finding.verdict !== "undecided").length;
  if (errors.length > 0) {
    const heirs = errors.flatMap((error) => error.heirs).length;
    const others = heirs === 1 ? "1 more formula inherits" : `${heirs} more formulas inherit`;
    return `${inFigures(errors.length, "error")} found${heirs > 0 ? `, which ${others}` : ""}`;
  }
  return decided > 0
    ? `No error found in the ${inFigures(decided, "claim")} that could be decided`
    : "No claim could be decided";
}
