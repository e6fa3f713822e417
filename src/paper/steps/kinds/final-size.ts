// The final size of an outbreak without births. Where S′ = −S·(b·x) and the infected states x obey
// x′ = p·S·(b·x) − Vx, integrating both gives log(S(0)/S∞) = b·V⁻¹(x(0) + p·(S(0) − S∞)).
import { applyFunction } from "../../../algebra/atoms.ts";
import { toExpr } from "../../../algebra/convert.ts";
import { Frac } from "../../../algebra/frac.ts";
import { solve } from "../../../algebra/matrices/linear.ts";
import { add, div, isZero, mul, ONE, sub, sym, ZERO, type Expr } from "../../../algebra/trees/expr.ts";
import { symbolsOf } from "../../../algebra/trees/walk.ts";
import { ifPossible } from "../../../check/attempt.ts";
import { initialValueName, withIndices, withMarks } from "../../../model/symbol.ts";
import { STEP_CUES } from "../../cues/steps.ts";
import { isTotalName } from "../../systems/equations.ts";
import { infectedStates } from "../dynamics.ts";
import type { Site } from "../site.ts";
import type { Kind } from "../subject.ts";
import { World } from "../world.ts";
import { meaningsAt } from "../worlds.ts";

interface Outbreak {
  readonly host: string;
  readonly infected: readonly string[];
  /** b·V⁻¹p, so that R0 is this times S(0). */
  readonly perHost: Expr;
  /** The two sides of the relation. */
  readonly sides: readonly [Expr, Expr];
}

const atEnd = (state: string): string => withIndices(state, "inf");
const isEndName = (name: string): boolean => /_(?:sup)?inf$/.test(name);
const atStart = (state: string): Frac => Frac.variable(initialValueName(state));

function outbreakIn(world: World, infected: readonly string[], host: string): Outbreak | undefined {
  const { rates } = world.meanings;
  const S = Frac.variable(host);
  const force = world.exact(rates.get(host)!).over(S).negated();
  const b = infected.map((state) => force.derivative(state));
  const isLinear = force.equals(Frac.sum(b.map((c, i) => c.times(Frac.variable(infected[i])))));
  if (force.isZero() || !isLinear) return undefined;
  const flows = infected.map((state) => world.exact(rates.get(state)!));
  const p = flows.map((flow) => flow.derivative(host).over(force));
  const V = flows.map((flow, i) => infected.map((state) => p[i].times(S).times(force).minus(flow).derivative(state)));
  if ([b, p, ...V].flat().some((c) => c.symbols().some((name) => rates.has(name)))) return undefined;
  const [perHost, seeded] = [p, infected.map(atStart)].map((x) => {
    const times = solve(V, x);
    return times && Frac.sum(times.map((time, i) => time.times(b[i])));
  });
  if (!perHost || !seeded) return undefined;
  const [first, last] = [atStart(host), Frac.variable(atEnd(host))];
  const logarithm = applyFunction("log", [first.over(last)]);
  const sides = [toExpr(logarithm), toExpr(seeded.plus(perHost.times(first.minus(last))))] as const;
  return { host, infected, perHost: toExpr(perHost), sides };
}

