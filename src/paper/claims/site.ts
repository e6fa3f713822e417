import type { Expr } from "../../algebra/trees/expr.ts";
import type { InputError } from "../../model/error.ts";
import type { Ambiguity, LatexReading } from "../../read/latex/formula.ts";
import type { Tokens } from "../../read/latex/tokens.ts";
import type { Chain } from "../systems/chains.ts";
import type { ChainRange } from "../systems/definitions.ts";
import type { Printed, PrintedSide } from "./printed/printed.ts";
import type { SystemSetting } from "./settings.ts";

/** A printed chain in its surroundings, taken as being about one system. */
export interface Occurrence extends Printed {
  readonly setting: SystemSetting;
  /** Whether all that matters is if it holds, in the usual readings. */
  readonly isScreened?: boolean;
  /** Where its abbreviations may be defined. */
  readonly stretch: ChainRange;
  /** The chains of the same passage that are near it, this one among them. */
  readonly neighbours: readonly Printed[];
}

/** One side of it, as it was read. */
export interface Site extends Occurrence {
  readonly side: PrintedSide;
  readonly expr: Expr;
  readonly ambiguities: readonly Ambiguity[];
}

export const readSide = (
  { setting, stretch }: Pick<Occurrence, "setting" | "stretch">,
  tokens: Tokens,
  chain: Chain,
): LatexReading | InputError => setting.paper.definitions.read(tokens, chain, setting.system.known, stretch);
