// Proposes a Lyapunov function of Volterra's kind. A linear program at one equilibrium in floating point says which
// terms of the derivative must vanish, and those conditions are then solved in symbols.
import { solve } from "yalps";
import { Frac } from "../../../algebra/frac.ts";
import { nullSpace } from "../../../algebra/matrices/linear.ts";
import type { Domain } from "../../../algebra/signs/domain.ts";
import { dot } from "../../../floating/lu.ts";
import { randomNumbers } from "../../../floating/random.ts";
import type { Comonotone, Exponents, LimitSystem, Ratio, States, VolterraProof } from "../certificate.ts";
import { byShape } from "../shapes.ts";
import { withPositive } from "../verify/demand.ts";
import { keptIn } from "./limits.ts";

/** Exponents by the place of their ratio. The list of ratios grows during the search. */
type Powers = ReadonlyMap<number, number>;

function product(...factors: (readonly [Powers, number])[]): Powers {
  const powers = new Map<number, number>();
  for (const [factor, times] of factors) for (const [k, e] of factor) powers.set(k, (powers.get(k) ?? 0) + times * e);
  return new Map([...powers].filter(([, e]) => e !== 0).sort(([a], [b]) => a - b));
}

const over = (a: Powers, b: Powers): Powers => product([a, 1], [b, -1]);
const single = (k: number): Powers => new Map([[k, 1]]);
const keyOf = (powers: Powers): string => [...powers].join(";");

class RatioList {
  readonly list: Ratio[];

  constructor(readonly states: States) {
    this.list = states.map((state) => ({ formula: Frac.variable(state), frozen: [] }));
  }

  of(formula: Frac, frozen: States = []): Powers {
    const isSame = (x: Ratio): boolean => x.formula.equals(formula) && String(x.frozen) === String(frozen);
    if (!this.list.some(isSame)) this.list.push({ formula, frozen });
    return single(this.list.findIndex(isSame));
  }

  movingIn(k: number): States {
    const { formula, frozen } = this.list[k];
    return this.states.filter((state) => formula.dependsOn(state) && !frozen.includes(state));
  }

  /** The monomial with some states held at the equilibrium. */
  holding(powers: Powers, held: States): Powers {
    const factors = [...powers].flatMap(([k, e]) => {
      const { formula } = this.list[k];
      const moving = this.movingIn(k).filter((state) => !held.includes(state));
      const frozen = this.states.filter((state) => formula.dependsOn(state) && !moving.includes(state));
      return moving.length > 0 ? [[this.of(formula, frozen), e] as const] : [];
    });
    return product(...factors);
  }

  /** The states that a monomial depends on other than as plain powers. */
  curvedIn(powers: Powers): States {
    return [...new Set([...powers.keys()].flatMap((k) => (k < this.states.length ? [] : this.movingIn(k))))];
  }
}

interface Flow {
  readonly size: Frac;
  readonly powers: Powers;
  readonly isLoss: boolean;
}

type Product = Pick<Comonotone, "state"> & Record<"scale" | "first" | "second", Powers>;

/** A state's own ratio, or where a loss saturates in it, that loss with the other states held (Korobeinikov 2007). */
function gaugeOf(ratios: RatioList, flows: readonly Flow[], i: number): Powers {
  const state = ratios.states[i];
  const curved = flows.find(
    ({ powers, isLoss }) =>
      isLoss &&
      ratios.curvedIn(powers).includes(state) &&
      [...powers.keys()].some((k) => k !== i && k < ratios.states.length),
  );
  return curved ? ratios.holding(curved.powers, ratios.states.toSpliced(i, 1)) : single(i);
}

/** The inequalities that may help: a loss rises with its own state, and incidence rises less than in proportion. */
function productsFor(ratios: RatioList, equations: readonly Flow[][], gauges: readonly Powers[]): Product[] {
  const found = equations.flatMap((flows, i) =>
    flows.flatMap(({ powers, isLoss }): Product[] => {
      const [own, gauge] = [single(i), gauges[i]];
      const isPlain = keyOf(powers) === keyOf(own) && keyOf(gauge) === keyOf(own);
      const isDamping = isLoss && powers.has(i) && !isPlain && !ratios.curvedIn(powers).includes(ratios.states[i]);
      const damping = { state: ratios.states[i], scale: over(over(powers, own), gauge), first: own, second: gauge };
      const saturating = (isLoss ? [] : ratios.curvedIn(powers)).flatMap((state) => {
        const j = ratios.states.indexOf(state);
        const first = over(powers, ratios.holding(powers, [state]));
        const isHost = keyOf(gauges[j]) !== keyOf(single(j));
        return isHost ? [] : [{ state, scale: product(), first, second: over(single(j), first) }];
      });
      return [...(isDamping ? [damping] : []), ...saturating];
    }),
  );
  const key = ({ scale, first, second }: Product): string => [scale, first, second].map(keyOf).join("|");
  return [...new Map(found.map((x) => [key(x), x])).values()];
}

