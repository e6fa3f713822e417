import { position } from "../../model/error.ts";
import type { Chain } from "./chains.ts";

/** A reason why a system as it was read may not be the one that its author meant. */
export interface Flaw {
  readonly cause:
    | "unreadable"
    | "ambiguous"
    | "rival definition"
    /** A function such as f(S, I) that the text leaves open. */
    | "general function"
    | "no equation"
    | "unused state";
  /** The equation or definition at fault. */
  readonly chain: Chain;
  /** The state or the name that it concerns. */
  readonly name?: string;
  readonly text: string;
}

export const lineOfChain = ({ place }: Chain): number => position(place).line;
