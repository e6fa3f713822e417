// Small helpers for the document. Text goes in as text: the page itself never parses markup.
import type { InputProblem, SavedFile } from "./worker/messages.ts";

export const byId = <T extends HTMLElement = HTMLElement>(id: string): T => document.getElementById(id) as T;

export function htmlElement<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const actionButton = (label: string, onclick: () => void): HTMLButtonElement =>
  htmlElement("button", { type: "button", onclick }, label);

/** A table whose first row and first column are headings. */
export function headedTable([head, ...rows]: readonly (readonly (Node | string)[])[]): HTMLElement {
  const headings = head.map((cell) => htmlElement("th", { scope: "col" }, cell));
  const lines = rows.map(([first, ...cells]) =>
    htmlElement("tr", {}, htmlElement("th", { scope: "row" }, first), ...cells.map((x) => htmlElement("td", {}, x))),
  );
  return htmlElement("table", {}, htmlElement("tr", {}, ...headings), ...lines);
}

const GREEK_WORDS =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho varsigma sigma tau upsilon phi chi psi omega";
const GREEK = new Map(
  GREEK_WORDS.split(" ").flatMap((word, i) => {
    const letter = String.fromCharCode("α".charCodeAt(0) + i);
    return [[word, letter] as const, [word[0].toUpperCase() + word.slice(1), letter.toUpperCase()] as const];
  }),
);

/** A name with its Greek letters and subscripts. A phrase such as `birth_rate` stays as it was typed. */
export function nameElement(name: string): HTMLElement {
  const [stem, ...indices] = name.split("_").map((word) => GREEK.get(word) ?? word);
  const isSymbol = stem.length === 1 && indices.length > 0;
  const parts = isSymbol ? [stem, htmlElement("sub", {}, indices.join(","))] : [GREEK.get(name) ?? name];
  return htmlElement("var", { title: name }, ...parts);
}

export function numberText(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const isEveryday = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e7);
  return (isEveryday ? `${rounded}` : rounded.toExponential().replace("e+", "e")).replace(/^-/, "−");
}

/** What a worker or the browser rejected with. */
export const asProblem = (error: unknown): InputProblem =>
  typeof error === "object" && error !== null && "text" in error ? (error as InputProblem) : { text: String(error) };

const NOTICE_MS = 5000;
let noticeTimer: number | undefined;

/** Says what has just been done. A failure stays until it is dismissed. */
export function announce(text: string, isFailure = false): void {
  const notice = byId("notice");
  const clear = (): void => notice.replaceChildren();
  notice.replaceChildren(...(isFailure ? [`✗ ${text} `, actionButton("Dismiss", clear)] : [text]));
  clearTimeout(noticeTimer);
  if (!isFailure) noticeTimer = window.setTimeout(clear, NOTICE_MS);
}

export const announceFailure = (error: unknown): void => announce(asProblem(error).text, true);

export async function copyText(text: string, done: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    announce(done);
  } catch {
    // A page that is served without HTTPS has no clipboard.
    window.prompt("Copy this:", text);
  }
}

export function saveFile({ name, content }: SavedFile): void {
  const href = URL.createObjectURL(new Blob([content as BlobPart], { type: "application/octet-stream" }));
  htmlElement("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Makes buttons show the panels that they control, one at a time. Gives the function that shows one by its id. */
export function switcher(bar: HTMLElement, onShow?: () => void): (panel: string) => void {
  const buttons = [...bar.querySelectorAll("button")];
  const panelOf = (button: HTMLElement): string => button.getAttribute("aria-controls")!;
  function show(panel: string): void {
    for (const button of buttons) {
      button.ariaPressed = `${panelOf(button) === panel}`;
      byId(panelOf(button)).hidden = panelOf(button) !== panel;
    }
    onShow?.();
  }
  for (const button of buttons) button.onclick = () => show(panelOf(button));
  return show;
}

/** Makes a `details` close as a menu does: after a choice, on Escape, and when the focus goes elsewhere. */
export function asMenu(menu: HTMLDetailsElement, onChoice: (value: string) => void): void {
  function close(): void {
    menu.open = false;
    menu.querySelector("summary")!.focus();
  }
  menu.onkeydown = ({ key }) => key !== "Escape" || close();
  menu.onclick = ({ target }) => {
    if (!(target instanceof HTMLButtonElement)) return;
    close();
    onChoice(target.value);
  };
  for (const type of ["pointerdown", "focusin"]) {
    document.addEventListener(type, ({ target }) => {
      if (!menu.contains(target as Node)) menu.open = false;
    });
  }
}
