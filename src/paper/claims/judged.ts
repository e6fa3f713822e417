import type { Finding } from "../../check/finding.ts";
import type { Tokens } from "../../read/latex/tokens.ts";
import type { Chain } from "../systems/chains.ts";
import type { System } from "../systems/systems.ts";

/** The finding on one side of a printed chain, and the system that it was judged under. */
export interface Judged {
  readonly chain: Chain;
  readonly tokens: Tokens;
  readonly system: System;
  readonly finding: Finding;
}
