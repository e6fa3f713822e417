import type { Expr } from "../../algebra/trees/expr.ts";
import { visit } from "../../algebra/trees/walk.ts";
import { listNames } from "../../model/names.ts";
import { ifPossible } from "../attempt.ts";
import { formulasOf, namesUsedBy, type Claim } from "../language/claim.ts";
import { decide } from "../decide/decide.ts";
import type { Decision } from "../decide/decision.ts";
import type { Diagnosis } from "../finding.ts";
import { Scope } from "../scope.ts";
import { keyOf } from "./edits.ts";
import { corrected, misled, ratioOf, type Legacy } from "./legacy.ts";

/** An account of a failure by earlier ones. With `remaining` entries, it is only a partial one. */
export interface Inheritance {
  readonly labels: string[];
  readonly diagnosis: Diagnosis;
  readonly remaining?: Decision["entries"];
  /** The claim with the earlier errors put right, where that is the account. */
  readonly corrected?: Claim;
}

export const quoted = (legacies: readonly Legacy[]): string => listNames(legacies.map(({ label }) => `“${label}”`));

/** Drops each legacy that is not needed, the latest first, so that the errors are named where they began. */
export function fewest(legacies: readonly Legacy[], suffice: (fewer: readonly Legacy[]) => boolean): readonly Legacy[] {
  return legacies.reduceRight((kept, legacy) => {
    const fewer = kept.filter((other) => other !== legacy);
    return suffice(fewer) ? fewer : kept;
  }, legacies);
}

function fingerprint(claim: Claim): string {
  const bodies = [...namesUsedBy(claim)].flatMap((name) => claim.where?.get(name) ?? []);
  return [...[claim.statement, ...(claim.given ?? [])].flatMap(formulasOf), ...bodies].map(keyOf).join();
}

const MOST_TRIED_ALONE = 4;

/** Tells what a claim that fails owes to the failures before it. */
export class Heritage {
  private readonly keys = new Map<Expr, string>();
  /** The earlier claims whose wrong parts stand in this one. */
  readonly copied: readonly Legacy[];
  /** The same, each with only its largest part that stands here. A small part may also stand where it is right. */
  private readonly copiedWhole: readonly Legacy[];

  constructor(
    private readonly scope: Scope,
    private readonly decision: Decision,
    private readonly earlier: readonly Legacy[],
  ) {
    const { claim } = scope;
    const own = earlier.length > 0 ? [claim.statement, ...(claim.given ?? [])].flatMap(formulasOf) : [];
    const present = new Set<string>();
    for (const x of own) visit(scope.expand(x), (node) => present.add(keyOf(node)));
    this.copied = earlier.filter(({ corrections }) => [...corrections.keys()].some((key) => present.has(key)));
    this.copiedWhole = this.copied.map((legacy) => ({
      ...legacy,
      corrections: new Map([...legacy.corrections].filter(([key]) => present.has(key)).slice(0, 1)),
    }));
  }

  private keyOfPart = (x: Expr): string => {
    if (!this.keys.has(x)) this.keys.set(x, ifPossible(() => keyOf(this.scope.expand(x))) ?? "");
    return this.keys.get(x)!;
  };

  corrected = (legacies: readonly Legacy[]): Claim => corrected(this.scope, legacies, this.keyOfPart);

  /** The outermost parts of a printed formula that are, or abbreviate something with, a wrong part of these claims. */
  partsFrom(labels: readonly string[], printed: Expr): Expr[] {
    const isWrong = (key: string): boolean =>
      this.copied.some((x) => labels.includes(x.label) && x.corrections.has(key));
    const parts: Expr[] = [];
    visit(printed, (node) => {
      let isPart = node !== printed && isWrong(this.keyOfPart(node));
      if (node.kind === "symbol")
        visit(this.scope.expand(node), (inner) => {
          if (isWrong(keyOf(inner))) isPart = true;
        });
      if (isPart) parts.push(node);
    });
    return parts;
  }

