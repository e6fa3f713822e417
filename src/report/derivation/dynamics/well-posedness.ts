import { add, isZero, mul, neg, sym, ZERO } from "../../../algebra/trees/expr.ts";
import { toText } from "../../../algebra/trees/text.ts";
import { substitute } from "../../../algebra/trees/walk.ts";
import { assumptionsOf, provedSignIn } from "../../../analysis/workspace/assumptions.ts";
import { boundInTime, outbreak, outbreakValues } from "../../../analysis/dynamics/integrals.ts";
import { balances, type Balance } from "../../../analysis/dynamics/regions.ts";
import {
  caveatsOnTotal,
  mayBeOverdrawn,
  positivity,
  provisosOfFaces,
  startsAbove,
  type Ceilinged,
  type FaceVerdict,
} from "../../../analysis/dynamics/well-posedness.ts";
import { counters } from "../../../analysis/structure/flows.ts";
import { exact } from "../../../analysis/workspace/exact.ts";
import { meaningOf } from "../../../analysis/workspace/glossary.ts";
import { ultimateBoundsPart } from "../theorems/bounds.ts";
import type { Model } from "../../../model/model.ts";
import { imbalances } from "../../../analysis/dynamics/imbalances.ts";
import { say } from "../../../model/message.ts";
import { initialValueName } from "../../../model/symbol.ts";
import {
  equation,
  equations,
  fragment,
  paragraph,
  rounded,
  row,
  section,
  series,
  tex,
  text,
  toned,
  verdict,
} from "../../tree.ts";
import type { Blocks, Formula, Text } from "../../tree.ts";
import { usesStem } from "../notation.ts";
import { allPositive, pointText, restsOn } from "../proofs.ts";
import { missing, names, prose } from "../prose.ts";
import type { Headline } from "../results.ts";

const [MOST_FACES, MOST_TOTALS] = [12, 4];

const slopeOf = (x: Formula): Formula => tex`\frac{\mathrm{d}${x}}{\mathrm{d}t}`;
const overdraft = (model: Model): string =>
  mayBeOverdrawn(model) ? " A change at a given time may still make one negative." : "";

const boundsText = (totals: readonly Ceilinged[]): Text =>
  series(totals.map(({ symbol, ceiling }) => tex`${symbol} \leq ${ceiling}`));

const brokenAtStart = (model: Model, totals: readonly Ceilinged[]): Text => {
  const broken = totals.filter((total) => startsAbove(model, total));
  return broken.length > 0 ? [" ", toned("bad", text`The initial values break ${boundsText(broken)}.`)] : "";
};

const caveatsText = (model: Model, balance: Balance): string =>
  caveatsOnTotal(model, balance)
    .map((caveat, i) => `${i > 0 ? "," : ""} ${caveat}`)
    .join("");

function positivityVerdict(model: Model, faces: readonly FaceVerdict[]): Blocks {
  const doubtful = faces.filter((face) => face.verdict !== "holds");
  if (doubtful.length === 0) {
    const { provided: provisos, within } = provisosOfFaces(faces);
    return verdict(
      "good",
      "Proved",
      "None of these is negative, so a solution that starts with no negative state",
      within.length > 0 ? text`, and with ${boundsText(within)},` : "",
      provisos.length > 0 ? text` keeps none for as long as ${allPositive(provisos)}.` : " never has one.",
      brokenAtStart(model, within),
      overdraft(model),
      restsOn(
        model,
        faces.flatMap(({ uses }) => uses),
      ),
    );
  }
  return doubtful.slice(0, 4).map(({ state, verdict: found, point, holdsAtValues }) => {
    const given = holdsAtValues ? " At the given parameter values it is never negative." : "";
    if (found === "undecided")
      return verdict("open", "Not proved", text`The sign for ${sym(state)} is undecided.${given}`);
    const where = point ? text` where ${pointText(point)}` : "";
    return verdict(
      holdsAtValues ? "open" : "bad",
      "Fails",
      text`${sym(state)} can turn negative: its derivative at zero is negative${where}.${given}`,
    );
  });
}

function positivityPart(model: Model): Blocks {
  const found = positivity(model);
  if (found.reason !== undefined) return missing(model, "verdict on positivity", found.failure.message);
  const faces = found.value;
  const shown = faces.length <= MOST_FACES ? faces : faces.filter((face) => face.verdict !== "holds").slice(0, 4);
  const rows = shown.map(({ state, rate }) => row(tex`{${sym(state)}}'\big|_{${sym(state)} = 0}`, "==", rate));
  return section(
    "Positivity",
    paragraph(
      "A compartment can turn negative only if its derivative is negative where it is empty.",
      shown.length === faces.length ? " Those derivatives are" : ` All ${faces.length} such derivatives were tested.`,
    ),
    rows.length > 0 && fragment("positivity", { ...equations(rows), compact: true }),
    positivityVerdict(model, faces),
  );
}

