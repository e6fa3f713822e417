// The list of a model's data files.
import { actionButton, byId, htmlElement } from "../dom.ts";

export interface DataActions {
  fit(file: string): void;
  /** Adds the lines that fit the model to a column. */
  observe(column: string): void;
  remove(file: string): void;
}

const SHOWN_LINES = 4;
const SHOWN_WIDTH = 200;

/** The heading of the second column, as a model file would name it. The first column is the time. */
function secondColumn(lines: readonly string[]): string {
  const heading =
    lines[0]
      ?.split(/[,;\t]/)[1]
      ?.replaceAll('"', "")
      .trim() || "cases";
  return /^[A-Za-z_]\w*$/.test(heading) ? heading : `"${heading}"`;
}

export function listData(data: Readonly<Record<string, string>>, isObserving: boolean, actions: DataActions): void {
  const items = Object.entries(data).map(([file, text]) => {
    const lines = text.split(/\r\n?|\n/).filter((line) => line.trim() !== "" && !line.startsWith("#"));
    const start = lines.slice(0, SHOWN_LINES).map((line) => line.slice(0, SHOWN_WIDTH));
    const rest = lines.length > SHOWN_LINES ? [`… ${lines.length - SHOWN_LINES} more`] : [];
    const buttons = [
      isObserving
        ? actionButton("Fit to it", () => actions.fit(file))
        : actionButton("Add the lines for a fit", () => actions.observe(secondColumn(lines))),
      actionButton("Remove", () => actions.remove(file)),
    ];
    const bar = htmlElement("div", { className: "bar" }, htmlElement("strong", {}, file), ...buttons);
    return htmlElement("div", {}, bar, htmlElement("pre", {}, [...start, ...rest].join("\n")));
  });
  byId("data-files").replaceChildren(...items);
}