  /** The best account by some of `legacies`, where `vary` gives the claim as it stands under them. */
  private search(
    legacies: readonly Legacy[],
    vary: (some: readonly Legacy[]) => Claim,
    words: (some: readonly Legacy[], verb: string) => string,
  ): Inheritance | undefined {
    if (legacies.length === 0) return undefined;
    const atFirst = new Set(this.decision.entries?.map(String));
    const outcomes = new Map<string, Decision | undefined>([[fingerprint(vary([])), this.decision]]);
    const outcome = (some: readonly Legacy[]): Decision | undefined => {
      const claim = vary(some);
      const key = fingerprint(claim);
      if (!outcomes.has(key))
        outcomes.set(
          key,
          ifPossible(() => decide(new Scope(this.scope.base, claim))),
        );
      return outcomes.get(key);
    };
    const wrong = (some: readonly Legacy[]): number => {
      const { verdict, entries } = outcome(some) ?? {};
      if (verdict === "holds") return 0;
      return entries?.every((entry) => atFirst.has(`${entry}`)) ? entries.length : Infinity;
    };
    const alone = wrong(legacies) > 0 ? legacies.slice(-MOST_TRIED_ALONE).map((legacy) => [legacy]) : [];
    const best = alone.reduce<readonly Legacy[]>((a, b) => (wrong(b) < wrong(a) ? b : a), legacies);
    const left = wrong(best);
    if (left > (2 / 3) * atFirst.size) return undefined;
    const chosen = fewest(best, (fewer) => wrong(fewer) <= left);
    const text = left > 0 ? `all but ${left} of its entries ${words(chosen, "")}` : `it ${words(chosen, "s")}`;
    const remaining = left > 0 ? outcome(chosen)?.entries : undefined;
    return { labels: chosen.map(({ label }) => label), diagnosis: { kind: "inherited", text: [text] }, remaining };
  }

  private bySameFactor(): Inheritance | undefined {
    const ratio = this.earlier.some((legacy) => legacy.ratio) ? ratioOf(this.decision) : undefined;
    const source = ratio && this.earlier.find((legacy) => legacy.ratio?.equals(ratio));
    return (
      source && {
        labels: [source.label],
        diagnosis: { kind: "inherited", text: [`it is off by the same factor as ${quoted([source])}`] },
      }
    );
  }

  /** Verifies that the claim holds once earlier errors are put right in it, or that it follows from what was printed. */
  account(): Inheritance | undefined {
    const byMending = (legacies: readonly Legacy[]): Inheritance | undefined => {
      const found = this.search(
        legacies,
        this.corrected,
        (some, s) => `hold${s} once ${quoted(some)} ${some.length > 1 ? "are" : "is"} put right`,
      );
      if (!found || found.remaining) return found;
      return { ...found, corrected: this.corrected(legacies.filter(({ label }) => found.labels.includes(label))) };
    };
    const isOther = (): boolean =>
      fingerprint(this.corrected(this.copiedWhole)) !== fingerprint(this.corrected(this.copied));
    const mended =
      byMending(this.copied) ?? (this.copied.length > 0 && isOther() ? byMending(this.copiedWhole) : undefined);
    if (mended?.corrected) return mended;
    // A wrong matrix is stable or not by chance, so a statement of that kind never follows from one.
    const { kind } = this.scope.claim.statement;
    if (kind !== "comparison" && kind !== "member") return mended;
    const mislead = (some: readonly Legacy[]): Claim => misled(this.scope, some);
    const asItIs = fingerprint(mislead([]));
    const bearing = this.earlier.filter(
      (legacy) => legacy.premises.size > 0 && fingerprint(mislead([legacy])) !== asItIs,
    );
    const followed = this.search(bearing, mislead, (some, s) => `follow${s} from ${quoted(some)} as printed`);
    const left = (x: Inheritance | undefined): number => (x ? (x.remaining?.length ?? 0) : Infinity);
    return (left(followed) < left(mended) ? followed : mended) ?? this.bySameFactor();
  }
}
