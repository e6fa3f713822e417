// A proof lists what it rests on as texts, which the algebra compares and JSON shows. Documents need their structure.
import type { Condition } from "../../algebra/trees/expr.ts";
import { plainText, say, type Message } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { assumptionsOf } from "./assumptions.ts";
import { store } from "./workspace.ts";

const cited = store(
  () => new Map<string, Message>(),
  (premises) => new Map(premises),
);

/** The text under which proofs list a premise that is not among the model's assumptions. */
export function citePremise(model: Model, premise: Condition | Message): string {
  const message = say`${premise}`;
  const text = plainText(message);
  cited(model).set(text, message);
  return text;
}

/** The assumption or cited premise that a proof lists under this text. */
export function premiseOf(model: Model, text: string): Message | undefined {
  const assumed = assumptionsOf(model).conditions.find((assumption) => assumption.text === text);
  return assumed ? say`${assumed.condition}` : cited(model).get(text);
}
