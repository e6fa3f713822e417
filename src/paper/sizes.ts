// A formula for n groups is checked at two sizes, since many a wrong one is right for two groups.
import type { Audit } from "../check/audit.ts";
import type { Finding } from "../check/finding.ts";
import type { Place } from "../model/error.ts";
import { say } from "../model/message.ts";
import type { Paper } from "./paper.ts";
import type { Chain } from "./systems/chains.ts";
import { FIRST_SIZE } from "./systems/indices/ranges.ts";

const SECOND_SIZE = FIRST_SIZE + 1;

const isForAnySize = ({ instance }: Chain): boolean => instance?.isStated === false;

const holdsPlace = ({ place }: Chain, { source, span }: Place): boolean =>
  place.source === source && place.span.start <= span.start && span.start < place.span.end;

function noted(finding: Finding, sentence: string): Finding {
  const { note } = finding.claim;
  return { ...finding, claim: { ...finding.claim, note: note ? `${note} ${sentence}` : sentence } };
}

/** A finding at the first size, in the light of those on the same printed formula at the second. */
function compared(finding: Finding, larger: readonly Finding[]): Finding {
  if (finding.verdict === "undecided") return finding;
  const verdicts = new Set(larger.map(({ verdict }) => verdict));
  if (finding.verdict === "holds" && verdicts.has("fails")) {
    const reason = say`it holds for ${String(FIRST_SIZE)} groups, but not for ${String(SECOND_SIZE)}`;
    return { claim: finding.claim, verdict: "undecided", reason, diagnoses: [], inherits: [] };
  }
  const agrees = verdicts.size === 1 && verdicts.has(finding.verdict);
  return agrees ? noted(finding, `The verdict is the same for ${SECOND_SIZE} groups.`) : finding;
}

/** The audits of a paper, in which each verdict on a formula for any number of groups names the sizes behind it. */
export async function atTwoSizes(
  paper: Paper,
  auditOf: (paper: Paper, isWanted?: (chain: Chain) => boolean) => Promise<Audit[]>,
): Promise<Audit[]> {
  const audits = await auditOf(paper);
  const general = paper.chains.filter(isForAnySize);
  const isGeneral = ({ claim: { place } }: Finding): boolean => !!place && general.some((x) => holdsPlace(x, place));
  const decided = audits.flatMap(({ findings }) => findings.filter((x) => isGeneral(x) && x.verdict !== "undecided"));
  if (decided.length === 0) return audits;
  const isWanted = (chain: Chain): boolean => decided.some(({ claim }) => holdsPlace(chain, claim.place!));
  const larger = (await auditOf(paper.atSize(SECOND_SIZE), isWanted)).flatMap(({ findings }) => findings);
  const onSameFormula = ({ claim: { place } }: Finding): Finding[] =>
    larger.filter(
      ({ claim }) => claim.place?.source === place?.source && claim.place?.span.start === place?.span.start,
    );
  return audits.map((audit) => ({
    ...audit,
    findings: audit.findings.map((finding) =>
      isGeneral(finding) ? compared(finding, onSameFormula(finding)) : finding,
    ),
  }));
}
