// Checks a paper's derivations: each step of its chains, and the kinds of claim that are built on its printed formulas.
import { withOwnBudget } from "../../algebra/budget.ts";
import { ifPossible } from "../../check/attempt.ts";
import { checkClaims } from "../../check/engine.ts";
import type { Finding } from "../../check/finding.ts";
import type { Claim } from "../../check/language/claim.ts";
import { lower } from "../../model/lower.ts";
import { emptySpec } from "../../model/spec.ts";
import type { Token, Tokens } from "../../read/latex/tokens.ts";
import type { Judged } from "../claims/judged.ts";
import type { SystemSettings } from "../claims/settings.ts";
import type { Chain } from "../systems/chains.ts";
import type { Passage, System } from "../systems/systems.ts";
import { judgeLink } from "./judge.ts";
import { KINDS } from "./kinds/table.ts";
import type { Side } from "./notation.ts";
import { Stretch, type Site } from "./site.ts";
import type { Link, Proposed, Standing } from "./subject.ts";

interface Entry {
  readonly site: Site;
  readonly side: Side;
  readonly proposed: Proposed;
}

/** The work for one formula. A search that needs more gives no verdict. */
const LINK_BUDGET = 10_000_000;
/** How many earlier systems a formula may be about, and how many numbers of a list must hold before one can fail. */
const [MOST_RIVALS, LEAST_COMPANY] = [3, 3];

const onBudget = <T>(task: () => T): T | undefined => withOwnBudget(LINK_BUDGET, () => ifPossible(task, LINK_BUDGET));

/** What is known of the sides before this pass, by their first tokens. */
type Known = ReadonlyMap<Token, Standing>;

/** Goes through the chains of a passage in order, since each line may rest on those before it. */
function proposalsIn(stretch: Stretch, chains: readonly Chain[], known: Known, only?: ReadonlySet<Token>): Entry[] {
  const kinds = KINDS.map((kind) => kind(stretch));
  const standings = new Map<Side, Standing>();
  const standingOf = (side: Side): Standing | undefined => standings.get(side) ?? known.get(side.tokens[0]);
  const entries: Entry[] = [];
  let listHead: Side | undefined;
  for (const site of chains.map((chain) => stretch.site(chain))) {
    const goesOn = site.sides.length === 1 && site.neighbours(-1, 0)[0]?.chain.piece === site.chain.piece;
    if (!goesOn) listHead = site.sides.length > 1 ? site.sides[0] : undefined;
    for (const run of site.runs) {
      for (const [at, side] of run.sides.entries()) {
        if (side.formulas.length === 0) continue;
        const link: Link = { site, run, side, at, head: (goesOn && listHead) || run.sides[0], standingOf };
        const judge = (): Proposed | undefined =>
          judgeLink(
            link,
            kinds.flatMap((kind) => kind.subjectsOf(link)),
          );
        const isOpen = !standingOf(side) && (only?.has(side.tokens[0]) ?? true);
        const proposed = isOpen ? onBudget(judge) : undefined;
        if (proposed) entries.push({ site, side, proposed });
        if (proposed) standings.set(side, proposed);
        if (standingOf(side)?.verdict === "fails" && link.head.name !== undefined) stretch.spoilt.add(link.head.name);
        onBudget(() => kinds.forEach((kind) => kind.remember?.(link)));
      }
    }
  }
  return entries;
}

/** A number that differs at the text's values fails only where the rest of its list shows that those are the values. */
function withCompany(entries: readonly Entry[]): Entry[] {
  const count = (verdict: string): number =>
    entries.filter(({ proposed }) => proposed.isOneOfList && proposed.verdict === verdict).length;
  const areValuesMeant = count("holds") >= Math.max(LEAST_COMPANY, 2 * count("fails"));
  return entries.filter(({ proposed }) => areValuesMeant || !proposed.isOneOfList || proposed.verdict !== "fails");
}

function passageEntries(settings: SystemSettings, at: number, known: Known): Entry[] {
  const { paper } = settings;
  const { start, end, system }: Passage = paper.passages[at];
  const range = { start: at === 0 ? 0 : Math.min(start, system.stretch.start), end };
  const chains = paper.chains.slice(at === 0 ? 0 : start, end);
  const under = (other: System, only?: ReadonlySet<Token>): Entry[] =>
    proposalsIn(new Stretch(paper, other, settings.of(other), range), chains, known, only);
  const fails = ({ proposed }: Entry): boolean => proposed.verdict === "fails";
  const entries = withCompany(under(system)).filter((entry) => entry.site.chain.index >= start || !fails(entry));
  if (!entries.some(fails)) return entries;
  // A formula that holds for an earlier system may be about that one.
  const earlier = paper.passages.slice(Math.max(0, at - MOST_RIVALS), at).map((passage) => passage.system);
  const rivals = [...new Set([system.parent ?? [], earlier].flat())].filter((other) => other !== system);
  const failing = new Set(entries.filter(fails).map(({ side }) => side.tokens[0]));
  const held = rivals
    .flatMap((other) => under(other, failing))
    .filter(({ proposed }) => proposed.verdict === "holds" && !proposed.isUnverified);
  return entries.filter((entry) => !fails(entry) || !held.some(({ side }) => side.tokens[0] === entry.side.tokens[0]));
}

/** The exact checker's finding on a proposal. An unconfirmed verdict is none, but a named failure stays undecided. */
async function confirmed(claim: Claim, proposed: Proposed, judged: readonly Judged[]): Promise<Finding | undefined> {
  const [finding] = await checkClaims(lower(emptySpec(claim.file ?? "")), [claim]);
  const isLeftOpen = proposed.verdict === "fails" && finding.verdict === "undecided" && proposed.quantity !== "step";
  if (finding.verdict !== proposed.verdict) return isLeftOpen ? finding : undefined;
  const source = judged.find(({ tokens }) => tokens[0] === proposed.inheritsFrom)?.finding;
  if (!source) return finding;
  const { label, line } = source.claim;
  const text = [`it follows from the formula on line ${line} as printed`];
  const inherits = source.inherits.length > 0 ? source.inherits : [label];
  return { ...finding, inherits, diagnoses: [{ kind: "inherited", text }] };
}

/**
 * Adds the findings on the sides that `earlier` has not decided. Each is a claim that needs no model, with the text's
 * own definitions as its abbreviations. `identify` gives a claim its label and its place.
 */
export async function withSteps(
  settings: SystemSettings,
  earlier: readonly Judged[],
  identify: (chain: Chain, tokens: Tokens, quantity?: string) => Omit<Claim, "statement">,
): Promise<Judged[]> {
  const known = new Map<Token, Standing>();
  for (const { tokens, finding } of earlier) {
    const { verdict, claim, derived } = finding;
    if (verdict !== "undecided") known.set(tokens[0], { verdict, quantity: claim.quantity, mended: derived });
  }
  const judged = [...earlier];
  for (const at of settings.paper.passages.keys()) {
    for (const { site, side, proposed } of passageEntries(settings, at, known)) {
      const { chain } = site;
      const { tokens } = side;
      if (proposed.verdict === "undecided" && earlier.some((other) => other.tokens[0] === tokens[0])) continue;
      const claim = { ...proposed.claim, ...identify(chain, tokens, proposed.quantity) };
      const finding = await confirmed(claim, proposed, judged);
      if (finding) judged.push({ chain, tokens, system: site.stretch.system, finding });
    }
  }
  return judged.sort((a, b) => a.chain.index - b.chain.index);
}
