import { add, sym, type Expr } from "../../algebra/expr.ts";
import { freshName } from "../../model/names.ts";
import { isTall, toLatex } from "../math/formula.ts";
import { symbolToLatex, type Spellings } from "../math/symbol.ts";
import { widthOf } from "../math/width.ts";
import { definitions, figure, paragraph, table, tex, type Blocks } from "../tree.ts";
import { draw } from "./layout.ts";
import { diagramToSvg, diagramToTikz } from "./views.ts";

export interface Network {
  readonly states: readonly string[];
  readonly flows: readonly { readonly from?: string; readonly to?: string; readonly rate: Expr }[];
  readonly infected: readonly string[];
  readonly spellings: Spellings;
  /** Whether a letter is in use, and so cannot name a long rate. */
  readonly isTaken: (stem: string) => boolean;
}

/** The room in ems, the least factor by which a drawing may be shrunk, and the most that is drawn or listed. */
const ROOM = { width: 42, height: 48, scale: 0.78 };
const MOST = { states: 24, flows: 72, listed: 100 };

/** How each drawing is tried: its direction, and the widest rate that is written on its arrow. */
const ATTEMPTS = [
  { downward: false, widest: 10 },
  { downward: false, widest: 6 },
  { downward: true, widest: 10 },
  { downward: false, widest: 3.5 },
  { downward: true, widest: 3.5 },
];

/** One flow for each pair of ends. */
function merged(flows: Network["flows"]): Network["flows"] {
  const byEnds = new Map<string, Network["flows"][number]>();
  for (const flow of flows) {
    const key = `${flow.from ?? ""} ${flow.to ?? ""}`;
    const earlier = byEnds.get(key);
    byEnds.set(key, earlier ? { ...flow, rate: add(earlier.rate, flow.rate) } : flow);
  }
  return [...byEnds.values()].filter(({ from, to }) => from !== to);
}

function drawn({ states, flows, infected, spellings, isTaken }: Network): Blocks {
  const names = states.map((state) => symbolToLatex(state, spellings));
  const stem = ["phi", "r", "f", "psi"].find((letter) => !isTaken(letter)) ?? freshName("flow", isTaken);
  const index = (state?: string): number | undefined => (state === undefined ? undefined : states.indexOf(state));
  for (const { downward, widest } of ATTEMPTS) {
    const [shown, named]: [Expr[], [Expr, Expr][]] = [[], []];
    const links = flows.map(({ from, to, rate }) => {
      let label = toLatex(rate, { spellings, inline: true });
      if (widthOf(label) > widest || isTall(label)) {
        named.push([sym(`${stem}_${named.length + 1}`), rate]);
        label = symbolToLatex(`${stem}_${named.length}`);
      } else shown.push(rate);
      return { from: index(from), to: index(to), label };
    });
    const drawing = draw(names, links, downward);
    const scale = Math.min(1, ROOM.width / drawing.width, ROOM.height / drawing.height);
    if (scale < ROOM.scale) continue;
    const diagram = { ...drawing, names, shaded: states.map((state) => infected.includes(state)), scale };
    const caption = [
      "The flows between the compartments, each labelled with its total rate.",
      infected.length > 0 ? " Infected compartments are shaded." : "",
    ];
    return [
      figure({ svg: () => diagramToSvg(diagram), tikz: diagramToTikz(diagram), caption, formulas: shown }),
      named.length > 0 && [paragraph("The longer rates are"), definitions(named)],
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
