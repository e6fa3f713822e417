import { add, mul, sym, type Expr } from "../../algebra/trees/expr.ts";
import { freshName } from "../../model/names.ts";
import { isTall, toLatex } from "../math/formula.ts";
import { symbolToLatex, type Spellings } from "../math/symbol.ts";
import { widthOf } from "../math/width.ts";
import { definitions, figure, paragraph, table, tex, type Blocks } from "../tree.ts";
import { draw, type Drawing } from "./layout.ts";
import { diagramToSvg, diagramToTikz } from "./views.ts";

export interface Network {
  readonly states: readonly string[];
  readonly flows: readonly { readonly from?: string; readonly to?: string; readonly rate: Expr }[];
  readonly infected: readonly string[];
  readonly spellings: Spellings;
  /** Whether a letter is in use, and so cannot name a long rate. */
  readonly isTaken: (stem: string) => boolean;
}

/** The room in ems, and the most that is drawn or listed. */
const ROOM = { width: 42, height: 48 };
const MOST = { states: 24, flows: 72, listed: 100 };

/** How each drawing is tried: its shape, the widest rate that is written on its arrow, and how far it may shrink. */
const ATTEMPTS = [
  { downward: false, stretch: 1, widest: 10, least: 0.88 },
  { downward: false, stretch: 0.6, widest: 10, least: 0.82 },
  { downward: false, stretch: 0.6, widest: 6, least: 0.8 },
  { downward: false, stretch: 0.3, widest: 3.5, least: 0.78 },
  { downward: true, stretch: 0.5, widest: 10, least: 0.8 },
  { downward: true, stretch: 0.1, widest: 3.5, least: 0.75 },
];

/** A rate for each head reads best before its compartment: (μ + ω) I. */
function sourceLast({ from, rate }: Network["flows"][number]): Expr {
  if (rate.kind !== "product") return rate;
  const isSource = (x: Expr): boolean => x.kind === "symbol" && x.name === from;
  const endsInSum = rate.factors.at(-1)?.kind === "sum";
  return endsInSum ? mul(...rate.factors.filter((x) => !isSource(x)), ...rate.factors.filter(isSource)) : rate;
}

/** One flow for each pair of ends. */
function merged(flows: Network["flows"]): Network["flows"] {
  const byEnds = new Map<string, Network["flows"][number]>();
  for (const flow of flows) {
    const key = `${flow.from ?? ""} ${flow.to ?? ""}`;
    const earlier = byEnds.get(key);
    byEnds.set(key, earlier ? { ...flow, rate: add(earlier.rate, flow.rate) } : flow);
  }
  return [...byEnds.values()].flatMap((flow) => (flow.from === flow.to ? [] : [{ ...flow, rate: sourceLast(flow) }]));
}

const scaleOf = ({ width, height }: Drawing): number => Math.min(1, ROOM.width / width, ROOM.height / height);

function drawn({ flows, infected, spellings, isTaken, ...network }: Network): Blocks {
  // The layout starts from the first states, so the susceptible go first.
  const isSusceptible = (state: string): boolean =>
    !infected.includes(state) && flows.some(({ from, to = "" }) => from === state && infected.includes(to));
  const states = [...network.states.filter(isSusceptible), ...network.states.filter((state) => !isSusceptible(state))];
  const names = states.map((state) => symbolToLatex(state, spellings));
  const stem = ["phi", "r", "f", "psi"].find((letter) => !isTaken(letter)) ?? freshName("flow", isTaken);
  const index = (state?: string): number | undefined => (state === undefined ? undefined : states.indexOf(state));
  for (const { widest, least, ...shape } of ATTEMPTS) {
    const [shown, named]: [Expr[], [Expr, Expr][]] = [[], []];
    const links = flows.map(({ from, to, rate }) => {
      let label = toLatex(rate, { spellings, inline: true });
      if (widthOf(label) > widest || isTall(label)) {
        named.push([sym(`${stem}_${named.length + 1}`), rate]);
        label = symbolToLatex(`${stem}_${named.length}`);
      } else shown.push(rate);
      return { from: index(from), to: index(to), label };
    });
    const rough = draw(names, links, shape, false);
    if (scaleOf(rough) < least) continue;
    const fine = draw(names, links, shape, true);
    const drawing = scaleOf(fine) < least - 0.04 ? rough : fine;
    const diagram = {
      ...drawing,
      names,
      shaded: states.map((state) => infected.includes(state)),
      scale: scaleOf(drawing),
    };
    const caption = [
      "The flow diagram, with the total rate of each flow.",
      infected.length > 0 ? " Infected compartments are shaded." : "",
    ];
    return [
      figure({ svg: () => diagramToSvg(diagram), tikz: diagramToTikz(diagram), caption, formulas: shown }),
      named.length > 0 && [paragraph("In the diagram"), definitions(named)],
    ];
  }
  return undefined;
}

/** The flow diagram. Where no drawing would be legible, a table of the flows takes its place. */
export function flowDiagram(network: Network): Blocks {
  const flows = merged(network.flows);
  const small = network.states.length <= MOST.states && flows.length <= MOST.flows;
  const picture = small ? drawn({ ...network, flows }) : undefined;
  if (picture) return picture;
  const sentence = `The ${flows.length} flows between ${network.states.length} compartments are too many to draw`;
  if (flows.length > MOST.listed) return paragraph(`${sentence} or to list.`);
  const end = (state?: string): Expr | string => (state === undefined ? "outside" : sym(state));
  const rows = flows.map(({ from, to, rate }) => [end(from), end(to), tex`${rate}`]);
  return [paragraph(`${sentence}, so they are listed.`), table(["From", "To", "Rate"], rows)];
}
