// The report on a document as one page: the errors, the systems as they were read, and the text with each formula marked.
// It runs no script. Notes open with <details>, and a link to the inside of one opens it.
import type { MathNode } from "../../../read/document/tree.ts";
import { capitalised } from "../../derivation/prose.ts";
import { escapeHtml } from "../../escape.ts";
import { blocksAsHtml, math, wholePage } from "../../html/document.ts";
import { symbolToLatex } from "../../math/symbol.ts";
import { flatten, paragraph, type Block, type Blocks } from "../../tree.ts";
import { claimBlocks, failureBlocks } from "../claims.ts";
import { modelBlocks, auditSpellings } from "../document.ts";
import { formulaCount } from "../words.ts";
import { inFigures, verdictInWords, type NamedClaim, type NamedSystem, type Outline } from "./outline.ts";
import { PAPER_STYLE } from "./style.ts";
import { formulaId, TextPage, type Marking } from "./text.ts";

const STATES = {
  fails: { sign: "✗", word: "Fails" },
  undecided: { sign: "?", word: "Undecided" },
  holds: { sign: "✓", word: "Holds" },
} as const;
const MOST_STATES = 10;
const VERDICTS = ["fails", "undecided", "holds"] as const;

const badge = (text: string): string => `<span class="badge">${text}</span>`;
const link = (formula: MathNode | undefined, text: string): string =>
  formula ? `<a href="#${formulaId(formula)}">${escapeHtml(text)}</a>` : escapeHtml(text);

class Page {
  private readonly spellings: ReadonlyMap<string, string>;
  private readonly claimsAt = new Map<MathNode | undefined, NamedClaim[]>();
  private readonly systemAt = new Map<MathNode, NamedSystem>();
  private readonly markings = new Map<MathNode, Marking | undefined>();

  constructor(private readonly outline: Outline) {
    this.spellings = auditSpellings(outline.audits);
    for (const claim of outline.claims)
      this.claimsAt.set(claim.formula, [...(this.claimsAt.get(claim.formula) ?? []), claim]);
    for (const system of outline.systems)
      for (const { formula } of system.equations) this.systemAt.set(formula, system);
  }

  private html(blocks: Blocks): string {
    return blocksAsHtml(flatten([blocks]), this.spellings);
  }

  /** How a claim was read and decided. Its verdict and name stand above this. */
  private reading({ finding, audit }: NamedClaim): string {
    const context = { model: audit.model, shared: new Map(), points: new Map(), isHeaded: true };
    const blocks = flatten([(finding.verdict === "fails" ? failureBlocks : claimBlocks)(context, finding)]);
    return this.html(blocks.map((block: Block) => (block.kind === "verdict" ? paragraph(block.text) : block)));
  }

  private whence({ at, system }: NamedClaim): string {
    return escapeHtml(system && this.outline.systems.length > 1 ? `${at} · about ${system.name}` : at);
  }

  private noteId = (claim: NamedClaim): string => `claim-${this.outline.claims.indexOf(claim) + 1}`;

  /** One note on claims of the same verdict, under the name of the first. */
  private note(...claims: NamedClaim[]): string {
    const [claim] = claims;
    const { verdict, inherits, claim: stated } = claim.finding;
    const { sign, word } = STATES[verdict];
    const summary = `${badge(`${sign} ${inherits.length > 0 ? "Inherits an error" : word}:`)} ${escapeHtml(stated.label)}${claims.length > 1 ? `, and ${claims.length - 1} more` : ""}`;
    const body = claims.map((one) => `${this.reading(one)}<p class="at">${this.whence(one)}</p>`).join("");
    return `<details class="note ${verdict}"><summary>${summary}</summary><div id="${this.noteId(claim)}">${body}</div></details>`;
  }

  private marking(formula: MathNode): Marking | undefined {
    const claims = this.claimsAt.get(formula) ?? [];
    const worst = VERDICTS.flatMap((verdict) => claims.filter(({ finding }) => finding.verdict === verdict)).at(0);
    if (worst) {
      const { sign, word } = STATES[worst.finding.verdict];
      const mark = `<a class="badge" href="#${this.noteId(worst)}" aria-label="${word}: see how it was read">${sign}</a>`;
      const holding = claims.filter(({ finding }) => finding.verdict === "holds");
      const notes = claims.filter((claim) => !holding.includes(claim)).map((claim) => this.note(claim));
      if (holding.length > 0) notes.push(this.note(...holding));
      return { tone: worst.finding.verdict, badge: mark, notes: notes.join("") };
    }
    const system = this.systemAt.get(formula);
    if (system) {
      const words = system.unread === undefined ? "System" : "System, not read";
      return { tone: "system", badge: `<a class="badge" href="#system-${system.number}">${words}</a>`, notes: "" };
    }
    if (!formula.isDisplay && !this.outline.text.stated.has(formula)) return undefined;
    return { tone: "unchecked", badge: formula.isDisplay ? badge("not checked") : "", notes: "" };
  }

