import type { InputError } from "../../model/error.ts";
import type { Passage } from "./systems.ts";

/** The one passage of a document without a system. Its steps are read under a system 0, which has no state and no model. */
export function passageWithoutSystem(chainCount: number, reason: InputError): Passage {
  const stretch = { start: 0, end: chainCount };
  const system: Passage["system"] = {
    ...{ number: 0, kind: "ordinary", model: reason, stretch, states: [], chains: [], equations: [] },
    ...{ flaws: [], doubts: [], general: [], controls: [], assumed: [] },
    ...{ labels: new Set(), known: new Set(), rates: new Map(), defined: new Map() },
  };
  return { ...stretch, system };
}
