import { isCondition, type MessagePart, type Notation } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { SIGNS, conditionToLatex } from "../math/formula.ts";
import { code, tex, type Tex, type Text } from "../tree.ts";
import { matrixSign, reproductionSign, spellingsOf, withoutDefinition } from "./notation.ts";

function typesetNotation(model: Model, name: Notation["name"]): Tex {
  const [F, V] = [matrixSign(model, "F"), matrixSign(model, "V")];
  if (name === "R0") return reproductionSign(model);
  if (name === "FV⁻¹") return tex`${F}${V}^{-1}`;
  if (name === "V⁻¹") return tex`${V}^{-1}`;
  if (name === "F − V") return tex`${F} - ${V}`;
  return matrixSign(model, name);
}

/** One part of a message, as running text of a document. */
export function typesetPart(model: Model, part: MessagePart): Text {
  if (typeof part === "string") return part;
  if (part.kind === "typed") return code(part.text);
  if (part.kind === "notation") return typesetNotation(model, part.name);
  if (part.kind === "comparison") {
    const [left, right] = [withoutDefinition(model, part.left), withoutDefinition(model, part.right)];
    return tex`${left} ${SIGNS[part.relation]} ${right}`;
  }
  if (isCondition(part)) return tex`${conditionToLatex(part, { spellings: spellingsOf(model) })}`;
  return withoutDefinition(model, part);
}
