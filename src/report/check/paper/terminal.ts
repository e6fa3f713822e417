// A checked document for a terminal. The errors come first, in the form that editors follow to the line.
import { toText } from "../../../algebra/trees/text.ts";
import { plainText } from "../../../model/message.ts";
import { listNames } from "../../../model/names.ts";
import { detailLines, details, remarksOn, type Detail } from "../summary.ts";
import * as words from "../words.ts";
import { inFigures, verdictInWords, type NamedClaim, type NamedSystem, type Outline } from "./outline.ts";

const INDENT = 4;
/** So many systems and undecided claims are listed without being asked for. */
const [MOST_SYSTEMS, MOST_UNDECIDED] = [12, 3];

function errorLines({ finding, audit, system, at, heirs }: NamedClaim, { systems }: Outline): string[] {
  const own = details(audit.model, finding);
  const printed = own.filter(([name]) => /^(?:printed|derived|read as)/.test(name));
  const repairs = finding.diagnoses.flatMap(({ change, entry }): Detail[] => {
    const mended = change && `${change.abbreviation ? `${change.abbreviation} = ` : ""}${toText(change.after)}`;
    const isNew =
      (!entry || change?.abbreviation) && mended !== undefined && !printed.some(([, text]) => text === mended);
    return isNew ? [[entry ? `repaired ${words.entryName(entry)}` : "repaired", mended]] : [];
  });
  const causes = own.filter(([name]) => name === "cause");
  const all: Detail[] = [
    ...printed,
    ...causes,
    ...repairs,
    ...own.filter((detail) => !printed.includes(detail) && !causes.includes(detail)),
    ...(system && systems.length > 1 ? [["system", system.name] as const] : []),
    ...heirs.map((heir): Detail => ["inherited by", `${heir.at}: ${heir.finding.claim.label}`]),
  ];
  return [`${at}: error: ${finding.claim.label} fails${remarksOn(finding)}`, ...detailLines(all, INDENT), ""];
}

const claimLine = ({ finding, at }: NamedClaim): string =>
  `${at}: ${finding.verdict}: ${finding.claim.label}${remarksOn(finding)}`;

function systemLine(system: NamedSystem, { claims }: Outline): string {
  const own = claims.filter((claim) => claim.system === system);
  const state =
    system.unread === undefined
      ? `${listNames(system.states, 8)}; ${inFigures(own.length, "claim")}`
      : `not read: ${system.unread}`;
  return `${system.at}: ${system.name} (--system ${system.number}): ${state}`;
}

/** With `listsAll`, every claim has a line. */
export function documentLines(outline: Outline, listsAll: boolean): string[] {
  const { claims, errors, systems, audits } = outline;
  const undecided = claims.filter(({ finding }) => finding.verdict === "undecided");
  const shownSystems = listsAll ? systems : systems.slice(0, MOST_SYSTEMS);
  const brief = ({ at, finding: { claim, reason } }: NamedClaim): string =>
    `${at}: undecided: ${claim.label}${reason ? `: ${plainText(reason)}` : ""}`;
  const listed = listsAll
    ? claims.map(claimLine)
    : undecided.slice(0, undecided.length > MOST_UNDECIDED ? 0 : undefined).map(brief);
  const groups = [
    listed,
    [
      ...shownSystems.map((system) => systemLine(system, outline)),
      ...(systems.length > shownSystems.length
        ? [`and ${inFigures(systems.length - shownSystems.length, "more system")}`]
        : []),
      ...(systems.length === 0
        ? ["No system of differential equations was found, so only steps that need none were checked."]
        : []),
    ],
  ];
  return [
    ...errors.flatMap((error) => errorLines(error, outline)),
    ...groups.flatMap((lines) => (lines.length > 0 ? [...lines, ""] : [])),
    `${outline.text.file}: ${verdictInWords(outline)}.`,
    ...(listsAll || claims.length === 0
      ? []
      : ["Add --all to list every claim, or --out FOLDER for a page with each formula marked."]),
    words.tally(audits),
    words.formulasInWords(audits) ?? "",
  ];
}
