// The numbers of a random model, from what its generator knows and with none of episym's algebra.
import { EigenvalueDecomposition, inverse, LuDecomposition, Matrix, SingularValueDecomposition } from "ml-matrix";

export const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

const eigenvaluesOf = (matrix) => {
  // The library's iteration never ends on a matrix that holds NaN.
  if (!Number.isFinite(matrix.sum())) return matrix.diag().map(() => ({ re: NaN, im: NaN }));
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(matrix);
  return realEigenvalues.map((re, i) => ({ re, im: imaginaryEigenvalues[i] }));
};

/** The Jacobian of `f` at `y`, by central differences of the fourth order. */
function differences(f, y) {
  const columns = y.map((x, j) => {
    const h = x > 1e-9 ? Math.min(1e-3 * x, 1e-3 + 1e-5 * x) : 1e-4;
    const [a, b, c, d] = [-2, -1, 1, 2].map((steps) => f(y.with(j, x + steps * h)));
    return a.map((_, i) => (a[i] - d[i] + 8 * (c[i] - b[i])) / (12 * h));
  });
  return new Matrix(columns).transpose();
}

/** Compiles a random model once. Gives its numbers for any values of the parameters. */
export function numbersOf(model) {
  const { states, flows, totals } = model;
  const at = (state) => states.indexOf(state);
  const totalOf = (name, y) => sum(totals[name].map((state) => y[at(state)]));
  const start = states.map((state) => model.initial[state]);
  const compiled = (formulas) =>
    new Function(
      `{ ${Object.keys(model.values)} }`,
      `[${states}]`,
      `const { exp } = Math;
      ${Object.entries(totals)
        .map(([name, parts]) => `const ${name} = ${parts.join("+")}, ${name}_start = ${totalOf(name, start)};`)
        .join("")}
      return [${formulas}];`,
    );
  const ratesAt = compiled(flows.map(({ terms }) => terms.join(" + ")));
  const diseaseFreeAt = compiled(states.map((state) => model.diseaseFree[state] ?? "0"));
  const infected = model.infected.map(at);
  const ends = flows.map(({ from, to }) => [at(from), at(to)]);

  return (values) => {
    const diseaseFree = diseaseFreeAt(values, start);

    /** For each state, the flows into it that `counts` accepts, plus `outward` times the flows out of it. */
    function gathered(y, outward, counts = (flow) => Boolean(flow)) {
      const result = states.map(() => 0);
      ratesAt(values, y).forEach((rate, k) => {
        const [from, to] = ends[k];
        if (to >= 0 && counts(flows[k])) result[to] += rate;
        if (from >= 0) result[from] += outward * rate;
      });
      return result;
    }
    const slopes = (y) => gathered(y, -1);
    const jacobian = (y) => differences(slopes, y);

    /** The largest derivative, as a share of the traffic through its state. */
    function imbalance(y) {
      const traffic = gathered(y, 1);
      return Math.max(...slopes(y).map((slope, i) => Math.abs(slope) / (Math.abs(traffic[i]) + 1e-9)));
    }

    /** The derivatives, with that of the first state of each conserved total replaced by the total's shortfall. */
    function pinned(y) {
      const result = slopes(y);
      for (const name of model.conserved) result[at(totals[name][0])] = totalOf(name, start) - totalOf(name, y);
      return result;
    }

    /** The spectral radius of FV⁻¹, where the flows of these kinds are new. `dilution` is added to every exit rate. */
    function reproductionNumber({ kinds = ["infection"], dilution = 0, state = diseaseFree } = {}) {
      const newCases = (y) => gathered(y, 0, ({ kind }) => kinds.includes(kind));
      const F = differences(newCases, state).selection(infected, infected);
      const V = Matrix.sub(F, jacobian(state).selection(infected, infected)).add(
        Matrix.eye(infected.length).mul(dilution),
      );
      return Math.max(...eigenvaluesOf(F.mmul(inverse(V))).map(({ re, im }) => Math.hypot(re, im)));
    }

    /** The largest real part of an eigenvalue, leaving out the zero that each conserved total adds. */
    function growthAt(y) {
      const bySize = eigenvaluesOf(jacobian(y)).sort((a, b) => Math.hypot(a.re, a.im) - Math.hypot(b.re, b.im));
      return Math.max(...bySize.slice(model.conserved.length).map(({ re }) => re));
    }

    /** Where Newton's method leads from `y`, if that is an equilibrium with infection and no negative state. */
    function settle(y) {
      for (let round = 0; round < 40; round++) {
        const lu = new LuDecomposition(differences(pinned, y));
        if (lu.isSingular()) return undefined;
        const step = lu.solve(Matrix.columnVector(pinned(y))).to1DArray();
        y = y.map((x, i) => Math.max(x - step[i], x / 10));
        if (!y.every((x) => x < 1e9) || sum(infected.map((i) => y[i])) < 1e-4) return undefined;
        if (step.every((change, i) => Math.abs(change) < 1e-9 * y[i] + 1e-12))
          return imbalance(y) < 1e-6 ? y : undefined;
      }
      return undefined;
    }

    /** Some of the equilibria with infection, perhaps more than once. */
    function searchEndemic({ random }) {
      const size = Math.max(...diseaseFree);
      const starts = Array.from({ length: 6 }, () => states.map(() => size * 10 ** (-2 * random())));
      return starts.map(settle).filter(Boolean);
    }

    /**
     * Where R0 = 1: Castillo-Chavez and Song's a, as a share of the size of its terms. Undefined if 0 is not simple, or
     * if the strain at its threshold is not the one with the state `leading`.
     */
    function curvature(leading) {
      const svd = new SingularValueDecomposition(differences(pinned, diseaseFree));
      if (svd.diagonal.at(-2) < 1e-6) return undefined;
      const [v, w] = [svd.leftSingularVectors, svd.rightSingularVectors].map((vectors) => {
        const vector = vectors.getColumn(states.length - 1);
        const scale = sum(infected.map((i) => vector[i]));
        return vector.map((x) => x / scale);
      });
      if (!(v[states.indexOf(leading)] > 1e-6)) return undefined;
      const h = (1e-5 * Math.min(1000, diseaseFree[0])) / Math.max(...w.map(Math.abs));
      const [ahead, behind] = [h, -h].map((step) => slopes(diseaseFree.map((x, i) => x + step * w[i])));
      const terms = infected.map((i) => v[i] * (ahead[i] + behind[i]));
      return sum(terms) / sum(terms.map(Math.abs));
    }

    return {
      values,
      start,
      diseaseFree,
      slopes,
      jacobian,
      imbalance,
      reproductionNumber,
      growthAt,
      searchEndemic,
      curvature,
    };
  };
}
