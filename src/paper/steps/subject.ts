// What a kind of claim is given and gives back. A kind proposes; `judge.ts` decides.
import type { Expr } from "../../algebra/trees/expr.ts";
import type { Claim, ClaimVerdict } from "../../check/language/claim.ts";
import type { Token } from "../../read/latex/tokens.ts";
import type { Reference, Slip } from "./lookup.ts";
import type { Side } from "./notation.ts";
import type { Run, Site, Stretch } from "./site.ts";
import type { World } from "./world.ts";
import type { FreeNames } from "./worlds.ts";

/** What is known of a side once it has been judged, here or as a claim about the system. */
export interface Standing {
  readonly verdict: ClaimVerdict;
  readonly quantity?: string;
  /** For one that fails: what it should be. */
  readonly mended?: Expr;
  /** Whether it was compared with a printed formula that has not been shown to be right. */
  readonly isUnverified?: boolean;
  /** For one that holds only as it can also be read: that reading. */
  readonly reading?: Expr;
}

/** A side of a chain, as it comes up for judgement. */
export interface Link {
  readonly site: Site;
  readonly run: Run;
  readonly side: Side;
  /** Its place in the run. */
  readonly at: number;
  /** The first side of the run, or of the list that it goes on with, as in `\lambda = -a, -b`. */
  readonly head: Side;
  readonly standingOf: (side: Side) => Standing | undefined;
}

/** One thing that a side may be claiming. */
export interface Subject extends FreeNames {
  readonly references: readonly Reference[];
  /** The printed formulas, where they are not those of the side. */
  readonly formulas?: readonly Expr[];
  /** The worlds to try, where they are not the usual ones. */
  readonly worlds?: (plain: World) => World[];
  /** Which of the usual worlds count. */
  readonly admits?: (world: World) => boolean;
  /** Whether a slip is evidence enough for "fails". Without it the side holds or is passed over. */
  readonly isEnough?: (slip: Slip) => boolean;
  /** Whether a number that differs at the text's values fails, where most others of its quantity hold. */
  readonly isOneOfList?: boolean;
  /** The quantity as which the side is reported undecided, where it plainly claims one. */
  readonly claimed?: string;
  /** The first token of a wrong formula that the side has in it. */
  readonly carries?: Token;
  /** Names beside the system's that do not keep the side from being blamed. */
  readonly otherNames?: readonly string[];
}

/** A kind of claim. It is made anew for each stretch, and may keep what it has seen there. */
export type Kind = (stretch: Stretch) => {
  subjectsOf(link: Link): Subject[];
  /** Is told of each side after its judgement. */
  remember?(link: Link): void;
};

/** A verdict reached in floating point, which the checker has yet to confirm exactly. */
export interface Proposed extends Standing {
  readonly claim: Omit<Claim, "label" | "line">;
  /** The first token of the wrong formula from which it follows. */
  readonly inheritsFrom?: Token;
  readonly isOneOfList?: boolean;
}
