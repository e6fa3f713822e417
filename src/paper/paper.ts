import { toText } from "../algebra/trees/text.ts";
import { InputError, position, type Source } from "../model/error.ts";
import type { Model } from "../model/model.ts";
import { listNames } from "../model/names.ts";
import { passageWithoutSystem } from "./systems/absent.ts";
import { findChains, type Chain } from "./systems/chains.ts";
import { Definitions } from "./systems/definitions.ts";
import { readDocument } from "../read/document/document.ts";
import type { Include } from "../read/document/format.ts";
import { FIRST_SIZE, writtenOut } from "./systems/indices/ranges.ts";
import { withShapesApart } from "./systems/shapes.ts";
import { findSystems, type Companion, type Passage, type System } from "./systems/systems.ts";
import type { DocumentTree } from "../read/document/tree.ts";
import { addValues } from "./values/values.ts";

/** A document, taken apart into its formulas and its systems of differential equations. */
export interface Paper {
  readonly file: string;
  readonly title?: string;
  readonly document: DocumentTree;
  readonly chains: readonly Chain[];
  readonly definitions: Definitions;
  readonly systems: readonly System[];
  readonly passages: readonly Passage[];
  readonly companions: readonly Companion[];
  /** The same text with its indices written out for another number of groups, where it leaves that number open. */
  atSize(size: number): Paper;
  /** What was left out of the text, each a whole message with its file and line. */
  readonly warnings: readonly string[];
}

/** Reads a text in the markup that its name shows. */
export function readPaper(source: Source, include?: Include): Paper {
  const document = readDocument(source, include);
  return paperAt(source, document, withShapesApart(findChains(document)), FIRST_SIZE);
}

function paperAt(source: Source, document: DocumentTree, printed: readonly Chain[], size: number): Paper {
  const chains = writtenOut(printed, size);
  const definitions = new Definitions(chains);
  const { systems, passages, companions } = findSystems(source.name, chains, definitions);
  addValues(document, chains, definitions, passages);
  return {
    file: source.name,
    title: document.title,
    document,
    chains,
    definitions,
    systems,
    passages:
      systems.length > 0
        ? passages
        : [passageWithoutSystem(chains.length, noSystem({ ...document, file: source.name }))],
    companions,
    atSize: (other) => paperAt(source, document, printed, other),
    warnings: document.warnings,
  };
}

export const lineOf = ({ chains }: System): number => (chains.length > 0 ? position(chains[0].place).line : 1);

/** A system in a list: "2 (line 309: S, L and I)". */
function described(system: System): string {
  const { number, kind, states, model } = system;
  const remark = kind === "ordinary" ? "" : `, ${kind}`;
  const isUnreadable = model instanceof InputError && kind === "ordinary";
  return `${number} (line ${lineOf(system)}${remark}: ${isUnreadable ? "unreadable" : listNames(states)})`;
}

/** The system of a given number, or the only one. */
export function chooseSystem({ file, systems, warnings }: Paper, number?: number): System {
  if (systems.length === 0) throw noSystem({ file, warnings });
  const only = systems.length === 1 ? systems[0] : undefined;
  const system = number === undefined ? only : systems[number - 1];
  if (system) return system;
  const hint = `choose with --system: ${systems.slice(0, 20).map(described).join(", ")}`;
  const count = systems.length === 1 ? "one system" : `${systems.length} systems`;
  throw new InputError(`${number === undefined ? "" : `there is no system ${number}: `}this text has ${count}`, {
    file,
    hint,
  });
}

/** What the reading of a system adds to its printed equations, or leaves aside. */
function remarksOn({ kind, states, chains, equations, parent, assumed, defined, size }: System): string[] {
  const taken = states.filter((state) => equations.some((x) => x.state === state && !chains.includes(x.chain)));
  const isStated = equations.some(({ chain }) => chain.instance?.isStated);
  const remarks = assumed.map(
    (name) => `${name} is taken to be ${toText(defined.get(name)!)}, which the text does not print`,
  );
  if (parent && taken.length > 0) {
    remarks.push(`system ${parent.number} gives the equation${taken.length > 1 ? "s" : ""} of ${listNames(taken)}`);
  }
  if (size && !isStated) remarks.push(`the indices are written out for ${size} groups`);
  if (kind === "fractional") {
    remarks.push(
      "the system is fractional: its equilibria and R0 are those of its right sides, but its course in time and its stability are not",
    );
  }
  return remarks;
}

/** The model of a system, with the doubts and remarks about its reading among its warnings. */
export function modelOf(paper: Paper, system: System): Model {
  const { model, doubts, chains } = system;
  if (model instanceof InputError) throw model;
  const where = `${chains[0].place.source.name}:${lineOf(system)}`;
  const own = [...doubts, ...remarksOn(system)].map((text) => `${where}: ${text}`);
  return { ...model, title: paper.title, warnings: [...paper.warnings, ...own, ...model.warnings] };
}

/** The model of one system. One with a function that the text leaves open is marked, so that nothing is derived from it. */
export function chosenModel(paper: Paper, number?: number): Model {
  const system = chooseSystem(paper, number);
  const model = modelOf(paper, system);
  const open = system.flaws.find(({ cause }) => cause === "general function");
  return open ? { ...model, openFunction: { reason: open.text, place: open.chain.place } } : model;
}

export function noSystem({ file, warnings }: Pick<Paper, "file" | "warnings">): InputError {
  const hint = warnings[0] ?? "a derivative may be written \\frac{dS}{dt}, \\dot{S}, S' or S'(t), and is followed by =";
  return new InputError("no system of ordinary differential equations was found in this text", { file, hint });
}