/** The relation as it is, and with next to no cases at the start of a population of N or of 1. */
function worldsOf(site: Site, names: readonly string[]): World[] {
  const { model, own, system } = site.stretch;
  const size = [...names, ...own].find(isTotalName) ?? "N";
  const plain = new World(meaningsAt(site, { pinned: [size, ...names.filter(isEndName)] }));
  const infected = (model && infectedStates(model)) ?? [];
  const hosts = system.states.filter((state) => !infected.includes(state));
  const outbreak = hosts.map((host) => ifPossible(() => outbreakIn(plain, infected, host))).find(Boolean);
  if (!outbreak) return [];
  const { host, perHost, sides } = outbreak;
  const start = (state: string): Expr => sym(initialValueName(state));
  const [first, last] = [start(host), sym(atEnd(host))];
  const spellings = system.states.flatMap((state): [string, Expr][] => [
    [withMarks(state, { raised: "inf" }), sym(atEnd(state))],
    ...(state === "R" ? [] : [[withIndices(state, 0), start(state)] as [string, Expr]]),
  ]);
  const removed = hosts.filter((state) => state !== host);
  const cases = infected.map(start);
  const hasEnd = names.some(isEndName);
  const share = hasEnd
    ? undefined
    : names.find((name) => !own.has(name) && /^[a-zA-Z]$/.test(name) && name !== size && !plain.bodyOf(name));
  const unseeded = infected.map((state): [string, Expr] => [initialValueName(state), ZERO]);
  const starts: [string, [string, Expr][]][] = [
    ["", [[size, add(first, ...cases)]]],
    ["There are next to no cases at the start.", [...unseeded, [size, first]]],
    ["There are next to no cases at the start.", [...unseeded, [size, ONE], [initialValueName(host), ONE]]],
    [
      "",
      [
        [size, ONE],
        [initialValueName(host), sub(ONE, add(...cases))],
      ],
    ],
  ];
  return starts.flatMap(([note, values]) => {
    const ends: [string, Expr][] = removed.length === 1 ? [[atEnd(removed[0]), sub(sym(size), last)]] : [];
    ends.push(...infected.map((state): [string, Expr] => [atEnd(state), ZERO]));
    if (share !== undefined) ends.push([share, sub(ONE, div(last, sym(size)))]);
    const world = plain.at(new Map([...spellings, ...ends, ...values]), { note: note || undefined });
    const numbers = [first, sym(size)].map((hostsAtStart) => world.at(new Map([["R_0", mul(perHost, hostsAtStart)]])));
    const meant = names.includes("R_0") ? [...(plain.bodyOf("R_0") ? [world] : []), ...numbers] : [world];
    return meant.flatMap((other) => ifPossible(() => other.given(...sides)) ?? []);
  });
}

/** The names of a relation, with those of the end state behind a share that the text defines by it. */
function namesBehind(site: Site, printed: readonly string[]): { names: string[]; shares: string[] } {
  const world = new World(meaningsAt(site));
  const behind = (name: string): string[] =>
    isEndName(name) ? [] : [...(ifPossible(() => world.closure(sym(name)).free) ?? [])].filter(isEndName);
  return { names: [...printed, ...printed.flatMap(behind)], shares: printed.filter((name) => behind(name).length > 0) };
}

export const finalSize: Kind = () => ({
  subjectsOf({ site, run, side, at }) {
    const [left] = run.sides[0].formulas;
    if (at === 0 || at >= run.roughFrom + 1 || !left) return [];
    const isTranscendental = /log|ln|exp|e\^/.test(run.sides[0].text + side.text);
    if (!isTranscendental) return [];
    const printed = symbolsOf(left, ...side.formulas);
    const { names, shares } = namesBehind(site, printed);
    const hasEnd = names.some(isEndName);
    if (!(hasEnd || site.says(STEP_CUES.finalSize))) return [];
    const reference = { expr: left, quantity: "finalSize", note: "It is the relation for the final size." };
    const isBlamed = site.stretch.isSound && !run.sides[0].isAmbiguous && hasEnd;
    // A relation between R0 and a share that the text has defined leaves nothing open, however far it is off.
    const isClosed = at === 1 && shares.length === 1 && printed.length === 2 && printed.includes("R_0");
    const isZeroed = at === 1 && isZero(side.formulas[0]);
    return [
      {
        references: [isZeroed ? { ...reference, expr: ZERO } : reference],
        formulas: isZeroed ? [left] : undefined,
        otherNames: [...names.filter(isEndName), ...site.stretch.system.states.map(initialValueName)],
        worlds: () => worldsOf(site, names),
        isEnough: ({ isOneEdit, keepsNames }) => isBlamed && (isClosed || (isOneEdit && keepsNames)),
      },
    ];
  },
});