  private error(claim: NamedClaim, number: number): string {
    const heirs = claim.heirs.map(
      ({ formula, finding }) => `<li>${link(formula, capitalised(finding.claim.label))}</li>`,
    );
    return [
      `<article class="error fails"><h3>${number}. ${escapeHtml(capitalised(claim.finding.claim.label))}</h3>`,
      `<p class="at">${this.whence(claim)}${claim.formula ? ` · ${link(claim.formula, "Show in the text")}` : ""}</p>`,
      this.reading(claim),
      heirs.length > 0 ? `<div class="heirs">These fail only because of it:<ul>${heirs.join("")}</ul></div>` : "",
      "</article>",
    ].join("\n");
  }

  private system(system: NamedSystem): string {
    const audit = this.outline.audits.find(({ paper }) => paper?.system === system.number);
    const isRead = system.unread === undefined;
    const remarks = isRead ? system.doubts : [`it could not be read: ${system.unread}`];
    const blocks = [
      remarks.map((remark) => paragraph(`${capitalised(remark)}.`)),
      isRead && audit && modelBlocks({ ...audit, findings: [] }),
    ];
    const states = system.states.slice(0, MOST_STATES).map((name) => math(symbolToLatex(name, this.spellings)));
    const listed = states.join(", ") + (system.states.length > MOST_STATES ? ", …" : "");
    const state = isRead ? listed + (remarks.length > 0 ? `; ${inFigures(remarks.length, "doubt")}` : "") : "not read";
    const at = `<p class="at">${escapeHtml(system.at)} · --system ${system.number} · ${link(system.equations[0].formula, "Show in the text")}</p>`;
    const summary = `<summary>${badge(`${escapeHtml(capitalised(system.name))}:`)} ${state}</summary>`;
    return `<details class="note system">${summary}<div id="system-${system.number}">${this.html(blocks)}${at}</div></details>`;
  }

  private header(title: string): string {
    const { claims, errors, audits, text } = this.outline;
    const count = (verdict: string): number => claims.filter(({ finding }) => finding.verdict === verdict).length;
    const entry = (tone: string, words: string): string =>
      tone !== "unchecked" && count(tone) === 0 ? "" : `<li><span class="inline ${tone}">${badge(words)}</span></li>`;
    const legend = [
      entry("fails", `✗ ${count("fails")} ${count("fails") === 1 ? "fails" : "fail"}`),
      entry("holds", `✓ ${count("holds")} ${count("holds") === 1 ? "holds" : "hold"}`),
      entry("undecided", `? ${count("undecided")} undecided`),
      entry("unchecked", `${inFigures(formulaCount(audits)?.passedOver ?? 0, "formula")} not checked`),
    ];
    const toneWithoutErrors = count("holds") > 0 ? "holds" : "undecided";
    return `<header><p class="file">episym’s check of ${escapeHtml(text.file)}</p><h1>${escapeHtml(title)}</h1>
<p class="outcome ${errors.length > 0 ? "fails" : toneWithoutErrors}">${verdictInWords(this.outline)}.</p>
<ul class="legend">${legend.join("")}</ul></header>`;
  }

  body(title: string): string {
    const { errors, systems, text, audits } = this.outline;
    const part = (name: string, lead: string, items: readonly string[]): string =>
      items.length > 0
        ? `<section><h2>${name}</h2>${lead && `<p class="small-print">${lead}</p>`}\n${items.join("\n")}</section>`
        : "";
    const isDoubt = (warning: string): boolean =>
      systems.some(({ doubts }) => doubts.some((doubt) => warning.endsWith(doubt)));
    const warnings = [...new Set([...text.warnings, ...audits.flatMap(({ model }) => model.warnings)])].filter(
      (x) => !isDoubt(x),
    );
    const listed = `<ul class="small-print">${warnings.map((warning) => `<li>${escapeHtml(warning)}</li>`).join("")}</ul>`;
    const page = new TextPage(text.document, (formula) => {
      if (!this.markings.has(formula)) this.markings.set(formula, this.marking(formula));
      return this.markings.get(formula);
    });
    return [
      this.header(title),
      part(
        "Errors",
        "Each formula is shown as it was read, with the differences underlined.",
        errors.map((error, i) => this.error(error, i + 1)),
      ),
      part(
        systems.length === 1 ? "The system" : "The systems",
        "The verdicts rest on this reading of the equations.",
        systems.map((system) => this.system(system)),
      ),
      warnings.length > 0
        ? `<details class="note undecided"><summary>${badge(inFigures(warnings.length, "warning"))} about the reading</summary><div>${listed}</div></details>`
        : "",
      part(
        "Claims in words",
        "",
        (this.claimsAt.get(undefined) ?? []).map((claim) => this.note(claim)),
      ),
      `<main>${part("The text", "Figures and layout are left out. A dotted line marks a formula that was not checked.", [page.block(text.document.root)])}</main>`,
    ].join("\n");
  }
}

export function documentPage(outline: Outline, title?: string): string {
  const shown = title ?? outline.text.document.title ?? outline.text.file.replace(/^.*[\\/]/, "");
  return wholePage(title ?? `Check of ${shown}`, new Page(outline).body(shown), PAPER_STYLE);
}
