// XML as a tree with places. No entity is ever defined or fetched.
import { SaxesParser } from "saxes";
import type { Place, Source } from "../../model/error.ts";
import { LIMITS, pastLimit } from "../../model/limits.ts";
import { placeIn, refusal } from "../places.ts";

export interface Element {
  /** Without its prefix. */
  readonly name: string;
  readonly namespace: string;
  /** By their names as written, with their values trimmed. */
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: Element[];
  /** The text before the first child, and after each. */
  readonly texts: string[];
  /** Where the tag's name stands. */
  readonly place: Place;
}

export const childOf = (element: Element | undefined, name: string): Element | undefined =>
  element?.children.find((child) => child.name === name);

export const contentOf = (element: Element): string => element.texts.join("").trim();

/** The root element of a document. */
export function readXml(source: Source): Element {
  const skipped = source.text.length - source.text.trimStart().length;
  const parser = new SaxesParser({ xmlns: true });
  const here = (): Place => {
    const at = Math.max(0, Math.min(parser.position + skipped, source.text.length) - 1);
    return placeIn(source, at, at + 1);
  };
  const document = { children: [] as Element[], texts: [""] };
  const open = [document];
  const addText = (text: string): void => {
    const { texts } = open[open.length - 1];
    texts[texts.length - 1] += text;
  };
  parser.on("error", ({ message }) => {
    throw refusal(`this is not well-formed XML: ${message.replace(/^\d+:\d+: |\.$/g, "").slice(0, 200)}`, here());
  });
  parser.on("doctype", (doctype) => {
    if (doctype.includes("[")) throw refusal("XML entities and document type definitions are not supported", here());
  });
  parser.on("opentag", (tag) => {
    const start = source.text.lastIndexOf("<", here().span.start) + 1;
    const place = placeIn(source, start, start + tag.name.length);
    if (open.length > LIMITS.xmlNesting) {
      throw pastLimit("this XML is nested too deeply", LIMITS.xmlNesting, "levels", { place });
    }
    const attributes = new Map(Object.values(tag.attributes).map(({ name, value }) => [name, value.trim()]));
    const element: Element = { name: tag.local, namespace: tag.uri, attributes, children: [], texts: [""], place };
    open[open.length - 1].children.push(element);
    open[open.length - 1].texts.push("");
    open.push(element);
  });
  parser.on("closetag", () => open.pop());
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.write(source.text.slice(skipped)).close();
  return document.children[0];
}
