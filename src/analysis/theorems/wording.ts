// The theorems, their methods and their counterexamples in a few words, for every view.
import { R0, say, type Message } from "../../model/message.ts";
import type { Witness } from "./certificate.ts";
import type { TheoremName } from "./refutations.ts";
import type { Grounds } from "./theorems.ts";

export const THEOREM_SAYS: Readonly<Record<TheoremName, Message>> = {
  dfeGlobal: say`where ${R0} < 1, the infection dies out from every start`,
  endemicUnique: say`where ${R0} > 1, there is exactly one positive equilibrium`,
  endemicLocal: say`every positive equilibrium is locally asymptotically stable`,
  endemicGlobal: say`where ${R0} > 1, one positive equilibrium is stable and attracts every positive solution`,
};

export const WITNESS_SHOWS: Readonly<Record<Witness["kind"], Message>> = {
  positive: say`there is a positive equilibrium`,
  subthreshold: say`there is a positive equilibrium although ${R0} < 1`,
  unstable: say`a positive equilibrium has an eigenvalue with positive real part`,
  boundary: say`${R0} > 1, and a stable equilibrium with empty states attracts the positive solutions near it`,
  none: say`${R0} > 1, and there is no positive equilibrium`,
  several: say`${R0} > 1, and there are several positive equilibria`,
};

function localMethod(local: NonNullable<Grounds["local"]>): string {
  if (local.kind === "volterra") return "a Lyapunov function of Volterra's kind with LaSalle's principle";
  if (local.kind === "index") return "the sign of the Jacobian's determinant";
  const isDominant = local.blocks.some(({ dominance }) => dominance);
  return isDominant ? "diagonal dominance by Krasnoselskii's argument" : "the Routh–Hurwitz conditions";
}

export function methodOf({ extinction, persistence, local, dulac, diagonal }: Grounds): string {
  if (extinction) {
    const isExhausted = extinction.stages.every(({ falling }) => falling);
    return isExhausted ? "a sum of states that falls while there is infection" : "comparison with the linear system";
  }
  const isByIndex = persistence && local!.kind !== "volterra";
  const parts = [
    persistence && "uniform persistence",
    localMethod(local!),
    isByIndex && "the index theorem",
    diagonal && "a Lyapunov function with squares",
    dulac && "Dulac's criterion with the Poincaré–Bendixson theorem",
  ];
  return parts.filter(Boolean).join("; ");
}
