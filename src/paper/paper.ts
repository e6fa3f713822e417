import { InputError, position, type Source } from "../model/error.ts";
import type { Model } from "../model/model.ts";
import { listNames } from "../model/names.ts";
import { findChains, type Chain } from "./systems/chains.ts";
import { Definitions } from "./systems/definitions.ts";
import { readDocument } from "../read/document/document.ts";
import type { Include } from "../read/document/format.ts";
import { Prose } from "./systems/prose.ts";
import { findSystems, type Passage, type System } from "./systems/systems.ts";
import { flatText } from "../read/document/text.ts";
import type { DocumentTree } from "../read/document/tree.ts";
import { addValues } from "./values/values.ts";

/** A LaTeX or Markdown text, taken apart into its formulas and its systems of differential equations. */
export interface Paper {
  readonly file: string;
  readonly title?: string;
  readonly document: DocumentTree;
  readonly chains: readonly Chain[];
  readonly definitions: Definitions;
  readonly prose: Prose;
  readonly systems: readonly System[];
  readonly passages: readonly Passage[];
  /** What was left out of the text, each a whole message with its file and line. */
  readonly warnings: readonly string[];
}

/** Reads a text in the markup that its name shows. Refuses one in which no system of differential equations is found. */
export function readPaper(source: Source, include?: Include): Paper {
  const document = readDocument(source, include);
  const text = flatText(document);
  const chains = findChains(document);
  const [definitions, prose] = [new Definitions(chains), new Prose(text)];
  const { systems, passages } = findSystems(source.name, chains, definitions, prose);
  if (systems.length === 0) {
    const hint =
      document.warnings[0] ?? "a derivative may be written \\frac{dS}{dt}, \\dot{S}, S' or S'(t), and is followed by =";
    throw new InputError("no system of ordinary differential equations was found in this text", {
      file: source.name,
      hint,
    });
  }
  addValues(document, chains, definitions, passages);
  return {
    file: source.name,
    title: document.title,
    document,
    chains,
    definitions,
    prose,
    systems,
    passages,
    warnings: document.warnings,
  };
}

export const lineOf = ({ chains }: System): number => position(chains[0].place).line;

/** A system in a list: "2 (line 309: S, L and I)". */
const described = (system: System): string =>
  `${system.number} (line ${lineOf(system)}: ${system.model instanceof InputError ? "unreadable" : listNames(system.states)})`;

/** The system of a given number, or the only one. */
export function chooseSystem({ file, systems }: Paper, number?: number): System {
  const system = number === undefined ? (systems.length === 1 ? systems[0] : undefined) : systems[number - 1];
  if (system) return system;
  const hint = `choose with --system: ${systems.slice(0, 20).map(described).join(", ")}`;
  const count = systems.length === 1 ? "one system" : `${systems.length} systems`;
  throw new InputError(`${number === undefined ? "" : `there is no system ${number}: `}this text has ${count}`, {
    file,
    hint,
  });
}

/** The model of a system, with the doubts about its reading among its warnings. */
export function modelOf(paper: Paper, system: System): Model {
  const { model, doubts, chains } = system;
  if (model instanceof InputError) throw model;
  const where = `${chains[0].place.source.name}:${lineOf(system)}`;
  const warnings = [...paper.warnings, ...doubts.map((doubt) => `${where}: ${doubt}`), ...model.warnings];
  return { ...model, title: paper.title, warnings };
}

export function noSystem({ file, warnings }: Pick<Paper, "file" | "warnings">): InputError {
  const hint = warnings[0] ?? "a derivative may be written \\frac{dS}{dt}, \\dot{S}, S' or S'(t), and is followed by =";
  return new InputError("no system of ordinary differential equations was found in this text", { file, hint });
}
