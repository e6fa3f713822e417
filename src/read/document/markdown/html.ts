// The HTML that stands in Markdown: tables above all, which converters write so where cells are merged.
import type { Place } from "../../../model/error.ts";
import type { TreeBuilder } from "../builder.ts";
import type { TextStyle } from "../tree.ts";

const TAG = /<(\/?)([a-zA-Z][\w-]*)((?:\s[^<>]*)?)\/?>/g;
const MOST_SPANNED = 100;

const STYLES = new Map<string, TextStyle>([
  ["i", "emphasis"],
  ["em", "emphasis"],
  ["b", "strong"],
  ["strong", "strong"],
  ["sub", "subscript"],
  ["sup", "superscript"],
]);

const ENTITIES = new Map(
  Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', nbsp: " ", times: "×", minus: "−", ndash: "–" }),
);

function withoutEntities(text: string): string {
  return text.replace(/&(?:#(x?[\da-f]{1,5})|([a-z]+));/gi, (written, code?: string, name?: string) => {
    const character = code ? String.fromCodePoint(Number(`0${code}`) || 0x20) : ENTITIES.get(name!);
    return character?.replace(/[\ufffc\ue000]/, " ") ?? written;
  });
}

function spanOf(attributes: string, name: string): number {
  const count = Number(new RegExp(`${name}\\s*=\\s*["']?(\\d+)`, "i").exec(attributes)?.[1] ?? 1);
  return Math.min(Math.max(count, 1), MOST_SPANNED);
}

/** Follows tags from one piece of HTML to the next, as Markdown may stand between them. */
export class HtmlTags {
  constructor(private readonly tree: TreeBuilder) {}

  private opening(name: string, attributes: string, place: Place): void {
    const { tree } = this;
    if (name === "table") tree.open({ kind: "table", place });
    else if (name === "tr") tree.open({ kind: "row", place });
    else if (name === "td" || name === "th") {
      tree.open({
        kind: "cell",
        columnSpan: spanOf(attributes, "colspan"),
        rowSpan: spanOf(attributes, "rowspan"),
        place,
      });
    } else if (name === "ul" || name === "ol") tree.open({ kind: "list", isOrdered: name === "ol", place });
    else if (name === "li") tree.open({ kind: "item", place });
    else if (name === "br") tree.text(" ", place);
    else if (/^h[1-6]$/.test(name)) {
      tree.open({ kind: "section", level: Number(name[1]), place });
      tree.startParagraph("heading", place);
    } else if (STYLES.has(name)) tree.style = STYLES.get(name);
  }

  private closing(name: string): void {
    const { tree } = this;
    if (name === "table") tree.close(tree.innermost("table"));
    else if (name === "ul" || name === "ol") tree.close(tree.innermost("list"));
    else if (/^(?:p|div|h[1-6])$/.test(name)) tree.endParagraph();
    else if (STYLES.has(name)) tree.style = undefined;
  }

  /** Reads a piece of HTML, and gives the text between its tags to `addText`. */
  read(html: string, { source, span }: Place, addText: (text: string, place: Place) => void): void {
    const placeOf = (start: number, end: number): Place => ({
      source,
      span: { start: span.start + start, end: span.start + end },
    });
    const addUpTo = (end: number): void => {
      if (end > done) addText(withoutEntities(html.slice(done, end)), placeOf(done, end));
    };
    let done = 0;
    for (const { 0: tag, 1: slash, 2: name, 3: attributes, index } of html.matchAll(TAG)) {
      addUpTo(index);
      done = index + tag.length;
      if (slash) this.closing(name.toLowerCase());
      else this.opening(name.toLowerCase(), attributes, placeOf(index, done));
    }
    addUpTo(html.length);
  }
}