/** The coefficient of h(monomial) in V′, as a row over the weights and then the sizes of the products. */
interface Row {
  readonly powers: Powers;
  readonly entries: Frac[];
  /** Whether it is that of a state where new cases arrive. Leaving it out gives weights without a difference in them. */
  readonly isArrival: boolean;
}

function rowsOf(equations: readonly Flow[][], gauges: readonly Powers[], products: readonly Product[]): Row[] {
  const rows = new Map<string, Row>();
  const isContact = ({ isLoss, powers }: Flow): boolean => !isLoss && powers.size > 1;
  const arrivals = equations.flatMap((flows, i) => (flows.some(isContact) ? keyOf(single(i)) : []));
  const enter = (powers: Powers, column: number, size: Frac): void => {
    if (powers.size === 0) return;
    const isArrival = arrivals.includes(keyOf(powers));
    const row = rows.get(keyOf(powers)) ?? {
      powers,
      isArrival,
      entries: [...equations, ...products].map(() => Frac.ZERO),
    };
    row.entries[column] = row.entries[column].plus(size);
    rows.set(keyOf(powers), row);
  };
  for (const [i, flows] of equations.entries()) {
    for (const { powers, size } of flows) {
      enter(powers, i, size);
      enter(over(powers, gauges[i]), i, size.negated());
    }
  }
  for (const [k, { scale, first, second }] of products.entries()) {
    for (const [a, b] of [
      [1, 1],
      [1, 0],
      [0, 1],
      [0, 0],
    ])
      enter(product([scale, 1], [first, a], [second, b]), equations.length + k, Frac.of(a === b ? 1 : -1));
  }
  return [...rows.values()];
}

const [SLACK, TIGHT, VERTICES] = [1e-11, 1e-7, 4];

/** A corner of the set of weights, summing to 1, at which no coefficient is positive. */
function cornerOf(rows: readonly number[][], weights: number, costs: readonly number[]): number[] | undefined {
  const { status, variables } = solve(
    {
      direction: "minimize",
      objective: "cost",
      constraints: [...rows.map((_, r) => [`${r}`, { max: SLACK }] as const), ["sum", { equal: 1 }] as const],
      variables: costs.map((cost, j) => {
        const entries = rows.flatMap((row, r) => (row[j] === 0 ? [] : [[`${r}`, row[j]] as const]));
        return [j, [...entries, ["cost", cost], ["sum", j < weights ? 1 : 0]]] as const;
      }),
    },
    { precision: 1e-12 },
  );
  const found = new Map(variables);
  return status === "optimal" ? costs.map((_, j) => found.get(j) ?? 0) : undefined;
}

/** The corner in symbols, from the shortest independent conditions that are tight there. */
function inSymbols(rows: readonly Row[], numbers: readonly number[][], corner: readonly number[]): Frac[] | undefined {
  const used = corner.flatMap((z, j) => (z > TIGHT ? [j] : []));
  const restricted = numbers.map((row) => used.map((j) => row[j] * corner[j]));
  const count = (r: number): number => restricted[r].filter(Boolean).length;
  const isTight = (row: number[]): boolean => Math.abs(row.reduce((a, b) => a + b)) <= 1e-5 * Math.hypot(...row);
  const tight = [...rows.keys()]
    .filter((r) => count(r) > 0 && isTight(restricted[r]))
    .sort((a, b) => Number(rows[a].isArrival) - Number(rows[b].isArrival) || count(a) - count(b));
  const [basis, chosen] = [[] as number[][], [] as number[]];
  for (const r of tight) {
    const rest = basis.reduce((v, unit) => v.map((x, j) => x - dot(v, unit) * unit[j]), restricted[r]);
    const length = Math.hypot(...rest);
    if (length <= 1e-4 * Math.hypot(...restricted[r]) || chosen.length === used.length - 1) continue;
    basis.push(rest.map((x) => x / length));
    chosen.push(r);
  }
  const matrix = chosen.map((r) => used.map((j) => rows[r].entries[j]).toReversed());
  const [reversed, ...others] = used.length > 1 ? nullSpace(matrix) : [[Frac.ONE]];
  if (!reversed || others.length > 0) return undefined;
  return corner.map((_, j) => (used.includes(j) ? reversed.toReversed()[used.indexOf(j)] : Frac.ZERO));
}

