// A model in the fragment of a link, which a browser sends to no server.
import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";
import type { Draft, SliderValues } from "./worker/messages.ts";

/** All that the model view needs to come back as it was. */
export interface SharedModel extends Draft {
  readonly values?: SliderValues;
  readonly until?: number;
}

export const LINK_START = "#model=";

/** A short link can unpack to a great deal. */
const MOST_BYTES = 1 << 23;

export const fromBase64 = (text: string): Uint8Array => strToU8(atob(text), true);

/** Deflated JSON, in the base 64 that is safe in an address. */
export function fragmentOf(model: SharedModel): string {
  const json = strToU8(JSON.stringify(model));
  if (json.length > MOST_BYTES) throw { text: "The model and its data are too large for a link." };
  const base64 = btoa(strFromU8(deflateSync(json, { level: 9 }), true));
  return LINK_START + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function entriesOfType<T>(record: unknown, isWanted: (value: unknown) => boolean): Record<string, T> {
  return Object.fromEntries(Object.entries(record ?? {}).filter(([, value]) => isWanted(value))) as Record<string, T>;
}

/** Anybody may have written the link, so only what has the right type is taken from it. */
export function modelInFragment(fragment: string): SharedModel {
  try {
    const packed = fromBase64(fragment.slice(LINK_START.length).replaceAll("-", "+").replaceAll("_", "/"));
    const json = strFromU8(inflateSync(packed, { out: new Uint8Array(MOST_BYTES) }));
    const { name, text, data, scenario, values, until } = JSON.parse(json);
    if (typeof text !== "string") throw new TypeError("no text");
    return {
      name: typeof name === "string" ? name : "shared.model",
      text,
      data: entriesOfType(data, (content) => typeof content === "string"),
      scenario: typeof scenario === "string" ? scenario : undefined,
      values: entriesOfType(values, Number.isFinite),
      until: Number.isFinite(until) ? until : undefined,
    };
  } catch {
    throw { text: "This link holds no model that can be read. It may have been cut short." };
  }
}