function regionVerdict(model: Model, balance: Balance): Blocks {
  const { symbol, ceiling, neverGrows, provided, escape, uses } = balance;
  const proviso = provided.length > 0 ? text`, provided that ${allPositive(provided)}` : "";
  const within = caveatsText(model, balance);
  return [
    neverGrows && verdict("good", "Bounded", text`${symbol} never grows${within}.`, restsOn(model, uses)),
    ceiling &&
      verdict(
        provided.length > 0 ? "open" : "good",
        "Bounded",
        text`The region ${tex`${symbol} \leq ${ceiling}`} is positively invariant${within}${proviso}.`,
        restsOn(model, uses),
      ),
    escape &&
      verdict(
        ceiling ? "open" : "bad",
        ceiling ? "Not in general" : "Not invariant",
        text`The usual region ${tex`${symbol} \leq ${escape.ceiling}`} can be left. On its edge ${tex`{${symbol}}' = ${escape.rate}`}, `,
        text`which is positive where ${pointText(escape.point)}.`,
      ),
    !neverGrows &&
      !ceiling &&
      !escape &&
      verdict("open", "Not proved", text`No constant bound on ${symbol} was found.`),
  ];
}

async function balancePart(model: Model, balance: Balance): Promise<Blocks> {
  const { states, symbol, rate, conserved, linear, neverGrows } = balance;
  const sum = states.length > 1 ? meaningOf(model, toText(symbol)) : undefined;
  const opening = sum
    ? [
        paragraph("Adding the equations of a population gives that of its total,"),
        equation(symbol, sum),
        paragraph("which obeys"),
      ]
    : paragraph(text`${symbol} is counted by itself, and obeys`);
  if (conserved)
    return [
      opening,
      equation(slopeOf(symbol), ZERO),
      verdict("good", "Conserved", text`${symbol} is constant${caveatsText(model, balance)}.`),
    ];
  const comparison = linear && !neverGrows ? add(linear.inflow, neg(mul(linear.decay, symbol))) : undefined;
  const start = sym(initialValueName(toText(symbol)));
  const bound = linear && !(neverGrows && isZero(linear.decay)) ? await boundInTime(model, linear, start) : undefined;
  return [
    opening,
    fragment(
      "total",
      equations([
        row(slopeOf(symbol), "==", rate, ...(comparison && !linear!.isExact ? [["<=", comparison] as const] : [])),
      ]),
    ),
    bound && [
      paragraph(linear!.isExact ? "so that" : "and by comparison, while no state is negative,"),
      equations([row(tex`${symbol}(t)`, linear!.isExact ? "==" : "<=", bound)]),
    ],
    regionVerdict(model, balance),
  ];
}

function imbalancePart(model: Model): Blocks {
  const effects = { makes: "makes individuals", loses: "loses individuals", either: "can make or lose individuals" };
  return (imbalances(model).value ?? [])
    .slice(0, 6)
    .map(({ from, to, excess, effect }) =>
      verdict(
        "bad",
        "Unbalanced flow",
        text`The flow from ${names(from)} to ${names(to)} ${effects[effect]}: what arrives, less all that leaves, is ${excess}. `,
        "Unless that is meant, an equation has a slip.",
      ),
    );
}

async function totalsPart(model: Model): Promise<Blocks> {
  const found = balances(model);
  if (found.reason !== undefined) return missing(model, "sum of the equations", found.failure.message);
  const counted = new Set(found.value.flatMap(({ states }) => states));
  const apart = [...counters(model)].filter((state) => !counted.has(state));
  const shown = found.value.slice(0, found.value.length > MOST_TOTALS ? 1 : MOST_TOTALS);
  const rest = found.value.slice(shown.length);
  const bounded = rest.filter(({ ceiling, neverGrows }) => ceiling || neverGrows).length;
  const parts: Blocks[] = [];
  for (const balance of shown) parts.push(await balancePart(model, balance));
  return section(
    found.value.length > 1 ? "Totals" : "The total",
    apart.length > 0 &&
      paragraph(
        text`No equation depends on ${names(apart, "or")}, which only keep${apart.length > 1 ? "" : "s"} count and ${apart.length > 1 ? "are" : "is"} left out.`,
      ),
    parts,
    rest.length > 0 &&
      paragraph(
        `Of the other ${rest.length} populations, ${bounded === rest.length ? "all" : bounded} are bounded in the same way.`,
      ),
    imbalancePart(model),
  );
}