/** Solutions in symbols: corners at which every weight is positive, and then the sum of all corners. */
function* solutionsOf(rows: readonly Row[], weights: number, valueOf: (name: string) => number): Generator<Frac[]> {
  const raw = rows.map(({ entries }) => entries.map((entry) => (entry.isZero() ? 0 : entry.toNumber(valueOf))));
  if (rows.length === 0 || !raw.flat().every(Number.isFinite)) return;
  const scales = raw[0].map((_, j) => Math.max(...raw.map((row) => Math.abs(row[j]))) || 1);
  const numbers = raw.map((row) => row.map((x, j) => x / scales[j]));
  const random = randomNumbers();
  const corners = new Map<string, Frac[]>();
  for (let round = 0; round < VERTICES; round++) {
    const isMissing = (j: number): boolean => [...corners.values()].every((corner) => corner[j].isZero());
    const weightCost = (j: number): number => (isMissing(j) ? -1 - random() : random() - 0.5);
    const costs = scales.map((_, j) => (j < weights ? weightCost(j) : (round % 2 ? -0.01 : 0.01) * (1 + random())));
    const corner = cornerOf(numbers, weights, costs);
    if (!corner && round === 0) return;
    const exact = corner && inSymbols(rows, numbers, corner);
    if (!exact || corners.has(String(exact))) continue;
    corners.set(String(exact), exact);
    if (exact.slice(0, weights).every((c) => !c.isZero())) yield exact;
  }
  if (corners.size > 1) yield scales.map((_, j) => Frac.sum([...corners.values()].map((corner) => corner[j])));
}

/** The solutions that begin with given weights. */
function* completions(
  rows: readonly Row[],
  weights: readonly Frac[],
  valueOf: (name: string) => number,
): Generator<Frac[]> {
  const folded = rows.map(({ entries, ...row }) => {
    const terms = weights.map((weight, i) => weight.times(entries[i]));
    // What the equations of the equilibrium cancel is taken for zero. The verifier decides whether it is.
    const sum = isNegligible(terms, valueOf) ? Frac.ZERO : Frac.sum(terms);
    return { ...row, entries: [sum, ...entries.slice(weights.length)] };
  });
  for (const [scale, ...sizes] of solutionsOf(folded, 1, valueOf))
    yield [...weights, ...sizes.map((size) => size.over(scale))];
}

function isNegligible(terms: readonly Frac[], valueOf: (name: string) => number): boolean {
  const numbers = terms.map((term) => term.toNumber(valueOf));
  return Math.abs(numbers.reduce((a, b) => a + b)) <= TIGHT * Math.hypot(...numbers);
}

/** Candidates for a limit system, without their chart. `valueOf` gives one positive equilibrium with its parameters. */
export function* volterraCandidates(
  limit: LimitSystem,
  domain: Domain,
  valueOf: (name: string) => number,
  weights?: readonly Frac[],
): Generator<Omit<VolterraProof, "chart">> {
  const states = keptIn(limit);
  const ratios = new RatioList(states);
  const positive = withPositive(domain, states);
  const equations = states.map((state) =>
    byShape(limit.terms.get(state)!, states, positive).map(({ coefficient, shape, factors }): Flow => {
      const size = coefficient.times(shape);
      const powers = product(...factors.map(([factor, exponent]) => [ratios.of(factor), exponent] as const));
      return { size, powers, isLoss: size.toNumber(valueOf) < 0 };
    }),
  );
  const gauges = equations.map((flows, i) => gaugeOf(ratios, flows, i));
  const offered = productsFor(ratios, equations, gauges);
  const dense = (powers: Powers): Exponents => ratios.list.map((_, k) => powers.get(k) ?? 0);
  for (const products of offered.length > 0 ? [[], offered] : [offered]) {
    const rows = rowsOf(equations, gauges, products);
    const solutions = weights ? completions(rows, weights, valueOf) : solutionsOf(rows, states.length, valueOf);
    for (const solution of solutions) {
      const parts = rows.flatMap(({ powers, entries }) => {
        const terms = entries.map((entry, j) => entry.times(solution[j]));
        return isNegligible(terms, valueOf) ? [] : [{ size: Frac.sum(terms).negated(), monomial: dense(powers) }];
      });
      yield {
        kind: "volterra",
        limit,
        ratios: ratios.list,
        equations: equations.map((flows, i) => ({
          weight: solution[i],
          gauge: dense(gauges[i]),
          flows: flows.map(({ size, powers }) => ({ size, monomial: dense(powers) })),
        })),
        parts,
        products: products
          .map(({ state, scale, first, second }, k) => {
            const size = solution[states.length + k];
            return { state, scale: dense(scale), first: dense(first), second: dense(second), size };
          })
          .filter(({ size }) => !size.isZero()),
      };
    }
  }
}
