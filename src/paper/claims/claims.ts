// Finds the claims of a paper, and the system that each belongs to.
import { DEFAULT_BUDGET, withOwnBudget } from "../../algebra/budget.ts";
import { lower } from "../../model/lower.ts";
import { emptySpec } from "../../model/spec.ts";
import { InputError, position } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { placeOf } from "../../read/latex/tokens.ts";
import type { Chain } from "../systems/chains.ts";
import { chooseSystem, lineOf, modelOf, type Paper } from "../paper.ts";
import { printedIn, type Link, type Printed } from "../systems/subjects.ts";
import type { Passage, System } from "../systems/systems.ts";
import { reasonOf } from "../../check/attempt.ts";
import type { Audit } from "../../check/audit.ts";
import type { Claim } from "../../check/language/claim.ts";
import { checkClaims } from "../../check/engine.ts";
import type { Finding } from "../../check/finding.ts";
import { loadDigits, NeedsDigits } from "../../check/decide/points.ts";
import { judge, quantityOf, unchecked, type Judgement } from "./judge.ts";
import { settingOf, type Setting, type Site } from "./setting.ts";
import { plainText, say } from "../../model/message.ts";

interface FindOptions {
  /** The only system to report on. */
  readonly only?: System;
  /** Applies the caller's settings to a system's model. */
  readonly adjust?: (model: Model) => Model;
}

/** How many earlier systems a claim may belong to. */
const MOST_RIVALS = 3;

class Finder {
  private readonly settings = new Map<System, Setting>();
  readonly claims = new Map<System, (Claim & { chain: Chain })[]>();

  constructor(
    private readonly paper: Paper,
    private readonly options: FindOptions,
  ) {}

  settingOf(system: System): Setting | undefined {
    if (system.model instanceof InputError) return undefined;
    if (!this.settings.has(system)) {
      const { adjust, only = system } = this.options;
      const model = modelOf(this.paper, system);
      this.settings.set(system, settingOf(this.paper, system, adjust && only === system ? adjust(model) : model));
    }
    return this.settings.get(system);
  }

  private under(system: System, site: Omit<Site, "setting">, link: Link): Judgement | undefined {
    const quantity = quantityOf(site);
    const open = (reason: string): Judgement | undefined =>
      quantity === undefined ? undefined : unchecked(quantity, reason);
    if (system.model instanceof InputError)
      return open(`the system on line ${lineOf(system)} cannot be read: ${system.model.reason}`);
    try {
      return withOwnBudget(DEFAULT_BUDGET, () => judge({ ...site, setting: this.settingOf(system) as Setting }, link));
    } catch (error) {
      return open(plainText(reasonOf(error)));
    }
  }

  /** A claim belongs to the system that it follows, unless it cites another or has another's symbols. */
  private place(site: Omit<Site, "setting">, link: Link, at: number): [System, Judgement | undefined] {
    const { passages, prose, systems } = this.paper;
    const own = passages[Math.max(at, 0)].system;
    const labels = Array.from(prose.sentence(site.chain).matchAll(/\(([^()]{1,40})\)/g), (match) => match[1].trim());
    const cited =
      labels.length > 0 ? systems.filter((system) => labels.some((label) => system.labels.has(label))).slice(0, 2) : [];
    const earlier = passages
      .slice(Math.max(0, at - MOST_RIVALS), Math.max(at, 0))
      .map(({ system }) => system)
      .reverse();
    const [first, ...rivals] = new Set([
      ...(cited.includes(own) ? [own] : cited),
      own,
      ...(own.parent ? [own.parent] : []),
      ...earlier,
    ]);
    const judgement = this.under(first, site, link);
    if (at < 0 && judgement) return [first, { ...judgement, isGuess: true }];
    if (judgement?.verdict === "holds" || (!judgement && site.subject.kind !== "point" && cited.length === 0))
      return [first, judgement];
    for (const rival of judgement?.isGuess && !judgement.isForeign ? [] : rivals) {
      const stretch = { start: Math.min(rival.stretch.start, site.stretch.start), end: site.stretch.end };
      const other = this.under(rival, { ...site, stretch }, link);
      if (!other || other.isForeign) continue;
      if (judgement?.isForeign && other.verdict === "fails") return [rival, other];
      if (other.verdict !== "holds") continue;
      const isWhole = rival === first.parent && rival.states.length > first.states.length;
      if (judgement?.verdict !== "fails" || isWhole || rival === own) return [rival, other];
      const reason = `it fails for the system on line ${lineOf(first)}, and holds for the one on line ${lineOf(rival)}`;
      return [first, unchecked(judgement.claim.quantity, reason)];
    }
    return [first, judgement];
  }