async function outbreakPart(model: Model): Promise<Blocks> {
  const found = (await outbreak(model)).value;
  if (!found) return undefined;
  const { susceptible, load, potential, integral, peak } = found;
  const values = outbreakValues(model).value;
  const [S, H] = [sym(susceptible), usesStem(model, "H") ? tex`\mathcal{H}` : tex`H`];
  const atEnd = substitute(potential, (name) => (name === susceptible ? sym(`${susceptible}_end`) : undefined));
  return section(
    "First integral, peak and final size",
    paragraph("Along every solution, the following is constant, as differentiation confirms:"),
    fragment("first-integral", equation(H, integral)),
    peak && [
      paragraph(
        provedSignIn(model, exact(model, peak.at)).sign === "positive" ? "So " : text`Where ${tex`${peak.at} > 0`}, `,
        text`${load} rises while ${tex`${S} > ${peak.at}`} and falls after that. If ${S} starts above this level, the peak is`,
      ),
      equations([
        row(
          tex`\max\left(${load}\right)`,
          "==",
          peak.height,
          ...(values?.rises ? [["approx", rounded(values.peak)] as const] : []),
        ),
      ]),
      paragraph(
        text`with each state at its initial value. The infection dies out, and the final size is the root below ${peak.at} of`,
      ),
      equation(atEnd, H),
      values &&
        paragraph(
          text`For the given initial values, ${tex`${sym(`${susceptible}_end`)} \approx ${rounded(values.finalSusceptible)}`}.`,
        ),
    ],
  );
}

export async function wellPosednessSection(model: Model): Promise<Blocks> {
  return section(
    "Well-posedness",
    model.changes.length > 0 && paragraph("What follows holds between the changes at given times."),
    positivityPart(model),
    await totalsPart(model),
    ultimateBoundsPart(model),
    await outbreakPart(model),
  );
}

function positivityFinding(model: Model, faces: readonly FaceVerdict[]): Text {
  const having = (wanted: FaceVerdict["verdict"]): string[] =>
    faces.filter((face) => face.verdict === wanted).map(({ state }) => state);
  const [failing, open] = [having("fails"), having("undecided")];
  if (failing.length > 0) {
    const isSafeAsGiven = faces.every((face) => face.verdict === "holds" || face.holdsAtValues);
    const forSome = isSafeAsGiven ? " for some parameter values, though not the given ones" : "";
    return toned(isSafeAsGiven ? "open" : "bad", text`${names(failing)} can turn negative${forSome}.`);
  }
  if (open.length > 0) return text`Not proved for ${names(open)}.`;
  const { provided, within } = provisosOfFaces(faces);
  return [
    "No state turns negative",
    within.length > 0 ? text` from a start with ${boundsText(within)}` : "",
    provided.length > 0 ? text` while ${allPositive(provided)}.` : ".",
    brokenAtStart(model, within),
    overdraft(model),
  ];
}

function boundFinding(model: Model, balance: Balance): Text {
  const { symbol, conserved, neverGrows, ceiling, provided, escape } = balance;
  const caveats = caveatsText(model, balance);
  if (conserved || neverGrows) return text`${symbol} ${conserved ? "is constant" : "never grows"}${caveats}`;
  const proviso = provided.length > 0 ? text` if ${allPositive(provided)}` : "";
  if (ceiling) return text`${tex`${symbol} \leq ${ceiling}`} is invariant${proviso}${caveats}`;
  if (escape) return toned("bad", text`${tex`${symbol} \leq ${escape.ceiling}`} is not invariant`);
  return text`${symbol} has no proved bound`;
}

function totalsFinding(model: Model, totals: readonly Balance[]): Text {
  const slips = (imbalances(model).value ?? []).flatMap(({ from }) => from);
  const bounded = totals.filter((x) => x.ceiling || x.neverGrows);
  const isQualified = bounded.some((x) => x.provided.length + caveatsOnTotal(model, x).length > 0);
  return [
    totals.length <= 3
      ? [series(totals.map((total) => boundFinding(model, total))), "."]
      : `${bounded.length} of ${totals.length} populations are proved bounded${isQualified ? ", with provisos" : ""}.`,
    slips.length > 0 ? [" ", toned("bad", text`The flow out of ${names(slips)} is unbalanced.`)] : "",
  ];
}

export function wellPosednessFindings(model: Model): Headline[] {
  const [faces, totals] = [positivity(model).value, balances(model).value];
  const findings: Headline[] = [];
  if (faces) findings.push(["Positivity", positivityFinding(model, faces)]);
  if (totals?.length) findings.push(["Total", totalsFinding(model, totals)]);
  return findings;
}

/** The conditions on the parameters that every result takes for granted. */
export function assumptionFindings(model: Model): Headline[] {
  const { conditions } = assumptionsOf(model);
  const named = conditions.filter(({ origin }) => origin !== "range");
  const all: Text[] = named.map(({ condition }) => prose(model, say`${condition}`));
  if (named.length < conditions.length) all.push("the parameters’ ranges");
  if (all.length === 0) return [];
  return [
    [
      "Assumed",
      all.length <= 6
        ? text`What is proved takes for granted ${series(all)}.`
        : "What is proved takes for granted the conditions that are listed with the model.",
    ],
  ];
}
