// Chooses which symbols to solve each equation for, so that the equilibria are described by positive formulas.
import { Frac } from "../../../algebra/frac.ts";
import type { Poly } from "../../../algebra/polynomials/poly.ts";
import type { Domain } from "../../../algebra/signs/domain.ts";
import type { EquilibriumChart, ChartStep, States } from "../certificate.ts";
import { AtEquilibrium } from "../verify/chart.ts";
import { isAccepted, orRejected, Rejected, signOn } from "../verify/demand.ts";

/** What a chart would rather solve for. With "levels" it is parameters, and those in the levels of totals first. */
export type Preference = "parameters" | "states" | "levels" | "exits";

/** Symbols of which each term of one sign has just one, and no other term has any. */
function coversOf(balance: Poly, allowed: readonly string[]): string[][] {
  return [1n, -1n].flatMap((sign) => {
    const terms = balance.terms();
    const side = terms.filter(({ coefficient }) => coefficient * sign > 0n).map(({ powers }) => powers.map(([x]) => x));
    const opposite = terms.filter(({ coefficient }) => coefficient * sign < 0n);
    const own = allowed.filter((x) => !opposite.some(({ powers }) => powers.some(([name]) => name === x)));
    const cover: string[] = [];
    for (const names of side) {
      if (names.some((name) => cover.includes(name))) continue;
      const isApart = (x: string): boolean => !side.some((t) => t.includes(x) && t.some((y) => cover.includes(y)));
      const chosen = own.find((name) => names.includes(name) && isApart(name));
      if (chosen === undefined) return [];
      cover.push(chosen);
    }
    return cover.length > 1 ? [cover] : [];
  });
}

const [GLANCE, INDEFINITE, UNWANTED, SHARED] = [5_000, 1_000, 20, 3];

interface Option extends ChartStep {
  readonly cost: number;
}

/** The steps that an equation allows. A step costs less the shorter it is, and the fewer other equations it changes. */
function optionsFor(
  known: AtEquilibrium,
  state: string,
  others: readonly Poly[],
  isWanted: (name: string) => boolean,
): Option[] {
  const balance = known.balance(state);
  const all = Frac.fromPoly(balance);
  const hidden = new Set(
    balance.variables.flatMap((x) => (all.symbols().includes(x) ? [] : Frac.variable(x).symbols())),
  );
  const isFree = (name: string): boolean => {
    const { low, high } = known.domain.intervalOf(name);
    return !high && low?.value.isZero() === true;
  };
  const shares = (name: string): number => others.filter((p) => p.degree(name) > 0).length;
  const linear = all
    .symbols()
    .filter((name) => balance.degree(name) === 1 && !hidden.has(name))
    .sort((a, b) => Number(isFree(b)) - Number(isFree(a)) || shares(a) - shares(b));
  const sets = [
    ...linear.map((name) => [name]),
    ...coversOf(balance, linear.filter(isWanted)),
    ...coversOf(balance, linear),
  ];
  return sets.flatMap((symbols) => {
    const scale = orRejected(() => known.scaleIn(balance, symbols));
    if (scale instanceof Rejected) return [];
    const isDefinite = signOn(scale, known.domain, GLANCE) === "positive";
    const size = scale.termCount + symbols.length + SHARED * symbols.reduce((n, name) => n + shares(name), 0);
    const penalty = (isDefinite ? 0 : INDEFINITE) + (symbols.every((x) => isWanted(x) && isFree(x)) ? 0 : UNWANTED);
    return [{ state, symbols, cost: size + penalty }];
  });
}

/** Each equation solved for a parameter of its own state's exit rate, where it has one that no other equation has. */
function exitChart(field: ReadonlyMap<string, Frac>, interior: Domain): EquilibriumChart {
  const states = [...field.keys()];
  const known = AtEquilibrium.of(field, interior, []);
  return states.flatMap((state) => {
    const isExit = (name: string): boolean =>
      !states.includes(name) &&
      states.every((other) => other === state || !field.get(other)!.dependsOn(name)) &&
      field.get(state)!.derivative(name).negated().equals(Frac.variable(state));
    const symbols = field.get(state)!.symbols().filter(isExit).slice(0, 1);
    return symbols.length > 0 && isAccepted(() => known.after({ state, symbols })) ? [{ state, symbols }] : [];
  });
}

/** A chart of as many of the equations as can be solved, the cheapest step first. */
export function findChart(
  field: ReadonlyMap<string, Frac>,
  interior: Domain,
  preference: Preference,
): EquilibriumChart {
  if (preference === "exits") return exitChart(field, interior);
  const states: States = [...field.keys()];
  const isWanted = (name: string): boolean => states.includes(name) === (preference === "states");
  const chart: ChartStep[] = [];
  let [known, pending] = [AtEquilibrium.of(field, interior, []), states];
  while (pending.length > 0) {
    const balances = pending.map((state) => known.balance(state));
    const all = pending.flatMap((state, i) => optionsFor(known, state, balances.toSpliced(i, 1), isWanted));
    const isTie = (state: string): boolean => states.every((x) => x === state || !field.get(x)!.dependsOn(state));
    const ties = all.filter(({ state, symbols }) => preference === "levels" && isTie(state) && symbols.every(isWanted));
    const options = ties.length > 0 ? ties : all;
    if (options.length === 0) break;
    const { state, symbols } = options.reduce((best, option) => (option.cost < best.cost ? option : best));
    chart.push({ state, symbols });
    known = known.after({ state, symbols });
    pending = pending.filter((other) => other !== state);
  }
  return chart;
}