  private record(system: System, { chain }: Printed, link: Link, { claim, verdict, isGuess }: Judgement): void {
    if (isGuess && verdict !== "holds") return;
    const place = placeOf(link.tokens);
    const from =
      chain.labels.length > 0 && /^[*A-Z.]*\d/.test(chain.labels[0]) ? `eq. (${chain.labels[0]})` : undefined;
    const found = { ...claim, label: "", line: position(place).line, file: place.source.name, place, from, chain };
    if (!this.claims.get(system)?.push(found)) this.claims.set(system, [found]);
  }

  /** Judges the claims of one passage. The text before the first system is the passage -1. */
  async search({ start, end }: Pick<Passage, "start" | "end">, at: number): Promise<void> {
    const { chains, prose, passages } = this.paper;
    const { system } = passages[Math.max(at, 0)];
    const own = new Set(system.chains);
    const neighbours = chains
      .slice(start, end)
      .flatMap((chain) => (own.has(chain) ? [] : (printedIn(chain, chains[chain.index - 1], prose) ?? [])));
    // An abbreviation may be defined in the lead-in to the system, or in an earlier passage of the same one.
    const stretch = { start: Math.min(start, system.stretch.start), end: Math.max(end, at < 0 ? passages[0].end : 0) };
    for (const [i, printed] of neighbours.entries()) {
      const site = { ...printed, stretch, neighbours: neighbours.slice(Math.max(0, i - 100), i + 100) };
      const judged = [];
      for (const link of printed.links) judged.push({ link, ...(await this.placed(site, link, at)) });
      // Beside a link that is decided, one in unexplained names is only notation, such as a matrix of a_ij.
      const isDecided = judged.some(({ judgement }) => judgement && judgement.verdict !== "undecided");
      for (const { link, owner, judgement } of judged) {
        if (judgement && !(judgement.isForeign && isDecided)) this.record(owner, printed, link, judgement);
      }
    }
  }

  private async placed(
    site: Omit<Site, "setting">,
    link: Link,
    at: number,
  ): Promise<{ owner: System; judgement?: Judgement }> {
    try {
      const [owner, judgement] = this.place(site, link, at);
      return { owner, judgement };
    } catch (error) {
      if (!(error instanceof NeedsDigits)) throw error;
      await loadDigits();
      return this.placed(site, link, at);
    }
  }
}

/** A claim is called by its quantity: "R0", and then "R0 #2". */
function labelled<T extends Claim>(claims: readonly T[], seen: Map<string, number>): T[] {
  return claims.map((claim) => {
    const label = claim.quantity ?? "";
    const count = seen.set(label, (seen.get(label) ?? 0) + 1).get(label);
    return { ...claim, label: count === 1 ? label : `${label} #${count}` };
  });
}

/** An R0 with the right threshold may rest on a convention that was not found. */
function withoutConventions(finding: Finding): Finding {
  const { claim, verdict, diagnoses } = finding;
  if (verdict !== "fails" || !diagnoses.some(({ kind }) => kind === "convention")) return finding;
  const reason = "it is not the spectral radius of FV⁻¹, but has the same threshold";
  return {
    claim: { ...claim, ...unchecked(claim.quantity, reason).claim },
    verdict: "undecided",
    reason: say`${reason}`,
    diagnoses,
    inherits: [],
  };
}

/** Finds and judges the claims of a paper. There is one audit for each system, and one that cannot be read has no states. */
export async function auditPaper(paper: Paper, options: FindOptions = {}): Promise<Audit[]> {
  const finder = new Finder(paper, options);
  await finder.search({ start: 0, end: paper.passages[0].start }, -1);
  for (const [at, passage] of paper.passages.entries()) await finder.search(passage, at);
  const systems = options.only ? [options.only] : paper.systems;
  const checked = new Set(systems.flatMap((system) => finder.claims.get(system) ?? []).map(({ chain }) => chain));
  const equations = new Set(paper.systems.flatMap(({ chains }) => chains));
  const isFormula = (chain: Chain): boolean =>
    chain.relations.length > 0 || chain.error !== undefined || checked.has(chain);
  const read = paper.chains.filter(isFormula).length;
  const formulas = {
    read,
    inSystems: equations.size,
    checked: checked.size,
    passedOver: read - equations.size - checked.size,
  };
  const [audits, seen]: [Audit[], Map<string, number>] = [[], new Map()];
  for (const system of systems) {
    const model = finder.settingOf(system)?.model ?? lower({ ...emptySpec(paper.file), title: paper.title });
    const findings = (await checkClaims(model, labelled(finder.claims.get(system) ?? [], seen))).map(
      withoutConventions,
    );
    audits.push({
      model,
      findings,
      spellings: model.spellings,
      paper: { system: system.number, line: lineOf(system), formulas },
    });
  }
  return audits;
}

/** The findings on the system of a given number, or on the only one. Refuses a system that cannot be read. */
export async function auditSystem(
  paper: Paper,
  number: number | undefined,
  adjust: FindOptions["adjust"],
): Promise<Audit> {
  const only = chooseSystem(paper, number);
  if (only.model instanceof InputError) throw only.model;
  return (await auditPaper(paper, { only, adjust }))[0];
}
