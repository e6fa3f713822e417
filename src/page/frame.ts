// The library's pages, in frames whose sandbox lets no script run. This page reaches in to add the buttons that copy.
import { acceptDrops } from "./drop.ts";
import { copyText } from "./dom.ts";

const STYLE = `
body { font-size: 15px; padding: 0.6em 1.2em 3em; } h1 { font-size: 1.4em; } header { margin-bottom: 1em; }
.copyable { position: relative; } .katex { cursor: copy; }
.copy { position: absolute; right: 0; top: -1.1em; font: 11px system-ui, sans-serif; color: #14508c; background: #fff;
  border: 1px solid #c8c8c4; border-radius: 3px; padding: 3px 6px; cursor: pointer; opacity: 0; }
.copyable:hover > .copy, .copy:focus { opacity: 1; }`;

/** KaTeX keeps the source of each formula beside what it typeset. */
function sourceIn(part: Element): string {
  const sources = [...part.querySelectorAll("annotation")].map(({ textContent }) => textContent ?? "");
  return sources.map((source) => source.replace(/^\\displaystyle\s*(\{\} )?/, "").trim()).join(" \\qquad ");
}

const withoutPunctuation = (latex: string): string => latex.replace(/(?<!\\right|\\)[.,]$/, "");

/** A display as LaTeX. One of several lines is an `aligned`. */
function latexOf(display: Element): string {
  const cells = [...display.querySelectorAll(".lines > :not(.remark)")].map(sourceIn);
  if (cells.length <= 2) return withoutPunctuation(sourceIn(display));
  const lines = cells.flatMap((cell, i) => (i % 2 === 0 ? [`  ${cell} &${cells[i + 1]}`] : []));
  return `\\begin{aligned}\n${withoutPunctuation(lines.join(" \\\\\n"))}\n\\end{aligned}`;
}

const copyLatex = (latex: string): void => void copyText(latex, "The formula is copied as LaTeX.");

function addCopyButtons(page: Document): void {
  for (const display of page.querySelectorAll(".display, .formula")) {
    const box = Object.assign(page.createElement("div"), { className: "copyable" });
    if (display.matches(".formula")) box.style.cssText = "flex: 1; min-width: 0";
    display.replaceWith(box);
    box.append(display, Object.assign(page.createElement("button"), { className: "copy", textContent: "Copy LaTeX" }));
  }
}

/** A link would load this page into the frame, so those within a report are followed here. */
function followLink(link: Element): void {
  const target = link.ownerDocument.getElementById(link.getAttribute("href")?.slice(1) ?? "");
  if (!target) return;
  target.closest("details")?.setAttribute("open", "");
  target.tabIndex = -1;
  target.focus({ preventScroll: true });
  target.scrollIntoView();
}

function onClick(event: MouseEvent): void {
  const target = event.target as Element;
  const [link, box, formula] = ["a", ".copyable", ".katex"].map((selector) => target.closest(selector));
  if (link) {
    event.preventDefault();
    followLink(link);
  } else if (box && target.closest(".copy, .katex")) copyLatex(latexOf(box));
  else if (formula && !target.closest("summary")) copyLatex(sourceIn(formula));
}

/** Gives the function that shows a page in the frame. The frame keeps its fonts, and under the same title its place in the text. */
export function reportFrame(frame: HTMLIFrameElement): (html: string) => Promise<void> {
  const loaded = new Promise<Document>((resolve) => {
    frame.onload = () => {
      const inside = frame.contentDocument!;
      inside.addEventListener("click", onClick);
      acceptDrops(inside);
      resolve(inside);
    };
    frame.srcdoc = `<!doctype html><html lang="en"><style id="own"></style><style>${STYLE}</style>`;
  });
  return async (html) => {
    const inside = await loaded;
    const page = new DOMParser().parseFromString(html, "text/html");
    const [style, wanted] = [inside.head.querySelector("#own")!, page.querySelector("style")?.textContent ?? ""];
    if (style.textContent !== wanted) style.textContent = wanted;
    if (page.title !== inside.title) inside.documentElement.scrollTop = 0;
    inside.title = page.title;
    addCopyButtons(page);
    inside.body.replaceChildren(...page.body.childNodes);
  };
}
